//! The appendix: the designed radar in orbit.

use super::results::{DIRECTION, Quantity, SPEED, VECTOR, by_column};
use super::spread::header;
use super::trials::INSTRUMENTS;
use super::{FlightMap, Paper};
use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{Chain, Errors, Experiment, Noise};
use crate::flight::{CELL_KM, Flight, FlightReport, Length};
use crate::method::Method;
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};
use crate::units::{Degrees, EARTH_RADIUS};
use crate::wind::WindField;

/// Single orbits from evenly spaced nodes, each with its own seed.
#[derive(Clone)]
pub(super) struct Flown {
    reports: Vec<FlightReport>,
    /// Each column's errors, and the pulses in its cells that have a wind.
    columns: Vec<(Errors, u64)>,
}

impl Flown {
    fn of(paper: &Paper, experiment: Experiment) -> Result<Self> {
        let mut flight = Flight::new(Experiment { noise: Noise::DrawnPower, ..experiment });
        let key =
            format!("{:?} {}", flight.experiment.instrument, Chain::new(&flight.experiment)?.key());
        paper.memory.flights.recall(key, || {
            let (field, runs) = (WindField::embedded("global")?, paper.study.few_seeds());
            let (mut reports, mut columns) =
                (Vec::new(), vec![(Errors::pooled([]), 0); flight.scan()?.columns]);
            for run in 0..runs {
                flight.node_longitude = Degrees(360.0 * run as f64 / runs as f64);
                flight.experiment.seed = paper.study.seed.wrapping_add(run as u64);
                reports.push(flight.run_with(&field, |stretch| {
                    for (column, errors) in columns.iter_mut().zip(by_column(&stretch.outcome)) {
                        column.0 = Errors::pooled([column.0, errors]);
                    }
                    for at in stretch.seen() {
                        columns[at.1].1 += stretch.pulses(at).map(u64::from).iter().sum::<u64>();
                    }
                    Ok(())
                })?);
            }
            Ok(Self { reports, columns })
        })
    }

    fn pulses_a_cell(&self, column: usize) -> f64 {
        self.columns[column].1 as f64 / self.columns[column].0.cells() as f64
    }

    /// The cells of [`VIEWS`] and then of [`ERRORS`].
    fn cells(&self) -> Vec<Cell> {
        let middle = self.columns.len() / 2;
        let beside = (self.pulses_a_cell(middle - 1) + self.pulses_a_cell(middle)) / 2.0;
        let shares: f64 = self.reports.iter().map(|report| report.four_view_share).sum();
        let views = [beside, 100.0 * shares / self.reports.len() as f64]
            .map(|value| Cell::Number(value, 1));
        let winds = || self.reports.iter().map(|report| &report.winds);
        let errors = QUANTITIES.map(|quantity| quantity.cells(winds().map(|winds| winds.errors)));
        [
            &views[..],
            errors.as_flattened(),
            &QUANTITIES[2].cells(winds().map(|winds| winds.background)),
        ]
        .concat()
    }
}

const VIEWS: [&str; 2] = ["pulses beside the track", "four views (%)"];
const ERRORS: [&str; 4] =
    ["speed (m/s)", "direction (°)", "vector (m/s)", "background vector (m/s)"];

pub(super) fn scan(paper: &Paper) -> Result<Figure> {
    let flight = Flight::new(paper.experiment("xband", Method::Corrected)?);
    let (scan, radar) = (flight.scan()?, &flight.experiment.instrument);
    let (turn, reach) =
        (60.0 * radar.prf_hz / radar.rotation_rpm, 0.55 * radar.geometry()[1].swath_km);
    let start = flight.orbit()?.frame(0.0);
    let place = |pulse: i64| {
        let point = scan.footprint(pulse).position().vector();
        [start.right, start.ahead].map(|axis| point.dot(axis).asin() * EARTH_RADIUS / 1e3)
    };
    let chart = |title, [x, y]: [Axis; 2], pulses: std::ops::Range<i64>, reach: [f64; 2]| {
        let mut chart =
            Chart::new(title, x.range(-reach[0], reach[0]), y.range(-reach[1], reach[1]));
        for (beam, name) in ["inner beam", "outer beam"].into_iter().enumerate() {
            let points =
                pulses.clone().filter(|pulse| pulse.rem_euclid(2) == beam as i64).map(place);
            let shown = points.filter(|[x, y]| x.abs() < reach[0] && y.abs() < reach[1]);
            chart.add(name, Style::Markers, beam, shown.map(Into::into));
        }
        chart
    };
    let axes = || ["Right of the track (km)", "Along the track (km)"].map(Axis::new);
    let edges: Vec<f64> = (-4..=4).map(|i| CELL_KM * f64::from(i)).collect();
    let passing = (reach / CELL_KM * scan.row_seconds() * radar.prf_hz) as i64 + turn as i64 * 4;
    Ok(Figure::new(
        2,
        [
            chart("One turn", axes(), 0..turn as i64, [1.25 * reach, reach]),
            chart(
                "A whole pass",
                axes().map(|axis| axis.ticks(&edges)),
                -passing..passing,
                [3.75 * CELL_KM, 3.0 * CELL_KM],
            ),
        ],
    ))
}

