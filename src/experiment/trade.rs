//! Designing every combination of some requirements, and scoring each on the same scenes and seeds.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Chain, DEFAULT_SEED, Errors, Experiment, MAX_RUNS, REAL, SpeedRange, Testbed};
use crate::design::{Design, NumericKey, Requirements};
use crate::error::{Error, Result, bail, check_range};
use crate::gmf::Gmf;
use crate::method::Method;
use crate::retrieval::Selection;
use crate::units::Degrees;
use crate::wind::Scene;

/// The most combinations that one trade may have.
pub const MAX_DESIGNS: usize = 10_000;
/// The paper's optimum, which serves unless a bandwidth is given or varied.
const USUAL_BANDWIDTH_MHZ: f64 = 1.0;

/// The RMS errors that a design may have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    /// In speed.
    pub speed_m_s: f64,
    /// In direction.
    pub direction: Degrees,
}

/// The customary one for a scatterometer: 2 m/s and 20°.
impl Default for Goal {
    fn default() -> Self {
        Self { speed_m_s: 2.0, direction: Degrees(20.0) }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} m/s and {}°", self.speed_m_s, self.direction.0)
    }
}

impl Goal {
    fn is_met_by(&self, errors: &Errors) -> bool {
        errors.speed.rms_m_s <= self.speed_m_s && errors.direction.rms_deg <= self.direction
    }
}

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
    /// What is not varied. Without a bandwidth, it is 1 MHz.
    pub requirements: Requirements,
    /// The form of the equations.
    pub method: Method,
    /// How each cell's wind is chosen.
    pub selection: Selection,
    /// The errors are pooled over these. With none, the three real scenes serve.
    pub scenes: Vec<Scene>,
    /// Every design gets the same.
    pub seed: u64,
    /// On each scene.
    pub runs: usize,
    /// What counts as good enough.
    pub goal: Goal,
    /// If given, the errors count only the cells whose true speed is in this range.
    pub speeds: Option<SpeedRange>,
    varied: Vec<(NumericKey, Vec<f64>)>,
    progress: Option<Arc<dyn Fn() + Send + Sync>>,
}

/// One combination of the varied requirements.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Candidate {
    /// In the order of [`Traded::keys`].
    pub values: Vec<f64>,
    /// Its design and errors, or why it has none.
    pub scored: Result<Scored>,
}

/// A design, and how it did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scored {
    /// The radar.
    pub design: Design,
    /// Pooled over the scenes and runs.
    pub errors: Errors,
    /// Whether no other design is at least as good in mean power, antenna area, cell size, swath
    /// and vector error, and better in one.
    pub pareto: bool,
    /// Whether both its errors are within the goal.
    pub meets_goal: bool,
    /// Each run's errors, pooled over the scenes.
    pub(crate) runs: Vec<Errors>,
    /// Those five, so signed that less is better.
    drawbacks: [f64; 5],
}

/// The result of a [`Trade`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Traded {
    /// What was varied.
    pub keys: Vec<NumericKey>,
    /// Every combination, with the last key changing fastest.
    pub candidates: Vec<Candidate>,
    /// The trade's.
    pub goal: Goal,
    /// What had to be assumed or extrapolated.
    pub warnings: Vec<String>,
}

impl Trade {
    /// One run of `nudged` on the three real scenes, under `corrected`, with nothing varied yet.
    pub fn new(requirements: Requirements) -> Self {
        Self {
            requirements,
            method: Method::Corrected,
            selection: Selection::default(),
            scenes: Vec::new(),
            seed: DEFAULT_SEED,
            runs: 1,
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
            [] => REAL.iter().map(|name| name.parse()).collect::<Result<_>>()?,
            scenes => scenes.to_vec(),
        };
        let mut warnings = Vec::new();
        for scene in &scenes {
            let field = scene.field(self.seed, 0);
            Chain::check_field(&field)?;
            warnings.extend(field.warnings.clone());
        }
        let names: Vec<String> = (0..scenes.len()).map(|index| index.to_string()).collect();
        let testbed = Testbed::new(self.seed, names.clone().into_iter().zip(scenes));
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let mut traded = self.run_on(&testbed, &names, &Gmf::named(&self.requirements.gmf)?)?;
        traded.warnings.splice(0..0, warnings);
        Ok(traded)
    }

