//! A background for measured cells, from a wind in NetCDF.

use std::path::Path;

use super::ReadOptions;
use super::wind::{Samples, sample};
use crate::error::{Error, Result};
use crate::hint::Hint;
use crate::retrieval::MeasuredCells;
use crate::wind::Land;

impl MeasuredCells {
    /// Interpolates the wind and the sea ice in `paths`, of which there is at least one, to the cells.
    pub(crate) fn read_netcdf_background(
        &mut self,
        paths: &[&Path],
        options: &ReadOptions,
    ) -> Result<()> {
        if !self.has_positions() {
            let remedy = self
                .position_fault
                .as_deref()
                .unwrap_or("add `latitude` and `longitude` in degrees");
            let message = format!(
                "a background in NetCDF needs each look's position: {remedy}, or give the \
                 background as CSV"
            );
            return Err(Error::file(&self.path, message));
        }
        // A cell near the coast needs the winds on both sides of it.
        let options = ReadOptions { land: Some(Land::None), ..options.clone() };
        let explain = |error| if options.region.is_none() { without_region(error) } else { error };
        let Samples { winds, ice_fractions, path, note, warnings } =
            sample(paths, &options, self).map_err(explain)?;
        if winds.iter().all(Option::is_none) {
            let looks = self.path.display();
            return Err(Error::file(
                &path,
                format!("it has no wind at any cell of {looks}; give a grid that covers them"),
            ));
        }
        self.warnings.extend(warnings);
        self.set_background(&path, winds, None);
        self.ice_fractions = ice_fractions;
        self.background_note = Some(note);
        Ok(())
    }
}

/// The reader advises a smaller box for a grid that is too large, but `invert` takes none.
fn without_region(error: Error) -> Error {
    let Error::File { path, message } = error else { return error };
    Error::file(&path, Hint::Region.reword(&message, "area, cut out into a file of its own"))
}
