//! The share of measured cells that is under sea ice, by every chart in the background's files.

use std::collections::BTreeMap;
use std::slice;

use indexmap::IndexMap;

use super::account::{Taken, Warnings};
use super::cut::Cut;
use super::layer::Layer;
use super::options::When;
use super::place::Place;
use super::source::{Entry, Source, entries};
use super::timeline::{HOUR_S, Timeline, steps_of, steps_to_come};
use super::values::Limits;
use super::variable::{Variable, is_among, mentions};
use super::{Region, cover};
use crate::error::{Error, Result};
use crate::formats::plain_name;
use crate::wind::Sampler;

/// Usual names, less underscores.
const NAMES: &str = "siconc siconca sic icec icecsfc icecsurface icecoversurface iceconc icecover \
    icefrac icefraction iceconcentration aice aicen xice seaice seaicecover seaiceconc frseaice \
    seaicefraction seaiceareafraction seaiceconcentration siconcat siitdconc";
const DESCRIPTIONS: &str =
    "ice_area_fraction ice_concentration ice_cover ice_fraction concentration_of_sea_ice";
const MASKS: &str = "ice_flag ice_mask ice_binary_mask icemask seaice_flag seaice_mask";
/// Words for something else, or for a quantity that is only about the ice's share.
const NOT_SEA_ICE: &str = "cloud lake land glacier sheet shelf snow error uncertainty deviation \
    stdev quality status thickness";
/// Ice moves and melts slowly, so a chart serves for this many days.
const LIFE_DAYS: i64 = 3;

/// How surely a variable is the sea ice's share, if it is; the least is the surest.
fn doubt(variable: &Variable) -> Option<usize> {
    let name = plain_name(variable.name()).replace('_', "");
    let label = plain_name(&variable.label()).replace("thickness_categor", "categor");
    let is_mask = mentions(&label, MASKS) && variable.attributes.get("flag_masks").is_none();
    let is_other = mentions(&label, NOT_SEA_ICE) || mentions(&label, "flag") && !is_mask;
    let signs = [
        variable.text("standard_name") == "sea_ice_area_fraction",
        is_among(&name, NAMES) && !is_other,
        mentions(&variable.description(), DESCRIPTIONS) && !is_other,
        is_mask && !is_other,
    ];
    signs.iter().position(|&sign| sign).filter(|_| !variable.dimensions.is_empty())
}

/// What the files of one chart have in common when they hold a time step each. The two hemispheres
/// of a product differ only in their positions.
#[derive(PartialEq, Eq, Hash)]
struct Series<'f> {
    name: &'f str,
    names_in_file: Vec<&'f str>,
    /// The bits of the latitude and longitude in the middle of the grid.
    middle: Option<[u64; 2]>,
}

fn middle(entry: Entry) -> Option<[u64; 2]> {
    let place = Place::find(entry).ok()??;
    let cut = Cut::new(entry, Some(&place)).ok()?;
    let node = cut.shape().map(|len| len / 2..len / 2 + 1);
    let bits = |angle| Some(cut.read(angle, &node, Limits::Ignored).ok()?[(0, 0)].ok()?.to_bits());
    Some([bits(place.variables[0])?, bits(place.variables[1])?])
}

/// The surest ice of each file, gathered into charts.
fn charts<'f>(sources: &'f [Source]) -> Vec<Vec<Entry<'f>>> {
    let mut charts = IndexMap::<Series, Vec<Entry>>::new();
    for source in sources {
        let in_file = || entries(slice::from_ref(source));
        let Some(least) = in_file().filter_map(|entry| doubt(entry.variable)).min() else {
            continue;
        };
        for entry in in_file().filter(|entry| doubt(entry.variable) == Some(least)) {
            let series = Series {
                name: &entry.variable.path,
                names_in_file: in_file().map(|other| other.variable.path.as_str()).collect(),
                middle: middle(entry),
            };
            charts.entry(series).or_default().push(entry);
        }
    }
    charts.into_values().collect()
}

/// The ice of some cells, as far as its charts have been read.
pub(super) struct Ice<'f> {
    /// The greatest share that any chart gives each cell.
    pub(super) fractions: Vec<Option<f64>>,
    /// What covered some cell.
    pub(super) taken: Taken<'f>,
    pub(super) warnings: Warnings<'f>,
    sampler: Sampler<'f>,
    region: Option<&'f Region>,
}

