//! The cost of one cell, and the speed that minimises it, in sixteen directions at once.
//!
//! Everything is inlined into the caller, which picks the instruction set. Derivatives are taken
//! along ln U, for a speed U.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::slice::{Blend, Cubic, MAX_KNOTS, Piece, Slices};
use crate::simd::{LANES, Lanes, at_least, at_most, cosine, fused, logarithm, split};

/// Newton's method gives up after this many steps.
const MAX_STEPS: usize = 20;
/// Its longest step in ln U.
const LONGEST_STEP: f32 = 0.5;
/// Halfway there, steps start to shrink by this, which settles a lane that hops across a kink.
const SHRINKING: f32 = 0.6;
/// The cost's curvature is kept above this share of the Fisher information, and so positive.
const LEAST_CURVATURE: f32 = 0.25;

/// What is minimised.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cost {
    /// Σ (z − m)², for measurements z and the model's values m: eq. (29).
    LeastSquares,
    /// Σ (z − m)²/var + ln var.
    Likelihood,
}

/// A look's variance, (α + g²/U²) m² + β m + γ.
#[derive(Clone, Copy, Default)]
pub(super) struct LookVariance {
    pub(super) alpha: f32,
    pub(super) beta: f32,
    pub(super) gamma: f32,
    pub(super) g_squared: f32,
}

/// One look, and its working values for the directions in hand.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct LoadedLook {
    /// cos φ of the relative direction.
    cosine: Lanes,
    /// σ⁰ as a cubic in the speed above each lane's knot, constant term first.
    cubic: [Lanes; 4],
    pub(super) slice: Blend,
    pub(super) sigma0: f32,
    /// In turns.
    pub(super) azimuth: f32,
    pub(super) variance: LookVariance,
}

/// A cell being searched.
pub(super) struct Search<'a, S: Simd> {
    pub(super) simd: S,
    pub(super) slices: &'a Slices,
    pub(super) looks: &'a mut [LoadedLook],
    /// The pieces that all its looks can use.
    pub(super) usable: Range<usize>,
}

/// The best speed in each of sixteen directions.
pub(super) struct BestSpeeds {
    pub(super) speeds: Lanes,
    pub(super) costs: Lanes,
    /// The part of the cost that is Σ ln var.
    pub(super) log_variances: Lanes,
    /// Half the cost's second derivative: one over the variance of ln U.
    pub(super) sharpness: Lanes,
}

/// The knots around each lane's speed.
#[derive(Clone, Copy)]
struct Bracket<S: Simd> {
    below: f32x16<S>,
    above: f32x16<S>,
}

/// The model's σ⁰ for one look, and its first and second derivatives.
struct Model<S: Simd> {
    value: f32x16<S>,
    rise: f32x16<S>,
    bend: f32x16<S>,
}

/// The cost, and half its first and second derivatives.
struct Slope<S: Simd> {
    cost: f32x16<S>,
    log_variance: f32x16<S>,
    first: f32x16<S>,
    second: f32x16<S>,
}

/// The sum of a piece's harmonics, as a cubic in speed, where cos φ is `cosine`.
#[inline(always)]
fn sum_harmonics<S: Simd>(simd: S, piece: &Piece, cosine: f32x16<S>) -> [f32x16<S>; 4] {
    let twice = cosine + cosine;
    let mut previous = f32x16::splat(simd, 1.0);
    let mut current = cosine;
    let mean: Cubic = piece.cubics[0];
    let mut sums = [previous * mean[0], previous * mean[1], previous * mean[2], previous * mean[3]];
    for amplitude in &piece.cubics[1..piece.harmonics] {
        for power in 0..4 {
            sums[power] = fused(current, amplitude[power], sums[power]);
        }
        // cos (n + 1)φ = 2 cos φ cos nφ − cos (n − 1)φ.
        let next = fused(twice, current, -previous);
        previous = current;
        current = next;
    }
    sums
}

