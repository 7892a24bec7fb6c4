//! Choosing one ambiguity in each cell.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use ndarray::{Array2, s};
use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::{Ambiguities, Ambiguity};
use crate::error::{Error, Result, choose};
use crate::grid::{CELLS_A_TASK, parallel_grid};
use crate::units::Degrees;

/// The filter's window reaches this many cells each way: 7 × 7.
const REACH: usize = 3;
const STRIDE: usize = REACH + 1;

/// How a wind is chosen from each cell's ambiguities.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Selection {
    /// The paper's: start from rank 1 and run the [`median_filter`].
    Median,
    /// Start from the ambiguity nearest a background wind, then the same filter.
    #[default]
    Nudged,
    /// After `Nudged`, slide each direction along its likelihood ridge towards its neighbours'.
    Intervals,
    /// The ambiguity nearest the truth. It uses the truth, so it is only a diagnostic.
    Closest,
}

const NAMES: [(&str, Selection); 4] = [
    ("median", Selection::Median),
    ("nudged", Selection::Nudged),
    ("intervals", Selection::Intervals),
    ("closest", Selection::Closest),
];

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].0)
    }
}

impl FromStr for Selection {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        choose("selection", name, &NAMES)
    }
}

impl Serialize for Selection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

pub(super) const PER_DEGREE: f64 = 65_536.0 / 360.0;

/// A direction in 65,536ths of a turn, so that differences wrap by themselves.
pub(super) fn binary_angle(direction: Degrees) -> i16 {
    (direction.0 * PER_DEGREE) as i64 as i16
}

/// Runs the 7 × 7 circular median filter to a fixed point, and returns the index of each cell's
/// choice. A cell starts from the ambiguity nearest its `first_guess`, or else from rank 1.
///
/// Each cell in turn takes the ambiguity with the least summed angle to its neighbours' choices.
/// That sum over the whole grid falls with every change, so the filter always ends.
pub fn median_filter(
    cells: &Array2<Ambiguities>,
    first_guess: impl Fn((usize, usize)) -> Option<Degrees> + Sync,
) -> Array2<Option<u8>> {
    filter(cells.dim(), |at| &cells[at], first_guess, Degrees(0.0))
}

/// [`median_filter`] on a grid of any storage. Each unit of cost above rank 1 counts as `per_cost`
/// of mean angle to the neighbours.
pub(crate) fn filter<'a>(
    shape: (usize, usize),
    cell: impl Fn((usize, usize)) -> &'a [Ambiguity] + Sync,
    first_guess: impl Fn((usize, usize)) -> Option<Degrees> + Sync,

    per_cost: Degrees,
) -> Array2<Option<u8>> {
    let (rows, columns) = shape;
    let angle = |at, choice: u8| binary_angle(cell(at)[usize::from(choice)].wind.from_direction);
    let mut choices = parallel_grid(shape, |at| first_choice(cell(at), first_guess(at)));
    let mut angles = parallel_grid(shape, |at| choices[at].map(|choice| angle(at, choice)));
    let mut unsettled = Array2::from_elem(shape, true);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Cells a window apart cannot see each other, so they may decide at once, and no choice
        // runs away along a scan.
        for (top, left) in ndarray::indices((STRIDE.min(rows), STRIDE.min(columns))) {
            let decide = |at| {
                let current = choices[at].filter(|_| unsettled[at])?;
                let best = best_choice(cell(at), current, &angles, at, per_cost);
                (best != current).then_some((at, best))
            };
            let changes: Vec<_> = (top..rows)
                .into_par_iter()
                .step_by(STRIDE)
                .with_min_len(CELLS_A_TASK / columns + 1)
                .flat_map_iter(|row| {
                    (left..columns).step_by(STRIDE).filter_map(move |column| decide((row, column)))
                })
                .collect();
            unsettled.slice_mut(s![top..;STRIDE, left..;STRIDE]).fill(false);
            for (at, best) in changes {
                (choices[at], angles[at]) = (Some(best), Some(angle(at, best)));
                unsettled
                    .slice_mut(s![span(at.0, REACH, rows), span(at.1, REACH, columns)])
                    .fill(true);
                changed = true;
            }
        }
    }
    choices
}

