//! A study names a file by its path from the study's own folder, and a built-in by its name.

use std::path::{Component, Path, PathBuf};

use super::is_among;
use crate::error::{Error, Result, bail};
use crate::gmf::Gmf;

/// A built-in name stays as it is, and a path starts at `folder`.
pub(super) fn located(names: &[&str], source: &str, folder: &Path) -> PathBuf {
    if is_among(names, source.as_ref()) { source.into() } else { folder.join(source) }
}

/// A built-in model's name, or the path of a model's file that starts at `folder`.
pub(super) fn located_model(source: &str, folder: &Path) -> Result<String> {
    match (Gmf::named(source), folder.join(source)) {
        (Ok(gmf), _) => Ok(gmf.name().into()),
        (Err(unknown), path) if path.extension().is_none() && !path.is_file() => {
            bail!("{unknown}, or a file")
        }
        (Err(_), path) => Ok(path.to_string_lossy().into()),
    }
}

/// A model as a study in `folder` would name it.
pub(super) fn relative_model(source: &str, folder: &Path) -> Result<String> {
    if Gmf::named(source).is_ok() { Ok(source.into()) } else { relative(source.as_ref(), folder) }
}

pub(super) fn name_or_path(names: &[&str], source: &Path, folder: &Path) -> Result<String> {
    if is_among(names, source) {
        Ok(source.to_string_lossy().into())
    } else {
        relative(source, folder)
    }
}

/// The way from `folder` to `file`. The file's own name is kept, be it a link.
fn relative(file: &Path, folder: &Path) -> Result<String> {
    let real = |path: &Path| {
        Path::new(".").join(path).canonicalize().map_err(|error| Error::file(path, error))
    };
    let to = real(file.parent().unwrap_or(file))?;
    let from = real(folder)?;
    let shared = to.components().zip(from.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let start = (from.components().count() == shared).then_some(Component::CurDir);
    let way: PathBuf = start.into_iter().chain(up).chain(to.components().skip(shared)).collect();
    Ok(way.join(file.file_name().unwrap_or_default()).to_string_lossy().into())
}
