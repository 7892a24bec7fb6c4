//! The ridge of a cell's cost: the best speed in each direction, all around the circle.

use fearless_simd::Simd;

use super::lanes::{BestSpeeds, Cost, Search};
use crate::simd::{LANES, Lanes, each};

/// The ridge has this many evenly spaced directions, from north.
pub const DIRECTIONS: usize = 4 * LANES;
const HALF: usize = DIRECTIONS / 2;
/// Newton's method stops at this step in ln U.
pub const COARSE_TOLERANCE: f32 = 0.03;

/// The best speed in each of `N` evenly spaced directions, and its cost.
#[derive(Clone, Copy)]
pub struct Ridge<const N: usize = DIRECTIONS> {
    pub speeds: [f32; N],
    pub costs: [f32; N],
    /// One over the variance of ln U across the ridge.
    pub curvatures: [f32; N],
}

/// The value half a step on from each of `values`, by the cubic through four of them around the
/// circle.
#[inline(always)]
fn midway<const N: usize>(values: &[f32; N]) -> [f32; N] {
    // With the last before the first, and the first two after the last.
    let mut ring = [0.0; HALF + 3];
    ring[0] = values[N - 1];
    ring[1..=N].copy_from_slice(values);
    ring[N + 1] = values[0];
    ring[N + 2] = values[1];
    each(|i| (9.0 * (ring[i + 1] + ring[i + 2]) - (ring[i] + ring[i + 3])) / 16.0)
}

/// The values of `a` and `b`, taken in turn.
#[inline(always)]
fn interleaved<const N: usize, const BOTH: usize>(a: &[f32; N], b: &[f32; N]) -> [f32; BOTH] {
    let mut both = [0.0; BOTH];
    for (pair, (a, b)) in both.as_chunks_mut().0.iter_mut().zip(a.iter().zip(b)) {
        *pair = [*a, *b];
    }
    both
}

impl<const N: usize> Ridge<N> {
    /// This ridge, with the one that lies half a step on.
    #[inline(always)]
    fn joined<const BOTH: usize>(&self, between: &Self) -> Ridge<BOTH> {
        Ridge {
            speeds: interleaved(&self.speeds, &between.speeds),
            costs: interleaved(&self.costs, &between.costs),
            curvatures: interleaved(&self.curvatures, &between.curvatures),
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

/// Three passes of sixteen directions. The first is coarse, and the second fills its gaps. The
/// third fills the cheaper half of the gaps that are left, and the dearer half is interpolated.
/// Each starts from the speeds on either side, so that one step of Newton's method often serves.
#[inline(always)]
pub fn sweep<S: Simd>(cell: &mut Search<S>, cost: Cost) -> Ridge {
    let start = [cell.first_guess(); LANES];
    let coarse = pass(cell, cost, each(|lane| lane as f32 / LANES as f32), start);

    let directions = each(|lane| (lane as f32 + 0.5) / LANES as f32);
    let known: Ridge<HALF> = coarse.joined(&pass(cell, cost, directions, midway(&coarse.speeds)));

    let mut between = Ridge { speeds: midway(&known.speeds), costs: midway(&known.costs), ..known };
    let places = cheapest(&between.costs);
    let directions = each(|lane| (places[lane] as f32 + 0.5) / HALF as f32);
    let found = pass(cell, cost, directions, each(|lane| between.speeds[places[lane]]));
    for (lane, place) in places.into_iter().enumerate() {
        between.speeds[place] = found.speeds[lane];
        between.costs[place] = found.costs[lane];
        between.curvatures[place] = found.curvatures[lane];
    }
    known.joined(&between)
}

#[inline(always)]
fn pass<S: Simd>(
    cell: &mut Search<S>,
    cost: Cost,
    directions: Lanes,
    start: Lanes,
) -> Ridge<LANES> {
    let BestSpeeds { speeds, costs, curvatures, .. } =
        cell.search(&directions, &start, cost, COARSE_TOLERANCE);
    Ridge { speeds, costs, curvatures }
}