pub(super) fn swath(paper: &Paper) -> Result<Figure> {
    let mut charts = [
        ("Pulses", "Pulses in a cell"),
        ("Speed", QUANTITIES[0].axis),
        ("Direction", QUANTITIES[1].axis),
        ("Vector", QUANTITIES[2].axis),
    ]
    .map(|(title, label)| {
        Chart::new(title, Axis::new("Right of the track (km)"), Axis::new(label).rising_from_zero())
    });
    for (colour, name) in INSTRUMENTS.into_iter().enumerate() {
        let experiment = paper.experiment(name, Method::Corrected)?;
        let distances = Flight::new(experiment.clone()).scan()?.cross_track_km();
        let flown = Flown::of(paper, experiment)?;
        for (panel, chart) in charts.iter_mut().enumerate() {
            let value = |column: usize| match panel {
                0 => flown.pulses_a_cell(column),
                _ => (QUANTITIES[panel - 1].rms)(&flown.columns[column].0),
            };
            chart.add(
                name,
                Style::Line,
                colour,
                distances.iter().enumerate().map(|(i, &km)| (km, value(i))),
            );
        }
    }
    Ok(Figure::new(2, charts))
}

fn for_a_day(experiment: Experiment) -> Flight {
    Flight { length: Length::Hours(24.0), ..Flight::new(experiment) }
}

pub(super) fn instruments(paper: &Paper) -> Result<Table> {
    let row = |name: &str| {
        let experiment = paper.experiment(name, Method::Corrected)?;
        let coverage =
            crate::flight::Revisit::new(&experiment.instrument, 1, 24.0)?.sea_covered(24.0, 1.0)?;
        let flown = Flown::of(paper, experiment)?;
        let FlightReport { orbit, columns, pulses, .. } = flown.reports[0];
        let numbers = [
            (orbit.inclination_deg.0, 2),
            (orbit.period_min, 2),
            (columns as f64, 0),
            (pulses as f64, 0),
            (100.0 * coverage, 1),
        ];
        let numbers = numbers.map(|(value, decimals)| Cell::Number(value, decimals));
        Ok([&[name.into()][..], &numbers, &flown.cells()].concat())
    };
    let plain = [
        "instrument",
        "inclination (°)",
        "period (min)",
        "columns",
        "pulses an orbit",
        "sea in 24 h (%)",
    ];
    Table::of(
        &header(&[&plain[..], &VIEWS].concat(), &ERRORS),
        INSTRUMENTS.into_iter().map(row).collect::<Result<Vec<_>>>()?,
    )
}

pub(super) fn day(paper: &Paper) -> Result<Figure> {
    let field = WindField::embedded("global")?;
    let mut map = FlightMap::over(&field);
    let report =
        for_a_day(paper.experiment("xband", Method::Corrected)?).run_with(&field, |stretch| {
            map.add(stretch);
            Ok(())
        })?;
    Ok(map.figure(&report))
}

pub(super) fn prf(paper: &Paper) -> Result<Table> {
    let (asked, base) = (&paper.study.requirements, paper.experiment("xband", Method::Corrected)?);
    let faster = |rotation_rpm| {
        let raised = Requirements {
            prf_hz: Some(2.0 * base.instrument.prf_hz),
            rotation_rpm,
            ..asked.clone()
        };
        paper.designed(&raised, &asked.gmf, Method::Corrected).ok()
    };
    let mut stronger = base.clone();
    stronger.instrument.peak_power_w *= 2.0;
    let variants = [
        ("as designed", Some(base.clone())),
        ("twice the PRF", faster(asked.rotation_rpm)),
        ("twice the PRF and rotation", faster(Some(2.0 * base.instrument.rotation_rpm))),
        ("twice the peak power", Some(stronger)),
    ];
    let header = header(&[&["xband", "PRF (Hz)", "mean power (W)"][..], &VIEWS].concat(), &ERRORS);
    let row = |(name, experiment): (&str, Option<Experiment>)| {
        let mut row = vec![Cell::from(name)];
        if let Some(experiment) = experiment {
            let radar = &experiment.instrument;

            row.extend([radar.prf_hz, radar.mean_power_w()].map(|value| Cell::Number(value, 1)));
            row.extend(Flown::of(paper, experiment)?.cells());
        }
        row.resize(header.len(), Cell::MISSING);
        Ok(row)
    };
    Table::of(&header, variants.into_iter().map(row).collect::<Result<Vec<_>>>()?)
}

const QUANTITIES: [Quantity; 3] = [SPEED, DIRECTION, VECTOR];
