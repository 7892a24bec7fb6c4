//! Results go to standard output or to files, and all else to standard error.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pencilbeam::{Error, Result};

/// A reader that stops early, such as `head`, is no error.
pub fn emit(bytes: &[u8]) -> Result<()> {
    match std::io::stdout().write_all(bytes) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Invalid(format!("the result cannot be printed: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn emit_line(text: impl std::fmt::Display) -> Result<()> {
    emit(format!("{text}\n").as_bytes())
}

pub fn emit_json(value: &impl serde::Serialize) -> Result<()> {
    emit_line(
        serde_json::to_string_pretty(value).map_err(|error| Error::Invalid(error.to_string()))?,
    )
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// A bar that shows only on a terminal, and clears itself.
pub fn progress_bar(total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {percent:>3}% {msg}")
        .expect("the template is valid");
    ProgressBar::new(total as u64).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub fn refuse<T>(path: &Path, message: &str) -> Result<T> {
    Err(Error::Invalid(message.into()).in_file(path))
}

/// Whether an argument that is no built-in name was meant as a file.
pub fn is_path(argument: &Path) -> bool {
    argument.exists() || argument.extension().is_some() || argument.components().count() > 1
}

/// Refuses, before any work is done, outputs that cannot be written or that would replace an input
/// or each other.
pub fn check_outputs<'a>(
    outputs: &[&Option<PathBuf>],
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut taken: Vec<PathBuf> =
        inputs.into_iter().filter_map(|input| input.canonicalize().ok()).collect();
    for output in outputs.iter().copied().flatten() {
        let folder =
            Path::new(".").join(output).parent().and_then(|folder| folder.canonicalize().ok());
        let (Some(folder), Some(name)) = (folder, output.file_name()) else {
            return refuse(output, "its folder does not exist; make it, or choose another place");
        };
        let target = output.canonicalize().unwrap_or_else(|_| folder.join(name));
        if target.is_dir() {
            return refuse(output, "this is a folder; name a file to write");
        }
        if taken.contains(&target) {
            return refuse(
                output,
                "this would overwrite an input or another output; choose another name",
            );
        }
        taken.push(target);
    }
    Ok(())
}
