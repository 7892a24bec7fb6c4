//! CMOD5.N (Hersbach, KNMI), and the form that XMOD2-DLR shares with it.

use super::{Band, Formula, Gmf, Polarization, polynomial};

/// c1 to c13.
const ISOTROPIC: Isotropic = Isotropic {
    a0: [-0.6878, -0.7957, 0.338, -0.1728],
    a1: [0.0, 0.004],
    a2: [0.1103, 0.0159],
    gamma: [6.7329, 2.7713, -2.2885],
    s0: [0.4971, -0.725],
};
/// c14 to c18.
const UPWIND: [f64; 5] = [0.045, 0.0066, 0.3222, 0.012, 22.7];
/// c19 to c28.
const CROSSWIND: Crosswind = Crosswind {
    y0: 2.0813,
    n: 3.0,
    v0: [8.3659, -3.3428, 1.3236],
    d1: [6.2437, 2.3893, 0.3249],
    d2: [4.159, 1.693],
};
const EXPONENT: f64 = 1.6;

pub(super) fn model() -> Gmf {
    Gmf {
        name: "cmod5n".into(),
        band: Band::C,
        polarizations: vec![Polarization::VV],
        speeds: 0.5..=50.0,
        incidences: 16.0..=66.0,
        kinks: &[],
        step: None,
        formula: Formula::new(sigma0),
    }
}

fn sigma0(_: Polarization, incidence: f64, speed: f64, direction: f64) -> f64 {
    let x = (incidence - 40.0) / 25.0;
    combine(ISOTROPIC.b0(x, speed), b1(x, speed), CROSSWIND.b2(x, speed), direction)
}

/// σ⁰ from its three terms, at a relative `direction` in radians.
pub(super) fn combine(b0: f64, b1: f64, b2: f64, direction: f64) -> f64 {
    b0 * (1.0 + b1 * direction.cos() + b2 * (2.0 * direction).cos()).powf(EXPONENT)
}

/// The coefficients of B₀. Each is a polynomial in the scaled incidence x.
pub(super) struct Isotropic {
    pub(super) a0: [f64; 4],
    pub(super) a1: [f64; 2],
    pub(super) a2: [f64; 2],
    pub(super) gamma: [f64; 3],
    pub(super) s0: [f64; 2],
}

impl Isotropic {
    /// B₀ = 10^(a₀ + a₁U) f(a₂U, s₀)^γ, where f is logistic above s₀ and a power law below.
    pub(super) fn b0(&self, x: f64, speed: f64) -> f64 {
        let logistic = |s: f64| 1.0 / (1.0 + (-s).exp());
        let s = polynomial(&self.a2, x) * speed;
        let s0 = polynomial(&self.s0, x);
        let f = if s >= s0 {
            logistic(s)
        } else {
            let alpha = s0 * (1.0 - logistic(s0));
            logistic(s0) * (s / s0).powf(alpha)
        };
        let level = polynomial(&self.a0, x) + polynomial(&self.a1, x) * speed;
        10f64.powf(level) * f.powf(polynomial(&self.gamma, x))
    }
}

/// The upwind–downwind term, which fades in a gale.
fn b1(x: f64, speed: f64) -> f64 {
    let [c14, c15, c16, c17, c18] = UPWIND;
    let bend = 0.5 + x - (4.0 * (x + c16 + c17 * speed)).tanh();
    let fading = 1.0 + (0.34 * (speed - c18)).exp();
    (c14 * (1.0 + x) - c15 * speed * bend) / fading
}

/// The coefficients of B₂, the upwind–crosswind term. The arrays are polynomials in x.
pub(super) struct Crosswind {
    pub(super) y0: f64,
    pub(super) n: f64,
    pub(super) v0: [f64; 3],
    pub(super) d1: [f64; 3],
    pub(super) d2: [f64; 2],
}

impl Crosswind {
    /// B₂ = (d₂y − d₁) e^−y, where y = 1 + U/v₀ gives way to a power law below y₀.
    pub(super) fn b2(&self, x: f64, speed: f64) -> f64 {
        let Self { y0, n, .. } = *self;
        let mut y = 1.0 + speed / polynomial(&self.v0, x);
        if y < y0 {
            let at_calm = y0 - (y0 - 1.0) / n;
            y = at_calm + (y - 1.0).powf(n) / (n * (y0 - 1.0).powf(n - 1.0));
        }
        (polynomial(&self.d2, x) * y - polynomial(&self.d1, x)) * (-y).exp()
    }
}
