//! The part of a table that a notebook shows, with words in place of the CSV's names.

use crate::error::{Result, invalid};
use crate::paper::names::in_words;
use crate::plot::{Cell, Row, Table};

impl Table {
    /// This table, with a view of the rows that `is_shown` picks. Each of the view's `columns` is
    /// a name in this table and the heading to give it, and brings its spread along.
    pub(crate) fn viewed(
        self,
        columns: &[(&str, &str)],
        is_shown: impl Fn(&Row) -> bool,
    ) -> Result<Self> {
        let mut names = Vec::new();
        let mut header = Vec::new();
        for &(name, heading) in columns {
            names.push(name.to_owned());
            header.push(heading.to_owned());
            if self.frame().get_column_index(&format!("{name} sd")).is_some() {
                names.push(format!("{name} sd"));
                header.push(format!("{heading} sd"));
            }
        }
        let cell = |row: &Row, name: &str| match row.cell(name) {
            Some(Cell::Text(label)) => Ok(in_words(&label).into()),
            Some(number) => Ok(number),
            None => Err(invalid!("the table has no column `{name}`")),
        };
        let cells = |row: Row| names.iter().map(|name| cell(&row, name)).collect();
        let rows: Vec<Vec<Cell>> =
            self.rows().filter(is_shown).map(cells).collect::<Result<_>>()?;
        let view = Self::of(&header, rows)?;
        Ok(self.with_view(view).with_headings(names.into_iter().zip(header).collect()))
    }

    /// This table, with a view of these `columns` of every row.
    pub(crate) fn headed(self, columns: &[(&str, &str)]) -> Result<Self> {
        self.viewed(columns, |_| true)
    }
}
