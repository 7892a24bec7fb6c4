//! Everything that one run made.

use ndarray::Array2;

use super::chain::Chain;
use super::errors::Input;
use super::{Errors, Experiment, Report};
use crate::error::Result;
use crate::retrieval::{Ambiguities, Look, Retrieval, Selection};
use crate::units::Degrees;
use crate::wind::{Wind, WindField};

/// One run of an [`Experiment`]. Every grid has the shape of the truth.
#[derive(Clone)]
pub struct Outcome {
    /// The winds that were simulated.
    pub truth: WindField,
    /// The forecast that nudges the selection. Replace it, then [`select`](Self::select) again.
    pub background: Array2<Option<Wind>>,
    /// Each cell's ambiguities.
    pub ambiguities: Array2<Ambiguities>,
    /// The selected winds.
    pub retrieved: Array2<Option<Wind>>,
    /// Each column's distance east of the track.
    pub cross_track_km: Vec<f64>,
    pub(crate) sigma0: Array2<[f64; 4]>,
    pub(crate) azimuths: Vec<[[Degrees; 2]; 2]>,
    pub(super) chain: Chain,
}

impl Outcome {
    /// The experiment that made it.
    pub fn experiment(&self) -> &Experiment {
        &self.chain.experiment
    }

    /// A cell's looks: fore and aft of the inner beam, then of the outer. Their σ⁰ is NaN where
    /// the cell was skipped.
    pub fn looks(&self, at: (usize, usize)) -> [Look; 4] {
        self.chain.looks(&self.azimuths[at.1], self.sigma0[at])
    }

    fn with_retrieval<T>(&self, work: impl FnOnce(Retrieval) -> T) -> T {
        let columns = self.sigma0.ncols();
        let looks = |cell: usize, looks: &mut Vec<Look>| {
            let all = self.looks((cell / columns, cell % columns));
            looks.extend(all.into_iter().filter(|look| !look.sigma0.is_nan()));
        };
        work(Retrieval { inverter: &self.chain.inverter, cells: self.sigma0.len(), looks: &looks })
    }

    pub(super) fn invert(&self) -> Result<Vec<Ambiguities>> {
        self.with_retrieval(|retrieval| {
            let found = retrieval.ambiguities();
            let mut cells = self.sigma0.iter().zip(&found);
            let failed = cells.position(|(sigma0, found)| found.is_empty() && !sigma0[0].is_nan());
            failed.and_then(|cell| retrieval.failure(cell)).map_or(Ok(found), Err)
        })
    }

    /// The winds that `selection` would choose from the same ambiguities.
    pub fn selected(&self, selection: Selection) -> Array2<Option<Wind>> {
        let guide =
            if selection == Selection::Closest { &self.truth.winds } else { &self.background };
        self.with_retrieval(|retrieval| retrieval.select_grid(selection, &self.ambiguities, guide))
    }

    /// Makes `selection` the outcome's own.
    pub fn select(&mut self, selection: Selection) {
        self.retrieved = self.selected(selection);
        self.chain.experiment.selection = selection;
    }

    /// The errors of `winds`, such as the retrieved or the background, against the truth.
    pub fn errors_of(&self, winds: &Array2<Option<Wind>>) -> Errors {
        Errors::between(&self.truth.winds, winds)
    }

    /// Whether the model was extrapolated to make a cell's σ⁰.
    pub(crate) fn is_outside_model(&self, at: (usize, usize)) -> bool {
        let (speeds, extrapolated) =
            (self.experiment().gmf.valid_speeds(), !self.chain.warnings.is_empty());
        self.truth
            .ocean_wind(at)
            .is_some_and(|wind| extrapolated || !speeds.contains(&wind.speed_m_s))
    }

    /// The errors of the retrieval and of the background.
    pub fn report(&self) -> Report {
        let experiment = self.experiment();
        let both_errors = || [&self.retrieved, &self.background].map(|winds| self.errors_of(winds));
        let ([errors, background], input) = rayon::join(both_errors, || Input::of(&self.truth));
        let outside = ndarray::indices(self.retrieved.dim())
            .into_iter()
            .filter(|&at| self.is_outside_model(at))
            .count();
        let mut warnings = [&self.truth.warnings[..], &self.chain.warnings].concat();
        if outside > 0 && self.chain.warnings.is_empty() {
            warnings.push(experiment.gmf.outside_range_warning());
        }
        Report {
            instrument: experiment.instrument.name.clone(),
            method: experiment.method,
            selection: experiment.selection,
            gmf: experiment.gmf.name().into(),
            seed: experiment.seed,
            runs: 1,
            input,
            retrieved_cells: errors.cells(),
            cells_outside_model_range: outside,
            poor_fit_cells: self.ambiguities.iter().filter(|cell| cell.is_poor_fit()).count(),
            errors,
            background,
            warnings,
        }
    }
}
