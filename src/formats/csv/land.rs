//! The share of land in measured cells, from those in their looks' footprints.

use super::optional::Optional;
use super::sheet::{Row, Sheet};

const LAND_FRACTION: Optional = Optional {
    names: "landfraction landfrac landareafraction fland",
    qualifiers: "0 1",
    signs: "land lsm",
    proper: "land_fraction",
};
/// A larger value is a fill value, and not a percentage.
const PERCENT: f64 = 100.0;

/// The `land_fraction` column, as far as it has been read.
pub(super) struct LandFractions {
    pub(super) column: usize,
    /// The greatest in each cell, since one look over land spoils the wind.
    greatest: Vec<Option<f64>>,
    /// The lines that have no fraction, and those that have one over 1.
    unknown: Vec<usize>,
    too_large: Vec<usize>,
}

impl LandFractions {
    pub(super) fn find(sheet: &Sheet, warnings: &mut Vec<String>) -> Option<Self> {
        let column = LAND_FRACTION.find(sheet, warnings)?;
        Some(Self { column, greatest: Vec::new(), unknown: Vec::new(), too_large: Vec::new() })
    }

    pub(super) fn add(&mut self, cell: usize, row: &Row) {
        let share = row.any_number(self.column).filter(|share| (0.0..=PERCENT).contains(share));
        let Some(share) = share else { return self.unknown.push(row.line()) };
        if share > 1.0 {
            self.too_large.push(row.line());
        }
        self.greatest.resize(self.greatest.len().max(cell + 1), None);
        let greatest = &mut self.greatest[cell];
        *greatest = Some(greatest.map_or(share, |so_far| so_far.max(share)));
    }

    /// Each of the `cells`' land fraction.
    pub(super) fn finish(mut self, cells: usize, warnings: &mut Vec<String>) -> Vec<Option<f64>> {
        if let Some(first) = self.unknown.first() {
            warnings.push(format!(
                "{} looks have no land_fraction from 0 to 1, the first on line {first}; a cell \
                 with none is left to the built-in mask",
                self.unknown.len()
            ));
        }
        if let Some(first) = self.too_large.first() {
            warnings.push(format!(
                "{} looks have a land_fraction over 1 and count as land, the first on line \
                 {first}; if it is in percent, divide it by 100",
                self.too_large.len()
            ));
        }
        self.greatest.resize(cells, None);
        self.greatest
    }
}
