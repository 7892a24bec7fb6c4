//! Instruments as TOML.

use std::path::Path;

use super::section::{self, Section};
use crate::error::{Result, bail, invalid, within};
use crate::formats;
use crate::hint::Hint;
use crate::instrument::{Beam, Instrument};
use crate::units::{Decibels, Degrees};

pub(crate) const HY2_TOML: &str = include_str!("../../../data/presets/hy2.toml");
pub(crate) const QUIKSCAT_TOML: &str = include_str!("../../../data/presets/quikscat.toml");

const FORMAT_VERSION: u32 = 1;
const BEAM_KEYS: [&str; 4] =
    ["polarization", "incidence_deg", "azimuth_beamwidth_deg", "range_beamwidth_deg"];

impl Instrument {
    /// The scatterometer on HY-2A.
    pub fn hy2() -> Self {
        Self::from_toml(HY2_TOML).expect("the preset is valid")
    }

    /// SeaWinds on QuikSCAT.
    pub fn quikscat() -> Self {
        Self::from_toml(QUIKSCAT_TOML).expect("the preset is valid")
    }

    /// Reads an instrument file, such as `pencilbeam design --out` writes.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        section::read(path.as_ref(), Self::from_toml)
    }

    /// Writes the file that [`Instrument::read`] reads.
    #[cfg(feature = "full")]
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        formats::write(path.as_ref(), self.to_toml()?.as_bytes())
    }

    /// Parses the text of an instrument file.
    pub fn from_toml(text: &str) -> Result<Self> {
        let top = Section::parse(text)?;
        match top.has_version(FORMAT_VERSION)? {
            true => {}
            false if top.has("outer") => {
                bail!("add `format_version = {FORMAT_VERSION}` at the top")
            }
            false => bail!(
                "not an instrument: it has no format_version or beams; turn requirements into one \
                 with {}",
                Hint::DesignInstrument
            ),
        }
        // An instrument needs every key, so any preset has them all.
        top.allow_only(&Section::parse(HY2_TOML)?.keys())?;
        let number = |key| top.required(key, Section::number);
        let beam = |side| {
            let section = top.required(side, Section::section)?;
            within(&format!("[{side}]"), read_beam(&section))
        };
        let instrument = Self {
            name: top.required("name", Section::text)?,
            height_km: number("height_km")?,
            frequency_ghz: number("frequency_ghz")?,
            rotation_rpm: number("rotation_rpm")?,
            prf_hz: number("prf_hz")?,
            pulse_width_ms: number("pulse_width_ms")?,
            bandwidth_mhz: number("bandwidth_mhz")?,
            peak_power_w: number("peak_power_w")?,
            noise_figure_db: Decibels(number("noise_figure_db")?),
            system_loss_db: Decibels(number("system_loss_db")?),
            antenna_efficiency: number("antenna_efficiency")?,
            gmf: top.required("gmf", Section::text)?,
            inner: beam("inner")?,
            outer: beam("outer")?,
        };
        instrument.validate()?;
        Ok(instrument)
    }

    /// The text of an instrument file, with every digit kept.
    pub fn to_toml(&self) -> Result<String> {
        let keys = toml::to_string(self).map_err(|error| invalid!("{error}"))?;
        Ok(format!("format_version = {FORMAT_VERSION}\n{keys}"))
    }
}

fn read_beam(section: &Section) -> Result<Beam> {
    section.allow_only(&BEAM_KEYS)?;
    let angle = |key| section.required(key, Section::number).map(Degrees);
    Ok(Beam {
        polarization: section.required("polarization", Section::text)?.parse()?,
        incidence_deg: angle("incidence_deg")?,
        azimuth_beamwidth_deg: angle("azimuth_beamwidth_deg")?,
        range_beamwidth_deg: angle("range_beamwidth_deg")?,
    })
}
