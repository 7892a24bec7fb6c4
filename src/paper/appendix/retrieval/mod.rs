//! Appendix C: what the selections do, on rough scenes and on sharp ones.

use ndarray::{Array2, Zip};

use crate::error::Result;
use crate::experiment::{Errors, Outcome, REAL, TestScene};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{DIRECTION, Maps, Quantity, Radar, SPEED, VECTOR, header, if_designed};
use crate::plot::{Cell, Figure, Table};
use crate::retrieval::Selection;
use crate::wind::{Scene, Wind, WindField, window_mean};

/// How far east of the truth the background puts a sharp feature.
const MISPLACED_CELLS: f64 = 5.0;

/// The errors of several sets of winds, in each run.
type Runs = Vec<Vec<Errors>>;

/// A row of labels, a quantity's name, and its spread over the runs for each set of winds.
fn row(labels: [&str; 2], quantity: Quantity, runs: &Runs, sets: usize) -> Vec<Cell> {
    let mut row: Vec<Cell> = labels.into_iter().chain([quantity.name]).map(Cell::from).collect();
    for column in 0..sets {
        row.extend(quantity.cells(runs.iter().map(|run| run[column])));
    }
    row
}

const RIVALS: [&str; 6] =
    ["background", "nudged", "5 × 5 mean", "intervals", "analysis", "closest"];

/// The errors of each of the [`RIVALS`].
fn rivals(outcome: &Outcome) -> Vec<Errors> {
    let winds = [
        &outcome.background,
        &outcome.retrieved,
        &window_mean(&outcome.retrieved),
        &outcome.selected(Selection::Intervals),
        &outcome.selected(Selection::Analysis),
        &outcome.selected(Selection::Closest),
    ];
    winds.map(|winds| outcome.errors_of(winds)).into()
}

pub(crate) fn on_rough_scenes(paper: &Paper) -> Result<Table> {
    let seeds = paper.study.seeds;
    let mut sets: Vec<([&str; 2], Runs)> = Vec::new();
    for radar in Radar::ALL {
        let experiment = if_designed(paper.radar(radar, Method::Corrected))?;
        let mut scenes = Vec::new();
        for field in &paper.scenes {
            let rough = Scene::Rough(field.clone().into());
            let runs = experiment.as_ref().map(|radar| {
                paper.testbed.each_outcome(radar, &rough, seeds, |outcome, _| rivals(&outcome))
            });
            scenes.push(runs.transpose()?.unwrap_or_default());
        }
        let pooled = |run: usize| {
            let of = |rival: usize| Errors::pooled(scenes.iter().map(|runs| runs[run][rival]));
            (0..RIVALS.len()).map(of).collect()
        };
        scenes.push((0..scenes[0].len()).map(pooled).collect());
        let names = REAL.map(TestScene::name).into_iter().chain(["all"]);
        sets.extend(names.map(|scene| [radar.name(), scene]).zip(scenes));
    }
    let mut rows = Vec::new();
    for quantity in [VECTOR, SPEED, DIRECTION] {
        rows.extend(sets.iter().map(|(labels, runs)| row(*labels, quantity, runs, RIVALS.len())));
    }
    Table::of(&header(&["instrument", "scene", "error"], &RIVALS), rows)?.viewed(
        &[
            ("instrument", "Radar"),
            ("background", "Background alone"),
            ("nudged", "Nudged median"),
            ("5 × 5 mean", "Its 5 × 5 mean"),
            ("intervals", "Intervals"),
            ("analysis", "Analysis"),
            ("closest", "Closest ambiguity"),
        ],
        |row| row.has("scene", &["all"]) && row.has("error", &[VECTOR.name]),
    )
}

struct Feature {
    name: &'static str,
    field: fn(f64) -> WindField,
    /// Whether a cell this far east and north of the middle is near the feature.
    is_near: fn(f64, f64) -> bool,
}

