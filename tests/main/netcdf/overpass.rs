//! A background at the looks' own time, and its sea ice.

use pencilbeam::wind::Position;

use super::*;
use crate::swaths::{BREEZE, INVERT, at_sea, background, qualities, selected, swath, with_column};

const SHAPE: (usize, usize) = (6, 3);
const HOURS: &str = "hours since 2024-03-05";
const DIMENSIONS: [&str; 3] = ["time", "lat", "lon"];

/// The components are linear in time, so that interpolation is exact. The wind turns by 120°.
fn forecast(hour: f64) -> Wind {
    Wind::from_components(hour - 12.0, 7.0)
}

/// Writes the `parts` of the forecast, `u10` or `v10`, at these hours of 5 March 2024.
fn write(sandbox: &Sandbox, name: &str, hours: &[f64], parts: &[&str]) {
    write_with(sandbox, name, hours, parts, |file| file.axis("time", HOURS, hours));
}

/// Writes the forecast for these `hours` along the time axis that `stamp` makes.
fn write_with(
    sandbox: &Sandbox,
    name: &str,
    hours: &[f64],
    parts: &[&str],
    stamp: impl FnOnce(&mut Maker) -> &mut Maker,
) {
    make(sandbox, name, |file| {
        stamp(file);
        file.axis("lat", "degrees_north", &[12.0, 9.0]).axis(
            "lon",
            "degrees_east",
            &[-41.0, -38.0],
        );
        for &part in parts {
            let value = |&hour: &f64| {
                let (u, v) = forecast(hour).components();
                [if part == "u10" { u } else { v }; 4]
            };
            let values: Vec<f64> = hours.iter().flat_map(value).collect();
            file.add(part, &DIMENSIONS, &[("units", "m/s".into())], &values);
        }
        file
    });
}

/// The winds and the warnings.
fn analyse(sandbox: &Sandbox, flags: &str) -> (String, String) {
    without_notes(sandbox.run(&format!("{INVERT} --selection analysis {flags}")))
}

/// The looks, and the winds that they give with the forecast for each row's `hour`, in CSV.
fn prepared(sandbox: &Sandbox, hour: fn(usize) -> f64) -> (String, String) {
    let truth = |row, _| Wind::new(9.0, forecast(hour(row)).from_direction + Degrees(12.0));
    let looks = swath(SHAPE, at_sea, truth);
    sandbox.write("looks.csv", &looks);
    sandbox.write("b.csv", background(SHAPE, |row, _| forecast(hour(row))));
    (looks, analyse(sandbox, "--background b.csv").0)
}

#[test]
fn each_cell_takes_the_wind_of_its_own_time_however_the_files_are_split() {
    let sandbox = Sandbox::new();
    let (looks, expected) = prepared(&sandbox, |row| 1.5 + 3.0 * row as f64);
    // An hour ahead of UTC.
    let time = |row, _| format!("2024-03-05T{:02}:30:00+01:00", 2 + 3 * row);
    sandbox.write("looks.csv", with_column(&looks, "time", time));
    write(&sandbox, "day.nc", &[0.0, 6.0, 12.0, 18.0, 24.0], &["u10", "v10"]);
    write(&sandbox, "early.nc", &[0.0, 6.0], &["u10", "v10"]);
    write(&sandbox, "late.nc", &[18.0], &["u10", "v10"]);
    write(&sandbox, "u.nc", &[12.0], &["u10"]);
    write(&sandbox, "v.nc", &[12.0], &["v10"]);
    for files in ["day.nc", "late.nc v.nc early.nc u.nc"] {
        let flags = format!("--background {}", files.replace(' ', " --background "));
        assert_eq!(analyse(&sandbox, &flags), (expected.clone(), String::new()), "{files}");
    }
    let warnings = |flags| analyse(&sandbox, flags).1;
    assert_says(warnings("--background early.nc"), &["9 cells", "over 3 hours", "10.5 hours"]);
    assert_says(warnings("--background late.nc"), &["15 cells", "16.5 hours"]);
    assert_says(warnings("--background day.nc --time 3"), &["15 cells", "2024-03-05 18:00:00"]);
    assert_says(warnings("--background day.nc --background late.nc"), &["several files"]);
    assert_says(warnings("--background early.nc --background u.nc"), &["2 of the 3", "`v10`"]);
    write(&sandbox, "gap.nc", &[0.0, 48.0], &["u10", "v10"]);
    assert_says(warnings("--background gap.nc"), &["15 cells", "16.5 hours"]);
}

