//! Scoring many radars on the same scenes and seeds, with no work done twice. The bandwidth search,
//! trades, the paper's tables and its plausible studies all score this way.

mod cache;
mod record;

use std::array::from_fn;
use std::sync::{Arc, OnceLock};

use ndarray::{Array2, s};
use rayon::prelude::*;

use self::cache::WaveformKey;
pub(crate) use self::cache::{Cache, EchoKey, RunKey};
use self::record::Record;
pub(crate) use self::record::{OFF_TRACK_KM, Reading, Run};
use super::chain::BATCH;
use super::{Chain, Errors, Experiment, Noise, Outcome};
use crate::echo::{Echo, Pulse};
use crate::error::Result;
use crate::gmf::{Gmf, ModelId};
use crate::instrument::Instrument;
use crate::method::Method;
use crate::retrieval::Inverter;
use crate::wind::{Scene, Wind, WindField};

/// A scene's winds are kept until its runs hold this many cells.
const KEPT_CELLS: usize = 200_000;
/// Pulses are kept for this many runs, of scenes with up to so many cells. They take at most 250 MB.
const RUNS_WITH_PULSES: usize = 640;
const CELLS_WITH_PULSES: usize = 4096;
/// A thinned scene has every second row and column.
pub(crate) const THINNING: usize = 2;

/// A scene of a [`Testbed`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, strum_macros::IntoStaticStr)]
#[strum(serialize_all = "lowercase", const_into_str)]
pub(crate) enum TestScene {
    #[strum(serialize = "random:5")]
    Random5,
    #[strum(serialize = "random:10")]
    Random10,
    #[strum(serialize = "random:15")]
    Random15,
    Low,
    Medium,
    High,
    /// One of a trade's own scenes, by its place among them.
    Given(usize),
}

/// The paper's random scenes, by their mean speed.
pub(crate) const RANDOM: [TestScene; 3] =
    [TestScene::Random5, TestScene::Random10, TestScene::Random15];
/// The three real scenes, over which eq. (13) sums.
pub(crate) const REAL: [TestScene; 3] = [TestScene::Low, TestScene::Medium, TestScene::High];

impl TestScene {
    pub(crate) const fn name(self) -> &'static str {
        self.into_str()
    }
}

/// The winds of one run, which are the same for every radar.
struct Weather {
    truth: WindField,
    background: Array2<Option<Wind>>,
    mean_speed_at_sea: f64,
}

impl Weather {
    fn new(scene: &Scene, seed: u64, run: usize) -> Result<Self> {
        let truth = scene.field(seed, run).into_owned();
        Chain::check_field(&truth)?;
        let background = truth.background(seed, run);
        let cells = ndarray::indices(truth.winds.dim()).into_iter();
        let speeds: Vec<f64> =
            cells.filter_map(|at| Some(truth.ocean_wind(at)?.speed_m_s)).collect();
        let mean_speed_at_sea = speeds.iter().sum::<f64>() / speeds.len() as f64;
        Ok(Self { truth, background, mean_speed_at_sea })
    }
}

/// The four pulses of each cell, which are the same for every wind and every power.
type Pulses = Arc<[[Pulse; 4]]>;

#[derive(PartialEq, Eq, Hash)]
struct PulsesKey {
    waveforms: [WaveformKey; 2],
    seed: u64,
    run: usize,
    cells: usize,
}

/// Scenes and a seed, and the runs that have been made on them.
#[derive(Default)]
pub(crate) struct Testbed {
    seed: u64,
    /// The real scenes, or a trade's own.
    scenes: Vec<Scene>,
    inverters: Arc<Cache<(ModelId, Method), Inverter>>,
    pulses: Cache<PulsesKey, Pulses>,
    weather: Cache<(TestScene, usize), Arc<Weather>>,
    records: Cache<(RunKey, TestScene, usize), Record>,
    thinned: OnceLock<Box<Self>>,
}

