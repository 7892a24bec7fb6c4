//! When cells were measured, from the times of their looks.

use super::optional::Optional;
use super::sheet::{Row, Sheet, shown};
use crate::formats::calendar::{is_real_day, unix_time};
use crate::formats::date::Date;

const TIME: Optional = Optional {
    names: "time datetime timestamp utc",
    qualifiers: "utc gmt iso 8601 iso8601 obs observation measurement sensing acquisition acq scan \
        look cell wvc row",
    signs: "time date utc",
    proper: "time",
};
/// The ways to give a day in columns of its own, and those of a clock. Each column has its usual
/// names.
const DAYS: [&[&str]; 3] = [&["date"], &["year", "month", "day"], &["year", "doy dayofyear"]];
const CLOCK: [&str; 3] = ["hour hours", "minute minutes min", "second seconds sec"];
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

/// The columns that give a look's time: whole, or as a day and a clock, either of them in parts.
struct TimeColumns {
    /// The whole time, or the clock alone.
    time: Option<usize>,
    /// As one of [`DAYS`], or none.
    day: Vec<usize>,
    /// As [`CLOCK`], as far as it goes.
    clock: Vec<usize>,
}

/// The looks' times, as far as they have been read.
pub(super) struct Times {
    columns: TimeColumns,
    spans: Vec<Option<Span>>,
    /// The last row's field in each column, and its time, which the next row mostly repeats.
    last_fields: Vec<String>,
    last_time: Option<i64>,
    /// How many looks have no time, and what is wrong with the first.
    unknown: usize,
    fault: Option<String>,
}

/// Seconds since 1970. A day alone is no time, since the wind may reverse within it.
fn parse(text: &str) -> Option<i64> {
    let date = Date::parse(text)?;
    let is_time = date.has_clock() && date.fields[0] >= EARLIEST_YEAR && is_real_day(&date);
    is_time.then(|| unix_time(&date))
}

impl TimeColumns {
    fn find(sheet: &Sheet, warnings: &mut Vec<String>) -> Option<Self> {
        let part =
            |&names: &&'static str| Optional { names, ..TIME }.matches(sheet).first().copied();
        let day = DAYS.iter().find_map(|parts| parts.iter().map(part).collect::<Option<Vec<_>>>());
        // Where the day has columns of its own, they are not a misnamed time.
        let is_sought = day.is_none() || !TIME.matches(sheet).is_empty();
        let time = is_sought.then(|| TIME.find(sheet, warnings)).flatten();
        let Some(day) = day else {
            return time.map(|_| Self { time, day: Vec::new(), clock: Vec::new() });
        };
        Some(Self { time, day, clock: CLOCK.iter().map_while(part).collect() })
    }

    fn all(&self) -> impl Iterator<Item = usize> {
        self.day.iter().chain(&self.time).chain(&self.clock).copied()
    }

    fn read(&self, row: &Row) -> Option<i64> {
        let field = |&column: &usize| row.text(column).unwrap_or_default();
        let time = self.time.as_ref().map(field);
        if let Some(whole) = time.and_then(parse) {
            return Some(whole);
        }
        // pandas writes whole numbers as `2024.0` in a column that has a gap.
        let parts = |columns: &[usize]| -> Vec<&str> {
            columns.iter().map(field).map(|part| part.strip_suffix(".0").unwrap_or(part)).collect()
        };
        let day = match parts(&self.day)[..] {
            [year, day_of_year] => format!("{year}-{day_of_year:0>3}"),
            ref parts => parts.join("-"),
        };
        let clock = match time.filter(|_| self.clock.is_empty()) {
            // `1530` could be hours and minutes, minutes and seconds, or a count of seconds.
            Some(number) if number.len() != 6 && number.parse::<f64>().is_ok() => return None,
            Some(clock) => clock.into(),
            None => parts(&self.clock).join(":"),
        };
        parse(&format!("{day} {clock}"))
    }
}

impl Times {
    pub(super) fn find(sheet: &Sheet, warnings: &mut Vec<String>) -> Option<Self> {
        let columns = TimeColumns::find(sheet, warnings)?;
        Some(Self {
            last_fields: vec![String::new(); columns.all().count()],
            columns,
            spans: Vec::new(),
            last_time: None,
            unknown: 0,
            fault: None,
        })
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns.all()
    }

    /// The first time that cannot be read, with its line and how to put it right.
    pub(super) fn fault(&self) -> Option<String> {
        self.fault.clone()
    }

    pub(super) fn add(&mut self, cell: usize, row: &Row) {
        let fields = || self.columns.all().map(|column| row.text(column).unwrap_or_default());
        if !fields().eq(&self.last_fields) {
            self.last_time = self.columns.read(row);
            self.last_fields = fields().map(String::from).collect();
        }
        let Some(time) = self.last_time else {
            self.unknown += 1;
            self.fault.get_or_insert_with(|| {
                format!(
                    "line {} has `{}`; write the year, month, day and time of day in that order, \
                     as in 2024-03-05T17:32:24Z",
                    row.line(),
                    shown(&self.last_fields.join(" "))
                )
            });
            return;
        };
        self.spans.resize(self.spans.len().max(cell + 1), None);
        let span = self.spans[cell].get_or_insert(Span { first: time, last: time });
        span.first = span.first.min(time);
        span.last = span.last.max(time);
    }

    /// Each of the `cells`' time, midway between its first look and its last.
    pub(super) fn finish(mut self, cells: usize, warnings: &mut Vec<String>) -> Vec<Option<i64>> {
        if let Some(fault) = self.fault {
            warnings.push(format!("{} looks have no time that can be read: {fault}", self.unknown));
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