/// The ambiguity that agrees best with the neighbours. A tie keeps the `current` one.
fn best_choice(
    cell: &[Ambiguity],
    current: u8,
    angles: &Array2<Option<i16>>,
    at: (usize, usize),
    per_cost: Degrees,
) -> u8 {
    let candidates = [0, 1, 2, 3]
        .map(|choice: usize| binary_angle(cell[choice.min(cell.len() - 1)].wind.from_direction));
    let distances = |other: i16| {
        candidates.map(|candidate| i64::from(candidate.wrapping_sub(other).unsigned_abs()))
    };
    // The window includes the cell itself, which is no neighbour.
    let (mut sums, mut neighbours) =
        (distances(candidates[usize::from(current)]).map(|own| -own), -1.0);
    for_each_neighbour(angles, at, REACH, |neighbour| {
        neighbours += 1.0;
        sums.iter_mut().zip(distances(neighbour)).for_each(|(sum, distance)| *sum += distance);
    });
    let rank = |&choice: &u8| {
        let excess = cell[usize::from(choice)].cost - cell[0].cost;
        let penalty = (excess * per_cost.0 * neighbours * PER_DEGREE) as i64;
        (sums[usize::from(choice)].saturating_add(penalty), choice != current)
    };
    (0..cell.len() as u8).min_by_key(rank).unwrap_or(current)
}

/// The ambiguity nearest to `guess`, or else rank 1.
pub(crate) fn first_choice(cell: &[Ambiguity], guess: Option<Degrees>) -> Option<u8> {
    let distance = |i: usize| {
        guess.map_or(0.0, |guess| (cell[i].wind.from_direction - guess).wrapped().0.abs())
    };
    (0..cell.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).map(|i| i as u8)
}

fn span(centre: usize, reach: usize, len: usize) -> Range<usize> {
    centre.saturating_sub(reach)..(centre + reach + 1).min(len)
}

/// Visits the directions within `reach` cells of `at`, its own included.
pub(super) fn for_each_neighbour(
    angles: &Array2<Option<i16>>,
    at: (usize, usize),
    reach: usize,
    mut visit: impl FnMut(i16),
) {
    let across = span(at.1, reach, angles.ncols());
    for row in span(at.0, reach, angles.nrows()) {
        across.clone().filter_map(|column| angles[(row, column)]).for_each(&mut visit);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wind::Wind;

    fn cell(directions: [f64; 2]) -> Ambiguities {
        let mut cell = Ambiguities::default();
        directions
            .into_iter()
            .for_each(|direction| cell.insert(Wind::new(8.0, Degrees(direction)), 0.0));
        cell
    }

    #[test]
    fn the_filter_works_across_north() {
        // An ordinary median of 355° and 5° would point south, to the wrong ambiguity.
        let wrong_first = |(row, column): (usize, usize)| (row * 3 + column) % 5 == 0;
        let cells = Array2::from_shape_fn((12, 12), |at| {
            let north = if (at.0 + at.1) % 2 == 0 { 355.0 } else { 5.0 };
            cell(if wrong_first(at) { [180.0, north] } else { [north, 180.0] })
        });
        for (at, choice) in median_filter(&cells, |_| None).indexed_iter() {
            assert_eq!(*choice, Some(wrong_first(at).into()));
        }
    }

    #[test]
    fn the_filter_keeps_a_front_and_skips_empty_cells() {
        let mut cells = Array2::from_shape_fn((12, 12), |(_, column)| {
            cell(if column < 6 { [20.0, 200.0] } else { [140.0, 320.0] })
        });
        cells[(4, 4)] = Ambiguities::default();
        for (at, choice) in median_filter(&cells, |_| None).indexed_iter() {
            assert_eq!(*choice, (at != (4, 4)).then_some(0));
        }
    }
}
