//! The circular median filter.

use ndarray::Array2;
use rayon::prelude::*;

use super::{Ambiguities, Ambiguity, Grid};
use crate::grid::{CELLS_A_TASK, reshaped};
use crate::units::Degrees;

/// The filter's window reaches this many cells each way: 7 × 7.
const REACH: usize = 3;
const STRIDE: i64 = REACH as i64 + 1;
pub(super) const PER_DEGREE: f64 = 65_536.0 / 360.0;

/// A direction in 65,536ths of a turn, so that differences wrap by themselves.
pub(super) fn binary_angle(direction: Degrees) -> i16 {
    (direction.0 * PER_DEGREE) as i64 as i16
}

/// Runs the 7 × 7 circular median filter to a fixed point, and returns the index of each cell's
/// choice. A cell starts from the ambiguity nearest its `first_guess`, or else from rank 1.
///
/// Each cell in turn takes the ambiguity with the least summed angle to its neighbours' choices.
/// That sum over the whole grid falls with every change, so the filter always ends. A poor fit has
/// no say in its neighbours' choices.
pub fn median_filter(
    cells: &Array2<Ambiguities>,
    first_guess: impl Fn((usize, usize)) -> Option<Degrees> + Sync,
) -> Array2<Option<u8>> {
    let guess = |cell| first_guess((cell / cells.ncols(), cell % cells.ncols()));
    let found: Vec<Ambiguities> = cells.iter().copied().collect();
    reshaped(cells.dim(), filter(&found, &Grid::full(cells.dim()), guess, Degrees(0.0)))
}

/// [`median_filter`], in which each unit of cost above rank 1 counts as `per_cost` of mean angle
/// to the neighbours.
pub(super) fn filter(
    found: &[Ambiguities],
    grid: &Grid,
    first_guess: impl Fn(usize) -> Option<Degrees> + Sync,
    per_cost: Degrees,
) -> Vec<Option<u8>> {
    let vote = |cell: usize, choice: Option<u8>| {
        let wind = found[cell][usize::from(choice?)].wind;
        (!found[cell].is_poor_fit()).then(|| binary_angle(wind.from_direction))
    };
    let start = |cell: usize| first_choice(&found[cell], first_guess(cell));
    let mut choices: Vec<_> =
        (0..found.len()).into_par_iter().with_min_len(CELLS_A_TASK).map(start).collect();
    let mut votes: Vec<_> = (0..found.len()).map(|cell| vote(cell, choices[cell])).collect();
    // Cells a window apart cannot see each other, so each such shift may decide at once, and no
    // choice runs away along a scan.
    let shift_of = |cell: usize| {
        let [row, column] = grid.place(cell).map(|place| place.rem_euclid(STRIDE));
        (row * STRIDE + column) as usize
    };
    let mut shifts = vec![Vec::new(); (STRIDE * STRIDE) as usize];
    (0..found.len()).for_each(|cell| shifts[shift_of(cell)].push(cell));
    let mut waiting = vec![true; found.len()];
    while shifts.iter().any(|shift| !shift.is_empty()) {
        for turn in 0..shifts.len() {
            let shift = std::mem::take(&mut shifts[turn]);
            let decide = |&cell: &usize| {
                let current = choices[cell]?;
                let best = best_choice(&found[cell], current, cell, grid, &votes, per_cost);
                (best != current).then_some((cell, best))
            };
            let changes: Vec<_> =
                shift.par_iter().with_min_len(CELLS_A_TASK).filter_map(decide).collect();
            shift.into_iter().for_each(|cell| waiting[cell] = false);
            for (cell, best) in changes {
                (choices[cell], votes[cell]) = (Some(best), vote(cell, Some(best)));
                grid.for_each_near(cell, REACH, |near| {
                    if !std::mem::replace(&mut waiting[near], true) {
                        shifts[shift_of(near)].push(near);
                    }
                });
            }
        }
    }
    choices
}

/// The ambiguity that agrees best with the neighbours. A tie keeps the `current` one.
fn best_choice(
    found: &[Ambiguity],
    current: u8,
    cell: usize,
    grid: &Grid,
    votes: &[Option<i16>],
    per_cost: Degrees,
) -> u8 {
    let candidates = [0, 1, 2, 3]
        .map(|choice: usize| binary_angle(found[choice.min(found.len() - 1)].wind.from_direction));
    let (mut sums, mut neighbours) = ([0u32; 4], 0u32);
    grid.for_each_near(cell, REACH, |near| {
        if let Some(vote) = votes[near].filter(|_| near != cell) {
            neighbours += 1;
            for (sum, candidate) in sums.iter_mut().zip(candidates) {
                *sum += u32::from(candidate.wrapping_sub(vote).unsigned_abs());
            }
        }
    });
    let rank = |&choice: &u8| {
        let excess = found[usize::from(choice)].cost - found[0].cost;
        let penalty = (excess * per_cost.0 * f64::from(neighbours) * PER_DEGREE) as u32;
        (sums[usize::from(choice)].saturating_add(penalty), choice != current)
    };
    (0..found.len() as u8).min_by_key(rank).unwrap_or(current)
}

/// The ambiguity nearest to `guess`, or else rank 1.
pub(super) fn first_choice(cell: &[Ambiguity], guess: Option<Degrees>) -> Option<u8> {
    let distance = |i: usize| {
        guess.map_or(0, |guess| binary_angle(cell[i].wind.from_direction - guess).unsigned_abs())
    };
    (0..cell.len()).min_by_key(|&i| distance(i)).map(|i| i as u8)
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

    #[test]
    fn poor_fits_have_no_say() {
        let sound = (2, 2);
        let mut cells = Array2::from_elem((5, 5), cell([180.0, 185.0]));
        cells[sound] = cell([0.0, 180.0]);
        assert_eq!(median_filter(&cells, |_| None)[sound], Some(1));
        cells.indexed_iter_mut().for_each(|(at, cell)| cell.poor_fit = at != sound);
        assert_eq!(median_filter(&cells, |_| None)[sound], Some(0));
    }
}
