//! The plain posterior of one cell, summed over a grid of u and v with the exact model. It is the
//! reference for the fast one.

use glam::DVec2;

use super::{DEGREES_OF_FREEDOM, Prior, components};
use crate::gmf::{Gmf, Polarization, SLOWEST_M_S};
use crate::instrument::Variance;
use crate::method::Method;
use crate::random::{Generator, Stream, generator, normal};
use crate::retrieval::{Inverter, Look, cost};
use crate::units::Degrees;
use crate::wind::Wind;

/// The grid's spacing, m/s.
const STEP: f64 = 0.2;
/// The grid reaches this many steps each way from a calm.
const STEPS: i32 = 175;
const CELLS: usize = 16;
/// How far the means may differ, in standard deviations of the posterior. This adds at most 3% to
/// an RMS error.
const MEAN_TOLERANCE: f64 = 0.25;
/// How far the logarithms of the spreads may differ. With weak looks the fast one is up to a
/// fifth less, since its sum leaves out the prior's far tails.
const SPREAD_TOLERANCE: f64 = 0.25;
/// How far the logarithms of the odds on a wide prior may differ.
const ODDS_TOLERANCE: f64 = 0.35;

/// Each wind of the grid, with its likelihood.
struct PlainLikelihood(Vec<(DVec2, f64)>);

struct PlainPosterior {
    mean: DVec2,
    /// The mean squared distance from the mean.
    variance: f64,
    evidence: f64,
}

impl PlainLikelihood {
    fn new(looks: &[Look], gmf: &Gmf) -> Self {
        let mut points = Vec::new();
        for (east, north) in (-STEPS..=STEPS).flat_map(|u| (-STEPS..=STEPS).map(move |v| (u, v))) {
            let vector = STEP * DVec2::new(east.into(), north.into());
            let mut wind = Wind::of_vector(vector);
            wind.speed_m_s = wind.speed_m_s.max(SLOWEST_M_S);
            points.push((vector, (-cost(looks, gmf, Method::Corrected, wind) / 2.0).exp()));
        }
        Self(points)
    }

    fn posterior(&self, prior: Prior) -> PlainPosterior {
        let freedom = f64::from(DEGREES_OF_FREEDOM);
        let scale_squared = f64::from(prior.scale).powi(2);
        let mut evidence = 0.0;
        let mut sum = DVec2::ZERO;
        let mut sum_of_squares = 0.0;
        for &(wind, likelihood) in &self.0 {
            let distance_squared = wind.distance_squared(prior.guess.as_dvec2());
            let base = 1.0 + distance_squared / (freedom * scale_squared);
            let weight = likelihood * base.powf(-freedom / 2.0 - 1.0) / scale_squared;
            evidence += weight;
            sum += weight * wind;
            sum_of_squares += weight * wind.length_squared();
        }
        let mean = sum / evidence;
        PlainPosterior {
            mean,
            variance: sum_of_squares / evidence - mean.length_squared(),
            evidence,
        }
    }
}

/// Four looks at `truth`. Each has a Kp of 0.15, and noise with a standard deviation of `noise`.
fn noisy_looks(gmf: &Gmf, truth: Wind, noise: f64, rng: &mut Generator) -> [Look; 4] {
    use Polarization::{HH, VV};
    let views = [(HH, 46.0, 40.0), (HH, 46.0, 140.0), (VV, 54.0, 28.0), (VV, 54.0, 152.0)];
    views.map(|(polarization, incidence, azimuth)| {
        let mut look = Look::new(0.0, Degrees(incidence), Degrees(azimuth), polarization, 0.15);
        look.variance = Variance::new(look.variance.fading, 0.0, noise * noise);
        let expected = look.expected(gmf, truth);
        look.sigma0 = expected + look.variance.at(expected).sqrt() * normal(rng);
        look
    })
}

#[test]
fn the_fast_posterior_is_the_plain_one_for_strong_looks_and_for_weak() {
    // From noise that matters only in a calm, to noise that hides a gale.
    let noises = [1e-4, 3e-3, 3e-2, 1.0];
    for (name, noise) in
        ["masuko", "nscat4ds"].into_iter().flat_map(|name| noises.map(|n| (name, n)))
    {
        let gmf = Gmf::named(name).unwrap();
        let mut inverter = Inverter::new(&gmf, Method::Corrected);
        let mut rng = generator(1, Stream::Echo, 0, 0);
        for cell in 0..CELLS {
            let truth = Wind::new(0.5 + cell as f64, Degrees(67.0 * cell as f64));
            let looks = noisy_looks(&gmf, truth, noise, &mut rng);
            let error = 1.5 * DVec2::new(normal(&mut rng), normal(&mut rng));
            let usual = Prior { guess: components(truth) + error.as_vec2(), scale: 1.5 };
            let wide = Prior { scale: 8.0, ..usual };

            let plain_likelihood = PlainLikelihood::new(&looks, &gmf);
            let fast_likelihood = inverter.likelihood(&looks).unwrap();
            let plain = plain_likelihood.posterior(usual);
            let fast = fast_likelihood.moments(usual);
            let plain_odds = plain_likelihood.posterior(wide).evidence / plain.evidence;
            let fast_odds = f64::from(fast_likelihood.evidence(wide) / fast.evidence);

            let spread = plain.variance.sqrt();
            let case = format!("{name}, noise {noise}, {truth:?}");
            assert!(fast.mean.as_dvec2().distance(plain.mean) < MEAN_TOLERANCE * spread, "{case}");
            let spread_ratio = f64::from(fast.variance).sqrt() / spread;
            assert!(spread_ratio.ln().abs() < SPREAD_TOLERANCE, "{case}: {spread_ratio}");
            assert!((fast_odds / plain_odds).ln().abs() < ODDS_TOLERANCE, "{case}: {fast_odds}");
        }
    }
}
