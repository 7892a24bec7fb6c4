//! A grid of values in colour, with arrows and marks over it.

use ndarray::Array2;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Frame, INK, Point};
use super::{Axis, extent, significant};

const MISSING: RGBColor = RGBColor(175, 175, 175);
/// ColorBrewer's blue–red.
const DIVERGING: [RGBColor; 5] = [
    RGBColor(5, 48, 97),
    RGBColor(103, 169, 207),
    RGBColor(247, 247, 247),
    RGBColor(239, 138, 98),
    RGBColor(103, 0, 31),
];
/// Colours are rounded to this many levels, which keeps PNG files small.
const LEVELS: f64 = 64.0;
/// Points between arrows.
const ARROW_SPACING: f64 = 17.0;

/// Values to colours. A figure shows one colour bar for each scale in it.
#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    axis: Axis,
    diverging: bool,
}

impl Scale {
    /// Viridis from `low` to `high`.
    pub fn sequential(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self { axis: Axis::new(label).range(low, high), diverging: false }
    }

    /// Blue through white to red, from −`limit` to `limit`.
    pub fn diverging(label: impl Into<String>, limit: f64) -> Self {
        let ticks = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|share| share * limit);
        Self { axis: Axis::new(label).range(-limit, limit).ticks(&ticks), diverging: true }
    }

    fn palette(&self) -> Vec<RGBColor> {
        let diverging = DerivedColorMap::new(&DIVERGING);
        let colour = |at: f64| {
            if self.diverging { diverging.get_color(at) } else { ViridisRGB::get_color(at) }
        };
        (0..=LEVELS as u32).map(|level| colour(f64::from(level) / LEVELS)).collect()
    }

    /// The bar's pointed ends say that values beyond it take the end colours.
    pub(super) fn draw_bar<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let palette = self.palette();
        for (level, &colour) in palette.iter().enumerate() {
            let edge = |side: f64| ((level as f64 + side) / LEVELS).clamp(0.0, 1.0);
            canvas.rectangle(frame.at((edge(-0.5), 1.0)), frame.at((edge(0.5), 0.0)), colour);
        }
        for (end, tip, colour) in [(0.0, -0.03, palette[0]), (1.0, 1.03, palette[LEVELS as usize])]
        {
            canvas.polygon(
                &[(end, 0.0), (end, 1.0), (tip, 0.5)].map(|corner| frame.at(corner)),
                colour.into(),
            );
        }
        canvas.outline(frame);
        self.axis.draw_below(canvas, frame);
    }
}

/// A panel that shows a grid, with its first row at the top. NaN is grey.
#[derive(Debug, Clone)]
pub struct Map {
    pub(super) title: String,
    pub(super) axes: [Axis; 2],
    pub(super) scale: Scale,
    pub(super) values: Array2<f64>,
    arrows: Option<Array2<Option<Point>>>,
    dots: Option<Array2<bool>>,
    pins: Vec<(Point, String)>,
}

impl Map {
    /// The axes' ranges are the grid's outer edges; without ranges they count cells.
    pub fn new(
        title: impl Into<String>,
        x: Axis,
        y: Axis,
        scale: Scale,
        values: Array2<f64>,
    ) -> Self {
        let axes = [x.or_range(0.0, values.ncols() as f64), y.or_range(0.0, values.nrows() as f64)];
        Self {
            title: title.into(),
            axes,
            scale,
            values,
            arrows: None,
            dots: None,
            pins: Vec::new(),
        }
    }

    /// Adds thinned arrows of equal length, from each cell's (rightward, upward) vector.
    pub fn arrows(self, vectors: Array2<Option<(f64, f64)>>) -> Self {
        Self { arrows: Some(vectors), ..self }
    }

    /// Dots the cells that are `true`.
    pub fn dots(self, cells: Array2<bool>) -> Self {
        Self { dots: Some(cells), ..self }
    }

