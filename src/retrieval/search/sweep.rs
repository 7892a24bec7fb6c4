//! The ridge of a cell's cost: the best speed in each direction, all around the circle.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::cost::Cost;
use super::lanes::Search;
use crate::simd::{LANES, each, fused};

/// The ridge has this many evenly spaced directions, from north.
pub const DIRECTIONS: usize = 4 * LANES;
const HALF: usize = DIRECTIONS / 2;
/// In a sweep, the search for a speed stops at a step of this share.
pub const COARSE_TOLERANCE: f32 = 0.03;

/// Beside a cost this high, interpolation errs by enough to mislead. Very precise looks reach it.
const HIGH_COST: f32 = 1000.0;

/// Lagrange's weights for the value midway between evenly spaced samples, from the nearest pair
/// outwards. Four samples serve for a speed.
const FOUR_POINTS: [f32; 2] = [9.0 / 16.0, -1.0 / 16.0];
/// With twelve, a smooth model's cost shows its shallow dips as well as a search there would.
const TWELVE_POINTS: [f32; 6] = [
    160_083.0 / 262_144.0,
    -38_115.0 / 262_144.0,
    22_869.0 / 524_288.0,
    -5_445.0 / 524_288.0,
    847.0 / 524_288.0,
    -63.0 / 524_288.0,
];

/// The best speed in each direction, and its cost.
#[derive(Clone, Copy)]
pub struct Ridge {
    pub speeds: [f32; DIRECTIONS],
    pub costs: [f32; DIRECTIONS],
    /// One over the variance of ln U across the ridge.
    pub curvatures: [f32; DIRECTIONS],
}

/// The value half a step on from each of `values`, which go around the circle.
#[inline(always)]
fn midway<S: Simd, const N: usize>(simd: S, values: &[f32; N], weights: &[f32]) -> [f32; N] {
    let three_turns = [*values; 3];
    let ring = three_turns.as_flattened();
    let mut between = [0.0; N];
    for (block, between) in between.as_chunks_mut().0.iter_mut().enumerate() {
        let first = N + block * LANES;
        let mut sum = f32x16::splat(simd, 0.0);
        for (distance, &weight) in weights.iter().enumerate() {
            let before = f32x16::from_slice(simd, &ring[first - distance..][..LANES]);
            let after = f32x16::from_slice(simd, &ring[first + 1 + distance..][..LANES]);
            sum = fused(before + after, weight, sum);
        }
        *between = sum.to_array();
    }
    between
}

/// The values of `a` and `b`, taken in turn.
#[inline(always)]
fn interleaved<S: Simd, const N: usize, const BOTH: usize>(
    simd: S,
    a: &[f32; N],
    b: &[f32; N],
) -> [f32; BOTH] {
    let mut both = [0.0; BOTH];
    for block in 0..N / LANES {
        let a = f32x16::load_array_ref(simd, &a.as_chunks().0[block]);
        let b = f32x16::load_array_ref(simd, &b.as_chunks().0[block]);
        let (first, second) = a.interleave(b);
        both.as_chunks_mut().0[2 * block] = first.to_array();
        both.as_chunks_mut().0[2 * block + 1] = second.to_array();
    }
    both
}

/// Searches every second direction of the ridge, and interpolates the rest. The second pass starts
/// between the speeds of the first, so that one step usually serves.
#[inline(always)]
pub fn sweep<S: Simd>(cell: &mut Search<S>, cost: Cost) -> Ridge {
    let simd = cell.simd;
    let directions = each(|lane| lane as f32 / LANES as f32);
    let start = [cell.first_guess(); LANES];
    let first = cell.search(&directions, &start, cost, COARSE_TOLERANCE);

    let directions = each(|lane| (lane as f32 + 0.5) / LANES as f32);
    let start = midway(simd, &first.speeds, &FOUR_POINTS);
    let second = cell.search(&directions, &start, cost, COARSE_TOLERANCE);

    let speeds: [f32; HALF] = interleaved(simd, &first.speeds, &second.speeds);
    let costs: [f32; HALF] = interleaved(simd, &first.costs, &second.costs);
    let curvatures: [f32; HALF] = interleaved(simd, &first.curvatures, &second.curvatures);
    Ridge {
        speeds: interleaved(simd, &speeds, &midway(simd, &speeds, &FOUR_POINTS)),
        costs: interleaved(simd, &costs, &midway(simd, &costs, &TWELVE_POINTS)),
        curvatures: interleaved(simd, &curvatures, &curvatures),
    }
}

impl Ridge {
    /// Whether interpolation may have hidden a dip. It rounds off corners, which come from a step in
    /// the model or a speed held at a limit of the search, and its error grows with the cost.
    #[inline(always)]
    pub fn is_rough<S: Simd>(&self, cell: &Search<S>) -> bool {
        let limits = cell.speed_limits();
        let is_held = |speed: f32| (speed <= limits.start) | (speed >= limits.end.next_down());
        let mut is_rough = cell.slices.step.is_some();
        for (speed, cost) in self.speeds.into_iter().zip(self.costs) {
            is_rough |= is_held(speed) | (cost > HIGH_COST);
        }
        is_rough
    }

    /// Searches the cheaper half of the directions that [`sweep`] only interpolated.
    #[inline(always)]
    pub fn fill_in<S: Simd>(&mut self, cell: &mut Search<S>, cost: Cost) {
        let places = cheapest(&each(|gap| self.costs[2 * gap + 1])).map(|gap| 2 * gap + 1);
        let directions = each(|lane| places[lane] as f32 / DIRECTIONS as f32);
        let start = each(|lane| self.speeds[places[lane]]);
        let found = cell.search(&directions, &start, cost, COARSE_TOLERANCE);
        for (lane, place) in places.into_iter().enumerate() {
            self.speeds[place] = found.speeds[lane];
            self.costs[place] = found.costs[lane];
            self.curvatures[place] = found.curvatures[lane];
        }
    }
}

/// The places of the lower half of `costs`. Counting is quicker here than sorting.
#[inline(always)]
fn cheapest(costs: &[f32; HALF]) -> [usize; LANES] {
    let mut ranks = [0u32; HALF];
    for other in costs {
        for (rank, cost) in ranks.iter_mut().zip(costs) {
            *rank += u32::from(other < cost);
        }
    }
    let mut places = [0; HALF + 1];
    let mut count = 0;
    for (place, rank) in ranks.into_iter().enumerate() {
        places[count] = place;
        count += usize::from(rank < LANES as u32);
    }
    *places.first_chunk().expect("there are more places than lanes")
}
