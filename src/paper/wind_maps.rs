//! Maps of winds and their errors: Figs. 7, 8, 10 and 11, and the plots of `simulate` and `invert`.

use ndarray::{Array1, Array2};

use super::Paper;
use super::layout::Layout;
use super::names::{Radar, capitalised};
use crate::error::{Result, bail};
use crate::experiment::{Errors, Outcome, RANDOM, REAL, TestScene};
use crate::method::Method;
use crate::plot::{Figure, Map, Scale};
use crate::retrieval::InvertedCells;
use crate::wind::{Wind, WindField};

type Winds = Array2<Option<Wind>>;

/// The top of the speed scale that the paper's scenes share, m/s.
pub(super) const FASTEST: f64 = 20.0;

/// Maps that are judged against one field.
pub(super) struct Maps<'a> {
    truth: &'a WindField,
    layout: Layout,
}

fn pick(winds: &Winds, cell: usize) -> Option<Wind> {
    winds[(cell / winds.ncols(), cell % winds.ncols())]
}

/// A top for the speed scale that holds all but the fastest thousandth of `winds`.
pub(super) fn top_speed(winds: impl Iterator<Item = Wind>) -> f64 {
    let mut speeds: Vec<f64> = winds.map(|wind| wind.speed_m_s).chain([1.0]).collect();
    let index = speeds.len() * 999 / 1000;
    speeds.select_nth_unstable_by(index, f64::total_cmp).1.ceil()
}

impl<'a> Maps<'a> {
    pub(super) fn of(truth: &'a WindField) -> Self {
        Self { truth, layout: Layout::of(truth) }
    }

    fn winds(&self, title: impl Into<String>, winds: &Winds, fastest: f64) -> Map {
        self.layout.winds(title, fastest, |cell| pick(winds, cell))
    }

    fn turn(&self, winds: &Winds, cell: usize) -> Option<f64> {
        let (wind, truth) = pick(winds, cell).zip(pick(&self.truth.winds, cell))?;
        Some((wind.from_direction - truth.from_direction).wrapped().0)
    }

    /// Dots the cells whose direction is more than 45° off.
    fn dotted(&self, map: Map, winds: &Winds) -> Map {
        let is_astray = |cell| self.turn(winds, cell).is_some_and(|error| error.abs() > 45.0);
        map.dots(self.layout.pixels(is_astray))
    }

    pub(super) fn judged(&self, title: &str, winds: &Winds, fastest: f64) -> Map {
        self.dotted(self.winds(title, winds, fastest), winds)
    }

    fn speed_error(&self, winds: &Winds, cell: usize) -> Option<f64> {
        Some(pick(winds, cell)?.speed_m_s - pick(&self.truth.winds, cell)?.speed_m_s)
    }

    fn speed_errors(&self, title: String, winds: &Winds) -> Map {
        let scale = Scale::diverging("Speed error (m/s)", 4.0);
        self.layout.map(title, scale, |cell| self.speed_error(winds, cell))
    }
}

/// An instrument's name, short enough to leave room in a title.
pub(super) fn short(name: &str) -> String {
    let line = name.replace('\n', " ");
    if line.chars().count() > 18 { line.chars().take(18).chain(['…']).collect() } else { line }
}

/// A run's true and retrieved winds, and its errors in speed and direction.
pub fn outcome_figure(outcome: &Outcome) -> Figure {
    let Outcome { truth, retrieved, .. } = outcome;
    let experiment = outcome.experiment();
    let maps = Maps::of(truth);
    let errors = outcome.errors_of(retrieved);
    let fastest = top_speed(truth.winds.iter().flatten().copied());
    let name = short(&experiment.instrument.name);
    let title = format!("{name}, {}, {}", experiment.method, experiment.selection);
    let panels = [
        maps.winds("True wind", &truth.winds, fastest),
        maps.winds(title, retrieved, fastest),
        maps.speed_errors(format!("Speed error, RMS {:.2} m/s", errors.speed.rms_m_s), retrieved),
        maps.layout.map(
            format!("Direction error, RMS {:.1}", errors.direction.rms_deg),
            Scale::diverging("Direction error (°)", 40.0),
            |cell| maps.turn(retrieved, cell),
        ),
    ];
    Figure::new(2, panels)
}

