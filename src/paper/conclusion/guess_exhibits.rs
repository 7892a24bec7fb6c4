//! The table of guesses, and the figure that shows it at a glance.

use super::guesses::{Case, Guess, SHORT_PULSE_MS, SHORT_REFERENCE_PULSE_MS, Tried};
use crate::error::Result;
use crate::experiment::OFF_TRACK_KM;
use crate::gmf::Polarization;
use crate::paper::Paper;
use crate::paper::shared::{
    COMPARABLE, GREY, Interval, METHODS, NEAR_THE_BEST, PALE_GREY, capitalised, header,
    inner_beam_colour, inner_beam_label, method_label,
};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

impl Guess {
    fn label(self, paper: &Paper) -> String {
        match self {
            Self::Ours => capitalised(paper.own_inputs_in_words()),
            Self::HalfPower => "Half the power".into(),
            Self::DoublePower => "Twice the power".into(),
            Self::DesignedPower => "The seven steps' power".into(),
            Self::ShortPulse => format!("A pulse of {SHORT_PULSE_MS} ms"),
            Self::OffTrack => format!("No cells within {OFF_TRACK_KM} km"),
            Self::NoBackground => "No forecast to help".into(),
            Self::OtherModel => "Ku-band backscatter".into(),
            Self::OtherScenes => "Other wind fields".into(),
            Self::NarrowerSwath => "Swaths a fifth narrower".into(),
            Self::ShortReferencePulse => format!("HY-2A's pulse {SHORT_REFERENCE_PULSE_MS} ms"),
            Self::InOrbit => "In orbit, with gusts".into(),
        }
    }
}

impl Tried {
    /// The larger of the two ratios of errors, which decides the claim on accuracy.
    fn worse_error(&self) -> Interval {
        if self.direction.centre > self.speed.centre { self.direction } else { self.speed }
    }
}

const COLUMNS: [&str; 9] = [
    "guess",
    "method",
    "inner_polarization",
    "best_bandwidth_mhz",
    "bandwidth",
    "speed",
    "direction",
    "within_factor",
    "peak_power_w",
];

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let own_beam = paper.inner_beams()[0];
    let mut rows = Vec::new();
    for method in METHODS {
        for tried in paper.tried(method)?.iter() {
            let Case { guess, inner, .. } = tried.case;
            let within = if inner == own_beam { paper.within_factor(guess, method)? } else { None };
            let ratios =
                [tried.bandwidth, tried.speed, tried.direction].map(|ratio| ratio.cells(2));
            let mut row = vec![guess.into(), method.into(), inner.into()];
            row.push(Cell::exact(tried.best_bandwidth_mhz));
            row.extend(ratios.iter().map(|[centre, ..]| centre.clone()));
            row.push(within.map_or(Cell::MISSING, |count| Cell::Number(count as f64, 0)));
            row.push(Cell::Number(tried.peak_power_w, 0));
            row.extend(ratios.into_iter().flat_map(|[_, low, high]| [low, high]));
            rows.push(row);
        }
    }
    let mut names = header(&COLUMNS, &[]);
    for ratio in ["bandwidth", "speed", "direction"] {
        names.extend([format!("{ratio}_low"), format!("{ratio}_high")]);
    }
    Ok(Table::of(&names, rows)?.with_view(view(paper)?))
}

/// A row for each guess and method, with the polarizations side by side.
fn view(paper: &Paper) -> Result<Table> {
    let beams = paper.inner_beams();
    let mut headings = vec!["Equations".to_owned(), "Guess".into()];
    for inner in &beams {
        headings.push(format!("{inner}: score over the best (its MHz)"));
        headings.push(format!("{inner}: speed error over theirs"));
        headings.push(format!("{inner}: direction error over theirs"));
    }
    let mut rows = Vec::new();
    for method in METHODS {
        let tried = paper.tried(method)?;
        for guess in paper.open_guesses() {
            let mut row: Vec<Cell> = vec![method_label(method).into(), guess.label(paper).into()];
            for tried in tried.iter().filter(|tried| tried.case.guess == guess) {
                row.push(match tried.bandwidth.centre {
                    ratio if ratio.is_nan() => Cell::MISSING,
                    ratio => format!("{ratio:.2} ({})", tried.best_bandwidth_mhz).into(),
                });
                row.extend(
                    [tried.speed, tried.direction].map(|ratio| Cell::Number(ratio.centre, 2)),
                );
            }
            if row.len() == headings.len() {
                rows.push(row);
            }
        }
    }
    Table::of(&headings, rows)
}

