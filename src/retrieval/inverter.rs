//! The fast search for a cell's ambiguities.

use std::array::from_fn;
use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};

use super::lanes::{Cell, Channel, FINE, ROUGH};
use super::quality::misfit_limit;
use super::slice::Slices;
use super::{Ambiguities, Look, MAX_LOOKS};
use crate::error::{Result, bail, check_range};
use crate::gmf::{Gmf, Polarization};
use crate::method::{Correction, Method};
use crate::simd::{LANES, Lanes, simd_level};
use crate::units::Degrees;
use crate::wind::Wind;

/// The circle is swept in this many interleaved passes, each starting from the earlier ones' speeds.
const PASSES: usize = 4;
pub(super) const DIRECTIONS: usize = PASSES * LANES;
/// Each minimum is refined on three lanes, this far apart in turns.
const PROBE: f32 = 1.0 / 360.0;
const CANDIDATES: usize = LANES / 3;
const MAX_REFINEMENTS: usize = 4;
/// g: how much the wind varies within a real cell, m/s.
const UNSTEADINESS: f32 = 0.3;

pub(crate) fn check_model_error(error: f64) -> Result<()> {
    check_range("the model error, a fraction,", error, 0.0, 1.0)
}

/// Finds the winds that explain a cell's looks. Clones share the prepared model, so give each
/// thread its own.
#[derive(Clone)]
pub struct Inverter {
    slices: Arc<Slices>,
    likelihood: bool,
    /// Whether a cost is a fair measure of fit. That of biased looks is not.
    pub(super) trusts_costs: bool,
    model_error: f32,
    level: Level,
    channels: Vec<Channel>,
    /// What each channel's slice was made for; the next cell usually has the same beams.
    beams: Vec<Option<(Polarization, Degrees)>>,
}

/// A point on the ridge of best speeds. The direction is in turns.
#[derive(Clone, Copy)]
struct Point {
    direction: f32,
    speed: f32,
    cost: f32,
}

impl Inverter {
    /// An inverter that ranks by `method`'s [`cost`](super::cost).
    pub fn new(gmf: &Gmf, method: Method) -> Self {
        Self {
            slices: Arc::new(Slices::new(gmf)),
            likelihood: method.applies(Correction::Likelihood),
            trusts_costs: method.applies(Correction::Likelihood)
                && method.applies(Correction::NoiseSubtraction),
            model_error: 0.0,
            level: simd_level(),
            channels: Vec::new(),
            beams: Vec::new(),
        }
    }

    /// For real looks, which also miss the model: adds m² (e² + (0.3 m/s / speed)²) to each
    /// look's variance, for a relative model error e. An error of 0 adds nothing.
    pub fn with_model_error(self, error: f64) -> Result<Self> {
        check_model_error(error)?;
        Ok(Self { model_error: error as f32, ..self })
    }

    /// The cost's local minima around the circle, for 2 to 64 looks. Speeds are searched from 0.2
    /// to 50 m/s, or as far as the model stays positive and rising.
    pub fn invert(&mut self, looks: &[Look]) -> Result<Ambiguities> {
        let (likelihood, judged) = (self.likelihood, self.trusts_costs);
        let found =
            dispatch!(self.level, simd => search(self.cell(simd, looks), likelihood, judged))?;
        if found.is_empty() || found.iter().any(|ambiguity| !ambiguity.probability.is_finite()) {
            bail!("no wind gives these looks a finite cost; check their sigma0 and kp");
        }
        Ok(found)
    }

    /// The best speed and its likelihood cost at each of `offsets` degrees from a wind.
    pub(super) fn ridge_around(
        &mut self,
        looks: &[Look],
        wind: Wind,
        offsets: &Lanes,
    ) -> Result<(Lanes, Lanes)> {
        let directions = offsets.map(|offset| (wind.from_direction.0 as f32 + offset) / 360.0);
        dispatch!(self.level, simd => {
            let mut cell = self.cell(simd, looks)?;
            cell.aim(&directions);
            Ok(cell.ridge(&[wind.speed_m_s as f32; LANES], true, ROUGH))
        })
    }

    /// The best speed and its likelihood cost all around the circle, from north.
    pub(super) fn ridge(&mut self, looks: &[Look]) -> Result<[[f32; DIRECTIONS]; 2]> {
        dispatch!(self.level, simd => Ok(circle(&mut self.cell(simd, looks)?, true)))
    }

