//! Requirements → instrument (Section II). Step 4, which needs the whole simulation, is
//! [`crate::experiment::BandwidthSearch`].
//!
//! ```
//! use pencilbeam::prelude::*;
//!
//! // A looser Kp needs less power.
//! let mut asked = Requirements::xband();
//! let usual = Design::new(&asked, Method::Corrected)?;
//! asked.kp = 0.25;
//! let loose = Design::new(&asked, Method::Corrected)?;
//! assert!(loose.peak_power_w < usual.peak_power_w / 2.0);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod clashes;
mod mechanisms;
mod prf;
mod report;
mod requirements;
mod steps;
mod vary;
mod warnings;

use serde::Serialize;

pub use mechanisms::{Mechanism, Mechanisms};
pub use prf::Timing;
pub(crate) use requirements::KEYS;
pub use requirements::Requirements;
pub use vary::NumericKey;

use self::clashes::Clashes;
use crate::error::{Result, choose};
use crate::instrument::{Instrument, Variance};
use crate::method::Method;
use crate::units::{Decibels, Degrees};

/// The results of the seven steps. Pairs are `[inner, outer]`, and the fields are the keys of
/// `pencilbeam design --json`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Design {
    /// The form of the equations that was used.
    pub method: Method,
    /// The angle α from nadir (step 1).
    pub look_angle_deg: [Degrees; 2],
    /// The incidence θ on the sea (step 1).
    pub incidence_deg: [Degrees; 2],
    /// The distance R to the footprint (step 2).
    pub slant_range_km: [f64; 2],
    /// The one-way beamwidths φa and φr (step 2).
    pub beamwidth_deg: Axes<Degrees>,
    /// The antenna's sides la and lr (step 2).
    pub antenna_m: Axes<f64>,
    /// The antenna's rotation Ω (step 3).
    pub rotation_rpm: f64,
    /// The pulse repetition frequency and its limits (step 3).
    pub prf_hz: Prf,
    /// The chirp's bandwidth B (step 4).
    pub bandwidth_mhz: f64,
    /// The echo's band Bs after dechirping (step 5).
    pub dechirp_bandwidth_khz: f64,
    /// The independent samples N of one measurement (step 6).
    pub independent_samples: f64,
    /// The SNR at the reference σ⁰, as a ratio and with the margin of two (step 6).
    pub snr: f64,
    /// The Kp that was asked for, or else the one that eq. (15) gives at the given peak power.
    pub kp: f64,
    /// The antenna's gain G.
    pub gain_db: Decibels,
    /// The peak power Pt (step 7).
    pub peak_power_w: f64,
    /// Kp at the reference σ⁰, once the beam's shape and the pulse's ends are counted.
    pub achieved_kp: [f64; 2],
    /// The σ⁰ whose echo is as strong as the noise, once the beam's shape is counted.
    pub noise_equivalent_sigma0_db: [Decibels; 2],
    /// The peak power if eq. (16)'s factor of 4 stands, and Kp is asked of a cell of four looks.
    pub four_look_peak_power_w: f64,
    /// The mean radiated power, Pt Tr PRF.
    pub mean_power_w: f64,
    /// The share of the time in which the radar transmits, Tr PRF.
    pub duty_cycle: f64,
    /// The largest Doppler shift, looking along the track. The echo takes it as compensated.
    pub doppler_khz: [f64; 2],
    /// The largest spread of Doppler that is left across the outer footprint, as a share of Bs.
    pub doppler_spread: f64,
    /// What each beam loses by turning during the round trip. The echo takes it as steered back.
    pub scan_loss_db: [Decibels; 2],
    /// The least time between an echo and a transmission or a return from nadir.
    pub timing_margin_us: f64,
    /// The side of a flat array that faces nadir, and is steered to the outer beam at any azimuth.
    pub steered_array_m: f64,
    /// What fan beams would need in place of the pencil beam (Table 1).
    pub mechanisms: Mechanisms,
    /// The radar, ready to simulate.
    #[serde(skip)]
    pub instrument: Instrument,
    /// When the echoes arrive.
    #[serde(skip)]
    pub timing: Timing,
    /// The requirements that it was designed for.
    #[serde(skip)]
    pub(crate) asked: Requirements,
    /// Each beam's scatter if eqs. (15) and (17) are taken on trust.
    #[serde(skip)]
    pub(crate) promised: [Variance; 2],
    #[serde(skip)]
    clashes: Clashes,
}

/// A quantity along the antenna's two axes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Axes<T> {
    /// Along the scan.
    pub azimuth: T,
    /// Across the scan.
    pub range: T,
}

/// The pulse repetition frequency over both beams, Hz.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Prf {
    /// The lowest PRF that leaves no gap along the scan, eq. (11).
    pub min: f64,
    /// The highest PRF with no range ambiguity, eq. (12). It ignores the pulse's length.
    pub max: f64,
    /// The lowest, from `min` or from the PRF asked, at which both echoes are clear.
    pub chosen: f64,
}

impl Design {
    /// The antenna's area, la × lr.
    pub fn antenna_m2(&self) -> f64 {
        self.antenna_m.azimuth * self.antenna_m.range
    }
}

/// A built-in instrument: `multimode`, `xband` or `xband-wide`, designed by `method`, or the fixed
/// `hy2` or `quikscat`.
pub fn instrument(name: &str, method: Method) -> Result<Instrument> {
    Radar::named(name)?.instrument(method)
}

/// A built-in radar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, strum_macros::IntoStaticStr)]
#[strum(serialize_all = "kebab-case", const_into_str)]
pub(crate) enum Radar {
    Multimode,
    Xband,
    XbandWide,
    Hy2,
    Quikscat,
}

impl Radar {
    pub(crate) const ALL: [Self; 5] =
        [Self::Multimode, Self::Xband, Self::XbandWide, Self::Hy2, Self::Quikscat];

    pub(crate) fn named(name: &str) -> Result<Self> {
        choose("instrument", name, &Self::ALL.map(|radar| (radar.name(), radar)))
    }

    /// The name by which commands and files know the radar.
    pub(crate) const fn name(self) -> &'static str {
        self.into_str()
    }

    pub(crate) fn instrument(self, method: Method) -> Result<Instrument> {
        let asked = match self {
            Self::Multimode => Requirements::multimode(),
            Self::Xband => Requirements::xband(),
            Self::XbandWide => Requirements::xband_wide(),
            Self::Hy2 => return Ok(Instrument::hy2()),
            Self::Quikscat => return Ok(Instrument::quikscat()),
        };
        Ok(Design::new(&asked, method)?.instrument)
    }
}
