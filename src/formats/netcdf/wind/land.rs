//! Finding land, from a mask or from where a sea temperature is missing.

use ndarray::Array2;
use netcdf::Variable;

use super::find::variables;
use super::layer::Layer;
use super::variable::{Described, is_among, mentions};
use super::{ReadOptions, Source};
use crate::formats::plain_name;

const SEA_SHARES: &str = "sea_binary_mask sea_area_fraction seamask oceanmask frocean sftof";
const LAND_SHARES: &str = "land_binary_mask land_area_fraction lsm landmask land landsfc \
    landseamask landfrac frland sftlf";

/// How a variable shows land.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Above(f64),
    Below(f64),
    Flag(f64),
    Missing,
}

impl Sign {
    fn of(variable: &Variable) -> Option<Self> {
        let (name, standard) =
            (plain_name(&variable.name()).replace('_', ""), variable.text("standard_name"));
        let is = |names| is_among(&name, names) || is_among(&standard, names);
        let half = if is_among(&variable.text("units"), "% percent") { 50.0 } else { 0.5 };
        let flag = variable.text("flag_meanings").split(' ').position(|meaning| meaning == "land");
        if let Some(land) =
            flag.and_then(|flag| variable.numbers("flag_values").ok()?.get(flag).copied())
        {
            Some(Self::Flag(land))
        } else if is(SEA_SHARES) {
            Some(Self::Below(half))
        } else if is(LAND_SHARES) {
            Some(Self::Above(half))
        } else {
            let described = format!("{standard} {name} {}", variable.description());
            mentions(&described, "sea_surface_temperature seasurfacetemperature sst tos")
                .then_some(Self::Missing)
        }
    }

    fn is_land(self, value: f64) -> bool {
        match self {
            Self::Above(half) => value > half,
            Self::Below(half) => value < half,
            Self::Flag(land) => value == land,
            Self::Missing => value.is_nan(),
        }
    }
}

/// Land, from the first mask that is on the wind's grid, or else from a sea temperature.
pub(super) fn read(
    sources: &[Source],
    wind: &Layer,
    options: &ReadOptions,
) -> Option<Array2<bool>> {
    let signed = variables(sources)
        .filter_map(|(source, variable)| Some((source, Sign::of(&variable)?, variable)));
    let mut signs: Vec<_> = signed.collect();
    signs.sort_by_key(|(_, sign, _)| *sign == Sign::Missing);
    signs.into_iter().find_map(|(source, sign, variable)| {
        // A mask often has one time step, whatever the wind has.
        let untimed = ReadOptions { time: None, ..options.clone() };
        let read = |options| Layer::read(&source.file, &variable, options);
        let layer = read(options).or_else(|_| read(&untimed)).ok()?;
        let shows_something =
            sign == Sign::Missing || layer.values.iter().any(|value| !value.is_nan());
        (layer.shares_grid_with(wind) && shows_something)
            .then(|| layer.values.mapv(|value| sign.is_land(value)))
    })
}
