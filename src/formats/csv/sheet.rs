//! CSV as people and spreadsheets save it.

use std::borrow::Cow;
use std::io::Cursor;
use std::path::Path;

use csv::{Position, ReaderBuilder, StringRecord};

use crate::error::{Error, Result, bail, invalid};
use crate::formats::{Text, decode, plain_name, read_bytes};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down a title or comments may push the header.
const MAX_LINES_ABOVE_HEADER: usize = 200;
const MISSING: [&str; 8] = ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"];
/// The one column whose text may start with `#`.
const NAMES: &str = "cell";

/// A CSV file whose header has been found.
pub(crate) struct Sheet {
    text: Text,
    delimiter: u8,
    headers: Vec<String>,
    /// The positions of the expected columns, in order.
    known: Vec<usize>,
    header_line: usize,
    /// Where the line after the header starts.
    body: usize,
}

/// One row under the header.
pub(crate) struct Row<'a> {
    sheet: &'a Sheet,
    record: &'a StringRecord,
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<Cursor<&str>> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(Cursor::new(text))
}

/// Any number, finite or not. No quantity in these files is written with thousands separators, so
/// a comma is a decimal mark.
fn parse_number(field: &str) -> Option<f64> {
    field.parse().ok().or_else(|| {
        let plain = field.replace(',', ".").replace('−', "-").to_ascii_lowercase();
        // Microsoft's C library pads its `1.#INF` with zeros.
        let plain = if plain.contains('#') { plain.trim_end_matches('0') } else { &plain };
        plain.replace("1.#inf", "inf").replace('∞', "inf").parse().ok()
    })
}

fn is_missing(field: &str) -> bool {
    let is_formula_error = field.starts_with('#') && field.ends_with(['!', '?']);
    is_formula_error || MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(field))
}

fn same_name(a: &str, b: &str) -> bool {
    a.replace('_', "") == b.replace('_', "")
}

/// Drops padding, and the quotes that padding hid from the parser.
fn unpadded(field: &str) -> &str {
    if matches!(field.as_bytes(), [b'#'..=b'~'] | [b'#'..=b'~', .., b'#'..=b'~']) {
        return field;
    }
    let trimmed = field.trim();
    match trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if field.starts_with(char::is_whitespace) => inner,
        _ => trimmed,
    }
}

impl Sheet {
    /// Reads a file whose header is the line that names most of the `expected` columns.
    pub(crate) fn read(path: &Path, expected: &[&str]) -> Result<Self> {
        let text = decode(read_bytes(path, u64::MAX)?)?;
        let mut best = ((false, 0, false), b',', Vec::new(), 0, 0);
        let mut end = 0;
        let lines = text.content.split_inclusive('\n').take(MAX_LINES_ABOVE_HEADER);
        for (index, line) in lines.enumerate() {
            end += line.len();
            let words = plain_name(line);
            if !expected.iter().any(|name| words.contains(name)) {
                continue;
            }
            for delimiter in DELIMITERS {
                let Some(Ok(record)) = reader(line, delimiter).records().next() else { continue };
                let headers: Vec<String> = record.iter().map(plain_name).collect();
                let named = expected.iter().filter(|name| headers.iter().any(|h| h == *name));
                // A header may start with `#`, but a comment that lists columns loses to a plain one.
                let plain = !line.trim_start_matches([' ', '\t', '"']).starts_with('#');
                let named = named.count();
                let score = (plain && named > 1, named, plain);
                if score > best.0 {
                    best = (score, delimiter, headers, index + 1, end);
                }
            }
        }
        let ((_, named, _), delimiter, headers, header_line, body) = best;
        if named == 0 {
            bail!("no header line found; start with one that names {}", expected.join(", "));
        }
        let is_expected = |header| expected.iter().any(|name| same_name(name, header));
        let known = (0..headers.len()).filter(|&i| is_expected(&headers[i])).collect();
        Ok(Self { text, delimiter, headers, known, header_line, body })
    }

    pub(crate) fn guessed_encoding(&self) -> bool {
        self.text.guessed_encoding
    }

    /// The position of a column that may be absent.
    pub(crate) fn find(&self, name: &str) -> Result<Option<usize>> {
        let mut found = (0..self.headers.len()).filter(|&i| same_name(&self.headers[i], name));
        match (found.next(), found.next()) {
            (_, Some(_)) => {
                bail!("line {}: two columns are named `{name}`; keep one", self.header_line)
            }
            (first, None) => Ok(first),
        }
    }

