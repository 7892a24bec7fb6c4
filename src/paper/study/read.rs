//! Reading a study from TOML.

use std::ops::RangeInclusive;
use std::path::Path;

use super::doubts::{of_own_input, with_doubt};
use super::input::Input;
use super::outputs::POWER;
use super::paths::{located, located_model};
use super::published::BANDWIDTH_MHZ;
use super::radar::{GUESSES, Origin};
use super::{REAL_NAMES, REFERENCES, SceneSource, Study, check_drawable};
use crate::design::KEYS as REQUIREMENT_KEYS;
use crate::design::{Design, NumericKey, Radar, Requirements};
use crate::error::{Result, choose, within};
use crate::formats::toml::section::{self, Section};
use crate::formats::toml::{MULTIMODE_TOML, XBAND_WIDE_TOML};
use crate::gmf::Gmf;
use crate::method::Method;
use crate::units::{Decibels, Degrees};
use crate::wind::{ReadOptions, Window};

pub(super) const FORMAT_VERSION: u32 = 1;
const KEYS: [&str; 17] = [
    "format_version",
    "seed",
    "seeds",
    "random_runs",
    "flight_orbits",
    "map_hours",
    "draws",
    "verdict_models",
    "guesses",
    "given",
    "requirements",
    "ranges",
    "wide",
    "radar",
    "published",
    "references",
    "scenes",
];
const SCENE_KEYS: [&str; 9] =
    ["file", "variables", "time", "box", "direction", "land", "corner", "turn_deg", "keep"];
const READ_KEYS: [&str; 5] = ["variables", "time", "box", "direction", "land"];
const REFERENCE_KEYS: [&str; 4] = ["hy2", "quikscat", "noise_figure_db", "system_loss_db"];
/// What the wide design does not take from `[requirements]`.
const WIDE_KEYS: [&str; 4] = ["inner_swath_km", "outer_swath_km", "polarizations", "gmf"];

type Ranges = Vec<(NumericKey, RangeInclusive<f64>)>;

