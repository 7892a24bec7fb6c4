//! `pencilbeam simulate`.

use std::path::{Path, PathBuf};

use clap::Args;
use pencilbeam::experiment::{DEFAULT_SEED, MAX_RUNS};
use pencilbeam::paper::outcome_figure;
use pencilbeam::prelude::*;
use pencilbeam::wind::{Convention, ReadOptions, Region, TimeStep};
use pencilbeam::{Error, Result, design};

use super::output::{
    check_outputs, command_line, emit_json, emit_line, is_path, progress_bar, refuse, warn,
};

#[derive(Args)]
pub struct Arguments {
    /// xband, xband-wide, hy2, quikscat or a TOML file
    #[arg(long, default_value = "xband")]
    instrument: PathBuf,
    /// low, medium, high, random:MEAN, or NetCDF files
    #[arg(long, default_value = "medium", num_args = 1..)]
    wind: Vec<PathBuf>,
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
    /// printed or corrected
    #[arg(long, default_value = "corrected")]
    method: Method,
    /// median, nudged, intervals or closest (which uses the truth)
    #[arg(long, default_value = "nudged")]
    selection: Selection,
    /// A model in place of the instrument's own: a name, XMOD2 coefficients, or KNMI tables
    #[arg(long, value_name = "NAME|FILE", num_args = 1..)]
    gmf: Vec<PathBuf>,
    /// The same seed gives the same result on any number of threads
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Runs to pool, each with new noise; --out and --plot show the first
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=MAX_RUNS as u64))]
    runs: u64,
    /// Write every wind, ambiguity and look as CF NetCDF
    #[arg(long, value_name = "RESULT.nc")]
    out: Option<PathBuf>,
    /// Draw the winds and their errors
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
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

impl Arguments {
    pub fn run(self) -> Result<()> {
        check_outputs(
            &[&self.out, &self.plot],
            self.wind.iter().chain(&self.gmf).chain([&self.instrument]),
        )?;
        let is_picture = |path: &Path| {
            path.extension().is_some_and(|end| {
                end.eq_ignore_ascii_case("png") || end.eq_ignore_ascii_case("svg")
            })
        };
        if let Some(path) = self.plot.as_ref().filter(|path| !is_picture(path)) {
            return refuse(path, "a plot's name must end in .png or .svg");
        }
        let (mut experiment, scene) = (self.experiment()?, self.scene()?);
        let first = scene.field(self.seed, 0);
        let bar = progress_bar(first.winds.len() * self.runs as usize);
        let advancing = bar.clone();
        experiment.on_progress(move |cells| advancing.inc(cells as u64));

        let blame = |error: Error| error.in_file(&self.instrument);
        let pooled = (self.runs > 1)
            .then(|| experiment.repeat(&scene, self.runs as usize))
            .transpose()
            .map_err(blame)?;
        let report = match pooled {
            Some(report) if self.out.is_none() && self.plot.is_none() => report,
            _ => {
                let outcome = experiment.run(&first).map_err(blame)?;
                self.save(&outcome)?;
                pooled.unwrap_or_else(|| outcome.report())
            }
        };
        bar.finish_and_clear();
        warn(&report.warnings);
        if self.json { emit_json(&report) } else { emit_line(report) }
    }

    fn experiment(&self) -> Result<Experiment> {
        let named = design::instrument(&self.instrument.to_string_lossy(), self.method);
        let instrument =
            built_in_or(&self.instrument, named, || Instrument::read(&self.instrument))?;
        let mut experiment = Experiment::new(instrument, self.method)
            .map_err(|error| error.in_file(&self.instrument))?;
        if !self.gmf.is_empty() {
            experiment.gmf = Gmf::load(&self.gmf)?;
        }
        (experiment.selection, experiment.seed) = (self.selection, self.seed);
        Ok(experiment)
    }

    fn scene(&self) -> Result<Scene> {
        let mut options = ReadOptions::default();
        (options.variables, options.time) = (self.variables.clone(), self.time.clone());
        (options.region, options.direction) = (self.region, self.direction);
        let read = || WindField::read(&self.wind, &options).map(Scene::from);
        let [one] = &self.wind[..] else { return read() };
        let named = one.to_string_lossy().parse::<Scene>();
        if named.is_ok() && options != ReadOptions::default() {
            return Err(Error::Invalid(
                "--variables, --time, --box and --direction need --wind FILE.nc".into(),
            ));
        }
        built_in_or(one, named, read)
    }

    fn save(&self, outcome: &Outcome) -> Result<()> {
        if let Some(path) = &self.out {
            outcome.write_netcdf(path, &command_line())?;
        }
        self.plot.iter().try_for_each(|path| outcome_figure(outcome).save(path))
    }
}
