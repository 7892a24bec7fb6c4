//! Eqs. (1) to (17), in the paper's order. Quantities are SI unless their names say otherwise.

use std::f64::consts::{PI, TAU};

use super::{Axes, Design, Prf, Requirements, Timing};
use crate::error::{Result, bail, invalid};
use crate::instrument::{
    Beam, BeamGeometry, Instrument, Variance, antenna_gain, orbital_speed, wavelength,
};
use crate::method::{Correction, Method};
use crate::units::{Decibels, Degrees, EARTH_RADIUS, SPEED_OF_LIGHT, THERMAL_NOISE_DENSITY};

const BEAMS: f64 = 2.0;
/// The paper doubles the SNR that eq. (15) asks for.
const SNR_MARGIN: f64 = 2.0;

struct Steps<'a> {
    asked: &'a Requirements,
    method: Method,
    outer: BeamGeometry,
    range_resolution: f64,
    azimuth_resolution: f64,
    pulse_width: f64,
    bandwidth: f64,
}

impl Design {
    /// Designs a radar whose bandwidth is given.
    pub fn new(asked: &Requirements, method: Method) -> Result<Self> {
        asked.validate()?;
        let Some(bandwidth_mhz) = asked.bandwidth_mhz else {
            bail!("bandwidth_mhz is not set; set it, or let a BandwidthSearch choose it");
        };
        let geometry = [asked.inner_swath_km, asked.outer_swath_km]
            .map(|swath| BeamGeometry::from_swath(asked.height_km, swath));
        let steps = Steps {
            asked,
            method,
            outer: geometry[1],
            range_resolution: asked.range_resolution_km * 1e3,
            azimuth_resolution: asked.azimuth_resolution_km * 1e3,
            pulse_width: asked.pulse_width_ms / 1e3,
            bandwidth: bandwidth_mhz * 1e6,
        };
        let width = steps.beamwidths();
        let timing = Timing::new(asked, geometry, width.range);
        let rotation_rpm = at_least("rotation_rpm", asked.rotation_rpm, steps.rotation_rpm(), 10)?;
        let (min, max) = steps.prf_limits(rotation_rpm);
        let least = at_least("prf_hz", asked.prf_hz, min, 11)?;
        let chosen = timing.choose_prf(least, max).map_err(|error| {
            let raised = asked.prf_hz.or(asked.rotation_rpm).is_some();
            match timing.choose_prf(steps.prf_limits(steps.rotation_rpm()).0, max) {
                Ok(_) if raised => invalid!(
                    "no PRF from {least:.0} Hz up keeps the echoes clear; lower prf_hz or \
                     rotation_rpm, or shorten pulse_width_ms"
                ),
                _ => error,
            }
        })?;
        let snr = SNR_MARGIN * steps.required_snr(steps.independent_samples())?;
        let four_look_snr = SNR_MARGIN * steps.required_snr(4.0 * steps.time_bandwidth())?;
        let gain = antenna_gain(asked.antenna_efficiency, width.azimuth, width.range);
        let beam = |i: usize| Beam {
            polarization: asked.polarizations[i],
            incidence_deg: geometry[i].incidence,
            azimuth_beamwidth_deg: width.azimuth,
            range_beamwidth_deg: width.range,
        };
        let instrument = Instrument {
            name: asked.name.clone(),
            height_km: asked.height_km,
            frequency_ghz: asked.frequency_ghz,
            rotation_rpm,
            prf_hz: chosen,
            pulse_width_ms: asked.pulse_width_ms,
            bandwidth_mhz,
            peak_power_w: steps.peak_power(snr, gain),
            noise_figure_db: asked.noise_figure_db,
            system_loss_db: asked.system_loss_db,
            antenna_efficiency: asked.antenna_efficiency,
            gmf: asked.gmf.clone(),
            inner: beam(0),
            outer: beam(1),
        };
        let links = instrument.links(method)?;
        // Eqs. (8) and (9).
        let aperture = |width: Degrees| wavelength(asked.frequency_ghz) / width.radians();
        let antenna_m = Axes { azimuth: aperture(width.azimuth), range: aperture(width.range) };
        let head_on_doppler =
            2.0 * orbital_speed(asked.height_km) / wavelength(asked.frequency_ghz);
        let tilt = steps.outer.look_angle.cos();
        // Looking sideways the azimuth width spreads the Doppler, and looking ahead the other.
        let spread = head_on_doppler * width.azimuth.radians().max(width.range.radians() * tilt);
        Ok(Self {
            method,
            look_angle_deg: geometry.map(|beam| beam.look_angle),
            incidence_deg: geometry.map(|beam| beam.incidence),
            slant_range_km: geometry.map(|beam| beam.slant_range_km),
            beamwidth_deg: width,
            antenna_m,
            rotation_rpm: instrument.rotation_rpm,
            prf_hz: Prf { min, max, chosen },
            bandwidth_mhz,
            dechirp_bandwidth_khz: steps.dechirp_bandwidth() / 1e3,
            independent_samples: steps.independent_samples(),
            snr,
            gain_db: Decibels::from_ratio(gain),
            peak_power_w: instrument.peak_power_w,
            achieved_kp: links.map(|link| link.variance().kp(asked.reference_sigma0_db.ratio())),
            four_look_peak_power_w: steps.peak_power(four_look_snr, gain),
            mean_power_w: instrument.mean_power_w(),
            doppler_khz: geometry.map(|beam| head_on_doppler * beam.look_angle.sin() / 1e3),
            doppler_spread: spread / steps.dechirp_bandwidth(),
            steered_array_m: antenna_m.azimuth.max(antenna_m.range / tilt),
            promised: geometry.map(|beam| steps.promised_variance(beam, snr)),
            instrument,
            timing,
        })
    }
}

