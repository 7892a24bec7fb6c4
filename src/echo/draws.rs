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
        Self(generator(seed, Stream::Echo, 0, 0))
    }

    /// Fills `out` with independent complex Gaussians whose mean power is 1.
    pub fn fill(&mut self, out: &mut [Complex64]) {
        vectorised!(simd => fill(simd, &mut self.0, out));
    }
}

#[inline(always)]
fn fill<S: Simd>(simd: S, generator: &mut Generator, out: &mut [Complex64]) {
    const BATCH: usize = 8 * LANES;
    const UNIT: f32 = 1.0 / (1u32 << 31) as f32;
    // A copy of the state stays in registers.
    let mut rng = generator.clone();
    let (mut sizes, mut phases) = ([0i32; BATCH], [0i32; BATCH]);
    for batch in out.chunks_mut(BATCH) {
        for (size, phase) in sizes.iter_mut().zip(&mut phases).take(batch.len()) {
            let word = rng.next_u64();
            (*size, *phase) = ((word >> 33) as i32, word as i32);
        }
        let words = sizes.as_chunks::<LANES>().0.iter().zip(phases.as_chunks::<LANES>().0);
        for (block, (sizes, phases)) in batch.chunks_mut(LANES).zip(words) {
            let uniform =
                (i32x16::load_array_ref(simd, sizes).to_float::<f32x16<S>>() + 0.5) * UNIT;
            let turns = i32x16::load_array_ref(simd, phases).to_float::<f32x16<S>>() * (UNIT / 2.0);
            let (exponent, factor) = split(uniform);
            let radius = logarithm(exponent, factor).abs().sqrt();
            let (re, im) =
                ((radius * cosine(turns)).to_array(), (radius * cosine(turns - 0.25)).to_array());
            let drawn: [Complex64; LANES] =
                std::array::from_fn(|i| Complex64::new(re[i].into(), im[i].into()));
            match <&mut [Complex64; LANES]>::try_from(&mut *block) {
                Ok(whole) => *whole = drawn,
                Err(_) => block.copy_from_slice(&drawn[..block.len()]),
            }
        }
    }
    *generator = rng;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;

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
