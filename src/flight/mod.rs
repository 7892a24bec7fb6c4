//! The chain along an orbit, pulse by pulse. Ice and rain are left out, and the wind is frozen.

mod cells;
mod ocean;
mod orbit;
mod report;
mod scan;

use std::ops::Range;

use ndarray::{Array2, s};

pub use self::orbit::Orbit;
pub use self::report::FlightReport;
pub(crate) use self::scan::CELL_KM;
pub use self::scan::{Footprint, Scan};
#[cfg(feature = "full")]
pub use crate::formats::csv::LooksFile;
#[cfg(feature = "full")]
pub use crate::formats::netcdf::SwathFile;

use self::cells::Cell;
use self::ocean::Ocean;
use self::report::Coverage;
use crate::error::{Result, bail, check_range};
use crate::experiment::{Chain, Experiment, Input, Outcome, Report, Views};
use crate::hint::Hint;
use crate::retrieval::{DEFAULT_MODEL_ERROR, Selection, check_model_error};
use crate::units::Degrees;
use crate::wind::{Coordinates, Raster, WindField};

/// The most orbits that one flight may have.
pub const MAX_ORBITS: f64 = 1000.0;
/// The wind's variation from pulse to pulse, in each component, m/s. It is assumed.
pub const DEFAULT_GUSTINESS_M_S: f64 = 0.5;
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
    /// It has as many whole rows as fit.
    pub length: Length,
    /// Where it starts, going north over the equator.
    pub node_longitude: Degrees,
    /// Each pulse sees the wind plus a gust of this size in each component.
    pub gustiness_m_s: f64,
    /// As in [`Inverter::with_model_error`](crate::retrieval::Inverter::with_model_error). A
    /// view's g is 1.8 times the gustiness, over the root of its number of pulses.
    pub model_error: f64,
}

/// Some rows of a flight. They run along the track, and columns from left to right.
#[derive(Clone)]
#[non_exhaustive]
pub struct Stretch {
    /// Which rows.
    pub rows: Range<usize>,
    /// Their looks and winds. The truth is the wind at each cell's centre.
    pub outcome: Outcome,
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
        self.scan.paint(self.rows.clone(), self.seen(), raster, visit);
    }
}

fn stretches(rows: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(STRETCH).map(move |first| first..rows.min(first + STRETCH))
}

impl Flight {
    /// One orbit from longitude 0, with gusts and model error. The selection becomes `analysis`.
    pub fn new(experiment: Experiment) -> Self {
        Self {
            experiment: Experiment { selection: Selection::Analysis, ..experiment },
            length: Length::Orbits(1.0),
            node_longitude: Degrees(0.0),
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
        Ok(Scan::new(radar, self.orbit()?))
    }

    /// How many rows it has. This also refuses settings that cannot be flown.
    pub fn rows(&self) -> Result<usize> {
        check_range("the gustiness in m/s", self.gustiness_m_s, 0.0, 10.0)?;
        check_model_error(self.model_error)?;
        let scan = self.scan()?;
        let period = 60.0 * scan.orbit.period_min;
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

    /// As [`Flight::run`], and hands each stretch to `visit`, in order and on this thread.
    pub fn run_with(
        &self,
        field: &WindField,
        mut visit: impl FnMut(&Stretch) -> Result<()>,
    ) -> Result<FlightReport> {
        let (rows, scan, ocean) = (self.rows()?, self.scan()?, Ocean::new(field)?);
        let mut chain = Chain::new(&self.experiment)?;
        chain.inverter = chain.inverter.with_model_error(self.model_error)?;
        chain.gustiness_m_s = Some(self.gustiness_m_s);
        let reach_km = self.experiment.instrument.geometry()[0].swath_km / 2.0;
        let outside = scan.cross_track_km().partition_point(|&km| km < -reach_km);
        let inner = outside..scan.columns - outside;
        let (mut total, mut coverage, mut four_views) = (None::<Report>, Coverage::new(), 0);
        for own in stretches(rows) {
            let first = own.start.saturating_sub(HALO);
            let cells = self.measure(&chain, &scan, &ocean, first..rows.min(own.end + HALO));
            let kept = own.start - first..own.end - first;
            let inner_cells = cells.slice(s![kept.clone(), inner.clone()]);
            four_views += inner_cells.iter().filter(|cell| cell.has_four_views).count();
            let mut outcome = self.retrieve(&chain, &scan, field, first, cells)?;
            outcome.keep_rows(kept);
            let stretch = Stretch { rows: own, outcome, scan };
            let (report, ()) = rayon::join(
                || stretch.outcome.report(),
                || coverage.add(&scan, stretch.rows.clone(), stretch.seen()),
            );
            total = Some(total.into_iter().fold(report, Report::joined));
            visit(&stretch)?;
        }
        let Some(winds) = total.filter(|total| total.retrieved_cells > 0) else {
            return Err(ocean.missed(&scan, rows));
        };
        let seconds = rows as f64 * scan.row_seconds();
        Ok(FlightReport {
            winds: Report { input: Input::of(field), ..winds },
            orbit: scan.orbit,
            rows,
            columns: scan.columns,
            hours: seconds / 3600.0,
            pulses: (seconds * scan.prf_hz).ceil() as u64,
            four_view_share: four_views as f64 / (rows * inner.len()).max(1) as f64,
            sea_coverage: coverage.share_of_sea(),
        })
    }

    /// The [`FlightReport::sea_coverage`] over a global wind, from the geometry alone.
    pub(crate) fn sea_coverage(&self) -> Result<f64> {
        let (scan, mut coverage) = (self.scan()?, Coverage::new());
        for rows in stretches(self.rows()?) {
            coverage.add(&scan, rows.clone(), cells::seen_at_sea(&scan, rows).into_iter());
        }
        Ok(coverage.share_of_sea())
    }

    fn retrieve(
        &self,
        chain: &Chain,
        scan: &Scan,
        field: &WindField,
        first_row: usize,
        cells: Array2<Cell>,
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
        let (sigma0, views) =
            (cells.map(|cell| cell.sigma0), Views::Flown(cells.map(|cell| cell.views)));
        drop(cells);
        Outcome::retrieve(chain, truth, background, sigma0, views, scan.cross_track_km())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::method::Method;

    #[test]
    fn coverage_is_that_of_a_full_flight_and_of_an_independent_model() {
        let mut flight = Flight::new(Experiment::built_in("xband", Method::Corrected).unwrap());
        let flown = flight.run(&WindField::embedded("global").unwrap()).unwrap();
        assert_eq!(flight.sea_coverage().unwrap(), flown.sea_coverage);
        flight.length = Length::Hours(24.0);
        assert!((flight.sea_coverage().unwrap() - 0.735).abs() < 0.03);
    }
}
