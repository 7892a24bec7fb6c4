//! Requirements as TOML.

use std::path::Path;

use super::section::{self, Section};
use crate::design::Requirements;
use crate::error::{Result, bail};
use crate::gmf::Gmf;
use crate::hint::Hint;
use crate::units::Decibels;

pub(crate) const MULTIMODE_TOML: &str = include_str!("../../../data/presets/multimode.toml");
pub(crate) const XBAND_TOML: &str = include_str!("../../../data/presets/xband.toml");
pub(crate) const XBAND_WIDE_TOML: &str = include_str!("../../../data/presets/xband-wide.toml");

pub(super) const KEYS: [&str; 21] = [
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
    "rotation_rpm",
    "prf_hz",
    "peak_power_w",
    "ground_speed_km_s",
    "scan_speed_km_s",
    "name",
];

impl Requirements {
    /// The paper's radar: HY-2's swaths, two VV beams and a peak power of 100 W.
    pub fn multimode() -> Self {
        let preset = Self::parse(MULTIMODE_TOML, "multimode").expect("the preset is valid");
        Self { defaulted: Vec::new(), ..preset }
    }

    /// A narrow variant of the paper's radar, whose beams stay inside XMOD2's range.
    pub fn xband() -> Self {
        Self::parse(XBAND_TOML, "xband").expect("the preset is valid")
    }

    /// The X-band design with HY-2's swaths and polarizations, at the power that its Kp needs.
    pub fn xband_wide() -> Self {
        let preset = Self::parse(XBAND_WIDE_TOML, "xband-wide").expect("the preset is valid");
        Self { defaulted: Vec::new(), ..preset }
    }

    /// Reads a requirements file. Keys left out take `xband`'s values, except the bandwidth.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        section::read(path.as_ref(), Self::from_toml)
    }

    /// Parses the text of a requirements file.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::parse(text, "custom")
    }

    fn parse(text: &str, default_name: &str) -> Result<Self> {
        let given = Section::parse(text)?;
        if given.has("peak_power_w") && given.has("outer") {
            bail!("this is an instrument, not requirements; give it to {}", Hint::ReadInstrument);
        }
        Self::layered(&[&given], default_name, |name| Ok(Gmf::named(name)?.name().into()))
    }

    /// Each key from the first of `layers` that has it, or else from `xband`. `model` settles what
    /// the `gmf` is.
    pub(super) fn layered(
        layers: &[&Section],
        default_name: &str,
        model: impl Fn(&str) -> Result<String>,
    ) -> Result<Self> {
        let given = layers[0];
        let xband = Section::parse(XBAND_TOML)?;
        given.allow_only(&KEYS)?;
        let find = |key| layers.iter().copied().find(|layer| layer.has(key));
        let source = |key| find(key).unwrap_or(&xband);
        let optional = |key| find(key).map_or(Ok(None), |layer| layer.number(key));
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
            bandwidth_mhz: optional("bandwidth_mhz")?,
            rotation_rpm: optional("rotation_rpm")?,
            prf_hz: optional("prf_hz")?,
            peak_power_w: optional("peak_power_w")?,
            ground_speed_km_s: optional("ground_speed_km_s")?,
            scan_speed_km_s: optional("scan_speed_km_s")?,
            gmf: model(&source("gmf").required("gmf", Section::text)?)?,
            polarizations: [inner.parse()?, outer.parse()?],
            defaulted: KEYS
                .into_iter()
                .filter(|&key| !given.has(key) && xband.has(key) && key != "bandwidth_mhz")
                .filter(|&key| key != "kp" || find("peak_power_w").is_none())
                .collect(),
        };
        requirements.validate()?;
        Ok(requirements)
    }
}
