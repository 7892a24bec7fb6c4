//! The `intervals` selection: the idea of JPL's DIRTH and KNMI's multiple solution scheme.
//!
//! Where the looks pin a direction poorly, the likelihood has a long, flat ridge. Each cell moves
//! along its ridge to the least of cost + (angle to its neighbours' median / `SPREAD`)². A sharp
//! ridge keeps its own direction, a flat one takes the neighbours', and the speed follows.

use std::array::from_fn;

use rayon::prelude::*;

use super::median::{PER_DEGREE, binary_angle, median_nearest};
use super::parabola::Parabola;
use super::{Ambiguities, Choice, Grid, Retrieval};
use crate::simd::{LANES, Lanes};
use crate::units::Degrees;
use crate::wind::Wind;

/// Degrees between the ridge's samples, which reach 45° to either side of the chosen ambiguity.
const SPACING: f32 = 6.0;
/// How far, in degrees, a true direction is assumed to stray from its neighbours' median.
const SPREAD: f32 = 4.0;
/// Neighbours more than this many degrees off are across a front, and say nothing of a cell.
const FRONT: f32 = 90.0;
/// The neighbours' median is taken over 5 × 5 cells.
const REACH: usize = 2;
const WINDOW: usize = (2 * REACH + 1).pow(2);
const ROUNDS: usize = 3;

/// Degrees from the chosen ambiguity to a sample.
fn offset(lane: f32) -> f32 {
    (lane - (LANES - 1) as f32 / 2.0) * SPACING
}

/// The ridge near one ambiguity.
struct RidgeArc {
    centre: Degrees,
    speeds: Lanes,
    costs: Lanes,
}

impl RidgeArc {
    /// The best compromise with a direction `wanted` degrees from the centre.
    fn best_wind(&self, wanted: f32) -> Wind {
        let inverse_spread = if wanted.abs() > FRONT { 0.0 } else { 1.0 / SPREAD };
        let penalty = |lane: usize| ((offset(lane as f32) - wanted) * inverse_spread).powi(2);
        let total: Lanes = from_fn(|lane| self.costs[lane] + penalty(lane));
        let lowest = (0..LANES).min_by(|&a, &b| total[a].total_cmp(&total[b])).unwrap_or(0);
        let lane = lowest.clamp(1, LANES - 2);
        let shift = Parabola::around(&total, lane).lowest().clamp(-1.0, 1.0);
        let speed = Parabola::around(&self.speeds, lane).at_within(shift);
        Wind::new(speed.into(), self.centre + Degrees(offset(lane as f32 + shift).into()))
    }
}

/// The median of the binary `angles` around a cell that has one. Marked cells are left out.
fn median_angle(
    cell: usize,
    angles: &[Option<i16>],
    found: &[Ambiguities],
    grid: &Grid,
) -> Option<i16> {
    let own = angles[cell]?;
    let mut turns = [0; WINDOW];
    let mut count = 0;
    grid.for_each_near(cell, REACH, |near| {
        if let Some(angle) = angles[near].filter(|_| near == cell || found[near].is_weighted()) {
            turns[count] = angle.wrapping_sub(own);
            count += 1;
        }
    });
    Some(own.wrapping_add(median_nearest(&mut turns[..count], 0, i16::cmp)))
}

/// Moves each of the `choices` along its cell's likelihood ridge.
pub(super) fn follow_ridges(
    retrieval: &Retrieval,
    found: &[Ambiguities],
    grid: &Grid,
    mut choices: Vec<Option<Choice>>,
) -> Vec<Option<Choice>> {
    let offsets = from_fn(|lane| offset(lane as f32));
    let arcs = retrieval.each_cell(|inverter, cell, looks| {
        let wind = choices[cell]?.wind;
        let best = inverter.ridge_around(looks, wind, &offsets).ok()?;
        Some(RidgeArc { centre: wind.from_direction, speeds: best.speeds, costs: best.costs })
    });
    for _ in 0..ROUNDS {
        let angle =
            |choice: &Option<Choice>| Some(binary_angle(choice.as_ref()?.wind.from_direction));
        let angles: Vec<Option<i16>> = choices.iter().map(angle).collect();
        choices.par_iter_mut().enumerate().for_each(|(cell, choice)| {
            if let Some(choice) = choice
                && let Some(arc) = &arcs[cell]
                && let Some(median) = median_angle(cell, &angles, found, grid)
            {
                let wanted = median.wrapping_sub(binary_angle(arc.centre));
                choice.wind = arc.best_wind(f32::from(wanted) / PER_DEGREE as f32);
            }
        });
    }
    choices
}
