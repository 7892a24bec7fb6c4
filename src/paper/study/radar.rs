//! The paper's radar as a study has it: one value and one origin for each input.

use std::collections::BTreeMap;

use super::Study;
use super::input::Input;
use super::outputs::{BANDWIDTH, GAIN, POWER};
use super::published::Typed;
use crate::design::{Design, Requirements};
use crate::method::Method;
use crate::units::Decibels;

/// That each scene is centred on the track.
pub(crate) const LOOK_GEOMETRY: &str = "look_geometry";
/// That a background wind guides the median filter.
pub(crate) const BACKGROUND: &str = "background";
pub(crate) const EFFICIENCY: &str = "antenna_efficiency";
/// The inputs from which steps 6 and 7 work out the power.
pub(crate) const TARGET: [&str; 2] = ["kp", "reference_sigma0_db"];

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

/// The part of a study that the paper's radar starts from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    Radar,
    Requirements,
    Multimode,
}

/// Where an input comes from. The first of these that gives it decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Table2,
    /// The study's `radar`, or else its `requirements`.
    Basis,
    Table3,
    /// Our value, which the study takes off the list of guesses.
    Settled,
    Ours,
}

/// The paper's radar, with the origin of each input.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Resolved {
    pub(crate) asked: Requirements,
    pub(crate) basis: Basis,
    /// An input that is left out is ours.
    origins: BTreeMap<&'static str, Origin>,
    /// A warning for each value that the study gives, and that another one overrules.
    pub(crate) overruled: Vec<String>,
}

impl Basis {
    /// The built-in requirements that fill in what the study leaves out.
    pub(super) fn preset(self) -> Requirements {
        if self == Self::Requirements { Requirements::xband() } else { Requirements::multimode() }
    }

    /// Its table in a study file.
    pub(crate) fn place(self) -> &'static str {
        if self == Self::Requirements { "[requirements]" } else { "[radar]" }
    }
}

impl Resolved {
    pub(crate) fn origin(&self, key: &str) -> Origin {
        self.origins.get(key).copied().unwrap_or(Origin::Ours)
    }

    /// Whether one of [`GUESSES`] is still a guess.
    pub(crate) fn is_guess(&self, key: &str) -> bool {
        self.origin(key) == Origin::Ours
    }

    pub(crate) fn guesses(&self) -> Vec<&'static str> {
        GUESSES.into_iter().filter(|key| self.is_guess(key)).collect()
    }

    /// The table of the study file that an input comes from.
    pub(crate) fn place_of(&self, key: &str) -> &'static str {
        match self.origin(key) {
            Origin::Table2 => "[published.table2]",
            Origin::Table3 => "[published.table3]",
            _ => self.basis.place(),
        }
    }

    /// Takes an `input`, unless an earlier origin has decided it. It is then overruled if the two
    /// differ by more than its `rounding`.
    fn offer(&mut self, origin: Origin, place: &str, input: &Input, rounding: f64) {
        let key = input.key();
        if self.origin(key) == Origin::Ours {
            input.put_in(&mut self.asked);
            self.origins.insert(key, origin);
            return;
        }
        let taken = Input::all_of(&self.asked).into_iter().find(|taken| taken.key() == key);
        let agrees = match (input, &taken) {
            (Input::Number(_, own), Some(Input::Number(_, other))) => {
                (own - other).abs() <= rounding
            }
            _ => Some(input) == taken.as_ref(),
        };
        if !agrees {
            let (taken, decider) = (taken.as_ref().unwrap_or(input), self.place_of(key));
            self.overruled.push(format!(
                "{key} is {taken} in {decider} and {input} in {place}; the paper's radar has {taken}"
            ));
        }
    }

    fn offer_from_table3(&mut self, key: &str, typed: Typed) {
        let input = Input::number(key, typed.value);
        self.offer(Origin::Table3, "[published.table3]", &input, typed.rounding());
    }

    /// The power is the basis's own, or Table 3's, or the one that Table 2 asks for, or ours.
    fn settle_power(&mut self, published: Option<Typed>) {
        let has_target = TARGET.iter().all(|key| self.origin(key) == Origin::Table2);
        match (published, self.asked.peak_power_w) {
            (Some(typed), Some(_)) => self.offer_from_table3(POWER, typed),
            (Some(typed), None) => {
                let design = Design::despite_clashes(&self.asked, Method::Printed);
                let own = design.map_or(f64::NAN, |design| design.peak_power_w);
                if own.is_finite() && !typed.agrees_with(POWER, own..=own) {
                    self.overruled.push(format!(
                        "{POWER} is {} in [published.table3], and the design of {} needs {own:.1} \
                         as printed; the paper's radar has that design's power",
                        typed.value,
                        self.basis.place()
                    ));
                }
            }
            (None, _) if has_target && self.is_guess(POWER) => self.asked.peak_power_w = None,
            (None, _) => {}
        }
    }

    /// Offers the efficiency that gives the antenna the published gain, unless no antenna has it.
    fn settle_efficiency(&mut self, gain: Typed) {
        let Ok(design) = Design::despite_clashes(&self.asked, Method::Printed) else { return };
        let efficiency = self.asked.antenna_efficiency;
        let needed = |gain_db: f64| efficiency * Decibels(gain_db - design.gain_db.0).ratio();
        if !self.is_guess(EFFICIENCY) {
            if !gain.agrees_with(GAIN, design.gain_db.0..=design.gain_db.0) {
                self.overruled.push(format!(
                    "{EFFICIENCY} is {efficiency} in {}, and {GAIN} = {} in [published.table3] \
                     needs {:.2}; the paper's radar has {efficiency}",
                    self.place_of(EFFICIENCY),
                    gain.value,
                    needed(gain.value),
                ));
            }
        // A perfect antenna's gain may have been rounded up.
        } else if needed(gain.value - gain.rounding()) <= 1.0 && needed(gain.value) >= 0.01 {
            self.asked.antenna_efficiency = needed(gain.value).min(1.0);
            self.origins.insert(EFFICIENCY, Origin::Table3);
        }
    }
}