const FEATURES: [Feature; 2] = [
    Feature {
        name: "front",
        field: WindField::front,
        is_near: |east, north| (east - 0.5 * north).abs() <= 3.0 * 1.25f64.sqrt(),
    },
    Feature {
        name: "cyclone",
        field: WindField::cyclone,
        is_near: |east, north| east.hypot(north) <= 6.0,
    },
];

impl Feature {
    fn scene(&self) -> Scene {
        (self.field)(0.0).into()
    }

    /// A run's outcome, with a background that has the feature in the wrong place.
    fn misplaced(&self, mut outcome: Outcome, run: usize) -> Outcome {
        outcome.background =
            (self.field)(MISPLACED_CELLS).background(outcome.experiment().seed, run);
        outcome
    }

    /// The true winds near it, and no others.
    fn winds_near(&self, truth: &Array2<Option<Wind>>) -> Array2<Option<Wind>> {
        let middle = (truth.nrows() - 1) as f64 / 2.0;
        Zip::indexed(truth).map_collect(|(row, column), wind| {
            wind.filter(|_| (self.is_near)(column as f64 - middle, middle - row as f64))
        })
    }

    /// The errors of the background and three selections: over the scene, then near the feature.
    fn errors(&self, outcome: &Outcome) -> Vec<Errors> {
        let winds = [
            &outcome.background,
            &outcome.selected(Selection::Nudged),
            &outcome.selected(Selection::Intervals),
            &outcome.selected(Selection::Analysis),
        ];
        let against = |truth| winds.map(|winds| Errors::between(truth, winds));
        let truth = &outcome.truth.winds;
        [against(truth), against(&self.winds_near(truth))].concat()
    }
}

pub(crate) fn sharp_figure(paper: &Paper) -> Result<Figure> {
    const TOP_SPEED: f64 = 25.0;
    let mut panels = Vec::new();
    for feature in FEATURES {
        let radar = paper.radar(Radar::Xband, Method::Corrected)?;
        let outcome = feature.misplaced(paper.testbed.outcome(&radar, &feature.scene())?, 0);
        let maps = Maps::of(&outcome.truth);
        let title = format!("True {}", feature.name);
        let stages = [
            (title.as_str(), &outcome.truth.winds),
            ("Background", &outcome.background),
            ("Nudged median", &outcome.selected(Selection::Nudged)),
            ("Analysis", &outcome.selected(Selection::Analysis)),
        ];
        panels.extend(stages.map(|(title, winds)| maps.judged(title, winds, TOP_SPEED)));
    }
    Ok(Figure::new(4, panels))
}

pub(crate) fn sharp_table(paper: &Paper) -> Result<Table> {
    let spread = [
        "background",
        "nudged",
        "intervals",
        "analysis",
        "near background",
        "near nudged",
        "near intervals",
        "near analysis",
    ];
    let mut rows = Vec::new();
    for feature in FEATURES {
        for radar in Radar::ALL {
            let mut runs = Runs::new();
            if let Some(experiment) = if_designed(paper.radar(radar, Method::Corrected))? {
                let errors = |outcome, run| feature.errors(&feature.misplaced(outcome, run));
                let seeds = paper.study.seeds;
                runs = paper.testbed.each_outcome(&experiment, &feature.scene(), seeds, errors)?;
            }
            let labels = [feature.name, radar.name()];
            rows.extend(
                [VECTOR, DIRECTION].map(|quantity| row(labels, quantity, &runs, spread.len())),
            );
        }
    }
    Table::of(&header(&["scene", "instrument", "error"], &spread), rows)?.viewed(
        &[
            ("scene", "Feature"),
            ("instrument", "Radar"),
            ("near background", "Background alone"),
            ("near nudged", "Nudged median"),
            ("near intervals", "Intervals"),
            ("near analysis", "Analysis"),
        ],
        |row| row.has("error", &[VECTOR.name]),
    )
}
