//! The whole chain over a scene, and its errors (Section IV).
//!
//! ```
//! use pencilbeam::prelude::*;
//!
//! // QuikSCAT on the paper's random scene of 10 m/s, in light rain.
//! let mut experiment = Experiment::built_in("quikscat", Method::Corrected)?;
//! let scene = Scene::Random(10.0);
//! let dry = experiment.repeat(&scene, 2)?;
//! experiment.rain_mm_h = 2.0;
//! let wet = experiment.repeat(&scene, 2)?;
//! assert!(wet.errors.vector_rms_m_s > dry.errors.vector_rms_m_s);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod backscatter;
mod bandwidth;
mod chain;
mod errors;
mod measurements;
mod outcome;
mod report;
mod speeds;
mod sweep;
mod testbed;
mod trade;
mod warnings;

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

pub use bandwidth::{BandwidthSearch, Trial};
pub use errors::{DirectionError, Errors, SpeedBin, SpeedError};
pub use outcome::Outcome;
pub use report::{Input, Report};
pub use speeds::{CALM_M_S, SpeedRange};
pub use trade::{Candidate, Goal, MAX_DESIGNS, Scored, Trade, Traded};

use self::backscatter::Backscatter;
pub(crate) use self::chain::Chain;
pub(crate) use self::measurements::{View, Views};
pub(crate) use self::sweep::{Sweep, Swept};
pub(crate) use self::testbed::{
    Cache, EchoKey, OFF_TRACK_KM, RANDOM, REAL, Reading, Run, RunKey, THINNING, TestScene, Testbed,
};
pub(crate) use self::trade::{MEASURES, Measure};
use crate::design::{self, Design};
use crate::error::{Result, check_range};
use crate::gmf::Gmf;
use crate::instrument::{Instrument, Variance};
use crate::method::Method;
use crate::retrieval::Selection;
use crate::wind::{Scene, WindField};

/// The seed used unless another is given.
pub const DEFAULT_SEED: u64 = 2021;
/// The most runs that one experiment may have.
pub const MAX_RUNS: usize = 10_000;
/// Runs of scenes smaller than this go side by side; larger ones fill the threads by themselves.
const SMALL_SCENE: usize = 50_000;

/// Where the noise of a measurement comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Noise {
    /// The paper's way: a noisy echo is simulated, and σ⁰ is estimated from it.
    #[default]
    Echo,
    /// For comparison only: σ⁰ is drawn from a Gaussian with the predicted Kp, as earlier
    /// simulators do.
    DrawnFromKp,
    /// For ensembles: each pulse's measured power is drawn from the echoes' distribution, bias
    /// included.
    DrawnPower,
}

/// A radar and how its data are processed. Change the fields, then [`run`](Self::run) it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Experiment {
    /// The radar.
    pub instrument: Instrument,
    /// The form of the processing equations. Changing it does not redesign the radar.
    pub method: Method,
    /// The model that inverts σ⁰, and unless there is a `truth_gmf`, makes it.
    pub gmf: Gmf,
    /// Another model to make σ⁰. It is scaled, beam by beam, until the two models' means over
    /// azimuth agree at 7 m/s, as a mission's calibration would.
    pub truth_gmf: Option<Gmf>,
    /// [`Rain`](crate::gmf::Rain) over the whole scene, of which the retrieval knows nothing.
    pub rain_mm_h: f64,
    /// How each cell's wind is chosen.
    pub selection: Selection,
    /// Whether a [`Report`] also has the errors of [`Selection::Analysis`].
    pub compares_with_analysis: bool,
    /// If given, every error counts only the cells whose true speed is in this range. All cells
    /// are still simulated and retrieved. A range that no cell is in is refused.
    pub speeds: Option<SpeedRange>,
    /// Where the noise comes from.
    pub noise: Noise,
    /// The seed of the noise, which gives the same result on any number of threads.
    pub seed: u64,
    pub(crate) progress: Option<Arc<dyn Fn(usize) + Send + Sync>>,
    /// Variances that are believed in place of the echoes' own.
    pub(crate) trusted: Option<[Variance; 2]>,
}

impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instrument, method, selection, seed, .. } = self;
        write!(f, "Experiment({}, {method}, {selection}, seed {seed})", instrument.name)
    }
}

impl Experiment {
    /// An experiment with the instrument's own model, the `nudged` selection and the default seed.
    pub fn new(instrument: Instrument, method: Method) -> Result<Self> {
        Ok(Self::with_gmf(Gmf::named(&instrument.gmf)?, instrument, method))
    }

    pub(crate) fn with_gmf(gmf: Gmf, instrument: Instrument, method: Method) -> Self {
        Self {
            gmf,
            instrument,
            method,
            truth_gmf: None,
            rain_mm_h: 0.0,
            selection: Selection::default(),
            compares_with_analysis: false,
            speeds: None,
            noise: Noise::default(),
            seed: DEFAULT_SEED,
            progress: None,
            trusted: None,
        }
    }

    /// An experiment with a built-in radar, by a name that [`design::instrument`] takes.
    pub fn built_in(name: &str, method: Method) -> Result<Self> {
        Self::new(design::instrument(name, method)?, method)
    }

    /// Becomes a simulator that makes no echoes and trusts `design`'s formulas: σ⁰ is drawn
    /// without bias from eq. (15), at the SNR of eq. (17). This sets `noise` to
    /// [`Noise::DrawnFromKp`], and has no effect under any other noise.
    pub fn trust_formulas(&mut self, design: &Design) {
        self.noise = Noise::DrawnFromKp;
        self.trusted = Some(design.promised);
    }

    /// Has `advance` called, from any thread, with the number of cells just finished.
    pub fn on_progress(&mut self, advance: impl Fn(usize) + Send + Sync + 'static) {
        self.progress = Some(Arc::new(advance));
    }

    /// Refuses a radar that cannot be simulated with this model, without simulating it.
    pub fn check(&self) -> Result<()> {
        self.instrument.links(self.method)?;
        Backscatter::new(self).map(drop)
    }

    /// Simulates every echo over `field` once, and retrieves the wind.
    pub fn run(&self, field: &WindField) -> Result<Outcome> {
        let outcome = Chain::new(self)?.run(field.clone(), 0)?;
        if let Some(speeds) = self.speeds {
            speeds.check_counted(&outcome.errors_of(&outcome.retrieved))?;
        }
        Ok(outcome)
    }

    /// The errors over several runs, each with its own noise and background.
    pub fn repeat(&self, scene: &Scene, runs: usize) -> Result<Report> {
        let report = Report::pooled(self.each_run(scene, runs, Outcome::report)?);
        self.speeds.map_or(Ok(()), |speeds| speeds.check_counted(&report.errors))?;
        Ok(report)
    }

    /// What `inspect` makes of each run, in order. The first run is that of [`run`](Self::run).
    pub fn each_run<T: Send>(
        &self,
        scene: &Scene,
        runs: usize,
        inspect: impl Fn(&Outcome) -> T + Sync,
    ) -> Result<Vec<T>> {
        check_range("runs", runs as f64, 1.0, MAX_RUNS as f64)?;
        let chain = Chain::new(self)?;
        let one = |run| Ok(inspect(&chain.run(scene.field(self.seed, run).into_owned(), run)?));
        if scene.field(self.seed, 0).winds.len() < SMALL_SCENE {
            (0..runs).into_par_iter().map(one).collect()
        } else {
            (0..runs).map(one).collect()
        }
    }
}
