//! A grid of values in colour, with arrows and marks over it.

use ndarray::Array2;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Frame, INK, Point, colour};
use super::chart::Series;
use super::picture::Picture;
use super::{Axis, Scale, extent, significant};

const MISSING: RGBColor = RGBColor(190, 194, 200);
const LAND: RGBColor = RGBColor(226, 222, 196);
/// The theme's colour for marked cells.
const MARK: usize = 1;
/// Points between arrows.
const ARROW_SPACING: f64 = 17.0;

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
    land: Option<fn(f64, f64) -> f64>,
    pub(super) marks: Option<(Series, Array2<bool>)>,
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
        self.pins.push(((x, y), label.into()));
        self
    }

    /// Draws land and coasts. Land is where `share` of a point, in the axes' units, is over a half.
    pub(crate) fn land(self, share: fn(f64, f64) -> f64) -> Self {
        Self { land: Some(share), ..self }
    }

    /// Paints the cells that are `true` in a colour that the legend calls `label`.
    pub(crate) fn marks(self, label: &str, cells: Array2<bool>) -> Self {
        Self { marks: Some((Series::key(label, MARK), cells)), ..self }
    }

    /// The colours, land and marks, at `density` pixels to a point.
    pub(super) fn picture(&self, frame: Frame, density: f64) -> Picture {
        let mut palette = self.scale.palette();
        let [missing, ashore, coast, marked] = [MISSING, LAND, INK, colour(MARK)].map(|colour| {
            palette.push(colour);
            palette.len() as u8 - 1
        });
        let shape =
            ((frame.height * density).ceil() as usize, (frame.width * density).ceil() as usize);
        let share = |index: usize, len: usize| (index as f64 + 0.5) / len as f64;
        let is_land = Array2::from_shape_fn((shape.0 + 1, shape.1 + 1), |(i, j)| {
            let [x, y] = &self.axes;
            self.land.is_some_and(|land| {
                land(x.value(share(j, shape.1)), y.value(1.0 - share(i, shape.0))) > 0.5
            })
        });
        let (rows, columns) = self.values.dim();
        let pixels = Array2::from_shape_fn(shape, |(i, j)| {
            let at = ((2 * i + 1) * rows / (2 * shape.0), (2 * j + 1) * columns / (2 * shape.1));
            let (level, here) =
                (self.values.get(at).and_then(|&value| self.scale.level(value)), is_land[(i, j)]);
            match &self.marks {
                _ if here != is_land[(i + 1, j)] || here != is_land[(i, j + 1)] => coast,
                Some((_, cells)) if cells.get(at) == Some(&true) => marked,
                _ => level.unwrap_or(if here { ashore } else { missing }),
            }
        });
        Picture { pixels, palette }
    }

    /// Draws what lies over the [`picture`](Self::picture).
    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let (rows, columns) = self.values.dim();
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
                let colour = if self.scale.is_dark(self.values[at]) { WHITE } else { INK };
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
                significant(
                    arrows.iter().flatten().map(part).sum::<f64>()
                        / arrows.iter().flatten().count() as f64,
                    3,
                )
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
