//! A run or a flight as a CF-1.8 NetCDF file. `docs/formats.md` lists the variables.

use std::path::Path;

use netcdf::FileMut;

use super::create::NewFile;
use super::writer::{Writer, Written};
use crate::error::Result;
use crate::experiment::{Noise, Outcome};

const FORMAT_VERSION: i32 = 1;

/// The global attributes.
fn describe(file: &mut FileMut, outcome: &Outcome, history: &str) -> Written {
    let experiment = outcome.experiment();
    let noise = match experiment.noise {
        Noise::Echo => "echo",
        Noise::DrawnFromKp => "drawn from kp",
        Noise::DrawnPower => "drawn power",
    };
    let attributes = [
        ("Conventions", "CF-1.8"),
        ("title", "Simulated scatterometer wind retrieval"),
        ("source", concat!("pencilbeam ", env!("CARGO_PKG_VERSION"))),
        ("references", "Zhou et al. 2021, doi:10.1109/ACCESS.2021.3059797"),
        ("history", history),
        ("pencilbeam_version", env!("CARGO_PKG_VERSION")),
        ("instrument", &experiment.instrument.name),
        ("instrument_toml", &experiment.instrument.to_toml().map_err(|error| error.to_string())?),
        ("gmf", experiment.gmf.name()),
        ("method", &experiment.method.to_string()),
        ("selection", &experiment.selection.to_string()),
        ("noise", noise),
        // As text, since CF-1.8 has no 64-bit integers.
        ("seed", &experiment.seed.to_string()),
    ];
    let time = outcome.truth.time.as_deref().map(|time| ("wind_time", time));
    for (key, value) in attributes.into_iter().chain(time) {
        file.add_attribute(key, value.replace('\0', " "))?;
    }
    file.add_attribute("format_version", FORMAT_VERSION).map(drop)
}

impl Outcome {
    /// Writes the run as CF-1.8 NetCDF; `docs/formats.md` lists the variables. `history` records
    /// how it was made, such as the command line.
    pub fn write_netcdf(&self, path: impl AsRef<Path>, history: &str) -> Result<()> {
        let mut file = NewFile::new(path.as_ref())?;
        file.add(|file| {
            describe(file, self, history)?;
            let mut writer = Writer::new(file, self, 0);
            writer.axes(self.retrieved.nrows(), "distance east of the simulated track")?;
            writer.cells()
        })?;
        file.finish()
    }
}
