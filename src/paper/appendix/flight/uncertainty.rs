//! Whether the error bars of `analysis` can be believed.

use super::flown::{Details, Flown, Stated};
use crate::error::Result;
use crate::paper::Paper;
use crate::paper::shared::{DIRECTION, GREY, Quantity, Radar, SPEED, header, with_spread};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

const FIFTHS: usize = 5;

/// Speed or direction.
struct Kind {
    quantity: Quantity,
    unit: &'static str,
    cells: fn(&Details) -> &[Stated],
}

const KINDS: [Kind; 2] = [
    Kind { quantity: SPEED, unit: "m/s", cells: |details| &details.speeds },
    Kind { quantity: DIRECTION, unit: "°", cells: |details| &details.directions },
];

/// The RMS of some cells' stated standard deviations, and of their errors.
#[derive(Clone, Copy)]
struct Group {
    stated: f64,
    real: f64,
}

impl Group {
    fn of(cells: &[Stated]) -> Self {
        let rms = |value: fn(&Stated) -> f32| {
            let squares: f64 = cells.iter().map(|cell| f64::from(value(cell)).powi(2)).sum();
            (squares / cells.len() as f64).sqrt()
        };
        Self { stated: rms(|cell| cell.sd), real: rms(|cell| cell.error) }
    }
}

/// The cells of all the orbits, sorted by their stated error.
struct Sorted(Vec<Stated>);

impl Sorted {
    fn of(flown: &Flown, kind: &Kind) -> Self {
        let mut cells: Vec<Stated> = flown.details.iter().flat_map(kind.cells).copied().collect();
        cells.sort_by(|a, b| a.sd.total_cmp(&b.sd));
        Self(cells)
    }

    fn fifths(&self) -> impl Iterator<Item = Group> {
        self.0.chunks(self.0.len().div_ceil(FIFTHS).max(1)).map(Group::of)
    }

    /// The best that one error bar for every cell can be. It uses the truth.
    fn constant_bar(&self) -> f64 {
        Group::of(&self.0).real
    }
}

/// A row's cells, for the error bar that `bar` makes of each stated one.
fn judged(flown: &Flown, kind: &Kind, sorted: &Sorted, bar: impl Fn(f64) -> f64) -> Vec<Cell> {
    let percent_within = |details: &Details| {
        let cells = (kind.cells)(details);
        let is_within = |cell: &&Stated| f64::from(cell.error.abs()) <= 2.0 * bar(cell.sd.into());
        100.0 * cells.iter().filter(is_within).count() as f64 / cells.len() as f64
    };
    let ratios = || sorted.fifths().map(|fifth| fifth.real / bar(fifth.stated));
    let extremes = [ratios().fold(f64::NAN, f64::min), ratios().fold(f64::NAN, f64::max)];
    let mut cells = extremes.map(|ratio| Cell::Number(ratio, 2)).to_vec();
    cells.extend(with_spread(flown.details.iter().map(percent_within), 1));
    cells
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let plain = ["instrument", "error", "error bar", "lowest ratio", "highest ratio"];
    let header = header(&plain, &["within two bars (%)"]);
    let mut rows = Vec::new();
    for radar in Radar::ALL {
        let flown = paper.flights_of(radar)?;
        for kind in &KINDS {
            let both = flown.as_ref().map(|flown| {
                let sorted = Sorted::of(flown, kind);
                let constant = sorted.constant_bar();
                [
                    judged(flown, kind, &sorted, |stated| stated),
                    judged(flown, kind, &sorted, |_| constant),
                ]
            });
            for (bar, cells) in ["posterior", "constant"].into_iter().zip(both.unwrap_or_default())
            {
                let mut row = [radar.name(), kind.quantity.name, bar].map(Cell::from).to_vec();
                row.extend(cells);
                row.resize(header.len(), Cell::MISSING);
                rows.push(row);
            }
        }
    }
    Table::of(&header, rows)?.viewed(
        &[
            ("instrument", "Radar"),
            ("error", "Error"),
            ("error bar", "Error bar"),
            ("lowest ratio", "Lowest ratio"),
            ("highest ratio", "Highest ratio"),
            ("within two bars (%)", "Within two bars (%)"),
        ],
        |row| {
            row.has("error bar", &["posterior"])
                || row.has("instrument", &[Radar::Multimode.name()])
        },
    )
}

fn chart(paper: &Paper, kind: &Kind) -> Result<Chart> {
    let mut radars = Vec::new();
    for radar in Radar::ALL {
        radars.extend(paper.flights_of(radar)?.map(|flown| (radar, Sorted::of(&flown, kind))));
    }
    let fifths = radars.iter().flat_map(|(_, sorted)| sorted.fifths());
    let values: Vec<f64> = fifths.flat_map(|fifth| [fifth.stated, fifth.real]).collect();
    let axis = |label: &str| Axis::spanning(format!("{label} ({})", kind.unit), &values);
    let (least, most) = axis("").ends();
    let mut chart =
        Chart::new(kind.quantity.title, axis("Stated standard deviation"), axis("Real RMS error"));
    chart.add("real equals stated", Style::Dashed, GREY, [(least, least), (most, most)]);
    let (first, sorted) = &radars[0];
    let constant = sorted.constant_bar();
    let rival = sorted.fifths().map(|fifth| (constant, fifth.real));
    chart.add(format!("{}, with a constant bar", first.label()), Style::MarkedLine, GREY, rival);
    for (radar, sorted) in &radars {
        let points = sorted.fifths().map(|fifth| (fifth.stated, fifth.real));
        chart.add(radar.label(), Style::MarkedLine, radar.colour(), points);
    }
    Ok(chart)
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let [speed, direction] = &KINDS;
    Ok(Figure::new(2, [chart(paper, speed)?, chart(paper, direction)?]))
}
