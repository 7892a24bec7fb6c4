use ndarray::{Array1, Array2};
use pencilbeam::experiment::Noise;
use pencilbeam::prelude::*;

use crate::support::*;

fn xband() -> Experiment {
    Experiment::built_in("xband", Method::Corrected).unwrap()
}

#[test]
fn embedded_scenes_are_the_ones_described() {
    // Mean and sd of speed, from a separate decoding and interpolation of the same GRIB file.
    for (name, mean, sd) in [("low", 4.68, 3.02), ("medium", 10.02, 3.06), ("high", 15.00, 2.44)] {
        let field = WindField::embedded(name).unwrap();
        let speeds = field.winds.map(|wind| wind.unwrap().speed_m_s);
        assert!(speeds.dim() == (60, 60) && !field.land.iter().any(|&land| land));
        // One unit in the last place: the low scene's mean, 4.675, lies on the edge of rounding.
        assert_near(speeds.mean().unwrap(), mean, 0.01);
        assert_near(speeds.std(0.0), sd, 0.005);
    }
    let global = WindField::embedded("global").unwrap().winds;
    assert_near(global.map(|wind| wind.unwrap().speed_m_s).mean().unwrap(), 5.9241, 1e-4);
}

#[test]
fn selections_see_the_truth_only_through_the_looks() {
    let mut outcome = xband().run(&WindField::embedded("medium").unwrap()).unwrap();
    let honest = [Selection::Median, Selection::Nudged, Selection::Intervals, Selection::Analysis];
    let (before, closest) =
        (honest.map(|selection| outcome.selected(selection)), outcome.selected(Selection::Closest));
    outcome.truth.winds.fill(Some(Wind::new(3.0, Degrees(10.0))));
    assert_eq!(honest.map(|selection| outcome.selected(selection)), before);
    assert_ne!(outcome.selected(Selection::Closest), closest);
}

#[test]
fn the_background_errs_by_one_and_a_half_metres_a_second() {
    // A steady wind has no fine structure for the background to miss.
    let steady = Array2::from_elem((40, 40), Some(Wind::new(15.0, Degrees(30.0))));
    let report = xband().repeat(&WindField::new(steady).into(), 30).unwrap();
    assert_near(report.background.speed.rms_m_s, 1.5, 0.12);
    // For a strong wind the angle is the crosswind error over the speed.
    assert_near(report.background.direction.rms_deg.radians(), 0.1, 0.012);
}

#[test]
fn drawn_noise_gives_the_same_errors_as_echoes_once_the_floor_is_subtracted() {
    let mut experiment = xband();
    let echoes = experiment.repeat(&Scene::Random(10.0), 10).unwrap().errors;
    experiment.noise = Noise::DrawnFromKp;
    let drawn = experiment.repeat(&Scene::Random(10.0), 10).unwrap().errors;
    assert_ne!(drawn, echoes);
    assert_near(drawn.speed.rms_m_s / echoes.speed.rms_m_s, 1.0, 0.05);
    assert_near(drawn.direction.rms_deg.0 / echoes.direction.rms_deg.0, 1.0, 0.05);
}

#[test]
fn calms_gaps_and_hurricanes_go_through_in_one_row() {
    let speeds = [Some(0.0), None, Some(10.0), Some(45.0), Some(85.0)];
    let field = WindField::new(Array2::from_shape_fn((1, 5), |(_, i)| {
        speeds[i].map(|speed| Wind::new(speed, Degrees(60.0)))
    }));
    for name in INSTRUMENTS {
        let mut experiment = Experiment::built_in(name, Method::Corrected).unwrap();
        experiment.selection = Selection::Intervals;
        let outcome = experiment.run(&field).unwrap();
        let (report, speed) = (outcome.report(), |i| outcome.retrieved[(0, i)].unwrap().speed_m_s);
        assert_eq!((report.retrieved_cells, outcome.retrieved[(0, 1)]), (4, None));
        // The wide swath's outer beam lies beyond the model's incidences at any speed.
        let is_wide = ["xband-wide", "multimode"].contains(&name);
        assert_eq!(report.cells_outside_model_range, if is_wide { 4 } else { 3 });
        assert!(speed(0) < 3.0 && speed(4) > 30.0, "{name}: {:?}", outcome.retrieved);
    }
}

#[test]
fn neither_threads_nor_vector_instructions_change_a_result() {
    let sandbox = Sandbox::new();
    let run = |settings| {
        sandbox.run(&format!("{settings} $P simulate --instrument hy2 --wind random:8 --runs 3 --selection intervals --json")).0
    };
    let expected = run("RAYON_NUM_THREADS=1");
    assert_eq!(run("RAYON_NUM_THREADS=5"), expected);
    assert_eq!(run("PENCILBEAM_SIMD=off"), expected);
}

#[test]
fn more_power_never_gives_worse_winds() {
    const RUNS: usize = 6;
    // Three standard errors of the paired difference.
    let is_no_worse = |before: &Array1<f64>, after: &Array1<f64>| {
        let change = after - before;
        change.mean().unwrap() <= 3.0 * change.std(1.0) / (RUNS as f64).sqrt()
    };
    for scene in ["low", "medium", "high"] {
        let errors = [10.0, 40.0, 130.0, 1000.0].map(|watts| {
            let mut experiment = xband();
            experiment.instrument.peak_power_w = watts;
            let runs =
                experiment.each_run(&scene.parse().unwrap(), RUNS, |run| run.report().errors);
            let runs = Array1::from(runs.unwrap());
            [runs.map(|run| run.speed.rms_m_s), runs.map(|run| run.direction.rms_deg.0)]
        });
        for (pair, quantity) in errors.windows(2).flat_map(|pair| [(pair, 0), (pair, 1)]) {
            assert!(is_no_worse(&pair[0][quantity], &pair[1][quantity]), "{scene}: {pair:?}");
        }
        assert!(!is_no_worse(&errors[3][0], &errors[0][0]), "{scene}: power must help");
    }
}

#[test]
fn trust_in_the_formulas_ends_with_a_change_of_noise() {
    let design = Design::new(&Requirements::xband(), Method::Corrected).unwrap();
    let errors = |trusts: bool, noise| {
        let mut experiment = xband();
        if trusts {
            experiment.trust_formulas(&design);
        }
        experiment.noise = noise;
        experiment.repeat(&Scene::Random(5.0), 1).unwrap().errors
    };
    assert_eq!(errors(true, Noise::Echo), errors(false, Noise::Echo));
    assert_eq!(errors(true, Noise::DrawnPower), errors(false, Noise::DrawnPower));
    assert_ne!(errors(true, Noise::DrawnFromKp), errors(false, Noise::DrawnFromKp));
}

#[test]
fn a_report_names_its_radars_power_and_polarizations() {
    let mut radar = Experiment::built_in("multimode", Method::Corrected).unwrap();
    radar.instrument.inner.polarization = Polarization::HH;
    for (power_w, shown) in [(50.0, "50"), (17.8912, "17.9"), (1234.5678, "1235")] {
        radar.instrument.peak_power_w = power_w;
        let report = radar.run(&WindField::embedded("medium").unwrap()).unwrap().report();
        let heading = format!("Radar multimode ({shown} W, inner HH, outer VV), corrected");
        assert_says(report.to_string(), &[&heading]);
    }
}
