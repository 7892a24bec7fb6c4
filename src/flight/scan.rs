//! Where each pulse lands, and the cells that gather them.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::DVec3;

use super::orbit::{Frame, Orbit, bearing};
use crate::instrument::Instrument;
use crate::units::{Degrees, EARTH_RADIUS};
use crate::wind::{Position, Raster};

/// A cell's side.
pub(crate) const CELL_KM: f64 = 25.0;
/// The same, as an arc.
const CELL: f64 = CELL_KM * 1e3 / EARTH_RADIUS;

/// Where a pulse meets the sea.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Footprint {
    /// 0 for the inner beam, and 1 for the outer.
    pub beam: usize,
    /// Whether the antenna points ahead of the satellite.
    pub is_fore: bool,
    pub(super) place: DVec3,
    /// Level there, and away from the radar.
    pub(super) look: DVec3,
}

impl Footprint {
    /// Inner fore, inner aft, outer fore or outer aft.
    pub(super) fn view(&self) -> usize {
        2 * self.beam + usize::from(!self.is_fore)
    }

    /// Its centre.
    pub fn position(&self) -> Position {
        Position::of_vector(self.place)
    }

    /// The look's bearing there, from true north.
    pub fn azimuth(&self) -> Degrees {
        bearing(self.place, self.look)
    }
}

/// An antenna that turns in orbit, while its two beams take turns.
#[derive(Debug, Clone, Copy)]
pub struct Scan {
    pub(super) orbit: Orbit,
    pub(super) prf_hz: f64,
    /// rad/s.
    spin: f64,
    /// θ − α of each beam.
    arcs: [f64; 2],
    /// Their sines and cosines.
    bends: [(f64, f64); 2],
    pub(crate) columns: usize,
}

impl Scan {
    pub(super) fn new(instrument: &Instrument, orbit: Orbit) -> Self {
        let geometry = instrument.geometry();
        let arcs = geometry.map(|beam| (beam.incidence - beam.look_angle).radians());
        Self {
            orbit,
            prf_hz: instrument.prf_hz,
            spin: TAU * instrument.rotation_rpm / 60.0,
            arcs,
            bends: arcs.map(f64::sin_cos),
            columns: 2 * (geometry[1].swath_km.round() / (2.0 * CELL_KM)).ceil().max(1.0) as usize,
        }
    }

    /// Of a pulse, counted from the ascending node. The first is the inner beam's, straight ahead.
    pub fn footprint(&self, pulse: i64) -> Footprint {
        let (seconds, beam) = (pulse as f64 / self.prf_hz, pulse.rem_euclid(2) as usize);
        let Frame { up, ahead, right } = self.orbit.frame(seconds);
        let ((sin, cos), (reach, rise)) = ((self.spin * seconds).sin_cos(), self.bends[beam]);
        let outward = cos * ahead + sin * right;
        Footprint {
            beam,
            is_fore: cos > 0.0,
            place: rise * up + reach * outward,
            look: rise * outward - reach * up,
        }
    }

    /// Δt.
    pub(crate) fn row_seconds(&self) -> f64 {
        CELL / self.orbit.mean_motion()
    }

    /// Each column's distance right of the track.
    pub(crate) fn cross_track_km(&self) -> Vec<f64> {
        (0..self.columns).map(|column| self.cross_track(column) * EARTH_RADIUS / 1e3).collect()
    }

    fn cross_track(&self, column: usize) -> f64 {
        CELL * (column as f64 + 0.5 - self.columns as f64 / 2.0)
    }

