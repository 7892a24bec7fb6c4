//! Which variables are the wind.

use super::*;

#[test]
fn true_components_come_before_those_of_the_grid() {
    let field = read(|file| {
        file.grid().pair(["a", "b"], &GRID, &V).pair(["c", "d"], &GRID, &U);
        file.set("a", "standard_name", "x_wind").set("b", "standard_name", "y_wind");
        file.set("c", "long_name", "eastward wind").set("d", "long_name", "northward wind")
    });
    assert_eq!(eastward(field), U);
}

#[test]
fn a_component_described_against_its_axis_is_warned_of() {
    let described = |name: &str, words: &str| {
        warnings(&read(|file| {
            file.grid().pair(["u", "v"], &GRID, &U).set(name, "long_name", words)
        }))
    };
    assert_says(described("u", "Westward wind"), &["`u` is read as eastward", "westward"]);
    assert_says(described("v", "wind, positive southward"), &["`v` is read as northward"]);
    assert!(!described("u", "wind, eastward (+) or westward (-)").contains("is read as"));
}

#[test]
fn an_axis_is_no_wind_and_a_name_may_have_a_suffix() {
    let field = read(|file| {
        file.axis("v", "", &[1.0, 0.0]).axis("u", "", &[0.0, 1.0, 2.0]);
        file.pair(["uas_future", "vas_future"], &["v", "u"], &U)
    });
    assert_eq!(eastward(field), U);
    assert_refused(read(|file| file.grid().pair(["u_geo", "v_geo"], &GRID, &U)), &["no wind"]);
}

#[test]
fn a_rank_is_no_grid_and_the_chosen_wind_comes_first() {
    fn ranked(file: &mut Maker) -> &mut Maker {
        let u: Vec<f32> = U.iter().flat_map(|&u| [u, 9.0]).collect();
        file.dimensions(&[("row", 1), ("cell", 6), ("ambiguity", 2)]);
        file.wind(&["row", "cell", "ambiguity"], &u)
    }
    let beside = |names| read(|file| ranked(file).pair(names, &["row", "cell"], &V));
    assert_eq!(eastward(beside(["chosen_wind_u", "chosen_wind_v"])), V);
    let field = beside(["model_wind_u", "model_wind_v"]);
    assert_says(warnings(&field), &["`ambiguity` has 2 values"]);
    assert_eq!(eastward(field), U);
}

#[test]
fn ranks_are_known_without_a_name_on_either_side_of_the_grid() {
    for ranked in [["lat", "lon", "phony_dim_2"], ["phony_dim_2", "lat", "lon"]] {
        let field = read(|file| {
            file.grid().dimensions(&[("phony_dim_2", 4)]).wind(&ranked, &[9.0; 24]);
            file.pair(["final_wind_u", "final_wind_v"], &GRID, &U);
            file.pair(["ecmwf_wind_u", "ecmwf_wind_v"], &GRID, &V)
        });
        assert_eq!(eastward(field), U, "{ranked:?}");
    }
}

#[test]
fn a_retrieved_wind_comes_before_a_models_and_its_own_variants() {
    let with = |chosen: &str, other: &str| {
        read(|file| {
            file.grid();
            for (prefix, speeds) in [(other, [9.0; 6]), (chosen, U)] {
                let speed = [("standard_name", "wind_speed".into()), ("units", "m/s".into())];
                let direction = [("standard_name", "wind_to_direction".into())];
                file.add(&format!("{prefix}_speed"), &GRID, &speed, &speeds);
                file.add(&format!("{prefix}_speed_uncorrected"), &GRID, &speed, &[7.0; 6]);
                file.add(&format!("{prefix}_direction"), &GRID, &direction, &[90.0; 6]);
            }
            file
        })
    };
    for (chosen, other) in [
        ("retrieved_wind", "nudge_wind"),
        ("selected_wind", "model_wind"),
        ("selected_wind", "wind"),
        ("wind", "background_wind"),
    ] {
        assert_eq!(eastward(with(chosen, other)), U, "{chosen} beside {other}");
    }
    assert_refused(with("morning_wind", "evening_wind"), &["more than one wind"]);
}

#[test]
fn groups_are_searched_and_may_be_named() {
    let sandbox = Sandbox::new();
    let grouped = |name, groups: &[(&str, [f32; 6])]| {
        make(&sandbox, name, |file| {
            file.grid();
            for (name, u) in groups {
                let mut outer = file.0.add_group(name).unwrap();
                let mut group = outer.add_group("wind").unwrap();
                for (name, values) in [("u10", u), ("v10", &V)] {
                    group.add_variable::<f32>(name, &GRID).unwrap().put_values(values, ..).unwrap();
                }
            }
            file
        })
    };
    let field = read_path(&grouped("one.nc4", &[("ku", U)]));
    assert!(field.as_ref().unwrap().coordinates.is_some());
    assert_eq!(eastward(field), U);
    let two = grouped("two.nc4", &[("c", V), ("ku", U)]);
    assert_refused(read_path(&two), &["c/wind/u10", "ku/wind/u10", "`ReadOptions::variables`"]);
    let with = |names| {
        let mut options = ReadOptions::default();
        named(names)(&mut options);
        WindField::read(&[&two], &options)
    };
    assert_eq!(eastward(with(["ku/wind/u10", "/ku/wind/v10"])), U);
    assert_refused(with(["u10", "v10"]), &["several groups", "c/wind/u10, ku/wind/u10"]);
}

#[test]
fn named_variables_are_read_whatever_the_file_says_of_them() {
    let codes = ["var165", "var166"];
    let field = read_with(named(codes), |file| file.grid().pair(codes, &GRID, &U));
    assert!(!warnings(&field).contains("165"));
    assert_eq!(eastward(field), U);
    let field = read_with(named(["a", "b"]), |file| {
        file.grid().pair(["a", "b"], &GRID, &U).set("a b", "standard_name", "eastward_wind")
    });
    assert_says(warnings(&field), &["do not seem to make a wind"]);
    assert_eq!(eastward(field), U);
}

#[test]
fn a_stress_equivalent_wind_is_a_wind() {
    let field = read(|file| {
        file.grid().pair(["eastward_wind", "northward_wind"], &GRID, &U);
        file.set("eastward_wind northward_wind", "long_name", "Stress-equivalent wind at 10 m")
    });
    assert_eq!(eastward(field), U);
}

#[test]
fn air_velocity_is_wind_and_water_velocity_is_not() {
    for names in [["air_u", "air_v"], ["Air_U", "Air_V"], ["air_ucmp", "air_vcmp"]] {
        let field =
            read(|file| file.grid().pair(["water_u", "water_v"], &GRID, &V).pair(names, &GRID, &U));
        assert_eq!(eastward(field), U, "{names:?}");
    }
    let described = |attribute: &str, text: &str| {
        read(|file| {
            file.grid().pair(["a", "b"], &GRID, &U);
            file.set("a", attribute, text).set("b", attribute, text.replace("east", "north"))
        })
    };
    assert_eq!(eastward(described("long_name", "eastward Air Velocity")), U);
    assert_eq!(eastward(described("long_name", "velocity of the air, eastward")), U);
    assert_eq!(eastward(described("standard_name", "eastward_air_velocity")), U);
    assert_refused(described("long_name", "eastward Water Velocity"), &["no wind"]);
}
