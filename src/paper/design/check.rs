//! Table 3 as a check: do the paper's results follow from its inputs, by its own equations?

use crate::design::{Design, NumericKey};
use crate::error::Result;
use crate::method::Method;
use crate::paper::shared::{if_designed, listed};
use crate::paper::study::outputs::{BANDWIDTH, GAIN, OUTPUTS, Output, POWER, PRF, ROTATION};
use crate::paper::study::published::Typed;
use crate::paper::study::units::other_unit;
use crate::paper::{Paper, Study};
use crate::units::Decibels;

/// A value agrees within this share of ours, which allows for another radius of the Earth.
const TOLERANCE: f64 = 0.02;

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

impl Typed {
    fn is_near(self, ours: f64) -> bool {
        (self.value - ours).abs() <= self.rounding().max(TOLERANCE * ours.abs())
    }

    /// The same for a level in decibels, where the tolerance is one of power.
    fn is_near_level(self, ours_db: f64) -> bool {
        (self.value - ours_db).abs() <= self.rounding().max(Decibels::from_ratio(1.0 + TOLERANCE).0)
    }

    fn is_at_least(self, limit: f64) -> bool {
        self.value >= limit || self.is_near(limit)
    }
}

impl Study {
    /// Whether the study gives a value of Table 3 that the steps can be checked by.
    pub(super) fn gives_table3(&self) -> bool {
        self.published.design.keys().any(|key| key != BANDWIDTH)
    }

