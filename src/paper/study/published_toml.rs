//! A study's `[published]`: the paper's own Tables 2 to 8, from a reader who has them.

use std::fmt::Write;
use std::path::Path;

use indexmap::IndexSet;
use toml::Value;

use super::doubts::{of_own_input, with_doubt};
use super::input::Input;
use super::outputs::{self, BANDWIDTH, GAIN, POWER, PRF, ROTATION, joined};
use super::paths::{located_model, relative_model};
use super::published::{ERROR_TABLES, GivenValues, Published, SCENES, Typed, is_level};
use super::references::{Changes, PRF_FORMS, REFERENCE_TABLES};
use crate::design::{KEYS, NumericKey};
use crate::error::{Result, within};
use crate::formats::plain_name;
use crate::formats::toml::section::Section;
use crate::instrument::{Instrument, check_limits};
use crate::paper::names::Radar;

/// The results of the steps that a requirements file may fix, or that may be taken for an input.
const RESULTS: [&str; 5] = [ROTATION, "prf_hz", BANDWIDTH, GAIN, POWER];

/// Reads the tables of a study whose paths start at `folder`.
pub(super) fn read(published: &Section, folder: &Path) -> Result<GivenValues> {
    let names = [&["table2", "table3"][..], &REFERENCE_TABLES, &ERROR_TABLES].concat();
    within("[published]", published.allow_only(&names))?;
    let requirements = table(published, "table2", |table| read_requirements(table, folder))?;
    let mut given = GivenValues { requirements, ..GivenValues::default() };
    table(published, "table3", |table| given.read_design(table, ""))?;
    let presets = [Instrument::hy2(), Instrument::quikscat()];
    for (index, name) in REFERENCE_TABLES.into_iter().enumerate() {
        given.references[index] =
            table(published, name, |table| Changes::read(table, &presets[index]))?;
    }
    for (name, radar) in ERROR_TABLES.into_iter().zip(Radar::PAPERS) {
        table(published, name, |table| given.read_errors(table, radar))?;
    }
    Ok(given)
}

/// What `read` makes of one table, which counts as empty if it is left out.
fn table<T>(
    published: &Section,
    name: &str,
    read: impl FnOnce(&Section) -> Result<T>,
) -> Result<T> {
    let table = within("[published]", published.section_or_empty(name))?;
    within(&format!("[published.{name}]"), read(&table))
}

fn read_requirements(table: &Section, folder: &Path) -> Result<Vec<Input>> {
    if let Some(key) = RESULTS.into_iter().find(|key| table.has(key)) {
        return Err(table.fault(key, "it is a result of the steps; move it to [published.table3]"));
    }
    let inputs = KEYS.into_iter().filter(|key| *key != "name" && !RESULTS.contains(key));
    table.allow_only(&inputs.collect::<Vec<_>>())?;
    let mut given = Vec::new();
    for key in NumericKey::all() {
        given.extend(table.number(key.name())?.map(|value| Input::Number(key, value)));
    }
    if let Some(source) = table.text("gmf")? {
        let model = located_model(&source, folder).map_err(|error| table.fault("gmf", error))?;
        given.push(Input::Model(model));
    }
    if let Some(names) = table.text_pair("polarizations")? {
        let [inner, outer] =
            names.map(|name| name.parse().map_err(|error| table.fault("polarizations", error)));
        given.push(Input::Polarizations([inner?, outer?]));
    }
    Ok(given)
}

/// The parts that a design's JSON has under `key`. A number has none.
fn parts_of(key: &str) -> Vec<&'static str> {
    let start = joined(key, "");
    let rests = outputs::KEYS.iter().filter_map(|whole| whole.strip_prefix(&start));
    let parts: IndexSet<&str> = rests.filter_map(|rest| rest.split('.').next()).collect();
    parts.into_iter().collect()
}

/// The decimals of a number as it was typed, such as 2 for `1.30` and 5 for `1.25e-3`.
fn decimals_of(text: &str) -> usize {
    let (digits, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let after_point = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i64);
    after_point.saturating_sub(exponent.parse().unwrap_or(0)).clamp(0, 17) as usize
}

/// Refuses a value that no design has under `key`.
fn check_result(key: &str, value: f64) -> Result<(), String> {
    let may_be_zero = key.starts_with("mechanisms") || key == "timing_margin_us";
    if !value.is_finite() {
        return Err("give a finite number".into());
    }
    if !is_level(key) && (value < 0.0 || value == 0.0 && !may_be_zero) {
        let is_often_in_db = key == "snr" || key.ends_with("_w");
        let advice = if is_often_in_db { "; if it is in decibels, convert it" } else { "" };
        return Err(format!("give a number above 0{advice}"));
    }
    // These two are simulated.
    if [BANDWIDTH, POWER].contains(&key) {
        let checked = with_doubt(check_limits(key, value), of_own_input(key, value));
        return checked.map_err(|error| error.to_string());
    }
    Ok(())
}

