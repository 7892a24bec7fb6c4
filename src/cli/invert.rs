//! `pencilbeam invert`.

use std::path::{Path, PathBuf};

use clap::Args;
use pencilbeam::gmf::Gmf;
use pencilbeam::paper::swath_figure;
use pencilbeam::retrieval::{DEFAULT_MODEL_ERROR, InvertOptions, MeasuredCells, Selection};
use pencilbeam::wind::{Convention, Land, ReadOptions, TimeStep};
use pencilbeam::{Error, Result};

use super::inputs::pair;
use super::output::{check_outputs, check_plot, command_line, emit, emit_line, say, warn};

#[derive(Args)]
pub struct Arguments {
    /// The measurements, one on each row: cell, sigma0 or sigma0_db, incidence_deg, azimuth_deg,
    /// polarization, kp
    #[arg(value_name = "LOOKS.csv")]
    looks: PathBuf,
    // What a wildcard after --background leaves over.
    #[arg(hide = true)]
    strays: Vec<PathBuf>,
    /// The model function: xmod2, xmod2-dlr, masuko, cmod5n, nscat4ds, a CSV of XMOD2 coefficients,
    /// or KNMI tables
    #[arg(long, value_name = "NAME|FILE", num_args = 1.., required = true)]
    gmf: Vec<PathBuf>,
    /// A forecast that guides the selection: a wind in NetCDF (repeat the flag for one component or
    /// one time step a file), whose sea ice also marks cells, or a CSV with cell, background_from_direction_deg and background_speed_m_s
    #[arg(long, value_name = "WINDS.csv|FILE.nc")]
    background: Vec<PathBuf>,
    /// The names of the NetCDF background's two components, or of its speed and direction
    #[arg(long, value_name = "U,V", value_parser = pair)]
    variables: Option<[String; 2]>,
    /// The NetCDF background's time: a step's index from 0, or a time such as 2012-01-31T06:40, to
    /// which it is interpolated [default: the looks' own `time`, else the first step]
    #[arg(long, value_name = "INDEX|DATE")]
    time: Option<TimeStep>,
    /// Whether the NetCDF background's direction is where the wind comes from or blows to
    #[arg(long, value_name = "from|to")]
    direction: Option<Convention>,
    /// How each cell's wind is chosen: median, nudged, intervals, or analysis, which also gives
    /// error bars [default: nudged with a background, else median]
    #[arg(long)]
    selection: Option<Selection>,
    /// Whether cells are marked `land` and `coast`: by the looks' `land_fraction`, or else by the
    /// built-in mask, which has lakes as land [default: builtin]
    #[arg(long, value_name = "builtin|none")]
    land: Option<Land>,
    /// The model's relative error, added to each look's variance; 0 adds nothing
    #[arg(long, value_name = "FRACTION", default_value_t = DEFAULT_MODEL_ERROR)]
    model_error: f64,
    /// Write the winds to this file in place of standard output: NetCDF if it ends in .nc, else CSV
    #[arg(long, value_name = "WINDS.csv|WINDS.nc")]
    out: Option<PathBuf>,
    /// Draw a map of the winds, with the poor fits, coasts and ice marked
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        if let Some(stray) = self.strays.first() {
            return Err(Error::Invalid(format!(
                "`{}` and `{}` cannot both be the looks; for several backgrounds, repeat \
                 --background before each file",
                self.looks.display(),
                stray.display()
            )));
        }
        let inputs = self.gmf.iter().chain(&self.background).chain([&self.looks]);
        check_outputs(&[&self.out, &self.plot], inputs)?;
        check_plot(&self.plot)?;
        let mut reading = ReadOptions::default();
        reading.variables = self.variables;
        reading.time = self.time;
        reading.direction = self.direction;
        if self.background.is_empty() && reading != ReadOptions::default() {
            return Err(Error::Invalid(
                "--variables, --time and --direction need --background FILE.nc".into(),
            ));
        }
        let gmf = Gmf::load(&self.gmf)?;
        let mut cells = MeasuredCells::read(&self.looks)?;
        if !self.background.is_empty() {
            cells.read_background_with(&self.background, &reading)?;
        }
        let mut options = InvertOptions::default();
        options.selection = self.selection;
        options.model_error = self.model_error;
        options.land = self.land.unwrap_or(options.land);
        let is_mask_lost = self.land == Some(Land::Builtin) && !cells.has_positions();
        let mut winds = cells.invert_with(&gmf, &options)?;
        if is_mask_lost {
            winds.warnings.push(format!(
                "{}: --land builtin needs positions, but no cell has a latitude and a longitude, \
                 so the mask is not used",
                self.looks.display()
            ));
        }
        if let Some(path) = &self.plot {
            swath_figure(&winds).map_err(|error| error.in_file(&self.looks))?.save(path)?;
        }
        winds.notes.iter().for_each(|note| say(&format!("note: {note}")));
        warn(&winds.warnings);
        let Some(path) = &self.out else { return emit(&winds.to_csv()) };
        if is_netcdf(path) {
            winds.write_netcdf(path, &command_line())?;
        } else {
            winds.write(path)?;
        }
        let inverted = winds.ambiguities.iter().filter(|found| !found.is_empty()).count();
        emit_line(format!(
            "Inverted {inverted} of {} cells into {}",
            winds.names.len(),
            path.display()
        ))
    }
}

fn is_netcdf(out: &Path) -> bool {
    let ending = out.extension().unwrap_or_default();
    ["nc", "nc4", "netcdf"].iter().any(|netcdf| ending.eq_ignore_ascii_case(netcdf))
}
