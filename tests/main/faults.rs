//! The cases of `faults/`, `conventions/`, `swaths/`, `overpasses/` and `charts/` in the folder
//! `REFERENCE_DATA`: `make test-reference`.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::process::Command;

use pencilbeam::units::Degrees;
use regex::RegexBuilder;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::support::*;

const TOLERANCE: f64 = 1e-3;

#[derive(Deserialize)]
struct Case {
    name: String,
    args: Vec<String>,
    expect: Map<String, Value>,
}

/// What a run gave for a key of `expect`.
fn observe(key: &str, stdout: &str, out: &Path, truth: &Path) -> Option<Value> {
    let rows = || -> Option<Vec<HashMap<String, String>>> {
        csv::Reader::from_reader(stdout.as_bytes()).deserialize().map(Result::ok).collect()
    };
    // The values, and the length of a row.
    let coordinate = |name| -> Option<(Vec<f64>, usize)> {
        let file = netcdf::open(out).ok()?;
        let variable = file.variable(name)?;
        Some((variable.get_values(..).ok()?, variable.dimensions().last()?.len()))
    };
    let report = |pointer| serde_json::from_str::<Value>(stdout).ok()?.pointer(pointer).cloned();
    Some(match key {
        "cells" => report("/input/valid_cells")?,
        "mean_u" => report("/input/mean_u_m_s")?,
        "mean_v" => report("/input/mean_v_m_s")?,
        "retrieved_cells" => report("/retrieved_cells")?,
        "inverted_cells" => {
            json!(rows()?.iter().map(|row| &row["cell"]).collect::<HashSet<_>>().len())
        }
        "ok_cells" | "bad_cells_ok" => {
            let prefix = if key == "ok_cells" { "" } else { "bad" };
            let mut rows = rows()?;
            rows.retain(|row| row["quality"] == "ok" && row["cell"].starts_with(prefix));
            json!(rows.iter().map(|row| &row["cell"]).collect::<HashSet<_>>().len())
        }
        "fastest_ok_m_s" => {
            let mut rows = rows()?;
            rows.retain(|row| row["rank"] == "1" && row.get("quality").is_none_or(|q| q == "ok"));
            json!(rows.iter().map(|row| row["speed_m_s"].parse().unwrap()).fold(0.0, f64::max))
        }
        "cells_over_45_deg" => {
            let directions = |rows: Vec<Row>, column: &str| -> HashMap<String, f64> {
                let of_cell = |row: &Row| Some((row["cell"].clone(), row[column].parse().ok()?));
                rows.iter().filter_map(of_cell).collect()
            };
            let selected = directions(rows()?, "selected_from_direction_deg");
            let truth = directions(csv_rows(&std::fs::read(truth).ok()?), "from_direction_deg");
            let is_near = |cell: &str, right: f64| {
                selected
                    .get(cell)
                    .is_some_and(|ours| Degrees(ours - right).wrapped().0.abs() <= 45.0)
            };
            json!(truth.iter().filter(|&(cell, &right)| !is_near(cell, right)).count())
        }
        "output_latitude_range" => {
            let (latitudes, _) = coordinate("latitude")?;
            json!([f64::min, f64::max].map(|edge| latitudes.iter().copied().reduce(edge)))
        }
        "output_longitude_increasing" => {
            let (longitudes, columns) = coordinate("longitude")?;
            json!(longitudes.chunks(columns).all(|row| row.is_sorted_by(|a, b| a < b)))
        }
        _ => panic!("unknown expectation `{key}`"),
    })
}

fn agrees(got: &Value, wanted: &Value) -> bool {
    let number = |value: &Value| value.as_f64().unwrap_or(f64::NAN);
    match (got, wanted) {
        (Value::Array(got), Value::Array(wanted)) => {
            got.iter().zip(wanted).all(|(a, b)| agrees(a, b))
        }
        (_, Value::Array(range)) => (number(&range[0])..=number(&range[1])).contains(&number(got)),
        (_, Value::Bool(_)) => got == wanted,
        _ => (number(got) - number(wanted)).abs() <= TOLERANCE,
    }
}

fn problems(folder: &Path, Case { name, args, mut expect }: Case) -> Vec<String> {
    let sandbox = Sandbox::new();
    let (out, mut command) =
        (sandbox.path("out.nc"), Command::new(env!("CARGO_BIN_EXE_pencilbeam")));
    command.args(&args).current_dir(folder);
    if expect.keys().any(|key| key.starts_with("output_")) {
        command.arg("--out").arg(&out);
    }
    let run = command.output().unwrap();
    // A file's name must not pass for the message.
    let files = args.iter().filter(|arg| folder.join(arg).is_file());
    let stderr = files.fold(String::from_utf8_lossy(&run.stderr).into_owned(), |stderr, name| {
        stderr.replace(&*folder.join(name).to_string_lossy(), "FILE").replace(name, "FILE")
    });
    let [needed, barred, refusal] =
        ["stderr_matches", "stderr_lacks", "or_refused_with"].map(|key| {
            let mut pattern = RegexBuilder::new(expect.remove(key)?.as_str().unwrap());
            Some(pattern.case_insensitive(true).build().unwrap().is_match(&stderr))
        });
    let mut found = Vec::new();
    if barred == Some(true) {
        found.push(format!("says what it must not: {stderr}"));
    }
    match run.status.code() {
        Some(0) => {}
        Some(1 | 2) if refusal == Some(true) => return found,
        _ => return vec![format!("{}: {stderr}", run.status)],
    }
    if needed == Some(false) {
        found.push(format!("lacks its warning: {stderr}"));
    }
    let truth = folder.join(format!("{name}_truth.csv"));
    for (key, wanted) in expect {
        let got =
            observe(&key, &String::from_utf8_lossy(&run.stdout), &out, &truth).unwrap_or_default();
        if !agrees(&got, &wanted) {
            found.push(format!("{key} is {got}, not {wanted}"));
        }
    }
    found
}

fn assert_cases_hold(name: &str, fewest: usize) {
    let data = std::env::var("REFERENCE_DATA").unwrap_or("../shared/data".into());
    let folder = in_repository(&data).join(name);
    let Ok(cases) = std::fs::read(folder.join("cases.json")) else {
        panic!("{} has no cases.json; set REFERENCE_DATA", folder.display())
    };
    let cases: Vec<Case> = serde_json::from_slice(&cases).unwrap();
    assert!(cases.len() >= fewest);
    let failures = cases.into_iter().flat_map(|case| {
        let name = case.name.clone();
        problems(&folder, case).into_iter().map(move |problem| format!("{name}: {problem}"))
    });
    let failures: Vec<String> = failures.collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs outside data"]
fn every_reported_kind_of_file_is_read_right_or_refused_for_the_right_reason() {
    assert_cases_hold("faults", 47);
}

#[test]
#[ignore = "needs outside data"]
fn directions_in_any_convention_are_read_right_or_warned_of() {
    assert_cases_hold("conventions", 8);
}

#[test]
#[ignore = "needs outside data"]
fn swaths_level_2_products_and_doubtful_designs_give_no_silent_wrong_answer() {
    assert_cases_hold("swaths", 16);
}

#[test]
#[ignore = "needs outside data"]
fn coasts_ice_other_times_and_blocked_echoes_give_no_silent_wrong_answer() {
    assert_cases_hold("overpasses", 16);
}

#[test]
#[ignore = "needs outside data"]
fn ice_charts_and_times_are_used_as_they_are_given() {
    assert_cases_hold("charts", 17);
}
