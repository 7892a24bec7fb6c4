//! Grids with a position for each cell: swaths, projections and rotated poles.

use std::ops::Range;

use ndarray::{Array2, Axis, Zip, s};

use super::Region;
use super::cut::Cut;
use super::grid::{Grid, check_size, extent, in_degrees, outside, repeated};
use super::options::SLACK;
use super::place::Place;
use crate::error::{Result, bail};
use crate::units::Degrees;
use crate::wind::{Coordinates, MAX_CELLS};

/// How many positions to hold at once while looking for a box.
const TILE: usize = 1 << 20;

/// True latitudes and longitudes in a block, with NaN where they are missing or impossible.
pub(super) fn positions(
    place: &Place,
    cut: &Cut,
    part: &[Range<usize>; 2],
    warnings: &mut Vec<String>,
) -> Result<[Array2<f64>; 2]> {
    let shape = [part[0].len(), part[1].len()];
    check_size(shape, 96)?;
    let mut lat = Array2::zeros(shape);
    let mut lon = Array2::zeros(shape);
    // A coordinate with one dimension is repeated along the other.
    lat.assign(&in_degrees(place, 0, cut, part, warnings)?);
    lon.assign(&in_degrees(place, 1, cut, part, warnings)?);
    Zip::from(&mut lat).and(&mut lon).for_each(|lat, lon| {
        (*lat, *lon) = match &place.pole {
            _ if lat.abs() > 90.01 || lon.abs() > 720.0 => (f64::NAN, f64::NAN),
            Some(pole) => pole.unrotate(*lat, *lon),
            None => (*lat, *lon),
        };
    });
    Ok([lat, lon])
}

/// The smallest block that holds every cell in the box.
fn block_around(
    place: &Place,
    cut: &Cut,
    region: &Region,
    warnings: &mut Vec<String>,
) -> Result<[Range<usize>; 2]> {
    let [rows, columns] = cut.shape();
    if rows.saturating_mul(columns) / 100 > MAX_CELLS {
        bail!("{rows} × {columns} positions are too many to search for a box; cut the grid first");
    }
    let tiles = |len: usize, step| (0..len).step_by(step).map(move |at| at..len.min(at + step));
    let (mut first, mut last, mut covered) = ([usize::MAX; 2], [0; 2], [[f64::NAN; 2]; 2]);
    for down in tiles(rows, TILE.div_ceil(columns)) {
        for across in tiles(columns, TILE) {
            let [lat, lon] = positions(place, cut, &[down.clone(), across.clone()], warnings)?;
            covered = [extent(covered[0], &lat), extent(covered[1], &lon)];
            Zip::indexed(&lat).and(&lon).for_each(|(row, column), &lat, &lon| {
                if region.has(lat, lon) {
                    let at = [down.start + row, across.start + column];
                    first = [0, 1].map(|axis| first[axis].min(at[axis]));
                    last = [0, 1].map(|axis| last[axis].max(at[axis]));
                }
            });
        }
    }
    if first[0] == usize::MAX {
        return Err(outside(covered[0], covered[1]));
    }
    Ok([0, 1].map(|axis| first[axis]..last[axis] + 1))
}

/// The sum of a coordinate's steps along an axis, each as `measure` counts it.
fn total(layer: &Array2<f64>, axis: usize, measure: fn(f64) -> f64) -> f64 {
    let steps = layer.lanes(Axis(axis)).into_iter().flat_map(|lane| {
        (1..lane.len()).map(move |i| measure(Degrees(lane[i] - lane[i - 1]).wrapped().0))
    });
    steps.filter(|step| !step.is_nan()).sum()
}

/// How many of the last columns repeat the first, as on a grid that goes round the Earth.
fn overlap(layers: &[Array2<f64>; 2]) -> usize {
    let (rows, columns) = layers[0].dim();
    let same = |a: usize, b: usize| {
        layers.iter().all(|layer| {
            let near = |(a, b): (&f64, &f64)| Degrees(a - b).wrapped().0.abs() <= SLACK;
            layer.column(a).iter().zip(layer.column(b)).all(near)
        })
    };
    let repeats = |&count: &usize| (0..count).all(|i| same(i, columns - count + i));
    (1..=columns.min(8) / 2).find(repeats).filter(|_| rows > 1 && !same(0, 1)).unwrap_or(0)
}

pub(super) fn grid(place: &Place, cut: &Cut, region: Option<&Region>) -> Result<Grid> {
    let mut warnings = Vec::new();
    let part = match region {
        Some(region) => block_around(place, cut, region, &mut warnings)?,
        None => cut.shape().map(|len| 0..len),
    };
    let mut layers = positions(place, cut, &part, &mut warnings)?;
    let mut picks = part.map(Vec::from_iter);
    let transposed =
        picks[0].len() > 1 && total(&layers[0], 1, f64::abs) > total(&layers[0], 0, f64::abs);
    if transposed {
        layers.iter_mut().for_each(|layer| layer.swap_axes(0, 1));
        picks.reverse();
    }
    let trend = |axis: usize| total(&layers[axis], axis, |step| step);
    for (axis, backwards) in [trend(0) > 0.0, trend(1) < 0.0].into_iter().enumerate() {
        if backwards {
            layers.iter_mut().for_each(|layer| layer.invert_axis(Axis(axis)));
            picks[axis].reverse();
        }
    }
    let overlap = overlap(&layers);
    let kept = picks[1].len() - overlap;
    picks[1].truncate(kept);
    warnings.extend((overlap > 0).then(|| repeated(overlap, picks[0].len())));
    if transposed {
        picks.reverse();
    }
    let [latitudes, longitudes] =
        layers.map(|layer| layer.slice(s![.., ..kept]).as_standard_layout().into_owned());
    let coordinates = Some(Coordinates::Curvilinear { latitudes, longitudes });
    Ok(Grid { picks, transposed, coordinates, warnings })
}
