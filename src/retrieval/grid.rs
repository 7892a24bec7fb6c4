//! Which cells are neighbours.

use glam::Vec3;
use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use crate::grid::CELLS_A_TASK;
use crate::wind::Position;

/// A Gaussian is cut off at this many standard deviations.
const REACH_IN_SD: f32 = 2.5;

/// A cell's row and column.
pub(crate) type Place = [i64; 2];

/// Where each cell lies.
pub(crate) enum Grid {
    /// Every cell of a rectangle, row by row.
    Full { rows: usize, columns: usize },
    /// Cells in any order. Only those that exist take memory, however far apart they lie.
    Scattered(Scattered),
}

pub(crate) struct Scattered {
    places: Vec<Place>,
    /// The cells in order of row and then column.
    by_row: Vec<u32>,
    /// The cells in order of column and then row.
    by_column: Vec<u32>,
    /// Where each row starts in `by_row`, and where the last one ends.
    row_starts: Vec<usize>,
    /// Each cell's point in space, in units of a usual row plus a usual column. There are none if
    /// the cells have no positions.
    points: Vec<Vec3>,
}

impl Grid {
    pub(crate) fn full((rows, columns): (usize, usize)) -> Self {
        Self::Full { rows, columns }
    }

    /// Cells in any order. Their `positions`, if there are any, show gaps that their numbers hide,
    /// such as that between ASCAT's two swaths. Fails with two cells that share a place.
    pub(crate) fn new(places: Vec<Place>, positions: &[Position]) -> Result<Self, [usize; 2]> {
        let place = |cell: u32| places[cell as usize];
        let [by_row, by_column] = [0, 1].map(|axis| {
            let mut order: Vec<u32> = (0..places.len() as u32).collect();
            order.sort_by_key(|&cell| (place(cell)[axis], place(cell)[1 - axis]));
            order
        });
        if let Some(pair) = by_row.windows(2).find(|pair| place(pair[0]) == place(pair[1])) {
            return Err([pair[0] as usize, pair[1] as usize]);
        }
        let is_edge = |&i: &usize| {
            i == 0 || i == by_row.len() || place(by_row[i])[0] != place(by_row[i - 1])[0]
        };
        let row_starts = (0..=by_row.len()).filter(is_edge).collect();
        let points = positions.iter().map(|position| position.vector().as_vec3()).collect();
        let mut cells = Scattered { places, by_row, by_column, row_starts, points };
        cells.scale_points();
        Ok(Self::Scattered(cells))
    }

    pub(super) fn place(&self, cell: usize) -> Place {
        match self {
            Self::Full { columns, .. } => [(cell / columns) as i64, (cell % columns) as i64],
            Self::Scattered(cells) => cells.places[cell],
        }
    }

    /// Visits the cells within `reach` rows and columns of `cell`, itself included.
    #[inline(always)]
    pub(super) fn for_each_near(&self, cell: usize, reach: usize, mut visit: impl FnMut(usize)) {
        match *self {
            Self::Full { rows, columns } => {
                let span = |middle: usize, len: usize| {
                    middle.saturating_sub(reach)..len.min(middle + reach + 1)
                };
                for row in span(cell / columns, rows) {
                    for column in span(cell % columns, columns) {
                        visit(row * columns + column);
                    }
                }
            }
            Self::Scattered(ref cells) => cells.for_each_near(cell, reach as i64, visit),
        }
    }

    /// Sums of `values` under a Gaussian of `sd` cells: along each row, and then each column.
    pub(super) fn blur(&self, values: Vec<f32>, sd: f32) -> Vec<f32> {
        let weight = |step: usize| (-0.5 * (step as f64 / f64::from(sd)).powi(2)).exp() as f32;
        let kernel: Vec<f32> = (0..=(REACH_IN_SD * sd) as usize).map(weight).collect();
        match *self {
            Self::Full { rows, columns } => {
                let values = ArrayView2::from_shape((rows, columns), &values);
                let values = values.expect("there is a value for each cell");
                let along_rows = blur_down(values.t(), &kernel);
                blur_down(along_rows.t(), &kernel).into_raw_vec_and_offset().0
            }
            Self::Scattered(ref cells) => {
                let along_rows = cells.blur_along(&cells.by_row, 0, values, &kernel);
                cells.blur_along(&cells.by_column, 1, along_rows, &kernel)
            }
        }
    }
}

