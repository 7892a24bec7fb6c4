//! The `analysis` selection: each cell's whole likelihood ridge, weighed against a guess.
//!
//! The guess starts as the background. In each round every cell takes its posterior mean, and the
//! guess becomes the background plus those increments, smoothed. The prior and the smoothing
//! narrow from round to round.
//!
//! Smooth increments cannot move a front, so where the `nudged` winds show the background to be
//! far off, their median takes its place. The prior has heavy tails for the same reason.

use glam::Vec2;
use rayon::prelude::*;

use super::median::first_choice;
use super::posterior::{Likelihood, Prior, components};
use super::{Ambiguities, Choice, Grid, Retrieval};
use crate::grid::CELLS_A_TASK;
use crate::wind::Wind;

const ROUNDS: usize = 6;
/// The prior's scale in each component, m/s.
const PRIOR: Narrowing = Narrowing { first: 1.5, last: 0.7 };
/// The smoothing's standard deviation, in cells.
const SMOOTHING: Narrowing = Narrowing { first: 5.0, last: 2.0 };
/// A background this far from the nudged winds is half believed, m/s: four times its usual error.
/// In light wind, a patch of opposite ambiguities is often three times that away.
const DOUBT: f32 = 8.0;
/// Their median is over 5 × 5 cells.
const REACH: usize = 2;
const WINDOW: usize = (2 * REACH + 1).pow(2);

/// A width that shrinks evenly from round to round.
struct Narrowing {
    first: f32,
    last: f32,
}

impl Narrowing {
    fn in_round(&self, round: usize) -> f32 {
        self.first + (self.last - self.first) * round as f32 / (ROUNDS - 1) as f32
    }
}

/// A cell that has a wind.
struct Cell {
    likelihood: Likelihood,
    background: Vec2,
    /// A poor fit has no say in its neighbours' winds.
    has_a_say: bool,
}

impl Cell {
    fn prior(&self, correction: Vec2, scale: f32) -> Prior {
        Prior { guess: self.background + correction, scale }
    }
}

/// The median of each component of the `winds` around a cell that has one.
fn median_wind(cell: usize, winds: &[Option<Vec2>], found: &[Ambiguities], grid: &Grid) -> Vec2 {
    let mut u = [0.0; WINDOW];
    let mut v = [0.0; WINDOW];
    let mut count = 0;
    grid.for_each_near(cell, REACH, |near| {
        if let Some(wind) = winds[near].filter(|_| near == cell || !found[near].is_poor_fit()) {
            u[count] = wind.x;
            v[count] = wind.y;
            count += 1;
        }
    });
    let median = |values: &mut [f32]| *values.select_nth_unstable_by(count / 2, f32::total_cmp).1;
    Vec2::new(median(&mut u[..count]), median(&mut v[..count]))
}

/// The `background`, or the `median` where the two are far apart.
fn believed(background: Vec2, median: Vec2) -> Vec2 {
    let gap = background - median;
    let trust = 1.0 / (1.0 + (gap.length_squared() / DOUBT.powi(2)).powi(4));
    median + trust * gap
}

/// Around each cell, the mean of the `increments` under a Gaussian of `sd` cells.
fn smoothed(increments: &[Option<Vec2>], grid: &Grid, sd: f32) -> Vec<Vec2> {
    let sums = |part: fn(Vec2) -> f32| {
        grid.blur(increments.iter().map(|increment| increment.map_or(0.0, part)).collect(), sd)
    };
    let components = || rayon::join(|| sums(|wind| wind.x), || sums(|wind| wind.y));
    let ((u, v), weights) = rayon::join(components, || sums(|_| 1.0));
    let mean = |cell: usize| Vec2::new(u[cell], v[cell]) / weights[cell].max(f32::MIN_POSITIVE);
    (0..increments.len()).map(mean).collect()
}

/// The analysed wind of each cell that has a `nudged` one.
pub(super) fn analyse(
    retrieval: &Retrieval,
    found: &[Ambiguities],
    grid: &Grid,
    nudged: Vec<Option<Choice>>,
    background: impl Fn(usize) -> Option<Wind> + Sync,
) -> Vec<Option<Choice>> {
    let nudged: Vec<Option<Vec2>> =
        nudged.into_par_iter().map(|choice| Some(components(choice?.wind))).collect();
    let cells = retrieval.each_cell(|inverter, cell, looks| {
        nudged[cell]?;
        let median = median_wind(cell, &nudged, found, grid);
        let background = background(cell).filter(|wind| wind.speed_m_s.is_finite());
        Some(Cell {
            likelihood: Likelihood::new(&inverter.ridge(looks).ok()?),
            background: background.map_or(median, |wind| believed(components(wind), median)),
            has_a_say: !found[cell].is_poor_fit(),
        })
    });
    let indices = || (0..cells.len()).into_par_iter().with_min_len(CELLS_A_TASK);

    let mut corrections = vec![Vec2::ZERO; cells.len()];
    for round in 0..ROUNDS {
        let increment = |index: usize| {
            let cell = cells[index].as_ref().filter(|cell| cell.has_a_say)?;
            let prior = cell.prior(corrections[index], PRIOR.in_round(round));
            Some(cell.likelihood.mean(prior) - cell.background)
        };
        let increments: Vec<Option<Vec2>> = indices().map(increment).collect();
        corrections = smoothed(&increments, grid, SMOOTHING.in_round(round));
    }

    let choice = |index: usize| {
        let cell = cells[index].as_ref()?;
        let (wind, uncertainty) = cell.likelihood.best(cell.prior(corrections[index], PRIOR.last));
        let rank = first_choice(&found[index], Some(wind.from_direction))?;
        Some(Choice { rank, wind, uncertainty: Some(uncertainty) })
    };
    indices().map(choice).collect()
}
