//! One beam's power budget and sampling, and the scatter that they predict.

use std::f64::consts::{LN_2, PI};

use super::{Beam, BeamGeometry, Instrument, antenna_gain, wavelength};
use crate::error::{Result, bail};
use crate::method::{Correction, Method};
use crate::units::THERMAL_NOISE_DENSITY;

const MAX_SAMPLES: f64 = (1 << 20) as f64;

/// The variance of a measured σ⁰, as a quadratic in the true σ⁰.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Variance {
    /// Fading, per σ⁰².
    pub(crate) fading: f64,
    /// Signal beating with noise, per σ⁰.
    pub(crate) cross: f64,
    /// Noise alone.
    pub(crate) noise: f64,
}

impl Variance {
    /// The variance of a measurement whose Kp does not depend on σ⁰.
    pub fn from_kp(kp: f64) -> Self {
        Self { fading: kp * kp, cross: 0.0, noise: 0.0 }
    }

    /// The variance α σ⁰² + β σ⁰ + γ.
    pub fn new(alpha: f64, beta: f64, gamma: f64) -> Self {
        Self { fading: alpha, cross: beta, noise: gamma }
    }

    /// The variance of the mean of several measurements.
    pub(crate) fn of_mean(self, count: u32) -> Self {
        let count = f64::from(count);
        Self::new(self.fading / count, self.cross / count, self.noise / count)
    }

    /// The variance at a true σ⁰.
    pub fn at(self, sigma0: f64) -> f64 {
        (self.fading * sigma0 + self.cross) * sigma0 + self.noise
    }

    /// Kp, the standard deviation over the true σ⁰.
    pub fn kp(self, sigma0: f64) -> f64 {
        self.at(sigma0).sqrt() / sigma0
    }
}

/// How one beam turns σ⁰ into samples. Quantities are SI.
#[derive(Debug, Clone)]
pub struct Link {
    pub(crate) geometry: BeamGeometry,
    pub(crate) carrier: f64,
    pub(crate) pulse_width: f64,
    pub(crate) chirp_rate: f64,
    pub(crate) sample_rate: f64,
    /// The samples that every bin's echo covers.
    pub(crate) valid_samples: usize,
    /// Range bins lie on this transform's grid, at least two to a resolution cell.
    pub(crate) fft_len: usize,
    /// Each range bin's share of the mean echo power, from near to far: eq. (24).
    pub(crate) bin_powers: Vec<f64>,
    pub(crate) power_per_sigma0: f64,
    /// Noise power in each sample: eq. (26).
    pub(crate) noise_power: f64,
    pub(crate) subtracts_noise: bool,
}

/// Two-way gain G²/G₀² of a Gaussian beam in slice `i` of `n` across its −3 dB width.
fn pattern(i: usize, n: usize) -> f64 {
    let off_axis = (i as f64 + 0.5) / n as f64 - 0.5;
    (-8.0 * LN_2 * off_axis * off_axis).exp()
}

/// The shortest length of 1, 3, 5 or 9 times 2ⁿ that holds `least`.
fn fast_length(least: usize) -> usize {
    [1, 3, 5, 9]
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
        .into_iter()
        .fold(usize::MAX, usize::min)
}

impl Instrument {
    /// The links of the inner and the outer beam when processed by `method`.
    pub fn links(&self, method: Method) -> Result<[Link; 2]> {
        self.validate()?;
        // The outer beam has the tighter limit on the pulse, so its advice comes first.
        let outer = Link::new(self, self.outer, method)?;
        Ok([Link::new(self, self.inner, method)?, outer])
    }
}

/// Refuses a chirp that is wider than its carrier, and a pulse that has too many `samples`, or too
/// few that are `valid`.
fn check_chirp(radar: &Instrument, samples: f64, valid: f64) -> Result<()> {
    let carrier_mhz = radar.frequency_ghz * 1e3;
    let mut faults = Vec::new();
    if radar.bandwidth_mhz > carrier_mhz {
        faults.push(format!("is wider than its carrier, frequency_ghz = {}", radar.frequency_ghz));
    }
    if samples > MAX_SAMPLES {
        faults.push(format!("gives {samples:.0} samples in a pulse, over the limit of 2^20"));
    }
    if !faults.is_empty() {
        bail!(
            "bandwidth_mhz = {} {}; use at most {:.0}",
            radar.bandwidth_mhz,
            faults.join(", and "),
            carrier_mhz.min(radar.bandwidth_mhz * MAX_SAMPLES / samples).floor()
        );
    }
    if valid < 2.0 {
        bail!(
            "bandwidth_mhz = {} leaves fewer than two valid samples; use at least {:.3}, or a \
             longer pulse_width_ms",
            radar.bandwidth_mhz,
            radar.bandwidth_mhz * 2.0 / valid + 5e-4
        );
    }
    Ok(())
}

/// The noise power in `band`, eq. (26). As printed it leaves out the noise figure.
fn receiver_noise(radar: &Instrument, method: Method, band: f64) -> f64 {
    let counts_figure = method.applies(Correction::ReceiverNoise);
    let noise_figure = if counts_figure { radar.noise_figure_db.ratio() } else { 1.0 };
    THERMAL_NOISE_DENSITY * noise_figure * band
}

