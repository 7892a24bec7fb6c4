//! Whole commands, timed from outside.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{Result, race, report};

/// Only Linux tells a process' peak memory in a file.
pub fn peak_megabytes(process: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1)?;
    Some(peak.parse::<f64>().ok()? * 1024.0 / 1e6)
}

/// Runs the command, which must succeed, and gives its peak memory in MB.
pub fn pencilbeam(threads: usize, folder: &Path, arguments: &str) -> f64 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pencilbeam"));
    command.args(arguments.split(' ')).env("RAYON_NUM_THREADS", threads.to_string());
    command.current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    let (mut child, mut peak) = (command.spawn().expect("it starts"), f64::NAN);
    while child.try_wait().expect("it can be waited for").is_none() {
        peak = peak_megabytes(&child.id().to_string()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(4));
    }
    assert!(child.wait().is_ok_and(|status| status.success()), "`{arguments}` failed");
    peak
}

/// On an orbit of QuikSCAT's looks, with its background.
pub fn selections(folder: &Path) -> Result {
    pencilbeam(2, folder, "fly --instrument quikscat --looks swath.csv --out swath.nc");
    let looks = std::fs::read_to_string(folder.join("swath.csv"))?;
    let cells: BTreeSet<Vec<&str>> =
        looks.lines().skip(1).map(|line| line.split(',').take(3).collect()).collect();
    let file = netcdf::open(folder.join("swath.nc"))?;
    let mut background = String::from("cell,background_speed_m_s,background_from_direction_deg\n");
    let [speeds, directions] = ["background_speed", "background_from_direction"].map(|name| {
        file.variable(name)
            .and_then(|variable| variable.get_values::<f32, _>(..).ok())
            .expect("a flight has it")
    });
    let columns = file.dimension_len("column").unwrap_or(0);
    for cell in cells {
        let index = cell[1].parse::<usize>()? * columns + cell[2].parse::<usize>()?;
        writeln!(background, "{},{},{}", cell[0], speeds[index], directions[index])?;
    }
    std::fs::write(folder.join("background.csv"), background)?;
    let invert = |selection| {
        let inputs = "swath.csv --gmf nscat4ds --background background.csv";
        pencilbeam(1, folder, &format!("invert {inputs} --selection {selection} --out winds.csv"));
    };
    let [nudged, analysis] = race(5, [&mut || invert("nudged"), &mut || invert("analysis")]);
    let ratio = analysis / nudged;
    report("analysis against nudged, CSV", format!("{ratio:.2}×"), "≤ 2.5×", ratio <= 2.5);
    Ok(())
}

pub fn flights(folder: &Path) -> Result {
    let [day] = race(3, [&mut || _ = pencilbeam(2, folder, "fly --hours 24")]);
    let pace = 86_400.0 / day;
    report(
        "fly, a day of xband",
        format!("{day:.1} s, {pace:.0}× real time"),
        "≥ 3000×",
        pace >= 3000.0,
    );
    let fly = |threads| _ = pencilbeam(threads, folder, "fly --orbits 2");
    let [single, double] = race(5, [&mut || fly(1), &mut || fly(2)]);
    report(
        "  two threads against one",
        format!("{:.2}×", single / double),
        "≥ 1.7×",
        single / double >= 1.7,
    );
    let (mut small, mut large) = (0.0, 0.0);
    let [one, ten] = race(
        3,
        [&mut || small = pencilbeam(2, folder, "fly --out flight.nc"), &mut || {
            large = pencilbeam(2, folder, "fly --orbits 10 --out flight.nc")
        }],
    );
    report(
        "  ten orbits against one, --out",
        format!("{:.1}×", ten / one),
        "≤ 11×",
        ten / one <= 11.0,
    );
    report(
        "  their peak memory",
        format!("{large:.0} against {small:.0} MB"),
        "< 2×",
        large < 2.0 * small,
    );
    Ok(())
}

pub fn plausible(folder: &Path) -> Result {
    let [seconds] = race(3, [&mut || _ = pencilbeam(2, folder, "reproduce plausible")]);
    report("100 plausible studies", format!("{seconds:.1} s"), "≤ 30 s", seconds <= 30.0);
    Ok(())
}

pub fn trades(folder: &Path) -> Result {
    let list = |count: u32, first: f64, last: f64| {
        let value = |i: u32| first + (last - first) * f64::from(i) / f64::from(count - 1);
        (0..count).map(|i| format!("{:.4}", value(i))).collect::<Vec<_>>().join(",")
    };
    // Every combination has a design of its own, so that none is refused or remembered.
    let trade = |kps: u32| {
        let kps = list(kps, 0.12, 0.3);
        let widths = list(10, 0.6, 0.78);
        pencilbeam(2, folder, &format!("trade --vary kp={kps} --vary pulse_width_ms={widths}"));
    };
    let [hundred] = race(3, [&mut || trade(10)]);
    let [thousand] = race(1, [&mut || trade(100)]);
    report("trade, 100 designs", format!("{hundred:.1} s"), "≤ 15 s", hundred <= 15.0);
    let ratio = thousand / hundred;
    report("  ten times as many", format!("{ratio:.1}×"), "≤ 12×", ratio <= 12.0);
    Ok(())
}

pub fn defaults(folder: &Path) -> Result {
    let [simulate] = race(5, [&mut || _ = pencilbeam(2, folder, "simulate")]);
    report("pencilbeam simulate", format!("{simulate:.2} s"), "≤ 2 s", simulate <= 2.0);
    Ok(())
}

pub fn reproduction(folder: &Path) -> Result {
    let reproduce = |names: &str| _ = pencilbeam(2, folder, format!("reproduce {names}").trim());
    // These three make all the runs that `guesses` shares with other exhibits.
    let others = "power replication off_track";
    let [verdicts, without, with, table3] = race(
        3,
        [
            &mut || reproduce("claims"),
            &mut || reproduce(others),
            &mut || reproduce(&format!("guesses {others}")),
            &mut || reproduce("table3"),
        ],
    );
    let [whole] = race(1, [&mut || reproduce("")]);
    let added = with - without;
    report("reproduce, until the verdicts", format!("{verdicts:.1} s"), "≤ 35 s", verdicts <= 35.0);
    report("  what guesses adds", format!("{added:.1} s"), "≤ 15 s", added <= 15.0);
    report("  table3 alone", format!("{table3:.2} s"), "≤ 1 s", table3 <= 1.0);
    report("  every exhibit", format!("{whole:.0} s"), "≤ 68 s", whole <= 68.0);
    Ok(())
}
