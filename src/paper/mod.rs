//! Every figure and table of the reproduction. The notebooks, `pencilbeam reproduce` and the
//! snapshots all get them from [`Paper::make`]. The source has one folder for each notebook.
//!
//! ```
//! use pencilbeam::Method;
//! use pencilbeam::paper::{Paper, Standing, Study};
//!
//! // Would the seven steps design HY-2A's and QuikSCAT's radars, if the paper's Kp were 0.2?
//! let study = Study::from_toml("[published.table2]\nkp = 0.2", ".")?;
//! let paper = Paper::from_study(study)?;
//! let finding = paper.finding("design", Method::Corrected)?;
//! assert_ne!(finding.standing, Standing::Fails);
//! println!("{finding}\n{}", paper.table("table4")?);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod appendix;
mod catalogue;
mod conclusion;
mod design;
mod exhibit;
mod gallery;
mod inputs;
mod names;
mod notebook;
mod results;
mod shared;
mod simulation;
mod study;
mod warnings;

use std::collections::HashMap;
use std::sync::Arc;

pub use appendix::flight::flight_map::FlightMap;
pub use appendix::mission::trade_view::{trade_figure, trade_report, trade_table};
pub use appendix::plausible::verdicts::{Judgement, Verdict};
pub use conclusion::finding::{Finding, Standing};
pub use design::mechanisms::mechanisms_table;
pub use design::parameters::design_table;
pub use design::timing::timing_figure;
pub use exhibit::{Content, Exhibit};
pub use notebook::Notice;
pub use shared::{outcome_figure, runs_figure, swath_figure};
pub use study::{SceneSource, Study};

use self::appendix::flight::budget::Budget;
use self::appendix::flight::flown::{FlightKey, Flown};
use self::appendix::plausible::trials::Plausible;
use self::conclusion::guesses::Tried;
use self::conclusion::power::PowerSweep;
use self::shared::{Scatter, ScatterKey};
use self::study::radar::Resolved;
use crate::experiment::{Cache, Testbed};
use crate::gmf::{Gmf, Polarization};
use crate::instrument::Instrument;
use crate::method::Method;
use crate::wind::WindField;

/// Makes a [`Study`]'s exhibits, and remembers the simulations that several of them share.
pub struct Paper {
    study: Study,
    /// The paper's radar.
    resolved: Resolved,
    /// By name or path.
    models: HashMap<String, Gmf>,
    references: [Instrument; 2],
    scenes: [WindField; 3],
    testbed: Testbed,
    cached: Cached,
}

/// What several exhibits share, beside the testbed's runs. The study is the same for all, so no key
/// holds it.
#[derive(Default)]
struct Cached {
    budgets: Cache<(), Arc<Vec<Budget>>>,
    flights: Cache<FlightKey, Arc<Flown>>,
    guesses: Cache<Method, Arc<Vec<Tried>>>,
    other_scenes: Cache<(), Arc<Testbed>>,
    plausible: Cache<(), Arc<Plausible>>,
    powers: Cache<(Method, Polarization), Option<Arc<PowerSweep>>>,
    scatters: Cache<ScatterKey, Scatter>,
}

impl Default for Paper {
    fn default() -> Self {
        Self::from_study(Study::default()).expect("the default study is valid")
    }
}

impl Paper {
    /// The paper of the default study.
    pub fn new() -> Self {
        Self::default()
    }
}
