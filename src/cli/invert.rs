//! `pencilbeam invert`.

use std::path::PathBuf;

use clap::Args;
use pencilbeam::Result;
use pencilbeam::gmf::Gmf;
use pencilbeam::retrieval::MeasuredCells;

use super::output::{check_outputs, emit, emit_line, warn};

#[derive(Args)]
pub struct Arguments {
    /// One look a row: cell, sigma0 or sigma0_db, incidence_deg, azimuth_deg, polarization, kp
    #[arg(value_name = "LOOKS.csv")]
    looks: PathBuf,
    /// xmod2, xmod2-dlr, masuko, cmod5n, nscat4ds, a CSV of XMOD2 coefficients, or KNMI tables
    #[arg(long, value_name = "NAME|FILE", num_args = 1.., required = true)]
    gmf: Vec<PathBuf>,
    /// Directions that nudge the selection: cell, background_from_direction_deg
    #[arg(long, value_name = "WINDS.csv")]
    background: Option<PathBuf>,
    /// Write the winds here in place of standard output
    #[arg(long, value_name = "WINDS.csv")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        check_outputs(&[&self.out], self.gmf.iter().chain(&self.background).chain([&self.looks]))?;
        let gmf = Gmf::load(&self.gmf)?;
        let mut cells = MeasuredCells::read(&self.looks)?;
        if let Some(path) = &self.background {
            cells.read_background(path)?;
        }
        let winds = cells.invert(&gmf)?;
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
