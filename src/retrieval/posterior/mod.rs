//! One cell's likelihood times a prior around a guess, summed over a few speeds in each direction.
//! `brute_force` is the plain reference, and the one to read first.

#[cfg(test)]
mod brute_force;

use std::sync::LazyLock;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use glam::Vec2;

use super::Uncertainty;
use super::likelihood::{Likelihood, Profiles, QUARTERS, REACH_IN_SD, Ring, load};
use super::search::DIRECTIONS;
use crate::gmf::FASTEST_M_S;
use crate::simd::{Lanes, at_least, at_most, each, exponential, fused, vectorised};
use crate::units::Degrees;
use crate::wind::Wind;

/// The prior is Student's t, with this many degrees of freedom.
const DEGREES_OF_FREEDOM: f32 = 6.0;
/// In each direction, the sum over speeds has this many terms.
const SPEEDS: usize = 4;
/// Degrees between the directions.
const SPACING: f32 = 360.0 / DIRECTIONS as f32;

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

/// The sum of a ring, added in the same order on every processor.
#[inline(always)]
fn total<S: Simd>(simd: S, ring: &Ring) -> f32 {
    let eastern = load(simd, ring, 0) + load(simd, ring, 1);
    let western = load(simd, ring, 2) + load(simd, ring, 3);
    let mut sums = (eastern + western).to_array();
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            sums[lane] += sums[lane + half];
        }
    }
    sums[0]
}

/// What is believed of a cell's wind, apart from its looks.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    pub(super) guess: Vec2,
    /// The prior's width in each component, m/s.
    pub(super) scale: f32,
}

impl Prior {
    /// The variance in each component.
    pub(super) fn variance(self) -> f32 {
        self.scale.powi(2) * DEGREES_OF_FREEDOM / (DEGREES_OF_FREEDOM - 2.0)
    }
}

/// The integrals over the speed U of likelihood × prior, in each direction.
struct Posterior {
    weights: Ring,
    /// The same with a factor U.
    speeds: Ring,
    /// The same with a factor U².
    squares: Ring,
}

/// What a [`Posterior`] says of the wind.
pub(super) struct Moments {
    pub(super) mean: Vec2,
    /// The mean squared distance from the mean.
    pub(super) variance: f32,
    mean_speed: f32,
    pub(super) speed_variance: f32,
    evidence: f32,
}

impl Moments {
    /// The mean speed, in the direction of the mean wind. The mean wind itself is too slow where the
    /// direction is in doubt, and the likeliest wind jumps between ambiguities that almost tie.
    pub(super) fn wind(&self) -> Wind {
        Wind { speed_m_s: self.mean_speed.into(), ..Wind::of_vector(self.mean.as_dvec2()) }
    }
}

/// The likelihood and the prior along the speed, in a quarter of the directions.
struct Rays<S: Simd> {
    looks: Profiles<S>,
    /// The part of the guess that lies along each direction.
    along: f32x16<S>,
    /// ν scale². In a plane, Student's t falls as (1 + r²/core)^−(ν/2 + 1).
    core: f32,
    /// The core, plus the square of the part of the guess that lies across each direction.
    core_and_across: f32x16<S>,
    /// The speeds that the sum runs over.
    slowest: f32x16<S>,
    fastest: f32x16<S>,
}

impl<S: Simd> Rays<S> {
    #[inline(always)]
    fn new(simd: S, likelihood: &Likelihood, prior: Prior, quarter: usize) -> Self {
        let looks = likelihood.profiles(simd, quarter);
        let east = load(simd, &HEADINGS.east, quarter);
        let north = load(simd, &HEADINGS.north, quarter);
        let along = east * prior.guess.x + north * prior.guess.y;
        let across = north * prior.guess.x - east * prior.guess.y;
        let core = DEGREES_OF_FREEDOM * prior.scale * prior.scale;
        let core_and_across = fused(across, across, core);

        // The speeds that both the looks and the prior allow. The prior is wider far from the guess.
        let slowest = at_least(looks.low, 0.0);
        let fastest = at_most(looks.high, FASTEST_M_S as f32);
        let nearest = at_most(at_least(along, slowest), fastest);
        let gap = nearest - along;
        let variance = fused(gap, gap, core_and_across) * (1.0 / DEGREES_OF_FREEDOM);
        let reach = variance.sqrt() * REACH_IN_SD;
        let slowest = at_least(nearest - reach, slowest);
        let fastest = at_most(nearest + reach, fastest);
        Self { looks, along, core, core_and_across, slowest, fastest }
    }

