//! Cutting one horizontal layer out of a variable with any dimensions in any order.

use ndarray::{Array2, ShapeBuilder, Zip};
use netcdf::{File, Variable};

use super::ReadOptions;
use super::grid::{Grid, arrange};
use super::options::SLACK;
use super::time::Times;
use super::variable::{Described, all_values, mentions, scalar_coordinates};
use crate::error::{Result, bail, invalid};
use crate::units::Degrees;
use crate::wind::{Coordinates, check_cell_count};

/// A variable at one time and height, north up and cut to the box.
pub(super) struct Layer {
    pub(super) values: Array2<f64>,
    pub(super) coordinates: Option<Coordinates>,
    pub(super) time: Option<String>,
    pub(super) warnings: Vec<String>,
}

/// Where a variable is in the vertical.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Vertical {
    Unknown,
    /// Metres above the surface; of several heights, the nearest to 10 m.
    Height(f64),
    /// On pressure or model levels.
    Aloft,
}

/// Reads `coordinate` as a vertical one, with the index to take along it.
fn level(name: &str, coordinate: Option<&Variable>, len: usize) -> (Vertical, usize) {
    let units = coordinate.map(|c| c.text("units")).unwrap_or_default();
    let label = format!(
        "{} {}",
        name.replace(char::is_numeric, ""),
        coordinate.map(|c| c.text("standard_name")).unwrap_or_default()
    );
    let upward = coordinate.is_some_and(|c| c.text("axis") == "z" || c.text("positive") == "up");
    let is_height = mentions(&label, "height heightaboveground altitude alt z zlev");
    let is_level = mentions(&label, "level levels lev bottom_top hybrid sigma");
    let in_metres = ["m", "meter", "meters", "metre", "metres"].contains(&units.as_str());
    if ["pa", "hpa", "mb", "mbar", "millibar", "millibars"].contains(&units.as_str())
        || mentions(&label, "plev pressure isobaric isobaricinhpa")
    {
        return (Vertical::Aloft, 0);
    }
    if in_metres && (is_height || is_level || upward) || units.is_empty() && is_height {
        let heights = coordinate.and_then(|c| all_values(c).ok()).unwrap_or_default();
        let nearest = heights
            .into_iter()
            .enumerate()
            .min_by(|a, b| (a.1 - 10.0).abs().total_cmp(&(b.1 - 10.0).abs()));
        if let Some((index, height)) = nearest {
            return (Vertical::Height(height), index);
        }
    }
    (
        if len > 1 && (is_level || is_height || upward) {
            Vertical::Aloft
        } else {
            Vertical::Unknown
        },
        0,
    )
}

pub(super) fn vertical(file: &File, variable: &Variable) -> Vertical {
    let along = variable
        .dimensions()
        .iter()
        .map(|d| level(&d.name(), file.variable(&d.name()).as_ref(), d.len()));
    let scalars = scalar_coordinates(file, variable);
    let fixed = scalars.iter().map(|scalar| level(&scalar.name(), Some(scalar), 1));
    along
        .chain(fixed)
        .map(|(level, _)| level)
        .find(|&level| level != Vertical::Unknown)
        .unwrap_or(Vertical::Unknown)
}

/// The variable that holds latitudes (`axis` 0) or longitudes (1) along `dimensions`.
fn coordinate<'f>(file: &'f File, dimensions: &[String], axis: usize) -> Option<Variable<'f>> {
    let (point, names) = [
        ("n", ["latitude", "lat", "lats", "xlat", "nav_lat"]),
        ("e", ["longitude", "lon", "lons", "xlong", "nav_lon"]),
    ][axis];
    let by_units = |variable: &Variable| {
        let units = variable.text("units");
        units
            .strip_prefix("degree")
            .is_some_and(|rest| rest.trim_start_matches(['s', '_', ' ']).starts_with(point))
    };
    let by_name = |variable: &Variable| {
        variable.text("standard_name") == names[0]
            || names.contains(&variable.name().to_lowercase().as_str())
    };
    file.variables()
        .filter(|variable| variable.dimension_names().iter().all(|name| dimensions.contains(name)))
        .filter(|variable| by_units(variable) || by_name(variable))
        .min_by_key(|variable| (variable.dimensions().is_empty(), !by_name(variable)))
}

/// Which dimensions make the rows and the columns, and where to cut the others.
struct Cut {
    plane: [Option<(String, usize)>; 2],
    indices: Vec<(String, usize)>,
}

