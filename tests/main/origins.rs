//! Each input of the paper's radar has one value and one origin, which a saved study keeps.

use pencilbeam::paper::{Paper, Study};
use pencilbeam::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::claims::{QUICK, cell, paper, rows};
use crate::support::*;

fn simulated(paper: &Paper) -> Instrument {
    paper.experiment("multimode", Method::Printed).unwrap().instrument
}

fn saved_and_read(study: &Study) -> Study {
    Study::from_toml(&study.to_toml(".").unwrap(), ".").unwrap()
}

#[test]
fn a_given_power_overrules_table_3_with_a_warning_even_if_it_is_our_guess() {
    let table3 = "[published.table3]\npeak_power_w = 18\n";
    for watts in [100.0, 101.0] {
        let given = paper(&format!("{table3}[radar]\npeak_power_w = {watts}"));
        for paper in [Paper::from_study(saved_and_read(given.study())).unwrap(), given] {
            assert_eq!(simulated(&paper).peak_power_w, watts);
            let [warning] = &paper.warnings()[..] else { panic!("{:?}", paper.warnings()) };
            let used = format!("the paper's radar has {watts}");
            assert_says(warning, &["[radar]", "18 in [published.table3]", &used]);
        }
    }
    let left_out = paper(&format!("{table3}[radar]\nnoise_figure_db = 4"));
    assert_eq!(saved_and_read(left_out.study()).papers_radar().peak_power_w, Some(18.0));
    assert_eq!((simulated(&left_out).peak_power_w, left_out.warnings()), (18.0, vec![]));
}

#[test]
fn every_other_disagreement_gives_both_values() {
    for (text, words) in [
        (
            "published.table2.height_km = 540\nradar.height_km = 530",
            "540 in [published.table2] and 530",
        ),
        ("published.table3.bandwidth_mhz = 2\nradar.bandwidth_mhz = 1", "1 in [radar] and 2"),
        ("published.table3.gain_db = 43.0\nradar.antenna_efficiency = 0.65", "needs 0.42"),
        ("published.table3.peak_power_w = 90\nrequirements.kp = 0.2", "90 in [published.table3]"),
        (
            "published.table2.polarizations = ['HH', 'VV']\nradar.polarizations = ['VV', 'VV']",
            "has HH / VV",
        ),
    ] {
        assert_says(paper(text).warnings().concat(), &[words]);
    }
    let rounded = paper("published.table3.peak_power_w = 49.5\nradar.peak_power_w = 49.53");
    assert_eq!(rounded.warnings(), [""; 0]);
}

#[test]
fn the_radars_kp_serves_wherever_the_papers_radar_is_meant() {
    let both = paper("[radar]\nkp = 0.25\n[requirements]\nkp = 0.17");
    let table2 = rows(&both, "table2");
    let kps = ["multimode", "xband", "xband-wide"].map(|radar| cell(&table2, "kp", radar));
    assert_eq!(kps, ["0.25", "0.17", "0.17"]);
    assert_says(both.warnings().concat(), &["0.25 in [radar] and 0.17 in [requirements]"]);
    let alone = paper("[radar]\nkp = 0.25");
    for table in ["table4", "table5"] {
        assert_eq!(rows(&both, table), rows(&alone, table));
        assert_ne!(rows(&both, table), rows(&paper(""), table));
    }
    assert_says(both.finding("design", Method::Corrected).unwrap(), &["Kp of 0.25"]);
}

#[test]
fn table_3_shows_the_simulated_power_unless_it_has_a_kp_to_work_from_and_says_so() {
    let shown = |paper: &Paper| {
        let power = cell(&rows(paper, "table3"), "Peak power (W)", "multimode printed");
        (power, paper.make("table3").unwrap().caption().contains("simulate 120 W"))
    };
    let radar = "[radar]\nkp = 0.15\npeak_power_w = 120\n[published.table3]\n";
    assert_eq!(shown(&paper(&format!("{radar}rotation_rpm = 17"))), ("120.0".into(), false));
    assert_eq!(shown(&paper(&format!("{radar}snr = 1.56"))), ("17.89".into(), true));
}

#[test]
fn a_study_names_its_changes_from_ours() {
    let changes = |text: &str| Study::from_toml(text, ".").unwrap().changes();
    assert_eq!(changes(""), [""; 0]);
    assert_eq!(changes("seed = 1"), ["seed = 1 (ours is 2021)"]);
    let typed = changes("[published.table2]\npulse_width_ms = 0.5");
    assert_eq!(typed, ["[published.table2] pulse_width_ms = 0.5 (ours is 0.75)"]);
    assert_says(changes("guesses = []").concat(), &["background is no longer a guess"]);
    assert_says(changes("[ranges]").concat(), &["[ranges] kp is left out"]);
    let mut study = Study::default();
    study.radar.insert(Requirements::multimode()).height_km = 600.0;
    assert_eq!(study.changes(), ["[radar] height_km = 600.0 (ours is 530.0)"]);
}

