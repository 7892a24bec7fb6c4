//! A background for measured cells, from a wind in NetCDF.

use std::path::Path;

use super::ReadOptions;
use super::wind::{Step, read_step};
use crate::error::{Error, Result};
use crate::hint::Hint;
use crate::retrieval::MeasuredCells;
use crate::wind::Land;

impl MeasuredCells {
    /// Interpolates the wind in `paths`, of which there is at least one, to the cells.
    pub(crate) fn read_netcdf_background(
        &mut self,
        paths: &[&Path],
        options: &ReadOptions,
    ) -> Result<()> {
        if !self.positions.iter().any(|position| position.is_known()) {
            return Err(Error::file(
                &self.path,
                "a background in NetCDF needs each look's position; add `latitude` and \
                 `longitude` in degrees, or give the background as CSV",
            ));
        }
        // A cell near the coast needs the winds on both sides of it.
        let options = ReadOptions { land: Some(Land::None), ..options.clone() };
        let Step { field, among } = read_step(paths, &options)?;
        let path = paths[0];
        let Some(winds) = field.interpolated(&self.positions) else {
            return Err(Error::file(
                path,
                "this wind has no latitude and longitude, so it cannot be interpolated to the \
                 looks; add them to the file",
            ));
        };
        if winds.iter().all(Option::is_none) {
            let looks = self.path.display();
            return Err(Error::file(
                path,
                format!("it has no wind at any cell of {looks}; give a grid that covers them"),
            ));
        }
        self.warnings.extend(field.warnings);
        if among > 1 && options.time.is_none() {
            self.warnings.push(format!(
                "{}: the first of its {among} time steps{} is the background; choose the looks' \
                 own with {}",
                path.display(),
                field.time.map(|time| format!(" ({time})")).unwrap_or_default(),
                Hint::Time
            ));
        }
        self.set_background(path, winds, None);
        Ok(())
    }
}
