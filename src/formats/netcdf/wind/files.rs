//! Keeping few files open. A month of hourly winds has more files than a process may hold, and the
//! netCDF library takes about a megabyte for each.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::container;
use crate::error::Result;

/// Enough for the files of one step: two components, a mask and the grid's angle.
const MOST_OPEN: usize = 4;

/// The files that were opened last.
#[derive(Default)]
pub(super) struct OpenFiles(RefCell<VecDeque<(PathBuf, Rc<netcdf::File>)>>);

impl OpenFiles {
    /// The file at `path`, which is opened if it is not among them.
    pub(super) fn get(&self, path: &Path) -> Result<Rc<netcdf::File>> {
        let mut open = self.0.borrow_mut();
        if let Some((_, file)) = open.iter().find(|(own, _)| own == path) {
            return Ok(file.clone());
        }
        open.truncate(MOST_OPEN - 1);
        let file = Rc::new(container::open(path)?);
        open.push_front((path.into(), file.clone()));
        Ok(file)
    }
}
