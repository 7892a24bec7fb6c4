//! What a trade found: each design's errors, the Pareto front and the cheapest that is good enough.

use super::Goal;
use super::goal::{direction_sd, speed_sd_m_s};
use crate::design::{Design, NumericKey};
use crate::error::Result;
use crate::experiment::{Errors, SpeedBin, SpeedRange};
use crate::method::Method;
use crate::retrieval::Selection;
use crate::units::Degrees;

/// One combination of the varied requirements.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Candidate {
    /// The varied values, in the order of [`Traded::keys`].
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
    /// The retrieval's errors, pooled over the scenes and runs.
    pub errors: Errors,
    /// The errors of the background wind alone, on the same cells.
    pub background: Errors,
    /// Whether no other design is at least as good in mean power, antenna area, cell size, swath
    /// and vector error, and better in one.
    pub pareto: bool,
    /// Whether its errors are within the goal. Dead calms have no direction, so a scene of nothing
    /// else is judged on speed alone.
    pub meets_goal: bool,
    /// Whether another set of runs could change `meets_goal`: the goal lies within the 99%
    /// prediction interval of their errors. One run gives no spread, so it is always marginal.
    pub marginal: bool,
    /// Each run's errors, pooled over the scenes.
    pub(crate) runs: Vec<Errors>,
}

/// The result of a [`Trade`](super::Trade).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Traded {
    /// The keys that were varied.
    pub keys: Vec<NumericKey>,
    /// Every combination, with the last key changing fastest.
    pub candidates: Vec<Candidate>,
    /// The errors that count as good enough.
    pub goal: Goal,
    /// The form of the equations.
    pub method: Method,
    /// How each cell's wind was chosen.
    pub selection: Selection,
    /// The true speeds at which the errors were counted, if not at all of them.
    pub speeds: Option<SpeedRange>,
    /// What designing and simulating each combination would warn of, with each kind given once.
    pub warnings: Vec<String>,
    pub(crate) seed: u64,
}

/// A number that a trade's files and tables give for each design.
pub(crate) struct Measure {
    /// Its name in CSV and JSON.
    pub(crate) key: &'static str,
    pub(crate) heading: &'static str,
    /// The decimals that a table shows, if not three significant digits.
    pub(crate) decimals: Option<usize>,
    pub(crate) of: fn(&Scored) -> f64,
    /// Its standard deviation over the runs, where that is given.
    pub(crate) spread: Option<Spread>,
}

pub(crate) struct Spread {
    /// Its name in CSV and JSON.
    pub(crate) key: &'static str,
    pub(crate) of: fn(&Scored) -> f64,
}

impl Measure {
    const fn with_spread(self, key: &'static str, of: fn(&Scored) -> f64) -> Self {
        Self { spread: Some(Spread { key, of }), ..self }
    }
}

const fn measure(
    key: &'static str,
    heading: &'static str,
    decimals: Option<usize>,
    of: fn(&Scored) -> f64,
) -> Measure {
    Measure { key, heading, decimals, of, spread: None }
}

pub(crate) const MEASURES: [Measure; 7] = [
    measure("peak_power_w", "peak (W)", None, |row| row.design.peak_power_w),
    measure("mean_power_w", "mean (W)", None, |row| row.design.mean_power_w),
    measure("antenna_m2", "antenna (m²)", None, |row| row.design.antenna_m2()),
    measure("speed_rms_m_s", "speed (m/s)", Some(2), |row| row.errors.speed.rms_m_s)
        .with_spread("speed_sd_m_s", Scored::speed_sd_m_s),
    measure("direction_rms_deg", "direction (°)", Some(1), |row| row.errors.direction.rms_deg.0)
        .with_spread("direction_sd_deg", |row| row.direction_sd().0),
    measure("vector_rms_m_s", "vector (m/s)", Some(2), |row| row.errors.vector_rms_m_s),
    measure("chosen_prf_hz", "PRF (Hz)", Some(1), |row| row.design.prf_hz.chosen),
];

impl Scored {
    /// The standard deviation over the runs of the RMS error in speed. It is NaN for one run.
    pub fn speed_sd_m_s(&self) -> f64 {
        speed_sd_m_s(&self.runs)
    }

    /// The standard deviation over the runs of the RMS error in direction. It is NaN for one run.
    pub fn direction_sd(&self) -> Degrees {
        direction_sd(&self.runs)
    }

    /// Its errors in each bin of the true speed, with the cells of one run.
    pub fn by_speed(&self) -> Vec<SpeedBin> {
        self.errors.by_speed_over(self.runs.len())
    }

    /// The five things that the Pareto front weighs, so signed that less is better.
    fn drawbacks(&self) -> [f64; 5] {
        let asked = &self.design.asked;
        [
            self.design.mean_power_w,
            self.design.antenna_m2(),
            asked.range_resolution_km * asked.azimuth_resolution_km,
            -asked.outer_swath_km,
            self.errors.vector_rms_m_s,
        ]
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

    /// The index of the candidate that meets the goal with the least mean power. It may be
    /// [`marginal`](Scored::marginal).
    pub fn cheapest(&self) -> Option<usize> {
        self.cheapest_among(|scored| scored.meets_goal)
    }

    /// The index of the candidate of least mean power that meets the goal and is not marginal.
    pub fn cheapest_clear(&self) -> Option<usize> {
        self.cheapest_among(|scored| scored.meets_goal && !scored.marginal)
    }

    /// Whether the background wind would meet the goal with no radar at all.
    pub fn background_meets_goal(&self) -> bool {
        self.designs().next().is_some_and(|(_, scored)| self.goal.is_met_by(&scored.background))
    }

    /// The good design with the least mean power. A tie goes to the one that errs less.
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

    /// The same trade, judged only where the true wind is at least 3 m/s.
    pub(crate) fn without_calms(&self) -> Self {
        let mut traded = Self { speeds: Some(SpeedRange::WITHOUT_CALMS), ..self.clone() };
        for scored in traded.designs_mut() {
            scored.errors = scored.errors.without_calms();
            scored.background = scored.background.without_calms();
            scored.runs = scored.runs.iter().map(Errors::without_calms).collect();
        }
        traded.judge();
        traded
    }

    fn designs_mut(&mut self) -> impl Iterator<Item = &mut Scored> {
        self.candidates.iter_mut().flat_map(|candidate| &mut candidate.scored)
    }

    /// Marks the designs that are on the Pareto front, that meet the goal, and that are marginal.
    pub(super) fn judge(&mut self) {
        let goal = self.goal;
        let all: Vec<[f64; 5]> = self.designs().map(|(_, scored)| scored.drawbacks()).collect();
        for (scored, own) in self.designs_mut().zip(&all) {
            scored.pareto = !all.iter().any(|other| beats(other, own));
            scored.meets_goal = goal.is_met_by(&scored.errors);
            scored.marginal = goal.is_undecided_by(&scored.runs);
        }
    }
}
