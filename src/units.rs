//! Angles and decibels as types, and the physical constants.
//!
//! ```
//! use pencilbeam::units::{Decibels, Degrees};
//!
//! assert_eq!((Degrees(10.0) - Degrees(350.0)).wrapped(), Degrees(20.0));
//! assert!((Decibels(-30.0).ratio() - 0.001).abs() < 1e-12);
//! ```

use std::fmt;

use derive_more::{Add, Sub};
use serde::Serialize;

/// Speed of light, m/s.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;
/// Mean radius of the Earth, m.
pub const EARTH_RADIUS: f64 = 6_371_000.0;
/// The Earth's gravitational parameter, m³/s².
pub const EARTH_GM: f64 = 3.986_004_418e14;
/// Thermal noise density kT₀ at T₀ = 290 K, W/Hz.
pub const THERMAL_NOISE_DENSITY: f64 = 1.380_649e-23 * 290.0;
/// Wind speed at 19.5 m over wind speed at 10 m.
pub const WIND_19_5_OVER_10: f64 = 1.06;

/// An angle in degrees.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Add, Sub, Serialize)]
pub struct Degrees(pub f64);

impl Degrees {
    /// The angle that is `radians` wide.
    pub fn from_radians(radians: f64) -> Self {
        Self(radians.to_degrees())
    }

    /// The angle in radians.
    pub fn radians(self) -> f64 {
        self.0.to_radians()
    }

    /// Sine.
    pub fn sin(self) -> f64 {
        self.radians().sin()
    }

    /// Cosine.
    pub fn cos(self) -> f64 {
        self.radians().cos()
    }

    /// Tangent.
    pub fn tan(self) -> f64 {
        self.radians().tan()
    }

    /// The same direction in 0°..360°.
    pub fn bearing(self) -> Self {
        // The remainder is slow, and seldom needed.
        let turned = if (0.0..360.0).contains(&self.0) { self.0 } else { self.0.rem_euclid(360.0) };
        // A tiny negative angle rounds up to a full turn.
        Self(if turned == 360.0 { 0.0 } else { turned })
    }

    /// The same direction in −180°..180°.
    pub fn wrapped(self) -> Self {
        Self(Self(self.0 + 180.0).bearing().0 - 180.0)
    }
}

impl fmt::Display for Degrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)?;
        f.write_str("°")
    }
}

/// A power ratio in decibels.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize)]
pub struct Decibels(pub f64);

impl Decibels {
    /// The level of a linear power ratio.
    pub fn from_ratio(ratio: f64) -> Self {
        Self(10.0 * ratio.log10())
    }

    /// The linear power ratio.
    pub fn ratio(self) -> f64 {
        10f64.powf(self.0 / 10.0)
    }
}

impl fmt::Display for Decibels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)?;
        f.write_str(" dB")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_wrap_across_north() {
        assert_eq!((Degrees(2.0) - Degrees(358.0)).wrapped(), Degrees(4.0));
        assert_eq!(Degrees(-90.0).bearing(), Degrees(270.0));
        assert_eq!(Degrees(-1e-20).bearing(), Degrees(0.0));
    }
}
