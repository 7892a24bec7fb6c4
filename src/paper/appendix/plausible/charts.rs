//! The plausible studies as dots: each test against what decides it, and the best bandwidth
//! against the peak power.

use super::criteria::{CRITERIA, Criterion, Test, Trial};
use super::overall::{Overall, Question};
use super::trials::{Draw, Input};
use crate::error::Result;
use crate::experiment::BandwidthSearch;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    GREY, METHODS, PALE_GREY, Radar, capitalised, if_designed, in_words, method_label,
    model_colour, model_label,
};
use crate::plot::{Axis, Chart, Figure, Style};

const OWN_INPUTS: &str = "our own inputs";

fn input_axis(input: Input, values: &[f64]) -> Axis {
    let label = capitalised(&in_words(input.name()));
    match input.name() {
        "peak_power_w" | "kp" => Axis::spanning(label, values),
        _ => Axis::new(label).fitted(values.iter().copied()),
    }
}

/// A dot for each draw, in the colour of its model.
fn add_draws(
    chart: &mut Chart,
    paper: &Paper,
    draws: &[&Draw],
    place: impl Fn(&Draw) -> (f64, f64),
) {
    for model in &paper.study.verdict_models {
        let under_it = draws.iter().filter(|draw| draw.study.requirements.gmf == *model);
        let label = format!("a trial with {}", model_label(model));
        chart.add(label, Style::Markers, model_colour(model), under_it.map(|draw| place(draw)));
    }
}

/// The study's own value of an input, which is NaN if it has none.
fn own_input(paper: &Paper, input: Input, method: Method) -> Result<f64> {
    let value = match input {
        Input::Drawn(key) => paper.study.requirements.value(key),
        Input::PeakPower => {
            if_designed(paper.design_of(Radar::Xband, method))?.map(|design| design.peak_power_w)
        }
    };
    Ok(value.unwrap_or(f64::NAN))
}

fn shade_passes(chart: &mut Chart, claim: &Criterion) {
    let mut shade = |low, high| chart.shade("passes", PALE_GREY, low, high);
    match claim.test {
        Test::AtMost => shade(f64::NEG_INFINITY, claim.threshold),
        Test::AtLeast => shade(claim.threshold, f64::INFINITY),
        Test::FarFromOne => {
            shade(f64::NEG_INFINITY, 1.0 - claim.threshold);
            shade(1.0 + claim.threshold, f64::INFINITY);
        }
    }
}

pub(crate) fn deciding(paper: &Paper) -> Result<Figure> {
    let plausible = paper.plausible()?;
    let mut charts = Vec::new();
    for (index, claim) in CRITERIA.iter().enumerate() {
        let [printed, corrected] = METHODS.map(|method| claim.judged(paper, method));
        let own = [printed?.estimate, corrected?.estimate];
        // One scale for both methods.
        let mut measures: Vec<f64> =
            plausible.draws.iter().map(|draw| draw.measures[index]).collect();
        measures.extend(own.into_iter().chain(claim.limits()));
        let y = Axis::spanning(claim.axis, &measures);
        for (method, own_measure) in METHODS.into_iter().zip(own) {
            let overall = Overall::of(&plausible, Question::Claim(index), method);
            let input = overall.dependence().map_or(Input::PeakPower, |deciding| deciding.input);
            let draws = plausible.under(method);
            let own_value = own_input(paper, input, method)?;
            let values: Vec<f64> =
                draws.iter().map(|draw| draw.input(input)).chain([own_value]).collect();
            let title = format!(
                "{},\n{}",
                capitalised(&in_words(claim.id.into_str())),
                method_label(method)
            );
            let mut chart = Chart::new(title, input_axis(input, &values), y.clone());
            shade_passes(&mut chart, claim);
            add_draws(&mut chart, paper, &draws, |draw| (draw.input(input), draw.measures[index]));
            chart.add(
                OWN_INPUTS,
                Style::Markers,
                Radar::Xband.colour(),
                [(own_value, own_measure)],
            );
            charts.push(chart);
        }
    }
    Ok(Figure::new(4, charts))
}

pub(crate) fn best_bandwidth(paper: &Paper) -> Result<Figure> {
    let plausible = paper.plausible()?;
    let designed = paper.study.requirements.bandwidth_mhz.unwrap_or(f64::NAN);
    let mut powers: Vec<f64> = plausible.draws.iter().map(|draw| draw.peak_power_w).collect();
    powers.extend(paper.references.iter().map(|radar| radar.peak_power_w));
    for method in METHODS {
        powers.push(own_input(paper, Input::PeakPower, method)?);
    }
    let x = Axis::spanning("Peak power (W)", &powers);
    let y = Axis::new("Best bandwidth (MHz)").logarithmic().range(0.09, 22.0);
    let y = y.ticks(BandwidthSearch::CANDIDATES_MHZ);

    let mut charts = Vec::new();
    for method in METHODS {
        let mut chart = Chart::new(capitalised(method_label(method)), x.clone(), y.clone());
        chart.level(format!("the design's {designed} MHz"), GREY, designed);
        for (radar, real) in Radar::REFERENCES.into_iter().zip(&paper.references) {
            let label = format!("{}, {:.0} W", radar.label(), real.peak_power_w);
            chart.upright(label, radar.colour(), real.peak_power_w);
        }
        let place = |draw: &Draw| (draw.peak_power_w, draw.best_bandwidth_mhz);
        add_draws(&mut chart, paper, &plausible.under(method), place);
        let trial = Trial { paper, method, is_draw: false };
        if let Some(own) = if_designed(trial.radar(Radar::Xband))? {
            let point = (own.instrument.peak_power_w, trial.search(&own)?.best_mhz());
            chart.add(OWN_INPUTS, Style::Markers, Radar::Xband.colour(), [point]);
        }
        charts.push(chart);
    }
    Ok(Figure::new(2, charts))
}
