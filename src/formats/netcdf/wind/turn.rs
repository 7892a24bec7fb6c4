//! Turning a wind that follows its grid to true east and north.

use std::ops::Range;

use ndarray::{Array2, Axis};

use super::angle::{self, Orientation, Stored};
use super::clues::{Part, Role};
use super::frame::{self, Frame};
use super::layer::Layer;
use super::place::mapping;
use super::source::Entry;
use super::variable::is_among;
use crate::error::Result;
use crate::units::Degrees;
use crate::wind::{Coordinates, Wind};

/// A grid that is turned by less than this many degrees is not worth a doubt.
const SLIGHT: f64 = 0.5;

/// The frame of the wind, if the file says and does not contradict itself.
fn frame_of(pair: &[Part; 2], has_angle: bool) -> Option<Frame> {
    let [first, second] = pair;
    if second.role == Role::Direction {
        return second.frame();
    }
    match (first.frame(), second.frame()) {
        (Some(Frame::Earth), Some(Frame::Earth)) if frame::is_only_a_default(first.entry) => None,
        (Some(one), Some(other)) => (one == other).then_some(one),
        // A model stores its grid's angle because its vectors need it.
        (None, None) => frame::of_file(first.entry).or(has_angle.then_some(Frame::Grid)),
        (one, other) => one.or(other),
    }
}

/// The block of the file that holds the layer's cells and their neighbours.
fn surroundings(layer: &Layer) -> [Range<usize>; 2] {
    [0, 1].map(|axis| {
        let first = layer.grid.picks[axis].iter().min().unwrap_or(&0);
        let last = layer.grid.picks[axis].iter().max().unwrap_or(&0);
        first.saturating_sub(1)..(last + 2).min(layer.cut.shape()[axis])
    })
}

/// The orientation of the layer's cells: by the file's own angles, and elsewhere by its positions.
fn orientation_of(
    entry: Entry,
    layer: &Layer,
    stored: Option<&Stored>,
    warnings: &mut Vec<String>,
) -> Result<Option<Orientation>> {
    let part = surroundings(layer);
    let stored = stored.map(|stored| stored.read(&layer.cut, &part)).transpose()?;
    let has_gaps = stored.as_ref().is_none_or(|angles| angles.is_any_nan());
    let seen = match layer.grid.coordinates {
        Some(Coordinates::Curvilinear { .. }) if has_gaps => {
            angle::from_positions(entry, &layer.cut, &part, warnings)?
        }
        _ => None,
    };
    let unmirrored = || Some(Orientation { angles: stored.clone()?, is_mirrored: false });
    let Some(mut orientation) = seen.or_else(unmirrored) else { return Ok(None) };
    if let Some(stored) = &stored {
        let prefer_stored = |angle: &mut f64, &stored: &f64| {
            *angle = if stored.is_nan() { *angle } else { stored };
        };
        orientation.angles.zip_mut_with(stored, prefer_stored);
    }
    for axis in [0, 1] {
        let picks: Vec<usize> =
            layer.grid.picks[axis].iter().map(|i| i - part[axis].start).collect();
        orientation.angles = orientation.angles.select(Axis(axis), &picks);
    }
    if layer.grid.transposed {
        orientation.angles.swap_axes(0, 1);
    }
    Ok(Some(orientation))
}

/// Whether the layer's own axes are east and north, and no other grid's are in question.
fn is_upright(entry: Entry, layer: &Layer) -> bool {
    let projection = mapping(entry).map(|mapping| mapping.text("grid_mapping_name"));
    matches!(layer.grid.coordinates, Some(Coordinates::Regular { .. }))
        && projection.is_none_or(|name| is_among(&name, "latitude_longitude mercator"))
}

/// Turns the winds that have an angle, and counts those that have none.
fn turn(winds: &mut Array2<Option<Wind>>, orientation: &Orientation) -> usize {
    let mut left = 0;
    winds.zip_mut_with(&orientation.angles, |wind, &angle| match wind {
        Some(_) if angle.is_nan() => left += 1,
        Some(wind) => {
            let stored = wind.from_direction;
            let from_y_axis =
                if orientation.is_mirrored { Degrees(180.0) - stored } else { stored };
            *wind = Wind::new(wind.speed_m_s, from_y_axis - Degrees(angle));
        }
        None => {}
    });
    left
}

/// Turns `winds` if the file says that they follow the grid. Warns where that, or the angle,
/// cannot be known.
pub(super) fn to_true_north(
    winds: &mut Array2<Option<Wind>>,
    entries: &[Entry],
    pair: &[Part; 2],
    layer: &Layer,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let entry = pair[0].entry;
    let stored = Stored::find(entries, entry);
    match frame_of(pair, stored.is_some()) {
        Some(Frame::Earth) => {}
        Some(Frame::Grid) => {
            let left = match orientation_of(entry, layer, stored.as_ref(), warnings)? {
                Some(orientation) => turn(winds, &orientation),
                None if is_upright(entry, layer) => 0,
                None => winds.iter().flatten().count(),
            };
            if left > 0 {
                warnings.push(format!(
                    "the wind is relative to the grid, whose angle is unknown in {left} cells; its \
                     axes are taken as east and north there; add the grid's latitude and longitude"
                ));
            }
        }
        None => {
            let is_regular = matches!(layer.grid.coordinates, Some(Coordinates::Regular { .. }));
            if is_regular || entry.variable.dimensions.len() < 2 {
                return Ok(());
            }
            let is_turned = |orientation: Orientation| {
                orientation.angles.iter().any(|angle| angle.abs() > SLIGHT)
            };
            if orientation_of(entry, layer, None, &mut Vec::new())?.is_none_or(is_turned) {
                warnings.push(
                    "the wind may be relative to the grid; its axes are taken as east and north; \
                     to settle it, put \"grid-relative\" or \"earth-relative\" in its long_name"
                        .into(),
                );
            }
        }
    }
    Ok(())
}
