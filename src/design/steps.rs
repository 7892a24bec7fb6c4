//! Eqs. (1) to (17), in the paper's order. Quantities are SI unless their names say otherwise.

use std::f64::consts::{PI, TAU};

use super::{Axes, Clashes, Design, Mechanisms, Prf, Requirements, Timing};
use crate::error::{Error, Result, bail, invalid};
use crate::instrument::{
    Beam, BeamGeometry, Instrument, LEAST_POWER_W, Link, MOST_POWER_W, Variance, WIDEST_BEAM,
    antenna_gain, orbital_speed, wavelength,
};
use crate::method::{Correction, Method};
use crate::units::{Decibels, Degrees, EARTH_RADIUS, SPEED_OF_LIGHT, THERMAL_NOISE_DENSITY};

const BEAMS: f64 = 2.0;
/// The paper doubles the SNR that eq. (15) asks for.
const SNR_MARGIN: f64 = 2.0;

/// The requirements in SI units, and the geometry of step 1.
pub(super) struct Steps<'a> {
    pub(super) asked: &'a Requirements,
    method: Method,
    inner: BeamGeometry,
    pub(super) outer: BeamGeometry,
    pub(super) range_resolution: f64,
    pub(super) azimuth_resolution: f64,
    pulse_width: f64,
    bandwidth: f64,
}

/// The three quantities that steps 6 and 7 tie together.
struct Budget {
    kp: f64,
    /// With the margin.
    snr: f64,
    peak_power_w: f64,
}

impl Design {
    /// Designs a radar whose bandwidth is given. If the requirements are legal but no radar meets
    /// them, the error says so in [`Error::is_no_design`].
    pub fn new(asked: &Requirements, method: Method) -> Result<Self> {
        Self::despite_clashes(asked, method)?.if_sound()
    }

    /// Works eqs. (1) to (17) even where the radar would not work, as a check of someone else's
    /// design must. [`Design::clashes`] says what is wrong with it. If no PRF is clear, the lowest
    /// one is chosen, and whatever cannot be worked out is NaN.
    ///
    /// ```
    /// use pencilbeam::prelude::*;
    ///
    /// let mut asked = Requirements::xband();
    /// asked.pulse_width_ms = 1.5;
    /// assert!(Design::new(&asked, Method::Printed).is_err());
    /// let design = Design::despite_clashes(&asked, Method::Printed)?;
    /// assert!(design.clashes()[0].contains("no clear PRF") && design.peak_power_w > 0.0);
    /// # Ok::<(), pencilbeam::Error>(())
    /// ```
    pub fn despite_clashes(asked: &Requirements, method: Method) -> Result<Self> {
        asked.validate()?;
        let Some(bandwidth_mhz) = asked.bandwidth_mhz else {
            bail!("bandwidth_mhz is not set; set it, or let a BandwidthSearch choose it");
        };
        Self::by_steps(asked, method, bandwidth_mhz).map_err(Error::into_no_design)
    }