#[test]
fn a_given_time_may_lie_between_steps_and_a_day_alone_is_warned_of() {
    let sandbox = Sandbox::new();
    let (looks, expected) = prepared(&sandbox, |_| 16.5);
    write(&sandbox, "day.nc", &[0.0, 12.0, 18.0], &["u10", "v10"]);
    let at = |time: &str| format!("--background day.nc --time {time}");
    assert_eq!(analyse(&sandbox, &at("2024-03-05T16:30")), (expected, String::new()));
    assert_eq!(analyse(&sandbox, &at("2024-03-05T20:59")), analyse(&sandbox, &at("2")));
    assert_says(analyse(&sandbox, &at("2024-03-05")).1, &["step at 2024-03-05 00:00:00"]);
    let words = ["day.nc", "no time step at 2024-03-05 21:01", "to 2024-03-05 18:00:00"];
    sandbox.refuses(&format!("{INVERT} {}", at("2024-03-05T21:01")), &words);
    for time in ["2024-03-05", "05/03/24 16:30", "1709656200", "2024-02-30T16:30"] {
        sandbox.write("looks.csv", with_column(&looks, "time", |_, _| time.into()));
        let words = ["looks.csv", "3 time steps", "line 2", time, "--time"];
        sandbox.refuses(&format!("{INVERT} --background day.nc"), &words);
        assert_says(analyse(&sandbox, &at("1")).1, &["54 looks have no time", time]);
    }
}

#[test]
fn steps_that_are_not_needed_are_not_read() {
    let sandbox = Sandbox::new();
    let (looks, expected) = prepared(&sandbox, |_| 16.5);
    sandbox.write("looks.csv", with_column(&looks, "time", |_, _| "2024-03-05 16:30".into()));
    // Winds of 300 m/s would be refused.
    write(&sandbox, "b.nc", &[-300.0, 12.0, 18.0, 300.0], &["u10", "v10"]);
    assert_eq!(analyse(&sandbox, "--background b.nc"), (expected, String::new()));
}

#[test]
fn ice_is_marked_from_the_background_and_has_no_say() {
    // One row of sea, north of four of ice that fit the opposite wind.
    let position = |row, column| Position::new(-62.0 - 0.25 * row as f64, 0.5 * column as f64);
    let wind = |row, _| Wind::new(BREEZE.speed_m_s, Degrees(if row == 0 { 200.0 } else { 20.0 }));
    let sandbox = Sandbox::new();
    sandbox.write("looks.csv", swath((5, 2), position, wind));
    let offshore = |winds: &str| selected(winds)[0]["from_direction_deg"].parse::<f64>().unwrap();
    let (winds, warnings) = sandbox.run(INVERT);
    assert_near(offshore(&winds), 20.0, 20.0);
    assert_says(warnings, &["10 cells poleward of 55°", "not checked for ice"]);

    make(&sandbox, "wind.nc", |file| {
        file.axis("lat", "degrees_north", &[-60.0, -65.0]);
        file.axis("lon", "degrees_east", &[-2.0, 0.0, 2.0]).wind(&GRID, &U)
    });
    let run = |name: &str, units: &str, [sea, ice]: [f32; 2]| {
        make(&sandbox, "ice.nc", |file| {
            file.axis("lat", "degrees_north", &[-62.0, -62.25, -63.0]);
            file.axis("lon", "degrees_east", &[0.0, 1.0]);
            file.add(name, &GRID, &[("units", units.into())], &[sea, sea, ice, ice, ice, ice])
        });
        let files = "--background wind.nc --background ice.nc";
        sandbox.run(&format!("{INVERT} {files} --selection median --land none"))
    };
    for (name, units, values) in [
        ("siconc", "(0 - 1)", [0.14, 0.16]),
        ("ice_conc", "%", [14.0, 16.0]),
        ("icec", "%", [0.0, 0.9]),
    ] {
        let (winds, warnings) = run(name, units, values);
        assert_eq!(qualities(&winds), format!("ok ok{}", " ice".repeat(8)), "{name}");
        assert_near(offshore(&winds), 200.0, 1.0);
        assert!(warnings.contains("8 of 10 cells") && !warnings.contains("poleward"), "{warnings}");
    }
    // A model has an ice shelf as land, with no sea ice.
    assert_says(run("siconc", "1", [0.0, f32::NAN]).1, &["8 cells poleward", "ice shelves"]);
    assert_says(run("ice_thickness", "m", [0.0, 1.0]).1, &["10 cells poleward"]);
}

#[test]
fn more_files_may_be_given_than_can_be_open() {
    let sandbox = Sandbox::new();
    let (looks, expected) = prepared(&sandbox, |_| 16.5);
    sandbox.write("looks.csv", with_column(&looks, "time", |_, _| "2024-03-05 16:30".into()));
    let mut line = format!("ulimit -n 32; {INVERT} --selection analysis");
    for hour in 0..48 {
        write(&sandbox, &format!("{hour}.nc"), &[f64::from(hour)], &["u10", "v10"]);
        line += &format!(" --background {hour}.nc");
    }
    assert_eq!(sandbox.run(&line).0, expected);
}

