//! `invert` on an orbit with times, against a day of hourly global winds and a month of files.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use super::commands::pencilbeam;
use super::{Result, globe, race, report};

const HOURS: usize = 24;
const ROWS: usize = 721;
const COLUMNS: usize = 1440;
/// The orbit starts at 02:40, and so needs four steps, the most that one can.
const START_S: usize = 9600;
const ROW_S: f64 = 3.56;
const HOURS_A_MONTH: usize = 744;
const AXES: [&str; 3] = ["time", "latitude", "longitude"];
const VARIABLES: [(&str, &str); 3] = [("u10", "m/s"), ("v10", "m/s"), ("siconc", "1")];

/// Some `hours` of a global grid.
fn add_axes(file: &mut netcdf::FileMut, hours: Range<usize>, step_deg: f64) -> Result {
    let half_turn = (180.0 / step_deg) as usize;
    for (name, units, len, first, step) in [
        ("time", "hours since 2024-03-05", hours.len(), hours.start as f64, 1.0),
        ("latitude", "degrees_north", half_turn + 1, 90.0, -step_deg),
        ("longitude", "degrees_east", 2 * half_turn, 0.0, step_deg),
    ] {
        file.add_dimension(name, len)?;
        let mut axis = file.add_variable::<f64>(name, &[name])?;
        axis.put_attribute("units", units)?;
        axis.put_values(&Vec::from_iter((0..len).map(|i| first + step * i as f64)), ..)?;
    }
    Ok(())
}

/// A day of wind and sea ice at 0.25°, compressed in chunks of this shape if there is one.
fn write_day(path: &Path, chunk: Option<[usize; 3]>) -> Result {
    let mut file = netcdf::create(path)?;
    add_axes(&mut file, 0..HOURS, 0.25)?;
    let winds = globe(ROWS, COLUMNS).winds;
    for (name, units) in VARIABLES {
        let mut variable = file.add_variable::<f32>(name, &AXES)?;
        variable.put_attribute("units", units)?;
        if let Some(chunk) = chunk {
            variable.set_chunking(&chunk)?;
            variable.set_compression(1, true)?;
        }
        let step = winds.indexed_iter().map(|((row, _), wind)| match name {
            "u10" => wind.unwrap_or_default().components().0 as f32,
            "v10" => wind.unwrap_or_default().components().1 as f32,
            _ => f32::from(!(60..ROWS - 100).contains(&row)),
        });
        variable.put_values(&Vec::from_iter(step).repeat(HOURS), ..)?;
    }
    Ok(())
}

/// One hour of light wind and thin ice at 2°, in a file of its own.
fn write_hour(path: &Path, hour: usize) -> Result {
    let mut file = netcdf::create(path)?;
    add_axes(&mut file, hour..hour + 1, 2.0)?;
    for (name, units) in VARIABLES {
        let mut variable = file.add_variable::<f32>(name, &AXES)?;
        variable.put_attribute("units", units)?;
        variable.put_values(&vec![0.1f32; variable.len()], ..)?;
    }
    Ok(())
}

/// An orbit of QuikSCAT's looks, as it is and with the time of each row.
fn write_orbit(folder: &Path) -> Result {
    pencilbeam(2, folder, "fly --instrument quikscat --looks orbit.csv");
    let looks = std::fs::read_to_string(folder.join("orbit.csv"))?;
    let (header, lines) = looks.split_once('\n').ok_or("there are no looks")?;
    let mut timed = format!("{header},time\n");
    for line in lines.lines() {
        let row: f64 = line.split(',').nth(1).ok_or("there is no row")?.parse()?;
        let seconds = START_S + (row * ROW_S) as usize;
        let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        writeln!(timed, "{line},2024-03-05T{hour:02}:{minute:02}:{second:02}Z")?;
    }
    Ok(std::fs::write(folder.join("timed.csv"), timed)?)
}

/// The orbit against a month of hourly files, and against a quarter of them.
fn month_of_files(folder: &Path) -> Result {
    (0..HOURS_A_MONTH).try_for_each(|hour| write_hour(&folder.join(format!("{hour}.nc")), hour))?;
    let invert = |files: usize| {
        let flags: Vec<String> = (0..files).map(|hour| format!("--background {hour}.nc")).collect();
        let line = format!("invert timed.csv --gmf nscat4ds --out winds.csv {}", flags.join(" "));
        pencilbeam(2, folder, &line)
    };
    let mut megabytes = 0.0;
    let [quarter, all] =
        race(3, [&mut || _ = invert(HOURS_A_MONTH / 4), &mut || megabytes = invert(HOURS_A_MONTH)]);
    let ratio = all / quarter;
    let measured = format!("{ratio:.2}×, {all:.1} s, {megabytes:.0} MB");
    report("744 files against 186", measured, "≤ 4×, 200 MB", ratio <= 4.0 && megabytes < 200.0);
    Ok(())
}

pub fn overpass(folder: &Path) -> Result {
    write_orbit(folder)?;
    for (what, chunk) in [
        ("own times against one step", None),
        ("  compressed step by step", Some([1, ROWS, COLUMNS])),
        ("  eight steps to a chunk", Some([8, 241, 480])),
    ] {
        write_day(&folder.join("day.nc"), chunk)?;
        let invert = |looks: &str| {
            let line = "--gmf nscat4ds --background day.nc --out winds.csv";
            pencilbeam(2, folder, &format!("invert {looks} {line}"))
        };
        let mut megabytes = 0.0;
        let [one, own] = race(
            5,
            [&mut || _ = invert("orbit.csv --time 3"), &mut || megabytes = invert("timed.csv")],
        );
        let ratio = own / one;
        let is_met = ratio <= 2.0 && megabytes < 500.0;
        report(what, format!("{ratio:.2}×, {megabytes:.0} MB"), "≤ 2×, 500 MB", is_met);
    }
    month_of_files(folder)
}
