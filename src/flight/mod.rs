//! The chain along an orbit, pulse by pulse. Ice is left out, and the wind is frozen.
//!
//! ```
//! use pencilbeam::flight::{Flight, Length};
//! use pencilbeam::prelude::*;
//!
//! let mut flight = Flight::new(Experiment::built_in("xband", Method::Corrected)?);
//! flight.node_longitude = Degrees(-150.0);
//! flight.length = Length::Orbits(0.05);
//! let report = flight.run(&WindField::embedded("global")?)?;
//! assert!(report.winds.errors.speed.rms_m_s < 1.0);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod cells;
mod missed;
mod ocean;
mod orbit;
mod report;
mod revisit;
mod scan;
mod strip;
mod traded;

use std::f64::consts::SQRT_2;
use std::ops::Range;

use ndarray::{Array2, s};

pub use self::orbit::Orbit;
pub use self::report::FlightReport;
pub use self::revisit::Revisit;
pub(crate) use self::scan::CELL_KM;
pub use self::scan::{Footprint, Scan};
pub use self::traded::FlownDesign;
#[cfg(feature = "full")]
pub use crate::formats::csv::LooksFile;
#[cfg(feature = "full")]
pub use crate::formats::netcdf::SwathFile;

use self::cells::FlownCell;
use self::ocean::Ocean;
use self::report::Coverage;
use self::strip::Strip;
use crate::error::{Result, bail, check_range};
use crate::experiment::{Chain, Experiment, Input, Outcome, Report, Views};
use crate::hint::Hint;
use crate::memory;
use crate::retrieval::{DEFAULT_MODEL_ERROR, Selection, check_model_error};
use crate::units::Degrees;
use crate::wind::{Coordinates, Raster, WindField};

/// The most orbits that one flight may have.
pub const MAX_ORBITS: f64 = 1000.0;
/// The wind's variation from pulse to pulse, in each component, m/s. It is assumed.
pub const DEFAULT_GUSTINESS_M_S: f64 = 0.5;
/// The smallest and the largest cell.
const CELL_RANGE_KM: [f64; 2] = [5.0, 100.0];
/// The memory that a cell takes while its stretch is measured and retrieved.
const BYTES_A_CELL: usize = 1060;
/// Rows that are retrieved together, which bounds the memory.
const STRETCH: usize = 832;
/// Rows on either side that are retrieved with them, so that the selection leaves no seam.
const HALO: usize = 24;

/// How long to fly.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// So many orbits.
    Orbits(f64),
    /// So many hours.
    Hours(f64),
}

/// An experiment in orbit. Change the fields, then [`run`](Self::run) it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Flight {
    /// The radar and its processing.
    pub experiment: Experiment,
    /// How long to fly. The flight has as many whole rows as fit in that time.
    pub length: Length,
    /// Where it starts, going north over the equator.
    pub node_longitude: Degrees,
    /// The side of a cell, from 5 to 100 km; by default 25. The background's errors and the
    /// selections' windows are counted in cells, so they shrink and grow with it.
    pub cell_km: f64,
    /// Each pulse sees the wind plus a gust of this size in each component.
    pub gustiness_m_s: f64,
    /// The relative error that the retrieval allows the model. It also allows each view a gust of
    /// 1.8 times the gustiness over the root of the view's pulses. With 0 it allows for neither.
    pub model_error: f64,
}

/// Some rows of a flight. They run along the track, and columns from left to right.
#[derive(Clone)]
#[non_exhaustive]
pub struct Stretch {
    /// Which rows of the flight these are.
    pub rows: Range<usize>,
    /// The looks and winds of those rows. The truth is the wind at each cell's centre.
    pub outcome: Outcome,
    /// How many cells centred in the inner swath have all four views.
    four_view_cells: usize,
    scan: Scan,
}

impl Stretch {
    /// The pulses that each of a cell's [`looks`](Outcome::looks) averages.
    pub fn pulses(&self, at: (usize, usize)) -> [u32; 4] {
        self.outcome.views.at(at).map(|view| view.pulses)
    }

    /// The cells that have a wind.
    pub(crate) fn seen(&self) -> impl Iterator<Item = (usize, usize)> {
        self.outcome.retrieved.indexed_iter().filter_map(|(at, wind)| wind.map(|_| at))
    }

    /// Visits each cell that has a wind, with each pixel whose centre lies in it.
    pub(crate) fn paint(&self, raster: &Raster, visit: impl FnMut((usize, usize), (usize, usize))) {
        Strip::new(&self.scan, self.rows.clone()).paint(self.seen(), raster, visit);
    }
}

