//! A forecast at the places and times of measured cells. Only the steps that they need are read,
//! one at a time.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use glam::DVec2;

use super::account::{Taken, Warnings};
use super::clues::Part;
use super::ice::Ice;
use super::layer::Layer;
use super::options::When;
use super::source::{Entry, Source, entries};
use super::time::no_step_at;
use super::timeline::{HOUR_S, Step, Timeline, steps_to_come, time_of};
use super::{ReadOptions, field_of, find, layers, with_sources};
use crate::error::{Error, Result, bail};
use crate::formats::calendar::{label_as_given, unix_label, unix_time};
use crate::formats::date::Date;
use crate::hint::Hint;
use crate::retrieval::MeasuredCells;
use crate::wind::{Sampler, Wind};

/// A wind serves for this long before and after its time: half the interval of usual analyses.
const LIFE_S: i64 = 3 * HOUR_S;
/// Steps further apart than this have a gap between them, which interpolation does not bridge.
const LONGEST_INTERVAL_S: i64 = 12 * HOUR_S;

/// What a forecast has at each cell.
pub(in crate::formats) struct Samples {
    pub(in crate::formats) winds: Vec<Option<Wind>>,
    pub(in crate::formats) ice_fractions: Vec<Option<f64>>,
    /// The first file from which a wind was read.
    pub(in crate::formats) path: PathBuf,
    /// The variables, files and times that were used, in words.
    pub(in crate::formats) note: String,
    pub(in crate::formats) warnings: Vec<String>,
}

/// The time for which the forecast is wanted.
#[derive(Clone, Copy, PartialEq)]
enum Moment {
    /// The step that `WindField::read` would take, which may have no date.
    AsRead,
    /// One time for all cells, in seconds since 1970.
    Fixed(i64),
    /// Each cell's own time.
    Own,
}

struct Forecast<'f> {
    /// One variable of each name, however many files hold it.
    distinct: Vec<Entry<'f>>,
    options: &'f ReadOptions,
    cells: &'f MeasuredCells,
    pair: [Part<'f>; 2],
    /// The steps that both of the pair have, in the files of the first and in those of the second.
    timeline: Timeline<'f>,
    second: Timeline<'f>,
    sampler: Sampler<'f>,
    taken: Taken<'f>,
    warnings: Warnings<'f>,
}

/// Interpolates the wind in `paths` to the positions of `cells` and, if they have any, to their times.
pub(in crate::formats) fn sample(
    paths: &[&Path],
    options: &ReadOptions,
    cells: &MeasuredCells,
) -> Result<Samples> {
    let MeasuredCells { positions, times, .. } = cells;
    with_sources(paths, |sources| {
        let mut forecast = Forecast::find(sources, options, cells)?;
        let wind_file = forecast.pair[0].entry.source.path;
        let blame = |error: Error| error.in_file(wind_file);
        let for_all = |time| vec![time; positions.len()];
        let moment = forecast.moment().map_err(blame)?;
        let (winds, taken) = match moment {
            Moment::AsRead => {
                let (winds, time) = forecast.one_step().map_err(blame)?;
                (winds, for_all(time))
            }
            Moment::Fixed(time) => {
                let taken = for_all(Some(time));
                (forecast.interpolated(&taken)?, taken)
            }
            Moment::Own => (forecast.interpolated(times)?, times.to_vec()),
        };
        let Forecast { pair, timeline, sampler, taken: wind, mut warnings, .. } = forecast;
        let of_time = match moment {
            Moment::Own => beyond_steps_warning(&timeline, times),
            _ => other_time_warning(&timeline, taken[0], times),
        };
        warnings.add(pair[0].entry, inexact_date_warning(options, &timeline, taken[0]));
        warnings.add(pair[0].entry, of_time);
        // The ice that matters is that of the looks' time, whichever wind guides them.
        let own_or_taken = |cell| times.get(cell).copied().flatten().or(taken[cell]);
        let ice_times: Vec<Option<i64>> = (0..positions.len()).map(own_or_taken).collect();
        let ice = Ice::sample(sources, options.region.as_ref(), sampler, &ice_times);
        let charts = if ice.taken.files.is_empty() {
            "not given at any cell".into()
        } else {
            ice.taken.to_string()
        };
        Ok(Samples {
            winds,
            ice_fractions: ice.fractions,
            path: wind.files.first().unwrap_or(&wind_file).into(),
            note: format!("the background is {wind}; sea ice is {charts}"),
            warnings: [warnings.lines(), ice.warnings.lines()].concat(),
        })
    })
}

