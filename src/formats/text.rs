//! Reading text as people save it.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result, bail};

/// Opens an input file.
pub(crate) fn open(path: &Path) -> Result<File> {
    if path.is_dir() {
        return Err(Error::file(path, "this is a folder; name a file in it"));
    }
    File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::file(path, "no such file; check the path"),
        _ => Error::file(path, format!("cannot be read: {error}")),
    })
}

/// At most `limit` bytes from the start of a file.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = open(path)?.take(limit).read_to_end(&mut bytes);
    read.map_err(|error| Error::file(path, format!("cannot be read: {error}")))?;
    Ok(bytes)
}

/// Decoded text, with Unix line ends.
pub(crate) struct Text {
    pub(crate) content: String,
    /// The bytes were not Unicode, so letters outside ASCII are a guess.
    pub(crate) guessed_encoding: bool,
}

/// Decodes UTF-8 or UTF-16, marked or not, and anything else as Windows-1252.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<Text> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        bail!("this is a workbook or a ZIP archive; save it as plain text");
    }
    if bytes.starts_with(b"\x1f\x8b") {
        bail!("this is compressed with gzip; unpack it first");
    }
    let marked = match bytes[..] {
        [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        [1..=127, 0, _, 0, ..] => Some(UTF_16LE),
        _ => Encoding::for_bom(&bytes).map(|(encoding, _)| encoding),
    };
    let (mut content, guessed_encoding) = match marked {
        Some(encoding) => {
            let (text, _, damaged) = encoding.decode(&bytes);
            (text.into_owned(), damaged)
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (WINDOWS_1252.decode(error.as_bytes()).0.into_owned(), true),
        },
    };
    if content.contains('\0') {
        bail!("this is not a text file; save it as UTF-8 text");
    }
    if content.contains('\r') {
        // A doubled carriage return is CRLF written through a layer that adds its own.
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Joined files leave byte-order marks inside, and DOS tools an end-of-file mark.
    if content.contains('\u{feff}') {
        content = content.replace('\u{feff}', "");
    }
    content.truncate(content.trim_end_matches('\x1a').len());
    Ok(Text { content, guessed_encoding })
}

/// A key or header in its plain spelling: `Incidence (deg)` is `incidence_deg`.
pub(crate) fn plain_name(name: &str) -> String {
    let lower = name.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}
