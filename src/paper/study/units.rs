//! Recognising a value that was typed in other units than its key names.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use crate::error::{Result, invalid};

/// A unit that the paper may use, for the keys that end in a certain way.
struct Unit {
    key_ending: &'static str,
    name: &'static str,
    /// Turns a value in the key's own unit into this one.
    convert: fn(f64) -> f64,
}

const fn unit(key_ending: &'static str, name: &'static str, convert: fn(f64) -> f64) -> Unit {
    Unit { key_ending, name, convert }
}

const UNITS: [Unit; 21] = [
    unit("_km", "in metres", |km| 1e3 * km),
    unit("_m", "in centimetres", |metres| 100.0 * metres),
    unit("_km_s", "in m/s", |km_s| 1e3 * km_s),
    unit("_ms", "in seconds", |ms| ms / 1e3),
    unit("_ms", "in microseconds", |ms| 1e3 * ms),
    unit("_ghz", "in MHz", |ghz| 1e3 * ghz),
    unit("_ghz", "in Hz", |ghz| 1e9 * ghz),
    unit("_mhz", "in kHz", |mhz| 1e3 * mhz),
    unit("_mhz", "in Hz", |mhz| 1e6 * mhz),
    unit("_khz", "in Hz", |khz| 1e3 * khz),
    unit("_khz", "in MHz", |khz| khz / 1e3),
    unit("_hz", "in kHz", |hz| hz / 1e3),
    unit("_deg", "in radians", f64::to_radians),
    unit("_rpm", "in radians a second", |rpm| rpm * TAU / 60.0),
    unit("_w", "in dBW", |watts| 10.0 * watts.log10()),
    unit("_w", "in dBm", |watts| 10.0 * watts.log10() + 30.0),
    unit("_w", "in kW", |watts| watts / 1e3),
    unit("snr", "in dB", |ratio| 10.0 * ratio.log10()),
    unit("_db", "a plain ratio", |db| 10f64.powf(db / 10.0)),
    unit("kp", "a percentage", |share| 100.0 * share),
    unit("efficiency", "a percentage", |share| 100.0 * share),
];

/// What a scatterometer's inputs usually are, by the ends of their keys.
const USUAL: [(&str, RangeInclusive<f64>); 11] = [
    ("height_km", 200.0..=2000.0),
    ("swath_km", 100.0..=3000.0),
    ("resolution_km", 1.0..=200.0),
    ("frequency_ghz", 1.0..=40.0),
    ("bandwidth_mhz", 0.01..=100.0),
    ("pulse_width_ms", 0.02..=10.0),
    ("ground_speed_km_s", 5.0..=9.0),
    ("scan_speed_km_s", 100.0..=10_000.0),
    ("reference_sigma0_db", -60.0..=-5.0),
    ("kp", 0.01..=1.0),
    ("efficiency", 0.1..=1.0),
];

/// The first other unit of `key` that `explains` a value, given the conversion into that unit.
pub(crate) fn other_unit(
    key: &str,
    explains: impl Fn(fn(f64) -> f64) -> bool,
) -> Option<&'static str> {
    let is_its = |unit: &&Unit| key.split('.').any(|part| part.ends_with(unit.key_ending));
    UNITS.iter().filter(is_its).find(|unit| explains(unit.convert)).map(|unit| unit.name)
}

/// Advice on an input that is unusual, but would be usual in another unit.
pub(crate) fn advice_on_units(key: &str, value: f64) -> Option<String> {
    let (_, usual) = USUAL.iter().find(|(ending, _)| key.ends_with(ending))?;
    if usual.contains(&value) {
        return None;
    }
    let is_usual_in = |convert: fn(f64) -> f64| {
        (convert(*usual.start())..=convert(*usual.end())).contains(&value)
    };
    let unit = other_unit(key, is_usual_in)?;
    Some(format!("{key} = {value} looks to be {unit}; if so, convert it"))
}

/// Adds to a refusal that one of the `values` looks to be in other units, if one does.
pub(crate) fn with_advice_on_units<'a, T>(
    values: impl IntoIterator<Item = (&'a str, f64)>,
    result: Result<T>,
) -> Result<T> {
    result.map_err(|error| {
        match values.into_iter().find_map(|(key, value)| advice_on_units(key, value)) {
            Some(advice) => invalid!("{error}. Note that {advice}"),
            None => error,
        }
    })
}
