//! XMOD2's coefficients.

use std::path::Path;

use super::sheet::Sheet;
use crate::error::{Result, bail};
use crate::gmf::{Gmf, xmod2::with_coefficients};

/// Reads coefficients 1 to 18 of both sets.
pub(crate) fn read(path: &Path, name: String) -> Result<Gmf> {
    const COLUMNS: [&str; 3] = ["index", "u_2_to_7", "u_7_to_25"];
    let sheet = Sheet::read(path, &COLUMNS)?;
    let [index, below, above] = COLUMNS.map(|name| sheet.column(name));
    let (index, below, above) = (index?, below?, above?);
    let mut sets = [[[f64::NAN; 3]; 6]; 2];
    sheet.for_each_row(|row| {
        let index = row.number(index)?;
        let Some(i) = (0..18).find(|&i| index == Some(i as f64 + 1.0)) else {
            bail!("index must be a whole number from 1 to 18");
        };
        for (set, column) in sets.iter_mut().zip([below, above]) {
            let slot = &mut set.as_flattened_mut()[i];
            if !slot.is_nan() {
                bail!("coefficient {} is given twice; keep one", i + 1);
            }
            *slot = row.number(column)?.unwrap_or(f64::NAN);
        }
        Ok(())
    })?;
    if let Some(i) = sets.as_flattened().as_flattened().iter().position(|c| c.is_nan()) {
        bail!("coefficient {} is missing; XMOD2 needs all 18 in both columns", i % 18 + 1);
    }
    Ok(with_coefficients(name, sets))
}