/// One claim of the figure.
pub(super) struct Measure {
    title: String,
    axis: &'static str,
    threshold: f64,
    ratio: fn(&Tried) -> Interval,
    is_tried_under: fn(Guess) -> bool,
}

impl Measure {
    pub(super) fn accuracy() -> Self {
        Self {
            title: "Are its winds as good?".into(),
            axis: "Its error over HY-2A's and QuikSCAT's",
            threshold: COMPARABLE,
            ratio: Tried::worse_error,
            is_tried_under: |_| true,
        }
    }

    /// An axis that holds the threshold, and the ratios of both methods.
    pub(super) fn x_axis(&self, all: &[Tried]) -> Axis {
        const ROOM: f64 = 1.05;
        let ratios = || all.iter().map(self.ratio);
        // An interval from few seeds can reach far, so it widens the axis only so much.
        let low = ratios().map(|ratio| ratio.low.max(ratio.centre / 2.0)).fold(1.0, f64::min);
        let high = ratios().map(|ratio| ratio.high).fold(self.threshold, f64::max);
        let ticks = [0.1, 0.2, 0.5, 0.7, 1.0, self.threshold, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0];
        let is_wide = high / low > 6.0;
        let is_kept = |tick: &f64| !is_wide || ![0.7, self.threshold, 1.5].contains(tick);
        let ticks: Vec<f64> = ticks.into_iter().filter(is_kept).collect();
        Axis::new(self.axis).logarithmic().range(low / ROOM, high * ROOM).ticks(&ticks)
    }

    pub(super) fn chart(&self, paper: &Paper, title: String, x: Axis, tried: &[Tried]) -> Chart {
        /// How far a dot lies above or below the middle of its row.
        const OFFSET: f64 = 0.16;
        let mut guesses = paper.open_guesses();
        guesses.retain(|&guess| (self.is_tried_under)(guess));
        guesses.reverse();
        let labels: Vec<String> = guesses.iter().map(|guess| guess.label(paper)).collect();
        let y = Axis::new("").categories(&labels.iter().map(String::as_str).collect::<Vec<_>>());
        let (left, _) = x.ends();
        let (bottom, top) = y.ends();
        let mut chart = Chart::new(title, x, y);
        let passing =
            [(left, bottom), (self.threshold, bottom), (self.threshold, top), (left, top)];
        chart.add("the claim passes", Style::Area, PALE_GREY, passing);
        chart.upright("threshold", GREY, self.threshold);

        for inner in paper.inner_beams() {
            let colour = inner_beam_colour(inner);
            let offset = if inner == Polarization::HH { -OFFSET } else { OFFSET };
            let mut dots = Vec::new();
            for (place, &guess) in guesses.iter().enumerate() {
                let is_here =
                    |tried: &&Tried| (tried.case.guess, tried.case.inner) == (guess, inner);
                let Some(ratio) = tried.iter().find(is_here).map(self.ratio) else { continue };
                let height = place as f64 + offset;
                chart.add("", Style::Line, colour, [(ratio.low, height), (ratio.high, height)]);
                dots.push((ratio.centre, height));
            }
            chart.add(inner_beam_label(inner), Style::Markers, colour, dots);
        }
        chart
    }
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let mhz = paper.study.published_bandwidth_mhz();
    let bandwidth = Measure {
        title: format!("Is {mhz} MHz the best?"),
        axis: "Its score over the best bandwidth's",
        threshold: NEAR_THE_BEST,
        ratio: |tried| tried.bandwidth,
        is_tried_under: Guess::searches_bandwidth,
    };
    let [printed, corrected] = METHODS.map(|method| paper.tried(method));
    let by_method = [printed?, corrected?];
    let all = [&by_method[0][..], &by_method[1][..]].concat();
    let mut charts = Vec::new();
    for measure in [bandwidth, Measure::accuracy()] {
        for (method, tried) in METHODS.into_iter().zip(&by_method) {
            let title = format!("{} {}", measure.title, capitalised(method_label(method)));
            charts.push(measure.chart(paper, title, measure.x_axis(&all), tried));
        }
    }
    Ok(Figure::new(2, charts))
}