    /// Marks a point, in the axes' units.
    pub fn pin(mut self, x: f64, y: f64, label: impl Into<String>) -> Self {
        self.pins.push(((x, y), label.into()));
        self
    }

    fn fraction(&self, at: (usize, usize)) -> f64 {
        self.values.get(at).map_or(f64::NAN, |&value| self.scale.axis.fraction(value))
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let (rows, columns) = self.values.dim();
        let palette = self.scale.palette();
        // A grid finer than the page is thinned.
        let (down, across) = (rows.min(frame.height as usize), columns.min(frame.width as usize));
        let corner =
            |i: usize, j: usize| frame.at((j as f64 / across as f64, 1.0 - i as f64 / down as f64));
        for (i, j) in ndarray::indices((down, across)) {
            let fraction = self.fraction((i * rows / down, j * columns / across));
            let colour = if fraction.is_nan() {
                MISSING
            } else {
                palette[(fraction.clamp(0.0, 1.0) * LEVELS).round() as usize]
            };
            canvas.rectangle(corner(i, j), corner(i + 1, j + 1), colour);
        }
        let centre = |(row, column): (usize, usize)| {
            frame.at((
                (column as f64 + 0.5) / columns as f64,
                1.0 - (row as f64 + 0.5) / rows as f64,
            ))
        };
        for (at, _) in
            self.dots.iter().flat_map(|dots| dots.indexed_iter()).filter(|(_, dotted)| **dotted)
        {
            canvas.dot(centre(at), (0.25 * frame.width / columns as f64).min(2.0), INK);
        }
        let count = |cells: usize, length: f64| cells.min((length / ARROW_SPACING) as usize);
        let (down, across) = (count(rows, frame.height), count(columns, frame.width));
        for (i, j) in ndarray::indices((down, across)) {
            let at = ((2 * i + 1) * rows / (2 * down), (2 * j + 1) * columns / (2 * across));
            let vector = self.arrows.as_ref().and_then(|arrows| *arrows.get(at)?);
            if let Some((right, up)) = vector.filter(|(right, up)| right.hypot(*up) > 0.0) {
                let ((x, y), reach) = (centre(at), 0.38 * ARROW_SPACING / right.hypot(up));
                let colour =
                    if self.scale.diverging || self.fraction(at) > 0.62 { INK } else { WHITE };
                canvas.arrow(
                    (x - right * reach, y + up * reach),
                    (x + right * reach, y - up * reach),
                    4.5,
                    colour,
                );
            }
        }
        for ((x, y), label) in &self.pins {
            let at = frame.at((self.axes[0].fraction(*x), self.axes[1].fraction(*y)));
            canvas.dot(at, 8.5, INK);
            canvas.dot(at, 7.75, WHITE);
            canvas.text(label, at, HPos::Center);
        }
    }

    pub(super) fn digest(&self) -> Vec<String> {
        let present: ndarray::Array1<f64> =
            self.values.iter().copied().filter(|value| !value.is_nan()).collect();
        let (low, high) = extent(present.iter().copied());
        let numbers = [low, present.mean().unwrap_or(f64::NAN), high, present.std(0.0)]
            .map(|number| significant(number, 3));
        let mut lines =
            vec![format!("min, mean, max, sd of {}: {}", present.len(), numbers.join(" "))];
        if let Some(arrows) = &self.arrows {
            let mean = |part: fn(&Point) -> f64| {
                significant(arrows.iter().flatten().map(part).sum::<f64>() / arrows.len() as f64, 3)
            };
            lines.push(format!(
                "mean arrow: {} {}",
                mean(|vector| vector.0),
                mean(|vector| vector.1)
            ));
        }
        lines.extend(
            self.dots
                .iter()
                .map(|dots| format!("dots: {}", dots.iter().filter(|&&dot| dot).count())),
        );
        lines.extend(self.pins.iter().map(|((x, y), label)| {
            format!("{label}: {} {}", significant(*x, 3), significant(*y, 3))
        }));
        lines
    }
}