    #[inline(always)]
    fn cell<S: Simd>(&mut self, simd: S, looks: &[Look]) -> Result<Cell<'_, S>> {
        if !(2..=MAX_LOOKS).contains(&looks.len()) {
            bail!("a cell needs from 2 to {MAX_LOOKS} looks, not {}", looks.len());
        }
        if self.channels.len() < looks.len() {
            self.channels.resize_with(looks.len(), Channel::default);
            self.beams.resize(looks.len(), None);
        }
        let mut usable = 0..usize::MAX;
        for ((look, channel), beam) in looks.iter().zip(&mut self.channels).zip(&mut self.beams) {
            if *beam != Some((look.polarization, look.incidence)) {
                self.slices.prepare(&mut channel.slice, look.polarization, look.incidence)?;
                *beam = Some((look.polarization, look.incidence));
            }
            let variance = look.floored_variance();
            if !(look.sigma0 + look.azimuth.0).is_finite() || !look.variance.at(1.0).is_normal() {
                bail!("a look's sigma0 and azimuth must be finite, and its kp positive");
            }
            channel.sigma0 = look.sigma0 as f32;
            channel.azimuth = (look.azimuth.0 / 360.0).fract() as f32;
            channel.variance = [
                variance.fading as f32 + self.model_error.powi(2),
                variance.cross as f32,
                variance.noise as f32,
            ];
            usable = usable.start.max(channel.slice.usable.start)
                ..usable.end.min(channel.slice.usable.end);
        }
        let unsteadiness = if self.model_error > 0.0 { UNSTEADINESS.powi(2) } else { 0.0 };
        Ok(Cell {
            simd,
            unsteadiness,
            slices: &self.slices,
            channels: &mut self.channels[..looks.len()],
            usable,
        })
    }
}

#[inline(always)]
fn search<S: Simd>(cell: Result<Cell<S>>, likelihood: bool, judged: bool) -> Result<Ambiguities> {
    let mut cell = cell?;
    let (mut points, count) = sweep(&mut cell, likelihood);
    refine(&mut cell, &mut points, count, likelihood);
    let mut found = Ambiguities::default();
    for (i, point) in points[..count].iter().enumerate() {
        // Two minima of the sweep can settle on one.
        let same = |other: &Point| (other.direction - point.direction).abs() < PROBE;
        if point.cost.is_finite() && !points[..i].iter().any(same) {
            let wind = Wind::new(point.speed.into(), Degrees(360.0 * f64::from(point.direction)));
            found.insert(wind, point.cost.into());
        }
    }
    let mut costs = found.ranked.map(|ambiguity| ambiguity.cost);
    if !likelihood && !found.is_empty() {
        let wind = |lane: usize| found[lane.min(found.len() - 1)].wind;
        cell.aim(&from_fn(|lane| wind(lane).from_direction.0 as f32 / 360.0));
        let lanes = cell.likelihood(&from_fn(|lane| wind(lane).speed_m_s as f32));
        costs = from_fn(|rank| lanes[rank].into());
    }
    found.weigh(costs);
    if let Some(best) = found.first().filter(|_| judged) {
        let (speed, turns) =
            (best.wind.speed_m_s as f32, best.wind.from_direction.0 as f32 / 360.0);
        found.poor_fit = speed >= 0.999 * cell.slices.knots[cell.usable.end]
            || f64::from(cell.misfit(speed, turns)) > misfit_limit(cell.channels.len());
    }
    Ok(found)
}

/// Where the parabola through three evenly spaced values is lowest, in spacings from the middle.
/// Where it has no minimum, the way downhill.
#[inline(always)]
pub(super) fn vertex(before: f32, middle: f32, after: f32) -> f32 {
    let bend = (before - middle) + (after - middle);
    (before - after) / (2.0 * bend).max(f32::MIN_POSITIVE)
}

/// That parabola's value, `at` spacings from the middle.
#[inline(always)]
pub(super) fn parabola(before: f32, middle: f32, after: f32, at: f32) -> f32 {
    middle + at * ((after - before) + at * ((before - middle) + (after - middle))) / 2.0
}

