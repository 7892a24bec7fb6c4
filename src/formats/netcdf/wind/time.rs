//! A variable's time steps, and when each is valid.

use super::cut::Cut;
use super::dates::{self, LEADS};
use super::options::When;
use super::source::Entry;
use super::units;
use super::variable::{Dimension, Variable, is_among, mentions};
use crate::error::{Error, Result, bail, invalid};
use crate::formats::calendar::{Calendar, label_as_given};
use crate::formats::date::Date;
use crate::hint::Hint;
use crate::wind::check_cell_count;

const REFERENCES: &str = "forecast_reference_time reference_time reftime ref_time initial_time \
    init_time inittime analysis_time base_time";

/// Seconds, along some of the time dimensions.
struct Series<'f> {
    variable: &'f Variable<'f>,
    seconds: Vec<Option<i64>>,
}

/// The steps along all of a variable's time dimensions, numbered with the last varying fastest.
pub(super) struct Times<'f> {
    dimensions: Vec<Dimension>,
    pub(super) len: usize,
    dates: Option<(Calendar, Series<'f>)>,
    leads: Option<Series<'f>>,
    /// When each forecast was started.
    references: Option<Series<'f>>,
    /// For each of the dates, the two ends of the period that it stands for, if it is a mean.
    bounds: Vec<Option<i64>>,
    /// Whether the dates are those of forecast runs, so that the leads must be added.
    is_reference: bool,
    /// Why there may be no dates.
    lack: String,
}

/// Refuses a `date` that starts none of the steps' `labels`, and names the steps on either side.
pub(super) fn no_step_at(date: &str, labels: impl Iterator<Item = String>) -> Error {
    let mut labels: Vec<String> = labels.collect();
    labels.sort();
    let later = labels.partition_point(|label| label.as_str() < date);
    let sides = match (labels[..later].last(), labels.get(later)) {
        (Some(before), Some(after)) => {
            format!(", and those on either side are {before} and {after}")
        }
        _ => String::new(),
    };
    let steps = match &labels[..] {
        [] => "none has a date".into(),
        [only] => format!("its only one is at {only}"),
        [first, .., last] => format!("its {} run from {first} to {last}{sides}", labels.len()),
    };
    invalid!("there is no time step at {date}; {steps}")
}

/// The `bounds` of a time coordinate, unless the variable's values are said to be instants.
fn bounds_of(entry: Entry, dates: &Variable) -> Option<Vec<Option<i64>>> {
    if mentions(&entry.variable.text("cell_methods"), "time_point") {
        return None;
    }
    let name = dates.text("bounds");
    let bounds = *entry.near(|other| other.name().eq_ignore_ascii_case(&name)).first()?;
    let (ends, others) = bounds.dimensions.split_last()?;
    let fits = ends.len == 2 && others == dates.dimensions;
    Some(fits.then(|| dates::read_like(dates, bounds))??.1)
}

