//! Values of grids at scattered cells.

use glam::DVec2;
use ndarray::Array2;

use super::{Coordinates, Locator, Position, Wind, bilinear, corners};
use crate::error::{Result, bail};

/// Interpolates grids to some cells. Those are located again only when the grid changes.
pub(crate) struct Sampler<'a> {
    positions: &'a [Position],
    grid: Option<Coordinates>,
    /// Each cell's row and column in the grid.
    indices: Vec<Option<(f64, f64)>>,
}

/// Past the last column of a global grid comes the first again.
fn node<T>(values: &Array2<T>, (row, column): (usize, usize)) -> Option<&T> {
    values.get((row, column % values.ncols()))
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(positions: &'a [Position]) -> Self {
        Self { positions, grid: None, indices: vec![None; positions.len()] }
    }

    pub(crate) fn len(&self) -> usize {
        self.positions.len()
    }

    /// Takes the grid of the values to come.
    pub(crate) fn set_grid(&mut self, grid: Option<&Coordinates>) -> Result<()> {
        let Some(grid) = grid else {
            bail!(
                "it has no latitude and longitude, so it cannot be interpolated to the looks; add \
                 them to the file"
            );
        };
        if self.grid.as_ref() != Some(grid) {
            grid.check_not_list()?;
            let locator = Locator::new(grid);
            let locate = |&at: &Position| at.is_known().then(|| locator.locate(at)).flatten();
            self.indices = self.positions.iter().map(locate).collect();
            self.grid = Some(grid.clone());
        }
        Ok(())
    }

    /// Which nodes of the grid, which has this `shape`, lie around some `cells`.
    pub(crate) fn nodes_around(&self, cells: &[usize], shape: (usize, usize)) -> Array2<bool> {
        let mut is_around = Array2::from_elem(shape, false);
        let indices = cells.iter().filter_map(|&cell| self.indices[cell]);
        for ((row, column), _) in indices.flat_map(corners) {
            is_around[(row.min(shape.0 - 1), column % shape.1)] = true;
        }
        is_around
    }

    /// A cell's u and v, by [`bilinear`].
    pub(crate) fn wind(&self, winds: &Array2<Option<Wind>>, cell: usize) -> Option<DVec2> {
        bilinear(self.indices[cell]?, |at| node(winds, at)?.map(Wind::components))
    }

    /// A cell's bilinear mean over the corners that have a number, however little they weigh.
    pub(crate) fn mean(&self, values: &Array2<Option<f64>>, cell: usize) -> Option<f64> {
        let mut sum = 0.0;
        let mut total_weight = 0.0;
        for (at, weight) in corners(self.indices[cell]?) {
            if let Some(Some(number)) = node(values, at) {
                sum += weight * number;
                total_weight += weight;
            }
        }
        (total_weight > 0.0).then(|| sum / total_weight)
    }
}
