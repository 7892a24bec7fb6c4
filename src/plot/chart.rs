//! Lines, markers and shaded areas on two axes.

use plotters::prelude::{Color, DrawingBackend};

use super::canvas::{Canvas, Frame, GRID, Point, colour};
use super::{Axis, extent, significant};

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
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Series {
    pub(super) label: String,
    pub(super) style: Style,
    pub(super) colour: usize,
    points: Vec<Point>,
}

/// A panel of series. Their labels make the figure's legend.
#[derive(Debug, Clone)]
pub struct Chart {
    pub(super) title: String,
    x: Axis,
    y: Axis,
    pub(super) series: Vec<Series>,
}

impl Chart {
    /// An empty chart.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Adds a series in the theme's colour number `colour`. Values beyond an axis are held at its
    /// end, and points with a NaN are left out.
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

    pub(super) fn axes(&self) -> [Axis; 2] {
        let points = || self.series.iter().flat_map(|series| &series.points);
        [self.x.fitted(points().map(|point| point.0)), self.y.fitted(points().map(|point| point.1))]
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let [x, y] = self.axes();
        for (at, _) in x.marks(frame.width) {
            canvas.line(&[frame.at((at, 0.0)), frame.at((at, 1.0))], GRID, 0.5);
        }
        for (at, _) in y.marks(frame.height) {
            canvas.line(&[frame.at((0.0, at)), frame.at((1.0, at))], GRID, 0.5);
        }
        for series in &self.series {
            let place = |point: &Point| {
                frame.at((x.fraction(point.0).clamp(0.0, 1.0), y.fraction(point.1).clamp(0.0, 1.0)))
            };
            series.draw(canvas, &series.points.iter().map(place).collect::<Vec<_>>());
        }
    }

    /// A short series in full; a long one by its extent and mean.
    pub(super) fn digest(&self) -> Vec<String> {
        let line = |series: &Series| {
            let values = || series.points.iter().map(|point| point.1);
            let (low, high) = extent(values());
            let (kind, numbers) = match series.points.len() {
                0..=12 => ("values".into(), values().collect()),
                n => (
                    format!("min, mean, max of {n}"),
                    vec![low, values().sum::<f64>() / n as f64, high],
                ),
            };
            let numbers: Vec<String> =
                numbers.into_iter().map(|number| significant(number, 3)).collect();
            format!("{}, {kind}: {}", series.label, numbers.join(" "))
        };
        self.series.iter().map(line).collect()
    }
}

impl Series {
    /// An entry for a legend alone.
    pub(super) fn key(label: &str, colour: usize) -> Self {
        Self { label: label.into(), style: Style::Markers, colour, points: Vec::new() }
    }

    /// Draws this series' style through `points` on the page.
    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, points: &[Point]) {
        let colour = colour(self.colour);
        match self.style {
            Style::Line | Style::MarkedLine => canvas.line(points, colour, 1.5),
            Style::Dashed => canvas.dashed(points, colour, 1.5),
            Style::Area => canvas.polygon(points, colour.mix(0.55)),
            Style::Markers => {}
        }
        if matches!(self.style, Style::Markers | Style::MarkedLine) {
            points.iter().for_each(|&point| canvas.dot(point, 2.75, colour));
        }
    }
}
