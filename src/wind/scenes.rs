//! The built-in scenes.

use std::borrow::Cow;
use std::io::Write;
use std::str::FromStr;

use ndarray::Array2;

use super::{ReadOptions, Wind, WindField};
use crate::error::{Error, Result, check_range, choose, invalid};
use crate::units::Degrees;

const EMBEDDED: [(&str, &[u8]); 3] = [
    ("low", include_bytes!("../../data/scenes/low.nc")),
    ("medium", include_bytes!("../../data/scenes/medium.nc")),
    ("high", include_bytes!("../../data/scenes/high.nc")),
];
const SHAPE: (usize, usize) = (60, 60);

/// The winds of an experiment that may have several runs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Scene {
    /// The same field in every run.
    Fixed(Box<WindField>),
    /// A new [`WindField::random`] of this mean speed, m/s, in every run.
    Random(f64),
}

impl Scene {
    /// The winds of one run.
    pub fn field(&self, seed: u64, run: usize) -> Cow<'_, WindField> {
        match self {
            Self::Fixed(field) => Cow::Borrowed(field),
            Self::Random(mean) => Cow::Owned(WindField::random(*mean, seed, run)),
        }
    }
}

impl From<WindField> for Scene {
    fn from(field: WindField) -> Self {
        Self::Fixed(Box::new(field))
    }
}

impl FromStr for Scene {
    type Err = Error;

    /// `low`, `medium`, `high` or `random:MEAN`.
    fn from_str(name: &str) -> Result<Self> {
        let Some(mean) = name.strip_prefix("random:") else {
            return WindField::embedded(name).map(Self::from);
        };
        let mean = mean
            .parse()
            .map_err(|_| invalid!("`{name}` needs a mean speed in m/s, as in random:10"))?;
        check_range("the mean of random:MEAN", mean, 0.5, 100.0)?;
        Ok(Self::Random(mean))
    }
}

impl WindField {
    /// The `low`, `medium` or `high` scene: 60 × 60 cells of an ECMWF forecast at 0.25°. They
    /// stand in for the paper's ERA-Interim scenes, whose date and place it does not give.
    pub fn embedded(name: &str) -> Result<Self> {
        let bytes = choose("scene", name, &EMBEDDED)?;
        // Not every build of the netCDF library can open a file in memory.
        let unpack = || {
            let mut file = tempfile::NamedTempFile::new()?;
            file.write_all(bytes).map(|()| file)
        };
        let file = unpack()
            .map_err(|error| invalid!("no temporary file can be made ({error}); set TMPDIR"))?;
        let field = Self::read(&[file.path()], &ReadOptions::default())?;
        // They are known to be open ocean.
        Ok(Self { warnings: Vec::new(), ..field })
    }

    /// A test of smoothing: 8 m/s from 200° meets 14 m/s from 290° along a slanting line, with no
    /// cell in between. The line lies `shift_cells` east of the middle.
    pub fn front(shift_cells: f64) -> Self {
        Self::around_middle(shift_cells, |east, north| match east > 0.5 * north {
            true => Wind::new(8.0, Degrees(200.0)),
            false => Wind::new(14.0, Degrees(290.0)),
        })
    }

    /// A test of smoothing: a northern cyclone that peaks at 24 m/s three cells from its eye, and
    /// falls off as 1/√r, with 20° of inflow. The eye lies `shift_cells` east of the middle.
    pub fn cyclone(shift_cells: f64) -> Self {
        Self::around_middle(shift_cells, |east, north| {
            let radius = east.hypot(north) / 3.0;
            let bearing = Degrees::from_radians(east.atan2(north));
            Wind::new(24.0 * radius.min(radius.powf(-0.5)), bearing + Degrees(70.0))
        })
    }

    fn around_middle(shift_cells: f64, wind: impl Fn(f64, f64) -> Wind) -> Self {
        let middle = (SHAPE.0 - 1) as f64 / 2.0;
        Self::new(Array2::from_shape_fn(SHAPE, |(row, column)| {
            Some(wind(column as f64 - middle - shift_cells, middle - row as f64))
        }))
    }
}
