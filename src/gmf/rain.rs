//! A layer of rain, which dims the sea's echo and adds its own. Splash is left out.

use std::f64::consts::{LN_10, PI};

use super::Polarization;
use crate::error::{Result, bail, check_range};
use crate::units::{Decibels, Degrees, SPEED_OF_LIGHT};

/// The heaviest rain that may be simulated.
const HEAVIEST_MM_H: f64 = 200.0;
/// C to Ku band. Above that, drops are too large for Rayleigh's law.
const LOWEST_GHZ: f64 = 4.0;
const HIGHEST_GHZ: f64 = 18.0;
/// The layer's depth, which is assumed.
const DEPTH_KM: f64 = 4.0;
/// |K|² of liquid water.
const DIELECTRIC_FACTOR: f64 = 0.93;

/// A curve of ITU-R P.838-3: Σ a exp(−((x − b)/c)²) + slope x + constant, for x = log₁₀ of GHz.
struct Curve {
    a: &'static [f64],
    b: &'static [f64],
    c: &'static [f64],
    slope: f64,
    constant: f64,
}

impl Curve {
    fn at(&self, frequency_ghz: f64) -> f64 {
        let x = frequency_ghz.log10();
        let bump = |j: usize| self.a[j] * (-((x - self.b[j]) / self.c[j]).powi(2)).exp();
        (0..self.a.len()).map(bump).sum::<f64>() + self.slope * x + self.constant
    }
}

/// The attenuation of one polarization on a level path, against frequency.
struct Curves {
    log_k: Curve,
    exponent: Curve,
}

const HORIZONTAL: Curves = Curves {
    log_k: Curve {
        a: &[-5.33980, -0.35351, -0.23789, -0.94158],
        b: &[-0.10008, 1.26970, 0.86036, 0.64552],
        c: &[1.13098, 0.45400, 0.15354, 0.16817],
        slope: -0.18961,
        constant: 0.71147,
    },
    exponent: Curve {
        a: &[-0.14318, 0.29591, 0.32177, -5.37610, 16.1721],
        b: &[1.82442, 0.77564, 0.63773, -0.96230, -3.29980],
        c: &[-0.55187, 0.19822, 0.13164, 1.47828, 3.43990],
        slope: 0.67849,
        constant: -1.95537,
    },
};

const VERTICAL: Curves = Curves {
    log_k: Curve {
        a: &[-3.80595, -3.44965, -0.39902, 0.50167],
        b: &[0.56934, -0.22911, 0.73042, 1.07319],
        c: &[0.81061, 0.51059, 0.11899, 0.27195],
        slope: -0.16398,
        constant: 0.63297,
    },
    exponent: Curve {
        a: &[-0.07771, 0.56727, -0.20238, -48.2991, 48.5833],
        b: &[2.33840, 0.95545, 1.14520, 0.791669, 0.791459],
        c: &[-0.76284, 0.54039, 0.26809, 0.116226, 0.116479],
        slope: -0.053739,
        constant: 0.83433,
    },
};

impl Curves {
    fn at(&self, frequency_ghz: f64) -> Attenuation {
        Attenuation {
            k: 10f64.powf(self.log_k.at(frequency_ghz)),
            exponent: self.exponent.at(frequency_ghz),
        }
    }
}

/// Rain of R mm/h attenuates by k R^exponent dB/km.
struct Attenuation {
    k: f64,
    exponent: f64,
}

impl Attenuation {
    /// Along a beam: P.838's eqs. (4) and (5), at an elevation of 90° − θ. The steeper the path,
    /// the rounder a drop looks, and the more alike the two polarizations are.
    fn on_slant_path(frequency_ghz: f64, polarization: Polarization, incidence: Degrees) -> Self {
        let horizontal = HORIZONTAL.at(frequency_ghz);
        let vertical = VERTICAL.at(frequency_ghz);
        let cos_twice_tilt = match polarization {
            Polarization::HH => 1.0,
            Polarization::VV => -1.0,
        };
        let lean = incidence.sin().powi(2) * cos_twice_tilt;
        let mix = |h: f64, v: f64| (h + v + (h - v) * lean) / 2.0;
        let k = mix(horizontal.k, vertical.k);
        let exponent = mix(horizontal.k * horizontal.exponent, vertical.k * vertical.exponent) / k;
        Self { k, exponent }
    }

    fn db_per_km(&self, rate_mm_h: f64) -> f64 {
        self.k * rate_mm_h.powf(self.exponent)
    }
}

/// η, per metre, with Marshall and Palmer's Z = 200 R^1.6.
fn volume_backscatter(frequency_ghz: f64, rate_mm_h: f64) -> f64 {
    let wavelength = SPEED_OF_LIGHT / (frequency_ghz * 1e9);
    let z_m3 = 200.0 * rate_mm_h.powf(1.6) * 1e-18;
    DIELECTRIC_FACTOR * PI.powi(5) * z_m3 / wavelength.powi(4)
}

