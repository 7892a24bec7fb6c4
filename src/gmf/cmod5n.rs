//! CMOD5.N (Hersbach, KNMI), and the form that XMOD2-DLR shares with it.

use std::sync::Arc;

use super::{Band, Gmf, Polarization, polynomial};

/// c1 to c13.
const MEAN: [f64; 13] = [
    -0.6878, -0.7957, 0.338, -0.1728, 0.0, 0.004, 0.1103, 0.0159, 6.7329, 2.7713, -2.2885, 0.4971,
    -0.725,
];
/// c14 to c18.
const UPWIND: [f64; 5] = [0.045, 0.0066, 0.3222, 0.012, 22.7];
/// c19 to c28.
const CROSSWIND: [f64; 10] =
    [2.0813, 3.0, 8.3659, -3.3428, 1.3236, 6.2437, 2.3893, 0.3249, 4.159, 1.693];

pub(super) fn model() -> Gmf {
    let formula = |_, incidence: f64, speed: f64, direction| {
        let x = (incidence - 40.0) / 25.0;
        let [c14, c15, c16, c17, c18] = UPWIND;
        let bend = 0.5 + x - (4.0 * (x + c16 + c17 * speed)).tanh();
        let b1 = (c14 * (1.0 + x) - c15 * speed * bend) / (1.0 + (0.34 * (speed - c18)).exp());
        combine(b0(&MEAN, x, speed), b1, b2(&CROSSWIND, x, speed), direction)
    };
    Gmf {
        name: "cmod5n".into(),
        band: Band::C,
        polarizations: vec![Polarization::VV],
        speeds: 0.5..=50.0,
        incidences: 16.0..=66.0,
        kinks: &[],
        step: None,
        formula: Arc::new(formula),
    }
}

pub(super) fn combine(b0: f64, b1: f64, b2: f64, direction: f64) -> f64 {
    b0 * (1.0 + b1 * direction.cos() + b2 * (2.0 * direction).cos()).powf(1.6)
}

/// The isotropic term, at scaled incidence `x`.
pub(super) fn b0(c: &[f64; 13], x: f64, speed: f64) -> f64 {
    let logistic = |s: f64| 1.0 / (1.0 + (-s).exp());
    let s = polynomial(&c[6..8], x) * speed;
    let s0 = polynomial(&c[11..13], x);
    let f =
        if s >= s0 { logistic(s) } else { logistic(s0) * (s / s0).powf(s0 * (1.0 - logistic(s0))) };
    let level = polynomial(&c[0..4], x) + polynomial(&c[4..6], x) * speed;
    10f64.powf(level) * f.powf(polynomial(&c[8..11], x))
}

/// The upwind–crosswind term.
pub(super) fn b2(c: &[f64; 10], x: f64, speed: f64) -> f64 {
    let (y0, n) = (c[0], c[1]);
    let mut y = 1.0 + speed / polynomial(&c[2..5], x);
    if y < y0 {
        y = y0 - (y0 - 1.0) / n + (y - 1.0).powf(n) / (n * (y0 - 1.0).powf(n - 1.0));
    }
    (polynomial(&c[8..10], x) * y - polynomial(&c[5..8], x)) * (-y).exp()
}
