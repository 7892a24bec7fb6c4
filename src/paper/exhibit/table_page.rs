//! A table's page in Markdown: its view, what the view leaves out, and a key to the CSV.

use std::collections::HashMap;
use std::sync::LazyLock;

use indexmap::IndexMap;
use serde::Deserialize;

use crate::error::Result;
use crate::paper::names::{Radar, in_words};
use crate::paper::study::sourced::Setting;
use crate::plot::{Cell, Table, markdown};

type Words = HashMap<String, String>;

/// What `keys.toml` holds, and explains.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    common: Words,
    columns: HashMap<String, Words>,
    notes: Words,
    labels: Words,
}

static KEYS: LazyLock<Keys> =
    LazyLock::new(|| toml::from_str(include_str!("keys.toml")).expect("keys.toml is valid"));

const VARIANTS: &str = "The narrow and the wide variant are two other designs that we set beside \
    the paper's radar. Table 2 gives the requirements of all three.";

/// One column of a table, without its spread.
struct Column<'a> {
    name: &'a str,
    /// Its cells as the CSV has them, and as a reader should see them.
    raw: Vec<String>,
    worded: Vec<String>,
}

impl<'a> Column<'a> {
    fn all_of(table: &'a Table) -> Vec<Self> {
        let names: Vec<&str> = table.frame().columns().iter().map(|c| c.name().as_str()).collect();
        let is_spread = |name: &str| name.strip_suffix(" sd").is_some_and(|of| names.contains(&of));
        let column = |&name: &&'a str| {
            let cells = table.rows().map(|row| row.cell(name).and_then(|cell| cell.shown()));
            let raw: Vec<String> = cells.map(Option::unwrap_or_default).collect();
            let worded = raw.iter().map(|label| label_in_words(name, label)).collect();
            Self { name, raw, worded }
        };
        names.iter().filter(|name| !is_spread(name)).map(column).collect()
    }

    fn reads(&self, row: usize, text: &str) -> bool {
        self.raw[row] == text || self.worded[row] == text
    }
}

fn names_a_variant(text: &str) -> bool {
    text.starts_with(Radar::Xband.name())
}

fn label_in_words(column: &str, label: &str) -> String {
    if !["key", "guess"].contains(&column) {
        return in_words(label);
    }
    match (Setting { key: label.into(), ..Setting::default() }).in_words() {
        Some([words, ..]) => words,
        None => KEYS.labels.get(label).map_or(label, String::as_str).into(),
    }
}

/// An exhibit's table, to be set out in words.
struct Page<'a> {
    exhibit: &'a str,
    table: &'a Table,
    columns: Vec<Column<'a>>,
    view: Vec<Column<'a>>,
}

impl<'a> Page<'a> {
    fn height(&self) -> usize {
        self.table.frame().height()
    }

