//! A claim's verdict over all the plausible studies, and the tables that say what it depends on.

use super::criteria::CRITERIA;
use super::deciding::{Count, Point, Split};
use super::trials::{Draw, Input, Plausible};
use crate::error::Result;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{Interval, METHODS, shown};
use crate::plot::{Cell, Table, significant};

/// A claim holds if it passes in nine draws of this many, and fails if in at most one.
const TENTHS: usize = 10;

/// One of [`CRITERIA`], or the three main ones at once.
#[derive(Clone, Copy)]
pub(crate) enum Question {
    Claim(usize),
    Together,
}

impl Question {
    fn all() -> impl Iterator<Item = Self> {
        (0..CRITERIA.len()).map(Self::Claim).chain([Self::Together])
    }

    fn id(self) -> &'static str {
        match self {
            Self::Claim(claim) => CRITERIA[claim].id.into_str(),
            Self::Together => "together",
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Claim(claim) => CRITERIA[claim].claim,
            Self::Together => "Bandwidth, accuracy and swath together",
        }
    }

    /// None if the draw has no measure for it.
    fn passes(self, draw: &Draw) -> Option<bool> {
        match self {
            Self::Claim(claim) => draw.passes(claim),
            Self::Together => draw.passes_main_claims(),
        }
    }
}

/// The input that best separates passing from failing draws.
#[derive(Clone, Copy)]
pub(crate) struct Deciding {
    pub(crate) input: Input,
    pub(crate) split: Split,
}

impl Deciding {
    /// As in "peak_power_w from 41.2 to 310", with a warning if the input may play no part.
    pub(crate) fn interval(&self) -> String {
        let [low, high] = [self.split.low, self.split.high].map(|end| significant(end, 3));
        let doubt = if self.split.is_beyond_chance() { "" } else { " (may be chance)" };
        format!("{} from {low} to {high}{doubt}", self.input.name())
    }

    /// As in "at 41–310 W".
    fn in_brief(&self) -> String {
        let Split { low, high, has_floor, has_ceiling, .. } = self.split;
        let [low, high] = [low, high].map(|end| significant(end, 2).replace('-', "−"));
        let (name, unit) = match self.input.name() {
            "peak_power_w" => ("", " W"),
            "kp" => ("a Kp of ", ""),
            "pulse_width_ms" => ("a pulse of ", " ms"),
            "noise_figure_db" => ("a noise figure of ", " dB"),
            "system_loss_db" => ("a loss of ", " dB"),
            "reference_sigma0_db" => ("a reference σ⁰ of ", " dB"),
            key => (&*format!("{key} = "), ""),
        };
        match (has_floor, has_ceiling) {
            (true, false) => format!("at {name}{low}{unit} or more"),
            (false, true) => format!("at {name}{high}{unit} or less"),
            _ if self.split.low < 0.0 => format!("at {name}{low} to {high}{unit}"),
            _ => format!("at {name}{low}–{high}{unit}"),
        }
    }
}

/// How one question fares over the draws that have a design under one method.
pub(crate) struct Overall {
    pub(crate) count: Count,
    /// None if the draws all agree.
    pub(crate) deciding: Option<Deciding>,
}

impl Overall {
    pub(crate) fn of(plausible: &Plausible, question: Question, method: Method) -> Self {
        let draws = plausible.under(method);
        let mut deciding: Option<Deciding> = None;
        // A tie goes to the earlier input, and so never to the peak power.
        for &input in &plausible.inputs {
            let point = |draw: &&Draw| {
                Some(Point { value: draw.input(input), passes: question.passes(draw)? })
            };
            if let Some(split) = Split::best(draws.iter().filter_map(point).collect())
                && deciding.is_none_or(|best| split.separation > best.split.separation)
            {
                deciding = Some(Deciding { input, split });
            }
        }
        Self { count: Count::of(draws.iter().filter_map(|draw| question.passes(draw))), deciding }
    }

