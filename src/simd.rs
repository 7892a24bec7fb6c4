//! Vector instructions, chosen at run time. `PENCILBEAM_SIMD=off` selects the scalar code, to
//! show that no result depends on the processor.
//!
//! Vector code in this crate uses only exactly rounded operations, so every instruction set gives
//! the same bits. A processor with no fused multiply-add works that out, and is slower.

use std::f32::consts::{LN_2, LOG2_E, SQRT_2, TAU};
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

/// Runs `$work` with `$simd` bound to the best of the processor's instruction sets. Those that lack
/// a fused multiply-add get the scalar code, which also spares compiling all the work for them.
macro_rules! vectorised {
    ($simd:pat => $work:expr) => {
        'chosen: {
            let level = $crate::simd::simd_level();
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            if let Some(token) = level.as_avx512() {
                break 'chosen $crate::simd::vectorised!(token, $simd => $work);
            } else if let Some(token) = level.as_avx2() {
                break 'chosen $crate::simd::vectorised!(token, $simd => $work);
            }
            #[cfg(target_arch = "aarch64")]
            if let Some(token) = level.as_neon() {
                break 'chosen $crate::simd::vectorised!(token, $simd => $work);
            }
            let token = fearless_simd::Fallback::new();
            $crate::simd::vectorised!(token, $simd => $work)
        }
    };
    ($token:ident, $simd:pat => $work:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize($token, #[inline(always)] || $work)
    }};
}

pub(crate) use vectorised;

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

/// An array of `value` at each index. The compiler does not always vectorise `array::from_fn`.
#[inline(always)]
pub(crate) fn each<const N: usize>(value: impl Fn(usize) -> f32) -> [f32; N] {
    let mut values = [0.0; N];
    for (index, slot) in values.iter_mut().enumerate() {
        *slot = value(index);
    }
    values
}

/// a b + c, rounded once.
#[inline(always)]
pub(crate) fn fused<S: Simd>(
    a: f32x16<S>,
    b: impl SimdInto<f32x16<S>, S>,
    c: impl SimdInto<f32x16<S>, S>,
) -> f32x16<S> {
    let b = b.simd_into(a.simd);
    let c = c.simd_into(a.simd);
    if a.simd.level().is_fallback() {
        return f32x16::load_array(a.simd, fused_slowly(a.to_array(), b.to_array(), c.to_array()));
    }
    a.mul_add(b, c)
}

#[inline(never)]
fn fused_slowly(a: Lanes, b: Lanes, c: Lanes) -> Lanes {
    std::array::from_fn(|lane| a[lane].mul_add(b[lane], c[lane]))
}

/// The greater of the two, and `floor` for a NaN. Processors' own `max` differ on that.
#[inline(always)]
pub(crate) fn at_least<S: Simd>(x: f32x16<S>, floor: impl SimdInto<f32x16<S>, S>) -> f32x16<S> {
    let floor = floor.simd_into(x.simd);
    x.simd_gt(floor).select(x, floor)
}

/// The lesser of the two, and `ceiling` for a NaN.
#[inline(always)]
pub(crate) fn at_most<S: Simd>(x: f32x16<S>, ceiling: impl SimdInto<f32x16<S>, S>) -> f32x16<S> {
    let ceiling = ceiling.simd_into(x.simd);
    x.simd_lt(ceiling).select(x, ceiling)
}

/// cos(2π turns), to 2e-7.
#[inline(always)]
pub(crate) fn cosine<S: Simd>(turns: f32x16<S>) -> f32x16<S> {
    let x = ((turns - turns.round_ties_even()).abs() - 0.25) * -TAU;
    let square = x * x;
    let mut sine = fused(square, -1.0 / 39_916_800.0, 1.0 / 362_880.0);
    for term in [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0] {
        sine = fused(sine, square, term);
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
    let series = fused(fused(fused(square, 2.0 / 7.0, 0.4), square, 2.0 / 3.0), square, 2.0);
    fused(series, t, (exponent.to_float::<f32x16<S>>() + 0.5) * LN_2)
}

/// The exponential of numbers from −80 to 80, to 1 part in 10⁵.
#[inline(always)]
pub(crate) fn exponential<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let doublings = (x * LOG2_E).round_ties_even();
    let rest = fused(doublings, -LN_2, x);
    let mut series = fused(rest, 1.0 / 120.0, 1.0 / 24.0);
    for term in [1.0 / 6.0, 0.5, 1.0, 1.0] {
        series = fused(series, rest, term);
    }
    let power_of_two = (doublings.to_int::<i32x16<S>>() + 127) << 23u32;
    series * power_of_two.bitcast::<f32x16<S>>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nan_becomes_the_limit_on_every_instruction_set() {
        #[inline(always)]
        fn limited<S: Simd>(simd: S) -> [Lanes; 2] {
            let nan = f32x16::splat(simd, f32::NAN);
            [at_least(nan, 1.0).to_array(), at_most(nan, 2.0).to_array()]
        }
        let scalar = fearless_simd::Fallback::new();
        for limited in [vectorised!(simd => limited(simd)), limited(scalar)] {
            assert_eq!(limited, [[1.0; LANES], [2.0; LANES]]);
        }
    }

    #[test]
    fn the_exponential_matches_the_standard_library() {
        let x: Lanes = std::array::from_fn(|lane| 10.3 * lane as f32 - 79.0);
        let ours = vectorised!(simd => exponential(f32x16::load_array(simd, x)).to_array());
        for (ours, x) in ours.into_iter().zip(x) {
            assert!((f64::from(ours) / f64::from(x).exp() - 1.0).abs() < 1e-5, "{x}");
        }
    }

    #[test]
    fn vector_functions_match_the_standard_library() {
        for block in 0..200 {
            let x: Lanes = std::array::from_fn(|lane| 0.01 + (block * LANES + lane) as f32 * 1e-3);
            let (cosines, logarithms) = vectorised!(simd => {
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
