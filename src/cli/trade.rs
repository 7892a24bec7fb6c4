//! `pencilbeam trade`.

use std::path::PathBuf;

use clap::Args;
use pencilbeam::experiment::{Candidate, Errors, Goal, MAX_RUNS, SpeedBin, SpeedRange, Trade};
use pencilbeam::flight::FlownDesign;
use pencilbeam::paper::{trade_figure, trade_report};
use pencilbeam::polars::prelude::{AnyValue, DataFrame};
use pencilbeam::prelude::*;
use pencilbeam::{Error, Result};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::inputs;
use super::output::{check_outputs, check_plot, emit_json, emit_line, progress_bar, warn};
use super::radar::Common;

#[derive(Args)]
pub struct Arguments {
    /// What is asked of the radar: multimode (the paper's radar), xband, xband-wide or a TOML file
    #[arg(default_value = "xband")]
    requirements: PathBuf,
    /// A numeric key of the requirements and its values, as in kp=0.1,0.2; repeat for more keys
    #[arg(long, value_name = "KEY=V1,V2,...", required = true)]
    vary: Vec<String>,
    /// The RMS errors in speed and direction that are good enough
    #[arg(long, value_name = "M_S,DEG", default_value = "2,20", value_parser = goal, allow_hyphen_values = true)]
    goal: Goal,
    /// The true winds: built-in scenes, whose errors are pooled, or the NetCDF files of one scene
    #[arg(long, default_values = ["low", "medium", "high"], num_args = 1..)]
    wind: Vec<PathBuf>,
    #[command(flatten)]
    common: Common,
    /// How each cell's wind is chosen from its ambiguities: median (the paper's filter), nudged
    /// (by a background wind), intervals, analysis (the best estimate) or closest (uses the truth)
    #[arg(long, default_value = "nudged")]
    selection: Selection,
    /// How many runs to pool on each scene; their spread shows which designs are marginal
    #[arg(long, default_value_t = Trade::DEFAULT_RUNS as u64, value_parser = clap::value_parser!(u64).range(1..=MAX_RUNS as u64))]
    runs: u64,
    /// Write a row for each design
    #[arg(long, value_name = "TRADE.csv")]
    out: Option<PathBuf>,
    /// Draw the errors against mean power
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
}

fn goal(text: &str) -> Result<Goal, &'static str> {
    let positive = |part: &str| part.trim().parse().ok().filter(|&value: &f64| value > 0.0);
    let parsed = text.split_once(',').and_then(|(speed, direction)| {
        Some(Goal { speed_m_s: positive(speed)?, direction: Degrees(positive(direction)?) })
    });
    let possible = parsed.filter(|goal| goal.speed_m_s <= 100.0 && goal.direction.0 <= 180.0);
    possible.ok_or("give a speed up to 100 m/s and an angle up to 180°, both positive, as in 2,20")
}

/// Adds `KEY=V1,V2,...` to the trade.
fn vary(trade: &mut Trade, text: &str) -> Result<()> {
    let Some((key, list)) = text.split_once('=') else {
        return Err(Error::Invalid("give a key and its values, as in kp=0.1,0.2".into()));
    };
    let number = |word: &str| {
        let complaint =
            || format!("`{word}` is no number; separate the numbers with commas, and give no unit");
        word.trim().parse::<f64>().map_err(|_| Error::Invalid(complaint()))
    };
    let words = list.split(',').filter(|_| !list.trim().is_empty());
    trade.vary(key, words.map(number).collect::<Result<Vec<f64>>>()?).map(drop)
}

/// One row of a frame. Its nulls are left out, but for a design's measure that has no value.
struct Row<'a> {
    frame: &'a DataFrame,
    index: usize,
    has_design: bool,
}

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for column in self.frame.columns() {
            let name = column.name().as_str();
            match column.get(self.index) {
                Ok(AnyValue::Float64(number)) => map.serialize_entry(name, &number)?,
                Ok(AnyValue::Boolean(flag)) => map.serialize_entry(name, &flag)?,
                Ok(AnyValue::String(text)) => map.serialize_entry(name, text)?,
                _ if self.has_design && column.dtype().is_float() => {
                    map.serialize_entry(name, &())?
                }
                _ => {}
            }
        }
        map.end()
    }
}

