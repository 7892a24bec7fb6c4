//! Step 4 of the design: the bandwidth that gives the best winds, eq. (13).

use super::{DEFAULT_SEED, Errors, REAL, Reading, Sweep, Swept, Testbed};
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
        let [low, medium, high] = REAL.map(|scene| WindField::embedded(scene.name()));
        let testbed = Testbed::new(DEFAULT_SEED, [low?, medium?, high?]);
        let design = |bandwidth_mhz: f64| {
            let asked = Requirements { bandwidth_mhz: Some(bandwidth_mhz), ..asked.clone() };
            Design::new(&asked, method)
        };
        let sweep = Sweep::run(&testbed, candidates_mhz, 1, Reading::Whole, |bandwidth_mhz| {
            testbed
                .experiment(design(bandwidth_mhz)?.instrument, gmf, method)
                .map_err(|error| invalid!("{error}; or set bandwidth_mhz, which needs no model"))
        })?;
        let trial = |swept: &Swept| {
            let errors = std::array::from_fn(|scene| swept.scenes[scene][0].errors);
            Ok(Trial { design: design(swept.bandwidth_mhz)?, errors, score: swept.total() })
        };
        Ok(Self { trials: sweep.candidates.iter().map(trial).collect::<Result<_>>()? })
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