impl<'f> Ice<'f> {
    /// Reads each chart at the step nearest to each cell's time.
    pub(super) fn sample(
        sources: &'f [Source],
        region: Option<&'f Region>,
        sampler: Sampler<'f>,
        times: &[Option<i64>],
    ) -> Self {
        let fractions = vec![None; times.len()];
        let mut ice = Self {
            fractions,
            taken: Taken::default(),
            warnings: Warnings::default(),
            sampler,
            region,
        };
        for chart in charts(sources) {
            let mut steps = Vec::new();
            for entry in chart {
                match steps_of(entry) {
                    Ok(own) if own.is_empty() => {
                        _ = ice.add(entry, None, &Vec::from_iter(0..times.len()))
                    }
                    Ok(own) => steps.extend(own),
                    Err(error) => ice.pass_over(entry, error),
                }
            }
            steps.sort_by_key(|step| step.time);
            if !steps.is_empty() {
                ice.add_dated(&Timeline { steps, is_split: false }, times);
            }
        }
        ice
    }

    /// A cell with no time takes the first step. Where files hold the same time, all are read.
    fn add_dated(&mut self, timeline: &Timeline<'f>, times: &[Option<i64>]) {
        let steps = &timeline.steps;
        let mut needs = BTreeMap::<i64, Vec<usize>>::new();
        for (cell, time) in times.iter().enumerate() {
            let nearest = time.map_or(0, |time| timeline.nearest(time));
            needs.entry(steps[nearest].time).or_default().push(cell);
        }
        for (index, step) in steps.iter().enumerate() {
            let Some(cells) = needs.get(&step.time) else { continue };
            let is_needed =
                |later: usize| steps.get(later).is_some_and(|s| needs.contains_key(&s.time));
            step.announce(steps_to_come(index, is_needed));
            let covered = self.add(step.entry, Some(&step.when()), cells);
            let is_stale = |&cell: &usize| match times[cell] {
                Some(time) => step.distance_s(time) > LIFE_DAYS * 24 * HOUR_S,
                None => step.time < steps[steps.len() - 1].time,
            };
            if covered.iter().any(is_stale) {
                let warning = format!(
                    "the ice of `{}` ({}) is over {LIFE_DAYS} days from some cells, or they have no \
                     time; give that of their time",
                    step.entry.variable.path,
                    timeline.span()
                );
                self.warnings.add(step.entry, [warning]);
            }
        }
    }

    /// Takes one step's ice at some `cells`, and gives those that it covers.
    fn add(&mut self, entry: Entry<'f>, when: Option<&When>, cells: &[usize]) -> Vec<usize> {
        self.read(entry, when, cells)
            .map_err(|error| self.pass_over(entry, error))
            .unwrap_or_default()
    }

    fn read(
        &mut self,
        entry: Entry<'f>,
        when: Option<&When>,
        cells: &[usize],
    ) -> Result<Vec<usize>> {
        let mut layer = Layer::read(entry, when, self.region)?;
        self.sampler.set_grid(layer.grid.coordinates.as_ref())?;
        let mut warnings = Vec::new();
        if when.is_none() && layer.steps > 1 {
            let name = &entry.variable.path;
            warnings.push(format!("the steps of `{name}` have no dates, and the first is used"));
        }
        let shares = cover::shares(entry, &mut layer, &mut warnings)?;
        self.warnings.add(entry, warnings);
        let mut covered = Vec::new();
        for &cell in cells {
            let Some(share) = self.sampler.mean(&shares, cell) else { continue };
            self.fractions[cell] =
                Some(self.fractions[cell].map_or(share, |other| other.max(share)));
            covered.push(cell);
        }
        if !covered.is_empty() {
            self.taken.add(entry, &layer);
        }
        Ok(covered)
    }

    fn pass_over(&mut self, entry: Entry<'f>, error: Error) {
        let warning = format!("`{}` is not used to mark ice: {error}", entry.variable.path);
        self.warnings.add(entry, [warning]);
    }
}