impl<'f> Forecast<'f> {
    fn find(
        sources: &'f [Source],
        options: &'f ReadOptions,
        cells: &'f MeasuredCells,
    ) -> Result<Self> {
        let mut warnings = Vec::new();
        let mut names = HashSet::new();
        let distinct: Vec<Entry> =
            entries(sources).filter(|entry| names.insert(&entry.variable.path)).collect();
        let pair = find::pair(&distinct, options.variables.as_ref(), &mut warnings)?;
        let mut timeline = Timeline::of(sources, pair[0].entry, &mut warnings)?;
        let second = Timeline::of(sources, pair[1].entry, &mut Vec::new())?;
        let most = timeline.steps.len().max(second.steps.len());
        timeline.steps.retain(|step| second.step_at(step.time).is_some());
        timeline.is_split |= second.is_split;
        if (1..most).contains(&timeline.steps.len()) {
            let [a, b] = pair.each_ref().map(Part::name);
            warnings.push(format!(
                "only {} of the {most} time steps have both `{a}` and `{b}`",
                timeline.steps.len()
            ));
        }
        let sampler = Sampler::new(&cells.positions);
        let mut named = Warnings::default();
        named.add(pair[0].entry, warnings);
        let taken = Taken::default();
        Ok(Self {
            distinct,
            options,
            cells,
            pair,
            timeline,
            second,
            sampler,
            taken,
            warnings: named,
        })
    }

    fn moment(&mut self) -> Result<Moment> {
        let Timeline { steps, is_split } = &self.timeline;
        let Some(first) = steps.first() else { return Ok(Moment::AsRead) };
        if let Some(date) = asked_date(self.options, &self.timeline) {
            return self.dated(&date);
        }
        match self.options.time.as_ref().map(|step| &step.0) {
            None if self.cells.has_times() && steps.len() > 1 => Ok(Moment::Own),
            _ if !is_split => Ok(Moment::AsRead),
            Some(&When::Index(index)) => match steps.get(index) {
                Some(step) => Ok(Moment::Fixed(step.middle())),
                None => bail!(
                    "there is no time step {index}; give {} 0 to {}, or a date",
                    Hint::Time,
                    steps.len() - 1
                ),
            },
            _ => {
                self.warnings.add(
                    self.pair[0].entry,
                    first_step_warning(self.cells, steps.len(), Some(&first.label))?,
                );
                Ok(Moment::Fixed(first.middle()))
            }
        }
    }

    /// The mean over the time that is `asked` for, the first step of that day or hour, or else the
    /// time itself.
    fn dated(&mut self, asked: &str) -> Result<Moment> {
        if let Some(mean) = time_of(asked).and_then(|time| self.timeline.mean_at(time)) {
            return Ok(Moment::Fixed(mean.middle()));
        }
        let steps = &self.timeline.steps;
        if let Some(step) = steps.iter().find(|step| step.label.starts_with(asked)) {
            return Ok(if self.timeline.is_split {
                Moment::Fixed(step.middle())
            } else {
                Moment::AsRead
            });
        }
        let served = steps[0].start - LIFE_S..=steps[steps.len() - 1].end + LIFE_S;
        let Some(time) = instant(asked).filter(|time| served.contains(time)) else {
            return Err(no_step_at(asked, steps.iter().map(|step| step.label.clone())));
        };
        if is_unserved(&self.timeline, time) {
            let [before, after] = self.timeline.around(time).map(|index| &steps[index].label);
            let warning = format!(
                "{asked} lies in a gap between the steps at {before} and {after}; add those between"
            );
            self.warnings.add(self.pair[0].entry, [warning]);
        }
        Ok(Moment::Fixed(time))
    }

