//! Are our errors those of the paper's tables?

use super::finding::{Finding, Standing};
use super::guesses::Guess;
use crate::error::Result;
use crate::experiment::Reading;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::results::replication::Pair;
use crate::paper::shared::{DIRECTION, Interval, REPRODUCED, Radar, SPEED, listed, mean};

fn rms(values: &[f64]) -> f64 {
    mean(&values.iter().map(|value| value * value).collect::<Vec<_>>()).sqrt()
}

fn worst(misses: &[f64]) -> f64 {
    misses.iter().copied().fold(0.0, f64::max)
}

/// The RMS log ratio that is left by the best one error of speed and one of direction.
fn left_by_a_constant(pairs: &[Pair]) -> f64 {
    let mut misses = Vec::new();
    for quantity in [SPEED, DIRECTION] {
        let own = pairs.iter().filter(|pair| pair.quantity.name == quantity.name);
        let logarithms: Vec<f64> = own.map(|pair| pair.published.ln()).collect();
        misses.extend(logarithms.iter().map(|logarithm| logarithm - mean(&logarithms)));
    }
    rms(&misses)
}

/// How far a `measure` of the misses may move with the seed: half its 95% interval, when the runs
/// are shared out among so many `seeds`.
fn reach(pairs: &[Pair], seeds: usize, measure: fn(&[f64]) -> f64) -> f64 {
    let of_seed = |seed: usize| {
        measure(&pairs.iter().map(|pair| pair.thinned(seed, seeds).miss()).collect::<Vec<_>>())
    };
    let interval = Interval::of_mean(&(0..seeds).map(of_seed).collect::<Vec<_>>());
    interval.high - interval.centre
}

impl Paper {
    /// How many published errors are within the factor of ours under a guess. That is tried only
    /// where it needs no new echoes, and where each of our errors is known.
    pub(super) fn within_factor(&self, guess: Guess, method: Method) -> Result<Option<usize>> {
        if guess != Guess::Ours && guess.reading() == Reading::Whole {
            return Ok(None);
        }
        let pairs = self.pairs(method, guess.reading())?;
        let are_known = pairs.iter().all(|pair| pair.miss().is_finite());
        Ok(are_known.then(|| pairs.iter().filter(|pair| pair.is_reproduced()).count()))
    }

    /// Those counts under the other guesses, as the end of a sentence.
    fn within_factor_in_words(&self, method: Method) -> Result<String> {
        let mut counts = Vec::new();
        for guess in [Guess::OffTrack, Guess::NoBackground] {
            if self.open_guesses().contains(&guess) {
                let count = self.within_factor(guess, method)?;
                counts.extend(count.map(|count| format!("{count} {}", guess.phrase())));
            }
        }
        Ok(if counts.is_empty() { String::new() } else { format!(" ({})", listed(&counts, "and")) })
    }
}

pub(super) fn finding(paper: &Paper, method: Method) -> Result<Finding> {
    paper.radar(Radar::Multimode, method)?;
    let under_other_guesses = paper.within_factor_in_words(method)?;
    let pairs = paper.pairs(method, Reading::Whole)?;
    let misses: Vec<f64> = pairs.iter().map(Pair::miss).collect();
    if !rms(&misses).is_finite() {
        return Ok(Finding::too_calm());
    }
    let within = pairs.iter().filter(|pair| pair.is_reproduced()).count();
    let constant = left_by_a_constant(&pairs);
    let beats_a_constant = rms(&misses) < constant;
    let standing = match (within == pairs.len(), beats_a_constant) {
        (true, _) => Standing::Holds,
        (false, true) => Standing::Partly,
        (false, false) => Standing::NotReproduced,
    };

    let could_cross = |measure: fn(&[f64]) -> f64, threshold: f64| {
        (measure(&misses) - threshold).abs() < reach(&pairs, paper.study.seeds, measure)
    };
    let count_is_marginal = could_cross(worst, REPRODUCED.ln());
    let fit_is_marginal = standing != Standing::Holds && could_cross(rms, constant);
    let note = |is_marginal: bool, text: &'static str| if is_marginal { text } else { "" };
    let evidence = format!(
        "{within} of its {} values are within a factor of {REPRODUCED} of ours{under_other_guesses}{}. \
         Ours fit them {} than one constant for speed and one for direction do, with an RMS log \
         ratio of {:.2}{} against their {constant:.2}.",
        pairs.len(),
        note(count_is_marginal, ", and the farthest is marginal"),
        if beats_a_constant { "better" } else { "no better" },
        rms(&misses),
        note(fit_is_marginal, " (marginal)"),
    );
    Ok(Finding { standing, is_marginal: count_is_marginal || fit_is_marginal, evidence })
}
