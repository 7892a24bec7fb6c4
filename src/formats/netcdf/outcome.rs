//! The variables of a run, or of a stretch of a flight.

use netcdf::{FileMut, VariableMut};

use super::writer::{EAST, FOUR, NORTH, Writer, Written};
use crate::experiment::{Outcome, Views};
use crate::gmf::Polarization;
use crate::retrieval::Selection;
use crate::wind::Coordinates;

impl<'a> Writer<'a> {
    pub(super) fn of_outcome(file: &'a mut FileMut, outcome: &Outcome, first_row: usize) -> Self {
        let (grid, auxiliary) = match outcome.truth.coordinates {
            Some(Coordinates::Regular { .. }) => (&["latitude", "longitude"], None),
            Some(_) => (&["row", "column"], Some("latitude longitude")),
            None => (&["row", "column"], None),
        };
        let (rows, columns) = outcome.retrieved.dim();
        Self { file, rows: first_row..first_row + rows, columns, grid, auxiliary }
    }

    /// The dimensions, for a file of `rows` in all, and what does not vary from cell to cell.
    pub(super) fn axes(&mut self, outcome: &Outcome, rows: usize, cross_track: &str) -> Written {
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
        self.ranks()?;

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
    pub(super) fn cells(&mut self, outcome: &Outcome) -> Written {
        if let Some(Coordinates::Curvilinear { latitudes, longitudes }) = &outcome.truth.coordinates
        {
            self.field("latitude", &[], &NORTH, latitudes.iter().copied())?;
            self.field("longitude", &[], &EAST, longitudes.iter().copied())?;
        }
        self.wind("retrieved", outcome.retrieved.iter().copied())?;
        self.wind("true", outcome.truth.winds.iter().copied())?;
        self.wind("background", outcome.background.iter().copied())?;
        if outcome.experiment().selection == Selection::Analysis {
            self.uncertainties(outcome.uncertainty.iter().copied())?;
        }
        self.ambiguities(outcome.ambiguities.iter().map(|cell| &cell[..]))?;
        self.looks(outcome)?;
        self.flags(outcome)
    }

    fn looks(&mut self, outcome: &Outcome) -> Written {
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

    fn flags(&mut self, outcome: &Outcome) -> Written {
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
        self.put("flags", grid, &attributes, masks, flags)
    }
}