    /// The winds of the step that the options choose, and its time if it has one.
    fn one_step(&mut self) -> Result<(Vec<Option<Wind>>, Option<i64>)> {
        let when = self.options.time.as_ref().map(|step| &step.0);
        let layers = self.layers(&self.pair.clone(), when)?;
        if when.is_none() {
            self.warnings.add(
                self.pair[0].entry,
                first_step_warning(self.cells, layers[0].steps, layers[0].time.as_ref())?,
            );
        }
        let time = layers[0].time.as_deref().and_then(time_of);
        let time = time.map(|time| self.timeline.step_at(time).map_or(time, Step::middle));
        if time.is_none() && self.cells.has_times() {
            let warning = "the wind has no date, so it is not checked against the looks' time";
            self.warnings.add(self.pair[0].entry, [warning.into()]);
        }
        let cells: Vec<usize> = (0..self.sampler.len()).collect();
        let winds = self.winds_of(&self.pair.clone(), layers, &cells)?;
        Ok((winds.into_iter().map(|wind| wind.map(Wind::of_vector)).collect(), time))
    }

    /// Each cell's wind at its time, linear in u and v between the steps on either side. As in
    /// space, the steps that have a wind there must hold at least half the weight.
    fn interpolated(&mut self, times: &[Option<i64>]) -> Result<Vec<Option<Wind>>> {
        let mut needs = BTreeMap::<usize, Vec<(usize, f64)>>::new();
        for (cell, time) in times.iter().enumerate() {
            let weights = time.iter().flat_map(|&time| self.timeline.weights(time));
            for (step, weight) in weights.filter(|&(_, weight)| weight > 0.0) {
                needs.entry(step).or_default().push((cell, weight));
            }
        }
        let mut sums = vec![(DVec2::ZERO, 0.0); times.len()];
        let may_be_empty = needs.len() > 1;
        for (&step, weights) in &needs {
            let to_come = steps_to_come(step, |later| needs.contains_key(&later));
            let cells: Vec<usize> = weights.iter().map(|&(cell, _)| cell).collect();
            let winds = self.winds_at(step, to_come, may_be_empty, &cells)?;
            for (&(cell, weight), wind) in weights.iter().zip(winds) {
                if let Some(wind) = wind {
                    let (sum, total_weight) = &mut sums[cell];
                    *sum += weight * wind;
                    *total_weight += weight;
                }
            }
        }
        let mean =
            |(sum, weight): (DVec2, f64)| (weight >= 0.5).then(|| Wind::of_vector(sum / weight));
        Ok(sums.into_iter().map(mean).collect())
    }

    /// The components of a step at some `cells`. The next `to_come` steps will be read too.
    fn winds_at(
        &mut self,
        step: usize,
        to_come: usize,
        may_be_empty: bool,
        cells: &[usize],
    ) -> Result<Vec<Option<DVec2>>> {
        let step = &self.timeline.steps[step];
        let other = self.second.step_at(step.time).expect("both have each step that was kept");
        step.announce(to_come);
        other.announce(to_come);
        let part = |like: &Part, step: &Step<'f>| Part::new(step.entry, (like.role, like.tier));
        let pair = [part(&self.pair[0], step), part(&self.pair[1], other)];
        let path = step.entry.source.path;
        let blame = |error: Error| error.in_file(path);
        let label = step.label.clone();
        let layers = self.layers(&pair, Some(&step.when())).map_err(blame)?;
        if may_be_empty && layers.iter().any(Layer::is_empty) {
            self.warnings.add(pair[0].entry, [format!("the step at {label} is empty")]);
            return Ok(vec![None; cells.len()]);
        }
        self.winds_of(&pair, layers, cells).map_err(blame)
    }

