//! `pencilbeam fly`.

use std::path::PathBuf;

use clap::Args;
use pencilbeam::Result;
use pencilbeam::flight::{DEFAULT_GUSTINESS_M_S, Flight, Length, LooksFile, SwathFile};
use pencilbeam::paper::FlightMap;
use pencilbeam::prelude::*;
use pencilbeam::retrieval::DEFAULT_MODEL_ERROR;
use pencilbeam::wind::Land;

use super::inputs::blame_wind;
use super::output::{command_line, emit_json, emit_line, progress_bar, warn};
use super::radar::Options;

#[derive(Args)]
pub struct Arguments {
    /// How many orbits to fly
    #[arg(long, value_name = "N", default_value_t = 1.0, allow_negative_numbers = true)]
    orbits: f64,
    /// How long to fly, in place of --orbits
    #[arg(long, value_name = "H", conflicts_with = "orbits", allow_negative_numbers = true)]
    hours: Option<f64>,
    /// Where the flight starts, going north over the equator, in degrees east
    #[arg(long, value_name = "DEG", default_value_t = 0.0, allow_negative_numbers = true)]
    node_longitude: f64,
    /// The side of a cell, from 5 to 100 km; match it to the radar's resolution [default: 25]
    #[arg(long, value_name = "KM", allow_hyphen_values = true)]
    cell_km: Option<f64>,
    /// The true wind: global (built in), or NetCDF files with latitude and longitude
    #[arg(long, default_value = "global", num_args = 1..)]
    wind: Vec<PathBuf>,
    /// The standard deviation of the gust that each pulse sees, in each component of the wind
    #[arg(long, value_name = "M_S", default_value_t = DEFAULT_GUSTINESS_M_S, allow_negative_numbers = true)]
    gustiness: f64,
    /// The relative error that the retrieval allows the model; with 0 it allows only for the
    /// radar's noise
    #[arg(long, value_name = "FRACTION", default_value_t = DEFAULT_MODEL_ERROR, allow_negative_numbers = true)]
    model_error: f64,
    /// How each cell's wind is chosen from its ambiguities: median (the paper's filter), nudged
    /// (by a background wind), intervals, analysis (the best estimate) or closest (uses the truth)
    #[arg(long, default_value = "analysis")]
    selection: Selection,
    /// Write the measured backscatter to a file, which `invert` reads
    #[arg(long, value_name = "LOOKS.csv")]
    looks: Option<PathBuf>,
    #[command(flatten)]
    shared: Options,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Options { out, plot, common, .. } = &self.shared;
        self.shared.check_outputs(&self.wind, &self.looks)?;
        let mut flight = Flight::new(self.shared.experiment(self.selection)?);
        flight.experiment.selection = self.selection;
        flight.scan().map_err(|error| error.in_file(&self.shared.instrument))?;
        flight.length = self.hours.map_or(Length::Orbits(self.orbits), Length::Hours);
        flight.node_longitude = Degrees(self.node_longitude);
        flight.cell_km = self.cell_km.unwrap_or(flight.cell_km);
        flight.gustiness_m_s = self.gustiness;
        flight.model_error = self.model_error;
        let rows = flight.rows()?;
        let scene = common.reading.scene(&self.wind, Some(Land::FileOrBuiltin))?;
        let field = scene.field(flight.experiment.seed, 0);

        let swath = out.as_ref().map(|path| SwathFile::create(path, &flight, &command_line()));
        let mut swath = swath.transpose()?;
        let mut looks = self.looks.as_ref().map(LooksFile::create).transpose()?;
        let mut map = plot.as_ref().map(|_| FlightMap::over(&field));
        let bar = progress_bar(rows);
        bar.tick();
        let flown = flight.run_with(&field, |stretch| {
            swath.iter_mut().try_for_each(|file| file.add(stretch))?;
            looks.iter_mut().try_for_each(|file| file.add(stretch))?;
            map.iter_mut().for_each(|map| map.add(stretch));
            bar.inc(stretch.rows.len() as u64);
            Ok(())
        });
        let report = flown.map_err(|error| blame_wind(error, &self.wind))?;
        map.zip(plot.as_ref())
            .map_or(Ok(()), |(map, path)| map.figure_with_swath(&report).save(path))?;
        swath.map_or(Ok(()), SwathFile::finish)?;
        looks.map_or(Ok(()), LooksFile::finish)?;
        bar.finish_and_clear();
        warn(&report.winds.warnings);
        if common.json { emit_json(&report) } else { emit_line(report) }
    }
}
