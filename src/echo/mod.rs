//! σ⁰ → noisy echo → measured σ⁰ (Section III-C). Noise enters the echo, never σ⁰.
//!
//! Multiplying eq. (24) by the conjugate of eq. (23), delayed to a reference range, gives eq. (25):
//! a bin that answers Δ later becomes the tone exp(j[−2π kr Δ t − 2π fc Δ + π kr Δ²]). With the
//! bins on an FFT's grid, one transform sums all the tones.

mod direct;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

pub use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};

use crate::cpu::plan_fft;
use crate::instrument::Link;
use crate::random::{Generator, Stream, generator, normal};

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
}

/// The random draws for a sequence of pulses.
#[derive(Debug, Clone)]
pub struct Draws(pub(crate) Generator);

impl Draws {
    /// The same seed gives the same pulses on every machine.
    pub fn new(seed: u64) -> Self {
        Self(generator(seed, Stream::Echo, 0, 0))
    }

    /// A complex Gaussian whose mean power is 2.
    #[inline(always)]
    fn complex(&mut self) -> Complex64 {
        Complex64::new(normal(&mut self.0), normal(&mut self.0))
    }
}

impl Echo {
    /// Prepares the transform and its buffers.
    pub fn new(link: &Link) -> Self {
        let start = link.sample_time(0);
        let tones = link.bin_powers.iter().enumerate().map(|(bin, power)| {
            let delay = link.bin_delay(bin);
            let phase =
                PI * link.chirp_rate * delay * (delay - 2.0 * start) - TAU * link.carrier * delay;
            Complex64::from_polar((power / 2.0).sqrt(), phase)
        });
        let fft = plan_fft(link.fft_len, FftDirection::Forward);
        Self {
            link: link.clone(),
            power_per_sigma0: link.power_per_sigma0_w(),
            tones: tones.collect(),
            buffer: vec![Complex64::ZERO; link.fft_len],
            scratch: vec![Complex64::ZERO; fft.get_inplace_scratch_len()],
            fft,
        }
    }

    /// The valid samples of one pulse's dechirped echo, √W, before noise: the fast path. Each bin
    /// holds very many facets, so its amplitude is complex Gaussian.
    pub fn signal(&mut self, sigma0: f64, draws: &mut Draws) -> &[Complex64] {
        let amplitude = sigma0.max(0.0).sqrt();
        let (near, far) = self.tones.split_at(self.tones.len() / 2);
        let (rest, negative) = self.buffer.split_at_mut(self.link.fft_len - near.len());
        let (positive, empty) = rest.split_at_mut(far.len());
        empty.fill(Complex64::ZERO);
        for (slots, tones) in [(negative, near), (positive, far)] {
            for (slot, tone) in slots.iter_mut().zip(tones) {
                *slot = draws.complex() * tone * amplitude;
            }
        }
        self.fft.process_with_scratch(&mut self.buffer, &mut self.scratch);
        &self.buffer[..self.link.valid_samples]
    }

    /// Simulates one pulse with receiver noise, and returns the σ⁰ that it measures. Where noise
    /// is subtracted the result may be zero or negative.
    pub fn measure(&mut self, sigma0: f64, draws: &mut Draws) -> f64 {
        self.signal(sigma0, draws);
        self.estimate(&self.buffer[..self.link.valid_samples], draws)
    }

    /// Adds receiver noise to `signal`, eq. (26), and estimates σ⁰ by eqs. (27) and (28).
    pub fn estimate(&self, signal: &[Complex64], draws: &mut Draws) -> f64 {
        let noise = (self.link.noise_power / 2.0).sqrt();
        let mut received = |sample: &Complex64| (sample + draws.complex() * noise).norm_sqr();
        let mut energy: f64 = signal.iter().map(&mut received).sum();
        if self.link.subtracts_noise {
            energy -= signal.iter().map(|_| received(&Complex64::ZERO)).sum::<f64>();
        }
        energy / signal.len() as f64 / self.power_per_sigma0
    }

    /// The mean of `pulses` measurements of `sigma0`, and their Kp.
    pub fn statistics(&mut self, sigma0: f64, pulses: usize, draws: &mut Draws) -> (f64, f64) {
        let measured =
            ndarray::Array1::from_shape_simple_fn(pulses, || self.measure(sigma0, draws));
        (measured.mean().unwrap_or(f64::NAN), measured.std(0.0) / sigma0)
    }
}
