//! Each error that the paper publishes, against ours.

use crate::error::Result;
use crate::experiment::{Reading, TestScene};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    DIRECTION, GREY, METHODS, PALE_GREY, Quantity, REPRODUCED, Radar, SPEED, header, if_designed,
    mean, method_label, with_spread,
};
use crate::paper::study::published::SCENES;
use crate::plot::{Axis, Chart, Figure, Style, Table};

/// One value of the paper's Tables 6 to 8, and ours under one method.
pub(crate) struct Pair {
    radar: Radar,
    scene: TestScene,
    pub(crate) quantity: Quantity,
    pub(crate) published: f64,
    /// Our error in each run. There is none if the radar has no design.
    pub(crate) runs: Vec<f64>,
}

impl Pair {
    /// How far the mean of our runs lies from the paper's value, as |ln| of their ratio.
    pub(crate) fn miss(&self) -> f64 {
        (mean(&self.runs) / self.published).ln().abs()
    }

    /// This pair with only every `step`th of our runs, from the `first`.
    pub(crate) fn thinned(&self, first: usize, step: usize) -> Self {
        let runs = self.runs.iter().copied().skip(first % self.runs.len()).step_by(step);
        Self { runs: runs.collect(), ..*self }
    }

    pub(crate) fn is_reproduced(&self) -> bool {
        self.miss() <= REPRODUCED.ln()
    }
}

impl Paper {
    /// Every value that survives of the paper's tables, or that the study gives.
    pub(crate) fn pairs(&self, method: Method, reading: Reading) -> Result<Vec<Pair>> {
        let mut pairs = Vec::new();
        for radar in Radar::PAPERS {
            let experiment = if_designed(self.radar(radar, method))?;
            for quantity in [SPEED, DIRECTION] {
                for scene in SCENES {
                    let published =
                        (quantity.published)(&self.study.published_errors(radar, scene));
                    if !published.is_nan() {
                        let errors = self.errors_on(experiment.as_ref(), scene, reading)?;
                        let runs = errors.iter().map(quantity.rms).collect();
                        pairs.push(Pair { radar, scene, quantity, published, runs });
                    }
                }
            }
        }
        Ok(pairs)
    }
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let row = |(printed, corrected): (Pair, Pair)| {
        let Pair { radar, scene, quantity, .. } = printed;
        let mut row = vec![radar.name().into(), scene.name().into(), quantity.name.into()];
        row.push(quantity.papers_cell(paper, radar, scene));
        row.extend(with_spread(printed.runs, quantity.decimals));
        row.extend(with_spread(corrected.runs, quantity.decimals));
        row
    };
    let pairs = paper
        .pairs(Method::Printed, Reading::Whole)?
        .into_iter()
        .zip(paper.pairs(Method::Corrected, Reading::Whole)?);
    let header = header(&["instrument", "scene", "error", "paper"], &["printed", "corrected"]);
    Table::of(&header, pairs.map(row))?.headed(&[
        ("instrument", "Radar"),
        ("scene", "Scene"),
        ("error", "RMS error"),
        ("paper", "Paper"),
        ("printed", "Ours, as printed"),
        ("corrected", "Ours, corrected"),
    ])
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let methods = [
        paper.pairs(Method::Printed, Reading::Whole)?,
        paper.pairs(Method::Corrected, Reading::Whole)?,
    ];
    let mut charts = Vec::new();
    for (quantity, unit) in [(SPEED, "m/s"), (DIRECTION, "°")] {
        let is_shown = |pair: &&Pair| pair.quantity.name == quantity.name;
        // One scale for both axes and both methods.
        let shown = methods.iter().flatten().filter(is_shown);
        let values: Vec<f64> = shown.flat_map(|pair| [pair.published, mean(&pair.runs)]).collect();
        let axis = |whose: &str| Axis::spanning(format!("{whose} RMS error ({unit})"), &values);
        let (low, high) = axis("").ends();
        for (method, pairs) in METHODS.into_iter().zip(&methods) {
            let title = format!("{}, {}", quantity.title, method_label(method));
            let mut chart = Chart::new(title, axis("The paper's"), axis("Our"));
            let band = [
                (low, low),
                (low * REPRODUCED, low),
                (high, high / REPRODUCED),
                (high, high),
                (high / REPRODUCED, high),
                (low, low * REPRODUCED),
            ];
            chart.add(format!("within a factor of {REPRODUCED}"), Style::Area, PALE_GREY, band);
            chart.add("equal", Style::Dashed, GREY, [(low, low), (high, high)]);
            for radar in Radar::PAPERS {
                let own = pairs.iter().filter(is_shown).filter(|pair| pair.radar == radar);
                let points: Vec<_> = own.map(|pair| (pair.published, mean(&pair.runs))).collect();
                if !points.is_empty() {
                    chart.add(radar.label(), Style::Markers, radar.colour(), points);
                }
            }
            charts.push(chart);
        }
    }
    Ok(Figure::new(2, charts))
}