    /// The position of a column that must be there.
    pub(crate) fn column(&self, name: &str) -> Result<usize> {
        self.find(name)?.ok_or_else(|| {
            let (line, headers) = (self.header_line, self.headers.join(", "));
            invalid!("line {line}: no column `{name}` among {headers}; add it, or rename one")
        })
    }

    /// Visits every row of data, and puts the line number on any error.
    pub(crate) fn for_each_row(&self, visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        self.for_each_row_or(visit, Err)
    }

    /// As [`Self::for_each_row`], but a row's error goes to `faulty`, which may let the rest go on.
    pub(crate) fn for_each_row_or(
        &self,
        mut visit: impl FnMut(&Row) -> Result<()>,
        mut faulty: impl FnMut(Error) -> Result<()>,
    ) -> Result<()> {
        let mut reader = reader(&self.text.content[self.body..], self.delimiter);
        let mut record = StringRecord::new();
        let width = self.headers.iter().rposition(|name| !name.is_empty()).map_or(0, |i| i + 1);
        while reader.read_record(&mut record).map_err(|error| invalid!("{error}"))? {
            let row = Row { sheet: self, record: &record };
            let is_plain = !record.as_slice().bytes().any(|byte| matches!(byte, b'#' | b'\n'));
            if let Some(next) = (!is_plain).then(|| row.after_comment()).flatten() {
                // A quote in the comment may have taken the parser past its end.
                reader.seek(next).map_err(|error| invalid!("{error}"))?;
                continue;
            }
            if !is_plain && row.swallows_rows() {
                bail!(
                    "line {}: a quote opens here and takes in the rows below; close or delete it",
                    row.line()
                );
            }
            if !is_plain && row.is_comment() || row.is_decoration() {
                continue;
            }
            let visited = if row.spills() {
                Err(invalid!(
                    "more fields than the header has; quote any that contain the separator"
                ))
            } else {
                visit(&row)
            };
            visited.map_err(|error| match record.len() {
                short if short < width => invalid!(
                    "line {}: {short} fields where the header has {width}; complete or delete it",
                    row.line()
                ),
                _ => invalid!("line {}: {error}", row.line()),
            }).or_else(&mut faulty)?;
        }
        Ok(())
    }
}

