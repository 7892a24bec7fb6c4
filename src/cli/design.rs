//! `pencilbeam design`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish};
use pencilbeam::Result;
use pencilbeam::experiment::BandwidthSearch;
use pencilbeam::paper::{mechanisms_table, timing_figure};
use pencilbeam::prelude::*;
use serde::Serialize;

use super::inputs;
use super::output::{check_outputs, check_plot, emit_json, emit_line, warn};

#[derive(Args)]
pub struct Arguments {
    /// What is asked of the radar: multimode (the paper's radar), xband, xband-wide or a TOML file
    #[arg(default_value = "xband")]
    requirements: PathBuf,
    /// The paper's equations as published (printed), or repaired (corrected)
    #[arg(long, default_value = "corrected")]
    method: Method,
    /// The model of the sea's backscatter for the bandwidth search [default: the requirements']
    #[arg(long, value_name = "NAME|FILE")]
    gmf: Vec<PathBuf>,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
    /// Write the radar to a file, which `simulate` and `fly` take as --instrument
    #[arg(long, value_name = "INSTRUMENT.toml")]
    out: Option<PathBuf>,
    /// Draw the timing diagram: when the pulses, nadir returns and echoes arrive
    #[arg(long, value_name = "TIMING.png")]
    plot: Option<PathBuf>,
}

const MECHANISMS: &str = "\
Three ways to scan, all by the corrected equations. Here the SNR is that of one pulse, in dB,
and the samples are all that a cell gets in one pass.";

#[derive(Serialize)]
struct Output<'a> {
    #[serde(flatten)]
    design: &'a Design,
    defaulted_keys: &'a [&'a str],
    bandwidth_search: Vec<Tried>,
}

#[derive(Serialize)]
struct Tried {
    bandwidth_mhz: f64,
    score: f64,
    peak_power_w: f64,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        check_outputs(&[&self.out, &self.plot], self.gmf.iter().chain([&self.requirements]))?;
        check_plot(&self.plot)?;
        let mut asked = inputs::requirements(&self.requirements)?;
        let gmf = if self.gmf.is_empty() { Gmf::named(&asked.gmf) } else { Gmf::load(&self.gmf) }?;
        if Gmf::named(gmf.name()).is_ok() {
            asked.gmf = gmf.name().into();
        }
        let (design, search) =
            self.design(&asked, &gmf).map_err(|error| error.in_file(&self.requirements))?;
        if let Some(path) = &self.out {
            design.instrument.write(path)?;
        }
        self.plot.iter().try_for_each(|path| timing_figure(&design).save(path))?;
        warn(&design.model_warnings(&gmf));
        warn(&design.warnings());
        warn(search.as_ref().and_then(BandwidthSearch::warning).as_slice());

        let trials = search.iter().flat_map(BandwidthSearch::trials);
        let tried = trials.map(|trial| Tried {
            bandwidth_mhz: trial.design.bandwidth_mhz,
            score: trial.score,
            peak_power_w: trial.design.peak_power_w,
        });
        let output = Output {
            design: &design,
            defaulted_keys: asked.defaulted_keys(),
            bandwidth_search: tried.collect(),
        };
        if self.json {
            return emit_json(&output);
        }
        emit_line(&design)?;
        if design.mechanisms.rotating_fan.is_some() {
            emit_line(format!("\n{MECHANISMS}\n\n{}", mechanisms_table(&design)?))?;
        } else {
            emit_line("\nThe outer incidence is not above 35°, so no fan beam is compared.")?;
        }
        if search.is_some() {
            emit_line(
                "\nStep 4 chose the bandwidth with the lowest wind error, as eq. 13 scores it:",
            )?;
        }
        for Tried { bandwidth_mhz, score, peak_power_w } in output.bandwidth_search {
            emit_line(format!("{bandwidth_mhz:>8} MHz  score {score:.3}  {peak_power_w:8.1} W"))?;
        }
        match asked.defaulted_keys() {
            [] => Ok(()),
            keys => emit_line(format!(
                "\nThese keys were left out, and taken from xband: {}",
                keys.join(", ")
            )),
        }
    }

    fn design(&self, asked: &Requirements, gmf: &Gmf) -> Result<(Design, Option<BandwidthSearch>)> {
        if asked.bandwidth_mhz.is_some() {
            return Ok((Design::new(asked, self.method)?, None));
        }
        let spinner = ProgressBar::new_spinner()
            .with_message("trying each bandwidth")
            .with_finish(ProgressFinish::AndClear);
        spinner.enable_steady_tick(Duration::from_millis(100));
        let search =
            BandwidthSearch::run(asked, gmf, self.method, BandwidthSearch::CANDIDATES_MHZ)?;
        Ok((search.best().design.clone(), Some(search)))
    }
}
