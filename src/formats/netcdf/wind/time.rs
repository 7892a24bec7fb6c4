//! A variable's time steps.

use netcdf::{File, Variable};

use super::calendar::{Calendar, label_as_given};
use super::date::Date;
use super::options::{TimeStep, When};
use super::variable::{Described, all_values, mentions, scalar_coordinates};
use crate::error::{Result, bail};

/// The dates of a CF time coordinate.
fn labels(coordinate: &Variable) -> Option<Vec<String>> {
    let units = coordinate.text("units");
    let (unit, origin) = units.split_once("since")?;
    let unit = super::units::seconds(unit)?;
    let calendar = Calendar::named(&coordinate.text("calendar"));
    let origin = calendar.seconds(&Date::parse(origin)?);
    let label = |value: f64| {
        ((value * unit).abs() < 1e12)
            .then(|| calendar.label(origin + (value * unit).round() as i64))
    };
    all_values(coordinate).ok()?.into_iter().map(label).collect()
}

/// WRF writes its dates as rows of characters.
fn wrf_labels(file: &File) -> Option<Vec<String>> {
    let times = file.variable("Times").filter(|times| (1..1 << 24).contains(&times.len()))?;
    let bytes = times.get_raw_values(..).ok()?;
    let rows = bytes.chunks(times.dimensions().last()?.len());
    rows.map(|row| Some(label_as_given(&Date::parse(std::str::from_utf8(row).ok()?)?))).collect()
}

/// A variable's time axis.
pub(super) struct Times<'f> {
    pub(super) dimension: Option<String>,
    len: usize,
    file: &'f File,
    coordinate: Option<Variable<'f>>,
}

impl<'f> Times<'f> {
    pub(super) fn find(file: &'f File, variable: &Variable) -> Self {
        let dated = |other: &Variable| other.text("units").contains("since");
        let is_time = |name: &str| {
            mentions(&name.replace(char::is_numeric, ""), "time times t date month step")
                || file
                    .variable(name)
                    .is_some_and(|coordinate| dated(&coordinate) || coordinate.text("axis") == "t")
        };
        // Of a forecast's two time dimensions, the one that varies is the one to step along.
        let dimensions =
            variable.dimensions().iter().filter(|dimension| is_time(&dimension.name()));
        let dimension = dimensions.min_by_key(|dimension| dimension.len() == 1);
        let mut coordinates: Vec<Variable> = match dimension {
            Some(dimension) => file
                .variables()
                .filter(|other| other.dimension_names() == [dimension.name()])
                .collect(),
            None => scalar_coordinates(file, variable),
        };
        coordinates.retain(dated);
        let coordinate =
            coordinates.into_iter().min_by_key(|other| other.text("standard_name") != "time");
        Self {
            dimension: dimension.map(|d| d.name()),
            len: dimension.map_or(1, |d| d.len()),
            file,
            coordinate,
        }
    }

    /// The index of the step that is `wanted`, and its date if the file gives one.
    pub(super) fn choose(&self, wanted: Option<&TimeStep>) -> Result<(usize, Option<String>)> {
        let labels = self
            .coordinate
            .as_ref()
            .and_then(labels)
            .or_else(|| wrf_labels(self.file))
            .unwrap_or_default();
        let last = self.len - 1;
        let index = match wanted.map_or(&When::Index(0), |step| &step.0) {
            &When::Index(index) if index <= last => index,
            When::Index(index) => {
                bail!("there is no time step {index}; give --time 0 to {last}, or a date")
            }
            When::Starting(_) if labels.len() != self.len => {
                bail!("its times have no dates; give --time 0 to {last}")
            }
            When::Starting(date) => match labels.iter().position(|label| label.starts_with(date)) {
                Some(index) => index,
                None => bail!(
                    "there is no time step at {date}; its {} run from {} to {}",
                    self.len,
                    labels[0],
                    labels[last]
                ),
            },
        };
        Ok((index, labels.into_iter().nth(index)))
    }
}
