//! Tables as CSV, Markdown and HTML.

use std::fmt;

use polars::prelude::{Column, CsvWriter, DataFrame, DataType, PolarsResult, SerWriter};

use super::{display, escaped, fixed, markdown, significant_decimals};
use crate::error::{Result, bail, invalid};
use crate::formats::csv::defused;

/// One value of a table.
#[derive(Debug, Clone)]
pub(crate) enum Cell {
    Text(String),
    /// With the decimals to show. NaN is missing.
    Number(f64, usize),
}

impl Cell {
    pub(crate) const MISSING: Self = Self::Number(f64::NAN, 0);

    /// A number, if `text` is just how that number would be shown.
    pub(crate) fn parse(text: &str) -> Self {
        let decimals = text.split_once('.').map_or(0, |(_, digits)| digits.len()).min(17);
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() && fixed(value, decimals) == text => {
                Self::Number(value, decimals)
            }
            _ if text.is_empty() => Self::MISSING,
            _ => Self::Text(text.into()),
        }
    }

    /// A number that is shown with all its digits, such as one that a user gave.
    pub(crate) fn exact(value: f64) -> Self {
        if value.is_nan() { Self::MISSING } else { Self::parse(&value.to_string()) }
    }

    /// A number that is shown to at least `digits` significant digits.
    pub(crate) fn significant(value: f64, digits: i32) -> Self {
        Self::Number(value, significant_decimals(value, digits))
    }

    /// Its text, unless it is missing.
    pub(crate) fn shown(&self) -> Option<String> {
        match *self {
            Self::Text(ref text) => Some(text.clone()).filter(|text| !text.is_empty()),
            Self::Number(value, decimals) => (!value.is_nan()).then(|| fixed(value, decimals)),
        }
    }
}

impl<T: fmt::Display> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.to_string())
    }
}

/// A typed `DataFrame`, and how its numbers are rounded for print. A column `x sd` that follows a
/// column `x` is its spread, and is shown there as `± spread`.
#[derive(Debug, Clone)]
pub struct Table {
    frame: DataFrame,
    /// For each column, each cell's decimals.
    decimals: Vec<Vec<usize>>,
    view: Option<Box<Table>>,
    /// Each column that the view takes as it stands, and its heading there.
    headings: Vec<(String, String)>,
}

/// One row of a table.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    pub(crate) index: usize,
}

impl Row<'_> {
    /// Its value in a column, if the table has one of that name.
    pub(crate) fn cell(&self, column: &str) -> Option<Cell> {
        let place = self.table.frame.get_column_index(column)?;
        let column = &self.table.frame.columns()[place];
        Some(match column.f64() {
            Ok(numbers) => {
                let decimals = self.table.decimals[place][self.index];
                Cell::Number(numbers.get(self.index).unwrap_or(f64::NAN), decimals)
            }
            Err(_) => column.str().ok()?.get(self.index).unwrap_or("").into(),
        })
    }

    /// Whether a column shows one of these `texts`.
    pub(crate) fn has(&self, column: &str, texts: &[&str]) -> bool {
        let shown = self.cell(column).and_then(|cell| cell.shown());
        shown.is_some_and(|shown| texts.contains(&shown.as_str()))
    }
}

/// Whether a column, by its name, is the standard deviation of another.
fn is_spread_of(name: &str, other: &str) -> bool {
    name.strip_suffix(" sd") == Some(other)
}

/// A column as text.
struct Printed {
    /// Its name, and then its cells.
    cells: Vec<String>,
    numeric: bool,
}

