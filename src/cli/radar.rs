//! The options that `simulate` and `fly` share.

use std::path::PathBuf;

use clap::Args;
use pencilbeam::experiment::{DEFAULT_SEED, SpeedRange};
use pencilbeam::gmf::Rain;
use pencilbeam::prelude::*;
use pencilbeam::{Error, Result, design};

use super::inputs::{Reading, built_in_or};
use super::output::{check_outputs, check_plot};

// The options that `trade` has too. A doc comment here would become the commands' own.
#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    pub reading: Reading,
    /// The paper's equations as published (printed), or repaired (corrected)
    #[arg(long, default_value = "corrected")]
    pub method: Method,
    /// Count errors only where the true wind speed is in this range, in m/s [default: everywhere]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true)]
    pub speeds: Option<SpeedRange>,
    /// The seed of the noise; it gives the same result on any number of threads
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u64,
    /// Print JSON in place of a table
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Options {
    /// The radar: multimode (the paper's radar), xband, xband-wide, hy2, quikscat or a TOML file
    #[arg(long, default_value = "xband")]
    pub instrument: PathBuf,
    #[command(flatten)]
    pub common: Common,
    /// The model of the sea's backscatter: a name, a CSV of XMOD2 coefficients, or KNMI's tables
    /// [default: the radar's own]
    #[arg(long, value_name = "NAME|FILE", num_args = 1..)]
    gmf: Vec<PathBuf>,
    /// Another model to simulate the sea with, while --gmf retrieves the wind; it is calibrated to
    /// --gmf at 7 m/s [default: the same model]
    #[arg(long, value_name = "NAME|FILE", num_args = 1..)]
    truth_gmf: Vec<PathBuf>,
    /// Rain over the whole scene, in mm/h; the retrieval does not correct for it
    #[arg(long, value_name = "MM_H", default_value_t = 0.0, allow_hyphen_values = true)]
    rain: f64,
    /// Write every wind, ambiguity and look as CF NetCDF
    #[arg(long, value_name = "RESULT.nc")]
    pub out: Option<PathBuf>,
    /// Draw the winds and their errors
    #[arg(long, value_name = "FILE.png")]
    pub plot: Option<PathBuf>,
}

impl Options {
    /// Checks these outputs, and one `more`, before any work.
    pub fn check_outputs(&self, wind: &[PathBuf], more: &Option<PathBuf>) -> Result<()> {
        let inputs = wind.iter().chain(&self.gmf).chain(&self.truth_gmf).chain([&self.instrument]);
        check_outputs(&[&self.out, &self.plot, more], inputs)?;
        check_plot(&self.plot)
    }

    pub fn experiment(&self, selection: Selection) -> Result<Experiment> {
        let Common { method, speeds, seed, .. } = self.common;
        let named = design::instrument(&self.instrument.to_string_lossy(), method);
        let instrument =
            built_in_or(&self.instrument, named, || Instrument::read(&self.instrument))?;
        let blame = |error: Error| error.in_file(&self.instrument);
        let mut experiment = Experiment::new(instrument, method).map_err(blame)?;
        if !self.gmf.is_empty() {
            experiment.gmf = Gmf::load(&self.gmf)?;
        }
        if !self.truth_gmf.is_empty() {
            experiment.truth_gmf = Some(Gmf::load(&self.truth_gmf)?);
        }
        Rain::check_rate(self.rain).map_err(|error| Error::Invalid(format!("--rain: {error}")))?;
        experiment.rain_mm_h = self.rain;
        experiment.selection = selection;
        experiment.speeds = speeds;
        experiment.seed = seed;
        experiment.check().map_err(blame)?;
        Ok(experiment)
    }
}