impl Row<'_> {
    fn spills(&self) -> bool {
        self.record.iter().skip(self.sheet.headers.len()).any(|field| !field.trim().is_empty())
    }

    fn fits_header(&self) -> bool {
        self.sheet.known.iter().all(|&column| column < self.record.len()) && !self.spills()
    }

    /// Whether the row fits the header, with numbers in half of the expected columns.
    fn looks_like_data(&self) -> bool {
        let known = &self.sheet.known;
        let fields = known.iter().filter_map(|&column| self.record.get(column).map(unpadded));
        let is_value =
            |field: &&str| parse_number(field).is_some() || !field.is_empty() && is_missing(field);
        self.fits_header() && fields.filter(is_value).count() >= (known.len() / 2).max(1)
    }

    /// A row that starts with `#` is a comment, unless it is data that starts with a name such as
    /// `#12` or with `#N/A`. `# ` marks a row of data that is commented out.
    fn is_comment(&self) -> bool {
        let first = self.record.iter().map(unpadded).enumerate().find(|(_, text)| !text.is_empty());
        let Some((column, text)) = first.filter(|(_, text)| text.starts_with('#')) else {
            return false;
        };
        let takes_text = !self.sheet.known.contains(&column) || self.sheet.headers[column] == NAMES;
        let commented_out = text[1..].starts_with(char::is_whitespace) && self.starts_with_hash();
        let is_numbered = text[1..].parse::<u64>().is_ok() && self.fits_header();
        let is_data = (takes_text || is_missing(text)) && (is_numbered || self.looks_like_data());
        commented_out || !is_data
    }

    /// Whether the line starts with a `#` that is not in quotes.
    fn starts_with_hash(&self) -> bool {
        let is_padding = |c: char| c.is_whitespace() || c == char::from(self.sheet.delimiter);
        self.onwards().trim_start_matches(is_padding).starts_with('#')
    }

    /// Where the next line starts, if this one is a comment that the parser has run past.
    fn after_comment(&self) -> Option<Position> {
        if !(self.record.as_slice().contains('\n') && self.starts_with_hash() && self.is_comment())
        {
            return None;
        }
        let (sheet, (_, rest)) = (self.sheet, self.onwards().split_once('\n')?);
        let mut next = Position::new();
        next.set_byte((sheet.text.content.len() - sheet.body - rest.len()) as u64);
        next.set_line((self.line() - sheet.header_line + 1) as u64);
        Some(next)
    }

    /// Whether a field has whole rows inside it, as after a quote that was never closed.
    fn swallows_rows(&self) -> bool {
        let mut inner = self.record.iter().flat_map(|field| field.lines().skip(1));
        self.record.as_slice().contains('\n')
            && inner.any(|line| {
                let record = line.split(char::from(self.sheet.delimiter)).collect();
                Row { sheet: self.sheet, record: &record }.looks_like_data()
            })
    }

    /// An empty row, or the header again where files were joined.
    fn is_decoration(&self) -> bool {
        let fields = || self.record.iter().map(str::trim);
        if fields().all(str::is_empty) {
            return true;
        }
        let ends_in_digit = |field: &str| field.ends_with(|c: char| c.is_ascii_digit());
        fields().filter(|field| ends_in_digit(field)).nth(2).is_none()
            && fields().map(plain_name).eq(self.sheet.headers.iter().cloned())
    }

    /// The file from the end of the last row. The parser dates this one from there, before any
    /// blank lines.
    fn since_last_row(&self) -> &str {
        let start = self.record.position().map_or(0, Position::byte);
        &self.sheet.text.content[self.sheet.body + start as usize..]
    }

    /// The file from the start of this row.
    fn onwards(&self) -> &str {
        self.since_last_row().trim_start_matches('\n')
    }

    /// The row's line in the file, from 1.
    pub(crate) fn line(&self) -> usize {
        let blank = self.since_last_row().len() - self.onwards().len();
        self.sheet.header_line + self.record.position().map_or(0, Position::line) as usize + blank
    }

    pub(crate) fn text(&self, column: usize) -> Result<&str> {
        let field = self.record.get(column).map(unpadded);
        field.ok_or_else(|| invalid!("`{}` is missing", self.sheet.headers[column]))
    }

    /// Whether the field is −∞, which is zero in decibels. [`Self::number`] refuses it.
    pub(crate) fn is_minus_infinity(&self, column: usize) -> bool {
        self.record.get(column).map(unpadded).and_then(parse_number) == Some(f64::NEG_INFINITY)
    }

    /// A finite number, or `None` where the field is empty or marked as missing.
    pub(crate) fn number(&self, column: usize) -> Result<Option<f64>> {
        let field = self.text(column)?;
        match parse_number(field) {
            Some(number) if number.is_finite() => Ok(Some(number)),
            _ if is_missing(field) => Ok(None),
            _ => {
                let shown: String = field.chars().take(40).flat_map(char::escape_debug).collect();
                let name = &self.sheet.headers[column];
                bail!("{name} `{shown}` is not a number; write it plainly, with no unit or % sign")
            }
        }
    }
}

/// A field that a spreadsheet will show as text: one that it would run gets a leading apostrophe.
pub(crate) fn defused(text: &str) -> Cow<'_, str> {
    let runs = text.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !text.parse::<f64>().is_ok_and(f64::is_finite);
    if runs { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`defused`], so that our own output names the same cells when it is read back.
pub(crate) fn restored(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| defused(rest) == text).unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minus_infinity_is_known_in_every_spelling() {
        let yes = ["-inf", " -Inf", "-INFINITY", "−inf", "-∞", "-1.#INF", "-1,#INF00", "\"-inf\""];
        let no = ["inf", "1.#INF", "-1.#IND", "nan", "-99", "", "-information"];
        let rows = [&yes[..], &no].concat().join("\nA;");
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("cell;db\nA;{rows}")).unwrap();
        let mut found = Vec::new();
        let visited = Sheet::read(file.path(), &["cell", "db"]).unwrap().for_each_row(|row| {
            found.push(row.is_minus_infinity(1));
            Ok(())
        });
        visited.unwrap();
        assert_eq!(found, [vec![true; yes.len()], vec![false; no.len()]].concat());
    }
}
