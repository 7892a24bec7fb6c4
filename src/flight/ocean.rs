//! The wind and the land at any position.

use glam::DVec2;
use ndarray::Array2;

use crate::error::{Result, bail};
use crate::hint::Hint;
use crate::wind::{Land, Locator, Position, WindField, bilinear};

/// What lies at one position.
#[derive(Clone, Copy)]
pub(super) struct Surface {
    /// Eastward and northward, if the field has a wind there.
    pub(super) wind: Option<DVec2>,
    pub(super) is_land: bool,
}

impl Surface {
    pub(super) fn sea_wind(self) -> Option<DVec2> {
        self.wind.filter(|_| !self.is_land)
    }
}

pub(super) struct Ocean<'a> {
    pub(super) field: &'a WindField,
    locator: Locator,
    /// NaN where the wind is missing.
    components: Array2<[f32; 2]>,
}

impl<'a> Ocean<'a> {
    pub(super) fn new(field: &'a WindField) -> Result<Self> {
        field.validate()?;
        let Some(coordinates) = &field.coordinates else {
            bail!(
                "this wind has no latitude and longitude, so no orbit can be laid over it; add \
                 them, or use {}",
                Hint::Experiment
            );
        };
        coordinates.check_not_list()?;
        if field.winds.nrows().min(field.winds.ncols()) < 2 {
            bail!(
                "a flight needs two rows and two columns of wind; choose a larger {}, or use {}",
                Hint::Region,
                Hint::Experiment
            );
        }
        let single = |(u, v): (f64, f64)| [u as f32, v as f32];
        let components =
            field.winds.map(|wind| wind.map_or([f32::NAN; 2], |wind| single(wind.components())));
        Ok(Self { field, locator: Locator::new(coordinates), components })
    }

    pub(super) fn at(&self, position: Position) -> Surface {
        let columns = self.components.ncols();
        let index = self.locator.locate(position);
        let is_land = match (self.field.land_source, index) {
            // The mask is finer than most grids.
            (Some(Land::Builtin), _) => position.is_on_land(),
            (_, Some((row, column))) => {
                self.field.land[(row.round() as usize, column.round() as usize % columns)]
            }
            (_, None) => false,
        };
        let corner = |(row, column): (usize, usize)| {
            let [u, v] = *self.components.get((row, column % columns))?;
            (!u.is_nan()).then_some((u.into(), v.into()))
        };
        Surface { wind: index.and_then(|index| bilinear(index, corner)), is_land }
    }
}
