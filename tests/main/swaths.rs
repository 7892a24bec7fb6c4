//! `invert` on swaths like ASCAT's: three looks a cell at C band, with rows, columns and positions.

use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Inverter, Look};
use pencilbeam::wind::Position;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::support::*;

pub const INVERT: &str = "$P invert looks.csv --gmf cmod5n";
pub const BREEZE: Wind = Wind { speed_m_s: 8.0, from_direction: Degrees(80.0) };

/// The fore, mid and aft looks at a wind, without noise, in a column from 0 to 20.
fn looks(gmf: &Gmf, column: usize, wind: Wind) -> [Look; 3] {
    let mid = 25.0 + 1.4 * column as f64;
    let side = 34.0 + 1.5 * column as f64;
    [(side, 45.0), (mid, 90.0), (side, 135.0)].map(|(incidence, azimuth)| {
        let mut look = Look::new(0.0, Degrees(incidence), Degrees(azimuth), Polarization::VV, 0.03);
        look.sigma0 = look.expected(gmf, wind);
        look
    })
}

/// Cells a quarter of a degree apart in the open Atlantic.
pub fn at_sea(row: usize, column: usize) -> Position {
    Position::new(10.0 + 0.25 * row as f64, -40.0 + 0.25 * column as f64)
}

/// A looks file, whose cells are named `ROW_COLUMN`.
pub fn swath(
    (rows, columns): (usize, usize),
    position: impl Fn(usize, usize) -> Position,
    wind: impl Fn(usize, usize) -> Wind,
) -> String {
    let gmf = Gmf::named("cmod5n").unwrap();
    let mut text = String::from(
        "cell,row,column,latitude,longitude,sigma0,incidence_deg,azimuth_deg,polarization,kp\n",
    );
    for (row, column) in ndarray::indices((rows, columns)) {
        let Position { latitude, longitude } = position(row, column);
        for look in looks(&gmf, column, wind(row, column)) {
            text += &format!(
                "{row}_{column},{row},{column},{},{},{},{},{},VV,0.03\n",
                latitude.0, longitude.0, look.sigma0, look.incidence.0, look.azimuth.0
            );
        }
    }
    text
}

/// A [`swath`] with one more column, whose `value` depends on the row and the column.
pub fn with_column(looks: &str, name: &str, value: impl Fn(usize, usize) -> String) -> String {
    let mut lines = looks.lines();
    let mut text = format!("{},{name}\n", lines.next().unwrap());
    for line in lines {
        let place = |field: usize| line.split(',').nth(field).unwrap().parse().unwrap();
        text += &format!("{line},{}\n", value(place(1), place(2)));
    }
    text
}

/// Each cell's quality, with spaces between them.
pub fn qualities(winds: &str) -> String {
    selected(winds).iter().map(|row| row["quality"].as_str()).collect::<Vec<_>>().join(" ")
}

/// The selected rows of a winds file.
pub fn selected(winds: &str) -> Vec<Row> {
    let mut rows = csv_rows(winds.as_bytes());
    rows.retain(|row| row["selected"] == "true");
    rows
}

/// A background file for a [`swath`].
pub fn background(shape: (usize, usize), wind: impl Fn(usize, usize) -> Wind) -> String {
    let mut text = String::from("cell,background_speed_m_s,background_from_direction_deg\n");
    for (row, column) in ndarray::indices(shape) {
        let Wind { speed_m_s, from_direction } = wind(row, column);
        text += &format!("{row}_{column},{speed_m_s},{}\n", from_direction.0);
    }
    text
}

/// The rows and columns whose selected wind is over 45° from the `truth`.
fn wrong_cells(winds: &str, truth: impl Fn(usize, usize) -> Wind) -> Vec<(usize, usize)> {
    let if_wrong = |cell: &Row| {
        let [row, column] = ["row", "column"].map(|name| cell[name].parse().unwrap());
        let direction = Degrees(cell["selected_from_direction_deg"].parse().unwrap());
        let error = (direction - truth(row, column).from_direction).wrapped();
        (error.0.abs() > 45.0).then_some((row, column))
    };
    selected(winds).iter().filter_map(if_wrong).collect()
}

