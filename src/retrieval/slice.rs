//! A model function at one incidence and polarization, in a form that is quick to search: cosine
//! harmonics in direction, whose amplitudes are piecewise cubics in speed.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::OnceLock;

use crate::error::{Result, bail};
use crate::gmf::{Gmf, Polarization};
use crate::units::Degrees;

pub(super) const SLOWEST: f64 = 0.2;
pub(super) const FASTEST: f64 = 50.0;
pub(super) const MAX_HARMONICS: usize = 12;
/// The largest ratio of the speeds at a piece's two ends.
const PIECE_RATIO: f64 = 1.4;
/// Harmonics are dropped while together they stay under this share of the smallest σ⁰.
const TOLERANCE: f64 = 2e-3;
/// Slices stand this many to a degree of incidence, and are blended in between.
const PER_DEGREE: f64 = 4.0;
const NODES: usize = 90 * PER_DEGREE as usize + 1;

/// The model between two neighbouring knots.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    /// For each harmonic, a cubic in the speed above the lower knot, constant term first.
    pub(super) cubics: [[f32; 4]; MAX_HARMONICS],
    pub(super) harmonics: usize,
}

#[derive(Clone)]
struct Slice {
    pieces: Vec<Piece>,
    /// The pieces over which the model is positive, and rising on average around the circle.
    usable: Range<usize>,
}

/// The model at one look's incidence, between two slices. A search visits few of its pieces, so
/// each is blended only when it is first needed.
#[derive(Clone, Default)]
pub(super) struct Blend {
    nodes: [usize; 2],
    /// Of the second.
    weight: f32,
    pub(super) usable: Range<usize>,
    pieces: Vec<Piece>,
    /// A bit for each piece.
    ready: u64,
}

/// A model's slices, each made when it is first needed.
pub(super) struct Slices {
    gmf: Gmf,
    /// Speeds at which pieces meet, including every kink and step of the model.
    pub(super) knots: Vec<f32>,
    /// The knot at which the model jumps.
    pub(super) step: Option<usize>,
    nodes: Vec<OnceLock<Result<Slice>>>,
}

impl Slices {
    pub(super) fn new(gmf: &Gmf) -> Self {
        let mut fixed = [&[SLOWEST, FASTEST], gmf.kinks(), gmf.step().as_slice()].concat();
        fixed.sort_by(f64::total_cmp);
        let between = fixed.windows(2).flat_map(|ends| {
            let (low, ratio) = (ends[0], ends[1] / ends[0]);
            let pieces = ratio.log(PIECE_RATIO).ceil();
            (0..pieces as u32).map(move |i| (low * ratio.powf(f64::from(i) / pieces)) as f32)
        });
        let knots: Vec<f32> = between.chain([FASTEST as f32]).collect();
        Self {
            gmf: gmf.clone(),
            step: gmf.step().and_then(|step| knots.iter().position(|&knot| knot == step as f32)),
            knots,
            nodes: vec![OnceLock::new(); 2 * NODES],
        }
    }

    /// The piece that holds `speed`.
    #[inline(always)]
    pub(super) fn piece_at(&self, speed: f32) -> usize {
        self.knots[1..self.knots.len() - 1].iter().filter(|&&knot| knot <= speed).count()
    }

    /// Sets `blend` to the slices on either side of `incidence`.
    pub(super) fn prepare(
        &self,
        blend: &mut Blend,
        polarization: Polarization,
        incidence: Degrees,
    ) -> Result<()> {
        if !(0.0..90.0).contains(&incidence.0) {
            bail!("incidence {incidence} is impossible; it lies between 0° and 90°");
        }
        let (position, first) = (incidence.0 * PER_DEGREE, polarization as usize * NODES);
        let (below, weight) = (position as usize, position.fract());
        let nodes = [below, below + usize::from(weight > 0.0)];
        let [a, b] = nodes.map(|node| {
            let make = || self.make(polarization, Degrees(node as f64 / PER_DEGREE));
            self.nodes[first + node].get_or_init(make).as_ref().map_err(Clone::clone)
        });
        let (a, b) = (a?, b?);
        (blend.nodes, blend.weight, blend.ready) =
            (nodes.map(|node| first + node), weight as f32, 0);
        blend.usable = a.usable.start.max(b.usable.start)..a.usable.end.min(b.usable.end);
        blend.pieces.resize(a.pieces.len(), Piece::default());
        Ok(())
    }

    #[inline(always)]
    fn ends(&self, blend: &Blend, piece: usize) -> [&Piece; 2] {
        let end = |i: usize| match self.nodes[blend.nodes[i]].get() {
            Some(Ok(slice)) => &slice.pieces[piece],
            _ => unreachable!("a blend is prepared from slices that were made"),
        };
        [end(0), end(1)]
    }

