//! Vector instructions, chosen at run time. `PENCILBEAM_SIMD=off` selects the scalar code, to
//! show that no result depends on the processor.
//!
//! Vector code in this crate uses only exactly rounded operations, with no fused multiply-add, so
//! every instruction set gives the same bits.

use std::f32::consts::{LN_2, SQRT_2, TAU};
use std::sync::{Arc, LazyLock};

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, i32x16};
use ndarray::{Array2, Axis};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection, FftPlanner, FftPlannerScalar};

pub(crate) const LANES: usize = 16;
pub(crate) type Lanes = [f32; LANES];

static SCALAR: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("PENCILBEAM_SIMD").is_some_and(|value| value == "off"));

pub(crate) fn simd_level() -> Level {
    if *SCALAR { Level::fallback() } else { Level::new() }
}

/// Transforms are in double precision so that RustFFT's scalar and vector code, which round
/// differently, agree far below any digit that is kept.
pub(crate) fn plan_fft(len: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    if *SCALAR {
        FftPlannerScalar::new().plan_fft(len, direction)
    } else {
        FftPlanner::new().plan_fft(len, direction)
    }
}

/// The two-dimensional transform, in place and unscaled.
pub(crate) fn transform_grid(grid: &mut Array2<Complex64>, direction: FftDirection) {
    for axis in [Axis(0), Axis(1)] {
        let fft = plan_fft(grid.len_of(axis), direction);
        for mut lane in grid.lanes_mut(axis) {
            let mut line = lane.to_vec();
            fft.process(&mut line);
            lane.iter_mut().zip(line).for_each(|(old, new)| *old = new);
        }
    }
}

/// cos(2π turns), to 2e-7.
#[inline(always)]
pub(crate) fn cosine<S: Simd>(turns: f32x16<S>) -> f32x16<S> {
    let x = ((turns - turns.round_ties_even()).abs() - 0.25) * -TAU;
    let square = x * x;
    let mut sine = square * (-1.0 / 39_916_800.0) + 1.0 / 362_880.0;
    for term in [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0] {
        sine = sine * square + term;
    }
    sine * x
}

/// Splits positive numbers into a power of two and a factor from 1 to 2.
#[inline(always)]
pub(crate) fn split<S: Simd>(x: f32x16<S>) -> (i32x16<S>, f32x16<S>) {
    let bits: i32x16<S> = x.bitcast();
    ((bits >> 23u32) - 127, ((bits & 0x007f_ffff) | 0x3f80_0000).bitcast())
}

/// The natural logarithm of a [`split`] number, to 2e-7.
#[inline(always)]
pub(crate) fn logarithm<S: Simd>(exponent: i32x16<S>, factor: f32x16<S>) -> f32x16<S> {
    // ln f = ln √2 + 2 artanh((f − √2)/(f + √2)).
    let t = (factor - SQRT_2) / (factor + SQRT_2);
    let square = t * t;
    let series = ((square * (2.0 / 7.0) + 0.4) * square + 2.0 / 3.0) * square + 2.0;
    series * t + (exponent.to_float::<f32x16<S>>() + 0.5) * LN_2
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn vector_functions_match_the_standard_library() {
        for block in 0..200 {
            let x: Lanes = std::array::from_fn(|lane| 0.01 + (block * LANES + lane) as f32 * 1e-3);
            let (cosines, logarithms) = dispatch!(simd_level(), simd => {
                let x = f32x16::load_array(simd, x);
                let (exponent, factor) = split(x);
                (cosine(x).to_array(), logarithm(exponent, factor).to_array())
            });
            for (lane, x) in x.into_iter().map(f64::from).enumerate() {
                assert!(
                    (f64::from(cosines[lane]) - (std::f64::consts::TAU * x).cos()).abs() < 5e-7
                );
                assert!((f64::from(logarithms[lane]) - x.ln()).abs() < 5e-7);
            }
        }
    }
}
