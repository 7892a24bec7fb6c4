//! Fig. 3.

use crate::error::Result;
use crate::paper::Paper;
use crate::paper::design::diagrams::{BOX_HEIGHT, flow, level};
use crate::plot::Figure;

pub(crate) fn figure(_: &Paper) -> Result<Figure> {
    let mut chart = flow(
        50.0,
        42.0,
        &[
            ("True wind field", 2),
            ("σ⁰ of each cell's four looks\nmodel function, eqs. 21 and 22", 0),
            ("Dechirped echo of every range bin\neqs. 23–25", 0),
            ("Echo power and measured σ⁰\neqs. 27 and 28", 0),
            ("Up to four ambiguities\nmaximum likelihood, eq. 29", 0),
            ("One wind in each cell\ncircular median filter", 0),
            ("Errors in speed and direction", 2),
        ],
    );
    for (index, text) in [
        (2, "Sea surface\neqs. 18–20"),
        (3, "Receiver noise\neq. 26"),
        (5, "Background wind\n(our addition)"),
    ] {
        chart.node((12.0, level(index)), (22.0, BOX_HEIGHT), text, 1);
        chart.arrow([(23.0, level(index)), (29.0, level(index))]);
    }
    chart.node((86.0, level(2)), (18.0, BOX_HEIGHT), "Instrument\n(Fig. 2)", 1);
    chart.arrow([(77.0, level(2)), (71.0, level(2))]);
    chart.arrow([(71.0, level(0)), (98.0, level(0)), (98.0, level(6)), (71.0, level(6))]);
    chart.label((85.0, level(6) - 1.6), "compare");
    Ok(Figure::new(1, [chart]))
}
