//! Writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf, is_separator};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result, bail, invalid};

/// The folders of the drafts that are being written.
fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A hidden folder beside the target, which holds the file until it is whole. Once the folder is
/// gone, no writer that opens the file by its name can bring it back.
struct Draft(PathBuf);

impl Draft {
    fn beside(target: &Path) -> Result<Self> {
        let mut drafts = drafts();
        let folder = tempfile::Builder::new()
            .prefix(".pencilbeam-")
            .tempdir_in(target.parent().unwrap_or(target))
            .map_err(|error| unwritable(error.kind()))?
            .keep();
        drafts.push(folder.clone());
        Ok(Self(folder))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let mut drafts = drafts();
        let _ = fs::remove_dir_all(&self.0);
        drafts.retain(|folder| *folder != self.0);
    }
}

/// Why a write failed, and what to do about it.
pub(super) fn unwritable(cause: ErrorKind) -> Error {
    let fix = match cause {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or choose",
        ErrorKind::FileTooLarge => "raise the limit (`ulimit -f`), or choose",
        _ => "choose",
    };
    invalid!("cannot be written ({cause}); {fix} another place")
}

fn failed(error: io::Error) -> Error {
    unwritable(error.kind())
}

/// The file that `path` leads to through any links, if it may be made or replaced.
fn target(path: &Path) -> Result<PathBuf> {
    if path.is_dir() || path.to_string_lossy().ends_with(is_separator) {
        bail!("this is a folder; name a file to write");
    }
    match fs::metadata(path) {
        // Renaming over a device or a pipe would destroy it.
        Ok(old) if !old.is_file() => bail!("this is not an ordinary file; name a file to write"),
        // A rename asks nothing of the old file, and root may open any.
        Ok(old) if old.permissions().readonly() => {
            bail!("this file is read-only; make it writable, or choose another name")
        }
        Ok(_) => drop(File::options().write(true).open(path).map_err(failed)?),
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        // This is also where a loop of links ends.
        Err(error) => return Err(failed(error)),
    }
    let mut target = Path::new(".").join(path);
    while let Ok(next) = fs::read_link(&target) {
        target.set_file_name(next);
    }
    match (target.parent().map(Path::canonicalize), target.file_name()) {
        (Some(Ok(folder)), Some(name)) => Ok(folder.join(name)),
        _ => bail!("its folder does not exist; make it, or choose another place"),
    }
}

/// A file that is being written. Unless it is finished, nothing is left of it.
pub(super) struct Pending {
    path: PathBuf,
    target: PathBuf,
    /// Taken once the file is in place.
    file: Option<File>,
    folder: Draft,
}

impl Pending {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let started = target(path).and_then(|target| {
            let folder = Draft::beside(&target)?;
            let file = Some(File::create_new(folder.0.join("draft")).map_err(failed)?);
            Ok(Self { path: path.into(), target, file, folder })
        });
        started.map_err(|error| error.in_file(path))
    }

    /// Has `fill` write to the temporary file.
    pub(super) fn fill(&self, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        fill(&self.folder.0.join("draft")).map_err(|error| error.in_file(&self.path))
    }

    pub(super) fn append(&self, bytes: &[u8]) -> Result<()> {
        self.fill(|_| {
            self.file.iter().try_for_each(|mut file| file.write_all(bytes)).map_err(failed)
        })
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.fill(|draft| {
            // Some file systems tell of a full disk only now.
            self.file.iter().try_for_each(File::sync_data).map_err(failed)?;
            if let Ok(old) = fs::metadata(&self.target) {
                fs::set_permissions(draft, old.permissions()).map_err(failed)?;
            }
            fs::rename(draft, &self.target).map_err(failed)
        })?;
        self.file = None;
        Ok(())
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        // This gives the space back even if a writer could not close the file.
        let _ = self.file.iter().try_for_each(|file| file.set_len(0));
    }
}

/// Writes `bytes` to `path`, whole or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let pending = Pending::new(path)?;
    pending.append(bytes)?;
    pending.finish()
}

pub(crate) fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .map_err(|error| Error::file(folder, format!("cannot be made a folder: {error}")))
}

/// Refuses a file that could not be written, and leaves nothing behind. Gives the full path
/// of the file that a write would make or replace.
pub fn check_writable(path: &Path) -> Result<PathBuf> {
    let checked = target(path).and_then(|target| Draft::beside(&target).map(|_| target));
    checked.map_err(|error| error.in_file(path))
}

/// Removes every unfinished file, for a program that is about to end on a signal. Any write
/// that is under way, or starts later, never returns.
pub fn abandon_writes() {
    let drafts = drafts();
    for folder in drafts.iter() {
        // The first try fails if the writer makes its file just then.
        let _ = fs::remove_dir_all(folder).or_else(|_| fs::remove_dir_all(folder));
    }
    std::mem::forget(drafts);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        write(&path, b"old").unwrap();
        let failed = Pending::new(&path).unwrap().fill(|draft| {
            fs::write(draft, b"half").unwrap();
            bail!("disk full")
        });
        assert!(failed.unwrap_err().to_string().ends_with("result: disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
