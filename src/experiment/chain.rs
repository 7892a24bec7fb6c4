//! Wind → σ⁰ → echo → measured σ⁰ → wind, for every cell.

use std::array::from_fn;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Experiment, Noise, Outcome, Views};
use crate::echo::{Draws, Echo, Pulse};
use crate::error::Result;
use crate::grid::parallel_grid;
use crate::hint::Hint;
use crate::instrument::{Beam, Link, Variance};
use crate::memory::{self, Memory};
use crate::method::Correction;
use crate::random::{Stream, generator, normal};
use crate::retrieval::Inverter;
use crate::units::Degrees;
use crate::wind::{Wind, WindField};

/// Cells between reports of progress.
const BATCH: usize = 80;
/// Pulses are remembered for this many batches of a run, which bounds the memory that they take.
const REMEMBERED_BATCHES: usize = 64;
/// What a run needs, with room for the `analysis` selection's ridges.
const BYTES_A_CELL: usize = 720;

/// The four pulses of each cell of a batch, by waveform, seed, run and batch.
pub(crate) type Pulses = Memory<Arc<[[Pulse; 4]]>>;

/// An experiment with its transforms planned and its model sliced.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(super) experiment: Experiment,
    pub(crate) inverter: Inverter,
    /// The beams at which the model is extrapolated.
    pub(crate) warnings: Vec<String>,
    pub(crate) variances: [Variance; 2],
    echoes: [Echo; 2],
    /// All that shapes the pulses.
    waveforms: String,
}

impl Chain {
    pub(crate) fn new(experiment: &Experiment) -> Result<Self> {
        let links = experiment.instrument.links(experiment.method)?;
        Ok(Self {
            warnings: experiment.instrument.check_model(&experiment.gmf)?,
            inverter: Inverter::new(&experiment.gmf, experiment.method),
            variances: experiment.trusted.unwrap_or(links.each_ref().map(Link::variance)),
            waveforms: links.each_ref().map(Link::waveform).concat(),
            echoes: links.each_ref().map(Echo::new),
            experiment: experiment.clone(),
        })
    }

    /// All that a run depends on but its scene, for as long as the model is alive.
    pub(crate) fn key(&self) -> String {
        let Experiment { instrument, method, gmf, selection, noise, seed, .. } = &self.experiment;
        let beams = instrument.beams().map(|beam| beam.polarization);
        let (floors, likelihood) =
            (self.echoes.each_ref().map(|echo| echo.floor), method.applies(Correction::Likelihood));
        let processing = (beams, floors, self.variances, likelihood, selection, noise, seed);
        format!("{} {processing:?} {:?}", self.waveforms, gmf.address())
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
        let Beam { polarization, incidence_deg, .. } = self.experiment.instrument.beams()[beam];
        // No model reaches past 50 m/s, and extrapolated further some go negative.
        let (speed, relative) = (wind.speed_m_s.min(50.0), wind.from_direction - azimuth);
        let model = || self.experiment.gmf.sigma0(polarization, incidence_deg, speed, relative);
        let (truth, echo) =
            (if speed > 0.0 { model().max(0.0) } else { 0.0 }, &mut self.echoes[beam]);
        match self.experiment.noise {
            Noise::Echo => match known {
                Some(pulse) => echo.estimate(pulse, truth),
                None => echo.measure(truth, draws),
            },
            Noise::DrawnPower => echo.draw(truth, draws),
            Noise::DrawnFromKp => {
                truth + self.variances[beam].at(truth).sqrt() * normal(&mut draws.0)
            }
        }
    }

    fn draws(&self, run: usize, cell: usize) -> Draws {
        Draws(generator(self.experiment.seed, Stream::Echo, run, cell))
    }

    /// A batch's pulses, where experiments share them. They are those that its cells would draw.
    fn shared_pulses(&mut self, run: usize, batch: usize) -> Option<Arc<[[Pulse; 4]]>> {
        let shares = self.experiment.noise == Noise::Echo && batch < REMEMBERED_BATCHES;
        let memory = self.experiment.pulses.clone().filter(|_| shares)?;
        let key = format!("{} {} {run} {batch}", self.waveforms, self.experiment.seed);
        let pulses = (batch * BATCH..).take(BATCH).map(|cell| {
            let mut draws = self.draws(run, cell);
            from_fn(|i| self.echoes[i / 2].pulse(&mut draws))
        });
        memory.recall(key, || Ok(pulses.collect())).ok()
    }

    pub(crate) fn run(&self, mut truth: WindField, run: usize) -> Result<Outcome> {
        truth.validate()?;
        memory::check_room(truth.winds.len(), BYTES_A_CELL)?;
        let Experiment { instrument, seed, progress, .. } = &self.experiment;
        let (shape, columns) = (truth.winds.dim(), truth.winds.ncols());
        // Columns are spread evenly over the inner swath.
        let swath = instrument.geometry()[0].swath_km;
        if let Some(width) = truth.width_km().filter(|&width| width > 3.0 * swath) {
            truth.warnings.push(format!(
                "the scene is {width:.0} km wide, and was squeezed into a swath of {swath:.0} km; \
                 {} sees it at its true size",
                Hint::Flight
            ));
        }
        let cross_track_km: Vec<f64> =
            (0..columns).map(|i| swath * ((i as f64 + 0.5) / columns as f64 - 0.5)).collect();
        let flat = |[[a, b], [c, d]]: [[Degrees; 2]; 2]| [a, b, c, d];
        let azimuths: Vec<_> =
            cross_track_km.iter().map(|&km| flat(instrument.azimuths(km))).collect();

        let mut sigma0 = parallel_grid(shape, |_| [f64::NAN; 4]);
        let batches =
            sigma0.as_slice_mut().expect("a new grid is contiguous").par_chunks_mut(BATCH);
        let advance = |cells: usize| progress.iter().for_each(|advance| advance(cells));
        batches.enumerate().with_max_len(16).for_each_init(
            || self.clone(),
            |chain, (batch, measured)| {
                let shared = chain.shared_pulses(run, batch);
                for (i, cell) in (batch * BATCH..).take(measured.len()).enumerate() {
                    let Some(wind) = truth.ocean_wind((cell / columns, cell % columns)) else {
                        continue;
                    };
                    let (azimuths, mut draws) = (azimuths[cell % columns], chain.draws(run, cell));
                    measured[i] = from_fn(|look| {
                        let known = shared.as_ref().map(|pulses| pulses[i][look]);
                        chain.measure(look / 2, azimuths[look], wind, known, &mut draws)
                    });
                }
                // The other half of the work is the retrieval.
                advance(measured.len() / 2);
            },
        );
        let background = truth.background(*seed, run);
        let outcome = Outcome::retrieve(
            self,
            (truth, background),
            sigma0,
            Views::Flat(azimuths),
            cross_track_km,
        )?;
        advance(outcome.retrieved.len().div_ceil(2));
        Ok(outcome)
    }
}
