//! Every claim, judged once in each plausible study.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rayon::prelude::*;

use super::criteria::{CRITERIA, CriterionId, Trial};
use super::draws::decimals;
use crate::design::NumericKey;
use crate::error::{Result, within};
use crate::experiment::{Errors, REAL};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{METHODS, Radar, finite, if_designed, shown};
use crate::paper::study::Study;
use crate::plot::{Cell, Table};

/// The claims that the paper's case rests on.
const MAIN_CLAIMS: [CriterionId; 3] =
    [CriterionId::Bandwidth, CriterionId::Accuracy, CriterionId::Swath];

/// One plausible study under one method.
pub(crate) struct Draw {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) method: Method,
    pub(crate) study: Study,
    pub(crate) peak_power_w: f64,
    pub(crate) best_bandwidth_mhz: f64,
    /// In the order of [`CRITERIA`].
    pub(crate) measures: [f64; CRITERIA.len()],
    /// The measure of `accuracy` on each scene alone.
    pub(crate) accuracy_by_wind: [f64; 3],
    /// The measure of `swath` on each scene alone.
    pub(crate) swath_by_wind: [f64; 3],
    /// The errors of the narrow variant on each scene.
    pub(crate) errors: [Errors; 3],
}

/// What may decide a claim.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Input {
    Drawn(NumericKey),
    /// It follows from those.
    PeakPower,
}

impl Input {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Drawn(key) => key.name(),
            Self::PeakPower => "peak_power_w",
        }
    }
}

impl Draw {
    fn judge(number: usize, paper: &Paper, method: Method) -> Result<Self> {
        let trial = Trial { paper, method, is_draw: true };
        let mut measures = [f64::NAN; CRITERIA.len()];
        for (measure, claim) in measures.iter_mut().zip(&CRITERIA) {
            *measure = claim.measure(&trial)?.interval.centre;
        }
        let by_wind = |radar: Radar| -> Result<[f64; 3]> {
            let Some(radar) = if_designed(trial.radar(radar))? else { return Ok([f64::NAN; 3]) };
            let [low, medium, high] = REAL.map(|scene| paper.score_ratios(&radar, &[scene]));
            Ok([low?[0], medium?[0], high?[0]].map(finite))
        };
        let xband = trial.radar(Radar::Xband)?;
        let runs = paper.testbed.runs(&xband, &REAL, 1)?.concat();
        Ok(Self {
            number,
            method,
            study: paper.study.clone(),
            peak_power_w: xband.instrument.peak_power_w,
            best_bandwidth_mhz: trial.search(&xband)?.best_mhz(),
            measures,
            accuracy_by_wind: by_wind(Radar::Xband)?,
            swath_by_wind: by_wind(Radar::XbandWide)?,
            errors: std::array::from_fn(|scene| runs[scene].errors),
        })
    }

    pub(crate) fn input(&self, input: Input) -> f64 {
        match input {
            Input::Drawn(key) => self.study.requirements.value(key).unwrap_or(f64::NAN),
            Input::PeakPower => self.peak_power_w,
        }
    }

    /// Whether it passes the claim that has this place in [`CRITERIA`]; none without a measure.
    pub(crate) fn passes(&self, claim: usize) -> Option<bool> {
        let measure = self.measures[claim];
        (!measure.is_nan()).then(|| CRITERIA[claim].passes(measure))
    }

    /// Whether `bandwidth`, `accuracy` and `swath` pass together; none if one has no measure.
    pub(crate) fn passes_main_claims(&self) -> Option<bool> {
        let mut main =
            (0..CRITERIA.len()).filter(|&claim| MAIN_CLAIMS.contains(&CRITERIA[claim].id));
        main.try_fold(true, |all, claim| Some(self.passes(claim)? && all))
    }
}

/// The draws that have a design.
pub(crate) struct Plausible {
    pub(crate) draws: Vec<Draw>,
    /// Each key that was drawn, and then the peak power.
    pub(crate) inputs: Vec<Input>,
}

impl Plausible {
    pub(crate) fn under(&self, method: Method) -> Vec<&Draw> {
        self.draws.iter().filter(|draw| draw.method == method).collect()
    }
}

impl Paper {
    pub(crate) fn plausible(&self) -> Result<Arc<Plausible>> {
        self.cached.plausible.get_or_compute((), || {
            let studies: Vec<Study> = self.study.plausible_studies().collect();
            let judge = |(index, study): (usize, Study)| {
                within(
                    &format!("draw {} of [ranges]", index + 1),
                    self.judge_draw(index + 1, study),
                )
            };
            // Every result is kept, so that the error is the first draw's on any number of threads.
            let judged: Vec<_> =
                studies.into_par_iter().with_max_len(1).enumerate().map(judge).collect();
            let judged: Vec<Vec<Draw>> = judged.into_iter().collect::<Result<_>>()?;
            let mut keys: Vec<NumericKey> = self.study.drawn_keys().map(|(key, _)| *key).collect();
            keys.sort();
            let inputs = keys.into_iter().map(Input::Drawn).chain([Input::PeakPower]).collect();
            Ok(Arc::new(Plausible { draws: judged.into_iter().flatten().collect(), inputs }))
        })
    }

    fn judge_draw(&self, number: usize, study: Study) -> Result<Vec<Draw>> {
        let paper = self.of_draw(study)?;
        let methods = METHODS.into_iter().filter(|&method| self.has_designs(&paper.study, method));
        methods.map(|method| Draw::judge(number, &paper, method)).collect()
    }
}

impl Study {
    /// The ranges, but for one of the peak power, which every draw has anyway.
    fn drawn_keys(&self) -> impl Iterator<Item = &(NumericKey, RangeInclusive<f64>)> {
        self.ranges.iter().filter(|(key, _)| key.name() != Input::PeakPower.name())
    }
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    const SHOWN: usize = 12;
    let mut header = vec!["draw", "method", "gmf"];
    header.extend(paper.study.drawn_keys().map(|(key, _)| key.name()));
    header.extend(["peak_power_w", "best_bandwidth_mhz"]);
    header.extend(CRITERIA.iter().map(|claim| claim.id.into_str()));
    let row = |draw: &Draw| {
        let model = shown(&draw.study.requirements.gmf);
        let mut row = vec![Cell::Number(draw.number as f64, 0), draw.method.into(), model.into()];
        for (key, range) in paper.study.drawn_keys() {
            row.push(Cell::Number(draw.input(Input::Drawn(*key)), decimals(range)));
        }
        row.push(Cell::significant(draw.peak_power_w, 4));
        row.push(Cell::exact(draw.best_bandwidth_mhz));
        row.extend(draw.measures.map(|measure| Cell::Number(measure, 4)));
        row
    };
    Table::of(&header, paper.plausible()?.draws.iter().map(row))?.viewed(
        &[
            ("draw", "Trial"),
            ("method", "Equations"),
            ("gmf", "Model"),
            ("peak_power_w", "Peak power (W)"),
            ("best_bandwidth_mhz", "Best bandwidth (MHz)"),
            ("bandwidth", "Score over the best"),
            ("accuracy", "Score over the real radars'"),
            ("swath", "The same for the wide variant"),
        ],
        |row| row.index < SHOWN,
    )
}
