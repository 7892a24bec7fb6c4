//! Any trade, as a reader sees it.

use super::trade_flight::{in_flight, speed_and_direction};
use crate::error::Result;
use crate::experiment::{Candidate, MEASURES, Scored, SpeedBin, Traded};
use crate::paper::shared::{DIRECTION, GREY, Quantity, SPEED, VECTOR, in_words};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};
use crate::retrieval::Selection;

const BLUE: usize = 0;
const RED: usize = 1;
const GREEN: usize = 2;
const ORANGE: usize = 4;
/// With more designs than this, a plot labels only the Pareto front and the cheapest.
const MOST_LABELLED: usize = 20;

pub(crate) fn yes_or_no(is_so: bool) -> Cell {
    if is_so { "yes" } else { "no" }.into()
}

/// The designs of a trade, rounded, with the spreads of their runs. Those that were refused have
/// their reasons.
pub fn trade_table(traded: &Traded) -> Result<Table> {
    let mut header: Vec<String> = traded.keys.iter().map(|key| key.name().into()).collect();
    for measure in &MEASURES {
        header.push(measure.heading.into());
        header.extend(measure.spread.iter().map(|_| format!("{} sd", measure.heading)));
    }
    header.extend(["pareto", "meets goal", "marginal", "refused"].map(String::from));
    let row = |candidate: &Candidate| {
        let mut row: Vec<Cell> = candidate.values.iter().copied().map(Cell::exact).collect();
        if let Ok(scored) = &candidate.scored {
            for measure in &MEASURES {
                let cell = |value: f64| match measure.decimals {
                    Some(decimals) => Cell::Number(value, decimals),
                    None => Cell::significant(value, 3),
                };
                row.push(cell((measure.of)(scored)));
                row.extend(measure.spread.iter().map(|spread| cell((spread.of)(scored))));
            }
            row.extend([scored.pareto, scored.meets_goal, scored.marginal].map(yes_or_no));
        }
        row.resize(header.len() - 1, Cell::MISSING);
        row.push(candidate.scored.as_ref().err().map_or("".into(), |error| error.reason().into()));
        row
    };
    Table::of(&header, traded.candidates.iter().map(row))
}

/// A trade as `pencilbeam trade` prints it, for which the design that it names is flown. Unless it
/// counted a range of speeds, it is judged again without the calms.
#[doc(hidden)]
pub fn trade_report(traded: &Traded) -> Result<String> {
    let truth = if traded.selection == Selection::Closest { " (uses the truth)" } else { "" };
    let spread = match traded.designs().next().map(|(_, scored)| scored.runs.len()) {
        Some(runs @ 2..) => format!(
            ".\nThey pool {runs} runs, ± the standard deviation of one. A design is marginal if \
             other runs could change its verdict."
        ),
        _ => String::new(),
    };
    let mut parts = vec![
        format!(
            "RMS errors of each design{}, with the {} equations and the {} selection{truth}{spread}",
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
        text += &format!(
            "The background alone errs by {}, or {:.2} m/s as a vector.\n",
            speed_and_direction(background),
            background.vector_rms_m_s
        );
    }
    if traded.background_meets_goal() {
        text += "That meets the goal with no radar, so meeting it does not show that a design adds \
                 anything.\n";
    }
    Ok(text + &recommendation(traded)?)
}

/// The cheapest design that meets the goal, where it does worst, how it flies, and whether it is sure.
fn recommendation(traded: &Traded) -> Result<String> {
    let goal = format!("{}{}", traded.goal, counted(traded));
    let design = |wanted: Option<usize>| traded.designs().find(|(index, _)| Some(*index) == wanted);
    let in_words = |(index, scored): (usize, &Scored)| {
        let values = traded.describe(&traded.candidates[index]);
        format!("{:.2} W, with {values}", scored.design.mean_power_w)
    };
    let Some(cheapest @ (_, scored)) = design(traded.cheapest()) else {
        let might = traded.designs().any(|(_, scored)| scored.marginal);
        let caveat = if might { ", but a marginal one might in more runs" } else { "" };
        return Ok(format!("No design meets {goal}{caveat}."));
    };
    let mut lines = vec![
        format!("The least mean power that meets {goal} is {}.", in_words(cheapest)),
        worst_bins(&scored.by_speed()),
        in_flight(traded, scored)?,
    ];
    if scored.marginal {
        let clear = match design(traded.cheapest_clear()) {
            Some(clear) => format!("The least that clearly meets it is {}", in_words(clear)),
            None => "No design clearly meets it".into(),
        };
        lines.push(format!("That design is marginal: other runs could miss the goal. {clear}."));
    }
    Ok(lines.join("\n"))
}

/// A sentence on the bins of true speed in which a design errs most.
fn worst_bins(bins: &[SpeedBin]) -> String {
    let worst = |rms: fn(&SpeedBin) -> f64| {
        bins.iter().filter(|bin| !rms(bin).is_nan()).max_by(|a, b| rms(a).total_cmp(&rms(b)))
    };
    let of_direction = worst(|bin| bin.direction_rms_deg.0)
        .map(|bin| format!("{:.1} in winds of {bin}", bin.direction_rms_deg));
    let of_speed = worst(|bin| bin.speed_rms_m_s)
        .map(|bin| format!("{:.2} m/s in winds of {bin}", bin.speed_rms_m_s));
    let errors: Vec<String> = of_direction.into_iter().chain(of_speed).collect();
    format!("At its worst it errs by {}.", errors.join(", and by "))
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
    let clear = traded.cheapest_clear();
    let marginal = cheapest.filter(|_| cheapest != clear);
    let clear_label = if marginal.is_some() {
        "cheapest to meet it clearly"
    } else {
        "cheapest to meet the goal"
    };
    let series = [
        ("other designs", GREY, points(&|_, scored| !scored.pareto)),
        ("Pareto front", BLUE, points(&|_, scored| scored.pareto)),
        ("cheapest to meet the goal, but marginal", ORANGE, points(&|at, _| Some(at) == marginal)),
        (clear_label, RED, points(&|at, _| Some(at) == clear)),
    ];
    for (label, colour, points) in series {
        if !points.is_empty() {
            chart.add(label, Style::Markers, colour, points);
        }
    }
    let mut designs: Vec<_> = traded.designs().collect();
    let is_marked = |index: usize| [cheapest, clear].contains(&Some(index));
    designs.retain(|(index, scored)| !is_crowded || scored.pareto || is_marked(*index));
    designs.sort_by_key(|(index, scored)| (!is_marked(*index), !scored.pareto));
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
