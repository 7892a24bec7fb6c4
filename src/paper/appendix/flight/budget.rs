//! Why errors on orbit are larger than those of the radar's noise.

use std::sync::Arc;

use rayon::prelude::*;

use super::flown::Details;
use crate::error::Result;
use crate::experiment::{Errors, Experiment};
use crate::flight::{Flight, FlightReport};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    DIRECTION, Quantity, Radar, SPEED, VECTOR, header, if_designed, mean, shown, with_spread,
};
use crate::paper::study::published::{ON_ORBIT, Published};
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

/// The rain that the table's view shows, with its spread over the orbits. Lighter and heavier rain
/// only draw the figure's curves, which are those of the first orbit.
const TABULATED_MM_H: f64 = 5.0;
const RAIN_MM_H: [f64; 3] = [1.0, TABULATED_MM_H, 10.0];

/// What a row's flights have in them. All but the first have gusts.
#[derive(Clone, PartialEq)]
enum Source {
    Noise,
    Gusts,
    Buoy,
    /// The one that makes σ⁰.
    Model(String),
    Rain(f64),
}

impl Source {
    fn name(&self) -> String {
        match self {
            Self::Noise => "noise".into(),
            Self::Gusts => "noise, gusts".into(),
            Self::Buoy => "noise, gusts, buoy".into(),
            Self::Model(maker) => format!("σ⁰ made by {}", shown(maker)),
            Self::Rain(rate) => format!("rain of {rate} mm/h"),
        }
    }

    /// Along the figure's axis of sources.
    fn place(&self) -> Option<f64> {
        match self {
            Self::Noise => Some(0.0),
            Self::Gusts => Some(1.0),
            Self::Buoy => Some(2.0),
            Self::Model(_) | Self::Rain(_) => None,
        }
    }

    fn rain_mm_h(&self) -> Option<f64> {
        match *self {
            Self::Gusts => Some(0.0),
            Self::Rain(rate) => Some(rate),
            _ => None,
        }
    }
}

const PLACES: [&str; 3] = ["radar noise", "+ gusts", "+ buoy's error"];

/// One source, over each orbit.
struct Row {
    source: Source,
    errors: Vec<Errors>,
    percent_poor: Vec<f64>,
}

impl Row {
    fn of(source: Source, reports: &[FlightReport]) -> Self {
        let winds = || reports.iter().map(|report| &report.winds);
        let poor = winds().map(|winds| winds.poor_fit_cells as f64 / winds.retrieved_cells as f64);
        Self {
            source,
            errors: winds().map(|winds| winds.errors).collect(),
            percent_poor: poor.map(|share| 100.0 * share).collect(),
        }
    }

    fn mean_error(&self, quantity: Quantity) -> f64 {
        mean(&self.errors.iter().map(quantity.rms).collect::<Vec<_>>())
    }
}

/// One radar, with the model that inverts its looks.
pub(crate) struct Budget {
    radar: Radar,
    model: String,
    rows: Vec<Row>,
}

impl Budget {
    /// The differences from buoys and models that the paper quotes.
    fn published(&self) -> Option<Published> {
        Some(ON_ORBIT[Radar::REFERENCES.iter().position(|&radar| radar == self.radar)?])
    }
}

impl Paper {
    fn budget_row(&self, experiment: &Experiment, source: Source) -> Result<Row> {
        let mut flight = Flight::new(experiment.clone());
        match &source {
            Source::Gusts => return Ok(Row::of(source, &self.flown(flight.experiment)?.reports)),
            Source::Buoy => {
                let flown = self.flown(flight.experiment)?;
                let errors = flown.details.iter().map(Details::against_buoys).collect();
                return Ok(Row { errors, ..Row::of(source, &flown.reports) });
            }
            Source::Noise => flight.gustiness_m_s = 0.0,
            Source::Model(maker) => flight.experiment.truth_gmf = Some(self.models[maker].clone()),
            Source::Rain(rate) => flight.experiment.rain_mm_h = *rate,
        }
        let is_only_drawn = matches!(source, Source::Rain(rate) if rate != TABULATED_MM_H);
        let orbits = if is_only_drawn { 1 } else { self.study.few_seeds() };
        let (reports, _) = self.orbits(&flight, orbits, |(), _| ())?;
        Ok(Row::of(source, &reports))
    }

    /// A radar's budget of the `sources`, and then of rain. Its rows are empty without a design.
    fn budget(&self, radar: Radar, model: &str, sources: &[Source]) -> Result<Budget> {
        let experiment = match radar {
            Radar::Xband => self.designed(&self.study.requirements, model, Method::Corrected),
            _ => self.radar(radar, Method::Corrected),
        };
        let experiment = if_designed(experiment)?;
        if let Some(experiment) = &experiment {
            // The gusts and the buoy share their flights, which would otherwise be made at once.
            self.flown(experiment.clone())?;
        }
        let row = |source: Source| match &experiment {
            Some(experiment) => self.budget_row(experiment, source),
            None => Ok(Row::of(source, &[])),
        };
        let rows = [sources, &RAIN_MM_H.map(Source::Rain)].concat().into_par_iter().map(row);
        Ok(Budget { radar, model: shown(model), rows: rows.collect::<Result<_>>()? })
    }

