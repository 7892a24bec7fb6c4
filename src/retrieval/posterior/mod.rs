//! One cell's likelihood times a prior around a guess, summed over a few speeds in each direction.
//! `brute_force` is the plain reference, and the one to read first.

#[cfg(test)]
mod brute_force;

use std::sync::LazyLock;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use glam::Vec2;

use super::Uncertainty;
use super::likelihood::{HIGHEST_SQUARE, Likelihood, Profiles, QUARTERS, Ring, load};
use super::parabola::Parabola;
use super::search::DIRECTIONS;
use crate::simd::{Lanes, at_least, at_most, each, exponential, fused, vectorised};
use crate::units::Degrees;
use crate::wind::Wind;

/// The prior is Student's t, with this many degrees of freedom.
const DEGREES_OF_FREEDOM: f32 = 6.0;
/// In each direction, the sum over speeds has this many terms.
const SPEEDS: usize = 5;
/// The sum reaches this many standard deviations of the likelihood, or of the prior if that is less.
const REACH_IN_SD: f32 = 3.5;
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
    pub(super) mean_speed: f32,
    pub(super) speed_variance: f32,
    /// The probability of the looks under the prior, but for a factor that no prior changes.
    pub(super) evidence: f32,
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

        // The speeds that the looks allow. A negative centre leaves only a tail above 0.
        let shortfall = at_most(looks.centre, 0.0);
        let reach = looks.width * REACH_IN_SD;
        let slowest = at_least(looks.centre - reach, 0.0).sqrt();
        let tail = reach * reach / (fused(shortfall, shortfall, reach * reach).sqrt() - shortfall);
        let highest_square = at_least(looks.centre, 0.0) + tail;
        let fastest = at_most(highest_square, HIGHEST_SQUARE).sqrt();

        // Of those, the speeds that the prior allows. It is wider far from the guess.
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
        let Profiles { centre, width, height } = self.looks;
        let step = (self.fastest - self.slowest) * (1.0 / SPEEDS as f32);
        let best_square = at_least(centre, 0.0);
        let mirrored = centre + centre - best_square;
        let bend = f32x16::splat(simd, -0.5) / (width * width);
        let mut weights = f32x16::splat(simd, 0.0);
        let mut speeds = weights;
        let mut squares = weights;
        for term in 0..SPEEDS {
            let speed = fused(step, term as f32 + 0.5, self.slowest);
            let square = speed * speed;
            // The parabola, as a product that is 0 at the best speed.
            let likelihood = exponential((square - best_square) * (square - mirrored) * bend);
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

    fn best(&self) -> Wind {
        let weights = &self.weights;
        // Positive numbers rank as their bits do.
        let peak = (0..DIRECTIONS).max_by_key(|&index| weights[index].to_bits()).unwrap_or(0);
        let around = [DIRECTIONS - 1, 0, 1].map(|step| (peak + step) % DIRECTIONS);
        let cost = |index: usize| -f64::from(weights[index].max(f32::MIN_POSITIVE)).ln() as f32;
        let shift = Parabola::through(around.map(cost)).lowest().clamp(-0.5, 0.5);
        let speeds = around.map(|index| self.speeds[index] / weights[index].max(f32::MIN_POSITIVE));
        Wind::new(Parabola::through(speeds).at_within(shift).into(), direction(peak as f32 + shift))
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

impl Likelihood {
    /// The moments of the posterior under `prior`.
    pub(super) fn moments(&self, prior: Prior) -> Moments {
        vectorised!(simd => Posterior::new(simd, self, prior).moments(simd))
    }

    /// The posterior's most probable direction, and its mean speed in that direction.
    pub(super) fn best(&self, prior: Prior) -> Wind {
        vectorised!(simd => Posterior::new(simd, self, prior)).best()
    }

    /// The posterior's spread around `wind`.
    pub(super) fn spread(&self, prior: Prior, wind: Wind) -> Uncertainty {
        vectorised!(simd => Posterior::new(simd, self, prior).spread(simd, wind))
    }
}