    /// The cells of some rows.
    pub(super) fn strip(&self, rows: Range<usize>) -> Strip<'_> {
        let frame =
            |row: usize, share: f64| self.orbit.frame((row as f64 + share) * self.row_seconds());
        Strip {
            scan: self,
            edges: (rows.start..=rows.end).map(|row| frame(row, 0.0).ahead).collect(),
            middles: rows.clone().map(|row| frame(row, 0.5)).collect(),
            rows,
        }
    }

    /// Visits the pixels whose centres lie in each of `cells`, whose rows count from `rows.start`.
    pub(crate) fn paint(
        &self,
        rows: Range<usize>,
        cells: impl Iterator<Item = (usize, usize)>,
        raster: &Raster,
        mut visit: impl FnMut((usize, usize), (usize, usize)),
    ) {
        let (strip, vectors) = (self.strip(rows), raster.vectors());
        for cell in cells {
            let near = raster.near(Position::of_vector(strip.centre(cell)), 0.8 * CELL_KM);
            near.filter(|&pixel| strip.holds(cell, vectors(pixel)))
                .for_each(|pixel| visit(cell, pixel));
        }
    }
}

/// Some rows of cells, which are counted from the first.
pub(super) struct Strip<'a> {
    scan: &'a Scan,
    rows: Range<usize>,
    /// The normals of the planes that part the rows.
    edges: Vec<DVec3>,
    middles: Vec<Frame>,
}

impl Strip<'_> {
    pub(super) fn centre(&self, (row, column): (usize, usize)) -> DVec3 {
        let (sin, cos) = self.scan.cross_track(column).sin_cos();
        cos * self.middles[row].up + sin * self.middles[row].right
    }

    fn column(&self, row: usize, place: DVec3) -> Option<usize> {
        let index =
            place.dot(self.middles[row].right).asin() / CELL + self.scan.columns as f64 / 2.0;
        (0.0..self.scan.columns as f64).contains(&index).then_some(index as usize)
    }

    fn holds(&self, (row, column): (usize, usize), place: DVec3) -> bool {
        let is_past = |edge: usize| place.dot(self.edges[edge]) >= 0.0;
        is_past(row) && !is_past(row + 1) && self.column(row, place) == Some(column)
    }

    /// The pulses that land here, in order, each with its number and its cell.
    pub(super) fn pulses(&self) -> impl Iterator<Item = (i64, Footprint, (usize, usize))> {
        let Scan { prf_hz, spin, arcs, .. } = *self.scan;
        let (row_seconds, reach) = (self.scan.row_seconds(), arcs.map(|arc| arc / CELL));
        // The Earth's turning, and its curve, move a footprint by less than this many rows.
        let slack = 2.0 + reach[1] * (0.1 + arcs[1]);
        let wanted = self.rows.start as f64 - slack..self.rows.end as f64 + slack;
        let number = |row: f64| (row * row_seconds * prf_hz) as i64;
        (number(wanted.start - reach[1])..=number(wanted.end + reach[1])).filter_map(move |pulse| {
            let seconds = pulse as f64 / prf_hz;
            let about = seconds / row_seconds
                + reach[pulse.rem_euclid(2) as usize] * (spin * seconds).cos();
            let footprint = wanted.contains(&about).then(|| self.scan.footprint(pulse))?;
            let passed = self.edges.partition_point(|edge| footprint.place.dot(*edge) >= 0.0);
            let row = passed.checked_sub(1).filter(|&row| row < self.middles.len())?;
            Some((pulse, footprint, (row, self.column(row, footprint.place)?)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strip_finds_the_pulses_that_a_plain_search_does() {
        for height_km in [400.0, 803.0, 3000.0] {
            let instrument = Instrument { height_km, ..Instrument::quikscat() };
            let scan =
                Scan::new(&instrument, Orbit::sun_synchronous(height_km, Degrees(0.0)).unwrap());
            for first in [0, 200, 400] {
                let strip = scan.strip(first..first + 3);
                let middle = (first as f64 * scan.row_seconds() * scan.prf_hz) as i64;
                let is_inside = |&pulse: &i64| {
                    let place = scan.footprint(pulse).place;
                    place.dot(strip.edges[0]) >= 0.0 && place.dot(strip.edges[3]) < 0.0
                };
                let plain: Vec<i64> =
                    (middle - 150_000..middle + 150_000).filter(is_inside).collect();
                assert_eq!(strip.pulses().map(|found| found.0).collect::<Vec<_>>(), plain);
            }
        }
    }
}
