//! The boxes and arrows of Figs. 2 and 3.

use crate::plot::Diagram;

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
