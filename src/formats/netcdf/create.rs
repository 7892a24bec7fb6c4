//! Making a NetCDF-4 file whole or not at all.

use std::io::{self, ErrorKind};
use std::path::Path;

use netcdf::FileMut;

use super::{exit, in_netcdf, quiet};
use crate::error::{Error, Result};
use crate::formats::write::{Pending, unwritable};

/// A file that is filled in one or more sittings, straight to disk. It is closed between them,
/// since the library would otherwise keep every chunk in memory.
pub(super) struct NewFile {
    pending: Pending,
    is_begun: bool,
}

impl NewFile {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let pending = Pending::new(path)?;
        // HDF5, as built from source, aborts if there is no room even for a file's first block.
        pending.append(&[0; 4096])?;
        Ok(Self { pending, is_begun: false })
    }

    /// Opens the file for one sitting of `fill`.
    pub(super) fn add(
        &mut self,
        fill: impl FnOnce(&mut FileMut) -> netcdf::Result<()>,
    ) -> Result<()> {
        quiet::silence_this_thread();
        let is_begun = std::mem::replace(&mut self.is_begun, true);
        let explain = |error| with_cause(in_netcdf(error));
        self.pending.fill(|draft| {
            let opened = if is_begun { netcdf::append(draft) } else { netcdf::create(draft) };
            let mut file = opened.map_err(explain)?;
            let filled = fill(&mut file).map_err(explain);
            let closed = match file.sync() {
                Ok(()) => file.close(),
                Err(error) => {
                    exit::strand(file);
                    Err(error)
                }
            };
            filled.and(closed.map_err(explain))
        })
    }

    pub(super) fn finish(self) -> Result<()> {
        self.pending.finish()
    }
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
