//! One cell's likelihood ridge, times a prior round a guess.

use std::sync::LazyLock;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use glam::Vec2;

use super::parabola::Parabola;
use super::search::{DIRECTIONS, Ridge};
use super::{SIGMA0_SLOPE, Uncertainty};
use crate::simd::{LANES, at_most, each, exponential, vectorised};
use crate::units::Degrees;
use crate::wind::Wind;

/// The prior is Student's t, with this many degrees of freedom.
const DEGREES_OF_FREEDOM: f32 = 6.0;
/// Speeds are kept as multiples of this, m/s.
const SPEED_STEP: f32 = 1.0 / 1024.0;
/// No cost counts for more than this above the least, so that no likelihood is 0.
const HIGHEST_COST: f32 = 120.0;
/// Degrees between the ridge's directions.
const SPACING: f32 = 360.0 / DIRECTIONS as f32;

/// A value for each of the ridge's directions.
type Ring = [f32; DIRECTIONS];
const QUARTERS: usize = DIRECTIONS / LANES;

/// The components of a wind of 1 m/s from each direction.
struct Headings {
    east: Ring,
    north: Ring,
}

static HEADINGS: LazyLock<Headings> = LazyLock::new(|| {
    let unit = |index: usize| components(Wind::new(1.0, direction(index as f32)));
    Headings { east: each(|index| unit(index).x), north: each(|index| unit(index).y) }
});

/// A wind's eastward and northward components, m/s.
pub(super) fn components(wind: Wind) -> Vec2 {
    let (u, v) = wind.components();
    Vec2::new(u as f32, v as f32)
}

fn direction(index: f32) -> Degrees {
    Degrees(f64::from(index * SPACING))
}

/// The sum of the lanes, added in the same order on every processor.
#[inline(always)]
fn total<S: Simd>(lanes: f32x16<S>) -> f32 {
    let mut sums = lanes.to_array();
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            sums[lane] += sums[lane + half];
        }
    }
    sums[0]
}

/// Sixteen of a ring's values.
#[inline(always)]
fn load<S: Simd>(simd: S, ring: &Ring, quarter: usize) -> f32x16<S> {
    f32x16::load_array_ref(simd, &ring.as_chunks().0[quarter])
}

/// Weights for the ridge's points.
struct Weights<S: Simd> {
    quarters: [f32x16<S>; QUARTERS],
    total: f32,
}

impl<S: Simd> Weights<S> {
    #[inline(always)]
    fn new(quarters: [f32x16<S>; QUARTERS]) -> Self {
        let [a, b, c, d] = quarters;
        Self { quarters, total: total((a + b) + (c + d)) }
    }

    #[inline(always)]
    fn mean_of(&self, values: &Ring) -> f32 {
        let simd = self.quarters[0].simd;
        let mut sums = f32x16::splat(simd, 0.0);
        for (quarter, &weights) in self.quarters.iter().enumerate() {
            sums += weights * load(simd, values, quarter);
        }
        total(sums) / self.total
    }

    #[inline(always)]
    fn ring(&self) -> Ring {
        let mut ring = [0.0; DIRECTIONS];
        for (lanes, weights) in ring.as_chunks_mut().0.iter_mut().zip(self.quarters) {
            *lanes = weights.to_array();
        }
        ring
    }
}

/// The upper half of an `f32`, which is good to 0.4%.
#[derive(Clone, Copy)]
struct Bfloat16(u16);

impl Bfloat16 {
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
    /// The prior's width in each component, m/s.
    pub(super) scale: f32,
}

/// The best speed in each direction and its likelihood, in 16 bits each to save memory.
pub(super) struct Likelihood {
    speeds: [u16; DIRECTIONS],
    values: [Bfloat16; DIRECTIONS],
    /// The standard deviation of ln U across the ridge.
    width: f32,
}

/// The ridge's points, weighed by their likelihood times a prior.
struct Posterior<S: Simd> {
    speeds: Ring,
    u: Ring,
    v: Ring,
    /// Each point's squared distance from the prior's guess.
    squared_distances: Ring,
    weights: Weights<S>,
}

impl Likelihood {
    pub(super) fn new(ridge: &Ridge) -> Self {
        vectorised!(simd => Self::packed(simd, ridge))
    }

    #[inline(always)]
    fn packed<S: Simd>(simd: S, ridge: &Ridge) -> Self {
        let least = ridge.costs.into_iter().fold(f32::INFINITY, f32::min);
        let mut quarters = [f32x16::splat(simd, 0.0); QUARTERS];
        for (quarter, values) in quarters.iter_mut().enumerate() {
            let excess = at_most(load(simd, &ridge.costs, quarter) - least, HIGHEST_COST);
            *values = exponential(excess * -0.5);
        }
        let likelihoods = Weights::new(quarters);
        let curvature = likelihoods.mean_of(&ridge.curvatures).max(f32::MIN_POSITIVE);
        let mut packed = Self {
            speeds: [0; DIRECTIONS],
            values: [Bfloat16(0); DIRECTIONS],
            width: curvature.sqrt().recip(),
        };
        for (index, value) in likelihoods.ring().into_iter().enumerate() {
            packed.speeds[index] = (ridge.speeds[index] / SPEED_STEP + 0.5) as u16;
            packed.values[index] = Bfloat16::new(value);
        }
        packed
    }

