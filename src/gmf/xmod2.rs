//! XMOD2 of Nirchio and Venafra, eq. (22).
//!
//! **The coefficients were recalled from memory, and no source could be found to check them.**
//! `docs/method.md` says what supports them. A CSV file can replace them.

use super::{Band, Formula, Gmf, Polarization, polynomial};

/// Quadratics in incidence for β, γ, D, E, F and G.
pub(crate) type Coefficients = [[f64; 3]; 6];

const BELOW_STEP: Coefficients = [
    [6.65748, -0.527524, 0.007124],
    [-4.650782, 0.402273, -0.006065],
    [-0.258321, 0.013675, -0.000186],
    [0.051664, -0.002735, 0.000037],
    [-1.334011, 0.098156, -0.001013],
    [0.316948, -0.020622, 0.000283],
];
const ABOVE_STEP: Coefficients = [
    [3.152255, -0.2694191, 0.0029979],
    [-0.450287, 0.0928452, -0.001101],
    [-0.0228304, 0.0016691, -0.000023],
    [0.0019511, -0.0001425, 0.000002],
    [2.0670443, -0.1309205, 0.0023609],
    [-0.1698661, 0.0124482, -0.000211],
];
/// The speed at which one set gives way to the other, m/s.
const STEP: f64 = 7.0;
const SLOWEST: f64 = 2.0;
const FASTEST: f64 = 25.0;

pub(super) fn model() -> Gmf {
    with_coefficients("xmod2".into(), BELOW_STEP, ABOVE_STEP)
}

pub(crate) fn with_coefficients(
    name: String,
    below_step: Coefficients,
    above_step: Coefficients,
) -> Gmf {
    let formula = move |_, incidence, speed: f64, direction: f64| {
        let set = if speed >= STEP { &above_step } else { &below_step };
        let [beta, gamma, d, e, f, g] = set.map(|terms| polynomial(&terms, incidence));
        let held = speed.clamp(SLOWEST, FASTEST);
        let mean = 10f64.powf(beta) * speed.powf(gamma);
        let upwind = (d + e * held) * direction.cos();
        let crosswind = (f + g * held) * (2.0 * direction).cos();
        mean * (1.0 + upwind + crosswind)
    };
    Gmf {
        name,
        band: Band::X,
        polarizations: vec![Polarization::VV],
        speeds: SLOWEST..=FASTEST,
        incidences: 20.0..=47.0,
        kinks: &[SLOWEST, FASTEST],
        step: Some(STEP),
        formula: Formula::new(formula),
    }
}