impl Testbed {
    pub(crate) fn new(seed: u64, scenes: impl IntoIterator<Item = impl Into<Scene>>) -> Self {
        Self { seed, scenes: scenes.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// This testbed, but using the models that `other` has prepared.
    pub(crate) fn beside(self, other: &Self) -> Self {
        Self { inverters: other.inverters.clone(), ..self }
    }

    /// A testbed of the same scenes, thinned.
    pub(crate) fn thinned(&self) -> &Self {
        let thin = |scene: &Scene| {
            let field = scene.field(self.seed, 0);
            let cells = s![..;THINNING, ..;THINNING];
            let mut thin = WindField::new(field.winds.slice(cells).to_owned());
            thin.land = field.land.slice(cells).to_owned();
            thin
        };
        self.thinned
            .get_or_init(|| Self::new(self.seed, self.scenes.iter().map(thin)).beside(self).into())
    }

    pub(crate) fn scene(&self, scene: TestScene) -> Scene {
        match scene {
            TestScene::Random5 => Scene::Random(5.0),
            TestScene::Random10 => Scene::Random(10.0),
            TestScene::Random15 => Scene::Random(15.0),
            TestScene::Low => self.scenes[0].clone(),
            TestScene::Medium => self.scenes[1].clone(),
            TestScene::High => self.scenes[2].clone(),
            TestScene::Given(index) => self.scenes[index].clone(),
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
        experiment.check()?;
        Ok(experiment)
    }

    /// The whole outcome of the first run on any scene. It is not kept.
    pub(crate) fn outcome(&self, experiment: &Experiment, scene: &Scene) -> Result<Outcome> {
        Ok(self.each_outcome(experiment, scene, 1, |outcome, _| outcome)?.remove(0))
    }

    /// What `inspect` makes of the outcome of each run.
    pub(crate) fn each_outcome<T: Send>(
        &self,
        experiment: &Experiment,
        scene: &Scene,
        runs: usize,
        inspect: impl Fn(Outcome, usize) -> T + Sync,
    ) -> Result<Vec<T>> {
        let chain = self.chain(experiment)?;
        let outcome = |run| self.observe(&chain, &Weather::new(scene, self.seed, run)?, run);
        let one = |run| Ok(inspect(outcome(run)?, run));
        (0..runs).into_par_iter().map(one).collect()
    }

    /// The runs of each of `scenes`.
    pub(crate) fn runs(
        &self,
        experiment: &Experiment,
        scenes: &[TestScene],
        runs: usize,
    ) -> Result<Vec<Vec<Run>>> {
        self.runs_read_as(Reading::Whole, experiment, scenes, runs)
    }

    /// The runs of each of `scenes`, read in one way.
    pub(crate) fn runs_read_as(
        &self,
        reading: Reading,
        experiment: &Experiment,
        scenes: &[TestScene],
        runs: usize,
    ) -> Result<Vec<Vec<Run>>> {
        let scenes = self.readings([reading], experiment, scenes, runs)?;
        Ok(scenes.iter().map(|runs| runs.as_flattened().to_vec()).collect())
    }

    /// The runs of each of `scenes`, read in several ways.
    pub(crate) fn readings<const N: usize>(
        &self,
        readings: [Reading; N],
        experiment: &Experiment,
        scenes: &[TestScene],
        runs: usize,
    ) -> Result<Vec<Vec<[Run; N]>>> {
        let selections = readings.map(|reading| reading.selection(experiment.selection));
        let chain = self.chain(&Experiment { selection: selections[0], ..experiment.clone() })?;
        each_run(scenes, runs, |scene, run| {
            // Selections that are not yet on record share one inversion.
            let mut inverted: Option<(Outcome, f64)> = None;
            let mut record = |selection| {
                self.records.get_or_compute(
                    (RunKey::of(&chain).under(selection), scene, run),
                    || {
                        let (outcome, mean_speed_at_sea) = match &mut inverted {
                            Some(known) => known,
                            none => {
                                let weather = self.weather(scene, run)?;
                                none.insert((
                                    self.observe(&chain, &weather, run)?,
                                    weather.mean_speed_at_sea,
                                ))
                            }
                        };
                        if outcome.experiment().selection != selection {
                            outcome.select(selection);
                        }
                        Ok(Record::of(outcome, *mean_speed_at_sea))
                    },
                )
            };
            let records: Vec<Record> =
                selections.into_iter().map(&mut record).collect::<Result<_>>()?;
            Ok(from_fn(|index| records[index].read(readings[index])))
        })
    }

    /// The errors of each run, pooled over `scenes`.
    pub(crate) fn pooled(
        &self,
        experiment: &Experiment,
        scenes: &[TestScene],
        runs: usize,
    ) -> Result<Vec<Errors>> {
        Ok(Run::pooled(&self.runs(experiment, scenes, runs)?))
    }

    /// The score of eq. (13) in each run, summed over `scenes`.
    pub(crate) fn scores(
        &self,
        experiment: &Experiment,
        scenes: &[TestScene],
        runs: usize,
    ) -> Result<Vec<f64>> {
        Ok(Run::scores(&self.runs(experiment, scenes, runs)?))
    }

    fn chain(&self, experiment: &Experiment) -> Result<Chain> {
        let mut chain = Chain::new(experiment)?;
        let key = (experiment.gmf.id(), experiment.method);
        chain.inverter = self.inverters.get_or_compute(key, || Ok(chain.inverter.clone()))?;
        Ok(chain)
    }

    fn weather(&self, scene: TestScene, run: usize) -> Result<Arc<Weather>> {
        let make = || Weather::new(&self.scene(scene), self.seed, run).map(Arc::new);
        let is_kept = run == 0 || run * self.weather(scene, 0)?.truth.winds.len() < KEPT_CELLS;
        if is_kept { self.weather.get_or_compute((scene, run), make) } else { make() }
    }

    /// The pulses that so many cells would draw in one run.
    fn pulses(&self, chain: &Chain, run: usize, cells: usize) -> Result<Pulses> {
        let waveforms = chain.echoes.each_ref().map(|echo| EchoKey::of(&echo.link).waveform);
        let key = PulsesKey { waveforms, seed: chain.experiment.seed, run, cells };
        self.pulses.get_or_compute_within(RUNS_WITH_PULSES, key, || {
            let of_cell = |echoes: &mut [Echo; 2], cell| {
                let mut draws = chain.draws(run, cell);
                from_fn(|look| echoes[look / 2].pulse(&mut draws))
            };
            let cells = (0..cells).into_par_iter().with_min_len(BATCH);
            Ok(cells.map_init(|| chain.echoes.clone(), of_cell).collect())
        })
    }

    /// The outcome that [`Chain::run`] would give, from pulses that other runs share.
    fn observe(&self, chain: &Chain, weather: &Weather, run: usize) -> Result<Outcome> {
        let truth = weather.truth.clone();
        let cells = truth.winds.len();
        if chain.experiment.noise != Noise::Echo || cells > CELLS_WITH_PULSES {
            return chain.draw_and_observe(truth, weather.background.clone(), run);
        }
        let pulses = self.pulses(chain, run, cells)?;
        chain.observe(truth, weather.background.clone(), |chain, cell, azimuths, wind| {
            from_fn(|look| {
                let sigma0 = chain.backscatter.sigma0(look / 2, azimuths[look], wind);
                chain.echoes[look / 2].estimate(pulses[cell][look], sigma0)
            })
        })
    }
}

/// For each of `scenes`, the `result` of each run. The scenes of a run go in turn, since they
/// share its pulses.
fn each_run<T: Send + Copy>(
    scenes: &[TestScene],
    runs: usize,
    result: impl Fn(TestScene, usize) -> Result<T> + Sync,
) -> Result<Vec<Vec<T>>> {
    let one_run = |run| scenes.iter().map(|&scene| result(scene, run)).collect();
    let by_run = (0..runs).into_par_iter().with_max_len(1).map(one_run);
    let by_run: Vec<Vec<T>> = by_run.collect::<Result<_>>()?;
    let of_scene = |scene: usize| by_run.iter().map(|run| run[scene]).collect();
    Ok((0..scenes.len()).map(of_scene).collect())
}
