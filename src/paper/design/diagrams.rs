//! Figs. 1 and 2.

use crate::error::Result;
use crate::paper::Paper;
use crate::paper::shared::GREY;
use crate::plot::{Diagram, Figure};
use crate::units::Degrees;

/// A point `radius` from the satellite, at a bearing from the track.
fn polar(radius: f64, bearing: f64) -> (f64, f64) {
    (50.0 + radius * Degrees(bearing).sin(), 56.0 - radius * Degrees(bearing).cos())
}

fn arc(radius: f64, from: i32, to: i32) -> impl Iterator<Item = (f64, f64)> {
    (from..=to).step_by(5).map(move |bearing| polar(radius, bearing.into()))
}

/// An elliptical footprint that reaches from `near` to `far` along a bearing.
fn footprint(near: f64, far: f64, width: f64, bearing: f64) -> impl Iterator<Item = (f64, f64)> {
    (0..36).map(move |step| {
        let around = Degrees(10.0 * f64::from(step));
        let along = (near + far + (far - near) * around.cos()) / 2.0;
        let across = width / 2.0 * around.sin();
        polar(along.hypot(across), bearing + Degrees::from_radians(across.atan2(along)).0)
    })
}

pub(crate) fn scan_geometries(_: &Paper) -> Result<Figure> {
    let view = |title, swaths: &[(f64, f64)]| {
        let mut view = Diagram::new(title, 116.0);
        for &(left, right) in swaths {
            view.node(((left + right) / 2.0, 54.0), (right - left, 104.0), "", GREY);
        }
        view.arrow([(50.0, 56.0), (50.0, 4.0)]);
        view.dashed([(50.0, 56.0), (50.0, 106.0)]);
        view
    };
    let mut fixed = view("Fixed fan beams", &[(12.0, 40.0), (60.0, 88.0)]);
    for bearing in [45.0, 90.0, 135.0, 225.0, 270.0, 315.0] {
        let stretch = 1.0 / Degrees(bearing).sin().abs();
        fixed.area(footprint(10.0 * stretch, 38.0 * stretch, 4.5, bearing), 0);
    }
    fixed.label((50.0, 112.0), "a gap under the track");

    let mut pencil = view("Rotating pencil beams", &[(4.0, 96.0)]);
    for (radius, bearing, colour) in [(31.0, 50.0, 0), (42.0, 230.0, 1)] {
        pencil.dashed(arc(radius, 0, 360));
        pencil.dashed([polar(0.0, 0.0), polar(radius, bearing)]);
        pencil.area(footprint(radius - 4.0, radius + 4.0, 8.0, bearing), colour);
    }
    pencil.arrow(arc(15.0, 80, 160));
    pencil.label((50.0, 112.0), "two spots, each on its circle");

    let mut fan = view("Rotating fan beam", &[(4.0, 96.0)]);
    [20.0, 45.5].into_iter().for_each(|radius| fan.dashed(arc(radius, 0, 360)));
    fan.area(footprint(20.0, 45.5, 5.5, 50.0), 0);
    fan.arrow(arc(13.0, 80, 160));
    fan.label((50.0, 112.0), "one strip that sweeps a ring");

    let mut views = [fixed, pencil, fan];
    views.iter_mut().for_each(|view| view.area(arc(2.2, 0, 355), GREY));
    Ok(Figure::new(3, views))
}

/// Boxes down the page, joined by arrows. Box `i` is centred at height `level(i)`.
pub(crate) fn flow(centre: f64, width: f64, boxes: &[(&str, usize)]) -> Diagram {
    let mut chart = Diagram::new("", level(boxes.len() - 1) + 3.0);
    for (i, (text, colour)) in boxes.iter().enumerate() {
        chart.node((centre, level(i)), (width, BOX_HEIGHT), text, *colour);
        if i > 0 {
            chart.arrow([
                (centre, level(i - 1) + BOX_HEIGHT / 2.0),
                (centre, level(i) - BOX_HEIGHT / 2.0),
            ]);
        }
    }
    chart
}

pub(crate) const BOX_HEIGHT: f64 = 5.4;

pub(crate) fn level(index: usize) -> f64 {
    2.8 + 7.8 * index as f64
}

pub(crate) fn design_flow(_: &Paper) -> Result<Figure> {
    let mut chart = flow(
        36.0,
        64.0,
        &[
            (
                "Asked: swaths, resolutions, Kp\nGiven: height, frequency, pulse width, noise figure, loss, reference σ⁰",
                2,
            ),
            ("1. Look and incidence angles\neqs. 1–3", 0),
            ("2. Slant ranges, beamwidths and antenna size\neqs. 4–9", 0),
            ("3. Rotation rate and PRF\neqs. 10–12", 0),
            ("4. Chirp bandwidth\neq. 13", 0),
            ("5. Bandwidth after dechirping\neq. 14", 0),
            ("6. Signal-to-noise ratio, doubled for safety\neqs. 15 and 16", 0),
            ("7. Peak power\neq. 17", 0),
            ("The instrument", 2),
        ],
    );
    let middle = (level(4) + level(7)) / 2.0;
    chart.node(
        (86.0, middle),
        (24.0, 8.0),
        "Simulate three scenes\nand score the winds\n(Fig. 3)",
        1,
    );
    chart.arrow([(68.0, level(7)), (86.0, level(7)), (86.0, middle + 4.0)]);
    chart.arrow([(86.0, middle - 4.0), (86.0, level(4)), (68.0, level(4))]);
    chart.label((79.0, level(4) - 1.6), "next bandwidth");
    Ok(Figure::new(1, [chart]))
}
