//! One step of a sea-ice chart, as the share of each node that is covered.

use ndarray::{Array2, Zip};

use super::layer::Layer;
use super::source::Entry;
use super::units;
use super::values::{Loss, Value};
use super::variable::{Dimension, Variable, mentions};
use crate::error::{Result, bail};

/// Words for the dimension of thickness categories, as CICE, NEMO, SIS and CMIP name it.
const CATEGORIES: &str = "category categories cat ncat nc ncatice ct iceband thickness";
const WATER: &str = "water ocean no_ice no_sea_ice not_ice ice_free";
/// Packing may take a share a little beyond 0 or 1. Further out are codes, such as that for land.
const SLACK: f64 = 0.01;
/// Packing in 16 bits leaves open water below this share.
const NO_ICE: f64 = 1e-4;
/// A fraction with more different codes than this is in another unit.
const MOST_CODES: usize = 3;
const TENTHS: f64 = 10.0;
const PERCENT: f64 = 100.0;

/// Adds up the layer's thickness categories, if it has any.
fn add_categories(entry: Entry, layer: &mut Layer) -> Result<()> {
    let is_category = |dimension: &&Dimension| {
        let label = entry.axis(dimension).map_or(dimension.name.clone(), Variable::label);
        mentions(&label, CATEGORIES) && !layer.cut.plane.contains(&Some((*dimension).clone()))
    };
    let Some(categories) = entry.variable.dimensions.iter().find(is_category) else {
        return Ok(());
    };
    layer.cut.others.retain(|other| other != categories);
    layer.cells.fill(Err(Loss::Fill));
    for index in 0..categories.len {
        layer.cut.indices.push((categories.clone(), index));
        let category = layer.grid.read(&layer.cut, entry.variable, None)?;
        Zip::from(&mut layer.cells).and(&category).for_each(|total, &part| {
            *total = total.map(|total| total + part.unwrap_or(0.0)).or(part);
        });
    }
    Ok(())
}

/// A value that `flag_values` gives a meaning.
struct Flag {
    value: f64,
    /// 1 for ice, 0 for water, and none for land or anything else.
    share: Option<f64>,
}

fn flags(variable: &Variable) -> Result<Vec<Flag>> {
    let scale = variable.number("scale_factor")?.unwrap_or(1.0);
    let offset = variable.number("add_offset")?.unwrap_or(0.0);
    let share = |meaning: &str| match (mentions(meaning, WATER), mentions(meaning, "ice")) {
        _ if mentions(meaning, "land lake shelf") => None,
        (true, _) => Some(0.0),
        (false, is_ice) => is_ice.then_some(1.0),
    };
    let flag = |(meaning, stored): (String, f64)| Flag {
        value: stored * scale + offset,
        share: share(&meaning),
    };
    Ok(variable.flag_meanings().into_iter().map(flag).collect())
}

/// What a full cover comes to in the variable's units, if they say.
fn stated_cover(variable: &Variable) -> Result<Option<f64>> {
    let units = variable.units();
    Ok(if units.contains('%') || mentions(&units, "percent percents percentage") {
        Some(PERCENT)
    } else if mentions(&units, "tenth tenths") {
        Some(TENTHS)
    } else if units::metres(&units).is_some() {
        bail!("it has units `{units}`; give a fraction, tenths or percent");
    } else {
        let size = units::ratio(&units).filter(|&size| size <= 1.0);
        size.map(f64::recip).or(mentions(&units, "fraction proportion 0_1").then_some(1.0))
    })
}

/// What a full cover comes to: as the units say, unless the `numbers` show otherwise.
fn full_cover(
    variable: &Variable,
    numbers: impl Iterator<Item = f64>,
    warnings: &mut Vec<String>,
) -> Result<f64> {
    let mut has_fractions = false;
    let mut greatest: f64 = 0.0;
    // Regridding can take a fraction well over 1, but not to 2.
    let mut beyond_fractions = Vec::new();
    for number in numbers.filter(|&number| number > NO_ICE && number <= PERCENT * (1.0 + SLACK)) {
        has_fractions |= number <= 1.0 + SLACK;
        greatest = greatest.max(number);
        if number >= 2.0
            && beyond_fractions.len() <= MOST_CODES
            && !beyond_fractions.contains(&number)
        {
            beyond_fractions.push(number);
        }
    }
    let stated = stated_cover(variable)?;
    let is_unlike_fraction = beyond_fractions.len() > MOST_CODES
        || stated.is_none() && !has_fractions && !beyond_fractions.is_empty();
    let (cover, unit) = match stated.unwrap_or(1.0) {
        PERCENT if has_fractions && greatest <= 1.0 + SLACK => (1.0, "a fraction"),
        1.0 if is_unlike_fraction && greatest <= TENTHS * (1.0 + SLACK) => (TENTHS, "tenths"),
        1.0 if is_unlike_fraction => (PERCENT, "percent"),
        cover => return Ok(cover),
    };
    warnings.push(format!(
        "`{}` is read as {unit}, which fits its values but is not what its units say",
        variable.path
    ));
    Ok(cover)
}

/// The share of each node that is under ice, or none over land and where it is not known.
pub(super) fn shares(
    entry: Entry,
    layer: &mut Layer,
    warnings: &mut Vec<String>,
) -> Result<Array2<Option<f64>>> {
    add_categories(entry, layer)?;
    if layer.is_empty() {
        bail!(
            "it is empty{}",
            layer.time.as_ref().map(|at| format!(" at {at}")).unwrap_or_default()
        );
    }
    warnings.append(&mut layer.grid.warnings);
    warnings.extend(layer.cut.spare_warnings());
    let flags = flags(entry.variable)?;
    let flag = |number: f64| flags.iter().find(|flag| flag.value == number);
    let numbers = layer.cells.iter().flatten().copied().filter(|&number| flag(number).is_none());
    let cover = full_cover(entry.variable, numbers, warnings)?;
    let mut code = None;
    let mut shares = layer.cells.mapv(|cell| {
        let number = cell.ok()?;
        let share = flag(number).map_or(Some(number / cover), |flag| flag.share)?;
        if !(-SLACK..=1.0 + SLACK).contains(&share) {
            code.get_or_insert(number as f32);
            return None;
        }
        Some(share)
    });
    warnings.extend(code.map(|code| {
        format!(
            "`{}` has values outside 0 to {cover}, such as {code}, which are taken as codes for \
             land or for no data",
            entry.variable.path
        )
    }));
    // A chart that never gives open water as 0 leaves it missing. Any other leaves land missing.
    if !shares.iter().flatten().any(|&share| share < NO_ICE) {
        let is_missing =
            |cell: &Value| matches!(cell, Err(Loss::Fill | Loss::MissingValue | Loss::NotFinite));
        shares.zip_mut_with(&layer.cells, |share, cell| {
            *share = share.or(is_missing(cell).then_some(0.0));
        });
    }
    Ok(shares)
}
