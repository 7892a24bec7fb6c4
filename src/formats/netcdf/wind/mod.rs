//! Winds from NetCDF files, as weather centres and their users write them.

mod calendar;
mod container;
mod date;
mod find;
mod grid;
mod land;
mod layer;
mod options;
mod time;
mod units;
mod variable;

use std::path::Path;

use ndarray::Zip;

pub use options::{Convention, ReadOptions, Region, TimeStep};

use self::find::{Candidate, Role};
use self::layer::Layer;
use self::variable::Described;
use crate::error::{Error, Result, bail};
use crate::units::Degrees;
use crate::wind::{Land, Wind, WindField};

/// Anything faster is a fill value that the file does not declare.
const FASTEST_CREDIBLE: f64 = 150.0;

/// An open file.
struct Source<'a> {
    path: &'a Path,
    file: netcdf::File,
}

impl WindField {
    /// Reads one time step from a NetCDF file, or from several that hold one component each.
    /// `docs/formats.md` says how the wind is found.
    pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Self> {
        let open = |path| Ok(Source { path, file: container::open(path)? });
        let sources = paths.iter().map(AsRef::as_ref).map(open).collect::<Result<Vec<_>>>()?;
        let Some(first) = sources.first() else { bail!("no wind file given") };
        let field = read_sources(&sources, options).map_err(|error| error.in_file(first.path))?;
        let name = |warning: &String| format!("{}: {warning}", first.path.display());
        Ok(Self { warnings: field.warnings.iter().map(name).collect(), ..field })
    }
}

fn read_sources(sources: &[Source], options: &ReadOptions) -> Result<WindField> {
    let mut warnings = Vec::new();
    let pair = find::wind(sources, options.variables.as_ref())?;
    let mut read = |part: &Candidate| {
        let mut layer = Layer::read(&part.source.file, &part.variable, options)?;
        let factor = unit_factor(part, &mut layer.warnings)?;
        layer.values *= factor;
        warnings.append(&mut layer.warnings);
        Ok(layer)
    };
    let [first, second] = pair
        .each_ref()
        .map(|part| read(part).map_err(|error: Error| error.in_file(part.source.path)));
    let (first, second) = (first?, second?);
    let names = pair.each_ref().map(|part| part.variable.name());
    if !first.shares_grid_with(&second) {
        bail!("`{}` and `{}` are on different grids; regrid them to one", names[0], names[1]);
    }
    if let (Some(a), Some(b)) = (&first.time, &second.time)
        && a != b
    {
        bail!(
            "`{}` is for {a} but `{}` for {b}; choose a --time DATE that both have",
            names[0],
            names[1]
        );
    }
    if let Some(height) = pair[0].height.filter(|height| (height - 10.0).abs() > 0.5) {
        warnings.push(format!("the wind is at {height} m, and is used as if it were at 10 m"));
    }
    if pair[0].is_grid_relative(first.is_regular()) {
        warnings.push(
            "the wind may be relative to the grid; its axes are taken as east and north".into(),
        );
    }

    let turn = match pair[1].role {
        Role::Direction => Some(direction_offset(&pair[1], options)?),
        _ => None,
    };
    let mut absurd = 0;
    let winds = Zip::from(&first.values).and(&second.values).map_collect(|&a, &b| {
        let wind = turn
            .map_or_else(|| Wind::from_components(a, b), |turn| Wind::new(a, Degrees(b) + turn));
        let credible = (0.0..=FASTEST_CREDIBLE).contains(&wind.speed_m_s) && b.abs() <= 720.0;
        absurd += usize::from(!credible && !(a + b).is_nan());
        credible.then_some(wind)
    });
    if absurd > 0 {
        warnings.push(format!("{absurd} cells hold an impossible wind and are taken as missing"));
    }
    if winds.iter().all(Option::is_none) {
        bail!(
            "`{}` and `{}` hold no wind here; choose another --time or --box",
            names[0],
            names[1]
        );
    }
    let wants_mask = !matches!(options.land, Some(Land::Builtin | Land::None));
    let mask = wants_mask.then(|| land::read(sources, &first, options)).flatten();
    warnings.sort();
    warnings.dedup();
    let mut field = WindField {
        coordinates: first.coordinates,
        time: first.time,
        warnings,
        ..WindField::new(winds)
    };
    if let Some(mask) = mask {
        (field.land, field.land_source) = (mask, Some(Land::File));
    }
    field.use_land(options.land)?;
    Ok(field)
}

/// What turns the variable's unit into m/s, or into degrees.
fn unit_factor(part: &Candidate, warnings: &mut Vec<String>) -> Result<f64> {
    let (name, mut units) = (part.variable.name(), part.variable.text("units"));
    if units.is_empty() {
        // GrADS servers put the unit in brackets in the description.
        units = part.variable.description().split(['[', ']']).nth(1).unwrap_or("").into();
    }
    let is_direction = part.role == Role::Direction;
    let size = if is_direction { units::degrees(&units) } else { units::metres_per_second(&units) };
    match (size, is_direction) {
        (Some(size), _) => Ok(size),
        (None, true) if units.is_empty() => Ok(1.0),
        (None, true) => bail!("`{name}` has units `{units}`; a direction needs degrees or radians"),
        (None, false) if units.is_empty() => {
            warnings.push("the wind has no units, and is taken to be in m/s".into());
            Ok(1.0)
        }
        (None, false) => bail!("`{name}` has units `{units}`; a wind needs a speed, such as m/s"),
    }
}

/// What to add to the file's direction to get the one that the wind comes from.
fn direction_offset(direction: &Candidate, options: &ReadOptions) -> Result<Degrees> {
    match options.direction.or_else(|| direction.convention()) {
        Some(Convention::From) => Ok(Degrees(0.0)),
        Some(Convention::To) => Ok(Degrees(180.0)),
        None => bail!(
            "`{}` does not say whether the wind blows to or from it; add --direction to or --direction from",
            direction.variable.name()
        ),
    }
}
