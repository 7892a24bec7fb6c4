//! The `analysis` selection: each cell's whole likelihood ridge, weighed against a guess.
//!
//! The guess starts as the background. In each round every cell takes its posterior mean, and the
//! guess becomes the background plus those increments, smoothed. The prior and the smoothing
//! narrow from round to round.
//!
//! Smooth increments cannot move a front, so where the `nudged` winds show the background to be
//! far off, their median takes its place. The prior has heavy tails for the same reason.
//!
//! The error bars come from one more posterior, whose prior is as wide as the guess has proved to
//! be off round that cell.

use glam::Vec2;
use rayon::prelude::*;

use super::median::{first_choice, median_nearest};
use super::posterior::{Likelihood, Prior, components};
use super::{Ambiguities, Choice, Grid, Retrieval, Uncertainty};
use crate::grid::CELLS_A_TASK;
use crate::wind::Wind;

const ROUNDS: usize = 6;
/// The prior's scale in each component, m/s.
const PRIOR: Narrowing = Narrowing { first: 1.5, last: 0.7 };
/// The smoothing's standard deviation, in cells.
const SMOOTHING: Narrowing = Narrowing { first: 5.0, last: 2.0 };
/// A background this far from the nudged winds is trusted by half, m/s: four times its usual error.
/// In light wind, a patch of opposite ambiguities is often three times that away.
const HALF_TRUST_DISTANCE: f32 = 8.0;
/// The median of the nudged winds is taken over 5 × 5 cells.
const REACH: usize = 2;
/// The variance of a look takes σ⁰ to rise as the speed to the 1.8, and leaves out gusts across
/// the wind. Most winds are steeper, so gusts scatter the speed by this much more of their own
/// variance. It was chosen on flights over the built-in global field.
const UNCOUNTED_GUSTS: f32 = 2.0 / 3.0;
/// No guess is taken to be better than this in each component, m/s.
const LEAST_SCALE: f32 = 0.2;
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
struct AnalysedCell {
    likelihood: Likelihood,
    background: Vec2,
    /// The square of how far the background was moved towards the nudged winds.
    squared_shift: f32,
    gust_variance: f32,
    /// Whether the cell counts in its neighbours' winds.
    is_weighted: bool,
}

impl AnalysedCell {
    fn prior(&self, correction: Vec2, scale: f32) -> Prior {
        Prior { guess: self.background + correction, scale }
    }

    /// The variance of the guess in each component, as far as this cell shows it. Where the
    /// nudged winds replaced the background, either may have been right.
    fn prior_variance(&self, correction: Vec2) -> f32 {
        self.likelihood.mean_squared_distance(self.prior(correction, PRIOR.last)) / 2.0
            + self.squared_shift
    }

    fn uncertainty(&self, wind: Wind, correction: Vec2, prior_variance: f32) -> Uncertainty {
        let prior = self.prior(correction, prior_variance.sqrt().max(LEAST_SCALE));
        let spread = self.likelihood.spread(prior, wind);
        let uncounted = f64::from(UNCOUNTED_GUSTS * self.gust_variance);
        Uncertainty { speed_sd_m_s: (spread.speed_sd_m_s.powi(2) + uncounted).sqrt(), ..spread }
    }
}

/// The median of each component of the `winds` around a cell, if it has one.
fn median_wind(
    cell: usize,
    winds: &[Option<Vec2>],
    found: &[Ambiguities],
    grid: &Grid,
) -> Option<Vec2> {
    let own = winds[cell]?;
    let mut u = [0.0; WINDOW];
    let mut v = [0.0; WINDOW];
    let mut count = 0;
    grid.for_each_near(cell, REACH, |near| {
        if let Some(wind) = winds[near].filter(|_| near == cell || found[near].is_weighted()) {
            u[count] = wind.x;
            v[count] = wind.y;
            count += 1;
        }
    });
    let median = |values: &mut [f32], own| median_nearest(values, own, f32::total_cmp);
    Some(Vec2::new(median(&mut u[..count], own.x), median(&mut v[..count], own.y)))
}

/// The `background`, or the `median` where the two are far apart.
fn trusted_background(background: Vec2, median: Vec2) -> Vec2 {
    let gap = background - median;
    let trust = 1.0 / (1.0 + (gap.length_squared() / HALF_TRUST_DISTANCE.powi(2)).powi(4));
    median + trust * gap
}

