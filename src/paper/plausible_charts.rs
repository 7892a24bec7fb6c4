//! The plausible studies as dots: each claim against what decides it, and the best bandwidth
//! against the peak power.

use super::Paper;
use super::claims::{CLAIMS, Case};
use super::overall::{Overall, Question};
use super::plausible::{Draw, Input};
use super::study::{REFERENCES, shown};
use super::trials::METHODS;
use crate::error::Result;
use crate::experiment::BandwidthSearch;
use crate::method::Method;
use crate::plot::{Axis, Chart, Figure, Style};

// Colours of the theme.
const OWN_STUDY: usize = 1;
const MODELS: [usize; 4] = [5, 2, 3, 4];
const GREY: usize = 6;

/// An axis that holds `values`: logarithmic, unless they lie close together.
fn logarithmic(label: &str, values: &[f64]) -> Axis {
    const ROUND: [f64; 3] = [1.0, 2.0, 5.0];
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(0.0, f64::max);
    let axis = Axis::new(label);
    if high < 4.0 * low {
        return axis.fitted(values.iter().copied());
    }
    let leading = if high < 100.0 * low { &ROUND[..] } else { &ROUND[..1] };
    let decades = (-3..=9).map(|power| 10f64.powi(power));
    let ticks: Vec<f64> =
        decades.flat_map(|decade| leading.iter().map(move |x| x * decade)).collect();
    axis.logarithmic().ticks(&ticks).fitted(values.iter().copied())
}

fn input_axis(input: Input, values: &[f64]) -> Axis {
    let label = match input.name() {
        "peak_power_w" => return logarithmic("Peak power (W)", values),
        "kp" => return logarithmic("Kp asked", values),
        "pulse_width_ms" => "Pulse width (ms)",
        "noise_figure_db" => "Noise figure (dB)",
        "system_loss_db" => "System loss (dB)",
        "reference_sigma0_db" => "Reference σ⁰ (dB)",
        key => key,
    };
    Axis::new(label).fitted(values.iter().copied())
}

/// A dot for each draw, in the colour of its model.
fn add_draws(
    chart: &mut Chart,
    paper: &Paper,
    draws: &[&Draw],
    place: impl Fn(&Draw) -> (f64, f64),
) {
    for (model, colour) in paper.study.verdict_models.iter().zip(MODELS.into_iter().cycle()) {
        let under_it = draws.iter().filter(|draw| draw.study.requirements.gmf == *model);
        let label = format!("a draw with {}", shown(model));
        chart.add(label, Style::Markers, colour, under_it.map(|draw| place(draw)));
    }
}

/// The ends of a line that crosses all of `values`.
fn ends(values: &[f64]) -> [f64; 2] {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    [finite().fold(f64::INFINITY, f64::min), finite().fold(f64::NEG_INFINITY, f64::max)]
}

fn own_input(paper: &Paper, input: Input, method: Method) -> Result<f64> {
    Ok(match input {
        Input::Drawn(key) => paper.study.requirements.value(key).unwrap_or(f64::NAN),
        Input::PeakPower => paper.design("xband", method)?.peak_power_w,
    })
}

pub(super) fn deciding(paper: &Paper) -> Result<Figure> {
    let plausible = paper.plausible()?;
    let mut charts = Vec::new();
    for (index, claim) in CLAIMS.iter().enumerate() {
        let [printed, corrected] = METHODS.map(|method| paper.judge(claim.id, method));
        let own = [printed?.estimate, corrected?.estimate];
        // One scale for both methods.
        let mut measures: Vec<f64> =
            plausible.draws.iter().map(|draw| draw.measures[index]).collect();
        measures.extend(own.into_iter().chain(claim.limits()));
        let y =
            logarithmic(if claim.id == "median" { "Share resolved" } else { "Ratio" }, &measures);
        for (method, own_measure) in METHODS.into_iter().zip(own) {
            let overall = Overall::of(&plausible, Question::Claim(index), method);
            let input = overall.dependence().map_or(Input::PeakPower, |deciding| deciding.input);
            let draws = plausible.under(method);
            let own_value = own_input(paper, input, method)?;
            let values: Vec<f64> =
                draws.iter().map(|draw| draw.input(input)).chain([own_value]).collect();
            let title = format!("{}\n{method}: {}", claim.id, overall.verdict());
            let mut chart = Chart::new(title, input_axis(input, &values), y.clone());
            add_draws(&mut chart, paper, &draws, |draw| (draw.input(input), draw.measures[index]));
            for limit in claim.limits() {
                chart.add("threshold", Style::Dashed, GREY, ends(&values).map(|x| (x, limit)));
            }
            chart.add("our own study", Style::Markers, OWN_STUDY, [(own_value, own_measure)]);
            charts.push(chart);
        }
    }
    Ok(Figure::new(4, charts))
}

pub(super) fn best_bandwidth(paper: &Paper) -> Result<Figure> {
    let plausible = paper.plausible()?;
    let candidates = BandwidthSearch::CANDIDATES_MHZ;
    let designed = paper.study.requirements.bandwidth_mhz.unwrap_or(f64::NAN);
    let mut powers: Vec<f64> = plausible.draws.iter().map(|draw| draw.peak_power_w).collect();
    powers.extend(paper.references.iter().map(|radar| radar.peak_power_w));
    for method in METHODS {
        powers.push(own_input(paper, Input::PeakPower, method)?);
    }
    let x = logarithmic("Peak power (W)", &powers);
    let y = Axis::new("Best bandwidth (MHz)").logarithmic().ticks(candidates).range(0.09, 22.0);

    let mut charts = Vec::new();
    for method in METHODS {
        let mut chart = Chart::new(method.to_string(), x.clone(), y.clone());
        chart.add(
            "the design's bandwidth",
            Style::Dashed,
            GREY,
            ends(&powers).map(|x| (x, designed)),
        );
        for ((name, radar), colour) in REFERENCES.iter().zip(&paper.references).zip([0, 3]) {
            let label = format!("{name}, {:.0} W", radar.peak_power_w);
            chart.add(label, Style::Line, colour, [0.09, 22.0].map(|y| (radar.peak_power_w, y)));
        }
        let place = |draw: &Draw| (draw.peak_power_w, draw.best_bandwidth_mhz);
        add_draws(&mut chart, paper, &plausible.under(method), place);
        let case = Case { paper, method, is_draw: false };
        let own = case.radar("xband")?;
        let point = (own.instrument.peak_power_w, case.best_bandwidth(&own)?.mhz);
        chart.add("our own study", Style::Markers, OWN_STUDY, [point]);
        charts.push(chart);
    }
    Ok(Figure::new(2, charts))
}