    /// Another of our models that can serve the narrow variant, if there is one.
    fn other_model(&self) -> Result<Option<&str>> {
        let narrow = self.instrument(Radar::Xband)?;
        let known = self.study.verdict_models.iter().map(String::as_str);
        let mut models = known.chain(["masuko", "xmod2-dlr"]);
        Ok(models.find(|&model| model != narrow.gmf && self.can_serve(model, &narrow)))
    }

    fn budgets(&self) -> Result<Arc<Vec<Budget>>> {
        self.cached.budgets.get_or_compute((), || {
            let study = &self.study;
            let added = [Source::Noise, Source::Gusts, Source::Buoy];
            let mut budgets =
                vec![self.budget(Radar::Multimode, &study.papers_radar().gmf, &added)?];
            let own = &study.requirements.gmf;
            let other = self.other_model()?;
            let made_by_other = other.map(|model| Source::Model(model.into()));
            let sources = [&added[..], made_by_other.as_slice()].concat();
            budgets.push(self.budget(Radar::Xband, own, &sources)?);
            if let Some(other) = other {
                let sources = [Source::Gusts, Source::Model(own.clone())];
                budgets.push(self.budget(Radar::Xband, other, &sources)?);
            }
            budgets.push(self.budget(Radar::XbandWide, &study.wide.gmf, &[Source::Gusts])?);
            for (radar, reference) in Radar::REFERENCES.into_iter().zip(&self.references) {
                budgets.push(self.budget(radar, &reference.gmf, &added)?);
            }
            Ok(Arc::new(budgets))
        })
    }
}

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let spread = [SPEED.name, DIRECTION.name, VECTOR.name, "poor fits (%)"];
    let header = header(&["instrument", "gmf", "errors from"], &spread);
    let mut rows = Vec::new();
    for budget in paper.budgets()?.iter() {
        let labels =
            |source: &str| [budget.radar.name(), &budget.model, source].map(Cell::from).to_vec();
        for Row { source, errors, percent_poor } in &budget.rows {
            let mut row = labels(&source.name());
            for quantity in [SPEED, DIRECTION, VECTOR] {
                row.extend(quantity.cells(errors.iter().copied()));
            }
            row.extend(with_spread(percent_poor.iter().copied(), 1));
            rows.push(row);
            if let (Source::Buoy, Some(published)) = (source, budget.published()) {
                let mut row = labels("published, on orbit");
                row.extend([Cell::Number(published.speed_m_s, 2), Cell::MISSING]);
                row.push(Cell::Number(published.direction_deg, 1));
                row.resize(header.len(), Cell::MISSING);
                rows.push(row);
            }
        }
    }
    let [light, _, heavy] = RAIN_MM_H.map(|rate| Source::Rain(rate).name());
    Table::of(&header, rows)?.viewed(
        &[
            ("instrument", "Radar"),
            ("gmf", "Inverted with"),
            ("errors from", "Errors from"),
            (SPEED.name, "Speed (m/s)"),
            (DIRECTION.name, "Direction (°)"),
            (VECTOR.name, "Vector (m/s)"),
        ],
        |row| !row.has("errors from", &[&light, &heavy]),
    )
}

fn by_source(budgets: &[&Budget], quantity: Quantity) -> Chart {
    let x = Axis::new("Sources of error, added in turn").categories(&PLACES);
    let mut chart = Chart::new(quantity.title, x, Axis::new(quantity.axis).rising_from_zero());
    for budget in budgets.iter().filter(|budget| Radar::PAPERS.contains(&budget.radar)) {
        let point = |row: &Row| Some((row.source.place()?, row.mean_error(quantity)));
        let radar = budget.radar;
        chart.add(
            radar.label(),
            Style::MarkedLine,
            radar.colour(),
            budget.rows.iter().filter_map(point),
        );
        if let Some(published) = budget.published() {
            let label = format!("{}, found on orbit", radar.label());
            chart.level(label, radar.colour(), (quantity.published)(&published));
        }
    }
    chart
}

fn by_rain(budgets: &[&Budget], title: &str, label: &str, value: fn(&Row) -> Option<f64>) -> Chart {
    let mut chart =
        Chart::new(title, Axis::new("Rain (mm/h)"), Axis::new(label).rising_from_zero());
    for Budget { radar, rows, .. } in budgets {
        let points = rows.iter().filter_map(|row| Some((row.source.rain_mm_h()?, value(row)?)));
        chart.add(radar.label(), Style::MarkedLine, radar.colour(), points);
    }
    chart
}

pub(crate) fn figure(paper: &Paper) -> Result<Figure> {
    let budgets = paper.budgets()?;
    // Each radar with its own model, which comes first.
    let mut budgets: Vec<&Budget> = budgets.iter().collect();
    budgets.dedup_by_key(|budget| budget.radar);
    let first_error = |row: &Row| row.errors.first().map(VECTOR.rms);
    let flagged = |row: &Row| row.percent_poor.first().copied();
    let charts = [
        by_source(&budgets, SPEED),
        by_source(&budgets, DIRECTION),
        by_rain(&budgets, "Error in rain", VECTOR.axis, first_error),
        by_rain(&budgets, "How much rain is noticed", "Cells marked as poor fits (%)", flagged),
    ];
    Ok(Figure::new(2, charts))
}