    fn layers(&mut self, pair: &[Part<'f>; 2], when: Option<&When>) -> Result<[Layer; 2]> {
        let mut warnings = Vec::new();
        let layers = layers(pair, when, self.options, &mut warnings)?;
        self.warnings.add(pair[0].entry, warnings);
        Ok(layers)
    }

    /// The components of a pair's `layers` at some `cells`.
    fn winds_of(
        &mut self,
        pair: &[Part<'f>; 2],
        layers: [Layer; 2],
        cells: &[usize],
    ) -> Result<Vec<Option<DVec2>>> {
        self.sampler.set_grid(layers[0].grid.coordinates.as_ref())?;
        pair.iter().zip(&layers).for_each(|(part, layer)| self.taken.add(part.entry, layer));
        let wanted = self.sampler.nodes_around(cells, layers[0].cells.dim());
        let field =
            field_of(&self.distinct, pair, layers, Some(&wanted), self.options, Vec::new())?;
        self.warnings.add(pair[0].entry, field.warnings);
        Ok(cells.iter().map(|&cell| self.sampler.wind(&field.winds, cell)).collect())
    }
}

/// The date that the options ask for. A number beyond the steps may be one, as 20240305 is.
fn asked_date(options: &ReadOptions, timeline: &Timeline) -> Option<String> {
    match &options.time.as_ref()?.0 {
        When::Starting(date) => Some(date.clone()),
        When::Index(index) => Date::parse(&index.to_string())
            .filter(|date| date.given > 2 && *index >= timeline.steps.len())
            .map(|date| label_as_given(&date)),
    }
}

/// The seconds since 1970 of a `date` that has a time of day.
fn instant(date: &str) -> Option<i64> {
    Date::parse(date).filter(Date::has_clock).map(|date| unix_time(&date))
}

/// A warning that names the step which was `taken` for a whole day or hour.
fn inexact_date_warning(
    options: &ReadOptions,
    timeline: &Timeline,
    taken: Option<i64>,
) -> Option<String> {
    let asked = asked_date(options, timeline)?;
    let is_exact = |taken| match (instant(&asked), timeline.mean_at(taken)) {
        (Some(_), Some(_)) => true,
        (None, Some(mean)) => mean.end - mean.start >= 24 * HOUR_S,
        (time, None) => time == Some(taken),
    };
    let taken = taken.filter(|&taken| !is_exact(taken) && timeline.steps.len() > 1)?;
    Some(format!(
        "for {asked}, the step at {} is the background; give {} the overpass's hour and minute, or \
         leave it out and give the looks a `time`",
        unix_label(taken),
        Hint::Time
    ))
}

/// A warning that the first of several `steps` is taken. That is refused for cells which were
/// given times, but none that can be read.
fn first_step_warning(
    cells: &MeasuredCells,
    steps: usize,
    label: Option<&String>,
) -> Result<Option<String>> {
    if steps < 2 {
        return Ok(None);
    }
    if let Some(fault) = cells.time_fault.as_ref().filter(|_| !cells.has_times()) {
        let message = format!(
            "the background has {steps} time steps, and no look has a time that can be read: \
             {fault}, or give {}",
            Hint::Time
        );
        return Err(Error::file(&cells.path, message));
    }
    let advice = if label.is_some() { ", or give them a `time`" } else { "" };
    Ok(Some(format!(
        "the first of its {steps} time steps{} is the background; choose the looks' own with \
         {}{advice}",
        label.map(|label| format!(" ({label})")).unwrap_or_default(),
        Hint::Time
    )))
}

/// Whether `time` is far from every step, and beyond the ends or in a gap.
fn is_unserved(timeline: &Timeline, time: i64) -> bool {
    let [before, after] = timeline.around(time).map(|index| &timeline.steps[index]);
    let is_bridged = (1..=LONGEST_INTERVAL_S).contains(&(after.start - before.end));
    !is_bridged && timeline.distance_s(time) > LIFE_S
}

/// A warning of cells whose own times the steps do not cover.
fn beyond_steps_warning(timeline: &Timeline, times: &[Option<i64>]) -> Option<String> {
    let unserved = times.iter().flatten().filter(|&&time| is_unserved(timeline, time));
    let distances = unserved.map(|&time| (timeline.distance_s(time), time));
    stale_warning(distances.collect(), &format!("its nearest step (of {})", timeline.span()))
}

/// A warning of cells that were measured far from the one time at which the forecast was `taken`.
fn other_time_warning(
    timeline: &Timeline,
    taken: Option<i64>,
    times: &[Option<i64>],
) -> Option<String> {
    let taken = taken?;
    let mean = timeline.mean_at(taken);
    let distance_s = |time: i64| mean.map_or((time - taken).abs(), |mean| mean.distance_s(time));
    let distances = times.iter().flatten().map(|&time| (distance_s(time), time));
    let stale = distances.filter(|&(distance, _)| distance > LIFE_S);
    stale_warning(stale.collect(), &format!("the time of its wind ({})", unix_label(taken)))
}

/// `stale` has each such cell's distance from the `forecast`, and its time.
fn stale_warning(stale: Vec<(i64, i64)>, forecast: &str) -> Option<String> {
    let &(distance, time) = stale.iter().max()?;
    Some(format!(
        "{} cells were measured over {} hours from {forecast}, and the furthest {:.1} hours, at {}; \
         the wind may have turned, so use a background for the looks' time",
        stale.len(),
        LIFE_S / HOUR_S,
        distance as f64 / HOUR_S as f64,
        unix_label(time)
    ))
}
