//! The `analysis` selection: each cell's likelihood, times a prior that its neighbours help to set.
//!
//! 1. The looks decide where the background is wrong. Around each cell they are weighed under the
//!    usual prior around the background, and under a wide one around the `nudged` winds. The guess
//!    starts from each of those two by its probability.
//! 2. In each round every cell takes its posterior mean, and the guess moves by the local mean of
//!    those corrections. The prior and the smoothing narrow from round to round.
//! 3. The last posterior gives the wind. The error bars come from one whose prior is as wide as the
//!    guess has proved to be off around that cell.

use glam::Vec2;
use rayon::prelude::*;

use super::likelihood::Likelihood;
use super::median::{first_choice, median_nearest};
use super::posterior::{Moments, Prior, components};
use super::{Ambiguities, Choice, Grid, Retrieval, Uncertainty};
use crate::grid::CELLS_A_TASK;
use crate::wind::Wind;

const ROUNDS: usize = 6;
/// The prior's scale in the first round, m/s: a forecast's usual error in each component.
const FIRST_SCALE: f32 = 1.5;
/// The prior's scale in the last round, m/s.
const LAST_SCALE: f32 = 0.7;
/// The smoothing's standard deviation, in cells, for each m/s of the prior's scale.
const CELLS_PER_SCALE: f32 = 2.0;
/// The prior's scale where the background is wrong, m/s. It must be wide, because the `nudged`
/// winds were fitted to the same looks, and so explain them even when they are wrong.
const WIDE_SCALE: f32 = 6.0;
/// The odds on the background, before the looks are seen. Looks that say nothing leave it alone.
const BACKGROUND_ODDS: f32 = 150.0;
/// The evidence around a cell counts as that of this many independent cells.
const WITNESSES: f32 = 10.0;
/// The variance of a look takes σ⁰ to rise as the speed to the 1.8, and leaves out gusts across
/// the wind. Most winds are steeper, so gusts scatter the speed by this much more of their own
/// variance. It was chosen on flights over the built-in global field.
const UNCOUNTED_GUSTS: f32 = 2.0 / 3.0;
/// How many cells a neighbourhood reaches each way. The median of the nudged winds is over 5 × 5
/// cells, and the evidence and the guess's variance are means under a Gaussian of this width.
const REACH: usize = 2;
const WINDOW: usize = (2 * REACH + 1).pow(2);

/// A cell that has a wind.
struct AnalysedCell {
    likelihood: Likelihood,
    background: Vec2,
    /// The median of the nudged winds around it.
    median: Vec2,
    /// The first guess, which lies between those two.
    start: Vec2,
    gust_variance: f32,
    /// Whether the cell counts in its neighbours' winds.
    is_weighted: bool,
}

/// What a cell's last posterior gives.
#[derive(Clone, Copy, Default)]
struct Estimate {
    wind: Wind,
    /// The variance of the guess in each component, as far as this cell shows it.
    guess_variance: f32,
}

impl AnalysedCell {
    /// The logarithm of how much likelier the looks are if the background is wrong.
    fn evidence_against_background(&self) -> f32 {
        let right = self.likelihood.evidence(Prior { guess: self.background, scale: FIRST_SCALE });
        let wrong = self.likelihood.evidence(Prior { guess: self.median, scale: WIDE_SCALE });
        (f64::from(wrong) / f64::from(right)).ln() as f32
    }

    /// Sets the first guess, from the mean `evidence` around the cell.
    fn begin(&mut self, evidence: f32) {
        let odds = BACKGROUND_ODDS * f64::from(-WITNESSES * evidence).exp() as f32;
        self.start = self.background.lerp(self.median, 1.0 / (1.0 + odds));
    }

    fn prior(&self, correction: Vec2, scale: f32) -> Prior {
        Prior { guess: self.start + correction, scale }
    }

