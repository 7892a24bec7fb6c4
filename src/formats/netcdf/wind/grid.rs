//! Which rows and columns to read, so that a grid is north up and cut to the box.

use std::ops::Range;

use ndarray::Array2;

use super::cut::Cut;
use super::options::SLACK;
use super::place::Place;
use super::source::Entry;
use super::values::{Limits, Loss, RANGES, Value};
use super::variable::{Variable, mentions};
use super::{Region, place, units};
use crate::error::{Error, Result, bail, invalid};
use crate::hint::Hint;
use crate::memory::check_room;
use crate::wind::{Coordinates, check_cell_count};

pub(super) struct Grid {
    /// The file's rows and columns, in the order wanted.
    pub(super) picks: [Vec<usize>; 2],
    /// Whether the file's columns then become the rows.
    pub(super) transposed: bool,
    pub(super) coordinates: Option<Coordinates>,
    pub(super) warnings: Vec<String>,
}

/// Refuses a layer that is over the limit, or that there is no memory for.
pub(super) fn check_size([rows, columns]: [usize; 2], bytes_a_cell: usize) -> Result<()> {
    check_cell_count(rows, columns).map_err(|_| {
        invalid!(
            "{rows} × {columns} cells are over the limit of 30 million; choose a smaller {}",
            Hint::Region
        )
    })?;
    check_room(rows * columns, bytes_a_cell)?;
    check_room(rows + columns, 64)
}

/// The least and the greatest of some positions.
pub(super) fn extent<'a>(so_far: [f64; 2], values: impl IntoIterator<Item = &'a f64>) -> [f64; 2] {
    values.into_iter().fold(so_far, |[low, high], &value| [low.min(value), high.max(value)])
}

pub(super) fn outside([south, north]: [f64; 2], [west, east]: [f64; 2]) -> Error {
    invalid!(
        "no cell lies in the box; the file covers S,N,W,E = {south:.2},{north:.2},{west:.2},{east:.2}"
    )
}

pub(super) fn repeated(columns: usize, rows: usize) -> String {
    format!("{} cells repeat others across the seam, and count once", columns * rows)
}

/// A block of the latitudes (`axis` 0) or longitudes (1) in degrees, with NaN for the missing.
///
/// A valid range is often stale, as when longitudes were moved from 0..360 to −180..180. So a
/// value beyond it is kept if it is a place on Earth.
pub(super) fn in_degrees(
    place: &Place,
    axis: usize,
    cut: &Cut,
    part: &[Range<usize>; 2],
    warnings: &mut Vec<String>,
) -> Result<Array2<f64>> {
    let coordinate = place.variables[axis];
    let units = coordinate.text("units");
    let sign = if mentions(&units, "west w south s") { -1.0 } else { 1.0 };
    let unit = sign * units::degrees(&units).unwrap_or(1.0);
    let mut cells = cut.read(coordinate, part, Limits::Kept)?;
    let is_beyond = |cell: &Value| matches!(cell, Err(Loss::Invalid(_)));
    if let Some(&Err(Loss::Invalid(range))) = cells.iter().find(|cell| is_beyond(cell)) {
        warnings.push(format!(
            "`{}` has values beyond its {}; those that are places on Earth are used, and any \
             others count as missing",
            coordinate.path,
            RANGES[usize::from(range)]
        ));
        let is_on_earth = |value: f64| (value * unit).abs() <= [90.0, 360.0][axis] + SLACK;
        cells.zip_mut_with(&cut.read(coordinate, part, Limits::Ignored)?, |cell, &unlimited| {
            if is_beyond(cell) && unlimited.is_ok_and(is_on_earth) {
                *cell = unlimited;
            }
        });
    }
    Ok(cells.mapv(|cell| cell.map_or(f64::NAN, |value| value * unit)))
}

impl Grid {
    /// The variable on this grid. Cells outside the box are missing.
    pub(super) fn read(
        &self,
        cut: &Cut,
        variable: &Variable,
        region: Option<&Region>,
    ) -> Result<Array2<Value>> {
        let mut cells = cut.gather(variable, &self.picks)?;
        if self.transposed {
            cells = cells.t().as_standard_layout().into_owned();
        }
        if let (Some(region), Some(Coordinates::Curvilinear { latitudes, longitudes })) =
            (region, &self.coordinates)
        {
            ndarray::Zip::from(&mut cells).and(latitudes).and(longitudes).for_each(
                |cell, &lat, &lon| {
                    if !region.has(lat, lon) {
                        *cell = Err(Loss::OutsideBox);
                    }
                },
            );
        }
        Ok(cells)
    }
}

