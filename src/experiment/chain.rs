//! Wind → σ⁰ → echo → measured σ⁰ → wind, for every cell.

use std::array::from_fn;

use ndarray::Array2;
use rayon::prelude::*;

use super::measurements::{Measurements, guide};
use super::{Backscatter, Experiment, Noise, Outcome, Views, warnings};
use crate::echo::{Draws, Echo};
use crate::error::Result;
use crate::instrument::{Link, Variance};
use crate::memory;
use crate::random::normal;
use crate::retrieval::Inverter;
use crate::units::Degrees;
use crate::wind::{Wind, WindField};

/// Cells that a thread measures at a time, and between reports of progress.
pub(super) const BATCH: usize = 80;
/// What a run needs, with room for the `analysis` selection's likelihoods.
const BYTES_A_CELL: usize = 880;

/// An experiment with its transforms planned and its model sliced.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(super) experiment: Experiment,
    pub(super) backscatter: Backscatter,
    pub(super) echoes: [Echo; 2],
    pub(crate) variances: [Variance; 2],
    pub(crate) inverter: Inverter,
    /// Standard deviation of a flight's gusts, in each component.
    pub(crate) gustiness_m_s: Option<f64>,
}

impl Chain {
    pub(crate) fn new(experiment: &Experiment) -> Result<Self> {
        let links = experiment.instrument.links(experiment.method)?;
        Echo::check_room(&links)?;
        let trusted = experiment.trusted.filter(|_| experiment.noise == Noise::DrawnFromKp);
        Ok(Self {
            experiment: experiment.clone(),
            backscatter: Backscatter::new(experiment)?,
            echoes: links.each_ref().map(Echo::new),
            variances: trusted.unwrap_or(links.each_ref().map(Link::variance)),
            inverter: Inverter::new(&experiment.gmf, experiment.method),
            gustiness_m_s: None,
        })
    }

    /// The σ⁰ that one pulse of a beam measures of `wind`.
    pub(crate) fn measure(
        &mut self,
        beam: usize,
        azimuth: Degrees,
        wind: Wind,
        draws: &mut Draws,
    ) -> f64 {
        let truth = self.backscatter.sigma0(beam, azimuth, wind);
        match self.experiment.noise {
            Noise::Echo => self.echoes[beam].measure(truth, draws),
            Noise::DrawnPower => self.echoes[beam].draw(truth, draws),
            Noise::DrawnFromKp => {
                truth + self.variances[beam].at(truth).sqrt() * normal(&mut draws.0)
            }
        }
    }

    /// The random draws of one cell in one run.
    pub(super) fn draws(&self, run: usize, cell: usize) -> Draws {
        Draws::for_cell(self.experiment.seed, run, cell)
    }

    /// Refuses a field that cannot be simulated, or that would not fit in memory.
    pub(super) fn check_field(truth: &WindField) -> Result<()> {
        truth.validate()?;
        memory::check_room(truth.winds.len(), BYTES_A_CELL)
    }

    /// One run of the flat experiment.
    pub(crate) fn run(&self, mut truth: WindField, run: usize) -> Result<Outcome> {
        Self::check_field(&truth)?;
        truth.warnings.extend(warnings::squeezed(&self.experiment.instrument, truth.width_km()));
        let background = truth.background(self.experiment.seed, run);
        self.draw_and_observe(truth, background, run)
    }

    /// Measures a field that has been checked, with one pulse a look, and retrieves it.
    pub(super) fn draw_and_observe(
        &self,
        truth: WindField,
        background: Array2<Option<Wind>>,
        run: usize,
    ) -> Result<Outcome> {
        self.observe(truth, background, |chain, cell, azimuths, wind| {
            let mut draws = chain.draws(run, cell);
            from_fn(|look| chain.measure(look / 2, azimuths[look], wind, &mut draws))
        })
    }

    /// Measures and retrieves a field that has been checked. `measure_cell` gives the four σ⁰ of a
    /// cell from its number, its looks' azimuths and its wind.
    pub(super) fn observe(
        &self,
        truth: WindField,
        background: Array2<Option<Wind>>,
        measure_cell: impl Fn(&mut Self, usize, [Degrees; 4], Wind) -> [f64; 4] + Sync,
    ) -> Result<Outcome> {
        // Columns are spread evenly over the inner swath.
        let instrument = &self.experiment.instrument;
        let swath = instrument.geometry()[0].swath_km;
        let columns = truth.winds.ncols();
        let place = |column: usize| swath * ((column as f64 + 0.5) / columns as f64 - 0.5);
        let cross_track_km: Vec<f64> = (0..columns).map(place).collect();
        let four_azimuths = |&km: &f64| {
            let [[inner_fore, inner_aft], [outer_fore, outer_aft]] = instrument.azimuths(km);
            [inner_fore, inner_aft, outer_fore, outer_aft]
        };
        let azimuths: Vec<[Degrees; 4]> = cross_track_km.iter().map(four_azimuths).collect();

        // A cell with no wind at sea keeps its NaN.
        let mut sigma0 = Array2::from_elem(truth.winds.dim(), [f64::NAN; 4]);
        let measure_batch = |chain: &mut Self, (batch, measured): (usize, &mut [[f64; 4]])| {
            for (cell, sigma0) in (batch * BATCH..).zip(measured.iter_mut()) {
                let column = cell % columns;
                if let Some(wind) = truth.ocean_wind((cell / columns, column)) {
                    *sigma0 = measure_cell(chain, cell, azimuths[column], wind);
                }
            }
            // The other half of the work is the retrieval.
            chain.advance(measured.len() / 2);
        };
        let cells = sigma0.as_slice_mut().expect("a new grid is contiguous");
        let batches = cells.par_chunks_mut(BATCH).enumerate().with_max_len(16);
        batches.for_each_init(|| self.clone(), measure_batch);

        let views = Views::Flat(azimuths);
        let outcome = self.retrieve(truth, background, sigma0, views, cross_track_km)?;
        self.advance(outcome.retrieved.len().div_ceil(2));
        Ok(outcome)
    }

    /// Inverts the measured `sigma0`, which is NaN where a look is missing, and selects a wind in
    /// each cell.
    pub(crate) fn retrieve(
        &self,
        truth: WindField,
        background: Array2<Option<Wind>>,
        sigma0: Array2<[f64; 4]>,
        views: Views,
        cross_track_km: Vec<f64>,
    ) -> Result<Outcome> {
        let measurements = Measurements { chain: self, sigma0: &sigma0, views: &views };
        let ambiguities = measurements.invert()?;
        let selection = self.experiment.selection;
        let guide = guide(selection, &truth, &background);
        let choices = measurements.select(selection, &ambiguities, guide);
        Ok(Outcome {
            truth,
            background,
            ambiguities,
            retrieved: choices.mapv(|choice| Some(choice?.wind)),
            uncertainty: choices.mapv(|choice| choice?.uncertainty),
            cross_track_km,
            sigma0,
            views,
            chain: self.clone(),
        })
    }

    fn advance(&self, cells: usize) {
        if let Some(progress) = &self.experiment.progress {
            progress(cells);
        }
    }
}
