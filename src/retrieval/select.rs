//! Choosing one ambiguity in each cell.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use ndarray::{Array2, s};
use serde::{Serialize, Serializer};

use super::Ambiguities;
use crate::error::{Error, Result, choose};
use crate::units::Degrees;

/// The filter's window reaches this many cells each way: 7 × 7.
const REACH: usize = 3;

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

/// A direction in 65,536ths of a turn, so that differences wrap by themselves.
pub(super) fn binary_angle(direction: Degrees) -> i16 {
    (direction.0 / 360.0 * 65_536.0) as i64 as i16
}

/// Runs the 7 × 7 circular median filter to a fixed point, and returns the index of each cell's
/// choice. A cell starts from the ambiguity nearest its `first_guess`, or else from rank 1.
///
/// Each cell in turn takes the ambiguity with the least summed angle to its neighbours' choices.
/// That sum over the whole grid falls with every change, so the filter always ends.
pub fn median_filter<C: Borrow<Ambiguities>>(
    cells: &Array2<C>,
    first_guess: impl Fn((usize, usize)) -> Option<Degrees>,
) -> Array2<Option<u8>> {
    let (rows, columns) = cells.dim();
    let angle = |at, choice: u8| {
        binary_angle(Borrow::<Ambiguities>::borrow(&cells[at])[choice as usize].wind.from_direction)
    };
    let mut choices = Array2::from_shape_fn(cells.dim(), |at| {
        let cell: &Ambiguities = cells[at].borrow();
        let nudged = first_guess(at).and_then(|guess| cell.nearest(guess));
        (!cell.is_empty()).then(|| nudged.unwrap_or(0) as u8)
    });
    let mut angles =
        Array2::from_shape_fn(cells.dim(), |at| choices[at].map(|choice| angle(at, choice)));
    let mut unsettled = Array2::from_elem(cells.dim(), true);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Visiting cells a window apart keeps a choice from running away along the scan.
        for (first_row, first_column) in ndarray::indices((REACH + 1, REACH + 1)) {
            for row in (first_row..rows).step_by(REACH + 1) {
                for at in (first_column..columns).step_by(REACH + 1).map(|column| (row, column)) {
                    let Some(current) = choices[at] else { continue };
                    if !std::mem::take(&mut unsettled[at]) {
                        continue;
                    }
                    let count = Borrow::<Ambiguities>::borrow(&cells[at]).len() as u8;
                    let candidates =
                        [0, 1, 2, 3].map(|choice: u8| angle(at, choice.min(count - 1)));
                    let mut sums = [0u32; 4];
                    angles[at] = None;
                    for_each_neighbour(&angles, at, REACH, |neighbour| {
                        for (sum, candidate) in sums.iter_mut().zip(candidates) {
                            *sum += u32::from(candidate.wrapping_sub(neighbour).unsigned_abs());
                        }
                    });
                    let rank = |&choice: &u8| (sums[choice as usize], choice != current);
                    let best = (0..count).min_by_key(rank).unwrap_or(current);
                    (choices[at], angles[at]) = (Some(best), Some(candidates[best as usize]));
                    if best != current {
                        let (down, across) = (span(at.0, REACH, rows), span(at.1, REACH, columns));
                        unsettled.slice_mut(s![down, across]).fill(true);
                        changed = true;
                    }
                }
            }
        }
    }
    choices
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
