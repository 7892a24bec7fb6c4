//! A radar's parameters and viewing geometry.
//!
//! ```
//! use pencilbeam::prelude::*;
//!
//! let mut radar = Instrument::quikscat();
//! let [_, outer] = radar.geometry();
//! assert!((outer.swath_km - 1800.0).abs() < 50.0);
//!
//! // The σ⁰ that is as strong as the noise falls as the power rises.
//! let [_, before] = radar.links(Method::Corrected)?;
//! radar.peak_power_w *= 2.0;
//! let [_, after] = radar.links(Method::Corrected)?;
//! assert!((before.noise_sigma0() / after.noise_sigma0() - 2.0).abs() < 1e-6);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod geometry;
mod link;

use std::f64::consts::{PI, SQRT_2};

use serde::Serialize;

pub use geometry::BeamGeometry;
pub use link::{Link, Variance};

use crate::error::{Result, bail, check_range};
use crate::gmf::{Gmf, Polarization};
use crate::units::{Decibels, Degrees, EARTH_GM, EARTH_RADIUS, SPEED_OF_LIGHT};

/// The range of peak power that can be simulated.
pub(crate) const LEAST_POWER_W: f64 = 1e-12;
pub(crate) const MOST_POWER_W: f64 = 1e12;
/// The widest beam that can be simulated.
pub(crate) const WIDEST_BEAM: Degrees = Degrees(90.0);

/// A rotating pencil-beam scatterometer with two beams. The fields are the keys of its TOML file.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Instrument {
    /// What reports call it.
    pub name: String,
    /// Orbit height.
    pub height_km: f64,
    /// Carrier frequency.
    pub frequency_ghz: f64,
    /// Antenna rotation. Only a flight uses it.
    pub rotation_rpm: f64,
    /// Pulses a second over both beams. Only a flight uses it.
    pub prf_hz: f64,
    /// The length of a pulse, Tr.
    pub pulse_width_ms: f64,
    /// The chirp's bandwidth B.
    pub bandwidth_mhz: f64,
    /// The peak power, Pt.
    pub peak_power_w: f64,
    /// The receiver's noise figure, F.
    pub noise_figure_db: Decibels,
    /// The system's loss, Ls.
    pub system_loss_db: Decibels,
    /// The antenna's efficiency, η.
    pub antenna_efficiency: f64,
    /// The name of a built-in model function.
    pub gmf: String,
    /// The beam nearer to nadir.
    pub inner: Beam,
    /// The beam farther out.
    pub outer: Beam,
}

/// One pencil beam. Widths are one-way, at −3 dB.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Beam {
    /// The polarization that is sent and received.
    pub polarization: Polarization,
    /// The incidence θ at the beam's centre.
    pub incidence_deg: Degrees,
    /// The width along the scan, φa.
    pub azimuth_beamwidth_deg: Degrees,
    /// The width across the scan, φr.
    pub range_beamwidth_deg: Degrees,
}

impl Instrument {
    /// The inner beam, then the outer.
    pub fn beams(&self) -> [Beam; 2] {
        [self.inner, self.outer]
    }

    /// Where the inner and the outer beam meet the sea.
    pub fn geometry(&self) -> [BeamGeometry; 2] {
        self.beams().map(|beam| BeamGeometry::from_incidence(self.height_km, beam.incidence_deg))
    }

    /// Each beam's azimuth fore and aft for a cell `cross_track_km` east of the northbound track.
    pub fn azimuths(&self, cross_track_km: f64) -> [[Degrees; 2]; 2] {
        self.geometry().map(|geometry| geometry.azimuths(cross_track_km))
    }

    /// Each beam's two-way −3 dB footprint, along the scan and across it.
    pub fn footprints_km(&self) -> [[f64; 2]; 2] {
        self.beams().map(|beam| {
            let geometry = BeamGeometry::from_incidence(self.height_km, beam.incidence_deg);
            // A Gaussian beam's two-way width is its one-way width over √2.
            let width = |angle: Degrees| geometry.slant_range_km * angle.radians() / SQRT_2;
            let along_look = width(beam.range_beamwidth_deg) / geometry.incidence.cos();
            [width(beam.azimuth_beamwidth_deg), along_look]
        })
    }

    /// The mean radiated power, Pt Tr PRF.
    pub(crate) fn mean_power_w(&self) -> f64 {
        self.peak_power_w * (self.pulse_width_ms / 1e3) * self.prf_hz
    }

