//! How a study differs from ours.

use indexmap::IndexMap;

use super::Study;
use crate::design::Requirements;

impl Study {
    /// A phrase for each input in which this study differs from ours, such as
    /// `[radar] pulse_width_ms = 0.5 (ours is 0.75)`. There is none if it means the same.
    pub fn changes(&self) -> Vec<String> {
        let ours = Self { radar: Some(Requirements::multimode()), ..Self::default() };
        let (Ok(own), Ok(ours)) = (self.settings(".".as_ref()), ours.settings(".".as_ref())) else {
            return vec!["it names a file that cannot be found".into()];
        };
        let (own, ours) = (lines_by_key(&own), lines_by_key(&ours));
        let mut changes = Vec::new();
        for (key, &value) in &own {
            match ours.get(&key.replace("[published.table2]", "[radar]")) {
                // The list of guesses follows from the other keys, but for what it settles.
                _ if key == "guesses" => {}
                Some(&usual) if usual != value => {
                    changes.push(format!("{key} = {value} (ours is {usual})"))
                }
                _ if ours.contains_key(key) => {}
                _ => changes.push(format!("{key} = {value}")),
            }
        }
        let is_expected = |key: &&String| self.radar.is_some() || !key.starts_with("[radar]");
        let missing = ours.keys().filter(is_expected).filter(|key| !own.contains_key(*key));
        changes.extend(missing.map(|key| format!("{key} is left out")));
        changes.extend(self.settled.iter().map(|key| format!("{key} is no longer a guess")));
        changes
    }
}

/// The values of a saved study, under keys such as `[radar] kp`.
fn lines_by_key(text: &str) -> IndexMap<String, &str> {
    let mut table = "";
    let mut values = IndexMap::new();
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        if line.starts_with('[') {
            table = line;
        } else if let Some((key, value)) = line.split_once(" = ") {
            values.insert(format!("{table} {key}").trim_start().to_owned(), value);
        }
    }
    values
}
