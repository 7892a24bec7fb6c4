//! Lines, markers and shaded areas on two axes.

use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

use super::axis::Tick;
use super::canvas::{Canvas, Frame, GRID, Point, colour};
use super::labels::Labels;
use super::{Axis, Figure, extent, listed};

/// Sizes in points: of a series, and of its key in the legend.
const LINE_WIDTH: f64 = 1.5;
const MARKER_RADIUS: f64 = 2.75;
const KEY_WIDTH: f64 = 22.0;
const KEY_HEIGHT: f64 = 10.0;
const KEY_TO_LABEL: f64 = 29.0;
const AREA_OPACITY: f64 = 0.55;
const BAND_OPACITY: f64 = 0.22;
/// These are held at the two ends of any axis.
const EDGES: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// A snapshot lists every value of a series up to this long.
const SHORT_SERIES: usize = 12;
/// Of a longer series, a snapshot lists about this many points.
const SAMPLES: usize = 5;

/// How a series is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A solid line.
    Line,
    /// A dashed line.
    Dashed,
    /// A dot at each point.
    Markers,
    /// A solid line with dots.
    MarkedLine,
    /// The polygon that the points enclose.
    Area,
    /// That polygon in a pale tint, to stand behind a line of the same colour.
    Band,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Series {
    pub(super) label: String,
    style: Style,
    colour: usize,
    points: Vec<Point>,
}

/// A panel of series. Their labels make the figure's legend.
#[derive(Debug, Clone)]
pub struct Chart {
    pub(super) title: String,
    x: Axis,
    y: Axis,
    pub(super) series: Vec<Series>,
    labels: Vec<(String, Point)>,
}

impl Chart {
    /// An empty chart.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new(), labels: Vec::new() }
    }

    /// Adds a series in the theme's colour number `colour`: 0 is blue, 1 red, 2 green, 3 pink, 4
    /// orange, 5 pale blue and 6 grey. Values beyond an axis are held at its end, and points with a
    /// NaN are left out.
    pub fn add(
        &mut self,
        label: impl Into<String>,
        style: Style,
        colour: usize,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) {
        let points = points.into_iter().filter(|(x, y)| !x.is_nan() && !y.is_nan()).collect();
        self.series.push(Series { label: label.into(), style, colour, points });
    }

    /// Shows the chart in a notebook; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        Figure::new(1, [self.clone()]).evcxr_display();
    }

    /// Adds a dashed line at height `y`, from side to side.
    pub(crate) fn level(&mut self, label: impl Into<String>, colour: usize, y: f64) {
        self.add(label, Style::Dashed, colour, EDGES.map(|x| (x, y)));
    }

    /// Adds a dashed line at `x`, from bottom to top.
    pub(crate) fn upright(&mut self, label: impl Into<String>, colour: usize, x: f64) {
        self.add(label, Style::Dashed, colour, EDGES.map(|y| (x, y)));
    }

    /// Shades the heights from `low` to `high`, from side to side.
    pub(crate) fn shade(&mut self, label: impl Into<String>, colour: usize, low: f64, high: f64) {
        let [left, right] = EDGES;
        let corners = [(left, low), (right, low), (right, high), (left, high)];
        self.add(label, Style::Area, colour, corners);
    }

    /// Writes `text` beside a point. Where there is no room for all, earlier ones come first.
    pub(crate) fn label(&mut self, text: String, point: Point) {
        if !point.0.is_nan() && !point.1.is_nan() {
            self.labels.push((text, point));
        }
    }

    pub(super) fn axes(&self) -> [Axis; 2] {
        let points = || self.series.iter().flat_map(|series| &series.points);
        [self.x.fitted(points().map(|point| point.0)), self.y.fitted(points().map(|point| point.1))]
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let [x, y] = self.axes();
        for Tick { fraction: at, .. } in x.marks(frame.width) {
            canvas.line(&[frame.at((at, 0.0)), frame.at((at, 1.0))], GRID, 0.5);
        }
        for Tick { fraction: at, .. } in y.marks(frame.height) {
            canvas.line(&[frame.at((0.0, at)), frame.at((1.0, at))], GRID, 0.5);
        }
        let place = |point: &Point| {
            frame.at((x.fraction(point.0).clamp(0.0, 1.0), y.fraction(point.1).clamp(0.0, 1.0)))
        };
        for series in &self.series {
            series.draw(canvas, &series.points.iter().map(place).collect::<Vec<_>>());
        }
        let mut labels = Labels::default();
        for series in self.series.iter().filter(|_| !self.labels.is_empty()) {
            let points: Vec<Point> = series.points.iter().map(place).collect();
            labels.avoid(&points, series.style != Style::Markers);
        }
        for (text, point) in &self.labels {
            labels.draw(canvas, frame, text, place(point));
        }
    }

    pub(super) fn digest(&self) -> Vec<String> {
        self.series.iter().map(Series::digest).collect()
    }
}

