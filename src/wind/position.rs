//! Places on a spherical Earth.

use glam::DVec3;
use ndarray::Array2;

use crate::error::{Result, bail};
use crate::units::{Degrees, EARTH_RADIUS};

/// The length of a degree of a great circle.
pub(crate) const KM_A_DEGREE: f64 = EARTH_RADIUS / 1e3 * std::f64::consts::PI / 180.0;

/// A place on the Earth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    /// The angle north of the equator.
    pub latitude: Degrees,
    /// The angle east of Greenwich, which may lie outside ±180°.
    pub longitude: Degrees,
}

impl Position {
    /// The place at these degrees north and east.
    pub fn new(latitude_deg: f64, longitude_deg: f64) -> Self {
        Self { latitude: Degrees(latitude_deg), longitude: Degrees(longitude_deg) }
    }

    /// The unit vector from the Earth's centre, with x through 0°E and z through the North Pole.
    pub(crate) fn vector(self) -> DVec3 {
        let (sin_lat, cos_lat) = self.latitude.radians().sin_cos();
        let (sin_lon, cos_lon) = self.longitude.radians().sin_cos();
        DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    }

    pub(crate) fn of_vector(unit: DVec3) -> Self {
        let latitude = Degrees::from_radians(unit.z.clamp(-1.0, 1.0).asin());
        let longitude = Degrees::from_radians(unit.y.atan2(unit.x));
        Self { latitude, longitude }
    }

    /// The distance along a great circle.
    pub fn distance_km(self, other: Self) -> f64 {
        let half_chord = self.vector().distance(other.vector()) / 2.0;
        2.0 * half_chord.clamp(0.0, 1.0).asin().to_degrees() * KM_A_DEGREE
    }

    /// A file may leave a cell's position missing.
    pub(crate) fn is_known(self) -> bool {
        (self.latitude.0 + self.longitude.0).is_finite()
    }
}

/// Latitudes and longitudes in degrees.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Coordinates {
    /// A latitude for each row and a longitude for each column. Longitudes never jump back.
    Regular {
        /// The rows' latitudes, from north to south.
        latitudes: Vec<f64>,
        /// The columns' longitudes, from west to east.
        longitudes: Vec<f64>,
    },
    /// A position for each cell, as on a swath or a projected grid.
    Curvilinear {
        /// Each cell's latitude.
        latitudes: Array2<f64>,
        /// Each cell's longitude.
        longitudes: Array2<f64>,
    },
}

impl Coordinates {
    /// Whether they are for a grid of these rows and columns.
    pub(super) fn fit(&self, shape: (usize, usize)) -> bool {
        match self {
            Self::Regular { latitudes, longitudes } => (latitudes.len(), longitudes.len()) == shape,
            Self::Curvilinear { latitudes, longitudes } => {
                latitudes.dim() == shape && longitudes.dim() == shape
            }
        }
    }

    /// Refuses points that stand in one line of the file, which says nothing of their neighbours.
    pub(crate) fn check_not_list(&self) -> Result<()> {
        match self {
            Self::Curvilinear { latitudes, .. } if latitudes.shape().contains(&1) => bail!(
                "its {} positions are a list of points, as on a reduced Gaussian or unstructured \
                 grid, and cannot be interpolated; regrid it to a regular grid of latitude and \
                 longitude",
                latitudes.len()
            ),
            _ => Ok(()),
        }
    }

    /// Where a cell is.
    pub fn position(&self, at: (usize, usize)) -> Position {
        match self {
            Self::Regular { latitudes, longitudes } => {
                Position::new(latitudes[at.0], longitudes[at.1])
            }
            Self::Curvilinear { latitudes, longitudes } => {
                Position::new(latitudes[at], longitudes[at])
            }
        }
    }
}
