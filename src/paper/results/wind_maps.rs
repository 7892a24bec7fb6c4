//! Figs. 7, 8, 10 and 11: the scenes, and the winds that are retrieved from them.

use ndarray::{Array1, Array2};

use crate::error::Result;
use crate::experiment::{Errors, RANDOM, REAL, TestScene};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{FASTEST, Maps, Radar, capitalised};
use crate::plot::Figure;

fn inputs(paper: &Paper, scenes: [TestScene; 3]) -> Figure {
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
        Maps::of(&field).winds(title, &at_sea, FASTEST)
    });
    Figure::new(3, maps)
}

pub(crate) fn random_inputs(paper: &Paper) -> Result<Figure> {
    Ok(inputs(paper, RANDOM))
}

pub(crate) fn real_inputs(paper: &Paper) -> Result<Figure> {
    Ok(inputs(paper, REAL))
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

pub(crate) fn random_retrievals(paper: &Paper) -> Result<Figure> {
    retrievals(paper, RANDOM)
}

pub(crate) fn real_retrievals(paper: &Paper) -> Result<Figure> {
    retrievals(paper, REAL)
}
