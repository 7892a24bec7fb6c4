//! A model function at one incidence and polarization, in a form that is quick to search: a
//! polynomial in cos φ of the relative direction, whose coefficients are piecewise cubics in speed.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::{LazyLock, OnceLock};

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::error::{Result, bail};
use crate::gmf::{FASTEST_M_S, Gmf, Polarization, SLOWEST_M_S};
use crate::simd::LANES;
use crate::units::Degrees;

const MAX_HARMONICS: usize = 12;
/// The speeds at which pieces meet are at most this many.
pub const MAX_KNOTS: usize = 2 * LANES;
/// The largest ratio of the speeds at a piece's two ends.
const PIECE_RATIO: f64 = 1.4;
/// Harmonics are dropped while together they stay under this share of the smallest σ⁰.
const TOLERANCE: f64 = 2e-3;
/// A piece is fitted to this many directions around half the circle.
const ANGLES: usize = 18;
/// Slices stand this many to a degree of incidence, and are blended in between.
const PER_DEGREE: f64 = 4.0;
const NODES: usize = 90 * PER_DEGREE as usize + 1;
/// Every model holds at this speed, m/s.
const MODERATE: f32 = 8.0;

/// Coefficients in the speed above a knot, constant term first.
pub type Cubic = [f32; 4];

/// The model between two neighbouring knots.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub struct Piece {
    /// The coefficient of each power of cos φ.
    pub cubics: [Cubic; MAX_HARMONICS],
    /// The highest harmonic that is large enough to matter, and so the highest power.
    pub degree: usize,
}

/// The pieces in which a look's speed may be searched.
#[derive(Clone, Copy, Default)]
pub struct Usable {
    pub start: usize,
    /// Up to here the model is positive, and rises on average around the circle.
    pub rising_end: usize,
    /// Up to here it still holds, though it may have saturated, as at a low incidence in a
    /// hurricane. A cell's other looks must then tell the speed.
    pub valid_end: usize,
}

#[derive(Clone)]
struct Slice {
    pieces: Vec<Piece>,
    usable: Usable,
    /// The model's average around the circle at each knot.
    means: [f32; MAX_KNOTS],
}

/// The model at one look's incidence, between two slices. A search visits few of its pieces, so
/// each is blended only when it is first needed.
#[derive(Clone, Default)]
pub struct Blend {
    beam: Option<(Polarization, Degrees)>,
    nodes: [usize; 2],
    /// The share of the second slice in the blend.
    weight: f32,
    pub usable: Usable,
    pieces: Vec<Piece>,
    /// A bit for each piece that has been blended.
    ready: u32,
}

/// A model's slices, each made when it is first needed.
pub struct Slices {
    gmf: Gmf,
    /// Speeds at which pieces meet, including every kink and step of the model.
    pub knots: Vec<f32>,
    /// The knots without the first and last, padded with infinity.
    inner_knots: [f32; MAX_KNOTS],
    /// The knot at which the model jumps.
    pub step: Option<usize>,
    nodes: Vec<OnceLock<Result<Slice>>>,
}

fn knots(gmf: &Gmf) -> Vec<f32> {
    let mut fixed = [&[SLOWEST_M_S, FASTEST_M_S], gmf.kinks(), gmf.step().as_slice()].concat();
    fixed.sort_by(f64::total_cmp);
    let mut knots = Vec::new();
    for ends in fixed.windows(2) {
        let ratio = ends[1] / ends[0];
        let pieces = ratio.log(PIECE_RATIO).ceil();
        let knot = |index: u32| ends[0] * ratio.powf(f64::from(index) / pieces);
        knots.extend((0..pieces as u32).map(|index| knot(index) as f32));
    }
    knots.push(FASTEST_M_S as f32);
    assert!(knots.len() <= MAX_KNOTS, "the model has too many kinks");
    knots
}

impl Piece {
    /// The piece that lies a `share` of the way to `other`.
    #[inline(always)]
    fn towards(&self, other: &Self, share: f32) -> Self {
        let mut cubics = self.cubics;
        for (own, other) in cubics.as_flattened_mut().iter_mut().zip(other.cubics.as_flattened()) {
            *own += (other - *own) * share;
        }
        Self { cubics, degree: self.degree.max(other.degree) }
    }
}

impl Slices {
    pub fn new(gmf: &Gmf) -> Self {
        let knots = knots(gmf);
        let inner = &knots[1..knots.len() - 1];
        Self {
            gmf: gmf.clone(),
            step: gmf.step().and_then(|step| knots.iter().position(|&knot| knot == step as f32)),
            inner_knots: from_fn(|index| inner.get(index).copied().unwrap_or(f32::INFINITY)),
            knots,
            nodes: vec![OnceLock::new(); 2 * NODES],
        }
    }

