//! What each departure from the printed equations does alone.

use super::Paper;
use super::spread::{header, mean, with_spread};
use crate::error::Result;
use crate::experiment::Noise;
use crate::method::{Correction, Method};
use crate::plot::{Cell, Table};

pub(super) fn table(paper: &Paper) -> Result<Table> {
    let mut methods = vec![(Method::Printed, "")];
    methods.extend(Correction::ALL.iter().map(|&one| (Method::PrintedWith(one), one.kind())));
    methods.push((Method::Corrected, ""));
    methods.extend(Correction::ALL.iter().map(|&one| (Method::CorrectedWithout(one), one.kind())));

    let header = header(&["method", "kind", "peak power (W)", "bias (%)"], &["Kp", "score"]);
    let mut rows = Vec::new();
    for (method, kind) in methods {
        let mut row: Vec<Cell> = vec![method.into(), kind.into()];
        if paper.design("xband", method).is_ok() {
            let experiment = paper.experiment("xband", method)?;
            let scatters = paper.scatters(method, Noise::Echo)?;
            let biases: Vec<f64> = scatters.iter().map(|scatter| scatter.bias).collect();
            row.push(Cell::Number(experiment.instrument.peak_power_w, 1));
            row.push(Cell::Number(100.0 * mean(&biases), 0));
            row.extend(with_spread(scatters.iter().map(|scatter| scatter.kp), 3));
            row.extend(with_spread(paper.testbed.scores(&experiment, paper.study.seeds)?, 3));
        }
        row.resize(header.len(), Cell::MISSING);
        rows.push(row);
    }
    Table::of(&header, rows)
}
