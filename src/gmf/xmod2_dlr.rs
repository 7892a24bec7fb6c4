//! XMOD2 of Li and Lehner (2014). The coefficients come from one secondary source, and the
//! exponent 1.6 is inferred from CMOD5.

use super::cmod5n::{Crosswind, Isotropic, combine};
use super::{Band, Formula, Gmf, Polarization, polynomial};

/// c1 to c13.
const ISOTROPIC: Isotropic = Isotropic {
    a0: [-1.3434, -0.7179, 0.2562, -0.2612],
    a1: [0.0312, 0.0094],
    a2: [0.2527, 0.0515],
    gamma: [4.3308, 0.2745, -2.0974],
    s0: [-5.0261, -0.4141],
};
/// c14 to c22: a quadratic in incidence for each power of the speed.
const UPWIND: [[f64; 3]; 3] =
    [[-0.0004, 0.0417, -0.0197], [0.0184, 0.0085, -0.0145], [-0.0009, -0.0004, 0.0011]];
/// c23 to c32.
const CROSSWIND: Crosswind = Crosswind {
    y0: 7.4878,
    n: 0.8279,
    v0: [19.6282, -14.6501, 14.4326],
    d1: [-0.0314, 0.161, 0.1393],
    d2: [0.6362, -0.0291],
};

pub(super) fn model() -> Gmf {
    Gmf {
        name: "xmod2-dlr".into(),
        band: Band::X,
        polarizations: vec![Polarization::VV],
        speeds: 2.0..=20.0,
        incidences: 20.0..=45.0,
        kinks: &[],
        step: None,
        formula: Formula::new(sigma0),
    }
}

fn sigma0(_: Polarization, incidence: f64, speed: f64, direction: f64) -> f64 {
    let x = (incidence - 36.0) / 17.0;
    let b1 = polynomial(&UPWIND.map(|terms| polynomial(&terms, x)), speed);
    combine(ISOTROPIC.b0(x, speed), b1, CROSSWIND.b2(x, speed), direction)
}