    /// Refuses a model that cannot serve this radar, and warns of each beam outside its range.
    pub(crate) fn check_model(&self, gmf: &Gmf) -> Result<Vec<String>> {
        gmf.check_band(self.frequency_ghz)?;
        let valid = gmf.valid_incidences();
        let mut warnings = Vec::new();
        for beam in self.beams() {
            gmf.check_beam(beam.polarization, beam.incidence_deg)?;
            if !valid.contains(&beam.incidence_deg) {
                warnings.push(format!(
                    "gmf `{}` holds from {} to {} incidence and is extrapolated to {:.1}",
                    gmf.name(),
                    valid.start(),
                    valid.end(),
                    beam.incidence_deg
                ));
            }
        }
        Ok(warnings)
    }

    /// Refuses values that no radar could have.
    pub(crate) fn validate(&self) -> Result<()> {
        check_limits("height_km", self.height_km)?;
        check_limits("frequency_ghz", self.frequency_ghz)?;
        check_limits("pulse_width_ms", self.pulse_width_ms)?;
        check_limits("noise_figure_db", self.noise_figure_db.0)?;
        check_limits("system_loss_db", self.system_loss_db.0)?;
        check_limits("antenna_efficiency", self.antenna_efficiency)?;
        check_limits("bandwidth_mhz", self.bandwidth_mhz)?;
        check_limits("rotation_rpm", self.rotation_rpm)?;
        check_limits("prf_hz", self.prf_hz)?;
        check_limits("peak_power_w", self.peak_power_w)?;
        for (side, beam) in [("inner", self.inner), ("outer", self.outer)] {
            let check = |key, angle: Degrees, low, high| {
                check_range(&format!("{side}.{key}"), angle.0, low, high)
            };
            check("incidence_deg", beam.incidence_deg, 0.01, 89.99)?;
            check("azimuth_beamwidth_deg", beam.azimuth_beamwidth_deg, 1e-6, WIDEST_BEAM.0)?;
            check("range_beamwidth_deg", beam.range_beamwidth_deg, 1e-6, WIDEST_BEAM.0)?;
        }
        if self.inner.incidence_deg >= self.outer.incidence_deg {
            bail!(
                "inner.incidence_deg must be below outer.incidence_deg ({})",
                self.outer.incidence_deg
            );
        }
        Ok(())
    }
}

/// Refuses a value of an instrument's or a requirement's `key` that no radar could have.
pub(crate) fn check_limits(key: &str, value: f64) -> Result<()> {
    let (low, high) = match key {
        "height_km" => (100.0, 40_000.0),
        "frequency_ghz" => (0.1, 300.0),
        // Their limit is the horizon, which depends on the height.
        "inner_swath_km" | "outer_swath_km" => return Ok(()),
        "range_resolution_km" | "azimuth_resolution_km" => (0.1, 500.0),
        "kp" => (0.0001, 1.0),
        "pulse_width_ms" => (0.001, 100.0),
        "noise_figure_db" | "system_loss_db" => (0.0, 40.0),
        "reference_sigma0_db" => (-80.0, 20.0),
        "antenna_efficiency" => (0.01, 1.0),
        "bandwidth_mhz" => (0.001, 10_000.0),
        "rotation_rpm" => (1e-3, 1e6),
        "prf_hz" => (1e-6, 1e9),
        "peak_power_w" => (LEAST_POWER_W, MOST_POWER_W),
        "ground_speed_km_s" => (0.01, 100.0),
        "scan_speed_km_s" => (0.01, 100_000.0),
        _ => bail!("`{key}` has no limits to be checked against"),
    };
    check_range(key, value, low, high)
}

/// The speed in a circular orbit, m/s.
pub(crate) fn orbital_speed(height_km: f64) -> f64 {
    (EARTH_GM / (EARTH_RADIUS + height_km * 1e3)).sqrt()
}

/// The wavelength λ, m.
pub(crate) fn wavelength(frequency_ghz: f64) -> f64 {
    SPEED_OF_LIGHT / (frequency_ghz * 1e9)
}

/// Peak gain η 4π / (φa φr).
pub(crate) fn antenna_gain(efficiency: f64, azimuth_width: Degrees, range_width: Degrees) -> f64 {
    efficiency * 4.0 * PI / (azimuth_width.radians() * range_width.radians())
}
