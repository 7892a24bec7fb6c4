//! The values that the paper gives: those that our copy has, and any that a study adds.

use std::collections::BTreeMap;

use super::Study;
use super::outputs::BANDWIDTH;
use super::references::Changes;
use crate::design::NumericKey;
use crate::experiment::{RANDOM, REAL, TestScene};
use crate::gmf::Polarization;
use crate::paper::names::Radar;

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
}

/// What a study gives of the paper's Table 2.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Table2 {
    pub(crate) numbers: BTreeMap<NumericKey, f64>,
    pub(crate) polarizations: Option<[Polarization; 2]>,
    pub(crate) gmf: Option<String>,
}

impl Table2 {
    pub(crate) fn has(&self, key: &str) -> bool {
        match key {
            "polarizations" => self.polarizations.is_some(),
            "gmf" => self.gmf.is_some(),
            _ => self.numbers.keys().any(|number| number.name() == key),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// What a study's `[published]` gives.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct GivenValues {
    pub(crate) requirements: Table2,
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

impl Study {
    /// The paper's errors for a radar, on its counterpart of one of our scenes. Those of Table 6
    /// also stand beside the narrow variant.
    pub(crate) fn published_errors(&self, radar: Radar, scene: TestScene) -> Published {
        let radar = if radar == Radar::Xband { Radar::Multimode } else { radar };
        let row = SCENES.iter().position(|&known| known == scene);
        let ours = match (radar, row) {
            (Radar::Multimode, Some(row)) => TABLE_6[row],
            (Radar::Hy2, Some(row)) => TABLE_7[row],
            _ => errors(LOST, LOST),
        };
        self.published.errors.get(&(radar, scene)).copied().unwrap_or(ours)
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
