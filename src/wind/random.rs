//! Random and rough scenes, and the background wind that nudges the selection.

use std::ops::RangeInclusive;

use ndarray::{Array2, Zip};
use rand::RngExt;
use rustfft::FftDirection;
use rustfft::num_complex::Complex64;

use super::{Wind, WindField};
use crate::grid::parallel_grid;
use crate::random::{Generator, Stream, generator, normal};
use crate::simd::transform_grid;
use crate::units::Degrees;

const SCENE_SHAPE: (usize, usize) = (40, 40);
/// How the speeds of a random scene scatter, and their floor, m/s.
const SPEED_SD: f64 = 2.0;
const SLOWEST: f64 = 0.5;
/// How the directions of a random scene scatter, in degrees.
const DIRECTION_SD: f64 = 20.0;
/// A background's error in each component, m/s.
const BACKGROUND_SD: f64 = 1.5;
/// The Gaussian filter's standard deviation, in cells.
const SMOOTHING: f64 = 6.0;
/// The standard deviation, in cells, of the filter that smooths the truth into a background.
const BACKGROUND_BLUR: f64 = 2.0;
/// The fine structure in each component, m/s.
const ROUGHNESS_SD: f64 = 0.5;
/// The fine structure's wavenumbers, in cycles a cell.
const ROUGH_WAVENUMBERS: RangeInclusive<f64> = 0.125..=0.5;
/// On a plane, amplitudes that go as this power of k have a k^(−5/3) spectrum.
const ROUGH_AMPLITUDE_POWER: f64 = -4.0 / 3.0;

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

    /// A simulated forecast: these winds without their fine structure, plus a smooth error of
    /// 1.5 m/s in each component.
    pub fn background(&self, seed: u64, run: usize) -> Array2<Option<Wind>> {
        self.background_from_row(0, seed, run)
    }

    /// The background of rows that are cut from a longer field, where they start at `first_row`.
    pub(crate) fn background_from_row(
        &self,
        first_row: usize,
        seed: u64,
        run: usize,
    ) -> Array2<Option<Wind>> {
        let shape = self.winds.dim();
        let sea = parallel_grid(shape, |at| self.ocean_wind(at).map(Wind::components));
        let is_sea = sea.map(|wind| f64::from(wind.is_some()));
        let sea_weights = blurred(&is_sea, BACKGROUND_BLUR, Norm::None);
        // Component 0 is u, and 1 is v. Each row of each has its own stream of noise.
        let forecast = |component: usize| {
            let mut white = Array2::zeros(shape);
            for (row, mut line) in (first_row..).zip(white.rows_mut()) {
                let mut rng = generator(seed, Stream::Background, run, 2 * row + component);
                line.map_inplace(|value| *value = normal(&mut rng));
            }
            let truth = sea.map(|wind| wind.map_or(0.0, |(u, v)| [u, v][component]));
            let smooth_truth = blurred(&truth, BACKGROUND_BLUR, Norm::None) / &sea_weights;
            let error = BACKGROUND_SD * blurred(&white, SMOOTHING, Norm::Variance);
            smooth_truth + error
        };
        let (u, v) = rayon::join(|| forecast(0), || forecast(1));
        parallel_grid(shape, |at| sea[at].map(|_| Wind::from_components(u[at], v[at])))
    }

    /// These winds with the fine structure that a forecast lacks: 0.5 m/s in each component, with
    /// a k^(−5/3) spectrum between wavelengths of 2 and 8 cells.
    pub fn roughened(&self, seed: u64, run: usize) -> Self {
        let (rows, columns) = self.winds.dim();
        let mut rng = generator(seed, Stream::Roughness, run, 0);
        // The real part becomes u, and the imaginary part v.
        let mut waves = Array2::from_shape_simple_fn((rows, columns), || {
            Complex64::new(normal(&mut rng), normal(&mut rng))
        });
        let wavenumber = |index: usize, len: usize| index.min(len - index) as f64 / len as f64;
        let mut variance: f64 = 0.0;
        for ((row, column), wave) in waves.indexed_iter_mut() {
            let k = wavenumber(row, rows).hypot(wavenumber(column, columns));
            let amplitude =
                if ROUGH_WAVENUMBERS.contains(&k) { k.powf(ROUGH_AMPLITUDE_POWER) } else { 0.0 };
            *wave *= amplitude;
            variance += amplitude * amplitude;
        }
        transform_grid(&mut waves, FftDirection::Inverse);
        let scale = ROUGHNESS_SD / variance.sqrt().max(1.0);
        let winds = Zip::from(&self.winds).and(&waves).map_collect(|wind, wave| {
            let (u, v) = (*wind)?.components();
            Some(Wind::from_components(u + scale * wave.re, v + scale * wave.im))
        });
        Self { winds, ..self.clone() }
    }
}

