//! Studies as TOML.

use std::path::{Component, Path, PathBuf};

use toml::Value;

use super::requirements::KEYS as REQUIREMENT_KEYS;
use super::section::{self, Section};
use crate::design::{Design, Requirements};
use crate::error::{Error, Result, bail, invalid, within};
use crate::formats;
use crate::gmf::Gmf;
use crate::method::Method;
use crate::paper::study::{REAL, REFERENCES, is_among};
use crate::paper::{SceneSource, Study};
use crate::wind::{Land, ReadOptions};

const FORMAT_VERSION: u32 = 1;
const KEYS: [&str; 8] = [
    "format_version",
    "seed",
    "seeds",
    "verdict_models",
    "requirements",
    "wide",
    "references",
    "scenes",
];
const SCENE_KEYS: [&str; 6] = ["file", "variables", "time", "box", "direction", "land"];
/// What the wide design does not take from `[requirements]`.
const WIDE_KEYS: [&str; 4] = ["inner_swath_km", "outer_swath_km", "polarizations", "gmf"];
const PAPERS_BANDWIDTH_MHZ: f64 = 1.0;
/// The first line of a study that was saved beside its figures.
const HEADING: &str = "# The study behind these figures: pencilbeam reproduce --study study.toml\n";

/// What `read` makes of a table, which counts as empty if it is left out.
fn part<T>(parent: &Section, place: &str, read: impl FnOnce(&Section) -> Result<T>) -> Result<T> {
    let table = parent.section_or_empty(place.rsplit('.').next().unwrap_or(place))?;
    within(&format!("[{place}]"), read(&table))
}

/// A built-in name stays as it is, and a path starts at `folder`.
fn located(names: &[&str], source: &str, folder: &Path) -> PathBuf {
    if is_among(names, source.as_ref()) { source.into() } else { folder.join(source) }
}

fn model(source: &str, folder: &Path) -> Result<String> {
    match (Gmf::named(source), folder.join(source)) {
        (Ok(gmf), _) => Ok(gmf.name().into()),
        (Err(unknown), path) if path.extension().is_none() && !path.exists() => {
            bail!("{unknown}, or a file")
        }
        (Err(_), path) => Ok(path.to_string_lossy().into()),
    }
}

fn scene(table: &Section, name: &str, folder: &Path) -> Result<SceneSource> {
    table.allow_only(&SCENE_KEYS)?;
    let files = table.words("file")?.unwrap_or_else(|| vec![name.into()]);
    let variables = table.parsed::<String>("variables")?.map(|names| {
        let names: Vec<String> = names.split(',').map(|name| name.trim().into()).collect();
        names
            .try_into()
            .map_err(|_| table.fault("variables", "give two names, as in [\"u10\", \"v10\"]"))
    });
    let options = ReadOptions {
        variables: variables.transpose()?,
        time: table.parsed("time")?,
        region: table.parsed("box")?,
        direction: table.parsed("direction")?,
        land: table.parsed("land")?,
    };
    Ok(SceneSource {
        files: files.iter().map(|file| located(&REAL, file, folder)).collect(),
        options,
    })
}

