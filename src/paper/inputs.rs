//! A study's files, read and checked before any long work.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::shared::{METHODS, Radar, X_BAND_MODELS, if_designed};
use super::study::radar::Basis;
use super::study::references::{Changes, REFERENCE_TABLES};
use super::study::{REAL_NAMES, REFERENCES, SceneSource, Study, check_drawable, is_among};
use super::{Cached, Paper};
use crate::design;
use crate::error::{Error, Result, bail, check_range, choose, invalid, within};
use crate::experiment::{MAX_RUNS, Testbed};
use crate::flight::Flight;
use crate::gmf::Gmf;
use crate::hint::Hint;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::wind::{ReadOptions, Scene, WindField};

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
    let radar = study.resolved();
    wanted.push((radar.place_of("gmf"), &radar.asked.gmf));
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

    /// HY-2A or QuikSCAT, with what the study gives of the paper's table of it.
    fn reference(&self, index: usize) -> Result<Instrument> {
        let radar = within("[references]", read_reference(&self.references[index]))?;
        let changes = &self.published.references[index];
        if changes.is_empty() {
            return Ok(radar);
        }
        let with = |changes: &Changes| {
            let radar = changes.applied_to(&radar)?;
            radar.check_model(&Gmf::named(&radar.gmf)?)?;
            radar.links(Method::Corrected).map(|_| radar)
        };
        let changed = with(changes).map_err(|refusal| {
            // A refusal names the key that would make up for a slip, and not the slip itself.
            let (keys, doubts): (Vec<_>, Vec<_>) =
                self.doubts_of_reference(index).into_iter().unzip();
            match with(&changes.without(&keys)) {
                Ok(_) => invalid!("the radar cannot be simulated: {}", doubts.join(". Also, ")),
                Err(_) => refusal,
            }
        });
        within(&format!("[published.{}]", REFERENCE_TABLES[index]), changed)
    }
}

impl Paper {
    /// Reads a study's files, and refuses it at once if any exhibit could not be made.
    pub fn from_study(study: Study) -> Result<Self> {
        study.check()?;
        let [hy2, quikscat] = [0, 1].map(|index| study.reference(index));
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
        for (index, radar) in references.iter_mut().enumerate() {
            if study.has_our_value(index, "noise_figure_db") {
                radar.noise_figure_db =
                    study.reference_noise_figure_db.unwrap_or(radar.noise_figure_db);
            }
            if study.has_our_value(index, "system_loss_db") {
                radar.system_loss_db =
                    study.reference_system_loss_db.unwrap_or(radar.system_loss_db);
            }
        }
        let testbed = Testbed::new(study.seed, scenes.clone());
        let resolved = study.resolved();
        Self { study, resolved, models, references, scenes, testbed, cached: Cached::default() }
    }

    /// The table of the study that a radar comes from.
    fn place_of(&self, radar: Radar) -> &'static str {
        match radar {
            Radar::Multimode if self.resolved.basis == Basis::Multimode => "[published.table2]",
            Radar::Multimode => self.resolved.basis.place(),
            Radar::Xband => "[requirements]",
            Radar::XbandWide => "[wide], which takes its other keys from [requirements]",
            Radar::Hy2 => "[references] hy2",
            Radar::Quikscat => "[references] quikscat",
        }
    }

    /// Refuses a radar that its model cannot serve, or that cannot be flown. One that has no design
    /// only leaves its cells blank.
    fn check(&self) -> Result<()> {
        for radar in Radar::ALL {
            let place = self.place_of(radar);
            for method in METHODS {
                let flyable = self.radar(radar, method).and_then(|radar| Flight::new(radar).scan());
                within(&format!("{place}, under {method}"), if_designed(flyable))?;
            }
        }
        let Some(narrow) = if_designed(self.instrument(Radar::Xband))? else { return Ok(()) };
        self.study.verdict_models.iter().try_for_each(|model| {
            within("verdict_models", narrow.check_model(&self.models[model]).map(drop))
        })
    }

    /// What the paper was made from.
    pub fn study(&self) -> &Study {
        &self.study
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
