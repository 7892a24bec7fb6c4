//! Filling a grid on all threads.

use ndarray::Array2;
use rayon::prelude::*;

/// Light work on fewer cells than this is not worth handing to another thread.
pub(crate) const CELLS_A_TASK: usize = 1024;

/// As `Array2::from_shape_fn`.
pub(crate) fn parallel_grid<T: Send>(
    shape: (usize, usize),
    cell: impl Fn((usize, usize)) -> T + Sync,
) -> Array2<T> {
    let indices = (0..shape.0 * shape.1).into_par_iter().with_min_len(CELLS_A_TASK);
    let cells = indices.map(|index| cell((index / shape.1, index % shape.1))).collect();
    reshaped(shape, cells)
}

/// The grid of `cells`, which are given row by row.
pub(crate) fn reshaped<T>(shape: (usize, usize), cells: Vec<T>) -> Array2<T> {
    Array2::from_shape_vec(shape, cells).expect("there is a value for each cell")
}
