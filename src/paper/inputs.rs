//! A study's files, read and checked before any long work.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::shared::{METHODS, Radar, X_BAND_MODELS, if_designed};
use super::study::{REAL_NAMES, REFERENCES, SceneSource, Study, check_drawable, is_among};
use super::{Cached, Paper};
use crate::design::{self, Requirements};
use crate::error::{Error, Result, bail, check_range, choose, within};
use crate::experiment::{MAX_RUNS, Testbed};
use crate::flight::Flight;
use crate::gmf::Gmf;
use crate::hint::Hint;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::wind::{ReadOptions, Scene, WindField};

/// The cells of a built-in scene.
const USUAL_CELLS: usize = 3600;

/// The wind reader's advice, in the keys of a study's scene. A hint comes before any that it contains.
const SCENE_KEYS: [(Hint, &str); 8] = [
    (Hint::Variables, "`variables`"),
    (Hint::Time, "`time`"),
    (Hint::Region, "`box`"),
    (Hint::Direction, "`direction` to or `direction` from"),
    (Hint::BuiltinOrNoLand, "`land` builtin or none"),
    (Hint::FileLand, "`land` file"),
    (Hint::BuiltinLand, "`land` builtin"),
    (Hint::NoLand, "`land` none"),
];

fn read_wind(files: &[PathBuf], options: &ReadOptions) -> Result<WindField> {
    let in_keys = |text: &str| {
        SCENE_KEYS.iter().fold(text.to_owned(), |text, (hint, key)| hint.reword(&text, key))
    };
    let mut field = WindField::read(files, options).map_err(|error| match error {
        Error::File { path, message } => Error::file(&path, in_keys(&message)),
        other => other,
    })?;
    // Each warning opens with the file's name, which must stay as it is.
    let name = format!("{}: ", files[0].display());
    for warning in &mut field.warnings {
        *warning = name.clone() + &in_keys(warning.strip_prefix(&name).unwrap_or(warning));
    }
    Ok(field)
}

fn read_scene(source: &SceneSource) -> Result<WindField> {
    let SceneSource { files, options, .. } = source;
    let field = match (&files[..], source.window) {
        ([name], _) if is_among(&REAL_NAMES, name) && *options != ReadOptions::default() => {
            bail!("variables, time, box, direction and land need a NetCDF `file`")
        }
        (_, Some(window)) => window.field(1)?,
        ([name], _) if is_among(&REAL_NAMES, name) => WindField::embedded(&name.to_string_lossy())?,
        _ => read_wind(files, options)?,
    };
    field.validate()?;
    Ok(field)
}

fn read_reference(source: &Path) -> Result<Instrument> {
    if is_among(&REFERENCES, source) {
        return design::instrument(&source.to_string_lossy(), Method::Corrected);
    }
    let radar = Instrument::read(source)?;
    Gmf::named(&radar.gmf).map_err(|error| error.in_file(source))?;
    Ok(radar)
}

/// Every model that an exhibit needs, by its name or path.
fn read_models(study: &Study, references: &[Instrument; 2]) -> Result<HashMap<String, Gmf>> {
    let mut wanted =
        vec![("[requirements]", &*study.requirements.gmf), ("[wide]", &study.wide.gmf)];
    let radar = study.papers_radar();
    wanted.push(("[radar]", &radar.gmf));
    wanted.extend(study.verdict_models.iter().map(|source| ("verdict_models", source.as_str())));
    wanted.extend(X_BAND_MODELS.map(|name| ("verdict_models", name)));
    wanted.extend(references.iter().map(|radar| ("[references]", radar.gmf.as_str())));
    let mut models = HashMap::new();
    for (place, source) in wanted {
        if !models.contains_key(source) {
            models.insert(source.to_owned(), within(place, Gmf::load(&[source]))?);
        }
    }
    Ok(models)
}

/// Whether a Kp was asked for that a fixed power overrules.
fn has_idle_kp(radar: &Requirements) -> bool {
    radar.peak_power_w.is_some() && radar.kp != Requirements::multimode().kp
}

impl Study {
    /// Refuses counts and ranges that cannot be used.
    fn check(&self) -> Result<()> {
        check_range("seeds", self.seeds as f64, 2.0, MAX_RUNS as f64)?;
        check_range("random_runs", self.random_runs as f64, 2.0, MAX_RUNS as f64)?;
        check_range("flight_orbits", self.flight_orbits, 0.05, 15.0)?;
        check_range("map_hours", self.map_hours, 0.1, 240.0)?;
        check_range("draws", self.draws as f64, 1.0, MAX_RUNS as f64)?;
        if self.verdict_models.is_empty() {
            bail!("verdict_models is empty; name a model, or leave the key out");
        }
        for (index, (key, range)) in self.ranges.iter().enumerate() {
            within(&format!("[ranges] {key}"), check_drawable(*key, range))?;
            if self.ranges[..index].iter().any(|(earlier, _)| earlier == key) {
                bail!("in [ranges], `{key}` is given twice; keep one");
            }
        }
        self.check_range_ends()
    }

