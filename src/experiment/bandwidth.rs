//! Step 4 of the design: the bandwidth that gives the best winds, eq. (13).

use super::{DEFAULT_SEED, Errors, REAL, Testbed};
use crate::design::{Design, Requirements};
use crate::error::{Result, invalid};
use crate::gmf::Gmf;
use crate::method::Method;
use crate::wind::WindField;

/// A design at one bandwidth, tried on the three embedded scenes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trial {
    /// Steps 5 to 7, redone for this bandwidth.
    pub design: Design,
    /// The errors on the low, the medium and the high scene.
    pub errors: [Errors; 3],
    /// The score of eq. (13), summed over the scenes. Lower is better.
    pub score: f64,
}

impl Trial {
    fn of(design: Design, gmf: &Gmf, testbed: &Testbed) -> Result<Self> {
        let experiment = testbed.experiment(design.instrument.clone(), gmf, design.method);
        let runs = experiment
            .and_then(|experiment| testbed.runs(&experiment, &REAL, 1))
            .map_err(|error| invalid!("{error}; or set bandwidth_mhz, which needs no model"))?
            .concat();
        let errors = std::array::from_fn(|scene| runs[scene].errors);
        Ok(Self { design, errors, score: runs.iter().map(|run| run.score).sum() })
    }
}

/// The trials of every feasible bandwidth, narrowest first.
#[derive(Debug, Clone)]
pub struct BandwidthSearch {
    trials: Vec<Trial>,
}

impl BandwidthSearch {
    /// The bandwidths that step 4 tries.
    pub const CANDIDATES_MHZ: &[f64] = &[0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0];

    /// Tries each bandwidth with the same seed, and skips those that have no design.
    pub fn run(
        asked: &Requirements,
        gmf: &Gmf,
        method: Method,
        candidates_mhz: &[f64],
    ) -> Result<Self> {
        let [low, medium, high] = REAL.map(WindField::embedded);
        let testbed = Testbed::real(DEFAULT_SEED, [low?, medium?, high?]);
        let mut trials = Vec::new();
        let mut refusal = None;
        for &bandwidth in candidates_mhz {
            let asked = Requirements { bandwidth_mhz: Some(bandwidth), ..asked.clone() };
            match Design::new(&asked, method) {
                Ok(design) => trials.push(Trial::of(design, gmf, &testbed)?),
                Err(error) => refusal = Some(error),
            }
        }
        if trials.is_empty() {
            return Err(refusal.unwrap_or_else(|| invalid!("there is no bandwidth to try")));
        }
        trials.sort_by(|a, b| a.design.bandwidth_mhz.total_cmp(&b.design.bandwidth_mhz));
        Ok(Self { trials })
    }

    /// The feasible trials.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }

    /// The trial with the lowest score.
    pub fn best(&self) -> &Trial {
        self.trials.iter().min_by(|a, b| a.score.total_cmp(&b.score)).expect("there is a trial")
    }

    /// A warning if the best is at an end of the feasible range, where it is no optimum.
    pub fn warning(&self) -> Option<String> {
        let best = self.best().design.bandwidth_mhz;
        let at_end = [&self.trials[0], &self.trials[self.trials.len() - 1]]
            .iter()
            .any(|trial| trial.design.bandwidth_mhz == best);
        at_end.then(|| {
            format!(
                "the best bandwidth, {best} MHz, is at an end of the range tried, so a better one \
                 may lie beyond it"
            )
        })
    }
}
