//! `pencilbeam simulate`.

use std::path::PathBuf;

use clap::Args;
use pencilbeam::Result;
use pencilbeam::experiment::MAX_RUNS;
use pencilbeam::paper::runs_figure;
use pencilbeam::prelude::*;

use super::inputs::blame_wind;
use super::output::{command_line, emit_json, emit_line, progress_bar, warn};
use super::radar::Options;

#[derive(Args)]
pub struct Arguments {
    /// The true wind: low, medium, high or global (built in), random:MEAN, or NetCDF files
    #[arg(long, default_value = "medium", num_args = 1..)]
    wind: Vec<PathBuf>,
    /// How each cell's wind is chosen from its ambiguities: median (the paper's filter), nudged
    /// (by a background wind), intervals, analysis (the best estimate) or closest (uses the truth)
    #[arg(long, default_value = "nudged")]
    selection: Selection,
    /// How many runs to pool, each with new noise; --out and the maps of --plot show the first
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=MAX_RUNS as u64))]
    runs: u64,
    #[command(flatten)]
    shared: Options,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Options { out, plot, common, .. } = &self.shared;
        self.shared.check_outputs(&self.wind, &None)?;
        let mut experiment = self.shared.experiment(self.selection)?;
        experiment.compares_with_analysis = !common.json;
        let scene = common.reading.scene(&self.wind, None)?;
        let first = scene.field(experiment.seed, 0);
        let bar = progress_bar(first.winds.len() * self.runs as usize);
        let advancing = bar.clone();
        experiment.on_progress(move |cells| advancing.inc(cells as u64));

        let blame = |error| blame_wind(error, &self.wind);
        let pooled = (self.runs > 1).then(|| experiment.repeat(&scene, self.runs as usize));
        let report = match pooled.transpose().map_err(blame)? {
            Some(report) if out.is_none() && plot.is_none() => report,
            pooled => {
                let outcome = experiment.run(&first).map_err(blame)?;
                out.iter().try_for_each(|path| outcome.write_netcdf(path, &command_line()))?;
                let report = pooled.unwrap_or_else(|| outcome.report());
                plot.iter().try_for_each(|path| runs_figure(&outcome, &report).save(path))?;
                report
            }
        };
        bar.finish_and_clear();
        warn(&report.warnings);
        if common.json { emit_json(&report) } else { emit_line(report) }
    }
}