    #[inline(always)]
    fn posterior<S: Simd>(&self, simd: S, prior: Prior) -> Posterior<S> {
        let Headings { east, north } = &*HEADINGS;
        let speeds: Ring = each(|index| f32::from(self.speeds[index]) * SPEED_STEP);
        let likelihoods: Ring = each(|index| self.values[index].value());
        let u: Ring = each(|index| speeds[index] * east[index]);
        let v: Ring = each(|index| speeds[index] * north[index]);
        let squared_distances: Ring =
            each(|index| (u[index] - prior.guess.x).powi(2) + (v[index] - prior.guess.y).powi(2));

        // In a plane, Student's t falls as (1 + r²/(ν s²))^−(ν/2 + 1).
        let inverse_width_squared = 1.0 / (DEGREES_OF_FREEDOM * prior.scale * prior.scale);
        let one = f32x16::splat(simd, 1.0);
        let mut quarters = [one; QUARTERS];
        for (quarter, weights) in quarters.iter_mut().enumerate() {
            let root =
                one / (load(simd, &squared_distances, quarter) * inverse_width_squared + one);
            let square = root * root;
            *weights = load(simd, &likelihoods, quarter) * square * square;
        }
        Posterior { speeds, u, v, squared_distances, weights: Weights::new(quarters) }
    }

    /// The posterior's mean wind.
    pub(super) fn mean(&self, prior: Prior) -> Vec2 {
        vectorised!(simd => {
            let Posterior { u, v, weights, .. } = self.posterior(simd, prior);
            Vec2::new(weights.mean_of(&u), weights.mean_of(&v))
        })
    }

    /// The posterior's mean squared distance from the prior's guess.
    pub(super) fn mean_squared_distance(&self, prior: Prior) -> f32 {
        vectorised!(simd => {
            let posterior = self.posterior(simd, prior);
            posterior.weights.mean_of(&posterior.squared_distances)
        })
    }

    /// The posterior's highest point, between the samples.
    pub(super) fn best(&self, prior: Prior) -> Wind {
        let weights = vectorised!(simd => self.posterior(simd, prior).weights.ring());
        // Positive numbers rank as their bits do.
        let peak = (0..DIRECTIONS).max_by_key(|&index| weights[index].to_bits()).unwrap_or(0);
        let around = [DIRECTIONS - 1, 0, 1].map(|step| (peak + step) % DIRECTIONS);
        let cost = |index: usize| -f64::from(weights[index].max(f32::MIN_POSITIVE)).ln() as f32;
        let shift = Parabola::through(around.map(cost)).lowest().clamp(-0.5, 0.5);
        let speeds = around.map(|index| f32::from(self.speeds[index]) * SPEED_STEP);
        Wind::new(Parabola::through(speeds).at_within(shift).into(), direction(peak as f32 + shift))
    }

    /// The posterior's spread round `wind`: along the ridge, and for the speed also across it.
    pub(super) fn spread(&self, prior: Prior, wind: Wind) -> Uncertainty {
        /// The samples cannot show less than the variance of one step.
        const WITHIN_A_STEP: f32 = 1.0 / 12.0;
        let speed = wind.speed_m_s as f32;
        let place = wind.from_direction.0 as f32 / SPACING;
        let (speed_variance, steps_squared) = vectorised!(simd => {
            let Posterior { speeds, weights, .. } = self.posterior(simd, prior);
            let speed_squares = each(|index| (speeds[index] - speed).powi(2));
            let step_squares = each(|index| {
                let one_way = (index as f32 - place).abs();
                one_way.min(DIRECTIONS as f32 - one_way).powi(2)
            });
            (weights.mean_of(&speed_squares), weights.mean_of(&step_squares))
        });
        // What raises σ⁰ by one standard deviation. That is speed × width, except near a calm.
        let ratio = (1.0 + SIGMA0_SLOPE * f64::from(self.width)).powf(1.0 / SIGMA0_SLOPE);
        let across = wind.speed_m_s * (ratio - 1.0);
        Uncertainty {
            speed_sd_m_s: (f64::from(speed_variance) + across * across).sqrt(),
            direction_sd: direction(steps_squared.max(WITHIN_A_STEP).sqrt()),
        }
    }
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
            curvatures: [1.0 / (0.02 * 0.02); DIRECTIONS],
        };
        let flat = Prior { guess: Vec2::ZERO, scale: 100.0 };
        let likelihood = Likelihood::new(&ridge);
        let wind = likelihood.best(flat);
        let spread = likelihood.spread(flat, wind);
        assert!((wind.from_direction.0 - 3.0).abs() < 0.2, "{wind:?}");
        assert!((spread.direction_sd.0 - 12.0).abs() < 0.2, "{spread:?}");
        assert!((spread.speed_sd_m_s - 0.2).abs() < 0.003, "{spread:?}");
    }
}
