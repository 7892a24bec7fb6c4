//! The winds of `invert`, written as NetCDF.

use super::*;
use crate::swaths::{BREEZE, INVERT, at_sea, background, selected, swath, with_column};

fn values(file: &netcdf::File, name: &str) -> Vec<f64> {
    file.variable(name).unwrap().get_values(..).unwrap()
}

fn dimensions(file: &netcdf::File, name: &str) -> Vec<(String, usize)> {
    let variable = file.variable(name).unwrap();
    variable.dimensions().iter().map(|dimension| (dimension.name(), dimension.len())).collect()
}

#[test]
fn a_grid_holds_the_winds_of_the_csv() {
    let sandbox = Sandbox::new();
    let wind = |row, column| Wind::new(6.0 + row as f64, Degrees(200.0 + 9.0 * column as f64));
    let looks = with_column(&swath((2, 3), at_sea, wind), "time", |_, _| "1970-01-02T00:01".into());
    let looks = with_column(&looks, "land_fraction", |row, _| (0.1 * row as f64).to_string());
    let kept: Vec<&str> = looks.lines().filter(|line| !line.starts_with("0_1,")).collect();
    sandbox.write("looks.csv", kept.join("\n").replace("1_2,1,2", "Île,1,4"));
    sandbox.write("b.csv", background((2, 3), wind));
    let line = format!("{INVERT} --background b.csv --selection analysis");
    sandbox.run(&format!("{line} --out winds.nc"));
    let file = netcdf::open(sandbox.path("winds.nc")).unwrap();
    assert_eq!(dimensions(&file, "retrieved_u"), [("row".into(), 2), ("column".into(), 5)]);
    assert_eq!(values(&file, "column"), [0.0, 1.0, 2.0, 3.0, 4.0]);
    assert_eq!(values(&file, "quality"), [0.0, -1.0, 0.0, -1.0, -1.0, 3.0, 3.0, -1.0, -1.0, 3.0]);
    assert!(values(&file, "retrieved_speed")[1].is_nan());
    for (place, cell) in [0, 2, 5, 6, 9].into_iter().zip(selected(&sandbox.run(&line).0)) {
        let names = file.variable("cell_name").unwrap();
        let name = names.get_raw_values((place / 5, place % 5, ..)).unwrap();
        assert_eq!(String::from_utf8(name).unwrap().trim_end_matches('\0'), cell["cell"]);
        assert_eq!(values(&file, "time")[place], 86_460.0);
        let rank: usize = cell["rank"].parse().unwrap();
        for (variable, layer, column) in [
            ("retrieved_speed", 0, "selected_speed_m_s"),
            ("retrieved_from_direction", 0, "selected_from_direction_deg"),
            ("retrieved_speed_sd", 0, "selected_speed_sd_m_s"),
            ("retrieved_from_direction_sd", 0, "selected_from_direction_sd_deg"),
            ("selected_rank", 0, "rank"),
            ("latitude", 0, "latitude"),
            ("longitude", 0, "longitude"),
            ("ambiguity_from_direction", rank - 1, "from_direction_deg"),
            ("ambiguity_probability", rank - 1, "probability"),
        ] {
            let expected = cell[column].parse().unwrap();
            assert_near(values(&file, variable)[10 * layer + place], expected, 0.006);
        }
    }
}

#[test]
fn cells_with_no_grid_or_far_apart_are_listed() {
    let sandbox = Sandbox::new();
    let looks = swath((2, 2), at_sea, |_, _| BREEZE);
    for (looks, has_rows) in [
        (looks.replace("row,column,latitude,longitude", "a,b,c,d"), false),
        (looks.replace("1_1,1,1", "1_1,4000000000,1"), true),
    ] {
        sandbox.write("looks.csv", looks);
        sandbox.run(&format!("{INVERT} --out WINDS.NC"));
        let file = netcdf::open(sandbox.path("WINDS.NC")).unwrap();
        assert_eq!(dimensions(&file, "ambiguity_cost"), [("rank".into(), 4), ("cell".into(), 4)]);
        assert_eq!(file.variable("row").is_some(), has_rows);
        assert_near(values(&file, "retrieved_speed")[3], BREEZE.speed_m_s, 0.3);
    }
}

#[test]
fn gaps_too_wide_to_keep_are_left_out() {
    let sandbox = Sandbox::new();
    let looks = swath((2, 2), at_sea, |_, _| BREEZE);
    sandbox.write("looks.csv", looks.replace("1_1,1,1", "1_1,2000000000,1"));
    sandbox.run(&format!("{INVERT} --out winds.nc"));
    let file = netcdf::open(sandbox.path("winds.nc")).unwrap();
    assert_eq!(values(&file, "row"), [0.0, 1.0, 2e9]);
}

#[test]
fn a_flight_and_its_inversion_number_their_cells_alike() {
    let sandbox = Sandbox::new();
    sandbox
        .run("$P fly --instrument hy2 --orbits 0.02 --node-longitude 5 --looks l.csv --out f.nc");
    sandbox.run("$P invert l.csv --gmf nscat4ds --out w.nc");
    let [flight, winds] = ["f.nc", "w.nc"].map(|name| netcdf::open(sandbox.path(name)).unwrap());
    let latitudes = |file: &netcdf::File| {
        let (rows, columns) = (values(file, "row"), values(file, "column"));
        let places =
            rows.iter().flat_map(|&row| columns.iter().map(move |&c| [row as i32, c as i32]));
        places.zip(values(file, "latitude")).collect::<std::collections::HashMap<_, _>>()
    };
    let (flown, mut inverted) = (latitudes(&flight), latitudes(&winds));
    inverted.retain(|_, latitude| !latitude.is_nan());
    assert!(inverted.len() > 100);
    for (place, latitude) in inverted {
        assert_near(flown[&place], latitude, 1e-3);
    }
}

#[test]
fn winds_that_are_not_ok_are_counted_when_they_are_read_as_the_truth() {
    let sandbox = Sandbox::new();
    let looks = swath((3, 2), at_sea, |_, _| BREEZE);
    let land = |row: usize, _| ["0", "0.1", "0.9"][row].into();
    sandbox.write("looks.csv", with_column(&looks, "land_fraction", land));
    sandbox.run(&format!("{INVERT} --out winds.nc"));
    let said = |flags| sandbox.run(&format!("$P simulate --wind winds.nc {flags}")).1;
    assert_says(said(""), &["winds.nc: 2 winds", "(2 coast)"]);
    assert_says(said("--land none"), &["4 winds", "(2 land, 2 coast)"]);
    sandbox.run(&format!("{INVERT} --land none --out winds.nc"));
    assert!(!said("").contains("doubtful"));
}
