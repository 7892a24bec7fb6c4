//! Errors by the true wind speed: in bins, and in one range.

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
    trade.runs = 1;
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

#[test]
fn the_flag_agrees_with_the_same_selection_from_the_result_file() {
    let sandbox = Sandbox::new();
    for command in ["simulate --wind low", "fly --orbits 0.1 --node-longitude -150"] {
        let json = sandbox.json(&format!("$P {command} --speeds 4,8 --out r.nc"));
        assert_eq!(json["speeds_m_s"], serde_json::json!([4.0, 8.0]));
        let file = netcdf::open(sandbox.path("r.nc")).unwrap();
        let read = |name: &str| file.variable(name).unwrap().get_values::<f64, _>(..).unwrap();
        let truth = read("true_speed");
        for (variable, errors) in
            [("retrieved_speed", &json), ("background_speed", &json["background"])]
        {
            let pairs = truth.iter().zip(read(variable));
            let squares: ndarray::Array1<f64> = pairs
                .filter(|(truth, estimate)| (4.0..=8.0).contains(*truth) && !estimate.is_nan())
                .map(|(truth, estimate)| (estimate - truth).powi(2))
                .collect();
            let rms = errors["speed"]["rms_m_s"].as_f64().unwrap();
            assert_near(rms, squares.mean().unwrap().sqrt(), 1e-5);
        }
    }
}

#[test]
fn without_the_flag_the_errors_are_also_given_without_calms() {
    let sandbox = Sandbox::new();
    let all = sandbox.run("$P simulate --wind low").0;
    let windy = sandbox.run("$P simulate --wind low --speeds 3,99").0;
    let winds = WindField::embedded("low").unwrap().winds;
    let calms = winds.iter().flatten().filter(|wind| wind.speed_m_s < 3.0).count();
    let share = format!("{:.1}% of the cells have a true wind below 3 m/s", calms as f64 / 36.0);
    let row = windy.lines().find(|line| line.starts_with("retrieved, nudged")).unwrap();
    assert_says(all.split_once(&share).unwrap().1, &[row]);
    assert_says(&windy, &[&format!("the {} cells", 3600 - calms), "from 3 to 99 m/s"]);
}

#[test]
fn a_faulty_range_gets_one_message() {
    for command in ["simulate", "fly --orbits 0.01", "trade --vary kp=0.2 --wind random:9"] {
        for (range, word) in [
            ("30,3", "reversed"),
            ("-1,3", "negative"),
            ("3,inf", "finite"),
            ("nan,3", "finite"),
            ("3", "3,30"),
            ("3,4,5", "3,30"),
            ("60,70", "no retrieved cell"),
        ] {
            let sandbox = Sandbox::new();
            sandbox.refuses(&format!("$P {command} --speeds {range} --out result"), &[word]);
            assert!(sandbox.files(".").is_empty());
        }
    }
}

#[test]
fn the_bins_agree_with_the_result_file_and_are_printed_and_drawn() {
    let sandbox = Sandbox::new();
    // The flight is of more than one stretch.
    for command in ["simulate --wind low", "fly --orbits 0.2 --cell-km 9 --node-longitude -150"] {
        let json = sandbox.json(&format!("$P {command} --out r.nc"));
        let file = netcdf::open(sandbox.path("r.nc")).unwrap();
        let read = |name: &str| file.variable(name).unwrap().get_values::<f64, _>(..).unwrap();
        let [truth, speed, true_direction, direction] =
            ["true_speed", "retrieved_speed", "true_from_direction", "retrieved_from_direction"]
                .map(read);
        let mut bins = json["by_speed"].as_array().unwrap().iter();
        for edges in [0.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, f64::INFINITY].windows(2) {
            let is_in = |&at: &usize| (edges[0]..edges[1]).contains(&truth[at]) && speed[at] >= 0.0;
            let cells: ndarray::Array1<usize> = (0..truth.len()).filter(is_in).collect();
            if cells.is_empty() {
                continue;
            }
            let bin = bins.next().unwrap();
            assert!(bin["low_m_s"] == edges[0] && bin["cells"] == cells.len(), "{bin}");
            assert_eq!(bin["high_m_s"].as_f64().unwrap_or(f64::INFINITY), edges[1]);
            let excesses = cells.mapv(|at| speed[at] - truth[at]);
            let turns =
                cells.mapv(|at| (direction[at] - true_direction[at] + 540.0) % 360.0 - 180.0);
            for (key, errors) in [("speed_rms_m_s", excesses), ("direction_rms_deg", turns)] {
                let rms = errors.pow2().mean().unwrap().sqrt();
                assert_near(bin[key].as_f64().unwrap() / rms, 1.0, 1e-3);
            }
        }
        assert_eq!(bins.next(), None);
    }
    for command in ["simulate --wind low", "fly --orbits 0.05 --node-longitude -150"] {
        let text = sandbox.run(&format!("$P {command} --plot p.svg")).0;
        assert_says(text, &["by true speed", "5 to 7 m/s"]);
        let plot = std::fs::read_to_string(sandbox.path("p.svg")).unwrap();
        assert_says(plot, &["Speed error by wind speed", "Direction error by wind speed"]);
    }
}

#[test]
fn the_bins_of_several_runs_count_the_cells_of_one() {
    let report = experiment(None).repeat(&"low".parse().unwrap(), 3).unwrap();
    assert_eq!(report.by_speed.iter().map(|bin| bin.cells).sum::<usize>(), report.retrieved_cells);
}

#[test]
fn a_plot_of_several_runs_says_which_it_shows() {
    let sandbox = Sandbox::new();
    sandbox.run("$P simulate --wind low --runs 3 --plot p.svg");
    let plot = std::fs::read_to_string(sandbox.path("p.svg")).unwrap();
    assert_says(plot, &["True wind of run 1", "Speed error by wind speed, all 3 runs"]);

    let experiment = experiment(None);
    let first = experiment.run(&WindField::embedded("low").unwrap()).unwrap();
    let report = experiment.repeat(&"low".parse().unwrap(), 3).unwrap();
    let digest = pencilbeam::paper::runs_figure(&first, &report).digest();
    let angles = digest.rsplit_once("retrieved, x: ").unwrap().1.split_once("y: ").unwrap().1;
    let drawn = angles.split_whitespace().next().unwrap().parse().unwrap();
    assert_near(report.by_speed[0].direction_rms_deg.0, drawn, 0.05);
}
