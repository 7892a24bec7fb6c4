//! Vector instructions, chosen at run time. `PENCILBEAM_SIMD=off` selects the scalar code, to
//! show that no result depends on the processor.

use std::sync::{Arc, LazyLock};

use fearless_simd::Level;
use rustfft::{Fft, FftDirection, FftPlanner, FftPlannerScalar};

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
