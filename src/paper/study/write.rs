//! Writing a study as TOML, with every default filled in.

use std::path::Path;

use toml::Value;

use super::outputs::POWER;
use super::paths::{name_or_path, relative_model};
use super::read::FORMAT_VERSION;
use super::{REAL_NAMES, REFERENCES, SceneSource, Study};
use crate::design::Requirements;
use crate::error::{Error, Result, invalid};
use crate::formats;
use crate::wind::Land;

/// The first line of a study that was saved beside its figures.
const HEADING: &str = "# The study behind these figures: pencilbeam reproduce --study study.toml\n";

impl Study {
    /// The whole study as text, with paths that start at `folder`, which must exist.
    pub fn to_toml(&self, folder: impl AsRef<Path>) -> Result<String> {
        Ok(HEADING.to_owned() + &self.settings(folder.as_ref())?)
    }

    /// Saves it as `study.toml` in `folder`.
    pub fn publish(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.save(folder.as_ref(), "study.toml", HEADING)
    }

    /// Saves it under a `heading` of comments, but not over a file with another first line.
    pub(crate) fn save(&self, folder: &Path, name: &str, heading: &str) -> Result<()> {
        let path = folder.join(name);
        let first_line = heading.lines().next().unwrap_or_default().as_bytes();
        let start = formats::read_bytes(&path, first_line.len() as u64);
        if start.is_ok_and(|start| start != first_line) {
            let advice =
                "the study would be saved over this one; move it, or choose another folder";
            return Err(Error::file(&path, advice));
        }
        formats::make_folder(folder)?;
        formats::write(&path, (heading.to_owned() + &self.settings(folder)?).as_bytes())
    }

    pub(super) fn settings(&self, folder: &Path) -> Result<String> {
        // TOML's integers are signed.
        let seed = i64::try_from(self.seed).map_or(self.seed.to_string().into(), Value::from);
        let models = self.verdict_models.iter().map(|source| relative_model(source, folder));
        let mut text = setting("format_version", FORMAT_VERSION);
        text += &setting("seed", seed);
        text += &setting("seeds", self.seeds as i64);
        text += &setting("random_runs", self.random_runs as i64);
        text += &setting("flight_orbits", self.flight_orbits);
        text += &setting("map_hours", self.map_hours);
        text += &setting("draws", self.draws as i64);
        text += &setting("verdict_models", models.collect::<Result<Vec<String>>>()?);
        text += "# What is still a guess of ours, and so is varied or marked as assumed:\n";
        text += &setting("guesses", self.resolved().guesses());
        let mut given = Vec::from_iter(self.given.iter().copied());
        // A [radar] that left its power out would otherwise be read with ours.
        given.extend(
            self.radar.as_ref().filter(|radar| radar.peak_power_w.is_none()).map(|_| POWER),
        );
        if !given.is_empty() {
            text +=
                "# What the study itself gives of the paper's radar, although no value shows it:\n";
            text += &setting("given", given);
        }

        let radar = self.radar.as_ref().map(|radar| ("radar", radar));
        let designs = [("requirements", &self.requirements), ("wide", &self.wide)];
        for (place, asked) in designs.into_iter().chain(radar) {
            let asked = Requirements { gmf: relative_model(&asked.gmf, folder)?, ..asked.clone() };
            text += &format!("\n[{place}]\n");
            text += &toml::to_string(&asked).map_err(|error| invalid!("{error}"))?;
        }
        if self.radar.is_none() {
            // A filled-in table would keep a later change of the requirements from the exhibits.
            text += &format!("\n# There is no [radar]. {}\n", self.radar_origin());
        }
        text += &self.published.to_toml(folder)?;
        text += "\n[ranges]\n";
        for (key, range) in &self.ranges {
            text += &setting(key.name(), vec![*range.start(), *range.end()]);
        }
        text += "\n[references]\n";
        for (name, source) in REFERENCES.into_iter().zip(&self.references) {
            text += &setting(name, name_or_path(&REFERENCES, source, folder)?);
        }
        text += &optional("noise_figure_db", self.reference_noise_figure_db.map(|level| level.0));
        text += &optional("system_loss_db", self.reference_system_loss_db.map(|level| level.0));
        for (name, source) in REAL_NAMES.into_iter().zip(&self.scenes) {
            text += &format!("\n[scenes.{name}]\n{}", scene(source, name, folder)?);
        }
        Ok(text)
    }
}

fn setting(key: &str, value: impl Into<Value>) -> String {
    format!("{key} = {}\n", value.into())
}

fn optional(key: &str, value: Option<impl Into<Value>>) -> String {
    value.map(|value| setting(key, value)).unwrap_or_default()
}

fn scene(source: &SceneSource, name: &str, folder: &Path) -> Result<String> {
    let keep = optional("keep", source.is_stand_in(name).then_some(false));
    if let Some(window) = source.window {
        let corner = setting("corner", vec![window.north, window.west]);
        return Ok(corner + &setting("turn_deg", window.turn.0) + &keep);
    }
    let files = source.files.iter().map(|file| name_or_path(&REAL_NAMES, file, folder));
    let files: Vec<String> = files.collect::<Result<_>>()?;
    let options = &source.options;
    let land = options.land.map(|land| match land {
        Land::File => "file",
        Land::None => "none",
        _ => "builtin",
    });
    let mut text = match &files[..] {
        [one] => setting("file", one.as_str()),
        _ => setting("file", files),
    };
    text += &optional("variables", options.variables.clone().map(Vec::from));
    text += &optional("time", options.time.as_ref().map(ToString::to_string));
    text += &optional("box", options.region.map(|region| region.to_string()));
    text += &optional("direction", options.direction.map(|direction| direction.to_string()));
    text += &optional("land", land);
    Ok(text + &keep)
}
