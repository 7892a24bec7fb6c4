//! The part of a table that a notebook shows, with words in place of the CSV's names.

use super::names::{Radar, model_label};
use crate::error::{Result, invalid};
use crate::gmf::Gmf;
use crate::plot::{Cell, Row, Table};

/// A label of the CSV, as a reader should see it.
pub(super) fn in_words(label: &str) -> String {
    if let Ok(radar) = Radar::named(label) {
        return radar.label().into();
    }
    if let Some(mean) = label.strip_prefix("random:") {
        return format!("random, {mean} m/s");
    }
    match label {
        "printed" => "as printed".into(),
        "low" | "medium" | "high" => format!("real, {label}"),
        "design" => "Kp as asked".into(),
        "median" => "median filter".into(),
        "together" => "three together".into(),
        "posterior" => "each cell's own".into(),
        "on_orbit" => "errors on orbit".into(),
        "peak_power_w" => "peak power (W)".into(),
        "kp" => "Kp asked".into(),
        "pulse_width_ms" => "pulse width (ms)".into(),
        "noise_figure_db" => "noise figure (dB)".into(),
        "system_loss_db" => "system loss (dB)".into(),
        "reference_sigma0_db" => "reference σ⁰ (dB)".into(),
        "bandwidth_mhz" => "bandwidth (MHz)".into(),
        _ => match label.strip_prefix("σ⁰ made by ") {
            Some(model) => format!("σ⁰ made by {}", in_words(model)),
            None if Gmf::named(label).is_ok() => model_label(label),
            None => label.into(),
        },
    }
}

impl Table {
    /// This table, with a view of the rows that `is_shown` picks. Each of the view's `columns` is
    /// a name in this table and the heading to give it, and brings its spread along.
    pub(super) fn viewed(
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
        Ok(self.with_view(view))
    }

    /// This table, with a view of these `columns` of every row.
    pub(super) fn headed(self, columns: &[(&str, &str)]) -> Result<Self> {
        self.viewed(columns, |_| true)
    }
}
