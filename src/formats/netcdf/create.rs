//! Making a NetCDF-4 file whole or not at all.

use std::io::{self, ErrorKind};
use std::path::Path;

use netcdf::FileMut;

use super::in_netcdf;
use crate::error::{Error, Result};
use crate::formats::write::unwritable;
use crate::formats::write_with;

/// Has `fill` write a new file, straight to disk, and puts it at `path` only on success.
///
/// HDF5 cannot close a file that it cannot flush: it frees the file but keeps the handle, and
/// crashes on its next use. So such a file is left open. HDF5 would still close it when the
/// process exits, which is why the command skips the exit handlers after an error.
pub(super) fn create(path: &Path, fill: impl FnOnce(&mut FileMut) -> Result<()>) -> Result<()> {
    write_with(path, |draft| {
        let mut file = netcdf::create(draft).map_err(in_netcdf).map_err(with_cause)?;
        let filled = fill(&mut file).map_err(with_cause);
        let closed = match file.sync() {
            Ok(()) => file.close(),
            Err(error) => {
                std::mem::forget(file);
                Err(error)
            }
        };
        filled.and(closed.map_err(in_netcdf).map_err(with_cause))
    })
}

/// netCDF calls a lack of room an "HDF error". Only `errno` still has the cause.
fn with_cause(error: Error) -> Error {
    match io::Error::last_os_error().kind() {
        cause @ (ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge) => {
            unwritable(cause)
        }
        _ => error,
    }
}
