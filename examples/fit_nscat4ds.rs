//! Fits the built-in `nscat4ds` model to KNMI's two tables.
//!
//! `cargo run --release --example fit_nscat4ds VV_TABLE HH_TABLE > fit && mv fit data/nscat4ds_fit.txt`
//!
//! The tables are sampled at Chebyshev nodes, where the basis is orthogonal, so each least-squares
//! coefficient is a plain sum.

use std::f64::consts::PI;

use ndarray::Array3;
use pencilbeam::gmf::{Gmf, Polarization};
use pencilbeam::units::{Decibels, Degrees};

/// Nodes along incidence, direction and speed.
const NODES: [usize; 3] = [24, 72, 160];
/// Terms along the same axes.
const TERMS: [usize; 3] = [4, 5, 14];

fn angle(axis: usize, node: usize) -> f64 {
    PI * (node as f64 + 0.5) / NODES[axis] as f64
}

fn weight(axis: usize, term: usize, node: usize) -> f64 {
    let norm = if term == 0 { 1.0 } else { 2.0 } / NODES[axis] as f64;
    norm * (term as f64 * angle(axis, node)).cos()
}

fn main() -> pencilbeam::Result<()> {
    let tables = Gmf::load(&std::env::args().skip(1).collect::<Vec<_>>())?;
    println!("# A fit to KNMI's NSCAT-4DS tables, in dB, made by examples/fit_nscat4ds.rs.");
    for polarization in [Polarization::VV, Polarization::HH] {
        let decibels = Array3::from_shape_fn(NODES, |(i, j, k)| {
            let incidence = Degrees(48.0 + 12.0 * angle(0, i).cos());
            let speed = 30f64.powf((1.0 + angle(2, k).cos()) / 2.0);
            let direction = Degrees::from_radians(angle(1, j));
            Decibels::from_ratio(tables.sigma0(polarization, incidence, speed, direction)).0
        });
        for (a, b) in ndarray::indices((TERMS[0], TERMS[1])) {
            let coefficient = |c: usize| {
                let terms = decibels.indexed_iter().map(|((i, j, k), value)| {
                    value * weight(0, a, i) * weight(1, b, j) * weight(2, c, k)
                });
                format!("{:.5}", terms.sum::<f64>())
            };
            println!("{}", (0..TERMS[2]).map(coefficient).collect::<Vec<_>>().join(" "));
        }
    }
    Ok(())
}
