//! Fig. 9: the bandwidth search, with the radar redesigned for each and at a fixed power.

use super::Paper;
use super::results::{DIRECTION, SPEED};
use super::spread::{header, with_spread};
use super::study::REAL;
use super::trials::{METHODS, at_bandwidth};
use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{BandwidthSearch, Experiment, Noise, Run};
use crate::method::Method;
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

/// What becomes of the power when the bandwidth changes.
#[derive(Clone, Copy)]
enum Power {
    Redesigned,
    Fixed,
}

/// `xband` at another bandwidth; none where that is infeasible.
fn candidate(
    paper: &Paper,
    method: Method,
    power: Power,
    mhz: f64,
    noise: Noise,
) -> Result<Option<Experiment>> {
    Ok(match power {
        Power::Fixed => at_bandwidth(&paper.experiment("xband", method)?, mhz, noise),
        Power::Redesigned => {
            let asked =
                Requirements { bandwidth_mhz: Some(mhz), ..paper.study.requirements.clone() };
            let redesigned = paper.designed(&asked, &asked.gmf, method).ok();
            redesigned.map(|experiment| Experiment { noise, ..experiment })
        }
    })
}

/// One line of each panel.
struct Search {
    label: String,
    style: Style,
    colour: usize,
    /// Each bandwidth, and its run on each scene.
    points: Vec<(f64, Vec<Run>)>,
}

impl Search {
    fn run(paper: &Paper, method: Method, power: Power) -> Result<Self> {
        let mut points = Vec::new();
        for &mhz in BandwidthSearch::CANDIDATES_MHZ {
            if let Some(experiment) = candidate(paper, method, power, mhz, Noise::Echo)? {
                points.push((mhz, paper.testbed.runs(&experiment, &REAL, 1)?.concat()));
            }
        }
        let (label, style) = match power {
            Power::Redesigned => (format!("{method}, redesigned"), Style::MarkedLine),
            Power::Fixed => (format!("{method}, fixed power"), Style::Dashed),
        };
        Ok(Self { label, style, colour: usize::from(method == Method::Printed), points })
    }
}

pub(super) fn figure(paper: &Paper) -> Result<Figure> {
    const ERROR_TICKS: [f64; 12] =
        [0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0];
    let mut searches = Vec::new();
    for method in METHODS {
        for power in [Power::Redesigned, Power::Fixed] {
            searches.push(Search::run(paper, method, power)?);
        }
    }
    let x =
        Axis::new("Bandwidth (MHz)").range(0.1, 20.0).logarithmic().ticks(&[0.25, 1.0, 4.0, 16.0]);
    let mut charts = Vec::new();
    for quantity in [SPEED, DIRECTION] {
        let error = |run: &Run| (quantity.rms)(&run.errors);
        // One scale for the row.
        let runs = searches.iter().flat_map(|search| &search.points).flat_map(|(_, runs)| runs);
        let y = Axis::new(quantity.axis).logarithmic().ticks(&ERROR_TICKS).fitted(runs.map(error));
        for (scene, name) in REAL.into_iter().enumerate() {
            let mut chart = Chart::new(format!("{name} wind"), x.clone(), y.clone());
            for search in &searches {
                let points = search.points.iter().map(|(mhz, runs)| (*mhz, error(&runs[scene])));
                chart.add(&search.label, search.style, search.colour, points);
            }
            charts.push(chart);
        }
    }
    Ok(Figure::new(3, charts))
}

pub(super) fn table(paper: &Paper) -> Result<Table> {
    let score = |radar: &Option<Experiment>, seeds: usize| -> Result<[Cell; 2]> {
        let scores = radar.as_ref().map(|radar| paper.testbed.scores(radar, seeds)).transpose()?;
        Ok(with_spread(scores.unwrap_or_default(), 3))
    };
    let mut rows = Vec::new();
    for &mhz in BandwidthSearch::CANDIDATES_MHZ {
        let mut row = vec![Cell::parse(&mhz.to_string())];
        let mut scores = Vec::new();
        for method in METHODS {
            let redesigned = candidate(paper, method, Power::Redesigned, mhz, Noise::DrawnPower)?;
            let fixed = candidate(paper, method, Power::Fixed, mhz, Noise::DrawnPower)?;
            let power = redesigned.as_ref().map_or(f64::NAN, |radar| radar.instrument.peak_power_w);
            row.push(Cell::Number(power, 1));
            scores.extend(score(&redesigned, paper.study.few_seeds())?);
            scores.extend(score(&fixed, paper.study.seeds)?);
        }
        rows.push([row, scores].concat());
    }
    let plain = ["bandwidth (MHz)", "printed power (W)", "corrected power (W)"];
    let spread =
        ["printed score", "printed at fixed power", "corrected score", "corrected at fixed power"];
    Table::of(&header(&plain, &spread), rows)
}
