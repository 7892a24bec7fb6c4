//! Does the paper hold? Its four claims, each tested on its own radar.

use std::fmt;

use crate::design::Design;
use crate::error::{Result, choose};
use crate::experiment::{Experiment, Noise, REAL};
use crate::gmf::Polarization;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::results::bandwidth::NEAR_THE_BEST;
use crate::paper::results::replication::{FACTOR, Pair};
use crate::paper::shared::{
    DIRECTION, Interval, METHODS, Radar, SPEED, if_designed, mean, midpoints, ratios,
};
use crate::plot::Table;

/// Two radars are comparable in a quantity if they agree within this factor.
const COMPARABLE: f64 = 1.25;

/// How one of the paper's four claims stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum_macros::Display)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Standing {
    /// It passes its whole test.
    Holds,
    /// It passes a part of its test.
    Partly,
    /// It does not pass.
    Fails,
    /// Our errors differ from the paper's. That is no failure of the paper, whose scenes we lack.
    #[strum(to_string = "not reproduced")]
    NotReproduced,
    /// The study has no design to test it on, or no wind.
    Untested,
}

/// What the test of one claim found, under one method.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The verdict.
    pub standing: Standing,
    /// Whether the 95% interval over the study's seeds spans a threshold, so that another seed may
    /// give another verdict.
    pub is_marginal: bool,
    /// The figures behind the verdict, in words.
    pub evidence: String,
}

impl Finding {
    fn untested(reason: impl Into<String>) -> Self {
        Self { standing: Standing::Untested, is_marginal: false, evidence: reason.into() }
    }

    /// The verdict, with a note if it is marginal.
    fn verdict(&self) -> String {
        format!("{}{}", self.standing, if self.is_marginal { " (marginal)" } else { "" })
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.verdict(), self.evidence)
    }
}

const TOO_CALM: &str = "a scene is too calm to be scored";

#[derive(Clone, Copy)]
struct Claim {
    id: &'static str,
    statement: &'static str,
    test: fn(&Paper, Method) -> Result<Finding>,
}

const CLAIMS: [Claim; 4] = [
    Claim { id: "design", statement: "The seven steps give a realistic radar", test: design },
    Claim { id: "bandwidth", statement: "1 MHz is the best bandwidth", test: bandwidth },
    Claim {
        id: "accuracy",
        statement: "Its winds are as good as HY-2's and QuikSCAT's",
        test: accuracy,
    },
    Claim { id: "errors", statement: "The errors are those of its Tables 6 and 7", test: errors },
];

impl Claim {
    fn finding(&self, paper: &Paper, method: Method) -> Result<Finding> {
        match (self.test)(paper, method) {
            Err(error) if error.is_no_design() => Ok(Finding::untested("there is no design")),
            found => found,
        }
    }
}

impl Paper {
    /// Tests one of the paper's four claims: `design`, `bandwidth`, `accuracy` or `errors`.
    pub fn finding(&self, id: &str, method: Method) -> Result<Finding> {
        choose("claim", id, &CLAIMS.map(|claim| (claim.id, claim)))?.finding(self, method)
    }

    /// All four claims under both methods, as paragraphs for a terminal.
    pub fn findings_in_words(&self) -> Result<String> {
        let mut text = format!("Does the paper hold? {}\n", self.study.radar_origin());
        for claim in CLAIMS {
            text += &format!("\n{}\n", claim.statement);
            for (method, heading) in METHODS.into_iter().zip(["  As printed: ", "  Corrected:  "]) {
                text += &hanging(heading, &claim.finding(self, method)?.to_string());
            }
        }
        Ok(text)
    }
}

/// `text` after a `heading`, in lines that fit a terminal and start under its first word.
fn hanging(heading: &str, text: &str) -> String {
    const WIDTH: usize = 66;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    format!("{heading}{}\n", lines.join(&format!("\n{:1$}", "", heading.len())))
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let mut rows = Vec::new();
    for claim in CLAIMS {
        let printed = claim.finding(paper, Method::Printed)?;
        let corrected = claim.finding(paper, Method::Corrected)?;
        rows.push(vec![claim.id.into(), claim.statement.into(), printed.into(), corrected.into()]);
    }
    Table::of(&["id", "claim", "printed", "corrected"], rows)?.headed(&[
        ("claim", "The paper's claim"),
        ("printed", "With its equations as printed"),
        ("corrected", "With its equations corrected"),
    ])
}