impl Study {
    /// Reads a study file. Whatever it leaves out is as in the default study.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        section::read(path, |text| Self::from_toml(text, path.parent().unwrap_or(path)))
    }

    /// Parses the text of a study file whose paths start at `folder`.
    pub fn from_toml(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let top = Section::parse(text)?;
        let folder = folder.as_ref();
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
        let mut study = Self::default();
        study.seed = whole("seed")?.unwrap_or(study.seed);
        study.seeds = whole("seeds")?.map_or(study.seeds, |seeds| seeds as usize);
        study.random_runs = whole("random_runs")?.map_or(study.random_runs, |runs| runs as usize);
        study.flight_orbits = top.number("flight_orbits")?.unwrap_or(study.flight_orbits);
        study.map_hours = top.number("map_hours")?.unwrap_or(study.map_hours);
        study.draws = whole("draws")?.map_or(study.draws, |draws| draws as usize);

        let given = top.section_or_empty("requirements")?;
        let preset = Section::parse(XBAND_WIDE_TOML)?.only(&WIDE_KEYS);
        study.requirements =
            part(&top, "requirements", |table| design(&[table], Radar::Xband, folder))?;
        study.wide = part(&top, "wide", |table| {
            design(&[table, &preset, &given], Radar::XbandWide, folder)
        })?;
        if top.has("radar") {
            let preset = Section::parse(MULTIMODE_TOML)?;
            let radar = |table: &Section| design(&[table, &preset], Radar::Multimode, folder);
            study.radar = Some(part(&top, "radar", radar)?);
        }
        study.published = super::published_toml::read(&top.section_or_empty("published")?, folder)?;
        study.read_origins(&top)?;
        let checked = with_doubt(study.papers_radar().validate(), study.doubts_of_table2());
        within("[published.table2]", checked)?;
        if top.has("ranges") {
            study.ranges = part(&top, "ranges", ranges)?;
        } else {
            let is_idle = |key: &str| key == "kp" && given.has("peak_power_w");
            study.ranges.retain(|(key, _)| !given.has(key.name()) && !is_idle(key.name()));
        }
        match top.words("verdict_models")? {
            Some(sources) => {
                let models: Result<_> =
                    sources.iter().map(|name| located_model(name, folder)).collect();
                study.verdict_models =
                    models.map_err(|error| top.fault("verdict_models", error))?;
            }
            None if given.has("gmf") => study.verdict_models = vec![study.requirements.gmf.clone()],
            None => study.verdict_models.retain(|name| can_serve(name, &study.requirements)),
        }
        part(&top, "references", |table| study.read_references(table, folder))?;

        let scenes = top.section_or_empty("scenes")?;
        within("[scenes]", scenes.allow_only(&REAL_NAMES))?;
        for (source, name) in study.scenes.iter_mut().zip(REAL_NAMES) {
            *source = part(&scenes, &format!("scenes.{name}"), |table| scene(table, name, folder))?;
        }
        Ok(study)
    }

    /// Records what the values alone do not show: which inputs of the paper's radar the file gives
    /// at our own value, and which others it takes off the list of `guesses`.
    fn read_origins(&mut self, top: &Section) -> Result<()> {
        let guesses = keys_in(top, "guesses", &GUESSES)?;
        let is_listed = |key: &str| guesses.as_ref().is_some_and(|listed| listed.contains(&key));
        let mut given = keys_in(top, "given", &REQUIREMENT_KEYS)?.unwrap_or_default();
        let (basis, _) = self.basis();
        let table = top.section_or_empty(basis.place().trim_matches(['[', ']']))?;
        if !is_saved(top)? {
            given.extend(
                REQUIREMENT_KEYS.into_iter().filter(|key| table.has(key) && !is_listed(key)),
            );
        } else if guesses.is_none() {
            // It was saved when Table 3 was only compared with, so that must not change its radar.
            let radar = self.resolved();
            given.extend(
                REQUIREMENT_KEYS.into_iter().filter(|key| radar.origin(key) == Origin::Table3),
            );
        }
        // That is how a saved [radar] says that it has no fixed power.
        if let Some(radar) = &mut self.radar
            && given.contains(&POWER)
            && !table.has(POWER)
        {
            radar.peak_power_w = None;
        }
        let (preset, own) = (Input::all_of(&basis.preset()), Input::all_of(&self.basis().1));
        let at_our_value = own.iter().filter(|input| preset.contains(input)).map(Input::key);
        self.given = at_our_value.filter(|key| given.contains(key)).collect();

        for key in GUESSES.into_iter().filter(|key| guesses.is_some() && !is_listed(key)) {
            // One that is given, or that follows from those before it, needs no record.
            if self.resolved().is_guess(key) {
                self.settled.insert(key);
            }
        }
        Ok(())
    }

    fn read_references(&mut self, table: &Section, folder: &Path) -> Result<()> {
        table.allow_only(&REFERENCE_KEYS)?;
        for (source, name) in self.references.iter_mut().zip(REFERENCES) {
            if let Some(given) = table.text(name)? {
                *source = located(&REFERENCES, &given, folder);
            }
        }
        self.reference_noise_figure_db = table.number("noise_figure_db")?.map(Decibels);
        self.reference_system_loss_db = table.number("system_loss_db")?.map(Decibels);
        Ok(())
    }
}

