//! Radars and weather beyond the table of guesses, in which the verdict on accuracy turns.

use crate::design::Requirements;
use crate::error::{Error, Result};
use crate::experiment::{Experiment, Reading};
use crate::gmf::Polarization::{self, HH, VV};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{Comparison, DIRECTION, Interval, SPEED, drawn, if_designed};
use crate::plot::{Cell, Table};
use crate::retrieval::Selection;

/// What differs from the paper's radar in the flat experiment.
#[derive(Clone, Copy)]
enum Change {
    /// Of the paper's radar alone.
    Radar(fn(&mut Requirements)),
    /// Of all three radars alike.
    Shared(fn(&mut Experiment)),
}

const CHANGES: [(&str, Polarization, Change); 8] = [
    (
        "swaths of 1000 and 1400 km",
        HH,
        Change::Radar(|radar| (radar.inner_swath_km, radar.outer_swath_km) = (1000.0, 1400.0)),
    ),
    (
        "swaths of 750 and 1000 km",
        HH,
        Change::Radar(|radar| (radar.inner_swath_km, radar.outer_swath_km) = (750.0, 1000.0)),
    ),
    ("18 W", HH, Change::Radar(|radar| radar.peak_power_w = Some(18.0))),
    (
        "50 W and a pulse of 0.4 ms",
        HH,
        Change::Radar(|radar| (radar.peak_power_w, radar.pulse_width_ms) = (Some(50.0), 0.4)),
    ),
    ("rain of 1 mm an hour", HH, Change::Shared(|run| run.rain_mm_h = 1.0)),
    ("1000 W", VV, Change::Radar(|radar| radar.peak_power_w = Some(1000.0))),
    ("a chirp of 8 MHz", VV, Change::Radar(|radar| radar.bandwidth_mhz = Some(8.0))),
    ("the analysis selection", VV, Change::Shared(|run| run.selection = Selection::Analysis)),
];

/// The ratios of speed and of direction; none if the radar's model lacks that polarization.
fn ratios(paper: &Paper, inner: Polarization, change: Change) -> Result<Option<[Interval; 2]>> {
    let Some(mut asked) = paper.with_inner_beam(inner)? else { return Ok(None) };
    if let Change::Radar(apply) = change {
        apply(&mut asked);
    }
    let radar = drawn(paper.redesigned_for(&asked, Method::Corrected)?);
    let errors = |radar: &Experiment| {
        let mut radar = radar.clone();
        if let Change::Shared(apply) = change {
            apply(&mut radar);
        }
        radar.check().map_err(Error::into_no_design)?;
        paper.flat_errors(&paper.testbed, &radar, Reading::Whole)
    };
    let compared = Comparison::of(&radar, &paper.references_for(&radar)?, errors)?;
    Ok(Some([SPEED, DIRECTION].map(|quantity| compared.ratio_of(quantity))))
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let columns = [
        "inner_polarization",
        "change",
        "speed",
        "speed_low",
        "speed_high",
        "direction",
        "direction_low",
        "direction_high",
    ];
    let mut rows = Vec::new();
    for (words, inner, change) in CHANGES {
        let mut row: Vec<Cell> = vec![inner.into(), words.into()];
        let found = if_designed(ratios(paper, inner, change))?.flatten();
        row.extend(found.into_iter().flatten().flat_map(|ratio| ratio.cells(2)));
        row.resize(columns.len(), Cell::MISSING);
        rows.push(row);
    }
    Table::of(&columns, rows)?.headed(&[
        ("inner_polarization", "Inner beam"),
        ("change", "With"),
        ("speed", "Speed error over theirs"),
        ("direction", "Direction error over theirs"),
    ])
}
