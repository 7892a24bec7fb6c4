//! From looks to ambiguities, and from those to one wind in each cell.

use std::str::FromStr;

use ndarray::Array2;
use rayon::prelude::*;
use serde::Serialize;
use strum_macros::{Display, IntoStaticStr};

use super::analysis::analyse;
use super::intervals::follow_ridges;
use super::median::{Penalty, filter, first_choice};
use super::{Ambiguities, Grid, Inverter, LIGHT_WIND_M_S, Look, UNLIKELY, Uncertainty};
use crate::error::{Error, Result, choose};
use crate::grid::reshaped;
use crate::units::Degrees;
use crate::wind::Wind;

/// Under `nudged`, a unit of cost counts as this much mean angle to the neighbours. At a front the
/// plain filter prefers winds that agree with the neighbours and cannot explain the looks.
const PER_COST: Degrees = Degrees(4.0);
/// The looks confirm a background if they allow a wind this near to its direction.
const CONFIRMING: Degrees = Degrees(25.0);

/// How a wind is chosen from each cell's ambiguities.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Display, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Selection {
    /// The paper's selection: start from rank 1 and run the
    /// [`median_filter`](super::median_filter).
    Median,
    /// Start from the ambiguity nearest a background wind, then the same filter, in which a
    /// wind that explains the looks badly needs more of its neighbours' support.
    #[default]
    Nudged,
    /// After `Nudged`, slide each direction along its likelihood ridge towards its neighbours'.
    Intervals,
    /// The ambiguity nearest the truth. It uses the truth, so it is only a diagnostic.
    Closest,
    /// The best estimate: weighs each cell's whole likelihood against the background, as
    /// corrected by the cell's neighbours. It alone gives an [`Uncertainty`].
    Analysis,
}

impl FromStr for Selection {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Median, Self::Nudged, Self::Intervals, Self::Closest, Self::Analysis];
        choose("selection", name, &all.map(|selection| (selection.into(), selection)))
    }
}

/// A cell's selected wind.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice {
    /// The index of the ambiguity that it is, or is nearest to.
    pub(crate) rank: u8,
    pub(crate) wind: Wind,
    pub(crate) uncertainty: Option<Uncertainty>,
}

/// The winds that guide a selection.
#[derive(Clone, Copy)]
pub(super) struct Background<'a> {
    /// Each cell's wind. One whose speed is NaN gives only a direction.
    pub(super) wind: &'a (dyn Fn(usize) -> Option<Wind> + Sync),
    /// A real forecast misplaces fronts. That starts a strip of cells on the wrong ambiguity, and
    /// the filter would spread it. So a forecast anchors each cell whose looks confirm it.
    pub(super) is_forecast: bool,
}

impl Background<'_> {
    fn anchor(self, cell: usize, found: &Ambiguities) -> Option<Degrees> {
        let wind = if self.is_forecast { (self.wind)(cell)? } else { return None };
        let is_light = wind.speed_m_s < LIGHT_WIND_M_S;
        let is_confirmed = found.probability_near(wind.from_direction, CONFIRMING) >= UNLIKELY;
        (is_confirmed && !is_light).then_some(wind.from_direction)
    }
}

/// The one path from looks to winds, for simulated and for measured cells. It sees looks and a
/// background, and never a truth.
pub(crate) struct Retrieval<'a> {
    pub(crate) inverter: &'a Inverter,
    pub(crate) cells: usize,
    /// Appends a cell's looks, of which a skipped cell has none.
    pub(crate) looks: &'a (dyn Fn(usize, &mut Vec<Look>) + Sync),
}

impl Retrieval<'_> {
    /// What `work` makes of each cell's looks, on all threads.
    pub(super) fn each_cell<T: Send>(
        &self,
        work: impl Fn(&mut Inverter, usize, &[Look]) -> T + Sync,
    ) -> Vec<T> {
        const FEWEST_A_TASK: usize = 64;
        const MOST_A_TASK: usize = 4096;
        let start = || (self.inverter.clone(), Vec::new());
        let one = |(inverter, looks): &mut (Inverter, Vec<Look>), cell| {
            looks.clear();
            (self.looks)(cell, looks);
            work(inverter, cell, looks)
        };
        (0..self.cells)
            .into_par_iter()
            .with_min_len(FEWEST_A_TASK)
            .with_max_len(MOST_A_TASK)
            .map_init(start, one)
            .collect()
    }

    /// Each cell's ambiguities; none where it cannot be inverted.
    pub(crate) fn ambiguities(&self) -> Vec<Ambiguities> {
        self.each_cell(|inverter, _, looks| match looks {
            [] => Ambiguities::default(),
            _ => inverter.invert(looks).unwrap_or_default(),
        })
    }

    /// Why a cell has no ambiguities.
    pub(crate) fn failure(&self, cell: usize) -> Option<Error> {
        let mut looks = Vec::new();
        (self.looks)(cell, &mut looks);
        self.inverter.clone().invert(&looks).err()
    }

    /// Selects a wind in each of the simulated cells of a whole rectangle, row by row.
    pub(crate) fn select_grid(
        &self,
        selection: Selection,
        found: &Array2<Ambiguities>,
        background: &Array2<Option<Wind>>,
    ) -> Array2<Option<Choice>> {
        let shape = found.dim();
        let columns = found.ncols();
        let wind = |cell: usize| *background.get((cell / columns, cell % columns))?;
        let background = Background { wind: &wind, is_forecast: false };
        let found = found.as_standard_layout();
        let found = found.as_slice().expect("the layout is standard");
        reshaped(shape, self.select(selection, found, &Grid::full(shape), background))
    }

    /// Each cell's wind. [`Selection::Closest`] takes the ambiguity nearest to the `background`,
    /// and needs no neighbours.
    pub(super) fn select(
        &self,
        selection: Selection,
        found: &[Ambiguities],
        grid: &Grid,
        background: Background,
    ) -> Vec<Option<Choice>> {
        let guess = |cell| (background.wind)(cell).map(|wind| wind.from_direction);
        let chosen = |ranks: Vec<Option<u8>>| -> Vec<Option<Choice>> {
            let choice = |(rank, found): (Option<u8>, &Ambiguities)| {
                let wind = found[usize::from(rank?)].wind;
                Some(Choice { rank: rank?, wind, uncertainty: None })
            };
            ranks.into_iter().zip(found).map(choice).collect()
        };
        let per_cost = if self.inverter.trusts_costs { PER_COST } else { Degrees(0.0) };
        let penalty = |cell| Penalty { per_cost, anchor: background.anchor(cell, &found[cell]) };
        let nudged = || chosen(filter(found, grid, guess, penalty));
        match selection {
            Selection::Median => chosen(filter(found, grid, |_| None, |_| Penalty::NONE)),
            Selection::Nudged => nudged(),
            Selection::Intervals => follow_ridges(self, found, grid, nudged()),
            // The analysis weighs these winds against the background, so that must not anchor them.
            Selection::Analysis => {
                let rivals = filter(found, grid, guess, |_| Penalty { per_cost, anchor: None });
                analyse(self, found, grid, chosen(rivals), background.wind)
            }
            Selection::Closest => chosen(
                (0..self.cells).map(|cell| first_choice(&found[cell], guess(cell))).collect(),
            ),
        }
    }
}
