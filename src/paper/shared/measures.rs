//! The two measures behind the verdicts, and their thresholds. Guesses, powers and trials only
//! supply the radars.

use super::quantity::Quantity;
use super::spread::{Interval, ratios};
use crate::error::Result;
use crate::experiment::{Errors, Experiment, Noise, REAL, Reading, Run, Sweep, TestScene, Testbed};
use crate::paper::Paper;
use crate::paper::names::Radar;

/// A bandwidth counts as optimal if its score is at most this many times the best.
pub(crate) const NEAR_THE_BEST: f64 = 1.1;
/// Two radars are comparable in a quantity if they agree within this factor.
pub(crate) const COMPARABLE: f64 = 1.25;
/// An error of the paper's is reproduced within this factor.
pub(crate) const REPRODUCED: f64 = 1.5;

/// What a measure gives in each run, for a radar and for the two real ones.
pub(crate) struct Comparison<T> {
    pub(crate) own: Vec<T>,
    pub(crate) references: [Vec<T>; 2],
}

impl<T> Comparison<T> {
    /// Gives the `references` the same kind of noise as the `radar`, and measures all three.
    pub(crate) fn of(
        radar: &Experiment,
        references: &[Experiment; 2],
        measure: impl Fn(&Experiment) -> Result<Vec<T>>,
    ) -> Result<Self> {
        let alike = |real: &Experiment| measure(&Experiment { noise: radar.noise, ..real.clone() });
        let [hy2, quikscat] = references;
        Ok(Self { own: measure(radar)?, references: [alike(hy2)?, alike(quikscat)?] })
    }

    /// In each run, the radar's `value` over the mean of the two real radars'.
    pub(crate) fn ratios(&self, value: impl Fn(&T) -> f64) -> Vec<f64> {
        let [hy2, quikscat] = &self.references;
        let theirs = hy2.iter().zip(quikscat).map(|(a, b)| (value(a) + value(b)) / 2.0);
        ratios(&Vec::from_iter(self.own.iter().map(&value)), &Vec::from_iter(theirs))
    }
}

impl Comparison<Errors> {
    /// The radar's RMS error from 3 m/s up, over the real radars'.
    pub(crate) fn ratio_of(&self, quantity: Quantity) -> Interval {
        Interval::of_mean(&self.ratios(|errors| (quantity.rms)(&errors.without_calms())))
    }
}

/// How one bandwidth fares against the others, at a radar's power.
pub(crate) struct Search {
    pub(crate) sweep: Sweep,
    /// Its score over the best bandwidth's.
    pub(crate) over_best: Interval,
}

impl Search {
    /// Compares a `sweep`'s candidates with the one of this bandwidth.
    pub(crate) fn of(sweep: Sweep, bandwidth_mhz: f64) -> Self {
        Self { over_best: Interval::of_mean(&sweep.ratios_to_best(bandwidth_mhz)), sweep }
    }

    /// The best bandwidth. It is NaN if there is no score to compare with, as in a dead calm.
    pub(crate) fn best_mhz(&self) -> f64 {
        if self.over_best.centre.is_nan() { f64::NAN } else { self.sweep.best().bandwidth_mhz }
    }
}

/// A radar with each pulse's power drawn from the distribution that its echoes have.
pub(crate) fn drawn(radar: Experiment) -> Experiment {
    Experiment { noise: Noise::DrawnPower, ..radar }
}

impl Paper {
    /// HY-2A and QuikSCAT, under the method of a `radar`.
    pub(crate) fn references_for(&self, radar: &Experiment) -> Result<[Experiment; 2]> {
        Ok([self.radar(Radar::Hy2, radar.method)?, self.radar(Radar::Quikscat, radar.method)?])
    }

    /// In each run, a radar's score on `scenes` over the real radars'.
    pub(crate) fn score_ratios(
        &self,
        radar: &Experiment,
        scenes: &[TestScene],
    ) -> Result<Vec<f64>> {
        let scores = |radar: &Experiment| self.testbed.scores(radar, scenes, self.study.seeds);
        Ok(Comparison::of(radar, &self.references_for(radar)?, scores)?.ratios(|&score| score))
    }

    /// A radar's errors in each of the study's runs, pooled over a testbed's real scenes.
    pub(crate) fn flat_errors(
        &self,
        testbed: &Testbed,
        radar: &Experiment,
        reading: Reading,
    ) -> Result<Vec<Errors>> {
        Ok(Run::pooled(&testbed.runs_read_as(reading, radar, &REAL, self.study.seeds)?))
    }

    /// Tries a radar at each bandwidth and at the paper's, with its power held. That takes eight
    /// times the runs and only compares them, so the testbed's scenes are thinned.
    pub(crate) fn search_bandwidths(
        &self,
        testbed: &Testbed,
        radar: &Experiment,
        reading: Reading,
    ) -> Result<Search> {
        let published_mhz = self.study.published_bandwidth_mhz();
        let mut radar = radar.clone();
        radar.instrument.bandwidth_mhz = published_mhz;
        let sweep =
            Sweep::at_fixed_power(testbed.thinned(), &radar, self.study.few_seeds(), reading)?;
        Ok(Search::of(sweep, published_mhz))
    }
}
