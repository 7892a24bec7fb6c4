//! The simulations that several exhibits share.

use rayon::prelude::*;

use super::Paper;
use super::study::REAL;
use crate::design::{Design, Requirements};
use crate::echo::{Draws, Echo};
use crate::error::Result;
use crate::experiment::{Chain, Errors, Experiment, Noise, Outcome};
use crate::method::Method;
use crate::random::{Stream, generator};
use crate::retrieval::Selection;

pub(super) const METHODS: [Method; 2] = [Method::Printed, Method::Corrected];
pub(super) const INSTRUMENTS: [&str; 4] = ["xband", "xband-wide", "hy2", "quikscat"];
pub(super) const RANDOM: [&str; 3] = ["random:5", "random:10", "random:15"];
pub(super) const RANDOM_RUNS: usize = 50;
/// Echoes behind each run's Kp.
const PULSES: usize = 2000;

/// What the tables need from one run under `nudged`.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) nudged: Errors,
    pub(super) background: Errors,
    /// This scene's term of eq. (13).
    pub(super) score: f64,
}

/// The same run under the median filter alone.
#[derive(Clone, Copy)]
pub(super) struct Median {
    pub(super) errors: Errors,
    /// The cells that end within 90° of the truth.
    pub(super) resolved: usize,
}

impl Run {
    fn of(outcome: &Outcome) -> Self {
        let at_sea = outcome.retrieved.iter().zip(&outcome.truth.winds);
        let speeds: f64 =
            at_sea.filter_map(|(wind, truth)| Some(wind.and(*truth)?.speed_m_s)).sum();
        let [nudged, background] =
            [&outcome.retrieved, &outcome.background].map(|winds| outcome.errors_of(winds));
        Self { nudged, background, score: nudged.score(speeds / nudged.cells() as f64) }
    }
}

impl Median {
    fn of(outcome: &Outcome) -> Self {
        let winds = outcome.selected(Selection::Median);
        let pairs =
            winds.iter().zip(&outcome.truth.winds).filter_map(|(wind, truth)| wind.zip(*truth));
        let right =
            pairs.filter(|(wind, truth)| (wind.from_direction - truth.from_direction).cos() >= 0.0);
        Self { resolved: right.count(), errors: outcome.errors_of(&winds) }
    }
}

impl Paper {
    /// The first run of an instrument on a scene.
    pub(super) fn outcome(&self, instrument: &str, method: Method, scene: &str) -> Result<Outcome> {
        self.experiment(instrument, method)?.run(&self.scene(scene)?.field(self.study.seed, 0))
    }

    /// For each of `scenes`, what `recall` makes of each run's key and a way to simulate it. The
    /// scenes of a run go in turn, since they share its pulses.
    fn each_run<T: Send + Copy>(
        &self,
        experiment: &Experiment,
        scenes: &[&str],
        runs: usize,
        recall: impl Fn(String, &dyn Fn() -> Result<Outcome>) -> Result<T> + Sync,
    ) -> Result<Vec<Vec<T>>> {
        let chain = Chain::new(experiment)?;
        let (key, seed) = (chain.key(), experiment.seed);
        let one = |run: usize, name: &str| {
            let simulate = || chain.run(self.scene(name)?.field(seed, run).into_owned(), run);
            recall(format!("{key} {name} {run}"), &simulate)
        };
        let all = (0..runs)
            .into_par_iter()
            .with_max_len(1)
            .map(|run| scenes.iter().map(|name| one(run, name)).collect());
        let all: Vec<Vec<T>> = all.collect::<Result<_>>()?;
        Ok((0..scenes.len()).map(|scene| all.iter().map(|run| run[scene]).collect()).collect())
    }

    /// The runs of each scene.
    pub(super) fn runs(
        &self,
        experiment: &Experiment,
        scenes: &[&str],
        runs: usize,
    ) -> Result<Vec<Vec<Run>>> {
        self.each_run(experiment, scenes, runs, |key, simulate| {
            self.memory.runs.recall(key, || Ok(Run::of(&simulate()?)))
        })
    }

    /// Ask for these first, and the same [`Paper::runs`] cost nothing.
    pub(super) fn medians(
        &self,
        experiment: &Experiment,
        scenes: &[&str],
        runs: usize,
    ) -> Result<Vec<Vec<Median>>> {
        self.each_run(experiment, scenes, runs, |key, simulate| {
            self.memory.medians.recall(key.clone(), || {
                let outcome = simulate()?;
                self.memory.runs.recall(key, || Ok(Run::of(&outcome)))?;
                Ok(Median::of(&outcome))
            })
        })
    }

    /// Eq. (13) over the real scenes, in each run.
    pub(super) fn scores(&self, experiment: &Experiment, runs: usize) -> Result<Vec<f64>> {
        let scenes = self.runs(experiment, &REAL, runs)?;
        Ok((0..runs).map(|run| scenes.iter().map(|scene| scene[run].score).sum()).collect())
    }

    /// The outer beam's relative bias and Kp in each run, from echoes of the reference σ⁰.
    pub(super) fn measurements(
        &self,
        asked: &Requirements,
        method: Method,
        runs: usize,
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        let [_, link] = Design::new(asked, method)?.instrument.links(method)?;
        let sigma0 = asked.reference_sigma0_db.ratio();
        let one = |run| {
            let key = format!("{} {} {sigma0} {run}", link.waveform(), link.noise_sigma0());
            self.memory.measurements.recall(key, || {
                let mut draws = Draws(generator(self.study.seed, Stream::Echo, run, usize::MAX));
                let (mean, kp) = Echo::new(&link).statistics(sigma0, PULSES, &mut draws);
                Ok((mean / sigma0 - 1.0, kp))
            })
        };
        (0..runs).into_par_iter().map(one).collect()
    }
}

/// The same radar and power with another chirp, unless that cannot be simulated.
pub(super) fn at_bandwidth(
    experiment: &Experiment,
    bandwidth_mhz: f64,
    noise: Noise,
) -> Option<Experiment> {
    let mut changed = Experiment { noise, ..experiment.clone() };
    changed.instrument.bandwidth_mhz = bandwidth_mhz;
    changed.check().is_ok().then_some(changed)
}
