//! KNMI's tables of 250 speeds × 73 directions × 51 incidences.

use std::sync::Arc;

use ndarray::Array3;

use super::{Band, Gmf, Polarization};
use crate::units::Degrees;

/// Incidences from 16° by 1°, directions from 0° by 2.5°, speeds from 0.2 m/s by 0.2 m/s.
pub(crate) const SHAPE: [usize; 3] = [51, 73, 250];

/// The model of one table for each polarization.
pub(crate) fn model(name: String, band: Band, tables: Vec<(Polarization, Array3<f32>)>) -> Gmf {
    Gmf {
        name,
        band,
        polarizations: tables.iter().map(|(polarization, _)| *polarization).collect(),
        speeds: 0.2..=50.0,
        incidences: 16.0..=66.0,
        kinks: &[],
        step: None,
        formula: Arc::new(move |polarization, incidence, speed, direction| {
            let table = tables.iter().find(|(have, _)| *have == polarization);
            table.map_or(f64::NAN, |(_, table)| interpolate(table, incidence, speed, direction))
        }),
    }
}

/// Trilinear in linear σ⁰. Speeds are held at the table's ends; other incidences have no value.
fn interpolate(table: &Array3<f32>, incidence: f64, speed: f64, direction: f64) -> f64 {
    if !(16.0..=66.0).contains(&incidence) {
        return f64::NAN;
    }
    let folded = Degrees::from_radians(direction).wrapped().0.abs();
    let position = [incidence - 16.0, folded / 2.5, (speed / 0.2 - 1.0).clamp(0.0, 249.0)];
    let low = [0, 1, 2].map(|axis| (position[axis] as usize).min(SHAPE[axis] - 2));
    let corner = |bits: usize| {
        let index = [0, 1, 2].map(|axis| low[axis] + (bits >> axis & 1));
        let weights = [0, 1, 2].map(|axis| 1.0 - (position[axis] - index[axis] as f64).abs());
        f64::from(table[index]) * weights.iter().product::<f64>()
    };
    (0..8).map(corner).sum()
}
