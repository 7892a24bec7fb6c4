//! Every claim, judged once in each plausible study.

use std::sync::Arc;

use rayon::prelude::*;

use super::claims::{CLAIMS, Case};
use super::draws::decimals;
use super::study::{REAL, shown};
use super::trials::METHODS;
use super::{Paper, Study};
use crate::design::NumericKey;
use crate::error::{Result, within};
use crate::experiment::Errors;
use crate::method::Method;
use crate::plot::{Cell, Table};

/// The claims that the paper's case rests on.
const MAIN_CLAIMS: [&str; 3] = ["bandwidth", "accuracy", "swath"];

/// One plausible study under one method.
pub(super) struct Draw {
    /// From 1.
    pub(super) number: usize,
    pub(super) method: Method,
    pub(super) study: Study,
    pub(super) peak_power_w: f64,
    pub(super) best_bandwidth_mhz: f64,
    /// In the order of [`CLAIMS`].
    pub(super) measures: [f64; CLAIMS.len()],
    /// The measure of `accuracy` on each scene alone.
    pub(super) accuracy_by_wind: [f64; 3],
    /// That of `swath`.
    pub(super) swath_by_wind: [f64; 3],
    /// Those of `xband` on each scene.
    pub(super) errors: [Errors; 3],
}

/// What may decide a claim.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Input {
    Drawn(NumericKey),
    /// It follows from those.
    PeakPower,
}

impl Input {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Drawn(key) => key.name(),
            Self::PeakPower => "peak_power_w",
        }
    }
}

impl Draw {
    fn judge(number: usize, paper: &Paper, method: Method) -> Result<Self> {
        let case = Case { paper, method, is_draw: true };
        let mut measures = [f64::NAN; CLAIMS.len()];
        // Backwards, since the runs of `median` serve the claims before it.
        for (measure, claim) in measures.iter_mut().zip(&CLAIMS).rev() {
            *measure = (claim.measure)(&case)?.interval.centre;
        }
        let by_wind = |name: &str| -> Result<[f64; 3]> {
            let radar = case.radar(name)?;
            let [low, medium, high] = REAL.map(|scene| case.against_references(&radar, &[scene]));
            Ok([low?[0], medium?[0], high?[0]])
        };
        let xband = case.radar("xband")?;
        let runs = paper.testbed.runs(&xband, &REAL, 1)?.concat();
        Ok(Self {
            number,
            method,
            study: paper.study.clone(),
            peak_power_w: xband.instrument.peak_power_w,
            best_bandwidth_mhz: case.best_bandwidth(&xband)?.mhz,
            measures,
            accuracy_by_wind: by_wind("xband")?,
            swath_by_wind: by_wind("xband-wide")?,
            errors: std::array::from_fn(|scene| runs[scene].errors),
        })
    }

    pub(super) fn input(&self, input: Input) -> f64 {
        match input {
            Input::Drawn(key) => self.study.requirements.value(key).unwrap_or(f64::NAN),
            Input::PeakPower => self.peak_power_w,
        }
    }

    /// Whether it passes the claim that has this place in [`CLAIMS`].
    pub(super) fn passes(&self, claim: usize) -> bool {
        CLAIMS[claim].passes(self.measures[claim])
    }

    /// Whether `bandwidth`, `accuracy` and `swath` pass together.
    pub(super) fn passes_main_claims(&self) -> bool {
        let mut main = (0..CLAIMS.len()).filter(|&claim| MAIN_CLAIMS.contains(&CLAIMS[claim].id));
        main.all(|claim| self.passes(claim))
    }
}

/// The draws that have a design.
pub(super) struct Plausible {
    pub(super) draws: Vec<Draw>,
    /// Each key that was drawn, and then the peak power.
    pub(super) inputs: Vec<Input>,
}

impl Plausible {
    pub(super) fn under(&self, method: Method) -> Vec<&Draw> {
        self.draws.iter().filter(|draw| draw.method == method).collect()
    }
}

impl Paper {
    pub(super) fn plausible(&self) -> Result<Arc<Plausible>> {
        self.memory.plausible.recall(String::new(), || {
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
            let mut keys: Vec<NumericKey> = self.study.ranges.iter().map(|(key, _)| *key).collect();
            keys.sort();
            let inputs = keys.into_iter().map(Input::Drawn).chain([Input::PeakPower]).collect();
            Ok(Arc::new(Plausible { draws: judged.into_iter().flatten().collect(), inputs }))
        })
    }

    fn judge_draw(&self, number: usize, study: Study) -> Result<Vec<Draw>> {
        let paper = self.of_draw(study)?;
        let methods =
            METHODS.into_iter().filter(|&method| paper.study.check_designs(method).is_ok());
        methods.map(|method| Draw::judge(number, &paper, method)).collect()
    }
}

pub(super) fn table(paper: &Paper) -> Result<Table> {
    let ranges = &paper.study.ranges;
    let mut header = vec!["draw", "method", "gmf"];
    header.extend(ranges.iter().map(|(key, _)| key.name()));
    header.extend(["peak_power_w", "best_bandwidth_mhz"]);
    header.extend(CLAIMS.iter().map(|claim| claim.id));
    let row = |draw: &Draw| {
        let model = shown(&draw.study.requirements.gmf);
        let mut row = vec![Cell::Number(draw.number as f64, 0), draw.method.into(), model.into()];
        for (key, range) in ranges {
            row.push(Cell::Number(draw.input(Input::Drawn(*key)), decimals(range)));
        }
        row.push(Cell::significant(draw.peak_power_w, 4));
        row.push(Cell::parse(&draw.best_bandwidth_mhz.to_string()));
        row.extend(draw.measures.map(|measure| Cell::Number(measure, 4)));
        row
    };
    Table::of(&header, paper.plausible()?.draws.iter().map(row))
}
