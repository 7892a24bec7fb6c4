//! Figs. 4 to 6, and the extras that show the echo and the inversion at work.

use std::f64::consts::PI;

use ndarray::{Array1, Array2, s};
use rustfft::FftDirection;

use crate::design::{Design, Requirements};
use crate::echo::{Complex64, Draws, Echo};
use crate::error::Result;
use crate::experiment::TestScene;
use crate::gmf::{Gmf, Polarization};
use crate::instrument::Link;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{FASTEST, GREY, Maps, Radar, model_colour, model_label};
use crate::plot::{Axis, Chart, Figure, Map, Scale, Style};
use crate::retrieval::{Selection, cost};
use crate::sea::Surface;
use crate::simd::plan_fft;
use crate::units::{Decibels, Degrees};
use crate::wind::Wind;

/// Echoes behind each measured Kp.
const PULSES: usize = 4000;

pub(crate) fn sea_surfaces(paper: &Paper) -> Result<Figure> {
    const SIDE_M: f64 = 600.0;
    let seas = [(15.0, 0.0), (10.0, 0.0), (10.0, 45.0), (5.0, 90.0)].map(|(speed, direction)| {
        let sea = Surface::new(speed, Degrees(direction), SIDE_M, paper.study.seed)?;
        let title =
            format!("{speed} m/s, {direction}°: Hs = {:.2} m", sea.significant_wave_height_m());
        let [x, y] = ["Along the line of sight (m)", "Across it (m)"]
            .map(|label| Axis::new(label).range(0.0, SIDE_M));
        Ok(Map::new(
            title,
            x,
            y,
            Scale::diverging("Height (m)", 3.0),
            sea.heights_m().slice(s![..;-1, ..]).to_owned(),
        ))
    });
    Ok(Figure::new(2, seas.into_iter().collect::<Result<Vec<_>>>()?))
}

fn sigma0_db(gmf: &Gmf, incidence: Degrees, speed: f64, direction: f64) -> f64 {
    Decibels::from_ratio(gmf.sigma0(Polarization::VV, incidence, speed, Degrees(direction))).0
}

/// The narrow variant's two incidences; the built-in one's, if the study's lie beyond XMOD2.
fn incidences(paper: &Paper) -> Result<[Degrees; 2]> {
    let own = Design::despite_clashes(&paper.study.requirements, Method::Printed)?.incidence_deg;
    // Half a degree more changes little.
    if own[1].0 <= paper.models["xmod2"].valid_incidences().end().0 + 0.5 {
        return Ok(own);
    }
    Ok(Design::new(&Requirements::xband(), Method::Corrected)?.incidence_deg)
}

pub(crate) fn sigma0_against_speed(paper: &Paper) -> Result<Figure> {
    let mut charts = Vec::new();
    for incidence in incidences(paper)? {
        let x = Axis::new("Wind speed at 10 m (m/s)").range(0.0, 25.0);
        let y = Axis::new("Backscatter σ⁰ (dB)").range(-40.0, 0.0);
        let mut chart = Chart::new(format!("Incidence {incidence:.1}"), x, y);
        for (look, direction, style) in
            [("upwind", 0.0, Style::Line), ("crosswind", 90.0, Style::Dashed)]
        {
            for name in paper.compared_models() {
                let gmf = &paper.models[name];
                let colour = model_colour(name);
                let name = model_label(name);
                let speeds =
                    Array1::linspace(*gmf.valid_speeds().start(), *gmf.valid_speeds().end(), 240);
                let points = speeds
                    .into_iter()
                    .map(|speed| (speed, sigma0_db(gmf, incidence, speed, direction)));
                chart.add(format!("{name}, {look}"), style, colour, points);
            }
        }
        charts.push(chart);
    }
    Ok(Figure::new(2, charts))
}

fn compass(label: &str) -> Axis {
    Axis::new(label).range(0.0, 360.0).ticks(&[0.0, 90.0, 180.0, 270.0, 360.0])
}

