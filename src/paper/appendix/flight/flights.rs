//! Where the pulses land, and the errors of each radar in flight.

use std::ops::Range;

use super::flight_map::FlightMap;
use super::flown::Flown;
use crate::design::Requirements;
use crate::error::Result;
use crate::experiment::{Experiment, Noise};
use crate::flight::{CELL_KM, Flight, FlightReport, Length, Revisit};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    DIRECTION, Radar, SPEED, VECTOR, capitalised, header, if_designed, mean,
};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};
use crate::units::EARTH_RADIUS;
use crate::wind::WindField;

const DAY_HOURS: f64 = 24.0;
const ACROSS: &str = "Right of the track (km)";
const VIEWS: [&str; 2] = ["pulses beside the track", "four views (%)"];
const ERRORS: [&str; 4] = [SPEED.name, DIRECTION.name, VECTOR.name, "background vector (m/s)"];

/// What both tables show of those.
const HEADINGS: [(&str, &str); 5] = [
    (VIEWS[0], "Pulses in a cell beside the track"),
    (VIEWS[1], "Inner cells with four views (%)"),
    (SPEED.name, "Speed error (m/s)"),
    (DIRECTION.name, "Direction error (°)"),
    (VECTOR.name, "Vector error (m/s)"),
];

/// The cells of [`VIEWS`] and then of [`ERRORS`].
fn cells(flown: &Flown) -> Vec<Cell> {
    let middle = flown.reports[0].columns / 2;
    let beside = [middle - 1, middle].map(|column| flown.column(column).pulses_a_cell());
    let four_views: Vec<f64> = flown.reports.iter().map(|report| report.four_view_share).collect();
    let mut cells =
        vec![Cell::Number(mean(&beside), 1), Cell::Number(100.0 * mean(&four_views), 1)];
    for quantity in [SPEED, DIRECTION, VECTOR] {
        cells.extend(quantity.cells(flown.errors()));
    }
    cells.extend(VECTOR.cells(flown.reports.iter().map(|report| report.winds.background)));
    cells
}

/// A window on the ground round the ascending node.
struct Window {
    title: &'static str,
    /// From the middle to the side, and to the top.
    across_km: f64,
    along_km: f64,
    shows_cells: bool,
}

impl Window {
    fn axis(&self, label: &str, reach_km: f64) -> Axis {
        let axis = Axis::new(label).range(-reach_km, reach_km);
        let edges: Vec<f64> = (-4..=4).map(|cell| CELL_KM * f64::from(cell)).collect();
        if self.shows_cells { axis.ticks(&edges) } else { axis }
    }

    /// Where those of the `pulses` land that fall in it.
    fn chart(&self, flight: &Flight, pulses: Range<i64>) -> Result<Chart> {
        let scan = flight.scan()?;
        let start = flight.orbit()?.frame(0.0);
        let place = |pulse: i64| {
            let point = scan.footprint(pulse).position().vector();
            let km_along = |axis| point.dot(axis).asin() * EARTH_RADIUS / 1e3;
            (km_along(start.right), km_along(start.ahead))
        };
        let is_shown = |(x, y): &(f64, f64)| x.abs() < self.across_km && y.abs() < self.along_km;
        let along = self.axis("Along the track (km)", self.along_km);
        let mut chart = Chart::new(self.title, self.axis(ACROSS, self.across_km), along);
        for (beam, name) in ["inner beam", "outer beam"].into_iter().enumerate() {
            let own = pulses.clone().filter(|pulse| pulse.rem_euclid(2) == beam as i64);
            chart.add(name, Style::Markers, beam, own.map(place).filter(is_shown));
        }
        Ok(chart)
    }
}

pub(crate) fn scan(paper: &Paper) -> Result<Figure> {
    let instrument = paper.instrument(Radar::Multimode)?;
    let flight = Flight::new(paper.with_instrument(instrument, Method::Corrected)?);
    let radar = &flight.experiment.instrument;
    let reach_km = 0.55 * radar.geometry()[1].swath_km;
    let in_a_turn = (60.0 * radar.prf_hz / radar.rotation_rpm) as i64;
    let in_a_row = flight.scan()?.row_seconds() * radar.prf_hz;
    let in_half_a_pass = (reach_km / CELL_KM * in_a_row) as i64 + 4 * in_a_turn;
    let turn = Window {
        title: "One turn",
        across_km: 1.25 * reach_km,
        along_km: reach_km,
        shows_cells: false,
    };
    let pass = Window {
        title: "A whole pass",
        across_km: 3.75 * CELL_KM,
        along_km: 3.0 * CELL_KM,
        shows_cells: true,
    };
    let charts =
        [turn.chart(&flight, 0..in_a_turn)?, pass.chart(&flight, -in_half_a_pass..in_half_a_pass)?];
    Ok(Figure::new(2, charts))
}

