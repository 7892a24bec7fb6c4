//! Do the seven steps give a realistic radar? They design HY-2A's and QuikSCAT's missions, and the
//! results are compared with the real radars.

use std::ops::RangeInclusive;

use super::finding::{Finding, Standing};
use crate::design::{Design, Requirements};
use crate::error::Result;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{COMPARABLE, Radar, if_designed, listed};
use crate::paper::study::{REFERENCES, is_among};

/// The values of Kp that are tried while it is a guess.
const KPS: [f64; 5] = [0.1, 0.15, 0.17, 0.2, 0.25];
/// All that our source says of HY-2A's PRF.
const HY2_PRF_HZ: RangeInclusive<f64> = 100.0..=200.0;

/// One quantity of the two designs, over the real radars'.
#[derive(Clone, Copy)]
struct Ratios([f64; 2]);

impl Ratios {
    fn are_comparable(self) -> [bool; 2] {
        self.0.map(|ratio| ratio.max(ratio.recip()) <= COMPARABLE)
    }

    fn in_words(self) -> String {
        format!("{:.2} and {:.2}", self.0[0], self.0[1])
    }
}

pub(super) fn finding(paper: &Paper, method: Method) -> Result<Finding> {
    let study = &paper.study;
    let kp_is_guess = paper.resolved.is_guess("kp");
    let mut designs = Vec::new();
    for (index, radar) in Radar::REFERENCES.into_iter().enumerate() {
        let mut asked = paper.mission(&paper.references[index]);
        if kp_is_guess {
            // The scan does not depend on the power, so our guess at Kp must not stand in its way.
            asked.peak_power_w = Some(paper.references[index].peak_power_w);
        }
        match Design::new(&asked, method) {
            Ok(design) => designs.push(design.instrument),
            Err(error) if error.is_no_design() => {
                let subject = format!("{}'s mission", radar.label());
                return Ok(Finding::without_design(&subject, &error.reason()));
            }
            Err(error) => return Err(error),
        }
    }
    let over_real = |value: fn(&Instrument) -> f64| {
        Ratios([0, 1].map(|index| value(&designs[index]) / value(&paper.references[index])))
    };
    let rotation = over_real(|radar| radar.rotation_rpm);
    let prf = over_real(|radar| radar.prf_hz);
    let power = over_real(|radar| radar.peak_power_w);

    let mut prf_passes = prf.are_comparable();
    for (index, published) in study.published.references.iter().enumerate() {
        let is_our_hy2 =
            index == 0 && is_among(&REFERENCES, &study.references[0]) && !published.has("prf_hz");
        if let Some(range) = published.prf_range().or(is_our_hy2.then_some(HY2_PRF_HZ)) {
            prf_passes[index] = range.contains(&designs[index].prf_hz);
        }
    }
    let scan_passes = rotation.are_comparable() == [true; 2] && prf_passes == [true; 2];
    let scan = format!(
        "For HY-2A's and QuikSCAT's missions the steps give {} times the real rotation, and {} \
         times the PRF.",
        rotation.in_words(),
        prf.in_words()
    );
    if !scan_passes {
        return Ok(Finding::firm(Standing::Fails, scan));
    }
    if kp_is_guess {
        let evidence = format!(
            "The scan is realistic, but the power follows from a Kp that we lack. {}",
            powers_in_words(paper, method)?
        );
        return Ok(Finding::firm(Standing::Depends, evidence));
    }
    let power_passes = power.are_comparable() == [true; 2];
    let kp = paper.mission(&paper.references[0]).kp;
    Ok(Finding::firm(
        if power_passes { Standing::Holds } else { Standing::Partly },
        format!("{scan} For a Kp of {kp} they give {} times the power.", power.in_words()),
    ))
}

/// The power that each mission needs at each Kp, beside the real one.
fn powers_in_words(paper: &Paper, method: Method) -> Result<String> {
    let mut clauses = Vec::new();
    for (radar, real) in Radar::REFERENCES.into_iter().zip(&paper.references) {
        let mut powers = Vec::new();
        let mut out_of_reach = Vec::new();
        for kp in KPS {
            let asked = Requirements { kp, ..paper.mission(real) };
            match if_designed(Design::new(&asked, method))? {
                Some(design) => powers.push(format!("{:.0}", design.peak_power_w)),
                None => out_of_reach.push(kp.to_string()),
            }
        }
        let mut needs = Vec::new();
        if !out_of_reach.is_empty() {
            needs.push(format!("has no design at {}", listed(&out_of_reach, "or")));
        }
        if !powers.is_empty() {
            needs.push(format!("needs {} W", listed(&powers, "and")));
        }
        let needs = needs.join(", and then ");
        clauses.push(format!("{} ({} W in reality) {needs}", radar.label(), real.peak_power_w));
    }
    let kps = listed(&KPS.map(|kp| kp.to_string()), "and");
    Ok(format!("At a Kp of {kps}, {}.", clauses.join("; ")))
}
