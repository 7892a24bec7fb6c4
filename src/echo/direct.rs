//! The direct path: eqs. (23) to (25) summed in time. It is the reference for the fast path.

use std::f64::consts::{PI, TAU};

use super::{Complex64, Draws, Echo};
use crate::sea::Surface;
use crate::units::SPEED_OF_LIGHT;

impl Echo {
    /// The transmitted chirp of eq. (23), at a time from its middle.
    fn chirp(&self, time: f64) -> Complex64 {
        if time.abs() > self.link.pulse_width / 2.0 {
            return Complex64::ZERO;
        }
        Complex64::cis(TAU * self.link.carrier * time + PI * self.link.chirp_rate * time * time)
    }

    /// As [`Echo::signal`], but by delaying and summing a chirp for each bin, raised by `sea`. On
    /// a flat sea (`None`) the same draws give the same samples.
    pub fn direct_signal(
        &self,
        sigma0: f64,
        sea: Option<&Surface>,
        draws: &mut Draws,
    ) -> Vec<Complex64> {
        let link = &self.link;
        let incidence = link.geometry.incidence;
        let mut fading = vec![Complex64::ZERO; link.bin_powers.len()];
        draws.fill(&mut fading);
        let bin = |(bin, power): (usize, &f64)| {
            let flat = link.bin_delay(bin);
            let ground_range = flat * SPEED_OF_LIGHT / (2.0 * incidence.sin());
            let height = sea.map_or(0.0, |sea| sea.height_at_m(ground_range, 0.0));
            let delay = flat - 2.0 * height * incidence.cos() / SPEED_OF_LIGHT;
            (fading[bin] * (sigma0.max(0.0) * link.power_per_sigma0_w() * power).sqrt(), delay)
        };
        let bins: Vec<(Complex64, f64)> = link.bin_powers.iter().enumerate().map(bin).collect();
        let dechirped = |sample| {
            let time = link.sample_time(sample);
            let echoes = bins.iter().map(|(amplitude, delay)| amplitude * self.chirp(time - delay));
            echoes.sum::<Complex64>() * self.chirp(time).conj()
        };
        (0..link.valid_samples).map(dechirped).collect()
    }

    /// The σ⁰ that one noisy pulse measures, with its echo summed by the direct path.
    pub fn measure_direct(&mut self, sigma0: f64, sea: Option<&Surface>, draws: &mut Draws) -> f64 {
        let signal = self.direct_signal(1.0 / self.link.power_per_sigma0_w(), sea, draws);
        self.size_buffers();
        self.buffer[..signal.len()].copy_from_slice(&signal);
        let pulse = self.receive(draws);
        self.estimate(pulse, sigma0)
    }
}
