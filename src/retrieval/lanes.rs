//! The cost of one cell, and the speed that minimises it, in sixteen directions at once.
//! Everything is inlined into the caller, which picks the instruction set.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::slice::{Blend, MAX_HARMONICS, Slices};
use crate::simd::{LANES, Lanes, cosine, logarithm, split};

/// Newton's method stops at this relative step in speed, which leaves an error of about its square:
/// while sweeping the circle, and while refining a minimum.
pub(super) const ROUGH: f32 = 0.01;
pub(super) const FINE: f32 = 0.001;
const MAX_STEPS: usize = 20;

/// One look, and its working values for the directions in hand.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct Channel {
    /// cos nφ of the relative direction.
    cosines: [Lanes; MAX_HARMONICS],
    /// σ⁰ as a cubic in the speed above the lane's knot.
    cubic: [Lanes; 4],
    pub(super) slice: Blend,
    pub(super) sigma0: f32,
    /// In turns.
    pub(super) azimuth: f32,
    /// The variance as a quadratic in σ⁰, highest power first.
    pub(super) variance: [f32; 3],
}

/// A cell being searched.
pub(super) struct Cell<'a, S: Simd> {
    pub(super) simd: S,
    pub(super) slices: &'a Slices,
    pub(super) channels: &'a mut [Channel],
    /// The pieces that all its looks can use.
    pub(super) usable: Range<usize>,
    /// g², for the variance (σ⁰ g / speed)² of a wind that varies within the cell.
    pub(super) unsteadiness: f32,
}

/// The knots around each lane's speed.
#[derive(Clone, Copy)]
struct Bracket<S: Simd> {
    below: f32x16<S>,
    above: f32x16<S>,
}

