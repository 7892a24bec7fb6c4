//! Which radar a study takes for the paper's, and which of its inputs are still our guesses.

use super::Study;
use super::outputs::{BANDWIDTH, GAIN, POWER};
use super::published::{BANDWIDTH_MHZ, Typed};
use crate::design::{Design, NumericKey, Requirements};
use crate::method::Method;
use crate::units::Decibels;

/// That each scene is centred on the track.
pub(crate) const LOOK_GEOMETRY: &str = "look_geometry";
/// That a background wind guides the median filter.
pub(crate) const BACKGROUND: &str = "background";
const EFFICIENCY: &str = "antenna_efficiency";

/// What our copy of the paper does not give, apart from the scenes.
pub(crate) const GUESSES: [&str; 14] = [
    "frequency_ghz",
    "inner_swath_km",
    "outer_swath_km",
    "kp",
    "pulse_width_ms",
    "noise_figure_db",
    "system_loss_db",
    "reference_sigma0_db",
    EFFICIENCY,
    POWER,
    "gmf",
    "polarizations",
    LOOK_GEOMETRY,
    BACKGROUND,
];

/// The source of a value that a study gives under `[published]`.
pub(crate) const TYPED_FROM_THE_PAPER: &str = "paper, as typed in the study";

impl Study {
    /// The requirements of the paper's radar, which the numbered exhibits are about: the study's
    /// `radar`; or else its `requirements`, if they are not `xband`'s; or else `multimode`. What
    /// the study gives of the paper's Tables 2 and 3 then takes the place of our guesses.
    pub fn papers_radar(&self) -> Requirements {
        let table2 = &self.published.requirements;
        let mut radar = self.starting_radar().varied(table2.numbers.clone());
        radar.polarizations = table2.polarizations.unwrap_or(radar.polarizations);
        radar.gmf = table2.gmf.clone().unwrap_or(radar.gmf);
        if radar.bandwidth_mhz == Some(BANDWIDTH_MHZ) {
            radar.bandwidth_mhz = Some(self.published_bandwidth_mhz());
        }
        if self.has_our_power() {
            if let Some(power) = self.published_design(POWER) {
                radar.peak_power_w = Some(power.value);
            } else if table2.has("kp") && table2.has("reference_sigma0_db") {
                radar.peak_power_w = None;
            }
        }
        if let Some(efficiency) = self.efficiency_from_gain(&radar) {
            radar.antenna_efficiency = efficiency;
        }
        radar
    }

    /// The paper's radar before its published tables are put in.
    fn starting_radar(&self) -> Requirements {
        match &self.radar {
            Some(radar) => radar.clone(),
            None if self.has_own_requirements() => self.requirements.clone(),
            None => Requirements::multimode(),
        }
    }

    pub(crate) fn has_own_requirements(&self) -> bool {
        let xband = Requirements::xband();
        let (name, defaulted) = (xband.name.clone(), xband.defaulted.clone());
        Requirements { name, defaulted, ..self.requirements.clone() } != xband
    }

    /// Whether the paper's radar is the design of the study's `requirements`.
    pub(crate) fn radar_is_its_requirements(&self) -> bool {
        self.radar.is_none() && self.has_own_requirements()
    }

    /// Whether the starting radar has the power that we guessed for `multimode`.
    fn has_our_power(&self) -> bool {
        !self.radar_is_its_requirements()
            && self.starting_radar().peak_power_w == Requirements::multimode().peak_power_w
    }

    /// The published gain, if it is to set the antenna's efficiency.
    pub(crate) fn gain_as_input(&self) -> Option<Typed> {
        let gain = self.published_design(GAIN)?;
        let is_ours = !self.published.requirements.has(EFFICIENCY)
            && self.starting_radar().antenna_efficiency == Requirements::xband().antenna_efficiency;
        is_ours.then_some(gain)
    }

    /// The efficiency that gives `radar` the published gain, unless no antenna has it.
    fn efficiency_from_gain(&self, radar: &Requirements) -> Option<f64> {
        let gain = self.gain_as_input()?;
        let ours = Design::despite_clashes(radar, Method::Printed).ok()?.gain_db;
        let needed = |gain_db: f64| radar.antenna_efficiency * Decibels(gain_db - ours.0).ratio();
        // A perfect antenna's gain may have been rounded up.
        let is_possible = needed(gain.value - gain.rounding()) <= 1.0 && needed(gain.value) >= 0.01;
        is_possible.then(|| needed(gain.value).min(1.0))
    }

    /// Whether one of [`GUESSES`] is still a guess: neither given by the study, nor changed from
    /// the built-in value.
    pub(crate) fn is_guess(&self, key: &str) -> bool {
        if self.settled.contains(key) || self.published_source(key).is_some() {
            return false;
        }
        let radar = self.papers_radar();
        let ours = match self.radar_is_its_requirements() {
            true => Requirements::xband(),
            false => Requirements::multimode(),
        };
        match key {
            POWER if radar.peak_power_w.is_none() => {
                self.is_guess("kp") || self.is_guess("reference_sigma0_db")
            }
            "gmf" => radar.gmf == ours.gmf,
            "polarizations" => radar.polarizations == ours.polarizations,
            _ => key.parse().map_or(true, |key: NumericKey| radar.value(key) == ours.value(key)),
        }
    }

    /// Those of [`GUESSES`] that are still guesses.
    pub(crate) fn guesses(&self) -> Vec<&'static str> {
        GUESSES.into_iter().filter(|key| self.is_guess(key)).collect()
    }

    /// Where a key of the paper's radar comes from, if that is the study's `[published]`.
    pub(crate) fn published_source(&self, key: &str) -> Option<&'static str> {
        let is_taken = |value: Option<f64>| {
            self.published.design.get(key).is_some_and(|typed| Some(typed.value) == value)
        };
        match key {
            _ if self.published.requirements.has(key) => Some(TYPED_FROM_THE_PAPER),
            POWER if is_taken(self.papers_radar().peak_power_w) => Some(TYPED_FROM_THE_PAPER),
            BANDWIDTH if is_taken(self.papers_radar().bandwidth_mhz) => Some(TYPED_FROM_THE_PAPER),
            EFFICIENCY => {
                self.efficiency_from_gain(&self.papers_radar()).map(|_| "from the paper's gain")
            }
            _ => None,
        }
    }

    /// Says, in a sentence, where the paper's radar comes from.
    pub fn radar_origin(&self) -> &'static str {
        let has_tables = !self.published.requirements.is_empty()
            || [BANDWIDTH, GAIN, POWER].iter().any(|key| self.published.design.contains_key(*key));
        match self.radar {
            Some(_) => "The paper's radar is the study's [radar].",
            None if self.has_own_requirements() => {
                "The paper's radar is the design of the study's [requirements]."
            }
            None if has_tables => {
                "The paper's radar has the study's [published] values, and otherwise those of the \
                 built-in multimode."
            }
            None => "The paper's radar is the built-in multimode.",
        }
    }

    /// Why the paper's radar would not work under a method, one reason for each fault.
    pub(crate) fn clashes(&self, method: Method) -> Vec<String> {
        match Design::despite_clashes(&self.papers_radar(), method) {
            Ok(design) => design.clashes(),
            Err(error) => vec![error.reason()],
        }
    }
}