    /// The table of the study that a radar comes from.
    fn place_of(&self, radar: Radar) -> &'static str {
        match radar {
            Radar::Multimode if self.radar.is_some() => "[radar]",
            Radar::Multimode | Radar::Xband => "[requirements]",
            Radar::XbandWide => "[wide], which takes its other keys from [requirements]",
            Radar::Hy2 => "[references] hy2",
            Radar::Quikscat => "[references] quikscat",
        }
    }
}

impl Paper {
    /// Reads a study's files, and refuses it at once if any exhibit could not be made.
    pub fn from_study(study: Study) -> Result<Self> {
        study.check()?;
        let [hy2, quikscat] = study
            .references
            .each_ref()
            .map(|source| within("[references]", read_reference(source)));
        let references = [hy2?, quikscat?];
        let models = read_models(&study, &references)?;
        let [low, medium, high] = [0, 1, 2]
            .map(|i| within(&format!("[scenes.{}]", REAL_NAMES[i]), read_scene(&study.scenes[i])));
        let paper = Self::assemble(study, models, references, [low?, medium?, high?]);
        paper.check()?;
        paper.check_draws()?;
        Ok(paper)
    }

    /// The paper of a study whose files have been read.
    pub(super) fn assemble(
        study: Study,
        models: HashMap<String, Gmf>,
        mut references: [Instrument; 2],
        scenes: [WindField; 3],
    ) -> Self {
        for (radar, source) in references.iter_mut().zip(&study.references) {
            if is_among(&REFERENCES, source) {
                radar.noise_figure_db =
                    study.reference_noise_figure_db.unwrap_or(radar.noise_figure_db);
                radar.system_loss_db =
                    study.reference_system_loss_db.unwrap_or(radar.system_loss_db);
            }
        }
        let testbed = Testbed::new(study.seed, scenes.clone());
        Self { study, models, references, scenes, testbed, cached: Cached::default() }
    }

    /// Refuses a radar that cannot be simulated. It may lack a design under one method, and the
    /// wide variant under both.
    fn check(&self) -> Result<()> {
        for radar in Radar::ALL {
            let place = self.study.place_of(radar);
            for method in METHODS {
                let flyable = self.radar(radar, method).and_then(|radar| Flight::new(radar).scan());
                within(&format!("{place}, under {method}"), if_designed(flyable))?;
            }
            if radar != Radar::XbandWide {
                within(place, self.instrument(radar))?;
            }
        }
        let narrow = self.instrument(Radar::Xband)?;
        self.study.verdict_models.iter().try_for_each(|model| {
            within("verdict_models", narrow.check_model(&self.models[model]).map(drop))
        })
    }

    /// What the paper was made from.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// What had to be assumed in reading the study's scenes, what will make it slow, and which
    /// designs do not exist.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<String> =
            self.scenes.iter().flat_map(|field| &field.warnings).cloned().collect();
        for (name, field) in REAL_NAMES.into_iter().zip(&self.scenes) {
            let times = field.winds.len() / USUAL_CELLS;
            if times >= 4 {
                warnings.push(format!(
                    "the {name} scene has {times} times the usual cells, and takes that much \
                     longer; give it a smaller box"
                ));
            }
        }
        for radar in Radar::ALL {
            for method in METHODS {
                let Err(error) = self.radar(radar, method) else { continue };
                let warning = format!(
                    "{} has no design under {method}, so its cells are left blank: {}",
                    self.study.place_of(radar).split(',').next().unwrap_or_default(),
                    error.reason()
                );
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }
        if self.study.radar.as_ref().is_some_and(has_idle_kp) {
            warnings.push(
                "[radar] has a fixed peak power, so its Kp is a result; to design for a Kp, leave \
                 [radar] out and give the radar under [requirements]"
                    .into(),
            );
        }
        warnings
    }

    /// The study's `low`, `medium` or `high` real scene.
    pub fn field(&self, name: &str) -> Result<&WindField> {
        choose("scene", name, &[0, 1, 2].map(|i| (REAL_NAMES[i], &self.scenes[i])))
    }

    /// One of those, or any other [`Scene`] by its name, such as `random:10`.
    pub fn scene(&self, name: &str) -> Result<Scene> {
        self.field(name).map_or_else(|_| name.parse(), |field| Ok(field.clone().into()))
    }
}
