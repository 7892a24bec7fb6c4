//! Any trade, as a reader sees it.

use super::results::{DIRECTION, Quantity, SPEED, VECTOR};
use crate::error::Result;
use crate::experiment::{Candidate, Scored, Traded};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

const BLUE: usize = 0;
const RED: usize = 1;
const GREEN: usize = 2;
const GREY: usize = 6;

pub(super) fn yes_or_no(is_so: bool) -> Cell {
    if is_so { "yes" } else { "no" }.into()
}

/// A candidate's values, each with the digits that it was given.
pub(super) fn settings(candidate: &Candidate) -> impl Iterator<Item = Cell> {
    candidate.values.iter().map(|value| Cell::parse(&value.to_string()))
}

/// The designs of a trade, rounded. Those that were refused have their reasons.
pub fn trade_table(traded: &Traded) -> Result<Table> {
    let mut header: Vec<&str> = traded.keys.iter().map(|key| key.name()).collect();
    header.extend(["peak (W)", "mean (W)", "antenna (m²)"]);
    header.extend([SPEED.name, DIRECTION.name, VECTOR.name, "pareto", "meets goal", "refused"]);
    let row = |candidate: &Candidate| {
        let mut row: Vec<Cell> = settings(candidate).collect();
        if let Ok(Scored { design, errors, pareto, meets_goal, .. }) = &candidate.scored {
            let costs = [design.peak_power_w, design.mean_power_w, design.antenna_m2()];
            row.extend(costs.map(|cost| Cell::significant(cost, 3)));
            row.extend([SPEED, DIRECTION, VECTOR].map(|quantity| quantity.cell(errors)));
            row.extend([*pareto, *meets_goal].map(yes_or_no));
        }
        row.resize(header.len() - 1, Cell::MISSING);
        row.push(candidate.scored.as_ref().err().map_or("".into(), |error| error.reason().into()));
        row
    };
    Table::of(&header, traded.candidates.iter().map(row))
}

/// Ticks at 1, 2 and 5 of each decade, or fewer or more where the range is wide or narrow.
fn power_axis(least: f64, most: f64) -> Axis {
    const MARGIN: f64 = 1.6;
    let steps: &[u32] = if most / least > 300.0 { &[1] } else { &[1, 2, 5] };
    let tick = |decade: i32, step: u32| format!("{step}e{decade}").parse().unwrap_or(f64::NAN);
    let ticks: Vec<f64> =
        (-15..=15).flat_map(|decade| steps.iter().map(move |&step| tick(decade, step))).collect();
    Axis::new("Mean power (W)").logarithmic().range(least / MARGIN, most * MARGIN).ticks(&ticks)
}

/// One error against the mean power.
fn chart(traded: &Traded, quantity: Quantity, goal: Option<f64>) -> Chart {
    let point = |scored: &Scored| (scored.design.mean_power_w, (quantity.rms)(&scored.errors));
    let points = |is_wanted: &dyn Fn(usize, &Scored) -> bool| {
        let wanted = traded.designs().filter(|(index, scored)| is_wanted(*index, scored));
        let mut points: Vec<(f64, f64)> = wanted.map(|(_, scored)| point(scored)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    };
    let all = points(&|_, _| true);
    let least = all.first().map_or(1.0, |(power, _)| *power);
    let most = all.last().map_or(1.0, |(power, _)| *power);
    let y = Axis::new(quantity.axis).rising_from_zero();
    let mut chart = Chart::new(quantity.title, power_axis(least, most), y);
    if let Some(goal) = goal {
        chart.add("goal", Style::Dashed, GREEN, [(least / 2.0, goal), (most * 2.0, goal)]);
    }
    let front = points(&|_, scored| scored.pareto);
    // With more than power and error at stake, the front is no line.
    let is_a_line = front.array_windows().all(|[a, b]| b.1 <= a.1);
    let style = if goal.is_none() && is_a_line { Style::MarkedLine } else { Style::Markers };
    let cheapest = traded.cheapest();
    let series = [
        ("other designs", Style::Markers, GREY, points(&|_, scored| !scored.pareto)),
        ("Pareto front", style, BLUE, front),
        ("cheapest to meet the goal", Style::Markers, RED, points(&|at, _| Some(at) == cheapest)),
    ];
    for (label, style, colour, points) in series {
        if !points.is_empty() {
            chart.add(label, style, colour, points);
        }
    }
    chart
}

/// A trade's errors against mean power, with its front and its goal.
pub fn trade_figure(traded: &Traded) -> Figure {
    let charts = [
        chart(traded, VECTOR, None),
        chart(traded, SPEED, Some(traded.goal.speed_m_s)),
        chart(traded, DIRECTION, Some(traded.goal.direction.0)),
    ];
    Figure::new(3, charts)
}
