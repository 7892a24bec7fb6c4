//! Do the seven steps give a realistic radar? They design HY-2A's and QuikSCAT's missions, and the
//! results are compared with the real radars.

use std::ops::RangeInclusive;

use super::finding::{Finding, Standing};
use crate::design::{Design, Requirements};
use crate::error::Result;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    COMPARABLE, METHODS, Radar, capitalised, if_designed, listed, method_label,
};
use crate::paper::study::radar::TARGET;
use crate::plot::{Cell, Table};
use crate::units::Decibels;

/// The values of Kp and of the reference σ⁰ in the table of powers, beside the study's own.
const KPS: [f64; 5] = [0.1, 0.15, 0.17, 0.2, 0.25];
const LEVELS_DB: [f64; 3] = [-40.0, -30.0, -20.0];
/// All that our source says of HY-2A's PRF.
const HY2_PRF_HZ: RangeInclusive<f64> = 100.0..=200.0;

/// A ratio that is NaN is not comparable.
fn is_comparable(ratio: f64) -> bool {
    (COMPARABLE.recip()..=COMPARABLE).contains(&ratio)
}

/// What the steps give for one mission, over the real radar's.
struct Ratios {
    rotation: f64,
    prf: f64,
    prf_passes: bool,
    /// It is NaN if no power reaches the Kp.
    power: f64,
}

impl Paper {
    /// The range that a real radar's PRF lies in, if no more is known of it.
    fn prf_range(&self, index: usize) -> Option<RangeInclusive<f64>> {
        let is_our_hy2 = index == 0 && self.study.has_our_value(0, "prf_hz");
        self.study.published.references[index].prf_range().or(is_our_hy2.then_some(HY2_PRF_HZ))
    }

    fn against_real(&self, index: usize, method: Method) -> Result<Ratios> {
        let real = &self.references[index];
        // The scan does not depend on the power, so a Kp that is out of reach must not hide it.
        let at_real_power =
            Requirements { peak_power_w: Some(real.peak_power_w), ..self.mission(real) };
        let scan = Design::new(&at_real_power, method)?.instrument;
        let prf = scan.prf_hz / real.prf_hz;
        Ok(Ratios {
            rotation: scan.rotation_rpm / real.rotation_rpm,
            prf,
            prf_passes: self
                .prf_range(index)
                .map_or(is_comparable(prf), |range| range.contains(&scan.prf_hz)),
            power: power_for(&self.mission(real), method)? / real.peak_power_w,
        })
    }
}

/// The peak power that steps 6 and 7 ask for, which is NaN if there is no design.
fn power_for(mission: &Requirements, method: Method) -> Result<f64> {
    Ok(if_designed(Design::new(mission, method))?.map_or(f64::NAN, |design| design.peak_power_w))
}

pub(super) fn finding(paper: &Paper, method: Method) -> Result<Finding> {
    let mut missions = Vec::new();
    for (index, radar) in Radar::REFERENCES.into_iter().enumerate() {
        match paper.against_real(index, method) {
            Err(error) if error.is_no_design() => {
                let subject = format!("{}'s mission", radar.label());
                return Ok(Finding::without_design(&subject, &error.reason()));
            }
            ratios => missions.push(ratios?),
        }
    }
    let both = |ratio: fn(&Ratios) -> f64| {
        format!("{:.2} and {:.2}", ratio(&missions[0]), ratio(&missions[1]))
    };
    let mut evidence = format!(
        "For HY-2A's and QuikSCAT's missions the steps give {} times the real rotation and {} times \
         the PRF, where a factor of {COMPARABLE} passes.",
        both(|mission| mission.rotation),
        both(|mission| mission.prf),
    );
    if !missions.iter().all(|mission| is_comparable(mission.rotation) && mission.prf_passes) {
        return Ok(Finding::firm(Standing::Fails, evidence));
    }

    let [kp_is_guess, level_is_guess] = TARGET.map(|key| paper.resolved.is_guess(key));
    let Requirements { kp, reference_sigma0_db: Decibels(level), .. } = paper.resolved.asked;
    let (kp, level) = (format!("a Kp of {kp}"), format!("a reference σ⁰ of {} dB", signed(level)));
    let (standing, power) = match (kp_is_guess, level_is_guess) {
        (true, true) => {
            (Standing::Depends, "follows from a Kp and a reference σ⁰ that we lack".into())
        }
        (true, false) => (Standing::Depends, format!("at {level} follows from a Kp that we lack")),
        (false, true) => {
            (Standing::Depends, format!("at {kp} follows from a reference σ⁰ that we lack"))
        }
        (false, false) => {
            let of_mission = |(radar, mission): (Radar, &Ratios)| match mission.power {
                none if none.is_nan() => format!("out of reach for {}", radar.label()),
                ratio => format!("{ratio:.2} times {}'s", radar.label()),
            };
            let powers: Vec<String> =
                Radar::REFERENCES.into_iter().zip(&missions).map(of_mission).collect();
            let passes = missions.iter().all(|mission| is_comparable(mission.power));
            let standing = if passes { Standing::Holds } else { Standing::Partly };
            (standing, format!("for {kp} and {level} is {}", listed(&powers, "and")))
        }
    };
    evidence += &format!(" The power {power} (Table E9).");
    Ok(Finding::firm(standing, evidence))
}

/// A number with a true minus sign.
fn signed(value: f64) -> String {
    value.to_string().replace('-', "−")
}

/// The `usual` values and the study's `own`, in rising order.
fn with_own(usual: &[f64], own: f64) -> Vec<f64> {
    let mut values = [usual, &[own]].concat();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

pub(crate) fn powers(paper: &Paper) -> Result<Table> {
    let own = &paper.resolved.asked;
    let levels = with_own(&LEVELS_DB, own.reference_sigma0_db.0);
    let mut rows = Vec::new();
    let mut view = Vec::new();
    for (radar, real) in Radar::REFERENCES.into_iter().zip(&paper.references) {
        for kp in with_own(&KPS, own.kp) {
            let name = format!("{}, which has {} W", radar.label(), real.peak_power_w);
            let mut shown = vec![name.into(), Cell::exact(kp)];
            for method in METHODS {
                for &level in &levels {
                    let asked = Requirements {
                        kp,
                        reference_sigma0_db: Decibels(level),
                        ..paper.mission(real)
                    };
                    let power = Cell::significant(power_for(&asked, method)?, 2);
                    let labels =
                        [radar.name().into(), method.into(), Cell::exact(kp), Cell::exact(level)];
                    rows.push([&labels[..], std::slice::from_ref(&power)].concat());
                    shown.push(power);
                }
            }
            view.push(shown);
        }
    }
    let mut headings = vec!["Mission".to_owned(), "Kp asked".into()];
    for method in METHODS {
        let equations = capitalised(method_label(method));
        headings.extend(
            levels.iter().map(|&level| format!("{equations}, at {} dB (W)", signed(level))),
        );
    }
    let columns = ["instrument", "method", "kp", "reference_sigma0_db", "peak_power_w"];
    Ok(Table::of(&columns, rows)?.with_view(Table::of(&headings, view)?))
}
