//! Sea-ice charts as their makers write them.

use pencilbeam::wind::Position;

use super::*;
use crate::swaths::{BREEZE, INVERT, qualities, swath, with_column};

const NAN: f32 = f32::NAN;
/// The latitudes of a chart's nodes, from the sea to the pack.
const NODES: [f64; 4] = [61.0, 62.0, 63.0, 64.0];
/// In each hemisphere, one cell lies at sea, one a tenth of the way to the ice, and one on it.
const CELLS: [f64; 6] = [61.5, 62.1, 63.5, -61.5, -62.1, -63.5];
const SOUTH_MARKED: &str = "ok ok ok ok ok ice";
const FRACTION: (&str, &str) = ("units", "1");

/// Looks at noon on 5 March 2024, and a wind whose own ice misses the pack.
fn prepared() -> Sandbox {
    let sandbox = Sandbox::new();
    let looks = swath((6, 1), |row, _| Position::new(CELLS[row], 0.0), |_, _| BREEZE);
    sandbox.write("looks.csv", with_column(&looks, "time", |_, _| "2024-03-05T12:00".into()));
    make(&sandbox, "wind.nc", |file| {
        file.axis("time", "hours since 2024-03-05", &[12.0]);
        file.axis("lat", "degrees_north", &[70.0, -70.0]).axis(
            "lon",
            "degrees_east",
            &[-2.0, 0.0, 2.0],
        );
        file.wind(&["time", "lat", "lon"], &U).add(
            "siconc",
            &["time", "lat", "lon"],
            &[],
            &[0f32; 6],
        )
    });
    sandbox
}

/// The axes of a chart in the north (`sign` 1) or the south (−1), for a day of March 2024.
fn axes(file: &mut Maker, sign: f64, day: f64) -> &mut Maker {
    file.axis("time", "days since 2024-02-29", &[day]);
    file.axis("lat", "degrees_north", &NODES.map(|node| sign * node));
    file.axis("lon", "degrees_east", &[-1.0, 1.0])
}

/// Each latitude's value, at both longitudes.
fn rows(values: &[f32]) -> Vec<f32> {
    values.iter().flat_map(|&value| [value; 2]).collect()
}

/// The cells' qualities, and all that is said.
fn marked(sandbox: &Sandbox, charts: &str) -> (String, String) {
    let charts = charts.replace(' ', " --background ");
    let (winds, said) =
        sandbox.run(&format!("{INVERT} --land none --background wind.nc --background {charts}"));
    (qualities(&winds), said)
}

/// As [`marked`], by a southern chart of one variable.
fn marked_by(name: &str, attributes: &[(&str, &str)], values: [f32; 4]) -> (String, String) {
    let sandbox = prepared();
    let attributes: Vec<_> = attributes.iter().map(|&(key, text)| (key, text.into())).collect();
    make(&sandbox, "ice.nc", |file| {
        axes(file, -1.0, 5.0).add(name, &["time", "lat", "lon"], &attributes, &rows(&values))
    });
    marked(&sandbox, "ice.nc")
}

#[test]
fn every_chart_is_read_at_its_own_nearest_day() {
    let sandbox = prepared();
    let (pack, everywhere) = ([0.0, 0.0, 0.9, 0.9], [0.9; 4]);
    for (name, sign, day, values) in [
        ("n5.nc", 1.0, 5.5, pack),
        ("n9.nc", 1.0, 9.5, everywhere),
        ("s1.nc", -1.0, 1.0, everywhere),
        ("s5.nc", -1.0, 5.0, pack),
    ] {
        make(&sandbox, name, |file| {
            axes(file, sign, day).add("siconc", &["time", "lat", "lon"], &[], &rows(&values))
        });
    }
    let (cells, said) = marked(&sandbox, "n9.nc s1.nc s5.nc n5.nc");
    assert_eq!(cells, "ok ok ice ok ok ice");
    assert_says(&said, &["`siconc` of wind.nc, n5.nc and s5.nc"]);
    assert!(!said.contains("days"), "{said}");
    assert_says(marked(&sandbox, "n5.nc s1.nc").1, &["warning: s1.nc: ", "over 3 days"]);
}

#[test]
fn units_flags_and_missing_water_give_the_same_edge() {
    let mask = [("flag_values", "1 2 3"), ("flag_meanings", "ice open_water land")];
    for (name, attributes, values) in [
        ("ice_conc", &[("units", "tenths")][..], [1.0, 0.0, 9.0, 9.0]),
        ("ice_conc", &[("units", "1e-2")], [9.0, 0.0, 90.0, 90.0]),
        ("SEAICE", &[("description", "SEA ICE FLAG")], [0.0, 0.0, 1.0, 1.0]),
        ("ice_mask", &mask, [2.0, 2.0, 1.0, 3.0]),
        ("ice_conc", &[FRACTION], [NAN, NAN, 0.9, 0.9]),
        // Here the missing node is land, which must not thin the ice beside it.
        ("ice_conc", &[FRACTION], [0.0, 0.0, 0.2, NAN]),
    ] {
        let (cells, said) = marked_by(name, attributes, values);
        assert_eq!(cells, SOUTH_MARKED, "{name} {values:?}");
        assert!(!said.contains("warning: ice.nc"), "{said}");
    }
}

#[test]
fn what_has_to_be_guessed_is_said_of_the_charts_own_file() {
    for (attributes, values, words) in [
        (&[FRACTION][..], [0.0, 0.0, 0.9, 99.0], "such as 99"),
        (&[FRACTION], [0.0, 0.0, 0.9, -999.0], "such as -999"),
        (&[FRACTION], [3.0, 4.0, 80.0, 90.0], "read as percent"),
        (&[], [0.0, 0.0, 9.0, 9.0], "read as tenths"),
    ] {
        let (cells, said) = marked_by("ice_conc", attributes, values);
        assert_eq!(cells, SOUTH_MARKED, "{values:?}");
        assert_says(said, &["warning: ice.nc: `ice_conc`", words]);
    }
    let unused = "warning: ice.nc: `sic` is not used";
    assert_says(marked_by("sic", &[("units", "m")], [1.0; 4]).1, &[unused, "`m`"]);
    assert_says(marked_by("sic", &[], [NAN; 4]).1, &[unused, "empty"]);
    let sandbox = prepared();
    make(&sandbox, "ice.nc", |file| {
        file.dimensions(&[("y", 2), ("x", 3)]).add("sic", &["y", "x"], &[], &U)
    });
    assert_says(marked(&sandbox, "ice.nc").1, &[unused, "no latitude"]);
}

#[test]
fn thickness_categories_add_up_and_members_do_not() {
    let sandbox = prepared();
    let along = |dimension| {
        make(&sandbox, "ice.nc", |file| {
            let values = rows(&[0.0, 0.0, 0.1, 0.1].repeat(2));
            axes(file, -1.0, 5.0).dimensions(&[(dimension, 2)]);
            file.add("aicen", &["time", dimension, "lat", "lon"], &[], &values)
        });
        marked(&sandbox, "ice.nc")
    };
    let (cells, said) = along("ncat");
    assert_eq!(cells, SOUTH_MARKED);
    assert!(!said.contains("the first"), "{said}");
    let (cells, said) = along("member");
    assert!(!cells.contains("ice"));
    assert_says(said, &["ice.nc: `member` has 2 values"]);
}
