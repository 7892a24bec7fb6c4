//! Random scenes, and the background wind that nudges the selection.

use ndarray::{Array2, Zip, s};
use rand::RngExt;

use super::{Wind, WindField};
use crate::grid::parallel_grid;
use crate::random::{Generator, Stream, generator, normal};
use crate::units::Degrees;

const SCENE_SHAPE: (usize, usize) = (40, 40);
const SPEED_SD: f64 = 2.0;
const SLOWEST: f64 = 0.5;
const DIRECTION_SD: f64 = 20.0;
const BACKGROUND_SD: f64 = 1.5;
/// The Gaussian filter's standard deviation, in cells.
const SMOOTHING: f64 = 6.0;
const REACH: usize = 3 * SMOOTHING as usize;

impl WindField {
    /// The paper's random scene: independent speeds from N(mean, 2 m/s). It gives no directions,
    /// so we assume a uniform mean plus a smooth field.
    pub fn random(mean_speed_m_s: f64, seed: u64, run: usize) -> Self {
        let mut rng = generator(seed, Stream::Scene, run, 0);
        let mean_direction = rng.random_range(0.0..360.0);
        Self::new(smooth_noise(SCENE_SHAPE, &mut rng).mapv(|veer| {
            let speed = (mean_speed_m_s + SPEED_SD * normal(&mut rng)).max(SLOWEST);
            Some(Wind::new(speed, Degrees(mean_direction + DIRECTION_SD * veer)))
        }))
    }

    /// A simulated forecast: these winds plus a smooth error of 1.5 m/s in each component.
    pub fn background(&self, seed: u64, run: usize) -> Array2<Option<Wind>> {
        let error = |component| {
            smooth_noise(self.winds.dim(), &mut generator(seed, Stream::Background, run, component))
        };
        let (east, north) = rayon::join(|| error(0), || error(1));
        parallel_grid(self.winds.dim(), |at| {
            let (u, v) = self.ocean_wind(at)?.components();
            Some(Wind::from_components(u + BACKGROUND_SD * east[at], v + BACKGROUND_SD * north[at]))
        })
    }
}

/// Gaussian-filtered white noise, with unit variance in every cell up to the edges.
fn smooth_noise(shape: (usize, usize), rng: &mut Generator) -> Array2<f64> {
    let white = Array2::from_shape_simple_fn(shape, || normal(rng));
    smooth_rows(&smooth_rows(&white))
}

/// Filters along each row, and transposes.
fn smooth_rows(field: &Array2<f64>) -> Array2<f64> {
    let kernel = ndarray::Array1::from_shape_fn(2 * REACH + 1, |i| {
        (-0.5 * ((i as f64 - REACH as f64) / SMOOTHING).powi(2)).exp()
    });
    let (rows, columns) = field.dim();
    let mut smooth = Array2::zeros((columns, rows));
    for (column, mut line) in smooth.rows_mut().into_iter().enumerate() {
        let (first, end) = (column.saturating_sub(REACH), (column + REACH + 1).min(columns));
        let taps = kernel.slice(s![first + REACH - column..end + REACH - column]);
        let norm = taps.dot(&taps).sqrt();
        Zip::from(&mut line)
            .and(field.slice(s![.., first..end]).rows())
            .for_each(|out, window| *out = window.dot(&taps) / norm);
    }
    smooth
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smooth_noise_has_unit_variance_and_a_gaussian_correlation() {
        let field = smooth_noise((700, 600), &mut generator(1, Stream::Scene, 0, 0));
        assert!((field.std(0.0) - 1.0).abs() < 0.05);
        // Filtering with standard deviation s leaves a correlation of exp(−lag² / 4s²).
        let lagged = (&field.slice(s![12.., ..]) * &field.slice(s![..-12, ..])).mean().unwrap();
        assert!((lagged - (-1f64).exp()).abs() < 0.06, "{lagged}");
    }

    #[test]
    fn random_scenes_have_the_papers_speeds() {
        let speeds = WindField::random(10.0, 1, 0).winds.map(|wind| wind.unwrap().speed_m_s);
        assert!(
            (speeds.mean().unwrap() - 10.0).abs() < 0.15 && (speeds.std(0.0) - 2.0).abs() < 0.1
        );
    }
}
