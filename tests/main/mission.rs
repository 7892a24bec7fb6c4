//! The three mechanisms, and the revisit.

use pencilbeam::flight::{Flight, Length, Revisit};
use pencilbeam::prelude::*;

use crate::support::*;

#[test]
fn mechanisms_match_a_separate_calculation() {
    let keys =
        ["antenna_m2", "rotation_rpm", "snr_db", "samples", "swath_km", "gap_km", "peak_power_w"];
    let json = Sandbox::new().json("$P design");
    for (name, values) in [
        ("rotating_pencil", [1.256, 16.84, 5.55, 763.0, 1000.0, 0.0, 131.5]),
        ("rotating_fan", [0.112, 1.905, -15.42, 6740.0, 1000.0, 0.0, 2077.0]),
        ("fixed_fan", [0.762, 0.0, -15.42, 19465.0, 442.0, 558.0, 1104.0f64]),
    ] {
        for (key, expected) in keys.into_iter().zip(values) {
            let ours = json["mechanisms"][name][key].as_f64().unwrap();
            assert_near(ours, expected, 0.01 * expected.abs());
        }
    }
}

#[test]
fn a_narrow_swath_has_no_fan_to_compare() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "r.toml",
        "inner_swath_km = 600\nouter_swath_km = 660\nbandwidth_mhz = 2\npulse_width_ms = 0.4",
    );
    assert!(sandbox.json("$P design r.toml")["mechanisms"]["fixed_fan"].is_null());
    assert_says(sandbox.run("$P design r.toml").0, &["no fan"]);
}

fn xband() -> Instrument {
    pencilbeam::design::instrument("xband", Method::Corrected).unwrap()
}

#[test]
fn a_days_coverage_matches_an_independent_model() {
    let expected = [[0.733, 0.449, 0.250], [0.979, 0.723, 0.442], [0.999, 0.849, 0.574]];
    for (satellites, shares) in (1..).zip(expected) {
        let revisit = Revisit::new(&xband(), satellites, 24.0).unwrap();
        for (wind_share, expected) in [1.0, 0.5, 0.25].into_iter().zip(shares) {
            assert_near(revisit.sea_covered(24.0, wind_share).unwrap(), expected, 0.01);
        }
    }
    assert_refused(Revisit::new(&xband(), 0, 24.0), &["satellites"]);
    assert_refused(Revisit::new(&xband(), 1, 6.0).unwrap().sea_covered(7.0, 1.0), &["hours"]);
}

#[test]
fn one_satellite_covers_what_its_flight_does() {
    // The day's own figure is in the exhibit `flight_day`, whose title a snapshot pins.
    let day = std::fs::read_to_string(in_repository("snapshots/flight_day.snap")).unwrap();
    let before = day.split("% of the sea in 24.0 hours").next().unwrap();
    let percent: f64 = before.rsplit(' ').next().unwrap().parse().unwrap();
    let revisit = Revisit::new(&xband(), 1, 24.0).unwrap();
    assert_near(revisit.sea_covered(24.0, 1.0).unwrap(), percent / 100.0, 0.01);

    let mut flight = Flight::new(Experiment::new(xband(), Method::Corrected).unwrap());
    flight.length = Length::Hours(1.0);
    let flown = flight.run(&WindField::embedded("global").unwrap()).unwrap();
    assert_near(revisit.sea_covered(1.0, 1.0).unwrap(), flown.sea_coverage, 0.003);
}
