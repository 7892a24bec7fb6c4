//! The `intervals` selection: the idea of JPL's DIRTH and KNMI's multiple solution scheme.
//!
//! Where the looks pin a direction poorly, the likelihood has a long, flat ridge. Each cell moves
//! along its ridge to the least of cost + (angle to its neighbours' median / `SPREAD`)². A sharp
//! ridge keeps its own direction, a flat one takes the neighbours', and the speed follows.

use std::array::from_fn;

use rayon::prelude::*;

use super::inverter::{parabola, vertex};
use super::median::{PER_DEGREE, binary_angle};
use super::{Ambiguities, Choice, Grid, Retrieval};
use crate::simd::{LANES, Lanes};
use crate::units::Degrees;
use crate::wind::Wind;

/// Degrees between the ridge's samples, which reach 45° to either side of the chosen ambiguity.
const SPACING: f32 = 6.0;
/// How far, in degrees, a true direction is assumed to stray from its neighbours' median.
const SPREAD: f32 = 4.0;
/// The window is 5 × 5.
const REACH: usize = 2;
const ROUNDS: usize = 3;

fn offset(lane: f32) -> f32 {
    (lane - (LANES - 1) as f32 / 2.0) * SPACING
}

struct Ridge {
    centre: Degrees,
    speeds: Lanes,
    costs: Lanes,
}

impl Ridge {
    /// The best compromise with a direction `wanted` degrees from the centre.
    fn settle(&self, wanted: f32) -> Wind {
        // Neighbours beyond the ridge's ends are across a front; they say nothing of this cell.
        let pull = if wanted.abs() > 2.0 * offset((LANES - 1) as f32) { 0.0 } else { 1.0 / SPREAD };
        let total: Lanes =
            from_fn(|i| self.costs[i] + ((offset(i as f32) - wanted) * pull).powi(2));
        let lowest = (0..LANES).min_by(|&a, &b| total[a].total_cmp(&total[b])).unwrap_or(0);
        let i = lowest.clamp(1, LANES - 2);
        let shift = vertex(total[i - 1], total[i], total[i + 1]).clamp(-1.0, 1.0);
        let s = &self.speeds[i - 1..=i + 1];
        let speed = parabola(s[0], s[1], s[2], shift)
            .clamp(s[0].min(s[1]).min(s[2]), s[0].max(s[1]).max(s[2]));
        Wind::new(speed.into(), self.centre + Degrees(offset(i as f32 + shift).into()))
    }
}

/// Moves each of the `choices` along its cell's likelihood ridge.
pub(super) fn follow_ridges(
    retrieval: &Retrieval,
    found: &[Ambiguities],
    grid: &Grid,
    mut choices: Vec<Option<Choice>>,
) -> Vec<Option<Choice>> {
    let offsets = from_fn(|lane| offset(lane as f32));
    let ridges = retrieval.each_cell(|inverter, cell, looks| {
        let wind = choices[cell]?.wind;
        let (speeds, costs) = inverter.ridge_around(looks, wind, &offsets).ok()?;
        Some(Ridge { centre: wind.from_direction, speeds, costs })
    });
    for _ in 0..ROUNDS {
        let angle =
            |choice: &Option<Choice>| choice.map(|choice| binary_angle(choice.wind.from_direction));
        let angles: Vec<Option<i16>> = choices.iter().map(angle).collect();
        choices.par_iter_mut().enumerate().for_each(|(cell, choice)| {
            let (Some(choice), Some(ridge), Some(own)) = (choice, &ridges[cell], angles[cell])
            else {
                return;
            };
            let (mut around, mut count) = ([0; (2 * REACH + 1).pow(2)], 0);
            grid.for_each_near(cell, REACH as i64, |near| {
                if let Some(angle) =
                    angles[near].filter(|_| near == cell || !found[near].is_poor_fit())
                {
                    around[count] = angle.wrapping_sub(own);
                    count += 1;
                }
            });
            let median = own.wrapping_add(*around[..count].select_nth_unstable(count / 2).1);
            let wanted = median.wrapping_sub(binary_angle(ridge.centre));
            choice.wind = ridge.settle(f32::from(wanted) / PER_DEGREE as f32);
        });
    }
    choices
}
