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
/// The last two are what NumPy and ncdump print for a fill value.
const MISSING: [&str; 10] = ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "--", "_"];
/// The one column whose text may start with `#`.
const NAMES: &str = "cell";
/// How many characters of a wrong field a message shows.
const SHOWN: usize = 40;

/// A CSV file whose header has been found.
pub(crate) struct Sheet {
    text: Text,
    header: Header,
    /// The positions of the expected columns, in order.
    known: Vec<usize>,
}

/// The line that names the columns.
struct Header {
    /// In their plain spelling.
    names: Vec<String>,
    delimiter: u8,
    /// From 1.
    line: usize,
    /// The byte at which the next line starts.
    end: usize,
}

/// How much a line looks like the header. The fields are compared in their order.
#[derive(PartialEq, PartialOrd)]
struct Likeness {
    /// A header may start with `#`, but a comment that lists columns loses to a plain one.
    is_plain_list: bool,
    expected_names: usize,
    is_plain: bool,
}

/// The rows of data under the header, one at a time.
pub(crate) struct Rows<'a> {
    sheet: &'a Sheet,
    reader: csv::Reader<Cursor<&'a str>>,
    record: StringRecord,
    /// The lines so far that are taken as comments, but could be data with a name such as `# 12`.
    pub(crate) commented_out: Vec<usize>,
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
pub(super) fn parse_number(field: &str) -> Option<f64> {
    if let Ok(number) = field.parse() {
        return Some(number);
    }
    let plain = field.replace(',', ".").replace('−', "-").to_ascii_lowercase();
    // Microsoft's C library pads its `1.#INF` with zeros.
    let plain = if plain.contains('#') { plain.trim_end_matches('0') } else { &plain };
    plain.replace("1.#inf", "inf").replace('∞', "inf").parse().ok()
}

fn is_missing(field: &str) -> bool {
    let is_formula_error = field.starts_with('#') && field.ends_with(['!', '?']);
    is_formula_error || MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(field))
}

/// Whether a field is a number, or a mark for a missing one.
fn is_value(field: &str) -> bool {
    parse_number(field).is_some() || !field.is_empty() && is_missing(field)
}

/// A wrong field, as a message quotes it.
pub(super) fn shown(field: &str) -> String {
    field.chars().take(SHOWN).flat_map(char::escape_debug).collect()
}

fn same_name(a: &str, b: &str) -> bool {
    a.replace('_', "") == b.replace('_', "")
}

/// Drops padding, and the quotes that padding hid from the parser.
fn unpadded(field: &str) -> &str {
    // Most fields have neither a space nor a quote at their ends, and both come before `#`.
    if matches!(field.as_bytes(), [b'#'..=b'~'] | [b'#'..=b'~', .., b'#'..=b'~']) {
        return field;
    }
    let trimmed = field.trim();
    match trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if field.starts_with(char::is_whitespace) => inner,
        _ => trimmed,
    }
}

impl Likeness {
    fn of(line: &str, names: &[String], expected: &[&str]) -> Self {
        let is_plain = !line.trim_start_matches([' ', '\t', '"']).starts_with('#');
        let is_named = |wanted: &&&str| names.iter().any(|name| name == *wanted);
        let expected_names = expected.iter().filter(is_named).count();
        Self { is_plain_list: is_plain && expected_names > 1, expected_names, is_plain }
    }
}

impl Header {
    /// The first line, under any delimiter, that names most of the `expected` columns.
    fn find(text: &str, expected: &[&str]) -> Option<Self> {
        let mut best = None;
        let mut to_beat = Likeness { is_plain_list: false, expected_names: 0, is_plain: true };
        let mut end = 0;
        for (index, line) in text.split_inclusive('\n').take(MAX_LINES_ABOVE_HEADER).enumerate() {
            end += line.len();
            let words = plain_name(line);
            if !expected.iter().any(|name| words.contains(name)) {
                continue;
            }
            for delimiter in DELIMITERS {
                let Some(Ok(record)) = reader(line, delimiter).records().next() else { continue };
                let names: Vec<String> = record.iter().map(plain_name).collect();
                let likeness = Likeness::of(line, &names, expected);
                if likeness > to_beat {
                    to_beat = likeness;
                    best = Some(Self { names, delimiter, line: index + 1, end });
                }
            }
        }
        best
    }

    /// The number of columns, less any nameless ones at the end.
    fn width(&self) -> usize {
        self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
    }
}

impl Sheet {
    /// Reads a file whose header is the line that names most of the `expected` columns.
    pub(crate) fn read(path: &Path, expected: &[&str]) -> Result<Self> {
        let text = decode(read_bytes(path, u64::MAX)?)?;
        let Some(header) = Header::find(&text.content, expected) else {
            bail!("no header line found; start with one that names {}", expected.join(", "));
        };
        let is_expected = |name| expected.iter().any(|wanted| same_name(wanted, name));
        let known = (0..header.names.len()).filter(|&i| is_expected(&header.names[i])).collect();
        Ok(Self { text, header, known })
    }

