//! Does the paper hold? Each claim gets a test, and the test decides the verdict.

use rayon::prelude::*;

use super::Paper;
use super::simulation::{PULSES, X_BAND_MODELS};
use super::trials::METHODS;
use crate::design::{Design, Requirements};
use crate::echo::{Draws, Echo};
use crate::error::Result;
use crate::experiment::{BandwidthSearch, DEFAULT_SEED, Experiment, Noise};
use crate::instrument::Instrument;
use crate::method::{Correction, Method};
use crate::plot::{Table, fixed};
use crate::units::Decibels;

/// The assumptions under which the claims are tested.
#[derive(Clone)]
struct Case {
    name: String,
    xband: Requirements,
    wide: Requirements,
    references: [Instrument; 2],
}

impl Case {
    fn assumed() -> Self {
        let references = [Instrument::hy2(), Instrument::quikscat()];
        Self {
            name: "as assumed".into(),
            xband: Requirements::xband(),
            wide: Requirements::xband_wide(),
            references,
        }
    }

    /// The assumed case, then each other X-band model, then ±3 dB on each input that is in dB.
    fn all() -> Vec<Self> {
        let mut cases = vec![Self::assumed()];
        for &model in &X_BAND_MODELS[1..] {
            let mut case = Self { name: model.into(), ..Self::assumed() };
            case.xband.gmf = model.into();
            cases.push(case);
        }
        for (input, name) in ["noise figure", "system loss", "reference σ⁰"].into_iter().enumerate()
        {
            for shift in [-3.0, 3.0] {
                let mut case = Self { name: format!("{name} {shift:+} dB"), ..Self::assumed() };
                let mut levels: Vec<&mut Decibels> = Vec::new();
                for asked in [&mut case.xband, &mut case.wide] {
                    levels.extend(
                        [
                            &mut asked.noise_figure_db,
                            &mut asked.system_loss_db,
                            &mut asked.reference_sigma0_db,
                        ]
                        .into_iter()
                        .nth(input),
                    );
                }
                for radar in &mut case.references {
                    levels.extend(
                        [&mut radar.noise_figure_db, &mut radar.system_loss_db]
                            .into_iter()
                            .nth(input),
                    );
                }
                levels.into_iter().for_each(|level| level.0 += shift);
                cases.push(case);
            }
        }
        cases
    }
}

fn designed(asked: &Requirements, method: Method) -> Result<Experiment> {
    Experiment::new(Design::new(asked, method)?.instrument, method)
}

/// The outer beam's relative bias and Kp, measured on echoes at the reference σ⁰.
fn measure(asked: &Requirements, method: Method) -> Result<(f64, f64)> {
    let [_, link] = Design::new(asked, method)?.instrument.links(method)?;
    let sigma0 = asked.reference_sigma0_db.ratio();
    let (mean, kp) = Echo::new(&link).statistics(sigma0, PULSES, &mut Draws::new(DEFAULT_SEED));
    Ok((mean / sigma0 - 1.0, kp))
}

/// One figure of a test, and whether it passes.
struct Part {
    subject: &'static str,
    figure: String,
    passes: bool,
}

struct Claim {
    short: &'static str,
    claim: &'static str,
    test: &'static str,
    /// The parts of the test under one method.
    parts: fn(&Paper, &Case, Method) -> Result<Vec<Part>>,
}

const CLAIMS: [Claim; 5] = [
    Claim {
        short: "consistent design",
        claim: "The steps give a consistent design",
        test: "Measured Kp is within 25% of the Kp asked for",
        parts: consistency,
    },
    Claim {
        short: "1 MHz optimal",
        claim: "1 MHz is the optimal bandwidth",
        test: "The best bandwidth is 0.5, 1 or 2 MHz",
        parts: optimum,
    },
    Claim {
        short: "comparable",
        claim: "Accuracy, resolution and swath are comparable to HY-2 and QuikSCAT",
        test: "At 25 km, the eq. 13 score is at most 1.5 times their mean; only xband-wide has their swath",
        parts: comparability,
    },
    Claim {
        short: "echoes matter",
        claim: "Simulating echoes matters, against adding noise to σ⁰",
        test: "The score with echoes over the score with drawn σ⁰ is more than 10% from 1",
        parts: echo_effect,
    },
    Claim {
        short: "median resolves",
        claim: "The median filter resolves the ambiguities",
        test: "Without a background, 95% of medium- and high-wind cells end within 90° of the truth",
        parts: resolution,
    },
];

fn consistency(_: &Paper, case: &Case, method: Method) -> Result<Vec<Part>> {
    let (_, kp) = measure(&case.xband, method)?;
    Ok(vec![Part {
        subject: "Kp",
        figure: fixed(kp, 2),
        passes: (kp / case.xband.kp - 1.0).abs() <= 0.25,
    }])
}

fn optimum(paper: &Paper, case: &Case, method: Method) -> Result<Vec<Part>> {
    // Wide chirps are slow to simulate, so look past 2 MHz only while the score still falls.
    let best_of = |candidates: &[f64]| {
        Ok(paper.search(&case.xband, method, candidates)?.best().design.bandwidth_mhz)
    };
    let mut best = best_of(&BandwidthSearch::CANDIDATES_MHZ[..5])?;
    if best == 2.0 {
        best = best_of(&[2.0, 4.0])?;
    }
    let figure = if best == 4.0 { "≥ 4".into() } else { best.to_string() };
    Ok(vec![Part { subject: "best MHz", figure, passes: (0.5..=2.0).contains(&best) }])
}