/// The winds of measured cells with their poor fits marked, at their positions if they have them.
pub fn swath_figure(cells: &InvertedCells) -> Result<Figure> {
    let Some(layout) =
        Layout::scattered(&cells.positions).or_else(|| Layout::by_place(&cells.places))
    else {
        bail!("a map needs places; add `latitude` and `longitude`, or `row` and `column`");
    };
    let is_sea = |cell: usize| !cells.ambiguities[cell].is_on_land();
    let is_poor = |cell: usize| is_sea(cell) && cells.ambiguities[cell].is_poor_fit();
    let wind = |cell: usize| cells.winds[cell].filter(|_| is_sea(cell) && !is_poor(cell));
    let all = 0..cells.names.len();
    let title = if cells.selected.is_some() { "Selected winds" } else { "Winds of rank 1" };
    let label = format!(
        "poor fit: {} of {} cells",
        all.clone().filter(|&cell| is_poor(cell)).count(),
        all.len()
    );
    let map = layout.winds(title, top_speed(all.filter_map(wind)), wind);
    Ok(Figure::new(1, [map.marks(&label, layout.pixels(is_poor))]))
}

fn inputs(paper: &Paper, scenes: [TestScene; 3]) -> Result<Figure> {
    let maps = scenes.into_iter().zip(REAL).map(|(scene, level)| {
        let field = paper.testbed.scene(scene).field(paper.study.seed, 0).into_owned();
        let at_sea = Array2::from_shape_fn(field.winds.dim(), |at| field.ocean_wind(at));
        let speeds: Array1<f64> = at_sea.iter().flatten().map(|wind| wind.speed_m_s).collect();
        let title = format!(
            "{} wind, {:.1} ± {:.1} m/s",
            capitalised(level.name()),
            speeds.mean().unwrap_or(f64::NAN),
            speeds.std(0.0)
        );
        Ok(Maps::of(&field).winds(title, &at_sea, FASTEST))
    });
    Ok(Figure::new(3, maps.collect::<Result<Vec<_>>>()?))
}

pub(super) fn random_inputs(paper: &Paper) -> Result<Figure> {
    inputs(paper, RANDOM)
}

pub(super) fn real_inputs(paper: &Paper) -> Result<Figure> {
    inputs(paper, REAL)
}

fn retrievals(paper: &Paper, scenes: [TestScene; 3]) -> Result<Figure> {
    let mut maps = Vec::new();
    for (scene, level) in scenes.into_iter().zip(REAL) {
        for radar in Radar::PAPERS {
            let outcome = paper.outcome(radar, Method::Printed, scene)?;
            let Errors { speed, direction, .. } = outcome.errors_of(&outcome.retrieved);
            let scene_maps = Maps::of(&outcome.truth);
            let winds = &outcome.retrieved;
            let title = format!("{} wind,\n{}", capitalised(level.name()), radar.label());
            maps.push(scene_maps.winds(title, winds, FASTEST));
            let title = format!("Its error:\n{:.2} m/s, {:.1}", speed.rms_m_s, direction.rms_deg);
            let map = scene_maps.speed_errors(title, winds);
            maps.push(scene_maps.dotted(map, winds));
        }
    }
    Ok(Figure::new(6, maps))
}

pub(super) fn random_retrievals(paper: &Paper) -> Result<Figure> {
    retrievals(paper, RANDOM)
}

pub(super) fn real_retrievals(paper: &Paper) -> Result<Figure> {
    retrievals(paper, REAL)
}
