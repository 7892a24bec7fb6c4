//! The 10 GHz power laws of Masuko et al. (1986). The coefficients are from a secondary source,
//! Nicolas Pinel's MATLAB function `f_Nrcs_3dMono_EmpExpSea_Xband_Masuko` of 2013.

use std::f64::consts::LN_10;

use super::{Band, Formula, Gmf, Polarization};
use crate::units::WIND_19_5_OVER_10;

/// The laws are tabulated at these incidences: 30°, 40°, 50° and 60°.
const FIRST_INCIDENCE: f64 = 30.0;
const INCIDENCE_STEP: f64 = 10.0;
const INCIDENCE_COUNT: usize = 4;

/// σ⁰ = 10^G U^H at each incidence, for the wind U at 19.5 m.
struct PowerLaw {
    g: [f64; INCIDENCE_COUNT],
    h: [f64; INCIDENCE_COUNT],
}

struct PowerLaws {
    upwind: PowerLaw,
    downwind: PowerLaw,
    crosswind: PowerLaw,
}

const VV: PowerLaws = PowerLaws {
    upwind: PowerLaw { g: [-2.762, -3.534, -4.077, -4.281], h: [1.704, 1.977, 2.24, 2.296] },
    downwind: PowerLaw { g: [-3.008, -3.807, -4.327, -4.364], h: [1.787, 2.104, 2.488, 2.309] },
    crosswind: PowerLaw { g: [-3.074, -3.807, -4.464, -4.599], h: [1.548, 1.69, 2.12, 2.048] },
};
const HH: PowerLaws = PowerLaws {
    upwind: PowerLaw { g: [-2.827, -3.826, -4.547, -4.925], h: [1.72, 2.083, 2.363, 2.492] },
    downwind: PowerLaw { g: [-2.996, -4.271, -5.178, -5.404], h: [1.692, 2.304, 2.823, 2.696] },
    crosswind: PowerLaw { g: [-3.134, -4.152, -5.027, -5.636], h: [1.628, 1.861, 2.37, 2.634] },
};

pub(super) fn model() -> Gmf {
    Gmf {
        name: "masuko".into(),
        band: Band::X,
        polarizations: vec![Polarization::VV, Polarization::HH],
        speeds: 3.2 / WIND_19_5_OVER_10..=17.2 / WIND_19_5_OVER_10,
        incidences: 30.0..=60.0,
        kinks: &[],
        step: None,
        formula: Formula::new(sigma0),
    }
}

impl PowerLaw {
    /// G and H are linear between the tabulated incidences, and beyond them.
    fn sigma0(&self, incidence: f64, log_speed: f64) -> f64 {
        let position = (incidence - FIRST_INCIDENCE) / INCIDENCE_STEP;
        let below = (position as usize).min(INCIDENCE_COUNT - 2);
        let share = position - below as f64;
        let between = |values: &[f64]| values[below] + (values[below + 1] - values[below]) * share;
        (LN_10 * between(&self.g) + log_speed * between(&self.h)).exp()
    }
}

/// The two harmonics that pass through the upwind, downwind and crosswind values.
fn sigma0(polarization: Polarization, incidence: f64, speed: f64, direction: f64) -> f64 {
    let laws = match polarization {
        Polarization::VV => &VV,
        Polarization::HH => &HH,
    };
    let log_speed = (WIND_19_5_OVER_10 * speed).ln();
    let up = laws.upwind.sigma0(incidence, log_speed);
    let down = laws.downwind.sigma0(incidence, log_speed);
    let cross = laws.crosswind.sigma0(incidence, log_speed);
    let a0 = (up + down + 2.0 * cross) / 4.0;
    let a1 = (up - down) / 2.0;
    let a2 = (up + down - 2.0 * cross) / 4.0;
    let cos_phi = direction.cos();
    let cos_two_phi = 2.0 * cos_phi * cos_phi - 1.0;
    a0 + a1 * cos_phi + a2 * cos_two_phi
}
