//! A variable at one time and level, north up and cut to the box.

use ndarray::{Array2, Zip};

use super::cut::Cut;
use super::grid::{self, Grid};
use super::options::{SLACK, When};
use super::place::Place;
use super::source::Entry;
use super::time::Times;
use super::values::{Loss, Value};
use super::{Region, curvilinear};
use crate::error::Result;
use crate::units::Degrees;
use crate::wind::{Coordinates, MAX_CELLS};

pub(super) struct Layer {
    pub(super) cells: Array2<Value>,
    pub(super) grid: Grid,
    pub(super) step: usize,
    /// How many time steps the variable has.
    pub(super) steps: usize,
    pub(super) time: Option<String>,
    /// The plane of the file that holds the cells.
    pub(super) cut: Cut,
}

/// The grid, of whichever kind the positions make it.
fn grid_of(
    entry: Entry,
    place: Option<&Place>,
    cut: &Cut,
    region: Option<&Region>,
) -> Result<Grid> {
    let Some(place) = place else { return grid::bare(entry, cut, region) };
    let [rows, columns] = cut.shape();
    let [lat, lon] = place.variables.map(|variable| cut.varies(variable));
    let is_regular = !lat[1] && !lon[0] && (lat[0] || rows == 1) && (lon[1] || columns == 1);
    match is_regular && place.pole.is_none() {
        true => grid::regular(place, cut, region),
        false => curvilinear::grid(place, cut, region),
    }
}

impl Layer {
    /// Of the steps that `when` allows, reads the first that is not empty.
    pub(super) fn read(entry: Entry, when: Option<&When>, region: Option<&Region>) -> Result<Self> {
        let place = Place::find(entry)?;
        let mut cut = Cut::new(entry, place.as_ref())?;
        let times = Times::find(entry, &cut)?;
        let steps = times.choose(when)?;
        let whole = cut.shape().into_iter().fold(1, usize::saturating_mul);
        let mut at = |step| Self::at(entry, place.as_ref(), &mut cut, &times, step, region);
        let first = at(steps[0])?;
        if !first.is_empty() {
            return Ok(first);
        }
        // The search reads about as much as the largest layer would.
        let is_searched = matches!(first.grid.coordinates, Some(Coordinates::Curvilinear { .. }));
        let tries = (MAX_CELLS / if is_searched { whole } else { first.cells.len() }).max(4);
        for (skipped, &step) in steps.iter().enumerate().skip(1).take(tries) {
            let mut later = at(step)?;
            if !later.is_empty() {
                let date = later.time.as_ref().map(|time| format!(" ({time})")).unwrap_or_default();
                later.grid.warnings.push(format!(
                    "{skipped} empty time steps are passed over, and step {step}{date} is read"
                ));
                return Ok(later);
            }
        }
        Ok(first)
    }

    fn at(
        entry: Entry,
        place: Option<&Place>,
        cut: &mut Cut,
        times: &Times,
        step: usize,
        region: Option<&Region>,
    ) -> Result<Self> {
        cut.indices.extend(times.indices(step));
        let mut grid = grid_of(entry, place, cut, region)?;
        let mut cells = grid.read(cut, entry.variable, region)?;
        // ERA5 keeps each time in one of its experiment versions, and leaves the others missing.
        if let Some(versions) = cut.versions.clone() {
            for version in 1..versions.len {
                cut.indices.push((versions.clone(), version));
                let other = grid.read(cut, entry.variable, region)?;
                cut.indices.pop();
                Zip::from(&mut cells).and(&other).for_each(|kept, &other| *kept = kept.or(other));
            }
        }
        grid.warnings.extend(place.and_then(|place| place.pole_warning(entry)));
        Ok(Self { cells, grid, step, steps: times.len, time: times.label(step), cut: cut.clone() })
    }

    /// Whether nothing was written here. A value out of its valid range is something.
    pub(super) fn is_empty(&self) -> bool {
        !self.cells.iter().any(|cell| matches!(cell, Ok(_) | Err(Loss::Invalid(_))))
    }

    pub(super) fn shares_grid_with(&self, other: &Self) -> bool {
        let apart = |a: Degrees, b: Degrees| Degrees(a.0 - b.0).wrapped().0.abs() > SLACK;
        let (rows, columns) = self.cells.dim();
        let differ = |a: &Coordinates, b: &Coordinates, at| {
            let (a, b) = (a.position(at), b.position(at));
            apart(a.latitude, b.latitude) || apart(a.longitude, b.longitude)
        };
        (rows, columns) == other.cells.dim()
            && match (&self.grid.coordinates, &other.grid.coordinates) {
                (Some(a @ Coordinates::Regular { .. }), Some(b @ Coordinates::Regular { .. })) => {
                    let edges = (0..rows).map(|row| (row, 0)).chain((0..columns).map(|c| (0, c)));
                    !edges.into_iter().any(|at| differ(a, b, at))
                }
                (Some(a), Some(b)) => {
                    !ndarray::indices((rows, columns)).into_iter().any(|at| differ(a, b, at))
                }
                (a, b) => a.is_none() && b.is_none(),
            }
    }
}