    fn make(&self, polarization: Polarization, incidence: Degrees) -> Result<Slice> {
        self.gmf.check_beam(polarization, incidence)?;
        let model = |speed, direction| self.gmf.sigma0(polarization, incidence, speed, direction);
        let fit = |ends: &[f32]| fit_piece(ends[0].into(), ends[1].into(), model);
        let (pieces, usable): (Vec<Piece>, Vec<bool>) = self.knots.windows(2).map(fit).unzip();
        // Every model holds at a moderate wind; grow the range from there.
        let moderate = self.knots.partition_point(|&knot| knot <= 8.0) - 1;
        if !usable[moderate] {
            bail!(
                "gmf `{}` does not rise with the wind at {incidence:.1} incidence",
                self.gmf.name()
            );
        }
        let start = usable[..moderate].iter().rposition(|ok| !ok).map_or(0, |i| i + 1);
        let end = moderate + usable[moderate..].iter().take_while(|&&ok| ok).count();
        Ok(Slice { pieces, usable: start..end })
    }
}

/// Interpolates `model` from `low` to `high`, and says whether it is positive and rising there.
fn fit_piece(low: f64, high: f64, model: impl Fn(f64, Degrees) -> f64) -> (Piece, bool) {
    const ANGLES: usize = 18;
    let angle = |j: usize| PI * (j as f64 + 0.5) / ANGLES as f64;
    // Chebyshev–Lobatto nodes; the last stops short so that it stays on this side of a step.
    let x = [0.0, 0.25, 0.75, 1.0 - 1e-9].map(|share| share * (high - low));
    let samples: [[f64; ANGLES]; 4] =
        x.map(|x| std::array::from_fn(|j| model(low + x, Degrees::from_radians(angle(j)))));
    let amplitudes: [[f64; 4]; MAX_HARMONICS] = std::array::from_fn(|n| {
        let norm = if n == 0 { 1.0 } else { 2.0 } / ANGLES as f64;
        let cosines: [f64; ANGLES] = std::array::from_fn(|j| norm * (n as f64 * angle(j)).cos());
        samples.map(|ring| ring.iter().zip(cosines).map(|(value, cosine)| value * cosine).sum())
    });
    let smallest = samples.map(|ring| ring.into_iter().fold(f64::INFINITY, f64::min));
    let negligible = |from: usize| {
        let tail =
            |i: usize| amplitudes[from..].iter().map(|amplitude| amplitude[i].abs()).sum::<f64>();
        (0..4).all(|i| tail(i) <= TOLERANCE * smallest[i])
    };
    let harmonics = (3..MAX_HARMONICS).find(|&from| negligible(from)).unwrap_or(MAX_HARMONICS);
    let cubics = amplitudes.map(|y| {
        // Newton's divided differences, multiplied out.
        let first = [0, 1, 2].map(|i| (y[i + 1] - y[i]) / (x[i + 1] - x[i]));
        let second = [0, 1].map(|i| (first[i + 1] - first[i]) / (x[i + 2] - x[i]));
        let third = (second[1] - second[0]) / x[3];
        let linear = first[0] - second[0] * x[1] + third * x[1] * x[2];
        [y[0], linear, second[0] - third * (x[1] + x[2]), third].map(|c| c as f32)
    });
    let usable = smallest.iter().all(|&least| least > 0.0) && amplitudes[0].is_sorted();
    (Piece { cubics, harmonics }, usable)
}

impl Blend {
    /// One coefficient of a piece's mean around the circle.
    #[inline(always)]
    pub(super) fn mean(&self, slices: &Slices, piece: usize, power: usize) -> f32 {
        let [a, b] = slices.ends(self, piece);
        a.cubics[0][power] + (b.cubics[0][power] - a.cubics[0][power]) * self.weight
    }

    #[inline(always)]
    pub(super) fn piece(&mut self, slices: &Slices, index: usize) -> &Piece {
        if self.ready >> index & 1 == 0 {
            let ([a, b], piece) = (slices.ends(self, index), &mut self.pieces[index]);
            piece.harmonics = a.harmonics.max(b.harmonics);
            let ends = a.cubics.as_flattened().iter().zip(b.cubics.as_flattened());
            for (c, (a, b)) in piece.cubics.as_flattened_mut().iter_mut().zip(ends) {
                *c = a + (b - a) * self.weight;
            }
            self.ready |= 1 << index;
        }
        &self.pieces[index]
    }
}