impl GivenValues {
    /// Reads the part of Table 3 that lies under `place` in a design's JSON.
    fn read_design(&mut self, table: &Section, place: &str) -> Result<()> {
        let names = parts_of(place);
        table.allow_only(&names)?;
        for name in names.into_iter().filter(|name| table.has(name)) {
            let key = joined(place, name);
            let parts = parts_of(&key);
            let pair = |ends: [&str; 2], expected: &str| -> Result<Vec<_>> {
                let values = table.number_pair(name, expected)?.into_iter().flatten();
                Ok(ends.iter().zip(values).map(|(end, value)| (joined(&key, end), value)).collect())
            };
            let one =
                |key: &str| table.required(name, Section::number).map(|x| vec![(key.into(), x)]);
            let values: Vec<(String, f64)> = match table.section(name) {
                _ if parts.is_empty() => one(&key)?,
                Ok(Some(inner)) => {
                    self.read_design(&inner, &key)?;
                    continue;
                }
                _ if key == "prf_hz" => one(PRF).or_else(|_| pair(["min", "max"], PRF_FORMS))?,
                _ if parts == ["inner", "outer"] => {
                    pair(["inner", "outer"], "two numbers, as in [inner, outer]")?
                }
                _ => {
                    let example = joined(&key, parts[0]);
                    let advice = format!("name one of its parts, as in {example} = 1.5");
                    return Err(table.fault(name, advice));
                }
            };
            let texts = table.words(name)?.unwrap_or_default();
            for ((key, value), text) in values.into_iter().zip(texts) {
                check_result(&key, value).map_err(|advice| table.fault(name, advice))?;
                self.design.insert(key, Typed { value, decimals: decimals_of(&text) });
            }
        }
        Ok(())
    }

    fn read_errors(&mut self, table: &Section, radar: Radar) -> Result<()> {
        table.allow_only(&SCENES.map(|scene| scene.name()))?;
        for scene in SCENES {
            let key = &plain_name(scene.name());
            let expected = "the errors in m/s and in degrees, as in [1.3, 15.1]";
            let Some(pair) = table.number_pair(key, expected)? else { continue };
            if !pair.iter().all(|error| error.is_finite() && *error > 0.0) {
                let fault =
                    format!("the errors of \"{}\" must be positive and finite", scene.name());
                return Err(table.fault(key, fault));
            }
            let [speed_m_s, direction_deg] = pair;
            self.errors.insert((radar, scene), Published { speed_m_s, direction_deg });
        }
        Ok(())
    }

    /// Each table that has a value, as TOML whose paths start at `folder`.
    pub(super) fn to_toml(&self, folder: &Path) -> Result<String> {
        let mut text = String::new();
        let mut add = |name: &str, lines: Vec<String>| {
            if !lines.is_empty() {
                _ = writeln!(text, "\n[published.{name}]\n{}", lines.join("\n"));
            }
        };
        let inputs = self.requirements.iter().map(|input| line_of(input, folder));
        add("table2", inputs.collect::<Result<_>>()?);
        let result = |(key, &Typed { value, decimals })| format!("{key} = {value:.decimals$}");
        add("table3", self.design.iter().map(result).collect());
        for (name, changes) in REFERENCE_TABLES.into_iter().zip(&self.references) {
            add(name, changes.iter().map(|(key, value)| format!("{key} = {value}")).collect());
        }
        for (name, radar) in ERROR_TABLES.into_iter().zip(Radar::PAPERS) {
            let line = |scene| {
                let errors = self.errors.get(&(radar, scene))?;
                Some(format!(
                    "\"{}\" = {:?}",
                    scene.name(),
                    [errors.speed_m_s, errors.direction_deg]
                ))
            };
            add(name, SCENES.into_iter().filter_map(line).collect());
        }
        Ok(text)
    }
}

fn line_of(input: &Input, folder: &Path) -> Result<String> {
    let value = match input {
        Input::Number(_, value) => format!("{value:?}"),
        Input::Model(source) => Value::from(relative_model(source, folder)?).to_string(),
        Input::Polarizations([inner, outer]) => format!("[\"{inner}\", \"{outer}\"]"),
    };
    Ok(format!("{} = {value}", input.key()))
}
