//! The speed that minimises a cell's cost, in sixteen directions at once. It is found by Halley's
//! method, which is Newton's with a third derivative.
//!
//! Everything is inlined into the caller, which picks the instruction set.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::cost::{Cost, Fit, LookVariance};
use super::slice::{Blend, MAX_KNOTS, Piece, Slices};
use crate::simd::{LANES, Lanes, at_least, at_most, cosine, fused};

/// The search gives up after this many steps.
const MAX_STEPS: usize = 20;
/// A step changes the speed by at most this share.
const LONGEST_STEP: f32 = 0.5;
/// After half the steps, each may be only this share of the last. That settles a lane that hops
/// back and forth across a kink in the model.
const STEP_SHRINKAGE: f32 = 0.6;

/// One look, and its working values for the directions in hand. The lanes come first, so that each
/// set fills one line of the processor's cache.
#[derive(Clone, Default)]
#[repr(C, align(64))]
pub struct LoadedLook {
    /// cos φ of the relative direction.
    cosine: Lanes,
    /// σ⁰ as a cubic in the speed above each lane's knot, constant term first.
    cubic: [Lanes; 4],
    pub fit: Fit,
    pub slice: Blend,
    pub sigma0: f32,
    /// The look's azimuth, in turns.
    pub azimuth: f32,
    pub variance: LookVariance,
}

/// The search for one cell's best speeds.
pub struct Search<'a, S: Simd> {
    pub simd: S,
    pub slices: &'a Slices,
    pub looks: &'a mut [LoadedLook],
    /// The pieces of the model in which the speed is searched.
    pub usable: Range<usize>,
}

/// The best speed in each of sixteen directions.
pub struct BestSpeeds {
    pub speeds: Lanes,
    pub costs: Lanes,
    /// The part of the cost that is Σ ln var.
    pub log_variances: Lanes,
    /// Half the cost's second derivative along ln U: one over the variance of ln U.
    pub curvatures: Lanes,
}

/// The knots (ends of the model's pieces) on either side of each lane's speed.
#[derive(Clone, Copy)]
struct Bracket<S: Simd> {
    below: f32x16<S>,
    above: f32x16<S>,
}

/// The model's σ⁰ for one look, with its derivatives along the speed.
pub struct Model<S: Simd> {
    pub value: f32x16<S>,
    pub slope: f32x16<S>,
    pub second_derivative: f32x16<S>,
}

/// A piece of the model as a cubic in speed, in directions whose cos φ is `cosine`.
#[inline(always)]
fn cubic_towards<S: Simd>(simd: S, piece: &Piece, cosine: f32x16<S>) -> [f32x16<S>; 4] {
    let mut sums = [f32x16::splat(simd, 0.0); 4];
    for (sum, highest) in sums.iter_mut().zip(piece.cubics[piece.degree]) {
        *sum = f32x16::splat(simd, highest);
    }
    // Horner's scheme in cos φ.
    for cubic in piece.cubics[..piece.degree].iter().rev() {
        for power in 0..4 {
            sums[power] = fused(sums[power], cosine, cubic[power]);
        }
    }
    sums
}

impl LoadedLook {
    /// The model at speeds that lie `x` above their knots.
    #[inline(always)]
    pub fn model<S: Simd>(&self, simd: S, x: f32x16<S>) -> Model<S> {
        let constant = f32x16::load_array_ref(simd, &self.cubic[0]);
        let linear = f32x16::load_array_ref(simd, &self.cubic[1]);
        let square = f32x16::load_array_ref(simd, &self.cubic[2]);
        let cube = f32x16::load_array_ref(simd, &self.cubic[3]);
        // Horner's scheme, repeated on its own partial sums, gives the derivatives too.
        let inner = fused(cube, x, square);
        let outer = fused(inner, x, linear);
        let inner_again = fused(cube, x, inner);
        let half_second_derivative = fused(cube, x, inner_again);
        Model {
            value: fused(outer, x, constant),
            slope: fused(inner_again, x, outer),
            second_derivative: half_second_derivative + half_second_derivative,
        }
    }
}

