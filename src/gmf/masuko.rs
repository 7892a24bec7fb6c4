//! The 10 GHz power laws of Masuko et al. (1986), from one secondary source.

use std::f64::consts::LN_10;
use std::sync::Arc;

use super::{Band, Gmf, Polarization};
use crate::units::WIND_19_5_OVER_10;

/// (G, H) of σ⁰ = 10^G U^H: upwind, downwind and crosswind, each at 30°, 40°, 50° and 60°.
type PowerLaws = [[(f64, f64); 4]; 3];

const VV: PowerLaws = [
    [(-2.762, 1.704), (-3.534, 1.977), (-4.077, 2.24), (-4.281, 2.296)],
    [(-3.008, 1.787), (-3.807, 2.104), (-4.327, 2.488), (-4.364, 2.309)],
    [(-3.074, 1.548), (-3.807, 1.69), (-4.464, 2.12), (-4.599, 2.048)],
];
const HH: PowerLaws = [
    [(-2.827, 1.72), (-3.826, 2.083), (-4.547, 2.363), (-4.925, 2.492)],
    [(-2.996, 1.692), (-4.271, 2.304), (-5.178, 2.823), (-5.404, 2.696)],
    [(-3.134, 1.628), (-4.152, 1.861), (-5.027, 2.37), (-5.636, 2.634)],
];

pub(super) fn model() -> Gmf {
    Gmf {
        name: "masuko".into(),
        band: Band::X,
        polarizations: vec![Polarization::VV, Polarization::HH],
        speeds: 3.2 / WIND_19_5_OVER_10..=17.2 / WIND_19_5_OVER_10,
        incidences: 30.0..=60.0,
        kinks: &[],
        step: None,
        formula: Arc::new(sigma0),
    }
}

fn sigma0(polarization: Polarization, incidence: f64, speed: f64, direction: f64) -> f64 {
    let laws = match polarization {
        Polarization::VV => VV,
        Polarization::HH => HH,
    };
    let position = (incidence - 30.0) / 10.0;
    let row = (position as usize).min(2);
    let between = |low: f64, high: f64| low + (high - low) * (position - row as f64);
    let log_speed = (WIND_19_5_OVER_10 * speed).ln();
    let [up, down, cross] = laws.map(|law| {
        let ((g0, h0), (g1, h1)) = (law[row], law[row + 1]);
        (LN_10 * between(g0, g1) + log_speed * between(h0, h1)).exp()
    });
    (up + down + 2.0 * cross) / 4.0
        + (up - down) / 2.0 * direction.cos()
        + (up + down - 2.0 * cross) / 4.0 * (2.0 * direction).cos()
}