    pub(crate) fn guessed_encoding(&self) -> bool {
        self.text.guessed_encoding
    }

    /// The text under the header.
    fn body(&self) -> &str {
        &self.text.content[self.header.end..]
    }

    /// The columns' names, in their plain spelling.
    pub(crate) fn names(&self) -> &[String] {
        &self.header.names
    }

    /// The position of a column that may be absent.
    pub(crate) fn find(&self, name: &str) -> Result<Option<usize>> {
        let Header { names, line, .. } = &self.header;
        let mut found = (0..names.len()).filter(|&i| same_name(&names[i], name));
        let first = found.next();
        if found.next().is_some() {
            bail!("line {line}: two columns are named `{name}`; keep one");
        }
        Ok(first)
    }

    /// The position of a column that must be there.
    pub(crate) fn column(&self, name: &str) -> Result<usize> {
        let Header { names, line, .. } = &self.header;
        self.find(name)?.ok_or_else(|| {
            let names = names.join(", ");
            invalid!("line {line}: no column `{name}` among {names}; add it, or rename one")
        })
    }

    pub(crate) fn rows(&self) -> Rows<'_> {
        let reader = reader(self.body(), self.header.delimiter);
        Rows { sheet: self, reader, record: StringRecord::new(), commented_out: Vec::new() }
    }
}

impl Rows<'_> {
    /// The next row that is no comment or decoration. One that starts with a name that `is_cell`
    /// knows is data, whatever the name looks like.
    pub(crate) fn next_data(&mut self, is_cell: impl Fn(&str) -> bool) -> Result<Option<Row<'_>>> {
        while self.reader.read_record(&mut self.record).map_err(|error| invalid!("{error}"))? {
            let is_plain = !self.record.as_slice().bytes().any(|byte| matches!(byte, b'#' | b'\n'));
            if !is_plain && self.pass_comment(&is_cell)? {
                continue;
            }
            if !self.row().is_decoration() {
                return Ok(Some(self.row()));
            }
        }
        Ok(None)
    }

    fn row(&self) -> Row<'_> {
        Row { sheet: self.sheet, record: &self.record }
    }

    /// Moves past the current row if it is a comment, and says whether it was.
    fn pass_comment(&mut self, is_cell: impl Fn(&str) -> bool) -> Result<bool> {
        let row = Row { sheet: self.sheet, record: &self.record };
        let is_comment = row.is_comment() && !row.hashed_name().is_some_and(is_cell);
        if is_comment && row.hashed_name().is_some() && row.looks_like_data() {
            self.commented_out.push(row.line());
        }
        // A quote in a comment may have taken the parser past the line's end.
        let has_overrun = is_comment && row.spans_lines() && row.starts_with_hash();
        if has_overrun && let Some(next) = row.next_line() {
            self.reader.seek(next).map_err(|error| invalid!("{error}"))?;
        } else if row.swallows_rows() {
            let line = row.line();
            bail!(
                "line {line}: a quote opens here and takes in the rows below; close or delete it"
            );
        }
        Ok(is_comment)
    }
}

/// Telling data from what else a file holds.
impl Row<'_> {
    /// Whether there is anything beyond the header's last column.
    fn spills(&self) -> bool {
        let mut beyond = self.record.iter().skip(self.sheet.header.names.len());
        beyond.any(|field| !field.trim().is_empty())
    }

    fn spans_lines(&self) -> bool {
        self.record.as_slice().contains('\n')
    }

    fn fits_header(&self) -> bool {
        self.sheet.known.iter().all(|&column| column < self.record.len()) && !self.spills()
    }

    /// Whether the row fits the header, with numbers in half of the expected columns.
    fn looks_like_data(&self) -> bool {
        let known = &self.sheet.known;
        let fields = known.iter().filter_map(|&column| self.field(column));
        let values = fields.filter(|field| is_value(field)).count();
        self.fits_header() && values >= (known.len() / 2).max(1)
    }

    /// The column and the text of the first field that is not empty, if it starts with `#`.
    fn hashed_field(&self) -> Option<(usize, &str)> {
        let mut fields = self.record.iter().map(unpadded).enumerate();
        fields.find(|(_, text)| !text.is_empty()).filter(|(_, text)| text.starts_with('#'))
    }

    /// That text, if it stands where a cell's name does, in a row that has other fields.
    fn hashed_name(&self) -> Option<&str> {
        let (column, text) = self.hashed_field()?;
        (self.is_name_column(column) && self.record.len() > 1).then_some(text)
    }

    /// A row that starts with `#` is a comment, unless it is data that starts with a name such as
    /// `#12` or with `#N/A`. `# ` marks a row of data that is commented out.
    fn is_comment(&self) -> bool {
        let Some((column, text)) = self.hashed_field() else { return false };
        let after_hash = &text[1..];
        if after_hash.starts_with(char::is_whitespace) && self.starts_with_hash() {
            return true;
        }
        let takes_text = !self.sheet.known.contains(&column) || self.is_name_column(column);
        let is_numbered = after_hash.parse::<u64>().is_ok() && self.fits_header();
        let is_data = (takes_text || is_missing(text)) && (is_numbered || self.looks_like_data());
        !is_data
    }

    fn is_name_column(&self, column: usize) -> bool {
        self.sheet.header.names.get(column).is_some_and(|name| name == NAMES)
    }

    /// Whether the line starts with a `#` that is not in quotes.
    fn starts_with_hash(&self) -> bool {
        let delimiter = char::from(self.sheet.header.delimiter);
        let is_padding = |c: char| c.is_whitespace() || c == delimiter;
        self.onwards().trim_start_matches(is_padding).starts_with('#')
    }

    /// Whether a field has whole rows inside it, as after a quote that was never closed.
    fn swallows_rows(&self) -> bool {
        let delimiter = char::from(self.sheet.header.delimiter);
        let is_row = |line: &str| {
            let record = line.split(delimiter).collect();
            Row { sheet: self.sheet, record: &record }.looks_like_data()
        };
        self.spans_lines() && self.record.iter().flat_map(|field| field.lines().skip(1)).any(is_row)
    }

    /// An empty row, or the header again where files were joined.
    fn is_decoration(&self) -> bool {
        let fields = || self.record.iter().map(str::trim);
        if fields().all(str::is_empty) {
            return true;
        }
        // Three numbers are a quick sign of data.
        let ends_in_digit = |field: &&str| field.ends_with(|c: char| c.is_ascii_digit());
        let has_numbers = fields().filter(ends_in_digit).nth(2).is_some();
        !has_numbers && fields().map(plain_name).eq(self.sheet.header.names.iter().cloned())
    }
}

