//! One echo for each pulse, averaged into each cell's four views.

use std::ops::Range;

use glam::{DVec2, DVec3};
use ndarray::Array2;
use rayon::prelude::*;

use super::ocean::{Ocean, Surface};
use super::orbit::bearing;
use super::strip::{Landing, Strip};
use super::{Flight, Scan};
use crate::echo::Draws;
use crate::experiment::{Chain, View};
use crate::grid::reshaped;
use crate::random::{Stream, generator, normal};
use crate::units::Degrees;
use crate::wind::{Position, Wind};

/// The least length of track that one thread scans at a time. Each strip also looks through the
/// pulses of a swath's width around it, so a shorter one would waste time.
const STRIP_KM: f64 = 1100.0;

/// What a flight measured of one cell, and its true wind.
#[derive(Clone)]
pub(super) struct FlownCell {
    pub(super) position: Position,
    pub(super) truth: Option<Wind>,
    pub(super) is_land: bool,
    /// Whether every view was sent a pulse, be it on land.
    pub(super) has_four_views: bool,
    /// Each view's azimuth, and its pulses on the sea.
    pub(super) views: [View; 4],
    /// Each view's mean σ⁰. All are NaN unless there are two views.
    pub(super) sigma0: [f64; 4],
}

impl FlownCell {
    pub(super) fn is_measured(&self) -> bool {
        self.sigma0.iter().any(|look| !look.is_nan())
    }
}

/// Sums over the pulses of one view.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// The pulses that were sent, land included.
    sent: u32,
    pulses: u32,
    sigma0: f64,
    look: DVec3,
}

/// A cell that is gathering its pulses.
struct Gathering {
    centre: DVec3,
    position: Position,
    surface: Surface,
    views: [Sums; 4],
}

impl Gathering {
    fn new(centre: DVec3, ocean: &Ocean) -> Self {
        let position = Position::of_vector(centre);
        Self { centre, position, surface: ocean.at(position), views: Default::default() }
    }

    fn finish(self) -> FlownCell {
        let has_two = self.views.iter().filter(|sums| sums.pulses > 0).count() >= 2;
        let view = |Sums { pulses, look, .. }| {
            // Near a pole, north at a footprint is not north at the cell's centre.
            let azimuth = if pulses > 0 { bearing(self.centre, look) } else { Degrees(f64::NAN) };
            View { azimuth, pulses }
        };
        let mean = |sums: Sums| sums.sigma0 / f64::from(sums.pulses);
        FlownCell {
            position: self.position,
            truth: self.surface.wind.map(Wind::of_vector),
            is_land: self.surface.is_land,
            has_four_views: self.views.iter().all(|sums| sums.sent > 0),
            views: self.views.map(view),
            sigma0: if has_two { self.views.map(mean) } else { [f64::NAN; 4] },
        }
    }
}

impl Flight {
    /// The cells of some rows.
    pub(super) fn measure(
        &self,
        chain: &Chain,
        scan: &Scan,
        ocean: &Ocean,
        rows: Range<usize>,
    ) -> Array2<FlownCell> {
        let strip_rows = (STRIP_KM / scan.cell_km).ceil() as usize;
        let firsts = rows.clone().into_par_iter().step_by(strip_rows).with_max_len(1);
        let cells = firsts.flat_map_iter(|first| {
            let strip = Strip::new(scan, first..rows.end.min(first + strip_rows));
            self.gather(&mut chain.clone(), &strip, ocean).into_iter().map(Gathering::finish)
        });
        reshaped((rows.len(), scan.columns), cells.collect())
    }

    fn gather(&self, chain: &mut Chain, strip: &Strip, ocean: &Ocean) -> Array2<Gathering> {
        let mut cells =
            Array2::from_shape_fn(strip.shape(), |at| Gathering::new(strip.centre(at), ocean));
        for Landing { pulse, footprint, cell } in strip.landings() {
            let cell = &mut cells[cell];
            let sums = &mut cell.views[footprint.view()];
            sums.sent += 1;
            if cell.surface.sea_wind().is_some()
                && let Some(wind) = ocean.at(footprint.position()).sea_wind()
            {
                // These depend on the pulse's number alone, so no flight's length changes them.
                let mut draws =
                    Draws(generator(self.experiment.seed, Stream::Flight, 0, pulse as usize));
                let gust = DVec2::new(normal(&mut draws.0), normal(&mut draws.0));
                let wind = Wind::of_vector(wind + self.gustiness_m_s * gust);
                let azimuth = footprint.azimuth();
                sums.sigma0 += chain.measure(footprint.beam, azimuth, wind, &mut draws);
                sums.look += footprint.look;
                sums.pulses += 1;
            }
        }
        cells
    }
}