impl Flight {
    /// One orbit from longitude 0, with gusts and model error. The selection becomes `analysis`.
    pub fn new(experiment: Experiment) -> Self {
        Self {
            experiment: Experiment { selection: Selection::Analysis, ..experiment },
            length: Length::Orbits(1.0),
            node_longitude: Degrees(0.0),
            cell_km: CELL_KM,
            gustiness_m_s: DEFAULT_GUSTINESS_M_S,
            model_error: DEFAULT_MODEL_ERROR,
        }
    }

    /// The orbit at the instrument's height.
    pub fn orbit(&self) -> Result<Orbit> {
        Orbit::sun_synchronous(self.experiment.instrument.height_km, self.node_longitude)
    }

    /// The antenna in that orbit.
    pub fn scan(&self) -> Result<Scan> {
        let radar = &self.experiment.instrument;
        radar.validate()?;
        if radar.prf_hz * radar.pulse_width_ms >= 1e3 {
            bail!(
                "at prf_hz = {} the pulses overlap; stay well below {:.0}, or shorten pulse_width_ms",
                radar.prf_hz,
                1e3 / radar.pulse_width_ms
            );
        }
        let [smallest, largest] = CELL_RANGE_KM;
        check_range(&Hint::CellSize.to_string(), self.cell_km, smallest, largest)?;
        Ok(Scan::new(radar, self.orbit()?, self.cell_km))
    }

    /// A warning if the cells are far from the size of the radar's footprint.
    fn cell_warning(&self) -> Option<String> {
        /// A cell may differ by this factor from the footprint's shorter side. That passes the
        /// real missions' 25 km, and not a cell of half or twice a design's resolution.
        const SHORT_SIDE_FACTOR: f64 = 1.75;
        /// The footprint's longer side may span this many cells.
        const LONG_SIDE_FACTOR: f64 = 3.0;
        let cell_km = self.cell_km;
        // A design's resolution is the outer beam's one-way footprint.
        let [_, two_way] = self.experiment.instrument.footprints_km();
        let [azimuth, range] = two_way.map(|km| km * SQRT_2);
        let short = azimuth.min(range);
        let long = azimuth.max(range);
        let effect = if cell_km > SHORT_SIDE_FACTOR * short {
            "they average away its resolution, and flatter its errors"
        } else if short > SHORT_SIDE_FACTOR * cell_km || long > LONG_SIDE_FACTOR * cell_km {
            "they are finer than the radar can resolve, and may get too few pulses"
        } else {
            return None;
        };
        Some(format!(
            "cells of {cell_km} km are far from the radar's footprint of {azimuth:.1} × {range:.1} \
             km: {effect}; set {} to match it",
            Hint::CellSize
        ))
    }

    /// How many rows it has. This also refuses settings that cannot be flown.
    pub fn rows(&self) -> Result<usize> {
        check_range("the gustiness in m/s", self.gustiness_m_s, 0.0, 10.0)?;
        check_model_error(self.model_error)?;
        let scan = self.scan()?;
        let period = scan.orbit.period_s();
        let seconds = match self.length {
            Length::Orbits(orbits) => orbits * period,
            Length::Hours(hours) => hours * 3600.0,
        };
        if !(scan.row_seconds()..=MAX_ORBITS * period).contains(&seconds) {
            bail!(
                "a flight lasts from one row of cells, {:.1} s, to the limit of {MAX_ORBITS} orbits, \
                 {:.0} hours; change {}",
                scan.row_seconds(),
                (MAX_ORBITS * period / 3600.0).floor(),
                Hint::FlightLength
            );
        }
        Ok((seconds / scan.row_seconds()) as usize)
    }

    /// Flies over `field`, which must have positions.
    pub fn run(&self, field: &WindField) -> Result<FlightReport> {
        self.run_with(field, |_| Ok(()))
    }

    /// Flies over `field`, and hands each stretch to `visit`, in order and on this thread.
    pub fn run_with(
        &self,
        field: &WindField,
        mut visit: impl FnMut(&Stretch) -> Result<()>,
    ) -> Result<FlightReport> {
        let mut coverage = Coverage::new();
        let mut report = self.run_without_coverage(field, |stretch| {
            coverage.add(stretch);
            visit(stretch)
        })?;
        report.winds.input = Input::of(field);
        report.sea_coverage = coverage.share_of_sea();
        Ok(report)
    }