/// What a layer of rain, 4 km deep, does to one beam.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rain {
    /// e^−τ.
    transmission: f64,
    own_sigma0: f64,
}

impl Rain {
    /// For 0 to 200 mm/h, and unless that is 0, for 4 to 18 GHz.
    pub fn new(
        rate_mm_h: f64,
        frequency_ghz: f64,
        polarization: Polarization,
        incidence: Degrees,
    ) -> Result<Self> {
        Self::check_rate(rate_mm_h)?;
        if rate_mm_h == 0.0 {
            return Ok(Self { transmission: 1.0, own_sigma0: 0.0 });
        }
        if !(LOWEST_GHZ..=HIGHEST_GHZ).contains(&frequency_ghz) {
            bail!(
                "rain is modelled from {LOWEST_GHZ} to {HIGHEST_GHZ} GHz, not at frequency_ghz = \
                 {frequency_ghz}; change that, or leave out the rain"
            );
        }
        check_range("the incidence", incidence.0, 0.0, 89.99)?;
        let attenuation = Attenuation::on_slant_path(frequency_ghz, polarization, incidence);
        let path_km = 2.0 * DEPTH_KM / incidence.cos();
        let loss_db = attenuation.db_per_km(rate_mm_h) * path_km;
        let tau = (loss_db * LN_10 / 10.0).max(f64::MIN_POSITIVE);
        // The rain's own echo is dimmed by the rain above it: (1 − e^−τ)/τ.
        let mean_transmission = -(-tau).exp_m1() / tau;
        let undimmed = volume_backscatter(frequency_ghz, rate_mm_h) * DEPTH_KM * 1e3;
        Ok(Self { transmission: (-tau).exp(), own_sigma0: undimmed * mean_transmission })
    }

    /// Refuses a rate that [`Rain::new`] would not take.
    #[doc(hidden)]
    pub fn check_rate(rate_mm_h: f64) -> Result<()> {
        check_range("the rain rate in mm/h", rate_mm_h, 0.0, HEAVIEST_MM_H)
    }

    /// What the sea's echo loses, down and up.
    pub fn loss_db(self) -> Decibels {
        Decibels::from_ratio(1.0 / self.transmission)
    }

    /// The σ⁰ that is seen, when the sea's is `sigma0`. For 0, it is the rain's own.
    pub fn over(self, sigma0: f64) -> f64 {
        sigma0 * self.transmission + self.own_sigma0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curves_give_the_recommendations_own_table() {
        // ITU-R P.838-3, Table 5: k and the exponent, horizontal and then vertical.
        for (frequency, tabulated) in [
            (5.0, [0.0002162, 1.6969, 0.0002428, 1.5317]),
            (10.0, [0.01217, 1.2571, 0.01129, 1.2156]),
            (15.0, [0.04481, 1.1233, 0.05008, 1.0440]),
        ] {
            let ours = [HORIZONTAL, VERTICAL]
                .map(|curves| curves.at(frequency))
                .map(|law| [law.k, law.exponent]);
            for (ours, theirs) in ours.as_flattened().iter().zip(tabulated) {
                assert!((ours / theirs - 1.0).abs() < 1e-3, "{frequency} GHz: {ours}");
            }
        }
    }

    #[test]
    fn the_polarizations_are_alike_at_nadir_and_their_own_on_a_level_path() {
        let k = |polarization, incidence| {
            Attenuation::on_slant_path(10.0, polarization, Degrees(incidence)).k
        };
        assert_eq!(k(Polarization::HH, 0.0), k(Polarization::VV, 0.0));
        assert!((k(Polarization::HH, 90.0) - HORIZONTAL.at(10.0).k).abs() < 1e-12);
        assert!((k(Polarization::VV, 90.0) - VERTICAL.at(10.0).k).abs() < 1e-12);
    }

    #[test]
    fn five_millimetres_an_hour_match_an_independent_calculation() {
        for (frequency, incidence, k, exponent, loss, own) in
            [(9.6, 46.76, 0.00949, 1.252, 0.83, -25.4), (13.402, 54.1, 0.03557, 1.091, 2.81, -20.6)]
        {
            let law = Attenuation::on_slant_path(frequency, Polarization::VV, Degrees(incidence));
            assert!((law.k - k).abs() < 1e-5 && (law.exponent - exponent).abs() < 1e-3);
            let rain = Rain::new(5.0, frequency, Polarization::VV, Degrees(incidence)).unwrap();
            assert!((rain.loss_db().0 - loss).abs() < 0.01, "{rain:?}");
            assert!((Decibels::from_ratio(rain.over(0.0)).0 - own).abs() < 0.06, "{rain:?}");
        }
    }
}
