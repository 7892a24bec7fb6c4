//! What an experiment found, as JSON and as a table.

use std::fmt;

use glam::DVec3;
use serde::Serialize;

use super::{Errors, SpeedBin, SpeedRange};
use crate::gmf::Polarization;
use crate::method::Method;
use crate::retrieval::Selection;
use crate::units::{Decibels, Degrees};
use crate::wind::WindField;

/// The winds as they were read, before any land mask.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Input {
    /// Cells that have a wind.
    pub valid_cells: usize,
    /// The mean speed over the cells that have a wind.
    pub mean_speed_m_s: f64,
    /// The wind's mean eastward component.
    pub mean_u_m_s: f64,
    /// The wind's mean northward component.
    pub mean_v_m_s: f64,
}

impl Input {
    /// Sums up a field.
    pub fn of(field: &WindField) -> Self {
        let parts = field.winds.iter().flatten().map(|wind| {
            let (u, v) = wind.components();
            DVec3::new(wind.speed_m_s, u, v)
        });
        let valid_cells = field.winds.iter().flatten().count();
        Self::new(valid_cells, parts.sum::<DVec3>() / valid_cells as f64)
    }

    /// From the `means` of the speed, u and v.
    fn new(valid_cells: usize, means: DVec3) -> Self {
        Self { valid_cells, mean_speed_m_s: means.x, mean_u_m_s: means.y, mean_v_m_s: means.z }
    }

    fn means(&self) -> DVec3 {
        DVec3::new(self.mean_speed_m_s, self.mean_u_m_s, self.mean_v_m_s)
    }
}