impl Link {
    fn new(radar: &Instrument, beam: Beam, method: Method) -> Result<Self> {
        let geometry = BeamGeometry::from_incidence(radar.height_km, beam.incidence_deg);
        let pulse_width = radar.pulse_width_ms / 1e3;
        let bandwidth = radar.bandwidth_mhz * 1e6;
        let chirp_rate = bandwidth / pulse_width;
        let spread = geometry.delay_spread(beam.range_beamwidth_deg);
        if spread >= pulse_width {
            bail!(
                "pulse_width_ms = {} is shorter than the footprint is deep, so no sample sees all \
                 of it; use more than {:.3}, or a finer range resolution",
                radar.pulse_width_ms,
                spread * 1e3 + 5e-4
            );
        }
        let echo_bandwidth = chirp_rate * spread;
        let is_filtered = method.applies(Correction::ReceiverNoise);
        let sample_rate = if is_filtered { echo_bandwidth } else { bandwidth };
        let samples = sample_rate * pulse_width;
        let valid = sample_rate * (pulse_width - spread);
        check_chirp(radar, samples, valid)?;

        let fft_len = fast_length((2.0 * samples).ceil() as usize);
        let bins = (fft_len as f64 * echo_bandwidth / sample_rate).round().max(1.0) as usize;
        let mut link = Self {
            geometry,
            carrier: radar.frequency_ghz * 1e9,
            pulse_width,
            chirp_rate,
            sample_rate,
            valid_samples: valid as usize,
            fft_len,
            bin_powers: vec![0.0; bins],
            power_per_sigma0: 0.0,
            noise_power: receiver_noise(radar, method, sample_rate),
            subtracts_noise: method.applies(Correction::NoiseSubtraction),
        };
        link.illuminate(radar, beam);
        Ok(link)
    }

    /// The radar equation, bin by bin: Pt λ² G² A / ((4π)³ R⁴ Ls), eq. (24).
    fn illuminate(&mut self, radar: &Instrument, beam: Beam) {
        const AZIMUTH_SLICES: usize = 256;
        let bins = self.range_bins();
        let range = self.geometry.slant_range_km * 1e3;
        for bin in 0..bins {
            let bin_range = range * (1.0 + self.bin_delay(bin) / self.geometry.delay());
            self.bin_powers[bin] = pattern(bin, bins) / bin_range.powi(4);
        }
        let total: f64 = self.bin_powers.iter().sum();
        self.bin_powers.iter_mut().for_each(|power| *power /= total);

        let azimuth_width = beam.azimuth_beamwidth_deg;
        let range_width = beam.range_beamwidth_deg;
        let depth = range * range_width.radians() / self.geometry.incidence.cos();
        let area = depth * range * azimuth_width.radians();
        let slices = (0..AZIMUTH_SLICES).map(|slice| pattern(slice, AZIMUTH_SLICES));
        let mean_across = slices.sum::<f64>() / AZIMUTH_SLICES as f64;
        let gain = antenna_gain(radar.antenna_efficiency, azimuth_width, range_width);
        let scale = radar.peak_power_w * (wavelength(radar.frequency_ghz) * gain).powi(2)
            / ((4.0 * PI).powi(3) * radar.system_loss_db.ratio());
        self.power_per_sigma0 = scale * area / bins as f64 * mean_across * total;
    }

    /// A bin's delay after the middle bin, which is the dechirp reference.
    pub(crate) fn bin_delay(&self, bin: usize) -> f64 {
        let offset = bin as f64 - (self.bin_powers.len() / 2) as f64;
        offset * self.sample_rate / self.fft_len as f64 / self.chirp_rate
    }

    /// The time of a valid sample, from the middle of the reference chirp.
    pub(crate) fn sample_time(&self, sample: usize) -> f64 {
        let last_arrival = self.bin_delay(self.bin_powers.len() - 1) - self.pulse_width / 2.0;
        last_arrival + (sample as f64 + 0.5) / self.sample_rate
    }

    /// How many range bins the footprint is cut into.
    pub fn range_bins(&self) -> usize {
        self.bin_powers.len()
    }

    /// Samples a second.
    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate
    }

    /// The width of the dechirped echo's spectrum.
    pub fn echo_bandwidth_hz(&self) -> f64 {
        self.sample_rate * self.bin_powers.len() as f64 / self.fft_len as f64
    }

    /// Echo power for σ⁰ = 1: the radar equation of eq. (28), summed over the bins.
    pub fn power_per_sigma0_w(&self) -> f64 {
        self.power_per_sigma0
    }

    /// The σ⁰ whose echo is as strong as the noise. Unless it is subtracted, it is also the bias.
    pub fn noise_sigma0(&self) -> f64 {
        // Single precision hides rounding, so that equal budgets give exactly equal results.
        f64::from((self.noise_power / self.power_per_sigma0) as f32)
    }

    /// Independent samples of the echo in the valid time, before the beam's shape is counted.
    pub fn independent_samples(&self) -> f64 {
        self.echo_bandwidth_hz() * self.valid_samples as f64 / self.sample_rate
    }

    /// The predicted scatter: Kp² = 1/Neff + (2/SNR + 2/SNR²)/N, which is eq. (15) for a uniform
    /// beam. Without the noise-only measurement the last term is halved.
    pub fn variance(&self) -> Variance {
        let squares: f64 = self.bin_powers.iter().map(|power| power * power).sum();
        let evenness = 1.0 / (squares * self.bin_powers.len() as f64);
        let floor = self.noise_sigma0();
        let samples = self.valid_samples as f64;
        let measurements = if self.subtracts_noise { 2.0 } else { 1.0 };
        Variance {
            fading: 1.0 / (self.independent_samples() * evenness).max(1.0),
            cross: 2.0 * floor / samples,
            noise: measurements * floor * floor / samples,
        }
    }
}
