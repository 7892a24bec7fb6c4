//! Cutting a horizontal plane out of a variable with any dimensions in any order.

use std::ops::Range;

use ndarray::{Array2, ShapeBuilder};

use super::dates::is_time;
use super::level;
use super::place::Place;
use super::source::Entry;
use super::values::{Limits, Value};
use super::variable::{Dimension, Variable, mentions};
use crate::error::{Result, bail, invalid};

/// Whether a dimension numbers a cell's ambiguous winds.
fn is_rank(dimension: &Dimension) -> bool {
    let name = dimension.name.to_lowercase();
    ["rank", "amb", "solution", "nsol", "alias"].iter().any(|part| name.contains(part))
}

fn is_member(dimension: &Dimension) -> bool {
    mentions(&dimension.name, "member ensemble ens realization")
}

/// Whether a variable holds several winds for each cell, by rank. Plain HDF5 gives its dimensions
/// no names, so any that has no other meaning counts too.
pub(super) fn is_ranked(entry: Entry) -> bool {
    let place = Place::find(entry).ok().flatten();
    let spare = Cut::new(entry, place.as_ref()).map(|cut| cut.others).unwrap_or_default();
    // ECMWF's members lie along `number`.
    let is_unexplained = |d: &Dimension| d.len > 1 && !is_member(d) && d.name != "number";
    entry.variable.dimensions.iter().any(is_rank) || spare.iter().any(is_unexplained)
}

/// What each of a variable's dimensions is for.
#[derive(Clone, Default)]
pub(super) struct Cut {
    /// The rows and the columns.
    pub(super) plane: [Option<Dimension>; 2],
    pub(super) times: Vec<Dimension>,
    /// ERA5's experiment versions.
    pub(super) versions: Option<Dimension>,
    /// The dimensions that have no known meaning.
    pub(super) others: Vec<Dimension>,
    /// Where to cut a dimension, if not at 0. The last entry for it counts.
    pub(super) indices: Vec<(Dimension, usize)>,
}

impl Cut {
    pub(super) fn new(entry: Entry, place: Option<&Place>) -> Result<Self> {
        let (variable, mut cut) = (entry.variable, Self::default());
        if let Some(empty) = variable.dimensions.iter().find(|dimension| dimension.len == 0) {
            bail!(
                "`{}` holds no data, since `{}` has length 0; download it again",
                variable.path,
                empty.name
            );
        }
        let spanned = |d: &Dimension| place.is_some_and(|p| p.spans(d));
        for dimension in variable.dimensions.iter().cloned() {
            if dimension.name == "expver" {
                cut.versions = Some(dimension);
            } else if is_time(entry, &dimension) {
                cut.times.push(dimension);
            } else if let Some((_, index)) = level::along(entry, &dimension) {
                cut.indices.push((dimension, index));
            } else {
                cut.others.push(dimension);
            }
        }
        let may_be_grid = |d: &Dimension| spanned(d) || !is_rank(d) && !is_member(d);
        // Where positions change with time and there is no grid without it, time numbers a swath's
        // rows.
        if cut.others.iter().filter(|d| may_be_grid(d)).count() < 2 {
            cut.others.extend(cut.times.extract_if(.., |d| spanned(d)));
            cut.others.sort_by_key(|d| variable.dimensions.iter().position(|other| other == d));
        }
        let is_located = cut.others.iter().any(spanned);
        let mut flat = cut.others.clone();
        flat.retain(|d| if is_located { spanned(d) } else { may_be_grid(d) });
        while let Some(single) = flat.iter().position(|d| d.len == 1).filter(|_| flat.len() > 2) {
            flat.remove(single);
        }
        cut.plane[1] = flat.pop();
        cut.plane[0] = flat.pop();
        cut.others.retain(|d| !cut.plane.iter().flatten().any(|kept| kept == d));
        // A dimension of any name is a time if dates lie along it.
        cut.times.extend(cut.others.extract_if(.., |d| {
            let is_dated = |v: &Variable| v.text("units").contains("since");
            !entry.near(|v| v.dimensions == std::slice::from_ref(d) && is_dated(v)).is_empty()
        }));
        // Rows follow a latitude that has one dimension of its own.
        if let (Some(Place { variables: [lat, lon], .. }), Some(across)) = (place, &cut.plane[1])
            && lat.spans(across)
            && !lon.spans(across)
        {
            cut.plane.swap(0, 1);
        }
        Ok(cut)
    }

