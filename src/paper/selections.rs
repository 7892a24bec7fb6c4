//! What the selections do, on rough scenes and on sharp ones.

use ndarray::{Array2, Zip};
use rayon::prelude::*;

use super::Paper;
use super::results::{DIRECTION, Quantity, SPEED, VECTOR};
use super::spread::header;
use super::study::REAL;
use super::trials::INSTRUMENTS;
use super::wind_maps::{FASTEST, Maps};
use crate::error::Result;
use crate::experiment::{Chain, Errors, Outcome};
use crate::method::Method;
use crate::plot::{Cell, Figure, Table};
use crate::retrieval::Selection;
use crate::wind::{Scene, Wind, WindField, window_mean};

/// How far east of the truth the background puts a sharp feature.
const MISPLACED_CELLS: f64 = 5.0;

pub(super) fn median_filter(paper: &Paper) -> Result<Figure> {
    let outcome = paper.outcome("hy2", Method::Corrected, "medium")?;
    let first = outcome.ambiguities.map(|cell| cell.first().map(|ambiguity| ambiguity.wind));
    let stages = [
        ("Truth", &outcome.truth.winds),
        ("Rank 1", &first),
        ("After the filter", &outcome.selected(Selection::Median)),
    ];
    let maps = Maps::of(&outcome.truth);
    Ok(Figure::new(3, stages.map(|(title, winds)| maps.judged(title, winds, FASTEST))))
}

/// A row of labels, a quantity's name, and its spread over `runs` in each column.
fn row<const N: usize>(labels: [&str; 2], quantity: usize, runs: &[[Errors; N]]) -> Vec<Cell> {
    let cells =
        (0..N).flat_map(|column| QUANTITIES[quantity].cells(runs.iter().map(|run| run[column])));
    labels.into_iter().chain([QUANTITIES[quantity].name]).map(Cell::from).chain(cells).collect()
}

pub(super) fn on_rough_scenes(paper: &Paper) -> Result<Table> {
    let inspect = |outcome: &Outcome| {
        let [intervals, analysis] = [Selection::Intervals, Selection::Analysis]
            .map(|selection| outcome.selected(selection));
        let (nudged, closest) = (&outcome.retrieved, outcome.selected(Selection::Closest));
        [&outcome.background, nudged, &window_mean(nudged), &intervals, &analysis, &closest]
            .map(|winds| outcome.errors_of(winds))
    };
    let (mut sets, seeds) = (Vec::new(), paper.study.seeds);
    for instrument in INSTRUMENTS {
        let (experiment, mut scenes) =
            (paper.experiment(instrument, Method::Corrected)?, Vec::new());
        for name in REAL {
            scenes.push(experiment.each_run(
                &Scene::Rough(paper.field(name)?.clone().into()),
                seeds,
                inspect,
            )?);
        }
        let pooled = |run: usize| {
            std::array::from_fn(|i| Errors::pooled(scenes.iter().map(|runs| runs[run][i])))
        };
        scenes.push((0..seeds).map(pooled).collect());
        sets.extend(REAL.into_iter().chain(["all"]).map(|scene| [instrument, scene]).zip(scenes));
    }
    let rows = [2, 0, 1]
        .into_iter()
        .flat_map(|q| sets.iter().map(move |(labels, runs)| row(*labels, q, runs)));
    let spread = ["background", "nudged", "5 × 5 mean", "intervals", "analysis", "closest"];
    Table::of(&header(&["instrument", "scene", "error"], &spread), rows)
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
    /// A run's background, nudged, intervals and analysis winds.
    fn observe(
        &self,
        paper: &Paper,
        instrument: &str,
        run: usize,
    ) -> Result<[Array2<Option<Wind>>; 4]> {
        let chain = Chain::new(&paper.experiment(instrument, Method::Corrected)?)?;
        let mut outcome = chain.run((self.field)(0.0), run)?;
        outcome.background = (self.field)(MISPLACED_CELLS).background(paper.study.seed, run);
        let [nudged, intervals, analysis] =
            [Selection::Nudged, Selection::Intervals, Selection::Analysis]
                .map(|selection| outcome.selected(selection));
        Ok([outcome.background, nudged, intervals, analysis])
    }
}

pub(super) fn sharp_figure(paper: &Paper) -> Result<Figure> {
    let mut panels = Vec::new();
    for feature in FEATURES {
        let (truth, [background, nudged, _, analysis]) =
            ((feature.field)(0.0), feature.observe(paper, "xband", 0)?);
        let (maps, title) = (Maps::of(&truth), format!("True {}", feature.name));
        let stages = [
            (title.as_str(), &truth.winds),
            ("Background", &background),
            ("Nudged", &nudged),
            ("Analysis", &analysis),
        ];
        panels.extend(stages.map(|(title, winds)| maps.judged(title, winds, 25.0)));
    }
    Ok(Figure::new(4, panels))
}

pub(super) fn sharp_table(paper: &Paper) -> Result<Table> {
    let mut rows = Vec::new();
    for (feature, instrument) in
        FEATURES.iter().flat_map(|feature| INSTRUMENTS.map(|name| (feature, name)))
    {
        let truth = (feature.field)(0.0).winds;
        let middle = (truth.nrows() - 1) as f64 / 2.0;
        let near = Zip::indexed(&truth).map_collect(|(row, column), wind| {
            wind.filter(|_| (feature.is_near)(column as f64 - middle, middle - row as f64))
        });
        let one = |run| {
            let winds = feature.observe(paper, instrument, run)?;
            Ok(std::array::from_fn(|i| Errors::between([&truth, &near][i / 4], &winds[i % 4])))
        };
        let runs: Vec<[Errors; 8]> =
            (0..paper.study.seeds).into_par_iter().map(one).collect::<Result<_>>()?;
        rows.extend([2, 1].map(|quantity| row([feature.name, instrument], quantity, &runs)));
    }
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
    Table::of(&header(&["scene", "instrument", "error"], &spread), rows)
}

const QUANTITIES: [Quantity; 3] = [SPEED, DIRECTION, VECTOR];
