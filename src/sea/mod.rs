//! The Pierson–Moskowitz spectrum and a sea surface drawn from it (Section III-A).
//!
//! ```
//! use pencilbeam::sea::{Surface, significant_wave_height_m};
//! use pencilbeam::units::Degrees;
//!
//! // A patch of 4 km under a wind of 10 m/s has the wave height that its spectrum gives.
//! let surface = Surface::new(10.0, Degrees(30.0), 4000.0, 1)?;
//! let expected_m = significant_wave_height_m(10.0);
//! assert!((surface.significant_wave_height_m() - expected_m).abs() < 0.05);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

use std::f64::consts::{PI, TAU};

use ndarray::Array2;
use rustfft::FftDirection;

use crate::error::{Result, check_range};
use crate::random::{Stream, generator, normal};
use crate::simd::transform_grid;
use crate::units::Degrees;

/// The constants of eq. (18).
const A: f64 = 0.0081;
const B: f64 = 0.74;
/// The acceleration of gravity, m/s².
const GRAVITY: f64 = 9.81;
/// The integral of cos⁴ over a full turn.
const SPREADING_INTEGRAL: f64 = 0.75 * PI;
/// Samples along each side of a surface.
const POINTS: usize = 512;

/// The spectrum of eqs. (18) and (19), m⁴, at `wavenumber` (rad/m) and an angle `off_wind`.
///
/// cos⁴ is divided by its integral, 3π/4, so that spreading keeps the variance of eq. (18).
pub fn spectrum(wavenumber: f64, off_wind: Degrees, speed_19_5_m_s: f64) -> f64 {
    if wavenumber <= 0.0 {
        return 0.0;
    }
    let cutoff = B * GRAVITY.powi(2) / (wavenumber.powi(2) * speed_19_5_m_s.powi(4));
    let all_directions = A / (2.0 * wavenumber.powi(4)) * (-cutoff).exp();
    let spreading = off_wind.cos().powi(4);
    all_directions * spreading / SPREADING_INTEGRAL
}

/// Significant wave height, m, from the spectrum's integral in closed form.
pub fn significant_wave_height_m(speed_19_5_m_s: f64) -> f64 {
    2.0 * (A / B).sqrt() * speed_19_5_m_s.powi(2) / GRAVITY
}

/// The harmonic at an index of a transform, whose second half holds the negative ones.
fn signed_index(index: usize) -> f64 {
    if index < POINTS / 2 { index as f64 } else { index as f64 - POINTS as f64 }
}

/// A square, periodic patch of sea. The line of sight is the x axis.
#[derive(Debug, Clone)]
pub struct Surface {
    side_m: f64,
    /// Indexed by (y, x).
    heights_m: Array2<f64>,
}

impl Surface {
    /// Eq. (20), for a wind at 19.5 m that blows at `direction` anticlockwise from the line of
    /// sight. Filtering real white noise gives the Hermitian symmetry and the 1/√2 that it needs.
    pub fn new(speed_19_5_m_s: f64, direction: Degrees, side_m: f64, seed: u64) -> Result<Self> {
        check_range("speed_19_5_m_s", speed_19_5_m_s, 0.0, 150.0)?;
        check_range("side_m", side_m, 1.0, 1e6)?;
        let mut rng = generator(seed, Stream::Sea, 0, 0);
        let mut grid = Array2::from_shape_simple_fn((POINTS, POINTS), || normal(&mut rng).into());
        transform_grid(&mut grid, FftDirection::Forward);
        let step = TAU / side_m;
        for ((row, column), wave) in grid.indexed_iter_mut() {
            let kx = step * signed_index(column);
            let ky = step * signed_index(row);
            let off_wind = Degrees::from_radians(ky.atan2(kx)) - direction;
            let density = spectrum(kx.hypot(ky), off_wind, speed_19_5_m_s);
            *wave *= density.sqrt() * step / POINTS as f64;
        }
        transform_grid(&mut grid, FftDirection::Inverse);
        Ok(Self { side_m, heights_m: grid.mapv(|height| height.re) })
    }

    /// Heights, m, indexed by (y, x).
    pub fn heights_m(&self) -> &Array2<f64> {
        &self.heights_m
    }

    /// Four times the RMS height, m.
    pub fn significant_wave_height_m(&self) -> f64 {
        4.0 * self.heights_m.std(0.0)
    }

    /// The height of the sample nearest to a point; the patch repeats without end.
    pub fn height_at_m(&self, x_m: f64, y_m: f64) -> f64 {
        let index = |m: f64| (m / self.side_m * POINTS as f64).round().rem_euclid(POINTS as f64);
        self.heights_m[[index(y_m) as usize, index(x_m) as usize]]
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Axis;

    use super::*;

    #[test]
    fn surfaces_have_the_pierson_moskowitz_wave_height() {
        // Hs = 0.2092 U²/g for a fully developed sea.
        for (speed, expected) in [(5.0, 0.533), (10.0, 2.133), (15.0, 4.799)] {
            assert!((significant_wave_height_m(speed) - expected).abs() < 1e-3);
            let surface = Surface::new(speed, Degrees(30.0), 40.0 * speed * speed, 1).unwrap();
            let ratio = surface.significant_wave_height_m() / expected;
            assert!((ratio - 1.0).abs() < 0.02, "{speed} m/s: {ratio}");
        }
    }

    #[test]
    fn crests_lie_across_the_wind() {
        let surface = Surface::new(10.0, Degrees(90.0), 1000.0, 1).unwrap();
        let slope_variance = |axis| surface.heights_m().diff(1, Axis(axis)).var(0.0);
        // cos⁴ spreading puts five sixths of the slope along the wind.
        let ratio = slope_variance(0) / slope_variance(1);
        assert!((4.0..6.0).contains(&ratio), "{ratio}");
    }
}