    /// Flies over `field` more quickly, by leaving [`FlightReport::sea_coverage`] as NaN, and by not
    /// summing up the whole field as the report's input.
    pub(crate) fn run_without_coverage(
        &self,
        field: &WindField,
        mut visit: impl FnMut(&Stretch) -> Result<()>,
    ) -> Result<FlightReport> {
        let rows = self.rows()?;
        let scan = self.scan()?;
        let ocean = Ocean::new(field)?;
        let bytes = BYTES_A_CELL * scan.columns * rows.min(STRETCH + 2 * HALO);
        let advice = format_args!("use a larger {}", Hint::CellSize);
        memory::check_bytes(bytes, "the flight's cells", advice)?;
        let mut chain = Chain::new(&self.experiment)?;
        chain.inverter = chain.inverter.with_model_error(self.model_error)?;
        chain.gustiness_m_s = Some(self.gustiness_m_s);

        let mut total: Option<Report> = None;
        let mut four_view_cells = 0;
        for first in (0..rows).step_by(STRETCH) {
            let own = first..rows.min(first + STRETCH);
            let stretch = self.stretch(&chain, &scan, &ocean, own, rows)?;
            total = Some(total.into_iter().fold(stretch.outcome.report(), Report::joined));
            four_view_cells += stretch.four_view_cells;
            visit(&stretch)?;
        }
        let Some(mut winds) = total.filter(|total| total.retrieved_cells > 0) else {
            return Err(missed::why(field, &scan, rows));
        };
        self.experiment.speeds.map_or(Ok(()), |speeds| speeds.check_counted(&winds.errors))?;
        winds.warnings.extend(self.cell_warning());
        let seconds = rows as f64 * scan.row_seconds();
        let inner_cells = rows * self.inner_columns(&scan).len();
        Ok(FlightReport {
            winds,
            orbit: scan.orbit,
            cell_km: self.cell_km,
            rows,
            columns: scan.columns,
            hours: seconds / 3600.0,
            pulses: (seconds * scan.prf_hz).ceil() as u64,
            four_view_share: four_view_cells as f64 / inner_cells.max(1) as f64,
            sea_coverage: f64::NAN,
        })
    }

    /// The columns whose centres lie in the inner swath.
    fn inner_columns(&self, scan: &Scan) -> Range<usize> {
        let reach_km = self.experiment.instrument.geometry()[0].swath_km / 2.0;
        let outside = scan.cross_track_km().partition_point(|&km| km < -reach_km);
        outside..scan.columns - outside
    }

    /// Measures and retrieves its `own` rows, of so many in `all`.
    fn stretch(
        &self,
        chain: &Chain,
        scan: &Scan,
        ocean: &Ocean,
        own: Range<usize>,
        all: usize,
    ) -> Result<Stretch> {
        let first = own.start.saturating_sub(HALO);
        let cells = self.measure(chain, scan, ocean, first..all.min(own.end + HALO));
        let kept = own.start - first..own.end - first;
        let inner_cells = cells.slice(s![kept.clone(), self.inner_columns(scan)]);
        let four_view_cells = inner_cells.iter().filter(|cell| cell.has_four_views).count();
        let mut outcome = self.retrieve(chain, scan, ocean.field, first, cells)?;
        outcome.keep_rows(kept);
        Ok(Stretch { rows: own, outcome, four_view_cells, scan: *scan })
    }

    fn retrieve(
        &self,
        chain: &Chain,
        scan: &Scan,
        field: &WindField,
        first_row: usize,
        cells: Array2<FlownCell>,
    ) -> Result<Outcome> {
        let truth = WindField {
            winds: cells.map(|cell| cell.truth),
            land: cells.map(|cell| cell.is_land),
            land_source: field.land_source,
            coordinates: Some(Coordinates::Curvilinear {
                latitudes: cells.map(|cell| cell.position.latitude.0),
                longitudes: cells.map(|cell| cell.position.longitude.0),
            }),
            time: field.time.clone(),
            warnings: field.warnings.clone(),
        };
        let mut background = truth.background_from_row(first_row, self.experiment.seed, 0);
        // It is judged on the same cells as the radar.
        background.zip_mut_with(&cells, |wind, cell| *wind = wind.filter(|_| cell.is_measured()));
        let sigma0 = cells.map(|cell| cell.sigma0);
        let views = Views::Flown(cells.map(|cell| cell.views));
        drop(cells);
        chain.retrieve(truth, background, sigma0, views, scan.cross_track_km())
    }
}
