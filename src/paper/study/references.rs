//! The paper's Tables 4 and 5, as changes to the real radars' instrument files.

use std::collections::BTreeMap;

use toml::{Table, Value};

use super::outputs::joined;
use super::units::with_advice_on_units;
use crate::error::{Result, invalid, within};
use crate::formats::toml::section::Section;
use crate::instrument::Instrument;

/// The names of those tables, in the order of the references.
pub(crate) const REFERENCE_TABLES: [&str; 2] = ["table4", "table5"];

/// Values for some keys of an instrument file, such as `prf_hz` and `outer.incidence_deg`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Changes(BTreeMap<String, Value>);

fn keys_of(radar: &Instrument) -> Result<Table> {
    radar.to_toml()?.parse().map_err(|error| invalid!("{error}"))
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

    /// Adds to a refusal that one of these values looks to be in other units, if one does.
    pub(crate) fn with_advice<T>(&self, result: Result<T>) -> Result<T> {
        let numbers = self.0.iter().filter_map(|(key, value)| Some((&**key, value.as_float()?)));
        with_advice_on_units(numbers, result)
    }

    /// `radar` with these values in place of its own.
    pub(crate) fn applied_to(&self, radar: &Instrument) -> Result<Instrument> {
        let mut keys = keys_of(radar)?;
        for (key, value) in &self.0 {
            match key.split_once('.') {
                Some((beam, key)) => keys[beam][key] = value.clone(),
                None => keys[key] = value.clone(),
            }
        }
        Instrument::from_toml(&keys.to_string())
    }
}
