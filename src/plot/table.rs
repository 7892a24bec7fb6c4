//! Tables as CSV, Markdown and HTML.

use std::fmt;

use polars::prelude::{Column, CsvWriter, DataFrame, SerWriter};

use super::{display, escaped};
use crate::error::{Result, bail, invalid};
use crate::formats::csv::defused;

/// A table of values that are already rounded for print. A column whose name ends in ` sd` is the
/// spread of the one before it, and is shown there as `± spread`.
#[derive(Debug, Clone)]
pub struct Table {
    frame: DataFrame,
}

impl Table {
    /// A table from its header and rows. An empty text is a missing value.
    pub fn new(
        header: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Result<Self> {
        let rows: Vec<Vec<String>> = rows.into_iter().collect();
        if let Some(row) = rows.iter().find(|row| row.len() != header.len()) {
            bail!("a row has {} cells where the header has {}", row.len(), header.len());
        }
        let columns = header.iter().enumerate().map(|(i, name)| {
            Column::new(
                name.as_ref().into(),
                rows.iter().map(|row| row[i].as_str()).collect::<Vec<_>>(),
            )
        });
        Ok(Self {
            frame: DataFrame::new(rows.len(), columns.collect())
                .map_err(|error| invalid!("{error}"))?,
        })
    }

    /// Each column's name and then its cells.
    fn columns(&self) -> impl Iterator<Item = Vec<String>> {
        self.frame.columns().iter().map(|column| {
            let cells = (0..column.len())
                .map(|row| column.str().ok().and_then(|texts| texts.get(row)).unwrap_or(""));
            [column.name().as_str()].into_iter().chain(cells).map(String::from).collect()
        })
    }

    /// The columns as a reader sees them, and whether each holds numbers.
    fn shown(&self) -> Vec<(Vec<String>, bool)> {
        let mut shown: Vec<(Vec<String>, bool)> = Vec::new();
        for column in self.columns() {
            if let Some((values, _)) = shown.last_mut().filter(|_| column[0].ends_with(" sd")) {
                let spreads =
                    values.iter_mut().zip(&column).skip(1).filter(|(_, spread)| !spread.is_empty());
                spreads.for_each(|(value, spread)| *value = format!("{value} ± {spread}"));
            } else {
                let numeric =
                    column[1..].iter().all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok());
                shown.push((column, numeric));
            }
        }
        shown
    }

    /// The table as CSV. Text that a spreadsheet would run gets a leading apostrophe.
    pub fn to_csv(&self) -> Result<String> {
        let columns = self.columns().map(|column| {
            let cells: Vec<_> = column[1..]
                .iter()
                .map(|cell| (!cell.is_empty()).then(|| defused(cell).into_owned()))
                .collect();
            Column::new(defused(&column[0]).as_ref().into(), cells)
        });
        let (mut csv, frame) = (Vec::new(), DataFrame::new(self.frame.height(), columns.collect()));
        frame
            .and_then(|mut frame| CsvWriter::new(&mut csv).finish(&mut frame))
            .map_err(|error| invalid!("{error}"))?;
        Ok(String::from_utf8_lossy(&csv).into())
    }

    /// The table as HTML.
    pub fn to_html(&self) -> String {
        let columns = self.shown();
        let row = |row: usize| {
            let tag = if row == 0 { "th" } else { "td" };
            let cells = columns.iter().map(|(cells, numeric)| {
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

    /// Shows the table in a notebook; evcxr calls this on a cell's last value.
    pub fn evcxr_display(&self) {
        display("text/html", &self.to_html());
    }
}

/// Markdown, padded so that it also reads in a terminal.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![String::from("|"); self.frame.height() + 2];
        for (cells, numeric) in self.shown() {
            let plain = |cell: &String| {
                let special = |c: char| "\\|*[`".contains(c).then_some('\\');
                escaped(cell)
                    .replace('\n', " ")
                    .chars()
                    .flat_map(|c| special(c).into_iter().chain([c]))
                    .collect::<String>()
            };
            let mut cells: Vec<String> = cells.iter().map(plain).collect();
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
        f.write_str(&lines.join("\n"))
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
        assert!(table.to_string().ends_with("| =1+1 &lt;b&gt;\\| | -2.5 ± 0.1 |"));
    }
}