/// Sums down each column, where `kernel` has the weight of each distance.
fn blur_down(values: ArrayView2<f32>, kernel: &[f32]) -> Array2<f32> {
    let values = values.as_standard_layout();
    let mut sums = Array2::zeros(values.dim());
    for (row, mut line) in sums.axis_iter_mut(Axis(0)).enumerate() {
        let near = row.saturating_sub(kernel.len() - 1)..values.nrows().min(row + kernel.len());
        for other in near {
            line.scaled_add(kernel[other.abs_diff(row)], &values.row(other));
        }
    }
    sums
}

impl Scattered {
    /// The median distance from one cell to the next, among those that share a place on `axis`.
    fn usual_step(&self, order: &[u32], axis: usize) -> Option<f32> {
        let step = |pair: &[u32]| {
            let [a, b] = [pair[0] as usize, pair[1] as usize];
            let distance = self.points.get(a)?.distance(self.points[b]);
            let steps = self.places[b][1 - axis] - self.places[a][1 - axis];
            let is_in_line = self.places[a][axis] == self.places[b][axis];
            (is_in_line && distance.is_finite()).then(|| distance / steps as f32)
        };
        let mut steps: Vec<f32> = order.windows(2).filter_map(step).collect();
        let middle = steps.len().checked_sub(1)? / 2;
        let (_, median, _) = steps.select_nth_unstable_by(middle, f32::total_cmp);
        Some(*median).filter(|&median| median > 0.0)
    }

    /// Takes the points from the unit sphere to their own unit. Even a grid that is skewed or
    /// stretched then has its diagonal neighbours within 1.
    fn scale_points(&mut self) {
        let across = self.usual_step(&self.by_row, 0);
        let along = self.usual_step(&self.by_column, 1);
        match across.or(along).zip(along.or(across)) {
            Some((across, along)) => self.points.iter_mut().for_each(|at| *at /= across + along),
            None => self.points.clear(),
        }
    }

    /// The square of the distance between two cells' points, or 0 if either is unknown.
    fn squared_distance(&self, a: usize, b: usize) -> f32 {
        self.points.get(a).map_or(0.0, |point| point.distance_squared(self.points[b]).max(0.0))
    }

    fn for_each_near(&self, cell: usize, reach: i64, mut visit: impl FnMut(usize)) {
        let [row, column] = self.places[cell];
        let row_of = |cell: u32| self.places[cell as usize][0];
        let column_of = |cell: u32| self.places[cell as usize][1];
        let starts = &self.row_starts[..self.row_starts.len() - 1];
        let top = starts.partition_point(|&start| row_of(self.by_row[start]) < row - reach);
        let lines = self.row_starts[top..].windows(2).map(|ends| &self.by_row[ends[0]..ends[1]]);
        for line in lines.take_while(|line| row_of(line[0]) <= row + reach) {
            let first = column_of(line[0]);
            let has_no_gap = column_of(line[line.len() - 1]) - first + 1 == line.len() as i64;
            let left = if has_no_gap {
                (column - reach - first).clamp(0, line.len() as i64) as usize
            } else {
                line.partition_point(|&other| column_of(other) < column - reach)
            };
            let near = line[left..].iter().take_while(|&&other| column_of(other) <= column + reach);
            for other in near.map(|&other| other as usize) {
                if self.squared_distance(cell, other) <= (reach * reach) as f32 {
                    visit(other);
                }
            }
        }
    }

