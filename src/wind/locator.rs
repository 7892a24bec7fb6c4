//! Finding a position in a grid of any kind.

use std::collections::HashMap;

use glam::DVec3;
use ndarray::Array2;

use super::{Coordinates, Position};

/// A gap of up to this many steps is still one step of a grid.
const STEP_MARGIN: f64 = 1.5;
/// An angle that counts as none, in degrees or radians.
const TINY: f64 = 1e-6;

/// A step of over this many degrees, which is coarser than any forecast, may be a hole in a grid.
const COARSEST_STEP: f64 = 3.0;
/// It is one if it is also over this many times the step beside it.
const HOLE_RATIO: f64 = 4.0;

/// Whether a grid has a hole where it takes this `step`, in degrees.
fn is_hole(step: f64, step_beside: f64) -> bool {
    step > COARSEST_STEP && step > HOLE_RATIO * step_beside
}

/// Turns positions into fractional rows and columns.
pub(crate) enum Locator {
    Regular(Axes),
    Curvilinear(Mesh),
}

impl Locator {
    pub(crate) fn new(coordinates: &Coordinates) -> Self {
        match coordinates {
            Coordinates::Regular { latitudes, longitudes } => {
                Self::Regular(Axes::new(latitudes, longitudes))
            }
            Coordinates::Curvilinear { latitudes, .. } => {
                let point = |cell| coordinates.position(cell).vector();
                Self::Curvilinear(Mesh::new(Array2::from_shape_fn(latitudes.dim(), point)))
            }
        }
    }

    /// The row and column at `position`, unless it is over half a cell outside the grid, or
    /// into a hole in it. Past the last column of a global grid comes the first again.
    pub(crate) fn locate(&self, position: Position) -> Option<(f64, f64)> {
        match self {
            Self::Regular(axes) => axes.locate(position),
            Self::Curvilinear(mesh) => mesh.locate(position.vector()),
        }
    }
}

/// An index held to an axis of `len` cells, unless it is over half a step beyond.
fn within(index: f64, len: usize) -> Option<f64> {
    (-0.5..=len as f64 - 0.5).contains(&index).then(|| index.clamp(0.0, len as f64 - 1.0))
}

/// A grid of parallels and meridians.
pub(crate) struct Axes {
    /// The latitudes negated, so that they rise.
    southings: Vec<f64>,
    /// Where the grid circles the globe, the first comes again at the end.
    longitudes: Vec<f64>,
}

impl Axes {
    fn new(latitudes: &[f64], longitudes: &[f64]) -> Self {
        let southings = latitudes.iter().map(|north| -north).collect();
        let widest_step = longitudes.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        let mut longitudes = longitudes.to_vec();
        if let [first, .., last] = longitudes[..] {
            let seam = first + 360.0 - last;
            if (TINY..STEP_MARGIN * widest_step).contains(&seam) {
                longitudes.push(first + 360.0);
            }
        }
        Self { southings, longitudes }
    }

    fn locate(&self, position: Position) -> Option<(f64, f64)> {
        let middle = (self.longitudes.first()? + self.longitudes.last()?) / 2.0;
        let turns = ((position.longitude.0 - middle) / 360.0).round();
        let row = index_along(&self.southings, -position.latitude.0)?;
        let column = index_along(&self.longitudes, position.longitude.0 - 360.0 * turns)?;
        Some((row, column))
    }
}

/// The fractional index of `value` along a rising axis, up to half a step beyond its ends.
fn index_along(axis: &[f64], value: f64) -> Option<f64> {
    let last_interval = axis.len().checked_sub(2)?;
    // Most axes are even, and need no search.
    let along = (value - axis[0]) / (axis[last_interval + 1] - axis[0]);
    let mut below = ((along * (last_interval + 1) as f64) as usize).min(last_interval);
    if !(axis[below]..axis[below + 1]).contains(&value) {
        let nodes_below = axis.partition_point(|&node| node <= value);
        below = nodes_below.saturating_sub(1).min(last_interval);
    }
    let step = axis[below + 1] - axis[below];
    if step > COARSEST_STEP {
        let around = &axis[below.saturating_sub(1)..axis.len().min(below + 3)];
        let least_step = around.windows(2).map(|pair| pair[1] - pair[0]).fold(step, f64::min);
        if is_hole(step, least_step) {
            let is_near = |&edge: &usize| (value - axis[edge]).abs() <= least_step / 2.0;
            return [below, below + 1].into_iter().find(is_near).map(|edge| edge as f64);
        }
    }
    within(below as f64 + (value - axis[below]) / step, axis.len())
}

/// A grid whose cells are points on the unit sphere.
pub(crate) struct Mesh {
    points: Array2<DVec3>,
    /// The cells in each cube of space, which is a few cells wide.
    cubes: HashMap<[i32; 3], Vec<(usize, usize)>>,
    cube_side: f64,
}

