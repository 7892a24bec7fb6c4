//! Our own plain rendering of the scheme in KNMI's operational inversion; none of it is their code.
//!
//! It tries 144 directions. At each it walks downhill in speed, in steps of 0.02 m/s, from the last
//! direction's best, and interpolates a table trilinearly.

use pencilbeam::prelude::*;
use pencilbeam::retrieval::Look;

const DIRECTIONS: usize = 144;
const STEP: f32 = 0.02;

/// KNMI's layout, for VV and HH: 250 speeds × 73 directions × 51 incidences.
pub struct Baseline([Vec<f32>; 2]);

impl Baseline {
    pub fn new(gmf: &Gmf) -> Self {
        Self([Polarization::VV, Polarization::HH].map(|polarization| {
            let entry = |(k, j, i): (usize, usize, usize)| {
                let (incidence, direction) = (Degrees(16.0 + k as f64), Degrees(2.5 * j as f64));
                gmf.sigma0(polarization, incidence, 0.2 * (i + 1) as f64, direction) as f32
            };
            ndarray::indices((51, 73, 250)).into_iter().map(entry).collect()
        }))
    }

    fn sigma0(&self, look: &Look, speed: f32, direction: f32) -> f32 {
        let table = &self.0[usize::from(look.polarization == Polarization::HH)];
        let turned = (direction - look.azimuth.0 as f32).abs();
        let relative = if turned > 180.0 { 360.0 - turned } else { turned };
        let split = |position: f32, len: usize| {
            let index = (position as usize).min(len - 2);
            (index, position - index as f32)
        };
        let (i, di) = split(speed * 5.0 - 1.0, 250);
        let (j, dj) = split(relative * 0.4, 73);
        let (k, dk) = split(look.incidence.0 as f32 - 16.0, 51);
        let between = |a: f32, b: f32, share: f32| a + (b - a) * share;
        let line = |j: usize, k: usize| {
            let at = i + 250 * (j + 73 * k);
            between(table[at], table[at + 1], di)
        };
        let plane = |k: usize| between(line(j, k), line(j + 1, k), dj);
        between(plane(k), plane(k + 1), dk)
    }

    /// The speed, direction and cost of up to four minima, best first.
    pub fn invert(&self, looks: &[Look], kp: f32) -> Vec<(f32, f32, f32)> {
        let mut speed = 8.0;
        let ridge: Vec<(f32, f32, f32)> = (0..DIRECTIONS)
            .map(|index| {
                let direction = 2.5 * index as f32;
                let cost = |speed: f32| -> f32 {
                    let term = |look: &Look| {
                        let model = self.sigma0(look, speed, direction);
                        ((look.sigma0 as f32 - model) / (kp * model)).powi(2)
                    };
                    looks.iter().map(term).sum()
                };
                let mut best = cost(speed);
                for step in [STEP, -STEP] {
                    let start = speed;
                    while (0.2..=50.0).contains(&(speed + step)) {
                        let next = cost(speed + step);
                        if next >= best {
                            break;
                        }
                        (speed, best) = (speed + step, next);
                    }
                    if speed != start {
                        break;
                    }
                }
                (speed, direction, best)
            })
            .collect();
        let cost = |index: usize| ridge[index % DIRECTIONS].2;
        let is_minimum = |&i: &usize| cost(i) < cost(i + DIRECTIONS - 1) && cost(i) <= cost(i + 1);
        let mut minima: Vec<_> = (0..DIRECTIONS).filter(is_minimum).map(|i| ridge[i]).collect();
        minima.sort_by(|a, b| a.2.total_cmp(&b.2));
        minima.truncate(4);
        minima
    }
}