/// The value that was `asked`, or else the lower `limit` that an equation sets.
fn at_least(key: &str, asked: Option<f64>, limit: f64, equation: u32) -> Result<f64> {
    match asked {
        Some(value) if value < limit => bail!(
            "{key} = {value} would leave gaps; eq. {equation} needs at least {:.3}",
            (limit * 1e3).ceil() / 1e3
        ),
        _ => Ok(asked.unwrap_or(limit)),
    }
}

impl Steps<'_> {
    fn outer_range(&self) -> f64 {
        self.outer.slant_range_km * 1e3
    }

    /// Eqs. (6) and (7).
    fn beamwidths(&self) -> Axes<Degrees> {
        let across_beam = self.range_resolution * self.outer.incidence.cos();
        Axes {
            azimuth: Degrees::from_radians(self.azimuth_resolution / self.outer_range()),
            range: Degrees::from_radians(across_beam / self.outer_range()),
        }
    }

    /// One turn for each resolution cell along the track, eq. (10), in a circular orbit.
    fn rotation_rpm(&self) -> f64 {
        let orbit_radius = EARTH_RADIUS + self.asked.height_km * 1e3;
        let ground_speed = orbital_speed(self.asked.height_km) * EARTH_RADIUS / orbit_radius;
        60.0 * ground_speed / self.range_resolution
    }

    /// Eqs. (11) and (12).
    fn prf_limits(&self, rotation_rpm: f64) -> (f64, f64) {
        let scan_radius = EARTH_RADIUS * (self.outer.incidence - self.outer.look_angle).sin();
        let footprint_speed = rotation_rpm * TAU / 60.0 * scan_radius;
        (
            BEAMS * footprint_speed / self.azimuth_resolution,
            SPEED_OF_LIGHT / (2.0 * self.range_resolution * self.outer.incidence.sin()),
        )
    }

    /// Bandwidth left after dechirping, eq. (14).
    fn dechirp_bandwidth(&self) -> f64 {
        let slant_depth = if self.method.applies(Correction::SlantDepth) {
            self.range_resolution * self.outer.incidence.sin()
        } else {
            self.range_resolution * self.outer.incidence.cos()
        };
        2.0 * slant_depth / SPEED_OF_LIGHT * self.bandwidth / self.pulse_width
    }

    /// Eq. (16).
    fn independent_samples(&self) -> f64 {
        let factor = if self.method.applies(Correction::SampleCount) { 1.0 } else { 4.0 };
        factor * self.time_bandwidth()
    }

    fn time_bandwidth(&self) -> f64 {
        self.dechirp_bandwidth() * self.pulse_width
    }

    /// Eq. (15) for a beam whose SNR follows eq. (17), given the outer beam's at the reference σ⁰.
    fn promised_variance(&self, beam: BeamGeometry, outer_snr: f64) -> Variance {
        // The footprint's area over R⁴.
        let strength =
            |beam: BeamGeometry| 1.0 / (beam.slant_range_km.powi(2) * beam.incidence.cos());
        let floor = self.asked.reference_sigma0_db.ratio() / outer_snr * strength(self.outer)
            / strength(beam);
        let share = 1.0 / self.independent_samples();
        Variance { fading: share, cross: 2.0 * floor * share, noise: 2.0 * floor * floor * share }
    }

    /// Eq. (15), a quadratic in 1/SNR.
    fn required_snr(&self, samples: f64) -> Result<f64> {
        let kp = self.asked.kp;
        let room = samples * kp * kp;
        if room <= 1.0 {
            bail!(
                "kp = {kp} is out of reach at any power with {samples:.1} independent samples; \
                 use kp above {:.4}, or bandwidth_mhz above {:.3}",
                samples.powf(-0.5) + 5e-5,
                self.bandwidth / 1e6 / room + 5e-4
            );
        }
        Ok(2.0 / ((2.0 * room - 1.0).sqrt() - 1.0))
    }

    /// The radar equation, eq. (17).
    fn peak_power(&self, snr: f64, gain: f64) -> f64 {
        let noise_band = if self.method.applies(Correction::NoiseBand) {
            self.dechirp_bandwidth()
        } else {
            self.bandwidth / self.time_bandwidth().sqrt()
        };
        let asked = self.asked;
        let noise = THERMAL_NOISE_DENSITY * asked.noise_figure_db.ratio() * noise_band;
        let cross_section =
            asked.reference_sigma0_db.ratio() * self.range_resolution * self.azimuth_resolution;
        (4.0 * PI).powi(3) * self.outer_range().powi(4) * asked.system_loss_db.ratio() * noise * snr
            / ((gain * wavelength(asked.frequency_ghz)).powi(2) * cross_section)
    }
}
