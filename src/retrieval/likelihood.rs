//! The likelihood of every wind in one cell, in a few hundred bytes.
//!
//! σ⁰ rises about as the square of the speed U, and its noise is Gaussian. So in each direction the
//! cost is near to a parabola in U², even if the looks are too weak to tell a calm from a gale:
//!
//! ```text
//! cost(U) = constant + ((U² − centre) / width)²
//! ```
//!
//! The parabola is drawn through the ridge, which is the best speed, and two other speeds. Its
//! centre is negative where the looks, less their noise, are. It is kept as the two values of U² at
//! which the cost has risen by [`REACH_IN_SD`]² from that of the best speed.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::search::{Cost, DIRECTIONS, LoadedLook, Ridge, Search, sweep};
use crate::gmf::FASTEST_M_S;
use crate::simd::{LANES, Lanes, at_least, at_most, each, exponential};

/// The directions are worked on sixteen at a time.
pub(super) const QUARTERS: usize = DIRECTIONS / LANES;
/// A value for each of the ridge's directions.
pub(super) type Ring = [f32; DIRECTIONS];

/// The square of the highest speed.
const HIGHEST_SQUARE: f32 = (FASTEST_M_S * FASTEST_M_S) as f32;
/// A parabola of this width is as good as flat.
const WIDEST: f32 = 10.0 * HIGHEST_SQUARE;
/// How many standard deviations of a likelihood or a prior are counted, to either side.
pub(super) const REACH_IN_SD: f32 = 3.2;
/// Speeds are kept as multiples of this, m/s.
const SPEED_STEP: f32 = 1.0 / 128.0;
/// The most steps that are kept, which is far beyond any wind.
const MOST_STEPS: f32 = 32_000.0;
/// No cost counts for more than this above the least, so that no likelihood is 0.
const HIGHEST_COST: f32 = 120.0;

/// Sixteen of a ring's values.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, ring: &Ring, quarter: usize) -> f32x16<S> {
    f32x16::load_array_ref(simd, &ring.as_chunks().0[quarter])
}

/// The upper half of an `f32`, which is good to 0.4%.
#[derive(Clone, Copy)]
struct Bfloat16(u16);

impl Bfloat16 {
    #[inline(always)]
    fn new(value: f32) -> Self {
        Self(((value.to_bits() + 0x8000) >> 16) as u16)
    }

    #[inline(always)]
    fn value(self) -> f32 {
        f32::from_bits(u32::from(self.0) << 16)
    }
}

/// The likelihood along the speed, in sixteen directions.
pub(super) struct Profiles<S: Simd> {
    /// The least speed that the looks allow. It is the root of a U², and has that U²'s sign.
    pub(super) low: f32x16<S>,
    /// The greatest speed that the looks allow.
    pub(super) high: f32x16<S>,
    /// The likelihood of the best speed, over that of the cell's best wind.
    pub(super) height: f32x16<S>,
}

/// A cell's [`Profiles`] all around the circle, in 16 bits a number to save memory.
pub(super) struct Likelihood {
    lows: [i16; DIRECTIONS],
    highs: [i16; DIRECTIONS],
    heights: [Bfloat16; DIRECTIONS],
}

/// The lowest knot of the model at which the looks' σ⁰ would stand out of their noise, m/s.
#[inline(always)]
fn noise_speed<S: Simd>(cell: &Search<S>) -> f32 {
    let is_heard = |&knot: &usize| {
        let squared_snr =
            |look: &LoadedLook| look.slice.means(cell.slices)[knot].powi(2) / look.variance.gamma;
        cell.looks.iter().map(squared_snr).sum::<f32>() >= 1.0
    };
    cell.slices.knots[cell.usable.clone().find(is_heard).unwrap_or(cell.usable.end)]
}

/// The parabolas in sixteen directions.
struct Parabolas {
    /// Each centre, less the square of the ridge's speed.
    shifts: Lanes,
    widths: Lanes,
}