pub(crate) fn sigma0_against_direction(paper: &Paper) -> Result<Figure> {
    let [inner, outer] = incidences(paper)?;
    let own = &paper.models[&paper.study.requirements.gmf];
    let levels = [sigma0_db(own, outer, 5.0, 90.0) - 2.0, sigma0_db(own, inner, 15.0, 0.0) + 4.5];
    let mut charts = Vec::new();
    for (incidence, speed) in [inner, outer]
        .into_iter()
        .flat_map(|incidence| [5.0, 10.0, 15.0].map(|speed| (incidence, speed)))
    {
        let x = Axis::new("Direction from upwind (°)")
            .range(-10.0, 380.0)
            .ticks(&[0.0, 90.0, 180.0, 270.0, 360.0]);
        let mut chart = Chart::new(
            format!("{speed} m/s, incidence {incidence:.1}"),
            x,
            Axis::new("Backscatter σ⁰ (dB)").fitted(levels),
        );
        for name in paper.compared_models() {
            let gmf = &paper.models[name];
            let colour = model_colour(name);
            let name = model_label(name);
            let directions = Array1::linspace(0.0, 360.0, 121).into_iter();
            chart.add(
                name,
                Style::Line,
                colour,
                directions
                    .map(|direction| (direction, sigma0_db(gmf, incidence, speed, direction))),
            );
        }
        charts.push(chart);
    }
    Ok(Figure::new(3, charts))
}

fn sent_chirp(link: &Link) -> Chart {
    let x = Axis::new("Time from the pulse's middle (µs)");
    let y = Axis::new("Real part at baseband").range(-1.2, 1.2);
    let mut chart = Chart::new("Transmitted chirp, eq. 23", x, y);
    // About ten cycles on either side.
    let reach = (1e6 * (20.0 / link.chirp_rate).sqrt()).min(5e5 * link.pulse_width);
    let point = |time: f64| (time, (PI * link.chirp_rate * (time * 1e-6).powi(2)).cos());
    chart.add("", Style::Line, 0, Array1::linspace(-reach, reach, 1201).into_iter().map(point));
    chart
}

fn echo_spectrum(link: &Link, seed: u64) -> Chart {
    const AVERAGED: usize = 400;
    let mut echo = Echo::new(link);
    let mut draws = Draws::new(seed);
    let len = link.valid_samples;
    let fft = plan_fft(len, FftDirection::Inverse);
    let mut spectrum = || {
        let mut samples = echo.signal(1.0, &mut draws).to_vec();
        fft.process(&mut samples);
        samples.rotate_right(len / 2);
        samples.iter().map(Complex64::norm_sqr).collect::<Array1<f64>>()
    };
    let single = spectrum();
    let mean = (1..AVERAGED).fold(single.clone(), |sum, _| sum + spectrum()) / AVERAGED as f64;
    let peak = mean.fold(0.0, |peak: f64, &power| peak.max(power));

    let edge = link.echo_bandwidth_hz() / 1e3;
    let x = Axis::new("Beat frequency (kHz)").range(-edge, edge);
    let y = Axis::new("Relative power (dB)").range(-40.0, 10.0);
    let mut chart = Chart::new("Dechirped echo, eq. 25", x, y);
    let point = |(bin, power): (usize, f64)| {
        let kilohertz = (bin as f64 - (len / 2) as f64) * link.sample_rate / len as f64 / 1e3;
        (kilohertz.abs() <= edge).then(|| (kilohertz, Decibels::from_ratio(power / peak).0))
    };
    let points = |powers: Array1<f64>| powers.into_iter().enumerate().filter_map(point);
    chart.add("one pulse", Style::Line, 5, points(single));
    chart.add(format!("mean of {AVERAGED} pulses"), Style::Line, 1, points(mean));
    chart
}

pub(crate) fn chirp(paper: &Paper) -> Result<Figure> {
    // The unfiltered samples of `printed` show the echo's whole band and what lies outside it.
    let [_, link] = paper.instrument(Radar::Multimode)?.links(Method::Printed)?;
    Ok(Figure::new(2, [sent_chirp(&link), echo_spectrum(&link, paper.study.seed)]))
}

