//! Table 3 as a check: do the paper's results follow from its inputs, by its own equations?

use std::ops::RangeInclusive;

use crate::design::{Design, NumericKey, Requirements};
use crate::error::Result;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{if_designed, listed};
use crate::paper::study::outputs::{BANDWIDTH, GAIN, OUTPUTS, Output, POWER, PRF, ROTATION};
use crate::paper::study::published::{TOLERANCE, Typed, widened};
use crate::paper::study::radar::{EFFICIENCY, Origin};
use crate::paper::study::units::other_unit;
use crate::units::Decibels;

/// No result moves by more than this share if the Earth's radius is anything from 6,357 to 6,400 km,
/// and the speed of light is 3 × 10⁸ m/s.
const OTHER_CONSTANTS: f64 = 0.0015;
const CARRIED: &str = "within the rounding of the gain or the scan";
const UNEXPLAINED: &str = "but its rounding and the choice of Re and c do not explain the rest";

#[derive(Debug, Clone, Copy, PartialEq, Eq, strum_macros::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Check {
    Agrees,
    Differs,
    /// A free choice that the equations allow.
    #[strum(to_string = "within limits")]
    WithinLimits,
    #[strum(to_string = "outside limits")]
    OutsideLimits,
}

impl Check {
    fn of_limits(is_within: bool) -> Self {
        if is_within { Self::WithinLimits } else { Self::OutsideLimits }
    }

    fn passes(self) -> bool {
        matches!(self, Self::Agrees | Self::WithinLimits)
    }
}

/// One value of the paper's, against ours as printed.
pub(crate) struct Checked {
    /// The paper's over ours.
    pub(crate) ratio: f64,
    pub(crate) check: Check,
    /// What would explain a difference, or what the check rests on.
    pub(crate) note: String,
    /// Whether ours is only a copy of the paper's, so that agreement shows nothing.
    is_copied: bool,
}

/// Our design of the paper's radar, as the authors' two free choices go in. Each is taken up only
/// where it is above the limit.
pub(super) struct Stages {
    before_choices: Design,
    with_rotation: Design,
    with_prf: Design,
}

impl Stages {
    /// The design for the row of one `key`, which follows the choices that come before it.
    pub(super) fn for_row(&self, key: &str) -> &Design {
        match key {
            ROTATION => &self.before_choices,
            PRF => &self.with_rotation,
            _ => &self.with_prf,
        }
    }
}

/// Holds the paper's values against the equations as printed.
pub(super) struct Checker<'a> {
    paper: &'a Paper,
    ours: Stages,
    /// The same at each end of what rounds to the rotation, the PRF and the gain that were typed.
    ends: [Stages; 2],
}

impl Paper {
    /// Whether the study gives a value of Table 3 that the steps can be checked by.
    pub(super) fn gives_table3(&self) -> bool {
        self.study.published.design.keys().any(|key| key != BANDWIDTH)
    }