#[test]
fn a_hurricane_is_found_where_the_lowest_incidence_has_saturated() {
    let gmf = Gmf::named("cmod5n").unwrap();
    let mut inverter = Inverter::new(&gmf, Method::Corrected);
    for column in [0, 2, 4, 8, 20] {
        for speed in [20.0, 28.0, 35.0, 42.0, 47.0] {
            for direction in (5..360).step_by(30) {
                let truth = Wind::new(speed, Degrees(f64::from(direction)));
                let found = inverter.invert(&looks(&gmf, column, truth)).unwrap();
                let nearest = found[found.nearest(truth.from_direction).unwrap()].wind;
                assert!(!found.is_poor_fit(), "column {column}, {truth:?}: {found:?}");
                assert_near(nearest.speed_m_s, speed, 0.04 * speed);
            }
        }
    }
}

#[test]
fn one_name_at_several_places_is_never_one_cell() {
    let sandbox = Sandbox::new();
    let without_grid = |text: String| text.replace("row,column", "a,b");
    for rows in [2, 8, 30] {
        let text = without_grid(swath((rows, 3), at_sea, |_, _| BREEZE));
        let by_column = text.lines().map(|line| match line.starts_with("cell") {
            true => line,
            false => line.split_once('_').unwrap().1,
        });
        sandbox.write("looks.csv", by_column.collect::<Vec<_>>().join("\n"));
        sandbox.refuses(INVERT, &["cell `0`", "give each place its own name"]);
    }
    let text = swath((2, 3), at_sea, |_, _| BREEZE);
    sandbox.write("looks.csv", text.replacen("0_1,0,1,10,", "0_1,0,1,19,", 1));
    let (winds, warnings) = sandbox.run(INVERT);
    assert_says(warnings, &["cell `0_1`", "1001 km apart"]);
    assert_eq!(selected(&winds).len(), 5);
}

#[test]
fn looks_may_give_their_own_footprints_across_the_date_line() {
    let sandbox = Sandbox::new();
    let text = swath((1, 1), |_, _| Position::new(10.0, 179.9), |_, _| BREEZE);
    let text =
        text.replacen("10,179.9,", "10.1,179.95,", 1).replacen("10,179.9,", "9.9,-179.9,", 1);
    sandbox.write("looks.csv", text);
    let (winds, warnings) = sandbox.run(INVERT);
    assert!(!warnings.contains("apart"), "{warnings}");
    let cell = &selected(&winds)[0];
    assert_near(cell["selected_speed_m_s"].parse().unwrap(), BREEZE.speed_m_s, 0.3);
    assert_near(cell["latitude"].parse().unwrap(), 10.0, 1e-9);
    assert_near(cell["longitude"].parse().unwrap(), (179.95 + 180.1 + 179.9) / 3.0, 1e-9);
}

#[test]
fn the_winds_keep_whichever_of_their_places_the_looks_have() {
    let sandbox = Sandbox::new();
    let text = swath((2, 2), at_sea, |_, _| BREEZE);
    for (given, header, last) in [
        (
            "row,column,latitude,longitude",
            "_deg,row,column,latitude,longitude",
            ",1,1,10.25,-39.75",
        ),
        ("a,b,Lat,Lon", "quality,latitude,longitude", ",ok,10.25,-39.75"),
        ("a,b,Latitude (deg),d", "quality,latitude", ",ok,10.25"),
        ("a,b,c,d", "probability,quality", ",ok"),
    ] {
        sandbox.write("looks.csv", text.replace("row,column,latitude,longitude", given));
        let (winds, _) = sandbox.run(INVERT);
        assert!(winds.lines().next().unwrap().ends_with(header), "{winds}");
        assert!(winds.trim_end().ends_with(last), "{winds}");
    }
    sandbox.write("looks.csv", text.replace("10.25,-39.75", "-999,-999"));
    let (winds, warnings) = sandbox.run(INVERT);
    assert!(winds.ends_with(",1,1,,\n"), "{winds}");
    assert_says(warnings, &["1 cells have no position"]);
}