/// A study in which each part gives some inputs, often at our own value.
fn any_study(rng: &mut Xoshiro256PlusPlus) -> Study {
    let inputs = [
        ("height_km", ["530", "560"]),
        ("kp", ["0.15", "0.2"]),
        ("reference_sigma0_db", ["-30", "-27"]),
        ("pulse_width_ms", ["0.75", "0.6"]),
        ("antenna_efficiency", ["0.65", "0.5"]),
        ("polarizations", ["['VV', 'VV']", "['HH', 'VV']"]),
        ("bandwidth_mhz", ["1", "2"]),
        ("peak_power_w", ["100", "60"]),
    ];
    let results = [inputs[6], inputs[7], ("gain_db", ["44.9", "40"])];
    let mut text = QUICK.to_owned();
    text +=
        ["", "", "guesses = []\n", "guesses = ['kp', 'peak_power_w']\n"][rng.random_range(0..4)];
    for (place, keys) in [
        ("requirements", &inputs[..]),
        ("radar", &inputs),
        ("published.table2", &inputs[..6]),
        ("published.table3", &results),
    ] {
        if rng.random_bool(0.6) {
            text += &format!("[{place}]\n");
            for (key, values) in keys {
                if rng.random_bool(0.4) {
                    text += &format!("{key} = {}\n", values[rng.random_range(0..2)]);
                }
            }
        }
    }
    let mut study = Study::from_toml(&text, ".").expect(&text);
    if study.radar.is_none() && rng.random_bool(0.1) {
        // In code, a radar may have no fixed power.
        study = Study::from_toml(QUICK, ".").unwrap();
        study.radar = Some(Requirements::xband_wide());
    }
    study
}

#[test]
fn a_saved_study_keeps_its_values_and_origins_and_table_2_shows_what_is_simulated() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(36);
    for _ in 0..150 {
        let study = any_study(&mut rng);
        let text = study.to_toml(".").unwrap();
        let saved = saved_and_read(&study);
        assert_eq!(saved, study, "{text}");
        let [paper, again] = [study, saved].map(|study| Paper::from_study(study).expect(&text));
        let table2 = rows(&paper, "table2");
        assert_eq!((rows(&again, "table2"), again.warnings()), (table2.clone(), paper.warnings()));

        let radar = simulated(&paper);
        let shown = |key: &str| {
            let row = table2.iter().find(|row| row["key"] == key);
            row.and_then(|row| row["multimode"].parse::<f64>().ok())
        };
        for (key, value) in [
            ("height_km", radar.height_km),
            ("pulse_width_ms", radar.pulse_width_ms),
            ("antenna_efficiency", radar.antenna_efficiency),
            ("bandwidth_mhz", radar.bandwidth_mhz),
        ] {
            assert_near(shown(key).unwrap(), value, 1e-9);
        }
        match shown("peak_power_w") {
            Some(watts) => assert_eq!(watts, radar.peak_power_w),
            None => assert_eq!(
                shown("kp"),
                Some(paper.design("multimode", Method::Printed).unwrap().kp)
            ),
        }
        let beams = format!("{} / {}", radar.inner.polarization, radar.outer.polarization);
        assert_eq!(cell(&table2, "polarizations", "multimode"), beams);
    }
}

#[test]
fn each_saved_study_simulates_the_radar_that_it_did() {
    // The power, bandwidth and efficiency that the release which saved each file simulated.
    for (file, watts, mhz, efficiency) in [
        ("study-with-radar-v1.toml", 120.0, 1.0, 0.65),
        ("study-comparing-table3-v1.toml", 100.0, 1.0, 0.65),
        ("study-comparing-table3-with-radar-v1.toml", 100.0, 1.0, 0.65),
        ("study-with-guesses-v1.toml", 18.0, 2.0, 0.53),
    ] {
        let old = Study::read(in_repository("tests/stored").join(file)).unwrap();
        let saved = old.to_toml(".").unwrap();
        let text = std::fs::read_to_string(in_repository("tests/stored").join(file)).unwrap();
        let mut lines = saved.lines();
        assert!(text.lines().all(|old| lines.any(|new| new == old)), "{saved}");
        for study in [Study::from_toml(&saved, ".").unwrap(), old] {
            let paper = Paper::from_study(study).unwrap();
            let radar = paper.experiment("multimode", Method::Printed).unwrap().instrument;
            assert_eq!((radar.peak_power_w, radar.bandwidth_mhz), (watts, mhz), "{file}");
            assert_near(radar.antenna_efficiency, efficiency, 0.005);
        }
    }
}

#[test]
fn a_saved_study_with_a_radar_and_published_values_still_shows_its_power() {
    let paper = Paper::from_study(
        Study::read(in_repository("tests/stored/study-with-radar-v1.toml")).unwrap(),
    )
    .unwrap();
    assert_eq!(cell(&rows(&paper, "table3"), "Peak power (W)", "multimode printed"), "120.0");
}