impl Series {
    /// An entry for a legend alone.
    pub(super) fn key(label: &str, colour: usize) -> Self {
        Self { label: label.into(), style: Style::Markers, colour, points: Vec::new() }
    }

    /// A short series in full. A long one by its extent and mean along each axis, and by evenly
    /// spaced points, which tell a curve from its mirror image.
    fn digest(&self) -> String {
        let (x, y): (Vec<f64>, Vec<f64>) = self.points.iter().copied().unzip();
        let count = self.points.len();
        if count <= SHORT_SERIES {
            return format!("{}, x: {}; y: {}", self.label, listed(&x), listed(&y));
        }
        let along = |values: &[f64]| {
            let (low, high) = extent(values.iter().copied());
            let mean = values.iter().sum::<f64>() / count as f64;
            let sampled: Vec<f64> = values.iter().copied().step_by(count / SAMPLES).collect();
            format!("{} (min, mean, max {})", listed(&sampled), listed(&[low, mean, high]))
        };
        format!("{}, of {count} points, x: {}; y: {}", self.label, along(&x), along(&y))
    }

    /// Draws its entry in the legend, from the left.
    pub(super) fn draw_key<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, (left, y): Point) {
        let right = left + KEY_WIDTH;
        let top = y - KEY_HEIGHT / 2.0;
        let bottom = y + KEY_HEIGHT / 2.0;
        let key: &[Point] = match self.style {
            Style::Markers => &[(left + KEY_WIDTH / 2.0, y)],
            Style::Area | Style::Band => {
                &[(left, top), (right, top), (right, bottom), (left, bottom)]
            }
            _ => &[(left, y), (right, y)],
        };
        self.draw(canvas, key);
        canvas.text(&self.label, (left + KEY_TO_LABEL, y), HPos::Left);
    }

    /// Draws this series' style through `points` on the page.
    fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, points: &[Point]) {
        let colour = colour(self.colour);
        match self.style {
            Style::Line | Style::MarkedLine => canvas.line(points, colour, LINE_WIDTH),
            Style::Dashed => canvas.dashed(points, colour, LINE_WIDTH),
            Style::Area => canvas.polygon(points, colour.mix(AREA_OPACITY)),
            Style::Band => canvas.polygon(points, colour.mix(BAND_OPACITY)),
            Style::Markers => {}
        }
        if matches!(self.style, Style::Markers | Style::MarkedLine) {
            points.iter().for_each(|&point| canvas.dot(point, MARKER_RADIUS, colour));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mirrored_or_shifted_curve_has_another_digest() {
        for count in [5, 100] {
            let digest = |curve: &dyn Fn(f64) -> Point| {
                let mut chart = Chart::new("", Axis::new("x"), Axis::new("y"));
                chart.add("", Style::Line, 0, (0..=count).map(f64::from).map(curve));
                chart.digest()
            };
            let rising = digest(&|x| (x, x));
            assert_ne!(rising, digest(&|x| (f64::from(count) - x, x)));
            assert_ne!(rising, digest(&|x| (x, f64::from(count) - x)));
            assert_ne!(rising, digest(&|x| (x + 1.0, x)));
        }
    }
}
