//! The share of measured cells that is under sea ice.

use std::collections::BTreeMap;

use super::ReadOptions;
use super::layer::Layer;
use super::source::{Entry, Source, entries};
use super::timeline::{HOUR_S, Timeline, steps_to_come};
use super::values::Value;
use super::variable::{Variable, is_among, mentions};
use crate::error::Result;
use crate::formats::plain_name;
use crate::wind::Sampler;

/// Usual names, less underscores.
const NAMES: &str = "siconc siconca sic icec icecsfc icecsurface icecoversurface iceconc icecover \
    icefrac icefraction iceconcentration aice xice seaice seaicecover seaiceconc frseaice \
    seaicefraction seaiceareafraction seaiceconcentration";
const DESCRIPTIONS: &str =
    "ice_area_fraction ice_concentration ice_cover ice_fraction concentration_of_sea_ice";
/// Words for something else, or for a quantity that is only about the ice's share.
const NOT_SEA_ICE: &str =
    "cloud lake land glacier snow error uncertainty deviation stdev flag status thickness";
/// Ice moves and melts slowly, so a chart serves for this many days.
const LIFE_DAYS: i64 = 3;
/// Packing may take a whole cover a little over 1. Larger values are flags, such as that for land.
const FULL_COVER: f64 = 1.01;

/// How surely a variable is the sea ice's share, if it is; the least is the surest.
fn doubt(variable: &Variable) -> Option<usize> {
    let name = plain_name(variable.name()).replace('_', "");
    let is_other = mentions(&variable.label(), NOT_SEA_ICE);
    let signs = [
        variable.text("standard_name") == "sea_ice_area_fraction",
        is_among(&name, NAMES) && !is_other,
        mentions(&variable.description(), DESCRIPTIONS) && !is_other,
    ];
    signs.iter().position(|&sign| sign).filter(|_| !variable.dimensions.is_empty())
}

/// What a whole cover comes to in the layer: 1, or 100 in percent.
fn whole(variable: &Variable, layer: &Layer, warnings: &mut Vec<String>) -> f64 {
    let percentages = layer.cells.iter().flatten().filter(|&&value| value <= 100.0 * FULL_COVER);
    let greatest = percentages.fold(0.0, |a: f64, &b| a.max(b));
    let says_percent = is_among(&variable.text("units"), "% percent percentage");
    if says_percent && greatest > 0.0 && greatest <= FULL_COVER {
        warnings.push(format!(
            "`{}` is marked as percent but never passes 1, so it is read as a fraction",
            variable.path
        ));
        return 1.0;
    }
    if says_percent || greatest > 10.0 { 100.0 } else { 1.0 }
}

/// Each cell's ice fraction, at the step nearest to its time; none if the files have no ice.
pub(super) fn sample(
    sources: &[Source],
    options: &ReadOptions,
    sampler: &mut Sampler,
    times: &[Option<i64>],
    warnings: &mut Vec<String>,
) -> Vec<Option<f64>> {
    let found = entries(sources).filter_map(|entry| Some((doubt(entry.variable)?, entry)));
    let Some((_, ice)) = found.min_by_key(|&(doubt, _)| doubt) else { return Vec::new() };
    read(sources, ice, options, sampler, times, warnings).unwrap_or_else(|error| {
        warnings.push(format!("`{}` is not used to mark ice: {error}", ice.variable.path));
        Vec::new()
    })
}

fn read(
    sources: &[Source],
    ice: Entry,
    options: &ReadOptions,
    sampler: &mut Sampler,
    times: &[Option<i64>],
    warnings: &mut Vec<String>,
) -> Result<Vec<Option<f64>>> {
    // Ice with no date may stand in every file, and the first then serves.
    let timeline = Timeline::of(sources, ice, &mut Vec::new()).unwrap_or_default();
    let dated = |time: &Option<i64>| time.filter(|_| !timeline.steps.is_empty());
    let furthest_s = times.iter().filter_map(dated).map(|time| timeline.distance_s(time)).max();
    if furthest_s.is_some_and(|seconds| seconds > LIFE_DAYS * 24 * HOUR_S) {
        warnings.push(format!(
            "the ice of `{}` ({}) is over {LIFE_DAYS} days from some cells; give that of their time",
            ice.variable.path,
            timeline.span()
        ));
    }
    let mut needs = BTreeMap::<Option<usize>, Vec<usize>>::new();
    for (cell, time) in times.iter().enumerate() {
        needs.entry(dated(time).map(|time| timeline.nearest(time))).or_default().push(cell);
    }
    let mut fractions = vec![None; times.len()];
    for (index, cells) in &needs {
        let step = index.map(|index| {
            let step = &timeline.steps[index];
            step.announce(steps_to_come(index, |later| needs.contains_key(&Some(later))));
            step
        });
        let entry = step.map_or(ice, |step| step.entry);
        let when = step.map(|step| step.when());
        let layer = Layer::read(entry, when.as_ref(), options.region.as_ref())?;
        let whole = whole(entry.variable, &layer, warnings);
        sampler.set_grid(layer.grid.coordinates.as_ref())?;
        let fraction =
            |value: &Value| Some(value.ok()? / whole).filter(|&share| share <= FULL_COVER);
        for &cell in cells {
            fractions[cell] = sampler.mean(&layer.cells, cell, fraction);
        }
    }
    Ok(fractions)
}
