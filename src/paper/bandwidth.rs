//! Fig. 9: the bandwidth search, with the radar redesigned for each and at a fixed power.

use super::Paper;
use super::results::QUANTITIES;
use super::spread::{header, with_spread};
use super::study::REAL;
use super::trials::{METHODS, at_bandwidth};
use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{BandwidthSearch, Experiment, Noise};
use crate::method::Method;
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

/// `xband` redesigned for a bandwidth, and with only its chirp changed; none where infeasible.
fn candidates(
    paper: &Paper,
    method: Method,
    mhz: f64,
    noise: Noise,
) -> Result<[Option<Experiment>; 2]> {
    let asked = Requirements { bandwidth_mhz: Some(mhz), ..paper.study.requirements.clone() };
    let redesigned = paper.designed(&asked, &asked.gmf, method).ok();
    let fixed = at_bandwidth(&paper.experiment("xband", method)?, mhz, noise);
    Ok([redesigned.map(|experiment| Experiment { noise, ..experiment }), fixed])
}

pub(super) fn figure(paper: &Paper) -> Result<Figure> {
    let mut series = Vec::new();
    for (method, colour) in METHODS.into_iter().zip([1, 0]) {
        for (which, (power, style)) in
            [("redesigned", Style::MarkedLine), ("fixed power", Style::Dashed)]
                .into_iter()
                .enumerate()
        {
            let mut points = Vec::new();
            for &mhz in BandwidthSearch::CANDIDATES_MHZ {
                if let Some(experiment) = &candidates(paper, method, mhz, Noise::Echo)?[which] {
                    points.push((mhz, paper.runs(experiment, &REAL, 1)?.concat()));
                }
            }
            series.push((format!("{method}, {power}"), style, colour, points));
        }
    }
    let x =
        Axis::new("Bandwidth (MHz)").range(0.1, 20.0).logarithmic().ticks(&[0.25, 1.0, 4.0, 16.0]);
    let ticks = [0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0];
    let mut charts = Vec::new();
    for quantity in &QUANTITIES[..2] {
        // One scale for the row.
        let runs = series.iter().flat_map(|series| &series.3).flat_map(|point| &point.1);
        let y = Axis::new(quantity.axis)
            .logarithmic()
            .ticks(&ticks)
            .fitted(runs.map(|run| (quantity.rms)(&run.nudged)));
        for (scene, name) in REAL.into_iter().enumerate() {
            let mut chart = Chart::new(format!("{name} wind"), x.clone(), y.clone());
            for (label, style, colour, points) in &series {
                let points =
                    points.iter().map(|(mhz, runs)| (*mhz, (quantity.rms)(&runs[scene].nudged)));
                chart.add(label, *style, *colour, points);
            }
            charts.push(chart);
        }
    }
    Ok(Figure::new(3, charts))
}

pub(super) fn table(paper: &Paper) -> Result<Table> {
    let mut rows = Vec::new();
    for &mhz in BandwidthSearch::CANDIDATES_MHZ {
        let (mut row, mut scores) = (vec![Cell::parse(&mhz.to_string())], Vec::new());
        for method in METHODS {
            let pair = candidates(paper, method, mhz, Noise::DrawnPower)?;
            row.push(
                pair[0]
                    .as_ref()
                    .map_or(Cell::MISSING, |radar| Cell::Number(radar.instrument.peak_power_w, 1)),
            );
            for (radar, seeds) in pair.into_iter().zip([paper.study.few_seeds(), paper.study.seeds])
            {
                let runs = radar.map(|radar| paper.scores(&radar, seeds)).transpose()?;
                scores.extend(with_spread(runs.unwrap_or_default(), 3));
            }
        }
        rows.push([row, scores].concat());
    }
    let plain = ["bandwidth (MHz)", "printed power (W)", "corrected power (W)"];
    let spread =
        ["printed score", "printed at fixed power", "corrected score", "corrected at fixed power"];
    Table::of(&header(&plain, &spread), rows)
}
