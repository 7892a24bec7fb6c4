//! A pulse's measured power, drawn from its distribution. Ensembles use it where a wide chirp
//! would make echoes slow.

use rand::RngExt;
use rand_distr::Gamma;
use rustfft::Fft;

use super::{Complex64, Draws, Echo};
use crate::instrument::Link;

/// The relative variance of the valid samples' mean power: the mean of |correlation|² over all
/// pairs of samples. The correlation is the transform of the bins' powers.
pub(super) fn fading(link: &Link, fft: &dyn Fft<f64>) -> f64 {
    let mut correlation: Vec<Complex64> = link.bin_powers.iter().map(Complex64::from).collect();
    correlation.resize(link.fft_len, Complex64::ZERO);
    fft.process(&mut correlation);
    let count = link.valid_samples;
    let pairs = (1..count).map(|lag| 2.0 * (count - lag) as f64 * correlation[lag].norm_sqr());
    (count as f64 + pairs.sum::<f64>()) / (count as f64).powi(2)
}

impl Echo {
    /// As [`Echo::measure`], but with each power drawn from the gamma distribution that has the
    /// echoes' mean and variance. The bias of a noise floor is kept.
    pub fn draw(&self, sigma0: f64, draws: &mut Draws) -> f64 {
        let floor = self.floor;
        let count = self.link.valid_samples as f64;
        let mut power = |sigma0: f64| {
            let mean = sigma0 + floor;
            let variance = self.fading * sigma0 * sigma0 + (2.0 * sigma0 + floor) * floor / count;
            Gamma::new(mean * mean / variance, variance / mean)
                .map_or(mean, |law| draws.0.sample(law))
        };
        power(sigma0.max(0.0)) - if self.link.subtracts_noise { power(0.0) } else { 0.0 }
    }
}
