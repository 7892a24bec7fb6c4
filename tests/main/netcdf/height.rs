//! How high the wind is.

use super::*;

const NAMES: [&str; 2] = ["uwnd", "vwnd"];

#[test]
fn a_single_level_is_named_as_a_dimension_or_a_scalar() {
    for (name, attribute, value, words) in [
        ("z", ("units", "km"), 0.08, "at 80 m"),
        ("height", ("units", "ft"), 100.0, "at 30.48 m"),
        ("p", ("units", "hPa"), 850.0, "`p` = 850 hPa"),
        ("p", ("units", "N m-2"), 5e4, "`p` = 50000"),
        ("k", ("standard_name", "model_level_number"), 137.0, "`k` = 137"),
        ("s", ("positive", "down"), 0.995, "`s` = 0.995"),
        ("lev", ("units", "1"), 3.0, "`lev` = 3"),
    ] {
        for own in [&[name][..], &[]] {
            let field = read(|file| {
                file.grid().dimensions(&[(name, 1)]);
                file.add(name, own, &[(attribute.0, attribute.1.into())], &[value]);
                file.pair(NAMES, &[own, &GRID].concat(), &U).set("uwnd vwnd", "coordinates", name)
            });
            assert_says(warnings(&field), &[words, "as if it were at 10 m"]);
            assert_eq!(eastward(field), U);
        }
    }
}

#[test]
fn a_level_in_an_attribute_or_a_name_is_named_unless_it_is_ten_metres() {
    let marked = |key, value: AttributeValue| {
        warnings(&read(|file| file.grid().pair(NAMES, &GRID, &U).set("uwnd vwnd", key, value)))
    };
    assert_says(marked("level", 300.into()), &["level 300"]);
    assert_says(marked("height", "50 m".into()), &["at 50 m"]);
    assert_says(marked("GRIB_typeOfLevel", "isobaricInhPa".into()), &["isobaric"]);
    assert_says(marked("long_name", "wind at 1.5 km".into()), &["at 1500 m"]);
    assert_says(marked("long_name", "wind at sigma level 995".into()), &["level 995"]);
    assert_says(
        warnings(&read(|file| file.grid().pair(["U850", "V850"], &GRID, &U))),
        &["850 hPa"],
    );
    for names in [["ua100m", "va100m"], ["eastward_wind_100m", "northward_wind_100m"]] {
        let field = read(|file| {
            file.grid().pair(names, &GRID, &U).set(names[0], "standard_name", "eastward_wind").set(
                names[1],
                "standard_name",
                "northward_wind",
            )
        });
        assert_says(warnings(&field), &["at 100 m"]);
    }
    for (key, value) in [("level", "10 m above ground"), ("long_name", "Level 3 wind, 25 km grid")]
    {
        assert!(!marked(key, value.into()).contains("as if"), "{value}");
    }
}

#[test]
fn a_stack_is_refused_unless_it_is_named_and_then_its_lowest_level_is_read() {
    fn stack(file: &mut Maker) -> &mut Maker {
        file.grid().axis("p", "Pa", &[50_000.0, 100_000.0]);
        file.pair(NAMES, &["p", "lat", "lon"], &[V, U].concat())
    }
    assert_refused(read(stack), &["no surface wind"]);
    let auxiliary = read(|file| {
        file.grid().dimensions(&[("k", 2)]).pair(NAMES, &["k", "lat", "lon"], &[V, U].concat());
        file.add("p", &["k"], &[("units", "mb".into())], &[500.0, 850.0]).set(
            "uwnd vwnd",
            "coordinates",
            "p",
        )
    });
    assert_refused(auxiliary, &["no surface wind"]);
    let field = read_with(named(NAMES), stack);
    assert_says(warnings(&field), &["`p` = 100000 Pa"]);
    assert_eq!(eastward(field), U);
}

#[test]
fn both_components_must_be_at_one_level() {
    assert_refused(
        read(|file| file.grid().pair(["u850", "v500"], &GRID, &U)),
        &["different levels"],
    );
    let field = read(|file| {
        file.grid().pair(NAMES, &GRID, &U).set("uwnd", "long_name", "u on the lowest model level");
        file.set("vwnd", "long_name", "v on the lowest model level")
    });
    assert_says(warnings(&field), &["at a model level"]);
}

#[test]
fn a_level_is_named_when_each_cell_has_its_own_or_it_is_in_words() {
    let by_cell = |standard: &str, units: &str, value: f32| {
        warnings(&read(|file| {
            let marks = [("standard_name", standard.into()), ("units", units.into())];
            file.grid().add("a", &GRID, &marks, &[value; 6]).pair(NAMES, &GRID, &U);
            file.set("uwnd vwnd", "coordinates", "a")
        }))
    };
    assert_says(by_cell("height", "m", 80.0), &["at 80 m"]);
    assert_says(by_cell("air_pressure", "hPa", 850.0), &["850 hPa"]);
    assert!(!by_cell("height", "m", 10.0).contains("as if"));
    for (suffix, words) in [("850mb", "850 mb"), ("tropopause", "tropopause")] {
        let names = [&format!("UGRD_{suffix}")[..], &format!("VGRD_{suffix}")];
        assert_says(warnings(&read(|file| file.grid().pair(names, &GRID, &U))), &[words]);
    }
    let jet = read(|file| file.grid().pair(NAMES, &GRID, &U).set("uwnd vwnd", "level", "max wind"));
    assert_says(warnings(&jet), &["max wind"]);
}
