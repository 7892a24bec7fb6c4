//! Finding a position in a grid of any kind.

use std::collections::HashMap;

use glam::DVec3;
use ndarray::Array2;

use super::{Coordinates, Position};

/// Turns positions into fractional rows and columns.
pub(crate) enum Locator {
    Regular {
        /// The latitudes negated, so that they rise.
        southings: Vec<f64>,
        /// Where the grid circles the globe, the first comes again at the end.
        longitudes: Vec<f64>,
    },
    Curvilinear {
        points: Array2<DVec3>,
        /// The cells in each cube of space, which is a few cells wide.
        cubes: HashMap<[i32; 3], Vec<(usize, usize)>>,
        side: f64,
    },
}

/// The fractional index of `value` along a rising axis, up to half a step beyond its ends.
fn index_along(axis: &[f64], value: f64) -> Option<f64> {
    let below = axis
        .partition_point(|&node| node <= value)
        .saturating_sub(1)
        .min(axis.len().checked_sub(2)?);
    let index = below as f64 + (value - axis[below]) / (axis[below + 1] - axis[below]);
    within(index, axis.len())
}

fn within(index: f64, len: usize) -> Option<f64> {
    (-0.5..=len as f64 - 0.5).contains(&index).then(|| index.clamp(0.0, len as f64 - 1.0))
}

impl Locator {
    pub(crate) fn new(coordinates: &Coordinates) -> Self {
        match coordinates {
            Coordinates::Regular { latitudes, longitudes } => {
                let mut longitudes = longitudes.clone();
                let widest =
                    longitudes.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
                if let [first, .., last] = longitudes[..]
                    && (1e-6..1.5 * widest).contains(&(first + 360.0 - last))
                {
                    longitudes.push(first + 360.0);
                }
                Self::Regular {
                    southings: latitudes.iter().map(|north| -north).collect(),
                    longitudes,
                }
            }
            Coordinates::Curvilinear { latitudes, .. } => {
                let points =
                    Array2::from_shape_fn(latitudes.dim(), |at| coordinates.position(at).vector());
                let step =
                    |window: ndarray::ArrayView2<DVec3>| window[(0, 0)].distance(window[(1, 1)]);
                let mut steps: Vec<f64> = points
                    .windows((2, 2))
                    .into_iter()
                    .map(step)
                    .filter(|&step| step > 0.0)
                    .collect();
                steps.sort_by(f64::total_cmp);
                // The longest steps are gaps, such as that between a radar's two swaths.
                let side = 1.5 * steps.get(steps.len() * 9 / 10).unwrap_or(&1e-6);
                let mut cubes: HashMap<_, Vec<_>> = HashMap::new();
                for (at, point) in points.indexed_iter().filter(|(_, point)| point.is_finite()) {
                    cubes.entry(cube(*point, side)).or_default().push(at);
                }
                Self::Curvilinear { points, cubes, side }
            }
        }
    }

    /// The row and column at `position`, unless it is over half a cell outside the grid. Past the
    /// last column of a global grid comes the first again.
    pub(crate) fn locate(&self, position: Position) -> Option<(f64, f64)> {
        match self {
            Self::Regular { southings, longitudes } => {
                let middle = (longitudes.first()? + longitudes.last()?) / 2.0;
                let east = position.longitude.0
                    - 360.0 * ((position.longitude.0 - middle) / 360.0).round();
                index_along(southings, -position.latitude.0).zip(index_along(longitudes, east))
            }
            Self::Curvilinear { points, cubes, side } => {
                let point = position.vector();
                let [x, y, z] = cube(point - side / 2.0, *side);
                let around = (0..8)
                    .filter_map(|i| cubes.get(&[x + (i & 1), y + (i >> 1 & 1), z + (i >> 2)]));
                let distances =
                    around.flatten().map(|&at| (points[at].distance_squared(point), at));
                let (_, nearest) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
                beside(points, nearest, point)
            }
        }
    }
}

fn cube(point: DVec3, side: f64) -> [i32; 3] {
    point.to_array().map(|part| (part / side).floor() as i32)
}

/// Solves for the shares of a row and of a column by which `point` lies off the cell `at`.
fn beside(points: &Array2<DVec3>, at: (usize, usize), point: DVec3) -> Option<(f64, f64)> {
    let offset = point - points[at];
    // The step to the next cell, taken on the point's side where there is one.
    let step = |(down, across): (isize, isize)| {
        let sides = [1, -1].into_iter().filter_map(|sign| {
            let other =
                at.0.checked_add_signed(sign * down).zip(at.1.checked_add_signed(sign * across))?;
            let step = *points.get(other).filter(|other| other.is_finite())? - points[at];
            Some((step.dot(offset), step * sign as f64))
        });
        sides.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, step)| step)
    };
    let (down, across) = (step((1, 0))?, step((0, 1))?);
    let normal = down.cross(across);
    let shares = [offset.cross(across), down.cross(offset)]
        .map(|area| area.dot(normal) / normal.length_squared());
    let index = |start: usize, share: f64, len| {
        within(start as f64 + share, len).filter(|_| share.abs() < 1.0)
    };
    index(at.0, shares[0], points.nrows()).zip(index(at.1, shares[1], points.ncols()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_regular_grid_may_be_uneven_and_wraps_only_if_it_is_global() {
        let locate = |longitudes: &[f64], north, east| {
            let (latitudes, longitudes) = (vec![10.0, 8.0, 0.0], longitudes.into());
            Locator::new(&Coordinates::Regular { latitudes, longitudes })
                .locate(Position::new(north, east))
        };
        assert_eq!(locate(&[0.0, 120.0, 240.0], 2.0, -30.0), Some((1.75, 2.75)));
        assert_eq!(locate(&[170.0, 180.0, 190.0], 9.0, -175.0), Some((0.5, 1.5)));
        assert_eq!(locate(&[170.0, 180.0, 190.0], 9.0, -160.0), None);
    }

    #[test]
    fn a_turned_grid_across_the_date_line_gives_back_its_indices() {
        let place = |row: f64, column: f64| {
            (60.0 - 0.2 * row + 0.05 * column, 178.0 + 0.4 * column + 0.1 * row)
        };
        let at = |(row, column): (usize, usize)| place(row as f64, column as f64);
        let locator = Locator::new(&Coordinates::Curvilinear {
            latitudes: Array2::from_shape_fn((12, 12), |cell| at(cell).0),
            longitudes: Array2::from_shape_fn((12, 12), |cell| {
                at(cell).1 - if at(cell).1 > 180.0 { 360.0 } else { 0.0 }
            }),
        });
        let locate = |(north, east)| locator.locate(Position::new(north, east));
        for (row, column) in [(0.2, 0.1), (5.5, 3.5), (7.9, 10.6)] {
            let found = locate(place(row, column)).unwrap();
            assert!((found.0 - row).hypot(found.1 - column) < 0.01, "{found:?}");
        }
        assert_eq!((locate(place(-0.8, 4.0)), locate((0.0, 0.0))), (None, None));
    }
}
