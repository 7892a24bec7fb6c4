//! Maps of winds and their errors, for the exhibits and for `simulate` and `invert`.

use ndarray::Array2;

use super::layout::Layout;
use super::{DIRECTION, GREY, Quantity, SPEED};
use crate::error::{Result, bail};
use crate::experiment::{Errors, Outcome, Report, SpeedBin};
use crate::plot::{Axis, Chart, Figure, Map, Panel, Scale, Style};
use crate::retrieval::{InvertedCells, Quality};
use crate::wind::{Wind, WindField};

type Winds = Array2<Option<Wind>>;

/// The top of the speed scale that the paper's scenes share, m/s.
pub(crate) const FASTEST: f64 = 20.0;

/// Maps that are judged against one field.
pub(crate) struct Maps<'a> {
    truth: &'a WindField,
    layout: Layout,
}

fn pick(winds: &Winds, cell: usize) -> Option<Wind> {
    winds[(cell / winds.ncols(), cell % winds.ncols())]
}

/// A top for the speed scale that holds all but the fastest thousandth of `winds`.
pub(crate) fn top_speed(winds: impl Iterator<Item = Wind>) -> f64 {
    let mut speeds: Vec<f64> = winds.map(|wind| wind.speed_m_s).chain([1.0]).collect();
    let index = speeds.len() * 999 / 1000;
    speeds.select_nth_unstable_by(index, f64::total_cmp).1.ceil()
}

impl<'a> Maps<'a> {
    pub(crate) fn of(truth: &'a WindField) -> Self {
        Self { truth, layout: Layout::of(truth) }
    }

    pub(crate) fn winds(&self, title: impl Into<String>, winds: &Winds, fastest: f64) -> Map {
        self.layout.winds(title, fastest, |cell| pick(winds, cell))
    }

    fn turn(&self, winds: &Winds, cell: usize) -> Option<f64> {
        let (wind, truth) = pick(winds, cell).zip(pick(&self.truth.winds, cell))?;
        Some((wind.from_direction - truth.from_direction).wrapped().0)
    }

    /// Dots the cells whose direction is more than 45° off.
    pub(crate) fn dotted(&self, map: Map, winds: &Winds) -> Map {
        let is_astray = |cell| self.turn(winds, cell).is_some_and(|error| error.abs() > 45.0);
        map.dots(self.layout.pixels(is_astray))
    }

    pub(crate) fn judged(&self, title: &str, winds: &Winds, fastest: f64) -> Map {
        self.dotted(self.winds(title, winds, fastest), winds)
    }

    fn speed_error(&self, winds: &Winds, cell: usize) -> Option<f64> {
        Some(pick(winds, cell)?.speed_m_s - pick(&self.truth.winds, cell)?.speed_m_s)
    }

    pub(crate) fn speed_errors(&self, title: String, winds: &Winds) -> Map {
        let scale = Scale::diverging("Speed error (m/s)", 4.0);
        self.layout.map(title, scale, |cell| self.speed_error(winds, cell))
    }
}

/// An instrument's name, short enough to leave room in a title.
pub(crate) fn short(name: &str) -> String {
    let line = name.replace('\n', " ");
    if line.chars().count() > 18 { line.chars().take(18).chain(['…']).collect() } else { line }
}

/// The errors in speed and in direction against the true speed, with a dot for each bin.
pub(crate) fn by_speed_charts(report: &Report) -> [Chart; 2] {
    const BLUE: usize = 0;
    let pooled =
        if report.runs > 1 { format!(", all {} runs", report.runs) } else { String::new() };
    let chart = |quantity: Quantity, rms: fn(&SpeedBin) -> f64| {
        let points = |errors: &Errors| {
            errors.by_speed().into_iter().map(move |bin| (bin.mean_m_s, rms(&bin)))
        };
        let x = Axis::new("True wind speed (m/s)").rising_from_zero();
        let y = Axis::new(quantity.axis).rising_from_zero();
        let mut chart = Chart::new(format!("{} error by wind speed{pooled}", quantity.title), x, y);
        chart.add("retrieved", Style::MarkedLine, BLUE, points(&report.errors));
        chart.add("background alone", Style::Dashed, GREY, points(&report.background));
        chart
    };
    [chart(SPEED, |bin| bin.speed_rms_m_s), chart(DIRECTION, |bin| bin.direction_rms_deg.0)]
}

/// A run's true and retrieved winds, and its errors in speed and direction: as maps, and against
/// the wind speed.
pub fn outcome_figure(outcome: &Outcome) -> Figure {
    runs_figure(outcome, &outcome.report())
}

/// An [`outcome_figure`] for several runs: the maps are of the first, `outcome`, and the errors
/// against the wind speed are those of the `report` that pools them all.
#[doc(hidden)]
pub fn runs_figure(outcome: &Outcome, report: &Report) -> Figure {
    let Outcome { truth, retrieved, .. } = outcome;
    let experiment = outcome.experiment();
    let maps = Maps::of(truth);
    let errors = outcome.errors_of(retrieved);
    let fastest = top_speed(truth.winds.iter().flatten().copied());
    let name = short(&experiment.instrument.name);
    let title = format!("{name}, {}, {}", experiment.method, experiment.selection);
    let run = if report.runs > 1 { " of run 1" } else { "" };
    let panels = [
        maps.winds(format!("True wind{run}"), &truth.winds, fastest),
        maps.winds(title, retrieved, fastest),
        maps.speed_errors(
            format!("Speed error{run}, RMS {:.2} m/s", errors.speed.rms_m_s),
            retrieved,
        ),
        maps.layout.map(
            format!("Direction error{run}, RMS {:.1}", errors.direction.rms_deg),
            Scale::diverging("Direction error (°)", 40.0),
            |cell| maps.turn(retrieved, cell),
        ),
    ];
    let charts = by_speed_charts(report);
    Figure::new(2, panels.map(Panel::from).into_iter().chain(charts.map(Panel::from)))
}

/// The winds of measured cells with their poor fits, coasts and ice marked, at their positions if
/// they have them.
pub fn swath_figure(cells: &InvertedCells) -> Result<Figure> {
    let Some(layout) =
        Layout::scattered(&cells.positions).or_else(|| Layout::by_place(&cells.places))
    else {
        bail!("a map needs places; add `latitude` and `longitude`, or `row` and `column`");
    };
    let quality = |cell: usize| cells.ambiguities[cell].quality();
    let is_marked = |cell: usize| !matches!(quality(cell), Quality::Ok | Quality::Land);
    let wind = |cell: usize| cells.winds[cell].filter(|_| quality(cell) == Quality::Ok);
    let all = 0..cells.names.len();
    let title = if cells.selected.is_some() { "Selected winds" } else { "Winds of rank 1" };
    let marked = all.clone().filter(|&cell| is_marked(cell)).count();
    let poor = all.clone().filter(|&cell| quality(cell) == Quality::PoorFit).count();
    let kinds = if marked > poor { "poor fit, coast or ice" } else { "poor fit" };
    let label = format!("{kinds}: {marked} of {} cells", all.len());
    let map = layout.winds(title, top_speed(all.filter_map(wind)), wind);
    Ok(Figure::new(1, [map.marks(&label, layout.pixels(is_marked))]))
}
