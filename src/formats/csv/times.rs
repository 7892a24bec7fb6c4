//! When cells were measured, from the times of their looks.

use super::optional::Optional;
use super::sheet::{Row, Sheet};
use crate::formats::calendar::{is_real_day, unix_time};
use crate::formats::date::Date;

const TIME: Optional = Optional {
    names: "time datetime timestamp",
    qualifiers: "utc iso 8601 iso8601 obs observation measurement cell wvc row",
    signs: "date utc",
    proper: "time",
};
/// An earlier year comes of another format, such as 05/03/24 or a count of seconds.
const EARLIEST_YEAR: i64 = 1900;
/// One pass sees a cell within minutes, and the next comes over an hour later.
const LONGEST_PASS_S: i64 = 3600;

/// The first and the last of a cell's looks, in seconds since 1970.
#[derive(Clone, Copy)]
struct Span {
    first: i64,
    last: i64,
}

/// The `time` column, as far as it has been read.
pub(super) struct Times {
    column: usize,
    spans: Vec<Option<Span>>,
    /// The last field and its time, which the next row mostly repeats.
    last_text: String,
    last_time: Option<i64>,
    /// The lines that have no time.
    unknown: Vec<usize>,
}

/// Seconds since 1970. A day alone is no time, since the wind may reverse within it.
fn parse(text: &str) -> Option<i64> {
    let date = Date::parse(text)?;
    let is_time = date.has_clock() && date.fields[0] >= EARLIEST_YEAR && is_real_day(&date);
    is_time.then(|| unix_time(&date))
}

impl Times {
    pub(super) fn find(sheet: &Sheet, warnings: &mut Vec<String>) -> Option<Self> {
        Some(Self {
            column: TIME.find(sheet, warnings)?,
            spans: Vec::new(),
            last_text: String::new(),
            last_time: None,
            unknown: Vec::new(),
        })
    }

    pub(super) fn add(&mut self, cell: usize, row: &Row) {
        let text = row.text(self.column).unwrap_or_default();
        if text != self.last_text {
            self.last_time = parse(text);
            text.clone_into(&mut self.last_text);
        }
        let Some(time) = self.last_time else { return self.unknown.push(row.line()) };
        self.spans.resize(self.spans.len().max(cell + 1), None);
        let span = self.spans[cell].get_or_insert(Span { first: time, last: time });
        span.first = span.first.min(time);
        span.last = span.last.max(time);
    }

    /// Each of the `cells`' time, midway between its first look and its last.
    pub(super) fn finish(mut self, cells: usize, warnings: &mut Vec<String>) -> Vec<Option<i64>> {
        if let Some(first) = self.unknown.first() {
            warnings.push(format!(
                "{} looks have no time that can be read, the first on line {first}; write the day \
                 and the time of day, as in 2024-03-05T17:32:24Z",
                self.unknown.len()
            ));
        }
        let is_long = |span: &&Span| span.last - span.first > LONGEST_PASS_S;
        if let long @ 1.. = self.spans.iter().flatten().filter(is_long).count() {
            warnings.push(format!(
                "{long} cells have looks over an hour apart, which are inverted as one wind; give \
                 each pass its own cells"
            ));
        }
        self.spans.resize(cells, None);
        self.spans.iter().map(|span| span.map(|span| span.first.midpoint(span.last))).collect()
    }
}
