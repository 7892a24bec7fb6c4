//! Errors that count only a range of true wind speeds.

use pencilbeam::experiment::{Errors, SpeedRange, Trade};
use pencilbeam::flight::{Flight, Length};
use pencilbeam::prelude::*;

use crate::support::*;

fn experiment(speeds: Option<&str>) -> Experiment {
    let mut experiment = Experiment::built_in("xband", Method::Corrected).unwrap();
    experiment.speeds = speeds.map(|text| text.parse().unwrap());
    experiment
}

#[test]
fn a_range_counts_the_cells_that_masking_the_truth_would_leave() {
    let field = WindField::embedded("low").unwrap();
    let all = experiment(None).run(&field).unwrap();
    let masked = |low: f64, high: f64| {
        field.winds.mapv(|wind| wind.filter(|wind| (low..=high).contains(&wind.speed_m_s)))
    };
    let report = experiment(Some("4,8")).run(&field).unwrap().report();
    assert_eq!(report.errors, Errors::between(&masked(4.0, 8.0), &all.retrieved));
    assert_eq!(report.background, Errors::between(&masked(4.0, 8.0), &all.background));
    assert_eq!(report.retrieved_cells, all.report().retrieved_cells);
    let without_calms = Errors::between(&masked(3.0, 99.0), &all.retrieved);
    assert_eq!(all.report().errors.without_calms(), without_calms);

    let mut trade = Trade::new(Requirements::xband());
    trade.scenes = vec![field.into()];
    trade.speeds = Some(SpeedRange::new(4.0, 8.0).unwrap());
    assert_eq!(trade.run().unwrap().designs().next().unwrap().1.errors, report.errors);
}

#[test]
fn a_range_that_no_cell_is_in_is_refused() {
    let words = ["no retrieved cell", "from 60 to 70 m/s"];
    let empty = experiment(Some("60,70"));
    let field = WindField::embedded("low").unwrap();
    assert_refused(empty.run(&field).map(drop), &words);
    assert_refused(empty.repeat(&Scene::Random(5.0), 2), &words);
    let mut trade = Trade::new(Requirements::xband());
    trade.speeds = empty.speeds;
    assert_refused(trade.run(), &words);
    let mut flight = Flight::new(empty);
    flight.length = Length::Orbits(0.01);
    assert_refused(flight.run(&WindField::embedded("global").unwrap()), &words);
}
