//! What users have stored with each format version must still open, whole.

use std::collections::HashMap;

use pencilbeam::paper::{Paper, Study};
use pencilbeam::prelude::*;
use pencilbeam::wind::ReadOptions;

use crate::support::*;

/// Relative. Another processor's sine or power may differ from this one's in the last bit.
const LIBM_TOLERANCE: f64 = 1e-12;

fn stored(name: &str) -> std::path::PathBuf {
    in_repository("tests/stored").join(name)
}

#[test]
fn requirements_still_design_the_instrument_that_was_saved() {
    let asked = Requirements::read(stored("requirements-v1.toml")).unwrap();
    let saved = Instrument::read(stored("instrument-v1.toml")).unwrap();
    let designed = Design::new(&asked, Method::Corrected).unwrap().instrument;
    let [designed, saved] = [designed, saved].map(|radar| radar.to_toml().unwrap());
    assert_eq!(designed.lines().count(), saved.lines().count());
    let number = |line: &str| {
        let (key, value) = line.split_once(" = ")?;
        Some((key.to_owned(), value.parse::<f64>().ok()?))
    };
    for (new, old) in designed.lines().zip(saved.lines()) {
        match number(new).zip(number(old)) {
            Some(((new_key, new), (old_key, old))) if new_key == old_key => {
                assert_near(new, old, LIBM_TOLERANCE * old.abs());
            }
            _ => assert_eq!(new, old),
        }
    }
}

#[test]
fn looks_backgrounds_winds_and_coefficients_still_open() {
    let (sandbox, folder) = (Sandbox::new(), stored(""));
    let invert = |more: &str| {
        sandbox.run(&format!("cd {folder:?}; $P invert looks-v1.csv --gmf nscat4ds {more}")).0
    };
    let old = std::fs::read_to_string(stored("winds-v1.csv")).unwrap();
    let selected = |text: &str| -> Vec<f64> {
        let rows = text.lines().filter(|line| line.contains(",true"));
        rows.map(|line| line.split(',').nth(3).unwrap().parse().unwrap()).collect()
    };
    for background in ["background-v1.csv", "winds-v1.csv"] {
        let new = invert(&format!("--background {background}"));
        assert!(new.starts_with(old.lines().next().unwrap()));
        assert_eq!(selected(&new).len(), selected(&old).len());
        // The variance has gained a model error.
        selected(&new)
            .into_iter()
            .zip(selected(&old))
            .for_each(|(new, old)| assert_near(new, old, 2.0));
    }
    let at = |gmf: Gmf| gmf.sigma0(Polarization::VV, Degrees(40.0), 9.0, Degrees(30.0));
    let loaded = at(Gmf::load(&[stored("xmod2-v1.csv")]).unwrap());
    assert_near(loaded / at(Gmf::named("xmod2").unwrap()), 1.0, LIBM_TOLERANCE);
}

#[test]
fn a_study_and_a_flight_still_open() {
    let study = Study::read(stored("study-v1.toml")).unwrap();
    let text = std::fs::read_to_string(stored("study-v1.toml")).unwrap();
    let saved = study.to_toml(stored("")).unwrap();
    // Keys may have been added since, but every line is still there, in its order.
    let mut lines = saved.lines();
    assert!(text.lines().all(|old| lines.any(|new| new == old)), "{saved}");
    assert_eq!(Study::from_toml(&saved, stored("")).unwrap(), study);
    assert_eq!(Paper::from_study(study).unwrap().field("low").unwrap().winds.ncols(), 40);
    let flight = WindField::read(&[stored("flight-v1.nc")], &ReadOptions::default()).unwrap();
    assert_eq!(flight.winds.dim(), (4, 40));
    assert!(flight.winds.iter().flatten().count() > 150);
}

