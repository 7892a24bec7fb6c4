//! The fast inversion of one cell.

use std::sync::Arc;

use fearless_simd::Simd;

use super::likelihood::Likelihood;
use super::search::{
    self, BestSpeeds, COARSE_TOLERANCE, Cost, LoadedLook, LookVariance, Search, Slices,
};
use super::{Ambiguities, Look, MAX_LOOKS, SIGMA0_SLOPE};
use crate::error::{Result, bail, check_range};
use crate::gmf::Gmf;
use crate::method::{Correction, Method};
use crate::simd::{LANES, Lanes, vectorised};
use crate::wind::Wind;

pub(crate) fn check_model_error(error: f64) -> Result<()> {
    check_range("the model error, a fraction,", error, 0.0, 1.0)
}

/// Finds the winds that explain a cell's looks. Clones share the prepared model, so give each
/// thread its own.
#[derive(Clone)]
pub struct Inverter {
    slices: Arc<Slices>,
    cost: Cost,
    /// Whether a cost is a fair measure of fit. It is not when the looks are biased.
    pub(super) trusts_costs: bool,
    model_error: f32,
    /// The looks in hand. They are kept, since the next cell usually has the same beams.
    loaded: Vec<LoadedLook>,
}

impl Inverter {
    /// An inverter that ranks by `method`'s [`cost`](super::cost).
    pub fn new(gmf: &Gmf, method: Method) -> Self {
        let weighs_looks = method.applies(Correction::Likelihood);
        Self {
            slices: Arc::new(Slices::new(gmf)),
            cost: if weighs_looks { Cost::Likelihood } else { Cost::LeastSquares },
            trusts_costs: weighs_looks && method.applies(Correction::NoiseSubtraction),
            model_error: 0.0,
            loaded: Vec::new(),
        }
    }

    /// Allows for real looks, which also miss the model: adds m² (e² + (g / speed)²) to each look's
    /// variance, for a relative model error e. For wind that varies within a cell, g is 0.3 m/s,
    /// unless the look is a flight's, which knows its gusts. An error of 0 adds nothing.
    pub fn with_model_error(self, error: f64) -> Result<Self> {
        check_model_error(error)?;
        Ok(Self { model_error: error as f32, ..self })
    }

    /// The cost's local minima around the circle, for 2 to 64 looks. Speeds are searched from 0.2
    /// to 50 m/s, or as far as the model stays positive, and rises for at least one look.
    pub fn invert(&mut self, looks: &[Look]) -> Result<Ambiguities> {
        self.load(looks)?;
        let cost = self.cost;
        let tests_fit = self.trusts_costs;
        let found = vectorised!(simd => {
            search::ambiguities(&mut self.cell(simd, looks.len()), cost, tests_fit)
        });
        if found.is_empty() || found.iter().any(|ambiguity| !ambiguity.probability.is_finite()) {
            bail!("no wind gives these looks a finite cost; check their sigma0 and kp");
        }
        Ok(found)
    }

    /// The best speed and its likelihood cost at each of `offsets` degrees from a wind.
    pub(super) fn ridge_around(
        &mut self,
        looks: &[Look],
        wind: Wind,
        offsets: &Lanes,
    ) -> Result<BestSpeeds> {
        self.load(looks)?;
        let directions = offsets.map(|offset| (wind.from_direction.0 as f32 + offset) / 360.0);
        Ok(vectorised!(simd => {
            let start = [wind.speed_m_s as f32; LANES];
            self.cell(simd, looks.len()).search(&directions, &start, Cost::Likelihood, COARSE_TOLERANCE)
        }))
    }

    /// The likelihood of every wind.
    pub(super) fn likelihood(&mut self, looks: &[Look]) -> Result<Likelihood> {
        self.load(looks)?;
        Ok(vectorised!(simd => Likelihood::of(&mut self.cell(simd, looks.len()))))
    }

    /// The variance, m²/s², that wind varying within a cell leaves in the mean speed of its looks.
    pub(super) fn gust_variance(&self, looks: &[Look]) -> f32 {
        let information =
            |look| SIGMA0_SLOPE.powi(2) as f32 / look_variance(look, self.model_error).g_squared;
        looks.iter().map(information).sum::<f32>().recip()
    }

    /// Checks the looks, and prepares the model for each.
    fn load(&mut self, looks: &[Look]) -> Result<()> {
        if !(2..=MAX_LOOKS).contains(&looks.len()) {
            bail!("a cell needs from 2 to {MAX_LOOKS} looks, not {}", looks.len());
        }
        if self.loaded.len() < looks.len() {
            self.loaded.resize_with(looks.len(), LoadedLook::default);
        }
        for (look, loaded) in looks.iter().zip(&mut self.loaded) {
            self.slices.prepare(&mut loaded.slice, look.polarization, look.incidence)?;
            if !(look.sigma0 + look.azimuth.0).is_finite() || !look.variance.at(1.0).is_normal() {
                bail!("a look's sigma0 and azimuth must be finite, and its kp positive");
            }
            let turns = look.azimuth.0 / 360.0;
            loaded.sigma0 = look.sigma0 as f32;
            loaded.azimuth = if turns.abs() < 1.0 { turns } else { turns.fract() } as f32;
            loaded.variance = look_variance(look, self.model_error);
        }
        Ok(())
    }

    /// A search over the `count` looks that have been loaded.
    #[inline(always)]
    fn cell<S: Simd>(&mut self, simd: S, count: usize) -> Search<'_, S> {
        let looks = &mut self.loaded[..count];
        let mut usable = 0..usize::MAX;
        let mut rising_end = 0;
        for loaded in looks.iter() {
            usable.start = usable.start.max(loaded.slice.usable.start);
            usable.end = usable.end.min(loaded.slice.usable.valid_end);
            rising_end = rising_end.max(loaded.slice.usable.rising_end);
        }
        usable.end = usable.end.min(rising_end);
        Search { simd, slices: &self.slices, looks, usable }
    }
}

fn look_variance(look: &Look, model_error: f32) -> LookVariance {
    let variance = look.floored_variance();
    let unsteadiness = if model_error > 0.0 { look.unsteadiness } else { 0.0 };
    LookVariance {
        alpha: variance.fading as f32 + model_error.powi(2),
        beta: variance.cross as f32,
        gamma: variance.noise as f32,
        g_squared: unsteadiness.powi(2),
    }
}
