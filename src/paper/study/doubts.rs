//! Typed values that are probably slips. There is one rule: a value is doubted if it lies too many
//! times above or below the one that we expect in its place.

use std::ops::RangeInclusive;

use super::Study;
use super::input::Input;
use super::published::{ERROR_TABLES, Published, in_our_copy, is_level};
use super::radar::{GUESSES, Origin, Resolved};
use super::references::{PRESETS, REFERENCE_TABLES};
use super::sourced::settings;
use super::units::{other_unit, unit_of};
use crate::design::{NumericKey, Requirements};
use crate::error::{Result, invalid};
use crate::paper::names::Radar;
use crate::units::Decibels;

/// The factor that is allowed from a value for which we have a source. Sources for the two real
/// radars differ by up to 1.25, and a two-way beamwidth for a one-way one is off by √2.
const FROM_A_SOURCE: f64 = 1.3;
/// The factor from a typical value. The paper's own errors lie within 2.2 of [`TYPICAL_ERRORS`].
const FROM_THE_TYPICAL: f64 = 5.0;
/// The factor from a guess of ours. A wrong unit is usually off by 50 or more.
const FROM_A_GUESS: f64 = 20.0;

/// The geometric means of the errors that our copy of the paper has.
const TYPICAL_ERRORS: Published = Published { speed_m_s: 1.1, direction_deg: 21.0 };

/// The values of a key that lie within a `factor` of `expected`.
fn around(key: &str, expected: f64, factor: f64) -> RangeInclusive<f64> {
    let level = Decibels::from_ratio(factor).0;
    match is_level(key) {
        true => expected - level..=expected + level,
        false => expected / factor..=expected * factor,
    }
}

/// A typed value that lies far from ours.
struct Doubt {
    words: String,
    /// Whether it would be near ours in some other unit.
    is_other_unit: bool,
}

impl Doubt {
    fn of(key: &str, typed: f64, ours: f64, factor: f64) -> Option<Self> {
        if around(key, ours, factor).contains(&typed) {
            return None;
        }
        let near = around(key, ours, factor.min(FROM_THE_TYPICAL));
        let other = other_unit(key, near, |converted| converted.contains(&typed));
        let unit = unit_of(key);
        let words = match other {
            Some(other) => format!(
                "{key} = {typed} looks to be {other}, since ours is {ours}{unit}; if so, convert it"
            ),
            None => format!("{key} = {typed} is far from our {ours}{unit}; check it for a slip"),
        };
        Some(Self { words, is_other_unit: other.is_some() })
    }

    fn of_input(key: NumericKey, typed: f64, factor: f64) -> Option<Self> {
        let speeds = Requirements {
            ground_speed_km_s: Some(7.0),
            scan_speed_km_s: Some(1500.0),
            ..Requirements::multimode()
        };
        Self::of(key.name(), typed, speeds.value(key)?, factor)
    }
}

/// A doubt about an input of the reader's own radar. That may be as unlike ours as they please, so
/// only the look of another unit counts.
pub(super) fn of_own_input(key: &str, typed: f64) -> Option<String> {
    let doubt = Doubt::of_input(key.parse().ok()?, typed, FROM_A_GUESS)?;
    doubt.is_other_unit.then_some(doubt.words)
}

/// Adds the first of some `doubts` to a refusal.
pub(super) fn with_doubt<T>(
    result: Result<T>,
    doubts: impl IntoIterator<Item = String>,
) -> Result<T> {
    result.map_err(|error| match doubts.into_iter().next() {
        Some(doubt) => invalid!("{error}. Note that {doubt}"),
        None => error,
    })
}

impl Study {
    pub(super) fn doubts_of_table2(&self) -> Vec<String> {
        let doubt = |input: &Input| {
            let &Input::Number(key, typed) = input else { return None };
            let is_from_the_paper =
                !GUESSES.contains(&key.name()) && !key.name().ends_with("_km_s");
            let factor = if is_from_the_paper { FROM_A_SOURCE } else { FROM_A_GUESS };
            Some(Doubt::of_input(key, typed, factor)?.words)
        };
        self.published.requirements.iter().filter_map(doubt).collect()
    }

    /// Each doubted key of Table 4 (0) or Table 5 (1), with the doubt.
    pub(crate) fn doubts_of_reference(&self, index: usize) -> Vec<(&str, String)> {
        let preset = settings(PRESETS[index]);
        let doubt = |(key, value): (_, toml::Value)| {
            let ours = preset.iter().find(|setting| setting.key == key)?;
            let factor = if ours.is_assumed() { FROM_A_GUESS } else { FROM_A_SOURCE };
            Some((key, Doubt::of(key, value.as_float()?, ours.value.parse().ok()?, factor)?.words))
        };
        self.published.references[index].simulated().filter_map(doubt).collect()
    }

    fn doubts_of_errors(&self, radar: Radar) -> Vec<String> {
        let mut doubts = Vec::new();
        for ((_, scene), typed) in self.published.errors.iter().filter(|((of, _), _)| *of == radar)
        {
            let known = in_our_copy(radar, *scene);
            let expected = |error: fn(&Published) -> f64| match error(&known) {
                lost if lost.is_nan() => (error(&TYPICAL_ERRORS), FROM_THE_TYPICAL),
                ours => (ours, FROM_A_SOURCE),
            };
            let (speed, speed_factor) = expected(|errors| errors.speed_m_s);
            let (direction, direction_factor) = expected(|errors| errors.direction_deg);
            if !around("", speed, speed_factor).contains(&typed.speed_m_s)
                || !around("", direction, direction_factor).contains(&typed.direction_deg)
            {
                doubts.push(format!(
                    "\"{}\" = [{}, {}] is far from the {speed} m/s and {direction}° that we expect; \
                     give the error in speed first, and then that in direction",
                    scene.name(),
                    typed.speed_m_s,
                    typed.direction_deg
                ));
            }
        }
        doubts
    }

    /// A warning for each value that is probably a slip.
    pub(crate) fn doubts(&self, radar: &Resolved) -> Vec<String> {
        let is_own = |key: &NumericKey| radar.origin(key.name()) == Origin::Basis;
        let of_own = |key: NumericKey| of_own_input(key.name(), radar.asked.value(key)?);
        let mut doubts = Vec::new();
        let mut add = |place: &str, found: Vec<String>| {
            doubts.extend(found.iter().map(|doubt| format!("in {place}, {doubt}")));
        };
        add(radar.basis.place(), NumericKey::all().filter(is_own).filter_map(of_own).collect());
        add("[published.table2]", self.doubts_of_table2());
        for (index, table) in REFERENCE_TABLES.into_iter().enumerate() {
            let found = self.doubts_of_reference(index).into_iter().map(|(_, doubt)| doubt);
            add(&format!("[published.{table}]"), found.collect());
        }
        for (table, radar) in ERROR_TABLES.into_iter().zip(Radar::PAPERS) {
            add(&format!("[published.{table}]"), self.doubts_of_errors(radar));
        }
        doubts
    }
}
