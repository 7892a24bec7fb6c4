//! The eight tests of the plausible studies, each with one measure and one threshold.

use crate::error::Result;
use crate::experiment::{Errors, Experiment, Noise, REAL, Reading, Readings, Sweep, TestScene};
use crate::instrument::Instrument;
use crate::method::{Correction, Method};
use crate::paper::Paper;
use crate::paper::shared::{Interval, Radar, mean, midpoints, ratios, shown};
use crate::paper::study::published::ON_ORBIT;
use crate::plot::fixed;

/// A study and a method, under which claims are tested.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub(crate) paper: &'a Paper,
    pub(crate) method: Method,
    /// One of the plausible studies, which draws each pulse's power wherever it may.
    pub(crate) is_draw: bool,
}

/// A claim's measure over the seeds, with what a reader should see beside it.
pub(crate) struct Measure {
    pub(crate) interval: Interval,
    pub(crate) note: String,
}

/// A claim's measure in each run, under one model.
struct Runs {
    values: Vec<f64>,
    note: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Test {
    AtMost,
    AtLeast,
    /// Farther from 1 than the threshold.
    FarFromOne,
}

#[derive(Clone, Copy, PartialEq, strum_macros::IntoStaticStr)]
#[strum(serialize_all = "snake_case", const_into_str)]
pub(crate) enum ClaimId {
    Design,
    Bandwidth,
    Accuracy,
    Swath,
    Resolution,
    Echoes,
    Median,
    OnOrbit,
}

pub(crate) struct Claim {
    pub(crate) id: ClaimId,
    pub(crate) claim: &'static str,
    pub(crate) measured: &'static str,
    /// The measure in a few words, for an axis.
    pub(crate) axis: &'static str,
    pub(crate) test: Test,
    pub(crate) threshold: f64,
    measure: fn(&Case) -> Result<Measure>,
}

impl Claim {
    /// Its measure, which is NaN if the radar has no design, or a scene is too calm to score.
    pub(crate) fn measure(&self, case: &Case) -> Result<Measure> {
        match (self.measure)(case) {
            Err(error) if error.is_no_design() => Ok(Measure::of(&[], "no design".into())),
            Ok(measure) if measure.interval.centre.is_nan() => {
                Ok(Measure::of(&[], "a scene is too calm to be scored".into()))
            }
            measured => measured,
        }
    }

    pub(crate) fn passes(&self, value: f64) -> bool {
        match self.test {
            Test::AtMost => value <= self.threshold,
            Test::AtLeast => value >= self.threshold,
            Test::FarFromOne => (value - 1.0).abs() > self.threshold,
        }
    }

    /// The values at which it starts or stops passing.
    pub(crate) fn limits(&self) -> Vec<f64> {
        match self.test {
            Test::AtMost | Test::AtLeast => vec![self.threshold],
            Test::FarFromOne => vec![1.0 - self.threshold, 1.0 + self.threshold],
        }
    }
}

pub(crate) const CLAIMS: [Claim; 8] = [
    Claim {
        id: ClaimId::Design,
        claim: "The steps give the Kp asked for",
        measured: "measured Kp over the Kp asked",
        axis: "Kp ÷ Kp asked",
        test: Test::AtMost,
        threshold: 1.25,
        measure: design,
    },
    Claim {
        id: ClaimId::Bandwidth,
        claim: "The design's bandwidth is optimal",
        measured: "its score over the best candidate's",
        axis: "Score ÷ best",
        test: Test::AtMost,
        threshold: 1.1,
        measure: bandwidth,
    },
    Claim {
        id: ClaimId::Accuracy,
        claim: "Accuracy is comparable to HY-2's and QuikSCAT's",
        measured: "the score over their mean",
        axis: "Score ÷ theirs",
        test: Test::AtMost,
        threshold: 1.25,
        measure: accuracy,
    },
    Claim {
        id: ClaimId::Swath,
        claim: "That is so at their swath too",
        measured: "the wide design's score over their mean",
        axis: "Score ÷ theirs",
        test: Test::AtMost,
        threshold: 1.25,
        measure: swath,
    },
    Claim {
        id: ClaimId::Resolution,
        claim: "Resolution is comparable",
        measured: "the outer footprint over their mean",
        axis: "Footprint ÷ theirs",
        test: Test::AtMost,
        threshold: 1.25,
        measure: resolution,
    },
    Claim {
        id: ClaimId::Echoes,
        claim: "Simulating echoes matters",
        measured: "the score over that from the formulas",
        axis: "Echoes ÷ formulas",
        test: Test::FarFromOne,
        threshold: 0.1,
        measure: echoes,
    },
    Claim {
        id: ClaimId::Median,
        claim: "The median filter resolves the ambiguities",
        measured: "the share within 90° of the truth",
        axis: "Share within 90°",
        test: Test::AtLeast,
        threshold: 0.95,
        measure: median,
    },
    Claim {
        id: ClaimId::OnOrbit,
        claim: "Simulated errors are roughly those on orbit",
        measured: "the factor between the two",
        axis: "Factor from orbit",
        test: Test::AtMost,
        threshold: 1.5,
        measure: on_orbit,
    },
];

impl Measure {
    fn of(values: &[f64], note: String) -> Self {
        Self { interval: Interval::of_mean(values), note }
    }
}

impl Case<'_> {
    fn noise(&self) -> Noise {
        if self.is_draw { Noise::DrawnPower } else { Noise::Echo }
    }

