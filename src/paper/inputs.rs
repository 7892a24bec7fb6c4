//! A study's files, read and checked before any long work.

use std::collections::HashMap;
use std::path::Path;

use super::study::{REAL, REFERENCES, SceneSource, Study, check_drawable, is_among};
use super::trials::METHODS;
use super::{Memories, Paper};
use crate::design::{self, Design, Requirements};
use crate::error::{Result, bail, check_range, choose, within};
use crate::experiment::{Experiment, MAX_RUNS, Testbed};
use crate::flight::Flight;
use crate::gmf::Gmf;
use crate::hint::Hint;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::wind::{ReadOptions, Scene, WindField};

/// The built-in models that the exhibits compare.
pub(super) const X_BAND_MODELS: [&str; 3] = ["masuko", "xmod2-dlr", "xmod2"];
/// The cells of a built-in scene.
const USUAL_CELLS: usize = 3600;

/// The wind reader's advice, in the keys of a study's scene.
fn as_key(hint: Hint) -> Option<&'static str> {
    Some(match hint {
        Hint::Variables => "`variables`",
        Hint::VariablePair => "`variables` U,V",
        Hint::Time => "`time`",
        Hint::Date => "`time` DATE",
        Hint::Region => "`box`",
        Hint::Direction => "`direction` to or `direction` from",
        Hint::FileLand => "`land` file",
        Hint::BuiltinLand => "`land` builtin",
        Hint::NoLand => "`land` none",
        Hint::BuiltinOrNoLand => "`land` builtin or none",
        _ => return None,
    })
}

fn read_scene(source: &SceneSource) -> Result<WindField> {
    let SceneSource { files, options, .. } = source;
    let field = match (&files[..], source.window) {
        ([name], _) if is_among(&REAL, name) && *options != ReadOptions::default() => {
            bail!("variables, time, box, direction and land need a NetCDF `file`")
        }
        (_, Some(window)) => window.field(1)?,
        ([name], _) if is_among(&REAL, name) => WindField::embedded(&name.to_string_lossy())?,
        _ => Hint::worded(as_key, || WindField::read(files, options))?,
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
        Ok(())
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
            .map(|i| within(&format!("[scenes.{}]", REAL[i]), read_scene(&study.scenes[i])));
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
        let testbed = Testbed::real(study.seed, scenes.clone());
        Self { study, models, references, scenes, testbed, memory: Memories::default() }
    }

    fn check(&self) -> Result<()> {
        let places = [
            ("xband", "[requirements]"),
            ("xband-wide", "[wide], which takes its other keys from [requirements]"),
            ("hy2", "[references] hy2"),
            ("quikscat", "[references] quikscat"),
        ];
        for (name, place) in places {
            for method in METHODS {
                let flyable =
                    self.experiment(name, method).and_then(|radar| Flight::new(radar).scan());
                within(&format!("{place}, under {method}"), flyable)?;
            }
        }
        self.study.verdict_models.iter().try_for_each(|model| {
            let judged = self.designed(&self.study.requirements, model, Method::Corrected);
            within("verdict_models", judged.map(drop))
        })
    }

    /// What the paper was made from.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// What had to be assumed in reading the study's scenes, and what will make it slow.
    pub fn warnings(&self) -> Vec<String> {
        let large = REAL.into_iter().zip(&self.scenes).filter_map(|(name, field)| {
            let times = field.winds.len() / USUAL_CELLS;
            (times >= 4).then(|| {
                format!("the {name} scene has {times} times the usual cells, and takes that much longer; give it a smaller box")
            })
        });
        self.scenes.iter().flat_map(|field| &field.warnings).cloned().chain(large).collect()
    }

    /// The study's `xband` or `xband-wide`.
    pub fn design(&self, name: &str, method: Method) -> Result<Design> {
        let Study { requirements, wide, .. } = &self.study;
        let asked = choose("design", name, &[("xband", requirements), ("xband-wide", wide)])?;
        Design::new(&Requirements { name: name.into(), ..asked.clone() }, method)
    }

    /// The study's `xband`, `xband-wide`, `hy2` or `quikscat`, with its model and the study's seed.
    pub fn experiment(&self, name: &str, method: Method) -> Result<Experiment> {
        let choices =
            [("xband", None), ("xband-wide", None), ("hy2", Some(0)), ("quikscat", Some(1))];
        let radar = match choose("instrument", name, &choices)? {
            Some(i) => Instrument { name: name.into(), ..self.references[i].clone() },
            None => self.design(name, method)?.instrument,
        };
        self.with_radar(radar, method)
    }

    /// The design that is `asked` for, under another `model`.
    pub(super) fn designed(
        &self,
        asked: &Requirements,
        model: &str,
        method: Method,
    ) -> Result<Experiment> {
        let radar = Design::new(asked, method)?.instrument;
        self.with_radar(Instrument { gmf: model.into(), ..radar }, method)
    }

    fn with_radar(&self, radar: Instrument, method: Method) -> Result<Experiment> {
        let gmf = &self.models[&radar.gmf];
        self.testbed.experiment(radar, gmf, method)
    }

    /// The study's own model of `xband`, and then the other built-in ones.
    pub(super) fn compared_models(&self) -> impl Iterator<Item = &str> {
        let own = self.study.requirements.gmf.as_str();
        [own].into_iter().chain(X_BAND_MODELS.into_iter().filter(move |&name| name != own))
    }

    /// The study's `low`, `medium` or `high` real scene.
    pub fn field(&self, name: &str) -> Result<&WindField> {
        choose("scene", name, &[0, 1, 2].map(|i| (REAL[i], &self.scenes[i])))
    }

    /// One of those, or any other [`Scene`] by its name, such as `random:10`.
    pub fn scene(&self, name: &str) -> Result<Scene> {
        self.field(name).map_or_else(|_| name.parse(), |field| Ok(field.clone().into()))
    }
}