/// The result of an experiment, as `pencilbeam simulate --json` gives it. Errors are pooled over
/// the runs, and counts of cells are for one run, on average.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The instrument's name.
    pub instrument: String,
    /// The instrument's peak power.
    #[serde(skip)]
    pub peak_power_w: f64,
    /// The polarizations of its inner and its outer beam.
    #[serde(skip)]
    pub polarizations: [Polarization; 2],
    /// The form of the equations.
    pub method: Method,
    /// How winds were chosen.
    pub selection: Selection,
    /// The name of the model that inverted σ⁰.
    pub gmf: String,
    /// The name of the model that made σ⁰, if that was another model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truth_gmf: Option<String>,
    /// The gain that calibrated `truth_gmf`, in the inner and the outer beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calibration_db: Option<[Decibels; 2]>,
    /// The rain, if there was any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rain_mm_h: Option<f64>,
    /// The seed of the noise.
    pub seed: u64,
    /// How many runs are pooled.
    pub runs: usize,
    /// The true winds.
    pub input: Input,
    /// The true speeds at which the errors were counted, if not at all of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speeds_m_s: Option<SpeedRange>,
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
    /// The retrieval's errors in each bin of the true speed that has a cell.
    pub by_speed: Vec<SpeedBin>,
    /// The errors of [`Selection::Analysis`] on the same looks, if the experiment compares with it.
    #[serde(skip)]
    pub analysis: Option<Errors>,
    /// What had to be assumed or extrapolated.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Report {
    /// The report on the cells of two runs, or of two parts of one, together.
    pub(crate) fn joined(self, other: Self) -> Self {
        let errors = Errors::pooled([other.errors, self.errors]);
        Self {
            retrieved_cells: self.retrieved_cells + other.retrieved_cells,
            cells_outside_model_range: self.cells_outside_model_range
                + other.cells_outside_model_range,
            poor_fit_cells: self.poor_fit_cells + other.poor_fit_cells,
            errors,
            by_speed: errors.by_speed(),
            background: Errors::pooled([other.background, self.background]),
            analysis: other.analysis.zip(self.analysis).map(|(a, b)| Errors::pooled([a, b])),
            ..if other.warnings.len() > self.warnings.len() { other } else { self }
        }
    }

    /// Pools one or more runs of an experiment.
    pub(super) fn pooled(runs: Vec<Self>) -> Self {
        let count = runs.len();
        let means = runs.iter().map(|run| run.input.means()).sum::<DVec3>() / count as f64;
        let total = runs.into_iter().reduce(Self::joined).expect("there is a run");
        Self {
            runs: count,
            by_speed: total.errors.by_speed_over(count),
            input: Input::new(total.input.valid_cells, means),
            retrieved_cells: total.retrieved_cells.div_ceil(count),
            cells_outside_model_range: total.cells_outside_model_range.div_ceil(count),
            poor_fit_cells: total.poor_fit_cells.div_ceil(count),
            ..total
        }
    }

    /// The settings, with `more` after them, and what the retrieval did not know about the sea.
    pub(crate) fn write_heading(&self, f: &mut fmt::Formatter<'_>, more: &str) -> fmt::Result {
        let Self { instrument, method, gmf, seed, polarizations: [inner, outer], .. } = self;
        // Three digits below 100 W, and whole watts above.
        let decimals = (2.0 - self.peak_power_w.log10().floor()).max(0.0) as usize;
        let power = format!("{:.decimals$}", self.peak_power_w).parse().unwrap_or(f64::NAN);
        write!(f, "Radar {instrument} ({power} W, inner {inner}, outer {outer}), ")?;
        writeln!(f, "{method} equations, model {gmf}, seed {seed}{more}")?;
        if let Some((maker, [inner, outer])) = self.truth_gmf.as_ref().zip(self.calibration_db) {
            writeln!(
                f,
                "The sea follows {maker}, calibrated by {:+.2} dB (inner beam) and {:+.2} dB (outer)",
                inner.0, outer.0
            )?;
        }
        self.rain_mm_h.map_or(Ok(()), |rate| writeln!(f, "Rain of {rate} mm/h falls on every cell"))
    }

    /// The errors over all speeds, and then in each bin of them.
    pub(crate) fn write_errors(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_pooled(f)?;
        write!(f, "\n\nRMS errors by true speed, with the {} selection:\n", self.selection)?;
        write!(f, "{:18}{:>8}{:>16}{:>20}", "", "cells", "speed (m/s)", "direction (°)")?;
        for bin in &self.by_speed {
            let direction = angle(bin.direction_rms_deg);
            write!(f, "\n{bin:18}{:8}{:16.2}{direction:>20}", bin.cells, bin.speed_rms_m_s)?;
        }
        Ok(())
    }

    /// The table of errors, and then either the speeds that it counts or the same without calms.
    fn write_pooled(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:26}{:>16}{:>20}{:>16}", "", "speed (m/s)", "direction (°)", "vector (m/s)")?;
        write!(f, "{:26}{:>8}{:>8}{:>12}{:>8}{:>16}", "", "bias", "RMS", "bias", "RMS", "RMS")?;
        self.write_rows(f, |errors| *errors)?;
        if let Some(speeds) = self.speeds_m_s {
            let cells = self.errors.cells().div_ceil(self.runs);
            return write!(
                f,
                "\n\nThese errors count the {cells} cells with a true wind {speeds}."
            );
        }
        write!(f, "\n\n{}", self.errors.describe_calms())?;
        if self.errors.has_calms_and_others() {
            self.write_rows(f, Errors::without_calms)?;
        }
        Ok(())
    }

    /// A row for the retrieval, one for `analysis` if it is compared, and one for the background.
    fn write_rows(&self, f: &mut fmt::Formatter<'_>, part: fn(&Errors) -> Errors) -> fmt::Result {
        let retrieval = match self.selection {
            Selection::Closest => "closest (uses the truth)".into(),
            selection => format!("retrieved, {selection}"),
        };
        write_row(f, &retrieval, part(&self.errors))?;
        if let Some(analysis) = &self.analysis {
            write_row(f, "retrieved, analysis", part(analysis))?;
        }
        write_row(f, "background alone", part(&self.background))
    }
}

/// An error in direction, or a dash if dead calms have left none.
fn angle(error: Degrees) -> String {
    if error.0.is_nan() { "-".into() } else { format!("{:.1}", error.0) }
}

fn write_row(f: &mut fmt::Formatter<'_>, name: &str, errors: Errors) -> fmt::Result {
    let Errors { speed, direction, vector_rms_m_s, .. } = errors;
    write!(f, "\n{name:26}{:8.2}{:8.2}", speed.bias_m_s, speed.rms_m_s)?;
    write!(f, "{:>12}{:>8}", angle(direction.bias_deg), angle(direction.rms_deg))?;
    write!(f, "{vector_rms_m_s:16.2}")
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { selection, runs, input, .. } = self;
        let plural = if *runs == 1 { "" } else { "s" };
        self.write_heading(f, &format!(", {runs} run{plural}"))?;
        writeln!(
            f,
            "{} cells with a mean wind of {:.2} m/s: {} retrieved, {} poor fits, {} outside the \
             model's range\n",
            input.valid_cells,
            input.mean_speed_m_s,
            self.retrieved_cells,
            self.poor_fit_cells,
            self.cells_outside_model_range
        )?;
        self.write_errors(f)?;
        if self.analysis.is_some() {
            write!(
                f,
                "\n\n{selection} keeps the noise of each cell's four pulses; analysis weighs them \
                 against the background and the neighbours."
            )?;
        }
        Ok(())
    }
}
