//! The built-in scenes.

use std::borrow::Cow;
use std::str::FromStr;

use ndarray::Array2;

use super::{Coordinates, Land, Position, Wind, WindField, bilinear};
use crate::error::{Error, Result, check_range, choose, invalid};
use crate::units::Degrees;

/// u and v in mm/s, little-endian, from 90°N and 0°E by 1°. `data/README.md` gives its source.
const GLOBAL: &[u8] = include_bytes!("../../data/earth/wind.i16");
const GLOBAL_SHAPE: (usize, usize) = (181, 360);
const EMBEDDED: [(&str, Option<Window>); 4] = [
    ("low", Some(Window::unturned(40.0, 299.0))),
    ("medium", Some(Window::unturned(-37.0, 85.0))),
    ("high", Some(Window::unturned(-35.0, 250.0))),
    ("global", None),
];
/// Cells along each side of a scene.
const SIDE: usize = 60;
/// Degrees from one cell of a scene to the next.
const STEP: f64 = 0.25;

/// A part of the global field, as large as a real scene.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    /// The latitude of its north-west cell.
    pub(crate) north: f64,
    /// The longitude of its north-west cell, in degrees east.
    pub(crate) west: f64,
    /// The angle by which the winds are turned clockwise, as if the track had another heading.
    pub(crate) turn: Degrees,
}

impl Window {
    /// The southernmost that `north` can be.
    pub(crate) const LOWEST: f64 = SIDE as f64 * STEP - 90.0;

    const fn unturned(north: f64, west: f64) -> Self {
        Self { north, west, turn: Degrees(0.0) }
    }

    /// Whether the built-in mask has sea in every cell.
    pub(crate) fn is_all_sea(self) -> bool {
        ndarray::indices((SIDE, SIDE)).into_iter().all(|(row, column)| {
            let north = self.north - STEP * row as f64;
            !Position::new(north, self.west + STEP * column as f64).is_on_land()
        })
    }

    /// The mean speed of the global field's own points in it, which is quick to find.
    pub(crate) fn rough_mean_speed(self) -> f64 {
        let points = (SIDE as f64 * STEP) as usize;
        let top = (90.0 - self.north) as usize;
        let left = self.west as usize;
        let speed = |(row, column): (usize, usize)| {
            let (u, v) = global_components((top + row, left + column));
            (u * u + v * v).sqrt()
        };
        ndarray::indices((points, points)).into_iter().map(speed).sum::<f64>()
            / (points * points) as f64
    }

    /// The window's winds, in every `thinning`th row and column.
    pub(crate) fn field(self, thinning: usize) -> Result<WindField> {
        let side = SIDE / thinning;
        sampled(self, (side, side), STEP * thinning as f64)
    }
}

/// The global field on a grid that starts at a window's corner, and is `step` degrees fine.
fn sampled(window: Window, shape: (usize, usize), step: f64) -> Result<WindField> {
    let latitudes: Vec<f64> = (0..shape.0).map(|row| window.north - step * row as f64).collect();
    let longitudes: Vec<f64> = (0..shape.1).map(|i| window.west + step * i as f64).collect();
    let mut field = WindField::new(Array2::from_shape_fn(shape, |(row, column)| {
        let index = (90.0 - latitudes[row], longitudes[column].rem_euclid(360.0));
        let wind = Wind::of_vector(bilinear(index, |point| Some(global_components(point)))?);
        Some(Wind::new(wind.speed_m_s, wind.from_direction + window.turn))
    }));
    field.coordinates = Some(Coordinates::Regular { latitudes, longitudes });
    field.time = Some("2023-06-01 12:00:00".into());
    field.use_land(Some(Land::Builtin))?;
    Ok(field)
}

/// The winds of an experiment that may have several runs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Scene {
    /// One field, used in every run.
    Fixed(Box<WindField>),
    /// A new [`WindField::random`] of this mean speed, m/s, in every run.
    Random(f64),
    /// One field, [`roughened`](WindField::roughened) anew in every run.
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
        match choose("scene", name, &EMBEDDED)? {
            Some(window) => window.field(1),
            None => sampled(Window::unturned(90.0, 0.0), GLOBAL_SHAPE, 1.0),
        }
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
        let middle = (SIDE - 1) as f64 / 2.0;
        Self::new(Array2::from_shape_fn((SIDE, SIDE), |(row, column)| {
            Some(wind(column as f64 - middle - shift_cells, middle - row as f64))
        }))
    }
}

/// u and v at a point of the global field, whose columns wrap around.
fn global_components((row, column): (usize, usize)) -> (f64, f64) {
    let first = 2 * (row * GLOBAL_SHAPE.1 + column % GLOBAL_SHAPE.1);
    let component = |index: usize| f64::from(i16::from_le_bytes(GLOBAL.as_chunks().0[index])) / 1e3;
    (component(first), component(first + 1))
}
