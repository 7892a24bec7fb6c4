//! The σ⁰ that a run measured, as the looks that the retrieval takes.

use ndarray::Array2;

use super::Chain;
use crate::error::Result;
use crate::grid::reshaped;
use crate::retrieval::{
    Ambiguities, Choice, Look, Retrieval, SIGMA0_SLOPE, Selection, UNSTEADINESS,
};
use crate::units::Degrees;
use crate::wind::{Wind, WindField};

/// How one of a cell's looks was made.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub(crate) azimuth: Degrees,
    /// How many pulses the look averages.
    pub(crate) pulses: u32,
}

/// Each cell's four views: fore and aft of the inner beam, then of the outer.
#[derive(Clone)]
pub(crate) enum Views {
    /// One pulse a look, at the same azimuths all down a column.
    Flat(Vec<[Degrees; 4]>),
    Flown(Array2<[View; 4]>),
}

impl Views {
    pub(crate) fn at(&self, (row, column): (usize, usize)) -> [View; 4] {
        match self {
            Self::Flat(columns) => columns[column].map(|azimuth| View { azimuth, pulses: 1 }),
            Self::Flown(cells) => cells[(row, column)],
        }
    }
}

/// The winds that guide a selection: the background, or for [`Selection::Closest`] the truth.
pub(super) fn guide<'a>(
    selection: Selection,
    truth: &'a WindField,
    background: &'a Array2<Option<Wind>>,
) -> &'a Array2<Option<Wind>> {
    if selection == Selection::Closest { &truth.winds } else { background }
}

/// What a chain measured of a field.
pub(super) struct Measurements<'a> {
    pub(super) chain: &'a Chain,
    /// Each cell's four σ⁰, with NaN for a look that is missing.
    pub(super) sigma0: &'a Array2<[f64; 4]>,
    pub(super) views: &'a Views,
}

impl Measurements<'_> {
    /// A cell's looks, in the order of its views.
    pub(super) fn looks(&self, at: (usize, usize)) -> [Look; 4] {
        let beams = self.chain.experiment.instrument.beams();
        let views = self.views.at(at);
        std::array::from_fn(|look| {
            let View { azimuth, pulses } = views[look];
            let beam = look / 2;
            Look {
                sigma0: self.sigma0[at][look],
                incidence: beams[beam].incidence_deg,
                azimuth,
                polarization: beams[beam].polarization,
                variance: self.chain.variances[beam].of_mean(pulses),
                unsteadiness: match self.chain.gustiness_m_s {
                    Some(gust) => (SIGMA0_SLOPE * gust / f64::from(pulses.max(1)).sqrt()) as f32,
                    None => UNSTEADINESS,
                },
            }
        })
    }

    /// Each cell's ambiguities, eq. (29). It fails if a cell that was seen has none.
    pub(super) fn invert(&self) -> Result<Array2<Ambiguities>> {
        self.with_retrieval(|retrieval| {
            let found = retrieval.ambiguities();
            let mut cells = self.sigma0.iter().zip(&found);
            let is_seen = |sigma0: &[f64; 4]| !sigma0.iter().all(|look| look.is_nan());
            let failed = cells.position(|(sigma0, found)| found.is_empty() && is_seen(sigma0));
            match failed.and_then(|cell| retrieval.failure(cell)) {
                Some(error) => Err(error),
                None => Ok(reshaped(self.sigma0.dim(), found)),
            }
        })
    }

    /// Chooses one wind in each cell.
    pub(super) fn select(
        &self,
        selection: Selection,
        ambiguities: &Array2<Ambiguities>,
        guide: &Array2<Option<Wind>>,
    ) -> Array2<Option<Choice>> {
        self.with_retrieval(|retrieval| retrieval.select_grid(selection, ambiguities, guide))
    }

    fn with_retrieval<T>(&self, work: impl FnOnce(Retrieval) -> T) -> T {
        let columns = self.sigma0.ncols();
        let looks = |cell: usize, looks: &mut Vec<Look>| {
            let all = self.looks((cell / columns, cell % columns));
            looks.extend(all.into_iter().filter(|look| !look.sigma0.is_nan()));
        };
        work(Retrieval { inverter: &self.chain.inverter, cells: self.sigma0.len(), looks: &looks })
    }
}
