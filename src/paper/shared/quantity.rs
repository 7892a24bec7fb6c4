//! The three RMS errors, as tables and axes show them.

use super::spread::with_spread;
use crate::experiment::{Errors, Outcome, TestScene};
use crate::paper::Paper;
use crate::paper::names::Radar;
use crate::paper::study::published::Published;
use crate::plot::Cell;

/// One of the RMS errors.
#[derive(Clone, Copy)]
pub(crate) struct Quantity {
    pub(crate) title: &'static str,
    /// As a table has it.
    pub(crate) name: &'static str,
    pub(crate) axis: &'static str,
    pub(crate) decimals: usize,
    pub(crate) rms: fn(&Errors) -> f64,
    pub(crate) published: fn(&Published) -> f64,
}

pub(crate) const SPEED: Quantity = Quantity {
    title: "Speed",
    name: "speed (m/s)",
    axis: "RMS speed error (m/s)",
    decimals: 2,
    rms: |errors| errors.speed.rms_m_s,
    published: |errors| errors.speed_m_s,
};

pub(crate) const DIRECTION: Quantity = Quantity {
    title: "Direction",
    name: "direction (°)",
    axis: "RMS direction error (°)",
    decimals: 1,
    rms: |errors| errors.direction.rms_deg.0,
    published: |errors| errors.direction_deg,
};

pub(crate) const VECTOR: Quantity = Quantity {
    title: "Vector",
    name: "vector (m/s)",
    axis: "RMS vector error (m/s)",
    decimals: 2,
    rms: |errors| errors.vector_rms_m_s,
    published: |_| f64::NAN,
};

impl Quantity {
    pub(crate) fn cell(self, errors: &Errors) -> Cell {
        Cell::Number((self.rms)(errors), self.decimals)
    }

    /// The mean over runs, and their standard deviation.
    pub(crate) fn cells(self, runs: impl IntoIterator<Item = Errors>) -> [Cell; 2] {
        with_spread(runs.into_iter().map(|errors| (self.rms)(&errors)), self.decimals)
    }

    /// The paper's figure for a radar on a scene, with the digits that it was given.
    pub(crate) fn papers_cell(self, paper: &Paper, radar: Radar, scene: TestScene) -> Cell {
        let value = (self.published)(&paper.study.published_errors(radar, scene));
        if value.is_nan() { Cell::MISSING } else { Cell::parse(&format!("{value:?}")) }
    }
}

/// The errors of each column of an outcome.
pub(crate) fn by_column(outcome: &Outcome) -> Vec<Errors> {
    let columns = outcome.truth.winds.columns().into_iter().zip(outcome.retrieved.columns());
    columns.map(|(truth, retrieved)| Errors::between(&truth, &retrieved)).collect()
}
