//! Where the panels, the legend and the colour bars go on a page.

use super::Scale;
use super::canvas::{Frame, LINE_HEIGHT, Point, text_width};
use super::chart::Series;
use super::panel::Kind;

/// Widths of a page, in points. The wide one is for more than four columns.
const PAGE: f64 = 780.0;
const WIDE_PAGE: f64 = 1000.0;
/// Room left of a panel with and without axis labels.
const LABELLED_GAP: f64 = 72.0;
pub(super) const PLAIN_GAP: f64 = 24.0;
/// Room that an axis of categories needs, apart from its longest name.
const BESIDE_NAMES: f64 = 16.0;
const ABOVE_TITLE: f64 = 12.0;
const BELOW_AXIS: f64 = 44.0;
const BELOW_DIAGRAM: f64 = 10.0;
const BOTTOM_MARGIN: f64 = 4.0;
const LEGEND_ROW: f64 = 19.0;
/// From the foot of a legend's row up to its middle.
const LEGEND_RISE: f64 = 10.0;
/// Room for an entry of the legend, apart from its text.
const LEGEND_KEY: f64 = 48.0;
const BAR_ROW: f64 = 58.0;
const ABOVE_BAR: f64 = 6.0;
const BAR_HEIGHT: f64 = 10.0;
const LONGEST_BAR: f64 = 360.0;

pub(super) struct Place {
    pub(super) frame: Frame,
    /// Whether its y axis is labelled. If not, the panel to its left has the same one.
    pub(super) labelled: bool,
}

pub(super) struct LegendEntry<'a> {
    pub(super) series: &'a Series,
    /// The left end of its key.
    pub(super) at: Point,
}

pub(super) struct Bar<'a> {
    pub(super) scale: &'a Scale,
    pub(super) frame: Frame,
}

/// A page, filled from the top down.
pub(super) struct Layout<'a> {
    pub(super) width: f64,
    pub(super) height: f64,
    /// The left edge of the first column.
    margin: f64,
    /// One for each panel.
    pub(super) places: Vec<Place>,
    pub(super) legend: Vec<LegendEntry<'a>>,
    pub(super) bars: Vec<Bar<'a>>,
}

/// Whether each panel has a y axis that differs from the one on its left.
fn labelled(panels: &[Kind], columns: usize) -> Vec<bool> {
    let y_axis = |index: usize| panels[index].axes().map(|[_, y]| y);
    let is_new = |index: usize| index.is_multiple_of(columns) || y_axis(index) != y_axis(index - 1);
    (0..panels.len()).map(|index| y_axis(index).is_some() && is_new(index)).collect()
}

impl<'a> Layout<'a> {
    pub(super) fn new(panels: &'a [Kind], columns: usize) -> Self {
        let labelled = labelled(panels, columns);
        let gap_before = |column: usize| {
            let has_labels = labelled.iter().skip(column).step_by(columns).any(|&label| label);
            let y_axes = panels.iter().skip(column).step_by(columns).filter_map(Kind::axes);
            let names = y_axes.map(|[_, y]| y.widest_name()).fold(0.0, f64::max);
            if has_labels { LABELLED_GAP.max(names + BESIDE_NAMES) } else { PLAIN_GAP }
        };
        let gaps: Vec<f64> = (0..columns).map(gap_before).collect();
        let mut layout = Self {
            width: if columns > 4 { WIDE_PAGE } else { PAGE },
            height: 0.0,
            margin: gaps[0],
            places: Vec::new(),
            legend: Vec::new(),
            bars: Vec::new(),
        };
        for (row, labelled) in panels.chunks(columns).zip(labelled.chunks(columns)) {
            layout.add_row(row, labelled, &gaps);
        }
        layout.add_legend(panels);
        layout.add_bars(panels);
        layout.height = layout.height.ceil();
        layout
    }

    fn add_row(&mut self, row: &[Kind], labelled: &[bool], gaps: &[f64]) {
        let width = (self.width - PLAIN_GAP - gaps.iter().sum::<f64>()) / gaps.len() as f64;
        let height = row.iter().map(|panel| panel.height(width)).fold(0.0, f64::max);
        let title_lines = row.iter().map(|panel| panel.title().lines().count()).max().unwrap_or(0);
        self.height += ABOVE_TITLE + LINE_HEIGHT * title_lines as f64;
        for (column, &labelled) in labelled.iter().enumerate() {
            let left = gaps[..=column].iter().sum::<f64>() + column as f64 * width;
            let frame = Frame { left, top: self.height, width, height };
            self.places.push(Place { frame, labelled });
        }
        let has_axes = row.last().and_then(Kind::axes).is_some();
        self.height += height + if has_axes { BELOW_AXIS } else { BELOW_DIAGRAM };
    }

    /// Lists each label once, in as many rows as that takes.
    fn add_legend(&mut self, panels: &'a [Kind]) {
        let mut left = self.width;
        for series in panels.iter().flat_map(Kind::keys) {
            let is_listed = self.legend.iter().any(|entry| entry.series.label == series.label);
            if is_listed || series.label.is_empty() {
                continue;
            }
            let room = LEGEND_KEY + text_width(&series.label);
            if left + room > self.width {
                left = self.margin;
                self.height += LEGEND_ROW;
            }
            self.legend.push(LegendEntry { series, at: (left, self.height - LEGEND_RISE) });
            left += room;
        }
    }

    /// Gives each scale one bar, side by side.
    fn add_bars(&mut self, panels: &'a [Kind]) {
        let mut scales = Vec::new();
        for scale in panels.iter().filter_map(Kind::map).map(|map| &map.scale) {
            if !scales.contains(&scale) {
                scales.push(scale);
            }
        }
        let share = (self.width - self.margin - PLAIN_GAP) / scales.len() as f64;
        let width = (0.8 * share).min(LONGEST_BAR);
        for (index, scale) in scales.into_iter().enumerate() {
            let left = self.margin + (index as f64 + 0.5) * share - width / 2.0;
            let frame = Frame { left, top: self.height + ABOVE_BAR, width, height: BAR_HEIGHT };
            self.bars.push(Bar { scale, frame });
        }
        self.height += if self.bars.is_empty() { BOTTOM_MARGIN } else { BAR_ROW };
    }
}
