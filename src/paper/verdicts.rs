//! Does the paper hold, and on which of our assumptions?

use std::fmt;

use super::Paper;
use super::claims::{CLAIMS, Case, Claim, Test};
use super::spread::{header, mean, with_spread};
use super::trials::METHODS;
use crate::design::Requirements;
use crate::error::{Result, choose};
use crate::gmf::Polarization;
use crate::method::{Correction, Method};
use crate::plot::{Cell, Table};

/// What a claim's test says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The whole interval passes.
    Holds,
    /// None of it does.
    Fails,
    /// Part of it does.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// One claim, judged under one method.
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

impl Claim {
    fn judge(&self, case: &Case) -> Result<Judgement> {
        let ([estimate, low, high], note) = (self.measure)(case)?;
        let limit = self.threshold;
        let (holds, fails) = match self.test {
            Test::AtMost => (high <= limit, low > limit),
            Test::AtLeast => (low >= limit, high < limit),
            Test::FarFromOne => {
                (low > 1.0 + limit || high < 1.0 - limit, low >= 1.0 - limit && high <= 1.0 + limit)
            }
        };
        let verdict = match (holds, fails) {
            (true, _) => Verdict::Holds,
            (_, true) => Verdict::Fails,
            _ => Verdict::Undecided,
        };
        Ok(Judgement { verdict, estimate, low, high, note })
    }
}

type Variation = (&'static str, fn(&mut Requirements));

/// Each assumed input of Table 2, changed in turn in both designs.
const VARIATIONS: [Variation; 11] = [
    ("Kp halved", |asked| asked.kp /= 2.0),
    ("Kp doubled", |asked| asked.kp *= 2.0),
    ("pulse halved", |asked| asked.pulse_width_ms /= 2.0),
    ("pulse doubled", |asked| asked.pulse_width_ms *= 2.0),
    ("noise figure −3 dB", |asked| asked.noise_figure_db.0 -= 3.0),
    ("noise figure +3 dB", |asked| asked.noise_figure_db.0 += 3.0),
    ("loss −3 dB", |asked| asked.system_loss_db.0 -= 3.0),
    ("loss +3 dB", |asked| asked.system_loss_db.0 += 3.0),
    ("reference σ⁰ −3 dB", |asked| asked.reference_sigma0_db.0 -= 3.0),
    ("reference σ⁰ +3 dB", |asked| asked.reference_sigma0_db.0 += 3.0),
    ("other inner polarization", |asked| {
        let inner = &mut asked.polarizations[0];
        *inner = if *inner == Polarization::VV { Polarization::HH } else { Polarization::VV };
    }),
];

impl Paper {
    fn case(&self, method: Method) -> Case<'_> {
        let (xband, wide) = (self.study.requirements.clone(), self.study.wide.clone());
        Case { paper: self, xband, wide, method, seeds: self.study.seeds, is_quick: false }
    }

    /// Tests one claim: `design`, `bandwidth`, `accuracy`, `swath`, `resolution`, `echoes` or `median`.
    pub fn judge(&self, id: &str, method: Method) -> Result<Judgement> {
        choose("claim", id, &CLAIMS.each_ref().map(|claim| (claim.id, claim)))?
            .judge(&self.case(method))
    }

    /// Every claim under a variation; none where that has no design.
    fn varied(&self, (_, vary): Variation, method: Method) -> Vec<Option<Judgement>> {
        let mut case = Case { seeds: self.study.few_seeds(), is_quick: true, ..self.case(method) };
        [&mut case.xband, &mut case.wide].into_iter().for_each(vary);
        // The last claim goes first, since its runs serve the others too.
        let mut judged: Vec<_> = CLAIMS.iter().rev().map(|claim| claim.judge(&case).ok()).collect();
        judged.reverse();
        judged
    }
}

pub(super) fn verdicts(paper: &Paper) -> Result<Table> {
    let variations =
        METHODS.map(|method| VARIATIONS.map(|variation| paper.varied(variation, method)));
    let mut rows = Vec::new();
    for (i, claim) in CLAIMS.iter().enumerate() {
        for (method, varied) in METHODS.into_iter().zip(&variations) {
            let Judgement { verdict, estimate, low, high, note } =
                claim.judge(&paper.case(method))?;
            let flips = VARIATIONS.iter().zip(varied).filter(|(_, judged)| {
                let pair = (verdict, judged[i].as_ref().map(|other| other.verdict));
                matches!(
                    pair,
                    (Verdict::Holds, Some(Verdict::Fails)) | (Verdict::Fails, Some(Verdict::Holds))
                )
            });
            let flips: Vec<&str> = flips.map(|((name, _), _)| *name).collect();
            let passes = ["at most", "at least", "off 1 by over"][claim.test as usize];
            let mut row: Vec<Cell> = vec![claim.id.into(), method.into(), verdict.into()];
            row.extend([estimate, low, high].map(|value| Cell::Number(value, 3)));
            row.extend([passes.into(), Cell::Number(claim.threshold, 2), flips.join("; ").into()]);
            row.extend([claim.claim.into(), claim.measured.into(), note.into()]);
            rows.push(row);
        }
    }
    let header =
        "id method verdict estimate low high passes threshold flips_with claim measure note";
    Table::of(&header.split(' ').collect::<Vec<_>>(), rows)
}

pub(super) fn sensitivity(paper: &Paper) -> Result<Table> {
    let cases =
        METHODS.into_iter().flat_map(|method| VARIATIONS.map(|variation| (variation, method)));
    let rows = cases.map(|(variation, method)| {
        let cells = paper.varied(variation, method).into_iter().map(|judged| match judged {
            Some(Judgement { verdict, estimate, .. }) => {
                format!("{verdict} ({estimate:.2})").into()
            }
            None => "infeasible".into(),
        });
        [variation.0.into(), method.into()].into_iter().chain(cells).collect()
    });
    let header: Vec<&str> =
        ["case", "method"].into_iter().chain(CLAIMS.iter().map(|claim| claim.id)).collect();
    Table::of(&header, rows)
}

pub(super) fn errata(paper: &Paper) -> Result<Table> {
    let each = |switch: fn(Correction) -> Method| {
        Correction::ALL.iter().map(move |&one| (switch(one), one.kind()))
    };
    let methods = [(Method::Printed, "")]
        .into_iter()
        .chain(each(Method::PrintedWith))
        .chain([(Method::Corrected, "")])
        .chain(each(Method::CorrectedWithout));
    let (asked, seeds) = (&paper.study.requirements, paper.study.seeds);
    let row = |(method, kind): (Method, &str)| {
        let mut row: Vec<Cell> = vec![method.into(), kind.into()];
        if let Ok(experiment) = paper.experiment("xband", method) {
            let (biases, kps) = paper.measurements(asked, method, seeds)?;
            row.push(Cell::Number(experiment.instrument.peak_power_w, 1));
            row.push(Cell::Number(100.0 * mean(&biases), 0));
            row.extend(with_spread(kps, 3));
            row.extend(with_spread(paper.scores(&experiment, seeds)?, 3));
        }
        row.resize(8, Cell::MISSING);
        Ok(row)
    };
    let header = header(&["method", "kind", "peak power (W)", "bias (%)"], &["Kp", "score"]);
    Table::of(&header, methods.map(row).collect::<Result<Vec<_>>>()?)
}
