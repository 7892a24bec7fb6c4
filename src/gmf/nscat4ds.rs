//! A compact fit to KNMI's NSCAT-4DS tables, made by `examples/fit_nscat4ds.rs`.
//!
//! σ⁰ in dB is Chebyshev in ln U × cosine harmonics × Chebyshev in incidence. Beyond the fitted
//! range it continues along the chord of the range's last tenth, where a polynomial would run away.

use std::f64::consts::LN_10;

use super::{Band, Formula, Gmf, Polarization};

const SPEED_TERMS: usize = 14;
const HARMONICS: usize = 5;
const INCIDENCE_TERMS: usize = 4;
const SLOWEST: f64 = 1.0;
const FASTEST: f64 = 30.0;
const LEAST_INCIDENCE: f64 = 36.0;
const GREATEST_INCIDENCE: f64 = 60.0;
/// The last tenth of the range −1..1 starts here, and is this long.
const CHORD_START: f64 = 0.8;
const CHORD_LENGTH: f64 = 0.2;

/// One line for each polarization (VV first), incidence term and harmonic.
const FIT: &str = include_str!("../../data/nscat4ds_fit.txt");

pub(super) fn model() -> Gmf {
    let lines = FIT.lines().filter(|line| !line.starts_with('#'));
    let fit: Vec<f64> = lines
        .flat_map(str::split_whitespace)
        .map(|number| number.parse().expect("the embedded fit holds numbers"))
        .collect();
    let formula = move |polarization, incidence, speed, direction| {
        let (vv, hh) = fit.split_at(fit.len() / 2);
        let terms = if polarization == Polarization::VV { vv } else { hh };
        sigma0(terms, incidence, speed, direction)
    };
    Gmf {
        name: "nscat4ds".into(),
        band: Band::Ku,
        polarizations: vec![Polarization::VV, Polarization::HH],
        speeds: SLOWEST..=FASTEST,
        incidences: LEAST_INCIDENCE..=GREATEST_INCIDENCE,
        kinks: &[SLOWEST, FASTEST],
        step: None,
        formula: Formula::new(formula),
    }
}

/// The series with one polarization's `terms`.
fn sigma0(terms: &[f64], incidence: f64, speed: f64, direction: f64) -> f64 {
    if speed <= 0.0 {
        return 0.0;
    }
    let by_speed: [f64; SPEED_TERMS] = basis(speed.ln(), SLOWEST.ln(), FASTEST.ln());
    let by_direction: [f64; HARMONICS] = chebyshev(direction.cos());
    let by_incidence: [f64; INCIDENCE_TERMS] =
        basis(incidence, LEAST_INCIDENCE, GREATEST_INCIDENCE);
    let mut speed_series = [0.0; SPEED_TERMS];
    for (i, line) in terms.chunks_exact(SPEED_TERMS).enumerate() {
        let weight = by_incidence[i / HARMONICS] * by_direction[i % HARMONICS];
        for (sum, term) in speed_series.iter_mut().zip(line) {
            *sum += weight * term;
        }
    }
    let level_db: f64 = speed_series.iter().zip(by_speed).map(|(term, t)| term * t).sum();
    // This is 10^(level / 10), but quicker.
    (level_db * LN_10 / 10.0).exp()
}

/// T₀(x), T₁(x) and so on. Of cos φ, these are the harmonics cos nφ.
fn chebyshev<const N: usize>(x: f64) -> [f64; N] {
    let mut t = [1.0; N];
    t[1] = x;
    for n in 2..N {
        t[n] = 2.0 * x * t[n - 1] - t[n - 2];
    }
    t
}

/// Chebyshev polynomials over `low..high`, straight beyond it.
fn basis<const N: usize>(value: f64, low: f64, high: f64) -> [f64; N] {
    let x = 2.0 * (value - low) / (high - low) - 1.0;
    if x.abs() <= 1.0 {
        return chebyshev(x);
    }
    let edge = chebyshev::<N>(x.signum());
    let inside = chebyshev::<N>(CHORD_START * x.signum());
    let beyond = x.abs() - 1.0;
    std::array::from_fn(|n| edge[n] + (edge[n] - inside[n]) * beyond / CHORD_LENGTH)
}
