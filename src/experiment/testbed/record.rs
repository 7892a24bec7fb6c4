//! What is kept of one run, and the ways to read errors off it.

use ndarray::{Array2, Axis};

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

impl Reading {
    pub(super) fn selection(self, own: Selection) -> Selection {
        if self == Self::NoBackground { Selection::Median } else { own }
    }
}

/// One run on one scene, under one selection.
#[derive(Clone, Copy)]
pub(super) struct Record {
    whole: Errors,
    near_track: Errors,
    off_track: Errors,
    background: Errors,
    mean_speed_at_sea: f64,
    resolved: usize,
}

/// One reading of a [`Record`].
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) errors: Errors,
    /// This scene's term of eq. (13).
    pub(crate) score: f64,
    /// The errors of the background, over the whole scene.
    pub(crate) background: Errors,
    /// The cells of the whole scene whose wind is within 90° of the truth.
    pub(crate) resolved: usize,
}

impl Record {
    pub(super) fn of(outcome: &Outcome, mean_speed_at_sea: f64) -> Self {
        let in_columns = |counts: fn(f64) -> bool| {
            let distances = outcome.cross_track_km.iter().enumerate();
            let columns: Vec<usize> =
                distances.filter_map(|(column, &km)| counts(km).then_some(column)).collect();
            let part = |winds: &Array2<Option<Wind>>| winds.select(Axis(1), &columns);
            let speeds = outcome.experiment().speeds;
            Errors::at_speeds(&part(&outcome.truth.winds), &part(&outcome.retrieved), speeds)
        };
        let pairs = outcome.retrieved.iter().zip(&outcome.truth.winds);
        let turns = pairs.filter_map(|(wind, truth)| {
            Some(wind.as_ref()?.from_direction - truth.as_ref()?.from_direction)
        });
        Self {
            whole: outcome.errors_of(&outcome.retrieved),
            near_track: in_columns(|km| km.abs() < OFF_TRACK_KM),
            off_track: in_columns(|km| km.abs() >= OFF_TRACK_KM),
            background: outcome.errors_of(&outcome.background),
            mean_speed_at_sea,
            resolved: turns.filter(|turn| turn.wrapped().0.abs() <= 90.0).count(),
        }
    }

    pub(super) fn read(&self, reading: Reading) -> Run {
        let strip = |errors: Errors| (errors, errors.mean_true_speed());
        let (errors, mean_speed) = match reading {
            Reading::NearTrack => strip(self.near_track),
            Reading::OffTrack => strip(self.off_track),
            Reading::Whole | Reading::NoBackground => (self.whole, self.mean_speed_at_sea),
        };
        let Self { background, resolved, .. } = *self;
        Run { errors, score: errors.score(mean_speed), background, resolved }
    }
}

impl Errors {
    fn mean_true_speed(&self) -> f64 {
        let bins = self.by_speed();
        bins.iter().map(|bin| bin.cells as f64 * bin.mean_m_s).sum::<f64>() / self.cells() as f64
    }
}

impl Run {
    /// The errors of each run, pooled over `scenes`.
    pub(crate) fn pooled(scenes: &[Vec<Self>]) -> Vec<Errors> {
        let of_run = |run: usize| Errors::pooled(scenes.iter().map(|scene| scene[run].errors));
        (0..scenes[0].len()).map(of_run).collect()
    }

    /// The score of each run, summed over `scenes`.
    pub(crate) fn scores(scenes: &[Vec<Self>]) -> Vec<f64> {
        let of_run = |run: usize| scenes.iter().map(|scene| scene[run].score).sum();
        (0..scenes[0].len()).map(of_run).collect()
    }
}