impl<S: Simd> Cell<'_, S> {
    #[inline(always)]
    fn splat(&self, value: f32) -> f32x16<S> {
        f32x16::splat(self.simd, value)
    }

    #[inline(always)]
    fn load(&self, lanes: &Lanes) -> f32x16<S> {
        f32x16::load_array_ref(self.simd, lanes)
    }

    /// The speed at which the looks' summed σ⁰ equals the model's, averaged around the circle.
    #[inline(always)]
    pub(super) fn first_guess(&self) -> f32 {
        let measured: f32 = self.channels.iter().map(|look| look.sigma0).sum();
        let term = |piece: usize, power: usize| -> f32 {
            self.channels.iter().map(|look| look.slice.mean(self.slices, piece, power)).sum()
        };
        let mut piece = self.usable.end - 1;
        while piece > self.usable.start && term(piece, 0) > measured {
            piece -= 1;
        }
        let (low, high) = (self.slices.knots[piece], self.slices.knots[piece + 1]);
        (low + (measured - term(piece, 0)) / term(piece, 1).max(f32::MIN_POSITIVE)).clamp(low, high)
    }

    /// Points the lanes at wind directions, in turns.
    #[inline(always)]
    pub(super) fn aim(&mut self, directions: &Lanes) {
        let (directions, one) = (self.load(directions), self.splat(1.0));
        for look in self.channels.iter_mut() {
            let (mut last, mut this) = (one, cosine(directions - look.azimuth));
            let twice = this + this;
            for slot in &mut look.cosines[1..] {
                *slot = this.to_array();
                (last, this) = (this, twice * this - last);
            }
        }
    }

    /// Gives each lane whose speed has left its bracket the cubics of the piece that it is in.
    #[inline(always)]
    fn follow(&mut self, speeds: f32x16<S>, bracket: &mut Bracket<S>) {
        let (simd, knots) = (self.simd, &self.slices.knots);
        let mut strays =
            (speeds.simd_lt(bracket.below) | speeds.simd_ge(bracket.above)).to_bitmask();
        while strays != 0 {
            let speed = speeds.to_array()[strays.trailing_zeros() as usize % LANES];
            let piece = self.slices.piece_at(speed);
            let (below, above) = (self.splat(knots[piece]), self.splat(knots[piece + 1]));
            let inside = speeds.simd_ge(below) & speeds.simd_lt(above);
            strays &= (strays - 1) & !inside.to_bitmask();
            bracket.below = inside.select(below, bracket.below);
            bracket.above = inside.select(above, bracket.above);
            // Hidden from the compiler, which would make masked stores. Those are slow on AMD's AVX2.
            let taken = std::hint::black_box(
                inside.select(i32x16::splat(simd, -1), i32x16::splat(simd, 0)),
            );
            for look in self.channels.iter_mut() {
                let piece = look.slice.piece(self.slices, piece);
                let mean = piece.cubics[0];
                let mut sums = [below; 4];
                for power in 0..4 {
                    sums[power] = f32x16::splat(simd, mean[power]);
                }
                for (cubic, cosine) in
                    piece.cubics[1..piece.harmonics].iter().zip(&look.cosines[1..])
                {
                    let cosine = f32x16::load_array_ref(simd, cosine);
                    for power in 0..4 {
                        sums[power] += cosine * cubic[power];
                    }
                }
                for (kept, sum) in look.cubic.iter_mut().zip(sums) {
                    let (old, new): (i32x16<S>, i32x16<S>) =
                        (f32x16::load_array_ref(simd, kept).bitcast(), sum.bitcast());
                    *kept = (old ^ (old ^ new) & taken).bitcast::<f32x16<S>>().to_array();
                }
            }
        }
    }

    /// The cost at `speeds`, and its first and second derivatives in ln speed. The second is kept
    /// positive by a floor at a share of the Fisher information.
    #[inline(always)]
    fn evaluate(
        &self,
        speeds: f32x16<S>,
        bracket: &Bracket<S>,
        likelihood: bool,
    ) -> [f32x16<S>; 3] {
        let (zero, one) = (self.splat(0.0), self.splat(1.0));
        let x = speeds - bracket.below;
        let unsteady = self.splat(self.unsteadiness) / (speeds * speeds);
        let (mut cost, mut slope, mut curvature, mut information) = (zero, zero, zero, zero);
        // The product of the variances, kept as 2^exponent × factor so that it cannot underflow.
        let (mut exponent, mut factor) = (i32x16::splat(self.simd, 0), one);
        for look in self.channels.iter() {
            let (c0, c1) = (self.load(&look.cubic[0]), self.load(&look.cubic[1]));
            let (c2, c3x) = (self.load(&look.cubic[2]), self.load(&look.cubic[3]) * x);
            let inner = c2 + c3x;
            let outer = inner * x + c1;
            let model = outer * x + c0;
            let rise = ((inner + c3x) * x + outer) * speeds;
            let bend = (inner + c3x + c3x) * (speeds * speeds * 2.0) + rise;
            let residual = self.splat(look.sigma0) - model;
            if !likelihood {
                cost += residual * residual;
                slope -= residual * rise;
                information += rise * rise;
                curvature -= residual * bend;
                continue;
            }
            let [a, b, c] = look.variance;
            let a = unsteady + a;
            let half_way = model * a + b;
            let variance = half_way * model + c;
            let weight = one / variance;
            let pull = residual * weight;
            let misfit = residual * pull;
            let (spare, growth) = (one - misfit, (model * a + half_way) * weight * 0.5);
            let by_model = growth * spare - pull;
            let (stiffness, mut widening) = (rise * rise * weight, growth * rise);
            if self.unsteadiness > 0.0 {
                let fall = unsteady * model * weight;
                widening -= fall * model;
                curvature += spare * fall * (model - rise - rise) * 2.0;
            }
            slope += widening * spare - pull * rise;
            cost += misfit;
            information += stiffness;
            curvature += stiffness * spare * a
                + by_model * bend
                + widening * (pull * rise + widening * (misfit - 0.5)) * 4.0;
            let (power, rest) = split(factor * variance);
            (exponent, factor) = (exponent + power, rest);
        }
        if likelihood {
            cost += logarithm(exponent, factor);
        }
        let curvature = (information + curvature).max(information * 0.25);
        [cost, slope + slope, curvature + curvature]
    }

    /// Σ (z − m)²/var for one wind, whose direction is in turns.
    #[inline(always)]
    pub(super) fn misfit(&mut self, speed: f32, direction: f32) -> f32 {
        let piece = self.slices.piece_at(speed);
        let (x, unsteady) = (speed - self.slices.knots[piece], self.unsteadiness / (speed * speed));
        let mut sum = 0.0;
        for look in self.channels.iter_mut() {
            let first = cosine(f32x16::splat(self.simd, direction - look.azimuth)).to_array()[0];
            let (piece, [a, b, c]) = (look.slice.piece(self.slices, piece), look.variance);
            let (mut model, mut last, mut this) = (0.0, first, 1.0);
            for [c0, c1, c2, c3] in &piece.cubics[..piece.harmonics] {
                model += this * (((c3 * x + c2) * x + c1) * x + c0);
                (last, this) = (this, 2.0 * first * this - last);
            }
            sum += (look.sigma0 - model).powi(2) / ((model * (a + unsteady) + b) * model + c);
        }
        sum
    }

    /// The likelihood cost at given speeds, in the directions aimed at.
    #[inline(always)]
    pub(super) fn likelihood(&mut self, speeds: &Lanes) -> Lanes {
        let speeds = self.load(speeds).min(self.slices.knots[self.usable.end].next_down());
        let mut bracket = Bracket { below: self.splat(0.0), above: self.splat(0.0) };
        self.follow(speeds, &mut bracket);
        self.evaluate(speeds, &bracket, true)[0].to_array()
    }

    /// The best speed and its cost in each direction aimed at, searching from `start`.
    #[inline(always)]
    pub(super) fn ridge(
        &mut self,
        start: &Lanes,
        likelihood: bool,
        tolerance: f32,
    ) -> (Lanes, Lanes) {
        let Range { start: first, end } = self.usable;
        // Each side of a step in the model may have a minimum of its own.
        let step = self.slices.step.map_or(end, |step| step.clamp(first, end));
        let (mut best_speeds, mut best_costs) = (self.load(start), self.splat(f32::INFINITY));
        for side in [first..step, step..end] {
            if !side.is_empty() {
                let (speeds, costs) = self.descend(self.load(start), side, likelihood, tolerance);
                let better = costs.simd_lt(best_costs);
                best_speeds = better.select(speeds, best_speeds);
                best_costs = better.select(costs, best_costs);
            }
        }
        (best_speeds.to_array(), best_costs.to_array())
    }

    /// Newton's method in ln speed, kept within `pieces`.
    #[inline(always)]
    fn descend(
        &mut self,
        start: f32x16<S>,
        pieces: Range<usize>,
        likelihood: bool,
        tolerance: f32,
    ) -> (f32x16<S>, f32x16<S>) {
        let (low, high) =
            (self.slices.knots[pieces.start], self.slices.knots[pieces.end].next_down());
        let mut speeds = start.max(low).min(high);
        let mut bracket = Bracket { below: self.splat(0.0), above: self.splat(0.0) };
        let (mut steps, mut reach) = (0, 0.5);
        loop {
            self.follow(speeds, &mut bracket);
            let [cost, slope, curvature] = self.evaluate(speeds, &bracket, likelihood);
            let wanted = (-slope / curvature).max_precise(-reach).min(reach);
            let next = (speeds * ((wanted * 0.5 + 1.0) * wanted + 1.0)).max(low).min(high);
            let taken = (next - speeds) / (next + speeds) * 2.0;
            steps += 1;
            if steps == MAX_STEPS || taken.abs().simd_lt(tolerance).all_true() {
                return (next, cost + (slope + curvature * taken * 0.5) * taken);
            }
            // A shrinking reach settles a lane that hops to and fro across a kink.
            if steps >= MAX_STEPS / 2 {
                reach *= 0.6;
            }
            speeds = next;
        }
    }
}
