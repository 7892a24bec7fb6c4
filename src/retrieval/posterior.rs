//! One cell's likelihood ridge, times a prior round a guess.

use std::sync::LazyLock;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use glam::Vec2;

use super::parabola::Parabola;
use super::sweep::{DIRECTIONS, Ridge};
use super::{SIGMA0_SLOPE, Uncertainty};
use crate::simd::{LANES, at_most, each, exponential, vectorised};
use crate::units::Degrees;
use crate::wind::Wind;

/// The prior is Student's t, with this many degrees of freedom.
const FREEDOM: i32 = 6;
/// Speeds are kept as multiples of this, m/s.
const SPEED_STEP: f32 = 1.0 / 1024.0;
/// No cost counts for more than this above the least, so that no likelihood is 0.
const HIGHEST_COST: f32 = 120.0;
/// Degrees between the ridge's directions.
const SPACING: f32 = 360.0 / DIRECTIONS as f32;

/// A value for each of the ridge's directions.
type Ring = [f32; DIRECTIONS];

/// The components of a wind of 1 m/s from each direction.
struct Headings {
    east: Ring,
    north: Ring,
}

static HEADINGS: LazyLock<Headings> = LazyLock::new(|| {
    let unit = |index: usize| components(Wind::new(1.0, direction(index as f32)));
    Headings { east: each(|index| unit(index).x), north: each(|index| unit(index).y) }
});

/// Eastward and northward, m/s.
pub(super) fn components(wind: Wind) -> Vec2 {
    let (u, v) = wind.components();
    Vec2::new(u as f32, v as f32)
}

fn direction(index: f32) -> Degrees {
    Degrees(f64::from(index * SPACING))
}

/// Σ w x, added up in the same order on every processor.
#[inline(always)]
fn weighted_sum(weights: &Ring, values: &Ring) -> f32 {
    let mut sums = [0.0; LANES / 2];
    for index in 0..DIRECTIONS {
        sums[index % sums.len()] += weights[index] * values[index];
    }
    sums.iter().sum()
}

/// The upper half of an `f32`, which is good to 0.4%.
#[derive(Clone, Copy)]
struct Half(u16);

impl Half {
    #[inline(always)]
    fn new(value: f32) -> Self {
        Self(((value.to_bits() + 0x8000) >> 16) as u16)
    }

    #[inline(always)]
    fn value(self) -> f32 {
        f32::from_bits(u32::from(self.0) << 16)
    }
}

/// What is believed of a cell's wind, apart from its looks.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    pub(super) guess: Vec2,
    /// In each component, m/s.
    pub(super) scale: f32,
}

/// The best speed in each direction and its likelihood, in 16 bits each to save memory.
pub(super) struct Likelihood {
    speeds: [u16; DIRECTIONS],
    values: [Half; DIRECTIONS],
    /// The standard deviation of ln U across the ridge.
    width: f32,
}

/// The ridge's points, and their weights under a prior.
struct Posterior {
    u: Ring,
    v: Ring,
    weights: Ring,
    total: f32,
}

impl Posterior {
    #[inline(always)]
    fn mean_of(&self, values: &Ring) -> f32 {
        weighted_sum(&self.weights, values) / self.total
    }
}

impl Likelihood {
    pub(super) fn new(ridge: &Ridge) -> Self {
        let least = ridge.costs.into_iter().fold(f32::INFINITY, f32::min);
        vectorised!(simd => {
            let mut values: Ring = ridge.costs;
            for lanes in values.as_chunks_mut::<LANES>().0 {
                let excess = at_most(f32x16::load_array_ref(simd, lanes) - least, HIGHEST_COST);
                *lanes = exponential(excess * -0.5).to_array();
            }
            let sharpness =
                weighted_sum(&values, &ridge.sharpness) / weighted_sum(&values, &[1.0; DIRECTIONS]);
            let mut packed = Self {
                speeds: [0; DIRECTIONS],
                values: [Half(0); DIRECTIONS],
                width: sharpness.max(f32::MIN_POSITIVE).sqrt().recip(),
            };
            for (index, value) in values.into_iter().enumerate() {
                packed.speeds[index] = (ridge.speeds[index] / SPEED_STEP + 0.5) as u16;
                packed.values[index] = Half::new(value);
            }
            packed
        })
    }

