//! The plain search on the exact model. It is the reference for [`Inverter`](super::Inverter).

use super::{Ambiguities, Look, cost};
use crate::gmf::{FASTEST_M_S, Gmf, SLOWEST_M_S};
use crate::method::Method;
use crate::units::Degrees;
use crate::wind::Wind;

const DIRECTIONS: usize = 360;
const SPEEDS: i32 = 40;

/// A function's value at one place.
#[derive(Clone, Copy)]
struct Point {
    at: f64,
    value: f64,
}

/// A cell's ambiguities from a search of every degree and every speed from 0.2 to 50 m/s. It is
/// thousands of times slower than [`Inverter`](super::Inverter), and does not check the looks.
pub fn brute_force(looks: &[Look], gmf: &Gmf, method: Method) -> Ambiguities {
    let best_along = |direction: f64| {
        best_speed(gmf, |speed| cost(looks, gmf, method, Wind::new(speed, Degrees(direction))))
    };
    let least_cost = |direction: f64| best_along(direction).value;
    let ridge: Vec<f64> = (0..DIRECTIONS).map(|degree| least_cost(degree as f64)).collect();
    let mut found = Ambiguities::default();
    for degree in 0..DIRECTIONS {
        let before = ridge[(degree + DIRECTIONS - 1) % DIRECTIONS];
        let after = ridge[(degree + 1) % DIRECTIONS];
        if ridge[degree] < before && ridge[degree] <= after {
            let direction = golden_section(degree as f64 - 1.0, degree as f64 + 1.0, least_cost).at;
            let speed = best_along(direction);
            found.insert(Wind::new(speed.at, Degrees(direction)), speed.value);
        }
    }
    found.weigh(found.ranked.map(|ambiguity| cost(looks, gmf, Method::Corrected, ambiguity.wind)));
    found
}

/// The best of a geometric series of speeds, refined between its neighbours.
fn best_speed(gmf: &Gmf, cost: impl Fn(f64) -> f64) -> Point {
    let ratio = (FASTEST_M_S / SLOWEST_M_S).powf(1.0 / f64::from(SPEEDS));
    let best_between = |low: f64, high: f64| {
        let speeds = (0..=SPEEDS).map(|step| (SLOWEST_M_S * ratio.powi(step)).clamp(low, high));
        let near = least(speeds.map(|speed| Point { at: speed, value: cost(speed) })).at;
        golden_section((near / ratio).max(low), (near * ratio).min(high), &cost)
    };
    match gmf.step() {
        // Each side of a step in the model may have a minimum of its own.
        Some(step) => {
            least([best_between(SLOWEST_M_S, step - 1e-9), best_between(step, FASTEST_M_S)])
        }
        None => best_between(SLOWEST_M_S, FASTEST_M_S),
    }
}

fn least(points: impl IntoIterator<Item = Point>) -> Point {
    let lower = |best: Point, point: Point| if point.value < best.value { point } else { best };
    points.into_iter().fold(Point { at: f64::NAN, value: f64::INFINITY }, lower)
}

/// The minimum of `function` between `a` and `b`.
fn golden_section(mut a: f64, mut b: f64, function: impl Fn(f64) -> f64) -> Point {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let probe = |from: f64, to: f64| {
        let at = from + GOLDEN * (to - from);
        Point { at, value: function(at) }
    };
    let mut best = probe(a, b);
    for _ in 0..24 {
        let other = probe(b, a);
        if other.value < best.value {
            b = best.at;
            best = other;
        } else {
            a = b;
            b = other.at;
        }
    }
    best
}
