//! Winds from measured backscatter.

mod surface;

use std::ops::Range;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::conventions::{background_warnings, reversal_warning};
use super::quality::poor_fit_warning;
use super::select::Background;
use super::{
    Ambiguities, Choice, DEFAULT_MODEL_ERROR, Grid, Inverter, Look, Retrieval, Selection,
    Uncertainty,
};
use crate::error::{Error, Result, bail, invalid};
use crate::gmf::Gmf;
use crate::hint::Hint;
use crate::method::Method;
use crate::wind::{Land, Position, Wind};

/// How many failed cells are named one by one.
const FAILURES_NAMED: usize = 10;

/// Cells of real backscatter, in the order in which their file first names them.
#[derive(Debug, Clone, Default)]
pub struct MeasuredCells {
    pub(crate) path: PathBuf,
    pub(crate) names: IndexSet<String>,
    /// Every look, sorted by cell.
    pub(crate) looks: Vec<Look>,
    /// Where each cell's looks end.
    pub(crate) ends: Vec<usize>,
    /// Each cell's row and column, if the file has them.
    pub(crate) places: Vec<[i64; 2]>,
    /// Each cell's position, if the file has them.
    pub(crate) positions: Vec<Position>,
    /// The first position that the file gives and that cannot be read, with the remedy.
    pub(crate) position_fault: Option<String>,
    /// Each cell's time in seconds since 1970, if the file has them.
    pub(crate) times: Vec<Option<i64>>,
    /// The first time that the file gives and that cannot be read, with the remedy.
    pub(crate) time_fault: Option<String>,
    /// The greatest share of land in each cell's footprints, if the file has them.
    pub(crate) land_fractions: Vec<Option<f64>>,
    /// The share of each cell that is under sea ice, if the background has that.
    pub(crate) ice_fractions: Vec<Option<f64>>,
    /// Each cell's background, once one has been read. A speed that is not given is NaN.
    pub(crate) background: Vec<Option<Wind>>,
    /// Why the background gives no speeds, if it gives none.
    pub(crate) lack_of_speeds: Option<Error>,
    /// What was taken from the file of looks, and from a background in NetCDF.
    pub(crate) looks_note: Option<String>,
    pub(crate) background_note: Option<String>,
    pub(crate) warnings: Vec<String>,
}

/// Choices for [`MeasuredCells::invert_with`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct InvertOptions {
    /// By default `Nudged` with a background and `Median` without. If the cells have no row and
    /// column, the default is the ambiguity nearest the background, or no selection.
    pub selection: Option<Selection>,
    /// The model function's relative error, which is added to each look's variance; 0 adds nothing.
    pub model_error: f64,
    /// With [`Land::Builtin`], the default, land and coasts are marked: by the looks' own
    /// `land_fraction`, and otherwise by the built-in mask. [`Land::None`] marks neither.
    pub land: Land,
}

impl Default for InvertOptions {
    fn default() -> Self {
        Self { selection: None, model_error: DEFAULT_MODEL_ERROR, land: Land::Builtin }
    }
}

/// The winds of [`MeasuredCells`], in the same order.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct InvertedCells {
    /// Each cell's name.
    pub names: Vec<String>,
    /// Each cell's ambiguities; none where it could not be inverted.
    pub ambiguities: Vec<Ambiguities>,
    /// The index of each cell's choice, if there was a grid or a background to choose by.
    pub selected: Option<Vec<Option<u8>>>,
    /// Each cell's selected wind, which may have moved off its ambiguity; or else its rank 1.
    pub winds: Vec<Option<Wind>>,
    /// The error bars of each selected wind, under [`Selection::Analysis`].
    pub uncertainties: Vec<Option<Uncertainty>>,
    /// Skipped looks, failed cells, land, ice, poor fits, a background that disagrees with the
    /// winds, and use of the model outside its range.
    pub warnings: Vec<String>,
    /// What was taken from the files: the looks' times and the columns that were ignored, and the
    /// variables, time steps and sea ice of a background in NetCDF.
    pub notes: Vec<String>,
    pub(crate) places: Vec<[i64; 2]>,
    pub(crate) positions: Vec<Position>,
    pub(crate) times: Vec<Option<i64>>,
    /// How the winds were made, for a file's attributes.
    pub(crate) gmf_name: String,
    pub(crate) selection: Option<Selection>,
    pub(crate) model_error: f64,
}