    /// Sums over the cells that share a place on `axis`, which `order` puts next to each other.
    fn blur_along(
        &self,
        order: &[u32],
        axis: usize,
        mut values: Vec<f32>,
        kernel: &[f32],
    ) -> Vec<f32> {
        let entry = |&cell: &u32| (self.places[cell as usize], values[cell as usize]);
        let lined_up: Vec<(Place, f32)> = order.iter().map(entry).collect();
        let sum_at = |index: usize| {
            let (own, _) = lined_up[index];
            let near =
                index.saturating_sub(kernel.len() - 1)..order.len().min(index + kernel.len());
            let mut sum = 0.0;
            for ((place, value), &other) in lined_up[near.clone()].iter().zip(&order[near]) {
                let steps = place[1 - axis].abs_diff(own[1 - axis]) as usize;
                // Across a gap, the distance on the ground counts.
                let squared = self.squared_distance(order[index] as usize, other as usize);
                let is_across_gap = squared > (steps as f32).powi(2);
                let steps = if is_across_gap { squared.sqrt().ceil() as usize } else { steps };
                if let Some(weight) = kernel.get(steps).filter(|_| place[axis] == own[axis]) {
                    sum += weight * value;
                }
            }
            sum
        };
        let indices = (0..order.len()).into_par_iter().with_min_len(CELLS_A_TASK);
        let sums: Vec<f32> = indices.map(sum_at).collect();
        for (&cell, sum) in order.iter().zip(sums) {
            values[cell as usize] = sum;
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Degrees;

    #[test]
    fn neighbours_are_those_of_a_plain_search() {
        let scattered = (0..400).rev().filter(|i| i % 7 != 0 || i / 20 == 3);
        let far = |row: i64| if row > 12 { row + 1_000_000_000_000 } else { row - 5 };
        let places: Vec<Place> = scattered.map(|i| [far(i / 20), i % 20]).collect();
        for (count, grid) in
            [(places.len(), Grid::new(places, &[]).unwrap()), (45, Grid::full((9, 5)))]
        {
            for cell in 0..count {
                let is_near = |&other: &usize| {
                    (0..2).all(|axis| (grid.place(other)[axis] - grid.place(cell)[axis]).abs() <= 3)
                };
                let mut found = Vec::new();
                grid.for_each_near(cell, 3, |other| found.push(other));
                found.sort_unstable();
                assert_eq!(found, (0..count).filter(is_near).collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn positions_show_a_gap_and_change_nothing_else() {
        let places: Vec<Place> = (0..200).map(|cell| [cell / 20, cell % 20]).collect();
        // A skewed grid across the date line, whose last ten columns lie `gap` degrees further.
        let with_gap = |gap: f64| {
            let position = |&[row, column]: &Place| {
                let east = 0.2 * column as f64 + 0.1 * row as f64 + gap * f64::from(column >= 10);
                Position::new(0.2 * row as f64, Degrees(179.0 + east).wrapped().0)
            };
            Grid::new(places.clone(), &places.iter().map(position).collect::<Vec<_>>()).unwrap()
        };
        let count_near = |grid: &Grid| {
            let mut count = 0;
            grid.for_each_near(5 * 20 + 9, 3, |_| count += 1);
            count
        };
        assert_eq!([0.0, 2.0].map(|gap| count_near(&with_gap(gap))), [7 * 7, 7 * 4]);
        let left: Vec<f32> = places.iter().map(|&[_, column]| f32::from(column < 10)).collect();
        let unplaced = Grid::new(places.clone(), &[]).unwrap();
        assert_eq!(with_gap(0.0).blur(left.clone(), 2.0), unplaced.blur(left.clone(), 2.0));
        assert_eq!(with_gap(7.0).blur(left, 2.0)[5 * 20 + 10], 0.0);
    }

    #[test]
    fn a_point_blurs_into_a_gaussian() {
        let full = Grid::full((11, 13));
        let scattered =
            Grid::new((0..11 * 13).map(|cell| full.place(cell)).collect(), &[]).unwrap();
        for grid in [full, scattered] {
            let mut values = vec![0.0; 11 * 13];
            values[5 * 13 + 6] = 1.0;
            let blurred = grid.blur(values, 2.0)[7 * 13 + 3];
            assert!((blurred - (-(4.0 + 9.0) / 8.0f32).exp()).abs() < 1e-6);
        }
    }
}
