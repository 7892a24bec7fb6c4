//! What a background says of the files that it read.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use indexmap::{IndexMap, IndexSet};

use super::layer::Layer;
use super::source::Entry;

/// So many names are given before the rest are only counted.
const MOST_NAMED: usize = 3;

/// As in `a, b and c`, or `a, b, c and 4 more`.
fn listed(names: impl ExactSizeIterator<Item = impl ToString>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let mut names: Vec<String> = names.take(MOST_NAMED).map(|name| name.to_string()).collect();
    let last = if more > 0 { format!("{more} more") } else { names.pop().unwrap_or_default() };
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

fn files(paths: &IndexSet<&Path>) -> String {
    listed(paths.iter().map(|path| path.display()))
}

/// Each warning once, with the files that it is about.
#[derive(Default)]
pub(super) struct Warnings<'f>(IndexMap<String, IndexSet<&'f Path>>);

impl<'f> Warnings<'f> {
    /// Adds `warnings` that are about the file of this variable.
    pub(super) fn add(&mut self, about: Entry<'f>, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            self.0.entry(warning).or_default().insert(about.source.path);
        }
    }

    pub(super) fn lines(&self) -> Vec<String> {
        self.0.iter().map(|(warning, paths)| format!("{}: {warning}", files(paths))).collect()
    }
}

/// The variables, files and time steps that were used.
#[derive(Default)]
pub(super) struct Taken<'f> {
    variables: IndexSet<&'f str>,
    pub(super) files: IndexSet<&'f Path>,
    times: BTreeSet<String>,
}

impl<'f> Taken<'f> {
    pub(super) fn add(&mut self, entry: Entry<'f>, layer: &Layer) {
        self.variables.insert(&entry.variable.path);
        self.files.insert(entry.source.path);
        self.times.extend(layer.time.clone());
    }
}

impl fmt::Display for Taken<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables = listed(self.variables.iter().map(|name| format!("`{name}`")));
        write!(f, "{variables} of {}", files(&self.files))?;
        match Vec::from_iter(&self.times)[..] {
            [] => write!(f, " (undated)"),
            [only] => write!(f, " ({only})"),
            [first, .., last] => write!(f, " ({} steps, {first} to {last})", self.times.len()),
        }
    }
}