pub(crate) fn swath(paper: &Paper) -> Result<Figure> {
    let chart =
        |title, label| Chart::new(title, Axis::new(ACROSS), Axis::new(label).rising_from_zero());
    let quantities = [SPEED, DIRECTION, VECTOR];
    let mut pulses = chart("Pulses", "Pulses in a cell");
    let mut errors = quantities.map(|quantity| chart(quantity.title, quantity.axis));
    for radar in Radar::ALL {
        let Some(flown) = paper.flights_of(radar)? else { continue };
        let distances =
            Flight::new(paper.radar(radar, Method::Corrected)?).scan()?.cross_track_km();
        let columns = || distances.iter().enumerate().map(|(index, &km)| (km, flown.column(index)));
        let counts = columns().map(|(km, column)| (km, column.pulses_a_cell()));
        // The wide variant scans as the paper's radar does, which must show between its dashes.
        let style = if radar == Radar::XbandWide { Style::Dashed } else { Style::Line };
        pulses.add(radar.label(), style, radar.colour(), counts);
        for (chart, quantity) in errors.iter_mut().zip(quantities) {
            let points = columns().map(|(km, column)| (km, (quantity.rms)(&column.errors)));
            chart.add(radar.label(), style, radar.colour(), points);
        }
    }
    Ok(Figure::new(2, [pulses].into_iter().chain(errors)))
}

pub(crate) fn instruments(paper: &Paper) -> Result<Table> {
    let plain = [
        "instrument",
        "inclination (°)",
        "period (min)",
        "columns",
        "pulses an orbit",
        "sea in 24 h (%)",
    ];
    let header = header(&[&plain[..], &VIEWS].concat(), &ERRORS);
    let mut rows = Vec::new();
    for radar in Radar::ALL {
        let mut row = vec![radar.name().into()];
        if let Some(flown) = paper.flights_of(radar)? {
            let revisit = Revisit::new(&paper.instrument(radar)?, 1, DAY_HOURS)?;
            let FlightReport { orbit, columns, pulses, .. } = flown.reports[0];
            row.extend([
                Cell::Number(orbit.inclination_deg.0, 2),
                Cell::Number(orbit.period_min, 2),
                Cell::Number(columns as f64, 0),
                Cell::Number(pulses as f64 / paper.study.flight_orbits, 0),
                Cell::Number(100.0 * revisit.sea_covered(DAY_HOURS, 1.0)?, 1),
            ]);
            row.extend(cells(&flown));
        }
        row.resize(header.len(), Cell::MISSING);
        rows.push(row);
    }
    let radar = [("instrument", "Radar"), ("sea in 24 h (%)", "Sea seen in a day (%)")];
    Table::of(&header, rows)?.headed(&[&radar[..], &HEADINGS].concat())
}

pub(crate) fn day(paper: &Paper) -> Result<Figure> {
    let field = WindField::embedded("global")?;
    let mut map = FlightMap::over(&field);
    let mut flight = Flight::new(paper.radar(Radar::Xband, Method::Corrected)?);
    flight.experiment.instrument.name = capitalised(Radar::Xband.label());
    flight.experiment.noise = Noise::DrawnPower;
    flight.length = Length::Hours(paper.study.map_hours);
    let report = flight.run_with(&field, |stretch| {
        map.add(stretch);
        Ok(())
    })?;
    Ok(map.figure(&report))
}

pub(crate) fn prf(paper: &Paper) -> Result<Table> {
    let asked = &paper.study.requirements;
    let base = paper.instrument(Radar::Xband)?;
    let designed =
        |asked: &Requirements| if_designed(paper.designed(asked, &asked.gmf, Method::Corrected));
    let faster = |rotation_rpm| {
        designed(&Requirements { prf_hz: Some(2.0 * base.prf_hz), rotation_rpm, ..asked.clone() })
    };
    let mut stronger = designed(asked)?;
    if let Some(stronger) = &mut stronger {
        stronger.instrument.peak_power_w *= 2.0;
    }
    let variants: [(&str, Option<Experiment>); 4] = [
        ("as designed", designed(asked)?),
        ("twice the PRF", faster(asked.rotation_rpm)?),
        ("twice the PRF and rotation", faster(Some(2.0 * base.rotation_rpm))?),
        ("twice the peak power", stronger),
    ];
    let header = header(&[&["xband", "PRF (Hz)", "mean power (W)"][..], &VIEWS].concat(), &ERRORS);
    let mut rows = Vec::new();
    for (name, experiment) in variants {
        let mut row = vec![Cell::from(name)];
        if let Some(experiment) = experiment {
            let radar = &experiment.instrument;
            row.extend([radar.prf_hz, radar.mean_power_w()].map(|value| Cell::Number(value, 1)));
            row.extend(cells(&*paper.flown(experiment)?));
        }
        row.resize(header.len(), Cell::MISSING);
        rows.push(row);
    }
    let design = [("xband", "Design"), ("mean power (W)", "Mean power (W)")];
    Table::of(&header, rows)?.headed(&[&design[..], &HEADINGS].concat())
}
