//! The options that `simulate` and `fly` share.

use std::path::{Path, PathBuf};

use clap::Args;
use pencilbeam::experiment::DEFAULT_SEED;
use pencilbeam::gmf::Rain;
use pencilbeam::prelude::*;
use pencilbeam::wind::{Convention, Land, ReadOptions, Region, TimeStep};
use pencilbeam::{Error, Result, design};

use super::output::{check_outputs, check_plot, is_path};

#[derive(Args)]
pub struct Options {
    /// xband, xband-wide, hy2, quikscat or a TOML file
    #[arg(long, default_value = "xband")]
    pub instrument: PathBuf,
    /// The file's two components, or its speed and direction
    #[arg(long, value_name = "U,V", value_parser = pair)]
    variables: Option<[String; 2]>,
    /// The file's time step: an index from 0, or a date such as 2012-01-31T06:00
    #[arg(long, value_name = "INDEX|DATE")]
    time: Option<TimeStep>,
    /// The part of the file's grid, in degrees; it runs east from W to E
    #[arg(long = "box", value_name = "S,N,W,E", allow_hyphen_values = true)]
    region: Option<Region>,
    /// Whether the file's direction is where the wind comes from or blows to
    #[arg(long, value_name = "from|to")]
    direction: Option<Convention>,
    /// The land mask [default: the file's; without one, fly takes the built-in one]
    #[arg(long, value_name = "file|builtin|none")]
    land: Option<Land>,
    /// printed or corrected
    #[arg(long, default_value = "corrected")]
    method: Method,
    /// A model in place of the instrument's own: a name, XMOD2 coefficients, or KNMI tables
    #[arg(long, value_name = "NAME|FILE", num_args = 1..)]
    gmf: Vec<PathBuf>,
    /// Another model to make σ⁰, calibrated to --gmf at 7 m/s [default: the same]
    #[arg(long, value_name = "NAME|FILE", num_args = 1..)]
    truth_gmf: Vec<PathBuf>,
    /// Rain over the whole scene, of which the retrieval knows nothing
    #[arg(long, value_name = "MM_H", default_value_t = 0.0, allow_hyphen_values = true)]
    rain: f64,
    /// The same seed gives the same result on any number of threads
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Write every wind, ambiguity and look as CF NetCDF
    #[arg(long, value_name = "RESULT.nc")]
    pub out: Option<PathBuf>,
    /// Draw the winds and their errors
    #[arg(long, value_name = "FILE.png")]
    pub plot: Option<PathBuf>,
    /// Print JSON in place of a table
    #[arg(long)]
    pub json: bool,
}

fn pair(text: &str) -> Result<[String; 2], &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [first, second] => Ok([first.into(), second.into()]),
        _ => Err("give two names, as in u10,v10"),
    }
}

/// A built-in by its name, or else what `read` makes of the file.
fn built_in_or<T>(
    argument: &Path,
    built_in: Result<T>,
    read: impl FnOnce() -> Result<T>,
) -> Result<T> {
    match built_in {
        Err(_) if is_path(argument) && !argument.to_string_lossy().starts_with("random:") => read(),
        other => other.map_err(|error| Error::Invalid(format!("{error}; or give a file"))),
    }
}

impl Options {
    /// Checks these outputs, and one `more`, before any work.
    pub fn check_outputs(&self, wind: &[PathBuf], more: &Option<PathBuf>) -> Result<()> {
        let inputs = wind.iter().chain(&self.gmf).chain(&self.truth_gmf).chain([&self.instrument]);
        check_outputs(&[&self.out, &self.plot, more], inputs)?;
        check_plot(&self.plot)
    }

    pub fn experiment(&self, selection: Selection) -> Result<Experiment> {
        let named = design::instrument(&self.instrument.to_string_lossy(), self.method);
        let instrument =
            built_in_or(&self.instrument, named, || Instrument::read(&self.instrument))?;
        let blame = |error: Error| error.in_file(&self.instrument);
        let mut experiment = Experiment::new(instrument, self.method).map_err(blame)?;
        if !self.gmf.is_empty() {
            experiment.gmf = Gmf::load(&self.gmf)?;
        }
        if !self.truth_gmf.is_empty() {
            experiment.truth_gmf = Some(Gmf::load(&self.truth_gmf)?);
        }
        Rain::check_rate(self.rain).map_err(|error| Error::Invalid(format!("--rain: {error}")))?;
        experiment.rain_mm_h = self.rain;
        experiment.selection = selection;
        experiment.seed = self.seed;
        experiment.check().map_err(blame)?;
        Ok(experiment)
    }

    /// `fallback` is the mask of a file when `--land` is not given.
    pub fn scene(&self, wind: &[PathBuf], fallback: Option<Land>) -> Result<Scene> {
        let mut options = ReadOptions::default();
        (options.variables, options.time) = (self.variables.clone(), self.time.clone());
        (options.region, options.direction) = (self.region, self.direction);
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
