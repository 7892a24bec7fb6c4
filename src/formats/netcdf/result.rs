//! A run or a flight as a CF-1.8 NetCDF file. `docs/formats.md` lists the variables.

use std::path::Path;

use netcdf::FileMut;

use super::create::NewFile;
use super::writer::{Writer, Written};
use crate::error::Result;
use crate::experiment::{Noise, Outcome};
use crate::flight::{Flight, Stretch};
use crate::formats::calendar::{Calendar, is_real_day};
use crate::formats::date::Date;

const FORMAT_VERSION: i32 = 1;
/// The coordinates of a grid that has a position for each cell, and a time.
const WITH_TIME: &str = "time latitude longitude";

/// The global attributes of any result. `history` records how it was made.
pub(super) fn introduce(file: &mut FileMut, title: &str, history: &str) -> Written {
    let attributes = [
        ("Conventions", "CF-1.8"),
        ("title", title),
        ("source", concat!("pencilbeam ", env!("CARGO_PKG_VERSION"))),
        ("references", "Zhou et al. 2021, doi:10.1109/ACCESS.2021.3059797"),
        ("history", history),
        ("pencilbeam_version", env!("CARGO_PKG_VERSION")),
    ];
    for (key, value) in attributes {
        file.add_attribute(key, value.replace('\0', " "))?;
    }
    file.add_attribute("format_version", FORMAT_VERSION).map(drop)
}

/// The global attributes of a run.
fn describe(file: &mut FileMut, outcome: &Outcome, history: &str) -> Written {
    let experiment = outcome.experiment();
    let noise = match experiment.noise {
        Noise::Echo => "echo",
        Noise::DrawnFromKp => "drawn from kp",
        Noise::DrawnPower => "drawn power",
    };
    introduce(file, "Simulated scatterometer wind retrieval", history)?;
    let attributes = [
        ("instrument", experiment.instrument.name.as_str()),
        ("instrument_toml", &experiment.instrument.to_toml().map_err(|error| error.to_string())?),
        ("gmf", experiment.gmf.name()),
        ("method", &experiment.method.to_string()),
        ("selection", &experiment.selection.to_string()),
        ("noise", noise),
        // As text, since CF-1.8 has no 64-bit integers.
        ("seed", &experiment.seed.to_string()),
    ];
    let time = outcome.truth.time.as_deref().map(|time| ("wind_time", time));
    let maker = experiment.truth_gmf.as_ref().map(|gmf| ("truth_gmf", gmf.name()));
    for (key, value) in attributes.into_iter().chain(time).chain(maker) {
        file.add_attribute(key, value.replace('\0', " "))?;
    }
    if let Some([inner, outer]) = outcome.calibration_db() {
        file.add_attribute("calibration_db", vec![inner.0, outer.0])?;
    }
    if experiment.rain_mm_h > 0.0 {
        file.add_attribute("rain_mm_h", experiment.rain_mm_h)?;
    }
    Ok(())
}

/// The wind's time, as a scalar coordinate. A climate model's may be 30 February.
fn put_date(writer: &mut Writer, date: &Date) -> Written {
    let calendar = if is_real_day(date) { "proleptic_gregorian" } else { "360_day" };
    let attributes = [
        ("standard_name", "time"),
        ("long_name", "time of the true wind"),
        ("units", "seconds since 1970-01-01 00:00:00"),
        ("calendar", calendar),
    ];
    let seconds = Calendar::named(calendar).since_1970(date);
    writer.add::<f64>("time", &[], &attributes)?.put_values(&[seconds as f64], ..)
}

impl Outcome {
    /// Writes the run as CF-1.8 NetCDF; `docs/formats.md` lists the variables. `history` records
    /// how it was made, such as the command line.
    pub fn write_netcdf(&self, path: impl AsRef<Path>, history: &str) -> Result<()> {
        let mut file = NewFile::new(path.as_ref())?;
        file.add(|file| {
            describe(file, self, history)?;
            let mut writer = Writer::of_outcome(file, self, 0);
            writer.axes(self, self.retrieved.nrows(), "distance east of the simulated track")?;
            if let Some(date) = self.truth.time.as_deref().and_then(Date::parse) {
                put_date(&mut writer, &date)?;
                writer.auxiliary = writer.auxiliary.and(Some(WITH_TIME)).or(Some("time"));
            }
            writer.cells(self)
        })?;
        file.finish()
    }
}

/// A flight as a CF-1.8 swath, written a stretch at a time. Nothing is left unless it is finished.
pub struct SwathFile {
    file: NewFile,
    flight: Flight,
    history: String,
}

impl SwathFile {
    /// `history` records how the flight was made, such as the command line.
    pub fn create(path: impl AsRef<Path>, flight: &Flight, history: &str) -> Result<Self> {
        Ok(Self {
            file: NewFile::new(path.as_ref())?,
            flight: flight.clone(),
            history: history.into(),
        })
    }

    /// Adds the flight's next stretch.
    pub fn add(&mut self, stretch: &Stretch) -> Result<()> {
        let flight = &self.flight;
        let outcome = &stretch.outcome;
        let rows = flight.rows()?;
        let orbit = flight.orbit()?;
        let row_seconds = flight.scan()?.row_seconds();
        self.file.add(|file| {
            let mut writer = Writer::of_outcome(file, outcome, stretch.rows.start);
            writer.auxiliary = Some(WITH_TIME);
            if stretch.rows.start == 0 {
                describe(writer.file, outcome, &self.history)?;
                for (key, value) in [
                    ("inclination_deg", orbit.inclination_deg.0),
                    ("period_min", orbit.period_min),
                    ("node_longitude_deg", orbit.node_longitude_deg.0),
                    ("cell_km", flight.cell_km),
                    ("gustiness_m_s", flight.gustiness_m_s),
                    ("model_error", flight.model_error),
                ] {
                    writer.file.add_attribute(key, value)?;
                }
                writer.axes(outcome, rows, "distance right of the ground track")?;
                writer.numbering("row", &Vec::from_iter(0..rows as i32))?;
                writer.numbering("column", &Vec::from_iter(0..writer.columns as i32))?;
                let attributes = [
                    ("standard_name", "time"),
                    ("long_name", "time at which the middle of the row is abeam"),
                    ("comment", "from the first ascending node; the date is nominal"),
                    ("units", "seconds since 2000-01-01 00:00:00"),
                    ("calendar", "standard"),
                ];
                writer.add::<f64>("time", &["row"], &attributes)?;
            }
            let times: Vec<f64> =
                stretch.rows.clone().map(|row| (row as f64 + 0.5) * row_seconds).collect();
            writer
                .file
                .variable_mut("time")
                .ok_or("there is no time")?
                .put_values(&times, stretch.rows.clone())?;
            writer.cells(outcome)?;
            let cells = ndarray::indices(outcome.retrieved.dim()).into_iter();
            let pulses = cells.flat_map(|at| stretch.pulses(at)).map(|count| count as i32);
            let attributes = [("long_name", "pulses averaged in the look"), ("units", "1")];
            writer.put("pulses", &["row", "column", "look"], &attributes, |_| Ok(()), pulses)
        })
    }

    /// Puts the file in place.
    pub fn finish(self) -> Result<()> {
        self.file.finish()
    }
}
