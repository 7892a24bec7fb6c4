//! The `analysis` selection: each cell's whole likelihood ridge, weighed against a guess.
//!
//! The guess starts as the background. In each round every cell takes its posterior mean, and the
//! guess becomes the background plus those increments, smoothed. The prior and the smoothing
//! narrow from round to round.
//!
//! Smooth increments cannot move a front, so where the `nudged` winds show the background to be
//! far off, their median takes its place. The prior has heavy tails for the same reason.

use std::array::from_fn;
use std::sync::LazyLock;

use rayon::prelude::*;

use super::median::first_choice;
use super::parabola::Parabola;
use super::search::{self, DIRECTIONS};
use super::{Ambiguities, Choice, Grid, Retrieval};
use crate::units::Degrees;
use crate::wind::Wind;

const ROUNDS: usize = 6;
/// The prior's scale in each component, m/s, in the first round and at the end.
const PRIOR: [f32; 2] = [1.5, 0.7];
/// The smoothing's standard deviation, in cells, likewise.
const SMOOTHING: [f32; 2] = [5.0, 2.0];
/// The prior is Student's t, with this many degrees of freedom.
const FREEDOM: i32 = 6;
/// A background this far from the nudged winds is half believed, m/s: four times its usual error.
/// In light wind, a patch of opposite ambiguities is often three times that away.
const DOUBT: f32 = 8.0;
/// Their median is over 5 × 5 cells.
const REACH: usize = 2;
const SPEED_STEP: f32 = 1.0 / 1024.0;

/// The components of a wind of 1 m/s from each of the ridge's directions.
static HEADINGS: LazyLock<[[f32; DIRECTIONS]; 2]> = LazyLock::new(|| {
    let unit = |i: usize| Wind::new(1.0, direction(i as f32)).components();
    [from_fn(|i| unit(i).0 as f32), from_fn(|i| unit(i).1 as f32)]
});

fn components(wind: Wind) -> [f32; 2] {
    <[f64; 2]>::from(wind.components()).map(|part| part as f32)
}

fn direction(index: f32) -> Degrees {
    Degrees(360.0 * f64::from(index) / DIRECTIONS as f64)
}

/// The best speed in each direction and its likelihood, in 16 bits each to save memory.
struct Ridge {
    speeds: [u16; DIRECTIONS],
    /// The upper half of an `f32`.
    likelihoods: [u16; DIRECTIONS],
}

impl Ridge {
    fn new(search::Ridge { speeds, costs, .. }: search::Ridge) -> Self {
        let least = costs.into_iter().fold(f32::INFINITY, f32::min);
        let likelihood = |cost: f32| (-f64::from((cost - least).min(120.0)) / 2.0).exp() as f32;
        Self {
            speeds: speeds.map(|speed| (speed / SPEED_STEP + 0.5) as u16),
            likelihoods: costs.map(|cost| ((likelihood(cost).to_bits() + 0x8000) >> 16) as u16),
        }
    }

    /// Each point's components, and its posterior weight under a prior round `guess`.
    fn posterior(&self, guess: [f32; 2], scale: f32) -> [[f32; DIRECTIONS]; 3] {
        let ([east, north], mut points) = (&*HEADINGS, [[0.0; DIRECTIONS]; 3]);
        let sharpness = 1.0 / (FREEDOM as f32 * scale * scale);
        for i in 0..DIRECTIONS {
            let speed = f32::from(self.speeds[i]) * SPEED_STEP;
            let (u, v) = (speed * east[i], speed * north[i]);
            let root = 1.0 / (1.0 + ((u - guess[0]).powi(2) + (v - guess[1]).powi(2)) * sharpness);
            let weight =
                f32::from_bits(u32::from(self.likelihoods[i]) << 16) * root.powi(FREEDOM / 2 + 1);
            (points[0][i], points[1][i], points[2][i]) = (u, v, weight);
        }
        points
    }

    fn mean(&self, guess: [f32; 2], scale: f32) -> [f32; 2] {
        let [u, v, weights] = self.posterior(guess, scale);
        let sum = |values: [f32; DIRECTIONS]| {
            let halves: [f32; 8] = from_fn(|i| (i..DIRECTIONS).step_by(8).map(|j| values[j]).sum());
            halves.iter().sum::<f32>()
        };
        [u, v].map(|part| sum(from_fn(|i| part[i] * weights[i])) / sum(weights))
    }