#[test]
fn a_time_may_have_another_name_or_lie_in_several_columns() {
    let sandbox = Sandbox::new();
    let (looks, expected) = prepared(&sandbox, |_| 16.5);
    write(&sandbox, "day.nc", &[0.0, 12.0, 18.0], &["u10", "v10"]);
    let with = |names, time: &str| with_column(&looks, names, |_, _| time.into());
    for (names, time) in [
        ("Sensing Time (UTC)", "2024-065T16:30:00.000"),
        ("date", "05-Mar-2024 16:30:00"),
        ("time,date", "4:30 PM,2024-03-05"),
        ("date,time", "20240305,163000"),
        ("date,time", "1999-01-01,2024-03-05T16:30"),
        ("year,month,day,hour,minute,second", "2024.0,3,5,16,30,0.25"),
        ("year,day_of_year,hour,min", "2024,65,16,30"),
    ] {
        sandbox.write("looks.csv", with(names, time));
        assert_eq!(analyse(&sandbox, "--background day.nc").0, expected, "{names}");
    }
    for (names, time) in [("date,time", "2024-03-05,1630"), ("year,month,day", "2024,3,5")] {
        sandbox.write("looks.csv", with(names, time));
        let quoted = time.replace(',', " ");
        sandbox.refuses(&format!("{INVERT} --background day.nc"), &[&quoted]);
    }
}

#[test]
fn a_position_is_read_with_its_hemisphere_or_else_quoted() {
    let sandbox = Sandbox::new();
    let (looks, expected) = prepared(&sandbox, |_| 12.0);
    write(&sandbox, "b.nc", &[12.0], &["u10", "v10"]);
    let typed = |position: &dyn Fn(f64, f64) -> String| {
        let field = |row, column| {
            let Position { latitude, longitude } = at_sea(row, column);
            position(latitude.0, -longitude.0)
        };
        let unplaced = looks.replace("latitude,longitude", "a,b");
        sandbox.write("looks.csv", with_column(&unplaced, "lat,lon", field));
    };
    typed(&|north, west| format!("{north}° N,w{west}"));
    assert_eq!(analyse(&sandbox, "--background b.nc").0, expected);
    for latitude in ["10E", "-10S", "10 30 N"] {
        typed(&|_, west| format!("{latitude},{west}W"));
        let quoted = format!("line 2 has the latitude `{latitude}`");
        sandbox.refuses(&format!("{INVERT} --background b.nc"), &["looks.csv", &quoted]);
    }
}

#[test]
fn a_mean_serves_for_all_of_its_bounds_wherever_it_is_stamped() {
    let sandbox = Sandbox::new();
    let (looks, expected) = prepared(&sandbox, |_| 3.0);
    let time = |row, _| format!("2024-03-05T{:02}:30", 4 * row);
    sandbox.write("looks.csv", with_column(&looks, "time", time));
    for stamp in [0.0, 12.0, 24.0] {
        write_with(&sandbox, "means.nc", &[30.0, 3.0, 30.0], &["u10", "v10"], |file| {
            file.axis("time", HOURS, &[stamp - 24.0, stamp, stamp + 24.0]);
            file.dimensions(&[("ends", 2)]).set("time", "bounds", "days");
            file.add("days", &["time", "ends"], &[], &[-24.0, 0.0, 0.0, 24.0, 24.0, 48.0])
        });
        for flag in ["", "--time 1", "--time 2024-03-05", "--time 2024-03-05T23:00"] {
            let given = analyse(&sandbox, &format!("--background means.nc {flag}"));
            assert_eq!(given, (expected.clone(), String::new()), "{stamp} {flag}");
        }
    }
}

#[test]
fn the_shorter_of_two_forecasts_is_read_in_either_order() {
    let sandbox = Sandbox::new();
    let (_, expected) = prepared(&sandbox, |_| 18.0);
    for (name, started, like_hour) in [("old.nc", -48.0, 0.0), ("new.nc", 12.0, 18.0)] {
        write_with(&sandbox, name, &[like_hour], &["u10", "v10"], |file| {
            file.axis("time", HOURS, &[18.0]);
            file.add("reftime", &[], &[("units", HOURS.into())], &[started])
        });
    }
    for files in ["old.nc --background new.nc", "new.nc --background old.nc"] {
        let given = analyse(&sandbox, &format!("--background {files}"));
        assert_eq!(given, (expected.clone(), String::new()), "{files}");
    }
}

#[test]
fn it_says_which_columns_variables_and_times_it_took() {
    let sandbox = Sandbox::new();
    let (looks, _) = prepared(&sandbox, |_| 16.5);
    let fields = |row, _| format!("2024-03-05T16:3{row},7,fore");
    sandbox.write("looks.csv", with_column(&looks, "time,Orbit,beam", fields));
    write(&sandbox, "day.nc", &[0.0, 12.0, 18.0], &["u10", "v10"]);
    assert_eq!(
        sandbox.run(&format!("{INVERT} --background day.nc")).1,
        "note: looks.csv: the cells' time is 2024-03-05 16:30:00 to 2024-03-05 16:35:00 \
         UTC; ignored columns: `orbit`, `beam`\n\
         note: the background is `u10` and `v10` of day.nc (2 steps, 2024-03-05 12:00:00 to \
         2024-03-05 18:00:00); sea ice is not given at any cell\n"
    );
}
