//! The cost's local minima around the circle: a sweep along the ridge of best speeds, and then a
//! closer look at each minimum in it. Directions are in turns.

use std::array::from_fn;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::cost::Cost;
use super::lanes::Search;
use super::sweep::{DIRECTIONS, Ridge, sweep};
use crate::retrieval::parabola::Parabola;
use crate::retrieval::quality::misfit_limit;
use crate::retrieval::{Ambiguities, MAX_AMBIGUITIES};
use crate::simd::{LANES, each};
use crate::units::Degrees;
use crate::wind::Wind;

/// While a minimum is refined, the search for a speed stops at a step of this share.
const FINE_TOLERANCE: f32 = 0.01;
/// Each minimum is refined on three lanes, this far apart.
const PROBE: f32 = 1.0 / 360.0;
const CANDIDATES: usize = LANES / 3;
const MAX_REFINEMENTS: usize = 4;
/// A refinement moves a minimum by at most this many probes.
const LONGEST_SHIFT: f32 = 1.5;
/// Three speeds that bend by more than this share lie across a step in the model.
const SHARPEST_BEND: f32 = 0.005;

/// A local minimum of the ridge.
#[derive(Clone, Copy)]
struct Minimum {
    direction: f32,
    speed: f32,
    cost: f32,
    /// Σ (z − m)²/var.
    misfit: f32,
    /// How many probes the last refinement moved it by.
    shift: f32,
    /// Whether the last refinement found the minimum within reach.
    has_settled: bool,
}

/// The lowest minima of a ridge, lowest first.
struct Minima {
    all: [Minimum; CANDIDATES],
    count: usize,
}

/// A bit for each direction that costs less than the one before, and no more than the one after.
#[inline(always)]
fn dips<S: Simd>(simd: S, costs: &[f32; DIRECTIONS]) -> u64 {
    let two_turns = [*costs; 2];
    let ring = two_turns.as_flattened();
    let mut falls = 0;
    let mut does_not_fall = 0;
    for first in (0..DIRECTIONS).step_by(LANES) {
        let here = f32x16::from_slice(simd, &ring[first..][..LANES]);
        let next = f32x16::from_slice(simd, &ring[first + 1..][..LANES]);
        falls |= next.simd_lt(here).to_bitmask() << first;
        does_not_fall |= next.simd_ge(here).to_bitmask() << first;
    }
    falls.rotate_left(1) & does_not_fall
}

impl Minima {
    #[inline(always)]
    fn of<S: Simd>(simd: S, ridge: &Ridge) -> Self {
        let mut places = dips(simd, &ridge.costs);
        // A perfectly flat ridge has no minimum, and any direction serves.
        let any = Minimum {
            direction: 0.0,
            speed: ridge.speeds[0],
            cost: f32::INFINITY,
            misfit: 0.0,
            shift: 0.0,
            has_settled: false,
        };
        let count = (places.count_ones() as usize).clamp(1, CANDIDATES);
        let mut minima = Self { all: [any; CANDIDATES], count };
        while places != 0 {
            let place = places.trailing_zeros() as usize;
            places &= places - 1;
            let costs = Parabola::around(&ridge.costs, place);
            let shift = costs.lowest();
            minima.insert(Minimum {
                direction: (place as f32 + shift) / DIRECTIONS as f32,
                speed: Parabola::around(&ridge.speeds, place).at(shift),
                cost: costs.at(shift),
                misfit: 0.0,
                shift: 0.0,
                has_settled: false,
            });
        }
        minima
    }

    #[inline(always)]
    fn insert(&mut self, mut minimum: Minimum) {
        for kept in &mut self.all {
            if minimum.cost < kept.cost {
                std::mem::swap(kept, &mut minimum);
            }
        }
    }