#[test]
fn land_is_marked_and_does_not_count_in_the_selection() {
    // One column of sea, off the Sahara. What lies ashore fits a wind from the other side.
    let coast = |row, column| Position::new(24.0 + 0.01 * row as f64, -16.7 + 1.4 * column as f64);
    let wind = |_, column| match column {
        0 => Wind::new(8.0, Degrees(200.0)),
        _ => Wind::new(20.0, Degrees(20.0)),
    };
    let sandbox = Sandbox::new();
    sandbox.write("looks.csv", swath((5, 4), coast, wind));
    let (winds, warnings) = sandbox.run(INVERT);
    assert_says(warnings, &["15 of 20 cells on land", "--land none"]);
    for row in csv_rows(winds.as_bytes()) {
        assert_eq!(row["quality"], if row["column"] == "0" { "ok" } else { "land" });
    }
    let offshore = |winds: &str| selected(winds)[0]["from_direction_deg"].parse::<f64>().unwrap();
    assert_near(offshore(&winds), 200.0, 1.0);

    let (winds, warnings) = sandbox.run(&format!("{INVERT} --land none"));
    assert!(!winds.contains("land") && !warnings.contains("land"), "{warnings}");
    assert_near(offshore(&winds), 20.0, 20.0);
    sandbox.refuses(&format!("{INVERT} --land file"), &["--land builtin or none"]);
}

#[test]
fn a_coast_is_marked_by_the_mask_unless_the_looks_know_better() {
    // Ashore, 20 km and 100 km off the Namib; then the middle of the Caspian, twice.
    let places = [(-24.0, 15.0), (-24.0, 14.3), (-24.0, 13.55), (42.0, 50.5), (42.0, 50.75)];
    let position = |_, column: usize| Position::new(places[column].0, places[column].1);
    let looks = swath((1, 5), position, |_, _| BREEZE);
    let sandbox = Sandbox::new();
    sandbox.write("looks.csv", &looks);
    let (winds, warnings) = sandbox.run(INVERT);
    assert_eq!(qualities(&winds), "land coast ok land land");
    assert_says(warnings, &["3 of 5 cells on land and 1 on a coast", "Caspian", "land_fraction"]);

    let fractions = ["0.9", "0.02", "0.03", "0", ""];
    let looks = with_column(&looks, "Land fraction", |_, column| fractions[column].into());
    sandbox.write("looks.csv", &looks);
    let (winds, warnings) = sandbox.run(INVERT);
    assert_eq!(qualities(&winds), "land ok coast ok land");
    assert_says(warnings, &["3 looks have no land_fraction", "line 14"]);
    assert_eq!(qualities(&sandbox.run(&format!("{INVERT} --land none")).0), "ok ok ok ok ok");
    // One look over land is enough, and needs no position.
    let looks = looks.replacen(",0.03,0\n", ",0.03,35\n", 1).replace("latitude,longitude", "a,b");
    sandbox.write("looks.csv", looks);
    let (winds, warnings) = sandbox.run(INVERT);
    assert_eq!(qualities(&winds), "land ok coast land ok");
    assert_says(warnings, &["percent"]);
}

#[test]
fn positions_are_read_under_any_usual_name_or_else_warned_of() {
    let amazon =
        |row, column| Position::new(-5.0 + 0.25 * row as f64, -62.0 + 0.25 * column as f64);
    let looks = swath((1, 2), amazon, |_, _| BREEZE);
    let sandbox = Sandbox::new();
    let run = |looks: &str, names: &str, flags: &str| {
        sandbox.write("looks.csv", looks.replace("latitude,longitude", names));
        let (winds, warnings) = sandbox.run(&format!("{INVERT}{flags}"));
        (qualities(&winds), warnings)
    };
    for names in ["lat_deg,lon_deg", "Lat (°N),Long (°E)", "wvc_lat,wvc_lon", "LatDeg,LonDeg"] {
        assert_eq!(run(&looks, names, "").0, "land land", "{names}");
    }
    assert_says(
        run(&looks, "lattitude,sat_lon", "").1,
        &["`lattitude` is not", "`sat_lon` is not"],
    );
    assert_says(run(&looks, "a,b", " --land builtin").1, &["--land builtin needs positions"]);
    assert!(!run(&looks, "a,b", "").1.contains("positions"));
    let twice = with_column(&looks, "latitude", |_, _| "40".into());
    let (found, warnings) = run(&twice, "latitude,longitude", "");
    assert_eq!(found, "land land");
    assert_says(warnings, &["`latitude` (column 4) and `latitude` (column 11)"]);

    let radians = |row, column| {
        let at: Position = amazon(row, column);
        Position::new(at.latitude.radians(), at.longitude.radians())
    };
    let looks = swath((1, 2), radians, |_, _| BREEZE);
    assert_says(run(&looks, "lat,lon", "").1, &["looks like radians"]);
    assert_eq!(run(&looks, "lat_rad,lon_rad", "").0, "land land");
    let guinea = swath((1, 2), |_, column| Position::new(0.5, 0.25 * column as f64), |_, _| BREEZE);
    assert!(!run(&guinea, "lat,lon", "").1.contains("radians"));
}

