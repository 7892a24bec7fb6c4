use pencilbeam::prelude::*;
use pencilbeam::retrieval::{InvertedCells, MeasuredCells};

use crate::support::*;

/// The example without its comments, so that the header is line 1.
fn clean() -> String {
    example("looks.csv").lines().skip(2).map(|line| format!("{line}\n")).collect()
}

fn invert(bytes: impl AsRef<[u8]>) -> pencilbeam::Result<InvertedCells> {
    let sandbox = Sandbox::new();
    MeasuredCells::read(sandbox.write("looks.csv", bytes))?.invert(&Gmf::named("nscat4ds")?)
}

fn csv(bytes: impl AsRef<[u8]>) -> String {
    String::from_utf8(invert(bytes).unwrap().to_csv()).unwrap()
}

/// The clean file with one column's numbers changed.
fn with_column(column: usize, change: impl Fn(f64) -> f64) -> String {
    let line = |line: &str| {
        let mut fields: Vec<String> = line.split(',').map(String::from).collect();
        fields[column] = fields[column]
            .parse()
            .map_or(fields[column].clone(), |value| change(value).to_string());
        fields.join(",") + "\n"
    };
    clean().lines().map(line).collect()
}

#[test]
fn the_example_gives_the_winds_that_made_it() {
    let (sandbox, looks, background) = (
        Sandbox::new(),
        in_repository("examples/looks.csv"),
        in_repository("examples/background.csv"),
    );
    let command = format!("$P invert {looks:?} --gmf nscat4ds");
    sandbox.run(&format!("{command} --background {background:?} --out winds.csv"));
    let winds = std::fs::read_to_string(sandbox.path("winds.csv")).unwrap();
    assert!(
        winds.starts_with("cell,rank,speed_m_s,from_direction_deg,cost,probability,selected\n")
    );
    let selected: Vec<Vec<&str>> = winds
        .lines()
        .filter(|line| line.ends_with("true"))
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(selected.len(), 4);
    for (i, row) in (0..).map(f64::from).zip(selected) {
        assert_near(row[2].parse().unwrap(), 8.0 + i, 0.1);
        assert_near(row[3].parse().unwrap(), 220.0 + 5.0 * i, 1.0);
    }
    // Its own output serves as a background, and a reversed one turns the choice.
    assert_eq!(sandbox.run(&format!("{command} --background winds.csv")).0, winds);
    sandbox.write("reversed.csv", "cell,from_direction_deg\nA1,40\nA2,40\nB1,40\nB2,40\n");
    assert_ne!(sandbox.run(&format!("{command} --background reversed.csv")).0, winds);
    sandbox.write("other.csv", "cell,from_direction_deg\nZ9,40\n");
    sandbox
        .refuses(&format!("{command} --background other.csv"), &["other.csv", "same cell names"]);
}

