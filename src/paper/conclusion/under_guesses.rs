//! The verdicts on bandwidth and accuracy, which follow from the table of guesses. A claim holds if
//! it passes in every row, fails if it passes in none, and otherwise depends.

use indexmap::IndexSet;

use super::finding::{Finding, Standing};
use super::guesses::{Guess, Tried};
use crate::error::{Error, Result};
use crate::gmf::Polarization;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{COMPARABLE, Interval, NEAR_THE_BEST, Radar, listed, mean};

/// One row of the table, held against a claim's threshold.
#[derive(Clone, Copy)]
struct Row {
    tried: Tried,
    /// The mean of each of its ratios is at most the threshold.
    passes: bool,
    /// Another seed might change that.
    is_marginal: bool,
}

/// The rows of one method that could be scored. The first has all our own guesses.
struct Rows(Vec<Row>);

impl Guess {
    /// What a verdict depends on, if this guess changes it.
    fn subject(self) -> &'static str {
        match self {
            Self::Ours => "the polarization",
            Self::HalfPower | Self::DoublePower | Self::DesignedPower => "the power",
            Self::ShortPulse => "the pulse's length",
            Self::OffTrack => "the distance from the track",
            Self::NoBackground => "the background wind",
            Self::OtherModel => "the model function",
            Self::OtherScenes => "the scenes",
        }
    }
}

fn subjects<'a>(rows: impl IntoIterator<Item = &'a Row>) -> IndexSet<&'static str> {
    rows.into_iter().map(|row| row.tried.case.guess.subject()).collect()
}

fn in_a_list(subjects: IndexSet<&str>) -> String {
    listed(&Vec::from_iter(subjects), "and")
}

fn beam_in_words(inner: Polarization) -> String {
    format!("{} {inner} inner beam", if inner == Polarization::HH { "an" } else { "a" })
}

/// A ratio, with a note if its interval spans the threshold.
fn shown(ratio: Interval, threshold: f64) -> String {
    format!("{:.2}{}", ratio.centre, if ratio.spans(threshold) { " (marginal)" } else { "" })
}

impl Rows {
    /// There are none if our own guesses could not be scored.
    fn of(
        paper: &Paper,
        method: Method,
        threshold: f64,
        ratios: fn(&Tried) -> Vec<Interval>,
    ) -> Result<Option<Self>> {
        paper.radar(Radar::Multimode, method)?;
        let judged = |tried: &Tried| {
            let ratios = ratios(tried);
            let all_pass =
                |end: fn(&Interval) -> f64| ratios.iter().all(|ratio| end(ratio) <= threshold);
            ratios.iter().all(|ratio| !ratio.centre.is_nan()).then(|| Row {
                tried: *tried,
                passes: all_pass(|ratio| ratio.centre),
                is_marginal: all_pass(|ratio| ratio.low) && !all_pass(|ratio| ratio.high),
            })
        };
        let rows: Vec<Option<Row>> = paper.tried(method)?.iter().map(judged).collect();
        Ok(rows[0].is_some().then(|| Self(rows.into_iter().flatten().collect())))
    }

    fn ours(&self) -> &Row {
        &self.0[0]
    }

    fn standing(&self) -> Standing {
        match self.0.iter().filter(|row| row.passes).count() {
            0 => Standing::Fails,
            count if count == self.0.len() => Standing::Holds,
            _ => Standing::Depends,
        }
    }

    /// Whether the marginal rows could change the verdict.
    fn is_marginal(&self) -> bool {
        let has_firm = |passes| self.0.iter().any(|row| row.passes == passes && !row.is_marginal);
        self.0.iter().any(|row| row.is_marginal) && !(has_firm(true) && has_firm(false))
    }

    /// The finding, whose evidence opens with what was `measured` under our own guesses.
    fn finding(&self, measured: &str) -> Finding {
        let standing = self.standing();
        let evidence = match standing {
            _ if self.0.len() == 1 => format!("With the study's inputs, {measured}."),
            Standing::Depends => match self.beam_that_always_passes() {
                Some(inner) => self.one_beam_passes(inner, measured),
                None => {
                    let result = if self.ours().passes { "passes" } else { "fails" };
                    let causes = self.causes(&self.0);
                    format!("With our guesses it {result}: {measured}. That depends on {causes}.")
                }
            },
            _ => {
                let result = if standing == Standing::Holds { "passes" } else { "fails" };
                let margins = margins_in_words(&self.0);
                format!("It {result} under every guess tried{margins}. With ours, {measured}.")
            }
        };
        Finding { standing, is_marginal: self.is_marginal(), evidence }
    }

    fn with_beam(&self, inner: Polarization) -> Vec<Row> {
        self.0.iter().copied().filter(|row| row.tried.case.inner == inner).collect()
    }

