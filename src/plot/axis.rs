//! An axis: its range, ticks and label.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Frame, INK, text_width};
use super::{extent, fixed};

/// One axis of a panel. Without a range it fits the data, and without ticks it finds round ones.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    range: Option<(f64, f64)>,
    ticks: Option<Vec<f64>>,
    /// Shown in place of the ticks' numbers.
    names: Vec<String>,
    logarithmic: bool,
    has_zero: bool,
}

pub(super) struct Tick {
    /// How far along the axis it lies, from 0 to 1.
    pub(super) fraction: f64,
    text: String,
}

impl Axis {
    /// A linear axis; put the unit in the label.
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            range: None,
            ticks: None,
            names: Vec::new(),
            logarithmic: false,
            has_zero: false,
        }
    }

    /// Fixes the ends.
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// Fixes the ticks.
    pub fn ticks(self, ticks: &[f64]) -> Self {
        Self { ticks: Some(ticks.into()), ..self }
    }

    /// Makes 0, 1, 2 and so on stand for these categories.
    pub(crate) fn categories(self, names: &[&str]) -> Self {
        Self {
            range: Some((-0.5, names.len() as f64 - 0.5)),
            ticks: Some((0..names.len()).map(|place| place as f64).collect()),
            names: names.iter().map(|&name| name.into()).collect(),
            ..self
        }
    }

    /// The width of its longest category's name, in points.
    pub(super) fn widest_name(&self) -> f64 {
        self.names.iter().map(|name| text_width(name)).fold(0.0, f64::max)
    }

    /// Spaces values by their logarithm. Give it ticks, too.
    pub fn logarithmic(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    /// A logarithmic axis that holds `values`, with ticks at 1, 2 and 5 of each decade, or only at 1
    /// over more than two decades. If the values lie close together, it is linear.
    pub(crate) fn spanning(label: impl Into<String>, values: &[f64]) -> Self {
        let positive = || values.iter().copied().filter(|value| *value > 0.0 && value.is_finite());
        let (low, high) = extent(positive());
        if high < 4.0 * low {
            return Self::new(label).fitted(positive());
        }
        let leading: &[u32] = if high < 100.0 * low { &[1, 2, 5] } else { &[1] };
        let decade = |power: i32| leading.iter().map(move |digit| format!("{digit}e{power}"));
        let ticks: Vec<f64> = (-9..=9).flat_map(decade).flat_map(|tick| tick.parse()).collect();
        Self::new(label).logarithmic().ticks(&ticks).fitted(positive())
    }

    /// Makes a range that is fitted to the data start at zero.
    pub(crate) fn rising_from_zero(self) -> Self {
        Self { has_zero: true, ..self }
    }

    pub(super) fn or_range(self, low: f64, high: f64) -> Self {
        Self { range: self.range.or(Some((low, high))), ..self }
    }

    /// This axis, with a range that holds `values` unless it has one already.
    pub(crate) fn fitted(&self, values: impl IntoIterator<Item = f64>) -> Self {
        let fit = || {
            let (low, high) = extent(values.into_iter().filter(|value| value.is_finite()));
            let pad = if high > low { 0.05 * (high - low) } else { 0.5 };
            match self.logarithmic {
                _ if low.is_nan() => (0.1, 1.0),
                true => (low / 1.2, high * 1.2),
                false if self.has_zero => (0.0, 1.05 * high),
                false => (low - pad, high + pad),
            }
        };
        Self { range: Some(self.range.unwrap_or_else(fit)), ..self.clone() }
    }

    /// The values at its two ends.
    pub(crate) fn ends(&self) -> (f64, f64) {
        self.range.unwrap_or((0.0, 1.0))
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let (low, high) = self.ends();
        let warp = |value: f64| if self.logarithmic { value.max(0.0).ln() } else { value };
        (warp(value) - warp(low)) / (warp(high) - warp(low))
    }

    /// The value at a fraction of a linear axis.
    pub(super) fn value(&self, fraction: f64) -> f64 {
        self.range.map_or(fraction, |(low, high)| low + fraction * (high - low))
    }

    /// The ticks of an axis `length` points long.
    pub(super) fn marks(&self, length: f64) -> Vec<Tick> {
        let (low, high) =
            self.range.filter(|(low, high)| (high - low).is_normal()).unwrap_or((0.0, 1.0));
        let round =
            || RangedCoordf64::from(low..high).key_points((length / 38.0).clamp(4.0, 9.0) as usize);
        let ticks = self.ticks.clone().unwrap_or_else(round);
        let exact = |decimals: usize| {
            ticks
                .iter()
                .all(|&tick| (fixed(tick, decimals).parse().unwrap_or(0.0) - tick).abs() < 1e-9)
        };
        let decimals = (0..6).find(|&decimals| exact(decimals)).unwrap_or(6);
        let text = |tick: f64| {
            if let Some(name) = self.names.get(tick as usize) {
                name.clone()
            } else if self.logarithmic {
                tick.to_string()
            } else {
                fixed(tick, decimals).replace('-', "−")
            }
        };
        ticks
            .iter()
            .map(|&tick| Tick { fraction: self.fraction(tick), text: text(tick) })
            .filter(|tick| (-1e-9..=1.0 + 1e-9).contains(&tick.fraction))
            .collect()
    }

    pub(super) fn draw_below<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, frame: Frame) {
        let marks = self.marks(frame.width);
        // Where labels would touch, only some are shown.
        let crowding = marks.array_windows().map(|[left, right]| {
            let widths = text_width(&left.text) + text_width(&right.text) + 4.0;
            widths / (2.0 * frame.width * (right.fraction - left.fraction).abs())
        });
        let every = crowding.fold(1.0, f64::max).ceil() as usize;
        for Tick { fraction, text } in marks.into_iter().step_by(every) {
            let (x, y) = frame.at((fraction, 0.0));
            canvas.line(&[(x, y), (x, y + 3.0)], INK, 0.75);
            canvas.text(&text, (x, y + 12.0), HPos::Center);
        }
        let (x, y) = frame.at((0.5, 0.0));
        canvas.text(&self.label, (x, y + 29.0), HPos::Center);
    }

    /// Where `labelled` is false, the panel to the left has the same axis.
    pub(super) fn draw_left<B: DrawingBackend>(
        &self,
        canvas: &mut Canvas<B>,
        frame: Frame,
        labelled: bool,
    ) {
        let mut widest: f64 = 0.0;
        for Tick { fraction, text } in self.marks(frame.height) {
            widest = widest.max(text_width(&text));
            let (x, y) = frame.at((0.0, fraction));
            canvas.line(&[(x, y), (x - 3.0, y)], INK, 0.75);
            if labelled {
                canvas.text(&text, (x - 6.0, y), HPos::Right);
            }
        }
        if labelled {
            let (x, y) = frame.at((0.0, 0.5));
            // Close to its own numbers, so that it is not taken for the label of the panel before.
            canvas.upright_text(&self.label, (x - (widest + 18.0).min(56.0), y));
        }
    }
}
