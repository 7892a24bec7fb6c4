//! Results go to standard output or to files, and all else to standard error.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Parser;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pencilbeam::plot::Figure;
use pencilbeam::{Error, Result, check_writable};

use super::Command;

/// A reader that stops early, such as `head`, is no error.
pub fn emit(bytes: &[u8]) -> Result<()> {
    let mut out = std::io::stdout();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Invalid(format!("the result cannot be printed: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn emit_line(text: impl std::fmt::Display) -> Result<()> {
    emit(harmless(&format!("{text}\n")).as_bytes())
}

pub fn emit_json(value: &impl serde::Serialize) -> Result<()> {
    let json = serde_json::to_string_pretty(value);
    emit((json.map_err(|error| Error::Invalid(error.to_string()))? + "\n").as_bytes())
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
}

/// A line on standard error. If that is closed or full, there is nobody left to tell.
pub fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", harmless(line));
}

/// Control characters but for the line end, and those that reorder the text after them.
fn steers_terminal(c: char) -> bool {
    c != '\n' && c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out what a terminal would obey, since names come from files.
fn harmless(text: &str) -> String {
    let shown =
        |c: char| if steers_terminal(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

impl Command {
    /// Reads the arguments, or ends the program with the help or a complaint.
    pub fn read() -> Self {
        Self::try_parse().unwrap_or_else(|error| {
            // clap repeats a wrong argument as it is.
            let mut words = std::env::args_os();
            if error.use_stderr()
                && words.any(|word| word.to_string_lossy().contains(steers_terminal))
            {
                say(error.to_string().trim_end());
                std::process::exit(error.exit_code());
            }
            error.exit()
        })
    }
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
        let target = check_writable(output)?;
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

pub fn check_plot(plot: &Option<PathBuf>) -> Result<()> {
    plot.as_deref().map_or(Ok(()), Figure::check_name)
}

/// Refuses, before any work is done, a folder that cannot be made or filled. It makes none.
pub fn check_folder(folder: &Path) -> Result<()> {
    let whole = Path::new(".").join(folder);
    let nearest = whole.ancestors().find(|part| part.symlink_metadata().is_ok()).unwrap_or(&whole);
    if !nearest.is_dir() {
        let name = nearest.strip_prefix(".").unwrap_or(nearest).display();
        return refuse(folder, &format!("`{name}` is not a folder; choose another place"));
    }
    match check_writable(&nearest.join(".pencilbeam")) {
        Err(Error::File { message, .. }) => refuse(folder, &message),
        checked => checked.map(drop),
    }
}

/// This command, as a line to paste into a POSIX shell.
pub fn command_line() -> String {
    let words = std::env::args_os().skip(1).map(|word| quoted(word.as_encoded_bytes()));
    words.fold("pencilbeam".into(), |line, word| line + " " + &word)
}

/// One word for a shell. Bytes that are not text, or that a terminal would take for keys, are
/// left to `printf`.
fn quoted(word: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"%+,-./:=@_".contains(byte);
    if word.iter().all(is_plain) && word.first().is_some_and(|&first| first != b'=') {
        return String::from_utf8_lossy(word).into();
    }
    let printed = |bytes: &[u8]| {
        bytes
            .iter()
            .map(|byte| format!(r#"'"$(printf '\{byte:o}')"'"#))
            .collect::<Vec<_>>()
            .concat()
    };
    let mut text = String::new();
    for chunk in word.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\'' => text += r"'\''",
                _ if steers_terminal(c) => text += &printed(c.to_string().as_bytes()),
                _ => text.push(c),
            }
        }
        text += &printed(chunk.invalid());
    }
    format!("'{text}'")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checking_a_folder_makes_nothing() {
        let place = tempfile::tempdir().unwrap();
        check_folder(place.path()).unwrap();
        check_folder(&place.path().join("new/deeper")).unwrap();
        assert_eq!(place.path().read_dir().unwrap().count(), 0);
        std::fs::write(place.path().join("file"), "").unwrap();
        for folder in ["file", "file/deeper"] {
            let message = check_folder(&place.path().join(folder)).unwrap_err().to_string();
            assert!(message.contains("file` is not a folder"), "{message}");
        }
    }
}