fn comparability(paper: &Paper, case: &Case, method: Method) -> Result<Vec<Part>> {
    let scores =
        case.references.iter().map(|radar| paper.score(&Experiment::new(radar.clone(), method)?));
    let reference = scores.sum::<Result<f64>>()? / 2.0;
    let part = |(subject, asked)| {
        let ratio = paper.score(&designed(asked, method)?)? / reference;
        Ok(Part { subject, figure: fixed(ratio, 2), passes: ratio <= 1.5 })
    };
    [("xband", &case.xband), ("xband-wide", &case.wide)].into_iter().map(part).collect()
}

fn echo_effect(paper: &Paper, case: &Case, method: Method) -> Result<Vec<Part>> {
    let echoes = designed(&case.xband, method)?;
    let mut drawn = echoes.clone();
    drawn.noise = Noise::DrawnFromKp;
    let ratio = paper.score(&echoes)? / paper.score(&drawn)?;
    Ok(vec![Part { subject: "ratio", figure: fixed(ratio, 2), passes: (ratio - 1.0).abs() > 0.1 }])
}

fn resolution(paper: &Paper, case: &Case, method: Method) -> Result<Vec<Part>> {
    let part = |(subject, experiment): (_, Result<Experiment>)| {
        let runs = paper.real_runs(&experiment?)?;
        let share = (runs[1].resolved + runs[2].resolved) / 2.0;
        Ok(Part { subject, figure: format!("{:.0}%", 100.0 * share), passes: share >= 0.95 })
    };
    let hy2 = Experiment::new(case.references[0].clone(), method);
    [("xband", designed(&case.xband, method)), ("hy2", hy2)].into_iter().map(part).collect()
}

impl Claim {
    /// The verdict, and the parts under `printed` and under `corrected`.
    fn judge(&self, paper: &Paper, case: &Case) -> Result<(&'static str, [Vec<Part>; 2])> {
        let [printed, corrected] = METHODS.map(|method| (self.parts)(paper, case, method));
        let parts = [printed?, corrected?];
        let passes = || parts.iter().flatten().map(|part| part.passes);
        let verdict = match (passes().all(|passes| passes), passes().any(|passes| passes)) {
            (true, _) => "holds",
            (_, true) => "holds with conditions",
            _ => "does not hold",
        };
        Ok((verdict, parts))
    }
}

pub(super) fn verdicts(paper: &Paper) -> Result<Table> {
    let rows = CLAIMS.iter().map(|claim| {
        let (verdict, parts) = claim.judge(paper, &Case::assumed())?;
        let [printed, corrected] = parts.map(|parts| {
            let told = parts.iter().map(|part| {
                format!(
                    "{} {}: {}",
                    part.subject,
                    part.figure,
                    if part.passes { "yes" } else { "no" }
                )
            });
            told.collect::<Vec<_>>().join("; ")
        });
        Ok(vec![claim.claim.into(), verdict.into(), claim.test.into(), printed, corrected])
    });
    Table::new(
        &["claim", "verdict", "test", "printed", "corrected"],
        rows.collect::<Result<Vec<_>>>()?,
    )
}

pub(super) fn sensitivity(paper: &Paper) -> Result<Table> {
    let row = |case: &Case| {
        let cells = CLAIMS.iter().map(|claim| {
            let (verdict, [printed, corrected]) = claim.judge(paper, case)?;
            let figures = printed
                .iter()
                .zip(corrected)
                .map(|(a, b)| format!("{} {} / {}", a.subject, a.figure, b.figure));
            Ok(format!("{verdict} ({})", figures.collect::<Vec<_>>().join("; ")))
        });
        [Ok(case.name.clone())].into_iter().chain(cells).collect::<Result<Vec<_>>>()
    };
    let header: Vec<&str> =
        ["case"].into_iter().chain(CLAIMS.iter().map(|claim| claim.short)).collect();
    Table::new(&header, Case::all().par_iter().map(row).collect::<Result<Vec<_>>>()?)
}

pub(super) fn errata(paper: &Paper) -> Result<Table> {
    let mut methods = vec![Method::Printed];
    methods.extend(Correction::ALL.iter().copied().map(Method::PrintedWith));
    methods.push(Method::Corrected);
    methods.extend(Correction::ALL.iter().copied().map(Method::CorrectedWithout));
    let asked = Requirements::xband();
    let row = |&method: &Method| {
        let (experiment, (bias, kp)) = (designed(&asked, method)?, measure(&asked, method)?);
        let numbers = [
            (experiment.instrument.peak_power_w, 1),
            (kp, 3),
            (100.0 * bias, 0),
            (paper.score(&experiment)?, 3),
        ];
        Ok([method.to_string()]
            .into_iter()
            .chain(numbers.map(|(value, decimals)| fixed(value, decimals)))
            .collect())
    };
    Table::new(
        &["method", "peak power (W)", "Kp", "bias (%)", "score"],
        methods.par_iter().map(row).collect::<Result<Vec<_>>>()?,
    )
}