    /// The usual rows, and then any other that the study gives a value for.
    pub(super) fn table3_rows(&self) -> Vec<Output<'_>> {
        let is_unusual = |key: &&String| OUTPUTS.iter().all(|output| output.key != *key);
        let others = self.study.published.design.keys().filter(is_unusual);
        OUTPUTS.iter().copied().chain(others.map(|key| Output::new(key, key, ""))).collect()
    }

    /// The published gain, if it is what sets the antenna's efficiency, or would be if it could.
    fn gain_as_input(&self) -> Option<Typed> {
        let is_open = ![Origin::Table2, Origin::Basis].contains(&self.resolved.origin(EFFICIENCY));
        self.study.published_design(GAIN).filter(|_| is_open)
    }

    /// The designs behind Table 3. A `shift` of 1 or −1 moves each value that they take from the
    /// paper's table to one end of its rounding: that of more power, or that of less.
    pub(super) fn table3_stages(&self, method: Method, shift: f64) -> Result<Stages> {
        let mut asked = self.resolved.asked.clone();
        if self.study.works_from_kp(&self.resolved) {
            asked.peak_power_w = None;
        }
        if let Some(gain) = self.gain_as_input() {
            let moved = asked.antenna_efficiency * Decibels(-shift * gain.rounding()).ratio();
            asked.antenna_efficiency = moved.clamp(0.01, 1.0);
        }
        let above = |key: &str, limit: f64| {
            let typed = self.study.published_design(key)?;
            let is_the_limit = shift == 0.0 && typed.agrees_with(key, limit..=limit);
            Some(typed.value + shift * typed.rounding()).filter(|&x| x > limit && !is_the_limit)
        };
        // A choice that no radar could have is left to its own row.
        let redesigned = |asked: &Requirements, before: &Design| {
            Design::despite_clashes(asked, method).unwrap_or_else(|_| before.clone())
        };
        let before_choices = Design::despite_clashes(&asked, method)?;
        asked.rotation_rpm = above(ROTATION, before_choices.rotation_rpm).or(asked.rotation_rpm);
        let with_rotation = redesigned(&asked, &before_choices);
        asked.prf_hz = above(PRF, with_rotation.prf_hz.chosen).or(asked.prf_hz);
        let with_prf = redesigned(&asked, &with_rotation);
        Ok(Stages { before_choices, with_rotation, with_prf })
    }

    /// There is none if the paper's radar has no design as printed.
    pub(super) fn checker(&self) -> Result<Option<Checker<'_>>> {
        let stages = |shift| self.table3_stages(Method::Printed, shift);
        let Some(ours) = if_designed(stages(0.0))? else { return Ok(None) };
        Ok(Some(Checker { paper: self, ours, ends: [stages(-1.0)?, stages(1.0)?] }))
    }

    /// Says in one line how many of the values of Table 3 that the study gives follow from its
    /// Table 2, and which do not. There is no line if the study gives none.
    pub fn table3_in_words(&self) -> Result<Option<String>> {
        let Some(checker) = self.checker()? else { return Ok(None) };
        let mut count = 0;
        let mut misses = Vec::new();
        let mut near_misses = Vec::new();
        for output in self.table3_rows() {
            let checked = checker.checked(output)?.filter(|checked| !checked.is_copied);
            let Some(Checked { ratio, check, note, .. }) = checked else { continue };
            count += 1;
            if note == UNEXPLAINED {
                near_misses.push(format!("{} ({ratio:.3} times ours)", output.key));
            } else if !check.passes() {
                let times = (!ratio.is_nan()).then(|| format!("{ratio:.2} times ours"));
                let remarks: Vec<String> =
                    times.into_iter().chain([note]).filter(|text| !text.is_empty()).collect();
                misses.push(format!("{} ({})", output.key, remarks.join("; ")));
            }
        }
        if count == 0 {
            return Ok(None);
        }
        let following = count - misses.len();
        let mut line = format!("{following} of {count} values of Table 3 follow from Table 2");
        if !misses.is_empty() {
            line += &format!("; these do not: {}", misses.join(", "));
        }
        if !near_misses.is_empty() {
            let keys = listed(&near_misses, "and");
            line += &format!(". Rounding does not explain {keys}, so check for a slip");
        }
        let is_input = |key: &&str| *key != POWER && key.parse::<NumericKey>().is_ok();
        let guesses: Vec<&str> = self.resolved.guesses().into_iter().filter(is_input).collect();
        if misses.len() + near_misses.len() > 0 && !guesses.is_empty() {
            line += &format!(". The cause may be our guess at {}", listed(&guesses, "or"));
        }
        Ok(Some(line + "."))
    }
}

