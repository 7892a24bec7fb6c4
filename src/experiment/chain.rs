//! Wind → σ⁰ → echo → measured σ⁰ → wind, for every cell.

use std::array::from_fn;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ndarray::Array2;
use rayon::prelude::*;

use super::{Backscatter, Experiment, Noise, Outcome, Views, warnings};
use crate::echo::{Draws, Echo, Pulse};
use crate::error::Result;
use crate::gmf::Gmf;
use crate::instrument::{Link, Variance};
use crate::memory::{self, Memory};
use crate::method::Correction;
use crate::random::{Stream, generator, normal};
use crate::retrieval::Inverter;
use crate::units::Degrees;
use crate::wind::{Wind, WindField};

/// Cells between reports of progress.
const BATCH: usize = 80;
/// Pulses are remembered for this many batches in all, which take 250 MB.
const REMEMBERED_BATCHES: usize = 32_768;
/// And for this many of one run, so that a large scene leaves room for others.
const REMEMBERED_BATCHES_A_RUN: usize = 64;
/// What a run needs, with room for the `analysis` selection's ridges.
const BYTES_A_CELL: usize = 720;

/// The four pulses of each cell of a batch.
type Batch = Arc<[[Pulse; 4]]>;

/// What experiments can share.
#[derive(Clone, Default)]
pub(crate) struct Shared {
    /// By waveform, seed, run and batch.
    pulses: Arc<Memory<Option<Batch>>>,
    batches: Arc<AtomicUsize>,
    /// By model and method.
    pub(super) inverters: Arc<Memory<Inverter>>,
}

/// An experiment with its transforms planned and its model sliced.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(super) experiment: Experiment,
    pub(crate) inverter: Inverter,
    pub(super) backscatter: Backscatter,
    pub(crate) variances: [Variance; 2],
    /// Standard deviation of a flight's gusts, in each component.
    pub(crate) gustiness_m_s: Option<f64>,
    echoes: [Echo; 2],
    /// All that shapes the pulses.
    waveforms: String,
}

fn inverter(experiment: &Experiment) -> Result<Inverter> {
    let Experiment { gmf, method, shared, .. } = experiment;
    let prepare = || Ok(Inverter::new(gmf, *method));
    match shared {
        Some(shared) => shared.inverters.recall(format!("{:?} {method}", gmf.address()), prepare),
        None => prepare(),
    }
}

impl Chain {
    pub(crate) fn new(experiment: &Experiment) -> Result<Self> {
        let links = experiment.instrument.links(experiment.method)?;
        Echo::check_room(&links)?;
        let trusted = experiment.trusted.filter(|_| experiment.noise == Noise::DrawnFromKp);
        Ok(Self {
            backscatter: Backscatter::new(experiment)?,
            inverter: inverter(experiment)?,
            variances: trusted.unwrap_or(links.each_ref().map(Link::variance)),
            gustiness_m_s: None,
            waveforms: links.each_ref().map(Link::waveform).concat(),
            echoes: links.each_ref().map(Echo::new),
            experiment: experiment.clone(),
        })
    }

    /// All that a run depends on but its scene, for as long as its models are alive.
    pub(crate) fn key(&self) -> String {
        // Every field is named, so that a new one does not compile until it is placed here.
        let Experiment {
            instrument,
            method,
            gmf,
            truth_gmf,
            rain_mm_h,
            selection,
            speeds,
            noise,
            seed,
            // These are in `self.variances`, or change no result.
            trusted: _,
            compares_with_analysis: _,
            progress: _,
            shared: _,
        } = &self.experiment;
        let polarizations = instrument.beams().map(|beam| beam.polarization);
        let floors = self.echoes.each_ref().map(|echo| echo.floor);
        let sea = (truth_gmf.as_ref().map(Gmf::address), rain_mm_h);
        let measuring = (sea, polarizations, floors, noise, seed);
        let likelihood = method.applies(Correction::Likelihood);
        let retrieving = (gmf.address(), self.variances, likelihood, selection, speeds);
        format!("{} {measuring:?} {retrieving:?}", self.waveforms)
    }

