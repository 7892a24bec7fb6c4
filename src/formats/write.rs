//! Writing files whole or not at all.

use std::fs::{self, File};
use std::path::Path;

use crate::error::{Error, Result, invalid};

/// Has `fill` write a temporary file beside `path`, and puts it in place only on success.
pub(crate) fn write_with(path: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let failed = |error: std::io::Error| {
        let cause = error.kind();
        Error::file(path, format!("cannot be written ({cause}); choose another place"))
    };
    // Write through a link. Renaming over a device or a pipe would destroy it.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Err(Error::file(path, "this is not an ordinary file; name a file to write"));
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let draft = tempfile::Builder::new()
        .make_in(folder.unwrap_or(Path::new(".")), |draft| File::create_new(draft))
        .map_err(failed)?
        .into_temp_path();
    fill(&draft).map_err(|error| error.in_file(path))?;
    if let Some(existing) = existing {
        fs::set_permissions(&draft, existing.permissions()).map_err(failed)?;
    }
    draft.persist(&target).map_err(|error| failed(error.error))
}

/// Writes `bytes` to `path`, whole or not at all.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |draft| {
        fs::write(draft, bytes).map_err(|error| invalid!("cannot be written: {error}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::bail;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        write(&path, b"old").unwrap();
        let failed = write_with(&path, |draft| {
            fs::write(draft, b"half").unwrap();
            bail!("disk full")
        });
        assert!(failed.unwrap_err().to_string().ends_with("result: disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
