//! A grid of values in colour, with arrows and marks over it.

use ndarray::Array2;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Frame, INK, Point, colour};
use super::chart::Series;
use super::picture::Picture;
use super::{Axis, Figure, Scale, extent, listed};

const MISSING: RGBColor = RGBColor(190, 194, 200);
const LAND: RGBColor = RGBColor(226, 222, 196);
/// The theme's colour for marked cells.
const MARK: usize = 1;
/// Points between arrows.
const ARROW_SPACING: f64 = 17.0;
/// Half an arrow's length, and its head's, in points.
const ARROW_REACH: f64 = 0.38 * ARROW_SPACING;
const ARROW_HEAD: f64 = 4.5;

#[derive(Debug, Clone)]
struct Pin {
    x: f64,
    y: f64,
    label: String,
}

/// Cells that are painted over, and their entry in the legend.
#[derive(Debug, Clone)]
pub(super) struct Marks {
    pub(super) key: Series,
    cells: Array2<bool>,
}

/// The cell, of `cells`, under the middle of one of `parts` equal parts.
fn cell_under(part: usize, parts: usize, cells: usize) -> usize {
    (2 * part + 1) * cells / (2 * parts)
}

/// How far along `len` cells the middle of one lies, from 0 to 1.
fn middle(index: usize, len: usize) -> f64 {
    (index as f64 + 0.5) / len as f64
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
    pins: Vec<Pin>,
    land: Option<fn(f64, f64) -> f64>,
    pub(super) marks: Option<Marks>,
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
            land: None,
            marks: None,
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
        self.pins.push(Pin { x, y, label: label.into() });
        self
    }

    /// Shows the map in a notebook; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        Figure::new(1, [self.clone()]).evcxr_display();
    }

    /// Draws land and coasts. Land is where `share` of a point, in the axes' units, is over a half.
    pub(crate) fn land(self, share: fn(f64, f64) -> f64) -> Self {
        Self { land: Some(share), ..self }
    }

    /// Paints the cells that are `true` in a colour that the legend calls `label`.
    pub(crate) fn marks(self, label: &str, cells: Array2<bool>) -> Self {
        Self { marks: Some(Marks { key: Series::key(label, MARK), cells }), ..self }
    }

    /// The colours, land and marks, at `density` pixels to a point.
    pub(super) fn picture(&self, frame: Frame, density: f64) -> Picture {
        let mut palette = self.scale.palette();
        let mut add = |colour: RGBColor| {
            palette.push(colour);
            palette.len() as u8 - 1
        };
        let missing = add(MISSING);
        let ashore = add(LAND);
        let coast = add(INK);
        let marked = add(colour(MARK));

        let height = (frame.height * density).ceil() as usize;
        let width = (frame.width * density).ceil() as usize;
        let [x, y] = &self.axes;
        let is_land = Array2::from_shape_fn((height + 1, width + 1), |(i, j)| {
            self.land.is_some_and(|land| {
                land(x.value(middle(j, width)), y.value(1.0 - middle(i, height))) > 0.5
            })
        });
        let (rows, columns) = self.values.dim();
        let pixels = Array2::from_shape_fn((height, width), |(i, j)| {
            let cell = (cell_under(i, height, rows), cell_under(j, width, columns));
            let level = self.values.get(cell).and_then(|&value| self.scale.level(value));
            let on_land = is_land[(i, j)];
            match &self.marks {
                _ if on_land != is_land[(i + 1, j)] || on_land != is_land[(i, j + 1)] => coast,
                Some(marks) if marks.cells.get(cell) == Some(&true) => marked,
                _ => level.unwrap_or(if on_land { ashore } else { missing }),
            }
        });
        Picture { pixels, palette }
    }

    /// The middle of a cell, on the page.
    fn centre(&self, frame: Frame, (row, column): (usize, usize)) -> Point {
        let (rows, columns) = self.values.dim();
        frame.at((middle(column, columns), 1.0 - middle(row, rows)))
    }

    /// Black or white, whichever shows better on a cell.
    fn ink_on(&self, cell: (usize, usize)) -> RGBColor {
        let is_dark = self.values.get(cell).is_some_and(|&value| self.scale.is_dark(value));
        if is_dark { WHITE } else { INK }
    }

    /// Draws what lies over the [`picture`](Self::picture).
    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let dot_radius = (0.25 * frame.width / self.values.ncols() as f64).min(2.0);
        for (cell, &dotted) in self.dots.iter().flat_map(|dots| dots.indexed_iter()) {
            if dotted {
                canvas.dot(self.centre(frame, cell), dot_radius, self.ink_on(cell));
            }
        }
        self.draw_arrows(canvas, frame);
        let [x, y] = &self.axes;
        for pin in &self.pins {
            let at = frame.at((x.fraction(pin.x), y.fraction(pin.y)));
            canvas.dot(at, 8.5, INK);
            canvas.dot(at, 7.75, WHITE);
            canvas.text(&pin.label, at, HPos::Center);
        }
    }

    fn draw_arrows<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let Some(arrows) = &self.arrows else { return };
        let (rows, columns) = self.values.dim();
        let down = rows.min((frame.height / ARROW_SPACING) as usize);
        let across = columns.min((frame.width / ARROW_SPACING) as usize);
        for (i, j) in ndarray::indices((down, across)) {
            let cell = (cell_under(i, down, rows), cell_under(j, across, columns));
            let Some(&Some((right, up))) = arrows.get(cell) else { continue };
            let length = right.hypot(up);
            if length > 0.0 {
                let (x, y) = self.centre(frame, cell);
                let reach = ARROW_REACH / length;
                let tail = (x - right * reach, y + up * reach);
                let tip = (x + right * reach, y - up * reach);
                canvas.arrow(tail, tip, ARROW_HEAD, self.ink_on(cell));
            }
        }
    }

    pub(super) fn digest(&self) -> Vec<String> {
        let present: ndarray::Array1<f64> =
            self.values.iter().copied().filter(|value| !value.is_nan()).collect();
        let (low, high) = extent(present.iter().copied());
        let mean = present.mean().unwrap_or(f64::NAN);
        let summary = listed(&[low, mean, high, present.std(0.0)]);
        let mut lines = vec![format!("min, mean, max, sd of {}: {summary}", present.len())];
        let (rows, columns) = self.values.dim();
        let quarter = |(down, right): (bool, bool)| {
            let cells = self.values.indexed_iter().filter(|((row, column), value)| {
                (2 * row >= rows, 2 * column >= columns) == (down, right) && !value.is_nan()
            });
            cells.map(|(_, &value)| value).collect::<ndarray::Array1<f64>>().mean()
        };
        let quarters = [(false, false), (false, true), (true, false), (true, true)].map(quarter);
        let quarters: Vec<f64> = quarters.into_iter().flatten().collect();
        lines.push(format!("mean of each quarter, from the top left: {}", listed(&quarters)));
        let [x, y] = self.axes.each_ref().map(|axis| listed(&[axis.value(0.0), axis.value(1.0)]));
        lines.push(format!("x: {x}; y: {y}"));
        if let Some(arrows) = &self.arrows {
            let vectors = || arrows.iter().flatten();
            let count = vectors().count() as f64;
            let right = vectors().map(|(right, _)| right).sum::<f64>() / count;
            let up = vectors().map(|(_, up)| up).sum::<f64>() / count;
            lines.push(format!("mean arrow: {}", listed(&[right, up])));
        }
        if let Some(dots) = &self.dots {
            lines.push(format!("dots: {}", dots.iter().filter(|&&dot| dot).count()));
        }
        for pin in &self.pins {
            lines.push(format!("{}: {}", pin.label, listed(&[pin.x, pin.y])));
        }
        lines
    }
}