impl MeasuredCells {
    /// Each cell's name and looks.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[Look])> {
        self.names.iter().enumerate().map(|(cell, name)| (name.as_str(), self.looks_of(cell)))
    }

    /// Whether the file says where any cell is, as the built-in land mask needs.
    pub fn has_positions(&self) -> bool {
        self.positions.iter().any(|position| position.is_known())
    }

    pub(crate) fn has_times(&self) -> bool {
        self.times.iter().any(Option::is_some)
    }

    /// Where a cell's looks stand among all the looks.
    pub(crate) fn span_of(&self, cell: usize) -> Range<usize> {
        cell.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cell]
    }

    pub(crate) fn looks_of(&self, cell: usize) -> &[Look] {
        &self.looks[self.span_of(cell)]
    }

    /// Takes the `winds` of the background file at `path`, and counts the cells that it misses.
    pub(crate) fn set_background(
        &mut self,
        path: &Path,
        winds: Vec<Option<Wind>>,
        lack_of_speeds: Option<Error>,
    ) {
        if let without @ 1.. = winds.iter().filter(|wind| wind.is_none()).count() {
            self.warnings.push(format!(
                "{}: {without} cells have no background, and start from rank 1",
                path.display()
            ));
        }
        self.background = winds;
        self.ice_fractions.clear();
        self.background_note = None;
        self.lack_of_speeds = lack_of_speeds;
    }

    /// Inverts every cell by the likelihood. It fails only if no cell can be inverted.
    pub fn invert(self, gmf: &Gmf) -> Result<InvertedCells> {
        self.invert_with(gmf, &InvertOptions::default())
    }

    /// Inverts every cell by the likelihood, with a chosen selection, model error or land mask.
    pub fn invert_with(self, gmf: &Gmf, options: &InvertOptions) -> Result<InvertedCells> {
        let inverter =
            Inverter::new(gmf, Method::Corrected).with_model_error(options.model_error)?;
        if options.land == Land::File {
            bail!(
                "there is no wind file to give a mask; use {}; with the first, the looks' own \
                 `land_fraction` decides where they have one",
                Hint::BuiltinOrNoLand
            );
        }
        let blame = |error: Error| error.in_file(&self.path);
        let selection = self.selection(options.selection).map_err(blame)?;
        let grid = self.grid().map_err(blame)?;
        let looks = |cell, looks: &mut Vec<Look>| looks.extend(self.looks_of(cell));
        let retrieval = Retrieval { inverter: &inverter, cells: self.names.len(), looks: &looks };
        let mut ambiguities = retrieval.ambiguities();
        self.mark_surfaces(&mut ambiguities, options.land);
        let mut warnings = self.review(&retrieval, &ambiguities, gmf).map_err(blame)?;
        if selection.is_some() && self.background.is_empty() {
            warnings.extend(reversal_warning(&ambiguities, gmf));
        }
        let background = |cell: usize| *self.background.get(cell)?;
        // With no background, the nearest to it is rank 1.
        let choices = retrieval.select(
            selection.unwrap_or(Selection::Closest),
            &ambiguities,
            &grid,
            Background { wind: &background, is_forecast: true },
        );
        let rank = |choice: &Option<Choice>| choice.map(|choice| choice.rank);
        Ok(InvertedCells {
            names: self.names.into_iter().collect(),
            ambiguities,
            selected: selection.map(|_| choices.iter().map(rank).collect()),
            winds: choices.iter().map(|choice| choice.map(|choice| choice.wind)).collect(),
            uncertainties: choices.iter().map(|choice| choice.as_ref()?.uncertainty).collect(),
            warnings,
            notes: self.looks_note.into_iter().chain(self.background_note).collect(),
            places: self.places,
            positions: self.positions,
            times: self.times,
            gmf_name: gmf.name().into(),
            selection,
            model_error: options.model_error,
        })
    }

    /// The selection to run, once it is known to have what it needs.
    fn selection(&self, asked: Option<Selection>) -> Result<Option<Selection>> {
        let has_grid = !self.places.is_empty();
        let has_background = !self.background.is_empty();
        let Some(selection) = asked else {
            return Ok(match (has_grid, has_background) {
                (true, true) => Some(Selection::Nudged),
                (true, false) => Some(Selection::Median),
                (false, _) => has_background.then_some(Selection::Closest),
            });
        };
        if let (Selection::Analysis, Some(lack)) = (selection, &self.lack_of_speeds) {
            return Err(lack.clone());
        }
        let columns = match selection {
            Selection::Closest => {
                bail!(
                    "{} closest needs a truth; use median, nudged, intervals or analysis",
                    Hint::Selection
                )
            }
            Selection::Analysis if !has_background => {
                Some("cell, background_speed_m_s and background_from_direction_deg")
            }
            Selection::Nudged | Selection::Intervals if !has_background => {
                Some("cell and background_from_direction_deg")
            }
            _ => None,
        };
        let background = columns
            .map(|columns| format!("{} with {columns}, or a wind in NetCDF", Hint::Background));
        let grid = (!has_grid).then(|| "`row` and `column` for each look".to_owned());
        match grid.into_iter().chain(background).collect::<Vec<_>>().join(", and ") {
            lacking if lacking.is_empty() => Ok(asked),
            lacking => bail!("{} {selection} needs more; add {lacking}", Hint::Selection),
        }
    }

    fn grid(&self) -> Result<Grid> {
        Grid::new(self.places.clone(), &self.positions).map_err(|cells| {
            let [a, b] = cells.map(|cell| &self.names[cell]);
            invalid!("cells `{a}` and `{b}` have the same row and column; give each its own")
        })
    }

    /// The warnings of an inversion, or an error if no cell gave a wind.
    fn review(
        &self,
        retrieval: &Retrieval,
        found: &[Ambiguities],
        gmf: &Gmf,
    ) -> Result<Vec<String>> {
        let failed: Vec<usize> = (0..found.len()).filter(|&cell| found[cell].is_empty()).collect();
        let mut reasons = failed.iter().take(FAILURES_NAMED).filter_map(|&cell| {
            Some(format!(
                "cell `{}` was not inverted: {}",
                self.names[cell],
                retrieval.failure(cell)?
            ))
        });
        if failed.len() == found.len() {
            bail!("no cell gave a wind; {}", reasons.next().unwrap_or_default());
        }
        let mut warnings: Vec<String> = self.warnings.iter().cloned().chain(reasons).collect();
        if failed.len() > FAILURES_NAMED {
            warnings
                .push(format!("{} more cells were not inverted", failed.len() - FAILURES_NAMED));
        }
        warnings.extend(self.surface_warnings(found));
        let at_sea = || found.iter().filter(|cell| !cell.is_empty() && cell.mark.is_none());
        let poor = at_sea().filter(|cell| cell.poor_fit).count();
        warnings.extend(poor_fit_warning(poor, at_sea().count()));
        warnings.extend(background_warnings(found, &self.background));
        let outside = self.iter().zip(found).filter(|((_, looks), found)| {
            found.first().is_some_and(|best| {
                !gmf.valid_speeds().contains(&best.wind.speed_m_s)
                    || looks.iter().any(|look| !gmf.valid_incidences().contains(&look.incidence))
            })
        });
        if let count @ 1.. = outside.count() {
            warnings.push(format!("{} ({count} cells)", gmf.outside_range_warning()));
        }
        Ok(warnings)
    }
}