    /// A column that only a reader's study brings may have none.
    fn heading(&self, column: &str) -> Option<&'a str> {
        let own = KEYS.columns.get(self.exhibit).and_then(|words| words.get(column));
        let listed = own.or(KEYS.common.get(column)).map(String::as_str);
        self.table.heading(column).or(listed)
    }

    /// How many of the first columns it takes to tell the rows apart.
    fn label_count(&self) -> usize {
        let tells_apart = |&count: &usize| {
            let differ = |a, b| self.columns[..count].iter().any(|c| c.raw[a] != c.raw[b]);
            (0..self.height()).all(|a| (0..a).all(|b| differ(a, b)))
        };
        (1..self.columns.len()).find(tells_apart).unwrap_or(1)
    }

    fn view_has_column(&self, column: &Column) -> bool {
        self.view.iter().any(|shown| shown.raw == column.raw || shown.raw == column.worded)
    }

    fn view_has_row(&self, row: usize) -> bool {
        (0..self.table.view().frame().height()).any(|place| {
            let is_there = |c: &Column| self.view.iter().any(|v| c.reads(row, &v.raw[place]));
            self.columns.iter().all(is_there)
        })
    }

    /// The table in words, less the whole rows and columns that the view has shown.
    fn rest(&self) -> Result<Option<Table>> {
        let (labels, values) = self.columns.split_at(self.label_count());
        let mut values: Vec<_> = values.iter().filter(|c| !self.view_has_column(c)).collect();
        // The paper's radar goes first, wherever the CSV has it.
        values.sort_by_key(|column| names_a_variant(column.name));
        let rows: Vec<_> = self.table.rows().filter(|row| !self.view_has_row(row.index)).collect();
        if values.is_empty() || rows.is_empty() {
            return Ok(None);
        }
        let mut header = Vec::new();
        let mut cells = vec![Vec::new(); rows.len()];
        for column in labels.iter().chain(values) {
            let heading = self.heading(column.name).unwrap_or(column.name);
            let spread = format!("{} sd", column.name);
            header.push(heading.to_owned());
            if self.table.frame().get_column_index(&spread).is_some() {
                header.push(format!("{heading} sd"));
            }
            for (cells, row) in cells.iter_mut().zip(&rows) {
                cells.push(Cell::parse(&column.worded[row.index]));
                cells.extend(row.cell(&spread));
            }
        }
        Table::of(&header, cells).map(Some)
    }

    /// What a reader of the rest needs, beyond its headings.
    fn notes(&self) -> String {
        let has_variant = self.columns.iter().any(|column| {
            names_a_variant(column.name) || column.raw.iter().any(|label| names_a_variant(label))
        });
        let own = KEYS.notes.get(self.exhibit).map(String::as_str);
        let notes = own.into_iter().chain(has_variant.then_some(VARIANTS));
        notes.map(|note| format!("{}\n\n", markdown(note))).collect()
    }

    /// The CSV's names of columns, and the `labels` in its cells, beside their words.
    fn key(&self, labels: &IndexMap<&str, &str>) -> String {
        let line = |(name, words): (&str, &str)| format!("| `{name}` | {} |\n", markdown(words));
        let headings = self.columns.iter().filter_map(|c| Some((c.name, self.heading(c.name)?)));
        let mut key = String::from("| Column | What it holds |\n|---|---|\n");
        key.extend(headings.map(line));
        if self.columns.len() < self.table.frame().width() {
            key += "\nA column that ends in `sd` is the standard deviation of the one before it.\n";
        }
        if !labels.is_empty() {
            key += "\n| Label | What it means |\n|---|---|\n";
            key.extend(labels.iter().map(|(&label, &words)| line((label, words))));
        }
        key
    }

    /// Each label that this page, with or without a `rest`, shows in other words.
    fn reworded(&self, has_rest: bool) -> IndexMap<&str, &str> {
        let is_in_view = |words: &String| self.view.iter().any(|shown| shown.raw.contains(words));
        let pairs = self.columns.iter().flat_map(|column| column.raw.iter().zip(&column.worded));
        let changed = pairs.filter(|(raw, words)| raw != words && (has_rest || is_in_view(words)));
        changed.map(|(raw, words)| (raw.as_str(), words.as_str())).collect()
    }
}

pub(super) fn table_page(exhibit: &str, caption: &str, table: &Table) -> Result<String> {
    let (columns, view) = (Column::all_of(table), Column::all_of(table.view()));
    let page = Page { exhibit, table, columns, view };
    let mut text = format!("{}\n\n{}\n\n", markdown(caption), table.view().to_markdown());
    let rest = page.rest()?;
    if let Some(rest) = &rest {
        text += &format!("## What else was computed\n\n{}{}\n\n", page.notes(), rest.to_markdown());
    }
    Ok(text + "## Key to the CSV\n\n" + &page.key(&page.reworded(rest.is_some())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::Paper;

    const SHOWN: [(&str, &str); 2] = [("instrument", "Radar"), ("x", "Length")];

    /// The page of a small table with this view, without the padding of its cells.
    fn page(view: impl Fn(Table) -> Result<Table>) -> String {
        let rows = [["hy2", "1.5", "0.1", "masuko"], ["quikscat", "2.5", "0.2", "cmod5n"]];
        let rows = rows.map(|row| row.map(String::from).to_vec());
        let table = view(Table::new(&["instrument", "x", "x sd", "gmf"], rows).unwrap()).unwrap();
        let page = table_page("none", "Table 0.", &table).unwrap();
        page.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn no_whole_row_or_column_is_printed_twice() {
        let all = [SHOWN[0], SHOWN[1], ("gmf", "Model")];
        assert!(!page(|table| table.headed(&all)).contains("What else"));

        let fewer_columns = page(|table| table.headed(&SHOWN));
        assert_eq!(fewer_columns.matches("1.5 ± 0.1").count(), 1);
        assert!(fewer_columns.contains("| HY-2A | Masuko's model |"), "{fewer_columns}");

        let fewer_rows = page(|table| table.viewed(&all, |row| row.index == 0));
        assert_eq!(fewer_rows.matches("1.5 ± 0.1").count(), 1);
        assert!(fewer_rows.contains("| QuikSCAT | 2.5 ± 0.2 | CMOD5.N |"), "{fewer_rows}");
    }

    #[test]
    fn a_column_has_one_heading_in_the_view_the_rest_and_the_key() {
        let page = page(|table| table.viewed(&SHOWN, |row| row.index == 0));
        assert!(page.contains("| Radar | Length | Model function |"), "{page}");
        assert!(page.contains("| `x` | Length |") && page.contains("| `hy2` | HY-2A |"), "{page}");
    }

    #[test]
    fn every_key_is_of_an_exhibit() {
        for name in KEYS.columns.keys().chain(KEYS.notes.keys()) {
            assert!(Paper::names().contains(&name.as_str()), "keys.toml: no exhibit is `{name}`");
        }
    }
}
