//! What counts as good enough, and whether some runs can decide it.

use std::fmt;

use crate::experiment::Errors;
use crate::statistics::{standard_deviation, t_quantile};
use crate::units::Degrees;

/// The share of other sets of runs that must agree with a verdict. A patch of wrong ambiguities
/// makes a rare run far worse than the rest, so a few runs often understate the spread, and the
/// usual 95% is too little.
const CONFIDENCE: f64 = 0.99;
/// The normal distribution's point for that share.
const NORMAL_QUANTILE: f64 = 2.576;
/// A few runs can agree by chance, so no spread is believed that is below the usual one. On the
/// real scenes, that is this share of the error in direction, and less in speed.
const USUAL_SPREAD: f64 = 0.05;

/// The RMS errors that a design may have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    /// The largest RMS error in speed.
    pub speed_m_s: f64,
    /// The largest RMS error in direction.
    pub direction: Degrees,
}

/// The customary goal for a scatterometer: 2 m/s and 20°.
impl Default for Goal {
    fn default() -> Self {
        Self { speed_m_s: 2.0, direction: Degrees(20.0) }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} m/s and {}°", self.speed_m_s, self.direction.0)
    }
}

impl Goal {
    /// Whether both RMS errors are within the goal. Dead calms have no direction to judge.
    pub(crate) fn is_met_by(&self, errors: &Errors) -> bool {
        let direction = errors.direction.rms_deg;
        errors.speed.rms_m_s <= self.speed_m_s
            && (direction <= self.direction || direction.0.is_nan())
    }

    /// Whether as many other runs could be judged otherwise than these `runs`, pooled, are.
    pub(super) fn is_undecided_by(&self, runs: &[Errors]) -> bool {
        if runs.len() < 2 {
            return true;
        }
        let pooled = Errors::pooled(runs.iter().copied());
        let speed_reach = reach(pooled.speed.rms_m_s, speed_sd_m_s(runs), runs.len());
        let direction_reach = reach(pooled.direction.rms_deg.0, direction_sd(runs).0, runs.len());
        let is_met_at = |side: f64| {
            let speed = pooled.speed.rms_m_s + side * speed_reach;
            let direction = pooled.direction.rms_deg.0 + side * direction_reach;
            speed <= self.speed_m_s && (direction <= self.direction.0 || direction.is_nan())
        };
        is_met_at(-1.0) && !is_met_at(1.0)
    }
}

/// How far the error of as many other runs may lie from the pooled `error` of these: the half-width
/// t s √(2/n) of its prediction interval.
fn reach(error: f64, sd: f64, runs: usize) -> f64 {
    let as_measured = t_quantile(CONFIDENCE, runs - 1) * sd;
    let as_usual = NORMAL_QUANTILE * USUAL_SPREAD * error;
    as_measured.max(as_usual) * (2.0 / runs as f64).sqrt()
}

/// The standard deviation of the runs' RMS errors in speed.
pub(super) fn speed_sd_m_s(runs: &[Errors]) -> f64 {
    standard_deviation(&runs.iter().map(|run| run.speed.rms_m_s).collect::<Vec<_>>())
}

/// The standard deviation of the runs' RMS errors in direction.
pub(super) fn direction_sd(runs: &[Errors]) -> Degrees {
    let errors: Vec<f64> = runs.iter().map(|run| run.direction.rms_deg.0).collect();
    Degrees(standard_deviation(&errors))
}
