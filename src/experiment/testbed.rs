//! Scoring many radars on the same scenes and seeds, with no work done twice. The bandwidth search,
//! trades, the paper's tables and its plausible studies all score this way.

use std::sync::Arc;

use ndarray::Array2;
use rayon::prelude::*;

use super::chain::{Chain, Shared};
use super::{Errors, Experiment, Outcome, RealScene};
use crate::error::Result;
use crate::gmf::Gmf;
use crate::instrument::Instrument;
use crate::memory::Memory;
use crate::method::Method;
use crate::retrieval::Selection;
use crate::wind::{Scene, Wind, WindField};

/// The names of the three real scenes, over which eq. (13) sums.
pub(crate) const REAL: [&str; 3] =
    [RealScene::Low.name(), RealScene::Medium.name(), RealScene::High.name()];
/// A scene's winds are remembered until its runs hold this many cells.
const REMEMBERED_CELLS: usize = 200_000;

/// What is kept of one run on one scene.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) errors: Errors,
    pub(crate) background: Errors,
    /// This scene's term of eq. (13).
    pub(crate) score: f64,
}

/// The same run under the median filter alone.
#[derive(Clone, Copy)]
pub(crate) struct Median {
    pub(crate) errors: Errors,
    /// The cells that end within 90° of the truth.
    pub(crate) resolved: usize,
}

/// The winds of one run, which are the same for every radar.
struct Weather {
    truth: WindField,
    background: Array2<Option<Wind>>,
    background_errors: Errors,
    mean_speed_at_sea: f64,
}

impl Weather {
    fn new(scene: &Scene, seed: u64, run: usize) -> Result<Self> {
        let truth = scene.field(seed, run).into_owned();
        Chain::check_field(&truth)?;
        let background = truth.background(seed, run);
        let background_errors = Errors::between(&truth.winds, &background);
        let cells = ndarray::indices(truth.winds.dim()).into_iter();
        let speeds = cells.filter_map(|at| Some(truth.ocean_wind(at)?.speed_m_s));
        let mean_speed_at_sea = speeds.sum::<f64>() / background_errors.cells() as f64;
        Ok(Self { truth, background, background_errors, mean_speed_at_sea })
    }
}

impl Median {
    fn of(outcome: &Outcome) -> Self {
        let winds = outcome.selected(Selection::Median);
        let pairs = winds.iter().zip(&outcome.truth.winds);
        let turns = pairs.filter_map(|(wind, truth)| {
            Some(wind.as_ref()?.from_direction - truth.as_ref()?.from_direction)
        });
        let resolved = turns.filter(|turn| turn.wrapped().0.abs() <= 90.0).count();
        Self { errors: outcome.errors_of(&winds), resolved }
    }
}

/// Named scenes and a seed, and the runs that have been made on them.
pub(crate) struct Testbed {
    seed: u64,
    scenes: Vec<(String, Scene)>,
    shared: Shared,
    weather: Memory<Arc<Weather>>,
    runs: Memory<Run>,
    medians: Memory<Median>,
}

/// A radar that is ready to run, and the key under which its runs are remembered.
struct Entrant {
    chain: Chain,
    key: String,
}

impl Entrant {
    fn key(&self, scene: &str, run: usize) -> String {
        format!("{} {scene} {run}", self.key)
    }
}

impl Testbed {
    pub(crate) fn new(seed: u64, scenes: impl IntoIterator<Item = (String, Scene)>) -> Self {
        Self {
            seed,
            scenes: scenes.into_iter().collect(),
            shared: Shared::default(),
            weather: Memory::default(),
            runs: Memory::default(),
            medians: Memory::default(),
        }
    }

    /// With the three real scenes.
    pub(crate) fn real(seed: u64, fields: [WindField; 3]) -> Self {
        Self::new(seed, REAL.map(String::from).into_iter().zip(fields.map(Scene::from)))
    }

    /// This testbed, but using the models that `other` has prepared.
    pub(crate) fn beside(mut self, other: &Self) -> Self {
        self.shared.inverters = other.shared.inverters.clone();
        self
    }

    /// One of its scenes, or any other by its name, such as `random:10`.
    pub(crate) fn scene(&self, name: &str) -> Result<Scene> {
        match self.scenes.iter().find(|(known, _)| known == name) {
            Some((_, scene)) => Ok(scene.clone()),
            None => name.parse(),
        }
    }

