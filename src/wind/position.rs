//! Places on a spherical Earth.

use ndarray::Array2;

use crate::units::Degrees;

/// A place on the Earth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    /// North of the equator.
    pub latitude: Degrees,
    /// East of Greenwich, in any turn.
    pub longitude: Degrees,
}

impl Position {
    /// The place at these degrees north and east.
    pub fn new(latitude_deg: f64, longitude_deg: f64) -> Self {
        Self { latitude: Degrees(latitude_deg), longitude: Degrees(longitude_deg) }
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
        /// From north to south.
        latitudes: Vec<f64>,
        /// From west to east.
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
