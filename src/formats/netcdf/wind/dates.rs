//! Which dimensions are times, and the dates that a time coordinate holds.

use netcdf::types::{FloatType, NcVariableType};

use super::source::Entry;
use super::units::{self, YEAR};
use super::variable::{Dimension, Variable, mentions};
use crate::formats::calendar::Calendar;
use crate::formats::date::Date;

const TIMES: &str = "time times t date dates datetime month reftime validtime";
pub(super) const LEADS: &str =
    "forecast_period step lead leadtime forecast_hour forecast_time fhour fhr tau";
/// Beyond this many seconds, a value is a fill value that the file does not declare.
const LONGEST: f64 = 1e12;

/// Whether a dimension counts times, forecast runs or lead times.
pub(super) fn is_time(entry: Entry, dimension: &Dimension) -> bool {
    let name = dimension.name.replace(char::is_numeric, "");
    mentions(&name, TIMES)
        || mentions(&name, LEADS)
        || entry.axis(dimension).is_some_and(|axis| {
            let units = axis.text("units");
            units.contains("since")
                || epoch(&units).is_some()
                || axis.text("axis") == "t"
                || axis.text("standard_name") == "forecast_period"
        })
}

/// The seconds in the unit, and the origin, of `UNIT since DATE`.
pub(super) fn epoch(units: &str) -> Option<(f64, Date)> {
    let mut splits = ["since", "after", "from", "ref", "@"].iter().map(|s| units.split_once(s));
    splits.find_map(|split| Some((units::seconds(split?.0)?, Date::parse(split?.1)?)))
}

/// A count of seconds, if it is credible.
pub(super) fn whole_seconds(seconds: f64) -> Option<i64> {
    (seconds.abs() < LONGEST).then(|| seconds.round() as i64)
}

/// Months are those of the calendar, which is what files mean by them, and not UDUNITS' 30.44 days.
fn after_months(calendar: Calendar, origin: &Date, months: f64) -> Option<i64> {
    whole_seconds(months * YEAR / 12.0)?;
    let [start, end] = [0, 1].map(|more| {
        let mut date = *origin;
        let month = 12 * date.fields[0] + date.fields[1] - 1 + months.floor() as i64 + more;
        (date.fields[0], date.fields[1]) = (month.div_euclid(12), month.rem_euclid(12) + 1);
        calendar.seconds(&date)
    });
    Some(start + whole_seconds((months - months.floor()) * (end - start) as f64)?)
}

/// A number such as 20240201, 2024020106 or, for six in the morning, 20240201.25.
fn from_digits(calendar: Calendar, value: f64) -> Option<i64> {
    let date = Date::parse(&format!("{}", value.trunc())).filter(|date| date.given > 1)?;
    let fraction = if date.given == 3 { value.fract() * 86_400.0 } else { 0.0 };
    Some(calendar.seconds(&date) + whole_seconds(fraction)?)
}

/// Each value as seconds in the variable's calendar, if it holds dates.
pub(super) fn read(variable: &Variable) -> Option<(Calendar, Vec<Option<i64>>)> {
    read_like(variable, variable)
}

/// The dates of `holder` in the units and calendar of `variable`, as CF's bounds have them.
pub(super) fn read_like(
    variable: &Variable,
    holder: &Variable,
) -> Option<(Calendar, Vec<Option<i64>>)> {
    let (units, calendar) = (variable.text("units"), Calendar::named(&variable.text("calendar")));
    let is_named = mentions(variable.name(), "time times date dates datetime month day t");
    let dates: Vec<Option<i64>> = if let Some((unit, origin)) = epoch(&units) {
        let is_single = holder.kind == NcVariableType::Float(FloatType::F32);
        let date = |value: f64| match unit * 12.0 / YEAR {
            months if (months - 1.0).abs() < 1e-9 || (months - 12.0).abs() < 1e-9 => {
                after_months(calendar, &origin, value * months.round())
            }
            _ => {
                // Single precision cannot hold every second, so the roundest time in reach is meant.
                let reach = if is_single {
                    (value * unit).abs() * f64::from(f32::EPSILON) / 2.0
                } else {
                    0.0
                };
                let fits = |grain: &f64| {
                    ((value * unit / grain).round() * grain - value * unit).abs() <= reach
                };
                let grain = [3600.0, 600.0, 60.0].into_iter().find(fits).unwrap_or(1.0);
                Some(
                    calendar.seconds(&origin)
                        + whole_seconds((value * unit / grain).round() * grain)?,
                )
            }
        };
        holder.all_values().ok()?.into_iter().map(date).collect()
    } else if let Some(strings) = is_named.then(|| holder.strings()).flatten() {
        let date = |text: &String| Date::parse(text).filter(|date| date.given > 1);
        strings.iter().map(|text| Some(calendar.seconds(&date(text)?))).collect()
    } else if (is_named && matches!(units.as_str(), "" | "1"))
        || units.contains("%y%m")
        || units.contains("yyyymm")
    {
        let dates =
            holder.all_values().ok()?.into_iter().map(|v| from_digits(calendar, v).map(Some));
        dates.collect::<Option<_>>()?
    } else {
        return None;
    };
    dates.iter().any(Option::is_some).then_some((calendar, dates))
}
