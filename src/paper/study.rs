//! Everything that the reproduction assumes.

use std::path::{Path, PathBuf};

use crate::design::Requirements;
use crate::experiment::DEFAULT_SEED;
use crate::wind::ReadOptions;

/// The names of the real scenes, which are also those of the built-in ones.
pub(crate) const REAL: [&str; 3] = ["low", "medium", "high"];
/// The names of the reference instruments, likewise.
pub(crate) const REFERENCES: [&str; 2] = ["hy2", "quikscat"];

/// The inputs of a [`Paper`](super::Paper). [`Study::read`] one from a file, or change the
/// default's fields. A model, instrument or scene is given by its built-in name or its path.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// The seed of every draw.
    pub seed: u64,
    /// The runs behind each verdict, and behind each spread on a real scene.
    pub seeds: usize,
    /// The models under which `xband` is judged.
    pub verdict_models: Vec<String>,
    /// Table 2: the design that the exhibits call `xband`.
    pub requirements: Requirements,
    /// The one that they call `xband-wide`.
    pub wide: Requirements,
    /// Tables 4 and 5: `hy2` and `quikscat`.
    pub references: [PathBuf; 2],
    /// The `low`, `medium` and `high` real scene.
    pub scenes: [SceneSource; 3],
}

/// Where a real scene comes from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SceneSource {
    /// NetCDF files, or one built-in name.
    pub files: Vec<PathBuf>,
    /// What to read from them.
    pub options: ReadOptions,
}

impl Default for Study {
    fn default() -> Self {
        Self {
            seed: DEFAULT_SEED,
            seeds: 10,
            verdict_models: vec!["masuko".into(), "xmod2-dlr".into()],
            requirements: Requirements::xband(),
            wide: Requirements::xband_wide(),
            references: REFERENCES.map(PathBuf::from),
            scenes: REAL.map(|name| SceneSource {
                files: vec![name.into()],
                options: ReadOptions::default(),
            }),
        }
    }
}

/// Whether `source` is one of the built-in `names`, and so no file.
pub(crate) fn is_among(names: &[&str], source: &Path) -> bool {
    names.iter().any(|name| source.as_os_str() == *name)
}

/// A name as it is, and a path without its folders, so that no exhibit depends on where it is made.
pub(super) fn shown(source: impl AsRef<Path>) -> String {
    source.as_ref().file_name().unwrap_or_default().to_string_lossy().into()
}

impl Study {
    /// The runs of what is too slow to repeat over all the seeds.
    pub(super) fn few_seeds(&self) -> usize {
        self.seeds.min(3)
    }

    /// Fills in a caption's `{placeholders}`.
    pub(super) fn caption(&self, template: &str) -> String {
        let source = |(level, scene): (&str, &SceneSource)| match &scene.files[..] {
            [name] if is_among(&REAL, name) => format!("{level} is from NOAA's GFS"),
            files => format!(
                "{level} is from {}",
                files.iter().map(shown).collect::<Vec<_>>().join(" and ")
            ),
        };
        let value = |key: &str| match key {
            "seeds" => self.seeds.to_string(),
            "few" => self.few_seeds().to_string(),
            "gmf" => shown(&self.requirements.gmf),
            "models" => self.verdict_models.iter().map(shown).collect::<Vec<_>>().join(" and "),
            "bandwidth" => self.requirements.bandwidth_mhz.unwrap_or(f64::NAN).to_string(),
            _ if self.scenes == Self::default().scenes => {
                "they are windows of NOAA's GFS analysis of 1 June 2023".into()
            }
            _ => REAL.into_iter().zip(&self.scenes).map(source).collect::<Vec<_>>().join(", "),
        };
        let parts = template.split(['{', '}']).enumerate();
        parts.map(|(i, part)| if i % 2 == 0 { part.into() } else { value(part) }).collect()
    }
}
