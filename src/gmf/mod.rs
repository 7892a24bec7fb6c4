//! Geophysical model functions: wind → σ⁰ (Section III-B).
//!
//! ```
//! use pencilbeam::prelude::*;
//!
//! // The sea is brighter looking upwind than across the wind.
//! let gmf = Gmf::named("masuko")?;
//! let sigma0 = |turn| gmf.sigma0(Polarization::VV, Degrees(40.0), 10.0, Degrees(turn));
//! assert!(sigma0(0.0) > 2.0 * sigma0(90.0));
//! # Ok::<(), pencilbeam::Error>(())
//! ```

mod cmod5n;
pub(crate) mod knmi_table;
mod masuko;
mod nscat4ds;
mod rain;
pub(crate) mod xmod2;
mod xmod2_dlr;

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::Serialize;
use strum_macros::Display;

pub use self::rain::Rain;
use crate::error::{Error, Result, bail, check_range, choose};
use crate::units::Degrees;

/// No model is used below this speed, or above the next. Further out some go negative.
pub(crate) const SLOWEST_M_S: f64 = 0.2;
pub(crate) const FASTEST_M_S: f64 = 50.0;

/// Polarization on transmit and receive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Display, Serialize)]
#[non_exhaustive]
pub enum Polarization {
    /// Vertical.
    VV,
    /// Horizontal.
    HH,
}

impl FromStr for Polarization {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        let choices = [("VV", Self::VV), ("HH", Self::HH), ("V", Self::VV), ("H", Self::HH)];
        choose("polarization", name, &choices)
    }
}

/// An IEEE radar band.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Band {
    C,
    X,
    Ku,
    /// A user's formula, which is taken on trust.
    Any,
}

impl Band {
    fn gigahertz(self) -> RangeInclusive<f64> {
        match self {
            Self::C => 4.0..=8.0,
            Self::X => 8.0..=12.0,
            Self::Ku => 12.0..=18.0,
            Self::Any => 0.0..=f64::INFINITY,
        }
    }
}

/// σ⁰ from polarization, incidence (°), speed at 10 m (m/s) and relative direction (rad).
type Sigma0 = dyn Fn(Polarization, f64, f64, f64) -> f64 + Send + Sync;

/// Tells a model and its clones from any other, even one of the same name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ModelId(u64);

#[derive(Clone)]
struct Formula {
    id: ModelId,
    sigma0: Arc<Sigma0>,
}

