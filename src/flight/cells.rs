//! One echo for each pulse, averaged into each cell's four views.

use std::ops::Range;

use glam::DVec3;
use ndarray::Array2;
use rayon::prelude::*;

use super::ocean::Ocean;
use super::orbit::bearing;
use super::{Flight, Scan};
use crate::echo::Draws;
use crate::experiment::{Chain, View};
use crate::grid::reshaped;
use crate::random::{Stream, generator, normal};
use crate::units::Degrees;
use crate::wind::{Position, Wind};

/// Rows that one thread scans at a time.
const STRIP: usize = 16;

/// What one cell was given.
#[derive(Clone)]
pub(super) struct Cell {
    pub(super) position: Position,
    pub(super) truth: Option<Wind>,
    pub(super) is_land: bool,
    /// Whether every view was sent a pulse, be it on land.
    pub(super) has_four_views: bool,
    /// Each view's azimuth, and its pulses on the sea.
    pub(super) views: [View; 4],
    /// All NaN unless there are two views.
    pub(super) sigma0: [f64; 4],
}

impl Cell {
    pub(super) fn is_measured(&self) -> bool {
        self.sigma0.iter().any(|look| !look.is_nan())
    }
}

#[derive(Clone, Copy, Default)]
struct Sums {
    sent: u32,
    pulses: u32,
    sigma0: f64,
    look: DVec3,
}

impl Flight {
    /// A pulse's gust and echo depend on its number alone, so no flight's length changes them.
    pub(super) fn measure(
        &self,
        chain: &Chain,
        scan: &Scan,
        ocean: &Ocean,
        rows: Range<usize>,
    ) -> Array2<Cell> {
        let strips =
            rows.clone().into_par_iter().step_by(STRIP).with_max_len(1).flat_map_iter(|first| {
                let rows = first..rows.end.min(first + STRIP);
                let (strip, mut chain) = (scan.strip(rows.clone()), chain.clone());
                let mut cells = Array2::from_shape_fn((rows.len(), scan.columns), |at| {
                    let centre = strip.centre(at);
                    (centre, ocean.at(Position::of_vector(centre)), [Sums::default(); 4])
                });
                for (pulse, footprint, at) in strip.pulses() {
                    let (_, centre, views) = &mut cells[at];
                    let view = &mut views[footprint.view()];
                    view.sent += 1;
                    let is_wanted = matches!(centre, (Some(_), false));
                    let Some(wind) =
                        is_wanted.then(|| ocean.sea_wind(footprint.position())).flatten()
                    else {
                        continue;
                    };
                    let mut draws =
                        Draws(generator(self.experiment.seed, Stream::Flight, 0, pulse as usize));
                    let ((u, v), mut gust) =
                        (wind.components(), || self.gustiness_m_s * normal(&mut draws.0));
                    let wind = Wind::from_components(u + gust(), v + gust());
                    view.sigma0 +=
                        chain.measure(footprint.beam, footprint.azimuth(), wind, None, &mut draws);
                    view.look += footprint.look;
                    view.pulses += 1;
                }
                cells.into_iter().map(|(centre, (truth, is_land), views)| {
                    let has_two = views.iter().filter(|view| view.pulses > 0).count() >= 2;
                    // Near a pole, north at a footprint is not north at the cell's centre.
                    let azimuth = |view: Sums| {
                        if view.pulses > 0 { bearing(centre, view.look) } else { Degrees(f64::NAN) }
                    };
                    Cell {
                        position: Position::of_vector(centre),
                        truth,
                        is_land,
                        has_four_views: views.iter().all(|view| view.sent > 0),
                        views: views
                            .map(|view| View { azimuth: azimuth(view), pulses: view.pulses }),
                        sigma0: views.map(|view| {
                            if has_two { view.sigma0 / f64::from(view.pulses) } else { f64::NAN }
                        }),
                    }
                })
            });
        reshaped((rows.len(), scan.columns), strips.collect())
    }
}

/// The cells that would get a wind if all the built-in mask's sea had one.
pub(super) fn seen_at_sea(scan: &Scan, rows: Range<usize>) -> Vec<(usize, usize)> {
    let strips = rows.clone().into_par_iter().step_by(8 * STRIP).flat_map_iter(|first| {
        let own = first..rows.end.min(first + 8 * STRIP);
        let (strip, mut views) =
            (scan.strip(own.clone()), Array2::<u8>::zeros((own.len(), scan.columns)));
        for (_, footprint, at) in strip.pulses() {
            if views[at].count_ones() < 2 && !footprint.position().is_on_land() {
                views[at] |= 1 << footprint.view();
            }
        }
        let is_seen = move |&at: &(usize, usize)| {
            views[at].count_ones() >= 2 && !Position::of_vector(strip.centre(at)).is_on_land()
        };
        let cells = ndarray::indices((own.len(), scan.columns)).into_iter().filter(is_seen);
        cells.map(move |(row, column)| (row + first - rows.start, column))
    });
    strips.collect()
}
