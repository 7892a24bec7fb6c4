//! Fig. 9, Tables 6 to 8, and the errors across the swath.

use ndarray::{Array1, Axis as Dimension};

use super::Paper;
use super::trials::{INSTRUMENTS, METHODS, RANDOM, REAL, Run};
use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{BandwidthSearch, Errors, Experiment};
use crate::method::Method;
use crate::plot::{Axis, Chart, Figure, Style, Table, fixed};
use crate::wind::Scene;

/// One of the two RMS errors.
#[derive(Clone, Copy)]
pub(super) struct Quantity {
    pub(super) name: &'static str,
    axis: &'static str,
    decimals: usize,
    rms: fn(&Errors) -> f64,
}

pub(super) const QUANTITIES: [Quantity; 2] = [
    Quantity {
        name: "speed (m/s)",
        axis: "RMS speed error (m/s)",
        decimals: 2,
        rms: |errors| errors.speed.rms_m_s,
    },
    Quantity {
        name: "direction (°)",
        axis: "RMS direction error (°)",
        decimals: 1,
        rms: |errors| errors.direction.rms_deg.0,
    },
];

impl Quantity {
    pub(super) fn text(self, errors: &Errors) -> String {
        fixed((self.rms)(errors), self.decimals)
    }

    /// The mean over runs, and their standard deviation if there are several.
    fn with_spread(self, runs: &[Run], pick: impl Fn(&Run) -> Errors) -> [String; 2] {
        let values: Array1<f64> = runs.iter().map(|run| (self.rms)(&pick(run))).collect();
        let spread =
            if runs.len() > 1 { fixed(values.std(1.0), self.decimals) } else { String::new() };
        [fixed(values.mean().unwrap_or(f64::NAN), self.decimals), spread]
    }
}

/// The paper's RMS speed and direction errors on its random and then its real scenes, as far as
/// our copy has them.
fn published(instrument: &str) -> [[&'static str; 2]; 6] {
    match instrument {
        "xband" => [
            ["", "27.5"],
            ["1.3", "15.1"],
            ["0.6", "16.8"],
            ["2.4", "35.3"],
            ["0.8", "11.3"],
            ["0.7", "21.3"],
        ],
        "hy2" => {
            [["", "23.4"], ["", "12.9"], ["", "20.5"], ["2.2", "32.3"], ["", "14.2"], ["", "24.1"]]
        }
        _ => [[""; 2]; 6],
    }
}

fn error_table(paper: &Paper, instruments: &[&str]) -> Result<Table> {
    let mut header = ["instrument", "error", "scene", "paper"].map(String::from).to_vec();
    for column in
        ["printed nudged", "printed median", "corrected nudged", "corrected median", "background"]
    {
        header.extend([column.into(), format!("{column} sd")]);
    }
    let mut rows = Vec::new();
    for (&instrument, (q, quantity)) in instruments
        .iter()
        .flat_map(|name| QUANTITIES.into_iter().enumerate().map(move |q| (name, q)))
    {
        for (scene, theirs) in RANDOM.into_iter().chain(REAL).zip(published(instrument)) {
            let mut row = [instrument, quantity.name, scene, theirs[q]].map(String::from).to_vec();
            let mut runs = Vec::new();
            for method in METHODS {
                runs = paper.runs(&Experiment::built_in(instrument, method)?, scene)?;
                row.extend(quantity.with_spread(&runs, |run| run.nudged));
                row.extend(quantity.with_spread(&runs, |run| run.median));
            }
            row.extend(quantity.with_spread(&runs, |run| run.background));
            rows.push(row);
        }
    }
    Table::new(&header, rows)
}

pub(super) fn xband_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, &["xband", "xband-wide"])
}

pub(super) fn hy2_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, &["hy2"])
}

pub(super) fn quikscat_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, &["quikscat"])
}

pub(super) fn headline(paper: &Paper) -> Result<Table> {
    let (mut rows, mut background) = (Vec::new(), None);
    for instrument in INSTRUMENTS {
        let mut row = [&[instrument][..], &published(instrument)[4]]
            .concat()
            .into_iter()
            .map(String::from)
            .collect::<Vec<_>>();
        for method in METHODS {
            let run = paper.runs(&Experiment::built_in(instrument, method)?, "medium")?[0];
            row.extend(QUANTITIES.map(|quantity| quantity.text(&run.nudged)));
            background = Some(run.background);
        }
        rows.push(row);
    }
    rows.extend(background.map(|errors| {
        let [speed, direction] = QUANTITIES.map(|quantity| quantity.text(&errors));
        ["background alone", "", "", &speed, &direction, &speed, &direction]
            .map(String::from)
            .to_vec()
    }));
    Table::new(
        &[
            "instrument",
            "paper m/s",
            "paper °",
            "printed m/s",
            "printed °",
            "corrected m/s",
            "corrected °",
        ],
        rows,
    )
}

