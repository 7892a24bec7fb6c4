//! A wind in NetCDF as the background of `invert`.

use pencilbeam::wind::Position;

use super::*;
use crate::swaths::{background, selected, swath};

const SHAPE: (usize, usize) = (5, 8);
const ANALYSE: &str = "$P invert looks.csv --gmf cmod5n --selection analysis";

/// Cells on both sides of the date line, and between the nodes of every grid below.
fn position(row: usize, column: usize) -> Position {
    Position::new(10.1 + 0.2 * row as f64, Degrees(179.3 + 0.2 * column as f64).wrapped().0)
}

/// The components are linear in position, so that bilinear interpolation is exact.
fn forecast(at: Position) -> Wind {
    let east = (at.longitude - Degrees(180.0)).wrapped().0;
    Wind::from_components(6.0 + east, 2.0 * (at.latitude.0 - 10.0) - 0.5 * east - 7.0)
}

/// A folder with the looks, and the winds that a background in CSV gives them.
fn prepared() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    let wind = |row, column| forecast(position(row, column));
    let truth = |row, column| Wind::new(9.0, wind(row, column).from_direction + Degrees(12.0));
    sandbox.write("looks.csv", swath(SHAPE, position, truth));
    sandbox.write("b.csv", background(SHAPE, wind));
    let (winds, _) = sandbox.run(&format!("{ANALYSE} --background b.csv"));
    (sandbox, winds)
}

/// A variable's name, its units, and what it holds of a wind.
type Part = (&'static str, &'static str, fn(Wind) -> f64);
const EAST: Part = ("u10", "m/s", |wind| wind.components().0);
const NORTH: Part = ("v10", "m/s", |wind| wind.components().1);

/// Writes a calm at 00:00, and the forecast at 06:00.
fn write(sandbox: &Sandbox, name: &str, longitudes: &[f64], parts: &[Part]) {
    let latitudes = [9.0, 10.0, 11.0, 12.0];
    make(sandbox, name, |file| {
        file.axis("time", "hours since 2020-01-01", &[0.0, 6.0]);
        file.axis("lat", "degrees_north", &latitudes).axis("lon", "degrees_east", longitudes);
        for &(name, units, value) in parts {
            let mut values = vec![0.0; latitudes.len() * longitudes.len()];
            for north in latitudes {
                let at = |&east: &f64| value(forecast(Position::new(north, east)));
                values.extend(longitudes.iter().map(at).map(|value| value.clamp(-90.0, 360.0)));
            }
            file.add(name, &["time", "lat", "lon"], &[("units", units.into())], &values);
        }
        file
    });
}

#[test]
fn it_gives_the_winds_of_the_same_background_in_csv_across_the_date_line() {
    let (sandbox, expected) = prepared();
    let global_from = |west: i32| (west..west + 360).map(f64::from).collect::<Vec<_>>();
    for longitudes in [global_from(0), global_from(-180), vec![-180.0, -179.0, 178.0, 179.0]] {
        write(&sandbox, "both", &longitudes, &[EAST, NORTH]);
        let (winds, _) = sandbox.run(&format!("{ANALYSE} --background both --time 1"));
        assert_eq!(winds, expected, "from {}", longitudes[0]);
    }
    write(&sandbox, "u.nc", &[179.0, 181.0], &[EAST]);
    write(&sandbox, "v.nc", &[179.0, 181.0], &[NORTH]);
    let line = format!("{ANALYSE} --background u.nc --background v.nc");
    sandbox.refuses(&format!("{ANALYSE} --background ?.nc"), &["`v.nc`", "repeat --background"]);
    let at_six = sandbox.run(&format!("{line} --time 2020-01-01T06:00"));
    assert_eq!(without_notes(at_six), (expected.clone(), String::new()));
    let (winds, warnings) = sandbox.run(&line);
    assert_ne!(winds, expected);
    assert_says(warnings, &["first of its 2 time steps (2020-01-01 00:00:00)", "--time"]);
}

#[test]
fn its_variables_and_their_convention_may_be_chosen() {
    let (sandbox, expected) = prepared();
    let speed: Part = ("a", "m/s", |wind| wind.speed_m_s);
    let towards: Part = ("b", "degrees", |wind| (wind.from_direction.0 + 180.0) % 360.0);
    write(&sandbox, "b.nc", &[179.0, 181.0], &[speed, towards]);
    let line = format!("{ANALYSE} --background b.nc --time 1 --variables a,b");
    sandbox.refuses(&line, &["b.nc", "--direction"]);
    assert_eq!(sandbox.run(&format!("{line} --direction to")).0, expected);
}

#[test]
fn what_it_does_not_cover_is_counted_or_refused() {
    let (sandbox, _) = prepared();
    let line = format!("{ANALYSE} --background b.nc --time 1");
    write(&sandbox, "b.nc", &[179.2, 179.6, 180.0], &[EAST, NORTH]);
    let (winds, warnings) = sandbox.run(&line);
    assert_says(warnings, &["b.nc: 15 cells have no background"]);
    assert_eq!(selected(&winds).len(), 40);
    write(&sandbox, "b.nc", &[170.0, 171.0], &[EAST, NORTH]);
    sandbox.refuses(&line, &["b.nc", "no wind at any cell"]);

    write(&sandbox, "b.nc", &[120.0, 121.0, 230.0, 231.0], &[EAST, NORTH]);
    sandbox.refuses(&line, &["b.nc", "no wind at any cell"]);
    make(&sandbox, "list.nc", |file| {
        file.dimensions(&[("values", 6)]).wind(&["values"], &U);
        file.add("lat", &["values"], &[], &[12.0, 12.0, 12.0, 9.0, 9.0, 9.0]);
        file.add("lon", &["values"], &[], &[178.0, 180.0, 182.0, 177.0, 180.0, 183.0])
    });
    for command in [&format!("{ANALYSE} --background"), "$P fly --wind"] {
        sandbox.refuses(&format!("{command} list.nc"), &["list of points", "regrid"]);
    }
    make(&sandbox, "huge.nc", |file| {
        file.dimensions(&[("y", 6000), ("x", 6000)]).wind(&["y", "x"], &[])
    });
    let advice = "choose a smaller area, cut out into a file";
    sandbox.refuses(&format!("{ANALYSE} --background huge.nc"), &[advice]);

    make(&sandbox, "bare.nc", |file| file.dimensions(&[("y", 2), ("x", 3)]).wind(&["y", "x"], &U));
    sandbox.refuses(&format!("{ANALYSE} --background bare.nc"), &["bare.nc", "no latitude"]);
    sandbox.refuses(&format!("{ANALYSE} --background b.csv --time 1"), &["b.csv", "--time"]);
    sandbox.refuses(&format!("{ANALYSE} --time 1"), &["need --background FILE.nc"]);
    sandbox.write("looks.csv", example("looks.csv"));
    sandbox.refuses(&line, &["looks.csv", "`latitude`"]);
}

#[test]
fn a_file_is_known_by_what_it_holds() {
    let (sandbox, winds) = prepared();
    sandbox.write("winds.nc", winds);
    sandbox.run(&format!("{ANALYSE} --background winds.nc"));
    sandbox.run(&format!("cat b.csv | {ANALYSE} --background /dev/stdin"));
    sandbox.write("failed.nc", "<html>");
    sandbox.refuses(&format!("{ANALYSE} --background failed.nc"), &["HTML"]);
}
