//! Drawing the plausible studies: requirements from their ranges, a model, a seed and scenes.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::design::{Design, NumericKey, Requirements};
use crate::error::{Result, bail, within};
use crate::experiment::THINNING;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{CLASSES, METHODS, Radar, draw_window};
use crate::paper::study::{REAL_NAMES, Study, is_logarithmic};
use crate::random::{Generator, Stream, generator};
use crate::units::Decibels;
use crate::wind::ReadOptions;

/// A drawn value keeps the digits down to this share of its range, so that it prints exactly.
const FINENESS: f64 = 1e-3;

/// The numbers from 0 to `count` in a random order.
fn shuffled(count: usize, rng: &mut Generator) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.shuffle(rng);
    order
}

/// The decimals that a value drawn from `range` has.
pub(crate) fn decimals(range: &RangeInclusive<f64>) -> usize {
    (-(FINENESS * (range.end() - range.start())).log10()).ceil().clamp(0.0, 15.0) as usize
}

/// One column of a Latin hypercube: a value from each of `count` equal slices, in a random order.
fn spread_over(key: NumericKey, range: &RangeInclusive<f64>, count: usize, seed: u64) -> Vec<f64> {
    let low = *range.start();
    let high = *range.end();
    let column = NumericKey::all().take_while(|&other| other < key).count();
    let mut rng = generator(seed, Stream::Inputs, 0, column);
    let scale = 10f64.powi(decimals(range) as i32);
    let slices = shuffled(count, &mut rng);
    let value_in = |slice: usize| {
        let share = (slice as f64 + rng.random::<f64>()) / count as f64;
        let value = if is_logarithmic(key) {
            low * (high / low).powf(share)
        } else {
            low + (high - low) * share
        };
        ((value * scale).round() / scale).clamp(low, high)
    };
    slices.into_iter().map(value_in).collect()
}

impl Study {
    /// The plausible studies, each with its requirements and model, but not yet its scenes.
    pub(crate) fn plausible_studies(&self) -> impl Iterator<Item = Self> {
        let spread = |(key, range): &(NumericKey, RangeInclusive<f64>)| {
            (*key, spread_over(*key, range, self.draws, self.seed))
        };
        let columns: Vec<(NumericKey, Vec<f64>)> = self.ranges.iter().map(spread).collect();
        let turns = shuffled(self.draws, &mut generator(self.seed, Stream::Inputs, 1, 0));
        turns.into_iter().enumerate().map(move |(draw, turn)| {
            let values: Vec<_> = columns.iter().map(|(key, column)| (*key, column[draw])).collect();
            let model = &self.verdict_models[turn % self.verdict_models.len()];
            let seed: u32 = generator(self.seed, Stream::Study, 0, draw).random();
            self.with_inputs(&values, model, seed.into())
        })
    }

    fn with_inputs(&self, values: &[(NumericKey, f64)], model: &str, seed: u64) -> Self {
        let mut study = Self { seed, ranges: Vec::new(), ..self.clone() };
        study.requirements = self.requirements.varied(values.iter().copied());
        study.requirements.gmf = model.into();
        study.verdict_models = vec![model.into()];
        // The wide design keeps whatever sets it apart.
        let is_shared = |key| self.wide.value(key) == self.requirements.value(key);
        study.wide = self.wide.varied(values.iter().copied().filter(|&(key, _)| is_shared(key)));
        // The references share a drawn receiver, unless the study gives them their own.
        for &(key, value) in values {
            let of_references = match key.name() {
                "noise_figure_db" => &mut study.reference_noise_figure_db,
                "system_loss_db" => &mut study.reference_system_loss_db,
                _ => continue,
            };
            of_references.get_or_insert(Decibels(value));
        }
        study
    }

    /// Refuses an end of a range that is illegal beside the study's other values, and beside those
    /// of every draw.
    pub(crate) fn check_range_ends(&self) -> Result<()> {
        for (key, range) in &self.ranges {
            for end in [*range.start(), *range.end()] {
                let check = |asked: &Requirements| asked.varied([(*key, end)]).validate();
                let own = check(&self.requirements);
                if own.is_err()
                    && self.plausible_studies().all(|draw| check(&draw.requirements).is_err())
                {
                    return within(&format!("[ranges] {key}"), own);
                }
            }
        }
        Ok(())
    }
}

impl Paper {
    /// The paper of one plausible study, with a drawn scene in place of each stand-in.
    pub(crate) fn of_draw(&self, mut study: Study) -> Result<Self> {
        let mut scenes = self.scenes.clone();
        for (index, name) in REAL_NAMES.into_iter().enumerate() {
            let source = &mut study.scenes[index];
            if source.is_stand_in(name) {
                let mut rng = generator(study.seed, Stream::Study, 1, index);
                let window = draw_window(&CLASSES[index], &mut rng)?;
                scenes[index] = window.field(THINNING)?;
                source.window = Some(window);
                source.files = vec![name.into()];
                source.options = ReadOptions::default();
                source.keep = true;
            }
        }
        study.seeds = 1;
        let mut paper = Self::assemble(study, self.models.clone(), self.references.clone(), scenes);
        paper.testbed = paper.testbed.beside(&self.testbed);
        Ok(paper)
    }

