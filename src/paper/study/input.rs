//! One input of a design, with its value.

use std::fmt;

use crate::design::{NumericKey, Requirements};
use crate::gmf::Polarization;
use crate::paper::names::shown;

/// A key of a requirements file, with its value.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Input {
    Number(NumericKey, f64),
    Model(String),
    Polarizations([Polarization; 2]),
}

impl Input {
    pub(super) fn number(key: &str, value: f64) -> Self {
        Self::Number(key.parse().expect("the key is one of our constants"), value)
    }

    /// Each input that `asked` has a value for.
    pub(super) fn all_of(asked: &Requirements) -> Vec<Self> {
        let numbers =
            NumericKey::all().filter_map(|key| Some(Self::Number(key, asked.value(key)?)));
        let others = [Self::Model(asked.gmf.clone()), Self::Polarizations(asked.polarizations)];
        numbers.chain(others).collect()
    }

    pub(super) fn key(&self) -> &'static str {
        match self {
            Self::Number(key, _) => key.name(),
            Self::Model(_) => "gmf",
            Self::Polarizations(_) => "polarizations",
        }
    }

    pub(super) fn put_in(&self, asked: &mut Requirements) {
        match self {
            Self::Number(key, value) => *asked = asked.varied([(*key, *value)]),
            Self::Model(source) => asked.gmf = source.clone(),
            Self::Polarizations(beams) => asked.polarizations = *beams,
        }
    }
}

/// The value, as a message gives it.
impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(_, value) => write!(f, "{value}"),
            Self::Model(source) => write!(f, "{}", shown(source)),
            Self::Polarizations([inner, outer]) => write!(f, "{inner} / {outer}"),
        }
    }
}
