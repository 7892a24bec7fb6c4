//! A trade's warnings: those of its scenes, its designs and its varied keys, each given once.

use std::collections::HashSet;

use super::{Scored, Trade, Traded};
use crate::design::NumericKey;
use crate::experiment::Experiment;
use crate::experiment::warnings::{narrow_error_bars, squeezed};
use crate::gmf::Gmf;
use crate::hint::Hint;
use crate::wind::Scene;

impl Trade {
    pub(super) fn warnings(&self, traded: &Traded, scenes: &[Scene], gmf: &Gmf) -> Vec<String> {
        let mut warnings = Vec::new();
        for scene in scenes {
            let field = scene.field(self.seed, 0);
            let width_km = field.width_km();
            warnings.extend(field.warnings.clone());
            warnings.extend(traded.once(|scored| squeezed(&scored.design.instrument, width_km)));
        }
        if let Some((_, first)) = traded.designs().next() {
            warnings.extend(traded.once(|scored| scored.design.model_warnings(gmf)));
            if scenes.iter().any(|scene| self.leaves_range(scene, gmf)) {
                warnings.push(gmf.outside_range_warning());
            }
            for kind in 0..first.design.warnings_by_kind().len() {
                warnings
                    .extend(traded.once(|scored| scored.design.warnings_by_kind()[kind].take()));
            }
            let radar = first.design.instrument.clone();
            let mut experiment = Experiment::with_gmf(gmf.clone(), radar, self.method);
            experiment.selection = self.selection;
            warnings.extend(narrow_error_bars(&experiment));
            if self.runs == 1 {
                warnings.push(
                    "one run gives no spread, so every design is marginal; take several runs"
                        .into(),
                );
            }
            if first.errors.direction.rms_deg.0.is_nan() {
                warnings.push(
                    "every cell is a dead calm, which has no direction, so only the speed is judged"
                        .into(),
                );
            }
        }
        warnings.extend(traded.keys.iter().filter_map(|&key| self.limit_of(key, &traded.keys)));
        let mut seen = HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        warnings
    }

    /// Whether any run on a scene has a wind at sea for which `gmf` must be extrapolated.
    fn leaves_range(&self, scene: &Scene, gmf: &Gmf) -> bool {
        (0..self.runs).any(|run| {
            let field = scene.field(self.seed, run);
            let cells = ndarray::indices(field.winds.dim()).into_iter();
            let mut winds = cells.filter_map(|at| field.ocean_wind(at));
            winds.any(|wind| !gmf.valid_speeds().contains(&wind.speed_m_s))
        })
    }

    /// What the flat experiment cannot show of a `key`, which is one of those `varied`.
    fn limit_of(&self, key: NumericKey, varied: &[NumericKey]) -> Option<String> {
        let has_power = self.requirements.peak_power_w.is_some()
            || varied.iter().any(|key| key.name() == "peak_power_w");
        match key.name() {
            "prf_hz" | "rotation_rpm" | "ground_speed_km_s" | "scan_speed_km_s" => Some(format!(
                "{key} cannot affect the errors, since the flat experiment gives every cell four \
                 pulses; {} shows what more pulses gain",
                Hint::Flight
            )),
            "kp" | "reference_sigma0_db" if has_power => {
                Some(format!("{key} cannot affect the errors, since peak_power_w fixes the power"))
            }
            "range_resolution_km" | "azimuth_resolution_km" => Some(
                "the flat experiment does not blur the wind over a larger cell, so a finer \
                 resolution never lowers the errors"
                    .into(),
            ),
            _ => None,
        }
    }
}

impl Traded {
    /// The first design's warnings of one kind, with the designs that they apply to. If they are the
    /// same for every design, they stand alone.
    fn once<W: IntoIterator<Item = String>>(&self, kind: impl Fn(&Scored) -> W) -> Vec<String> {
        let each = self.designs().map(|(index, scored)| (index, Vec::from_iter(kind(scored))));
        let warned: Vec<_> = each.filter(|(_, warnings)| !warnings.is_empty()).collect();
        let Some((index, first)) = warned.first() else { return Vec::new() };
        let alike = warned.iter().filter(|(_, warnings)| warnings == first).count();
        if alike == self.designs().count() {
            return first.clone();
        }
        let design = self.describe(&self.candidates[*index]);
        let others = match warned.len() - 1 {
            0 => String::new(),
            more => format!(" (and likewise in {more} more of the designs)"),
        };
        first.iter().map(|warning| format!("with {design}{others}, {warning}")).collect()
    }
}
