//! An outcome's variables in a CF-1.8 file, which may take its rows a stretch at a time.

use std::ops::Range;

use netcdf::{FileMut, NcTypeDescriptor, VariableMut};

use crate::experiment::{Outcome, Views};
use crate::gmf::Polarization;
use crate::retrieval::{Ambiguity, Selection, Uncertainty};
use crate::wind::{Coordinates, Wind};

/// The length of the dimensions `rank` and `look`.
const FOUR: usize = 4;
/// Cells that are compressed together.
const CHUNK: usize = 250_000;

const NORTH: [(&str, &str); 3] =
    [("standard_name", "latitude"), ("long_name", "latitude"), ("units", "degrees_north")];
const EAST: [(&str, &str); 3] =
    [("standard_name", "longitude"), ("long_name", "longitude"), ("units", "degrees_east")];

pub(super) type Written = netcdf::Result<()>;
type Attributes<'a> = &'a [(&'a str, &'a str)];

pub(super) struct Writer<'a> {
    pub(super) file: &'a mut FileMut,
    outcome: &'a Outcome,
    /// The file's rows that the outcome fills.
    rows: Range<usize>,
    /// The dimensions of rows and columns.
    grid: [&'static str; 2],
    /// The `coordinates` attribute of a variable on the grid, if it needs one.
    pub(super) auxiliary: Option<&'static str>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(file: &'a mut FileMut, outcome: &'a Outcome, first_row: usize) -> Self {
        let (grid, auxiliary) = match outcome.truth.coordinates {
            Some(Coordinates::Regular { .. }) => (["latitude", "longitude"], None),
            Some(_) => (["row", "column"], Some("latitude longitude")),
            None => (["row", "column"], None),
        };
        let rows = first_row..first_row + outcome.retrieved.nrows();
        Self { file, outcome, rows, grid, auxiliary }
    }

    pub(super) fn add<T: NcTypeDescriptor>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        attributes: Attributes,
    ) -> netcdf::Result<VariableMut<'_>> {
        let mut variable = self.file.add_variable::<T>(name, dimensions)?;
        for &(key, value) in attributes {
            variable.put_attribute(key, value)?;
        }
        Ok(variable)
    }

    /// Fills these rows of a variable on the grid. The first rows define it, and `define` adds to
    /// that.
    pub(super) fn put<T: NcTypeDescriptor + Copy>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        attributes: Attributes,
        define: impl FnOnce(&mut VariableMut) -> Written,
        values: impl Iterator<Item = T>,
    ) -> Written {
        let grid = self.grid;
        let columns = self.outcome.retrieved.ncols();
        let extent = |name: &&str| match *name {
            name if name == grid[0] => self.rows.clone(),
            name if name == grid[1] => 0..columns,
            _ => 0..FOUR,
        };
        let extents: Vec<Range<usize>> = dimensions.iter().map(extent).collect();
        if self.rows.start == 0 {
            let mut chunk: Vec<usize> = extents.iter().map(Range::len).collect();
            let row_axis = usize::from(dimensions[0] != grid[0]);
            chunk[..row_axis].fill(1);
            chunk[row_axis] = chunk[row_axis].min(CHUNK.div_ceil(columns));
            let auxiliary = self.auxiliary.filter(|names| !names.contains(name));
            let attributes =
                [attributes, auxiliary.map(|names| ("coordinates", names)).as_slice()].concat();
            let mut variable = self.add::<T>(name, dimensions, &attributes)?;
            variable.set_chunking(&chunk)?;
            variable.set_compression(1, true)?;
            define(&mut variable)?;
        }
        let mut variable = self.file.variable_mut(name).ok_or("a variable is missing")?;
        variable.put_values(&values.collect::<Vec<_>>(), extents.as_slice())
    }

    /// A variable on the grid, after a `leading` dimension if it has one. NaN is missing.
    fn field(
        &mut self,
        name: &str,
        leading: &[&str],
        attributes: Attributes,
        values: impl Iterator<Item = f64>,
    ) -> Written {
        let dimensions = [leading, &self.grid].concat();
        let values = values.map(|value| value as f32);
        let define = |variable: &mut VariableMut| variable.set_fill_value(f32::NAN);
        self.put(name, &dimensions, attributes, define, values)
    }

    /// The dimensions, for a file of `rows` in all, and what does not vary from cell to cell.
    pub(super) fn axes(&mut self, rows: usize, cross_track: &str) -> Written {
        let outcome = self.outcome;
        let columns = outcome.retrieved.ncols();
        for (name, len) in
            [(self.grid[0], rows), (self.grid[1], columns), ("rank", FOUR), ("look", FOUR)]
        {
            self.file.add_dimension(name, len)?;
        }
        match &outcome.truth.coordinates {
            Some(Coordinates::Regular { latitudes, longitudes }) => {
                self.add::<f64>("latitude", &["latitude"], &NORTH)?.put_values(latitudes, ..)?;
                self.add::<f64>("longitude", &["longitude"], &EAST)?.put_values(longitudes, ..)?;
            }
            Some(_) => {}
            None => {
                let from_south: Vec<i32> = (0..rows as i32).rev().collect();
                let attributes = [("long_name", "row, counted from the south"), ("units", "1")];
                self.add::<i32>("row", &["row"], &attributes)?.put_values(&from_south, ..)?;
            }
        }
        let attributes = [("long_name", cross_track), ("units", "km")];
        self.add::<f64>("cross_track", &[self.grid[1]], &attributes)?
            .put_values(&outcome.cross_track_km, ..)?;
        let attributes = [("long_name", "rank of the ambiguity"), ("units", "1")];
        self.add::<i32>("rank", &["rank"], &attributes)?.put_values(&[1, 2, 3, 4], ..)?;

        let looks = outcome.looks((0, 0));
        let attributes = [("long_name", "incidence angle"), ("units", "degree")];
        self.add::<f64>("incidence", &["look"], &attributes)?
            .put_values(&looks.map(|look| look.incidence.0), ..)?;
        let attributes = [("long_name", "polarization"), ("flag_meanings", "VV HH")];
        let mut polarization = self.add::<i8>("polarization", &["look"], &attributes)?;
        polarization.put_attribute("flag_values", vec![0i8, 1])?;
        polarization
            .put_values(&looks.map(|look| i8::from(look.polarization == Polarization::HH)), ..)
    }

    /// All that varies from cell to cell.
    pub(super) fn cells(&mut self) -> Written {
        if let Some(Coordinates::Curvilinear { latitudes, longitudes }) =
            &self.outcome.truth.coordinates
        {
            self.field("latitude", &[], &NORTH, latitudes.iter().copied())?;
            self.field("longitude", &[], &EAST, longitudes.iter().copied())?;
        }
        self.winds()?;
        if self.outcome.experiment().selection == Selection::Analysis {
            self.uncertainties()?;
        }
        self.ambiguities()?;
        self.looks()?;
        self.flags()
    }

    /// Only the retrieved wind has CF's standard names, so that a reader finds one wind.
    fn winds(&mut self) -> Written {
        let outcome = self.outcome;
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
                let values = winds.iter().map(|wind| wind.map_or(f64::NAN, value));
                self.field(&format!("{kind}_{part}"), &[], attributes, values)?;
            }
        }
        Ok(())
    }

    /// The error bars, as ancillary variables of the retrieved wind.
    fn uncertainties(&mut self) -> Written {
        self.spread("speed", "m s-1", |spread| spread.speed_sd_m_s)?;
        self.spread("from_direction", "degree", |spread| spread.direction_sd.0)
    }

    fn spread(&mut self, part: &str, units: &str, value: fn(Uncertainty) -> f64) -> Written {
        let name = format!("retrieved_{part}_sd");
        let long_name = format!("standard deviation of retrieved_{part}, from the posterior");
        let standard_name = format!("wind_{part} standard_error");
        let attributes =
            [("long_name", &*long_name), ("units", units), ("standard_name", &standard_name)];
        let values = self.outcome.uncertainty.iter().map(|cell| cell.map_or(f64::NAN, value));
        self.field(&name, &[], &attributes, values)?;
        if self.rows.start == 0 {
            let wind = self.file.variable_mut(&format!("retrieved_{part}"));
            wind.ok_or("a variable is missing")?.put_attribute("ancillary_variables", name)?;
        }
        Ok(())
    }

    fn ambiguities(&mut self) -> Written {
        type Part = (&'static str, &'static str, fn(&Ambiguity) -> f64);
        let parts: [Part; 4] = [
            ("speed", "m s-1", |ambiguity| ambiguity.wind.speed_m_s),
            ("from_direction", "degree", |ambiguity| ambiguity.wind.from_direction.0),
            ("cost", "1", |ambiguity| ambiguity.cost),
            ("probability", "1", |ambiguity| ambiguity.probability),
        ];
        let cells = &self.outcome.ambiguities;
        for (part, units, value) in parts {
            let long_name = format!("{} of the ambiguity", part.replace('_', " "));
            let values = (0..FOUR).flat_map(|rank| {
                cells.iter().map(move |cell| cell.get(rank).map_or(f64::NAN, value))
            });
            let attributes = [("long_name", long_name.as_str()), ("units", units)];
            self.field(&format!("ambiguity_{part}"), &["rank"], &attributes, values)?;
        }
        Ok(())
    }

    fn looks(&mut self) -> Written {
        let outcome = self.outcome;
        let each_look = || {
            ndarray::indices((FOUR, outcome.sigma0.nrows(), outcome.sigma0.ncols()))
                .into_iter()
                .map(|(i, row, column)| {
                    (outcome.looks((row, column))[i], outcome.retrieved[(row, column)])
                })
        };
        let attributes = [
            ("standard_name", "surface_backwards_scattering_coefficient_of_radar_wave"),
            ("long_name", "measured sigma0, linear: inner fore, inner aft, outer fore, outer aft"),
            ("units", "1"),
        ];
        self.field("sigma0", &["look"], &attributes, each_look().map(|(look, _)| look.sigma0))?;
        let kp = each_look().map(|(look, wind)| match wind.filter(|_| !look.sigma0.is_nan()) {
            Some(wind) => look.variance.kp(look.expected(&outcome.experiment().gmf, wind)),
            None => f64::NAN,
        });
        let attributes = [
            ("long_name", "relative standard deviation of sigma0 at the retrieved state"),
            ("units", "1"),
        ];
        self.field("kp", &["look"], &attributes, kp)?;
        let attributes = [
            ("long_name", "azimuth from the radar to the cell, clockwise from north"),
            ("units", "degree"),
        ];
        let Views::Flat(columns) = &outcome.views else {
            let azimuths = each_look().map(|(look, _)| look.azimuth.0);
            return self.field("azimuth", &["look"], &attributes, azimuths);
        };
        let azimuths: Vec<f64> =
            (0..FOUR).flat_map(|i| columns.iter().map(move |column| column[i].0)).collect();
        self.add::<f64>("azimuth", &["look", self.grid[1]], &attributes)?.put_values(&azimuths, ..)
    }

    fn flags(&mut self) -> Written {
        let outcome = self.outcome;
        let grid = self.grid;
        let flags = outcome.truth.winds.indexed_iter().map(|(at, wind)| {
            i8::from(wind.is_none())
                | i8::from(outcome.truth.land[at]) << 1
                | i8::from(outcome.is_outside_model(at)) << 2
                | i8::from(outcome.ambiguities[at].is_poor_fit()) << 3
        });
        let attributes = [
            ("long_name", "cell flags"),
            ("flag_meanings", "missing_input land outside_model_range poor_fit"),
        ];
        let masks = |variable: &mut VariableMut| {
            variable.put_attribute("flag_masks", vec![1i8, 2, 4, 8]).map(drop)
        };
        self.put("flags", &grid, &attributes, masks, flags)
    }
}
