//! Some rows of a flight's cells, and what lies in each.

use std::ops::Range;

use glam::{DVec2, DVec3};

use super::orbit::Frame;
use super::scan::{Footprint, Scan, beam_of};
use crate::wind::{Position, Raster};

/// A row, counted from the strip's first, and a column.
type At = (usize, usize);

pub(super) struct Strip<'a> {
    scan: &'a Scan,
    rows: Range<usize>,
    /// The normals of the planes that part the rows.
    edges: Vec<DVec3>,
    middles: Vec<Frame>,
}

/// A pulse that falls in a strip.
pub(super) struct Landing {
    pub(super) pulse: i64,
    pub(super) footprint: Footprint,
    pub(super) cell: At,
}

impl<'a> Strip<'a> {
    pub(super) fn new(scan: &'a Scan, rows: Range<usize>) -> Self {
        let frame = |row: f64| scan.orbit.frame(row * scan.row_seconds());
        Self {
            scan,
            edges: (rows.start..=rows.end).map(|row| frame(row as f64).ahead).collect(),
            middles: rows.clone().map(|row| frame(row as f64 + 0.5)).collect(),
            rows,
        }
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.scan.columns)
    }

    pub(super) fn centre(&self, (row, column): At) -> DVec3 {
        let (sine, cosine) = self.scan.cross_track(column).sin_cos();
        cosine * self.middles[row].up + sine * self.middles[row].right
    }

    fn column(&self, row: usize, place: DVec3) -> Option<usize> {
        let columns = self.scan.columns as f64;
        let index = place.dot(self.middles[row].right).asin() / self.scan.cell + columns / 2.0;
        (0.0..columns).contains(&index).then_some(index as usize)
    }

    fn holds(&self, (row, column): At, place: DVec3) -> bool {
        let is_past = |edge: usize| place.dot(self.edges[edge]) >= 0.0;
        is_past(row) && !is_past(row + 1) && self.column(row, place) == Some(column)
    }

    /// The cell that holds `place`, found by searching from a `rough` row.
    fn cell_of(&self, place: DVec3, rough: f64) -> Option<At> {
        let is_past = |edge: usize| place.dot(self.edges[edge]) >= 0.0;
        let mut row = ((rough - self.rows.start as f64) as usize).min(self.rows.len() - 1);
        while !is_past(row) {
            row = row.checked_sub(1)?;
        }
        while is_past(row + 1) {
            row = Some(row + 1).filter(|&next| next < self.rows.len())?;
        }
        Some((row, self.column(row, place)?))
    }

    /// The pulses that land here, in order.
    pub(super) fn landings(&self) -> impl Iterator<Item = Landing> {
        let Scan { prf_hz, spin, arcs, .. } = *self.scan;
        let pulses_a_row = self.scan.row_seconds() * prf_hz;
        // How far each beam reaches, in rows.
        let reach = arcs.map(|arc| arc / self.scan.cell);
        // The Earth's turning, and its curve, move a footprint by less than this many rows.
        let slack = 2.0 + reach[1] * (0.1 + arcs[1]);
        let wanted = self.rows.start as f64 - slack..self.rows.end as f64 + slack;
        let first = ((wanted.start - reach[1]) * pulses_a_row) as i64;
        let last = ((wanted.end + reach[1]) * pulses_a_row) as i64;
        // The antenna's heading is turned on by a step, which is quicker than a cosine.
        let step = DVec2::from_angle(spin / prf_hz);
        let mut heading = DVec2::from_angle(spin * (first - 1) as f64 / prf_hz);
        (first..=last).filter_map(move |pulse| {
            heading = step.rotate(heading);
            let rough_row = pulse as f64 / pulses_a_row + reach[beam_of(pulse)] * heading.x;
            let footprint = wanted.contains(&rough_row).then(|| self.scan.footprint(pulse))?;
            Some(Landing { pulse, footprint, cell: self.cell_of(footprint.place, rough_row)? })
        })
    }

    /// Visits each of `cells` with each pixel whose centre lies in it.
    pub(super) fn paint(
        &self,
        cells: impl Iterator<Item = At>,
        raster: &Raster,
        mut visit: impl FnMut(At, (usize, usize)),
    ) {
        // More than half a cell's diagonal.
        let reach_km = 0.8 * self.scan.cell_km;
        let vectors = raster.vectors();
        for cell in cells {
            for pixel in raster.near(Position::of_vector(self.centre(cell)), reach_km) {
                if self.holds(cell, vectors(pixel)) {
                    visit(cell, pixel);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flight::Orbit;
    use crate::instrument::Instrument;
    use crate::units::Degrees;

    #[test]
    fn a_strip_finds_the_pulses_that_a_plain_search_does() {
        for (height_km, cell_km) in [(400.0, 25.0), (803.0, 5.0), (803.0, 100.0), (3000.0, 25.0)] {
            let instrument = Instrument { height_km, ..Instrument::quikscat() };
            let scan = Scan::new(
                &instrument,
                Orbit::sun_synchronous(height_km, Degrees(0.0)).unwrap(),
                cell_km,
            );
            for first in [0, 200, 400] {
                let strip = Strip::new(&scan, first..first + 3);
                let middle = (first as f64 * scan.row_seconds() * scan.prf_hz) as i64;
                let is_inside = |&pulse: &i64| {
                    let place = scan.footprint(pulse).place;
                    place.dot(strip.edges[0]) >= 0.0 && place.dot(strip.edges[3]) < 0.0
                };
                let plain: Vec<i64> =
                    (middle - 150_000..middle + 150_000).filter(is_inside).collect();
                assert_eq!(strip.landings().map(|found| found.pulse).collect::<Vec<_>>(), plain);
            }
        }
    }
}
