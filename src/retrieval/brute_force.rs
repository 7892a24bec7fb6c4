//! The plain search on the exact model. It is the reference for [`Inverter`](super::Inverter).

use super::{Ambiguities, Look, cost};
use crate::gmf::{FASTEST_M_S, Gmf, SLOWEST_M_S};
use crate::method::Method;
use crate::units::Degrees;
use crate::wind::Wind;

const DIRECTIONS: usize = 360;
const SPEEDS: i32 = 40;

/// A cell's ambiguities from a search of every degree and every speed from 0.2 to 50 m/s. It is
/// thousands of times slower than [`Inverter`](super::Inverter), and does not check the looks.
pub fn brute_force(looks: &[Look], gmf: &Gmf, method: Method) -> Ambiguities {
    let ratio = (FASTEST_M_S / SLOWEST_M_S).powf(1.0 / f64::from(SPEEDS));
    let best_along = |direction: f64| {
        let wind = |speed| Wind::new(speed, Degrees(direction));
        let cost_at = |speed| cost(looks, gmf, method, wind(speed));
        // Each side of a step in the model may have a minimum of its own.
        let sides = match gmf.step() {
            Some(step) => vec![(SLOWEST_M_S, step - 1e-9), (step, FASTEST_M_S)],
            None => vec![(SLOWEST_M_S, FASTEST_M_S)],
        };
        let (speed, cost) = least(sides.into_iter().map(|(low, high)| {
            let grid = (0..=SPEEDS).map(|i| (SLOWEST_M_S * ratio.powi(i)).clamp(low, high));
            let (near, _) = least(grid.map(|speed| (speed, cost_at(speed))));
            golden_section((near / ratio).max(low), (near * ratio).min(high), cost_at)
        }));
        (wind(speed), cost)
    };
    let ridge: Vec<f64> = (0..DIRECTIONS).map(|degree| best_along(degree as f64).1).collect();
    let mut found = Ambiguities::default();
    for i in 0..DIRECTIONS {
        if ridge[i] < ridge[(i + DIRECTIONS - 1) % DIRECTIONS]
            && ridge[i] <= ridge[(i + 1) % DIRECTIONS]
        {
            let (direction, _) =
                golden_section(i as f64 - 1.0, i as f64 + 1.0, |d| best_along(d).1);
            let (wind, cost) = best_along(direction);
            found.insert(wind, cost);
        }
    }
    found.weigh(found.ranked.map(|ambiguity| cost(looks, gmf, Method::Corrected, ambiguity.wind)));
    found
}

/// The point with the lowest value.
fn least(points: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    points
        .fold((f64::NAN, f64::INFINITY), |best, point| if point.1 < best.1 { point } else { best })
}

/// The minimum of `f` between `a` and `b`, as a point.
fn golden_section(mut a: f64, mut b: f64, f: impl Fn(f64) -> f64) -> (f64, f64) {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let probe = |from: f64, to: f64| (from + GOLDEN * (to - from), f(from + GOLDEN * (to - from)));
    let mut best = probe(a, b);
    for _ in 0..24 {
        let other = probe(b, a);
        if other.1 < best.1 {
            (b, best) = (best.0, other);
        } else {
            (a, b) = (b, other.0);
        }
    }
    best
}
