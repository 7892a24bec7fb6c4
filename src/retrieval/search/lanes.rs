//! The cost of one cell, and the speed that minimises it, in sixteen directions at once.
//!
//! Newton's method runs along ln U, for a speed U, and a prime below is a derivative along it. For
//! each look, z is the measured σ⁰, m the model's, and r = m − z the residual.
//!
//! Everything is inlined into the caller, which picks the instruction set.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::slice::{Blend, Cubic, MAX_KNOTS, Piece, Slices};
use crate::simd::{LANES, Lanes, at_least, at_most, cosine, fused, logarithm, split};

/// Newton's method gives up after this many steps.
const MAX_STEPS: usize = 20;
/// The longest step that Newton's method takes in ln U.
const LONGEST_STEP: f32 = 0.5;
/// After half the steps, each may be only this share of the last. That settles a lane that hops
/// back and forth across a kink in the model.
const STEP_SHRINKAGE: f32 = 0.6;
/// The cost's curvature is kept above this share of the Fisher information, and so positive.
const LEAST_CURVATURE: f32 = 0.25;

/// What is minimised.
#[derive(Clone, Copy, PartialEq)]
pub enum Cost {
    /// Σ (z − m)², for measurements z and the model's values m: eq. (29).
    LeastSquares,
    /// Σ (z − m)²/var + ln var.
    Likelihood,
}

/// A look's variance, (α + g²/U²) m² + β m + γ.
#[derive(Clone, Copy, Default)]
pub struct LookVariance {
    pub alpha: f32,
    pub beta: f32,
    pub gamma: f32,
    pub g_squared: f32,
}

/// One look, and its working values for the directions in hand.
#[derive(Clone, Default)]
#[repr(align(64))]
pub struct LoadedLook {
    /// cos φ of the relative direction.
    cosine: Lanes,
    /// σ⁰ as a cubic in the speed above each lane's knot, constant term first.
    cubic: [Lanes; 4],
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
    /// Half the cost's second derivative: one over the variance of ln U.
    pub curvatures: Lanes,
}

/// The knots (ends of the model's pieces) on either side of each lane's speed.
#[derive(Clone, Copy)]
struct Bracket<S: Simd> {
    below: f32x16<S>,
    above: f32x16<S>,
}

/// The model's σ⁰ for one look, with its derivatives: m, m′ and m″.
struct Model<S: Simd> {
    value: f32x16<S>,
    slope: f32x16<S>,
    second_derivative: f32x16<S>,
}

