//! The paper's Tables 4 and 5, as changes to the real radars' instrument files.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use toml::{Table, Value};

use super::outputs::joined;
use crate::error::{Result, invalid, within};
use crate::formats::toml::section::Section;
use crate::formats::toml::{HY2_TOML, QUIKSCAT_TOML};
use crate::instrument::Instrument;

/// The names of those tables, in the order of the references.
pub(crate) const REFERENCE_TABLES: [&str; 2] = ["table4", "table5"];
/// The instrument files that they change.
pub(crate) const PRESETS: [&str; 2] = [HY2_TOML, QUIKSCAT_TOML];
pub(super) const PRF_FORMS: &str = "a number, or the lowest and the highest, as in [100, 200]";

/// Values for some keys of an instrument file, such as `prf_hz` and `outer.incidence_deg`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Changes(BTreeMap<String, Value>);

fn keys_of(radar: &Instrument) -> Result<Table> {
    radar.to_toml()?.parse().map_err(|error| invalid!("{error}"))
}

fn range_of(value: &Value) -> Option<RangeInclusive<f64>> {
    Some(value.get(0)?.as_float()?..=value.get(1)?.as_float()?)
}

impl Changes {
    /// Reads any keys that the `preset` has.
    pub(super) fn read(given: &Section, preset: &Instrument) -> Result<Self> {
        let mut changes = Self::default();
        changes.read_table(given, "", &keys_of(preset)?)?;
        Ok(changes)
    }

    fn read_table(&mut self, given: &Section, place: &str, preset: &Table) -> Result<()> {
        given.allow_only(&preset.keys().map(String::as_str).collect::<Vec<_>>())?;
        for (key, usual) in preset {
            let value = match usual {
                Value::Table(beam) => {
                    within(key, self.read_table(&given.section_or_empty(key)?, key, beam))?;
                    None
                }
                Value::String(_) => given.text(key)?.map(Value::from),
                _ if key == "prf_hz" && given.number(key).is_err() => {
                    let ends =
                        given.required(key, |given, key| given.number_pair(key, PRF_FORMS))?;
                    if !(0.0 < ends[0] && ends[0] <= ends[1]) {
                        return Err(given.fault(key, format!("give {PRF_FORMS}")));
                    }
                    Some(Value::from(ends.to_vec()))
                }
                _ => given.number(key)?.map(Value::from),
            };
            self.0.extend(value.map(|value| (joined(place, key), value)));
        }
        Ok(())
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.0.iter()
    }

    /// These changes, but for some `keys`.
    pub(crate) fn without(&self, keys: &[&str]) -> Self {
        let mut rest = self.clone();
        rest.0.retain(|key, _| !keys.contains(&key.as_str()));
        rest
    }

    /// The PRF, if it is given as a range.
    pub(crate) fn prf_range(&self) -> Option<RangeInclusive<f64>> {
        range_of(self.0.get("prf_hz")?)
    }

    /// The values that are simulated. For a range, that is its middle.
    pub(super) fn simulated(&self) -> impl Iterator<Item = (&str, Value)> {
        let middle = |range: RangeInclusive<f64>| Value::from(range.start().midpoint(*range.end()));
        self.0
            .iter()
            .map(move |(key, value)| (&**key, range_of(value).map_or(value.clone(), middle)))
    }

    /// `radar` with these values in place of its own.
    pub(crate) fn applied_to(&self, radar: &Instrument) -> Result<Instrument> {
        let mut keys = keys_of(radar)?;
        for (key, value) in self.simulated() {
            match key.split_once('.') {
                Some((beam, key)) => keys[beam][key] = value,
                None => keys[key] = value,
            }
        }
        Instrument::from_toml(&keys.to_string())
    }
}