    /// The piece that holds `speed`.
    #[inline(always)]
    pub fn piece_at<S: Simd>(&self, simd: S, speed: f32) -> usize {
        let mut passed = 0;
        for knots in self.inner_knots.as_chunks::<LANES>().0 {
            passed += f32x16::load_array_ref(simd, knots).simd_le(speed).to_bitmask().count_ones();
        }
        passed as usize
    }

    /// Sets `blend` to the slices on either side of `incidence`.
    #[inline]
    pub fn prepare(
        &self,
        blend: &mut Blend,
        polarization: Polarization,
        incidence: Degrees,
    ) -> Result<()> {
        if blend.beam == Some((polarization, incidence)) {
            return Ok(());
        }
        if !(0.0..90.0).contains(&incidence.0) {
            bail!("incidence {incidence} is impossible; it lies between 0° and 90°");
        }
        let position = incidence.0 * PER_DEGREE;
        let below = position as usize;
        let weight = (position - below as f64) as f32;
        let above = below + usize::from(weight > 0.0);
        let first = self.slice(polarization, below)?;
        let second = self.slice(polarization, above)?;
        blend.beam = Some((polarization, incidence));
        blend.nodes = [below, above].map(|node| polarization as usize * NODES + node);
        blend.weight = weight;
        blend.usable = Usable {
            start: first.usable.start.max(second.usable.start),
            rising_end: first.usable.rising_end.min(second.usable.rising_end),
            valid_end: first.usable.valid_end.min(second.usable.valid_end),
        };
        blend.pieces.resize(first.pieces.len(), Piece::default());
        blend.ready = 0;
        Ok(())
    }

    #[inline(always)]
    fn slice(&self, polarization: Polarization, node: usize) -> Result<&Slice> {
        let make = || self.make(polarization, Degrees(node as f64 / PER_DEGREE));
        let slot = &self.nodes[polarization as usize * NODES + node];
        slot.get_or_init(make).as_ref().map_err(Clone::clone)
    }

    #[inline(always)]
    fn prepared(&self, node: usize) -> &Slice {
        match self.nodes[node].get() {
            Some(Ok(slice)) => slice,
            _ => unreachable!("a blend is prepared from slices that were made"),
        }
    }

    fn make(&self, polarization: Polarization, incidence: Degrees) -> Result<Slice> {
        self.gmf.check_beam(polarization, incidence)?;
        let model = |speed, direction| self.gmf.sigma0(polarization, incidence, speed, direction);
        let sample = |ends: &[f32]| Rings::sample(ends[0].into(), ends[1].into(), model);
        let rings: Vec<Rings> = self.knots.windows(2).map(sample).collect();
        let moderate = self.knots.partition_point(|&knot| knot <= MODERATE) - 1;
        if !rings[moderate].is_usable() {
            bail!(
                "gmf `{}` does not rise with the wind at {incidence:.1} incidence",
                self.gmf.name()
            );
        }
        let mut means = [0.0; MAX_KNOTS];
        for (knot, piece) in rings.iter().enumerate() {
            means[knot] = piece.amplitudes[0][0] as f32;
            means[knot + 1] = piece.amplitudes[0][3] as f32;
        }
        let usable = self.usable(&rings, moderate);
        Ok(Slice { pieces: rings.iter().map(Rings::fit).collect(), usable, means })
    }

    /// The unbroken run of usable pieces around the `moderate` one.
    fn usable(&self, rings: &[Rings], moderate: usize) -> Usable {
        let fastest_valid = *self.gmf.valid_speeds().end() as f32;
        let is_valid =
            |piece: usize| rings[piece].is_positive() && self.knots[piece + 1] <= fastest_valid;
        let below = rings[..moderate].iter().rev().take_while(|piece| piece.is_usable()).count();
        let above = rings[moderate..].iter().take_while(|piece| piece.is_usable()).count();
        let end = moderate + above;
        let saturated = (end..rings.len()).take_while(|&piece| is_valid(piece)).count();
        // Pieces are wide, so the one that holds the model's peak still counts as rising.
        let holds_peak = saturated > 0 && rings[end].starts_rising();
        Usable {
            start: moderate - below,
            rising_end: end + usize::from(holds_peak),
            valid_end: end + saturated,
        }
    }
}

/// The model around the circle at four speeds of one piece.
struct Rings {
    /// The speeds, above the lower knot.
    x: [f64; 4],
    /// The amplitude of each harmonic, at each speed.
    amplitudes: [[f64; 4]; MAX_HARMONICS],
    /// The least σ⁰ at each speed.
    smallest: [f64; 4],
}

