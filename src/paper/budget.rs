//! Why errors on orbit are larger than those of the radar's noise.

use std::sync::Arc;

use rayon::prelude::*;

use super::Paper;
use super::flown::Details;
use super::published::{ON_ORBIT, Published};
use super::results::{DIRECTION, Quantity, SPEED, VECTOR};
use super::spread::{header, mean, with_spread};
use super::study::shown;
use crate::error::Result;
use crate::experiment::{Errors, Experiment};
use crate::flight::{Flight, FlightReport};
use crate::method::Method;
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};

const RAIN_MM_H: [f64; 3] = [1.0, 5.0, 10.0];
/// Those of the other exhibits, and one for `xband` under its other model.
const XBAND_COLOUR: usize = 0;
const OTHER_MODELS_COLOUR: usize = 5;
const REFERENCE_COLOURS: [usize; 2] = [2, 3];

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
            Self::Model(_) => Some(4.0),
            Self::Rain(_) => None,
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

const PLACES: [&str; 5] = ["noise", "+ gusts", "+ buoy", "on orbit", "model"];
const ON_ORBIT_PLACE: f64 = 3.0;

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
pub(super) struct Budget {
    name: &'static str,
    model: String,
    colour: usize,
    rows: Vec<Row>,
    published: Option<Published>,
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
        let (reports, _) = self.orbits(&flight, |(), _| ())?;
        Ok(Row::of(source, &reports))
    }

    /// With rain after the other `sources`.
    fn budget(&self, name: &'static str, radar: Experiment, sources: &[Source]) -> Result<Budget> {
        // The gusts and the buoy share their flights.
        self.flown(radar.clone())?;
        let sources = [sources, &RAIN_MM_H.map(Source::Rain)].concat();
        let rows = sources.into_par_iter().map(|source| self.budget_row(&radar, source));
        Ok(Budget {
            name,
            model: shown(&radar.instrument.gmf),
            colour: XBAND_COLOUR,
            rows: rows.collect::<Result<_>>()?,
            published: None,
        })
    }

    /// `xband` under another of our models, if one can serve it.
    fn under_another_model(&self) -> Option<Experiment> {
        let asked = &self.study.requirements;
        let known = self.study.verdict_models.iter().map(String::as_str);
        let others = known.chain(["masuko", "xmod2-dlr"]).filter(|&model| model != asked.gmf);
        others.into_iter().find_map(|model| self.designed(asked, model, Method::Corrected).ok())
    }

    fn budgets(&self) -> Result<Arc<Vec<Budget>>> {
        self.memory.budgets.recall(String::new(), || {
            let added = [Source::Noise, Source::Gusts, Source::Buoy];
            let xband = self.experiment("xband", Method::Corrected)?;
            let other = self.under_another_model();
            let made_by = |radar: &Experiment| Source::Model(radar.instrument.gmf.clone());
            let sources: Vec<Source> =
                added.iter().cloned().chain(other.iter().map(made_by)).collect();
            let mut budgets = vec![self.budget("xband", xband.clone(), &sources)?];
            if let Some(other) = other {
                let budget = self.budget("xband", other, &[Source::Gusts, made_by(&xband)])?;
                budgets.push(Budget { colour: OTHER_MODELS_COLOUR, ..budget });
            }
            for (index, name) in ["hy2", "quikscat"].into_iter().enumerate() {
                let budget =
                    self.budget(name, self.experiment(name, Method::Corrected)?, &added)?;
                let published = Some(ON_ORBIT[index]);
                budgets.push(Budget { colour: REFERENCE_COLOURS[index], published, ..budget });
            }
            Ok(Arc::new(budgets))
        })
    }
}

pub(super) fn table(paper: &Paper) -> Result<Table> {
    let spread = [SPEED.name, DIRECTION.name, VECTOR.name, "poor fits (%)"];
    let header = header(&["instrument", "gmf", "errors from"], &spread);
    let mut rows = Vec::new();
    for budget in paper.budgets()?.iter() {
        let labels = |source: &str| [budget.name, &budget.model, source].map(Cell::from).to_vec();
        for Row { source, errors, percent_poor } in &budget.rows {
            let mut row = labels(&source.name());
            for quantity in [SPEED, DIRECTION, VECTOR] {
                row.extend(quantity.cells(errors.iter().copied()));
            }
            row.extend(with_spread(percent_poor.iter().copied(), 1));
            rows.push(row);
            if let (Source::Buoy, Some(published)) = (source, budget.published) {
                let mut row = labels("published, on orbit");
                row.extend([Cell::Number(published.speed_m_s, 2), Cell::MISSING]);
                row.push(Cell::Number(published.direction_deg, 1));
                row.resize(header.len(), Cell::MISSING);
                rows.push(row);
            }
        }
    }
    Table::of(&header, rows)
}

impl Budget {
    fn label(&self) -> String {
        if self.published.is_some() { self.name.into() } else { format!("xband, {}", self.model) }
    }
}

fn by_source(budgets: &[Budget], quantity: Quantity) -> Chart {
    let x = Axis::new("Source of error").categories(&PLACES);
    let mut chart = Chart::new(quantity.title, x, Axis::new(quantity.axis).rising_from_zero());
    for budget in budgets {
        let placed = budget.rows.iter().filter_map(|row| Some((row.source.place()?, row)));
        let points = placed.map(|(place, row)| (place, row.mean_error(quantity)));
        let (added, mut apart): (Vec<_>, Vec<_>) =
            points.partition(|point| point.0 < ON_ORBIT_PLACE);
        apart
            .extend(budget.published.map(|errors| (ON_ORBIT_PLACE, (quantity.published)(&errors))));
        chart.add(budget.label(), Style::MarkedLine, budget.colour, added);
        chart.add(budget.label(), Style::Markers, budget.colour, apart);
    }
    chart
}

fn by_rain(budgets: &[Budget], title: &str, label: &str, value: fn(&Row) -> f64) -> Chart {
    let mut chart =
        Chart::new(title, Axis::new("Rain (mm/h)"), Axis::new(label).rising_from_zero());
    for budget in budgets {
        let points =
            budget.rows.iter().filter_map(|row| Some((row.source.rain_mm_h()?, value(row))));
        chart.add(budget.label(), Style::MarkedLine, budget.colour, points);
    }
    chart
}

pub(super) fn figure(paper: &Paper) -> Result<Figure> {
    let budgets = paper.budgets()?;
    let charts = [
        by_source(&budgets, SPEED),
        by_source(&budgets, DIRECTION),
        by_rain(&budgets, "In rain", VECTOR.axis, |row| row.mean_error(VECTOR)),
        by_rain(&budgets, "What is noticed", "Poor fits (%)", |row| mean(&row.percent_poor)),
    ];
    Ok(Figure::new(2, charts))
}