impl Study {
    /// The requirements of the paper's radar, which the numbered exhibits are about. Each comes from
    /// the first of these that gives it: the paper's Table 2, as the study has it; the study's
    /// `radar`, or without one its `requirements` if they are not `xband`'s; the paper's Table 3;
    /// the built-in `multimode`.
    pub fn papers_radar(&self) -> Requirements {
        self.resolved().asked
    }

    pub(super) fn basis(&self) -> (Basis, Requirements) {
        match &self.radar {
            Some(radar) => (Basis::Radar, radar.clone()),
            None if Input::all_of(&self.requirements) != Input::all_of(&Requirements::xband()) => {
                (Basis::Requirements, self.requirements.clone())
            }
            None => (Basis::Multimode, Requirements::multimode()),
        }
    }

    pub(crate) fn resolved(&self) -> Resolved {
        let (basis, own) = self.basis();
        let own_inputs = Input::all_of(&own);
        let mut radar =
            Resolved { asked: own, basis, origins: BTreeMap::new(), overruled: Vec::new() };
        for input in &self.published.requirements {
            radar.offer(Origin::Table2, "[published.table2]", input, 0.0);
        }
        // Nothing but its value shows that a field was set in code.
        let preset = Input::all_of(&basis.preset());
        for input in &own_inputs {
            if self.given.contains(input.key()) || !preset.contains(input) {
                radar.offer(Origin::Basis, basis.place(), input, 0.0);
            }
        }
        let xband = Input::all_of(&Requirements::xband());
        for input in Input::all_of(&self.requirements) {
            // Beside a `radar` these decide nothing, but a reader may think that they do.
            if basis == Basis::Radar && !xband.contains(&input) && !radar.is_guess(input.key()) {
                radar.offer(Origin::Basis, "[requirements]", &input, 0.0);
            }
        }
        let table3 = |key: &str| self.published.design.get(key).copied();
        if let Some(typed) = table3(BANDWIDTH) {
            radar.offer_from_table3(BANDWIDTH, typed);
        }
        radar.settle_power(table3(POWER));
        if let Some(gain) = table3(GAIN) {
            radar.settle_efficiency(gain);
        }
        for &key in &self.settled {
            radar.origins.entry(key).or_insert(Origin::Settled);
        }
        if radar.asked.peak_power_w.is_none() && !TARGET.iter().any(|key| radar.is_guess(key)) {
            radar.origins.insert(POWER, radar.origin("kp"));
        }
        radar
    }

    /// Whether Table 3 works the power from the Kp, whatever power is simulated. It does if the Kp
    /// is given, and the study has a Kp, an SNR or a power of the paper's to check.
    pub(crate) fn works_from_kp(&self, radar: &Resolved) -> bool {
        let in_table3 =
            ["kp", "snr", POWER].iter().any(|key| self.published.design.contains_key(*key));
        !radar.is_guess("kp") && (in_table3 || radar.origin("kp") == Origin::Table2)
    }

    /// Says, in a sentence, where the paper's radar comes from.
    pub fn radar_origin(&self) -> &'static str {
        let Resolved { basis, origins, .. } = self.resolved();
        let is_published = |origin: &Origin| [Origin::Table2, Origin::Table3].contains(origin);
        match basis {
            Basis::Radar => "The paper's radar is the study's [radar].",
            Basis::Requirements => "The paper's radar is the design of the study's [requirements].",
            Basis::Multimode if origins.values().any(is_published) => {
                "The paper's radar has the study's [published] values, and otherwise those of the \
                 built-in multimode."
            }
            Basis::Multimode => "The paper's radar is the built-in multimode.",
        }
    }
}
