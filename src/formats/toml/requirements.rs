//! Requirements as TOML.

use std::path::Path;

use super::section::{self, Section};
use crate::design::{KEYS, NumericKey, Radar, Requirements};
use crate::error::{Result, bail};
use crate::gmf::Gmf;
use crate::hint::Hint;

pub(crate) const MULTIMODE_TOML: &str = include_str!("../../../data/presets/multimode.toml");
pub(crate) const XBAND_TOML: &str = include_str!("../../../data/presets/xband.toml");
pub(crate) const XBAND_WIDE_TOML: &str = include_str!("../../../data/presets/xband-wide.toml");

impl Requirements {
    /// The paper's radar: HY-2's swaths, two VV beams and a peak power of 100 W.
    pub fn multimode() -> Self {
        Self::preset(MULTIMODE_TOML, Radar::Multimode)
    }

    /// A narrow variant of the paper's radar, whose beams stay inside XMOD2's range.
    pub fn xband() -> Self {
        Self::preset(XBAND_TOML, Radar::Xband)
    }

    /// The X-band design with HY-2's swaths and polarizations, at the power that its Kp needs.
    pub fn xband_wide() -> Self {
        Self::preset(XBAND_WIDE_TOML, Radar::XbandWide)
    }

    fn preset(text: &str, radar: Radar) -> Self {
        let preset = Self::parse(text, radar.name()).expect("the preset is valid");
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
    pub(crate) fn layered(
        layers: &[&Section],
        default_name: &str,
        model: impl Fn(&str) -> Result<String>,
    ) -> Result<Self> {
        let given = layers[0];
        let xband = Section::parse(XBAND_TOML)?;
        given.allow_only(&KEYS)?;
        let find = |key| layers.iter().copied().find(|layer| layer.has(key));
        let source = |key| find(key).unwrap_or(&xband);
        let is_set = |key| key != "bandwidth_mhz" || find(key).is_some();
        let mut numbers = Vec::new();
        for key in NumericKey::all().filter(|key| is_set(key.name())) {
            numbers.extend(source(key.name()).number(key.name())?.map(|value| (key, value)));
        }
        let name = given.text("name")?.unwrap_or_else(|| default_name.into());
        let gmf = model(&source("gmf").required("gmf", Section::text)?)?;
        let [inner, outer] =
            source("polarizations").required("polarizations", Section::text_pair)?;
        let polarizations = [inner.parse()?, outer.parse()?];
        let mut requirements = Self::unset(name, gmf, polarizations).varied(numbers);
        requirements.defaulted = KEYS
            .into_iter()
            .filter(|&key| !given.has(key) && xband.has(key) && key != "bandwidth_mhz")
            .filter(|&key| key != "kp" || find("peak_power_w").is_none())
            .collect();
        requirements.validate()?;
        Ok(requirements)
    }
}
