//! A variable's dated steps in order, through all the files that hold it.

use super::cut::Cut;
use super::dates::is_time;
use super::options::When;
use super::place::Place;
use super::source::{Entry, Source, entries};
use super::time::Times;
use crate::error::{Result, bail};
use crate::formats::calendar::unix_time;
use crate::formats::date::Date;

pub(super) const HOUR_S: i64 = 3600;

/// One time step of a variable.
pub(super) struct Step<'f> {
    pub(super) entry: Entry<'f>,
    /// Its number in its own file.
    index: usize,
    /// Seconds since 1970.
    pub(super) time: i64,
    /// The same as `YYYY-MM-DD hh:mm:ss`.
    pub(super) label: String,
    /// The period of a mean, in the same seconds. An instant starts and ends at its `time`.
    pub(super) start: i64,
    pub(super) end: i64,
    /// The seconds for which it was forecast. An analysis has none.
    lead_s: i64,
}

impl Step<'_> {
    /// A time that belongs to this step alone, as the end of a mean does not.
    pub(super) fn middle(&self) -> i64 {
        self.start.midpoint(self.end)
    }

    /// The seconds from `time` to this step's period.
    pub(super) fn distance_s(&self, time: i64) -> i64 {
        (time - time.clamp(self.start, self.end)).abs()
    }

    pub(super) fn when(&self) -> When {
        When::Starting(self.label.clone())
    }

    /// Says that this step is about to be read, and then so many that follow it.
    pub(super) fn announce(&self, steps_to_come: usize) {
        let variable = self.entry.variable;
        let mut times = variable.dimensions.iter().filter(|own| is_time(self.entry, own));
        if let (Some(only), None) = (times.next(), times.next())
            && *only == variable.dimensions[0]
        {
            let left_in_file = only.len.saturating_sub(self.index + 1);
            variable.ahead.steps_to_come.set(steps_to_come.min(left_in_file));
        }
    }
}

/// Steps in order of time. There are none if the variable has no dates.
pub(super) struct Timeline<'f> {
    pub(super) steps: Vec<Step<'f>>,
    /// Whether they come from several files.
    pub(super) is_split: bool,
}

/// The seconds since 1970 of a step's label.
pub(super) fn time_of(label: &str) -> Option<i64> {
    Date::parse(label).map(|date| unix_time(&date))
}

/// How many of the steps that follow `step` are needed, without a break.
pub(super) fn steps_to_come(step: usize, is_needed: impl Fn(usize) -> bool) -> usize {
    (step + 1..).take_while(|&later| is_needed(later)).count()
}

/// A variable's dated steps. Of those at one time, the shortest forecast is kept.
pub(super) fn steps_of(entry: Entry) -> Result<Vec<Step>> {
    let cut = Cut::new(entry, Place::find(entry)?.as_ref())?;
    let times = Times::find(entry, &cut)?;
    let step = |index| {
        let label = times.label(index)?;
        let time = time_of(&label)?;
        let [start, end] = times.period(index).unwrap_or_default().map(|offset| time + offset);
        let lead_s = times.lead(index).unwrap_or(0);
        Some(Step { entry, index, time, label, start, end, lead_s })
    };
    let mut steps: Vec<Step> = (0..times.len).filter_map(step).collect();
    steps.sort_by_key(|step| (step.time, step.lead_s));
    steps.dedup_by(|later, earlier| later.label == earlier.label);
    Ok(steps)
}

impl<'f> Timeline<'f> {
    /// The steps of every variable that has this one's name. Of those at one time, the shortest
    /// forecast is kept, and of those the first file's.
    pub(super) fn of(
        sources: &'f [Source],
        like: Entry,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let name = &like.variable.path;
        let holders: Vec<Entry> =
            entries(sources).filter(|entry| entry.variable.path == *name).collect();
        let is_split = holders.len() > 1;
        let mut steps = Vec::new();
        for entry in holders {
            let own = steps_of(entry).map_err(|error| error.in_file(entry.source.path))?;
            if own.is_empty() && is_split {
                bail!(
                    "several files hold `{name}`, and in {} it has no date; give one file, or add \
                     each step's time",
                    entry.source.path.display()
                );
            }
            steps.extend(own);
        }
        steps.sort_by_key(|step| (step.time, step.lead_s));
        let mut rivals = steps.chunk_by(|a, b| a.label == b.label);
        if let Some([used, ..]) =
            rivals.find(|steps| matches!(steps, [a, b, ..] if a.lead_s == b.lead_s))
        {
            warnings.push(format!(
                "several files hold `{name}` for {}, and none as a shorter forecast; at each such \
                 time, the first file given is read",
                used.label
            ));
        }
        steps.dedup_by(|later, earlier| later.label == earlier.label);
        Ok(Self { steps, is_split })
    }

    pub(super) fn step_at(&self, time: i64) -> Option<&Step<'f>> {
        self.steps
            .binary_search_by_key(&time, |step| step.time)
            .ok()
            .map(|index| &self.steps[index])
    }

    /// The mean whose period holds `time`.
    pub(super) fn mean_at(&self, time: i64) -> Option<&Step<'f>> {
        self.steps.iter().rfind(|step| (step.start..step.end).contains(&time))
    }

    /// The last step that starts by `time`, and the next. Beyond the ends, both are the end step.
    pub(super) fn around(&self, time: i64) -> [usize; 2] {
        let later = self.steps.partition_point(|step| step.start <= time);
        [later.saturating_sub(1), later.min(self.steps.len() - 1)]
    }

    /// Those two steps, each with its weight in a linear interpolation. A mean has all the
    /// weight within its period.
    pub(super) fn weights(&self, time: i64) -> [(usize, f64); 2] {
        let [before, after] = self.around(time);
        let start = self.steps[before].end;
        let share = match self.steps[after].start - start {
            ..=0 => 0.0,
            interval => (time - start).max(0) as f64 / interval as f64,
        };
        [(before, 1.0 - share), (after, share)]
    }

    pub(super) fn nearest(&self, time: i64) -> usize {
        let [(before, _), (after, share)] = self.weights(time);
        if share > 0.5 { after } else { before }
    }

    /// The seconds from `time` to the nearest step.
    pub(super) fn distance_s(&self, time: i64) -> i64 {
        self.steps[self.nearest(time)].distance_s(time)
    }

    /// The first and the last time, in words.
    pub(super) fn span(&self) -> String {
        match &self.steps[..] {
            [first, .., last] => format!("{} to {}", first.label, last.label),
            few => few.first().map(|only| only.label.clone()).unwrap_or_default(),
        }
    }
}
