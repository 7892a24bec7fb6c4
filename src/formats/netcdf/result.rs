//! A run as a CF-1.8 NetCDF file.

use std::path::Path;

use ndarray::Array2;
use netcdf::{FileMut, NcTypeDescriptor, VariableMut};

use super::create::NewFile;
use crate::error::Result;
use crate::experiment::{Noise, Outcome};
use crate::gmf::Polarization;
use crate::retrieval::Ambiguity;
use crate::wind::{Coordinates, Wind};

const FORMAT_VERSION: i32 = 1;
const RANKS: usize = 4;

type Written = Result<(), netcdf::Error>;

struct Writer<'a> {
    file: &'a mut FileMut,
    /// The dimensions of rows and columns.
    grid: [&'static str; 2],
    /// The `coordinates` attribute of a variable on the grid, if it needs one.
    auxiliary: Option<&'static str>,
}

impl Writer<'_> {
    fn add<T: NcTypeDescriptor>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        attributes: &[(&str, &str)],
    ) -> Result<VariableMut<'_>, netcdf::Error> {
        let mut variable = self.file.add_variable::<T>(name, dimensions)?;
        let auxiliary = self
            .auxiliary
            .filter(|_| dimensions.ends_with(&self.grid))
            .map(|names| ("coordinates", names));
        for (key, value) in attributes.iter().copied().chain(auxiliary) {
            variable.put_attribute(key, value)?;
        }
        Ok(variable)
    }

    /// A variable on the grid, after `leading` dimensions. NaN is missing.
    fn field(
        &mut self,
        name: &str,
        leading: &[&str],
        attributes: &[(&str, &str)],
        values: impl Iterator<Item = f64>,
    ) -> Written {
        let dimensions = [leading, &self.grid].concat();
        let mut variable = self.add::<f32>(name, &dimensions, attributes)?;
        variable.set_fill_value(f32::NAN)?;
        variable.put_values(&values.map(|value| value as f32).collect::<Vec<_>>(), ..)
    }

    fn coordinates(&mut self, outcome: &Outcome) -> Written {
        let (rows, columns) = outcome.retrieved.dim();
        self.file.add_dimension(self.grid[0], rows)?;
        self.file.add_dimension(self.grid[1], columns)?;
        let [north, east] = [("latitude", "degrees_north"), ("longitude", "degrees_east")]
            .map(|(name, units)| [("standard_name", name), ("long_name", name), ("units", units)]);
        match &outcome.truth.coordinates {
            Some(Coordinates::Regular { latitudes, longitudes }) => {
                self.add::<f64>("latitude", &["latitude"], &north)?.put_values(latitudes, ..)?;
                self.add::<f64>("longitude", &["longitude"], &east)?.put_values(longitudes, ..)?;
            }
            Some(Coordinates::Curvilinear { latitudes, longitudes }) => {
                self.field("latitude", &[], &north, latitudes.iter().copied())?;
                self.field("longitude", &[], &east, longitudes.iter().copied())?;
                self.auxiliary = Some("latitude longitude");
            }
            None => {
                let from_south: Vec<i32> = (0..rows as i32).rev().collect();
                let attributes = [("long_name", "row, counted from the south"), ("units", "1")];
                self.add::<i32>("row", &["row"], &attributes)?.put_values(&from_south, ..)?;
            }
        }
        let attributes = [("long_name", "distance east of the simulated track"), ("units", "km")];
        self.add::<f64>("cross_track", &[self.grid[1]], &attributes)?
            .put_values(&outcome.cross_track_km, ..)
    }

    /// Only the retrieved wind has CF's standard names, so that a reader finds one wind.
    fn winds(&mut self, outcome: &Outcome) -> Written {
        let fields = [
            ("retrieved", &outcome.retrieved),
            ("true", &outcome.truth.winds),
            ("background", &outcome.background),
        ];
        type Part = (&'static str, &'static str, &'static str, fn(Wind) -> f64);
        let parts: [Part; 4] = [
            ("u", "eastward_wind", "m s-1", |wind| wind.components().0),
            ("v", "northward_wind", "m s-1", |wind| wind.components().1),
            ("speed", "wind_speed", "m s-1", |wind| wind.speed_m_s),
            ("from_direction", "wind_from_direction", "degree", |wind| wind.from_direction.0),
        ];
        for (kind, winds) in fields {
            for (part, standard, units, value) in parts {
                let long_name = format!("{kind} {} at 10 m", standard.replace('_', " "));
                let attributes = [
                    ("long_name", long_name.as_str()),
                    ("units", units),
                    ("standard_name", standard),
                ];
                let attributes = &attributes[..if kind == "retrieved" { 3 } else { 2 }];
                self.field(
                    &format!("{kind}_{part}"),
                    &[],
                    attributes,
                    winds.iter().map(|wind| wind.map_or(f64::NAN, value)),
                )?;
            }
        }
        Ok(())
    }

    fn ambiguities(&mut self, outcome: &Outcome) -> Written {
        self.file.add_dimension("rank", RANKS)?;
        self.add::<i32>(
            "rank",
            &["rank"],
            &[("long_name", "rank of the ambiguity"), ("units", "1")],
        )?
        .put_values(&[1, 2, 3, 4], ..)?;
        type Part = (&'static str, &'static str, fn(&Ambiguity) -> f64);
        let parts: [Part; 4] = [
            ("speed", "m s-1", |ambiguity| ambiguity.wind.speed_m_s),
            ("from_direction", "degree", |ambiguity| ambiguity.wind.from_direction.0),
            ("cost", "1", |ambiguity| ambiguity.cost),
            ("probability", "1", |ambiguity| ambiguity.probability),
        ];
        for (part, units, value) in parts {
            let long_name = format!("{} of the ambiguity", part.replace('_', " "));
            let values = (0..RANKS).flat_map(|rank| {
                outcome.ambiguities.iter().map(move |cell| cell.get(rank).map_or(f64::NAN, value))
            });
            self.field(
                &format!("ambiguity_{part}"),
                &["rank"],
                &[("long_name", &long_name), ("units", units)],
                values,
            )?;
        }
        Ok(())
    }

    fn looks(&mut self, outcome: &Outcome) -> Written {
        self.file.add_dimension("look", 4)?;
        let attributes = [
            ("standard_name", "surface_backwards_scattering_coefficient_of_radar_wave"),
            ("long_name", "measured sigma0, linear: inner fore, inner aft, outer fore, outer aft"),
            ("units", "1"),
        ];
        self.field(
            "sigma0",
            &["look"],
            &attributes,
            (0..4).flat_map(|look| outcome.sigma0.iter().map(move |cell| cell[look])),
        )?;
        let looks = outcome.looks((0, 0));
        let kp = (0..4).flat_map(|i| {
            outcome.retrieved.indexed_iter().map(move |(at, wind)| {
                let look = outcome.looks(at)[i];
                wind.map_or(f64::NAN, |wind| {
                    look.variance.kp(look.expected(&outcome.experiment().gmf, wind))
                })
            })
        });
        self.field(
            "kp",
            &["look"],
            &[
                ("long_name", "relative standard deviation of sigma0 at the retrieved state"),
                ("units", "1"),
            ],
            kp,
        )?;
        let azimuths: Vec<f64> = (0..4)
            .flat_map(|i| {
                (0..outcome.retrieved.ncols())
                    .map(move |column| outcome.views.at((0, column))[i].0.0)
            })
            .collect();
        let attributes = [
            ("long_name", "azimuth from the radar to the cell, clockwise from north"),
            ("units", "degree"),
        ];
        self.add::<f64>("azimuth", &["look", self.grid[1]], &attributes)?
            .put_values(&azimuths, ..)?;
        self.add::<f64>(
            "incidence",
            &["look"],
            &[("long_name", "incidence angle"), ("units", "degree")],
        )?
        .put_values(&looks.map(|look| look.incidence.0), ..)?;
        let mut polarization = self.add::<i8>(
            "polarization",
            &["look"],
            &[("long_name", "polarization"), ("flag_meanings", "VV HH")],
        )?;
        polarization.put_attribute("flag_values", vec![0i8, 1])?;
        polarization
            .put_values(&looks.map(|look| i8::from(look.polarization == Polarization::HH)), ..)
    }

    fn flags(&mut self, outcome: &Outcome) -> Written {
        let truth = &outcome.truth;
        let flags = Array2::from_shape_fn(truth.winds.dim(), |at| {
            i8::from(truth.winds[at].is_none())
                | i8::from(truth.land[at]) << 1
                | i8::from(outcome.is_outside_model(at)) << 2
        });
        let (grid, attributes) = (
            self.grid,
            [
                ("long_name", "cell flags"),
                ("flag_meanings", "missing_input land outside_model_range"),
            ],
        );
        let mut variable = self.add::<i8>("flags", &grid, &attributes)?;
        variable.put_attribute("flag_masks", vec![1i8, 2, 4])?;
        variable.put_values(&flags.into_raw_vec_and_offset().0, ..)
    }
}

