//! Error statistics.

use std::fmt;

use ndarray::{ArrayRef, Dimension};
use serde::Serialize;

use crate::method::Method;
use crate::retrieval::Selection;
use crate::units::{Decibels, Degrees};
use crate::wind::{Wind, WindField};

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
    sums: [Sums; 3],
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Sums {
    count: usize,
    sum: f64,
    squares: f64,
}

impl Sums {
    fn add(&mut self, other: Self) {
        *self = Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        };
    }

    fn push(&mut self, error: f64) {
        self.add(Self { count: 1, sum: error, squares: error * error });
    }

    fn bias_and_rms(self) -> (f64, f64) {
        (self.sum / self.count as f64, (self.squares / self.count as f64).sqrt())
    }
}

impl Errors {
    /// Over the cells where both grids, or matching slices of them, have a wind.
    pub fn between<D: Dimension>(
        truth: &ArrayRef<Option<Wind>, D>,
        estimate: &ArrayRef<Option<Wind>, D>,
    ) -> Self {
        let mut sums = [Sums::default(); 3];
        for (truth, estimate) in truth.iter().zip(estimate).filter_map(|(a, b)| a.zip(*b)) {
            let (a, b) = (estimate.speed_m_s, truth.speed_m_s);
            let angle = (estimate.from_direction - truth.from_direction).wrapped();
            sums[0].push(a - b);
            if b > 0.0 {
                sums[1].push(angle.0);
            }
            sums[2].push(((a - b).powi(2) + 2.0 * a * b * (1.0 - angle.cos())).sqrt());
        }
        Self::from_sums(sums)
    }

    /// Over all the cells of several sets.
    pub fn pooled(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut sums = [Sums::default(); 3];
        for part in parts {
            sums.iter_mut().zip(part.sums).for_each(|(total, more)| total.add(more));
        }
        Self::from_sums(sums)
    }

    fn from_sums(sums: [Sums; 3]) -> Self {
        let [(bias_m_s, rms_m_s), (bias, rms), (_, vector_rms_m_s)] = sums.map(Sums::bias_and_rms);
        let direction = DirectionError { bias_deg: Degrees(bias), rms_deg: Degrees(rms) };
        Self { speed: SpeedError { bias_m_s, rms_m_s }, direction, vector_rms_m_s, sums }
    }

    /// How many cells were compared.
    pub fn cells(&self) -> usize {
        self.sums[0].count
    }

    /// One scene's term of eq. (13). An angle has no relative error, so it is scaled by 180°.
    pub fn score(&self, mean_speed_m_s: f64) -> f64 {
        self.speed.rms_m_s / mean_speed_m_s + self.direction.rms_deg.0 / 180.0
    }
}

/// The winds as they were read, before any land mask.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Input {
    /// Cells that have a wind.
    pub valid_cells: usize,
    /// Their mean speed.
    pub mean_speed_m_s: f64,
    /// Their mean eastward component.
    pub mean_u_m_s: f64,
    /// Their mean northward component.
    pub mean_v_m_s: f64,
}

impl Input {
    /// Sums up a field.
    pub fn of(field: &WindField) -> Self {
        let parts = field.winds.iter().flatten().map(|wind| (wind.speed_m_s, wind.components()));
        Self::mean(field.winds.iter().flatten().count(), parts)
    }

    fn mean(valid_cells: usize, parts: impl Iterator<Item = (f64, (f64, f64))>) -> Self {
        let add = |[n, s, u, v]: [f64; 4], (speed, (east, north))| {
            [n + 1.0, s + speed, u + east, v + north]
        };
        let [count, speed, u, v] = parts.fold([0.0; 4], add);
        Self {
            valid_cells,
            mean_speed_m_s: speed / count,
            mean_u_m_s: u / count,
            mean_v_m_s: v / count,
        }
    }
}

