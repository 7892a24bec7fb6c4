//! Changing requirements by the names of their keys, as trades and plausible studies do.

use std::fmt;
use std::str::FromStr;

use super::requirements::{FIELDS, KEYS, Requirements};
use crate::error::{Error, Result, invalid, suggest_key};

/// A key of [`Requirements`] whose value is a number. Parse one from its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NumericKey(usize);

impl NumericKey {
    /// Every such key, in the order of a requirements file.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..FIELDS.len()).map(Self)
    }

    /// The key's name in a requirements file.
    pub fn name(self) -> &'static str {
        KEYS[self.0]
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
            let advice = suggest_key(&name, &KEYS[..FIELDS.len()]);
            invalid!("`{name}` is no numeric key of the requirements; {advice}")
        })
    }
}

impl Requirements {
    /// The value of a key, unless it is left out.
    pub fn value(&self, key: NumericKey) -> Option<f64> {
        (FIELDS[key.0].get)(self).filter(|value| !value.is_nan())
    }

    /// These requirements with other values for some keys.
    pub fn varied(&self, values: impl IntoIterator<Item = (NumericKey, f64)>) -> Self {
        let mut varied = self.clone();
        for (key, value) in values {
            (FIELDS[key.0].set)(&mut varied, value);
            varied.defaulted.retain(|&name| name != key.name());
        }
        varied
    }
}
