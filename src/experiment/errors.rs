//! Error statistics.

use derive_more::AddAssign;
use ndarray::{ArrayRef, Dimension};
use serde::Serialize;

use super::{CALM_M_S, SpeedRange};
use crate::units::Degrees;
use crate::wind::Wind;

/// The error in speed: the estimate minus the truth.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpeedError {
    /// The mean error in speed.
    pub bias_m_s: f64,
    /// The root mean square, bias included.
    pub rms_m_s: f64,
}

/// The error in direction, wrapped to ±180°. A dead calm has no direction, and is left out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DirectionError {
    /// The mean error in direction.
    pub bias_deg: Degrees,
    /// The root mean square, bias included.
    pub rms_deg: Degrees,
}

/// How far some winds are from the truth.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Errors {
    /// The error in speed.
    pub speed: SpeedError,
    /// The error in direction.
    pub direction: DirectionError,
    /// The root mean square length of the vector difference.
    pub vector_rms_m_s: f64,
    #[serde(skip)]
    totals: Totals,
    #[serde(skip)]
    totals_without_calms: Totals,
}

/// Running sums of one kind of error, over many cells.
#[derive(Debug, Clone, Copy, Default, PartialEq, AddAssign)]
struct Sums {
    count: usize,
    sum: f64,
    squares: f64,
}

impl Sums {
    fn of(error: f64) -> Self {
        Self { count: 1, sum: error, squares: error * error }
    }

    fn bias(self) -> f64 {
        self.sum / self.count as f64
    }

    fn rms(self) -> f64 {
        (self.squares / self.count as f64).sqrt()
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, AddAssign)]
struct Totals {
    speed: Sums,
    direction: Sums,
    vector: Sums,
}

impl Totals {
    fn of_cell(truth: Wind, estimate: Wind) -> Self {
        let excess = estimate.speed_m_s - truth.speed_m_s;
        let turn = (estimate.from_direction - truth.from_direction).wrapped();
        // The law of cosines.
        let sideways = 2.0 * estimate.speed_m_s * truth.speed_m_s * (1.0 - turn.cos());
        Self {
            speed: Sums::of(excess),
            direction: if truth.speed_m_s > 0.0 { Sums::of(turn.0) } else { Sums::default() },
            vector: Sums::of((excess * excess + sideways).sqrt()),
        }
    }
}

impl Errors {
    fn new(totals: Totals, totals_without_calms: Totals) -> Self {
        let Totals { speed, direction, vector } = totals;
        Self {
            speed: SpeedError { bias_m_s: speed.bias(), rms_m_s: speed.rms() },
            direction: DirectionError {
                bias_deg: Degrees(direction.bias()),
                rms_deg: Degrees(direction.rms()),
            },
            vector_rms_m_s: vector.rms(),
            totals,
            totals_without_calms,
        }
    }

    /// The errors over the cells where both grids, or matching slices of them, have a wind.
    pub fn between<D: Dimension>(
        truth: &ArrayRef<Option<Wind>, D>,
        estimate: &ArrayRef<Option<Wind>, D>,
    ) -> Self {
        Self::at_speeds(truth, estimate, None)
    }

    /// The errors where both grids have a wind, and the true speed is among any `speeds` given.
    pub(crate) fn at_speeds<D: Dimension>(
        truth: &ArrayRef<Option<Wind>, D>,
        estimate: &ArrayRef<Option<Wind>, D>,
        speeds: Option<SpeedRange>,
    ) -> Self {
        let mut totals = Totals::default();
        let mut without_calms = Totals::default();
        for (truth, estimate) in truth.iter().zip(estimate) {
            if let Some((truth, estimate)) = truth.zip(*estimate)
                && speeds.is_none_or(|speeds| speeds.contains(truth.speed_m_s))
            {
                let cell = Totals::of_cell(truth, estimate);
                totals += cell;
                if SpeedRange::WITHOUT_CALMS.contains(truth.speed_m_s) {
                    without_calms += cell;
                }
            }
        }
        Self::new(totals, without_calms)
    }

    /// The errors over all the cells of several sets.
    pub fn pooled(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut totals = Totals::default();
        let mut without_calms = Totals::default();
        for part in parts {
            totals += part.totals;
            without_calms += part.totals_without_calms;
        }
        Self::new(totals, without_calms)
    }

    /// These errors where the true wind is at least [`CALM_M_S`], 3 m/s. They are
    /// NaN if it nowhere is.
    pub fn without_calms(&self) -> Self {
        Self::new(self.totals_without_calms, self.totals_without_calms)
    }

    /// Whether leaving out the calms changes these errors, and leaves some.
    pub(crate) fn has_calms_and_others(&self) -> bool {
        (1..self.cells()).contains(&self.without_calms().cells())
    }

    /// A sentence on the share of calms. If there are others too, it leads in to their errors.
    pub(crate) fn describe_calms(&self) -> String {
        let calms = self.cells() - self.without_calms().cells();
        let percent = 100.0 * calms as f64 / self.cells() as f64;
        let lead_in = if self.has_calms_and_others() { " Without them:" } else { "" };
        format!("{percent:.1}% of the cells have a true wind below {CALM_M_S} m/s.{lead_in}")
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