impl Formula {
    fn new(sigma0: impl Fn(Polarization, f64, f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self { id: ModelId(MADE.fetch_add(1, Ordering::Relaxed)), sigma0: Arc::new(sigma0) }
    }
}

/// A model function, eq. (21), with the conditions under which it holds.
#[derive(Clone)]
pub struct Gmf {
    name: String,
    band: Band,
    polarizations: Vec<Polarization>,
    speeds: RangeInclusive<f64>,
    incidences: RangeInclusive<f64>,
    /// Speeds at which the formula bends sharply.
    kinks: &'static [f64],
    /// The speed at which the formula jumps, if it does.
    step: Option<f64>,
    formula: Formula,
}

type BuiltIn = (&'static str, fn() -> Gmf);

const BUILT_IN: [BuiltIn; 5] = [
    ("xmod2", xmod2::model),
    ("xmod2-dlr", xmod2_dlr::model),
    ("masuko", masuko::model),
    ("cmod5n", cmod5n::model),
    ("nscat4ds", nscat4ds::model),
];

impl Gmf {
    /// A built-in model: `xmod2`, `xmod2-dlr`, `masuko`, `cmod5n` or `nscat4ds`.
    ///
    /// The coefficients of `xmod2` were recalled from memory and could not be checked against a
    /// source. `nscat4ds` is a fit to KNMI's tables.
    pub fn named(name: &str) -> Result<Self> {
        choose("gmf", name, &BUILT_IN).map(|model| model())
    }

    /// Your own model, with the arguments of [`Gmf::sigma0`]. It must be the same on either side
    /// of the wind. It is taken to hold at any frequency and incidence, and from 0.2 to 50 m/s
    /// unless [`Gmf::valid_for_speeds`] says less. Give NaN for a polarization that it lacks.
    ///
    /// ```
    /// use pencilbeam::prelude::*;
    ///
    /// // A sea whose σ⁰ rises a little faster with the wind than the retrieval believes.
    /// let masuko = Gmf::named("masuko")?;
    /// let steeper = Gmf::from_fn("steeper", move |polarization, incidence, speed, direction| {
    ///     masuko.sigma0(polarization, incidence, speed, direction) * speed.powf(0.2)
    /// });
    /// let mut experiment = Experiment::built_in("xband", Method::Corrected)?;
    /// experiment.truth_gmf = Some(steeper);
    /// let report = experiment.run(&WindField::embedded("high")?)?.report();
    /// assert!(report.errors.speed.bias_m_s > 0.5);
    /// # Ok::<(), pencilbeam::Error>(())
    /// ```
    pub fn from_fn(
        name: &str,
        sigma0: impl Fn(Polarization, Degrees, f64, Degrees) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let formula = move |polarization, incidence, speed, direction| {
            sigma0(polarization, Degrees(incidence), speed, Degrees::from_radians(direction))
        };
        Self {
            name: name.into(),
            band: Band::Any,
            polarizations: vec![Polarization::VV, Polarization::HH],
            speeds: SLOWEST_M_S..=FASTEST_M_S,
            incidences: 0.0..=90.0,
            kinks: &[],
            step: None,
            formula: Formula::new(formula),
        }
    }

    /// This model, marked as known to hold only at these speeds. Beyond them it is extrapolated,
    /// and such cells are counted.
    pub fn valid_for_speeds(self, speeds_m_s: RangeInclusive<f64>) -> Result<Self> {
        check_range("the lowest speed", *speeds_m_s.start(), SLOWEST_M_S, FASTEST_M_S)?;
        check_range("the highest speed", *speeds_m_s.end(), *speeds_m_s.start(), FASTEST_M_S)?;
        Ok(Self { speeds: speeds_m_s, ..self })
    }

    /// The model's name, or those of the files that it came from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The speeds at 10 m, m/s, for which the model was made.
    pub fn valid_speeds(&self) -> RangeInclusive<f64> {
        self.speeds.clone()
    }

    /// The incidences for which the model was made.
    pub fn valid_incidences(&self) -> RangeInclusive<Degrees> {
        Degrees(*self.incidences.start())..=Degrees(*self.incidences.end())
    }

    /// Linear σ⁰ for a wind of `speed_m_s` at 10 m. A `relative_direction` of 0 is upwind.
    ///
    /// Outside its valid range the model is extrapolated, and may go negative. The result is NaN
    /// for a polarization that it lacks.
    pub fn sigma0(
        &self,
        polarization: Polarization,
        incidence: Degrees,
        speed_m_s: f64,
        relative_direction: Degrees,
    ) -> f64 {
        if !self.polarizations.contains(&polarization) {
            return f64::NAN;
        }
        (self.formula.sigma0)(polarization, incidence.0, speed_m_s, relative_direction.radians())
    }

    /// This model, as a stand-in for its shape in a band that it was not made for.
    #[cfg(feature = "full")]
    pub(crate) fn in_any_band(self) -> Self {
        Self { band: Band::Any, ..self }
    }

    pub(crate) fn id(&self) -> ModelId {
        self.formula.id
    }

    pub(crate) fn band(&self) -> Band {
        self.band
    }

    pub(crate) fn kinks(&self) -> &[f64] {
        self.kinks
    }

    pub(crate) fn step(&self) -> Option<f64> {
        self.step
    }

    pub(crate) fn outside_range_warning(&self) -> String {
        format!(
            "some cells lie outside the range of gmf `{}`, {:.1} to {:.1} m/s and {}° to {}° \
             incidence, where it is extrapolated",
            self.name,
            self.speeds.start(),
            self.speeds.end(),
            self.incidences.start(),
            self.incidences.end()
        )
    }

    /// Refuses a frequency outside the model's band.
    pub(crate) fn check_band(&self, frequency_ghz: f64) -> Result<()> {
        let band = self.band.gigahertz();
        if !band.contains(&frequency_ghz) {
            bail!(
                "gmf `{}` is for {:?} band, {} to {} GHz, not frequency_ghz = {frequency_ghz}; \
                 cmod5n is for C band, xmod2, xmod2-dlr and masuko for X, nscat4ds for Ku",
                self.name,
                self.band,
                band.start(),
                band.end()
            );
        }
        Ok(())
    }

    /// Refuses a polarization that the model lacks, or an incidence at which it goes negative.
    pub(crate) fn check_beam(&self, polarization: Polarization, incidence: Degrees) -> Result<()> {
        let name = &self.name;
        if !self.polarizations.contains(&polarization) {
            bail!(
                "gmf `{name}` has no {polarization} polarization; masuko and nscat4ds have both, \
                 and KNMI's tables take one file for each"
            );
        }
        let slowest = *self.speeds.start();
        let fastest = *self.speeds.end();
        let positive = (0..=24).all(|i| {
            let speed = slowest * (fastest / slowest).powf(f64::from(i) / 24.0);
            let sigma0 =
                |j: i32| self.sigma0(polarization, incidence, speed, Degrees(15.0 * f64::from(j)));
            (0..=12).all(|j| sigma0(j) > 0.0 && sigma0(j) < 1e6)
        });
        if !positive {
            bail!(
                "gmf `{name}` goes negative or has no value at {incidence:.1} incidence; stay \
                 within {}° to {}°, or choose another gmf",
                self.incidences.start(),
                self.incidences.end()
            );
        }
        Ok(())
    }
}

impl fmt::Debug for Gmf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Gmf({})", self.name)
    }
}

/// A polynomial, constant term first.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c)
}