    /// An experiment with this seed, unless `gmf` cannot serve the radar.
    pub(crate) fn experiment(
        &self,
        radar: Instrument,
        gmf: &Gmf,
        method: Method,
    ) -> Result<Experiment> {
        let mut experiment = Experiment::with_gmf(gmf.clone(), radar, method);
        experiment.seed = self.seed;
        experiment.shared = Some(self.shared.clone());
        experiment.check()?;
        Ok(experiment)
    }

    /// The runs of each of `scenes`.
    pub(crate) fn runs(
        &self,
        experiment: &Experiment,
        scenes: &[&str],
        runs: usize,
    ) -> Result<Vec<Vec<Run>>> {
        each_run(experiment, scenes, runs, |entrant, scene, run| {
            self.runs.recall(entrant.key(scene, run), || Ok(self.simulate(entrant, scene, run)?.1))
        })
    }

    /// Ask for these first, and the same [`Testbed::runs`] cost nothing.
    pub(crate) fn medians(
        &self,
        experiment: &Experiment,
        scenes: &[&str],
        runs: usize,
    ) -> Result<Vec<Vec<Median>>> {
        each_run(experiment, scenes, runs, |entrant, scene, run| {
            self.medians.recall(entrant.key(scene, run), || {
                let (outcome, kept) = self.simulate(entrant, scene, run)?;
                self.runs.recall(entrant.key(scene, run), || Ok(kept))?;
                Ok(Median::of(&outcome))
            })
        })
    }

    /// The errors of each run, pooled over `scenes`.
    pub(crate) fn pooled(
        &self,
        experiment: &Experiment,
        scenes: &[&str],
        runs: usize,
    ) -> Result<Vec<Errors>> {
        let scenes = self.runs(experiment, scenes, runs)?;
        let pooled = |run: usize| Errors::pooled(scenes.iter().map(|scene| scene[run].errors));
        Ok((0..runs).map(pooled).collect())
    }

    /// Eq. (13) over the real scenes, in each run.
    pub(crate) fn scores(&self, experiment: &Experiment, runs: usize) -> Result<Vec<f64>> {
        self.scores_on(experiment, &REAL, runs)
    }

    /// The terms of eq. (13) that belong to some of `scenes`.
    pub(crate) fn scores_on(
        &self,
        experiment: &Experiment,
        scenes: &[&str],
        runs: usize,
    ) -> Result<Vec<f64>> {
        let scenes = self.runs(experiment, scenes, runs)?;
        Ok((0..runs).map(|run| scenes.iter().map(|scene| scene[run].score).sum()).collect())
    }

    fn weather(&self, name: &str, run: usize) -> Result<Arc<Weather>> {
        let make = || Weather::new(&self.scene(name)?, self.seed, run).map(Arc::new);
        let recall = |run: usize| self.weather.recall(format!("{name} {run}"), make);
        if run == 0 {
            return recall(0);
        }
        let cells = self.weather(name, 0)?.truth.winds.len();
        if cells * run < REMEMBERED_CELLS { recall(run) } else { make() }
    }

    fn simulate(&self, entrant: &Entrant, scene: &str, run: usize) -> Result<(Outcome, Run)> {
        let weather = self.weather(scene, run)?;
        let outcome =
            entrant.chain.observe(weather.truth.clone(), weather.background.clone(), run)?;
        let errors = outcome.errors_of(&outcome.retrieved);
        let score = errors.score(weather.mean_speed_at_sea);
        let background = match outcome.experiment().speeds {
            Some(_) => outcome.errors_of(&outcome.background),
            None => weather.background_errors,
        };
        Ok((outcome, Run { errors, background, score }))
    }
}

/// For each of `scenes`, the `result` of each run. The scenes of a run go in turn, since they
/// share its pulses.
fn each_run<T: Send + Copy>(
    experiment: &Experiment,
    scenes: &[&str],
    runs: usize,
    result: impl Fn(&Entrant, &str, usize) -> Result<T> + Sync,
) -> Result<Vec<Vec<T>>> {
    let chain = Chain::new(experiment)?;
    let entrant = Entrant { key: chain.key(), chain };
    let one_run = |run| scenes.iter().map(|scene| result(&entrant, scene, run)).collect();
    let by_run = (0..runs).into_par_iter().with_max_len(1).map(one_run);
    let by_run: Vec<Vec<T>> = by_run.collect::<Result<_>>()?;
    let of_scene = |scene: usize| by_run.iter().map(|run| run[scene]).collect();
    Ok((0..scenes.len()).map(of_scene).collect())
}
