//! One radar at each of several bandwidths, scored by eq. (13) on the real scenes.

use super::{Experiment, REAL, Reading, Run, Testbed};
use crate::error::{Error, Result, invalid};

/// The radar at one bandwidth.
pub(crate) struct Swept {
    pub(crate) bandwidth_mhz: f64,
    pub(crate) peak_power_w: f64,
    /// The runs on the low, the medium and the high scene.
    pub(crate) scenes: Vec<Vec<Run>>,
}

impl Swept {
    /// The score of each run.
    pub(crate) fn scores(&self) -> Vec<f64> {
        Run::scores(&self.scenes)
    }

    /// The sum of all the runs' scores.
    pub(crate) fn total(&self) -> f64 {
        self.scores().iter().sum()
    }
}

/// The bandwidths that have a design, narrowest first. There is at least one.
pub(crate) struct Sweep {
    pub(crate) candidates: Vec<Swept>,
}

impl Sweep {
    /// Scores the radar that `at_bandwidth` gives for each bandwidth, all with the same seeds.
    pub(crate) fn run(
        testbed: &Testbed,
        bandwidths_mhz: &[f64],
        runs: usize,
        reading: Reading,
        at_bandwidth: impl Fn(f64) -> Result<Experiment>,
    ) -> Result<Self> {
        let mut candidates = Vec::new();
        let mut refusal = invalid!("there is no bandwidth to try");
        for &bandwidth_mhz in bandwidths_mhz {
            match at_bandwidth(bandwidth_mhz) {
                Ok(radar) => candidates.push(Swept {
                    bandwidth_mhz,
                    peak_power_w: radar.instrument.peak_power_w,
                    scenes: testbed.runs_read_as(reading, &radar, &REAL, runs)?,
                }),
                Err(error) if error.is_no_design() => refusal = error,
                Err(error) => return Err(error),
            }
        }
        candidates.sort_by(|a, b| a.bandwidth_mhz.total_cmp(&b.bandwidth_mhz));
        if candidates.is_empty() { Err(refusal) } else { Ok(Self { candidates }) }
    }

    /// Scores a radar at its own bandwidth and at each of step 4's, with nothing else changed.
    pub(crate) fn at_fixed_power(
        testbed: &Testbed,
        radar: &Experiment,
        runs: usize,
        reading: Reading,
    ) -> Result<Self> {
        let mut bandwidths_mhz = super::BandwidthSearch::CANDIDATES_MHZ.to_vec();
        if !bandwidths_mhz.contains(&radar.instrument.bandwidth_mhz) {
            bandwidths_mhz.push(radar.instrument.bandwidth_mhz);
        }
        Self::run(testbed, &bandwidths_mhz, runs, reading, |bandwidth_mhz| {
            let mut changed = radar.clone();
            changed.instrument.bandwidth_mhz = bandwidth_mhz;
            changed.instrument.links(changed.method).map_err(Error::into_no_design)?;
            Ok(changed)
        })
    }

    /// The candidate of this bandwidth, if it has a design.
    pub(crate) fn at(&self, bandwidth_mhz: f64) -> Option<&Swept> {
        self.candidates.iter().find(|candidate| candidate.bandwidth_mhz == bandwidth_mhz)
    }

    /// The candidate with the lowest mean score.
    pub(crate) fn best(&self) -> &Swept {
        let best = self.candidates.iter().min_by(|a, b| a.total().total_cmp(&b.total()));
        best.expect("there is a candidate")
    }

    /// In each run, the score of one bandwidth over that of the best.
    pub(crate) fn ratios_to_best(&self, bandwidth_mhz: f64) -> Vec<f64> {
        let scores = self.at(bandwidth_mhz).map(Swept::scores).unwrap_or_default();
        scores.iter().zip(self.best().scores()).map(|(own, best)| own / best).collect()
    }
}