#[derive(serde::Serialize)]
struct Flown {
    speed_rms_m_s: f64,
    direction_rms_deg: Degrees,
    meets_goal: bool,
}

impl From<FlownDesign> for Flown {
    fn from(FlownDesign { errors, meets_goal, .. }: FlownDesign) -> Self {
        Self {
            speed_rms_m_s: errors.speed.rms_m_s,
            direction_rms_deg: errors.direction.rms_deg,
            meets_goal,
        }
    }
}

#[derive(serde::Serialize)]
struct Output<'a> {
    method: Method,
    selection: Selection,
    #[serde(skip_serializing_if = "Option::is_none")]
    speeds_m_s: Option<SpeedRange>,
    runs: u64,
    designs: Vec<Row<'a>>,
    /// The index of the design that meets the goal with the least mean power.
    cheapest: Option<usize>,
    /// The errors of that design in each bin of the true speed.
    cheapest_by_speed: Option<Vec<SpeedBin>>,
    /// Its errors in one orbit, if it can be flown.
    cheapest_flown: Option<Flown>,
    /// The index of the design of least mean power that meets the goal and is not marginal.
    cheapest_clear: Option<usize>,
    background: Option<Errors>,
    background_meets_goal: bool,
}

impl Arguments {
    fn scenes(&self) -> Result<Vec<Scene>> {
        let is_built_in = |name: &PathBuf| name.to_string_lossy().parse::<Scene>().is_ok();
        let files_a_scene = if self.wind.iter().any(is_built_in) { 1 } else { self.wind.len() };
        self.wind.chunks(files_a_scene).map(|wind| self.common.reading.scene(wind, None)).collect()
    }

    fn trade(&self) -> Result<Trade> {
        let mut trade = Trade::new(inputs::requirements(&self.requirements)?);
        for text in &self.vary {
            let shown: String = text.chars().take(40).collect();
            let blame = |error| Error::Invalid(format!("--vary {shown}: {error}"));
            vary(&mut trade, text).map_err(blame)?;
        }
        trade.method = self.common.method;
        trade.selection = self.selection;
        trade.seed = self.common.seed;
        trade.runs = self.runs as usize;
        trade.goal = self.goal;
        trade.speeds = self.common.speeds;
        trade.scenes = self.scenes()?;
        Ok(trade)
    }

    pub fn run(self) -> Result<()> {
        check_outputs(&[&self.out, &self.plot], self.wind.iter().chain([&self.requirements]))?;
        check_plot(&self.plot)?;
        let mut trade = self.trade()?;
        let bar = progress_bar(trade.combinations());
        let advancing = bar.clone();
        trade.on_progress(move || advancing.inc(1));
        let traded = trade.run().map_err(|error| inputs::blame_wind(error, &self.wind))?;
        bar.finish_and_clear();

        self.plot.iter().try_for_each(|path| trade_figure(&traded).save(path))?;
        self.out.iter().try_for_each(|path| traded.write(path))?;
        warn(&traded.warnings);
        if !self.common.json {
            return emit_line(trade_report(&traded)?);
        }
        let frame = traded.frame()?;
        let row = |(index, candidate): (usize, &Candidate)| Row {
            frame: &frame,
            index,
            has_design: candidate.scored.is_ok(),
        };
        let cheapest = traded.cheapest();
        let chosen = traded.designs().find(|(index, _)| Some(*index) == cheapest);
        let flown = chosen.map(|(_, scored)| traded.fly(scored));
        if let Some(Err(error)) = &flown {
            warn(&[format!("the cheapest design cannot be flown: {error}")]);
        }
        emit_json(&Output {
            method: traded.method,
            selection: traded.selection,
            speeds_m_s: traded.speeds,
            runs: self.runs,
            designs: traded.candidates.iter().enumerate().map(row).collect(),
            cheapest,
            cheapest_by_speed: chosen.map(|(_, scored)| scored.by_speed()),
            cheapest_flown: flown.and_then(Result::ok).map(Flown::from),
            cheapest_clear: traded.cheapest_clear(),
            background_meets_goal: traded.background_meets_goal(),
            background: traded.designs().next().map(|(_, scored)| scored.background),
        })
    }
}