impl Parabolas {
    /// Those in every second direction of the `ridge`, from the `first`. The two other speeds lie
    /// two standard deviations to either side of it, or both to one side at a limit of the search.
    #[inline(always)]
    fn fit<S: Simd>(cell: &mut Search<S>, ridge: &Ridge, first: usize, noise_speed: f32) -> Self {
        let limits = cell.speed_limits();
        let lowest = limits.start.powi(2);
        let highest = limits.end.powi(2);
        let directions = each(|lane| (first + 2 * lane) as f32 / DIRECTIONS as f32);
        let square = cell.load(&each(|lane| ridge.speeds[first + 2 * lane].powi(2)));
        let least_cost = cell.load(&each(|lane| ridge.costs[first + 2 * lane]));
        let curvature = cell.load(&each(|lane| ridge.curvatures[first + 2 * lane]));

        // U² has twice the relative error of U. Near a calm that fails, and the noise sets the step.
        let share = at_most(cell.splat(2.0 * 2.0) / curvature.sqrt(), 0.5);
        let step = at_most(at_least(square * share, noise_speed.powi(2)), (highest - lowest) / 3.0);
        let up = (square + step).simd_le(highest).select(step, step * -2.0);
        let down = (square - step).simd_ge(lowest).select(-step, step * 2.0);

        let mut slopes = [up, down];
        for (slope, offset) in slopes.iter_mut().zip([up, down]) {
            let speeds = at_least(square + offset, lowest).sqrt().to_array();
            let costs = cell.likelihood_costs(&directions, &speeds);
            *slope = at_least(cell.load(&costs) - least_cost, 0.0) / offset;
        }
        let [slope_up, slope_down] = slopes;
        // A cost that is straight, or bends the wrong way, gets a centre far outside the search.
        let least_bend = at_least(slope_up.abs() / (2.0 * HIGHEST_SQUARE), WIDEST.powi(-2));
        let bend = at_least((slope_up - slope_down) / (up - down), least_bend);
        Self {
            shifts: ((up - slope_up / bend) * 0.5).to_array(),
            widths: (cell.splat(1.0) / bend.sqrt()).to_array(),
        }
    }
}

/// A ring from its values in every second direction.
#[inline(always)]
fn filled_in(halves: [Lanes; 2]) -> Ring {
    let known = halves.as_flattened();
    each(|index| (known[index / 2] + known[index.div_ceil(2) % known.len()]) / 2.0)
}

/// The root of each of `squares`, with its sign, in whole steps.
#[inline(always)]
fn in_steps<S: Simd>(squares: f32x16<S>) -> f32x16<S> {
    let steps = at_most(squares.abs().sqrt() / SPEED_STEP, MOST_STEPS).round_ties_even();
    squares.simd_lt(0.0).select(-steps, steps)
}

impl Likelihood {
    /// The likelihood of the looks that `cell` has loaded.
    #[inline(always)]
    pub(super) fn of<S: Simd>(cell: &mut Search<S>) -> Self {
        let simd = cell.simd;
        let mut ridge = sweep(cell, Cost::Likelihood);
        ridge.fill_in(cell, Cost::Likelihood);
        let least = ridge.costs.into_iter().fold(f32::INFINITY, f32::min);

        let noise_speed = noise_speed(cell);
        let east = Parabolas::fit(cell, &ridge, 0, noise_speed);
        let west = Parabolas::fit(cell, &ridge, DIRECTIONS / 2, noise_speed);
        let shifts = filled_in([east.shifts, west.shifts]);
        let widths = filled_in([east.widths, west.widths]);

        let mut packed = Self {
            lows: [0; DIRECTIONS],
            highs: [0; DIRECTIONS],
            heights: [Bfloat16(0); DIRECTIONS],
        };
        for quarter in 0..QUARTERS {
            let speed = load(simd, &ridge.speeds, quarter);
            let centre = at_most(speed * speed + load(simd, &shifts, quarter), HIGHEST_SQUARE);
            // If the centre is negative, the best speed is 0, and the rise is counted from there.
            let shortfall = at_most(centre, 0.0);
            let reach = load(simd, &widths, quarter) * REACH_IN_SD;
            let reach = (shortfall * shortfall + reach * reach).sqrt();
            // However precise the looks, some speeds must lie between the two.
            let lows = in_steps(centre - reach) - 1.0;
            let highs = at_least(in_steps(centre + reach), 0.0) + 1.0;
            let lows = lows.to_int::<i32x16<S>>().to_array();
            let highs = highs.to_int::<i32x16<S>>().to_array();
            let excess = at_most(load(simd, &ridge.costs, quarter) - least, HIGHEST_COST);
            let heights = exponential(excess * -0.5).to_array();
            for lane in 0..LANES {
                let index = quarter * LANES + lane;
                packed.lows[index] = lows[lane] as i16;
                packed.highs[index] = highs[lane] as i16;
                packed.heights[index] = Bfloat16::new(heights[lane]);
            }
        }
        packed
    }

    /// The profiles in a quarter of the directions.
    #[inline(always)]
    pub(super) fn profiles<S: Simd>(&self, simd: S, quarter: usize) -> Profiles<S> {
        let lows: &[i16; LANES] = &self.lows.as_chunks().0[quarter];
        let highs: &[i16; LANES] = &self.highs.as_chunks().0[quarter];
        let heights: &[Bfloat16; LANES] = &self.heights.as_chunks().0[quarter];
        Profiles {
            low: f32x16::load_array(simd, each(|lane| f32::from(lows[lane]))) * SPEED_STEP,
            high: f32x16::load_array(simd, each(|lane| f32::from(highs[lane]))) * SPEED_STEP,
            height: f32x16::load_array(simd, each(|lane| heights[lane].value())),
        }
    }
}