    fn by_steps(asked: &Requirements, method: Method, bandwidth_mhz: f64) -> Result<Self> {
        // Steps 1 and 2: the geometry and the antenna.
        let steps = Steps::new(asked, method, bandwidth_mhz);
        let beams = [steps.inner, steps.outer];
        let width = steps.beamwidths();
        check_beamwidths(width)?;
        let antenna_m = steps.antenna(width);
        let gain = steps.gain(width);
        // Step 3: rotation and PRF.
        let mut clashes = Clashes::default();
        let rotation_rpm = steps.rotation(&mut clashes);
        let timing = Timing::new(asked, beams, width.range);
        let prf_hz = steps.prf(&timing, rotation_rpm, &mut clashes);
        // Steps 5 to 7: samples, SNR and power.
        let unreachable = Budget { kp: asked.kp, snr: f64::NAN, peak_power_w: f64::NAN };
        let Budget { kp, snr, peak_power_w } =
            clashes.echo(steps.budget(gain)).unwrap_or(unreachable);
        let four_look_snr = snr_for(4.0 * steps.time_bandwidth() * kp * kp)
            .map_or(snr, |required| SNR_MARGIN * required);

        let beam = |index: usize| Beam {
            polarization: asked.polarizations[index],
            incidence_deg: beams[index].incidence,
            azimuth_beamwidth_deg: width.azimuth,
            range_beamwidth_deg: width.range,
        };
        let instrument = Instrument {
            name: asked.name.clone(),
            height_km: asked.height_km,
            frequency_ghz: asked.frequency_ghz,
            rotation_rpm,
            prf_hz: prf_hz.chosen,
            pulse_width_ms: asked.pulse_width_ms,
            bandwidth_mhz,
            peak_power_w,
            noise_figure_db: asked.noise_figure_db,
            system_loss_db: asked.system_loss_db,
            antenna_efficiency: asked.antenna_efficiency,
            gmf: asked.gmf.clone(),
            inner: beam(0),
            outer: beam(1),
        };
        let links = clashes.echo(instrument.links(method));
        let of_links = |value: &dyn Fn(&Link) -> f64| {
            links.as_ref().map_or([f64::NAN; 2], |links| links.each_ref().map(value))
        };
        Ok(Self {
            method,
            look_angle_deg: beams.map(|beam| beam.look_angle),
            incidence_deg: beams.map(|beam| beam.incidence),
            slant_range_km: beams.map(|beam| beam.slant_range_km),
            beamwidth_deg: width,
            antenna_m,
            rotation_rpm,
            prf_hz,
            bandwidth_mhz,
            dechirp_bandwidth_khz: steps.dechirp_bandwidth() / 1e3,
            independent_samples: steps.independent_samples(),
            snr,
            kp,
            gain_db: Decibels::from_ratio(gain),
            peak_power_w,
            achieved_kp: of_links(&|link| link.variance().kp(asked.reference_sigma0_db.ratio())),
            noise_equivalent_sigma0_db: of_links(&Link::noise_sigma0).map(Decibels::from_ratio),
            four_look_peak_power_w: steps.peak_power(four_look_snr, gain),
            mean_power_w: instrument.mean_power_w(),
            duty_cycle: steps.pulse_width * prf_hz.chosen,
            doppler_khz: beams.map(|beam| steps.head_on_doppler() * beam.look_angle.sin() / 1e3),
            doppler_spread: steps.doppler_spread(width) / steps.dechirp_bandwidth(),
            scan_loss_db: beams.map(|beam| scan_loss(beam, width.azimuth, rotation_rpm)),
            timing_margin_us: 1e6 * timing.margin_s(prf_hz.chosen),
            steered_array_m: antenna_m.azimuth.max(antenna_m.range / steps.outer.look_angle.cos()),
            mechanisms: Mechanisms::of(asked, &instrument),
            promised: beams.map(|beam| steps.promised_variance(beam, snr)),
            asked: asked.clone(),
            instrument,
            timing,
            clashes,
        })
    }
}

/// Eq. (15): Kp² of a measurement that has so many independent samples.
pub(super) fn kp_squared(samples: f64, snr: f64) -> f64 {
    (1.0 + 2.0 / snr + 2.0 / (snr * snr)) / samples
}

/// Eq. (15), a quadratic in 1/SNR, solved for N Kp². It has no solution unless that is above 1.
pub(super) fn snr_for(samples_times_kp_squared: f64) -> Option<f64> {
    let root = (2.0 * samples_times_kp_squared - 1.0).sqrt();
    (samples_times_kp_squared > 1.0).then(|| 2.0 / (root - 1.0))
}

/// The overlap that two Gaussian beams lose when the antenna turns between sending and receiving.
fn scan_loss(beam: BeamGeometry, azimuth_width: Degrees, rotation_rpm: f64) -> Decibels {
    let turn = rotation_rpm * TAU / 60.0 * beam.delay() * beam.look_angle.sin();
    let in_beamwidths = turn / azimuth_width.radians();
    Decibels(20.0 * 2f64.log10() * in_beamwidths.powi(2))
}

