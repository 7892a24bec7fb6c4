//! XMOD2's coefficients.

use std::path::Path;

use super::sheet::{Row, Sheet};
use crate::error::{Result, bail};
use crate::gmf::Gmf;
use crate::gmf::xmod2::{Coefficients, with_coefficients};

const COLUMNS: [&str; 3] = ["index", "u_2_to_7", "u_7_to_25"];
/// The coefficients in a set.
const COUNT: usize = 18;

/// One set of coefficients, with NaN for those not yet read.
struct Set {
    column: usize,
    coefficients: Coefficients,
}

impl Set {
    fn find(sheet: &Sheet, name: &str) -> Result<Self> {
        Ok(Self { column: sheet.column(name)?, coefficients: [[f64::NAN; 3]; 6] })
    }

    /// Takes the coefficient with this `index`, from 1.
    fn enter(&mut self, row: &Row, index: usize) -> Result<()> {
        let slot = &mut self.coefficients.as_flattened_mut()[index - 1];
        if !slot.is_nan() {
            bail!("coefficient {index} is given twice; keep one");
        }
        *slot = row.number(self.column)?.unwrap_or(f64::NAN);
        Ok(())
    }

    fn complete(self) -> Result<Coefficients> {
        if let Some(gap) = self.coefficients.as_flattened().iter().position(|c| c.is_nan()) {
            bail!("coefficient {} is missing; XMOD2 needs all {COUNT} in both columns", gap + 1);
        }
        Ok(self.coefficients)
    }
}

/// Reads coefficients 1 to 18 of both sets.
pub(crate) fn read(path: &Path, name: String) -> Result<Gmf> {
    let sheet = Sheet::read(path, &COLUMNS)?;
    let index_column = sheet.column(COLUMNS[0])?;
    let mut below_step = Set::find(&sheet, COLUMNS[1])?;
    let mut above_step = Set::find(&sheet, COLUMNS[2])?;
    let mut rows = sheet.rows();
    while let Some(row) = rows.next_data(|_| false)? {
        row.read(|row| {
            let number = row.number(index_column)?;
            let Some(index) = (1..=COUNT).find(|&index| number == Some(index as f64)) else {
                bail!("index must be a whole number from 1 to {COUNT}");
            };
            below_step.enter(row, index)?;
            above_step.enter(row, index)
        })?;
    }
    Ok(with_coefficients(name, below_step.complete()?, above_step.complete()?))
}