    /// The usual rows, and then any other that the study gives a value for.
    pub(super) fn table3_rows(&self) -> Vec<Output<'_>> {
        let is_unusual = |key: &&String| OUTPUTS.iter().all(|output| output.key != *key);
        let others = self.published.design.keys().filter(is_unusual);
        OUTPUTS.iter().copied().chain(others.map(|key| Output::new(key, key, ""))).collect()
    }

    /// Whether Table 3's power is worked from the Kp, whatever power is simulated.
    fn works_from_kp(&self) -> bool {
        self.gives_table3() && !self.is_guess("kp")
    }

    /// Our design of the paper's radar, for the row of one `key`. Rotation and PRF are free choices,
    /// so the rows that come after them follow the authors' choice, where it is above the limit.
    pub(super) fn table3_design(&self, key: &str, method: Method) -> Result<Design> {
        let mut asked = self.papers_radar();
        if self.works_from_kp() {
            asked.peak_power_w = None;
        }
        let above = |choice: &str, ours: f64| {
            let typed = self.published_design(choice).filter(|typed| !typed.is_near(ours))?;
            Some(typed.value).filter(|&value| value > ours)
        };
        let mut design = Design::despite_clashes(&asked, method)?;
        for choice in [ROTATION, PRF].into_iter().take_while(|&choice| choice != key) {
            match choice {
                ROTATION => {
                    asked.rotation_rpm = above(choice, design.rotation_rpm).or(asked.rotation_rpm);
                }
                _ => asked.prf_hz = above(choice, design.prf_hz.chosen).or(asked.prf_hz),
            }
            // A choice that no radar could have is left to its own row.
            design = Design::despite_clashes(&asked, method).unwrap_or(design);
        }
        Ok(design)
    }

    /// The check of one row, if the paper has a value for it.
    pub(super) fn checked(&self, output: Output) -> Result<Option<Checked>> {
        let key = output.key;
        let Some(typed) = self.published_design(key) else { return Ok(None) };
        let Some(design) = if_designed(self.table3_design(key, Method::Printed))? else {
            return Ok(None);
        };
        let ours = output.of(&design);
        let is_copied = typed.value == ours && [BANDWIDTH, POWER, "kp"].contains(&key);
        let is_level = key.split('.').any(|part| part.ends_with("_db"));
        let agrees = if is_level { typed.is_near_level(ours) } else { typed.is_near(ours) };

        let (check, mut note) = match key {
            ROTATION => self.check_rotation(typed)?,
            PRF => self.check_prf(typed)?,
            GAIN if self.gain_as_input().is_some() => {
                let efficiency =
                    design.instrument.antenna_efficiency * Decibels(typed.value - ours).ratio();
                (Check::of_limits(agrees), format!("it needs an efficiency of {efficiency:.2}"))
            }
            _ if is_copied => (Check::Agrees, "taken as given".into()),
            _ if agrees => (Check::Agrees, String::new()),
            _ if ours.is_nan() => (Check::Differs, "the steps give no value".into()),
            POWER => (Check::Differs, self.efficiency_that_explains(typed, &design)),
            _ => (Check::Differs, String::new()),
        };
        if !check.passes()
            && let Some(unit) = other_unit(key, |convert| typed.is_near(convert(ours)))
        {
            note = format!("it looks to be {unit}");
        }
        Ok(Some(Checked { ratio: typed.value / ours, check, note, is_copied }))
    }

    /// The design at eq. (10)'s least rotation, or at `rotation_rpm` if that is higher.
    fn slowest_design(&self, rotation_rpm: f64) -> Result<Design> {
        let mut asked = self.papers_radar();
        asked.rotation_rpm = None;
        let slowest = Design::despite_clashes(&asked, Method::Printed)?;
        asked.rotation_rpm = Some(rotation_rpm.max(slowest.rotation_rpm));
        Ok(Design::despite_clashes(&asked, Method::Printed).unwrap_or(slowest))
    }

    fn check_rotation(&self, typed: Typed) -> Result<(Check, String)> {
        let least = self.slowest_design(0.0)?.rotation_rpm;
        Ok((Check::of_limits(typed.is_at_least(least)), format!("eq. 10 needs {least:.2} or more")))
    }

    fn check_prf(&self, typed: Typed) -> Result<(Check, String)> {
        // Eq. 11's limit rises with the rotation, which may have been rounded up.
        let rotation = self.published_design(ROTATION).map(|rpm| rpm.value - rpm.rounding());
        let rotation = rotation.or(self.papers_radar().rotation_rpm);
        let limits = self.slowest_design(rotation.unwrap_or(0.0))?.prf_hz;
        let is_within = typed.is_at_least(limits.min)
            && (typed.value <= limits.max || typed.is_near(limits.max));
        let note = format!("eqs. 11 and 12 allow {:.1} to {:.0}", limits.min, limits.max);
        Ok((Check::of_limits(is_within), note))
    }

    /// The paper does not define its gain, and eq. (17)'s power falls as the gain's square.
    fn efficiency_that_explains(&self, power: Typed, design: &Design) -> String {
        if !self.is_guess("antenna_efficiency") {
            return String::new();
        }
        let assumed = design.instrument.antenna_efficiency;
        let needed = assumed * (design.peak_power_w / power.value).sqrt();
        match needed <= 1.0 + TOLERANCE {
            true => format!("an antenna efficiency of {needed:.2} would explain it"),
            false => {
                format!("no antenna explains it, since that needs an efficiency of {needed:.2}")
            }
        }
    }
}

impl Paper {
    /// Says in one line how many of the values of Table 3 that the study gives follow from its
    /// Table 2, and which do not. There is no line if the study gives none.
    pub fn table3_in_words(&self) -> Result<Option<String>> {
        let study = &self.study;
        let mut count = 0;
        let mut misses = Vec::new();
        for output in study.table3_rows() {
            let checked = study.checked(output)?.filter(|checked| !checked.is_copied);
            let Some(Checked { ratio, check, note, .. }) = checked else { continue };
            count += 1;
            if !check.passes() {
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
            let is_input = |key: &&str| *key != POWER && key.parse::<NumericKey>().is_ok();
            let guesses: Vec<&str> = study.guesses().into_iter().filter(is_input).collect();
            if !guesses.is_empty() {
                line += &format!(". The cause may be our guess at {}", listed(&guesses, "or"));
            }
        }
        Ok(Some(line + "."))
    }
}