/// Designs HY-2A's and QuikSCAT's missions, and compares the results with the real radars.
fn design(paper: &Paper, method: Method) -> Result<Finding> {
    let [hy2, quikscat] = &paper.references;
    let designs =
        [Design::new(&paper.mission(hy2), method)?, Design::new(&paper.mission(quikscat), method)?];
    let over_real = |value: fn(&Instrument) -> f64| {
        [0, 1].map(|i| value(&designs[i].instrument) / value(&paper.references[i]))
    };
    let rotation = over_real(|radar| radar.rotation_rpm);
    let prf = over_real(|radar| radar.prf_hz);
    let power = over_real(|radar| radar.peak_power_w);
    let agree =
        |ratios: [f64; 2]| ratios.iter().all(|ratio| ratio.max(ratio.recip()) <= COMPARABLE);
    let standing = match (agree(rotation) && agree(prf), agree(power)) {
        (true, true) => Standing::Holds,
        (true, false) => Standing::Partly,
        (false, _) => Standing::Fails,
    };
    let both = |[a, b]: [f64; 2]| format!("{a:.2} and {b:.2}");
    let mut evidence = format!(
        "for HY-2A and QuikSCAT the steps give {} times the real rotation, {} times the PRF and {} \
         times the power; the antennas are {} m long and achieve a Kp of {}",
        both(rotation),
        both(prf),
        both(power),
        both(designs.each_ref().map(|design| design.antenna_m.range.max(design.antenna_m.azimuth))),
        both(designs.each_ref().map(|design| design.achieved_kp[1])),
    );
    if let Some(coarse) =
        if_designed(Design::new(&paper.mission_at_own_footprint(quikscat), method))?
    {
        let ratio = coarse.rotation_rpm / quikscat.rotation_rpm;
        evidence += &format!(
            "; cells as large as QuikSCAT's footprint, in place of 25 km, give {ratio:.2} times \
             its rotation"
        );
    }
    Ok(Finding { standing, is_marginal: false, evidence })
}

/// Compares the radar's own bandwidth with the best at the same power.
fn bandwidth(paper: &Paper, method: Method) -> Result<Finding> {
    let radar = paper.radar(Radar::Multimode, method)?.instrument;
    let sweep = paper.fixed_power(method, Noise::DrawnPower, paper.study.seeds)?;
    let ratio = Interval::of_mean(&sweep.ratios_to_best(radar.bandwidth_mhz));
    if ratio.centre.is_nan() {
        return Ok(Finding::untested(TOO_CALM));
    }
    let by_power = paper.power_sweep(method, radar.inner.polarization)?;
    let points = by_power.iter().flat_map(|sweep| &sweep.points).collect::<Vec<_>>();
    let stretches = points.split(|point| point.over_best > NEAR_THE_BEST);
    let stretches = stretches.filter_map(|stretch| match stretch {
        [] => None,
        [only] => Some(format!("at {} W", only.peak_power_w)),
        [first, .., last] => {
            Some(format!("from {} to {} W", first.peak_power_w, last.peak_power_w))
        }
    });
    let mut powers = stretches.collect::<Vec<_>>().join(" and ");
    if powers.is_empty() {
        powers = "at none of the powers tried".into();
    }
    let [low, medium, high] = [0, 1, 2].map(|scene| sweep.best_on(scene).bandwidth_mhz);
    Ok(Finding {
        standing: if ratio.centre <= NEAR_THE_BEST { Standing::Holds } else { Standing::Fails },
        is_marginal: ratio.spans(NEAR_THE_BEST),
        evidence: format!(
            "at {:.0} W, {} MHz scores {:.2} times the best, which is {} MHz; it is within a \
             tenth of the best {powers}; low, medium and high winds alone prefer {low}, {medium} \
             and {high} MHz",
            radar.peak_power_w,
            radar.bandwidth_mhz,
            ratio.centre,
            sweep.best().bandwidth_mhz,
        ),
    })
}

/// A radar's errors from 3 m/s up on the real scenes, over the mean of the references'.
struct Ratios {
    speed: Interval,
    direction: Interval,
}

impl Ratios {
    fn of(paper: &Paper, radar: &Experiment) -> Result<Self> {
        let pooled = |radar: &Experiment| paper.testbed.pooled(radar, &REAL, paper.study.seeds);
        let own = pooled(radar)?;
        let hy2 = pooled(&paper.radar(Radar::Hy2, radar.method)?)?;
        let quikscat = pooled(&paper.radar(Radar::Quikscat, radar.method)?)?;
        let [speed, direction] = [SPEED, DIRECTION].map(|quantity| {
            let [own, hy2, quikscat]: [Vec<f64>; 3] = [&own, &hy2, &quikscat]
                .map(|runs| runs.iter().map(|run| (quantity.rms)(&run.without_calms())).collect());
            Interval::of_mean(&ratios(&own, &midpoints(&hy2, &quikscat)))
        });
        Ok(Self { speed, direction })
    }

