//! σ⁰ → noisy echo → measured σ⁰ (Section III-C). Noise enters the echo, never σ⁰.
//!
//! Multiplying eq. (24) by the conjugate of eq. (23), delayed to a reference range, gives eq. (25):
//! a bin that answers Δ later becomes the tone exp(j[−2π kr Δ t − 2π fc Δ + π kr Δ²]). With the
//! bins on an FFT's grid, one transform sums all the tones.
//!
//! ```
//! use pencilbeam::echo::{Draws, Echo};
//! use pencilbeam::prelude::*;
//!
//! // A thousand pulses of QuikSCAT's outer beam, on a sea of −20 dB.
//! let [_, outer] = Instrument::quikscat().links(Method::Corrected)?;
//! let (mean, kp) = Echo::new(&outer).statistics(0.01, 1000, &mut Draws::new(1));
//! assert!((mean / 0.01 - 1.0).abs() < 0.02);
//! assert!((kp / outer.variance().kp(0.01) - 1.0).abs() < 0.1);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod direct;
mod drawn;
mod draws;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

pub use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};

pub use self::draws::Draws;
use crate::error::Result;
use crate::instrument::Link;
use crate::memory;
use crate::simd::{plan_fft, vectorised};

/// The mean power of a pulse's samples, multiplied out for an echo and a noise of mean power 1.
/// The samples are linear in both amplitudes, so this gives the measurement at any σ⁰ and power.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pulse {
    echo: f64,
    beat: f64,
    /// Less the noise-only measurement, where one is made.
    noise: f64,
}

/// Simulates the pulses of one beam.
#[derive(Clone)]
pub struct Echo {
    pub(crate) link: Link,
    /// The noise, as a σ⁰.
    floor: f64,
    /// The relative variance of the echo's mean power, exactly.
    fading: f64,
    /// Each bin's amplitude for a mean power of 1, with its tone's phase at the first valid sample.
    tones: Arc<[Complex64]>,
    fft: Arc<dyn Fft<f64>>,
    // These stay empty until a pulse is made, since runs that draw their powers make none.
    buffer: Vec<Complex64>,
    scratch: Vec<Complex64>,
    drawn: Vec<Complex64>,
}

/// One bin's term of eq. (25) at the first valid sample, for an echo whose mean power is 1.
fn tone(link: &Link, bin: usize) -> Complex64 {
    let time = link.sample_time(0);
    let delay = link.bin_delay(bin);
    let phase = PI * link.chirp_rate * delay * (delay - 2.0 * time) - TAU * link.carrier * delay;
    Complex64::from_polar(link.bin_powers[bin].sqrt(), phase)
}

impl Echo {
    /// Prepares the transform.
    pub fn new(link: &Link) -> Self {
        let fft = plan_fft(link.fft_len, FftDirection::Forward);
        Self {
            link: link.clone(),
            floor: link.noise_sigma0(),
            fading: drawn::fading(link, &*fft),
            tones: (0..link.range_bins()).map(|bin| tone(link, bin)).collect(),
            buffer: Vec::new(),
            scratch: Vec::new(),
            drawn: Vec::new(),
            fft,
        }
    }

    fn size_buffers(&mut self) {
        let link = &self.link;
        self.buffer.resize(link.fft_len, Complex64::ZERO);
        self.scratch.resize(self.fft.get_inplace_scratch_len(), Complex64::ZERO);
        self.drawn.resize(link.range_bins().max(link.valid_samples), Complex64::ZERO);
    }

    /// Refuses `links` whose pulses would not fit in memory.
    pub(crate) fn check_room(links: &[Link]) -> Result<()> {
        /// Four complex buffers and the bins' powers, for each point of the transform.
        const BYTES_A_POINT: usize = 4 * size_of::<Complex64>() + size_of::<f64>();
        /// A thread may hold an experiment's buffers, a working copy and its outcome's.
        const COPIES_A_THREAD: usize = 3;
        let points: usize = links.iter().map(|link| link.fft_len).sum();
        let bytes = points * BYTES_A_POINT * COPIES_A_THREAD * rayon::current_num_threads();
        memory::check_bytes(bytes, "the samples of a pulse", "use a smaller bandwidth_mhz")
    }