impl Outcome {
    /// Writes the run as CF-1.8 NetCDF; `docs/formats.md` lists the variables. `history` records
    /// how it was made, such as the command line.
    pub fn write_netcdf(&self, path: impl AsRef<Path>, history: &str) -> Result<()> {
        let instrument = self.experiment().instrument.to_toml()?;
        let mut file = NewFile::new(path.as_ref())?;
        file.add(|file| self.fill(file, &instrument, history))?;
        file.finish()
    }

    fn fill(&self, file: &mut FileMut, instrument: &str, history: &str) -> Written {
        let grid = match self.truth.coordinates {
            Some(Coordinates::Regular { .. }) => ["latitude", "longitude"],
            _ => ["row", "column"],
        };
        let mut writer = Writer { file, grid, auxiliary: None };
        let experiment = self.experiment();
        let noise = if experiment.noise == Noise::Echo { "echo" } else { "drawn from kp" };
        let attributes = [
            ("Conventions", "CF-1.8"),
            ("title", "Simulated scatterometer wind retrieval"),
            ("source", concat!("pencilbeam ", env!("CARGO_PKG_VERSION"))),
            ("references", "Zhou et al. 2021, doi:10.1109/ACCESS.2021.3059797"),
            ("history", history),
            ("pencilbeam_version", env!("CARGO_PKG_VERSION")),
            ("instrument", &experiment.instrument.name),
            ("instrument_toml", instrument),
            ("gmf", experiment.gmf.name()),
            ("method", &experiment.method.to_string()),
            ("selection", &experiment.selection.to_string()),
            ("noise", noise),
            // As text, since CF-1.8 has no 64-bit integers.
            ("seed", &experiment.seed.to_string()),
        ];
        for (key, value) in
            attributes.into_iter().chain(self.truth.time.as_deref().map(|time| ("wind_time", time)))
        {
            writer.file.add_attribute(key, value.replace('\0', " "))?;
        }
        writer.file.add_attribute("format_version", FORMAT_VERSION)?;
        writer.coordinates(self)?;
        writer.winds(self)?;
        writer.ambiguities(self)?;
        writer.looks(self)?;
        writer.flags(self)
    }
}