impl LoadedLook {
    /// The model at `speeds`, which lie `x` above their knots.
    #[inline(always)]
    fn model<S: Simd>(&self, simd: S, speeds: f32x16<S>, x: f32x16<S>) -> Model<S> {
        let constant = f32x16::load_array_ref(simd, &self.cubic[0]);
        let linear = f32x16::load_array_ref(simd, &self.cubic[1]);
        let square = f32x16::load_array_ref(simd, &self.cubic[2]);
        let cube = f32x16::load_array_ref(simd, &self.cubic[3]);
        // Horner's scheme, repeated on its own partial sums, gives the derivatives in U too.
        let inner = fused(cube, x, square);
        let outer = fused(inner, x, linear);
        let inner_again = fused(cube, x, inner);
        let by_speed = fused(inner_again, x, outer);
        let half_by_speed_twice = fused(cube, x, inner_again);
        let rise = by_speed * speeds;
        Model {
            value: fused(outer, x, constant),
            rise,
            bend: fused(half_by_speed_twice, speeds * speeds * 2.0, rise),
        }
    }
}

impl<S: Simd> Search<'_, S> {
    #[inline(always)]
    fn splat(&self, value: f32) -> f32x16<S> {
        f32x16::splat(self.simd, value)
    }

    #[inline(always)]
    fn load(&self, lanes: &Lanes) -> f32x16<S> {
        f32x16::load_array_ref(self.simd, lanes)
    }

    /// The lowest and the highest speed that may be tried.
    #[inline(always)]
    pub(super) fn speed_limits(&self) -> Range<f32> {
        self.slices.knots[self.usable.start]..self.slices.knots[self.usable.end]
    }

    /// The speed at which the looks' summed σ⁰ equals the model's, averaged around the circle.
    #[inline(always)]
    pub(super) fn first_guess(&self) -> f32 {
        let mut measured = 0.0;
        let mut at_knots = [0.0; MAX_KNOTS];
        for look in self.looks.iter() {
            measured += look.sigma0;
            for (sum, mean) in at_knots.iter_mut().zip(look.slice.means(self.slices)) {
                *sum += mean;
            }
        }
        let inner_knots = &at_knots[self.usable.start + 1..self.usable.end];
        let piece = self.usable.start + inner_knots.iter().filter(|&&sum| sum <= measured).count();
        let rise = (at_knots[piece + 1] - at_knots[piece]).max(f32::MIN_POSITIVE);
        let share = ((measured - at_knots[piece]) / rise).clamp(0.0, 1.0);
        let knots = &self.slices.knots;
        knots[piece] + share * (knots[piece + 1] - knots[piece])
    }

    /// Points the lanes at wind directions, in turns.
    #[inline(always)]
    fn aim(&mut self, directions: &Lanes) {
        let directions = self.load(directions);
        for look in self.looks.iter_mut() {
            look.cosine = cosine(directions - look.azimuth).to_array();
        }
    }

    /// A bracket that holds no speed.
    #[inline(always)]
    fn no_bracket(&self) -> Bracket<S> {
        Bracket { below: self.splat(0.0), above: self.splat(0.0) }
    }

    /// Gives each lane whose speed has left its bracket the cubics of the piece that it is in.
    #[inline(always)]
    fn follow(&mut self, speeds: f32x16<S>, bracket: &mut Bracket<S>) {
        let simd = self.simd;
        let has_left = speeds.simd_lt(bracket.below) | speeds.simd_ge(bracket.above);
        let mut strays = has_left.to_bitmask();
        while strays != 0 {
            let first_stray = speeds.to_array()[strays.trailing_zeros() as usize % LANES];
            let piece = self.slices.piece_at(simd, first_stray);
            let below = self.splat(self.slices.knots[piece]);
            let above = self.splat(self.slices.knots[piece + 1]);
            let inside = speeds.simd_ge(below) & speeds.simd_lt(above);
            strays &= (strays - 1) & !inside.to_bitmask();
            bracket.below = inside.select(below, bracket.below);
            bracket.above = inside.select(above, bracket.above);
            // Hidden from the compiler, which would make masked stores. Those are slow on AMD's
            // AVX2.
            let taken = inside.select(i32x16::splat(simd, -1), i32x16::splat(simd, 0));
            let taken = std::hint::black_box(taken);
            for look in self.looks.iter_mut() {
                let cosine = f32x16::load_array_ref(simd, &look.cosine);
                let sums = sum_harmonics(simd, look.slice.piece(self.slices, piece), cosine);
                for (kept, sum) in look.cubic.iter_mut().zip(sums) {
                    let old: i32x16<S> = f32x16::load_array_ref(simd, kept).bitcast();
                    let new: i32x16<S> = sum.bitcast();
                    *kept = (old ^ (old ^ new) & taken).bitcast::<f32x16<S>>().to_array();
                }
            }
        }
    }

    #[inline(always)]
    fn least_squares(&self, speeds: f32x16<S>, x: f32x16<S>) -> Slope<S> {
        let zero = self.splat(0.0);
        let mut sum = Slope { cost: zero, log_variance: zero, first: zero, second: zero };
        let mut information = zero;
        for look in self.looks.iter() {
            let model = look.model(self.simd, speeds, x);
            let excess = model.value - look.sigma0;
            sum.cost = fused(excess, excess, sum.cost);
            sum.first = fused(excess, model.rise, sum.first);
            sum.second = fused(excess, model.bend, sum.second);
            information = fused(model.rise, model.rise, information);
        }
        sum.second = at_least(information + sum.second, information * LEAST_CURVATURE);
        sum
    }

    #[inline(always)]
    fn likelihood(&self, speeds: f32x16<S>, x: f32x16<S>) -> Slope<S> {
        let zero = self.splat(0.0);
        let one = self.splat(1.0);
        let mut sum = Slope { cost: zero, log_variance: zero, first: zero, second: zero };
        let mut information = zero;
        // The product of the variances, kept as 2^exponent × factor so that it cannot underflow.
        let mut exponent = i32x16::splat(self.simd, 0);
        let mut factor = one;
        for look in self.looks.iter() {
            let Model { value, rise, bend } = look.model(self.simd, speeds, x);
            let LookVariance { alpha, beta, gamma, g_squared } = look.variance;
            let gusts =
                if g_squared > 0.0 { self.splat(g_squared) / (speeds * speeds) } else { zero };
            let alpha = gusts + alpha;
            let half_way = fused(value, alpha, beta);
            let variance = fused(half_way, value, gamma);
            let weight = one / variance;
            let excess = value - look.sigma0;
            let pull = excess * weight;
            let misfit = excess * pull;
            // The cost changes by this much for each unit of ln var.
            let spare = one - misfit;
            // Half the derivative of ln var, by the model's value and then along ln U.
            let growth = fused(value, alpha, half_way) * (weight * 0.5);
            let mut widening = growth * rise;
            if g_squared > 0.0 {
                let easing = gusts * value * weight;
                widening -= easing * value;
                sum.second = fused(spare * easing, (value - rise - rise) * 2.0, sum.second);
            }
            let force = pull * rise;
            let stiffness = rise * rise * weight;
            let from_widening = fused(widening, misfit - 0.5, -force) * 4.0;
            sum.cost += misfit;
            sum.first += fused(widening, spare, force);
            sum.second = fused(stiffness * spare, alpha, sum.second);
            sum.second = fused(fused(growth, spare, pull), bend, sum.second);
            sum.second = fused(widening, from_widening, sum.second);
            information += stiffness;
            let (power, rest) = split(factor * variance);
            exponent += power;
            factor = rest;
        }
        sum.log_variance = logarithm(exponent, factor);
        sum.cost += sum.log_variance;
        sum.second = at_least(information + sum.second, information * LEAST_CURVATURE);
        sum
    }

    /// The likelihood cost at given speeds and directions.
    #[inline(always)]
    pub(super) fn likelihood_costs(&mut self, directions: &Lanes, speeds: &Lanes) -> Lanes {
        self.aim(directions);
        let speeds = at_most(self.load(speeds), self.speed_limits().end.next_down());
        let mut bracket = self.no_bracket();
        self.follow(speeds, &mut bracket);
        self.likelihood(speeds, speeds - bracket.below).cost.to_array()
    }

    /// The best speed in each of `directions`, searching from `start` until a step in ln U is below
    /// `tolerance`. That leaves an error of about its square.
    #[inline(never)]
    pub(super) fn search(
        &mut self,
        directions: &Lanes,
        start: &Lanes,
        cost: Cost,
        tolerance: f32,
    ) -> BestSpeeds {
        // One copy serves all callers, so it turns the vector instructions on for itself.
        self.simd.vectorize(
            #[inline(always)]
            || {
                self.aim(directions);
                self.best_speeds(start, cost, tolerance)
            },
        )
    }

    #[inline(always)]
    fn best_speeds(&mut self, start: &Lanes, cost: Cost, tolerance: f32) -> BestSpeeds {
        // Each side of a step in the model may have a minimum of its own.
        let Range { start: first, end } = self.usable;
        let step = self.slices.step.map_or(end, |step| step.clamp(first, end));
        let mut best: Option<BestSpeeds> = None;
        for side in [first..step, step..end] {
            if !side.is_empty() {
                let found = self.descend(start, side, cost, tolerance);
                match &mut best {
                    Some(best) => best.improve(&found),
                    None => best = Some(found),
                }
            }
        }
        best.expect("some piece is usable")
    }

    /// Newton's method in ln U, kept within `pieces`.
    #[inline(always)]
    fn descend(
        &mut self,
        start: &Lanes,
        pieces: Range<usize>,
        cost: Cost,
        tolerance: f32,
    ) -> BestSpeeds {
        let slowest = self.slices.knots[pieces.start];
        let fastest = self.slices.knots[pieces.end].next_down();
        let mut speeds = at_most(at_least(self.load(start), slowest), fastest);
        let mut bracket = self.no_bracket();
        let mut reach = LONGEST_STEP;
        let mut steps = 0;
        loop {
            self.follow(speeds, &mut bracket);
            let slope = match cost {
                Cost::LeastSquares => self.least_squares(speeds, speeds - bracket.below),
                Cost::Likelihood => self.likelihood(speeds, speeds - bracket.below),
            };
            let wanted = at_most(at_least(-slope.first / slope.second, -reach), reach);
            // The exponential of that step, and the logarithm of the one taken, to second order.
            let ratio = fused(fused(wanted, 0.5, 1.0), wanted, 1.0);
            let next = at_most(at_least(speeds * ratio, slowest), fastest);
            let taken = (next - speeds) / (next + speeds) * 2.0;
            steps += 1;
            if steps == MAX_STEPS || taken.abs().simd_lt(tolerance).all_true() {
                let mean_slope = fused(slope.second, taken, slope.first + slope.first);
                return BestSpeeds {
                    speeds: next.to_array(),
                    costs: fused(mean_slope, taken, slope.cost).to_array(),
                    log_variances: slope.log_variance.to_array(),
                    sharpness: slope.second.to_array(),
                };
            }
            if steps >= MAX_STEPS / 2 {
                reach *= SHRINKING;
            }
            speeds = next;
        }
    }
}

impl BestSpeeds {
    /// Takes each lane of `other` that costs less.
    fn improve(&mut self, other: &Self) {
        for lane in 0..LANES {
            if other.costs[lane] < self.costs[lane] || self.costs[lane].is_nan() {
                self.speeds[lane] = other.speeds[lane];
                self.costs[lane] = other.costs[lane];
                self.log_variances[lane] = other.log_variances[lane];
                self.sharpness[lane] = other.sharpness[lane];
            }
        }
    }
}
