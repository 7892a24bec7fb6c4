//! The rows of Table 3, which a study may give the paper's own values for.

use std::sync::LazyLock;

use indexmap::IndexMap;
use serde_json::Value;

use crate::design::{Design, Requirements};
use crate::method::Method;

pub(crate) const ROTATION: &str = "rotation_rpm";
pub(crate) const PRF: &str = "prf_hz.chosen";
pub(crate) const BANDWIDTH: &str = "bandwidth_mhz";
pub(crate) const GAIN: &str = "gain_db";
pub(crate) const POWER: &str = "peak_power_w";

/// A row of Table 3.
#[derive(Clone, Copy)]
pub(crate) struct Output<'a> {
    /// Where a design's JSON has it.
    pub(crate) key: &'a str,
    pub(crate) name: &'a str,
    /// The paper's symbol. It is empty for what the paper does not report.
    pub(crate) symbol: &'a str,
}

impl<'a> Output<'a> {
    pub(crate) const fn new(key: &'a str, name: &'a str, symbol: &'a str) -> Self {
        Self { key, name, symbol }
    }

    /// Its value in a design, which is NaN if it could not be worked out.
    pub(crate) fn of(self, design: &Design) -> f64 {
        numbers(design).get(self.key).copied().unwrap_or(f64::NAN)
    }
}

pub(crate) const OUTPUTS: &[Output] = &[
    Output::new("look_angle_deg.inner", "Look angle, inner (°)", "αn"),
    Output::new("look_angle_deg.outer", "Look angle, outer (°)", "αf"),
    Output::new("incidence_deg.inner", "Incidence, inner (°)", "θn"),
    Output::new("incidence_deg.outer", "Incidence, outer (°)", "θf"),
    Output::new("slant_range_km.inner", "Slant range, inner (km)", "Rn"),
    Output::new("slant_range_km.outer", "Slant range, outer (km)", "Rf"),
    Output::new("beamwidth_deg.azimuth", "Beamwidth, azimuth (°)", "φa"),
    Output::new("beamwidth_deg.range", "Beamwidth, range (°)", "φr"),
    Output::new("antenna_m.azimuth", "Antenna, azimuth (m)", "la"),
    Output::new("antenna_m.range", "Antenna, range (m)", "lr"),
    Output::new(GAIN, "Gain (dB)", "G"),
    Output::new(ROTATION, "Rotation (rpm)", "Ω"),
    Output::new("prf_hz.min", "PRF, lowest (Hz)", ""),
    Output::new("prf_hz.max", "PRF, highest (Hz)", ""),
    Output::new(PRF, "PRF, chosen (Hz)", "PRF"),
    Output::new(BANDWIDTH, "Bandwidth (MHz)", "B"),
    Output::new("dechirp_bandwidth_khz", "Dechirped bandwidth (kHz)", "Bs"),
    Output::new("independent_samples", "Independent samples", "N"),
    Output::new("snr", "SNR with margin", "SNR"),
    Output::new(POWER, "Peak power (W)", "Pt"),
    Output::new("four_look_peak_power_w", "Peak power, Kp of four looks (W)", ""),
    Output::new("mean_power_w", "Mean power (W)", ""),
    Output::new("duty_cycle", "Duty cycle", ""),
    Output::new("kp", "Kp of eq. 15", "Kp"),
    Output::new("achieved_kp.inner", "Achieved Kp, inner", ""),
    Output::new("achieved_kp.outer", "Achieved Kp, outer", ""),
    Output::new("doppler_khz.inner", "Doppler, inner (kHz)", ""),
    Output::new("doppler_khz.outer", "Doppler, outer (kHz)", ""),
    Output::new("doppler_spread", "Doppler spread (% of Bs)", ""),
    Output::new("steered_array_m", "Steered array (m)", ""),
];

/// Every numeric key of a design's JSON.
pub(crate) static KEYS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let design = Design::new(&Requirements::xband(), Method::Corrected);
    numbers(&design.expect("the preset has a design")).into_keys().collect()
});

/// The numbers of a design's JSON, under keys such as `prf_hz.min` and `incidence_deg.outer`.
fn numbers(design: &Design) -> IndexMap<String, f64> {
    fn gather(key: String, value: &Value, numbers: &mut IndexMap<String, f64>) {
        let parts: Vec<(&str, &Value)> = match value {
            Value::Object(fields) => fields.iter().map(|(name, part)| (&**name, part)).collect(),
            Value::Array(pair) => ["inner", "outer"].into_iter().zip(pair).collect(),
            leaf => return numbers.extend(leaf.as_f64().map(|number| (key, number))),
        };
        for (name, part) in parts {
            gather(joined(&key, name), part, numbers);
        }
    }
    let mut numbers = IndexMap::new();
    gather(String::new(), &serde_json::to_value(design).unwrap_or_default(), &mut numbers);
    numbers
}

/// The key of a `part` of a table, which may be the top one and have no key.
pub(super) fn joined(table: &str, part: &str) -> String {
    if table.is_empty() { part.into() } else { format!("{table}.{part}") }
}
