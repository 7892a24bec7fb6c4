//! Any trade, as a reader sees it.

use crate::error::Result;
use crate::experiment::{Candidate, MEASURES, Scored, Traded};
use crate::paper::shared::{DIRECTION, GREY, Quantity, SPEED, VECTOR, in_words};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};
use crate::retrieval::Selection;

const BLUE: usize = 0;
const RED: usize = 1;
const GREEN: usize = 2;
/// With more designs than this, a plot labels only the Pareto front and the cheapest.
const MOST_LABELLED: usize = 20;

pub(crate) fn yes_or_no(is_so: bool) -> Cell {
    if is_so { "yes" } else { "no" }.into()
}

/// The designs of a trade, rounded. Those that were refused have their reasons.
pub fn trade_table(traded: &Traded) -> Result<Table> {
    let mut header: Vec<&str> = traded.keys.iter().map(|key| key.name()).collect();
    header.extend(MEASURES.map(|measure| measure.heading));
    header.extend(["pareto", "meets goal", "refused"]);
    let row = |candidate: &Candidate| {
        let mut row: Vec<Cell> = candidate.values.iter().copied().map(Cell::exact).collect();
        if let Ok(scored) = &candidate.scored {
            row.extend(MEASURES.map(|measure| match measure.decimals {
                Some(decimals) => Cell::Number((measure.of)(scored), decimals),
                None => Cell::significant((measure.of)(scored), 3),
            }));
            row.extend([scored.pareto, scored.meets_goal].map(yes_or_no));
        }
        row.resize(header.len() - 1, Cell::MISSING);
        row.push(candidate.scored.as_ref().err().map_or("".into(), |error| error.reason().into()));
        row
    };
    Table::of(&header, traded.candidates.iter().map(row))
}

/// A trade as `pencilbeam trade` prints it. Unless it counted a range of speeds, it is judged
/// again without the calms.
#[doc(hidden)]
pub fn trade_report(traded: &Traded) -> Result<String> {
    let truth = if traded.selection == Selection::Closest { " (uses the truth)" } else { "" };
    let mut parts = vec![
        format!(
            "RMS errors of each design{}, with the {} equations and the {} selection{truth}",
            counted(traded),
            traded.method,
            traded.selection
        ),
        findings(traded)?,
    ];
    if let Some((_, first)) = traded.designs().next().filter(|_| traded.speeds.is_none()) {
        parts.push(first.errors.describe_calms());
        if first.errors.has_calms_and_others() {
            let mut windy = traded.without_calms();
            windy.candidates.retain(|candidate| candidate.scored.is_ok());
            parts.push(findings(&windy)?);
        }
    }
    Ok(parts.join("\n\n"))
}

/// The speeds at which the errors were counted, as a clause, if not at all of them.
fn counted(traded: &Traded) -> String {
    traded.speeds.map(|speeds| format!(" in winds {speeds}")).unwrap_or_default()
}

/// The table, the background's errors and the cheapest design that meets the goal.
fn findings(traded: &Traded) -> Result<String> {
    let mut text = format!("{}\n\n", trade_table(traded)?);
    if let Some((_, Scored { background, .. })) = traded.designs().next() {
        let angle = background.direction.rms_deg;
        let direction = if angle.0.is_nan() { String::new() } else { format!(" and {angle:.1}") };
        text += &format!(
            "The background alone errs by {:.2} m/s{direction}, or {:.2} m/s as a vector.\n",
            background.speed.rms_m_s, background.vector_rms_m_s
        );
    }
    let goal = format!("{}{}", traded.goal, counted(traded));
    let cheapest = traded.cheapest();
    text += &match traded.designs().find(|(index, _)| Some(*index) == cheapest) {
        Some((index, scored)) => format!(
            "The least mean power that meets {goal} is {:.2} W, with {}.",
            scored.design.mean_power_w,
            traded.describe(&traded.candidates[index])
        ),
        None => format!("No design meets {goal}."),
    };
    Ok(text)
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
    let powers: Vec<f64> = all.iter().map(|(power, _)| *power).collect();
    // With room above and below for the labels.
    let errors = all.iter().map(|(_, error)| *error).chain(goal);
    let y = Axis::new(quantity.axis).fitted(errors.flat_map(|error| [0.9 * error, 1.05 * error]));
    let keys: Vec<String> = traded.keys.iter().map(|key| in_words(key.name())).collect();
    let is_crowded = all.len() > MOST_LABELLED;
    let labels = if is_crowded { "Labels on the front" } else { "Labels" };
    let title =
        format!("{} error{}\n{labels}: {}", quantity.title, counted(traded), keys.join(", "));
    let mut chart = Chart::new(title, Axis::spanning("Mean power (W)", &powers), y);
    if let Some(goal) = goal {
        chart.level("goal", GREEN, goal);
    }
    let cheapest = traded.cheapest();
    let series = [
        ("other designs", GREY, points(&|_, scored| !scored.pareto)),
        ("Pareto front", BLUE, points(&|_, scored| scored.pareto)),
        ("cheapest to meet the goal", RED, points(&|at, _| Some(at) == cheapest)),
    ];
    for (label, colour, points) in series {
        if !points.is_empty() {
            chart.add(label, Style::Markers, colour, points);
        }
    }
    let mut designs: Vec<_> = traded.designs().collect();
    designs.retain(|(index, scored)| !is_crowded || scored.pareto || Some(*index) == cheapest);
    designs.sort_by_key(|(index, scored)| (Some(*index) != cheapest, !scored.pareto));
    for (index, scored) in designs {
        let values: Vec<_> = traded.candidates[index].values.iter().map(f64::to_string).collect();
        chart.label(values.join(", ").replace('-', "−"), point(scored));
    }
    chart
}

/// A trade's errors against mean power, with its front and its goal. Each point is labelled with
/// its varied values. Of more than 20 designs, only the front and the cheapest are labelled.
pub fn trade_figure(traded: &Traded) -> Figure {
    let charts = [
        chart(traded, VECTOR, None),
        chart(traded, SPEED, Some(traded.goal.speed_m_s)),
        chart(traded, DIRECTION, Some(traded.goal.direction.0)),
    ];
    Figure::new(1, charts)
}
