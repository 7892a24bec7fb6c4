//! The built-in scenes.

use std::borrow::Cow;
use std::str::FromStr;

use ndarray::Array2;

use super::{Coordinates, Land, Wind, WindField, bilinear};
use crate::error::{Error, Result, check_range, choose, invalid};
use crate::units::Degrees;

/// u and v in mm/s, little-endian, from 90°N and 0°E by 1°. `data/README.md` gives its source.
const GLOBAL: &[u8] = include_bytes!("../../data/earth/wind.i16");
const GLOBAL_SHAPE: (usize, usize) = (181, 360);
/// The north-west corner of each scene, in degrees north and east.
const EMBEDDED: [(&str, Option<(f64, f64)>); 4] = [
    ("low", Some((40.0, 299.0))),
    ("medium", Some((-37.0, 85.0))),
    ("high", Some((-35.0, 250.0))),
    ("global", None),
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
    /// The same field, [`roughened`](WindField::roughened) anew in every run.
    Rough(Box<WindField>),
}

impl Scene {
    /// The winds of one run.
    pub fn field(&self, seed: u64, run: usize) -> Cow<'_, WindField> {
        match self {
            Self::Fixed(field) => Cow::Borrowed(field),
            Self::Rough(field) => Cow::Owned(field.roughened(seed, run)),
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

    /// `low`, `medium`, `high`, `global` or `random:MEAN`.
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
    /// `global`, NOAA's GFS analysis of 1 June 2023 at 1°, or one of three windows of it with
    /// 60 × 60 cells at 0.25°: `low`, `medium` and `high`. These stand in for the paper's
    /// ERA-Interim scenes, whose date and place it does not give.
    pub fn embedded(name: &str) -> Result<Self> {
        let (shape, (north, west), step) = match choose("scene", name, &EMBEDDED)? {
            Some(corner) => (SHAPE, corner, 0.25),
            None => (GLOBAL_SHAPE, (90.0, 0.0), 1.0),
        };
        let latitudes: Vec<f64> = (0..shape.0).map(|row| north - step * row as f64).collect();
        let longitudes: Vec<f64> = (0..shape.1).map(|column| west + step * column as f64).collect();
        let mut field = Self::new(Array2::from_shape_fn(shape, |(row, column)| {
            bilinear((90.0 - latitudes[row], longitudes[column]), global_components)
        }));
        field.coordinates = Some(Coordinates::Regular { latitudes, longitudes });
        field.time = Some("2023-06-01 12:00:00".into());
        field.use_land(Some(Land::Builtin))?;
        Ok(field)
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

fn global_components((row, column): (usize, usize)) -> Option<(f64, f64)> {
    let [u, v] =
        [0, 1].map(|part| GLOBAL.as_chunks().0[2 * (row * GLOBAL_SHAPE.1 + column) + part]);
    Some((f64::from(i16::from_le_bytes(u)) / 1e3, f64::from(i16::from_le_bytes(v)) / 1e3))
}
