//! What the user asks for.

use serde::Serialize;

use crate::error::{Result, bail, check_range};
use crate::gmf::Polarization;
use crate::instrument::{
    BeamGeometry, LEAST_POWER_W, MOST_POWER_W, check_bandwidth, check_hardware,
};
use crate::units::Decibels;

/// The inputs of the design (the paper's Table 2). Start from a preset and change fields, which
/// are the keys of the TOML file.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Requirements {
    /// What reports call the radar.
    pub name: String,
    /// H.
    pub height_km: f64,
    /// fc.
    pub frequency_ghz: f64,
    /// Wn.
    pub inner_swath_km: f64,
    /// Wf.
    pub outer_swath_km: f64,
    /// ρgr.
    pub range_resolution_km: f64,
    /// ρaz.
    pub azimuth_resolution_km: f64,
    /// The relative standard deviation asked of a measurement at the reference σ⁰. It is not used
    /// if `peak_power_w` is given.
    pub kp: f64,
    /// Tr.
    pub pulse_width_ms: f64,
    /// F.
    pub noise_figure_db: Decibels,
    /// Ls.
    pub system_loss_db: Decibels,
    /// The paper's NEσ⁰.
    pub reference_sigma0_db: Decibels,
    /// η.
    pub antenna_efficiency: f64,
    /// B. `None` leaves it to step 4.
    pub bandwidth_mhz: Option<f64>,
    /// Ω, if it is to be above eq. (10)'s limit.
    pub rotation_rpm: Option<f64>,
    /// The least PRF, if it is to be above eq. (11)'s limit.
    pub prf_hz: Option<f64>,
    /// The peak power Pt, if it is fixed. Steps 7 and 6 then run backwards, and Kp is a result.
    pub peak_power_w: Option<f64>,
    /// The speed vg of the ground track, in place of the orbit's in eq. (10). A flight still
    /// follows its orbit.
    pub ground_speed_km_s: Option<f64>,
    /// The speed vt of the outer footprint along its scan, in place of the rotation's in eq. (11).
    pub scan_speed_km_s: Option<f64>,
    /// The name of a built-in model function. In a study it may be a file.
    pub gmf: String,
    /// Of the inner and the outer beam.
    pub polarizations: [Polarization; 2],
    #[serde(skip)]
    pub(crate) defaulted: Vec<&'static str>,
}

impl Requirements {
    /// The keys that the file left out, and that took `xband`'s values.
    pub fn defaulted_keys(&self) -> &[&'static str] {
        &self.defaulted
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check_hardware(
            self.height_km,
            self.frequency_ghz,
            self.pulse_width_ms,
            [self.noise_figure_db, self.system_loss_db],
            self.antenna_efficiency,
        )?;
        let horizon = BeamGeometry::horizon_swath_km(self.height_km).floor() - 2.0;
        for (key, swath) in
            [("outer_swath_km", self.outer_swath_km), ("inner_swath_km", self.inner_swath_km)]
        {
            if swath > horizon {
                let height = self.height_km;
                bail!(
                    "{key} = {swath} is past the horizon from {height} km; use less than {horizon}"
                );
            }
            check_range(key, swath, 10.0, horizon)?;
        }
        if self.inner_swath_km >= self.outer_swath_km {
            bail!(
                "inner_swath_km = {} must be less than outer_swath_km = {}",
                self.inner_swath_km,
                self.outer_swath_km
            );
        }
        check_range("range_resolution_km", self.range_resolution_km, 0.1, 500.0)?;
        check_range("azimuth_resolution_km", self.azimuth_resolution_km, 0.1, 500.0)?;
        check_range("kp", self.kp, 0.0001, 1.0)?;
        check_range("reference_sigma0_db", self.reference_sigma0_db.0, -80.0, 20.0)?;
        let check_given = |key, value: Option<f64>, low, high| {
            value.map_or(Ok(()), |value| check_range(key, value, low, high))
        };
        check_given("rotation_rpm", self.rotation_rpm, 1e-3, 1e6)?;
        check_given("prf_hz", self.prf_hz, 1e-6, 1e9)?;
        check_given("peak_power_w", self.peak_power_w, LEAST_POWER_W, MOST_POWER_W)?;
        check_given("ground_speed_km_s", self.ground_speed_km_s, 0.01, 100.0)?;
        check_given("scan_speed_km_s", self.scan_speed_km_s, 0.01, 100_000.0)?;
        self.bandwidth_mhz.map_or(Ok(()), check_bandwidth)
    }
}
