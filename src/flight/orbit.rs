//! A circular, sun-synchronous orbit over a turning Earth.

use std::f64::consts::TAU;

use glam::DVec3;
use serde::Serialize;

use crate::error::{Result, bail, check_range};
use crate::instrument::orbital_speed;
use crate::units::{Degrees, EARTH_RADIUS};
use crate::wind::Position;

const J2: f64 = 1.082_63e-3;
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
/// The orbit's plane keeps pace with the Sun, so the Earth turns under it once in a solar day.
pub(super) const DAY: f64 = 86_400.0;
const YEAR: f64 = 365.2422 * DAY;

/// An orbit whose time starts at the ascending node.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Orbit {
    /// The inclination, which is over 90° since the orbit is retrograde.
    pub inclination_deg: Degrees,
    /// The time from one ascending node to the next.
    pub period_min: f64,
    /// Where it first crosses the equator, going north.
    pub node_longitude_deg: Degrees,
    #[serde(skip)]
    sin_inclination: f64,
    #[serde(skip)]
    cos_inclination: f64,
}

/// Unit vectors at a point of the ground track, fixed to the Earth.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(super) up: DVec3,
    pub(crate) ahead: DVec3,
    pub(crate) right: DVec3,
}

impl Orbit {
    /// The orbit at this height whose plane the Earth's bulge turns once a year.
    pub fn sun_synchronous(height_km: f64, node_longitude: Degrees) -> Result<Self> {
        check_range("the node's longitude", node_longitude.0, -360.0, 360.0)?;
        let radius = EARTH_RADIUS + height_km * 1e3;
        let mean_motion = orbital_speed(height_km) / radius;
        let cosine = -TAU / YEAR / (1.5 * J2 * mean_motion * (EQUATORIAL_RADIUS / radius).powi(2));
        if !(-1.0..0.0).contains(&cosine) {
            bail!("no orbit at height_km = {height_km} is sun-synchronous; stay below 5980 km");
        }
        Ok(Self {
            inclination_deg: Degrees::from_radians(cosine.acos()),
            period_min: TAU / mean_motion / 60.0,
            node_longitude_deg: node_longitude,
            sin_inclination: cosine.acos().sin(),
            cos_inclination: cosine,
        })
    }

    /// The point under the satellite.
    pub fn nadir(&self, seconds: f64) -> Position {
        Position::of_vector(self.frame(seconds).up)
    }

    /// The satellite's angular speed n, rad/s.
    pub(super) fn mean_motion(&self) -> f64 {
        TAU / self.period_s()
    }

    pub(super) fn period_s(&self) -> f64 {
        60.0 * self.period_min
    }

    pub(crate) fn frame(&self, seconds: f64) -> Frame {
        let (sin_node, cos_node) =
            (self.node_longitude_deg.radians() - TAU * seconds / DAY).sin_cos();
        // The orbit's plane: towards the node, and a quarter turn on.
        let node = DVec3::new(cos_node, sin_node, 0.0);
        let apex = self.cos_inclination * DVec3::Z.cross(node) + self.sin_inclination * DVec3::Z;
        let (sin, cos) = (self.mean_motion() * seconds).sin_cos();
        let up = cos * node + sin * apex;
        let velocity =
            self.mean_motion() * (cos * apex - sin * node) - TAU / DAY * DVec3::Z.cross(up);
        let ahead = velocity.normalize();
        Frame { up, ahead, right: ahead.cross(up) }
    }
}

/// The bearing from true north of a `direction` at `place`.
pub(super) fn bearing(place: DVec3, direction: DVec3) -> Degrees {
    let east = DVec3::Z.cross(place);
    Degrees::from_radians(direction.dot(east).atan2(direction.dot(place.cross(east)))).bearing()
}