    /// The same on some `scenes` of a testbed, with its seed.
    pub(crate) fn run_on(&self, testbed: &Testbed, scenes: &[&str], gmf: &Gmf) -> Result<Traded> {
        check_range("runs", self.runs as f64, 1.0, MAX_RUNS as f64)?;
        check_range("the goal in m/s", self.goal.speed_m_s, 0.0, 100.0)?;
        check_range("the goal in degrees", self.goal.direction.0, 0.0, 180.0)?;
        let keys: Vec<NumericKey> = self.varied.iter().map(|(key, _)| *key).collect();
        let candidate = |index: usize| {
            let values = self.combination(index);
            let mut asked = self.requirements.varied(keys.iter().copied().zip(values.clone()));
            asked.bandwidth_mhz.get_or_insert(USUAL_BANDWIDTH_MHZ);
            // Only a combination that has no radar is refused. Any later error stops the trade.
            let scored = match self.prepare(&asked, testbed, gmf) {
                Ok((design, experiment)) => {
                    let runs = testbed.pooled(&experiment, scenes, self.runs)?;
                    let scored = self.score(&asked, design, runs);
                    self.speeds.map_or(Ok(()), |speeds| speeds.check_counted(&scored.errors))?;
                    Ok(scored)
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
            warnings: Vec::new(),
        };
        traded.mark_front();
        traded.warnings.extend(traded.extrapolation(gmf));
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

    fn prepare(
        &self,
        asked: &Requirements,
        testbed: &Testbed,
        gmf: &Gmf,
    ) -> Result<(Design, Experiment)> {
        let design = Design::new(asked, self.method)?;
        let mut experiment = testbed.experiment(design.instrument.clone(), gmf, self.method)?;
        experiment.selection = self.selection;
        experiment.speeds = self.speeds;
        Ok((design, experiment))
    }

    fn score(&self, asked: &Requirements, design: Design, runs: Vec<Errors>) -> Scored {
        let errors = Errors::pooled(runs.iter().copied());
        let drawbacks = [
            design.mean_power_w,
            design.antenna_m2(),
            asked.range_resolution_km * asked.azimuth_resolution_km,
            -asked.outer_swath_km,
            errors.vector_rms_m_s,
        ];
        let meets_goal = self.goal.is_met_by(&errors);
        Scored { design, errors, pareto: false, meets_goal, runs, drawbacks }
    }
}

/// Whether `one` is at least as good as the `other` in everything, and better in something.
fn beats(one: &[f64; 5], other: &[f64; 5]) -> bool {
    one.iter().zip(other).all(|(own, others)| own <= others) && one != other
}

impl Traded {
    /// The candidates that have a design, each with its index.
    pub fn designs(&self) -> impl Iterator<Item = (usize, &Scored)> {
        let candidates = self.candidates.iter().enumerate();
        candidates.filter_map(|(index, candidate)| Some((index, candidate.scored.as_ref().ok()?)))
    }

    /// The index of the candidate that meets the goal with the least mean power.
    pub fn cheapest(&self) -> Option<usize> {
        self.cheapest_among(|scored| scored.meets_goal)
    }

    /// Of two with the same power, the one that errs less.
    pub(crate) fn cheapest_among(&self, is_good: impl Fn(&Scored) -> bool) -> Option<usize> {
        let good = self.designs().filter(|(_, scored)| is_good(scored));
        let cheapest = good.min_by(|(_, a), (_, b)| {
            let by_power = a.design.mean_power_w.total_cmp(&b.design.mean_power_w);
            by_power.then(a.errors.vector_rms_m_s.total_cmp(&b.errors.vector_rms_m_s))
        });
        cheapest.map(|(index, _)| index)
    }

    /// A candidate in words, such as `kp = 0.2, bandwidth_mhz = 2`.
    pub fn describe(&self, candidate: &Candidate) -> String {
        let settings = self.keys.iter().zip(&candidate.values);
        settings.map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", ")
    }

    fn mark_front(&mut self) {
        let all: Vec<[f64; 5]> = self.designs().map(|(_, scored)| scored.drawbacks).collect();
        for scored in self.candidates.iter_mut().flat_map(|candidate| &mut candidate.scored) {
            scored.pareto = !all.iter().any(|other| beats(other, &scored.drawbacks));
        }
    }

    /// One warning for all the designs whose beams lie outside the model's range.
    fn extrapolation(&self, gmf: &Gmf) -> Option<String> {
        let mut warnings =
            self.designs().filter_map(|(_, scored)| scored.design.model_warnings(gmf).pop());
        let first = warnings.next()?;
        Some(format!("in {} of the designs, as in the first: {first}", 1 + warnings.count()))
    }
}
