//! What to read from a wind file.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, bail, check_range, choose};
use crate::formats::calendar::label_as_given;
use crate::formats::date::Date;
use crate::wind::Land;

/// Choices for [`WindField::read`](crate::wind::WindField::read). The default reads the whole of
/// the first time step that has a wind, and finds the wind by itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The eastward and northward components, or the speed and direction. A name may have its
    /// group, as in `ku/u10`.
    pub variables: Option<[String; 2]>,
    /// The time step to read; by default the first that has a wind.
    pub time: Option<TimeStep>,
    /// The part of the grid to read; by default all of it.
    pub region: Option<Region>,
    /// What a direction means, where the file does not say or is wrong.
    pub direction: Option<Convention>,
    /// The land mask; by default the file's, if it has one.
    pub land: Option<Land>,
}

/// Whether a direction is where the wind comes from, or where it goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum_macros::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Convention {
    /// Where the wind comes from, as meteorologists give it.
    From,
    /// Where the wind blows to, as oceanographers give it.
    To,
}

impl FromStr for Convention {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        choose("direction", name, &[("from", Self::From), ("to", Self::To)])
    }
}

/// A time step: parse an index from 0, or a date such as `2012-01-31` or `2012-01-31T06:00`. A
/// date is when the wind is valid, and without a time means that day's first step. A background
/// of measured cells is interpolated to a time between its steps.
#[derive(Debug, Clone, PartialEq)]
pub struct TimeStep(pub(super) When);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum When {
    Index(usize),
    /// The start of a label in the form `YYYY-MM-DD hh:mm:ss`.
    Starting(String),
}

impl FromStr for TimeStep {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        match (text.trim().parse(), Date::parse(text)) {
            (Ok(index), _) => Ok(Self(When::Index(index))),
            (_, Some(date)) if date.given > 1 => Ok(Self(When::Starting(label_as_given(&date)))),
            _ => bail!("time `{text}` is neither an index from 0 nor a date like 2012-01-31T06:00"),
        }
    }
}

impl fmt::Display for TimeStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            When::Index(index) => index.fmt(f),
            When::Starting(label) => f.write_str(&label.replace(' ', "T")),
        }
    }
}

/// A box of latitude and longitude: parse `S,N,W,E` in degrees. It runs east from W to E, so it
/// may cross the date line or Greenwich, in either convention of longitude.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Region {
    south: f64,
    north: f64,
    west: f64,
    east: f64,
}

/// Coordinates are often stored in single precision.
pub(super) const SLACK: f64 = 1e-4;

impl Region {
    /// The whole Earth, from this meridian.
    pub(super) fn east_of(west: f64) -> Self {
        Self { south: -90.0, north: 90.0, west, east: west + 360.0 }
    }

    pub(super) fn has(&self, latitude: f64, longitude: f64) -> bool {
        self.has_latitude(latitude) && self.has_longitude(longitude)
    }

    pub(super) fn has_latitude(&self, latitude: f64) -> bool {
        (self.south - SLACK..=self.north + SLACK).contains(&latitude)
    }

    /// The same meridian, in the full turn that starts at the box's western edge.
    pub(super) fn unwrapped(&self, longitude: f64) -> f64 {
        longitude - 360.0 * ((longitude - self.west + SLACK) / 360.0).floor()
    }

    pub(super) fn has_longitude(&self, longitude: f64) -> bool {
        self.east - self.west >= 360.0
            || self.unwrapped(longitude) <= self.unwrapped(self.east) + SLACK
    }
}

impl FromStr for Region {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let edges: Result<Vec<f64>, _> = text.split(',').map(|edge| edge.trim().parse()).collect();
        let Ok(&[south, north, west, east]) = edges.as_deref() else {
            bail!("box `{text}` must be four numbers S,N,W,E, as in -10,10,170,-170");
        };
        check_range("the box's south", south, -90.0, 90.0)?;
        check_range("the box's north", north, south, 90.0)?;
        check_range("the box's west", west, -360.0, 360.0)?;
        check_range("the box's east", east, -360.0, 720.0)?;
        Ok(Self { south, north, west, east })
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{},{}", self.south, self.north, self.west, self.east)
    }
}