impl<'f> Times<'f> {
    pub(super) fn find(entry: Entry<'f>, cut: &Cut) -> Result<Self> {
        let dimensions = cut.times.clone();
        let len = dimensions.iter().map(|d| d.len).fold(1, usize::saturating_mul);
        check_cell_count(1, len)?;
        let mut found = entry.near(|v| match &v.dimensions[..] {
            [] => {
                entry.has_coordinate(v)
                    || is_among(v.name(), "time valid_time")
                    || mentions(v.name(), REFERENCES)
            }
            // Dates in characters have a dimension for their length.
            [first, last] if !entry.variable.spans(last) => {
                dimensions.contains(first) && v.kind.size() == 1
            }
            own => own.iter().all(|d| dimensions.contains(d)),
        });
        let uncovered =
            |v: &Variable| dimensions.iter().filter(|d| d.len > 1 && !v.spans(d)).count();
        let is_reference = |v: &Variable| match v.text("standard_name").as_str() {
            "time" => mentions(v.name(), REFERENCES),
            _ => mentions(&v.label(), REFERENCES),
        };
        found.sort_by_cached_key(|v| {
            let is_valid =
                (v.text("standard_name") == "time", mentions(v.name(), "valid validtime"));
            let is_own = (entry.has_coordinate(v), dates::epoch(&v.text("units")).is_some());
            (
                uncovered(v),
                entry.distance(v),
                is_reference(v),
                std::cmp::Reverse((is_valid, is_own)),
            )
        });
        let dated = |&variable: &&'f Variable| {
            dates::read(variable)
                .map(|(calendar, seconds)| (calendar, Series { variable, seconds }))
        };
        let dates = found.iter().find_map(dated);
        let references = found.iter().filter(|v| is_reference(v)).find_map(dated);
        let references = references.map(|(_, series)| series);
        let leads = found.iter().find_map(|&variable| {
            let name = format!("{} {}", variable.name(), variable.text("standard_name"));
            let is_lead =
                mentions(&name.replace(char::is_numeric, ""), LEADS) || variable.is_axis();
            let unit = units::seconds(&variable.text("units")).filter(|_| is_lead)?;
            let values = variable.all_values().ok()?.into_iter();
            Some(Series {
                variable,
                seconds: values.map(|v| dates::whole_seconds(v * unit)).collect(),
            })
        });
        let is_reference = dates.as_ref().zip(leads.as_ref()).is_some_and(|((_, dates), leads)| {
            let (dates, is_valid) =
                (dates.variable, dates.variable.text("standard_name") == "time");
            let adds = |d: &Dimension| !dates.spans(d) && (d.len > 1 || !is_valid);
            is_reference(dates) || leads.variable.dimensions.iter().any(adds)
        });
        // One date does not serve for many steps.
        let dates = dates.filter(|(_, dates)| len == 1 || is_reference || dates.seconds.len() > 1);
        let is_swath = cut.plane.iter().flatten().any(|d| {
            !entry.near(|v| v.spans(d) && dates::epoch(&v.text("units")).is_some()).is_empty()
        });
        let units = found.iter().filter(|v| v.is_axis()).map(|v| (&v.path, v.text("units")));
        let lack = match units.into_iter().find(|(_, units)| !units.is_empty()) {
            Some((name, units)) => format!("the units of `{name}`, `{units}`, give no dates"),
            None if is_swath => "its times are those of one swath, which is read whole".into(),
            None => "its times have no dates".into(),
        };
        let bounds = dates.as_ref().and_then(|(_, dates)| bounds_of(entry, dates.variable));
        let bounds = bounds.unwrap_or_default();
        Ok(Self { dimensions, len, dates, leads, references, bounds, is_reference, lack })
    }

    /// Where a step is along each time dimension.
    pub(super) fn indices(&self, mut step: usize) -> Vec<(Dimension, usize)> {
        let index = |dimension: &Dimension| {
            let index = step % dimension.len;
            step /= dimension.len;
            (dimension.clone(), index)
        };
        self.dimensions.iter().rev().map(index).collect()
    }

    /// Where a step is among the values of a series.
    fn position(&self, series: &Series, step: usize) -> usize {
        let indices = self.indices(step);
        series.variable.dimensions.iter().fold(0, |flat, dimension| {
            let index = indices.iter().find(|index| index.0 == *dimension);
            index.map_or(flat, |index| flat * dimension.len + index.1)
        })
    }

    fn at(&self, series: &Series, step: usize) -> Option<i64> {
        *series.seconds.get(self.position(series, step))?
    }

    /// The seconds for which a step was forecast, if the file says.
    pub(super) fn lead(&self, step: usize) -> Option<i64> {
        match &self.leads {
            Some(leads) => self.at(leads, step),
            None => Some(self.valid(step)? - self.at(self.references.as_ref()?, step)?),
        }
    }

    /// For a mean, the seconds from its time to the start and to the end of its period. Bounds
    /// that do not hold the time are left over from another time axis.
    pub(super) fn period(&self, step: usize) -> Option<[i64; 2]> {
        let (_, dates) = self.dates.as_ref().filter(|_| !self.is_reference)?;
        let ends = self.bounds.chunks(2).nth(self.position(dates, step))?;
        let time = self.at(dates, step)?;
        let (one, other) = (ends[0]? - time, ends[1]? - time);
        Some([one.min(other), one.max(other)]).filter(|&[start, end]| start <= 0 && 0 <= end)
    }

    fn valid(&self, step: usize) -> Option<i64> {
        let lead = if self.is_reference { self.lead(step)? } else { 0 };
        Some(self.at(&self.dates.as_ref()?.1, step)? + lead)
    }

    /// When a step is valid, if the file says.
    pub(super) fn label(&self, step: usize) -> Option<String> {
        Some(self.dates.as_ref()?.0.label(self.valid(step)?))
    }

    /// The steps that are `wanted`, best first: the earliest, and of those the shortest forecast.
    pub(super) fn choose(&self, wanted: Option<&When>) -> Result<Vec<usize>> {
        /// How far to look for a first step that is not empty.
        const FIRST: usize = 1000;
        let last = self.len - 1;
        let date = match wanted {
            None => return Ok((0..self.len.min(FIRST)).collect()),
            Some(&When::Index(index)) if index <= last => return Ok(vec![index]),
            Some(When::Index(index)) => match Date::parse(&index.to_string()) {
                Some(date) if date.given > 2 => label_as_given(&date),
                _ => bail!(
                    "there is no time step {index}; give {} 0 to {last}, or a date",
                    Hint::Time
                ),
            },
            Some(When::Starting(date)) => date.clone(),
        };
        if self.dates.is_none() {
            let fix = if last > 0 {
                format!("give {} 0 to {last}", Hint::Time)
            } else {
                format!("leave {} out", Hint::Time)
            };
            bail!("{}; {fix}", self.lack);
        }
        let dated = || (0..self.len).filter(|&step| self.valid(step).is_some());
        let is_wanted = |&step: &usize| self.label(step).is_some_and(|at| at.starts_with(&date));
        let mut steps: Vec<usize> = dated().filter(is_wanted).collect();
        steps.sort_by_key(|&step| (self.valid(step), self.lead(step)));
        if steps.is_empty() {
            return Err(no_step_at(&date, dated().filter_map(|step| self.label(step))));
        }
        Ok(steps)
    }
}
