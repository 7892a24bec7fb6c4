//! The flights that several exhibits share: single orbits over the global wind, from evenly spaced
//! nodes, each with its own seed.

use std::sync::Arc;

use glam::DVec2;
use rayon::prelude::*;

use crate::error::Result;
use crate::experiment::{Chain, Errors, Experiment, Noise, Outcome, RunKey};
use crate::flight::{Flight, FlightReport, Length, Stretch};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{Radar, by_column, if_designed};
use crate::random::{Generator, Stream, generator, normal};
use crate::units::Degrees;
use crate::wind::{Wind, WindField};

/// A buoy's difference from the wind of a 25 km cell, in each component: KNMI's triple collocation.
const BUOY_ERROR_M_S: f64 = 1.2;
/// A true wind below this is light.
const LIGHT_M_S: f64 = 5.0;

/// One column of a swath, over its cells that have a wind.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub(crate) errors: Errors,
    pulses: u64,
}

impl Column {
    fn joined(self, other: Self) -> Self {
        Self {
            errors: Errors::pooled([self.errors, other.errors]),
            pulses: self.pulses + other.pulses,
        }
    }

    pub(crate) fn pulses_a_cell(self) -> f64 {
        self.pulses as f64 / self.errors.cells() as f64
    }
}

/// An error, and the standard deviation that was stated for it.
#[derive(Clone, Copy)]
pub(crate) struct Stated {
    pub(crate) error: f32,
    pub(crate) sd: f32,
}

/// What is gathered from the stretches of one orbit.
#[derive(Default)]
pub(crate) struct Details {
    /// The columns of each stretch.
    columns: Vec<Vec<Column>>,
    against_buoys: Vec<Errors>,
    in_light_wind: Vec<Errors>,
    /// The error and the error bar of each cell.
    pub(crate) speeds: Vec<Stated>,
    pub(crate) directions: Vec<Stated>,
}

/// What a buoy in each cell would report.
fn as_buoy(wind: Wind, rng: &mut Generator) -> Wind {
    let error = BUOY_ERROR_M_S * DVec2::new(normal(rng), normal(rng));
    Wind::of_vector(DVec2::from(wind.components()) + error)
}

impl Details {
    fn add(&mut self, stretch: &Stretch) {
        let outcome = &stretch.outcome;
        let unpulsed = |errors| Column { errors, pulses: 0 };
        let mut columns: Vec<Column> = by_column(outcome).into_iter().map(unpulsed).collect();
        for at in stretch.seen() {
            columns[at.1].pulses += stretch.pulses(at).map(u64::from).iter().sum::<u64>();
        }
        self.columns.push(columns);

        let truth = &outcome.truth.winds;
        let mut rng = generator(outcome.experiment().seed, Stream::Buoy, 0, stretch.rows.start);
        let buoys = truth.mapv(|wind| Some(as_buoy(wind?, &mut rng)));
        let light = truth.mapv(|wind| wind.filter(|wind| wind.speed_m_s < LIGHT_M_S));
        self.against_buoys.push(Errors::between(&buoys, &outcome.retrieved));
        self.in_light_wind.push(Errors::between(&light, &outcome.retrieved));
        stretch.seen().for_each(|at| _ = self.add_stated(outcome, at));
    }

    fn add_stated(&mut self, outcome: &Outcome, at: (usize, usize)) -> Option<()> {
        let truth = outcome.truth.winds[at]?;
        let wind = outcome.retrieved[at]?;
        let spread = outcome.uncertainty[at]?;
        let excess = wind.speed_m_s - truth.speed_m_s;
        let turn = (wind.from_direction - truth.from_direction).wrapped();
        self.speeds.push(Stated { error: excess as f32, sd: spread.speed_sd_m_s as f32 });
        self.directions.push(Stated { error: turn.0 as f32, sd: spread.direction_sd.0 as f32 });
        Some(())
    }

    pub(crate) fn against_buoys(&self) -> Errors {
        Errors::pooled(self.against_buoys.iter().copied())
    }

    pub(crate) fn in_light_wind(&self) -> Errors {
        Errors::pooled(self.in_light_wind.iter().copied())
    }
}

/// A radar's orbits, with the usual gusts.
pub(crate) struct Flown {
    pub(crate) reports: Vec<FlightReport>,
    pub(crate) details: Vec<Details>,
}

impl Flown {
    /// Over all the orbits.
    pub(crate) fn column(&self, column: usize) -> Column {
        let stretches = self.details.iter().flat_map(|orbit| &orbit.columns);
        stretches.map(|columns| columns[column]).reduce(Column::joined).expect("it has rows")
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = Errors> {
        self.reports.iter().map(|report| report.winds.errors)
    }
}

/// All that a radar's orbits depend on. Their length and nodes are the study's.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct FlightKey {
    run: RunKey,
    settings: [u64; 5],
}

impl FlightKey {
    fn of(flight: &Flight) -> Result<Self> {
        let Flight {
            ref experiment,
            cell_km,
            gustiness_m_s,
            model_error,
            length: _,
            node_longitude: _,
        } = *flight;
        let radar = &experiment.instrument;
        let settings = [radar.rotation_rpm, radar.prf_hz, cell_km, gustiness_m_s, model_error];
        Ok(Self { run: RunKey::of(&Chain::new(experiment)?), settings: settings.map(f64::to_bits) })
    }
}

impl Paper {
    /// The report of each of the first `flown` orbits, and what `add` gathers from its stretches.
    pub(crate) fn orbits<T: Default + Send>(
        &self,
        flight: &Flight,
        flown: usize,
        add: impl Fn(&mut T, &Stretch) + Sync,
    ) -> Result<(Vec<FlightReport>, Vec<T>)> {
        let field = WindField::embedded("global")?;
        let count = self.study.few_seeds();
        let one_orbit = |orbit: usize| {
            let mut flight = flight.clone();
            flight.length = Length::Orbits(self.study.flight_orbits);
            flight.node_longitude = Degrees(360.0 * orbit as f64 / count as f64);
            flight.experiment.seed = self.study.seed.wrapping_add(orbit as u64);
            flight.experiment.noise = Noise::DrawnPower;
            let mut gathered = T::default();
            let report = flight.run_without_coverage(&field, |stretch| {
                add(&mut gathered, stretch);
                Ok(())
            })?;
            Ok((report, gathered))
        };
        let orbits = (0..flown).into_par_iter().map(one_orbit).collect::<Result<Vec<_>>>()?;
        Ok(orbits.into_iter().unzip())
    }

    /// A radar's flights with the corrected equations, if it has such a design.
    pub(crate) fn flights_of(&self, radar: Radar) -> Result<Option<Arc<Flown>>> {
        if_designed(self.radar(radar, Method::Corrected).and_then(|radar| self.flown(radar)))
    }

    pub(crate) fn flown(&self, experiment: Experiment) -> Result<Arc<Flown>> {
        self.fly(Flight::new(experiment))
    }

    /// A radar's errors in each of its flights, under its own selection.
    pub(crate) fn errors_in_orbit(&self, radar: &Experiment) -> Result<Vec<Errors>> {
        let flight = Flight { experiment: radar.clone(), ..Flight::new(radar.clone()) };
        Ok(self.fly(flight)?.errors().collect())
    }

    fn fly(&self, flight: Flight) -> Result<Arc<Flown>> {
        self.cached.flights.get_or_compute(FlightKey::of(&flight)?, || {
            let (reports, details) = self.orbits(&flight, self.study.few_seeds(), Details::add)?;
            Ok(Arc::new(Flown { reports, details }))
        })
    }
}
