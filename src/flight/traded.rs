//! Flying the design that a trade names. The flat experiment has no gusts and no outer swath, so a
//! design that meets the goal there can miss it in orbit.

use ndarray::s;

use super::{CELL_RANGE_KM, Flight};
use crate::error::Result;
use crate::experiment::{Errors, Experiment, Goal, Scored, Traded};
use crate::wind::WindField;

/// How a trade's design did in one orbit over the built-in global wind.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FlownDesign {
    /// The flight that was made.
    pub flight: Flight,
    /// Its errors, at the speeds that the trade counts.
    pub errors: Errors,
    /// Whether those errors are within the trade's goal.
    pub meets_goal: bool,
    /// The errors in the inner swath, which is all that the flat experiment has.
    pub(crate) inner_swath: Errors,
}

impl FlownDesign {
    pub(crate) fn new(flight: Flight, goal: Goal) -> Result<Self> {
        let inner_columns = flight.inner_columns(&flight.scan()?);
        let inner = s![.., inner_columns];
        let mut inner_errors = Vec::new();
        let report = flight.run_without_coverage(&WindField::embedded("global")?, |stretch| {
            let truth = stretch.outcome.truth.winds.slice(inner);
            let retrieved = stretch.outcome.retrieved.slice(inner);
            inner_errors.push(Errors::at_speeds(&truth, &retrieved, flight.experiment.speeds));
            Ok(())
        })?;
        let errors = report.winds.errors;
        let meets_goal = goal.is_met_by(&errors);
        Ok(Self { flight, errors, meets_goal, inner_swath: Errors::pooled(inner_errors) })
    }
}

impl Traded {
    /// Flies one of the trade's designs for an orbit, with the trade's method, selection, speeds and
    /// seed. The cells have the area of the design's resolution, as far as a flight allows.
    pub fn fly(&self, scored: &Scored) -> Result<FlownDesign> {
        let mut flight =
            Flight::new(Experiment::new(scored.design.instrument.clone(), self.method)?);
        flight.experiment.selection = self.selection;
        flight.experiment.speeds = self.speeds;
        flight.experiment.seed = self.seed;
        let asked = &scored.design.asked;
        let resolution_km = (asked.range_resolution_km * asked.azimuth_resolution_km).sqrt();
        let [smallest, largest] = CELL_RANGE_KM;
        flight.cell_km = resolution_km.clamp(smallest, largest);
        FlownDesign::new(flight, self.goal)
    }
}
