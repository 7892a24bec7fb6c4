//! Changing requirements by the names of their keys, as trades and plausible studies do.

use std::fmt;
use std::str::FromStr;

use super::Requirements;
use crate::error::{Error, Result, invalid, suggest_key};
use crate::units::Decibels;

/// A key of [`Requirements`] whose value is a number. Parse one from its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NumericKey(usize);

/// A key's name, and how to reach its field.
struct Field {
    name: &'static str,
    of: fn(&mut Requirements) -> &mut f64,
}

/// The value of a field that may be left out, in which case it is NaN.
fn optional(field: &mut Option<f64>) -> &mut f64 {
    field.get_or_insert(f64::NAN)
}

fn level(field: &mut Decibels) -> &mut f64 {
    &mut field.0
}

const FIELDS: [Field; 18] = [
    Field { name: "height_km", of: |asked| &mut asked.height_km },
    Field { name: "frequency_ghz", of: |asked| &mut asked.frequency_ghz },
    Field { name: "inner_swath_km", of: |asked| &mut asked.inner_swath_km },
    Field { name: "outer_swath_km", of: |asked| &mut asked.outer_swath_km },
    Field { name: "range_resolution_km", of: |asked| &mut asked.range_resolution_km },
    Field { name: "azimuth_resolution_km", of: |asked| &mut asked.azimuth_resolution_km },
    Field { name: "kp", of: |asked| &mut asked.kp },
    Field { name: "pulse_width_ms", of: |asked| &mut asked.pulse_width_ms },
    Field { name: "noise_figure_db", of: |asked| level(&mut asked.noise_figure_db) },
    Field { name: "system_loss_db", of: |asked| level(&mut asked.system_loss_db) },
    Field { name: "reference_sigma0_db", of: |asked| level(&mut asked.reference_sigma0_db) },
    Field { name: "antenna_efficiency", of: |asked| &mut asked.antenna_efficiency },
    Field { name: "bandwidth_mhz", of: |asked| optional(&mut asked.bandwidth_mhz) },
    Field { name: "rotation_rpm", of: |asked| optional(&mut asked.rotation_rpm) },
    Field { name: "prf_hz", of: |asked| optional(&mut asked.prf_hz) },
    Field { name: "peak_power_w", of: |asked| optional(&mut asked.peak_power_w) },
    Field { name: "ground_speed_km_s", of: |asked| optional(&mut asked.ground_speed_km_s) },
    Field { name: "scan_speed_km_s", of: |asked| optional(&mut asked.scan_speed_km_s) },
];

impl NumericKey {
    /// Every such key, in the order of a requirements file.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..FIELDS.len()).map(Self)
    }

    /// As in a requirements file.
    pub fn name(self) -> &'static str {
        FIELDS[self.0].name
    }
}

impl fmt::Display for NumericKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for NumericKey {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let name: String = name.trim().to_lowercase().chars().take(60).collect();
        Self::all().find(|key| key.name() == name).ok_or_else(|| {
            let known: Vec<&str> = Self::all().map(Self::name).collect();
            invalid!(
                "`{name}` is no numeric key of the requirements; {}",
                suggest_key(&name, &known)
            )
        })
    }
}

impl Requirements {
    /// The value of a key, unless it is left out.
    pub fn value(&self, key: NumericKey) -> Option<f64> {
        let value = *(FIELDS[key.0].of)(&mut self.clone());
        (!value.is_nan()).then_some(value)
    }

    /// These requirements with other values for some keys.
    pub fn varied(&self, values: impl IntoIterator<Item = (NumericKey, f64)>) -> Self {
        let mut varied = self.clone();
        for (key, value) in values {
            *(FIELDS[key.0].of)(&mut varied) = value;
            varied.defaulted.retain(|&name| name != key.name());
        }
        varied
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_sets_the_field_that_a_file_calls_by_its_name() {
        for key in NumericKey::all() {
            let varied = Requirements::xband().varied([(key, 12.25)]);
            let text = toml::to_string(&varied).unwrap();
            assert!(text.lines().any(|line| line == format!("{key} = 12.25")), "{key}");
            assert_eq!(varied.value(key), Some(12.25));
        }
        assert_eq!(Requirements::xband().value("prf_hz".parse().unwrap()), None);
    }
}
