//! Everything that the reproduction assumes.

mod captions;
mod changes;
pub(crate) mod doubts;
mod input;
pub(crate) mod outputs;
mod paths;
pub(crate) mod published;
mod published_toml;
pub(crate) mod radar;
mod read;
pub(crate) mod references;
pub(crate) mod sourced;
pub(crate) mod units;
mod write;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use self::published::GivenValues;
use super::names::Radar;
use crate::design::{NumericKey, Requirements};
use crate::error::{Result, bail};
use crate::experiment::{DEFAULT_SEED, REAL};
use crate::units::Decibels;
use crate::wind::{ReadOptions, Window};

/// The names of the real scenes, which are also those of the built-in ones.
pub(crate) const REAL_NAMES: [&str; 3] = [REAL[0].name(), REAL[1].name(), REAL[2].name()];
/// The names of the reference instruments, which are also those of the built-in ones.
pub(crate) const REFERENCES: [&str; 2] = [Radar::Hy2.name(), Radar::Quikscat.name()];
/// What the paper leaves open, and the values that we think its authors might have used.
const RANGES: [(&str, RangeInclusive<f64>); 5] = [
    ("kp", 0.05..=0.25),
    ("pulse_width_ms", 0.4..=0.8),
    ("noise_figure_db", 3.0..=6.0),
    ("system_loss_db", 2.0..=5.0),
    ("reference_sigma0_db", -40.0..=-20.0),
];

/// The inputs of a [`Paper`](super::Paper). [`Study::read`] one from a file, or change the
/// default's fields. A model, instrument or scene is given by its built-in name or its path.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// The seed of every draw.
    pub seed: u64,
    /// The runs behind each verdict, and behind each spread on a real scene.
    pub seeds: usize,
    /// The random scenes of each speed behind Tables 6 to 8. The paper has 50.
    pub random_runs: usize,
    /// The length of each flight behind the appendices' tables, in orbits.
    pub flight_orbits: f64,
    /// The length of the flight that is shown as a map, in hours.
    pub map_hours: f64,
    /// The plausible studies behind each overall verdict.
    pub draws: usize,
    /// The requirements that those draw afresh. `kp` is drawn evenly in its logarithm.
    pub ranges: Vec<(NumericKey, RangeInclusive<f64>)>,
    /// The models under which `xband` is judged.
    pub verdict_models: Vec<String>,
    /// The narrow variant, `xband`. If it is changed, and there is no `radar`, it is taken for the
    /// paper's Table 2.
    pub requirements: Requirements,
    /// The wide variant, `xband-wide`.
    pub wide: Requirements,
    /// The paper's radar, `multimode`, if the study gives it apart from the `requirements`.
    pub radar: Option<Requirements>,
    /// Tables 4 and 5: `hy2` and `quikscat`.
    pub references: [PathBuf; 2],
    /// The noise figure of the built-in references, in place of the one that is assumed.
    pub reference_noise_figure_db: Option<Decibels>,
    /// The system loss of the built-in references, in place of the one that is assumed.
    pub reference_system_loss_db: Option<Decibels>,
    /// The `low`, `medium` and `high` real scene.
    pub scenes: [SceneSource; 3],
    pub(crate) published: GivenValues,
    /// The inputs of the paper's radar that a study file gave, although at our own value.
    pub(crate) given: BTreeSet<&'static str>,
    /// The other inputs that its list of `guesses` left out.
    pub(crate) settled: BTreeSet<&'static str>,
}

/// Where a real scene comes from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SceneSource {
    /// NetCDF files, or one built-in name.
    pub files: Vec<PathBuf>,
    /// What to read from them.
    pub options: ReadOptions,
    /// Whether the plausible studies keep even the built-in scene. They keep any other.
    pub keep: bool,
    /// A part of the global field, in place of the files.
    pub(crate) window: Option<Window>,
    /// Whether a study file said `keep = false` of a scene that it gave.
    pub(crate) is_let_go: bool,
}

impl SceneSource {
    /// The built-in scene of this name, which only stands in for the paper's.
    pub(crate) fn stand_in(name: &str) -> Self {
        Self {
            files: vec![name.into()],
            options: ReadOptions::default(),
            keep: false,
            window: None,
            is_let_go: false,
        }
    }

    /// Whether the plausible studies draw another in its place.
    pub(crate) fn is_stand_in(&self, name: &str) -> bool {
        !self.keep && self.is_let_go || *self == Self::stand_in(name)
    }
}

/// Whether a key is drawn evenly in its logarithm.
pub(crate) fn is_logarithmic(key: NumericKey) -> bool {
    key.name() == "kp"
}

/// Refuses a range that nothing can be drawn from.
pub(crate) fn check_drawable(key: NumericKey, range: &RangeInclusive<f64>) -> Result<()> {
    let low = *range.start();
    let high = *range.end();
    if !(high - low).is_finite() {
        bail!("[{low}, {high}] is not finite; give two plain numbers");
    }
    if low > high {
        bail!("[{low}, {high}] is reversed; put the lower end first");
    }
    if low == high {
        bail!("[{low}, {high}] is empty; widen it, or give the one value under [requirements]");
    }
    if is_logarithmic(key) && low <= 0.0 {
        bail!("it is drawn evenly in its logarithm, so start above 0");
    }
    Ok(())
}

impl Default for Study {
    fn default() -> Self {
        Self {
            seed: DEFAULT_SEED,
            seeds: 10,
            random_runs: 50,
            flight_orbits: 1.0,
            map_hours: 24.0,
            draws: 100,
            ranges: RANGES.map(|(key, range)| (key.parse().expect("it is a key"), range)).into(),
            verdict_models: vec!["masuko".into(), "xmod2-dlr".into()],
            requirements: Requirements::xband(),
            wide: Requirements::xband_wide(),
            radar: None,
            references: REFERENCES.map(PathBuf::from),
            reference_noise_figure_db: None,
            reference_system_loss_db: None,
            scenes: REAL_NAMES.map(SceneSource::stand_in),
            published: GivenValues::default(),
            given: BTreeSet::new(),
            settled: BTreeSet::new(),
        }
    }
}

/// Whether `source` is one of the built-in `names`, and so no file.
pub(crate) fn is_among(names: &[&str], source: &Path) -> bool {
    names.iter().any(|name| source.as_os_str() == *name)
}

impl Study {
    /// Whether the trials fix the narrow variant's power, so that its Kp is only a result.
    pub(crate) fn trials_fix_the_power(&self) -> bool {
        self.requirements.peak_power_w.is_some()
            || self.ranges.iter().any(|(key, _)| key.name() == outputs::POWER)
    }

    /// Whether HY-2A (0) or QuikSCAT (1) has the value of our preset for a key.
    pub(crate) fn has_our_value(&self, reference: usize, key: &str) -> bool {
        is_among(&REFERENCES, &self.references[reference])
            && !self.published.references[reference].has(key)
    }

    /// The runs of what is too slow to repeat over all the seeds.
    pub(crate) fn few_seeds(&self) -> usize {
        self.seeds.min(3)
    }

    /// The seeds of a trade, which must give a spread sure enough to judge by.
    pub(crate) fn trade_seeds(&self) -> usize {
        self.seeds.min(crate::experiment::Trade::DEFAULT_RUNS)
    }

    /// The random scenes of each speed for a radar that is only compared.
    pub(crate) fn fewer_random_runs(&self) -> usize {
        self.random_runs.min(10)
    }
}
