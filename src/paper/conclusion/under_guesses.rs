//! The verdicts on bandwidth and accuracy, which follow from the table of guesses. A claim holds if
//! it passes in every row, fails if it passes in none, and otherwise depends.

use super::finding::{Finding, Standing};
use super::guesses::Tried;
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

    /// The finding. Its evidence opens with what was `measured` under our own guesses, and then
    /// gives the result for each polarization.
    fn finding(&self, paper: &Paper, measured: &str, threshold: f64) -> Finding {
        let inputs = paper.own_inputs_in_words();
        let mut evidence = format!("With {inputs}, {measured}; up to {threshold} passes.");
        if self.0.len() > 1 {
            for rows in self.0.chunk_by(|a, b| a.tried.case.inner == b.tried.case.inner) {
                let beam = beam_in_words(rows[0].tried.case.inner);
                evidence += &format!(" With {beam} it {}.", result_in_words(rows));
            }
        }
        Finding { standing: self.standing(), is_marginal: self.is_marginal(), evidence }
    }
}

/// What most of the `rows` do, and then each that does otherwise.
fn result_in_words(rows: &[Row]) -> String {
    let verb = |passes| if passes { "passes" } else { "fails" };
    let mostly_passes = 2 * rows.iter().filter(|row| row.passes).count() >= rows.len();
    let (most, others): (Vec<&Row>, Vec<&Row>) =
        rows.iter().partition(|row| row.passes == mostly_passes);
    let mut words = match others.len() {
        0 => format!("{} under every guess tried", verb(mostly_passes)),
        _ => format!("{} in {} of {} cases", verb(mostly_passes), most.len(), rows.len()),
    };
    match most.iter().filter(|row| row.is_marginal).count() {
        0 => {}
        count => words += &format!(" ({count} marginal)"),
    }
    if !others.is_empty() {
        let phrase = |row: &&Row| {
            format!(
                "{}{}",
                row.tried.case.guess.phrase(),
                if row.is_marginal { " (marginal)" } else { "" }
            )
        };
        let phrases: Vec<String> = others.iter().map(phrase).collect();
        words += &format!(", but {} {}", verb(!mostly_passes), listed(&phrases, "and"));
    }
    words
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
    let measured = format!(
        "{published_mhz} MHz scores {} times the best, which at {:.0} W is {} MHz",
        shown(ours.bandwidth, NEAR_THE_BEST),
        ours.peak_power_w,
        ours.best_bandwidth_mhz,
    );
    Ok(rows.finding(paper, &measured, NEAR_THE_BEST))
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
    let mut finding = rows.finding(paper, &measured, COMPARABLE);
    if rows.0.len() == 1 {
        if (speed.centre <= COMPARABLE) != (direction.centre <= COMPARABLE) {
            finding.standing = Standing::Partly;
        }
        finding.is_marginal = speed.spans(COMPARABLE) || direction.spans(COMPARABLE);
    }
    Ok(finding)
}