#[test]
fn a_mirrored_swath_gives_mirrored_winds_under_every_selection() {
    const SHAPE: (usize, usize) = (30, 14);
    let gmf = Gmf::named("cmod5n").unwrap();
    let sandbox = Sandbox::new();
    let winds = |sense: f64, selection: &str| {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut text =
            String::from("cell,row,column,sigma0,incidence_deg,azimuth_deg,polarization,kp\n");
        let truth = |row: usize, column: usize| {
            Wind::new(5.0 + 0.3 * column as f64, Degrees((9 * row + 4 * column) as f64))
        };
        for (row, column) in ndarray::indices(SHAPE) {
            for look in looks(&gmf, column, truth(row, column)) {
                text += &format!(
                    "{row}_{column},{row},{},{},{},{},VV,0.1\n",
                    sense * column as f64,
                    look.sigma0 * rng.random_range(0.83..1.17),
                    look.incidence.0,
                    sense * look.azimuth.0
                );
            }
        }
        sandbox.write("looks.csv", text);
        let forecast = |row, column| {
            let direction = truth(row, column).from_direction.0 + 20.0;
            Wind::new(16.0, Degrees(sense * direction))
        };
        sandbox.write("b.csv", background(SHAPE, forecast));
        selected(&sandbox.run(&format!("{INVERT} --background b.csv --selection {selection}")).0)
    };
    for selection in ["median", "nudged", "intervals", "analysis"] {
        for (plain, mirrored) in winds(1.0, selection).iter().zip(winds(-1.0, selection)) {
            let both = |name: &str| [plain, &mirrored].map(|row| row[name].parse::<f64>().unwrap());
            let [speed, mirrored_speed] = both("selected_speed_m_s");
            let turn = Degrees(both("selected_from_direction_deg").iter().sum()).wrapped();
            let is_mirrored = turn.0.abs() < 0.1 && (speed - mirrored_speed).abs() < 0.01;
            assert!(is_mirrored, "{selection}: {plain:?} against {mirrored:?}");
        }
    }
}

#[test]
fn cells_across_a_gap_are_no_neighbours() {
    const SHAPE: (usize, usize) = (9, 9);
    let sandbox = Sandbox::new();
    // The last column, or the last row, lies 750 km from the rest, under the opposite wind.
    for (down, across) in [(0, 27), (27, 0)] {
        let is_beyond = |row, column| if down > 0 { row == 8 } else { column == 8 };
        let position = |row, column| match is_beyond(row, column) {
            true => at_sea(row + down, column + across),
            false => at_sea(row, column),
        };
        let wind = |row, column| {
            Wind::new(8.0, Degrees(if is_beyond(row, column) { 20.0 } else { 200.0 }))
        };
        let text = swath(SHAPE, position, wind);
        sandbox.write("looks.csv", &text);
        sandbox.write("b.csv", background(SHAPE, wind));
        for selection in ["median", "nudged", "intervals", "analysis"] {
            let line = format!("{INVERT} --background b.csv --selection {selection}");
            assert_eq!(wrong_cells(&sandbox.run(&line).0, wind), [], "{selection}");
        }
        sandbox.write("looks.csv", text.replace("latitude,longitude", "a,b"));
        assert_eq!(wrong_cells(&sandbox.run(INVERT).0, wind).len(), 9);
    }
}

