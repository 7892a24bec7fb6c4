//! Error statistics.

use std::fmt;

use derive_more::AddAssign;
use ndarray::{ArrayRef, Dimension};
use serde::Serialize;

use super::{CALM_M_S, SpeedRange};
use crate::units::Degrees;
use crate::wind::Wind;

/// The true speeds at which the bins of [`Errors::by_speed`] start, m/s. The first holds the calms.
const BIN_STARTS: [f64; 7] = [0.0, CALM_M_S, 5.0, 7.0, 10.0, 15.0, 20.0];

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
    bins: Bins,
}

/// The RMS errors of the cells whose true speed lies in one bin.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpeedBin {
    /// The lowest true speed in the bin.
    pub low_m_s: f64,
    /// The speed at which the next bin starts. It is infinite for the last.
    pub high_m_s: f64,
    /// How many cells are in the bin.
    pub cells: usize,
    /// The RMS error in speed.
    pub speed_rms_m_s: f64,
    /// The RMS error in direction, which is NaN if every cell is a dead calm.
    pub direction_rms_deg: Degrees,
    /// The mean true speed of the cells, at which a plot shows them.
    #[serde(skip)]
    pub(crate) mean_m_s: f64,
}

/// The bin's speeds, such as `3 to 5 m/s`.
impl fmt::Display for SpeedBin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { low_m_s, high_m_s, .. } = self;
        if high_m_s.is_finite() {
            f.pad(&format!("{low_m_s} to {high_m_s} m/s"))
        } else {
            f.pad(&format!("{low_m_s} m/s and more"))
        }
    }
}

/// Running sums over many cells.
#[derive(Debug, Clone, Copy, Default, PartialEq, AddAssign)]
struct Totals {
    cells: usize,
    /// The cells that are no dead calm, and so have a direction.
    directed_cells: usize,
    true_speeds: f64,
    excesses: f64,
    squared_excesses: f64,
    turns: f64,
    squared_turns: f64,
    squared_distances: f64,
}

/// The sums in each bin of the true speed.
type Bins = [Totals; BIN_STARTS.len()];

/// The bin of a true speed. It is judged in single precision, as a [`SpeedRange`] is.
fn bin_of(speed_m_s: f64) -> usize {
    BIN_STARTS[1..].iter().filter(|&&start| speed_m_s as f32 >= start as f32).count()
}

impl Totals {
    fn of_cell(truth: Wind, estimate: Wind) -> Self {
        let excess = estimate.speed_m_s - truth.speed_m_s;
        let turn = (estimate.from_direction - truth.from_direction).wrapped();
        // The law of cosines.
        let sideways = 2.0 * estimate.speed_m_s * truth.speed_m_s * (1.0 - turn.cos());
        let has_direction = truth.speed_m_s > 0.0;
        let turn = if has_direction { turn.0 } else { 0.0 };
        Self {
            cells: 1,
            directed_cells: has_direction.into(),
            true_speeds: truth.speed_m_s,
            excesses: excess,
            squared_excesses: excess * excess,
            turns: turn,
            squared_turns: turn * turn,
            squared_distances: excess * excess + sideways,
        }
    }

    fn speed(&self) -> SpeedError {
        let cells = self.cells as f64;
        SpeedError {
            bias_m_s: self.excesses / cells,
            rms_m_s: (self.squared_excesses / cells).sqrt(),
        }
    }

    fn direction(&self) -> DirectionError {
        let cells = self.directed_cells as f64;
        DirectionError {
            bias_deg: Degrees(self.turns / cells),
            rms_deg: Degrees((self.squared_turns / cells).sqrt()),
        }
    }
}

impl Errors {
    fn new(bins: Bins) -> Self {
        let mut totals = Totals::default();
        for bin in bins {
            totals += bin;
        }
        Self {
            speed: totals.speed(),
            direction: totals.direction(),
            vector_rms_m_s: (totals.squared_distances / totals.cells as f64).sqrt(),
            bins,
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
        let mut bins = Bins::default();
        for (truth, estimate) in truth.iter().zip(estimate) {
            if let Some((truth, estimate)) = truth.zip(*estimate)
                && speeds.is_none_or(|speeds| speeds.contains(truth.speed_m_s))
            {
                bins[bin_of(truth.speed_m_s)] += Totals::of_cell(truth, estimate);
            }
        }
        Self::new(bins)
    }

    /// The errors over all the cells of several sets.
    pub fn pooled(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut bins = Bins::default();
        for part in parts {
            for (bin, more) in bins.iter_mut().zip(part.bins) {
                *bin += more;
            }
        }
        Self::new(bins)
    }

    /// These errors where the true wind is at least [`CALM_M_S`], 3 m/s. They are
    /// NaN if it nowhere is.
    pub fn without_calms(&self) -> Self {
        let mut bins = self.bins;
        bins[0] = Totals::default();
        Self::new(bins)
    }

    /// These errors in bins of the true speed, which start at 0, 3, 5, 7, 10, 15 and 20 m/s. A bin
    /// with no cell is left out.
    pub fn by_speed(&self) -> Vec<SpeedBin> {
        self.by_speed_over(1)
    }

    /// The bins of errors that pool so many `runs`, with the cells that one run has on average.
    pub(super) fn by_speed_over(&self, runs: usize) -> Vec<SpeedBin> {
        let bin = |(index, totals): (usize, &Totals)| SpeedBin {
            low_m_s: BIN_STARTS[index],
            high_m_s: BIN_STARTS.get(index + 1).copied().unwrap_or(f64::INFINITY),
            cells: totals.cells.div_ceil(runs),
            speed_rms_m_s: totals.speed().rms_m_s,
            direction_rms_deg: totals.direction().rms_deg,
            mean_m_s: totals.true_speeds / totals.cells as f64,
        };
        self.bins.iter().enumerate().filter(|(_, totals)| totals.cells > 0).map(bin).collect()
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
        self.bins.iter().map(|bin| bin.cells).sum()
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