    /// What one pulse of a beam measures of `wind`. An echo that is `known` is not made again.
    pub(crate) fn measure(
        &mut self,
        beam: usize,
        azimuth: Degrees,
        wind: Wind,
        known: Option<Pulse>,
        draws: &mut Draws,
    ) -> f64 {
        let truth = self.backscatter.sigma0(beam, azimuth, wind);
        let echo = &mut self.echoes[beam];
        match (self.experiment.noise, known) {
            (Noise::Echo, Some(pulse)) => echo.estimate(pulse, truth),
            (Noise::Echo, None) => echo.measure(truth, draws),
            (Noise::DrawnPower, _) => echo.draw(truth, draws),
            (Noise::DrawnFromKp, _) => {
                truth + self.variances[beam].at(truth).sqrt() * normal(&mut draws.0)
            }
        }
    }

    fn draws(&self, run: usize, cell: usize) -> Draws {
        Draws(generator(self.experiment.seed, Stream::Echo, run, cell))
    }

    /// A batch's pulses, where experiments share them. They are those that its cells would draw.
    fn shared_pulses(&mut self, run: usize, batch: usize) -> Option<Batch> {
        if self.experiment.noise != Noise::Echo || batch >= REMEMBERED_BATCHES_A_RUN {
            return None;
        }
        let shared = self.experiment.shared.clone()?;
        let key = format!("{} {} {run} {batch}", self.waveforms, self.experiment.seed);
        let pulses = (batch * BATCH..).take(BATCH).map(|cell| {
            let mut draws = self.draws(run, cell);
            from_fn(|look| self.echoes[look / 2].pulse(&mut draws))
        });
        let remember = || {
            let has_room = shared.batches.fetch_add(1, Ordering::Relaxed) < REMEMBERED_BATCHES;
            Ok(has_room.then(|| pulses.collect()))
        };
        shared.pulses.recall(key, remember).ok()?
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
        self.observe(truth, background, run)
    }

    /// One run of the flat experiment, on a field that has been checked and has its background.
    pub(super) fn observe(
        &self,
        truth: WindField,
        background: Array2<Option<Wind>>,
        run: usize,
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

        let sigma0 = self.measure_field(&truth, &azimuths, run);
        let views = Views::Flat(azimuths);
        let outcome = Outcome::retrieve(self, truth, background, sigma0, views, cross_track_km)?;
        self.advance(outcome.retrieved.len().div_ceil(2));
        Ok(outcome)
    }

    /// Each cell's four measurements, which are NaN where it has no wind at sea.
    fn measure_field(
        &self,
        truth: &WindField,
        azimuths: &[[Degrees; 4]],
        run: usize,
    ) -> Array2<[f64; 4]> {
        let columns = azimuths.len();
        let measure_batch = |chain: &mut Self, (batch, measured): (usize, &mut [[f64; 4]])| {
            let shared = chain.shared_pulses(run, batch);
            for (i, cell) in (batch * BATCH..).take(measured.len()).enumerate() {
                let column = cell % columns;
                let Some(wind) = truth.ocean_wind((cell / columns, column)) else { continue };
                let mut draws = chain.draws(run, cell);
                measured[i] = from_fn(|look| {
                    let known = shared.as_ref().map(|pulses| pulses[i][look]);
                    chain.measure(look / 2, azimuths[column][look], wind, known, &mut draws)
                });
            }
            // The other half of the work is the retrieval.
            chain.advance(measured.len() / 2);
        };
        let mut sigma0 = Array2::from_elem(truth.winds.dim(), [f64::NAN; 4]);
        let cells = sigma0.as_slice_mut().expect("a new grid is contiguous");
        let batches = cells.par_chunks_mut(BATCH).enumerate().with_max_len(16);
        batches.for_each_init(|| self.clone(), measure_batch);
        sigma0
    }

    fn advance(&self, cells: usize) {
        if let Some(progress) = &self.experiment.progress {
            progress(cells);
        }
    }
}