    fn finding(&self) -> Finding {
        let Self { speed, direction } = self;
        Finding {
            standing: match [speed, direction].map(|ratio| ratio.centre <= COMPARABLE) {
                [true, true] => Standing::Holds,
                [false, false] => Standing::Fails,
                _ => Standing::Partly,
            },
            is_marginal: speed.spans(COMPARABLE) || direction.spans(COMPARABLE),
            evidence: format!(
                "its errors are {:.2} times theirs in speed and {:.2} in direction",
                speed.centre, direction.centre
            ),
        }
    }
}

fn accuracy(paper: &Paper, method: Method) -> Result<Finding> {
    let radar = paper.radar(Radar::Multimode, method)?;
    let own = Ratios::of(paper, &radar)?;
    if (own.speed.centre + own.direction.centre).is_nan() {
        return Ok(Finding::untested(TOO_CALM));
    }
    let mut finding = own.finding();
    if radar.instrument.inner.polarization != Polarization::HH
        && let Some(asked) = paper.with_inner_beam(Polarization::HH)?
    {
        let with_hh = Ratios::of(paper, &paper.designed(&asked, &asked.gmf, method)?)?;
        finding.evidence += &format!(
            "; with an HH inner beam the ratios are {:.2} and {:.2}, and it {}",
            with_hh.speed.centre,
            with_hh.direction.centre,
            with_hh.finding().verdict().replace("partly", "partly holds"),
        );
    }
    let swath_km = |radar: &Instrument| radar.geometry()[1].swath_km;
    let theirs = mean(&paper.references.each_ref().map(swath_km));
    let own = swath_km(&radar.instrument);
    if COMPARABLE * own < theirs {
        finding.evidence += &format!("; but its swath is {own:.0} km, and theirs {theirs:.0}");
    }
    Ok(finding)
}

fn rms(values: &[f64]) -> f64 {
    mean(&values.iter().map(|value| value * value).collect::<Vec<_>>()).sqrt()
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

/// Compares every published error with ours.
fn errors(paper: &Paper, method: Method) -> Result<Finding> {
    paper.radar(Radar::Multimode, method)?;
    let pairs = paper.pairs(method)?;
    // |ln| of our error over the paper's, from every `step`th run of each pair.
    let misses = |first: usize, step: usize| -> Vec<f64> {
        let miss = |pair: &Pair| {
            let runs = pair.runs.iter().copied().skip(first % pair.runs.len()).step_by(step);
            (mean(&runs.collect::<Vec<_>>()) / pair.published).ln().abs()
        };
        pairs.iter().map(miss).collect()
    };
    let worst = |misses: &[f64]| misses.iter().copied().fold(0.0, f64::max);
    let overall = misses(0, 1);
    if !rms(&overall).is_finite() {
        return Ok(Finding::untested(TOO_CALM));
    }
    // The runs are shared out among the seeds to find how far a measure would move with them.
    let seeds = paper.study.seeds;
    let could_cross = |measure: &dyn Fn(&[f64]) -> f64, threshold: f64| {
        let by_seed: Vec<f64> = (0..seeds).map(|seed| measure(&misses(seed, seeds))).collect();
        let interval = Interval::of_mean(&by_seed);
        (measure(&overall) - threshold).abs() < interval.high - interval.centre
    };
    let constant = left_by_a_constant(&pairs);
    let within = |factor: f64| overall.iter().filter(|&&miss| miss <= factor.ln()).count();
    Ok(Finding {
        standing: match (within(FACTOR) == pairs.len(), rms(&overall) < constant) {
            (true, _) => Standing::Holds,
            (false, true) => Standing::Partly,
            (false, false) => Standing::NotReproduced,
        },
        is_marginal: could_cross(&worst, FACTOR.ln()) || could_cross(&rms, constant),
        evidence: format!(
            "{} of its {} values are within a factor of {FACTOR} of ours, and {} within a factor \
             of 2; the RMS of the log ratios is {:.2}, where one constant for speed and one for \
             direction leave {constant:.2}",
            within(FACTOR),
            pairs.len(),
            within(2.0),
            rms(&overall),
        ),
    })
}