/// A grid with no latitude and longitude.
pub(super) fn bare(entry: Entry, cut: &Cut, region: Option<&Region>) -> Result<Grid> {
    let lack = match place::mapping(entry).map(|mapping| mapping.text("grid_mapping_name")) {
        Some(name) => format!("there is no latitude and longitude beside the {name} projection"),
        None => "there is no latitude and longitude".into(),
    };
    if region.is_some() {
        bail!("{lack}, which {0} needs; add them to the file, or leave {0} out", Hint::Region);
    }
    check_size(cut.shape(), 48)?;
    let axes = cut.plane.each_ref().map(|d| d.as_ref().and_then(|d| entry.axis(d)));
    let is = |axis: usize, letter: &str| {
        cut.plane[axis].as_ref().is_some_and(|d| d.name.eq_ignore_ascii_case(letter))
            || axes[axis].is_some_and(|v| {
                v.text("axis") == letter
                    || v.text("standard_name") == format!("projection_{letter}_coordinate")
            })
    };
    let transposed = is(0, "x") && is(1, "y");
    let picks = [0, 1].map(|axis| {
        let values = axes[axis].and_then(|v| v.all_values().ok());
        let rises = values.is_none_or(|values| values.first() <= values.last());
        let (all, is_y) = (0..cut.shape()[axis], axis == usize::from(transposed));
        if rises == is_y { all.rev().collect() } else { all.collect() }
    });
    let warnings = vec![format!("{lack}, so the grid's y axis is taken as north")];
    Ok(Grid { picks, transposed, coordinates: None, warnings })
}

/// A grid with a latitude for each row and a longitude for each column.
pub(super) fn regular(place: &Place, cut: &Cut, region: Option<&Region>) -> Result<Grid> {
    let mut warnings = Vec::new();
    let [lat, lon] = [0, 1].map(|axis| {
        let (variable, limit) = (place.variables[axis], [90.01, 1080.0][axis]);
        check_size([1, cut.shape()[axis]], 0)?;
        let whole = cut.shape().map(|len| 0..len);
        let degrees = Vec::from_iter(in_degrees(place, axis, cut, &whole, &mut warnings)?);
        match degrees.iter().find(|value| !(-limit..=limit).contains(*value)) {
            Some(value) if value.is_nan() => bail!(
                "a value of `{}` is missing or out of its valid range; repair the coordinates",
                variable.path
            ),
            Some(value) => bail!(
                "`{}` holds {value}°, which is nowhere on Earth; repair the coordinate or its units",
                variable.path
            ),
            None => Ok(degrees),
        }
    });
    let (lat, lon) = (lat?, lon?);
    let mut rows: Vec<usize> =
        (0..lat.len()).filter(|&i| region.is_none_or(|r| r.has_latitude(lat[i]))).collect();
    let mut columns: Vec<usize> =
        (0..lon.len()).filter(|&i| region.is_none_or(|r| r.has_longitude(lon[i]))).collect();
    let [west, far_east] = extent([f64::NAN; 2], &lon);
    if rows.is_empty() || columns.is_empty() {
        return Err(outside(extent([f64::NAN; 2], &lat), [west, far_east]));
    }
    rows.sort_by(|&a, &b| lat[b].total_cmp(&lat[a]));
    let whole = Region::east_of(west);
    let mut east: Vec<f64> = lon.iter().map(|&l| region.unwrap_or(&whole).unwrapped(l)).collect();
    columns.sort_by(|&a, &b| east[a].total_cmp(&east[b]));
    let all = columns.len();
    columns.dedup_by(|&mut a, &mut b| {
        lon[a] == lon[b] || east[a] - east[b] <= SLACK && (lon[a] - lon[b]).abs() > 180.0
    });
    warnings.extend((columns.len() < all).then(|| repeated(all - columns.len(), rows.len())));
    check_size([rows.len(), columns.len()], 48)?;
    join_at_seam(&mut columns, &mut east);
    let coordinates = Some(Coordinates::Regular {
        latitudes: rows.iter().map(|&i| lat[i]).collect(),
        longitudes: columns.iter().map(|&i| east[i]).collect(),
    });
    Ok(Grid { picks: [rows, columns], transposed: false, coordinates, warnings })
}

/// A regional grid that straddles its longitudes' seam has its widest gap inside.
fn join_at_seam(columns: &mut [usize], east: &mut [f64]) {
    let gap = |i: usize| east[columns[i]] - east[columns[i - 1]];
    let outer_gap = 360.0 - (east[columns[columns.len() - 1]] - east[columns[0]]);
    let widest = (1..columns.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b)));
    let narrowest = (1..columns.len()).map(gap).fold(f64::INFINITY, f64::min);
    if let Some(seam) = widest.filter(|&i| gap(i) > 1.5 * outer_gap.max(narrowest)) {
        let west_of_seam = east[columns[seam]] > 180.0;
        let (moved, turn) =
            if west_of_seam { (&columns[seam..], -360.0) } else { (&columns[..seam], 360.0) };
        moved.iter().for_each(|&i| east[i] += turn);
        columns.rotate_left(seam);
    }
}