/// The names that a list has, each of which must be among the `known`.
fn keys_in(top: &Section, list: &str, known: &[&'static str]) -> Result<Option<Vec<&'static str>>> {
    let Some(names) = top.words(list)? else { return Ok(None) };
    let choices: Vec<_> = known.iter().map(|&key| (key, key)).collect();
    let keys: Result<_> = names.iter().map(|name| choose("input", name, &choices)).collect();
    keys.map(Some).map_err(|error| top.fault(list, error))
}

/// Whether pencilbeam wrote the file, and so filled in every key, given or not.
fn is_saved(top: &Section) -> Result<bool> {
    let inputs = Input::all_of(&Requirements::xband());
    let is_full =
        |table: Section| table.has("name") && inputs.iter().all(|input| table.has(input.key()));
    Ok(is_full(top.section_or_empty("requirements")?) && is_full(top.section_or_empty("wide")?))
}

/// What `read` makes of a table, which counts as empty if it is left out.
fn part<T>(parent: &Section, place: &str, read: impl FnOnce(&Section) -> Result<T>) -> Result<T> {
    let table = parent.section_or_empty(place.rsplit('.').next().unwrap_or(place))?;
    within(&format!("[{place}]"), read(&table))
}

fn design(layers: &[&Section], radar: Radar, folder: &Path) -> Result<Requirements> {
    let asked = Requirements::layered(layers, radar.name(), |source| located_model(source, folder));
    let doubt = |key: NumericKey| of_own_input(key.name(), layers[0].number(key.name()).ok()??);
    let asked = with_doubt(asked, NumericKey::all().filter_map(doubt))?;
    let bandwidth_mhz = asked.bandwidth_mhz.or(Some(BANDWIDTH_MHZ));
    Ok(Requirements { bandwidth_mhz, defaulted: Vec::new(), ..asked })
}

/// A default model is dropped if it cannot serve a design that the design's own model can.
fn can_serve(name: &str, asked: &Requirements) -> bool {
    let serves = |method| {
        let design = Design::new(asked, method);
        design.and_then(|design| design.instrument.check_model(&Gmf::named(name)?)).is_ok()
    };
    name == asked.gmf || serves(Method::Corrected) || serves(Method::Printed)
}

fn ranges(table: &Section) -> Result<Ranges> {
    let numeric: Vec<&str> = NumericKey::all().map(NumericKey::name).collect();
    let mut others = REQUIREMENT_KEYS.into_iter().filter(|key| !numeric.contains(key));
    if let Some(key) = others.find(|key| table.has(key)) {
        return Err(table.fault(key, "it is not a number, so it has no range; leave it out"));
    }
    table.allow_only(&numeric)?;
    let mut ranges = Vec::new();
    for key in NumericKey::all() {
        let expected = "two numbers, the lower end and the upper, as in [0.05, 0.25]";
        if let Some([low, high]) = table.number_pair(key.name(), expected)? {
            check_drawable(key, &(low..=high)).map_err(|error| table.fault(key.name(), error))?;
            ranges.push((key, low..=high));
        }
    }
    Ok(ranges)
}

fn scene(table: &Section, name: &str, folder: &Path) -> Result<SceneSource> {
    table.allow_only(&SCENE_KEYS)?;
    let mut source = SceneSource::stand_in(name);
    source.options = read_options(table)?;
    source.window = window(table)?;
    if let Some(files) = table.words("file")? {
        source.files = files.iter().map(|file| located(&REAL_NAMES, file, folder)).collect();
    }
    let is_given = table.has("file") || source.window.is_some();
    source.keep = table.boolean("keep")?.unwrap_or(is_given);
    source.is_let_go = !source.keep && source != SceneSource::stand_in(name);
    Ok(source)
}

fn read_options(table: &Section) -> Result<ReadOptions> {
    let variables = table.parsed::<String>("variables")?.map(|names| {
        let names: Vec<String> = names.split(',').map(|name| name.trim().into()).collect();
        names
            .try_into()
            .map_err(|_| table.fault("variables", "give two names, as in [\"u10\", \"v10\"]"))
    });
    Ok(ReadOptions {
        variables: variables.transpose()?,
        time: table.parsed("time")?,
        region: table.parsed("box")?,
        direction: table.parsed("direction")?,
        land: table.parsed("land")?,
    })
}

fn window(table: &Section) -> Result<Option<Window>> {
    let corner = table.number_pair("corner", "degrees north and east, as in [-37, 85]")?;
    let turn = table.number("turn_deg")?;
    let Some([north, west]) = corner else {
        return turn.map_or(Ok(None), |_| Err(table.fault("turn_deg", "it needs a `corner`")));
    };
    if table.has("file") {
        return Err(table.fault("corner", "it cuts the built-in wind; for a `file`, give a `box`"));
    }
    if !(Window::LOWEST..=90.0).contains(&north) || !(-360.0..=360.0).contains(&west) {
        let limits = format!("stay from {} to 90 north, and -360 to 360 east", Window::LOWEST);
        return Err(table.fault("corner", limits));
    }
    if turn.is_some_and(|turn| !turn.is_finite()) {
        return Err(table.fault("turn_deg", "give a finite number of degrees"));
    }
    let window = Window { north, west, turn: Degrees(turn.unwrap_or(0.0)) };
    if window.field(1).is_err() {
        return Err(
            table.fault("corner", "the 15° south and east of it are all land; move it to sea")
        );
    }
    if let Some(key) = READ_KEYS.into_iter().find(|key| table.has(key)) {
        return Err(
            table.fault(key, "it is for a NetCDF `file`, and not for a `corner`; leave it out")
        );
    }
    Ok(Some(window))
}