    /// The sums of likelihood × prior, times 1, U and U².
    #[inline(always)]
    fn sums(&self, simd: S) -> [Lanes; 3] {
        let Profiles { low, high, height } = self.looks;
        let step = (self.fastest - self.slowest) * (1.0 / SPEEDS as f32);
        let lowest = low * low.abs();
        let highest = high * high;
        // The parabola (U² − lowest)(highest − U²), scaled to be the logarithm of the likelihood.
        let best = at_least((lowest + highest) * 0.5, 0.0);
        let depth = REACH_IN_SD * REACH_IN_SD / 2.0;
        let bend = f32x16::splat(simd, depth) / ((best - lowest) * (highest - best));
        let mut weights = f32x16::splat(simd, 0.0);
        let mut speeds = weights;
        let mut squares = weights;
        for term in 0..SPEEDS {
            let speed = fused(step, term as f32 + 0.5, self.slowest);
            let square = speed * speed;
            let likelihood =
                exponential(fused((square - lowest) * (highest - square), bend, -depth));
            let gap = speed - self.along;
            let root = f32x16::splat(simd, self.core) / fused(gap, gap, self.core_and_across);
            let prior = (root * root) * (root * root);
            // An element of the plane is U dU dφ.
            let weight = likelihood * (prior * speed);
            weights += weight;
            speeds = fused(weight, speed, speeds);
            squares = fused(weight, square, squares);
        }
        let factor = height * step * (1.0 / self.core);
        [(weights * factor).to_array(), (speeds * factor).to_array(), (squares * factor).to_array()]
    }
}

impl Posterior {
    #[inline(always)]
    fn new<S: Simd>(simd: S, likelihood: &Likelihood, prior: Prior) -> Self {
        // All four come first, so that the processor can overlap their square roots.
        let quarters: [Rays<S>; QUARTERS] = [
            Rays::new(simd, likelihood, prior, 0),
            Rays::new(simd, likelihood, prior, 1),
            Rays::new(simd, likelihood, prior, 2),
            Rays::new(simd, likelihood, prior, 3),
        ];
        let empty = [0.0; DIRECTIONS];
        let mut posterior = Self { weights: empty, speeds: empty, squares: empty };
        for (quarter, rays) in quarters.iter().enumerate() {
            let [weights, speeds, squares] = rays.sums(simd);
            posterior.weights.as_chunks_mut().0[quarter] = weights;
            posterior.speeds.as_chunks_mut().0[quarter] = speeds;
            posterior.squares.as_chunks_mut().0[quarter] = squares;
        }
        posterior
    }

    #[inline(always)]
    fn moments<S: Simd>(&self, simd: S) -> Moments {
        let Headings { east, north } = &*HEADINGS;
        let evidence = total(simd, &self.weights);
        let u = total(simd, &each(|index| self.speeds[index] * east[index]));
        let v = total(simd, &each(|index| self.speeds[index] * north[index]));
        let mean = Vec2::new(u, v) / evidence;
        let mean_speed = total(simd, &self.speeds) / evidence;
        let mean_square = total(simd, &self.squares) / evidence;
        let variance = (mean_square - mean.length_squared()).max(0.0);
        let speed_variance = (mean_square - mean_speed.powi(2)).max(0.0);
        Moments { mean, variance, mean_speed, speed_variance, evidence }
    }

    #[inline(always)]
    fn spread<S: Simd>(&self, simd: S, wind: Wind) -> Uncertainty {
        /// The samples cannot show less than the variance of one step.
        const WITHIN_A_STEP: f32 = 1.0 / 12.0;
        let Moments { mean_speed, speed_variance, evidence, .. } = self.moments(simd);
        let offset = mean_speed - wind.speed_m_s as f32;
        let place = wind.from_direction.0 as f32 / SPACING;
        let steps_squared = total(
            simd,
            &each(|index| {
                let one_way = (index as f32 - place).abs();
                self.weights[index] * one_way.min(DIRECTIONS as f32 - one_way).powi(2)
            }),
        );
        Uncertainty {
            speed_sd_m_s: (speed_variance + offset * offset).sqrt().into(),
            direction_sd: direction((steps_squared / evidence).max(WITHIN_A_STEP).sqrt()),
        }
    }
}

// Each of these is compiled by itself, and so leaves out the sums that it does not need.
impl Likelihood {
    /// The probability of the looks under `prior`, but for a factor that no prior changes.
    pub(super) fn evidence(&self, prior: Prior) -> f32 {
        vectorised!(simd => Posterior::new(simd, self, prior).moments(simd).evidence)
    }

    /// The posterior's mean wind.
    pub(super) fn mean(&self, prior: Prior) -> Vec2 {
        vectorised!(simd => Posterior::new(simd, self, prior).moments(simd).mean)
    }

    /// All the posterior's moments.
    pub(super) fn moments(&self, prior: Prior) -> Moments {
        vectorised!(simd => Posterior::new(simd, self, prior).moments(simd))
    }

    /// The posterior's spread around `wind`.
    pub(super) fn spread(&self, prior: Prior, wind: Wind) -> Uncertainty {
        vectorised!(simd => Posterior::new(simd, self, prior).spread(simd, wind))
    }
}
