//! σ⁰ → noisy echo → measured σ⁰ (Section III-C). Noise enters the echo, never σ⁰.
//!
//! Multiplying eq. (24) by the conjugate of eq. (23), delayed to a reference range, gives eq. (25):
//! a bin that answers Δ later becomes the tone exp(j[−2π kr Δ t − 2π fc Δ + π kr Δ²]). With the
//! bins on an FFT's grid, one transform sums all the tones.

mod direct;
mod draws;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

pub use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};

pub use self::draws::Draws;
use crate::instrument::Link;
use crate::simd::plan_fft;

/// Simulates the pulses of one beam.
#[derive(Clone)]
pub struct Echo {
    link: Link,
    power_per_sigma0: f64,
    /// Each bin's amplitude for σ⁰ = 1, with its tone's phase at the first valid sample.
    tones: Vec<Complex64>,
    fft: Arc<dyn Fft<f64>>,
    buffer: Vec<Complex64>,
    scratch: Vec<Complex64>,
    drawn: Vec<Complex64>,
}

impl Echo {
    /// Prepares the transform and its buffers.
    pub fn new(link: &Link) -> Self {
        let start = link.sample_time(0);
        let tones = link.bin_powers.iter().enumerate().map(|(bin, power)| {
            let delay = link.bin_delay(bin);
            let phase =
                PI * link.chirp_rate * delay * (delay - 2.0 * start) - TAU * link.carrier * delay;
            Complex64::from_polar(power.sqrt(), phase)
        });
        let fft = plan_fft(link.fft_len, FftDirection::Forward);
        Self {
            link: link.clone(),
            power_per_sigma0: link.power_per_sigma0_w(),
            tones: tones.collect(),
            buffer: vec![Complex64::ZERO; link.fft_len],
            scratch: vec![Complex64::ZERO; fft.get_inplace_scratch_len()],
            drawn: vec![Complex64::ZERO; link.bin_powers.len().max(link.valid_samples)],
            fft,
        }
    }

    /// The valid samples of one pulse's dechirped echo, √W, before noise: the fast path. Each bin
    /// holds very many facets, so its amplitude is complex Gaussian.
    pub fn signal(&mut self, sigma0: f64, draws: &mut Draws) -> &[Complex64] {
        let amplitude = sigma0.max(0.0).sqrt();
        let bins = &mut self.drawn[..self.tones.len()];
        draws.fill(bins);
        bins.iter_mut().zip(&self.tones).for_each(|(bin, tone)| *bin *= tone * amplitude);
        // Bins nearer than the reference are the negative frequencies.
        let (near, far) = bins.split_at(bins.len() / 2);
        let negative = self.link.fft_len - near.len();
        self.buffer[..far.len()].copy_from_slice(far);
        self.buffer[far.len()..negative].fill(Complex64::ZERO);
        self.buffer[negative..].copy_from_slice(near);
        self.fft.process_with_scratch(&mut self.buffer, &mut self.scratch);
        &self.buffer[..self.link.valid_samples]
    }

    /// Simulates one pulse with receiver noise, and returns the σ⁰ that it measures. Where noise
    /// is subtracted the result may be zero or negative.
    pub fn measure(&mut self, sigma0: f64, draws: &mut Draws) -> f64 {
        self.signal(sigma0, draws);
        self.estimate(draws)
    }

    /// Adds receiver noise to the echo in the buffer, eq. (26), and estimates σ⁰ by eqs. (27) and
    /// (28).
    fn estimate(&mut self, draws: &mut Draws) -> f64 {
        let (count, noise) = (self.link.valid_samples, self.link.noise_power);
        let (received, amplitude) = (&mut self.drawn[..count], noise.sqrt());
        draws.fill(received);
        received
            .iter_mut()
            .zip(&self.buffer)
            .for_each(|(sample, echo)| *sample = echo + *sample * amplitude);
        let mut power = mean_power(received);
        if self.link.subtracts_noise {
            draws.fill(received);
            power -= noise * mean_power(received);
        }
        power / self.power_per_sigma0
    }

    /// The mean of `pulses` measurements of `sigma0`, and their Kp.
    pub fn statistics(&mut self, sigma0: f64, pulses: usize, draws: &mut Draws) -> (f64, f64) {
        let measured =
            ndarray::Array1::from_shape_simple_fn(pulses, || self.measure(sigma0, draws));
        (measured.mean().unwrap_or(f64::NAN), measured.std(0.0) / sigma0)
    }
}

/// Eq. (27). Four running sums, so that the additions need not wait for each other.
fn mean_power(samples: &[Complex64]) -> f64 {
    let (blocks, rest) = samples.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for block in blocks {
        sums.iter_mut().zip(block).for_each(|(sum, sample)| *sum += sample.norm_sqr());
    }
    (sums.iter().sum::<f64>() + rest.iter().map(Complex64::norm_sqr).sum::<f64>())
        / samples.len() as f64
}
