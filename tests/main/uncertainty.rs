//! The error bars of `analysis`.

use pencilbeam::flight::Flight;
use pencilbeam::prelude::*;

use crate::support::*;

/// A cell's stated standard deviation, and its real error.
struct Stated {
    sd: f64,
    error: f64,
}

fn assert_calibrated(what: &str, mut cells: Vec<Stated>) {
    let within = cells.iter().filter(|cell| cell.error.abs() <= 2.0 * cell.sd).count();
    let share = within as f64 / cells.len() as f64;
    cells.sort_by(|a, b| a.sd.total_cmp(&b.sd));
    let ratio = |fifth: &[Stated]| {
        let squares = |of: fn(&Stated) -> f64| fifth.iter().map(|x| of(x).powi(2)).sum::<f64>();
        (squares(|cell| cell.error) / squares(|cell| cell.sd)).sqrt()
    };
    let ratios: Vec<f64> = cells.chunks(cells.len().div_ceil(5)).map(ratio).collect();
    let found = format!("{what}: {share:.3} within two bars; fifths {ratios:.2?}");
    println!("{found}");
    assert!((0.90..=0.98).contains(&share), "{found}");
    assert!(ratios.iter().all(|ratio| (0.7..=1.4).contains(ratio)), "{found}");
}

pub fn assert_error_bars_hold(field: &WindField) {
    for name in INSTRUMENTS {
        let (mut speeds, mut directions) = (Vec::new(), Vec::new());
        let flight = Flight::new(Experiment::built_in(name, Method::Corrected).unwrap());
        let flown = flight.run_with(field, |stretch| {
            let outcome = &stretch.outcome;
            for (at, wind) in outcome.retrieved.indexed_iter() {
                assert_eq!(wind.is_some(), outcome.uncertainty[at].is_some());
                let Some(wind) = wind else { continue };
                let truth = outcome.truth.winds[at].unwrap();
                let bars = outcome.uncertainty[at].unwrap();
                let turn = (wind.from_direction - truth.from_direction).wrapped();
                speeds.push(Stated {
                    sd: bars.speed_sd_m_s,
                    error: wind.speed_m_s - truth.speed_m_s,
                });
                directions.push(Stated { sd: bars.direction_sd.0, error: turn.0 });
            }
            Ok(())
        });
        flown.unwrap();
        assert_calibrated(&format!("{name} speed"), speeds);
        assert_calibrated(&format!("{name} direction"), directions);
    }
}

#[test]
fn a_weak_radars_error_bars_keep_the_backgrounds_error() {
    let mut experiment = Experiment::built_in("quikscat", Method::Corrected).unwrap();
    experiment.selection = Selection::Analysis;
    for power_w in [0.01, 1.0] {
        experiment.instrument.peak_power_w = power_w;
        let share_within = |outcome: &Outcome| {
            let cells = outcome.retrieved.indexed_iter().filter(|&(at, wind)| {
                let error = wind.unwrap().speed_m_s - outcome.truth.winds[at].unwrap().speed_m_s;
                error.abs() <= 2.0 * outcome.uncertainty[at].unwrap().speed_sd_m_s
            });
            cells.count() as f64 / outcome.retrieved.len() as f64
        };
        let shares = experiment.each_run(&"medium".parse().unwrap(), 10, share_within).unwrap();
        let share = shares.iter().sum::<f64>() / shares.len() as f64;
        println!("{power_w} W: {share:.3} within two bars");
        assert!((0.90..=0.98).contains(&share), "{power_w} W: {share}");
    }
}

#[test]
fn error_bars_never_see_the_truth() {
    let mut experiment = Experiment::built_in("xband", Method::Corrected).unwrap();
    experiment.selection = Selection::Analysis;
    let mut outcome = experiment.run(&WindField::embedded("medium").unwrap()).unwrap();
    let before = outcome.uncertainty.clone();
    outcome.truth.winds.fill(Some(Wind::new(3.0, Degrees(0.0))));
    outcome.select(Selection::Analysis);
    assert!(before.iter().all(Option::is_some) && outcome.uncertainty == before);
    outcome.select(Selection::Nudged);
    assert!(outcome.uncertainty.iter().all(Option::is_none));
}

#[test]
fn files_have_error_bars_only_under_analysis() {
    let sandbox = Sandbox::new();
    sandbox.run("$P simulate --selection analysis --out a.nc; $P simulate --out n.nc");
    let [analysed, nudged] = ["a.nc", "n.nc"].map(|name| netcdf::open(sandbox.path(name)).unwrap());
    for name in ["retrieved_speed", "retrieved_from_direction"] {
        let bar = format!("{name}_sd");
        let values: Vec<f64> = analysed.variable(&bar).unwrap().get_values(..).unwrap();
        assert!(
            values.iter().all(|sd| (0.0..180.0).contains(sd)) && nudged.variable(&bar).is_none()
        );
        let link = analysed.variable(name).unwrap().attribute_value("ancillary_variables");
        assert_says(format!("{link:?}"), &[&bar]);
    }

    let invert = format!(
        "cd {:?}; $P invert looks.csv --gmf nscat4ds --background background.csv --selection",
        in_repository("examples")
    );
    for (selection, is_filled) in [("analysis", true), ("nudged", false)] {
        let winds = sandbox.run(&format!("{invert} {selection}")).0;
        assert!(
            winds
                .lines()
                .next()
                .unwrap()
                .ends_with(",selected_speed_sd_m_s,selected_from_direction_sd_deg,row,column")
        );
        for row in csv_rows(winds.as_bytes()) {
            let has_bar = !row["selected_from_direction_sd_deg"].is_empty();
            assert_eq!(has_bar, is_filled && row["selected"] == "true", "{row:?}");
        }
    }
}

mod slow {
    use super::*;

    #[test]
    fn error_bars_hold_in_flight() {
        assert_error_bars_hold(&WindField::embedded("global").unwrap());
    }
}
