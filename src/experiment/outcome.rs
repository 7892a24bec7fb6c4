//! Everything that one run made.

use std::ops::Range;

use ndarray::{Array2, s};

use super::chain::Chain;
use super::measurements::{Measurements, Views, guide};
use super::{Errors, Experiment, Input, Report, warnings};
use crate::gmf::Gmf;
use crate::retrieval::{Ambiguities, Choice, Look, Selection, Uncertainty};
use crate::units::Decibels;
use crate::wind::{Coordinates, Wind, WindField};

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
    /// The error bars of each selected wind, under [`Selection::Analysis`].
    pub uncertainty: Array2<Option<Uncertainty>>,
    /// Each column's distance right of the track, which in the flat experiment is east.
    pub cross_track_km: Vec<f64>,
    pub(crate) sigma0: Array2<[f64; 4]>,
    pub(crate) views: Views,
    pub(super) chain: Chain,
}

impl Outcome {
    /// Drops all but these rows of a flight.
    pub(crate) fn keep_rows(&mut self, rows: Range<usize>) {
        let part = s![rows, ..];
        let truth = &mut self.truth;
        for winds in [&mut truth.winds, &mut self.background, &mut self.retrieved] {
            winds.slice_collapse(part);
        }
        self.uncertainty.slice_collapse(part);
        truth.land.slice_collapse(part);
        self.ambiguities.slice_collapse(part);
        self.sigma0.slice_collapse(part);
        if let (Some(Coordinates::Curvilinear { latitudes, longitudes }), Views::Flown(views)) =
            (&mut truth.coordinates, &mut self.views)
        {
            latitudes.slice_collapse(part);
            longitudes.slice_collapse(part);
            views.slice_collapse(part);
        }
    }

    /// The experiment that made it.
    pub fn experiment(&self) -> &Experiment {
        &self.chain.experiment
    }

    /// A cell's looks: fore and aft of the inner beam, then of the outer. Their σ⁰ is NaN where
    /// the cell was skipped, or a flight gave it no such view.
    pub fn looks(&self, at: (usize, usize)) -> [Look; 4] {
        self.measurements().looks(at)
    }

    fn measurements(&self) -> Measurements<'_> {
        Measurements { chain: &self.chain, sigma0: &self.sigma0, views: &self.views }
    }

    fn choices(&self, selection: Selection) -> Array2<Option<Choice>> {
        let guide = guide(selection, &self.truth, &self.background);
        self.measurements().select(selection, &self.ambiguities, guide)
    }

    /// The winds that `selection` would choose from the same ambiguities.
    pub fn selected(&self, selection: Selection) -> Array2<Option<Wind>> {
        self.choices(selection).mapv(|choice| Some(choice?.wind))
    }

    /// Makes `selection` the outcome's own.
    pub fn select(&mut self, selection: Selection) {
        let choices = self.choices(selection);
        self.retrieved = choices.mapv(|choice| Some(choice?.wind));
        self.uncertainty = choices.mapv(|choice| choice?.uncertainty);
        self.chain.experiment.selection = selection;
    }

    /// The errors of `winds`, such as the retrieved or the background, against the truth. If the
    /// experiment has a range of [`speeds`](Experiment::speeds), only the cells in it count.
    pub fn errors_of(&self, winds: &Array2<Option<Wind>>) -> Errors {
        Errors::at_speeds(&self.truth.winds, winds, self.experiment().speeds)
    }

    /// Whether a model was extrapolated to make a cell's σ⁰, or to invert it.
    pub(crate) fn is_outside_model(&self, at: (usize, usize)) -> bool {
        let backscatter = &self.chain.backscatter;
        let models = [&backscatter.maker, &self.experiment().gmf];
        let truth = self.truth.winds[at].filter(|_| !self.ambiguities[at].is_empty());
        truth.is_some_and(|wind| {
            !backscatter.warnings.is_empty()
                || models.iter().any(|gmf| !gmf.valid_speeds().contains(&wind.speed_m_s))
        })
    }

    fn warnings(&self, cells_outside_model: usize) -> Vec<String> {
        let Experiment { gmf, truth_gmf, .. } = self.experiment();
        let mut of_models = self.chain.backscatter.warnings.clone();
        if cells_outside_model > 0 && of_models.is_empty() {
            let is_exceeded = |gmf: &&Gmf| {
                let winds = self.truth.winds.iter().zip(&self.retrieved);
                let mut speeds =
                    winds.filter_map(|(truth, seen)| Some(seen.and(*truth)?.speed_m_s));
                speeds.any(|speed| !gmf.valid_speeds().contains(&speed))
            };
            let exceeded = [gmf].into_iter().chain(truth_gmf).filter(is_exceeded);
            of_models.extend(exceeded.map(Gmf::outside_range_warning));
            of_models.dedup();
        }
        let of_bars = warnings::narrow_error_bars(self.experiment());
        let of_timing = warnings::blocked_echo(&self.experiment().instrument);
        let others = of_timing.into_iter().chain(of_bars).collect();
        [self.truth.warnings.clone(), of_models, others].concat()
    }

    /// The errors of the retrieval and of the background.
    pub fn report(&self) -> Report {
        let experiment = self.experiment();
        let both_errors = || [&self.retrieved, &self.background].map(|winds| self.errors_of(winds));
        let ([errors, background], input) = rayon::join(both_errors, || Input::of(&self.truth));
        let cells = ndarray::indices(self.retrieved.dim()).into_iter();
        let outside = cells.filter(|&at| self.is_outside_model(at)).count();
        let compares =
            experiment.compares_with_analysis && experiment.selection != Selection::Analysis;
        Report {
            instrument: experiment.instrument.name.clone(),
            peak_power_w: experiment.instrument.peak_power_w,
            polarizations: [&experiment.instrument.inner, &experiment.instrument.outer]
                .map(|beam| beam.polarization),
            method: experiment.method,
            selection: experiment.selection,
            gmf: experiment.gmf.name().into(),
            truth_gmf: experiment.truth_gmf.as_ref().map(|gmf| gmf.name().into()),
            calibration_db: self.calibration_db(),
            rain_mm_h: (experiment.rain_mm_h > 0.0).then_some(experiment.rain_mm_h),
            seed: experiment.seed,
            runs: 1,
            input,
            speeds_m_s: experiment.speeds,
            retrieved_cells: self.retrieved.iter().flatten().count(),
            cells_outside_model_range: outside,
            poor_fit_cells: self.ambiguities.iter().filter(|cell| cell.is_poor_fit()).count(),
            errors,
            background,
            by_speed: errors.by_speed(),
            analysis: compares.then(|| self.errors_of(&self.selected(Selection::Analysis))),
            warnings: self.warnings(outside),
        }
    }

    /// The gain on each beam of the experiment's `truth_gmf`, if it has one.
    pub(crate) fn calibration_db(&self) -> Option<[Decibels; 2]> {
        self.experiment().truth_gmf.as_ref().map(|_| self.chain.backscatter.calibration_db())
    }
}