    /// The designs that a draw needs under a method: the narrow variant, and the wide one unless
    /// the study itself has none. Drawn values that contradict each other give no design either.
    fn designs_of(&self, draw: &Study, method: Method) -> Result<Vec<Design>> {
        let mut designs = vec![Design::new(&draw.requirements, method)?];
        match Design::new(&draw.wide, method) {
            Err(refusal) if self.any_design(Radar::XbandWide).is_ok() => return Err(refusal),
            wide => designs.extend(wide),
        }
        Ok(designs)
    }

    pub(crate) fn has_designs(&self, draw: &Study, method: Method) -> bool {
        self.designs_of(draw, method).is_ok()
    }

    /// Refuses ranges in which no draw has a design, or in which one lies beyond its model.
    pub(crate) fn check_draws(&self) -> Result<()> {
        let mut first_refusal = None;
        let mut has_any = false;
        for (index, draw) in self.study.plausible_studies().enumerate() {
            for method in METHODS {
                match self.designs_of(&draw, method) {
                    Err(refusal) => _ = first_refusal.get_or_insert(refusal),
                    Ok(designs) => {
                        has_any = true;
                        for Design { instrument, .. } in designs {
                            if let Err(error) =
                                instrument.check_model(&self.models[&instrument.gmf])
                            {
                                bail!(
                                    "in [ranges], draw {} of {} cannot be simulated, so narrow its range: {error}",
                                    index + 1,
                                    self.ranged_keys()
                                );
                            }
                        }
                    }
                }
            }
        }
        // Our own ranges are not the study's fault.
        let ours = Study::default().ranges;
        let has_own_range = self.study.ranges.iter().any(|range| !ours.contains(range));
        match first_refusal.filter(|_| !has_any && has_own_range) {
            None => Ok(()),
            Some(refusal) => bail!(
                "in [ranges], no draw of {} has a design under either method; in the first, {}",
                self.ranged_keys(),
                refusal.reason()
            ),
        }
    }

    fn ranged_keys(&self) -> String {
        self.study.ranges.iter().map(|(key, _)| key.name()).collect::<Vec<_>>().join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::Input;

    #[test]
    fn each_slice_of_a_range_gets_one_draw() {
        let mut kps = spread_over("kp".parse().unwrap(), &(0.01..=1.0), 4, 1);
        kps.sort_by(f64::total_cmp);
        for (kp, slice) in kps.into_iter().zip([0.01, 0.0316, 0.1, 0.316, 1.0].windows(2)) {
            assert!((slice[0] - 1e-3..=slice[1] + 1e-3).contains(&kp), "{kp}");
        }
    }

    #[test]
    fn a_draw_obeys_what_the_study_says_of_its_scenes_and_references() {
        let text = "[references]\nnoise_figure_db = 9\n[scenes.low]\nfile = 'high'\nkeep = false\n\
                    [scenes.high]\nfile = 'low'";
        let study = Study::from_toml(text, ".").unwrap();
        assert_eq!(Study::from_toml(&study.to_toml(".").unwrap(), ".").unwrap(), study);
        let paper = Paper::from_study(study).unwrap();
        let drawn = paper.of_draw(paper.study.plausible_studies().next().unwrap()).unwrap();
        assert!(CLASSES[0].contains(&Input::of(&drawn.scenes[0]).mean_speed_m_s));
        assert_eq!(drawn.scenes[2], paper.scenes[2]);
        assert_eq!(drawn.references[0].noise_figure_db, Decibels(9.0));
        assert_eq!(drawn.references[0].system_loss_db, drawn.study.requirements.system_loss_db);
    }

    #[test]
    fn a_draw_has_scenes_of_its_own_and_shares_its_noise_with_the_references() {
        let mut study = Study::default();
        study.scenes[1].keep = true;
        let paper = Paper::from_study(study).unwrap();
        for study in paper.study.plausible_studies().take(5) {
            let drawn = paper.of_draw(study).unwrap();
            for (scene, class) in [(0, 4.0..=6.0), (2, 13.0..=17.0)] {
                let field = &drawn.scenes[scene];
                assert!(class.contains(&Input::of(field).mean_speed_m_s));
                assert!(field.winds.dim() == (30, 30) && !field.land.iter().any(|&land| land));
            }
            assert_eq!(drawn.scenes[1], paper.scenes[1]);
            let asked = &drawn.study.requirements;
            assert_ne!(asked.noise_figure_db, paper.study.requirements.noise_figure_db);
            assert_eq!(drawn.references[0].noise_figure_db, asked.noise_figure_db);
            assert_eq!((drawn.study.wide.kp, drawn.study.wide.outer_swath_km), (asked.kp, 1700.0));
        }
    }
}