/// The cost J and its part Σ ln V, with the gradient J′/2 and the curvature J″/2.
struct CostCurve<S: Simd> {
    cost: f32x16<S>,
    log_variance: f32x16<S>,
    gradient: f32x16<S>,
    curvature: f32x16<S>,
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
    /// The model at `speeds`, which lie `x` above their knots. Along ln U, m′ = U dm/dU and
    /// m″ = m′ + U² d²m/dU².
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
        let slope = by_speed * speeds;
        Model {
            value: fused(outer, x, constant),
            slope,
            second_derivative: fused(half_by_speed_twice, speeds * speeds * 2.0, slope),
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
    pub fn speed_limits(&self) -> Range<f32> {
        self.slices.knots[self.usable.start]..self.slices.knots[self.usable.end]
    }

    /// The speed at which the looks' summed σ⁰ equals the model's, averaged around the circle.
    #[inline(always)]
    pub fn first_guess(&self) -> f32 {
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

    /// Eq. (29): J = Σ r², so J′/2 = Σ r m′ and J″/2 = Σ (m′² + r m″).
    #[inline(always)]
    fn least_squares(&self, speeds: f32x16<S>, x: f32x16<S>) -> CostCurve<S> {
        let zero = self.splat(0.0);
        let mut sum = CostCurve { cost: zero, log_variance: zero, gradient: zero, curvature: zero };
        let mut information = zero;
        for look in self.looks.iter() {
            let model = look.model(self.simd, speeds, x);
            let residual = model.value - look.sigma0;
            sum.cost = fused(residual, residual, sum.cost);
            sum.gradient = fused(residual, model.slope, sum.gradient);
            sum.curvature = fused(residual, model.second_derivative, sum.curvature);
            information = fused(model.slope, model.slope, information);
        }
        sum.curvature = at_least(information + sum.curvature, information * LEAST_CURVATURE);
        sum
    }

    /// J = Σ (q + ln V), with the misfit q = r²/V and the variance V = a m² + β m + γ, where
    /// a = α + G and G = g²/U². Writing h = V′/2V,
    ///
    /// ```text
    /// h     = (∂V/∂m) m′/2V − G m²/V
    /// V″/2  = a m′² + (∂V/∂m) m″/2 + 2 G m (m − 2 m′)
    /// J′/2  = Σ r m′/V + (1 − q) h
    /// J″/2  = Σ m′²/V + r m″/V + (1 − q) V″/2V + 4 h (h (q − ½) − r m′/V)
    /// ```
    ///
    /// Σ m′²/V is the Fisher information.
    #[inline(always)]
    fn likelihood(&self, speeds: f32x16<S>, x: f32x16<S>) -> CostCurve<S> {
        let zero = self.splat(0.0);
        let one = self.splat(1.0);
        let mut sum = CostCurve { cost: zero, log_variance: zero, gradient: zero, curvature: zero };
        let mut information = zero;
        // The product of the variances, kept as 2^exponent × factor so that it cannot underflow.
        let mut exponent = i32x16::splat(self.simd, 0);
        let mut factor = one;
        for look in self.looks.iter() {
            let Model { value, slope, second_derivative } = look.model(self.simd, speeds, x);
            let LookVariance { alpha, beta, gamma, g_squared } = look.variance;
            let gusts =
                if g_squared > 0.0 { self.splat(g_squared) / (speeds * speeds) } else { zero };
            let alpha = gusts + alpha;
            let linear_part = fused(value, alpha, beta);
            let variance = fused(linear_part, value, gamma);
            let weight = one / variance;
            let residual = value - look.sigma0;
            let weighted_residual = residual * weight;
            let misfit = residual * weighted_residual;
            let misfit_deficit = one - misfit;
            // (∂V/∂m)/2V, and then h.
            let variance_by_model = fused(value, alpha, linear_part) * (weight * 0.5);
            let mut variance_slope = variance_by_model * slope;
            if g_squared > 0.0 {
                let gust_share = gusts * value * weight;
                variance_slope -= gust_share * value;
                let gust_terms = (value - slope - slope) * 2.0;
                sum.curvature = fused(misfit_deficit * gust_share, gust_terms, sum.curvature);
            }
            let residual_gradient = weighted_residual * slope;
            let look_information = slope * slope * weight;
            let cost_by_model = fused(variance_by_model, misfit_deficit, weighted_residual);
            let cross_terms = fused(variance_slope, misfit - 0.5, -residual_gradient) * 4.0;
            sum.cost += misfit;
            sum.gradient += fused(variance_slope, misfit_deficit, residual_gradient);
            sum.curvature = fused(look_information * misfit_deficit, alpha, sum.curvature);
            sum.curvature = fused(cost_by_model, second_derivative, sum.curvature);
            sum.curvature = fused(variance_slope, cross_terms, sum.curvature);
            information += look_information;
            let (power, rest) = split(factor * variance);
            exponent += power;
            factor = rest;
        }
        sum.log_variance = logarithm(exponent, factor);
        sum.cost += sum.log_variance;
        sum.curvature = at_least(information + sum.curvature, information * LEAST_CURVATURE);
        sum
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

    /// The best speed in each of `directions`, searching from `start` until a step in ln U is below
    /// `tolerance`. That leaves an error of about its square.
    #[inline(never)]
    pub fn search(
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
                self.set_directions(directions);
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
            self.update_pieces(speeds, &mut bracket);
            let curve = match cost {
                Cost::LeastSquares => self.least_squares(speeds, speeds - bracket.below),
                Cost::Likelihood => self.likelihood(speeds, speeds - bracket.below),
            };
            let wanted = at_most(at_least(-curve.gradient / curve.curvature, -reach), reach);
            // The exponential of that step, and the logarithm of the one taken, to second order.
            let ratio = fused(fused(wanted, 0.5, 1.0), wanted, 1.0);
            let next = at_most(at_least(speeds * ratio, slowest), fastest);
            let taken = (next - speeds) / (next + speeds) * 2.0;
            steps += 1;
            if steps == MAX_STEPS || taken.abs().simd_lt(tolerance).all_true() {
                let mean_gradient = fused(curve.curvature, taken, curve.gradient + curve.gradient);
                return BestSpeeds {
                    speeds: next.to_array(),
                    costs: fused(mean_gradient, taken, curve.cost).to_array(),
                    log_variances: curve.log_variance.to_array(),
                    curvatures: curve.curvature.to_array(),
                };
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
