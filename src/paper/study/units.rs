//! Recognising a value that was typed in other units than its key names.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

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

/// The first other unit of `key` in which the `expected` values would explain a typed one.
pub(crate) fn other_unit(
    key: &str,
    expected: RangeInclusive<f64>,
    explains: impl Fn(RangeInclusive<f64>) -> bool,
) -> Option<&'static str> {
    let is_its = |unit: &&Unit| key.split('.').any(|part| part.ends_with(unit.key_ending));
    let in_unit = |unit: &Unit| (unit.convert)(*expected.start())..=(unit.convert)(*expected.end());
    UNITS.iter().filter(is_its).find(|unit| explains(in_unit(unit))).map(|unit| unit.name)
}

/// The unit that a key names, as it follows a number.
pub(super) fn unit_of(key: &str) -> &'static str {
    let symbols = [
        ("_km", " km"),
        ("_km_s", " km/s"),
        ("_ms", " ms"),
        ("_ghz", " GHz"),
        ("_mhz", " MHz"),
        ("_hz", " Hz"),
        ("_deg", "°"),
        ("_rpm", " rpm"),
        ("_w", " W"),
        ("_db", " dB"),
    ];
    symbols.into_iter().find(|(ending, _)| key.ends_with(ending)).map_or("", |(_, symbol)| symbol)
}