    /// A warning for each dimension that has no known meaning.
    pub(super) fn spare_warnings(&self) -> impl Iterator<Item = String> {
        let spare = self.others.iter().filter(|other| other.len > 1);
        spare.map(|Dimension { name, len }| {
            format!("`{name}` has {len} values, and the first is used")
        })
    }

    pub(super) fn shape(&self) -> [usize; 2] {
        self.plane.each_ref().map(|dimension| dimension.as_ref().map_or(1, |d| d.len))
    }

    /// Whether the variable varies along the rows, and along the columns.
    pub(super) fn varies(&self, variable: &Variable) -> [bool; 2] {
        self.plane.each_ref().map(|dimension| dimension.as_ref().is_some_and(|d| variable.spans(d)))
    }

    /// A block of the plane, with one row or column where the variable lacks that dimension.
    pub(super) fn read(
        &self,
        variable: &Variable,
        part: &[Range<usize>; 2],
        limits: Limits,
    ) -> Result<Array2<Value>> {
        let positions = self.plane.each_ref().map(|dimension| {
            variable.dimensions.iter().position(|d| Some(d) == dimension.as_ref())
        });
        let block = variable.dimensions.iter().enumerate().map(|(i, dimension)| {
            let index = self.indices.iter().rfind(|cut| cut.0 == *dimension).map_or(0, |cut| cut.1);
            let axis = positions.iter().position(|&position| position == Some(i));
            axis.map_or(index..index + 1, |axis| part[axis].clone())
        });
        let cells = variable.cells(&block.collect::<Vec<_>>(), limits)?;
        let [rows, columns] = [0, 1].map(|axis| positions[axis].map_or(1, |_| part[axis].len()));
        Array2::from_shape_vec((rows, columns).set_f(positions[0] > positions[1]), cells).map_err(
            |_| invalid!("`{}` repeats a dimension; give each axis its own", variable.path),
        )
    }

    /// The cells at these rows and columns, in this order. Nothing else is read.
    pub(super) fn gather(
        &self,
        variable: &Variable,
        picks: &[Vec<usize>; 2],
    ) -> Result<Array2<Value>> {
        let is_run = |picks: &Vec<usize>| picks.is_sorted_by(|a, b| a + 1 == *b);
        if let [[top, .., bottom], [left, .., right]] = picks.each_ref().map(Vec::as_slice)
            && picks.iter().all(is_run)
        {
            let cells = self.read(variable, &[*top..bottom + 1, *left..right + 1], Limits::Kept)?;
            let is_in_order = cells.is_standard_layout();
            return Ok(if is_in_order { cells } else { cells.as_standard_layout().into_owned() });
        }
        let sorted = picks.each_ref().map(|picks| {
            let mut sorted: Vec<(usize, usize)> = picks.iter().copied().zip(0..).collect();
            sorted.sort_unstable();
            sorted
        });
        let runs = |axis: usize| sorted[axis].chunk_by(|a, b| a.0 + 1 == b.0);
        let mut cells = Array2::from_elem((picks[0].len(), picks[1].len()), Ok(0.0));
        for (rows, columns) in runs(0).flat_map(|rows| runs(1).map(move |columns| (rows, columns)))
        {
            let part = [rows, columns].map(|run| run[0].0..run[0].0 + run.len());
            for ((row, column), &cell) in self.read(variable, &part, Limits::Kept)?.indexed_iter() {
                cells[(rows[row].1, columns[column].1)] = cell;
            }
        }
        Ok(cells)
    }
}
