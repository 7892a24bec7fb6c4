//! Text beside the points of a chart, placed so that it hides no point, line or other text.

use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Frame, INK, Point, TEXT_SIZE, text_width};

/// The lengths that are tried for the line from a point to its text, in points.
const LEADERS: [f64; 4] = [10.0, 18.0, 28.0, 40.0];
/// The directions that are tried for it, as steps right and down.
const DIRECTIONS: [Point; 8] = [
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.7, -0.7),
    (-0.7, 0.7),
    (0.7, 0.7),
    (-0.7, -0.7),
    (0.0, -1.0),
    (0.0, 1.0),
];
/// The room that a marker takes.
const MARKER_SIDE: f64 = 6.0;

fn centred((x, y): Point, width: f64, height: f64) -> Frame {
    Frame { left: x - width / 2.0, top: y - height / 2.0, width, height }
}

fn overlap(a: &Frame, b: &Frame) -> bool {
    let across = a.left < b.left + b.width && b.left < a.left + a.width;
    let down = a.top < b.top + b.height && b.top < a.top + a.height;
    across && down
}

fn holds(outer: &Frame, inner: &Frame) -> bool {
    let across = outer.left <= inner.left && inner.left + inner.width <= outer.left + outer.width;
    let down = outer.top <= inner.top && inner.top + inner.height <= outer.top + outer.height;
    across && down
}

/// Small boxes along a straight line.
fn along(from: Point, to: Point) -> impl Iterator<Item = Frame> {
    let steps = ((to.0 - from.0).hypot(to.1 - from.1) / 2.0).ceil().max(1.0);
    (0..=steps as usize).map(move |step| {
        let share = step as f64 / steps;
        centred((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)), 1.0, 1.0)
    })
}

/// The room that a chart's markers, lines and labels have taken.
#[derive(Default)]
pub(super) struct Labels {
    markers: Vec<Frame>,
    lines: Vec<Frame>,
    texts: Vec<Frame>,
}

impl Labels {
    /// Keeps labels off the `points` of a series, and off the line through them if it has one.
    pub(super) fn avoid(&mut self, points: &[Point], has_line: bool) {
        self.markers.extend(points.iter().map(|&at| centred(at, MARKER_SIDE, MARKER_SIDE)));
        if has_line {
            self.lines.extend(points.array_windows().flat_map(|&[from, to]| along(from, to)));
        }
    }

    /// Writes `text` near a `point`, with a line to it. If the `frame` has no room, it is left out.
    pub(super) fn draw<B: DrawingBackend>(
        &mut self,
        canvas: &mut Canvas<B>,
        frame: Frame,
        text: &str,
        point: Point,
    ) {
        let width = text_width(text) + MARKER_SIDE;
        let own = centred(point, 1.0, 1.0);
        let others = self.markers.iter().filter(|marker| !overlap(marker, &own));
        let solids: Vec<Frame> = others.chain(&self.texts).copied().collect();
        let hits = |room: &Frame, taken: &[Frame]| taken.iter().any(|other| overlap(room, other));
        for length in LEADERS {
            for (right, down) in DIRECTIONS {
                let start =
                    (point.0 + right * MARKER_SIDE / 2.0, point.1 + down * MARKER_SIDE / 2.0);
                let end = (point.0 + right * length, point.1 + down * length);
                // The line ends at the text's side, or at its top or foot if it is upright.
                let middle = if right == 0.0 {
                    (end.0, end.1 + down * TEXT_SIZE / 2.0)
                } else {
                    (end.0 + right.signum() * width / 2.0, end.1)
                };
                let room = centred(middle, width, TEXT_SIZE);
                let is_free = !hits(&room, &solids) && !hits(&room, &self.lines);
                if holds(&frame, &room)
                    && is_free
                    && !along(start, end).any(|part| hits(&part, &solids))
                {
                    canvas.line(&[start, end], INK, 0.5);
                    canvas.text(text, middle, HPos::Center);
                    self.texts.push(room);
                    self.lines.extend(along(start, end));
                    return;
                }
            }
        }
    }
}
