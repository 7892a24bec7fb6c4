//! Wind → σ⁰ → echo → measured σ⁰ → ambiguities, for every cell.

use std::array::from_fn;

use ndarray::Array2;
use rayon::prelude::*;

use super::{Experiment, Noise, Outcome};
use crate::echo::{Draws, Echo};
use crate::error::Result;
use crate::grid::parallel_grid;
use crate::instrument::Variance;
use crate::random::{Stream, generator, normal};
use crate::retrieval::{Ambiguities, Inverter, Look};
use crate::units::Degrees;
use crate::wind::{Wind, WindField};

/// Cells between reports of progress.
const BATCH: usize = 64;

/// An experiment with its transforms planned and its model sliced.
#[derive(Clone)]
pub(super) struct Chain {
    pub(super) experiment: Experiment,
    pub(super) inverter: Inverter,
    /// The beams at which the model is extrapolated.
    pub(super) warnings: Vec<String>,
    variances: [Variance; 2],
    echoes: [Echo; 2],
}

impl Chain {
    pub(super) fn new(experiment: &Experiment) -> Result<Self> {
        let links = experiment.instrument.links(experiment.method)?;
        Ok(Self {
            warnings: experiment.instrument.check_model(&experiment.gmf)?,
            inverter: Inverter::new(&experiment.gmf, experiment.method),
            variances: links.each_ref().map(|link| link.variance()),
            echoes: links.each_ref().map(Echo::new),
            experiment: experiment.clone(),
        })
    }

    /// Four looks, fore and aft of the inner beam and then of the outer.
    pub(super) fn looks(&self, azimuths: &[[Degrees; 2]; 2], sigma0: [f64; 4]) -> [Look; 4] {
        let beams = self.experiment.instrument.beams();
        from_fn(|i| Look {
            sigma0: sigma0[i],
            incidence: beams[i / 2].incidence_deg,
            azimuth: azimuths[i / 2][i % 2],
            polarization: beams[i / 2].polarization,
            variance: self.variances[i / 2],
        })
    }

    fn observe(
        &mut self,
        wind: Wind,
        azimuths: &[[Degrees; 2]; 2],
        mut draws: Draws,
    ) -> Result<([f64; 4], Ambiguities)> {
        let mut looks = self.looks(azimuths, [0.0; 4]);
        // No model reaches past 50 m/s, and extrapolated further some go negative.
        let wind = Wind { speed_m_s: wind.speed_m_s.min(50.0), ..wind };
        for (i, look) in looks.iter_mut().enumerate() {
            let truth = if wind.speed_m_s > 0.0 {
                look.expected(&self.experiment.gmf, wind).max(0.0)
            } else {
                0.0
            };
            look.sigma0 = match self.experiment.noise {
                Noise::Echo => self.echoes[i / 2].measure(truth, &mut draws),
                Noise::DrawnFromKp => truth + look.variance.at(truth).sqrt() * normal(&mut draws.0),
            };
        }
        Ok((looks.map(|look| look.sigma0), self.inverter.invert(&looks)?))
    }

    pub(super) fn run(&self, truth: WindField, run: usize) -> Result<Outcome> {
        truth.validate()?;
        let Experiment { instrument, seed, progress, .. } = &self.experiment;
        let (shape, columns) = (truth.winds.dim(), truth.winds.ncols());
        // Columns are spread evenly over the inner swath.
        let swath = instrument.geometry()[0].swath_km;
        let cross_track_km: Vec<f64> =
            (0..columns).map(|i| swath * ((i as f64 + 0.5) / columns as f64 - 0.5)).collect();
        let azimuths: Vec<_> = cross_track_km.iter().map(|&km| instrument.azimuths(km)).collect();

        let mut sigma0 = parallel_grid(shape, |_| [f64::NAN; 4]);
        let mut ambiguities = parallel_grid(shape, |_| Ambiguities::default());
        let flat = sigma0
            .as_slice_mut()
            .zip(ambiguities.as_slice_mut())
            .expect("new grids are contiguous");
        let batches = flat.0.par_chunks_mut(BATCH).zip(flat.1.par_chunks_mut(BATCH)).enumerate();
        batches.with_max_len(16).try_for_each_init(
            || self.clone(),
            |chain, (batch, (sigma0, ambiguities))| {
                for (i, cell) in (batch * BATCH..).take(sigma0.len()).enumerate() {
                    if let Some(wind) = truth.ocean_wind((cell / columns, cell % columns)) {
                        let draws = Draws(generator(*seed, Stream::Echo, run, cell));
                        (sigma0[i], ambiguities[i]) =
                            chain.observe(wind, &azimuths[cell % columns], draws)?;
                    }
                }
                progress.iter().for_each(|advance| advance(sigma0.len()));
                Ok(())
            },
        )?;
        let mut outcome = Outcome {
            background: truth.background(*seed, run),
            ambiguities,
            retrieved: Array2::default((0, 0)),
            sigma0,
            truth,
            cross_track_km,
            azimuths,
            chain: self.clone(),
        };
        outcome.select(self.experiment.selection);
        Ok(outcome)
    }
}
