//! Error statistics.

use std::ops::AddAssign;

use ndarray::{ArrayRef, Dimension};
use serde::Serialize;

use crate::units::Degrees;
use crate::wind::Wind;

/// Estimate minus truth.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpeedError {
    /// The mean.
    pub bias_m_s: f64,
    /// The root mean square, bias included.
    pub rms_m_s: f64,
}

/// Estimate minus truth, wrapped to ±180°. A dead calm has no direction, and is left out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DirectionError {
    /// The mean.
    pub bias_deg: Degrees,
    /// The root mean square, bias included.
    pub rms_deg: Degrees,
}

/// How far some winds are from the truth.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Errors {
    /// In speed.
    pub speed: SpeedError,
    /// In direction.
    pub direction: DirectionError,
    /// The root mean square length of the vector difference.
    pub vector_rms_m_s: f64,
    #[serde(skip)]
    totals: Totals,
}

/// Of one kind of error, over many cells.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Sums {
    count: usize,
    sum: f64,
    squares: f64,
}

impl AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
    }
}

impl Sums {
    fn push(&mut self, error: f64) {
        *self += Self { count: 1, sum: error, squares: error * error };
    }

    fn bias(self) -> f64 {
        self.sum / self.count as f64
    }

    fn rms(self) -> f64 {
        (self.squares / self.count as f64).sqrt()
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Totals {
    speed: Sums,
    direction: Sums,
    vector: Sums,
}

impl Totals {
    fn push(&mut self, truth: Wind, estimate: Wind) {
        let excess = estimate.speed_m_s - truth.speed_m_s;
        let turn = (estimate.from_direction - truth.from_direction).wrapped();
        self.speed.push(excess);
        if truth.speed_m_s > 0.0 {
            self.direction.push(turn.0);
        }
        // The law of cosines.
        let sideways = 2.0 * estimate.speed_m_s * truth.speed_m_s * (1.0 - turn.cos());
        self.vector.push((excess * excess + sideways).sqrt());
    }

    fn errors(self) -> Errors {
        Errors {
            speed: SpeedError { bias_m_s: self.speed.bias(), rms_m_s: self.speed.rms() },
            direction: DirectionError {
                bias_deg: Degrees(self.direction.bias()),
                rms_deg: Degrees(self.direction.rms()),
            },
            vector_rms_m_s: self.vector.rms(),
            totals: self,
        }
    }
}

impl Errors {
    /// Over the cells where both grids, or matching slices of them, have a wind.
    pub fn between<D: Dimension>(
        truth: &ArrayRef<Option<Wind>, D>,
        estimate: &ArrayRef<Option<Wind>, D>,
    ) -> Self {
        let mut totals = Totals::default();
        for (truth, estimate) in truth.iter().zip(estimate) {
            if let Some((truth, estimate)) = truth.zip(*estimate) {
                totals.push(truth, estimate);
            }
        }
        totals.errors()
    }

    /// Over all the cells of several sets.
    pub fn pooled(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut totals = Totals::default();
        for part in parts {
            totals.speed += part.totals.speed;
            totals.direction += part.totals.direction;
            totals.vector += part.totals.vector;
        }
        totals.errors()
    }

    /// How many cells were compared.
    pub fn cells(&self) -> usize {
        self.totals.speed.count
    }

    /// One scene's term of eq. (13). An angle has no relative error, so it is scaled by 180°.
    pub fn score(&self, mean_speed_m_s: f64) -> f64 {
        self.speed.rms_m_s / mean_speed_m_s + self.direction.rms_deg.0 / 180.0
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn the_vector_error_is_the_distance_between_the_winds() {
        let [a, b] =
            [(1.0, 7.0), (4.0, 3.0)].map(|(u, v)| array![Some(Wind::from_components(u, v))]);
        assert!((Errors::between(&a, &b).vector_rms_m_s - 5.0).abs() < 1e-12);
    }

    #[test]
    fn errors_wrap_and_skip_what_has_no_value() {
        let wind = |speed, direction| Some(Wind::new(speed, Degrees(direction)));
        let truth = array![wind(10.0, 358.0), wind(10.0, 2.0), wind(0.0, 0.0), None];
        let estimate = array![wind(12.0, 1.0), wind(8.0, 359.0), wind(2.0, 170.0), wind(5.0, 0.0)];
        let errors = Errors::between(&truth, &estimate);
        assert_eq!((errors.cells(), errors.speed.rms_m_s), (3, 2.0));
        assert_eq!(
            (errors.direction.bias_deg, errors.direction.rms_deg),
            (Degrees(0.0), Degrees(3.0))
        );
    }
}