#[test]
fn every_way_of_saving_gives_the_same_winds() {
    let (clean, expected) = (clean(), csv(clean()));
    let lines: Vec<&str> = clean.lines().collect();
    let shuffled: Vec<&str> =
        [0].into_iter().chain((0..16).map(|i| 1 + i % 4 * 4 + i / 4)).map(|i| lines[i]).collect();
    let saved: [Vec<u8>; 14] = [
        format!("\u{feff}{clean}").into(),
        format!("\u{feff}{}", clean.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("sep=;\n{}", clean.replace(',', ";").replace('.', ",")).into(),
        clean
            .replace("incidence_deg", " Incidence (deg) ")
            .replace("cell", "CELL")
            .replace("HH", "hh")
            .into(),
        format!("Looks for each cell, 2021\n\n{}", clean.replace("\nB1", "\n\n,,,,,,,\nB1")).into(),
        clean.replace('\n', ",note\n").into(),
        [b"46\xb0 incidence\n", clean.as_bytes()].concat(),
        format!("\"{}\"", clean.trim().replace(',', "\", \"").replace('\n', "\"\n\"")).into(),
        clean.replace("\nB1,1,0", "\nB1,1.0,0.0").into(),
        clean.replacen("\nB1", &format!("\n{}\nB1", lines[0]), 1).into(),
        shuffled.join("\n").into(),
    ];
    for (i, bytes) in saved.into_iter().enumerate() {
        assert_eq!(csv(bytes), expected, "variant {i}");
    }
    assert_eq!(
        csv(with_column(3, |linear| 10.0 * linear.log10()).replace("sigma0", "sigma0_db")),
        expected
    );
}

#[test]
fn wrong_units_get_a_message_and_not_a_wind() {
    assert_refused(
        invert(with_column(3, |linear| 10.0 * linear.log10())),
        &["looks.csv", "line 2", "sigma0_db"],
    );
    assert_refused(invert(clean().replace("sigma0", "sigma0_db")), &["looks linear"]);
    assert_refused(invert(with_column(7, |kp| 100.0 * kp)), &["line 2", "percent"]);
    assert_refused(invert(with_column(4, f64::to_radians)), &["line 2", "radians"]);
    assert_refused(invert(with_column(5, f64::to_radians)), &["azimuth_deg", "radians"]);
}

#[test]
fn damaged_rows_give_their_line() {
    assert_refused(
        invert(clean() + "\n\nC1,2,0,high,46,40,HH,0.1\n"),
        &["line 20", "sigma0 `high`"],
    );
    assert_refused(invert(clean() + "C1,2,0,0,01,46,40,HH,0,1\n"), &["line 18", "more fields"]);
    assert_refused(invert(clean() + "C1,2,0,0.01,4"), &["line 18", "5 fields"]);
    assert_refused(invert(clean().replace(",kp", ",k")), &["no column `kp`"]);
    assert_refused(invert(clean().replace("A2,0,1", "A2,0,0")), &["`A1` and `A2`", "same row"]);
    assert_refused(
        invert(clean().replace("A1", "é").chars().map(|c| c as u8).collect::<Vec<u8>>()),
        &["UTF-8"],
    );
    assert_refused(invert(""), &["no header"]);
}

#[test]
fn a_bad_cell_is_reported_and_the_rest_go_on() {
    let extra = "lone,2,0,0.01,46,40,HH,0.1\nlone,2,0,,46,140,HH,0.1\ncalm,2,1,-0.0001,46,40,HH,0.1\ncalm,2,1,0,54,140,VV,0.1\n";
    let winds = invert(clean() + extra).unwrap();
    assert_says(winds.warnings.join("\n"), &["line 19", "cell `lone` was not inverted"]);
    assert!(
        winds.ambiguities[4].is_empty()
            && !winds.ambiguities[5].is_empty()
            && !winds.ambiguities[0].is_empty()
    );
    assert_refused(
        invert("cell,sigma0,incidence_deg,azimuth_deg,polarization,kp\na,0.01,46,40,HH,0.1\n"),
        &["no cell gave a wind"],
    );
}

#[test]
fn neighbours_cannot_impose_a_wind_that_the_looks_rule_out() {
    let choice = |kp| {
        let (sandbox, gmf) = (Sandbox::new(), Gmf::named("nscat4ds").unwrap());
        let mut cells =
            MeasuredCells::read(sandbox.write("l.csv", with_column(7, |_| kp))).unwrap();
        cells
            .read_background(
                sandbox.write("b.csv", "cell,from_direction_deg\nA1,40\nA2,40\nB1,40\nB2,40\n"),
            )
            .unwrap();
        cells.invert(&gmf).unwrap().selected.unwrap()[0]
    };
    assert!(choice(0.1) != Some(0) && choice(0.005) == Some(0));
}

#[test]
fn names_come_back_but_never_as_formulas() {
    let renamed = clean()
        .replace("A1", "=1+1")
        .replace("A2", "007")
        .replace("B1", "\"Île \"\"x\"\", 2\"")
        .replace("B2", "-5");
    assert_says(csv(renamed), &["\n'=1+1,1,", "\n007,1,", "\n\"Île \"\"x\"\", 2\",1,", "\n-5,1,"]);
}
