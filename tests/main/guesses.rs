//! Every input that we assumed is varied, or acts only as the power does, or is named as not varied.

use pencilbeam::experiment::Noise;
use pencilbeam::paper::Paper;
use pencilbeam::prelude::*;

use crate::claims::{paper, rows};
use crate::support::*;

/// The row of the table of guesses that varies an input of the paper's radar, or of HY-2A.
fn row_of(table: &str, key: &str) -> Option<&'static str> {
    match (table, key) {
        ("table2", "inner_swath_km" | "outer_swath_km") => Some("narrower_swath"),
        ("table2", "pulse_width_ms") => Some("short_pulse"),
        ("table2", "peak_power_w") => Some("half_power"),
        ("table2", "gmf") => Some("other_model"),
        ("table2", "polarizations") => Some("HH"),
        ("table4", "pulse_width_ms") => Some("short_reference_pulse"),
        _ => None,
    }
}

/// Whether some other power undoes a change of this input, so that the winds are the same.
fn acts_only_as_the_power_does(key: &str) -> bool {
    let Ok(key) = key.parse() else { return false };
    let ours = Requirements::multimode();
    let changed = ours.varied([(key, 0.9 * ours.value(key).unwrap())]);
    let radar = |asked| Design::new(asked, Method::Corrected).unwrap().instrument;
    let (ours, mut changed) = (radar(&ours), radar(&changed));
    let noise = |radar: &Instrument| radar.links(Method::Corrected).unwrap()[1].noise_sigma0();
    changed.peak_power_w *= noise(&changed) / noise(&ours);
    let [ours, changed] = [ours, changed].map(|radar| {
        let mut experiment = Experiment::new(radar, Method::Corrected).unwrap();
        // The carrier turns each bin's random phase, which gives other echoes from one distribution.
        experiment.noise = Noise::DrawnPower;
        experiment.repeat(&Scene::Random(5.0), 1).unwrap().errors.vector_rms_m_s
    });
    (changed / ours - 1.0).abs() < 1e-4
}

#[test]
fn every_assumed_input_is_accounted_for() {
    let tried = std::fs::read(in_repository("figures/extra_guesses.csv")).unwrap();
    let tried = csv_rows(&tried);
    let method = std::fs::read_to_string(in_repository("docs/method.md")).unwrap();
    let unvaried = method.split("\n\n").find(|text| text.starts_with("**Not varied.**")).unwrap();
    let paper = Paper::new();
    let mut count = 0;
    for (table, source) in
        [("table2", "multimode source"), ("table4", "source"), ("table5", "source")]
    {
        for row in rows(&paper, table).iter().filter(|row| row[source].starts_with("assumed")) {
            let key = &row["key"];
            let is_accounted_for = match row_of(table, key) {
                Some(label) => tried.iter().any(|row| row.values().any(|cell| cell == label)),
                None if table == "table2" => acts_only_as_the_power_does(key),
                None => unvaried.contains(&format!("`{key}`")),
            };
            assert!(is_accounted_for, "{key} of {table}");
            count += 1;
        }
    }
    assert!(count > 20, "{count}");
    for key in ["pulse_width_ms", "outer_swath_km"] {
        assert!(!acts_only_as_the_power_does(key), "{key}");
    }
}

#[test]
fn the_designed_power_falls_tenfold_for_each_10_db_of_the_reference() {
    let table = rows(&paper(""), "design_power");
    let watts = |kp: &str, level: &str| {
        let labels = ["quikscat", "corrected", kp, level];
        let is_it = |row: &&Row| {
            ["instrument", "method", "kp", "reference_sigma0_db"].map(|key| &*row[key]) == labels
        };
        table.iter().find(is_it).unwrap()["peak_power_w"].parse::<f64>().ok()
    };
    let [dim, usual, bright] = ["-40", "-30", "-20"].map(|level| watts("0.17", level).unwrap());
    assert_near(dim / usual, 10.0, 0.1);
    assert_near(usual / bright, 10.0, 0.5);
    // One pulse has too few samples for this Kp.
    assert_eq!(watts("0.1", "-30"), None);
}

mod slow {
    use super::*;

    #[test]
    fn a_given_input_is_not_varied() {
        let given = paper(
            "guesses = ['kp', 'inner_swath_km', 'outer_swath_km', 'look_geometry']\n\
             radar.outer_swath_km = 1600\npublished.table4.pulse_width_ms = 1.2",
        );
        let tried = rows(&given, "guesses");
        let has = |guess: &str| tried.iter().any(|row| row["guess"] == guess);
        assert!(has("in_orbit") && !has("narrower_swath") && !has("short_reference_pulse"));
    }

    #[test]
    fn a_verdict_gives_its_threshold_and_the_polarization_that_fails() {
        let found = paper("").finding("accuracy", Method::Corrected).unwrap();
        assert_says(
            found,
            &["up to 1.25 passes", "With a VV inner beam it fails", "away from the track"],
        );
    }
}
