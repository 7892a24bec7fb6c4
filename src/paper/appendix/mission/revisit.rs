//! Whether more satellites make up for sharing time between modes (Section IV-D).

use crate::error::Result;
use crate::flight::Revisit;
use crate::paper::Paper;
use crate::paper::shared::{GREY, Radar, if_designed};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

/// The wind mode's share of the time, and what a panel calls it.
const SHARES: [(f64, &str); 3] =
    [(1.0, "Always in wind mode"), (0.5, "Half of the time"), (0.25, "A quarter of the time")];
const FLEETS: [(usize, &str); 3] =
    [(1, "one satellite"), (2, "two satellites"), (3, "three satellites")];
/// The hours that head the table's columns.
const HOURS: [f64; 4] = [6.0, 12.0, 24.0, 48.0];
const LAST_HOUR: f64 = HOURS[HOURS.len() - 1];
const DAY_HOURS: f64 = 24.0;
/// No larger fleet is tried.
const MOST_SATELLITES: usize = 12;

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let mut rows = Vec::new();
    let mut add = |radar: Radar, satellites: usize, shares: &[(f64, &str)]| {
        let revisit = Revisit::new(&paper.instrument(radar)?, satellites, LAST_HOUR)?;
        for &(share, _) in shares {
            let mut row = vec![
                radar.name().into(),
                Cell::Number(satellites as f64, 0),
                Cell::Number(share, 2),
            ];
            for hours in HOURS {
                row.push(Cell::Number(100.0 * revisit.sea_covered(hours, share)?, 1));
            }
            rows.push(row);
        }
        Result::<()>::Ok(())
    };
    for radar in [Radar::Multimode, Radar::Xband] {
        for (satellites, _) in FLEETS {
            add(radar, satellites, &SHARES)?;
        }
    }
    add(Radar::Hy2, 1, &SHARES[..1])?;
    let mut header = ["instrument", "satellites", "wind mode"].map(String::from).to_vec();
    header.extend(HOURS.map(|hours| format!("sea in {hours} h (%)")));
    Table::of(&header, rows)?.viewed(
        &[
            ("instrument", "Radar"),
            ("satellites", "Satellites"),
            ("wind mode", "Share of time in wind mode"),
            ("sea in 6 h (%)", "Sea in 6 h (%)"),
            ("sea in 12 h (%)", "Sea in 12 h (%)"),
            ("sea in 24 h (%)", "Sea in 24 h (%)"),
            ("sea in 48 h (%)", "Sea in 48 h (%)"),
        ],
        |row| !row.has("instrument", &[Radar::Xband.name()]),
    )
}

/// The percentage of the sea that has been seen, hour by hour.
fn curve(revisit: &Revisit, share: f64) -> Result<Vec<(f64, f64)>> {
    let point = |hours: f64| Ok((hours, 100.0 * revisit.sea_covered(hours, share)?));
    (0..=LAST_HOUR as u32).map(f64::from).map(point).collect()
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let hy2 = curve(&Revisit::new(&paper.instrument(Radar::Hy2)?, 1, LAST_HOUR)?, 1.0)?;
    let mut charts = SHARES.map(|(_, title)| {
        let x = Axis::new("Hours").range(0.0, LAST_HOUR).ticks(&[0.0, 12.0, 24.0, 36.0, 48.0]);
        let y = Axis::new("Sea covered (%)").range(0.0, 103.0);
        Chart::new(title, x, y.ticks(&[0.0, 20.0, 40.0, 60.0, 80.0, 100.0]))
    });
    for ((satellites, label), colour) in
        FLEETS.into_iter().zip([Radar::Multimode.colour(), 0, GREY])
    {
        let revisit = Revisit::new(&paper.instrument(Radar::Multimode)?, satellites, LAST_HOUR)?;
        for (chart, (share, _)) in charts.iter_mut().zip(SHARES) {
            chart.add(label, Style::Line, colour, curve(&revisit, share)?);
        }
    }
    for chart in &mut charts {
        chart.add("one HY-2A", Style::Dashed, Radar::Hy2.colour(), hy2.clone());
    }
    Ok(Figure::new(3, charts))
}

/// For each share, the fewest satellites that see as much of the sea in a day as one HY-2A.
pub(crate) fn fleets(paper: &Paper) -> Result<Table> {
    let hy2 =
        Revisit::new(&paper.instrument(Radar::Hy2)?, 1, DAY_HOURS)?.sea_covered(DAY_HOURS, 1.0)?;
    let mut rows = Vec::new();
    for radar in [Radar::Multimode, Radar::Xband, Radar::XbandWide] {
        let labels = |share: f64| vec![radar.name().into(), Cell::Number(share, 2)];
        let Some(radar) = if_designed(paper.instrument(radar))? else {
            rows.extend(SHARES.map(|(share, _)| [labels(share), vec![Cell::MISSING; 3]].concat()));
            continue;
        };
        // A smaller share never needs fewer, so each search goes on from the last.
        let mut satellites = 1;
        let mut revisit = Revisit::new(&radar, satellites, DAY_HOURS)?;
        for (share, _) in SHARES {
            while revisit.sea_covered(DAY_HOURS, share)? < hy2 && satellites < MOST_SATELLITES {
                satellites += 1;
                revisit = Revisit::new(&radar, satellites, DAY_HOURS)?;
            }
            let covered = revisit.sea_covered(DAY_HOURS, share)?;
            let mut row = labels(share);
            row.push(Cell::Number(if covered >= hy2 { satellites as f64 } else { f64::NAN }, 0));
            row.extend([covered, hy2].map(|share| Cell::Number(100.0 * share, 1)));
            rows.push(row);
        }
    }
    let header = ["instrument", "wind mode", "satellites", "sea in 24 h (%)", "one HY-2A (%)"];
    Table::of(&header, rows)?.headed(&[
        ("instrument", "Radar"),
        ("wind mode", "Share of time in wind mode"),
        ("satellites", "Satellites needed"),
        ("sea in 24 h (%)", "Sea that they see in a day (%)"),
        ("one HY-2A (%)", "Sea that one HY-2A sees (%)"),
    ])
}
