//! Where the land is: as a wind file shows it, or by the built-in mask.

use std::str::FromStr;

use ndarray::Array2;

use super::{Position, Raster, WindField};
use crate::error::{Error, Result, bail, choose};
use crate::hint::Hint;
use crate::units::Degrees;

/// One bit a cell, in rows from 90°N that start at 180°W. `data/README.md` gives its source.
const MASK: &[u8] = include_bytes!("../../data/earth/land.bits");
const MASK_ROWS: usize = Raster::WORLD.shape.0;
const MASK_COLUMNS: usize = Raster::WORLD.shape.1;
const CELLS_A_DEGREE: f64 = 1.0 / Raster::WORLD.step;

/// What the built-in mask gets wrong for those who work on inland seas.
pub(crate) const LAKES_ARE_LAND: &str = "has lakes and the Caspian as land";

/// Whether a cell of the built-in mask is land.
pub(crate) fn is_land_cell((row, column): (usize, usize)) -> bool {
    let bit = row * MASK_COLUMNS + column;
    MASK[bit / 8] & (0x80 >> (bit % 8)) != 0
}

/// Whether a cell is land, where rows stop at the South Pole and columns go round the Earth.
fn is_land_near(row: usize, column: usize) -> bool {
    is_land_cell((row.min(MASK_ROWS - 1), column % MASK_COLUMNS))
}

/// The mask made smooth, for drawing coasts: above a half is land.
pub(crate) fn land_share(east: f64, north: f64) -> f64 {
    /// The mask's western edge, two turns back, so that no column is negative.
    const WEST: f64 = Raster::WORLD.west - 720.0;
    let row = ((90.0 - north) * CELLS_A_DEGREE - 0.5).max(0.0);
    let column = (east - WEST) * CELLS_A_DEGREE - 0.5;
    let between = |first: f64, second: f64, share: f64| first + (second - first) * share;
    let along = |row: usize| {
        let left = is_land_near(row, column as usize);
        let right = is_land_near(row, column as usize + 1);
        between(left.into(), right.into(), column.fract())
    };
    between(along(row as usize), along(row as usize + 1), row.fract())
}

impl Position {
    /// Whether the built-in mask, at 0.25°, has land here. It has lakes and the Caspian as land,
    /// and ice shelves as sea.
    pub fn is_on_land(self) -> bool {
        let row = (90.0 - self.latitude.0) * CELLS_A_DEGREE;
        let column = (self.longitude.wrapped().0 + 180.0) * CELLS_A_DEGREE;
        self.is_known() && is_land_near(row as usize, column as usize)
    }

    /// Whether any part of a land cell of the built-in mask lies this near.
    pub(crate) fn has_land_within(self, distance_km: f64) -> bool {
        let half_cell = Raster::WORLD.step / 2.0;
        let is_near = |at| {
            let centre = Raster::WORLD.position(at);
            let towards = |angle: Degrees| angle.wrapped().0.clamp(-half_cell, half_cell);
            let nearest = Position::new(
                centre.latitude.0 + towards(self.latitude - centre.latitude),
                centre.longitude.0 + towards(self.longitude - centre.longitude),
            );
            nearest.distance_km(self) <= distance_km
        };
        let reach_km = distance_km + Raster::WORLD.pixel_km() / 2.0;
        self.is_known()
            && Raster::WORLD.near(self, reach_km).any(|at| is_land_cell(at) && is_near(at))
    }
}

/// Which land mask to use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Land {
    /// The wind file's own mask, which it must have.
    File,
    /// The built-in mask, at 0.25°. It has lakes and the Caspian as land, and ice shelves as sea.
    Builtin,
    /// The file's mask if it has one, and otherwise the built-in one.
    FileOrBuiltin,
    /// No mask: every cell is sea.
    None,
}

impl FromStr for Land {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        let choices = [("file", Self::File), ("builtin", Self::Builtin), ("none", Self::None)];
        choose("land mask", name, &choices)
    }
}

impl WindField {
    /// Settles which cells are land. With no `choice`, only a file's own mask counts, and a
    /// warning says what is lost without one.
    pub fn use_land(&mut self, choice: Option<Land>) -> Result<()> {
        let has_own = self.land_source == Some(Land::File);
        let needs_built_in = choice != Some(Land::None);
        match (choice, needs_built_in.then(|| self.built_in_land()).flatten()) {
            (None | Some(Land::File | Land::FileOrBuiltin), _) if has_own => {}
            (Some(Land::File), _) => {
                bail!("there is no land mask or sea temperature; use {}", Hint::BuiltinOrNoLand)
            }
            (Some(Land::Builtin), None) => {
                bail!("{} needs latitude and longitude, which this wind lacks", Hint::BuiltinLand)
            }
            (Some(Land::Builtin | Land::FileOrBuiltin), Some(land)) => {
                self.land = land;
                self.land_source = Some(Land::Builtin);
            }
            (Some(Land::None), _) => {
                self.land.fill(false);
                self.land_source = Some(Land::None);
            }
            (None | Some(Land::FileOrBuiltin), land) => self.warn_of_no_mask(land),
        }
        if !self.has_ocean_wind() {
            let mask = match self.land_source {
                Some(Land::Builtin) => format!(" in the built-in mask, which {LAKES_ARE_LAND}"),
                _ => String::new(),
            };
            bail!(
                "every cell with a wind is on land{mask}; choose a {} with sea in it, or {}",
                Hint::Region,
                Hint::NoLand
            );
        }
        Ok(())
    }

    fn built_in_land(&self) -> Option<Array2<bool>> {
        let coordinates = self.coordinates.as_ref()?;
        Some(Array2::from_shape_fn(self.winds.dim(), |at| coordinates.position(at).is_on_land()))
    }

    fn warn_of_no_mask(&mut self, built_in: Option<Array2<bool>>) {
        let mut warning =
            String::from("there is no land mask or sea temperature, so every cell is taken as sea");
        let cells = self.winds.iter().zip(built_in.iter().flatten());
        let ashore = cells.filter(|(wind, land)| wind.is_some() && **land).count();
        if ashore > 0 {
            let share = 100.0 * ashore as f64 / self.winds.iter().flatten().count() as f64;
            warning += &format!(
                "; the built-in mask puts {share:.1}% of them on land, which {} skips; it \
                 {LAKES_ARE_LAND}",
                Hint::BuiltinLand
            );
        }
        self.warnings.push(warning);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mask_has_the_earths_share_of_sea_and_known_places() {
        let (mut sea, mut all) = (0.0, 0.0);
        for at in ndarray::indices(Raster::WORLD.shape) {
            let area = (90.0 - (at.0 as f64 + 0.5) / 4.0).to_radians().cos();
            (sea, all) = (sea + if is_land_cell(at) { 0.0 } else { area }, all + area);
        }
        // GLOBE at its full resolution has 71.1%.
        assert!((sea / all - 0.711).abs() < 0.002, "{}", sea / all);
        let on_land = |(north, east)| Position::new(north, east).is_on_land();
        assert!(
            [(23.0, 10.0), (-25.0, 134.0), (40.0, 260.0), (-90.0, 0.0)].into_iter().all(on_land)
        );
        assert!(
            ![(0.0, 180.0), (35.0, 18.0), (90.0, 0.0), (f64::NAN, 0.0)].into_iter().any(on_land)
        );
    }
}