/// Gaussian-filtered white noise, with unit variance in every cell up to the edges.
fn smooth_noise(shape: (usize, usize), rng: &mut Generator) -> Array2<f64> {
    blurred(&Array2::from_shape_simple_fn(shape, || normal(rng)), SMOOTHING, Norm::Variance)
}

/// How a filter's weights are scaled.
#[derive(Clone, Copy, PartialEq)]
enum Norm {
    None,
    /// So that white noise keeps its variance.
    Variance,
}

/// Sums under a Gaussian of `sd` cells.
fn blurred(field: &Array2<f64>, sd: f64, norm: Norm) -> Array2<f64> {
    let reach = 3 * sd as usize;
    let gaussian = |step: usize| (-0.5 * (step as f64 / sd).powi(2)).exp();
    let kernel: Vec<f64> = (0..=reach).map(gaussian).collect();
    let half_done = filtered_and_transposed(field, &kernel, norm);
    filtered_and_transposed(&half_done, &kernel, norm)
}

/// Filters down each column, where `kernel` is the weight at each distance from 0.
fn filtered_and_transposed(field: &Array2<f64>, kernel: &[f64], norm: Norm) -> Array2<f64> {
    let reach = kernel.len() - 1;
    let mut smooth = Array2::zeros(field.dim());
    for (row, mut line) in smooth.rows_mut().into_iter().enumerate() {
        let near = row.saturating_sub(reach)..(row + reach + 1).min(field.nrows());
        let weight = |other: usize| kernel[other.abs_diff(row)];
        let squares: f64 = near.clone().map(|other| weight(other).powi(2)).sum();
        let scale = if norm == Norm::Variance { squares.sqrt().recip() } else { 1.0 };
        for other in near {
            line.scaled_add(scale * weight(other), &field.row(other));
        }
    }
    smooth.t().as_standard_layout().into_owned()
}

#[cfg(test)]
mod tests {
    use ndarray::s;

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
    fn roughness_has_its_size_and_spectrum_and_stays_out_of_the_background() {
        let smooth =
            WindField::new(Array2::from_elem((256, 256), Some(Wind::from_components(9.0, 0.0))));
        let rough = smooth.roughened(1, 0);
        let north = |winds: &Array2<Option<Wind>>| winds.map(|wind| wind.unwrap().components().1);
        assert!((north(&rough.winds).std(0.0) - 0.5).abs() < 0.01);
        let mut waves = north(&rough.winds).mapv(Complex64::from);
        transform_grid(&mut waves, FftDirection::Forward);
        let octave = |from: f64| -> f64 {
            let k = |(i, j): (usize, usize)| (i.min(256 - i) as f64).hypot(j.min(256 - j) as f64);
            let inside =
                waves.indexed_iter().filter(|(at, _)| (from..2.0 * from).contains(&k(*at)));
            inside.map(|(_, wave)| wave.norm_sqr()).sum()
        };
        // Under k^(−5/3), each octave holds 2^(−2/3) of the last one's variance.
        assert!((octave(64.0) / octave(32.0) - 0.63).abs() < 0.03 && octave(16.0) < 1e-9);
        let kept = north(&rough.background(1, 0)) - north(&smooth.background(1, 0));
        assert!(kept.std(0.0) < 0.08, "{}", kept.std(0.0));
    }

    #[test]
    fn random_scenes_have_the_papers_speeds() {
        let speeds = WindField::random(10.0, 1, 0).winds.map(|wind| wind.unwrap().speed_m_s);
        assert!(
            (speeds.mean().unwrap() - 10.0).abs() < 0.15 && (speeds.std(0.0) - 2.0).abs() < 0.1
        );
    }
}
