//! The simulations that several exhibits share.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Paper;
use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{BandwidthSearch, Errors, Experiment, Outcome};
use crate::gmf::Gmf;
use crate::method::Method;
use crate::retrieval::Selection;
use crate::wind::Scene;

pub(super) const METHODS: [Method; 2] = [Method::Printed, Method::Corrected];
pub(super) const INSTRUMENTS: [&str; 4] = ["xband", "xband-wide", "hy2", "quikscat"];
pub(super) const REAL: [&str; 3] = ["low", "medium", "high"];
pub(super) const RANDOM: [&str; 3] = ["random:5", "random:10", "random:15"];
const RANDOM_RUNS: usize = 50;

/// What the tables need from one run.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) nudged: Errors,
    pub(super) median: Errors,
    pub(super) background: Errors,
    /// This scene's term of eq. (13).
    pub(super) score: f64,
    /// The share of cells that the median filter alone leaves within 90° of the truth.
    pub(super) resolved: f64,
}

impl Run {
    fn of(outcome: &Outcome) -> Self {
        let (report, median) = (outcome.report(), outcome.selected(Selection::Median));
        let pairs =
            median.iter().zip(&outcome.truth.winds).filter_map(|(wind, truth)| wind.zip(*truth));
        let right =
            pairs.filter(|(wind, truth)| (wind.from_direction - truth.from_direction).cos() >= 0.0);
        Self {
            nudged: report.errors,
            median: outcome.errors_of(&median),
            background: report.background,
            score: report.errors.score(report.input.mean_speed_m_s),
            resolved: right.count() as f64 / median.len() as f64,
        }
    }
}

/// Results, by a description of everything that they depend on.
#[derive(Default)]
pub(super) struct Memory {
    runs: Mutex<HashMap<String, Vec<Run>>>,
    searches: Mutex<HashMap<String, BandwidthSearch>>,
}

/// The lock is not held while computing, since rayon may start another task on the same thread.
fn recall<T: Clone>(
    memory: &Mutex<HashMap<String, T>>,
    key: String,
    compute: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let lock = || memory.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = lock().get(&key) {
        return Ok(known.clone());
    }
    let computed = compute()?;
    lock().insert(key, computed.clone());
    Ok(computed)
}

/// The first run of a built-in instrument on a built-in scene.
pub(super) fn outcome(instrument: &str, method: Method, scene: &str) -> Result<Outcome> {
    let experiment = Experiment::built_in(instrument, method)?;
    experiment.run(&scene.parse::<Scene>()?.field(experiment.seed, 0))
}

impl Paper {
    /// The one run of a real scene, or all 50 of a random one.
    pub(super) fn runs(&self, experiment: &Experiment, scene: &str) -> Result<Vec<Run>> {
        let key = format!(
            "{:?} {} {:?} {scene}",
            experiment.instrument, experiment.method, experiment.noise
        );
        let runs = if RANDOM.contains(&scene) { RANDOM_RUNS } else { 1 };
        recall(&self.memory.runs, key, || experiment.each_run(&scene.parse()?, runs, Run::of))
    }

    /// The low, medium and high real scene.
    pub(super) fn real_runs(&self, experiment: &Experiment) -> Result<Vec<Run>> {
        REAL.par_iter().map(|scene| Ok(self.runs(experiment, scene)?[0])).collect()
    }

    /// Eq. (13) over the real scenes.
    pub(super) fn score(&self, experiment: &Experiment) -> Result<f64> {
        Ok(self.real_runs(experiment)?.iter().map(|run| run.score).sum())
    }

    pub(super) fn search(
        &self,
        asked: &Requirements,
        method: Method,
        candidates: &[f64],
    ) -> Result<BandwidthSearch> {
        let key = format!("{asked:?} {method} {candidates:?}");
        recall(&self.memory.searches, key, || {
            BandwidthSearch::run(asked, &Gmf::named(&asked.gmf)?, method, candidates)
        })
    }
}