/// Refuses a cell that is too large for any beam, in the keys that set it.
fn check_beamwidths(width: Axes<Degrees>) -> Result<()> {
    let axes = [("azimuth_resolution_km", width.azimuth), ("range_resolution_km", width.range)];
    for (key, width) in axes {
        if width > WIDEST_BEAM {
            bail!(
                "the beam would be {width:.0} wide, over the limit of {WIDEST_BEAM}; lower {key}"
            );
        }
    }
    Ok(())
}

/// Refuses a power that cannot be simulated, in the keys that set it.
fn check_power(watts: f64) -> Result<()> {
    let advice = match watts {
        LEAST_POWER_W..=MOST_POWER_W => return Ok(()),
        ..LEAST_POWER_W => "lower reference_sigma0_db or kp",
        _ => "raise reference_sigma0_db or kp, or lower noise_figure_db or system_loss_db",
    };
    bail!("the peak power would be {watts:.1e} W, which cannot be simulated; {advice}")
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

impl<'a> Steps<'a> {
    pub(super) fn new(asked: &'a Requirements, method: Method, bandwidth_mhz: f64) -> Self {
        Self {
            asked,
            method,
            inner: BeamGeometry::from_swath(asked.height_km, asked.inner_swath_km),
            outer: BeamGeometry::from_swath(asked.height_km, asked.outer_swath_km),
            range_resolution: asked.range_resolution_km * 1e3,
            azimuth_resolution: asked.azimuth_resolution_km * 1e3,
            pulse_width: asked.pulse_width_ms / 1e3,
            bandwidth: bandwidth_mhz * 1e6,
        }
    }

    fn outer_range(&self) -> f64 {
        self.outer.slant_range_km * 1e3
    }

    /// The beamwidths that give the resolution, eqs. (6) and (7).
    pub(super) fn beamwidths(&self) -> Axes<Degrees> {
        let across_beam = self.range_resolution * self.outer.incidence.cos();
        Axes {
            azimuth: Degrees::from_radians(self.azimuth_resolution / self.outer_range()),
            range: Degrees::from_radians(across_beam / self.outer_range()),
        }
    }

    /// The antenna that gives those beamwidths, eqs. (8) and (9).
    pub(super) fn antenna(&self, width: Axes<Degrees>) -> Axes<f64> {
        let aperture = |width: Degrees| wavelength(self.asked.frequency_ghz) / width.radians();
        Axes { azimuth: aperture(width.azimuth), range: aperture(width.range) }
    }

    pub(super) fn gain(&self, width: Axes<Degrees>) -> f64 {
        antenna_gain(self.asked.antenna_efficiency, width.azimuth, width.range)
    }

    /// The ground track's speed vg in a circular orbit.
    pub(super) fn ground_speed(&self) -> f64 {
        let orbit_radius = EARTH_RADIUS + self.asked.height_km * 1e3;
        orbital_speed(self.asked.height_km) * EARTH_RADIUS / orbit_radius
    }

    /// One turn while the track advances by `distance`, eq. (10).
    pub(super) fn rpm_to_cover(&self, distance: f64) -> f64 {
        let given = self.asked.ground_speed_km_s.map(|km_s| km_s * 1e3);
        60.0 * given.unwrap_or(self.ground_speed()) / distance
    }

    /// One turn for each resolution cell along the track.
    fn rotation_rpm(&self) -> f64 {
        self.rpm_to_cover(self.range_resolution)
    }

    /// One pulse a beam for each resolution cell along the scan, eq. (11).
    pub(super) fn lowest_prf(&self, rotation_rpm: f64) -> f64 {
        let scan_radius = EARTH_RADIUS * (self.outer.incidence - self.outer.look_angle).sin();
        let footprint_speed = rotation_rpm * TAU / 60.0 * scan_radius;
        let given = self.asked.scan_speed_km_s.map(|km_s| km_s * 1e3);
        BEAMS * given.unwrap_or(footprint_speed) / self.azimuth_resolution
    }

    /// No two pulses in a footprint at once, eq. (12).
    fn highest_prf(&self) -> f64 {
        SPEED_OF_LIGHT / (2.0 * self.range_resolution * self.outer.incidence.sin())
    }

    /// The rotation that was asked, or else eq. (10)'s.
    fn rotation(&self, clashes: &mut Clashes) -> f64 {
        let asked = self.asked.rotation_rpm;
        let limit = self.rotation_rpm();
        clashes.scan_or(at_least("rotation_rpm", asked, limit, 10), asked.unwrap_or(limit))
    }

    fn prf(&self, timing: &Timing, rotation_rpm: f64, clashes: &mut Clashes) -> Prf {
        let min = self.lowest_prf(rotation_rpm);
        let max = self.highest_prf();
        let clear = self.clear_prf(timing, min, max);
        Prf { min, max, chosen: clashes.scan_or(clear, self.asked.prf_hz.unwrap_or(min)) }
    }

    /// The lowest PRF, from the one that was asked or else from `min`, at which the echoes are clear.
    fn clear_prf(&self, timing: &Timing, min: f64, max: f64) -> Result<f64> {
        let least = at_least("prf_hz", self.asked.prf_hz, min, 11)?;
        let was_raised = self.asked.prf_hz.or(self.asked.rotation_rpm).is_some();
        let works_unraised =
            || timing.choose_prf(self.lowest_prf(self.rotation_rpm()), max).is_ok();
        match timing.choose_prf(least, max) {
            Err(_) if was_raised && works_unraised() => bail!(
                "no PRF from {least:.0} Hz up keeps the echoes clear; lower prf_hz or \
                 rotation_rpm, or shorten pulse_width_ms"
            ),
            chosen => chosen,
        }
    }

    /// The Doppler shift of a target straight ahead.
    fn head_on_doppler(&self) -> f64 {
        2.0 * orbital_speed(self.asked.height_km) / wavelength(self.asked.frequency_ghz)
    }

    /// The largest spread of the Doppler shift across the outer footprint.
    fn doppler_spread(&self, width: Axes<Degrees>) -> f64 {
        let looking_sideways = width.azimuth.radians();
        let looking_ahead = width.range.radians() * self.outer.look_angle.cos();
        self.head_on_doppler() * looking_sideways.max(looking_ahead)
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

    /// The independent samples of one measurement, eq. (16).
    pub(super) fn independent_samples(&self) -> f64 {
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

    /// Steps 6 and 7, from the Kp to the power. If the power is given, they run backwards.
    fn budget(&self, gain: f64) -> Result<Budget> {
        if let Some(peak_power_w) = self.asked.peak_power_w {
            let snr = peak_power_w / self.peak_power(1.0, gain);
            let kp = kp_squared(self.independent_samples(), snr / SNR_MARGIN).sqrt();
            return Ok(Budget { kp, snr, peak_power_w });
        }
        let snr = SNR_MARGIN * self.required_snr()?;
        let peak_power_w = self.peak_power(snr, gain);
        check_power(peak_power_w)?;
        Ok(Budget { kp: self.asked.kp, snr, peak_power_w })
    }

    /// The SNR at which eq. (15) gives the Kp asked for.
    fn required_snr(&self) -> Result<f64> {
        let samples = self.independent_samples();
        let kp = self.asked.kp;
        let room = samples * kp * kp;
        snr_for(room).ok_or_else(|| {
            invalid!(
                "kp = {kp} is out of reach at any power with {samples:.1} independent samples; \
                 use kp above {:.4}, or bandwidth_mhz above {:.3}",
                samples.powf(-0.5) + 5e-5,
                self.bandwidth / 1e6 / room + 5e-4
            )
        })
    }

    /// The radar equation, eq. (17).
    pub(super) fn peak_power(&self, snr: f64, gain: f64) -> f64 {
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