    fn beam_that_always_passes(&self) -> Option<Polarization> {
        let mut beams = self.0.iter().map(|row| row.tried.case.inner);
        beams.find(|&inner| self.with_beam(inner).iter().all(|row| row.passes))
    }

    fn one_beam_passes(&self, inner: Polarization, measured: &str) -> String {
        let own = self.ours().tried.case.inner;
        let passing = format!(
            "With {} it passes under every guess tried{}",
            beam_in_words(inner),
            margins_in_words(&self.with_beam(inner))
        );
        if inner == own {
            return format!(
                "{passing}, and with ours {measured}. That depends on the polarization."
            );
        }
        let own_rows = self.with_beam(own);
        let result = if self.ours().passes { "passes" } else { "fails" };
        let end = match own_rows.iter().any(|row| row.passes) {
            true => format!("but that depends on {}", self.causes(&own_rows)),
            false => "and no other guess changes that".into(),
        };
        format!("{passing}. With {} it {result}: {measured}, {end}.", beam_in_words(own))
    }

    /// What changes the result of our own guesses, among `rows`.
    fn causes(&self, rows: &[Row]) -> String {
        let ours = self.ours();
        let mut changed: Vec<&Row> = rows.iter().filter(|row| row.passes != ours.passes).collect();
        let is_one_change = |row: &&Row| {
            row.tried.case.inner == ours.tried.case.inner || row.tried.case.guess == Guess::Ours
        };
        let takes_two = !changed.iter().any(is_one_change);
        changed.retain(|row| takes_two || is_one_change(row));

        let firm = subjects(changed.iter().copied().filter(|row| !row.is_marginal));
        let marginal = &subjects(changed) - &firm;
        let causes = match (firm.is_empty(), marginal.is_empty()) {
            (_, true) => in_a_list(firm),
            (true, false) => format!("{}, though only marginally", in_a_list(marginal)),
            (false, false) => {
                format!("{}, and marginally on {}", in_a_list(firm), in_a_list(marginal))
            }
        };
        if takes_two { format!("the polarization together with {causes}") } else { causes }
    }
}

/// A clause on the marginal ones among `rows`, if there are any.
fn margins_in_words(rows: &[Row]) -> String {
    match rows.iter().filter(|row| row.is_marginal).count() {
        0 => String::new(),
        count => format!(", though marginally in {count} of the {} cases", rows.len()),
    }
}

/// Compares the paper's bandwidth with the best at the same power.
pub(super) fn bandwidth(paper: &Paper, method: Method) -> Result<Finding> {
    let published_mhz = paper.study.published_bandwidth_mhz();
    let mut radar = paper.radar(Radar::Multimode, method)?.instrument;
    radar.bandwidth_mhz = published_mhz;
    radar.links(method).map_err(Error::into_no_design)?;
    let Some(rows) = Rows::of(paper, method, NEAR_THE_BEST, |tried| vec![tried.bandwidth])? else {
        return Ok(Finding::too_calm());
    };
    let ours = rows.ours().tried;
    Ok(rows.finding(&format!(
        "at {:.0} W, {published_mhz} MHz scores {} times the best, which is {} MHz",
        ours.peak_power_w,
        shown(ours.bandwidth, NEAR_THE_BEST),
        ours.best_bandwidth_mhz,
    )))
}

/// Compares the radar's errors with HY-2A's and QuikSCAT's.
pub(super) fn accuracy(paper: &Paper, method: Method) -> Result<Finding> {
    let both = |tried: &Tried| vec![tried.speed, tried.direction];
    let Some(rows) = Rows::of(paper, method, COMPARABLE, both)? else {
        return Ok(Finding::too_calm());
    };
    let Tried { speed, direction, .. } = rows.ours().tried;
    let mut measured = format!(
        "its errors are {} times theirs in speed and {} in direction",
        shown(speed, COMPARABLE),
        shown(direction, COMPARABLE)
    );
    let swath_km = |radar: &Instrument| radar.geometry()[1].swath_km;
    let theirs = mean(&paper.references.each_ref().map(swath_km));
    let own = paper.resolved.asked.outer_swath_km;
    if COMPARABLE * own < theirs {
        measured += &format!(", over a swath of {own:.0} km against their {theirs:.0} km");
    }
    let mut finding = rows.finding(&measured);
    if rows.0.len() == 1 {
        if (speed.centre <= COMPARABLE) != (direction.centre <= COMPARABLE) {
            finding.standing = Standing::Partly;
        }
        finding.is_marginal = speed.spans(COMPARABLE) || direction.spans(COMPARABLE);
    }
    Ok(finding)
}