    /// Moves each minimum to the bottom of a parabola through it and a probe on either side, and
    /// says whether all have settled.
    #[inline(always)]
    fn refine<S: Simd>(&mut self, cell: &mut Search<S>, cost: Cost) -> bool {
        let minimum = |lane: usize| self.all[(lane / 3).min(self.count - 1)];
        let directions = each(|lane| minimum(lane).direction + PROBE * ((lane % 3) as f32 - 1.0));
        let best =
            cell.search(&directions, &each(|lane| minimum(lane).speed), cost, FINE_TOLERANCE);
        let limits = cell.speed_limits();
        for (index, minimum) in self.all[..self.count].iter_mut().enumerate() {
            let middle = 3 * index + 1;
            let costs = Parabola::around(&best.costs, middle);
            let speeds = Parabola::around(&best.speeds, middle);
            // If downhill now leads back, the last move stepped over the minimum.
            let turns_back = costs.lowest() * minimum.shift < 0.0;
            let reach = if turns_back { LONGEST_SHIFT / 2.0 } else { LONGEST_SHIFT };
            minimum.has_settled = turns_back || costs.lowest().abs() <= reach;
            let mut shift = costs.lowest().clamp(-reach, reach);
            // Across a step in the model nothing may be interpolated.
            if speeds.second_derivative().abs() > SHARPEST_BEND * best.speeds[middle] {
                shift = shift.round().clamp(-1.0, 1.0);
            }
            minimum.shift = shift;
            minimum.direction += PROBE * shift;
            minimum.speed = speeds.at(shift).clamp(limits.start, limits.end);
            minimum.cost = costs.at(shift);
            minimum.misfit = minimum.cost - Parabola::around(&best.log_variances, middle).at(shift);
        }
        self.all[..self.count].iter().all(|minimum| minimum.has_settled)
    }

    /// The minima with a finite cost, as ambiguities, without repeats. A minimum that has not
    /// settled was only a ripple in the sweep, so it is dropped unless it is the lowest.
    #[inline(always)]
    fn ranked(&self) -> Ambiguities {
        let mut found = Ambiguities::default();
        let minima = &self.all[..self.count];
        let least = minima.iter().fold(f32::INFINITY, |least, minimum| least.min(minimum.cost));
        let is_kept = |minimum: &Minimum| {
            minimum.cost.is_finite() && (minimum.has_settled || minimum.cost == least)
        };
        for (index, minimum) in minima.iter().enumerate() {
            let is_same = |other: &Minimum| {
                is_kept(other) && (other.direction - minimum.direction).abs() < PROBE
            };
            if is_kept(minimum) && !minima[..index].iter().any(is_same) {
                let direction = Degrees(360.0 * f64::from(minimum.direction));
                found.insert(Wind::new(minimum.speed.into(), direction), minimum.cost.into());
            }
        }
        found
    }

    /// Whether the lowest minimum leaves too large a misfit, or lies at the search's upper limit.
    #[inline(always)]
    fn is_poor_fit<S: Simd>(&self, cell: &Search<S>) -> bool {
        const NEARLY: f32 = 0.999;
        let best = self.all[..self.count].iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.is_some_and(|best| {
            best.speed >= NEARLY * cell.speed_limits().end
                || f64::from(best.misfit) > misfit_limit(cell.looks.len())
        })
    }
}

/// The likelihood cost of each ambiguity, for when they were ranked by another.
#[inline(always)]
fn likelihood_costs<S: Simd>(cell: &mut Search<S>, found: &Ambiguities) -> [f64; MAX_AMBIGUITIES] {
    let wind = |lane: usize| found[lane.min(found.len() - 1)].wind;
    let directions = each(|lane| wind(lane).from_direction.0 as f32 / 360.0);
    let costs = cell.likelihood_costs(&directions, &each(|lane| wind(lane).speed_m_s as f32));
    from_fn(|rank| costs[rank].into())
}

/// A cell's ambiguities. With `tests_fit`, a poor fit is marked.
#[inline(always)]
pub fn ambiguities<S: Simd>(cell: &mut Search<S>, cost: Cost, tests_fit: bool) -> Ambiguities {
    let mut ridge = sweep(cell, cost);
    if ridge.is_rough(cell) {
        ridge.fill_in(cell, cost);
    }
    let mut minima = Minima::of(cell.simd, &ridge);
    for _ in 0..MAX_REFINEMENTS {
        if minima.refine(cell, cost) {
            break;
        }
    }
    let mut found = minima.ranked();
    if found.is_empty() {
        return found;
    }
    let likelihoods = match cost {
        Cost::Likelihood => found.ranked.map(|ambiguity| ambiguity.cost),
        Cost::LeastSquares => likelihood_costs(cell, &found),
    };
    found.weigh(likelihoods);
    found.poor_fit = tests_fit && minima.is_poor_fit(cell);
    found
}