impl Study {
    /// Reads a study file. Whatever it leaves out is as in the default study.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        section::read(path, |text| Self::from_toml(text, path.parent().unwrap_or(path)))
    }

    /// Parses the text of a study file whose paths start at `folder`.
    pub fn from_toml(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let (top, folder, default) = (Section::parse(text)?, folder.as_ref(), Self::default());
        top.has_version(FORMAT_VERSION)?;
        if let Some(key) = REQUIREMENT_KEYS.into_iter().find(|key| top.has(key)) {
            return Err(
                top.fault(key, "in a study this goes under a line that says [requirements]")
            );
        }
        top.allow_only(&KEYS)?;
        let whole = |key| {
            top.parsed::<u64>(key).map_err(|_| top.fault(key, "give a whole number, not below 0"))
        };
        let design = |layers: &[&Section], name| {
            let asked = Requirements::layered(layers, name, |source| model(source, folder))?;
            let bandwidth_mhz = asked.bandwidth_mhz.or(Some(PAPERS_BANDWIDTH_MHZ));
            Ok(Requirements { bandwidth_mhz, defaulted: Vec::new(), ..asked })
        };
        let given = top.section_or_empty("requirements")?;
        let requirements = part(&top, "requirements", |table| design(&[table], "xband"))?;
        let preset = Section::parse(super::XBAND_WIDE_TOML)?.only(&WIDE_KEYS);
        let wide = part(&top, "wide", |table| design(&[table, &preset, &given], "xband-wide"))?;
        let verdict_models = match top.words("verdict_models")? {
            Some(sources) => {
                let models = sources.iter().map(|source| model(source, folder));
                models.collect::<Result<_>>().map_err(|error| top.fault("verdict_models", error))?
            }
            None if given.has("gmf") => vec![requirements.gmf.clone()],
            None => default
                .verdict_models
                .into_iter()
                .filter(|name| can_serve(name, &requirements))
                .collect(),
        };
        let references = part(&top, "references", |table| {
            table.allow_only(&REFERENCES)?;
            let [hy2, quikscat] = REFERENCES.map(|name| {
                Ok::<_, Error>(located(
                    &REFERENCES,
                    table.text(name)?.as_deref().unwrap_or(name),
                    folder,
                ))
            });
            Ok([hy2?, quikscat?])
        })?;
        let scenes = top.section_or_empty("scenes")?;
        within("[scenes]", scenes.allow_only(&REAL))?;
        let [low, medium, high] = REAL.map(|name| {
            part(&scenes, &format!("scenes.{name}"), |table| scene(table, name, folder))
        });
        Ok(Self {
            seed: whole("seed")?.unwrap_or(default.seed),
            seeds: whole("seeds")?.map_or(default.seeds, |seeds| seeds as usize),
            verdict_models,
            requirements,
            wide,
            references,
            scenes: [low?, medium?, high?],
        })
    }

    /// The whole study as text, with paths that start at `folder`, which must exist.
    pub fn to_toml(&self, folder: impl AsRef<Path>) -> Result<String> {
        let file = |names: &[&str], source: &Path| match is_among(names, source) {
            true => Ok(source.to_string_lossy().into()),
            false => relative(source, folder.as_ref()),
        };
        let model = |source: &String| {
            Gmf::named(source).map_or_else(|_| file(&[], source.as_ref()), |_| Ok(source.clone()))
        };
        let models = self.verdict_models.iter().map(model).collect::<Result<Vec<String>>>()?;
        // TOML's integers are signed.
        let seed = i64::try_from(self.seed)
            .map_or_else(|_| Value::from(self.seed.to_string()), Value::from);
        let mut text = format!(
            "{HEADING}format_version = {FORMAT_VERSION}\nseed = {seed}\nseeds = {}\nverdict_models = {}\n",
            self.seeds,
            Value::from(models)
        );
        for (place, asked) in [("requirements", &self.requirements), ("wide", &self.wide)] {
            let keys = toml::to_string(&Requirements { gmf: model(&asked.gmf)?, ..asked.clone() });
            text += &format!("\n[{place}]\n{}", keys.map_err(|error| invalid!("{error}"))?);
        }
        text += "\n[references]\n";
        for (name, source) in REFERENCES.into_iter().zip(&self.references) {
            text += &format!("{name} = {}\n", Value::from(file(&REFERENCES, source)?));
        }
        for (name, SceneSource { files, options }) in REAL.into_iter().zip(&self.scenes) {
            let files =
                files.iter().map(|source| file(&REAL, source)).collect::<Result<Vec<String>>>()?;
            let land = |land| match land {
                Land::File => "file",
                Land::None => "none",
                _ => "builtin",
            };
            let values = [
                Some(if let [one] = &files[..] { one.as_str().into() } else { files.into() }),
                options.variables.clone().map(|names| Vec::from(names).into()),
                options.time.as_ref().map(|time| time.to_string().into()),
                options.region.map(|region| region.to_string().into()),
                options.direction.map(|direction| direction.to_string().into()),
                options.land.map(|choice| Value::from(land(choice))),
            ];
            text += &format!("\n[scenes.{name}]\n");
            text.extend(
                SCENE_KEYS
                    .into_iter()
                    .zip(values)
                    .filter_map(|(key, value)| Some(format!("{key} = {}\n", value?))),
            );
        }
        Ok(text)
    }

    /// Refuses a `folder` whose `study.toml` was not written by [`Study::publish`].
    fn check_folder(folder: impl AsRef<Path>) -> Result<()> {
        let path = folder.as_ref().join("study.toml");
        match formats::read_bytes(&path, HEADING.len() as u64 - 1) {
            Ok(start) if start != HEADING.trim_end().as_bytes() => Err(Error::file(
                &path,
                "the study would be saved over this one; move it, or choose another folder",
            )),
            _ => Ok(()),
        }
    }

    /// Saves it as `study.toml` in `folder`.
    pub fn publish(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        Self::check_folder(folder)?;
        formats::make_folder(folder)?;
        formats::write(&folder.join("study.toml"), self.to_toml(folder)?.as_bytes())
    }
}

/// A default model is dropped if it cannot serve a design that the design's own model can.
fn can_serve(name: &str, asked: &Requirements) -> bool {
    let served = Design::new(asked, Method::Corrected)
        .and_then(|design| design.instrument.check_model(&Gmf::named(name)?));
    name == asked.gmf || served.is_ok()
}

/// The way from `folder` to `file`. The file's own name is kept, be it a link.
fn relative(file: &Path, folder: &Path) -> Result<String> {
    let real = |path: &Path| {
        Path::new(".").join(path).canonicalize().map_err(|error| Error::file(path, error))
    };
    let (to, from) = (real(file.parent().unwrap_or(file))?, real(folder)?);
    let shared = to.components().zip(from.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let start = (from.components().count() == shared).then_some(Component::CurDir);
    let way: PathBuf = start.into_iter().chain(up).chain(to.components().skip(shared)).collect();
    Ok(way.join(file.file_name().unwrap_or_default()).to_string_lossy().into())
}