    /// The point of the highest posterior, between the samples.
    fn best(&self, guess: [f32; 2], scale: f32) -> Wind {
        let [_, _, weights] = self.posterior(guess, scale);
        let peak = (0..DIRECTIONS).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
        let around = [DIRECTIONS - 1, 0, 1].map(|step| (peak + step) % DIRECTIONS);
        let [a, b, c] = around.map(|i| -f64::from(weights[i].max(f32::MIN_POSITIVE)).ln() as f32);
        let shift = Parabola::through([a, b, c]).lowest().clamp(-0.5, 0.5);
        let [a, b, c] = around.map(|i| f32::from(self.speeds[i]) * SPEED_STEP);
        let speed = Parabola::through([a, b, c]).at(shift).clamp(a.min(b).min(c), a.max(b).max(c));
        Wind::new(speed.into(), direction(peak as f32 + shift))
    }
}

/// The `background`, or the `median` where the two are far apart.
fn believed(background: [f32; 2], median: [f32; 2]) -> [f32; 2] {
    let gap = [0, 1].map(|part| background[part] - median[part]);
    let trust = 1.0 / (1.0 + ((gap[0].powi(2) + gap[1].powi(2)) / DOUBT.powi(2)).powi(4));
    [0, 1].map(|part| median[part] + trust * gap[part])
}

/// The analysed wind of each cell that has a `nudged` one.
pub(super) fn analyse(
    retrieval: &Retrieval,
    found: &[Ambiguities],
    grid: &Grid,
    nudged: &[Option<Choice>],
    background: impl Fn(usize) -> Option<Wind> + Sync,
) -> Vec<Option<Choice>> {
    let nudged: Vec<_> =
        nudged.par_iter().map(|choice| choice.map(|choice| components(choice.wind))).collect();
    let cells = retrieval.each_cell(|inverter, cell, looks| {
        let ridge = Ridge::new(nudged[cell].and_then(|_| inverter.ridge(looks).ok())?);
        let (mut around, mut count) = ([[0.0; (2 * REACH + 1).pow(2)]; 2], 0);
        grid.for_each_near(cell, REACH, |near| {
            if let Some([u, v]) =
                nudged[near].filter(|_| near == cell || !found[near].is_poor_fit())
            {
                (around[0][count], around[1][count], count) = (u, v, count + 1);
            }
        });
        let median = around
            .map(|mut part| *part[..count].select_nth_unstable_by(count / 2, f32::total_cmp).1);
        let background = background(cell).filter(|wind| wind.speed_m_s.is_finite());
        Some((ridge, background.map_or(median, |wind| believed(components(wind), median))))
    });
    // Sums of the increments around each cell, and of their weights.
    let mut sums = vec![[0.0; 3]; cells.len()];
    let guess = |background: [f32; 2], sums: [f32; 3]| {
        [0, 1].map(|part| background[part] + sums[part] / sums[2].max(f32::MIN_POSITIVE))
    };
    for round in 0..ROUNDS {
        let narrowed =
            |[first, last]: [f32; 2]| first + (last - first) * round as f32 / (ROUNDS - 1) as f32;
        let increment = |cell: usize| match &cells[cell] {
            Some((ridge, background)) if !found[cell].is_poor_fit() => {
                let [u, v] = ridge.mean(guess(*background, sums[cell]), narrowed(PRIOR));
                [u - background[0], v - background[1], 1.0]
            }
            _ => [0.0; 3],
        };
        let inc: Vec<[f32; 3]> = (0..cells.len()).into_par_iter().map(increment).collect();
        let p =
            [0, 1, 2].map(|k| grid.blur(inc.iter().map(|x| x[k]).collect(), narrowed(SMOOTHING)));
        sums = (0..cells.len()).map(|i| [p[0][i], p[1][i], p[2][i]]).collect();
    }
    let choice = |cell: usize| {
        let (ridge, background) = cells[cell].as_ref()?;
        let wind = ridge.best(guess(*background, sums[cell]), PRIOR[1]);
        Some(Choice { rank: first_choice(&found[cell], Some(wind.from_direction))?, wind })
    };
    (0..cells.len()).into_par_iter().map(choice).collect()
}