    pub(crate) fn radar(&self, radar: Radar) -> Result<Experiment> {
        Ok(Experiment { noise: self.noise(), ..self.paper.radar(radar, self.method)? })
    }

    /// Measures `xband` under each of the study's models. The interval spans them all.
    fn under_each_model(&self, measure: impl Fn(&Experiment) -> Result<Runs>) -> Result<Measure> {
        let study = &self.paper.study;
        let mut intervals = Vec::new();
        let mut notes = Vec::new();
        for model in &study.verdict_models {
            let radar = self.paper.designed(&study.requirements, model, self.method)?;
            let Runs { values, note } = measure(&Experiment { noise: self.noise(), ..radar })?;
            intervals.push(Interval::of_mean(&values));
            notes.push(format!("{} {:.3}{note}", shown(model), mean(&values)));
        }
        Ok(Measure { interval: Interval::spanning(&intervals), note: notes.join("; ") })
    }

    /// A radar's score on `scenes` over the mean of the two references', in each run.
    pub(crate) fn against_references(
        &self,
        radar: &Experiment,
        scenes: &[TestScene],
    ) -> Result<Vec<f64>> {
        let seeds = self.paper.study.seeds;
        let scores = |radar: &Experiment| self.paper.testbed.scores(radar, scenes, seeds);
        let [hy2, quikscat] = Radar::REFERENCES.map(|radar| scores(&self.radar(radar)?));
        Ok(ratios(&scores(radar)?, &midpoints(&hy2?, &quikscat?)))
    }

    /// Every bandwidth at the radar's own power.
    pub(crate) fn sweep(&self, radar: &Experiment) -> Result<Sweep> {
        let drawn = Experiment { noise: Noise::DrawnPower, ..radar.clone() };
        Sweep::at_fixed_power(&self.paper.testbed, &drawn, self.paper.study.seeds, Reading::Whole)
    }
}

fn design(case: &Case) -> Result<Measure> {
    let scatters =
        case.paper.scatters(&case.paper.study.requirements, case.method, case.noise())?;
    // Pulses are independent, so the mean of four scatters half as much.
    let is_one_pulse = case.method.applies(Correction::SampleCount);
    let averaging = if is_one_pulse { 1.0 } else { 2.0 };
    let kps: Vec<f64> = scatters.iter().map(|scatter| scatter.kp / averaging).collect();
    let biases: Vec<f64> = scatters.iter().map(|scatter| scatter.bias).collect();
    let looks = if is_one_pulse { "one pulse" } else { "four looks" };
    let bias = fixed(100.0 * mean(&biases), 0);
    let note = format!("Kp {:.3} over {looks}; bias {bias}%", mean(&kps));
    let asked = case.paper.design_of(Radar::Xband, case.method)?.kp;
    Ok(Measure::of(&kps.iter().map(|kp| kp / asked).collect::<Vec<_>>(), note))
}