/// The result of an experiment, as `pencilbeam simulate --json` gives it. Errors are pooled over
/// the runs, and counts of cells are for one run, on average.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The instrument's name.
    pub instrument: String,
    /// The form of the equations.
    pub method: Method,
    /// How winds were chosen.
    pub selection: Selection,
    /// The name of the model that inverted σ⁰.
    pub gmf: String,
    /// That of the model that made it, if another was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truth_gmf: Option<String>,
    /// The gain put on that, in the inner and the outer beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calibration_db: Option<[Decibels; 2]>,
    /// The rain, if there was any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rain_mm_h: Option<f64>,
    /// The seed.
    pub seed: u64,
    /// How many runs are pooled.
    pub runs: usize,
    /// The true winds.
    pub input: Input,
    /// Cells with a retrieved wind.
    pub retrieved_cells: usize,
    /// Cells whose true speed or incidence is outside the model's range.
    pub cells_outside_model_range: usize,
    /// Cells whose looks no wind explains.
    pub poor_fit_cells: usize,
    /// The retrieval's errors.
    #[serde(flatten)]
    pub errors: Errors,
    /// The errors of the background alone.
    pub background: Errors,
    /// What had to be assumed or extrapolated.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Report {
    /// Of two parts of one run.
    pub(crate) fn joined(self, other: Self) -> Self {
        Self {
            retrieved_cells: self.retrieved_cells + other.retrieved_cells,
            cells_outside_model_range: self.cells_outside_model_range
                + other.cells_outside_model_range,
            poor_fit_cells: self.poor_fit_cells + other.poor_fit_cells,
            errors: Errors::pooled([other.errors, self.errors]),
            background: Errors::pooled([other.background, self.background]),
            ..if other.warnings.len() > self.warnings.len() { other } else { self }
        }
    }

    /// Pools one or more runs of an experiment.
    pub(super) fn pooled(runs: Vec<Self>) -> Self {
        let inputs = runs
            .iter()
            .map(|run| (run.input.mean_speed_m_s, (run.input.mean_u_m_s, run.input.mean_v_m_s)));
        let outside: usize = runs.iter().map(|run| run.cells_outside_model_range).sum();
        let most_warned = runs.iter().max_by_key(|run| run.warnings.len()).expect("there is a run");
        Self {
            runs: runs.len(),
            input: Input::mean(most_warned.input.valid_cells, inputs),
            cells_outside_model_range: outside.div_ceil(runs.len()),
            poor_fit_cells: runs
                .iter()
                .map(|run| run.poor_fit_cells)
                .sum::<usize>()
                .div_ceil(runs.len()),
            errors: Errors::pooled(runs.iter().map(|run| run.errors)),
            background: Errors::pooled(runs.iter().map(|run| run.background)),
            ..most_warned.clone()
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instrument, method, gmf, seed, runs, input, .. } = self;
        writeln!(
            f,
            "{instrument}, {method}, gmf {gmf}, seed {seed}, {runs} run{}",
            if *runs == 1 { "" } else { "s" }
        )?;
        self.write_sea(f)?;
        writeln!(
            f,
            "{} cells with a mean wind of {:.2} m/s: {} retrieved, {} poor fits, {} outside the model's range\n",
            input.valid_cells,
            input.mean_speed_m_s,
            self.retrieved_cells,
            self.poor_fit_cells,
            self.cells_outside_model_range
        )?;
        self.write_errors(f)
    }
}

impl Report {
    /// A line for each thing about σ⁰ that the retrieval did not know.
    pub(crate) fn write_sea(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((maker, [inner, outer])) = self.truth_gmf.as_ref().zip(self.calibration_db) {
            writeln!(
                f,
                "σ⁰ made by {maker}, calibrated by {:+.2} and {:+.2} dB",
                inner.0, outer.0
            )?;
        }
        self.rain_mm_h.map_or(Ok(()), |rate| writeln!(f, "rain of {rate} mm/h everywhere"))
    }

    pub(crate) fn write_errors(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:26}{:>16}{:>20}{:>16}", "", "speed (m/s)", "direction (°)", "vector (m/s)")?;
        write!(f, "{:26}{:>8}{:>8}{:>12}{:>8}{:>16}", "", "bias", "RMS", "bias", "RMS", "RMS")?;
        let retrieval = match self.selection {
            Selection::Closest => "closest (uses the truth)".into(),
            selection => format!("retrieved, {selection}"),
        };
        for (name, Errors { speed, direction, vector_rms_m_s, .. }) in
            [(retrieval.as_str(), self.errors), ("background alone", self.background)]
        {
            let (bias, rms) = (direction.bias_deg.0, direction.rms_deg.0);
            write!(
                f,
                "\n{name:26}{:8.2}{:8.2}{bias:12.1}{rms:8.1}{vector_rms_m_s:16.2}",
                speed.bias_m_s, speed.rms_m_s
            )?;
        }
        Ok(())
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
