//! What the selections do, on smooth scenes and on sharp ones.

use ndarray::{Array2, Zip};

use super::Paper;
use super::results::QUANTITIES;
use super::trials::{INSTRUMENTS, REAL, outcome};
use super::wind_maps::{FASTEST, Maps};
use crate::error::Result;
use crate::experiment::{Errors, Experiment, Outcome};
use crate::method::Method;
use crate::plot::{Figure, Map, Table};
use crate::retrieval::Selection;
use crate::wind::{Wind, WindField};

/// How far east of the truth the background puts a sharp feature.
const MISPLACED_CELLS: f64 = 5.0;

/// A map of `winds`, with dots where their direction is far off.
fn judged(title: &str, outcome: &Outcome, winds: &Array2<Option<Wind>>, fastest: f64) -> Map {
    Maps::of(&outcome.truth).judged(title, winds, fastest)
}

pub(super) fn median_filter(_: &Paper) -> Result<Figure> {
    let outcome = outcome("hy2", Method::Corrected, "medium")?;
    let first = outcome.ambiguities.map(|cell| cell.first().map(|ambiguity| ambiguity.wind));
    let stages = [
        ("Truth", &outcome.truth.winds),
        ("Rank 1", &first),
        ("After the filter", &outcome.selected(Selection::Median)),
    ];
    Ok(Figure::new(3, stages.map(|(title, winds)| judged(title, &outcome, winds, FASTEST))))
}

/// A row for speed and one for direction, with a column for each of `errors`.
fn rows(labels: &[&str], errors: &[Errors]) -> [Vec<String>; 2] {
    QUANTITIES.map(|quantity| {
        let labels = labels.iter().chain([&quantity.name]).map(|label| label.to_string());
        labels.chain(errors.iter().map(|errors| quantity.text(errors))).collect()
    })
}

pub(super) fn on_real_scenes(_: &Paper) -> Result<Table> {
    let mut table = Vec::new();
    for (instrument, scene) in
        INSTRUMENTS.into_iter().flat_map(|instrument| REAL.map(|scene| (instrument, scene)))
    {
        let outcome = outcome(instrument, Method::Corrected, scene)?;
        let selections =
            [Selection::Median, Selection::Nudged, Selection::Intervals, Selection::Closest];
        let mut errors = vec![outcome.errors_of(&outcome.background)];
        errors.extend(selections.map(|selection| outcome.errors_of(&outcome.selected(selection))));
        table.extend(rows(&[instrument, scene], &errors));
    }
    table.sort_by_key(|row| row[2] != QUANTITIES[0].name);
    Table::new(
        &["instrument", "scene", "error", "background", "median", "nudged", "intervals", "closest"],
        table,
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
    /// The run, and its background, nudged and intervals winds.
    fn observe(&self, instrument: &str) -> Result<(Outcome, [Array2<Option<Wind>>; 3])> {
        let experiment = Experiment::built_in(instrument, Method::Corrected)?;
        let mut outcome = experiment.run(&(self.field)(0.0))?;
        outcome.background = (self.field)(MISPLACED_CELLS).background(experiment.seed, 0);
        let winds = [
            outcome.background.clone(),
            outcome.selected(Selection::Nudged),
            outcome.selected(Selection::Intervals),
        ];
        Ok((outcome, winds))
    }
}

pub(super) fn sharp_figure(_: &Paper) -> Result<Figure> {
    let mut maps = Vec::new();
    for feature in FEATURES {
        let (outcome, winds) = feature.observe("xband")?;
        maps.push(judged(&format!("True {}", feature.name), &outcome, &outcome.truth.winds, 25.0));
        maps.extend(
            ["Background", "Nudged", "Intervals"]
                .iter()
                .zip(&winds)
                .map(|(title, winds)| judged(title, &outcome, winds, 25.0)),
        );
    }
    Ok(Figure::new(4, maps))
}

pub(super) fn sharp_table(_: &Paper) -> Result<Table> {
    let mut table = Vec::new();
    for (feature, instrument) in
        FEATURES.iter().flat_map(|feature| INSTRUMENTS.map(|instrument| (feature, instrument)))
    {
        let (outcome, winds) = feature.observe(instrument)?;
        let middle = (outcome.truth.winds.nrows() - 1) as f64 / 2.0;
        let near = Zip::indexed(&outcome.truth.winds).map_collect(|(row, column), wind| {
            wind.filter(|_| (feature.is_near)(column as f64 - middle, middle - row as f64))
        });
        let errors = [&outcome.truth.winds, &near]
            .map(|truth| winds.each_ref().map(|winds| Errors::between(truth, winds)));
        table.extend(rows(&[feature.name, instrument], errors.as_flattened()));
    }
    let header = [
        "scene",
        "instrument",
        "error",
        "background",
        "nudged",
        "intervals",
        "near background",
        "near nudged",
        "near intervals",
    ];
    Table::new(&header, table)
}