    #[inline(always)]
    fn speeds(&self) -> Ring {
        each(|index| f32::from(self.speeds[index]) * SPEED_STEP)
    }

    #[inline(always)]
    fn posterior(&self, prior: Prior) -> Posterior {
        let Headings { east, north } = &*HEADINGS;
        let speeds = self.speeds();
        let u: Ring = each(|index| speeds[index] * east[index]);
        let v: Ring = each(|index| speeds[index] * north[index]);
        let sharpness = 1.0 / (FREEDOM as f32 * prior.scale * prior.scale);
        let weights: Ring = each(|index| {
            let squared = (u[index] - prior.guess.x).powi(2) + (v[index] - prior.guess.y).powi(2);
            let root = 1.0 / (1.0 + squared * sharpness);
            self.values[index].value() * root.powi(FREEDOM / 2 + 1)
        });
        Posterior { u, v, total: weighted_sum(&weights, &[1.0; DIRECTIONS]), weights }
    }

    /// The posterior's mean wind.
    pub(super) fn mean(&self, prior: Prior) -> Vec2 {
        vectorised!(_simd => {
            let posterior = self.posterior(prior);
            Vec2::new(posterior.mean_of(&posterior.u), posterior.mean_of(&posterior.v))
        })
    }

    /// The posterior's highest point, between the samples, and its spread round that.
    pub(super) fn best(&self, prior: Prior) -> (Wind, Uncertainty) {
        let posterior = self.posterior(prior);
        let weights = &posterior.weights;
        let peak = (0..DIRECTIONS).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
        let cost = |step: usize| {
            let weight = weights[(peak + step) % DIRECTIONS].max(f32::MIN_POSITIVE);
            -f64::from(weight).ln() as f32
        };
        let shift = Parabola::through([DIRECTIONS - 1, 0, 1].map(cost)).lowest().clamp(-0.5, 0.5);
        let speed = Parabola::around(&self.speeds(), peak).at_within(shift);
        let place = peak as f32 + shift;
        let uncertainty = Uncertainty {
            speed_sd_m_s: self.speed_spread(&posterior, speed).into(),
            direction_sd: direction(direction_spread(&posterior, place)),
        };
        (Wind::new(speed.into(), direction(place)), uncertainty)
    }

    /// Along the ridge and across it.
    fn speed_spread(&self, posterior: &Posterior, speed: f32) -> f32 {
        let along = posterior.mean_of(&self.speeds().map(|other| (other - speed).powi(2)));
        // What raises σ⁰ by one standard deviation. That is speed × width, except near a calm.
        let ratio = (1.0 + SIGMA0_SLOPE * f64::from(self.width)).powf(1.0 / SIGMA0_SLOPE);
        let across = speed * (ratio - 1.0) as f32;
        (along + across * across).sqrt()
    }
}

/// The RMS number of samples from `place`, around the circle.
fn direction_spread(posterior: &Posterior, place: f32) -> f32 {
    /// Each sample stands for a whole step, which has this variance.
    const WITHIN_A_STEP: f32 = 1.0 / 12.0;
    let squares: Ring = each(|index| {
        let one_way = (index as f32 - place).abs();
        one_way.min(DIRECTIONS as f32 - one_way).powi(2)
    });
    (posterior.mean_of(&squares) + WITHIN_A_STEP).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gaussian_ridge_under_a_flat_prior_gives_back_its_own_spreads() {
        // 10 m/s ± 2%, from 3° ± 12°, so across north.
        let turn = |index: usize| (direction(index as f32) - Degrees(3.0)).wrapped().0 as f32;
        let ridge = Ridge {
            speeds: [10.0; DIRECTIONS],
            costs: each(|index| 7.0 + (turn(index) / 12.0).powi(2)),
            sharpness: [1.0 / (0.02 * 0.02); DIRECTIONS],
        };
        let flat = Prior { guess: Vec2::ZERO, scale: 100.0 };
        let (wind, spread) = Likelihood::new(&ridge).best(flat);
        assert!((wind.from_direction.0 - 3.0).abs() < 0.2, "{wind:?}");
        assert!((spread.direction_sd.0 - 12.0).abs() < 0.2, "{spread:?}");
        assert!((spread.speed_sd_m_s - 0.2).abs() < 0.003, "{spread:?}");
    }
}