#[test]
fn a_late_front_does_not_spread_beyond_the_strip_where_the_background_is_wrong() {
    const SHAPE: (usize, usize) = (24, 21);
    let sandbox = Sandbox::new();
    for [before, after] in [[330.0, 210.0], [20.0, 150.0], [140.0, 20.0]] {
        let front = |first_column: usize| {
            move |row: usize, column: usize| match column < first_column + row * 3 / 10 {
                true => Wind::new(12.0, Degrees(before)),
                false => Wind::new(9.0, Degrees(after)),
            }
        };
        let truth = front(6);
        let forecast = front(12);
        sandbox.write("looks.csv", swath(SHAPE, at_sea, truth));
        sandbox.write("b.csv", background(SHAPE, forecast));
        for selection in ["nudged", "intervals", "analysis"] {
            let line = format!("{INVERT} --background b.csv --selection {selection}");
            let mut spread = wrong_cells(&sandbox.run(&line).0, truth);
            spread.retain(|&(row, column)| forecast(row, column) == truth(row, column));
            assert_eq!(spread, [], "{selection}, from {before}° to {after}°");
        }
    }
}

#[test]
fn neighbours_still_overrule_a_background_that_is_reversed_in_a_patch() {
    const SHAPE: (usize, usize) = (12, 12);
    let truth = |_, _| Wind::new(9.0, Degrees(210.0));
    let forecast = |row, column| {
        let is_reversed = (4..8).contains(&row) && (4..8).contains(&column);
        Wind::new(9.0, Degrees(if is_reversed { 30.0 } else { 210.0 }))
    };
    let sandbox = Sandbox::new();
    sandbox.write("looks.csv", swath(SHAPE, at_sea, truth));
    sandbox.write("b.csv", background(SHAPE, forecast));
    assert_eq!(wrong_cells(&sandbox.run(&format!("{INVERT} --background b.csv")).0, truth), []);
}

#[test]
fn a_fill_value_costs_a_background_only_its_own_cell() {
    let sandbox = Sandbox::new();
    sandbox.write("looks.csv", swath((3, 3), at_sea, |_, _| BREEZE));
    let line = format!("{INVERT} --background b.csv --selection analysis");
    let run_with = |fields: &str| {
        let text = background((3, 3), |_, _| BREEZE);
        sandbox.write("b.csv", text.replace("1_1,8,80", &format!("1_1,{fields}")));
        sandbox.run(&line)
    };
    let (expected, _) = run_with(",");
    for fill in ["1.7e+38", "9.96921e36", "-9999", "999", "-99", "99.9", "-32767", "inf", "--"] {
        let (winds, warnings) = run_with(&format!("{fill},{fill}"));
        assert_eq!(winds, expected, "{fill}");
        assert_says(warnings, &["b.csv: 1 cells have no background"]);
    }
    assert_says(run_with("8,-999").1, &["-999.0 on line 6", "fill"]);
    assert_says(run_with("-999,80").1, &["b.csv: 1 cells have no background speed", "line 6"]);

    let in_tenths =
        |row, column| Wind { from_direction: Degrees((800 + 3 * row + column) as f64), ..BREEZE };
    sandbox.write("b.csv", background((3, 3), in_tenths));
    sandbox.refuses(&line, &["b.csv", "give degrees"]);
}

#[test]
fn a_speed_with_its_unit_is_blamed_on_the_background() {
    let sandbox = Sandbox::new();
    sandbox.write("looks.csv", swath((2, 2), at_sea, |_, _| BREEZE));
    sandbox.write("b.csv", background((2, 2), |_, _| BREEZE).replace(",8,", ",7.5 m/s,"));
    let line = format!("{INVERT} --background b.csv");
    let words = ["b.csv: ", "line 2", "`7.5 m/s` is not a number"];
    sandbox.refuses(&format!("{line} --selection analysis"), &words);
    assert_says(sandbox.run(&line).1, &words);
}

#[test]
fn a_selection_with_no_background_warns_that_it_may_be_reversed() {
    let sandbox = Sandbox::new();
    sandbox.write("looks.csv", swath((2, 2), at_sea, |_, _| BREEZE));
    sandbox.write("b.csv", background((2, 2), |_, _| BREEZE));
    assert_says(sandbox.run(INVERT).1, &["reversed", "--background"]);
    assert_eq!(sandbox.run(&format!("{INVERT} --background b.csv")).1, "");
    // At Ku band, precise looks in both polarizations tell the two apart.
    let ku = "$P invert looks.csv --gmf nscat4ds --model-error 0";
    for (kp, is_warned) in [(",0.01\n", false), (",0.5\n", true)] {
        sandbox.write("looks.csv", example("looks.csv").replace(",0.1\n", kp));
        assert_eq!(sandbox.run(ku).1.contains("reversed"), is_warned, "{kp}");
    }
}
