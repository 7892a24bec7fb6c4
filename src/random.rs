//! Random streams that depend on what they are for, never on the thread that draws them.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// The generator behind every draw: xoshiro256++, the same on every platform.
pub(crate) type Generator = Xoshiro256PlusPlus;

/// What a stream is for. The numbers enter the seeds, so changing one changes every result.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Scene = 1,
    Background = 2,
    Echo = 3,
    Sea = 4,
    Roughness = 5,
    Flight = 6,
    /// The inputs of a plausible study.
    Inputs = 7,
    /// Its seed and scenes.
    Study = 8,
    /// A buoy's own error.
    Buoy = 9,
}

/// The generator for one item, such as a cell, of one run.
pub(crate) fn generator(seed: u64, stream: Stream, run: usize, item: usize) -> Generator {
    let keys = [stream as u64, run as u64, item as u64];
    keys.into_iter().fold(Generator::seed_from_u64(seed), |mut parent, key| {
        Generator::seed_from_u64(parent.next_u64() ^ key)
    })
}

/// One draw from N(0, 1).
pub(crate) fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}
