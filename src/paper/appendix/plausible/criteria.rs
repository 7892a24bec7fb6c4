//! The eight tests of the plausible studies, each with one measure and one threshold.

use crate::error::Result;
use crate::experiment::{Errors, Experiment, Noise, REAL, Reading, Sweep, TestScene};
use crate::instrument::Instrument;
use crate::method::{Correction, Method};
use crate::paper::Paper;
use crate::paper::shared::{
    COMPARABLE, Interval, NEAR_THE_BEST, REPRODUCED, Radar, Search, drawn, mean, ratios, shown,
};
use crate::paper::study::published::ON_ORBIT;
use crate::plot::fixed;

/// A study and a method, under which claims are tested.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'a> {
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

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Test {
    AtMost,
    AtLeast,
    /// Farther from 1 than the threshold.
    FarFromOne,
}

#[derive(Clone, Copy, PartialEq, strum_macros::IntoStaticStr)]
#[strum(serialize_all = "snake_case", const_into_str)]
pub(crate) enum CriterionId {
    Design,
    Bandwidth,
    Accuracy,
    Swath,
    Resolution,
    Echoes,
    Median,
    OnOrbit,
}

pub(crate) struct Criterion {
    pub(crate) id: CriterionId,
    pub(crate) claim: &'static str,
    pub(crate) measured: &'static str,
    /// The measure in a few words, for an axis.
    pub(crate) axis: &'static str,
    pub(crate) test: Test,
    pub(crate) threshold: f64,
    measure: fn(&Trial) -> Result<Measure>,
}

