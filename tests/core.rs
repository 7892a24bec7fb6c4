//! The chain with the physics alone, which `make test-core` builds without the default features.

use pencilbeam::experiment::Trade;
use pencilbeam::flight::{Flight, Length};
use pencilbeam::prelude::*;

#[test]
fn a_design_is_simulated_and_its_winds_beat_the_background() {
    let design = Design::new(&Requirements::xband(), Method::Corrected).unwrap();
    // From a separate implementation of eqs. 1 to 17.
    assert!((design.peak_power_w - 131.5).abs() < 0.1);
    let mut experiment = Experiment::new(design.instrument, Method::Corrected).unwrap();
    experiment.selection = Selection::Analysis;
    let report = experiment.run(&WindField::embedded("medium").unwrap()).unwrap().report();
    assert!(report.errors.vector_rms_m_s < 0.5 * report.background.vector_rms_m_s);
}

#[test]
fn a_preset_flies_over_the_built_in_wind() {
    let mut flight = Flight::new(Experiment::built_in("hy2", Method::Corrected).unwrap());
    flight.node_longitude = Degrees(-150.0);
    flight.length = Length::Orbits(0.05);
    let winds = flight.run(&WindField::embedded("global").unwrap()).unwrap().winds;
    assert!(winds.errors.vector_rms_m_s < 0.5 * winds.background.vector_rms_m_s);
}

#[test]
fn a_trade_needs_no_data_frame() {
    let mut trade = Trade::new(Requirements::xband());
    trade.vary("kp", [0.15, 0.3]).unwrap();
    trade.scenes = vec!["high".parse().unwrap()];
    assert_eq!(trade.run().unwrap().cheapest(), Some(1));
}