    /// The valid samples of one pulse's dechirped echo, √W, before noise: the fast path. Each bin
    /// holds very many facets, so its amplitude is complex Gaussian.
    pub fn signal(&mut self, sigma0: f64, draws: &mut Draws) -> &[Complex64] {
        self.synthesise((sigma0.max(0.0) * self.link.power_per_sigma0_w()).sqrt(), draws)
    }

    /// Sums the tones of eq. (25), each with its own fading.
    fn synthesise(&mut self, amplitude: f64, draws: &mut Draws) -> &[Complex64] {
        self.size_buffers();
        let bins = &mut self.drawn[..self.tones.len()];
        draws.fill(bins);
        vectorised!(_ => for (bin, tone) in bins.iter_mut().zip(&*self.tones) {
            *bin *= tone * amplitude;
        });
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
        let pulse = self.pulse(draws);
        self.estimate(pulse, sigma0)
    }

    pub(crate) fn pulse(&mut self, draws: &mut Draws) -> Pulse {
        self.synthesise(1.0, draws);
        self.receive(draws)
    }

    /// Adds receiver noise to the echo in the buffer, eq. (26), and averages the power, eq. (27).
    fn receive(&mut self, draws: &mut Draws) -> Pulse {
        let count = self.link.valid_samples;
        let echo = &self.buffer[..count];
        let noise = &mut self.drawn[..count];
        draws.fill(noise);
        let mut pulse = vectorised!(_ => Pulse {
            echo: mean_product(echo, echo),
            beat: 2.0 * mean_product(echo, noise),
            noise: mean_product(noise, noise),
        });
        if self.link.subtracts_noise {
            pulse.noise -= draws.mean_power(count);
        }
        pulse
    }

    /// What `pulse` measures of a true `sigma0`, eq. (28).
    pub(crate) fn estimate(&self, pulse: Pulse, sigma0: f64) -> f64 {
        let sigma0 = sigma0.max(0.0);
        sigma0 * pulse.echo + (sigma0 * self.floor).sqrt() * pulse.beat + self.floor * pulse.noise
    }

    /// The mean of `pulses` measurements of `sigma0`, and their Kp.
    pub fn statistics(&mut self, sigma0: f64, pulses: usize, draws: &mut Draws) -> (f64, f64) {
        let measured =
            ndarray::Array1::from_shape_simple_fn(pulses, || self.measure(sigma0, draws));
        (measured.mean().unwrap_or(f64::NAN), measured.std(0.0) / sigma0)
    }
}

/// The mean of Re(a b*). Four running sums, so that the additions need not wait for each other.
#[inline(always)]
fn mean_product(a: &[Complex64], b: &[Complex64]) -> f64 {
    let mut sums = [Complex64::ZERO; 4];
    let (a_blocks, a_rest) = a.as_chunks::<4>();
    let (b_blocks, b_rest) = b.as_chunks::<4>();
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        add_products(&mut sums, a, b);
    }
    add_products(&mut sums, a_rest, b_rest);
    sums.iter().map(|sum| sum.re + sum.im).sum::<f64>() / a.len() as f64
}

#[inline(always)]
fn add_products(sums: &mut [Complex64], a: &[Complex64], b: &[Complex64]) {
    for ((sum, a), b) in sums.iter_mut().zip(a).zip(b) {
        *sum += Complex64::new(a.re * b.re, a.im * b.im);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::Instrument;
    use crate::method::Method;

    #[test]
    fn a_measurement_is_the_mean_power_of_echo_plus_noise() {
        let [link, _] = Instrument::hy2().links(Method::Printed).unwrap();
        let (mut echo, mut draws) = (Echo::new(&link), Draws::new(1));
        let signal = echo.signal(0.003, &mut draws).to_vec();
        let mut noise = signal.clone();
        draws.fill(&mut noise);
        let thermal = (1.380_649e-23 * 290.0 * 1e6f64).sqrt();
        let energy: f64 = signal.iter().zip(noise).map(|(s, n)| (s + n * thermal).norm_sqr()).sum();
        let plain = energy / signal.len() as f64 / link.power_per_sigma0_w();
        assert!((echo.measure(0.003, &mut Draws::new(1)) / plain - 1.0).abs() < 1e-6);
    }
}
