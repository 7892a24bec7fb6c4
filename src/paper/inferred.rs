//! What the authors' inputs may have been: the plausible study that bears out their three main
//! claims and comes nearest to their Table 6. This is inference from their results, and sets no
//! default.

use std::path::Path;

use super::plausible::{Draw, Plausible};
use super::published::XBAND_ON_REAL_SCENES;
use super::results::{DIRECTION, SPEED};
use super::spread::header;
use super::study::REAL;
use super::trials::METHODS;
use super::{Paper, Study};
use crate::error::Result;
use crate::plot::{Cell, Table};

const HEADING: &str =
    "# INFERRED from the paper's results: these are not its inputs, and no default.";

/// The RMS of the log ratios of a draw's six errors to the paper's.
fn distance(draw: &Draw) -> f64 {
    let mut squares = 0.0;
    for (errors, theirs) in draw.errors.iter().zip(XBAND_ON_REAL_SCENES) {
        squares += (errors.speed.rms_m_s / theirs.speed_m_s).ln().powi(2);
        squares += (errors.direction.rms_deg.0 / theirs.direction_deg).ln().powi(2);
    }
    (squares / (2 * REAL.len()) as f64).sqrt()
}

/// The draws that pass the three main claims, the nearest first.
fn ranked(plausible: &Plausible) -> Vec<&Draw> {
    let mut draws: Vec<&Draw> =
        plausible.draws.iter().filter(|draw| draw.passes_main_claims()).collect();
    draws.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    draws
}

/// The nearest that can be a study of its own, which needs designs under both methods.
fn nearest(plausible: &Plausible) -> Option<&Draw> {
    let is_whole =
        |draw: &&Draw| METHODS.iter().all(|&method| draw.study.check_designs(method).is_ok());
    ranked(plausible).into_iter().find(is_whole)
}

impl Paper {
    fn study_of(&self, draw: &Draw) -> Study {
        Study { seeds: self.study.seeds, ..draw.study.clone() }
    }

    /// Saves the nearest draw as `inferred.toml`, if there is one.
    pub(super) fn publish_inferred_study(&self, folder: &Path) -> Result<()> {
        let plausible = self.plausible()?;
        let Some(draw) = nearest(&plausible) else { return Ok(()) };
        let heading = format!(
            "{HEADING}\n\
             # Under `{}`, plausible study {} passes the paper's claims on bandwidth, accuracy and\n\
             # swath, with a peak power of {:.1} W, and lies nearest to its Table 6.\n",
            draw.method, draw.number, draw.peak_power_w
        );
        self.study_of(draw).save(folder, "inferred.toml", &heading)
    }
}

pub(super) fn table(paper: &Paper) -> Result<Table> {
    let header = header(&["error", "scene", "paper", "as drawn"], &["rerun", "our study"]);
    let plausible = paper.plausible()?;
    let Some(draw) = nearest(&plausible) else { return Table::of(&header, []) };
    let runs_of = |paper: &Paper| {
        paper.testbed.runs(&paper.experiment("xband", draw.method)?, &REAL, paper.study.seeds)
    };
    let rerun = runs_of(&Paper::from_study(paper.study_of(draw))?)?;
    let ours = runs_of(paper)?;
    let mut rows = Vec::new();
    for quantity in [SPEED, DIRECTION] {
        for (scene, name) in REAL.into_iter().enumerate() {
            let mut row = vec![quantity.name.into(), name.into()];
            row.push(Cell::Number((quantity.published)(&XBAND_ON_REAL_SCENES[scene]), 1));
            row.push(quantity.cell(&draw.errors[scene]));
            row.extend(quantity.cells(rerun[scene].iter().map(|run| run.errors)));
            row.extend(quantity.cells(ours[scene].iter().map(|run| run.errors)));
            rows.push(row);
        }
    }
    Table::of(&header, rows)
}

/// The few draws that come nearest, to show how little they pin down.
pub(super) fn candidates(paper: &Paper) -> Result<Table> {
    const SHOWN: usize = 10;
    let plausible = paper.plausible()?;
    let chosen = nearest(&plausible);
    let mut header = vec!["draw", "method", "gmf"];
    header.extend(plausible.inputs.iter().map(|input| input.name()));
    header.extend(["distance", "note"]);
    let row = |draw: &Draw| {
        let model = super::study::shown(&draw.study.requirements.gmf);
        let mut row = vec![Cell::Number(draw.number as f64, 0), draw.method.into(), model.into()];
        row.extend(plausible.inputs.iter().map(|&input| Cell::significant(draw.input(input), 3)));
        row.push(Cell::Number(distance(draw), 3));
        let lacking = METHODS.into_iter().find(|&method| draw.study.check_designs(method).is_err());
        row.push(match lacking {
            Some(method) => format!("no {method} design").into(),
            None if chosen.is_some_and(|chosen| std::ptr::eq(chosen, draw)) => "inferred".into(),
            None => "".into(),
        });
        row
    };
    Table::of(&header, ranked(&plausible).into_iter().take(SHOWN).map(row))
}
