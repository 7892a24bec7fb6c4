//! Several ways to read the errors off one run, none of which needs new echoes.

use ndarray::{Array2, Axis};

use super::Run;
use crate::experiment::{Errors, Outcome};
use crate::retrieval::Selection;
use crate::wind::Wind;

/// A cell is off the track from this distance on. Nearer in, its looks lie almost on one line.
pub(crate) const OFF_TRACK_KM: f64 = 200.0;

/// Which cells of a run count, and how their winds are chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Every cell, under the experiment's own selection.
    Whole,
    NearTrack,
    OffTrack,
    /// Every cell, under the median filter alone.
    NoBackground,
}

/// What is kept of one run, read in each way.
#[derive(Clone, Copy)]
pub(crate) struct Readings {
    whole: Run,
    near_track: Run,
    off_track: Run,
    no_background: Run,
    /// The cells that the median filter alone leaves within 90° of the truth.
    pub(crate) resolved: usize,
}

impl Readings {
    pub(super) fn of(outcome: &Outcome, whole: Run, mean_speed_at_sea: f64) -> Self {
        let unguided = outcome.selected(Selection::Median);
        let errors = outcome.errors_of(&unguided);
        let pairs = unguided.iter().zip(&outcome.truth.winds);
        let turns = pairs.filter_map(|(wind, truth)| {
            Some(wind.as_ref()?.from_direction - truth.as_ref()?.from_direction)
        });
        Self {
            whole,
            near_track: in_columns(outcome, |km| km.abs() < OFF_TRACK_KM),
            off_track: in_columns(outcome, |km| km.abs() >= OFF_TRACK_KM),
            no_background: Run { errors, score: errors.score(mean_speed_at_sea), ..whole },
            resolved: turns.filter(|turn| turn.wrapped().0.abs() <= 90.0).count(),
        }
    }

    pub(crate) fn get(&self, reading: Reading) -> Run {
        match reading {
            Reading::Whole => self.whole,
            Reading::NearTrack => self.near_track,
            Reading::OffTrack => self.off_track,
            Reading::NoBackground => self.no_background,
        }
    }
}

/// The run in the columns whose distance from the track `counts`.
fn in_columns(outcome: &Outcome, counts: fn(f64) -> bool) -> Run {
    let distances = outcome.cross_track_km.iter().enumerate();
    let columns: Vec<usize> =
        distances.filter_map(|(column, &km)| counts(km).then_some(column)).collect();
    let part = |winds: &Array2<Option<Wind>>| winds.select(Axis(1), &columns);
    let truth = part(&outcome.truth.winds);
    let retrieved = part(&outcome.retrieved);

    let errors = Errors::between(&truth, &retrieved);
    let seen = truth.iter().zip(&retrieved).filter_map(|(truth, wind)| wind.and(*truth));
    let mean_speed = seen.map(|wind| wind.speed_m_s).sum::<f64>() / errors.cells() as f64;
    Run {
        errors,
        background: Errors::between(&truth, &part(&outcome.background)),
        score: errors.score(mean_speed),
    }
}
