//! The simulations that several exhibits share.

use ndarray::Array1;
use rayon::prelude::*;

use super::radars::authors_design;
use crate::design::Requirements;
use crate::echo::{Draws, Echo};
use crate::error::Result;
use crate::experiment::{
    EchoKey, Errors, Experiment, Noise, Outcome, REAL, Reading, Run, TestScene,
};
use crate::instrument::Link;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::names::Radar;
use crate::random::{Stream, generator};

/// Echoes behind each run's Kp.
const PULSES: usize = 2000;

/// How a design's outer beam measures the reference σ⁰, in one run of echoes.
#[derive(Clone, Copy)]
pub(crate) struct Scatter {
    /// As a share of that σ⁰.
    pub(crate) bias: f64,
    pub(crate) kp: f64,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct ScatterKey {
    echo: EchoKey,
    sigma0: u64,
    noise: Noise,
    run: usize,
}

impl Scatter {
    fn measure(link: &Link, sigma0: f64, noise: Noise, mut draws: Draws) -> Self {
        let mut echo = Echo::new(link);
        let measured = Array1::from_shape_simple_fn(PULSES, || match noise {
            Noise::DrawnPower => echo.draw(sigma0, &mut draws),
            _ => echo.measure(sigma0, &mut draws),
        });
        let mean = measured.sum() / PULSES as f64;
        Self { bias: mean / sigma0 - 1.0, kp: measured.std(0.0) / sigma0 }
    }
}

/// Every reading, in the order of its number.
const READINGS: [Reading; 4] =
    [Reading::Whole, Reading::NearTrack, Reading::OffTrack, Reading::NoBackground];

/// The runs of one radar on one scene, each read in every way.
pub(crate) struct TableRuns(Vec<[Run; READINGS.len()]>);

impl TableRuns {
    pub(crate) fn errors(&self, reading: Reading) -> Vec<Errors> {
        self.0.iter().map(|run| run[reading as usize].errors).collect()
    }

    pub(crate) fn background(&self) -> Vec<Errors> {
        self.0.iter().map(|[whole, ..]| whole.background).collect()
    }
}

impl Paper {
    /// The first run of a radar on a scene.
    pub(crate) fn outcome(
        &self,
        radar: Radar,
        method: Method,
        scene: TestScene,
    ) -> Result<Outcome> {
        self.testbed.outcome(&self.radar(radar, method)?, &self.testbed.scene(scene))
    }

    /// How many runs a scene gets in Tables 6 to 8.
    pub(crate) fn runs_on(&self, scene: TestScene) -> usize {
        if REAL.contains(&scene) { self.study.seeds } else { self.study.random_runs }
    }

    /// The errors of each of those runs; none if the radar has no design.
    pub(crate) fn errors_on(
        &self,
        radar: Option<&Experiment>,
        scene: TestScene,
        reading: Reading,
    ) -> Result<Vec<Errors>> {
        Ok(self.table_runs(radar, scene, self.runs_on(scene))?.errors(reading))
    }

    /// So many runs on a scene, as Tables 6 to 8 make them; none if the radar has no design.
    pub(crate) fn table_runs(
        &self,
        radar: Option<&Experiment>,
        scene: TestScene,
        count: usize,
    ) -> Result<TableRuns> {
        let Some(radar) = radar else { return Ok(TableRuns(Vec::new())) };
        Ok(TableRuns(self.testbed.readings(READINGS, radar, &[scene], count)?.concat()))
    }

    /// The scatter in each of the study's runs.
    pub(crate) fn scatters(
        &self,
        asked: &Requirements,
        method: Method,
        noise: Noise,
    ) -> Result<Vec<Scatter>> {
        let [_, outer] = authors_design(asked, method)?.instrument.links(method)?;
        let sigma0 = asked.reference_sigma0_db.ratio();
        let one_run = |run| {
            let key =
                ScatterKey { echo: EchoKey::of(&outer), sigma0: sigma0.to_bits(), noise, run };
            let draws = Draws(generator(self.study.seed, Stream::Echo, run, usize::MAX));
            self.cached
                .scatters
                .get_or_compute(key, || Ok(Scatter::measure(&outer, sigma0, noise, draws)))
        };
        (0..self.study.seeds).into_par_iter().map(one_run).collect()
    }
}