fn searches(paper: &Paper) -> Result<[BandwidthSearch; 2]> {
    let [printed, corrected] = METHODS.map(|method| {
        paper.search(&Requirements::xband(), method, BandwidthSearch::CANDIDATES_MHZ)
    });
    Ok([printed?, corrected?])
}

pub(super) fn bandwidth_figure(paper: &Paper) -> Result<Figure> {
    let (searches, mut charts) = (searches(paper)?, Vec::new());
    let x =
        Axis::new("Bandwidth (MHz)").range(0.1, 20.0).logarithmic().ticks(&[0.25, 1.0, 4.0, 16.0]);
    for (quantity, ticks) in QUANTITIES
        .into_iter()
        .zip([&[0.2, 0.5, 1.0, 2.0, 5.0, 10.0][..], &[2.0, 5.0, 10.0, 20.0, 50.0]])
    {
        // One scale for the row.
        let values = searches
            .iter()
            .flat_map(|search| search.trials())
            .flat_map(|trial| trial.errors.iter().map(quantity.rms));
        let y = Axis::new(quantity.axis).logarithmic().ticks(ticks).fitted(values);
        for (scene, name) in REAL.into_iter().enumerate() {
            let mut chart = Chart::new(format!("{name} wind"), x.clone(), y.clone());
            for ((method, search), colour) in METHODS.into_iter().zip(&searches).zip([1, 0]) {
                let points = search.trials().iter().map(|trial| {
                    (trial.design.bandwidth_mhz, (quantity.rms)(&trial.errors[scene]))
                });
                chart.add(method.to_string(), Style::MarkedLine, colour, points);
            }
            charts.push(chart);
        }
    }
    Ok(Figure::new(3, charts))
}

pub(super) fn bandwidth_table(paper: &Paper) -> Result<Table> {
    let searches = searches(paper)?;
    let rows = BandwidthSearch::CANDIDATES_MHZ.iter().map(|&bandwidth| {
        let cells = searches.iter().flat_map(|search| {
            let trial =
                search.trials().iter().find(|trial| trial.design.bandwidth_mhz == bandwidth);
            trial.map_or_else(Default::default, |trial| {
                [fixed(trial.score, 3), fixed(trial.design.peak_power_w, 1)]
            })
        });
        [bandwidth.to_string()].into_iter().chain(cells).collect()
    });
    Table::new(
        &[
            "bandwidth (MHz)",
            "printed score",
            "printed power (W)",
            "corrected score",
            "corrected power (W)",
        ],
        rows,
    )
}

pub(super) fn cross_track(_: &Paper) -> Result<Figure> {
    const RUNS: usize = 10;
    let x = Axis::new("Distance east of the track (km)")
        .range(-750.0, 750.0)
        .ticks(&[-600.0, -300.0, 0.0, 300.0, 600.0]);
    let mut charts = [("Speed", 0, 2.5), ("Direction", 1, 35.0)].map(|(title, q, top)| {
        Chart::new(title, x.clone(), Axis::new(QUANTITIES[q].axis).range(0.0, top))
    });
    for (colour, instrument) in INSTRUMENTS.into_iter().enumerate() {
        let runs = Experiment::built_in(instrument, Method::Corrected)?.each_run(
            &Scene::Random(10.0),
            RUNS,
            |outcome| {
                let columns = outcome
                    .truth
                    .winds
                    .axis_iter(Dimension(1))
                    .zip(outcome.retrieved.axis_iter(Dimension(1)));
                let errors = columns.map(|(truth, retrieved)| Errors::between(&truth, &retrieved));
                outcome.cross_track_km.iter().copied().zip(errors).collect::<Vec<_>>()
            },
        )?;
        for (chart, quantity) in charts.iter_mut().zip(QUANTITIES) {
            let pooled = |column: usize| {
                (quantity.rms)(&Errors::pooled(runs.iter().map(|run| run[column].1)))
            };
            chart.add(
                instrument,
                Style::Line,
                colour,
                runs[0].iter().enumerate().map(|(column, (km, _))| (*km, pooled(column))),
            );
        }
    }
    Ok(Figure::new(2, charts))
}
