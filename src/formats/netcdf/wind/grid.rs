//! Turning a grid north up, and cutting it to a box.

use ndarray::{Array2, Axis, Zip, s};

use super::Region;
use crate::error::{Error, Result, bail, invalid};
use crate::units::Degrees;
use crate::wind::Coordinates;

/// What a file says about where its cells are.
pub(super) enum Grid {
    /// Latitudes and longitudes, each with one row or column where it does not vary.
    Located([Array2<f64>; 2]),
    /// Only whether the rows run north.
    Bare { northward: bool },
}

type Arranged = (Array2<f64>, Option<Coordinates>);

pub(super) fn arrange(
    mut values: Array2<f64>,
    grid: Grid,
    region: Option<&Region>,
) -> Result<Arranged> {
    match grid {
        Grid::Bare { .. } if region.is_some() => {
            bail!("--box needs latitude and longitude, which this file lacks")
        }
        Grid::Bare { northward } => {
            if northward {
                values.invert_axis(Axis(0));
            }
            Ok((values, None))
        }
        Grid::Located([lat, lon])
            if lat.dim() == (values.nrows(), 1) && lon.dim() == (1, values.ncols()) =>
        {
            regular(&values, &lat.column(0).to_vec(), &lon.row(0).to_vec(), region)
        }
        Grid::Located(positions) => {
            let [lat, lon] =
                positions.map(|p| p.broadcast(values.dim()).map(|full| full.to_owned()));
            let (lat, lon) =
                lat.zip(lon).ok_or_else(|| invalid!("its coordinates do not fit its grid"))?;
            curvilinear([values, lat, lon], region)
        }
    }
}

fn outside<'a>(
    lat: impl IntoIterator<Item = &'a f64>,
    lon: impl IntoIterator<Item = &'a f64>,
) -> Error {
    let widen = |(low, high): (f64, f64), &value: &f64| (low.min(value), high.max(value));
    let (south, north) = lat.into_iter().fold((f64::NAN, f64::NAN), widen);
    let (west, east) = lon.into_iter().fold((f64::NAN, f64::NAN), widen);
    invalid!(
        "no cell lies in the box; the file covers S,N,W,E = {south:.2},{north:.2},{west:.2},{east:.2}"
    )
}

fn regular(
    values: &Array2<f64>,
    lat: &[f64],
    lon: &[f64],
    region: Option<&Region>,
) -> Result<Arranged> {
    if lat.iter().chain(lon).any(|position| position.is_nan()) {
        bail!(
            "a latitude or longitude is missing or out of its valid range; repair the coordinates"
        );
    }
    let mut rows: Vec<usize> =
        (0..lat.len()).filter(|&i| region.is_none_or(|r| r.has_latitude(lat[i]))).collect();
    let mut columns: Vec<usize> =
        (0..lon.len()).filter(|&i| region.is_none_or(|r| r.has_longitude(lon[i]))).collect();
    if rows.is_empty() || columns.is_empty() {
        return Err(outside(lat, lon));
    }
    rows.sort_by(|&a, &b| lat[b].total_cmp(&lat[a]));
    let mut east: Vec<f64> =
        lon.iter().map(|&lon| region.map_or(lon, |r| r.unwrapped(lon))).collect();
    columns.sort_by(|&a, &b| east[a].total_cmp(&east[b]));
    // A regional grid that straddles its longitudes' seam has its widest gap inside.
    let gap = |i: usize| east[columns[i]] - east[columns[i - 1]];
    let outer_gap = 360.0 - (east[columns[columns.len() - 1]] - east[columns[0]]);
    let widest = (1..columns.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b)));
    let narrowest = (1..columns.len()).map(gap).fold(f64::INFINITY, f64::min);
    if let Some(seam) =
        widest.filter(|&i| gap(i) > 1.5 * outer_gap.max(narrowest) && outer_gap > 0.0)
    {
        let west_of_seam = east[columns[seam]] > 180.0;
        let (moved, turn) =
            if west_of_seam { (&columns[seam..], -360.0) } else { (&columns[..seam], 360.0) };
        moved.iter().for_each(|&i| east[i] += turn);
        columns.rotate_left(seam);
    }
    let coordinates = Coordinates::Regular {
        latitudes: rows.iter().map(|&i| lat[i]).collect(),
        longitudes: columns.iter().map(|&i| east[i]).collect(),
    };
    let picked =
        Array2::from_shape_fn((rows.len(), columns.len()), |(r, c)| values[(rows[r], columns[c])]);
    Ok((picked, Some(coordinates)))
}

/// `layers` are the values, latitudes and longitudes. Cells outside the box become missing.
fn curvilinear(mut layers: [Array2<f64>; 3], region: Option<&Region>) -> Result<Arranged> {
    if let Some(region) = region {
        let [values, lat, lon] = &mut layers;
        let mut bounds = [usize::MAX, 0, usize::MAX, 0];
        Zip::indexed(values).and(&*lat).and(&*lon).for_each(|(row, column), value, &lat, &lon| {
            if region.has_latitude(lat) && region.has_longitude(lon) {
                bounds = [
                    bounds[0].min(row),
                    bounds[1].max(row),
                    bounds[2].min(column),
                    bounds[3].max(column),
                ];
            } else {
                *value = f64::NAN;
            }
        });
        let [top, bottom, left, right] = bounds;
        if top == usize::MAX {
            return Err(outside(&*lat, &*lon));
        }
        layers = layers.map(|layer| layer.slice(s![top..=bottom, left..=right]).to_owned());
    }
    // The sum of a coordinate's steps along an axis, each as `measure` counts it.
    let total = |layer: &Array2<f64>, axis: usize, measure: fn(f64) -> f64| {
        let steps = layer.lanes(Axis(axis)).into_iter().flat_map(|lane| {
            (1..lane.len()).map(move |i| measure(Degrees(lane[i] - lane[i - 1]).wrapped().0))
        });
        steps.filter(|step| !step.is_nan()).sum::<f64>()
    };
    if layers[1].nrows() > 1 && total(&layers[1], 1, f64::abs) > total(&layers[1], 0, f64::abs) {
        layers.iter_mut().for_each(|layer| layer.swap_axes(0, 1));
    }
    let trend = |layer, axis| total(layer, axis, |step| step);
    for (axis, backwards) in
        [trend(&layers[1], 0) > 0.0, trend(&layers[2], 1) < 0.0].into_iter().enumerate()
    {
        layers.iter_mut().filter(|_| backwards).for_each(|layer| layer.invert_axis(Axis(axis)));
    }
    let [values, latitudes, longitudes] =
        layers.map(|layer| layer.as_standard_layout().into_owned());
    Ok((values, Some(Coordinates::Curvilinear { latitudes, longitudes })))
}
