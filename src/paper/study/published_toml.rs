//! A study's `[published]`: the paper's own Tables 3 and 6 to 8, from a reader who has them.

use std::fmt::Write;

use super::outputs::OUTPUTS;
use super::published::{ERROR_TABLES, GivenValues, Published, SCENES};
use crate::error::{Result, invalid, within};
use crate::formats::toml::section::Section;
use crate::paper::names::Radar;

pub(super) fn read(published: &Section) -> Result<GivenValues> {
    within("[published]", published.allow_only(&[&["table3"], &ERROR_TABLES[..]].concat()))?;
    let table = |name: &str| within("[published]", published.section_or_empty(name));
    let mut given = GivenValues::default();
    within("[published.table3]", given.read_design(&table("table3")?))?;
    for (name, radar) in ERROR_TABLES.into_iter().zip(Radar::PAPERS) {
        within(&format!("[published.{name}]"), given.read_errors(&table(name)?, radar))?;
    }
    Ok(given)
}

/// The start of a key such as `prf_hz.chosen`, and its part if it has one.
fn split(key: &str) -> (&str, Option<&str>) {
    key.split_once('.').map_or((key, None), |(head, part)| (head, Some(part)))
}

/// The value of one of Table 3's keys. A pair may be `key.inner` and `key.outer`, or a list.
fn design_value(table: &Section, key: &str) -> Result<Option<f64>> {
    let (head, Some(part)) = split(key) else { return table.number(key) };
    let siblings = OUTPUTS.iter().map(|output| split(output.key)).filter(|(own, _)| *own == head);
    let parts: Vec<&str> = siblings.filter_map(|(_, part)| part).collect();
    match table.section(head) {
        Ok(None) => Ok(None),
        Ok(Some(values)) => values.allow_only(&parts).and_then(|()| values.number(part)),
        Err(_) if parts == ["inner", "outer"] => {
            let pair = table.number_pair(head, "two numbers, as in [inner, outer]")?;
            Ok(pair.map(|[inner, outer]| if part == "inner" { inner } else { outer }))
        }
        Err(_) => Err(table.fault(head, format!("name one of its parts, as in {key} = 1.5"))),
    }
}

impl GivenValues {
    fn read_design(&mut self, table: &Section) -> Result<()> {
        table.allow_only(&OUTPUTS.map(|output| split(output.key).0))?;
        for key in OUTPUTS.map(|output| output.key) {
            let Some(value) = design_value(table, key)? else { continue };
            let is_level = split(key).0.ends_with("_db");
            if !value.is_finite() || value <= 0.0 && !is_level {
                return Err(table.fault(split(key).0, "give a finite number above 0"));
            }
            self.design.insert(key, value);
        }
        Ok(())
    }

    fn read_errors(&mut self, table: &Section, radar: Radar) -> Result<()> {
        // A key's punctuation does not count, so `random:5` is read as `random_5`.
        let keys = SCENES.map(|scene| scene.name().replace(':', "_"));
        let known = table.allow_only(&keys.each_ref().map(String::as_str));
        known.map_err(|error| invalid!("{}", error.to_string().replace("random_", "random:")))?;
        for (scene, key) in SCENES.into_iter().zip(&keys) {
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

    /// Each table that has a value, as TOML.
    pub(super) fn to_toml(&self) -> String {
        let mut text = String::new();
        if !self.design.is_empty() {
            text += "\n[published.table3]\n";
        }
        for (key, value) in &self.design {
            _ = writeln!(text, "{key} = {value:?}");
        }
        for (name, radar) in ERROR_TABLES.into_iter().zip(Radar::PAPERS) {
            let mut heading = Some(format!("\n[published.{name}]\n"));
            for scene in SCENES {
                let Some(errors) = self.errors.get(&(radar, scene)) else { continue };
                text.extend(heading.take());
                let pair = [errors.speed_m_s, errors.direction_deg];
                _ = writeln!(text, "\"{}\" = {pair:?}", scene.name());
            }
        }
        text
    }
}
