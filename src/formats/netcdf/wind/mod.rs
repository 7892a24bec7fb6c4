//! Winds from NetCDF files, as weather centres and their users write them.

mod account;
mod ahead;
mod angle;
mod clues;
mod combine;
mod container;
mod cover;
mod curvilinear;
mod cut;
mod dates;
mod files;
mod find;
mod forecast;
mod frame;
mod grid;
mod ice;
mod land;
mod layer;
mod level;
mod options;
mod place;
mod quality;
mod source;
mod time;
mod timeline;
mod turn;
mod units;
mod values;
mod variable;

use std::path::Path;

use ndarray::Array2;

pub(super) use forecast::{Samples, sample};
pub use options::{Convention, ReadOptions, Region, TimeStep};

use self::clues::Part;
use self::files::OpenFiles;
use self::layer::Layer;
use self::options::When;
use self::source::{Entry, Source, entries};
use crate::error::{Result, bail};
use crate::hint::Hint;
use crate::wind::{Land, WindField};

impl WindField {
    /// Reads one time step from a NetCDF file, or from several that hold one component each.
    /// `docs/wind-files.md` says how the wind is found.
    pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Self> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        let mut field = with_sources(&paths, |sources| {
            let mut warnings = Vec::new();
            let all: Vec<Entry> = entries(sources).collect();
            let pair = find::pair(&all, options.variables.as_ref(), &mut warnings)?;
            let when = options.time.as_ref().map(|step| &step.0);
            let layers = layers(&pair, when, options, &mut warnings)?;
            field_of(&all, &pair, layers, None, options, warnings)
        })?;
        for warning in &mut field.warnings {
            *warning = format!("{}: {warning}", paths[0].display());
        }
        Ok(field)
    }
}

/// Lets `read` have the files' variables. An error that names no file is blamed on the first.
fn with_sources<T>(paths: &[&Path], read: impl FnOnce(&[Source]) -> Result<T>) -> Result<T> {
    let open_files = OpenFiles::default();
    let sources = paths.iter().map(|path| Source::read(path, &open_files));
    let sources = sources.collect::<Result<Vec<_>>>()?;
    let Some(first) = paths.first() else { bail!("no wind file given") };
    read(&sources).map_err(|error| error.in_file(first))
}

/// Both halves of the wind in m/s and degrees, at one time and on one grid.
fn layers(
    pair: &[Part; 2],
    when: Option<&When>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<[Layer; 2]> {
    let mut read = |part: &Part, when: Option<&When>| -> Result<Layer> {
        let blame = |error: crate::Error| error.in_file(part.entry.source.path);
        let unit = combine::unit(part, warnings).map_err(blame)?;
        let mut layer = Layer::read(part.entry, when, options.region.as_ref()).map_err(blame)?;
        layer.cells.iter_mut().flatten().for_each(|value| *value *= unit);
        warnings.extend(layer.grid.warnings.drain(..).chain(part.level.warning()));
        warnings.extend(layer.cut.spare_warnings().chain(part.sign_warning()));
        Ok(layer)
    };
    let first = read(&pair[0], when)?;
    // Another file may number its steps otherwise.
    let [a, b] = pair.each_ref().map(|part| part.entry);
    let is_alike = a.shares_file_with(b) && a.variable.dimensions == b.variable.dimensions;
    let same_step = When::Index(first.step);
    let second = read(&pair[1], when.filter(|_| !is_alike).or(Some(&same_step)))?;
    let [a, b] = pair.each_ref().map(Part::name);
    if !first.shares_grid_with(&second) {
        bail!("`{a}` and `{b}` are on different grids; regrid them to one");
    }
    if let (Some(one), Some(other)) = (&first.time, &second.time)
        && one != other
    {
        bail!("`{a}` is for {one} but `{b}` for {other}; choose a {} that both have", Hint::Date);
    }
    Ok([first, second])
}

/// The wind and the land of a pair's layers, with the mask and the grid's angle among `entries`.
/// Only the `wanted` winds need be right, or else all.
fn field_of(
    entries: &[Entry],
    pair: &[Part; 2],
    [mut first, second]: [Layer; 2],
    wanted: Option<&Array2<bool>>,
    options: &ReadOptions,
    mut warnings: Vec<String>,
) -> Result<WindField> {
    let wants_mask = !matches!(options.land, Some(Land::Builtin | Land::None));
    let (wind, mut faults) = ((pair[0].entry, &first), Vec::new());
    let mask = wants_mask
        .then(|| land::read(entries, wind, options.region.as_ref(), &mut faults))
        .flatten();
    let mut winds = combine::winds(pair, [&first, &second], wanted, options, &mut warnings)?;
    turn::to_true_north(&mut winds, entries, pair, &first, &mut warnings)?;
    if let (None, Some(Land::File), Some(fault)) = (&mask, options.land, faults.first()) {
        bail!("{} has no mask to use, since {fault}", Hint::FileLand);
    }
    warnings.append(&mut faults);
    warnings.sort();
    warnings.dedup();
    let mut field = WindField {
        coordinates: first.grid.coordinates.take(),
        time: first.time.take(),
        warnings,
        ..WindField::new(winds)
    };
    if let Some(mask) = mask {
        (field.land, field.land_source) = (mask, Some(Land::File));
    }
    field.use_land(options.land)?;
    field.warnings.extend(quality::warning(pair[0].entry, &first, &field));
    Ok(field)
}
