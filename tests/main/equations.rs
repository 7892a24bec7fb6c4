//! The index from equation to code in `docs/method.md`, and the checks of those equations that no
//! other test covers.

use std::f64::consts::TAU;
use std::fs;

use pencilbeam::experiment::BandwidthSearch;
use pencilbeam::instrument::BeamGeometry;
use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Look, cost};
use pencilbeam::sea::spectrum;
use regex::Regex;

use crate::support::*;

/// What is wrong with a cell of the index. Each of its links must name just one function in its
/// file, and that must be a test that runs if, and only if, `are_tests`.
fn faults(cell: &str, are_tests: bool) -> Vec<String> {
    let link = Regex::new(r"\[`(\w+)`\]\(\.\./([^)]+)\)").unwrap();
    let mut faults = Vec::new();
    if !link.is_match(cell) {
        faults.push(format!("no link in {cell}"));
    }
    for (_, [name, path]) in link.captures_iter(cell).map(|link| link.extract()) {
        let source = fs::read_to_string(in_repository(path)).unwrap_or_default();
        let definition = Regex::new(&format!(r"(#\[test\]\s+)?\bfn {name}[(<]")).unwrap();
        let found: Vec<_> = definition.captures_iter(&source).collect();
        match &found[..] {
            [only] if only.get(1).is_some() == are_tests => {}
            [_] => faults.push(format!("{name} in {path} is in the wrong column")),
            _ => faults.push(format!("{path} has {} functions named {name}", found.len())),
        }
    }
    faults
}

#[test]
fn a_stale_link_in_the_index_is_caught() {
    let sound = "[`spectrum`](../src/sea/mod.rs)";
    assert!(faults(sound, false).is_empty());
    assert_says(&faults(sound, true)[0], &["wrong column"]);
    assert_says(&faults("[`spectru`](../src/sea/mod.rs)", false)[0], &["has 0"]);
    assert_says(&faults("[`spectrum`](../src/sea.rs)", false)[0], &["has 0"]);
    assert_says(&faults("[`new`](../src/instrument/link.rs)", false)[0], &["has 2"]);
    assert_says(&faults("spectrum", false)[0], &["no link"]);
}

#[test]
fn the_index_leads_from_every_equation_to_a_function_and_a_test() {
    let page = fs::read_to_string(in_repository("docs/method.md")).unwrap();
    let section = page.split("\n## ").find(|text| text.starts_with("From equation to code"));
    let rows = section.unwrap().lines().filter(|line| line.starts_with("| ")).skip(1);
    let mut numbers: Vec<u32> = Vec::new();
    let mut wrong = Vec::new();
    for row in rows {
        let cells: Vec<&str> = row.trim_matches('|').split('|').map(str::trim).collect();
        let [number, _, functions, tests] = cells[..] else { panic!("{row} has not four cells") };
        numbers.push(number.parse().unwrap());
        wrong.extend(faults(functions, false));
        wrong.extend(faults(tests, true));
    }
    assert_eq!(numbers, Vec::from_iter(1..=29));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_outer_beam_lights_one_resolution_cell() {
    let mut asked = Requirements::multimode();
    asked.range_resolution_km = 20.0;
    asked.azimuth_resolution_km = 30.0;
    let design = Design::new(&asked, Method::Printed).unwrap();
    // Follow the rays from the middle of the beam to its near and far edges on the sphere.
    let edge = |km: f64| BeamGeometry::from_swath(asked.height_km, asked.outer_swath_km + 2.0 * km);
    let subtended = edge(10.0).look_angle - edge(-10.0).look_angle;
    assert_near(design.beamwidth_deg.range.0 / subtended.0, 1.0, 1e-3);
    let half_width = Degrees(design.beamwidth_deg.azimuth.0 / 2.0);
    assert_near(2.0 * edge(0.0).slant_range_km * half_width.tan(), 30.0, 0.01);
}

#[test]
fn the_best_bandwidth_has_the_least_relative_errors() {
    // The scenes' mean speeds, from a separate decoding of their source.
    const MEAN_SPEEDS_M_S: [f64; 3] = [4.675, 10.02, 15.00];
    let gmf = Gmf::named("masuko").unwrap();
    let asked = Requirements::multimode();
    let search = BandwidthSearch::run(&asked, &gmf, Method::Printed, &[0.125, 1.0, 8.0]).unwrap();
    assert_eq!(search.trials().len(), 3);
    for trial in search.trials() {
        let mut sum = 0.0;
        for (errors, mean_speed) in trial.errors.iter().zip(MEAN_SPEEDS_M_S) {
            sum += errors.speed.rms_m_s / mean_speed + errors.direction.rms_deg.0 / 180.0;
        }
        assert_near(trial.score / sum, 1.0, 1e-3);
        assert!(search.best().score <= trial.score);
    }
}

#[test]
fn the_spectrum_has_the_published_peak_and_wave_height() {
    const GRAVITY: f64 = 9.81;
    const SPEED: f64 = 12.0;
    const STEP: f64 = 1e-3;
    // The spectrum in angular frequency ω, for deep water: k = ω²/g.
    let density = |omega: f64| {
        let wavenumber = omega * omega / GRAVITY;
        let around = (0..36).map(|i| spectrum(wavenumber, Degrees(10.0 * f64::from(i)), SPEED));
        around.sum::<f64>() * TAU / 36.0 * wavenumber * 2.0 * omega / GRAVITY
    };
    let frequencies = (1..10_000).map(|i| STEP * f64::from(i));
    let variance: f64 = frequencies.clone().map(|omega| density(omega) * STEP).sum();
    let peak = frequencies.max_by(|&a, &b| density(a).total_cmp(&density(b))).unwrap();
    // The textbook values for a fully developed sea: ω = 0.877 g/U and Hs = 0.209 U²/g.
    assert_near(peak * SPEED / GRAVITY, 0.877, 1e-3);
    assert_near(4.0 * variance.sqrt() * GRAVITY / SPEED.powi(2), 0.209, 5e-4);
}

#[test]
fn the_cost_is_a_sum_of_squares_or_a_likelihood() {
    // At 10 m/s from the north this gives 0.3 to a look northwards, and 0.1 to one eastwards.
    let gmf = Gmf::from_fn("simple", |_, _, speed, turn| speed * (0.01 + 0.02 * turn.cos()));
    let look =
        |sigma0, azimuth| Look::new(sigma0, Degrees(40.0), Degrees(azimuth), Polarization::VV, 0.1);
    let looks = [look(0.36, 0.0), look(0.09, 90.0)];
    let wind = Wind::new(10.0, Degrees(0.0));
    assert_near(cost(&looks, &gmf, Method::Printed, wind), 0.06 * 0.06 + 0.01 * 0.01, 1e-12);
    // The standard deviations are 0.03 and 0.01, so the looks are two and one of them off.
    let likelihood = 4.0 + 1.0 + 2.0 * (0.03f64 * 0.01).ln();
    assert_near(cost(&looks, &gmf, Method::Corrected, wind), likelihood, 1e-9);
}
