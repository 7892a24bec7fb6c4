//! Finding the variables that say where a wind is. CF decides before names do.

use std::cmp::Reverse;

use super::source::Entry;
use super::units;
use super::variable::{Dimension, Variable, is_among, mentions};
use crate::error::{Result, invalid};
use crate::units::Degrees;
use crate::wind::Position;

/// A latitude and a longitude.
pub(super) struct Place<'f> {
    pub(super) variables: [&'f Variable<'f>; 2],
    /// The pole that they are counted from, if it is not the Earth's.
    pub(super) pole: Option<Pole>,
}

/// For latitude and longitude: the standard name, the compass point, the axis and the usual names.
const AXES: [[&str; 4]; 2] = [
    ["latitude", "n north", "y", "latitude latitudes lat lats xlat rlat"],
    ["longitude", "e east", "x", "longitude longitudes lon lons long xlong xlon rlon"],
];

/// Whether CF's units or standard name make this a true latitude (`axis` 0) or longitude (1).
fn is_declared(variable: &Variable, axis: usize) -> bool {
    let [standard, points, ..] = AXES[axis];
    let units = variable.text("units");
    let point = ["degrees", "degree", "deg"].iter().find_map(|unit| units.strip_prefix(unit));
    variable.text("standard_name") == standard
        || point.is_some_and(|point| is_among(point.trim_start_matches(['_', ' ']), points))
}

/// Whether it is an angle, or has no units, and is named or described as a latitude or longitude.
fn is_called(variable: &Variable, axis: usize) -> bool {
    let [standard, _, _, names] = AXES[axis];
    let units = variable.text("units");
    let is_angle = units::degrees(&units).is_some();
    let name = variable.name().replace(char::is_numeric, "");
    let is_named = mentions(&name, names) || variable.description().starts_with(standard);
    is_named && (is_angle || ["", "1", "none", "unknown"].contains(&units.as_str()))
}

fn is_rotated(variable: &Variable, axis: usize) -> bool {
    variable.text("standard_name") == format!("grid_{}", AXES[axis][0])
        || is_called(variable, axis) && mentions(&variable.label(), "rotated rlat rlon")
}

fn is_pole(mapping: &Variable) -> bool {
    mapping.text("grid_mapping_name") == "rotated_latitude_longitude"
}

/// The grid mapping that the variable names.
pub(super) fn mapping<'f>(entry: Entry<'f>) -> Option<&'f Variable<'f>> {
    let mappings = entry.near(|other| entry.names("grid_mapping", other));
    mappings.into_iter().find(|other| !other.text("grid_mapping_name").is_empty())
}

impl<'f> Place<'f> {
    /// A warning of how the axes were read, if they are marked as true but the grid as rotated.
    pub(super) fn pole_warning(&self, entry: Entry) -> Option<String> {
        let (pole, [lat, lon]) =
            (mapping(entry).filter(|mapping| is_pole(mapping))?, self.variables);
        let taken = if self.pole.is_some() { "rotated" } else { "true" };
        (lat.is_axis() && is_declared(lat, 0)).then(|| format!(
        "`{}` and `{}` are marked as true positions but `{}` as their rotated pole; they are taken as {taken}",
        lat.path, lon.path, pole.path
    ))
    }

    pub(super) fn spans(&self, dimension: &Dimension) -> bool {
        self.variables.iter().any(|variable| variable.spans(dimension))
    }

    pub(super) fn find(entry: Entry<'f>) -> Result<Option<Self>> {
        let (within, pole) = (entry.within(), mapping(entry).filter(|mapping| is_pole(mapping)));
        let [latitude, longitude] = [0, 1].map(|axis| {
            let is_true = |v: &Variable| {
                let may_be_rotated = pole.is_some()
                    && v.dimensions.len() < 2
                    && v.text("standard_name") != AXES[axis][0];
                !is_rotated(v, axis)
                    && !may_be_rotated
                    && (is_declared(v, axis) || is_called(v, axis))
            };
            within.iter().copied().filter(|v| is_true(v)).min_by_key(|v| {
                let is_listed = entry.names("coordinates", v);
                let is_own = is_listed || v.is_axis();
                (
                    (v.dimensions.is_empty(), !(is_own && is_declared(v, axis)), !is_listed),
                    (entry.distance(v), !is_declared(v, axis), Reverse(v.dimensions.len())),
                    (!is_own, !is_among(&v.name().to_lowercase(), AXES[axis][3])),
                )
            })
        });
        let rotated = [0, 1].map(|axis| {
            within.iter().copied().filter(|v| !v.dimensions.is_empty()).find(|v| {
                let letter = AXES[axis][2];
                let is_axis = is_called(v, axis)
                    || is_declared(v, axis)
                    || v.text("axis") == letter
                    || v.name() == letter;
                is_rotated(v, axis) || pole.is_some() && is_axis
            })
        });
        match ([latitude, longitude], rotated) {
            ([Some(latitude), Some(longitude)], _) => {
                Ok(Some(Self { variables: [latitude, longitude], pole: None }))
            }
            (_, [Some(y), Some(x)]) => {
                let pole = pole.or_else(|| entry.near(is_pole).first().copied());
                let pole = pole.map(Pole::read).transpose()?;
                Ok(pole.map(|pole| Self { variables: [y, x], pole: Some(pole) }))
            }
            _ => Ok(None),
        }
    }
}

/// CF's `rotated_latitude_longitude`, in degrees.
pub(super) struct Pole {
    latitude: Degrees,
    longitude: f64,
    /// The Earth's pole is on this meridian of the grid.
    meridian: f64,
}

impl Pole {
    fn read(mapping: &Variable) -> Result<Self> {
        let needed = |name| {
            let number = mapping.number(name)?;
            number
                .ok_or_else(|| invalid!("the rotated pole `{}` lacks {name}; add it", mapping.path))
        };
        Ok(Self {
            latitude: Degrees(needed("grid_north_pole_latitude")?),
            longitude: needed("grid_north_pole_longitude")?,
            meridian: mapping.number("north_pole_grid_longitude")?.unwrap_or(0.0),
        })
    }

    pub(super) fn position(&self) -> Position {
        Position::new(self.latitude.0, self.longitude)
    }

    /// The true latitude and longitude of a point of the grid.
    pub(super) fn unrotate(&self, latitude: f64, longitude: f64) -> (f64, f64) {
        let (pole, north, east) =
            (self.latitude, Degrees(latitude), Degrees(longitude - self.meridian));
        let x = pole.sin() * north.cos() * east.cos() - pole.cos() * north.sin();
        let y = north.cos() * east.sin();
        let z = pole.cos() * north.cos() * east.cos() + pole.sin() * north.sin();
        let longitude = Degrees(self.longitude + 180.0 + y.atan2(x).to_degrees());
        (z.atan2(x.hypot(y)).to_degrees(), longitude.wrapped().0)
    }
}
