//! Which cells are neighbours. Only cells that exist take memory, however far apart they lie.

use rayon::prelude::*;

use crate::grid::CELLS_A_TASK;

/// The row and column of each cell.
pub(crate) struct Grid {
    pub(super) places: Vec<[i64; 2]>,
    /// The cells in order of row and then column, and of column and then row.
    orders: [Vec<u32>; 2],
    /// Where each row starts in the first order, and where the last one ends.
    rows: Vec<usize>,
}

impl Grid {
    /// Every cell of a rectangle, row by row.
    pub(crate) fn full((rows, columns): (usize, usize)) -> Self {
        let cells = 0..rows * columns;
        let by_column = cells.clone().map(|i| (i % rows * columns + i / rows) as u32).collect();
        Self {
            places: cells.clone().map(|i| [(i / columns) as i64, (i % columns) as i64]).collect(),
            orders: [cells.map(|i| i as u32).collect(), by_column],
            rows: (0..=rows).map(|row| row * columns).collect(),
        }
    }

    /// Cells in any order. Fails with two that share a place.
    pub(crate) fn new(places: Vec<[i64; 2]>) -> Result<Self, [usize; 2]> {
        let place = |cell: u32| places[cell as usize];
        let orders = [0, 1].map(|axis| {
            let mut order: Vec<u32> = (0..places.len() as u32).collect();
            order.sort_by_key(|&cell| (place(cell)[axis], place(cell)[1 - axis]));
            order
        });
        let by_row = &orders[0];
        if let Some(pair) = by_row.windows(2).find(|pair| place(pair[0]) == place(pair[1])) {
            return Err([pair[0] as usize, pair[1] as usize]);
        }
        let is_edge = |&i: &usize| {
            i == 0 || i == by_row.len() || place(by_row[i])[0] != place(by_row[i - 1])[0]
        };
        let rows = (0..=by_row.len()).filter(is_edge).collect();
        Ok(Self { places, orders, rows })
    }

    /// Visits the cells within `reach` rows and columns of `cell`, itself included.
    pub(super) fn for_each_near(&self, cell: usize, reach: i64, mut visit: impl FnMut(usize)) {
        let ([row, column], order) = (self.places[cell], &self.orders[0]);
        let place = |cell: u32| self.places[cell as usize];
        let starts = &self.rows[..self.rows.len() - 1];
        let top = starts.partition_point(|&start| place(order[start])[0] < row - reach);
        let lines = self.rows[top..].windows(2).map(|ends| &order[ends[0]..ends[1]]);
        for line in lines.take_while(|line| place(line[0])[0] <= row + reach) {
            let (first, last) = (place(line[0])[1], place(line[line.len() - 1])[1]);
            let left = if last - first + 1 == line.len() as i64 {
                (column - reach - first).clamp(0, line.len() as i64) as usize
            } else {
                line.partition_point(|&other| place(other)[1] < column - reach)
            };
            let near = line[left..].iter().take_while(|&&other| place(other)[1] <= column + reach);
            near.for_each(|&other| visit(other as usize));
        }
    }

    /// Sums of `values` under a Gaussian of `sd` cells: along each row, and then each column.
    pub(super) fn blur(&self, mut values: Vec<[f32; 3]>, sd: f32) -> Vec<[f32; 3]> {
        let reach = (2.5 * sd) as usize;
        let weight = |step: usize| (-0.5 * (step as f64 / f64::from(sd)).powi(2)).exp() as f32;
        let kernel: Vec<f32> = (0..=reach).map(weight).collect();
        for (axis, order) in self.orders.iter().enumerate() {
            let entry = |&cell: &u32| (self.places[cell as usize], values[cell as usize]);
            let lined: Vec<([i64; 2], [f32; 3])> = order.iter().map(entry).collect();
            let sum_at = |i: usize| {
                let (own, mut sums) = (lined[i].0, [0.0; 3]);
                for (place, value) in
                    &lined[i.saturating_sub(reach)..lined.len().min(i + reach + 1)]
                {
                    let steps = place[1 - axis].abs_diff(own[1 - axis]) as usize;
                    if let Some(weight) = kernel.get(steps).filter(|_| place[axis] == own[axis]) {
                        sums = std::array::from_fn(|part| sums[part] + weight * value[part]);
                    }
                }
                sums
            };
            let sums: Vec<_> =
                (0..lined.len()).into_par_iter().with_min_len(CELLS_A_TASK).map(sum_at).collect();
            order.iter().zip(sums).for_each(|(&cell, sums)| values[cell as usize] = sums);
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_those_of_a_plain_search() {
        let scattered = (0..400).rev().filter(|i| i % 7 != 0 || i / 20 == 3);
        let far = |row: i64| if row > 12 { row + 1_000_000_000_000 } else { row - 5 };
        let sparse = Grid::new(scattered.map(|i| [far(i / 20), i % 20]).collect()).unwrap();
        for grid in [sparse, Grid::full((9, 5))] {
            let cells = 0..grid.places.len();
            for cell in cells.clone() {
                let is_near = |&other: &usize| {
                    (0..2)
                        .all(|axis| (grid.places[other][axis] - grid.places[cell][axis]).abs() <= 3)
                };
                let mut found = Vec::new();
                grid.for_each_near(cell, 3, |other| found.push(other));
                found.sort_unstable();
                assert_eq!(found, cells.clone().filter(is_near).collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn a_point_blurs_into_a_gaussian() {
        let mut values = vec![[0.0; 3]; 11 * 13];
        values[5 * 13 + 6] = [1.0; 3];
        let blurred = Grid::full((11, 13)).blur(values, 2.0)[7 * 13 + 3][0];
        assert!((blurred - (-(4.0 + 9.0) / 8.0f32).exp()).abs() < 1e-6);
    }
}
