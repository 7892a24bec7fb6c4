//! The quality flags of a retrieved wind, as `invert` writes them.

use super::layer::Layer;
use super::source::Entry;
use super::variable::{Variable, is_among};
use crate::wind::WindField;

/// The meanings that mark a wind as none of the open sea.
const DOUBTFUL: &str = "poor_fit land coast ice";

/// A warning that counts the winds which are so marked, and are not masked as land.
pub(super) fn warning(wind: Entry, layer: &Layer, field: &WindField) -> Option<String> {
    let is_quality = |other: &Variable| {
        wind.names("ancillary_variables", other)
            && other.dimensions == wind.variable.dimensions
            && !other.flag_meanings().is_empty()
    };
    let quality = *wind.near(is_quality).first()?;
    let flags = layer.grid.read(&layer.cut, quality, None).ok()?;
    let mut total = 0;
    let mut counts = Vec::new();
    for (meaning, value) in quality.flag_meanings() {
        let is_marked =
            |&(at, flag): &(_, &_)| *flag == Ok(value) && field.ocean_wind(at).is_some();
        let count = flags.indexed_iter().filter(is_marked).count();
        if count > 0 && is_among(&meaning, DOUBTFUL) {
            total += count;
            counts.push(format!("{count} {meaning}"));
        }
    }
    (total > 0).then(|| {
        format!(
            "{total} winds that `{}` marks as doubtful ({}) are taken as true; set them to missing \
             to leave them out",
            quality.path,
            counts.join(", ")
        )
    })
}
