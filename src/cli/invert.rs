//! `pencilbeam invert`.

use std::path::PathBuf;

use clap::Args;
use pencilbeam::Result;
use pencilbeam::gmf::Gmf;
use pencilbeam::paper::swath_figure;
use pencilbeam::retrieval::{DEFAULT_MODEL_ERROR, InvertOptions, MeasuredCells, Selection};
use pencilbeam::wind::Land;

use super::output::{check_outputs, check_plot, emit, emit_line, warn};

#[derive(Args)]
pub struct Arguments {
    /// One look a row: cell, sigma0 or sigma0_db, incidence_deg, azimuth_deg, polarization, kp
    #[arg(value_name = "LOOKS.csv")]
    looks: PathBuf,
    /// xmod2, xmod2-dlr, masuko, cmod5n, nscat4ds, a CSV of XMOD2 coefficients, or KNMI tables
    #[arg(long, value_name = "NAME|FILE", num_args = 1.., required = true)]
    gmf: Vec<PathBuf>,
    /// Winds that guide the selection: cell, background_from_direction_deg, background_speed_m_s
    #[arg(long, value_name = "WINDS.csv")]
    background: Option<PathBuf>,
    /// median, nudged, intervals or analysis [default: nudged with a background, else median]
    #[arg(long)]
    selection: Option<Selection>,
    /// The land mask for looks with positions; cells on land get the quality `land`
    #[arg(long, value_name = "builtin|none", default_value = "builtin")]
    land: Land,
    /// The model's relative error, added to each look's variance; 0 adds nothing
    #[arg(long, value_name = "FRACTION", default_value_t = DEFAULT_MODEL_ERROR)]
    model_error: f64,
    /// Write the winds here in place of standard output
    #[arg(long, value_name = "WINDS.csv")]
    out: Option<PathBuf>,
    /// Draw the winds, with the poor fits marked
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let inputs = self.gmf.iter().chain(&self.background).chain([&self.looks]);
        check_outputs(&[&self.out, &self.plot], inputs)?;
        check_plot(&self.plot)?;
        let gmf = Gmf::load(&self.gmf)?;
        let mut cells = MeasuredCells::read(&self.looks)?;
        if let Some(path) = &self.background {
            cells.read_background(path)?;
        }
        let mut options = InvertOptions::default();
        options.selection = self.selection;
        options.model_error = self.model_error;
        options.land = self.land;
        let winds = cells.invert_with(&gmf, &options)?;
        if let Some(path) = &self.plot {
            swath_figure(&winds).map_err(|error| error.in_file(&self.looks))?.save(path)?;
        }
        warn(&winds.warnings);
        let Some(path) = &self.out else { return emit(&winds.to_csv()) };
        winds.write(path)?;
        let inverted = winds.ambiguities.iter().filter(|found| !found.is_empty()).count();
        emit_line(format!(
            "Inverted {inverted} of {} cells into {}",
            winds.names.len(),
            path.display()
        ))
    }
}
