//! What the user asks for.

use serde::Serialize;

use crate::error::{Result, bail, check_range};
use crate::gmf::Polarization;
use crate::instrument::{BeamGeometry, check_limits};
use crate::units::Decibels;

/// How a numeric key's field is held.
trait Number {
    /// The field for a value, or for a key that is left out.
    fn new(value: Option<f64>) -> Self;
    fn get(self) -> Option<f64>;
}

impl Number for f64 {
    fn new(value: Option<f64>) -> Self {
        value.unwrap_or(Self::NAN)
    }
    fn get(self) -> Option<f64> {
        Some(self)
    }
}

impl Number for Decibels {
    fn new(value: Option<f64>) -> Self {
        Self(f64::new(value))
    }
    fn get(self) -> Option<f64> {
        Some(self.0)
    }
}

impl Number for Option<f64> {
    fn new(value: Self) -> Self {
        value
    }
    fn get(self) -> Self {
        self
    }
}

/// How to read and to set one numeric field.
pub(super) struct Field {
    pub(super) get: fn(&Requirements) -> Option<f64>,
    pub(super) set: fn(&mut Requirements, f64),
}

/// Defines [`Requirements`] from one list of its numeric fields, with the tables by which files,
/// trades and studies reach them by name.
macro_rules! requirements {
    ($($(#[$doc:meta])* $key:ident: $kind:ty,)*) => {
        /// The inputs of the design (the paper's Table 2). Start from a preset and change fields,
        /// which are the keys of the TOML file.
        #[derive(Debug, Clone, PartialEq, Serialize)]
        #[non_exhaustive]
        pub struct Requirements {
            /// What reports call the radar.
            pub name: String,
            $($(#[$doc])* pub $key: $kind,)*
            /// The name of a built-in model function. In a study it may be a file.
            pub gmf: String,
            /// The polarizations of the inner and the outer beam.
            pub polarizations: [Polarization; 2],
            #[serde(skip)]
            pub(crate) defaulted: Vec<&'static str>,
        }

        /// The numeric fields, in the order of [`KEYS`].
        pub(super) const FIELDS: &[Field] = &[$(Field {
            get: |asked| asked.$key.get(),
            set: |asked, value| asked.$key = Number::new(Some(value)),
        }),*];
        /// Every key of a requirements file, with the numeric ones first.
        pub(crate) const KEYS: [&str; FIELDS.len() + 3] =
            [$(stringify!($key),)* "gmf", "polarizations", "name"];

        impl Requirements {
            /// Requirements whose numbers are still to be set.
            pub(crate) fn unset(name: String, gmf: String, polarizations: [Polarization; 2]) -> Self {
                Self { name, gmf, polarizations, defaulted: Vec::new(), $($key: Number::new(None)),* }
            }
        }
    };
}

requirements! {
    /// The orbit's height, H.
    height_km: f64,
    /// The carrier frequency, fc.
    frequency_ghz: f64,
    /// The width that the inner beam sweeps, Wn.
    inner_swath_km: f64,
    /// The width that the outer beam sweeps, Wf.
    outer_swath_km: f64,
    /// The outer footprint's size along the look, ρgr.
    range_resolution_km: f64,
    /// The outer footprint's size along the scan, ρaz.
    azimuth_resolution_km: f64,
    /// The relative standard deviation asked of a measurement at the reference σ⁰. It is not used
    /// if `peak_power_w` is given.
    kp: f64,
    /// The length of a pulse, Tr.
    pulse_width_ms: f64,
    /// The receiver's noise figure, F.
    noise_figure_db: Decibels,
    /// The system's loss, Ls.
    system_loss_db: Decibels,
    /// The σ⁰ at which Kp is asked, which the paper calls NEσ⁰.
    reference_sigma0_db: Decibels,
    /// The antenna's efficiency, η.
    antenna_efficiency: f64,
    /// The chirp's bandwidth, B. `None` leaves it to step 4.
    bandwidth_mhz: Option<f64>,
    /// The antenna's rotation Ω, if it is to be above eq. (10)'s limit.
    rotation_rpm: Option<f64>,
    /// The least PRF, if it is to be above eq. (11)'s limit.
    prf_hz: Option<f64>,
    /// The peak power Pt, if it is fixed. Steps 7 and 6 then run backwards, and Kp is a result.
    peak_power_w: Option<f64>,
    /// The ground track's speed vg, in place of the orbit's in eq. (10). A flight does not use it.
    ground_speed_km_s: Option<f64>,
    /// The speed vt of the outer footprint along its scan, in place of the rotation's in eq. (11).
    scan_speed_km_s: Option<f64>,
}

impl Requirements {
    /// The keys that the file left out, and that took `xband`'s values.
    pub fn defaulted_keys(&self) -> &[&'static str] {
        &self.defaulted
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for (key, field) in KEYS.into_iter().zip(FIELDS) {
            (field.get)(self).map_or(Ok(()), |value| check_limits(key, value))?;
        }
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
        Ok(())
    }
}
