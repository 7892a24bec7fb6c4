//! Tables 6 to 8, and the errors across the swath.

use super::Paper;
use super::spread::{header, with_spread};
use super::study::{REAL, shown};
use super::trials::{INSTRUMENTS, METHODS, RANDOM, RANDOM_RUNS};
use crate::error::Result;
use crate::experiment::{Errors, Experiment, Outcome};
use crate::method::Method;
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};
use crate::wind::Scene;

/// The random scenes for a model that is only compared.
const OTHER_MODELS_RUNS: usize = 10;

/// One of the RMS errors.
#[derive(Clone, Copy)]
pub(super) struct Quantity {
    pub(super) name: &'static str,
    pub(super) axis: &'static str,
    decimals: usize,
    pub(super) rms: fn(&Errors) -> f64,
}

pub(super) const QUANTITIES: [Quantity; 3] = [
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
    Quantity {
        name: "vector (m/s)",
        axis: "RMS vector error (m/s)",
        decimals: 2,
        rms: |errors| errors.vector_rms_m_s,
    },
];

impl Quantity {
    /// The mean over runs, and their standard deviation.
    pub(super) fn cells(self, runs: impl IntoIterator<Item = Errors>) -> [Cell; 2] {
        with_spread(runs.into_iter().map(|errors| (self.rms)(&errors)), self.decimals)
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

/// For each scene, the runs of `nudged` and `median` under each method, and of the background.
fn columns(
    paper: &Paper,
    experiments: &[Experiment; 2],
    random_runs: usize,
) -> Result<Vec<Vec<Vec<Errors>>>> {
    let mut scenes = vec![Vec::new(); 6];
    for experiment in experiments {
        let sets = [(RANDOM, random_runs), (REAL, paper.study.seeds)];
        for ((names, count), scenes) in sets.into_iter().zip(scenes.chunks_mut(3)) {
            let (medians, runs) =
                (paper.medians(experiment, &names, count)?, paper.runs(experiment, &names, count)?);
            for ((columns, medians), runs) in scenes.iter_mut().zip(medians).zip(runs) {
                columns.truncate(2);
                columns.push(runs.iter().map(|run| run.nudged).collect());
                columns.push(medians.iter().map(|run| run.errors).collect());
                columns.push(runs.iter().map(|run| run.background).collect());
            }
        }
    }
    Ok(scenes)
}

/// Each radar has a name, and an experiment for each method. One that its model cannot serve is
/// left out.
fn error_table(paper: &Paper, radars: Vec<(&str, [Result<Experiment>; 2])>) -> Result<Table> {
    let mut rows = Vec::new();
    for (name, experiments) in radars {
        let [Ok(printed), Ok(corrected)] = experiments else { continue };
        let model = shown(&printed.instrument.gmf);
        let is_own = name != "xband" || printed.instrument.gmf == paper.study.requirements.gmf;
        let scenes = columns(
            paper,
            &[printed, corrected],
            if is_own { RANDOM_RUNS } else { OTHER_MODELS_RUNS },
        )?;
        for (q, quantity) in QUANTITIES[..2].iter().enumerate() {
            for ((scene, theirs), columns) in
                RANDOM.iter().chain(&REAL).zip(published(name)).zip(&scenes)
            {
                let labels = [
                    name.into(),
                    (&model).into(),
                    quantity.name.into(),
                    scene.into(),
                    Cell::parse(theirs[q]),
                ];
                let cells = columns.iter().flat_map(|runs| quantity.cells(runs.iter().copied()));
                rows.push(labels.into_iter().chain(cells).collect());
            }
        }
    }
    let spread =
        ["printed nudged", "printed median", "corrected nudged", "corrected median", "background"];
    Table::of(&header(&["instrument", "gmf", "error", "scene", "paper"], &spread), rows)
}

fn radar<'a>(paper: &Paper, name: &'a str) -> (&'a str, [Result<Experiment>; 2]) {
    (name, METHODS.map(|method| paper.experiment(name, method)))
}

pub(super) fn xband_errors(paper: &Paper) -> Result<Table> {
    let under = |model| {
        ("xband", METHODS.map(|method| paper.designed(&paper.study.requirements, model, method)))
    };
    error_table(
        paper,
        paper.compared_models().map(under).chain([radar(paper, "xband-wide")]).collect(),
    )
}

pub(super) fn hy2_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, vec![radar(paper, "hy2")])
}

pub(super) fn quikscat_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, vec![radar(paper, "quikscat")])
}

pub(super) fn headline(paper: &Paper) -> Result<Table> {
    let both = |errors: Vec<Errors>| [0, 1].map(|q| QUANTITIES[q].cells(errors.clone())).concat();
    let (mut rows, mut background) = (Vec::new(), Vec::new());
    for name in INSTRUMENTS {
        let mut row = [&[name.into()][..], &published(name)[4].map(Cell::parse)].concat();
        for method in METHODS {
            let runs = paper
                .runs(&paper.experiment(name, method)?, &["medium"], paper.study.seeds)?
                .concat();
            row.extend(both(runs.iter().map(|run| run.nudged).collect()));
            background = both(runs.iter().map(|run| run.background).collect());
        }
        rows.push(row);
    }
    let label = ["background alone".into(), Cell::MISSING, Cell::MISSING];
    rows.push([&label[..], &background, &background].concat());
    let spread = ["printed m/s", "printed °", "corrected m/s", "corrected °"];
    Table::of(&header(&["instrument", "paper m/s", "paper °"], &spread), rows)
}

/// The errors of each column of an outcome.
pub(super) fn by_column(outcome: &Outcome) -> Vec<Errors> {
    let columns = outcome.truth.winds.columns().into_iter().zip(outcome.retrieved.columns());
    columns.map(|(truth, retrieved)| Errors::between(&truth, &retrieved)).collect()
}

pub(super) fn cross_track(paper: &Paper) -> Result<Figure> {
    let mut charts = [("Speed", 0), ("Direction", 1)].map(|(title, q)| {
        Chart::new(
            title,
            Axis::new("Distance east of the track (km)"),
            Axis::new(QUANTITIES[q].axis).rising_from_zero(),
        )
    });
    for (colour, name) in INSTRUMENTS.into_iter().enumerate() {
        let inspect = |outcome: &Outcome| (outcome.cross_track_km.clone(), by_column(outcome));
        let runs = paper.experiment(name, Method::Corrected)?.each_run(
            &Scene::Random(10.0),
            RANDOM_RUNS,
            inspect,
        )?;
        for (chart, quantity) in charts.iter_mut().zip(QUANTITIES) {
            let pooled = |column: usize| {
                (quantity.rms)(&Errors::pooled(runs.iter().map(|run| run.1[column])))
            };
            chart.add(
                name,
                Style::Line,
                colour,
                runs[0].0.iter().enumerate().map(|(i, &km)| (km, pooled(i))),
            );
        }
    }
    Ok(Figure::new(2, charts))
}