impl<S: Simd> Search<'_, S> {
    #[inline(always)]
    pub fn splat(&self, value: f32) -> f32x16<S> {
        f32x16::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn load(&self, lanes: &Lanes) -> f32x16<S> {
        f32x16::load_array_ref(self.simd, lanes)
    }

    /// The lowest and the highest speed that may be tried.
    #[inline(always)]
    pub fn speed_limits(&self) -> Range<f32> {
        self.slices.knots[self.usable.start]..self.slices.knots[self.usable.end]
    }

    /// The speed at which the looks' summed σ⁰ equals the model's, averaged around the circle.
    #[inline(always)]
    pub fn first_guess(&self) -> f32 {
        let mut measured = 0.0;
        let mut at_knots = [[0.0; LANES]; MAX_KNOTS / LANES];
        for look in self.looks.iter() {
            measured += look.sigma0;
            for (sums, means) in
                at_knots.iter_mut().zip(look.slice.means(self.slices).as_chunks().0)
            {
                *sums = (self.load(sums) + self.load(means)).to_array();
            }
        }
        let at_knots = at_knots.as_flattened();
        let inner_knots = &at_knots[self.usable.start + 1..self.usable.end];
        let piece = self.usable.start + inner_knots.iter().filter(|&&sum| sum <= measured).count();
        let slope = (at_knots[piece + 1] - at_knots[piece]).max(f32::MIN_POSITIVE);
        let share = ((measured - at_knots[piece]) / slope).clamp(0.0, 1.0);
        let knots = &self.slices.knots;
        knots[piece] + share * (knots[piece + 1] - knots[piece])
    }

    /// Points the lanes at wind directions, in turns.
    #[inline(always)]
    fn set_directions(&mut self, directions: &Lanes) {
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
    fn update_pieces(&mut self, speeds: f32x16<S>, bracket: &mut Bracket<S>) {
        let simd = self.simd;
        let has_left = speeds.simd_lt(bracket.below) | speeds.simd_ge(bracket.above);
        let mut outside = has_left.to_bitmask();
        while outside != 0 {
            let first_outside = speeds.to_array()[outside.trailing_zeros() as usize % LANES];
            let piece = self.slices.piece_at(simd, first_outside);
            let below = self.splat(self.slices.knots[piece]);
            let above = self.splat(self.slices.knots[piece + 1]);
            let inside = speeds.simd_ge(below) & speeds.simd_lt(above);
            outside &= (outside - 1) & !inside.to_bitmask();
            bracket.below = inside.select(below, bracket.below);
            bracket.above = inside.select(above, bracket.above);
            for look in self.looks.iter_mut() {
                let cosine = f32x16::load_array_ref(simd, &look.cosine);
                let new = cubic_towards(simd, look.slice.piece(self.slices, piece), cosine);
                // Hidden from the compiler, which would make masked stores. Those are slow on
                // AMD's AVX2.
                let old = std::hint::black_box(&look.cubic);
                let mut cubic = [[0.0; LANES]; 4];
                for power in 0..4 {
                    let old = f32x16::load_array_ref(simd, &old[power]);
                    cubic[power] = inside.select(new[power], old).to_array();
                }
                look.cubic = cubic;
            }
        }
    }

    /// The likelihood cost at given speeds and directions.
    #[inline(always)]
    pub fn likelihood_costs(&mut self, directions: &Lanes, speeds: &Lanes) -> Lanes {
        self.set_directions(directions);
        let speeds = at_most(self.load(speeds), self.speed_limits().end.next_down());
        let mut bracket = self.no_bracket();
        self.update_pieces(speeds, &mut bracket);
        self.likelihood(speeds, speeds - bracket.below).cost.to_array()
    }

    /// The best speed in each of `directions`, searching from `start` until a step changes the
    /// speed by less than the share `tolerance`. That leaves an error below its square.
    #[inline(always)]
    pub fn search(
        &mut self,
        directions: &Lanes,
        start: &Lanes,
        cost: Cost,
        tolerance: f32,
    ) -> BestSpeeds {
        self.set_directions(directions);
        let Range { start: first, end } = self.usable;
        let Some(step) = self.slices.step.filter(|&step| first < step && step < end) else {
            return self.best_within(first..end, start, cost, tolerance);
        };
        // Each side of a step in the model may have a minimum of its own.
        let mut best = self.best_within(first..step, start, cost, tolerance);
        best.improve(&self.best_within(step..end, start, cost, tolerance));
        best
    }

    #[inline(never)]
    fn best_within(
        &mut self,
        pieces: Range<usize>,
        start: &Lanes,
        cost: Cost,
        tolerance: f32,
    ) -> BestSpeeds {
        // One copy serves all callers, so it turns the vector instructions on for itself.
        self.simd.vectorize(
            #[inline(always)]
            || self.descend(pieces, start, cost, tolerance),
        )
    }

    /// Halley's method, kept within `pieces`.
    #[inline(always)]
    fn descend(
        &mut self,
        pieces: Range<usize>,
        start: &Lanes,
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
            self.update_pieces(speeds, &mut bracket);
            let curve = match cost {
                Cost::LeastSquares => self.least_squares(speeds - bracket.below),
                Cost::Likelihood => self.likelihood(speeds, speeds - bracket.below),
            };
            let floor = at_least(speeds * (1.0 - reach), slowest);
            let ceiling = at_most(speeds * (1.0 + reach), fastest);
            let next = at_most(at_least(speeds + curve.step(), floor), ceiling);
            let taken = next - speeds;
            steps += 1;
            if steps == MAX_STEPS || taken.abs().simd_lt(speeds * tolerance).all_true() {
                return curve.after(taken, next);
            }
            if steps >= MAX_STEPS / 2 {
                reach *= STEP_SHRINKAGE;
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
                self.curvatures[lane] = other.curvatures[lane];
            }
        }
    }
}
