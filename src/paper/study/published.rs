//! The values that the paper gives: those that our copy has, and any that a study adds.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Study;
use super::input::Input;
use super::outputs::BANDWIDTH;
use super::references::Changes;
use crate::experiment::{RANDOM, REAL, TestScene};
use crate::paper::names::Radar;
use crate::units::Decibels;

/// A value of the paper's agrees with ours within this share.
pub(crate) const TOLERANCE: f64 = 0.02;

/// The rows of Tables 6 to 8.
pub(crate) const SCENES: [TestScene; 6] =
    [RANDOM[0], RANDOM[1], RANDOM[2], REAL[0], REAL[1], REAL[2]];
/// The names of those tables, in the order of [`Radar::PAPERS`].
pub(crate) const ERROR_TABLES: [&str; 3] = ["table6", "table7", "table8"];

/// RMS errors. One that was unavailable to us is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Published {
    pub(crate) speed_m_s: f64,
    pub(crate) direction_deg: f64,
}

/// A number of the paper's, with the digits that it has there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Typed {
    pub(crate) value: f64,
    pub(crate) decimals: usize,
}

impl Typed {
    /// How far rounding to its digits may have moved it.
    pub(crate) fn rounding(self) -> f64 {
        0.5 / 10f64.powi(self.decimals as i32)
    }

    /// Whether some value in `range` rounds to it.
    pub(crate) fn rounds_from(self, range: RangeInclusive<f64>) -> bool {
        (range.start() - self.rounding()..=range.end() + self.rounding()).contains(&self.value)
    }

    /// Whether it is within its rounding of `ours`, or within the [`TOLERANCE`].
    pub(crate) fn agrees_with(self, key: &str, ours: RangeInclusive<f64>) -> bool {
        self.rounds_from(ours.clone()) || widened(key, ours, TOLERANCE).contains(&self.value)
    }
}

/// Whether the value of a key is in decibels.
pub(crate) fn is_level(key: &str) -> bool {
    key.split('.').any(|part| part.ends_with("_db"))
}

/// A `range` of a key's values, with a `share` more at each end. For a level, that is of its power.
pub(crate) fn widened(key: &str, range: RangeInclusive<f64>, share: f64) -> RangeInclusive<f64> {
    let margin = |end: f64| match is_level(key) {
        true => Decibels::from_ratio(1.0 + share).0,
        false => share * end.abs(),
    };
    let (low, high) = range.into_inner();
    low - margin(low)..=high + margin(high)
}

/// What a study's `[published]` gives.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct GivenValues {
    /// Table 2.
    pub(crate) requirements: Vec<Input>,
    /// Table 3, by the keys of a design's JSON.
    pub(crate) design: BTreeMap<String, Typed>,
    /// Tables 4 and 5.
    pub(crate) references: [Changes; 2],
    /// Tables 6 to 8, by radar and scene.
    pub(crate) errors: BTreeMap<(Radar, TestScene), Published>,
}

const LOST: f64 = f64::NAN;

const fn errors(speed_m_s: f64, direction_deg: f64) -> Published {
    Published { speed_m_s, direction_deg }
}

/// Table 6, in the order of [`SCENES`].
const TABLE_6: [Published; 6] = [
    errors(LOST, 27.5),
    errors(1.3, 15.1),
    errors(0.6, 16.8),
    errors(2.4, 35.3),
    errors(0.8, 11.3),
    errors(0.7, 21.3),
];

/// Table 7, in the order of [`SCENES`].
const TABLE_7: [Published; 6] = [
    errors(LOST, 23.4),
    errors(LOST, 12.9),
    errors(LOST, 20.5),
    errors(2.2, 32.3),
    errors(LOST, 14.2),
    errors(LOST, 24.1),
];

/// The one value of Table 3 that the paper's text gives.
pub(crate) const BANDWIDTH_MHZ: f64 = 1.0;

/// HY-2's and QuikSCAT's differences from buoys and models, which the paper quotes.
pub(crate) const ON_ORBIT: [Published; 2] = [errors(1.44, 25.3), errors(1.85, 20.0)];

/// The errors that our copy of the paper has.
pub(super) fn in_our_copy(radar: Radar, scene: TestScene) -> Published {
    match (radar, SCENES.iter().position(|&known| known == scene)) {
        (Radar::Multimode, Some(row)) => TABLE_6[row],
        (Radar::Hy2, Some(row)) => TABLE_7[row],
        _ => errors(LOST, LOST),
    }
}

impl Study {
    /// The paper's errors for a radar, on its counterpart of one of our scenes. Those of Table 6
    /// also stand beside the narrow variant.
    pub(crate) fn published_errors(&self, radar: Radar, scene: TestScene) -> Published {
        let radar = if radar == Radar::Xband { Radar::Multimode } else { radar };
        self.published.errors.get(&(radar, scene)).copied().unwrap_or(in_our_copy(radar, scene))
    }

    /// The paper's value for a key of the design's JSON.
    pub(crate) fn published_design(&self, key: &str) -> Option<Typed> {
        let ours = (key == BANDWIDTH).then_some(Typed { value: BANDWIDTH_MHZ, decimals: 0 });
        self.published.design.get(key).copied().or(ours)
    }

    /// The bandwidth that the paper finds best.
    pub(crate) fn published_bandwidth_mhz(&self) -> f64 {
        self.published_design(BANDWIDTH).map_or(BANDWIDTH_MHZ, |typed| typed.value)
    }
}