    fn estimate(&self, correction: Vec2) -> Estimate {
        let prior = self.prior(correction, LAST_SCALE);
        let moments = self.likelihood.moments(prior);
        let Moments { mean, variance, speed_variance, .. } = moments;
        let seen = (variance + mean.distance_squared(prior.guess)) / 2.0;
        // Weak looks hardly narrow the prior, and so leave the background's error in each round.
        let share_left = (speed_variance / prior.variance()).min(1.0);
        let unseen = FIRST_SCALE.powi(2) * share_left.powi(ROUNDS as i32);
        // Where the nudged winds replaced the background, either may have been right.
        let shift = self.start.distance_squared(self.background);
        Estimate { wind: moments.wind(), guess_variance: seen + unseen + shift }
    }

    fn uncertainty(&self, wind: Wind, correction: Vec2, guess_variance: f32) -> Uncertainty {
        let prior = self.prior(correction, guess_variance.sqrt());
        let spread = self.likelihood.spread(prior, wind);
        let uncounted = f64::from(UNCOUNTED_GUSTS * self.gust_variance);
        Uncertainty { speed_sd_m_s: (spread.speed_sd_m_s.powi(2) + uncounted).sqrt(), ..spread }
    }
}

/// The `value` of each cell that is weighted, given its index, and 0 in the others.
fn weighted<T: Default + Send>(
    cells: &[Option<AnalysedCell>],
    value: impl Fn(usize, &AnalysedCell) -> T + Sync,
) -> Vec<T> {
    let of = |(index, cell): (usize, &Option<AnalysedCell>)| match cell {
        Some(cell) if cell.is_weighted => value(index, cell),
        _ => T::default(),
    };
    cells.par_iter().enumerate().with_min_len(CELLS_A_TASK).map(of).collect()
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

    /// The local mean of [`weighted`] values, or `otherwise` where no cell nearby is weighted.
    fn mean(&self, values: Vec<f32>, otherwise: f32) -> Vec<f32> {
        let sums = self.grid.blur(values, self.sd).into_iter().zip(&self.weights);
        sums.map(|(sum, &weight)| if weight > 0.0 { sum / weight } else { otherwise }).collect()
    }

    fn mean_wind(&self, winds: &[Vec2]) -> Vec<Vec2> {
        let part = |axis: usize| self.mean(winds.iter().map(|wind| wind[axis]).collect(), 0.0);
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
        let background = given.map_or(median, components);
        Some(AnalysedCell {
            likelihood: inverter.likelihood(looks).ok()?,
            background,
            median,
            start: background,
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
    let mut cells = cells(retrieval, found, grid, nudged, background);
    let is_weighted = weighted(&cells, |_, _| 1.0);
    let nearby = Smoother::new(grid, &is_weighted, REACH as f32);

    let evidence = weighted(&cells, |_, cell| cell.evidence_against_background());
    for (cell, evidence) in cells.iter_mut().zip(nearby.mean(evidence, 0.0)) {
        cell.iter_mut().for_each(|cell| cell.begin(evidence));
    }

    let mut corrections = vec![Vec2::ZERO; cells.len()];
    for round in 0..ROUNDS {
        let scale = FIRST_SCALE + (LAST_SCALE - FIRST_SCALE) * round as f32 / (ROUNDS - 1) as f32;
        let increments = weighted(&cells, |index, cell| {
            cell.likelihood.mean(cell.prior(corrections[index], scale)) - cell.start
        });
        let smoother = Smoother::new(grid, &is_weighted, CELLS_PER_SCALE * scale);
        corrections = smoother.mean_wind(&increments);
    }

    let indices = || (0..cells.len()).into_par_iter().with_min_len(CELLS_A_TASK);
    let estimate = |index: usize| {
        cells[index].as_ref().map(|cell| cell.estimate(corrections[index])).unwrap_or_default()
    };
    let estimates: Vec<Estimate> = indices().map(estimate).collect();
    let variances = weighted(&cells, |index, _| estimates[index].guess_variance);
    let variances = nearby.mean(variances, FIRST_SCALE.powi(2));
    let choice = |index: usize| {
        let cell = cells[index].as_ref()?;
        let wind = estimates[index].wind;
        Some(Choice {
            rank: first_choice(&found[index], Some(wind.from_direction))?,
            wind,
            uncertainty: Some(cell.uncertainty(wind, corrections[index], variances[index])),
        })
    };
    indices().map(choice).collect()
}
