//! The circular median filter.

use std::cmp::Ordering;

use ndarray::Array2;
use rayon::prelude::*;

use super::{Ambiguities, Ambiguity, Grid};
use crate::grid::{CELLS_A_TASK, reshaped};
use crate::units::Degrees;

/// The filter's window reaches this many cells each way: 7 × 7.
const REACH: usize = 3;
const WINDOW: usize = (2 * REACH + 1).pow(2);
const STRIDE: i64 = REACH as i64 + 1;
const SHIFTS: usize = (STRIDE * STRIDE) as usize;
/// An anchor counts for this share of a cell's neighbours. That holds a strip two cells wide
/// against the rest of its window, but not a small patch in which the anchors are wrong.
const ANCHOR_WEIGHT: f64 = 0.3;
pub(super) const PER_DEGREE: f64 = 65_536.0 / 360.0;

/// A direction in 65,536ths of a turn, so that differences wrap by themselves.
pub(super) fn binary_angle(direction: Degrees) -> i16 {
    (direction.0 * PER_DEGREE) as i64 as i16
}

/// The median of some `values`. Of an even number, all between the middle two are medians, and
/// this is the one nearest to `own`. It favours neither sign, and leaves a cell on its own side
/// of a front.
pub(super) fn median_nearest<T: Copy>(
    values: &mut [T],
    own: T,
    order: impl Fn(&T, &T) -> Ordering + Copy,
) -> T {
    let is_even = values.len().is_multiple_of(2);
    let (below, &mut upper, _) = values.select_nth_unstable_by(values.len() / 2, order);
    if !is_even || order(&own, &upper).is_ge() {
        return upper;
    }
    below.iter().copied().fold(own, |highest, value| std::cmp::max_by(highest, value, order))
}

/// Runs the 7 × 7 circular median filter to a fixed point, and returns the index of each cell's
/// choice. A cell starts from the ambiguity nearest its `first_guess`, or else from rank 1.
///
/// Each cell in turn takes the ambiguity with the least summed angle to its neighbours' choices.
/// That sum over the whole grid falls with every change, so the filter always ends. A poor fit
/// does not count in its neighbours' choices.
pub fn median_filter(
    cells: &Array2<Ambiguities>,
    first_guess: impl Fn((usize, usize)) -> Option<Degrees> + Sync,
) -> Array2<Option<u8>> {
    let guess = |cell| first_guess((cell / cells.ncols(), cell % cells.ncols()));
    let found: Vec<Ambiguities> = cells.iter().copied().collect();
    reshaped(cells.dim(), filter(&found, &Grid::full(cells.dim()), guess, |_| Penalty::NONE))
}

/// What counts against an ambiguity, besides its mean angle to the neighbours.
#[derive(Clone, Copy)]
pub(super) struct Penalty {
    /// The mean angle that each unit of cost above rank 1 counts as.
    pub(super) per_cost: Degrees,
    /// A direction to which the cell is drawn, as if some more neighbours had it.
    pub(super) anchor: Option<Degrees>,
}

impl Penalty {
    pub(super) const NONE: Self = Self { per_cost: Degrees(0.0), anchor: None };

    /// The penalty of `ambiguity`, in degrees of mean angle.
    fn of(self, ambiguity: &Ambiguity, least_cost: f64) -> f64 {
        let turn = |anchor: Degrees| (ambiguity.wind.from_direction - anchor).wrapped().0.abs();
        let from_anchor = self.anchor.map_or(0.0, turn);
        (ambiguity.cost - least_cost) * self.per_cost.0 + ANCHOR_WEIGHT * from_anchor
    }
}

/// The median filter on any grid, with a `penalty` in each cell.
pub(super) fn filter(
    found: &[Ambiguities],
    grid: &Grid,
    first_guess: impl Fn(usize) -> Option<Degrees> + Sync,
    penalty: impl Fn(usize) -> Penalty + Sync,
) -> Vec<Option<u8>> {
    let start = |cell: usize| first_choice(&found[cell], first_guess(cell));
    let cells = (0..found.len()).into_par_iter().with_min_len(CELLS_A_TASK);
    let mut choices: Vec<Option<u8>> = cells.map(start).collect();
    let mut votes: Vec<Vote> = found.iter().zip(&choices).map(Vote::of).collect();
    let mut queue = Queue::full(grid, found);
    while !queue.is_empty() {
        for shift in 0..SHIFTS {
            let decide = |cell: usize| {
                let current = choices[cell]?;
                let best = best_choice(&found[cell], current, cell, grid, &votes, penalty(cell));
                (best != current).then_some((cell, best))
            };
            let waiting = queue.take(shift).into_par_iter().with_min_len(CELLS_A_TASK);
            let changes: Vec<(usize, u8)> = waiting.filter_map(decide).collect();
            for (cell, best) in changes {
                choices[cell] = Some(best);
                votes[cell] = Vote::of((&found[cell], &choices[cell]));
                grid.for_each_near(cell, REACH, |near| queue.add(near));
            }
        }
    }
    choices
}

/// A cell's direction, for its neighbours.
#[derive(Clone, Copy, Default)]
struct Vote {
    angle: i16,
    /// 1, or 0 for a cell that does not count, such as a poor fit.
    weight: u16,
}

