//! What the user asks for, and its TOML file.

use std::path::Path;

use crate::error::{Result, bail, check_range};
use crate::files::{self, toml::Section};
use crate::gmf::{Gmf, Polarization};
use crate::instrument::{BeamGeometry, check_bandwidth, check_hardware};
use crate::units::Decibels;

pub(crate) const XBAND_TOML: &str = include_str!("../../data/presets/xband.toml");
pub(crate) const XBAND_WIDE_TOML: &str = include_str!("../../data/presets/xband-wide.toml");

const KEYS: [&str; 16] = [
    "height_km",
    "frequency_ghz",
    "inner_swath_km",
    "outer_swath_km",
    "range_resolution_km",
    "azimuth_resolution_km",
    "kp",
    "pulse_width_ms",
    "noise_figure_db",
    "system_loss_db",
    "reference_sigma0_db",
    "antenna_efficiency",
    "gmf",
    "polarizations",
    "bandwidth_mhz",
    "name",
];

/// The inputs of the design (the paper's Table 2). Start from a preset and change fields, which
/// are the keys of the TOML file.
#[derive(Debug, Clone, PartialEq)]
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
    /// The relative standard deviation asked of a measurement at the reference σ⁰.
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
    /// The name of a built-in model function.
    pub gmf: String,
    /// Of the inner and the outer beam.
    pub polarizations: [Polarization; 2],
    defaulted: Vec<&'static str>,
}

impl Requirements {
    /// The paper's radar, with swaths that stay inside XMOD2's range.
    pub fn xband() -> Self {
        Self::parse(XBAND_TOML, "xband").expect("the preset is valid")
    }

    /// The paper's radar with HY-2's swaths.
    pub fn xband_wide() -> Self {
        let preset = Self::parse(XBAND_WIDE_TOML, "xband-wide").expect("the preset is valid");
        Self { defaulted: Vec::new(), ..preset }
    }

    /// Reads a requirements file. Keys left out take `xband`'s values, except the bandwidth.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        files::toml::read(path.as_ref(), Self::from_toml)
    }

    /// Parses the text of a requirements file.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::parse(text, "custom")
    }

    /// The keys that the file left out, and that took `xband`'s values.
    pub fn defaulted_keys(&self) -> &[&'static str] {
        &self.defaulted
    }

    fn parse(text: &str, default_name: &str) -> Result<Self> {
        let (given, xband) = (Section::parse(text)?, Section::parse(XBAND_TOML)?);
        if given.has("peak_power_w") && given.has("outer") {
            bail!("this is an instrument, not requirements; give it to `simulate --instrument`");
        }
        given.allow_only(&KEYS)?;
        let source = |key| if given.has(key) { &given } else { &xband };
        let number = |key| source(key).required(key, Section::number);
        let [inner, outer] =
            source("polarizations").required("polarizations", Section::text_pair)?;
        let requirements = Self {
            name: given.text("name")?.unwrap_or_else(|| default_name.into()),
            height_km: number("height_km")?,
            frequency_ghz: number("frequency_ghz")?,
            inner_swath_km: number("inner_swath_km")?,
            outer_swath_km: number("outer_swath_km")?,
            range_resolution_km: number("range_resolution_km")?,
            azimuth_resolution_km: number("azimuth_resolution_km")?,
            kp: number("kp")?,
            pulse_width_ms: number("pulse_width_ms")?,
            noise_figure_db: Decibels(number("noise_figure_db")?),
            system_loss_db: Decibels(number("system_loss_db")?),
            reference_sigma0_db: Decibels(number("reference_sigma0_db")?),
            antenna_efficiency: number("antenna_efficiency")?,
            bandwidth_mhz: given.number("bandwidth_mhz")?,
            gmf: Gmf::named(&source("gmf").required("gmf", Section::text)?)?.name().into(),
            polarizations: [inner.parse()?, outer.parse()?],
            defaulted: KEYS
                .into_iter()
                .filter(|&key| !given.has(key) && xband.has(key) && key != "bandwidth_mhz")
                .collect(),
        };
        requirements.validate()?;
        Ok(requirements)
    }

    pub(super) fn validate(&self) -> Result<()> {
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
        self.bandwidth_mhz.map_or(Ok(()), check_bandwidth)
    }
}
