//! Whether a wind is measured along its grid, or from true east and north.

use netcdf::AttributeValue;

use super::place::mapping;
use super::source::Entry;
use super::variable::{Variable, mentions};
use crate::formats::plain_name;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frame {
    Grid,
    Earth,
}

/// Phrases that say so outright, without "the", "model" and "native".
const SAYS_GRID: &str = "grid_relative relative_to_grid relative_to_projection respect_to_grid \
    along_grid grid_aligned grid_oriented grid_north projection_space winds_grid";
const SAYS_EARTH: &str = "earth_relative relative_to_earth respect_to_earth earth_rotated \
    rotated_to_earth earth_coordinates true_north geographic_north true_east winds_n_s";
/// Words that only name an axis, from the surest.
const GRID_AXES: &str = "x_wind y_wind xwind ywind grid_eastward grid_northward";
const EARTH_AXES: &str = "eastward northward earth true geographic umet vmet umet10 vmet10 uvmet10";
const LETTERED_AXES: &str = "x_component y_component x_direction y_direction x_axis y_axis \
    along_x along_y xi_component eta_component xi_direction eta_direction";

/// Words for GRIB, its files and its converters.
const GRIB: &str = "grib grib1 grib2 grb grb2 cfgrib wgrib wgrib2";
/// In GRIB's resolution and component flags (table 3.3 of edition 2).
const GRID_RELATIVE_BIT: u8 = 8;

/// The frame that `text` states, unless it states both.
fn stated_in(text: &str) -> Option<Frame> {
    let mut text = format!("_{}_", plain_name(text));
    for filler in ["_the_", "_model_", "_native_"] {
        text = text.replace(filler, "_");
    }
    // A direction is counted from a north, but a wind that comes "from grid-relative" ones is not.
    let is_denied = |before: &str, phrase: &str| {
        before.ends_with("_not") || before.ends_with("_from") && !phrase.ends_with("north")
    };
    let says = |phrases: &str| {
        phrases.split(' ').any(|phrase| {
            let pattern = format!("_{phrase}_");
            text.match_indices(&pattern).any(|(at, _)| !is_denied(&text[..at], phrase))
        })
    };
    match (says(SAYS_GRID), says(SAYS_EARTH)) {
        (true, false) => Some(Frame::Grid),
        (false, true) => Some(Frame::Earth),
        _ => None,
    }
}

/// The frame whose axes `text` names.
fn named_in(text: &str) -> Option<Frame> {
    let kinds =
        [(GRID_AXES, Frame::Grid), (EARTH_AXES, Frame::Earth), (LETTERED_AXES, Frame::Grid)];
    kinds.into_iter().find(|(words, _)| mentions(text, words)).map(|(_, frame)| frame)
}

/// GRIB's flag, if `attribute` holds it as ecCodes or netCDF-Java name it.
fn grib_flag_in(variable: &Variable, attribute: &str) -> Option<Frame> {
    let number = || variable.number(attribute).ok().flatten();
    let is_along_grid = match attribute.rsplit('_').next()? {
        "uvRelativeToGrid" => number()? != 0.0,
        "resolutionAndComponentFlags" | "ResCompFlag" => number()? as u8 & GRID_RELATIVE_BIT != 0,
        "VectorComponentFlag" | "Winds" => match variable.text(attribute).as_str() {
            "gridrelative" | "relative" => true,
            "easterlynortherlyrelative" | "true" => false,
            _ => return None,
        },
        _ => return None,
    };
    Some(if is_along_grid { Frame::Grid } else { Frame::Earth })
}

/// GRIB's flag, on the variable or on its grid mapping.
fn grib_flag(entry: Entry) -> Option<Frame> {
    [entry.variable].into_iter().chain(mapping(entry)).find_map(|variable| {
        variable.attributes.names().find_map(|name| grib_flag_in(variable, name))
    })
}

/// What a component says of itself. Converters write `eastward_wind` whatever the frame, so any
/// sign of the grid comes before that.
pub(super) fn of_component(entry: Entry) -> Option<Frame> {
    let variable = entry.variable;
    let in_comment = stated_in(&variable.text("comment"));
    grib_flag(entry)
        .or_else(|| stated_in(&variable.label()))
        .or(in_comment.filter(|&frame| frame == Frame::Grid))
        .or_else(|| named_in(&variable.text("standard_name")))
        .or(in_comment)
        .or_else(|| named_in(&variable.label()))
}

/// Whether a component only seems to point east or north. Converters of GRIB call it
/// `eastward_wind` by default, and some drop the flag that would say otherwise.
pub(super) fn is_only_a_default(entry: Entry) -> bool {
    let variable = entry.variable;
    let is_stated = grib_flag(entry).is_some()
        || stated_in(&variable.text("comment")).is_some()
        || mentions(&variable.label(), "earth true geographic");
    !is_stated && is_from_grib(entry)
}

/// Whether the attributes of a variable, or of its file, show that it was converted from GRIB.
fn is_from_grib(entry: Entry) -> bool {
    let own = &entry.variable.attributes;
    let speaks_of_grib = |(name, value): &(String, AttributeValue)| {
        mentions(name, GRIB) || matches!(value, AttributeValue::Str(text) if mentions(text, GRIB))
    };
    // CDO keeps only the parameter's number.
    ["param", "code"].iter().any(|name| own.get(name).is_some())
        || own.0.iter().chain(&entry.source.attributes.0).any(speaks_of_grib)
}

/// A direction is from true north unless it says otherwise. GRIB's flag is about components, so
/// here it only raises a doubt.
pub(super) fn of_direction(entry: Entry) -> Option<Frame> {
    let variable = entry.variable;
    let is_doubtful = grib_flag(entry) == Some(Frame::Grid) && !mentions(&variable.units(), "true");
    stated_in(&variable.label())
        .or_else(|| stated_in(&variable.text("comment")))
        .or((!is_doubtful).then_some(Frame::Earth))
}

/// What the rest of the file shows: WRF's winds follow its grid, and NCL writes a note.
pub(super) fn of_file(entry: Entry) -> Option<Frame> {
    if entry.source.attributes.get("MAP_PROJ").is_some() {
        return Some(Frame::Grid);
    }
    let rotations = entry.near(|other| other.text("long_name") == "vector rotation angle");
    stated_in(&rotations.first()?.text("note1"))
}