impl Mesh {
    fn new(points: Array2<DVec3>) -> Self {
        let cube_side = STEP_MARGIN * long_diagonal(&points);
        let mut cubes: HashMap<_, Vec<_>> = HashMap::new();
        for (cell, &point) in points.indexed_iter().filter(|(_, point)| point.is_finite()) {
            cubes.entry(cube(point, cube_side)).or_default().push(cell);
        }
        Self { points, cubes, cube_side }
    }

    /// Solves for the shares of a row and of a column by which `point` lies off its nearest cell.
    fn locate(&self, point: DVec3) -> Option<(f64, f64)> {
        let cell = self.nearest(point)?;
        let offset = point - self.points[cell];
        let down = self.step(cell, (1, 0), offset)?;
        let across = self.step(cell, (0, 1), offset)?;
        let normal = down.cross(across);
        let index = |start: usize, area: DVec3, len| {
            let share = area.dot(normal) / normal.length_squared();
            within(start as f64 + share, len).filter(|_| share.abs() < 1.0)
        };
        let row = index(cell.0, offset.cross(across), self.points.nrows())?;
        let column = index(cell.1, down.cross(offset), self.points.ncols())?;
        Some((row, column))
    }

    /// The nearest cell in the eight cubes around `point`.
    fn nearest(&self, point: DVec3) -> Option<(usize, usize)> {
        let [x, y, z] = cube(point - self.cube_side / 2.0, self.cube_side);
        let corners = (0..8).map(|bits| [x + (bits & 1), y + (bits >> 1 & 1), z + (bits >> 2)]);
        let cells = corners.filter_map(|corner| self.cubes.get(&corner)).flatten();
        let distances = cells.map(|&cell| (self.points[cell].distance_squared(point), cell));
        distances.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, cell)| cell)
    }

    /// The step from `cell` to the next along one axis, measured on the side of `offset` where
    /// there is a neighbour. There is none if `offset` reaches over half a cell into a hole.
    fn step(
        &self,
        cell: (usize, usize),
        (down, across): (isize, isize),
        offset: DVec3,
    ) -> Option<DVec3> {
        let mut sides = [1, -1].into_iter().filter_map(|sign| {
            let row = cell.0.checked_add_signed(sign * down)?;
            let column = cell.1.checked_add_signed(sign * across)?;
            let neighbour = self.points.get((row, column)).filter(|point| point.is_finite())?;
            let outward = *neighbour - self.points[cell];
            Some((outward.dot(offset), outward * sign as f64))
        });
        let one = sides.next()?;
        let Some(other) = sides.next() else { return Some(one.1) };
        let ((reach, ahead), (_, behind)) =
            if one.0 > other.0 { (one, other) } else { (other, one) };
        let is_in_hole = is_hole(ahead.length().to_degrees(), behind.length().to_degrees())
            && reach / ahead.length() > behind.length() / 2.0;
        (!is_in_hole).then_some(ahead)
    }
}

/// The length that nine in ten of the cells' diagonals stay under. The longest are gaps, such as
/// that between a radar's two swaths.
fn long_diagonal(points: &Array2<DVec3>) -> f64 {
    let squares = points.windows((2, 2)).into_iter();
    let diagonals = squares.map(|square| square[(0, 0)].distance(square[(1, 1)]));
    let mut diagonals: Vec<f64> = diagonals.filter(|&length| length > 0.0).collect();
    diagonals.sort_by(f64::total_cmp);
    diagonals.get(diagonals.len() * 9 / 10).copied().unwrap_or(TINY)
}

fn cube(point: DVec3, side: f64) -> [i32; 3] {
    point.to_array().map(|part| (part / side).floor() as i32)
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
    fn nothing_is_located_in_a_hole() {
        let latitudes = vec![52.0, 51.0, 50.0, -50.0, -51.0];
        let longitudes = vec![0.0, 1.0, 2.0, 120.0, 121.0, 240.0, 241.0];
        let shape = (latitudes.len(), longitudes.len());
        let mesh = Coordinates::Curvilinear {
            latitudes: Array2::from_shape_fn(shape, |(row, _)| latitudes[row]),
            longitudes: Array2::from_shape_fn(shape, |(_, column)| longitudes[column]),
        };
        for coordinates in [Coordinates::Regular { latitudes, longitudes }, mesh] {
            let locator = Locator::new(&coordinates);
            let locate = |(north, east)| locator.locate(Position::new(north, east));
            for inside in [(-40.0, 1.0), (49.0, 1.0), (51.0, 60.0), (51.0, 300.0), (51.0, 3.0)] {
                assert_eq!(locate(inside), None, "{inside:?}");
            }
            let (row, column) = locate((49.7, 0.5)).unwrap();
            assert!((row - 2.0).hypot(column - 0.5) < 0.02, "{row}, {column}");
        }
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