fn bandwidth(case: &Case) -> Result<Measure> {
    case.under_each_model(|radar| {
        let sweep = case.sweep(radar)?;
        Ok(Runs {
            values: sweep.ratios_to_best(radar.instrument.bandwidth_mhz),
            note: format!(" (best at {} MHz)", sweep.best().bandwidth_mhz),
        })
    })
}

fn accuracy(case: &Case) -> Result<Measure> {
    case.under_each_model(|radar| {
        Ok(Runs { values: case.against_references(radar, &REAL)?, note: String::new() })
    })
}

fn swath(case: &Case) -> Result<Measure> {
    let wide = case.radar(Radar::XbandWide)?;
    let is_extrapolated = !wide.instrument.check_model(&wide.gmf)?.is_empty();
    let note = shown(&wide.instrument.gmf) + if is_extrapolated { ", extrapolated" } else { "" };
    Ok(Measure::of(&case.against_references(&wide, &REAL)?, note))
}

fn resolution(case: &Case) -> Result<Measure> {
    let size = |radar: &Instrument| {
        let [_, [azimuth, range]] = radar.footprints_km();
        (azimuth * range).sqrt()
    };
    let ours = size(&case.paper.design_of(Radar::Xband, case.method)?.instrument);
    let [hy2, quikscat] = case.paper.references.each_ref().map(size);
    let note = format!("{ours:.1} km, against {hy2:.1} and {quikscat:.1}");
    Ok(Measure::of(&[2.0 * ours / (hy2 + quikscat)], note))
}

fn echoes(case: &Case) -> Result<Measure> {
    case.under_each_model(|radar| {
        let Paper { testbed, study, .. } = case.paper;
        let scores = |radar: &Experiment| testbed.scores(radar, &REAL, study.seeds);
        let from_echoes = scores(&Experiment { noise: Noise::Echo, ..radar.clone() })?;
        let mut trusting = radar.clone();
        trusting.trust_formulas(&case.paper.design_of(Radar::Xband, case.method)?);
        let mut note = String::new();
        if !case.is_draw {
            let drawn = scores(&Experiment { noise: Noise::DrawnFromKp, ..radar.clone() })?;
            let ratio = mean(&ratios(&from_echoes, &drawn));
            note = format!(" (with the echoes' own variance {ratio:.3})");
        }
        Ok(Runs { values: ratios(&from_echoes, &scores(&trusting)?), note })
    })
}

fn median(case: &Case) -> Result<Measure> {
    case.under_each_model(|radar| {
        let Paper { testbed, study, .. } = case.paper;
        let scenes = testbed.readings(radar, &[TestScene::Medium, TestScene::High], study.seeds)?;
        let shares = scenes[0].iter().zip(&scenes[1]).map(|(medium, high)| {
            let cells = |run: &Readings| run.get(Reading::NoBackground).errors.cells();
            (medium.resolved + high.resolved) as f64 / (cells(medium) + cells(high)) as f64
        });
        Ok(Runs { values: shares.collect(), note: String::new() })
    })
}

fn on_orbit(case: &Case) -> Result<Measure> {
    let seeds = case.paper.study.seeds;
    // In each run, the sum of |ln| of the four ratios.
    let mut logarithms = vec![0.0; seeds];
    let mut notes = Vec::new();
    for (radar, published) in Radar::REFERENCES.into_iter().zip(ON_ORBIT) {
        let runs = case.paper.testbed.pooled(&case.radar(radar)?, &REAL, seeds)?;
        for (Errors { speed, direction, .. }, sum) in runs.iter().zip(&mut logarithms) {
            *sum += (speed.rms_m_s / published.speed_m_s).ln().abs();
            *sum += (direction.rms_deg.0 / published.direction_deg).ln().abs();
        }
        let Errors { speed, direction, .. } = Errors::pooled(runs);
        notes.push(format!(
            "{} {:.2} m/s and {:.1}",
            radar.name(),
            speed.rms_m_s,
            direction.rms_deg
        ));
    }
    let factors: Vec<f64> = logarithms.iter().map(|sum| (sum / 4.0).exp()).collect();
    Ok(Measure::of(&factors, notes.join("; ")))
}
