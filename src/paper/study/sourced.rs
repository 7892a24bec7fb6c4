//! The inputs of Tables 2, 4 and 5: each key with its value, its source and its name in words.

use serde::Serialize;

use crate::error::{Result, invalid};
use crate::paper::shared::in_words;

/// One line of a preset or of a study.
#[derive(Clone, Default)]
pub(crate) struct Setting {
    /// With its table, as in `inner.polarization`.
    pub(crate) key: String,
    pub(crate) value: String,
    pub(crate) source: String,
}

/// The settings in a text of TOML. The rest of a line after ` # ` is the source.
pub(crate) fn settings(text: &str) -> Vec<Setting> {
    let mut section = String::new();
    let setting = |line: &str| {
        if let Some(name) = line.strip_prefix('[') {
            section = name.replace(']', ".");
        }
        let (setting, source) = line.split_once(" # ").unwrap_or((line, ""));
        let (key, value) = setting.split_once(" = ")?;
        let value = value.trim().replace(['"', '[', ']'], "").replace(", ", " / ");
        let value = value.parse::<f64>().map_or(value, |number| number.to_string());
        Some(Setting { key: format!("{section}{key}"), value, source: source.into() })
    };
    text.lines().filter_map(setting).collect()
}

/// The source of a value that is no preset's.
pub(crate) const THE_STUDY: &str = "the study";
/// The source of a value that a study gives under `[published]`.
pub(crate) const TYPED_FROM_THE_PAPER: &str = "paper, as typed in the study";

/// Each key of `input` with its value and source: the one that is `stated` for it, or that of the
/// first preset that has the same value, or else the study.
pub(crate) fn sourced(
    input: &impl Serialize,
    presets: &[&str],
    stated: impl Fn(&str) -> Option<&'static str>,
) -> Result<Vec<Setting>> {
    let known: Vec<Setting> = presets.iter().flat_map(|preset| settings(preset)).collect();
    let text = toml::to_string(input).map_err(|error| invalid!("{error}"))?;
    let with_source = |given: Setting| {
        let preset =
            known.iter().find(|known| known.key == given.key && known.value == given.value);
        let source = stated(&given.key).or(preset.map(|preset| &*preset.source));
        Setting { source: source.unwrap_or(THE_STUDY).into(), ..given }
    };
    Ok(settings(&text).into_iter().filter(|given| given.key != "name").map(with_source).collect())
}

/// Each key, its name in words with its unit, and the paper's symbol for it.
const TERMS: [(&str, &str, &str); 27] = [
    ("height_km", "Height (km)", "H"),
    ("frequency_ghz", "Carrier frequency (GHz)", "fc"),
    ("inner_swath_km", "Inner swath (km)", "Wn"),
    ("outer_swath_km", "Outer swath (km)", "Wf"),
    ("range_resolution_km", "Range resolution (km)", "ρgr"),
    ("azimuth_resolution_km", "Azimuth resolution (km)", "ρaz"),
    ("kp", "Scatter asked of a measurement", "Kp"),
    ("pulse_width_ms", "Pulse width (ms)", "Tr"),
    ("noise_figure_db", "Noise figure (dB)", "F"),
    ("system_loss_db", "System loss (dB)", "Ls"),
    ("reference_sigma0_db", "Reference backscatter (dB)", "NEσ⁰"),
    ("antenna_efficiency", "Antenna efficiency", ""),
    ("bandwidth_mhz", "Bandwidth (MHz)", "B"),
    ("rotation_rpm", "Rotation (rpm)", "Ω"),
    ("prf_hz", "Pulse repetition frequency (Hz)", "PRF"),
    ("peak_power_w", "Peak power (W)", "Pt"),
    ("ground_speed_km_s", "Ground speed (km/s)", "vg"),
    ("scan_speed_km_s", "Footprint's speed along the scan (km/s)", "vt"),
    ("gmf", "Model function", ""),
    ("polarizations", "Polarization, inner / outer", ""),
    ("inner.swath_km", "Inner swath (km)", "Wn"),
    ("outer.swath_km", "Outer swath (km)", "Wf"),
    ("inner.incidence_deg", "Incidence, inner (°)", "θn"),
    ("outer.incidence_deg", "Incidence, outer (°)", "θf"),
    ("antenna_m.azimuth", "Antenna, azimuth (m)", "la"),
    ("antenna_m.range", "Antenna, range (m)", "lr"),
    ("achieved_kp", "Scatter achieved, outer beam", "Kp"),
];

impl Setting {
    pub(crate) fn is_assumed(&self) -> bool {
        self.source.starts_with("assumed")
    }

    /// Its name in words, symbol, value and source, if a view shows this key.
    pub(crate) fn in_words(&self) -> Option<[String; 4]> {
        let (_, name, symbol) = TERMS.into_iter().find(|(key, ..)| *key == self.key)?;
        Some([name.into(), symbol.into(), in_words(&self.value), self.source.clone()])
    }
}
