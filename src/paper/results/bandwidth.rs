//! Fig. 9: the paper's radar at each bandwidth, at its own power and redesigned for each.

use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{
    BandwidthSearch, Experiment, Noise, REAL, Reading, Sweep, Swept, TestScene,
};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    DIRECTION, GREY, METHODS, Radar, SPEED, capitalised, header, if_designed, method_label,
    with_spread,
};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

impl Paper {
    /// The paper's radar at each bandwidth, with its power held.
    fn fixed_power(&self, method: Method, noise: Noise, runs: usize) -> Result<Sweep> {
        let radar = Experiment { noise, ..self.radar(Radar::Multimode, method)? };
        Sweep::at_fixed_power(&self.testbed, &radar, runs, Reading::Whole)
    }

    /// Step 4: the paper's radar with its Kp held, and steps 5 to 7 redone for each bandwidth.
    fn redesigned(&self, method: Method, noise: Noise, runs: usize) -> Result<Sweep> {
        let kp = self.design_of(Radar::Multimode, method)?.kp.min(1.0);
        let asked = Requirements { kp, peak_power_w: None, ..self.resolved.asked.clone() };
        Sweep::run(&self.testbed, BandwidthSearch::CANDIDATES_MHZ, runs, Reading::Whole, |mhz| {
            let asked = Requirements { bandwidth_mhz: Some(mhz), ..asked.clone() };
            Ok(Experiment { noise, ..self.redesigned_for(&asked, method)? })
        })
    }
}

/// One line of each panel.
struct Line {
    label: String,
    style: Style,
    colour: usize,
    sweep: Sweep,
}

fn lines(paper: &Paper) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    for (method, colour) in METHODS.into_iter().zip([Radar::Multimode.colour(), 0]) {
        let held = ("same power", Style::MarkedLine, paper.fixed_power(method, Noise::Echo, 1));
        let redesigned = ("redesigned", Style::Dashed, paper.redesigned(method, Noise::Echo, 1));
        for (power, style, sweep) in [held, redesigned] {
            let label = format!("{}, {power}", method_label(method));
            lines.extend(if_designed(sweep)?.map(|sweep| Line { label, style, colour, sweep }));
        }
    }
    Ok(lines)
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let lines = lines(paper)?;
    let published_mhz = paper.study.published_bandwidth_mhz();
    let x =
        Axis::new("Bandwidth (MHz)").range(0.1, 20.0).logarithmic().ticks(&[0.25, 1.0, 4.0, 16.0]);
    let mut charts = Vec::new();
    for quantity in [SPEED, DIRECTION] {
        let error = |swept: &Swept, scene: usize| (quantity.rms)(&swept.scenes[scene][0].errors);
        // One scale for the row.
        let all = lines.iter().flat_map(|line| &line.sweep.candidates);
        let errors: Vec<f64> = all.flat_map(|swept| [0, 1, 2].map(|i| error(swept, i))).collect();
        let y = Axis::spanning(quantity.axis, &errors);
        for (scene, name) in REAL.map(TestScene::name).into_iter().enumerate() {
            let mut chart = Chart::new(format!("{} wind", capitalised(name)), x.clone(), y.clone());
            for Line { label, style, colour, sweep } in &lines {
                let point = |swept: &Swept| (swept.bandwidth_mhz, error(swept, scene));
                chart.add(label, *style, *colour, sweep.candidates.iter().map(point));
            }
            chart.upright(format!("the paper's {published_mhz} MHz"), GREY, published_mhz);
            charts.push(chart);
        }
    }
    Ok(Figure::new(3, charts))
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let study = &paper.study;
    let mut sweeps = Vec::new();
    for method in METHODS {
        let redesigned =
            if_designed(paper.redesigned(method, Noise::DrawnPower, study.few_seeds()))?;
        let held = if_designed(paper.fixed_power(method, Noise::DrawnPower, study.seeds))?;
        sweeps.push([redesigned, held]);
    }
    let row = |&mhz: &f64| {
        let mut row = vec![Cell::exact(mhz)];
        let mut scores = Vec::new();
        for pair in &sweeps {
            let [redesigned, held] = pair.each_ref().map(|sweep| sweep.as_ref()?.at(mhz));
            row.push(Cell::Number(redesigned.map_or(f64::NAN, |swept| swept.peak_power_w), 1));
            for swept in [redesigned, held] {
                scores.extend(with_spread(swept.map(Swept::scores).unwrap_or_default(), 3));
            }
        }
        [row, scores].concat()
    };
    let plain = ["bandwidth (MHz)", "printed power (W)", "corrected power (W)"];
    let spread =
        ["printed score", "printed at fixed power", "corrected score", "corrected at fixed power"];
    Table::of(&header(&plain, &spread), BandwidthSearch::CANDIDATES_MHZ.iter().map(row))?.headed(&[
        ("bandwidth (MHz)", "Bandwidth (MHz)"),
        ("printed at fixed power", "Score, as printed"),
        ("corrected at fixed power", "Score, corrected"),
        ("printed score", "Redesigned: score, as printed"),
        ("printed power (W)", "Redesigned: power, as printed (W)"),
        ("corrected score", "Redesigned: score, corrected"),
        ("corrected power (W)", "Redesigned: power, corrected (W)"),
    ])
}