impl Rings {
    fn sample(low: f64, high: f64, model: impl Fn(f64, Degrees) -> f64) -> Self {
        let angles: [f64; ANGLES] = from_fn(|j| PI * (j as f64 + 0.5) / ANGLES as f64);
        // Chebyshev–Lobatto nodes; the last stops short so that it stays on this side of a step.
        let x = [0.0, 0.25, 0.75, 1.0 - 1e-9].map(|share| share * (high - low));
        let rings = x.map(|x| angles.map(|angle| model(low + x, Degrees::from_radians(angle))));
        let amplitudes = from_fn(|harmonic| {
            let norm = if harmonic == 0 { 1.0 } else { 2.0 } / ANGLES as f64;
            let cosines = angles.map(|angle| norm * (harmonic as f64 * angle).cos());
            rings.map(|ring| ring.iter().zip(cosines).map(|(value, cosine)| value * cosine).sum())
        });
        let smallest = rings.map(|ring| ring.into_iter().fold(f64::INFINITY, f64::min));
        Self { x, amplitudes, smallest }
    }

    /// Whether the model is positive there, and its mean rises.
    fn is_usable(&self) -> bool {
        self.is_positive() && self.amplitudes[0].is_sorted()
    }

    fn is_positive(&self) -> bool {
        self.smallest.iter().all(|&least| least > 0.0)
    }

    fn starts_rising(&self) -> bool {
        let means = self.amplitudes[0];
        means[0] < means[1]
    }

    fn is_negligible_from(&self, harmonic: usize) -> bool {
        (0..4).all(|speed| {
            let tail = self.amplitudes[harmonic..].iter().map(|amplitude| amplitude[speed].abs());
            tail.sum::<f64>() <= TOLERANCE * self.smallest[speed]
        })
    }

    fn fit(&self) -> Piece {
        let harmonics = (3..MAX_HARMONICS).find(|&harmonic| self.is_negligible_from(harmonic));
        let harmonics = harmonics.unwrap_or(MAX_HARMONICS);
        let coefficient = |power: usize, speed: usize| -> f64 {
            let term = |n: usize| self.amplitudes[n][speed] * CHEBYSHEV[n][power];
            (0..harmonics).map(term).sum()
        };
        Piece {
            cubics: from_fn(|power| cubic_through(self.x, from_fn(|at| coefficient(power, at)))),
            degree: harmonics - 1,
        }
    }
}

/// Each harmonic cos nφ as a polynomial in cos φ, constant term first.
static CHEBYSHEV: LazyLock<[[f64; MAX_HARMONICS]; MAX_HARMONICS]> = LazyLock::new(|| {
    let mut terms = [[0.0; MAX_HARMONICS]; MAX_HARMONICS];
    terms[0][0] = 1.0;
    terms[1][1] = 1.0;
    // cos nφ = 2 cos φ cos (n − 1)φ − cos (n − 2)φ.
    for n in 2..MAX_HARMONICS {
        terms[n][0] = -terms[n - 2][0];
        for power in 1..=n {
            terms[n][power] = 2.0 * terms[n - 1][power - 1] - terms[n - 2][power];
        }
    }
    terms
});

/// Newton's divided differences, multiplied out. The first `x` is 0.
fn cubic_through(x: [f64; 4], y: [f64; 4]) -> Cubic {
    let first = [0, 1, 2].map(|i| (y[i + 1] - y[i]) / (x[i + 1] - x[i]));
    let second = [0, 1].map(|i| (first[i + 1] - first[i]) / (x[i + 2] - x[i]));
    let cube = (second[1] - second[0]) / x[3];
    let square = second[0] - cube * (x[1] + x[2]);
    let linear = first[0] - second[0] * x[1] + cube * x[1] * x[2];
    [y[0], linear, square, cube].map(|coefficient| coefficient as f32)
}

impl Blend {
    /// Roughly, the model's average around the circle at each knot.
    #[inline(always)]
    pub fn means<'a>(&self, slices: &'a Slices) -> &'a [f32; MAX_KNOTS] {
        &slices.prepared(self.nodes[0]).means
    }

    #[inline(always)]
    pub fn piece(&mut self, slices: &Slices, index: usize) -> &Piece {
        let piece = &mut self.pieces[index];
        if self.ready >> index & 1 == 0 {
            let first = &slices.prepared(self.nodes[0]).pieces[index];
            let second = &slices.prepared(self.nodes[1]).pieces[index];
            *piece = first.towards(second, self.weight);
            self.ready |= 1 << index;
        }
        piece
    }
}