/// Means under a Gaussian, over the cells that are weighted.
struct Smoother<'a> {
    grid: &'a Grid,
    sd: f32,
    weights: Vec<f32>,
}

impl<'a> Smoother<'a> {
    fn new(grid: &'a Grid, is_weighted: &[f32], sd: f32) -> Self {
        Self { grid, sd, weights: grid.blur(is_weighted.to_vec(), sd) }
    }

    /// The local mean of `values`, which must be 0 in cells that are not weighted.
    fn mean(&self, values: Vec<f32>) -> Vec<f32> {
        let sums = self.grid.blur(values, self.sd).into_iter().zip(&self.weights);
        sums.map(|(sum, weight)| sum / weight.max(f32::MIN_POSITIVE)).collect()
    }

    fn mean_wind(&self, winds: &[Vec2]) -> Vec<Vec2> {
        let part = |axis: usize| self.mean(winds.iter().map(|wind| wind[axis]).collect());
        let (u, v) = rayon::join(|| part(0), || part(1));
        u.into_iter().zip(v).map(Vec2::from).collect()
    }
}

/// The cells that have a `nudged` wind.
fn cells(
    retrieval: &Retrieval,
    found: &[Ambiguities],
    grid: &Grid,
    nudged: Vec<Option<Choice>>,
    background: impl Fn(usize) -> Option<Wind> + Sync,
) -> Vec<Option<AnalysedCell>> {
    let nudged: Vec<Option<Vec2>> =
        nudged.into_par_iter().map(|choice| Some(components(choice?.wind))).collect();
    retrieval.each_cell(|inverter, cell, looks| {
        let median = median_wind(cell, &nudged, found, grid)?;
        let given = background(cell).filter(|wind| wind.speed_m_s.is_finite());
        let given = given.map_or(median, components);
        let background = trusted_background(given, median);
        Some(AnalysedCell {
            likelihood: Likelihood::new(&inverter.ridge(looks).ok()?),
            background,
            squared_shift: given.distance_squared(background),
            gust_variance: inverter.gust_variance(looks),
            is_weighted: found[cell].is_weighted(),
        })
    })
}

/// The analysed wind of each cell that has a `nudged` one.
pub(super) fn analyse(
    retrieval: &Retrieval,
    found: &[Ambiguities],
    grid: &Grid,
    nudged: Vec<Option<Choice>>,
    background: impl Fn(usize) -> Option<Wind> + Sync,
) -> Vec<Option<Choice>> {
    let cells = cells(retrieval, found, grid, nudged, background);
    let indices = || (0..cells.len()).into_par_iter().with_min_len(CELLS_A_TASK);
    let weighted_cell = |index: usize| cells[index].as_ref().filter(|cell| cell.is_weighted);
    let is_weighted: Vec<f32> =
        indices().map(|index| f32::from(weighted_cell(index).is_some())).collect();

    let mut corrections = vec![Vec2::ZERO; cells.len()];
    for round in 0..ROUNDS {
        let increment = |index: usize| {
            let Some(cell) = weighted_cell(index) else { return Vec2::ZERO };
            let prior = cell.prior(corrections[index], PRIOR.in_round(round));
            cell.likelihood.mean(prior) - cell.background
        };
        let increments: Vec<Vec2> = indices().map(increment).collect();
        let smoother = Smoother::new(grid, &is_weighted, SMOOTHING.in_round(round));
        corrections = smoother.mean_wind(&increments);
    }
    let prior_variance = |index: usize| {
        weighted_cell(index).map_or(0.0, |cell| cell.prior_variance(corrections[index]))
    };
    let prior_variances = Smoother::new(grid, &is_weighted, SMOOTHING.last)
        .mean(indices().map(prior_variance).collect());

    let choice = |index: usize| {
        let cell = cells[index].as_ref()?;
        let wind = cell.likelihood.best(cell.prior(corrections[index], PRIOR.last));
        Some(Choice {
            rank: first_choice(&found[index], Some(wind.from_direction))?,
            wind,
            uncertainty: Some(cell.uncertainty(wind, corrections[index], prior_variances[index])),
        })
    };
    indices().map(choice).collect()
}
