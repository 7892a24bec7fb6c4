//! What a flight delivered.

use std::fmt;

use ndarray::Array2;
use serde::Serialize;

use super::{Orbit, Stretch};
use crate::experiment::Report;
use crate::wind::Raster;
use crate::wind::land::is_land_cell;

/// The result of a flight, as `pencilbeam fly --json` gives it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FlightReport {
    /// The errors over all cells with a wind. Its input is the whole field.
    #[serde(flatten)]
    pub winds: Report,
    /// The orbit.
    pub orbit: Orbit,
    /// The side of a cell.
    pub cell_km: f64,
    /// Cells along the track.
    pub rows: usize,
    /// Cells across the track.
    pub columns: usize,
    /// How long the flight lasted.
    pub hours: f64,
    /// The pulses that were sent during the flight, land included.
    pub pulses: u64,
    /// Of the cells centred in the inner swath, land included, the share that has all four views.
    pub four_view_share: f64,
    /// The share of the built-in mask's sea, by area, that lies in a cell with a wind.
    pub sea_coverage: f64,
}

/// The pixels of the built-in mask that have been seen.
pub(super) struct Coverage(Array2<bool>);

impl Coverage {
    pub(super) fn new() -> Self {
        Self(Array2::default(Raster::WORLD.shape))
    }

    pub(super) fn add(&mut self, stretch: &Stretch) {
        stretch.paint(&Raster::WORLD, |_, pixel| self.0[pixel] = true);
    }

    pub(super) fn share_of_sea(&self) -> f64 {
        let mut seen = 0.0;
        let mut sea = 0.0;
        for (row, line) in self.0.rows().into_iter().enumerate() {
            let area = Raster::WORLD.position((row, 0)).latitude.cos();
            for (column, &is_seen) in line.indexed_iter() {
                if !is_land_cell((row, column)) {
                    seen += area * f64::from(is_seen);
                    sea += area;
                }
            }
        }
        seen / sea
    }
}

impl fmt::Display for FlightReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { winds, orbit, cell_km, rows, columns, hours, pulses, .. } = self;
        let Report { retrieved_cells, poor_fit_cells, .. } = winds;
        winds.write_heading(f, "")?;
        writeln!(
            f,
            "{hours:.2} hours in an orbit of {:.2} min, inclined {:.2}: {pulses} pulses into {rows} × {columns} cells of {cell_km} km",
            orbit.period_min, orbit.inclination_deg
        )?;
        writeln!(
            f,
            "{:.1}% of the inner swath has four views, and {:.1}% of the sea has a wind",
            100.0 * self.four_view_share,
            100.0 * self.sea_coverage
        )?;
        let outside = winds.cells_outside_model_range;
        writeln!(
            f,
            "{retrieved_cells} cells retrieved, {poor_fit_cells} poor fits, {outside} outside the model's range\n"
        )?;
        winds.write_errors(f)
    }
}
