//! Designing every combination of some requirements, and scoring each on the same scenes and seeds.

mod goal;
mod result;
mod warnings;

use std::sync::Arc;

use rayon::prelude::*;

pub use self::goal::Goal;
pub use self::result::{Candidate, Scored, Traded};
pub(crate) use self::result::{MEASURES, Measure};
use super::{Chain, DEFAULT_SEED, Errors, MAX_RUNS, REAL, Run, SpeedRange, TestScene, Testbed};
use crate::design::{Design, NumericKey, Requirements};
use crate::error::{Error, Result, bail, check_range};
use crate::gmf::Gmf;
use crate::method::Method;
use crate::retrieval::Selection;
use crate::wind::Scene;

/// The most combinations that one trade may have.
pub const MAX_DESIGNS: usize = 10_000;
/// The paper's optimum, which serves unless a bandwidth is given or varied.
const USUAL_BANDWIDTH_MHZ: f64 = 1.0;

/// What is the cheapest radar that is good enough? [`vary`](Self::vary) some requirements, change
/// any field, and [`run`](Self::run) it.
///
/// The flat experiment does not blur the wind over a larger cell, so a finer one never scores better.
///
/// ```
/// use pencilbeam::experiment::Trade;
/// use pencilbeam::prelude::*;
///
/// let mut trade = Trade::new(Requirements::xband());
/// trade.vary("kp", [0.05, 0.15, 0.3])?;
/// trade.scenes = vec!["high".parse()?];
/// let traded = trade.run()?;
/// assert!(traded.candidates[0].scored.is_err()); // No power gives a Kp of 0.05.
/// assert_eq!(traded.cheapest(), Some(2));
/// # Ok::<(), pencilbeam::Error>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Trade {
    /// The requirements that are not varied. If they have no bandwidth, it is 1 MHz.
    pub requirements: Requirements,
    /// The form of the equations.
    pub method: Method,
    /// How each cell's wind is chosen.
    pub selection: Selection,
    /// The scenes that the errors are pooled over. With none, the three real scenes serve.
    pub scenes: Vec<Scene>,
    /// The seed of the noise, which is the same for every design.
    pub seed: u64,
    /// How many runs are pooled on each scene.
    pub runs: usize,
    /// What counts as good enough.
    pub goal: Goal,
    /// If given, the errors count only the cells whose true speed is in this range.
    pub speeds: Option<SpeedRange>,
    varied: Vec<(NumericKey, Vec<f64>)>,
    progress: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl Trade {
    /// How many runs a new trade has. One run gives no spread, and can be a tenth off in direction.
    pub const DEFAULT_RUNS: usize = 5;

    /// Five runs of `nudged` on the three real scenes, under `corrected`, with nothing varied yet.
    pub fn new(requirements: Requirements) -> Self {
        Self {
            requirements,
            method: Method::Corrected,
            selection: Selection::default(),
            scenes: Vec::new(),
            seed: DEFAULT_SEED,
            runs: Self::DEFAULT_RUNS,
            goal: Goal::default(),
            speeds: None,
            varied: Vec::new(),
            progress: None,
        }
    }

    /// Tries each of `values` for a numeric key of the requirements.
    pub fn vary(&mut self, key: &str, values: impl IntoIterator<Item = f64>) -> Result<&mut Self> {
        let key: NumericKey = key.parse()?;
        let values: Vec<f64> = values.into_iter().take(MAX_DESIGNS + 1).collect();
        if self.varied.iter().any(|(earlier, _)| *earlier == key) {
            bail!("`{key}` is varied twice; put all its values in one list");
        }
        if values.is_empty() {
            bail!("`{key}` has no values; give at least one");
        }
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            bail!("`{key}` cannot be {value}; give plain numbers");
        }
        if self.combinations() * values.len() > MAX_DESIGNS {
            bail!("with `{key}` there are over {MAX_DESIGNS} combinations; give fewer values");
        }
        self.varied.push((key, values));
        Ok(self)
    }

    /// How many designs it will try.
    pub fn combinations(&self) -> usize {
        self.varied.iter().map(|(_, values)| values.len()).product()
    }

    /// Has `advance` called, from any thread, as each combination is finished.
    pub fn on_progress(&mut self, advance: impl Fn() + Send + Sync + 'static) {
        self.progress = Some(Arc::new(advance));
    }

    /// Designs and simulates every combination.
    pub fn run(&self) -> Result<Traded> {
        let scenes = match &self.scenes[..] {
            [] => REAL.iter().map(|real| real.name().parse()).collect::<Result<_>>()?,
            scenes => scenes.to_vec(),
        };
        for scene in &scenes {
            Chain::check_field(&scene.field(self.seed, 0))?;
        }
        let testbed = Testbed::new(self.seed, scenes.clone());
        let given: Vec<TestScene> = (0..scenes.len()).map(TestScene::Given).collect();
        let gmf = Gmf::named(&self.requirements.gmf)?;
        let mut traded = self.run_on(&testbed, &given, &gmf)?;
        traded.warnings = self.warnings(&traded, &scenes, &gmf);
        Ok(traded)
    }

    /// Runs the trade on some `scenes` of a testbed, with the testbed's seed. It gives no warnings.
    pub(crate) fn run_on(
        &self,
        testbed: &Testbed,
        scenes: &[TestScene],
        gmf: &Gmf,
    ) -> Result<Traded> {
        check_range("runs", self.runs as f64, 1.0, MAX_RUNS as f64)?;
        check_range("the goal in m/s", self.goal.speed_m_s, 0.0, 100.0)?;
        check_range("the goal in degrees", self.goal.direction.0, 0.0, 180.0)?;
        let keys: Vec<NumericKey> = self.varied.iter().map(|(key, _)| *key).collect();
        let candidate = |index: usize| {
            let values = self.combination(index);
            let mut asked = self.requirements.varied(keys.iter().copied().zip(values.clone()));
            asked.bandwidth_mhz.get_or_insert(USUAL_BANDWIDTH_MHZ);
            let prepared = Design::new(&asked, self.method).and_then(|design| {
                Ok((testbed.experiment(design.instrument.clone(), gmf, self.method)?, design))
            });
            // Only a combination that has no radar is refused. Any later error stops the trade.
            let scored = match prepared {
                Ok((mut experiment, design)) => {
                    experiment.selection = self.selection;
                    experiment.speeds = self.speeds;
                    Ok(self.score(design, &testbed.runs(&experiment, scenes, self.runs)?)?)
                }
                Err(reason) => Err(reason),
            };
            self.progress.iter().for_each(|advance| advance());
            Ok::<_, Error>(Candidate { values, scored })
        };
        let candidates = (0..self.combinations()).into_par_iter().with_max_len(1).map(candidate);
        let mut traded = Traded {
            candidates: candidates.collect::<Result<_>>()?,
            keys,
            goal: self.goal,
            method: self.method,
            selection: self.selection,
            speeds: self.speeds,
            warnings: Vec::new(),
            seed: self.seed,
        };
        traded.judge();
        Ok(traded)
    }

    /// The values of one combination: the digits of its `index`, each in its own base.
    fn combination(&self, mut index: usize) -> Vec<f64> {
        let mut combination = Vec::new();
        for (_, values) in self.varied.iter().rev() {
            combination.insert(0, values[index % values.len()]);
            index /= values.len();
        }
        combination
    }

    /// Pools a design's runs on each of the `scenes`. It is judged later, beside the others.
    fn score(&self, design: Design, scenes: &[Vec<Run>]) -> Result<Scored> {
        let runs = Run::pooled(scenes);
        let errors = Errors::pooled(runs.iter().copied());
        self.speeds.map_or(Ok(()), |speeds| speeds.check_counted(&errors))?;
        let background = Errors::pooled(scenes.iter().flatten().map(|run| run.background));
        Ok(Scored {
            design,
            errors,
            background,
            pareto: false,
            meets_goal: false,
            marginal: false,
            runs,
        })
    }
}