/// The sample is of `examples/looks.csv`, with positions and a time added.
#[test]
fn inverted_winds_still_open() {
    let field = WindField::read(&[stored("inverted-v1.nc")], &ReadOptions::default()).unwrap();
    assert_eq!(field.winds.dim(), (2, 2));
    assert!(field.coordinates.is_some() && field.warnings.is_empty(), "{:?}", field.warnings);
    // As ncdump prints them, with the northern row first.
    let saved =
        [(10.22707, 240.7859), (11.10215, 247.0913), (7.868705, 217.0156), (8.810874, 220.8203)];
    for (wind, (speed, direction)) in field.winds.iter().zip(saved) {
        assert_near(wind.unwrap().speed_m_s, speed, 1e-4);
        assert_near(wind.unwrap().from_direction.0, direction, 1e-3);
    }
}

#[test]
fn a_trade_still_has_the_columns_and_designs_that_were_saved() {
    let sandbox = Sandbox::new();
    sandbox.run("$P trade --vary kp=0.05,0.15,0.2 --wind high --out t.csv");
    let [old, new] = [stored("trade-v1.csv"), sandbox.path("t.csv")]
        .map(|path| csv_rows(&std::fs::read(path).unwrap()));
    assert_eq!(old.len(), new.len());
    for (old, new) in old.iter().zip(&new) {
        for (column, value) in old {
            assert_eq!(value.is_empty(), new[column].is_empty(), "{column}");
        }
        if let Ok(power) = old["peak_power_w"].parse() {
            assert_near(new["peak_power_w"].parse().unwrap(), power, 1e-6);
        }
    }
}

#[test]
fn every_exhibit_still_has_the_columns_and_row_labels_that_it_had() {
    let labels = std::fs::read(stored("exhibit-labels-v1.json")).unwrap();
    let tables: HashMap<String, HashMap<String, Vec<String>>> =
        serde_json::from_slice(&labels).unwrap();
    for (file, columns) in tables {
        let rows = csv_rows(&std::fs::read(in_repository("figures").join(&file)).unwrap());
        for (column, labels) in columns {
            assert!(rows[0].contains_key(&column), "{file} has lost `{column}`");
            for label in labels {
                assert!(rows.iter().any(|row| row[&column] == label), "{file} has lost `{label}`");
            }
        }
    }
}

#[test]
fn the_first_example_study_still_runs_on_its_own_radar() {
    let text = std::fs::read_to_string(stored("example-study-v1.toml")).unwrap();
    let paper = Paper::from_study(Study::from_toml(&text, in_repository("examples")).unwrap());
    let radar = paper.unwrap().experiment("multimode", Method::Printed).unwrap().instrument;
    assert_eq!(radar.height_km, 560.0);
    assert!(radar.gmf.ends_with("xmod2.csv"));
    assert_near(radar.geometry()[1].swath_km, 1000.0, 1e-6);
}

#[test]
fn the_first_form_for_the_papers_tables_keeps_its_meaning() {
    let form = std::fs::read_to_string(stored("authors-form-v1.toml")).unwrap();
    let with_power = form.replace("# peak_power_w = 100            # Pt\n", "peak_power_w = 90\n");
    assert_ne!(form, with_power);
    for text in [form, with_power] {
        let paper = Paper::from_study(Study::from_toml(&text, ".").unwrap()).unwrap();
        let powers = [Method::Printed, Method::Corrected]
            .map(|method| paper.design("multimode", method).unwrap().peak_power_w.round());
        assert_eq!(powers, [18.0, 57.0]);
    }
}

#[test]
fn a_saved_study_with_a_radar_and_published_values_still_opens() {
    let text = std::fs::read_to_string(stored("study-with-radar-v1.toml")).unwrap();
    let study = Study::from_toml(&text, ".").unwrap();
    assert_eq!(study.papers_radar().peak_power_w, Some(120.0));
    let saved = study.to_toml(".").unwrap();
    let mut lines = saved.lines();
    assert!(text.lines().all(|old| lines.any(|new| new == old)), "{saved}");
}