impl Vote {
    fn of((found, choice): (&Ambiguities, &Option<u8>)) -> Self {
        match choice.filter(|_| found.is_weighted()) {
            Some(rank) => {
                let direction = found[usize::from(rank)].wind.from_direction;
                Self { angle: binary_angle(direction), weight: 1 }
            }
            None => Self::default(),
        }
    }
}

/// The cells that have yet to look at their neighbours again. They are sorted into shifts, whose
/// cells lie outside each other's windows, so a shift can decide in parallel.
struct Queue<'a> {
    grid: &'a Grid,
    /// The row and column from which the shifts are counted.
    corner: [i64; 2],
    shifts: [Vec<usize>; SHIFTS],
    is_waiting: Vec<bool>,
}

impl<'a> Queue<'a> {
    fn full(grid: &'a Grid, found: &[Ambiguities]) -> Self {
        let corner = match grid {
            Grid::Full { .. } => [0, 0],
            Grid::Scattered(_) => [0, 1].map(|axis| calmer_edge(grid, found, axis)),
        };
        let is_waiting = vec![false; found.len()];
        let mut queue = Self { grid, corner, shifts: Default::default(), is_waiting };
        (0..found.len()).for_each(|cell| queue.add(cell));
        queue
    }

    fn add(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.is_waiting[cell], true) {
            let place = self.grid.place(cell);
            let [row, column] = [0, 1].map(|axis| (place[axis] - self.corner[axis]).abs() % STRIDE);
            self.shifts[(row * STRIDE + column) as usize].push(cell);
        }
    }

    fn take(&mut self, shift: usize) -> Vec<usize> {
        let cells = std::mem::take(&mut self.shifts[shift]);
        cells.iter().for_each(|&cell| self.is_waiting[cell] = false);
        cells
    }

    fn is_empty(&self) -> bool {
        self.shifts.iter().all(Vec::is_empty)
    }
}

/// The first or the last row (`axis` 0) or column (1): the one on the side with less wind.
///
/// The order of the shifts decides a few cells in a thousand. Counted from an edge that the winds
/// themselves pick, it is the same wherever a file starts its numbers, and whichever way they run.
fn calmer_edge(grid: &Grid, found: &[Ambiguities], axis: usize) -> i64 {
    let places = || (0..found.len()).map(|cell| grid.place(cell)[axis]);
    let first = places().min().unwrap_or(0);
    let last = places().max().unwrap_or(0);
    let moment = |(place, cell): (i64, &Ambiguities)| {
        let from_middle = (2 * place - first - last) as f64;
        if cell.is_weighted() { from_middle * cell[0].wind.speed_m_s } else { 0.0 }
    };
    if places().zip(found).map(moment).sum::<f64>() < 0.0 { last } else { first }
}

/// The ambiguity that agrees best with the neighbours. A tie keeps the `current` one.
fn best_choice(
    found: &[Ambiguity],
    current: u8,
    cell: usize,
    grid: &Grid,
    votes: &[Vote],
    penalty: Penalty,
) -> u8 {
    // Side by side, and a round number of them, so that the sums below become vector code.
    let mut angles = [0i16; WINDOW.next_multiple_of(8)];
    let mut weights = [0u16; WINDOW.next_multiple_of(8)];
    let mut count = 0;
    grid.for_each_near(cell, REACH, |near| {
        angles[count] = votes[near].angle;
        weights[count] = if near == cell { 0 } else { votes[near].weight };
        count += 1;
    });
    let neighbours = f64::from(weights.iter().sum::<u16>());
    let rank = |&choice: &u8| {
        let ambiguity = &found[usize::from(choice)];
        let own = binary_angle(ambiguity.wind.from_direction);
        let turn = |(angle, weight): (&i16, &u16)| own.wrapping_sub(*angle).unsigned_abs() * weight;
        let summed: u32 = angles.iter().zip(&weights).map(turn).map(u32::from).sum();
        let penalty = (penalty.of(ambiguity, found[0].cost) * neighbours * PER_DEGREE) as u32;
        (summed.saturating_add(penalty), choice != current)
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
    fn the_median_of_an_even_number_favours_neither_sign() {
        for (values, own, median) in [
            (&[0, 5, 9][..], 0, 5),
            (&[0, 3, 5, 9], 0, 3),
            (&[-4, 0, 5, 9], 0, 0),
            (&[0, 170], 0, 0),
        ] {
            for sign in [1, -1] {
                let mut values: Vec<i32> = values.iter().map(|value| sign * value).collect();
                assert_eq!(median_nearest(&mut values, own, i32::cmp), sign * median);
            }
        }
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
    fn poor_fits_do_not_count() {
        let sound = (2, 2);
        let mut cells = Array2::from_elem((5, 5), cell([180.0, 185.0]));
        cells[sound] = cell([0.0, 180.0]);
        assert_eq!(median_filter(&cells, |_| None)[sound], Some(1));
        cells.indexed_iter_mut().for_each(|(at, cell)| cell.poor_fit = at != sound);
        assert_eq!(median_filter(&cells, |_| None)[sound], Some(0));
    }
}
