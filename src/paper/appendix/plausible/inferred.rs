//! What the authors' inputs may have been: the plausible study that bears out their three main
//! claims and comes nearest to their Table 6. This is inference from their results, and sets no
//! default.

use std::path::Path;

use super::trials::{Draw, Plausible};
use crate::error::Result;
use crate::experiment::{REAL, Reading};
use crate::paper::Paper;
use crate::paper::shared::{
    DIRECTION, METHODS, Radar, SPEED, capitalised, header, if_designed, in_words, shown,
};
use crate::paper::study::Study;
use crate::plot::{Cell, Table};

pub(crate) const FILE: &str = "inferred.toml";
const HEADING: &str =
    "# INFERRED from the paper's results: these are not its inputs, and no default.";

/// The RMS of the log ratios of a draw's six errors to the paper's.
fn distance(draw: &Draw) -> f64 {
    let mut squares = 0.0;
    for (errors, scene) in draw.errors.iter().zip(REAL) {
        let theirs = draw.study.published_errors(Radar::Xband, scene);
        squares += (errors.speed.rms_m_s / theirs.speed_m_s).ln().powi(2);
        squares += (errors.direction.rms_deg.0 / theirs.direction_deg).ln().powi(2);
    }
    (squares / (2 * REAL.len()) as f64).sqrt()
}

/// The draws that pass the three main claims, the nearest first.
fn ranked(plausible: &Plausible) -> Vec<&Draw> {
    let mut draws: Vec<&Draw> =
        plausible.draws.iter().filter(|draw| draw.passes_main_claims() == Some(true)).collect();
    draws.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    draws
}

/// The nearest that can be a study of its own, which needs designs under both methods.
fn nearest<'a>(paper: &Paper, plausible: &'a Plausible) -> Option<&'a Draw> {
    let is_whole =
        |draw: &&Draw| METHODS.iter().all(|&method| paper.has_designs(&draw.study, method));
    ranked(plausible).into_iter().find(is_whole)
}

impl Paper {
    fn study_of(&self, draw: &Draw) -> Study {
        Study { seeds: self.study.seeds, ..draw.study.clone() }
    }

    /// Saves the nearest draw as `inferred.toml`, if there is one.
    pub(crate) fn publish_inferred_study(&self, folder: &Path) -> Result<()> {
        let plausible = self.plausible()?;
        let Some(draw) = nearest(self, &plausible) else { return Ok(()) };
        let heading = format!(
            "{HEADING}\n\
             # Under `{}`, plausible study {} passes the paper's claims on bandwidth, accuracy and\n\
             # swath, with a peak power of {:.1} W, and lies nearest to its Table 6.\n",
            draw.method, draw.number, draw.peak_power_w
        );
        self.study_of(draw).save(folder, FILE, &heading)
    }
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let header = header(&["error", "scene", "paper", "as drawn"], &["rerun", "our study"]);
    let plausible = paper.plausible()?;
    let Some(draw) = nearest(paper, &plausible) else { return Table::of(&header, []) };
    let rerun = Paper::from_study(paper.study_of(draw))?;
    let mut rows = Vec::new();
    for quantity in [SPEED, DIRECTION] {
        for (index, scene) in REAL.into_iter().enumerate() {
            let mut row = vec![quantity.name.into(), scene.name().into()];
            row.push(quantity.papers_cell(paper, Radar::Xband, scene));
            row.push(quantity.cell(&draw.errors[index]));
            for paper in [&rerun, paper] {
                let radar = if_designed(paper.radar(Radar::Xband, draw.method))?;
                row.extend(quantity.cells(paper.errors_on(
                    radar.as_ref(),
                    scene,
                    Reading::Whole,
                )?));
            }
            rows.push(row);
        }
    }
    Table::of(&header, rows)?.headed(&[
        ("error", "RMS error"),
        ("scene", "Scene"),
        ("paper", "Paper"),
        ("as drawn", "In the run that was chosen"),
        ("rerun", "Rerun"),
        ("our study", "With our own inputs"),
    ])
}

/// The few draws that come nearest, to show how little they pin down.
pub(crate) fn candidates(paper: &Paper) -> Result<Table> {
    const SHOWN: usize = 10;
    let plausible = paper.plausible()?;
    let chosen = nearest(paper, &plausible);
    let mut header = vec!["draw", "method", "gmf"];
    header.extend(plausible.inputs.iter().map(|input| input.name()));
    header.extend(["distance", "note"]);
    let row = |draw: &Draw| {
        let model = shown(&draw.study.requirements.gmf);
        let mut row = vec![Cell::Number(draw.number as f64, 0), draw.method.into(), model.into()];
        row.extend(plausible.inputs.iter().map(|&input| Cell::significant(draw.input(input), 3)));
        row.push(Cell::Number(distance(draw), 3));
        let lacking = METHODS.into_iter().find(|&method| !paper.has_designs(&draw.study, method));
        row.push(match lacking {
            Some(method) => format!("no {method} design").into(),
            None if chosen.is_some_and(|chosen| std::ptr::eq(chosen, draw)) => "inferred".into(),
            None => "".into(),
        });
        row
    };
    // The peak power, and as many of the other inputs as fit.
    let inputs = plausible.inputs.iter().rev().take(6).rev();
    let inputs: Vec<_> =
        inputs.map(|input| (input.name(), capitalised(&in_words(input.name())))).collect();
    let mut columns = vec![("draw", "Trial")];
    columns.extend(inputs.iter().map(|(name, heading)| (*name, heading.as_str())));
    columns.push(("distance", "Distance"));
    Table::of(&header, ranked(&plausible).into_iter().take(SHOWN).map(row))?.headed(&columns)
}