pub(crate) fn measured_kp(paper: &Paper) -> Result<Figure> {
    let [_, link] = paper.instrument(Radar::Multimode)?.links(Method::Corrected)?;
    let y = Axis::new("Kp: standard deviation over mean")
        .logarithmic()
        .ticks(&[0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0]);
    let mut chart = Chart::new("", Axis::new("Signal-to-noise ratio (dB)").range(-11.0, 21.0), y);
    let levels = |count| {
        Array1::linspace(-10.0, 20.0, count)
            .into_iter()
            .map(|level| (level, Decibels(level).ratio()))
    };
    let samples = link.echo_bandwidth_hz() * link.pulse_width;
    for (label, samples, colour) in [
        ("eq. 15 as printed, N = 4 Bs Tr", 4.0 * samples, 1),
        ("eq. 15 for one pulse, N = Bs Tr", samples, 2),
    ] {
        let kp = |snr: f64| (((1.0 + 1.0 / snr).powi(2) + snr.powi(-2)) / samples).sqrt();
        chart.add(label, Style::Dashed, colour, levels(61).map(|(level, snr)| (level, kp(snr))));
    }
    let predicted =
        levels(61).map(|(level, snr)| (level, link.variance().kp(snr * link.noise_sigma0())));
    chart.add("the same, with the beam's shape and the pulse's ends", Style::Line, 0, predicted);
    let mut echo = Echo::new(&link);
    let mut draws = Draws::new(paper.study.seed);
    let measured = levels(11).map(|(level, snr)| {
        (level, echo.statistics(snr * link.noise_sigma0(), PULSES, &mut draws).1)
    });
    chart.add("measured on echoes", Style::Markers, GREY, measured);
    Ok(Figure::new(1, [chart]))
}

pub(crate) fn cost_surface(paper: &Paper) -> Result<Figure> {
    let outcome = paper.outcome(Radar::Multimode, Method::Corrected, TestScene::Medium)?;
    // The cell nearest to the middle of the swath's right half.
    let (rows, columns) = outcome.retrieved.dim();
    let seen = outcome.retrieved.indexed_iter().filter_map(|(at, wind)| wind.map(|_| at));
    let cell = seen
        .min_by_key(|at| at.0.abs_diff(rows / 2) + at.1.abs_diff(3 * columns / 4))
        .unwrap_or_default();
    let looks = outcome.looks(cell);
    let found = outcome.ambiguities[cell];
    let truth = outcome.truth.winds[cell].unwrap_or_default();

    const SPEEDS: usize = 144;
    let slowest = 0.5 * found[0].wind.speed_m_s;
    let fastest = 1.6 * found[0].wind.speed_m_s;
    let excess = Array2::from_shape_fn((SPEEDS, 360), |(row, column)| {
        let speed = fastest - (fastest - slowest) * (row as f64 + 0.5) / SPEEDS as f64;
        let wind = Wind::new(speed, Degrees(column as f64 + 0.5));
        let cost = cost(&looks, &outcome.experiment().gmf, Method::Corrected, wind);
        (cost - found[0].cost).max(1.0).log10()
    });
    let title =
        format!("The true wind is {:.1} m/s from {:.0}", truth.speed_m_s, truth.from_direction);
    let x = compass("Direction that the wind comes from (°)");
    let y = Axis::new("Wind speed (m/s)").range(slowest, fastest);
    let scale = Scale::sequential("log₁₀ of the cost above its minimum", 0.0, 3.0);
    let mut map = Map::new(title, x, y, scale, excess);
    for (rank, ambiguity) in found.iter().enumerate() {
        let Wind { speed_m_s, from_direction } = ambiguity.wind;
        map = map.pin(from_direction.0, speed_m_s, (rank + 1).to_string());
    }
    Ok(Figure::new(1, [map]))
}

pub(crate) fn median_filter(paper: &Paper) -> Result<Figure> {
    let outcome = paper.outcome(Radar::Multimode, Method::Corrected, TestScene::Medium)?;
    let first = outcome.ambiguities.map(|cell| cell.first().map(|ambiguity| ambiguity.wind));
    let stages = [
        ("True wind", &outcome.truth.winds),
        ("Best fit in each cell", &first),
        ("After the median filter", &outcome.selected(Selection::Median)),
    ];
    let maps = Maps::of(&outcome.truth);
    Ok(Figure::new(3, stages.map(|(title, winds)| maps.judged(title, winds, FASTEST))))
}
