//! Complex Gaussian draws in bulk.
//!
//! A look takes about a thousand, and drawn one by one through `rand_distr` they were most of the
//! running time. Here the Box–Muller transform turns each 64-bit word of the generator into one,
//! sixteen at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use rand::Rng;

use super::Complex64;
use crate::random::{Generator, Stream, generator};
use crate::simd::{LANES, cosine, logarithm, split, vectorised};

/// The random draws for a sequence of pulses.
#[derive(Debug, Clone)]
pub struct Draws(pub(crate) Generator);

impl Draws {
    /// The same seed gives the same pulses on every machine.
    pub fn new(seed: u64) -> Self {
        Self::for_cell(seed, 0, 0)
    }

    /// The draws that an [`Experiment`](crate::experiment::Experiment) gives to one `cell` of a
    /// scene, counted row by row from 0, in one `run`.
    pub fn for_cell(seed: u64, run: usize, cell: usize) -> Self {
        Self(generator(seed, Stream::Echo, run, cell))
    }

    /// Fills `out` with independent complex Gaussians whose mean power is 1.
    pub fn fill(&mut self, out: &mut [Complex64]) {
        vectorised!(simd => {
            let mut words = Words::default();
            for batch in out.chunks_mut(BATCH) {
                words.draw(&mut self.0, batch.len());
                for (block, out) in batch.chunks_mut(LANES).enumerate() {
                    let drawn = words.gaussians(simd, block);
                    // A whole block is copied with no call.
                    match out.as_mut_array() {
                        Some(whole) => *whole = drawn,
                        None => out.copy_from_slice(&drawn[..out.len()]),
                    }
                }
            }
        });
    }

    /// The mean power of the `count` samples that [`Draws::fill`] would give. It needs no phases.
    pub(super) fn mean_power(&mut self, count: usize) -> f64 {
        let mut total = 0.0;
        vectorised!(simd => {
            let mut words = Words::default();
            for first in (0..count).step_by(BATCH) {
                let len = BATCH.min(count - first);
                words.draw(&mut self.0, len);
                let mut sums = f32x16::splat(simd, 0.0);
                for block in 0..len / LANES {
                    sums += words.powers(simd, block);
                }
                let last = words.powers(simd, len / LANES % BLOCKS).to_array();
                let powers = sums.to_array().into_iter().chain(last.into_iter().take(len % LANES));
                total += powers.map(f64::from).sum::<f64>();
            }
        });
        total / count as f64
    }
}

const BLOCKS: usize = 8;
const BATCH: usize = BLOCKS * LANES;
/// Makes a fraction of a 31-bit number.
const UNIT: f32 = 1.0 / (1u32 << 31) as f32;

/// The two halves of each of a batch of random words.
#[derive(Default)]
struct Words {
    sizes: [[i32; LANES]; BLOCKS],
    phases: [[i32; LANES]; BLOCKS],
}

impl Words {
    #[inline(always)]
    fn draw(&mut self, generator: &mut Generator, count: usize) {
        // A copy of the state stays in registers.
        let mut rng = generator.clone();
        let halves = self.sizes.as_flattened_mut().iter_mut().zip(self.phases.as_flattened_mut());
        for (size, phase) in halves.take(count) {
            let word = rng.next_u64();
            *size = (word >> 33) as i32;
            *phase = word as i32;
        }
        *generator = rng;
    }

    /// −ln u, for a uniform u.
    #[inline(always)]
    fn powers<S: Simd>(&self, simd: S, block: usize) -> f32x16<S> {
        let sizes: f32x16<S> = i32x16::load_array_ref(simd, &self.sizes[block]).to_float();
        let (exponent, factor) = split((sizes + 0.5) * UNIT);
        logarithm(exponent, factor).abs()
    }

    #[inline(always)]
    fn gaussians<S: Simd>(&self, simd: S, block: usize) -> [Complex64; LANES] {
        let phases: f32x16<S> = i32x16::load_array_ref(simd, &self.phases[block]).to_float();
        let turns = phases * (UNIT / 2.0);
        let radius = self.powers(simd, block).sqrt();
        let re = (radius * cosine(turns)).to_array();
        let im = (radius * cosine(turns - 0.25)).to_array();
        let mut drawn = [Complex64::ZERO; LANES];
        for (lane, sample) in drawn.iter_mut().enumerate() {
            *sample = Complex64::new(re[lane].into(), im[lane].into());
        }
        drawn
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;

    #[test]
    fn a_mean_power_is_that_of_the_samples() {
        for count in [5, 128, 300] {
            let mut samples = vec![Complex64::ZERO; count];
            Draws::new(1).fill(&mut samples);
            let plain = samples.iter().map(Complex64::norm_sqr).sum::<f64>() / count as f64;
            assert!((Draws::new(1).mean_power(count) / plain - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn draws_are_distributed_as_rand_distrs() {
        const COUNT: usize = 200_003;
        let mut ours = vec![Complex64::ZERO; COUNT];
        Draws::new(1).fill(&mut ours);
        let mut rng = generator(2, Stream::Echo, 0, 0);
        let theirs: Vec<_> = (0..COUNT)
            .map(|_| Complex64::new(normal(&mut rng), normal(&mut rng)) * 0.5f64.sqrt())
            .collect();
        let views: [fn(&Complex64) -> f64; 4] =
            [|z| z.re, |z| z.im, |z| z.norm_sqr(), |z| z.re * z.im];
        for view in views {
            let [ours, theirs] = [&ours, &theirs].map(|draws| {
                let mut values: Vec<f64> = draws.iter().map(view).collect();
                values.sort_by(f64::total_cmp);
                values
            });
            let gaps =
                ours.iter().enumerate().map(|(i, x)| i.abs_diff(theirs.partition_point(|y| y < x)));
            // Kolmogorov–Smirnov for two samples, at the 0.1% level.
            assert!((gaps.max().unwrap() as f64) < 1.95 * (2.0 * COUNT as f64).sqrt());
        }
    }
}