impl Criterion {
    /// Its measure, which is NaN if the radar has no design, or a scene is too calm to score.
    pub(crate) fn measure(&self, trial: &Trial) -> Result<Measure> {
        match (self.measure)(trial) {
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

pub(crate) const CRITERIA: [Criterion; 8] = [
    Criterion {
        id: CriterionId::Design,
        claim: "The steps give the Kp asked for",
        measured: "measured Kp over the Kp asked",
        axis: "Kp ÷ Kp asked",
        test: Test::AtMost,
        threshold: COMPARABLE,
        measure: design,
    },
    Criterion {
        id: CriterionId::Bandwidth,
        claim: "The design's bandwidth is optimal",
        measured: "its score over the best candidate's",
        axis: "Score ÷ best",
        test: Test::AtMost,
        threshold: NEAR_THE_BEST,
        measure: bandwidth,
    },
    Criterion {
        id: CriterionId::Accuracy,
        claim: "Accuracy is comparable to HY-2's and QuikSCAT's",
        measured: "the score over their mean",
        axis: "Score ÷ theirs",
        test: Test::AtMost,
        threshold: COMPARABLE,
        measure: accuracy,
    },
    Criterion {
        id: CriterionId::Swath,
        claim: "That is so at their swath too",
        measured: "the wide design's score over their mean",
        axis: "Score ÷ theirs",
        test: Test::AtMost,
        threshold: COMPARABLE,
        measure: swath,
    },
    Criterion {
        id: CriterionId::Resolution,
        claim: "Resolution is comparable",
        measured: "the outer footprint over their mean",
        axis: "Footprint ÷ theirs",
        test: Test::AtMost,
        threshold: COMPARABLE,
        measure: resolution,
    },
    Criterion {
        id: CriterionId::Echoes,
        claim: "Simulating echoes matters",
        measured: "the score over that from the formulas",
        axis: "Echoes ÷ formulas",
        test: Test::FarFromOne,
        threshold: 0.1,
        measure: echoes,
    },
    Criterion {
        id: CriterionId::Median,
        claim: "The median filter resolves the ambiguities",
        measured: "the share within 90° of the truth",
        axis: "Share within 90°",
        test: Test::AtLeast,
        threshold: 0.95,
        measure: median,
    },
    Criterion {
        id: CriterionId::OnOrbit,
        claim: "Simulated errors are roughly those on orbit",
        measured: "the factor between the two",
        axis: "Factor from orbit",
        test: Test::AtMost,
        threshold: REPRODUCED,
        measure: on_orbit,
    },
];

impl Measure {
    fn of(values: &[f64], note: String) -> Self {
        Self { interval: Interval::of_mean(values), note }
    }
}

impl Trial<'_> {
    fn noise(&self) -> Noise {
        if self.is_draw { Noise::DrawnPower } else { Noise::Echo }
    }

    pub(crate) fn radar(&self, radar: Radar) -> Result<Experiment> {
        Ok(Experiment { noise: self.noise(), ..self.paper.radar(radar, self.method)? })
    }

    /// Measures `xband` under each of the study's models. The interval spans them all.
    fn under_each_model(
        &self,
        measure: impl Fn(&Experiment) -> Result<Measure>,
    ) -> Result<Measure> {
        let study = &self.paper.study;
        let mut intervals = Vec::new();
        let mut notes = Vec::new();
        for model in &study.verdict_models {
            let radar = self.paper.designed(&study.requirements, model, self.method)?;
            let Measure { interval, note } = measure(&Experiment { noise: self.noise(), ..radar })?;
            intervals.push(interval);
            notes.push(format!("{} {:.3}{note}", shown(model), interval.centre));
        }
        Ok(Measure { interval: Interval::spanning(&intervals), note: notes.join("; ") })
    }

    /// Every bandwidth at the radar's own power, against its own.
    pub(crate) fn search(&self, radar: &Experiment) -> Result<Search> {
        let Paper { testbed, study, .. } = self.paper;
        let sweep =
            Sweep::at_fixed_power(testbed, &drawn(radar.clone()), study.seeds, Reading::Whole)?;
        Ok(Search::of(sweep, radar.instrument.bandwidth_mhz))
    }
}

fn design(trial: &Trial) -> Result<Measure> {
    let scatters =
        trial.paper.scatters(&trial.paper.study.requirements, trial.method, trial.noise())?;
    // Pulses are independent, so the mean of four scatters half as much.
    let is_one_pulse = trial.method.applies(Correction::SampleCount);
    let averaging = if is_one_pulse { 1.0 } else { 2.0 };
    let kps: Vec<f64> = scatters.iter().map(|scatter| scatter.kp / averaging).collect();
    let biases: Vec<f64> = scatters.iter().map(|scatter| scatter.bias).collect();
    let looks = if is_one_pulse { "one pulse" } else { "four looks" };
    let bias = fixed(100.0 * mean(&biases), 0);
    let note = format!("Kp {:.3} over {looks}; bias {bias}%", mean(&kps));
    let asked = trial.paper.design_of(Radar::Xband, trial.method)?.kp;
    Ok(Measure::of(&kps.iter().map(|kp| kp / asked).collect::<Vec<_>>(), note))
}

fn bandwidth(trial: &Trial) -> Result<Measure> {
    trial.under_each_model(|radar| {
        let search = trial.search(radar)?;
        Ok(Measure {
            interval: search.over_best,
            note: format!(" (best at {} MHz)", search.best_mhz()),
        })
    })
}

fn accuracy(trial: &Trial) -> Result<Measure> {
    trial.under_each_model(|radar| {
        Ok(Measure::of(&trial.paper.score_ratios(radar, &REAL)?, String::new()))
    })
}

fn swath(trial: &Trial) -> Result<Measure> {
    let wide = trial.radar(Radar::XbandWide)?;
    let is_extrapolated = !wide.instrument.check_model(&wide.gmf)?.is_empty();
    let note = shown(&wide.instrument.gmf) + if is_extrapolated { ", extrapolated" } else { "" };
    Ok(Measure::of(&trial.paper.score_ratios(&wide, &REAL)?, note))
}

fn resolution(trial: &Trial) -> Result<Measure> {
    let size = |radar: &Instrument| {
        let [_, [azimuth, range]] = radar.footprints_km();
        (azimuth * range).sqrt()
    };
    let ours = size(&trial.paper.design_of(Radar::Xband, trial.method)?.instrument);
    let [hy2, quikscat] = trial.paper.references.each_ref().map(size);
    let note = format!("{ours:.1} km, against {hy2:.1} and {quikscat:.1}");
    Ok(Measure::of(&[2.0 * ours / (hy2 + quikscat)], note))
}

fn echoes(trial: &Trial) -> Result<Measure> {
    trial.under_each_model(|radar| {
        let Paper { testbed, study, .. } = trial.paper;
        let scores = |radar: &Experiment| testbed.scores(radar, &REAL, study.seeds);
        let from_echoes = scores(&Experiment { noise: Noise::Echo, ..radar.clone() })?;
        let mut trusting = radar.clone();
        trusting.trust_formulas(&trial.paper.design_of(Radar::Xband, trial.method)?);
        let mut note = String::new();
        if !trial.is_draw {
            let from_kp = scores(&Experiment { noise: Noise::DrawnFromKp, ..radar.clone() })?;
            let ratio = mean(&ratios(&from_echoes, &from_kp));
            note = format!(" (with the echoes' own variance {ratio:.3})");
        }
        Ok(Measure::of(&ratios(&from_echoes, &scores(&trusting)?), note))
    })
}

fn median(trial: &Trial) -> Result<Measure> {
    trial.under_each_model(|radar| {
        let Paper { testbed, study, .. } = trial.paper;
        let scenes = [TestScene::Medium, TestScene::High];
        let runs = testbed.runs_read_as(Reading::NoBackground, radar, &scenes, study.seeds)?;
        let shares = runs[0].iter().zip(&runs[1]).map(|(medium, high)| {
            let cells = medium.errors.cells() + high.errors.cells();
            (medium.resolved + high.resolved) as f64 / cells as f64
        });
        Ok(Measure::of(&shares.collect::<Vec<_>>(), String::new()))
    })
}

fn on_orbit(trial: &Trial) -> Result<Measure> {
    let seeds = trial.paper.study.seeds;
    // In each run, the sum of |ln| of the four ratios.
    let mut logarithms = vec![0.0; seeds];
    let mut notes = Vec::new();
    for (radar, published) in Radar::REFERENCES.into_iter().zip(ON_ORBIT) {
        let runs = trial.paper.testbed.pooled(&trial.radar(radar)?, &REAL, seeds)?;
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
