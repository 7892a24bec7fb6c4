//! The paper's seven claims, each with one measure and one threshold.

use super::Paper;
use super::spread::{interval, mean};
use super::study::{REFERENCES, shown};
use super::trials::at_bandwidth;
use crate::design::{Design, Requirements};
use crate::error::{Result, invalid};
use crate::experiment::{BandwidthSearch, Experiment, Noise};
use crate::instrument::Instrument;
use crate::method::{Correction, Method};
use crate::plot::fixed;

/// The assumptions under which a claim is tested.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub(super) paper: &'a Paper,
    pub(super) xband: Requirements,
    pub(super) wide: Requirements,
    pub(super) method: Method,
    pub(super) seeds: usize,
    /// One of many variations: it makes no notes, and tries only the bandwidths that lead downhill.
    pub(super) is_quick: bool,
}

/// A mean and the ends of its 95% interval, with what a reader should see beside them.
pub(super) type Measure = ([f64; 3], String);

#[derive(Clone, Copy)]
pub(super) enum Test {
    AtMost,
    AtLeast,
    /// Farther from 1 than the threshold.
    FarFromOne,
}

pub(super) struct Claim {
    pub(super) id: &'static str,
    pub(super) claim: &'static str,
    pub(super) measured: &'static str,
    pub(super) test: Test,
    pub(super) threshold: f64,
    pub(super) measure: fn(&Case) -> Result<Measure>,
}

pub(super) const CLAIMS: [Claim; 7] = [
    Claim {
        id: "design",
        claim: "The steps give the Kp asked for",
        measured: "measured Kp over the Kp asked",
        test: Test::AtMost,
        threshold: 1.25,
        measure: design,
    },
    Claim {
        id: "bandwidth",
        claim: "The design's bandwidth is optimal",
        measured: "its score over the best candidate's",
        test: Test::AtMost,
        threshold: 1.1,
        measure: bandwidth,
    },
    Claim {
        id: "accuracy",
        claim: "Accuracy is comparable to HY-2's and QuikSCAT's",
        measured: "the score over their mean",
        test: Test::AtMost,
        threshold: 1.25,
        measure: accuracy,
    },
    Claim {
        id: "swath",
        claim: "That is so at their swath too",
        measured: "the wide design's score over their mean",
        test: Test::AtMost,
        threshold: 1.25,
        measure: swath,
    },
    Claim {
        id: "resolution",
        claim: "Resolution is comparable",
        measured: "the outer footprint over their mean",
        test: Test::AtMost,
        threshold: 1.25,
        measure: resolution,
    },
    Claim {
        id: "echoes",
        claim: "Simulating echoes matters",
        measured: "the score over that from the formulas",
        test: Test::FarFromOne,
        threshold: 0.1,
        measure: echoes,
    },
    Claim {
        id: "median",
        claim: "The median filter resolves the ambiguities",
        measured: "the share within 90° of the truth",
        test: Test::AtLeast,
        threshold: 0.95,
        measure: median,
    },
];

/// Paired by seed.
fn ratios(over: &[f64], under: &[f64]) -> Vec<f64> {
    over.iter().zip(under).map(|(a, b)| a / b).collect()
}

impl Case<'_> {
    fn scores(&self, experiment: &Experiment) -> Result<Vec<f64>> {
        self.paper.scores(experiment, self.seeds)
    }

    /// Measures `xband` under each model that can serve it. The interval spans them all.
    fn under_each_model(
        &self,
        measure: impl Fn(&Experiment) -> Result<(Vec<f64>, String)>,
    ) -> Result<Measure> {
        let (mut intervals, mut notes, mut refusal) = (Vec::new(), Vec::new(), None);
        for model in &self.paper.study.verdict_models {
            match self.paper.designed(&self.xband, model, self.method) {
                Ok(experiment) => {
                    let (values, note) = measure(&experiment)?;
                    intervals.push(interval(&values));
                    notes.push(format!("{} {:.3}{note}", shown(model), mean(&values)));
                }
                Err(error) => refusal = Some(error),
            }
        }
        let span = |a: [f64; 3], b: [f64; 3]| [a[0] + b[0], a[1].min(b[1]), a[2].max(b[2])];
        let count = intervals.len() as f64;
        match intervals.into_iter().reduce(span) {
            Some([sum, low, high]) => Ok(([sum / count, low, high], notes.join("; "))),
            None => Err(refusal.unwrap_or_else(|| invalid!("there is no model"))),
        }
    }

    /// A radar's scores over the mean of the two references'.
    fn against_references(&self, experiment: &Experiment) -> Result<Vec<f64>> {
        let [hy2, quikscat] =
            REFERENCES.map(|name| self.scores(&self.paper.experiment(name, self.method)?));
        let means: Vec<f64> = hy2?.iter().zip(quikscat?).map(|(a, b)| (a + b) / 2.0).collect();
        Ok(ratios(&self.scores(experiment)?, &means))
    }
}

