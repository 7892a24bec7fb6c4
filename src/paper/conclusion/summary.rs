//! The README's picture: why the inner beam's polarization matters, and that it does under each guess.

use std::collections::BTreeMap;

use super::guess_exhibits::Measure;
use super::guesses::{Case, Guess};
use crate::error::Result;
use crate::experiment::{Errors, Experiment, Outcome, REAL};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    Radar, SPEED, by_column, drawn, if_designed, inner_beam_colour, inner_beam_label,
};
use crate::plot::{Axis, Chart, Figure, Style};

/// Columns are pooled in strips of this width.
const STRIP_KM: f64 = 75.0;

/// The RMS error of speed from 3 m/s up in each strip of the swath, over the runs of Table E6.
fn across_the_swath(paper: &Paper, radar: &Experiment) -> Result<Vec<(f64, f64)>> {
    let mut strips: BTreeMap<i64, Vec<Errors>> = BTreeMap::new();
    for scene in REAL {
        let columns =
            |outcome: Outcome, _| by_column(&outcome).into_iter().zip(outcome.cross_track_km);
        let runs = paper.testbed.each_outcome(
            radar,
            &paper.testbed.scene(scene),
            paper.study.seeds,
            columns,
        )?;
        for (errors, km) in runs.into_iter().flatten() {
            strips.entry((km / STRIP_KM).round() as i64).or_default().push(errors);
        }
    }
    let point = |(strip, errors): (i64, Vec<Errors>)| {
        (strip as f64 * STRIP_KM, (SPEED.rms)(&Errors::pooled(errors).without_calms()))
    };
    Ok(strips.into_iter().map(point).collect())
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    const METHOD: Method = Method::Corrected;
    let x = Axis::new("Distance from the satellite's track (km)");
    let y = Axis::new(SPEED.axis).rising_from_zero();
    let mut cause = Chart::new("Where in the swath\ndo the errors lie?", x, y);
    for inner in paper.inner_beams() {
        let radar = paper.radar_in(Case { guess: Guess::Ours, method: METHOD, inner });
        if let Some(radar) = if_designed(radar)? {
            let points = across_the_swath(paper, &radar)?;
            cause.add(inner_beam_label(inner), Style::MarkedLine, inner_beam_colour(inner), points);
        }
    }
    for radar in Radar::REFERENCES {
        let points = across_the_swath(paper, &drawn(paper.radar(radar, METHOD)?))?;
        cause.add(format!("{}, simulated", radar.label()), Style::Line, radar.colour(), points);
    }

    let tried = paper.tried(METHOD)?;
    let accuracy = Measure::accuracy();
    let title = "Are its winds as good?\nOne guess changed in each row".into();
    Ok(Figure::new(2, [cause, accuracy.chart(paper, title, accuracy.x_axis(&tried), &tried)]))
}
