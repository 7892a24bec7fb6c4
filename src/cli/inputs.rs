//! Inputs that are given by a built-in name, or as files.

use std::path::{Path, PathBuf};

use clap::Args;
use pencilbeam::prelude::*;
use pencilbeam::wind::{Convention, Land, ReadOptions, Region, TimeStep};
use pencilbeam::{Error, Result};

use super::output::is_path;

// How to read a wind. A doc comment here would become the commands' own.
#[derive(Args)]
pub struct Reading {
    /// The names of the wind file's two components, or of its speed and direction
    #[arg(long, value_name = "U,V", value_parser = pair)]
    variables: Option<[String; 2]>,
    /// The file's time step: an index from 0, or a date such as 2012-01-31T06:00
    #[arg(long, value_name = "INDEX|DATE")]
    time: Option<TimeStep>,
    /// The part of the file's grid to read, in degrees; it runs east from W to E
    #[arg(long = "box", value_name = "S,N,W,E", allow_hyphen_values = true)]
    region: Option<Region>,
    /// Whether the file's direction is where the wind comes from or blows to
    #[arg(long, value_name = "from|to")]
    direction: Option<Convention>,
    /// The land mask [default: the file's; without one, fly takes the built-in one]
    #[arg(long, value_name = "file|builtin|none")]
    land: Option<Land>,
}

pub fn pair(text: &str) -> Result<[String; 2], &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [first, second] => Ok([first.into(), second.into()]),
        _ => Err("give two names, as in u10,v10"),
    }
}

/// A built-in by its name, or else what `read` makes of the file.
pub fn built_in_or<T>(
    argument: &Path,
    built_in: Result<T>,
    read: impl FnOnce() -> Result<T>,
) -> Result<T> {
    match built_in {
        Err(_) if is_path(argument) && !argument.to_string_lossy().starts_with("random:") => read(),
        other => other.map_err(|error| Error::Invalid(format!("{error}; or give a file"))),
    }
}

/// Names the wind's file in an error. A built-in wind is not at fault.
pub fn blame_wind(error: Error, wind: &[PathBuf]) -> Error {
    if wind[0].exists() { error.in_file(&wind[0]) } else { error }
}

pub fn requirements(argument: &Path) -> Result<Requirements> {
    match argument.to_str() {
        Some("multimode") => Ok(Requirements::multimode()),
        Some("xband") => Ok(Requirements::xband()),
        Some("xband-wide") => Ok(Requirements::xband_wide()),
        Some(name) if !is_path(argument) => Err(Error::Invalid(format!(
            "unknown design `{name}`; use multimode, xband, xband-wide or a TOML file"
        ))),
        _ => Requirements::read(argument),
    }
}

impl Reading {
    /// `fallback` is the mask of a file when `--land` is not given.
    pub fn scene(&self, wind: &[PathBuf], fallback: Option<Land>) -> Result<Scene> {
        let mut options = ReadOptions::default();
        options.variables = self.variables.clone();
        options.time = self.time.clone();
        options.region = self.region;
        options.direction = self.direction;
        let needs_file = options != ReadOptions::default();
        options.land = self.land.or(fallback);
        let read = || WindField::read(wind, &options).map(Scene::from);
        let [one] = wind else { return read() };
        let mut named = one.to_string_lossy().parse::<Scene>();
        match &mut named {
            Ok(_) if needs_file => {
                return Err(Error::Invalid(
                    "--variables, --time, --box and --direction need --wind FILE.nc".into(),
                ));
            }
            Ok(Scene::Fixed(field)) if self.land.is_some() => field.use_land(self.land)?,
            Ok(scene) if self.land.is_some() => scene.field(0, 0).to_mut().use_land(self.land)?,
            _ => {}
        }
        built_in_or(one, named, read)
    }
}