/// The best speed and its cost in each direction.
#[inline(always)]
fn circle<S: Simd>(cell: &mut Cell<S>, likelihood: bool) -> [[f32; DIRECTIONS]; 2] {
    let (mut speeds, mut costs) = ([0.0; DIRECTIONS], [0.0; DIRECTIONS]);
    // Each later pass lies midway between directions that are known, `gap` steps to either side.
    for (pass, gap) in [(0, 0), (2, 2), (1, 1), (3, 1)] {
        let mut start = [0.0; LANES];
        for (lane, start) in start.iter_mut().enumerate() {
            let known = |steps: usize| speeds[(lane * PASSES + pass + steps) % DIRECTIONS];
            let (near, far) = (
                known(gap) + known(DIRECTIONS - gap),
                known(3 * gap) + known(DIRECTIONS - 3 * gap),
            );
            *start = (9.0 * near - far) / 16.0;
        }
        if pass == 0 {
            start = [cell.first_guess(); LANES];
        }
        cell.aim(&from_fn(|lane| (lane * PASSES + pass) as f32 / DIRECTIONS as f32));
        let (best, cost) = cell.ridge(&start, likelihood, ROUGH);
        for lane in 0..LANES {
            (speeds[lane * PASSES + pass], costs[lane * PASSES + pass]) = (best[lane], cost[lane]);
        }
    }
    [speeds, costs]
}

/// The lowest local minima of the ridge around the circle, and how many there are.
#[inline(always)]
fn sweep<S: Simd>(cell: &mut Cell<S>, likelihood: bool) -> ([Point; CANDIDATES], usize) {
    let ([speeds, around], mut costs) = (circle(cell, likelihood), [0.0; DIRECTIONS + 2]);
    costs[1..=DIRECTIONS].copy_from_slice(&around);
    (costs[0], costs[DIRECTIONS + 1]) = (costs[DIRECTIONS], costs[1]);

    let is_minimum = |i: usize| (costs[i + 1] < costs[i]) & (costs[i + 1] <= costs[i + 2]);
    let mut minima = (0..DIRECTIONS).fold(0u64, |bits, i| bits | u64::from(is_minimum(i)) << i);
    let mut points = [Point { direction: 0.0, speed: speeds[0], cost: f32::INFINITY }; CANDIDATES];
    // A perfectly flat ridge has no minimum, and any direction serves.
    let count = (minima.count_ones() as usize).clamp(1, CANDIDATES);
    while minima != 0 {
        let i = minima.trailing_zeros() as usize;
        minima &= minima - 1;
        let shift = vertex(costs[i], costs[i + 1], costs[i + 2]);
        let mut point = Point {
            direction: (i as f32 + shift) / DIRECTIONS as f32,
            speed: speeds[i],
            cost: parabola(costs[i], costs[i + 1], costs[i + 2], shift),
        };
        for kept in &mut points {
            if point.cost < kept.cost {
                std::mem::swap(kept, &mut point);
            }
        }
    }
    (points, count)
}

/// Moves each point to the minimum of a parabola through it and a probe on either side.
#[inline(always)]
fn refine<S: Simd>(
    cell: &mut Cell<S>,
    points: &mut [Point; CANDIDATES],
    count: usize,
    likelihood: bool,
) {
    for _ in 0..MAX_REFINEMENTS {
        let point = |lane: usize| points[(lane / 3).min(count - 1)];
        let directions: Lanes =
            from_fn(|lane| point(lane).direction + PROBE * ((lane % 3) as f32 - 1.0));
        cell.aim(&directions);
        let (speeds, costs) = cell.ridge(&from_fn(|lane| point(lane).speed), likelihood, FINE);
        let mut settled = true;
        for (i, point) in points[..count].iter_mut().enumerate() {
            let (s, c) = (&speeds[3 * i..3 * i + 3], &costs[3 * i..3 * i + 3]);
            let shift = vertex(c[0], c[1], c[2]);
            settled &= shift.abs() <= 1.5;
            let mut shift = shift.clamp(-1.5, 1.5);
            // Across a step in the model nothing may be interpolated.
            if (s[0] + s[2] - 2.0 * s[1]).abs() > 0.005 * s[1] {
                shift = shift.round().clamp(-1.0, 1.0);
            }
            let (slowest, fastest) =
                (cell.slices.knots[cell.usable.start], cell.slices.knots[cell.usable.end]);
            point.direction += PROBE * shift;
            point.speed = parabola(s[0], s[1], s[2], shift).clamp(slowest, fastest);
            point.cost = parabola(c[0], c[1], c[2], shift);
        }
        if settled {
            return;
        }
    }
}
