//! The variables of a file, in all its groups, and which of them belong together.

use std::path::Path;

use super::files::OpenFiles;
use super::variable::{Attributes, Dimension, Variable};
use crate::error::Result;

pub(super) struct Source<'f> {
    pub(super) path: &'f Path,
    pub(super) attributes: Attributes,
    variables: Vec<Variable<'f>>,
}

fn collect_paths(group: &netcdf::Group, parent: &str, paths: &mut Vec<String>) {
    let prefix = format!("{parent}{}/", group.name());
    paths.extend(group.variables().map(|variable| prefix.clone() + &variable.name()));
    group.groups().for_each(|inner| collect_paths(&inner, &prefix, paths));
}

impl<'f> Source<'f> {
    pub(super) fn read(path: &'f Path, open_files: &'f OpenFiles) -> Result<Self> {
        let file = open_files.get(path)?;
        let mut paths = Vec::new();
        if let Some(root) = file.root() {
            root.groups().for_each(|group| collect_paths(&group, "", &mut paths));
        }
        let at_root = file.variables().map(|stored| (stored.name(), stored));
        let grouped = paths.iter().filter_map(|name| Some((name.clone(), file.variable(name)?)));
        let describe = |(name, stored)| Variable::new(name, &stored, path, open_files);
        let variables = at_root.chain(grouped).map(describe).collect();
        Ok(Self { path, attributes: Attributes::read(file.attributes()), variables })
    }
}

/// A variable, in the file that holds its coordinates.
#[derive(Clone, Copy)]
pub(super) struct Entry<'f> {
    pub(super) source: &'f Source<'f>,
    pub(super) variable: &'f Variable<'f>,
}

pub(super) fn entries<'f>(sources: &'f [Source]) -> impl Iterator<Item = Entry<'f>> {
    sources
        .iter()
        .flat_map(|source| source.variables.iter().map(move |variable| Entry { source, variable }))
}

impl<'f> Entry<'f> {
    pub(super) fn shares_file_with(self, other: Self) -> bool {
        std::ptr::eq(self.source, other.source)
    }

    /// CF's order of search: the same group, then those above it, then the rest.
    pub(super) fn distance(self, other: &Variable) -> [usize; 2] {
        let [own, other] = [self.variable, other].map(|v| v.group().split_terminator('/'));
        let shared = own.clone().zip(other.clone()).take_while(|(a, b)| a == b).count();
        [other.count() - shared, own.count() - shared]
    }

    /// The file's variables that are `wanted`, nearest first.
    pub(super) fn near(self, wanted: impl Fn(&Variable) -> bool) -> Vec<&'f Variable<'f>> {
        let mut found: Vec<_> = self.source.variables.iter().filter(|v| wanted(v)).collect();
        found.sort_by_key(|other| self.distance(other));
        found
    }

    /// The variables that have no dimension which this one lacks, nearest first.
    pub(super) fn within(self) -> Vec<&'f Variable<'f>> {
        self.near(|other| other.dimensions.iter().all(|d| self.variable.spans(d)))
    }

    /// The coordinate variable of a dimension.
    pub(super) fn axis(self, dimension: &Dimension) -> Option<&'f Variable<'f>> {
        self.near(|other| other.is_axis() && other.spans(dimension)).first().copied()
    }

    /// Whether an attribute such as `coordinates` names `other`, alone or by a path.
    pub(super) fn names(self, attribute: &str, other: &Variable) -> bool {
        let path = format!("/{}", other.path.to_lowercase());
        self.variable.text(attribute).split([',', ':']).flat_map(str::split_whitespace).any(
            |name| match name.starts_with('/') {
                true => path == name,
                false => path.ends_with(&format!("/{}", name.trim_start_matches(['.', '/']))),
            },
        )
    }

    /// Whether `other` is an axis of this variable, or is listed among its coordinates.
    pub(super) fn has_coordinate(self, other: &Variable) -> bool {
        other.is_axis() || self.names("coordinates", other)
    }
}