impl Cut {
    /// The variable on the plane; it has one row or column where it lacks that dimension.
    fn read(&self, variable: &Variable) -> Result<Array2<f64>> {
        let names = variable.dimension_names();
        let position = |axis: usize| {
            names.iter().position(|name| self.plane[axis].as_ref().is_some_and(|d| d.0 == *name))
        };
        let block = variable.dimensions().iter().enumerate().map(|(i, dimension)| {
            let index =
                self.indices.iter().rfind(|(name, _)| *name == names[i]).map_or(0, |cut| cut.1);
            if [position(0), position(1)].contains(&Some(i)) {
                0..dimension.len()
            } else {
                index..index + 1
            }
        });
        let values = variable.unpacked(&block.collect::<Vec<_>>())?;
        let [rows, columns] =
            [0, 1].map(|axis| position(axis).map_or(1, |i| variable.dimensions()[i].len()));
        let shape = (rows, columns).set_f(position(0) > position(1));
        Array2::from_shape_vec(shape, values)
            .map_err(|_| invalid!("`{}` repeats a dimension", variable.name()))
    }
}

impl Layer {
    pub(super) fn read(file: &File, variable: &Variable, options: &ReadOptions) -> Result<Self> {
        let (name, names) = (variable.name(), variable.dimension_names());
        if let Some(empty) = variable.dimensions().iter().find(|dimension| dimension.len() == 0) {
            bail!(
                "`{name}` holds no data, since `{}` has length 0; download it again",
                empty.name()
            );
        }
        let located = coordinate(file, &names, 0).zip(coordinate(file, &names, 1));
        let times = Times::find(file, variable);
        let (mut cut, mut warnings) =
            (Cut { plane: [None, None], indices: Vec::new() }, Vec::new());
        let (mut others, mut versions) = (Vec::new(), None);
        for dimension in variable.dimensions() {
            let (name, len) = (dimension.name(), dimension.len());
            match level(&name, file.variable(&name).as_ref(), len) {
                _ if times.dimension.as_ref() == Some(&name) => {}
                _ if name == "expver" => versions = Some(len),
                (Vertical::Height(_), index) => cut.indices.push((name, index)),
                _ => others.push((name, len)),
            }
        }
        let spans = |variable: &Variable, dimension: &(String, usize)| {
            variable.dimension_names().contains(&dimension.0)
        };
        let mut flat: Vec<(String, usize)> = match &located {
            Some((lat, lon)) if others.iter().any(|d| spans(lat, d) || spans(lon, d)) => {
                others.extract_if(.., |d| spans(lat, d) || spans(lon, d)).collect()
            }
            _ => others.split_off(others.len().saturating_sub(2)),
        };
        cut.plane[1] = flat.pop();
        cut.plane[0] = flat.pop();
        // Rows follow a latitude that has one dimension of its own.
        if let (Some((lat, lon)), Some(across)) = (&located, &cut.plane[1])
            && spans(lat, across)
            && !spans(lon, across)
        {
            cut.plane.swap(0, 1);
        }
        for (name, len) in others.iter().chain(&flat).filter(|(_, len)| *len > 1) {
            warnings.push(format!("`{name}` has {len} values, and the first is used"));
        }
        let [rows, columns] =
            cut.plane.each_ref().map(|dimension| dimension.as_ref().map_or(1, |d| d.1));
        check_cell_count(rows, columns)?;

        let (step, time) = times.choose(options.time.as_ref())?;
        cut.indices.extend(times.dimension.map(|name| (name, step)));
        let mut values = cut.read(variable)?;
        // ERA5 keeps each time in one of its experiment versions, and leaves the others missing.
        for version in 1..versions.unwrap_or(0) {
            cut.indices.push(("expver".into(), version));
            Zip::from(&mut values).and(&cut.read(variable)?).for_each(|kept, &other| {
                *kept = if kept.is_nan() { other } else { *kept };
            });
        }
        let grid = match &located {
            Some((lat, lon)) => Grid::Located([cut.read(lat)?, cut.read(lon)?]),
            None => {
                warnings.push(
                    "there is no latitude and longitude, so the grid's y axis is taken as north"
                        .into(),
                );
                let along = cut.plane[0]
                    .as_ref()
                    .and_then(|(name, _)| all_values(&file.variable(name)?).ok());
                Grid::Bare { northward: along.is_none_or(|y| y.first() <= y.last()) }
            }
        };
        let (values, coordinates) = arrange(values, grid, options.region.as_ref())?;
        Ok(Self { values, coordinates, time, warnings })
    }

    pub(super) fn is_regular(&self) -> bool {
        matches!(self.coordinates, Some(Coordinates::Regular { .. }))
    }

    pub(super) fn shares_grid_with(&self, other: &Self) -> bool {
        let positions = |layer: &Self| -> Vec<f64> {
            match &layer.coordinates {
                Some(Coordinates::Regular { latitudes, longitudes }) => {
                    [&latitudes[..], longitudes].concat()
                }
                Some(Coordinates::Curvilinear { latitudes, longitudes }) => {
                    latitudes.iter().chain(longitudes).copied().collect()
                }
                None => Vec::new(),
            }
        };
        let apart = |(a, b): (f64, f64)| Degrees(a - b).wrapped().0.abs() > SLACK;
        self.values.dim() == other.values.dim()
            && !positions(self).into_iter().zip(positions(other)).any(apart)
    }
}
