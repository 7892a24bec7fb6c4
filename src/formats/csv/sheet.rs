//! CSV as people and spreadsheets save it.

use std::borrow::Cow;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord};

use crate::error::{Result, bail, invalid};
use crate::formats::{Text, decode, plain_name, read_bytes};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down a title or comments may push the header.
const MAX_LINES_ABOVE_HEADER: usize = 200;
const MISSING: [&str; 7] = ["", "nan", "na", "n/a", "#n/a", "null", "none"];

/// A CSV file whose header has been found.
pub(crate) struct Sheet {
    text: Text,
    delimiter: u8,
    headers: Vec<String>,
    header_line: usize,
    /// Where the line after the header starts.
    body: usize,
}

/// One row under the header.
pub(crate) struct Row<'a> {
    sheet: &'a Sheet,
    record: &'a StringRecord,
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Drops padding, and the quotes that padding hid from the parser.
fn unpadded(field: &str) -> &str {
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
        let mut best = (0, b',', Vec::new(), 0, 0);
        let mut end = 0;
        let lines = text.content.split_inclusive('\n').take(MAX_LINES_ABOVE_HEADER);
        for (index, line) in lines.enumerate() {
            end += line.len();
            for delimiter in DELIMITERS {
                let Some(Ok(record)) = reader(line, delimiter).records().next() else { continue };
                let headers: Vec<String> = record.iter().map(plain_name).collect();
                let named = expected.iter().filter(|name| headers.iter().any(|h| h == *name));
                // A comment that lists the columns loses to the header itself.
                let score = 2 * named.count() + usize::from(!line.starts_with('#'));
                if score > best.0 {
                    best = (score, delimiter, headers, index + 1, end);
                }
            }
        }
        let (score, delimiter, headers, header_line, body) = best;
        if score < 2 {
            bail!("no header line found; start with one that names {}", expected.join(", "));
        }
        Ok(Self { text, delimiter, headers, header_line, body })
    }

    pub(crate) fn guessed_encoding(&self) -> bool {
        self.text.guessed_encoding
    }

    /// The position of a column that may be absent.
    pub(crate) fn find(&self, name: &str) -> Result<Option<usize>> {
        let squeezed = |name: &str| name.replace('_', "");
        let mut found =
            (0..self.headers.len()).filter(|&i| squeezed(&self.headers[i]) == squeezed(name));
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
    pub(crate) fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut reader = reader(&self.text.content[self.body..], self.delimiter);
        let mut record = StringRecord::new();
        let width = self.headers.iter().rposition(|name| !name.is_empty()).map_or(0, |i| i + 1);
        while reader.read_record(&mut record).map_err(|error| invalid!("{error}"))? {
            let row = Row { sheet: self, record: &record };
            if row.is_decoration() {
                continue;
            }
            let spills =
                record.iter().skip(self.headers.len()).any(|field| !field.trim().is_empty());
            let visited = if spills {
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
            })?;
        }
        Ok(())
    }
}

impl Row<'_> {
    /// An empty row, a comment, or the header again where files were joined.
    fn is_decoration(&self) -> bool {
        let fields = || self.record.iter().map(str::trim);
        let Some(first) = fields().find(|field| !field.is_empty()) else { return true };
        let is_number = |field: &str| field.replace(',', ".").parse::<f64>().is_ok();
        if first.starts_with('#') {
            return !fields().any(is_number);
        }
        let ends_in_digit = |field: &str| field.ends_with(|c: char| c.is_ascii_digit());
        fields().filter(|field| ends_in_digit(field)).nth(2).is_none()
            && fields().map(plain_name).eq(self.sheet.headers.iter().cloned())
    }

    /// The row's line in the file, from 1.
    pub(crate) fn line(&self) -> usize {
        let Some(position) = self.record.position() else { return 0 };
        // The parser dates a record from the end of the last one, before any blank lines.
        let rest =
            &self.sheet.text.content.as_bytes()[self.sheet.body + position.byte() as usize..];
        let blank = rest.iter().take_while(|&&byte| byte == b'\n').count();
        self.sheet.header_line + position.line() as usize + blank
    }

    pub(crate) fn text(&self, column: usize) -> Result<&str> {
        let field = self.record.get(column).map(unpadded);
        field.ok_or_else(|| invalid!("`{}` is missing", self.sheet.headers[column]))
    }

    /// A finite number, or `None` where the field is empty or marked as missing. No quantity in
    /// these files is written with thousands separators, so a comma is a decimal mark.
    pub(crate) fn number(&self, column: usize) -> Result<Option<f64>> {
        let field = self.text(column)?;
        let respelt = || field.replace(',', ".").replace('−', "-").parse::<f64>();
        match field.parse::<f64>().or_else(|_| respelt()) {
            Ok(number) if number.is_finite() => Ok(Some(number)),
            _ if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(field)) => Ok(None),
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
