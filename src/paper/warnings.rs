//! What a reader should know of a study before trusting its exhibits.

use super::Paper;
use super::shared::{METHODS, Radar};
use super::study::REAL_NAMES;
use super::study::radar::{Basis, Origin};
use crate::method::Method;

/// The cells of a built-in scene.
const USUAL_CELLS: usize = 3600;

impl Paper {
    /// What had to be assumed in reading the study's scenes, what will make it slow, which designs
    /// do not exist, and which inputs may not do what was meant.
    pub fn warnings(&self) -> Vec<String> {
        [self.warnings_on_scenes(), self.warnings_on_designs(), self.warnings_on_inputs()].concat()
    }

    /// Which radar is taken for the paper's, and then each of the [`warnings`](Self::warnings), as
    /// lines for the top of a notebook.
    pub fn preface(&self) -> String {
        let warnings = self.warnings().into_iter().map(|warning| format!("Warning: {warning}.\n"));
        format!("{}\n{}", self.study.radar_origin(), warnings.collect::<String>())
    }

    fn warnings_on_scenes(&self) -> Vec<String> {
        let mut warnings: Vec<String> =
            self.scenes.iter().flat_map(|field| &field.warnings).cloned().collect();
        for (name, field) in REAL_NAMES.into_iter().zip(&self.scenes) {
            let times = field.winds.len() / USUAL_CELLS;
            if times >= 4 {
                warnings.push(format!(
                    "the {name} scene has {times} times the usual cells, and takes that much \
                     longer; give it a smaller box"
                ));
            }
        }
        warnings
    }

    fn warnings_on_designs(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Ok(design) = self.any_design(Radar::Multimode) {
            warnings.extend(design.clashes().iter().map(|clash| {
                format!("the paper's radar is simulated as if its echoes were clear, but {clash}")
            }));
        }
        let mut left_blank = |subject: String, refusal: &dyn Fn(Method) -> Option<String>| {
            let cases = match METHODS.map(refusal) {
                [printed, corrected] if printed == corrected => vec![("either method", printed)],
                [printed, corrected] => vec![("printed", printed), ("corrected", corrected)],
            };
            for (method, reason) in cases {
                warnings.extend(reason.map(|reason| {
                    format!(
                        "{subject} has no design under {method}, so its cells are left blank: \
                         {reason}"
                    )
                }));
            }
        };
        for (radar, subject) in [
            (Radar::Multimode, "the paper's radar"),
            (Radar::Xband, "the narrow variant, [requirements],"),
            (Radar::XbandWide, "the wide variant, [wide],"),
        ] {
            let refusal = |method| Some(self.radar(radar, method).err()?.reason());
            left_blank(subject.into(), &refusal);
        }
        for (index, radar) in Radar::REFERENCES.into_iter().enumerate() {
            // A value that looks like a slip has its own warning, and is the likelier cause.
            if self.study.doubts_of_reference(index).is_empty() {
                let refusal = |method| Some(self.mission_design(index, method).err()?.reason());
                left_blank(format!("{}'s mission", radar.label()), &refusal);
            }
        }
        warnings
    }

    fn warnings_on_inputs(&self) -> Vec<String> {
        let study = &self.study;
        let resolved = &self.resolved;
        let radar = &resolved.asked;
        let mut warnings = [study.doubts(resolved), resolved.overruled.clone()].concat();
        if resolved.basis == Basis::Requirements && resolved.is_guess("outer_swath_km") {
            warnings.push(format!(
                "since the study changes its requirements, the paper's radar is the narrow \
                 variant, with a swath of {} km and the power that its Kp needs; to keep the \
                 built-in multimode, or to change that, give the study a `radar`",
                radar.outer_swath_km
            ));
        }
        let has_own_kp = resolved.basis == Basis::Radar && resolved.origin("kp") == Origin::Basis;
        if has_own_kp && radar.peak_power_w.is_some() {
            warnings.push(
                "[radar] has a fixed peak power, so its kp changes no echo; to simulate the power that \
                 a Kp needs, give kp and reference_sigma0_db under [published.table2]"
                    .into(),
            );
        }
        let published_mhz = study.published_bandwidth_mhz();
        if let Some(own_mhz) = radar.bandwidth_mhz.filter(|&own| own != published_mhz) {
            warnings.push(format!(
                "the radar is simulated at its own {own_mhz} MHz, but the claim on bandwidth is \
                 tested at the paper's {published_mhz} MHz; to change both, give bandwidth_mhz \
                 under [published.table3] alone"
            ));
        }
        if study.trials_fix_the_power() && study.ranges.iter().any(|(key, _)| key.name() == "kp") {
            warnings.push(
                "the trials have a fixed peak power, so the kp that they draw changes nothing; \
                 take kp out of the ranges"
                    .into(),
            );
        }
        warnings
    }
}
