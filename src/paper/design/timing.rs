//! When echoes and clutter arrive, and which PRFs keep them apart.

use std::ops::Range;

use crate::design::Design;
use crate::error::Result;
use crate::method::Method;
use crate::paper::Paper;
use crate::plot::{Axis, Chart, Figure, Style};

/// Something that reaches the receiver after each pulse.
struct Arrival {
    name: &'static str,
    colour: usize,
    /// Since the pulse began, ms.
    start: f64,
    end: f64,
}

/// A design's pulses, in ms and Hz.
struct Timeline {
    pulse: f64,
    prf: f64,
    clutter: [Arrival; 2],
    echoes: [Arrival; 2],
    /// From before the nadir return until after the outer echo.
    shown: Range<f64>,
}

impl Timeline {
    fn of(design: &Design) -> Self {
        let pulse = design.timing.pulse_width_s * 1e3;
        let nadir = design.timing.nadir_delay_s * 1e3;
        let [inner, outer] = design.timing.echoes_s().map(|echo| echo.start * 1e3..echo.end * 1e3);
        Self {
            pulse,
            prf: design.prf_hz.chosen,
            clutter: [
                Arrival { name: "transmission", colour: 6, start: 0.0, end: pulse },
                Arrival { name: "nadir return", colour: 4, start: nadir, end: nadir + pulse },
            ],
            echoes: [
                Arrival { name: "inner echo", colour: 0, start: inner.start, end: inner.end },
                Arrival { name: "outer echo", colour: 2, start: outer.start, end: outer.end },
            ],
            shown: nadir - 1.3 * pulse..outer.end + 1.5 * pulse,
        }
    }

    /// One pulse of each beam, at the chosen PRF.
    fn train(&self) -> Chart {
        let x = Axis::new("Time (ms)").range(-self.pulse, 1e3 / self.prf + self.shown.end);
        let y = Axis::new("Pulse number").range(0.3, 2.7).ticks(&[1.0, 2.0]);
        let mut chart = Chart::new(format!("Two pulses at {:.1} Hz", self.prf), x, y);
        for (number, echo) in self.echoes.iter().enumerate() {
            let sent = number as f64 * 1e3 / self.prf;
            let row = number as f64 + 1.0;
            for &Arrival { name, colour, start, end } in self.clutter.iter().chain([echo]) {
                let corners = [(start, -0.3), (end, -0.3), (end, 0.3), (start, 0.3)];
                chart.add(name, Style::Area, colour, corners.map(|(x, y)| (sent + x, row + y)));
            }
        }
        chart
    }

    /// Where the clutter of later pulses falls, at every PRF.
    fn zones(&self) -> Chart {
        let Range { start: early, end: late } = self.shown;
        let highest = (3e3 / late).max(1.2 * self.prf);
        let x = Axis::new("PRF (Hz)").range(0.0, highest);
        let y = Axis::new("Time after the pulse (ms)").range(early, late);
        let mut chart = Chart::new("What each PRF would do", x, y);
        for later in 0..=(highest * late / 1e3) as u32 {
            let edge = |delay: f64| {
                let prfs = (0..=200).map(move |step| f64::from(step) * highest / 200.0);
                prfs.map(move |prf| (prf, f64::from(later) * 1e3 / prf.max(1.0) + delay))
            };
            for &Arrival { name, colour, start, end } in &self.clutter {
                chart.add(name, Style::Area, colour, edge(start).chain(edge(end).rev()));
            }
        }
        for &Arrival { name, colour, start, end } in &self.echoes {
            let corners = [(0.0, start), (highest, start), (highest, end), (0.0, end)];
            chart.add(name, Style::Area, colour, corners);
        }
        chart.add("chosen PRF", Style::Dashed, 1, [(self.prf, early), (self.prf, late)]);
        chart
    }
}

/// A design's timing diagram: two pulses at its PRF, and what any other PRF would do.
pub fn timing_figure(design: &Design) -> Figure {
    let timeline = Timeline::of(design);
    Figure::new(2, [timeline.train(), timeline.zones()])
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    Ok(timing_figure(&Design::despite_clashes(&paper.resolved.asked, Method::Printed)?))
}