fn design(case: &Case) -> Result<Measure> {
    let (biases, kps) = case.paper.measurements(&case.xband, case.method, case.seeds)?;
    // Pulses are independent, so the mean of four scatters half as much.
    let (looks, root) = match case.method.applies(Correction::SampleCount) {
        true => ("one pulse", 1.0),
        false => ("four looks", 2.0),
    };
    let values: Vec<f64> = kps.iter().map(|kp| kp / root / case.xband.kp).collect();
    let (kp, bias) = (mean(&kps) / root, fixed(100.0 * mean(&biases), 0));
    Ok((interval(&values), format!("Kp {kp:.3} over {looks}; bias {bias}%")))
}

fn bandwidth(case: &Case) -> Result<Measure> {
    case.under_each_model(|experiment| {
        let own = experiment.instrument.bandwidth_mhz;
        let scores =
            |mhz| at_bandwidth(experiment, mhz, Noise::DrawnPower).map(|radar| case.scores(&radar));
        let designed =
            case.scores(&Experiment { noise: Noise::DrawnPower, ..experiment.clone() })?;
        let mut best = (own, designed.clone());
        let candidates = BandwidthSearch::CANDIDATES_MHZ.iter().copied();
        let wider: Vec<f64> = candidates.clone().filter(|&mhz| mhz > own).collect();
        for side in [wider, candidates.rev().filter(|&mhz| mhz < own).collect()] {
            if case.is_quick && best.0 != own {
                break;
            }
            for (mhz, tried) in side.into_iter().filter_map(|mhz| Some((mhz, scores(mhz)?))) {
                match tried? {
                    tried if mean(&tried) < mean(&best.1) => best = (mhz, tried),
                    _ if case.is_quick => break,
                    _ => {}
                }
            }
        }
        Ok((ratios(&designed, &best.1), format!(" (best at {} MHz)", best.0)))
    })
}

fn accuracy(case: &Case) -> Result<Measure> {
    case.under_each_model(|experiment| Ok((case.against_references(experiment)?, String::new())))
}

fn swath(case: &Case) -> Result<Measure> {
    let wide = case.paper.designed(&case.wide, &case.wide.gmf, case.method)?;
    let beyond = !wide.instrument.check_model(&wide.gmf)?.is_empty();
    let note = shown(&case.wide.gmf) + if beyond { ", extrapolated" } else { "" };
    Ok((interval(&case.against_references(&wide)?), note))
}

fn resolution(case: &Case) -> Result<Measure> {
    let size = |radar: &Instrument| radar.footprints_km()[1].iter().product::<f64>().sqrt();
    let ours = size(&Design::new(&case.xband, case.method)?.instrument);
    let [hy2, quikscat] = case.paper.references.each_ref().map(size);
    let note = format!("{ours:.1} km, against {hy2:.1} and {quikscat:.1}");
    Ok((interval(&[2.0 * ours / (hy2 + quikscat)]), note))
}

fn echoes(case: &Case) -> Result<Measure> {
    case.under_each_model(|experiment| {
        let (scores, mut trusting) = (case.scores(experiment)?, experiment.clone());
        trusting.trust_formulas(&Design::new(&case.xband, case.method)?);
        let mut note = String::new();
        if !case.is_quick {
            let drawn =
                case.scores(&Experiment { noise: Noise::DrawnFromKp, ..experiment.clone() })?;
            note =
                format!(" (with the echoes' own variance {:.3})", mean(&ratios(&scores, &drawn)));
        }
        Ok((ratios(&scores, &case.scores(&trusting)?), note))
    })
}

fn median(case: &Case) -> Result<Measure> {
    case.under_each_model(|experiment| {
        let scenes = case.paper.medians(experiment, &["medium", "high"], case.seeds)?;
        let shares = scenes[0].iter().zip(&scenes[1]).map(|(medium, high)| {
            (medium.resolved + high.resolved) as f64
                / (medium.errors.cells() + high.errors.cells()) as f64
        });
        Ok((shares.collect(), String::new()))
    })
}