    /// It is blank if no draw has a design.
    pub(crate) fn verdict(&self) -> &'static str {
        let Count { passing, draws } = self.count;
        match passing * TENTHS {
            _ if draws == 0 => "",
            tenths if tenths >= (TENTHS - 1) * draws => "holds",
            tenths if tenths <= draws => "fails",
            _ => "depends",
        }
    }

    /// The deciding input, if the verdict depends on one.
    pub(crate) fn dependence(&self) -> Option<Deciding> {
        self.deciding.filter(|_| self.verdict() == "depends")
    }

    /// The share that passes, and the ends of its 95% interval.
    pub(crate) fn share_cells(&self) -> [Cell; 3] {
        Interval::of_share(self.count.passing, self.count.draws).cells(3)
    }

    /// As in "depends: it passes in 28 of 91 trials, and in 24 of the 30 at 74–641 W".
    fn in_words(&self) -> String {
        let Count { passing, draws } = self.count;
        if draws == 0 {
            return "no trial has a design and a measure".into();
        }
        let verdict = format!("{}: it passes in {passing} of {draws} trials", self.verdict());
        match self.dependence() {
            Some(deciding) if deciding.split.is_beyond_chance() => {
                let Count { passing, draws } = deciding.split.inside;
                format!("{verdict}, and in {passing} of the {draws} {}", deciding.in_brief())
            }
            Some(_) => format!("{verdict}, and no single input explains the rest"),
            None => verdict,
        }
    }
}

pub(crate) fn answer(paper: &Paper) -> Result<Table> {
    let plausible = paper.plausible()?;
    let row = |question: Question| {
        let [printed, corrected] =
            METHODS.map(|method| Overall::of(&plausible, question, method).in_words());
        vec![question.words().into(), printed.into(), corrected.into()]
    };
    Table::of(&["claim", "printed", "corrected"], Question::all().map(row))?.headed(&[
        ("claim", "Test"),
        ("printed", "With the equations as printed"),
        ("corrected", "With the equations corrected"),
    ])
}

/// The share that passes under each model, as in "masuko 0.55; xmod2-dlr 0.88".
fn by_model(paper: &Paper, draws: &[&Draw], question: Question) -> String {
    let share = |model: &String| {
        let under_it = draws.iter().filter(|draw| draw.study.requirements.gmf == *model);
        let count = Count::of(under_it.filter_map(|draw| question.passes(draw)));
        (count.draws > 0).then(|| format!("{} {:.2}", shown(model), count.share()))
    };
    paper.study.verdict_models.iter().filter_map(share).collect::<Vec<_>>().join("; ")
}

pub(crate) fn sensitivity(paper: &Paper) -> Result<Table> {
    let header = [
        "id",
        "method",
        "overall",
        "share",
        "share_low",
        "share_high",
        "share by model",
        "deciding input",
        "from",
        "to",
        "share inside",
        "draws inside",
        "share outside",
        "beyond chance",
    ];
    let plausible = paper.plausible()?;
    let mut rows = Vec::new();
    for question in Question::all() {
        for method in METHODS {
            let overall = Overall::of(&plausible, question, method);
            let mut row = vec![question.id().into(), method.into(), overall.verdict().into()];
            row.extend(overall.share_cells());
            row.push(by_model(paper, &plausible.under(method), question).into());
            if let Some(Deciding { input, split }) = overall.dependence() {
                row.push(input.name().into());
                row.extend([split.low, split.high].map(|end| Cell::significant(end, 3)));
                row.push(Cell::Number(split.inside.share(), 2));
                row.push(Cell::Number(split.inside.draws as f64, 0));
                row.push(Cell::Number(split.outside.share(), 2));
                row.push(if split.is_beyond_chance() { "yes" } else { "no" }.into());
            }
            row.resize(header.len(), Cell::MISSING);
            rows.push(row);
        }
    }
    Table::of(&header, rows)?.viewed(
        &[
            ("id", "Test"),
            ("method", "Equations"),
            ("deciding input", "Input"),
            ("from", "From"),
            ("to", "To"),
            ("share inside", "Share that passes there"),
            ("share outside", "Share elsewhere"),
            ("beyond chance", "More than chance?"),
        ],
        |row| row.has("overall", &["depends"]),
    )
}
