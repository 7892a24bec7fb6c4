//! Looks → ambiguities → selected wind (Section III-D).
//!
//! ```
//! use pencilbeam::prelude::*;
//! use pencilbeam::retrieval::{Inverter, Look};
//!
//! // Three looks at one cell, without noise.
//! let gmf = Gmf::named("cmod5n")?;
//! let truth = Wind::new(9.0, Degrees(70.0));
//! let looks = [45.0, 90.0, 135.0].map(|azimuth| {
//!     let mut look = Look::new(0.0, Degrees(40.0), Degrees(azimuth), Polarization::VV, 0.03);
//!     look.sigma0 = look.expected(&gmf, truth);
//!     look
//! });
//! let ambiguities = Inverter::new(&gmf, Method::Corrected).invert(&looks)?;
//! assert!((ambiguities[0].wind.speed_m_s - 9.0).abs() < 0.1);
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod analysis;
mod brute_force;
mod conventions;
mod grid;
mod intervals;
mod inverter;
mod likelihood;
#[cfg(feature = "full")]
mod measured;
mod median;
mod parabola;
mod posterior;
mod quality;
mod search;
mod select;

use std::ops::Deref;

pub use brute_force::brute_force;
pub(crate) use grid::Grid;
pub use inverter::Inverter;
pub(crate) use inverter::check_model_error;
#[cfg(feature = "full")]
pub use measured::{InvertOptions, InvertedCells, MeasuredCells};
pub use median::median_filter;
pub use quality::Quality;
pub use select::Selection;
pub(crate) use select::{Choice, Retrieval};

use crate::gmf::{Gmf, Polarization};
use crate::instrument::Variance;
use crate::method::{Correction, Method};
use crate::units::Degrees;
use crate::wind::Wind;

/// The most looks that one cell may have.
pub const MAX_LOOKS: usize = 64;
/// The relative error of a model function that is assumed for real looks.
pub const DEFAULT_MODEL_ERROR: f64 = 0.03;
/// The usual slope of ln σ⁰ against ln U.
pub(crate) const SIGMA0_SLOPE: f64 = 1.8;
/// How much the wind varies within a real cell, m/s. It was chosen on ASCAT's data.
pub(crate) const UNSTEADINESS: f32 = 0.3;
const MAX_AMBIGUITIES: usize = 4;
/// Lighter winds have no direction worth comparing.
const LIGHT_WIND_M_S: f64 = 4.0;
/// The looks rule out a direction if the ambiguities near it have less than this probability.
const UNLIKELY: f64 = 0.05;
/// The least noise, as a σ⁰, that is assumed of a look at or below zero: −40 dB.
const LEAST_NOISE: f64 = 1e-4;

/// One measurement of a cell.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// The measured σ⁰, linear. Zero or less is valid once noise has been subtracted.
    pub sigma0: f64,
    /// The incidence angle θ, from the vertical at the cell.
    pub incidence: Degrees,
    /// The direction from the radar to the cell, clockwise from north.
    pub azimuth: Degrees,
    /// The polarization on transmit and receive.
    pub polarization: Polarization,
    /// How the measurement scatters about the true σ⁰.
    pub variance: Variance,
    /// g, m/s: wind that varies within the cell scatters σ⁰ by g / speed of itself.
    pub(crate) unsteadiness: f32,
}

impl Look {
    /// A look whose Kp is known.
    pub fn new(
        sigma0: f64,
        incidence: Degrees,
        azimuth: Degrees,
        polarization: Polarization,
        kp: f64,
    ) -> Self {
        let variance = Variance::from_kp(kp);
        Self { sigma0, incidence, azimuth, polarization, variance, unsteadiness: UNSTEADINESS }
    }

    /// A Kp alone cannot explain a look at or below zero, except by a gale. Such a look shows
    /// that there is noise of about its own size.
    fn floored_variance(&self) -> Variance {
        let mut variance = self.variance;
        if self.sigma0 <= 0.0 && variance.noise == 0.0 {
            variance.noise = self.sigma0.powi(2) + LEAST_NOISE.powi(2);
        }
        variance
    }

    /// The σ⁰ that `gmf` expects of this look under `wind`.
    pub fn expected(&self, gmf: &Gmf, wind: Wind) -> f64 {
        let relative = wind.from_direction - self.azimuth;
        gmf.sigma0(self.polarization, self.incidence, wind.speed_m_s, relative)
    }
}

