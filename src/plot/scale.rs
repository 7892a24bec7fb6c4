//! Colour scales and their bars.

use plotters::prelude::*;

use super::Axis;
use super::canvas::{Canvas, Frame};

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

/// Values to colours. A figure shows one colour bar for each scale in it.
#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    axis: Axis,
    colours: Colours,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Colours {
    Viridis,
    Diverging,
    Reds,
}

impl Scale {
    /// Viridis from `low` to `high`.
    pub fn sequential(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self { axis: Axis::new(label).range(low, high), colours: Colours::Viridis }
    }

    /// Blue through white to red, from −`limit` to `limit`.
    pub fn diverging(label: impl Into<String>, limit: f64) -> Self {
        let ticks = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|share| share * limit);
        Self {
            axis: Axis::new(label).range(-limit, limit).ticks(&ticks),
            colours: Colours::Diverging,
        }
    }

    /// White to red, for the size of an error, from 0 to `limit`.
    pub(crate) fn magnitude(label: impl Into<String>, limit: f64) -> Self {
        Self { axis: Axis::new(label).range(0.0, limit), colours: Colours::Reds }
    }

    /// A value's place in the [`palette`](Self::palette), unless it is NaN.
    pub(super) fn level(&self, value: f64) -> Option<u8> {
        let fraction = self.axis.fraction(value);
        (!fraction.is_nan()).then(|| (fraction.clamp(0.0, 1.0) * LEVELS).round() as u8)
    }

    /// Whether white shows better than black on a value's colour.
    pub(super) fn is_dark(&self, value: f64) -> bool {
        let fraction = self.axis.fraction(value);
        match self.colours {
            Colours::Viridis => fraction <= 0.62,
            Colours::Diverging => fraction <= 0.13 || fraction >= 0.85,
            Colours::Reds => fraction >= 0.7,
        }
    }

    pub(super) fn palette(&self) -> Vec<RGBColor> {
        let diverging = DerivedColorMap::new(&DIVERGING);
        let colour = |at: f64| match self.colours {
            Colours::Viridis => ViridisRGB::get_color(at),
            Colours::Diverging => diverging.get_color(at),
            Colours::Reds => diverging.get_color(0.5 + at / 2.0),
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
        let mut point = |end: f64, tip: f64, colour: RGBColor| {
            let corners = [(end, 0.0), (end, 1.0), (tip, 0.5)];
            canvas.polygon(&corners.map(|corner| frame.at(corner)), colour.into());
        };
        point(0.0, -0.03, palette[0]);
        point(1.0, 1.03, palette[LEVELS as usize]);
        canvas.outline(frame);
        self.axis.draw_below(canvas, frame);
    }
}