impl Checker<'_> {
    /// The values that a `result` may have in the row of `key`.
    fn range(&self, key: &str, result: impl Fn(&Design) -> f64) -> RangeInclusive<f64> {
        let all = [&self.ours, &self.ends[0], &self.ends[1]];
        let [own, one_end, other_end] = all.map(|stages| result(stages.for_row(key)));
        own.min(one_end).min(other_end)..=own.max(one_end).max(other_end)
    }

    /// The check of one row, if the paper has a value for it.
    pub(super) fn checked(&self, output: Output) -> Result<Option<Checked>> {
        let key = output.key;
        let Some(typed) = self.paper.study.published_design(key) else { return Ok(None) };
        let design = self.ours.for_row(key);
        let ours = output.of(design);
        let range = self.range(key, |design| output.of(design));
        let is_copied = typed.value == ours && [BANDWIDTH, POWER, "kp"].contains(&key);

        let (check, mut note) = match key {
            ROTATION => self.check_rotation(typed)?,
            PRF => self.check_prf(typed),
            GAIN if self.paper.gain_as_input().is_some() => {
                let efficiency =
                    design.instrument.antenna_efficiency * Decibels(typed.value - ours).ratio();
                let is_possible = typed.agrees_with(key, ours..=ours);
                (
                    Check::of_limits(is_possible),
                    format!("it needs an efficiency of {efficiency:.2}"),
                )
            }
            _ if is_copied => (Check::Agrees, "taken as given".into()),
            _ if ours.is_nan() => (Check::Differs, "the steps give no value".into()),
            _ if typed.rounds_from(widened(key, range.clone(), OTHER_CONSTANTS)) => {
                let needs_the_ends = !typed.agrees_with(key, ours..=ours);
                (Check::Agrees, if needs_the_ends { CARRIED.into() } else { String::new() })
            }
            _ if typed.agrees_with(key, range.clone()) => (Check::Agrees, UNEXPLAINED.into()),
            POWER => (Check::Differs, self.antenna_that_explains(typed, design)),
            _ => (Check::Differs, String::new()),
        };
        let in_other_unit =
            other_unit(key, widened(key, range, TOLERANCE), |range| typed.rounds_from(range));
        if let Some(unit) = in_other_unit.filter(|_| !check.passes()) {
            note += &format!("{}it may be {unit}", if note.is_empty() { "" } else { "; or " });
        }
        Ok(Some(Checked { ratio: typed.value / ours, check, note, is_copied }))
    }

    fn check_rotation(&self, typed: Typed) -> Result<(Check, String)> {
        let slowest = Requirements { rotation_rpm: None, ..self.paper.resolved.asked.clone() };
        let least = Design::despite_clashes(&slowest, Method::Printed)?.rotation_rpm;
        let is_within = typed.agrees_with(ROTATION, least..=f64::MAX);
        Ok((Check::of_limits(is_within), format!("eq. 10 needs {least:.2} or more")))
    }

    /// Eq. (12) ignores the pulse's length, but an echo must also fit between two pulses.
    fn check_prf(&self, typed: Typed) -> (Check, String) {
        let least = *self.range(PRF, |design| design.prf_hz.min).start();
        let design = self.ours.for_row(PRF);
        let (by_eq_12, by_pulse) = (design.prf_hz.max, design.timing.highest_prf());
        let mut note = format!("eqs. 11 and 12 allow {least:.1} to {by_eq_12:.0}");
        if by_pulse < by_eq_12 {
            note += &format!(", and an echo fits between the pulses up to {by_pulse:.0}");
        }
        (Check::of_limits(typed.agrees_with(PRF, least..=by_eq_12.min(by_pulse))), note)
    }

    /// The paper does not define its gain, and eq. (17)'s power falls as the gain's square.
    fn antenna_that_explains(&self, power: Typed, design: &Design) -> String {
        let factor = (design.peak_power_w / power.value).sqrt();
        let needed = factor * design.instrument.antenna_efficiency;
        match self.paper.resolved.origin(EFFICIENCY) {
            Origin::Table2 | Origin::Basis => String::new(),
            _ if needed > 1.0 + TOLERANCE => {
                format!("no antenna explains it, since that needs an efficiency of {needed:.2}")
            }
            Origin::Table3 => {
                let gain_db = design.gain_db.0 + Decibels::from_ratio(factor).0;
                format!("a gain of {gain_db:.1} dB would explain it")
            }
            Origin::Settled | Origin::Ours => {
                format!("an antenna efficiency of {needed:.2} would explain it")
            }
        }
    }
}
