//! Where each pulse lands.

use std::f64::consts::TAU;

use glam::DVec3;

use super::orbit::{Frame, Orbit, bearing};
use crate::instrument::Instrument;
use crate::units::{Degrees, EARTH_RADIUS};
use crate::wind::Position;

/// A cell's side, unless a flight is given another.
pub(crate) const CELL_KM: f64 = 25.0;

/// Where a pulse meets the sea.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Footprint {
    /// 0 for the inner beam, and 1 for the outer.
    pub beam: usize,
    /// Whether the antenna points ahead of the satellite.
    pub is_fore: bool,
    pub(super) place: DVec3,
    /// The horizontal direction at the footprint that points away from the radar.
    pub(super) look: DVec3,
}

impl Footprint {
    /// Inner fore, inner aft, outer fore or outer aft.
    pub(super) fn view(&self) -> usize {
        2 * self.beam + usize::from(!self.is_fore)
    }

    /// The footprint's centre.
    pub fn position(&self) -> Position {
        Position::of_vector(self.place)
    }

    /// The look's bearing at the footprint, from true north.
    pub fn azimuth(&self) -> Degrees {
        bearing(self.place, self.look)
    }
}

/// An antenna that turns in orbit, while its two beams take turns.
#[derive(Debug, Clone, Copy)]
pub struct Scan {
    pub(super) orbit: Orbit,
    pub(super) prf_hz: f64,
    /// The antenna's rotation, rad/s.
    pub(super) spin: f64,
    /// θ − α of each beam, rad.
    pub(super) arcs: [f64; 2],
    arc_sines: [f64; 2],
    arc_cosines: [f64; 2],
    pub(super) cell_km: f64,
    /// A cell's side as an arc, rad.
    pub(super) cell: f64,
    pub(crate) columns: usize,
}

impl Scan {
    pub(super) fn new(instrument: &Instrument, orbit: Orbit, cell_km: f64) -> Self {
        let geometry = instrument.geometry();
        let arcs = geometry.map(|beam| (beam.incidence - beam.look_angle).radians());
        let columns_a_side = (geometry[1].swath_km.round() / (2.0 * cell_km)).ceil().max(1.0);
        Self {
            orbit,
            prf_hz: instrument.prf_hz,
            spin: TAU * instrument.rotation_rpm / 60.0,
            arcs,
            arc_sines: arcs.map(f64::sin),
            arc_cosines: arcs.map(f64::cos),
            cell_km,
            cell: cell_km * 1e3 / EARTH_RADIUS,
            columns: 2 * columns_a_side as usize,
        }
    }

    /// Where a pulse lands. Pulse 0 is the inner beam's, sent straight ahead at the ascending node.
    pub fn footprint(&self, pulse: i64) -> Footprint {
        let seconds = pulse as f64 / self.prf_hz;
        let beam = beam_of(pulse);
        let Frame { up, ahead, right } = self.orbit.frame(seconds);
        let (sideways, forwards) = (self.spin * seconds).sin_cos();
        let outward = forwards * ahead + sideways * right;
        let sine = self.arc_sines[beam];
        let cosine = self.arc_cosines[beam];
        Footprint {
            beam,
            is_fore: forwards > 0.0,
            place: cosine * up + sine * outward,
            look: cosine * outward - sine * up,
        }
    }

    /// The time in which the track advances by one row.
    pub(crate) fn row_seconds(&self) -> f64 {
        self.cell / self.orbit.mean_motion()
    }

    /// Each column's distance right of the track.
    pub(crate) fn cross_track_km(&self) -> Vec<f64> {
        (0..self.columns).map(|column| self.cross_track(column) * EARTH_RADIUS / 1e3).collect()
    }

    /// A column's distance right of the track, as an arc.
    pub(super) fn cross_track(&self, column: usize) -> f64 {
        self.cell * (column as f64 + 0.5 - self.columns as f64 / 2.0)
    }
}

/// The beams take turns.
pub(super) fn beam_of(pulse: i64) -> usize {
    pulse.rem_euclid(2) as usize
}
