//! Tables 6 to 8, and the errors across the swath.

use super::Paper;
use super::published::{Published, published};
use super::spread::{header, with_spread};
use super::study::{REAL, shown};
use super::trials::{INSTRUMENTS, METHODS, RANDOM};
use crate::error::Result;
use crate::experiment::{Errors, Experiment, Outcome};
use crate::method::Method;
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};
use crate::wind::Scene;

/// One of the RMS errors.
#[derive(Clone, Copy)]
pub(super) struct Quantity {
    pub(super) title: &'static str,
    /// As a table has it.
    pub(super) name: &'static str,
    pub(super) axis: &'static str,
    pub(super) decimals: usize,
    pub(super) rms: fn(&Errors) -> f64,
    pub(super) published: fn(&Published) -> f64,
}

pub(super) const SPEED: Quantity = Quantity {
    title: "Speed",
    name: "speed (m/s)",
    axis: "RMS speed error (m/s)",
    decimals: 2,
    rms: |errors| errors.speed.rms_m_s,
    published: |errors| errors.speed_m_s,
};

pub(super) const DIRECTION: Quantity = Quantity {
    title: "Direction",
    name: "direction (°)",
    axis: "RMS direction error (°)",
    decimals: 1,
    rms: |errors| errors.direction.rms_deg.0,
    published: |errors| errors.direction_deg,
};

pub(super) const VECTOR: Quantity = Quantity {
    title: "Vector",
    name: "vector (m/s)",
    axis: "RMS vector error (m/s)",
    decimals: 2,
    rms: |errors| errors.vector_rms_m_s,
    published: |_| f64::NAN,
};

impl Quantity {
    pub(super) fn cell(self, errors: &Errors) -> Cell {
        Cell::Number((self.rms)(errors), self.decimals)
    }

    /// The mean over runs, and their standard deviation.
    pub(super) fn cells(self, runs: impl IntoIterator<Item = Errors>) -> [Cell; 2] {
        with_spread(runs.into_iter().map(|errors| (self.rms)(&errors)), self.decimals)
    }

    /// The paper's figure for an instrument on a scene.
    fn papers_cell(self, instrument: &str, scene: &str) -> Cell {
        Cell::Number((self.published)(&published(instrument, scene)), 1)
    }
}

/// The rows of one radar in Tables 6 to 8.
struct Radar<'a> {
    name: &'a str,
    /// Under each of the methods.
    experiments: [Experiment; 2],
    random_runs: usize,
}

impl<'a> Radar<'a> {
    fn named(paper: &Paper, name: &'a str) -> Result<Self> {
        let [printed, corrected] = METHODS.map(|method| paper.experiment(name, method));
        Ok(Self { name, experiments: [printed?, corrected?], random_runs: paper.study.random_runs })
    }

    /// For each column of the table, the errors of each run on a scene.
    fn columns(&self, paper: &Paper, scene: &str) -> Result<Vec<Vec<Errors>>> {
        let is_real = REAL.contains(&scene);
        let runs = if is_real { paper.study.seeds } else { self.random_runs };
        let mut columns = Vec::new();
        let mut background = Vec::new();
        for experiment in &self.experiments {
            let medians = paper.testbed.medians(experiment, &[scene], runs)?.concat();
            let nudged = paper.testbed.runs(experiment, &[scene], runs)?.concat();
            columns.push(nudged.iter().map(|run| run.errors).collect());
            columns.push(medians.iter().map(|run| run.errors).collect());
            background = nudged.iter().map(|run| run.background).collect();
        }
        columns.push(background);
        Ok(columns)
    }
}

fn error_table(paper: &Paper, radars: &[Radar]) -> Result<Table> {
    let mut rows = Vec::new();
    for radar in radars {
        let model = shown(&radar.experiments[0].instrument.gmf);
        for quantity in [SPEED, DIRECTION] {
            for scene in RANDOM.into_iter().chain(REAL) {
                let mut row = [radar.name, &model, quantity.name, scene].map(Cell::from).to_vec();
                row.push(quantity.papers_cell(radar.name, scene));
                for runs in radar.columns(paper, scene)? {
                    row.extend(quantity.cells(runs));
                }
                rows.push(row);
            }
        }
    }
    let spread =
        ["printed nudged", "printed median", "corrected nudged", "corrected median", "background"];
    Table::of(&header(&["instrument", "gmf", "error", "scene", "paper"], &spread), rows)
}

pub(super) fn xband_errors(paper: &Paper) -> Result<Table> {
    let asked = &paper.study.requirements;
    let mut radars = Vec::new();
    for model in paper.compared_models() {
        // A model that cannot serve the radar is left out.
        if let [Ok(printed), Ok(corrected)] =
            METHODS.map(|method| paper.designed(asked, model, method))
        {
            let random_runs = if model == asked.gmf {
                paper.study.random_runs
            } else {
                paper.study.fewer_random_runs()
            };
            radars.push(Radar { name: "xband", experiments: [printed, corrected], random_runs });
        }
    }
    radars.push(Radar::named(paper, "xband-wide")?);
    error_table(paper, &radars)
}

pub(super) fn hy2_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, &[Radar::named(paper, "hy2")?])
}

pub(super) fn quikscat_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, &[Radar::named(paper, "quikscat")?])
}

pub(super) fn headline(paper: &Paper) -> Result<Table> {
    const SCENE: &str = "medium";
    let both = |runs: Vec<Errors>| [SPEED.cells(runs.clone()), DIRECTION.cells(runs)].concat();
    let mut rows = Vec::new();
    let mut background = Vec::new();
    for name in INSTRUMENTS {
        let mut row = vec![name.into()];
        row.extend([SPEED, DIRECTION].map(|quantity| quantity.papers_cell(name, SCENE)));
        for method in METHODS {
            let experiment = paper.experiment(name, method)?;
            let runs = paper.testbed.runs(&experiment, &[SCENE], paper.study.seeds)?.concat();
            row.extend(both(runs.iter().map(|run| run.errors).collect()));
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
    let quantities = [SPEED, DIRECTION];
    let mut charts = quantities.map(|quantity| {
        let x = Axis::new("Distance east of the track (km)");
        Chart::new(quantity.title, x, Axis::new(quantity.axis).rising_from_zero())
    });
    for (colour, name) in INSTRUMENTS.into_iter().enumerate() {
        let experiment = paper.experiment(name, Method::Corrected)?;
        let inspect = |outcome: &Outcome| (outcome.cross_track_km.clone(), by_column(outcome));
        let (distances, runs): (Vec<_>, Vec<_>) = experiment
            .each_run(&Scene::Random(10.0), paper.study.random_runs, inspect)?
            .into_iter()
            .unzip();
        for (chart, quantity) in charts.iter_mut().zip(quantities) {
            let points = distances[0].iter().enumerate().map(|(column, &km)| {
                let pooled = Errors::pooled(runs.iter().map(|run| run[column]));
                (km, (quantity.rms)(&pooled))
            });
            chart.add(name, Style::Line, colour, points);
        }
    }
    Ok(Figure::new(2, charts))
}