impl Table {
    /// A table from its header and rows. An empty text is a missing value, and a column of plain
    /// numbers becomes numeric.
    pub fn new(
        header: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Result<Self> {
        Self::of(
            header,
            rows.into_iter().map(|row| row.iter().map(|text| Cell::parse(text)).collect()),
        )
    }

    pub(crate) fn of(
        header: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Result<Self> {
        let rows: Vec<Vec<Cell>> = rows.into_iter().collect();
        if let Some(row) = rows.iter().find(|row| row.len() != header.len()) {
            bail!("a row has {} cells where the header has {}", row.len(), header.len());
        }
        let column = |(i, name): (usize, &str)| {
            let number = |row: &Vec<Cell>| match row[i] {
                Cell::Number(value, decimals) => {
                    Some(((!value.is_nan()).then_some(value), decimals))
                }
                Cell::Text(_) => None,
            };
            match rows.iter().map(number).collect::<Option<(Vec<_>, Vec<_>)>>() {
                Some((values, decimals)) => (Column::new(name.into(), values), decimals),
                None => {
                    let texts: Vec<_> = rows.iter().map(|row| row[i].shown()).collect();
                    (Column::new(name.into(), texts), Vec::new())
                }
            }
        };
        let (columns, decimals) = header.iter().map(AsRef::as_ref).enumerate().map(column).unzip();
        let frame = DataFrame::new(rows.len(), columns).map_err(|error| invalid!("{error}"))?;
        Ok(Self { frame, decimals, view: None, headings: Vec::new() })
    }

    /// Shows any `DataFrame`, with fractions to three significant digits.
    pub fn from_frame(frame: &DataFrame) -> Result<Self> {
        let mut rows: Vec<Vec<Cell>> = vec![Vec::new(); frame.height()];
        let mut previous = String::new();
        let mut add = |column: &Column| -> PolarsResult<()> {
            let kind = column.dtype();
            let is_spread = is_spread_of(column.name(), &previous);
            previous = column.name().to_string();
            let numeric = kind.is_primitive_numeric();
            let plain =
                column.cast(if numeric { &DataType::Float64 } else { &DataType::String })?;
            for (i, row) in rows.iter_mut().enumerate() {
                let number = plain.f64().ok().map(|values| values.get(i).unwrap_or(f64::NAN));
                row.push(match (number, row.last()) {
                    (None, _) => plain.str()?.get(i).unwrap_or("").into(),
                    (Some(value), Some(&Cell::Number(_, decimals))) if is_spread => {
                        Cell::Number(value, decimals)
                    }
                    (Some(value), _) if kind.is_integer() => Cell::Number(value, 0),
                    (Some(value), _) => Cell::significant(value, 3),
                });
            }
            Ok(())
        };
        frame.columns().iter().try_for_each(&mut add).map_err(|error| invalid!("{error}"))?;
        Self::of(&frame.get_column_names(), rows)
    }

    /// The values, unrounded, to filter and join.
    pub fn frame(&self) -> &DataFrame {
        &self.frame
    }

    /// What a notebook shows of this table: a few rows and columns under headings in words, or
    /// else the whole.
    pub fn view(&self) -> &Self {
        self.view.as_deref().unwrap_or(self)
    }

    pub(crate) fn with_view(self, view: Self) -> Self {
        Self { view: Some(Box::new(view)), ..self }
    }

    pub(crate) fn with_headings(self, headings: Vec<(String, String)>) -> Self {
        Self { headings, ..self }
    }

    /// The heading that the view gives to a column, if it takes that column as it stands.
    pub(crate) fn heading(&self, column: &str) -> Option<&str> {
        let (_, heading) = self.headings.iter().find(|(name, _)| name == column)?;
        Some(heading)
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.frame.height()).map(|index| Row { table: self, index })
    }

    /// Each column, rounded.
    fn columns(&self) -> impl Iterator<Item = Printed> {
        self.frame.columns().iter().zip(&self.decimals).map(|(column, decimals)| {
            let cell = |row: usize| match column.f64() {
                Ok(numbers) => Some(fixed(numbers.get(row)?, decimals[row])),
                Err(_) => column.str().ok()?.get(row).map(String::from),
            };
            let mut cells = vec![column.name().to_string()];
            cells.extend((0..column.len()).map(|row| cell(row).unwrap_or_default()));
            Printed { cells, numeric: column.f64().is_ok() }
        })
    }

    /// The columns as a reader sees them, with each spread beside its value.
    fn shown(&self) -> Vec<Printed> {
        let mut shown: Vec<Printed> = Vec::new();
        for column in self.columns() {
            let is_its_value = |last: &&mut Printed| is_spread_of(&column.cells[0], &last.cells[0]);
            let Some(values) = shown.last_mut().filter(is_its_value) else {
                shown.push(column);
                continue;
            };
            for (value, spread) in values.cells.iter_mut().zip(&column.cells).skip(1) {
                if !spread.is_empty() {
                    *value = format!("{value} ± {spread}");
                }
            }
        }
        shown
    }

    /// The table as CSV. Text that a spreadsheet would run gets a leading apostrophe.
    pub fn to_csv(&self) -> Result<String> {
        let columns = self.columns().map(|Printed { cells: column, .. }| {
            let cells: Vec<_> = column[1..]
                .iter()
                .map(|cell| (!cell.is_empty()).then(|| defused(cell).into_owned()))
                .collect();
            Column::new(defused(&column[0]).as_ref().into(), cells)
        });
        let mut csv = Vec::new();
        DataFrame::new(self.frame.height(), columns.collect())
            .and_then(|mut frame| CsvWriter::new(&mut csv).finish(&mut frame))
            .map_err(|error| invalid!("{error}"))?;
        Ok(String::from_utf8_lossy(&csv).into())
    }

    /// The table as HTML.
    pub fn to_html(&self) -> String {
        let columns = self.shown();
        let row = |row: usize| {
            let tag = if row == 0 { "th" } else { "td" };
            let cells = columns.iter().map(|Printed { cells, numeric }| {
                let style = match (numeric, row) {
                    (false, _) => "left",
                    (true, 0) => "right",
                    (true, _) => "right;white-space:nowrap",
                };
                format!("<{tag} style=\"text-align:{style}\">{}</{tag}>", escaped(&cells[row]))
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let body: String = (1..=self.frame.height()).map(row).collect();
        format!("<table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody>\n</table>", row(0))
    }

    /// The table as Markdown.
    pub fn to_markdown(&self) -> String {
        self.ruled(markdown)
    }

    fn ruled(&self, spell: fn(&str) -> String) -> String {
        let mut lines = vec![String::from("|"); self.frame.height() + 2];
        for Printed { cells, numeric } in self.shown() {
            let mut cells: Vec<String> = cells.iter().map(|cell| spell(cell)).collect();
            // Sentences are not padded.
            let width = cells
                .iter()
                .map(|cell| cell.chars().count())
                .filter(|&n| n <= 40)
                .max()
                .unwrap_or(0)
                .max(3);
            cells.insert(1, "-".repeat(width - 1) + if numeric { ":" } else { "-" });
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &if numeric {
                    format!(" {cell:>width$} |")
                } else {
                    format!(" {cell:width$} |")
                };
            }
        }
        lines.join("\n")
    }

    /// Shows the table in a notebook; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        display("text/html", &self.to_html());
    }
}

/// For a terminal: as Markdown, but with no text escaped.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.ruled(|text| text.replace('\n', " ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_every_form() {
        let row = ["=1+1 <b>|", "-2.5", "0.1"].map(String::from).to_vec();
        let table = Table::new(&["name", "x", "x sd"], [row]).unwrap();
        assert_eq!(table.to_csv().unwrap(), "name,x,x sd\n'=1+1 <b>|,-2.5,0.1\n");
        assert!(table.to_html().contains("=1+1 &lt;b&gt;|"));
        assert!(table.to_markdown().ends_with("| =1+1 &lt;b&gt;\\| | -2.5 ± 0.1 |"));
        assert!(table.to_string().contains("=1+1 <b>|"));
    }

    #[test]
    fn a_spread_joins_only_its_own_column() {
        let row = ["100", "0.25", "0.0125"].map(String::from).to_vec();
        let table = Table::new(&["power", "x", "x sd"], [row]).unwrap();
        let apart = Table::from_frame(&table.frame().select(["power", "x sd"]).unwrap()).unwrap();
        assert!(apart.to_string().ends_with("|   100 | 0.0125 |"), "{apart}");
    }

    #[test]
    fn numbers_stay_numbers_and_are_rounded_only_for_show() {
        let rows = [vec!["007".into(), Cell::Number(1.23456, 1)], vec!["b".into(), Cell::MISSING]];
        let table = Table::of(&["name", "x"], rows).unwrap();
        let x = table.frame().column("x").unwrap().f64().unwrap();
        assert_eq!((x.get(0), x.get(1)), (Some(1.23456), None));
        assert_eq!(table.to_csv().unwrap(), "name,x\n007,1.2\nb,\n");
        let again = Table::from_frame(table.frame()).unwrap();
        assert_eq!(again.to_csv().unwrap(), "name,x\n007,1.23\nb,\n");
    }
}
