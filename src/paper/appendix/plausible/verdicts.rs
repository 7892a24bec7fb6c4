//! Each of the eight tests on the study's own inputs, and over the plausible studies.

use super::criteria::{CRITERIA, Criterion, CriterionId, Measure, Test, Trial};
use super::overall::{Overall, Question};
use super::trials::{Draw, Plausible};
use crate::error::{Result, choose};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{Interval, METHODS, percentile};
use crate::plot::{Cell, Table};

/// What a claim's test says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum_macros::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    /// The whole interval passes.
    Holds,
    /// None of the interval passes.
    Fails,
    /// Part of the interval passes, or there is no measure.
    Undecided,
}

/// One claim, judged under one method on the study's own inputs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Judgement {
    /// The result.
    pub verdict: Verdict,
    /// The measure's mean over seeds and models.
    pub estimate: f64,
    /// Where its 95% interval starts. It spans the models.
    pub low: f64,
    /// Where it ends.
    pub high: f64,
    /// Each model's estimate, and what else belongs beside the result.
    pub note: String,
}

impl Criterion {
    pub(crate) fn judged(&self, paper: &Paper, method: Method) -> Result<Judgement> {
        let Measure { interval, note } = self.measure(&Trial { paper, method, is_draw: false })?;
        let Interval { centre: estimate, low, high } = interval;
        Ok(Judgement { verdict: self.verdict(interval), estimate, low, high, note })
    }

    fn verdict(&self, interval: Interval) -> Verdict {
        let spans_a_limit = self.limits().into_iter().any(|limit| interval.spans(limit));
        match [interval.low, interval.high].map(|end| self.passes(end)) {
            _ if spans_a_limit || interval.centre.is_nan() => Verdict::Undecided,
            [true, true] => Verdict::Holds,
            [false, false] => Verdict::Fails,
            _ => Verdict::Undecided,
        }
    }
}

impl Paper {
    /// One of Appendix D's tests: `design`, `bandwidth`, `accuracy`, `swath`, `resolution`, `echoes`,
    /// `median` or `on_orbit`.
    ///
    /// These are not about the paper's radar. They judge the variants `xband` and `xband-wide`, by
    /// other measures, and vary no guess. So a test may hold here while the claim of the same name
    /// only depends in [`Paper::finding`], which is the verdict on the paper.
    pub fn judge(&self, id: &str, method: Method) -> Result<Judgement> {
        choose("claim", id, &CRITERIA.each_ref().map(|claim| (claim.id.into_str(), claim)))?
            .judged(self, method)
    }
}

const OWN_COLUMNS: [&str; 12] = [
    "id",
    "method",
    "verdict",
    "estimate",
    "low",
    "high",
    "passes",
    "threshold",
    "flips_with",
    "claim",
    "measure",
    "note",
];

fn own_cells(
    paper: &Paper,
    claim: &Criterion,
    method: Method,
    overall: &Overall,
) -> Result<Vec<Cell>> {
    let Judgement { verdict, estimate, low, high, note } = claim.judged(paper, method)?;
    let passes = match claim.test {
        Test::AtMost => "at most",
        Test::AtLeast => "at least",
        Test::FarFromOne => "off 1 by over",
    };
    let flips_with = overall.dependence().map_or("", |deciding| deciding.input.name());
    let verdict = if estimate.is_nan() { "".into() } else { verdict.into() };
    let mut cells = vec![claim.id.into_str().into(), method.into(), verdict];
    cells.extend([estimate, low, high].map(|value| Cell::Number(value, 3)));
    cells.extend([passes.into(), Cell::Number(claim.threshold, 2), flips_with.into()]);
    cells.extend([claim.claim.into(), claim.measured.into(), note.into()]);
    Ok(cells)
}

const OVERALL_COLUMNS: [&str; 13] = [
    "overall",
    "share",
    "share_low",
    "share_high",
    "p05",
    "p50",
    "p95",
    "holds_when",
    "draws",
    "skipped",
    "p50_low_wind",
    "p50_medium_wind",
    "p50_high_wind",
];

fn overall_cells(paper: &Paper, draws: &[&Draw], claim: usize, overall: &Overall) -> Vec<Cell> {
    let measures: Vec<f64> = draws.iter().map(|draw| draw.measures[claim]).collect();
    let median_in_class = |class: usize| {
        let ratios = draws.iter().filter_map(|draw| match CRITERIA[claim].id {
            CriterionId::Accuracy => Some(draw.accuracy_by_wind[class]),
            CriterionId::Swath => Some(draw.swath_by_wind[class]),
            _ => None,
        });
        Cell::Number(percentile(&ratios.collect::<Vec<_>>(), 50.0), 3)
    };
    let mut cells = vec![overall.verdict().into()];
    cells.extend(overall.share_cells());
    cells.extend([5.0, 50.0, 95.0].map(|percent| Cell::Number(percentile(&measures, percent), 3)));
    cells.push(overall.dependence().map(|deciding| deciding.interval()).unwrap_or_default().into());
    let skipped = paper.study.draws - draws.len();
    cells.extend([draws.len(), skipped].map(|count| Cell::Number(count as f64, 0)));
    cells.extend([0, 1, 2].map(median_in_class));
    cells
}

pub(crate) fn verdicts(paper: &Paper) -> Result<Table> {
    let plausible: &Plausible = &*paper.plausible()?;
    let mut rows = Vec::new();
    for (index, claim) in CRITERIA.iter().enumerate() {
        for method in METHODS {
            let overall = Overall::of(plausible, Question::Claim(index), method);
            let mut row = own_cells(paper, claim, method, &overall)?;
            row.extend(overall_cells(paper, &plausible.under(method), index, &overall));
            rows.push(row);
        }
    }
    Table::of(&[&OWN_COLUMNS[..], &OVERALL_COLUMNS].concat(), rows)?.headed(&[
        ("claim", "Test"),
        ("method", "Equations"),
        ("measure", "Measure"),
        ("low", "From"),
        ("high", "To"),
        ("passes", "Passes if"),
        ("threshold", "Threshold"),
        ("verdict", "Verdict"),
    ])
}
