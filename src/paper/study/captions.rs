//! The parts of a caption that depend on the study.

use std::ops::RangeInclusive;

use super::published::SCENES;
use super::radar::GUESSES;
use super::{REAL_NAMES, SceneSource, Study, is_among};
use crate::design::{Design, NumericKey};
use crate::experiment::OFF_TRACK_KM;
use crate::method::Method;
use crate::paper::names::{Radar, in_words, model_label, shown};

impl SceneSource {
    /// What a caption calls it.
    fn origin(&self) -> String {
        match &self.files[..] {
            [name] if is_among(&REAL_NAMES, name) => "NOAA's GFS".into(),
            files => files.iter().map(shown).collect::<Vec<_>>().join(" and "),
        }
    }
}

impl Study {
    /// Fills in a caption's `{placeholders}`.
    pub(crate) fn caption(&self, template: &str) -> String {
        let parts = template.split(['{', '}']).enumerate();
        parts.map(|(i, part)| if i % 2 == 0 { part.into() } else { self.filling(part) }).collect()
    }

    fn filling(&self, placeholder: &str) -> String {
        match placeholder {
            "seeds" => self.seeds.to_string(),
            "few" => self.few_seeds().to_string(),
            "traded" => self.trade_seeds().to_string(),
            "random" => self.random_runs.to_string(),
            "fewer" => self.fewer_random_runs().to_string(),
            "orbits" if self.flight_orbits == 1.0 => "one orbit".into(),
            "orbits" => format!("{} orbits", self.flight_orbits),
            "hours" => self.map_hours.to_string(),
            "draws" => self.draws.to_string(),
            "radar's model" => model_label(&self.papers_radar().gmf),
            "model" => model_label(&self.requirements.gmf),
            "models" => {
                let labels = self.verdict_models.iter().map(|model| model_label(model));
                labels.collect::<Vec<_>>().join(" and ")
            }
            "bandwidth" => self.papers_radar().bandwidth_mhz.unwrap_or(f64::NAN).to_string(),
            "ranges" => self.ranges_in_words(),
            "paper's bandwidth" => self.published_bandwidth_mhz().to_string(),
            "error tables" if self.has_table8() => "Tables 6 to 8".into(),
            "error tables" => "Tables 6 and 7".into(),
            "off track" => OFF_TRACK_KM.to_string(),
            "scenes" => self.scenes_in_words(),
            "table3" => {
                format!("{}{}", self.what_we_have_of("table3"), self.table3_power_in_words())
            }
            "table2" | "table4" | "table5" | "table6" | "table8" => {
                self.what_we_have_of(placeholder).into()
            }
            "clashes" => self.clashes_in_words().map(|text| format!(" {text}")).unwrap_or_default(),
            // Captions are constants, and the gallery's test fills in every one.
            other => panic!("a caption has the unknown placeholder {{{other}}}"),
        }
    }

    fn ranges_in_words(&self) -> String {
        let phrase = |(key, range): &(NumericKey, RangeInclusive<f64>)| {
            let words =
                format!("{} from {} to {}", in_words(key.name()), range.start(), range.end());
            words.replace(" -", " −")
        };
        match &self.ranges[..] {
            [] => "no requirement".into(),
            ranges => ranges.iter().map(phrase).collect::<Vec<_>>().join(", "),
        }
    }

    fn scenes_in_words(&self) -> String {
        let origins = self.scenes.each_ref().map(SceneSource::origin);
        if origins == Self::default().scenes.each_ref().map(SceneSource::origin) {
            return "These stand in for the paper's: they are windows of NOAA's GFS analysis of 1 \
                    June 2023"
                .into();
        }
        let phrases = REAL_NAMES.into_iter().zip(origins);
        let phrases = phrases.map(|(level, origin)| format!("{level} is from {origin}"));
        format!("As the study has them, {}", phrases.collect::<Vec<_>>().join(", "))
    }

    /// Says whether a table holds values of the paper's that the study gives, or only ours.
    fn what_we_have_of(&self, table: &str) -> &'static str {
        const LOST: &str = "The paper's table was unavailable to us.";
        const GIVEN: &str = "The paper's values are those that the study gives.";
        let published = &self.published;
        let is_lost = |scene| self.published_errors(Radar::Multimode, scene).speed_m_s.is_nan();
        match table {
            "table2"
                if self.resolved().guesses() == GUESSES && published.requirements.is_empty() =>
            {
                LOST
            }
            "table2" => "The study gives some values, and any that is assumed is still our guess.",
            "table3" if published.design.is_empty() && self.works_from_kp(&self.resolved()) => LOST,
            "table3" if published.design.is_empty() => {
                "The paper's table was unavailable to us, but its text gives the bandwidth. Where \
                 the peak power is given, the SNR and Kp follow from it."
            }
            "table3" => {
                "A value of the paper's, which the study gives, agrees if it is within 2% of ours \
                 as printed, or within the rounding of its digits."
            }
            "table4" if published.references[0].is_empty() => LOST,
            "table5" if published.references[1].is_empty() => LOST,
            "table6" if SCENES.into_iter().any(is_lost) => {
                "A blank value of the paper's was unavailable to us."
            }
            "table8" if !self.has_table8() => LOST,
            _ => GIVEN,
        }
    }

    /// Says so if Table 3 works the power from the Kp, while another power is simulated.
    fn table3_power_in_words(&self) -> String {
        let radar = self.resolved();
        match radar.asked.peak_power_w.filter(|_| self.works_from_kp(&radar)) {
            Some(watts) => format!(
                " Our SNR and power are worked from the Kp, but the other exhibits simulate {watts} W."
            ),
            None => String::new(),
        }
    }

    fn has_table8(&self) -> bool {
        self.published.errors.keys().any(|(radar, _)| *radar == Radar::Quikscat)
    }

    /// What is wrong with the paper's radar under its own equations, if anything is.
    pub(crate) fn clashes_in_words(&self) -> Option<String> {
        let clashes = match Design::despite_clashes(&self.papers_radar(), Method::Printed) {
            Ok(design) => design.clashes(),
            Err(error) => vec![error.reason()],
        };
        let reasons = clashes.join(". Also, ");
        (!clashes.is_empty()).then(|| format!("This radar would not work as it stands: {reasons}."))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "unknown placeholder {seads}")]
    fn a_mistyped_placeholder_is_not_filled() {
        Study::default().caption("over {seads} seeds");
    }
}
