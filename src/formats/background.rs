//! The background of measured cells, in either format.

use std::path::Path;

use super::netcdf::ReadOptions;
use super::read_bytes;
use crate::error::{Error, Result, bail};
use crate::hint::Hint;
use crate::retrieval::MeasuredCells;

/// The first bytes of classic NetCDF, of NetCDF-4, and of GRIB, for which the reader has advice.
const SIGNATURES: [&[u8]; 5] = [b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF", b"GRIB"];

impl MeasuredCells {
    /// Reads the winds that guide the selection. A wind in NetCDF is interpolated to the cells'
    /// positions and times, and its sea ice marks them. A CSV file has the columns `cell`, `background_from_direction_deg` and, for
    /// `analysis`, `background_speed_m_s`; or else the same without `background_`.
    pub fn read_background(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.read_background_with(&[path], &ReadOptions::default())
    }

    /// Reads the winds that guide the selection, with choices for a wind in NetCDF, which may have
    /// one component or one time step a file. A time in `options` replaces the cells' own. Its land is not masked, whatever `options` say.
    pub fn read_background_with(
        &mut self,
        paths: &[impl AsRef<Path>],
        options: &ReadOptions,
    ) -> Result<()> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        let has_choices = ReadOptions { land: None, ..options.clone() } != ReadOptions::default();
        match paths[..] {
            [] => bail!("no background file given"),
            [csv] if !is_netcdf(csv) && has_choices => Err(Error::file(
                csv,
                format!(
                    "this is not NetCDF, so it is read as CSV; leave out the choices for NetCDF, \
                     such as {} and {}",
                    Hint::Variables,
                    Hint::Time
                ),
            )),
            [csv] if !is_netcdf(csv) => self.read_csv_background(csv),
            _ => self.read_netcdf_background(&paths, options),
        }
    }
}

/// Whether a file is meant as NetCDF. Its name counts too, so that a failed download is named as
/// such, unless it holds winds that were written as CSV under that name.
fn is_netcdf(path: &Path) -> bool {
    // A pipe can be read only once.
    let start = path.is_file().then(|| read_bytes(path, 8).ok()).flatten().unwrap_or_default();
    let is_named_so = path.extension().is_some_and(|ending| ending == "nc" || ending == "nc4");
    SIGNATURES.iter().any(|signature| start.starts_with(signature))
        || is_named_so && !start.starts_with(b"cell,")
}