/// How badly `wind` explains `looks`: Σ (z − m)² as in eq. (29), or the likelihood cost
/// Σ (z − m)²/var + ln var.
pub fn cost(looks: &[Look], gmf: &Gmf, method: Method, wind: Wind) -> f64 {
    let term = |look: &Look| {
        let model = look.expected(gmf, wind);
        let likelihood = method.applies(Correction::Likelihood);
        let variance = if likelihood { look.floored_variance().at(model) } else { 1.0 };
        (look.sigma0 - model).powi(2) / variance + variance.ln()
    };
    looks.iter().map(term).sum()
}

/// A wind at a local minimum of the cost.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The wind at the minimum.
    pub wind: Wind,
    /// How badly that wind explains the looks, by [`cost`].
    pub cost: f64,
    /// The ambiguity's share of exp(−likelihood cost / 2) among the cell's ambiguities.
    pub probability: f64,
}

/// How far a wind of [`Selection::Analysis`] may be off: the spread of its posterior.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The standard deviation of the speed.
    pub speed_sd_m_s: f64,
    /// The standard deviation of the direction.
    pub direction_sd: Degrees,
}

/// A cell's ambiguities, at most four, best first. It is empty for a cell that was skipped.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Ambiguities {
    ranked: [Ambiguity; MAX_AMBIGUITIES],
    len: u8,
    poor_fit: bool,
    /// Why a measured cell is not open sea, if it is not.
    mark: Option<Quality>,
}

impl Deref for Ambiguities {
    type Target = [Ambiguity];
    fn deref(&self) -> &[Ambiguity] {
        &self.ranked[..self.len.into()]
    }
}

impl Ambiguities {
    /// Whether even the best wind fails a 0.1% χ² test, or lies at the search's upper limit, as
    /// over ice or a ship. The biased looks of `printed` are not tested.
    pub fn is_poor_fit(&self) -> bool {
        self.poor_fit
    }

    /// Whether this is a measured cell of [`Quality::Land`]. Its winds mean nothing, however well
    /// they fit: rain forest looks like a gale.
    pub fn is_on_land(&self) -> bool {
        self.mark == Some(Quality::Land)
    }

    /// Whether the cell counts in its neighbours' selection. Only those that are `ok` do.
    pub(crate) fn is_weighted(&self) -> bool {
        !self.is_empty() && !self.poor_fit && self.mark.is_none()
    }

    /// The index of the ambiguity whose direction is nearest to `direction`.
    pub fn nearest(&self, direction: Degrees) -> Option<usize> {
        median::first_choice(self, Some(direction)).map(usize::from)
    }

    /// The summed probability of the ambiguities that lie `within` an angle of `direction`.
    fn probability_near(&self, direction: Degrees, within: Degrees) -> f64 {
        let is_near = |wind: Wind| (wind.from_direction - direction).wrapped().0.abs() <= within.0;
        let near = self.iter().filter(|ambiguity| is_near(ambiguity.wind));
        near.map(|ambiguity| ambiguity.probability).sum()
    }

    /// Ranks a wind by its cost; the worst drops out when there are more than four.
    fn insert(&mut self, wind: Wind, cost: f64) {
        let mut moving = Ambiguity { wind, cost, probability: 0.0 };
        let rank = self.iter().filter(|better| better.cost <= cost).count();
        for slot in self.ranked.iter_mut().skip(rank) {
            std::mem::swap(slot, &mut moving);
        }
        self.len = (self.len + 1).min(MAX_AMBIGUITIES as u8);
    }

    /// Sets the probabilities from each ambiguity's likelihood cost.
    fn weigh(&mut self, likelihood_costs: [f64; MAX_AMBIGUITIES]) {
        let costs = &likelihood_costs[..self.len.into()];
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let ranked = &mut self.ranked[..self.len.into()];
        for (ambiguity, cost) in ranked.iter_mut().zip(costs) {
            ambiguity.probability = ((least - cost) / 2.0).exp();
        }
        let total: f64 = ranked.iter().map(|ambiguity| ambiguity.probability).sum();
        ranked.iter_mut().for_each(|ambiguity| ambiguity.probability /= total);
    }
}
