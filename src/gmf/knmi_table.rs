//! KNMI's tables of 250 speeds × 73 directions × 51 incidences.

use std::ops::RangeInclusive;

use ndarray::Array3;

use super::{Band, Formula, Gmf, Polarization};
use crate::units::Degrees;

/// Incidences from 16° by 1°, directions from 0° by 2.5°, speeds from 0.2 m/s by 0.2 m/s.
pub(crate) const SHAPE: [usize; 3] = [51, 73, 250];
const INCIDENCES: RangeInclusive<f64> = 16.0..=66.0;
const DIRECTION_STEP: f64 = 2.5;
const SPEED_STEP: f64 = 0.2;

/// The model of one table for each polarization.
pub(crate) fn model(name: String, band: Band, tables: Vec<(Polarization, Array3<f32>)>) -> Gmf {
    Gmf {
        name,
        band,
        polarizations: tables.iter().map(|(polarization, _)| *polarization).collect(),
        speeds: SPEED_STEP..=50.0,
        incidences: INCIDENCES,
        kinks: &[],
        step: None,
        formula: Formula::new(move |polarization, incidence, speed, direction| {
            let table = tables.iter().find(|(have, _)| *have == polarization);
            table.map_or(f64::NAN, |(_, table)| interpolate(table, incidence, speed, direction))
        }),
    }
}

/// A node along one axis of the table, and its weight.
#[derive(Clone, Copy)]
struct Node {
    index: usize,
    weight: f64,
}

/// The nodes either side of a fractional `position`, on an axis that has `len`.
fn nodes_around(position: f64, len: usize) -> [Node; 2] {
    let below = (position as usize).min(len - 2);
    [below, below + 1].map(|index| Node { index, weight: 1.0 - (position - index as f64).abs() })
}

/// Trilinear in linear σ⁰. Speeds are held at the table's ends; other incidences have no value.
fn interpolate(table: &Array3<f32>, incidence: f64, speed: f64, direction: f64) -> f64 {
    if !INCIDENCES.contains(&incidence) {
        return f64::NAN;
    }
    let [incidence_count, direction_count, speed_count] = SHAPE;
    let folded = Degrees::from_radians(direction).wrapped().0.abs();
    let speed_position = (speed / SPEED_STEP - 1.0).clamp(0.0, (speed_count - 1) as f64);
    let incidences = nodes_around(incidence - INCIDENCES.start(), incidence_count);
    let directions = nodes_around(folded / DIRECTION_STEP, direction_count);
    let mut sum = 0.0;
    for speed in nodes_around(speed_position, speed_count) {
        for direction in directions {
            for incidence in incidences {
                let weight = incidence.weight * direction.weight * speed.weight;
                sum += f64::from(table[[incidence.index, direction.index, speed.index]]) * weight;
            }
        }
    }
    sum
}
