//! Maps of winds and their errors: Figs. 7, 8, 10 and 11, and `simulate --plot`.

use ndarray::{Array2, Zip};

use super::Paper;
use super::trials::{RANDOM, REAL, outcome};
use crate::error::Result;
use crate::experiment::{DEFAULT_SEED, Outcome};
use crate::method::Method;
use crate::plot::{Axis, Figure, Map, Scale};
use crate::wind::{Coordinates, Scene, Wind, WindField};

type Winds = Array2<Option<Wind>>;

/// The top of the speed scale that the paper's scenes share, m/s.
pub(super) const FASTEST: f64 = 20.0;

fn axes(field: &WindField) -> (Axis, Axis) {
    let Some(Coordinates::Regular { latitudes, longitudes }) = &field.coordinates else {
        return (Axis::new("Column"), Axis::new("Row"));
    };
    let axis = |label, first: f64, last: f64, count: usize| {
        let half = if count > 1 { (last - first) / (count - 1) as f64 / 2.0 } else { 0.5 };
        Axis::new(label).range(first - half, last + half)
    };
    let (rows, columns) = (latitudes.len(), longitudes.len());
    (
        axis("Longitude (°E)", longitudes[0], longitudes[columns - 1], columns),
        axis("Latitude (°N)", latitudes[rows - 1], latitudes[0], rows),
    )
}

/// Speed in colour up to `fastest`, and arrows that point downwind.
pub(super) fn wind_map(
    title: impl Into<String>,
    field: &WindField,
    winds: &Winds,
    fastest: f64,
) -> Map {
    let ((x, y), scale) = (axes(field), Scale::sequential("Wind speed (m/s)", 0.0, fastest));
    let speeds = winds.map(|wind| wind.map_or(f64::NAN, |wind| wind.speed_m_s));
    Map::new(title, x, y, scale, speeds).arrows(winds.map(|wind| wind.map(Wind::components)))
}

fn differences(
    outcome: &Outcome,
    winds: &Winds,
    difference: impl Fn(Wind, Wind) -> f64,
) -> Array2<f64> {
    Zip::from(winds)
        .and(&outcome.truth.winds)
        .map_collect(|wind, truth| wind.zip(*truth).map_or(f64::NAN, |(a, b)| difference(a, b)))
}

fn direction_errors(outcome: &Outcome, winds: &Winds) -> Array2<f64> {
    differences(outcome, winds, |wind, truth| {
        (wind.from_direction - truth.from_direction).wrapped().0
    })
}

/// The cells whose direction is more than 45° off.
pub(super) fn astray(outcome: &Outcome, winds: &Winds) -> Array2<bool> {
    direction_errors(outcome, winds).mapv(|error| error.abs() > 45.0)
}

fn speed_error_map(title: impl Into<String>, outcome: &Outcome) -> Map {
    let (x, y) = axes(&outcome.truth);
    let errors =
        differences(outcome, &outcome.retrieved, |wind, truth| wind.speed_m_s - truth.speed_m_s);
    Map::new(title, x, y, Scale::diverging("Speed error (m/s)", 4.0), errors)
}

/// A run's true and retrieved winds, and its errors in speed and direction.
pub fn outcome_figure(outcome: &Outcome) -> Figure {
    let (truth, errors) = (&outcome.truth, outcome.errors_of(&outcome.retrieved));
    let fastest =
        truth.winds.iter().flatten().map(|wind| wind.speed_m_s).fold(1.0, f64::max).ceil();
    let ((x, y), experiment) = (axes(truth), outcome.experiment());
    let mut name: String = experiment.instrument.name.replace('\n', " ").chars().take(19).collect();
    if name.chars().count() == 19 {
        name.pop();
        name.push('…');
    }
    let turned = direction_errors(outcome, &outcome.retrieved);
    Figure::new(
        2,
        [
            wind_map("True wind", truth, &truth.winds, fastest),
            wind_map(
                format!("{name}, {}, {}", experiment.method, experiment.selection),
                truth,
                &outcome.retrieved,
                fastest,
            ),
            speed_error_map(format!("Speed error, RMS {:.2} m/s", errors.speed.rms_m_s), outcome),
            Map::new(
                format!("Direction error, RMS {:.1}", errors.direction.rms_deg),
                x,
                y,
                Scale::diverging("Direction error (°)", 40.0),
                turned,
            ),
        ],
    )
}

fn inputs(scenes: [&str; 3]) -> Result<Figure> {
    let maps = scenes.into_iter().zip(REAL).map(|(scene, level)| {
        let field = scene.parse::<Scene>()?.field(DEFAULT_SEED, 0).into_owned();
        let speeds = field.winds.map(|wind| wind.unwrap_or_default().speed_m_s);
        let title = format!(
            "{level}, {:.1} ± {:.1} m/s",
            speeds.mean().unwrap_or(f64::NAN),
            speeds.std(0.0)
        );
        Ok(wind_map(title, &field, &field.winds, FASTEST))
    });
    Ok(Figure::new(3, maps.collect::<Result<Vec<_>>>()?))
}

pub(super) fn random_inputs(_: &Paper) -> Result<Figure> {
    inputs(RANDOM)
}

pub(super) fn real_inputs(_: &Paper) -> Result<Figure> {
    inputs(REAL)
}

fn retrievals(scenes: [&str; 3]) -> Result<Figure> {
    let mut maps = Vec::new();
    for (scene, level) in scenes.into_iter().zip(REAL) {
        for instrument in ["xband", "hy2", "quikscat"] {
            let outcome = outcome(instrument, Method::Printed, scene)?;
            let errors = outcome.errors_of(&outcome.retrieved);
            maps.push(wind_map(
                format!("{instrument}\n{level} wind"),
                &outcome.truth,
                &outcome.retrieved,
                FASTEST,
            ));
            let title = format!(
                "{instrument} error\n{:.2} m/s, {:.1}",
                errors.speed.rms_m_s, errors.direction.rms_deg
            );
            maps.push(speed_error_map(title, &outcome).dots(astray(&outcome, &outcome.retrieved)));
        }
    }
    Ok(Figure::new(6, maps))
}

pub(super) fn random_retrievals(_: &Paper) -> Result<Figure> {
    retrievals(RANDOM)
}

pub(super) fn real_retrievals(_: &Paper) -> Result<Figure> {
    retrievals(REAL)
}
