//! A cell's cost and its derivatives, at a speed in each of sixteen directions.
//!
//! A prime is a derivative along the speed U. For each look, z is the measured σ⁰, m the model's,
//! and r = m − z the residual.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::lanes::{BestSpeeds, LoadedLook, Model, Search};
use crate::simd::{Lanes, at_least, fused, logarithm, split};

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

/// How one look compares with the model, and how that changes with the speed.
#[derive(Clone, Default)]
pub struct Fit {
    /// r.
    residual: Lanes,
    /// m′.
    slope: Lanes,
    /// m″.
    second_derivative: Lanes,
    /// 1/V, for the look's variance V.
    weight: Lanes,
    /// V′/2.
    variance_slope: Lanes,
    /// V″/2.
    variance_bend: Lanes,
}

/// The cost J at some speeds, and its shape there.
pub struct CostCurve<S: Simd> {
    pub cost: f32x16<S>,
    /// The part of J that is Σ ln V.
    log_variance: f32x16<S>,
    /// J′/2.
    gradient: f32x16<S>,
    /// J″/2.
    curvature: f32x16<S>,
    /// The Fisher information, which is J″/2 without the terms in r.
    information: f32x16<S>,
    /// J‴/6, without the terms in r.
    skew: f32x16<S>,
}

impl<S: Simd> CostCurve<S> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        let zero = f32x16::splat(simd, 0.0);
        Self {
            cost: zero,
            log_variance: zero,
            gradient: zero,
            curvature: zero,
            information: zero,
            skew: zero,
        }
    }

    /// Halley's step towards the minimum: −J′/(J″ − J′ J‴/2J″).
    #[inline(always)]
    pub fn step(&self) -> f32x16<S> {
        let bend = self.skew / self.information * -1.5;
        let curvature = fused(self.gradient, bend, self.curvature);
        -self.gradient / at_least(curvature, self.information * LEAST_CURVATURE)
    }

    /// The cost at `speeds`, a small `step` away, by Taylor's series.
    #[inline(always)]
    pub fn after(&self, step: f32x16<S>, speeds: f32x16<S>) -> BestSpeeds {
        let curvature = at_least(self.curvature, self.information * LEAST_CURVATURE);
        let mean_slope = fused(fused(self.skew, step, curvature), step, self.gradient * 2.0);
        BestSpeeds {
            speeds: speeds.to_array(),
            costs: fused(mean_slope, step, self.cost).to_array(),
            log_variances: self.log_variance.to_array(),
            curvatures: (curvature * speeds * speeds).to_array(),
        }
    }
}

impl<S: Simd> Search<'_, S> {
    /// Eq. (29): J = Σ r², at speeds `x` above their knots.
    /// So J′/2 = Σ r m′, J″/2 = Σ (m′² + r m″) and J‴/6 ≈ Σ m′ m″.
    #[inline(always)]
    pub fn least_squares(&self, x: f32x16<S>) -> CostCurve<S> {
        let mut sum = CostCurve::zero(self.simd);
        for look in self.looks.iter() {
            let Model { value, slope, second_derivative } = look.model(self.simd, x);
            let residual = value - look.sigma0;
            sum.cost = fused(residual, residual, sum.cost);
            sum.gradient = fused(residual, slope, sum.gradient);
            sum.curvature = fused(residual, second_derivative, sum.curvature);
            sum.information = fused(slope, slope, sum.information);
            sum.skew = fused(slope, second_derivative, sum.skew);
        }
        sum.curvature += sum.information;
        sum
    }

    /// Works out each look's [`Fit`], and returns Σ ln V. The variance is V = a m² + β m + γ, where
    /// a = α + G and G = g²/U². Writing p = a m + β/2,
    ///
    /// ```text
    /// V′/2 = p m′ − G m²/U
    /// V″/2 = a m′² + p m″ + G m (3 m/U − 4 m′)/U
    /// ```
    #[inline(always)]
    fn fit_looks(&mut self, speeds: f32x16<S>, x: f32x16<S>) -> f32x16<S> {
        let one = self.splat(1.0);
        let per_speed = one / speeds;
        let per_speed_squared = per_speed * per_speed;
        // The product of the variances, kept as 2^exponent × factor so that it cannot underflow.
        // Each look at most doubles the factor.
        let mut exponent = i32x16::splat(self.simd, 0);
        let mut factor = one;
        for look in self.looks.iter_mut() {
            let Model { value, slope, second_derivative } = look.model(self.simd, x);
            let LookVariance { alpha, beta, gamma, g_squared } = look.variance;
            let a = fused(per_speed_squared, g_squared, alpha);
            let p = fused(a, value, beta / 2.0);
            let variance = fused(p + beta / 2.0, value, gamma);
            let mut variance_slope = p * slope;
            let mut variance_bend = fused(p, second_derivative, a * slope * slope);
            if g_squared > 0.0 {
                let gusts = per_speed_squared * g_squared * per_speed * value;
                variance_slope -= gusts * value;
                variance_bend += gusts * (value * per_speed * 3.0 - slope * 4.0);
            }
            look.fit = Fit {
                residual: (value - look.sigma0).to_array(),
                slope: slope.to_array(),
                second_derivative: second_derivative.to_array(),
                weight: (one / variance).to_array(),
                variance_slope: variance_slope.to_array(),
                variance_bend: variance_bend.to_array(),
            };
            let (power, rest) = split(variance);
            exponent += power;
            factor *= rest;
        }
        let (power, rest) = split(factor);
        logarithm(exponent + power, rest)
    }

    /// J = Σ (q + ln V), with the misfit q = r²/V. Writing h = V′/2V,
    ///
    /// ```text
    /// J′/2 = Σ r m′/V + (1 − q) h
    /// J″/2 = Σ ((m′ − 2 h r)² + r m″ + (1 − q) V″/2)/V − 2 h²
    /// J‴/6 ≈ Σ (m″ − 2 h m′) m′/V
    /// ```
    ///
    /// Σ m′²/V is the Fisher information.
    #[inline(always)]
    pub fn likelihood(&mut self, speeds: f32x16<S>, x: f32x16<S>) -> CostCurve<S> {
        let mut sum = CostCurve::zero(self.simd);
        sum.log_variance = self.fit_looks(speeds, x);
        for LoadedLook { fit, .. } in self.looks.iter() {
            let residual = self.load(&fit.residual);
            let slope = self.load(&fit.slope);
            let second_derivative = self.load(&fit.second_derivative);
            let weight = self.load(&fit.weight);
            let h = self.load(&fit.variance_slope) * weight;
            let twice_h = h + h;
            let weighted_slope = slope * weight;
            let misfit = residual * residual * weight;
            let misfit_deficit = self.splat(1.0) - misfit;
            let net_slope = fused(-twice_h, residual, slope);
            let mut bends = fused(net_slope, net_slope, residual * second_derivative);
            bends = fused(misfit_deficit, self.load(&fit.variance_bend), bends);
            sum.cost += misfit;
            sum.gradient = fused(misfit_deficit, h, fused(residual, weighted_slope, sum.gradient));
            sum.curvature = fused(bends, weight, fused(-twice_h, h, sum.curvature));
            sum.information = fused(slope, weighted_slope, sum.information);
            sum.skew = fused(fused(-twice_h, slope, second_derivative), weighted_slope, sum.skew);
        }
        sum.cost += sum.log_variance;
        sum
    }
}