/// Where a row is.
impl Row<'_> {
    /// The file from the end of the last row. The parser dates this one from there, before any
    /// blank lines.
    fn since_last_row(&self) -> &str {
        let start = self.record.position().map_or(0, Position::byte);
        &self.sheet.body()[start as usize..]
    }

    /// The file from the start of this row.
    fn onwards(&self) -> &str {
        self.since_last_row().trim_start_matches('\n')
    }

    /// The row's line in the file, from 1.
    pub(crate) fn line(&self) -> usize {
        let under_header = self.record.position().map_or(0, Position::line) as usize;
        let blank_lines = self.since_last_row().len() - self.onwards().len();
        self.sheet.header.line + under_header + blank_lines
    }

    /// The start of the line after this row's first, as the parser counts.
    fn next_line(&self) -> Option<Position> {
        let (_, rest) = self.onwards().split_once('\n')?;
        let mut next = Position::new();
        next.set_byte((self.sheet.body().len() - rest.len()) as u64);
        next.set_line((self.line() - self.sheet.header.line + 1) as u64);
        Some(next)
    }
}

/// Reading a row of data.
impl Row<'_> {
    /// Lets `read` have the row, if it is not too long, and puts the line number on any error.
    pub(crate) fn read<T>(&self, read: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let result = match self.spills() {
            true => Err(invalid!(
                "more fields than the header has; quote any that contain the separator"
            )),
            false => read(self),
        };
        result.map_err(|error| self.located(&error))
    }

    /// In a short row, the shortness is the fault, whatever came of it.
    fn located(&self, error: &Error) -> Error {
        let line = self.line();
        let fields = self.record.len();
        let width = self.sheet.header.width();
        if fields < width {
            invalid!(
                "line {line}: {fields} fields where the header has {width}; complete or delete it"
            )
        } else {
            invalid!("line {line}: {error}")
        }
    }

    fn field(&self, column: usize) -> Option<&str> {
        self.record.get(column).map(unpadded)
    }

    pub(crate) fn text(&self, column: usize) -> Result<&str> {
        self.field(column)
            .ok_or_else(|| invalid!("`{}` is missing", self.sheet.header.names[column]))
    }

    /// The field's number, even an infinite one, which [`Self::number`] refuses.
    pub(crate) fn any_number(&self, column: usize) -> Option<f64> {
        self.field(column).and_then(parse_number)
    }

    /// A finite number, or `None` where the field is empty or marked as missing.
    pub(crate) fn number(&self, column: usize) -> Result<Option<f64>> {
        let field = self.text(column)?;
        match parse_number(field) {
            Some(number) if number.is_finite() => Ok(Some(number)),
            _ if is_missing(field) => Ok(None),
            _ => {
                let shown = shown(field);
                let name = &self.sheet.header.names[column];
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
        let sheet = Sheet::read(file.path(), &["cell", "db"]).unwrap();
        let mut rows = sheet.rows();
        while let Some(row) = rows.next_data(|_| false).unwrap() {
            found.push(row.any_number(1) == Some(f64::NEG_INFINITY));
        }
        assert_eq!(found, [vec![true; yes.len()], vec![false; no.len()]].concat());
    }
}
