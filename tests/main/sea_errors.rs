//! What the retrieval does not know: gusts, another model, and rain.

use pencilbeam::flight::Flight;
use pencilbeam::gmf::Rain;
use pencilbeam::prelude::*;

use crate::support::*;

fn xband() -> Experiment {
    Experiment::built_in("xband", Method::Corrected).unwrap()
}

#[test]
fn another_model_is_calibrated_as_in_a_separate_calculation() {
    let sandbox = Sandbox::new();
    // xmod2-dlr lies 4.68 and 5.33 dB above masuko at xband's beams.
    for (arguments, sign) in
        [("--truth-gmf xmod2-dlr", -1.0), ("--gmf xmod2-dlr --truth-gmf masuko", 1.0)]
    {
        let json = sandbox.json(&format!("$P simulate {arguments}"));
        assert!(arguments.ends_with(json["truth_gmf"].as_str().unwrap()));
        for (beam, gap) in [4.68, 5.33].into_iter().enumerate() {
            assert_near(json["calibration_db"][beam].as_f64().unwrap(), sign * gap, 0.01);
        }
    }
    assert!(sandbox.json("$P simulate").get("truth_gmf").is_none());
}

#[test]
fn calibration_removes_a_gain_and_leaves_a_shape() {
    let field = WindField::embedded("medium").unwrap();
    let errors = |factor: fn(f64) -> f64| {
        let mut experiment = xband();
        let own = experiment.gmf.clone();
        experiment.selection = Selection::Analysis;
        experiment.truth_gmf = Some(Gmf::from_fn("mine", move |pol, incidence, speed, turn| {
            own.sigma0(pol, incidence, speed, turn) * factor(speed)
        }));
        experiment.run(&field).unwrap().report().errors
    };
    let [same, brighter, steeper] = [|_| 1.0, |_| 3.0, f64::sqrt].map(errors);
    assert_near(brighter.vector_rms_m_s, same.vector_rms_m_s, 1e-3);
    assert!(steeper.speed.bias_m_s > same.speed.bias_m_s + 0.5);
}

#[test]
fn rain_reaches_the_measured_backscatter() {
    let wind = Wind::new(8.0, Degrees(30.0));
    let field = WindField::new(ndarray::Array2::from_elem((400, 1), Some(wind)));
    let mut experiment = Experiment::built_in("quikscat", Method::Corrected).unwrap();
    experiment.rain_mm_h = 5.0;
    let outcome = experiment.run(&field).unwrap();
    let measured: f64 = (0..400).map(|row| outcome.looks((row, 0))[2].sigma0 / 400.0).sum();
    // At the outer beam, a separate calculation loses 2.79 dB and adds −20.6 dB.
    let sea = outcome.looks((0, 0))[2].expected(&experiment.gmf, wind);
    let expected = sea * Decibels(-2.79).ratio() + Decibels(-20.6).ratio();
    assert_near(measured / expected, 1.0, 0.03);
    assert_eq!(Rain::new(0.0, 35.0, Polarization::HH, Degrees(40.0)).unwrap().over(sea), sea);
}

#[test]
fn impossible_rain_or_models_get_one_message() {
    let sandbox = Sandbox::new();
    let radar = Instrument::hy2().to_toml().unwrap();
    sandbox.write("high.toml", radar.replace("13.256", "18.0001"));
    for command in ["simulate", "fly --orbits 0.1"] {
        let refuses = |arguments: &str, words: &[&str]| {
            sandbox.refuses(&format!("$P {command} {arguments}"), words);
        };
        for rate in ["-1", "nan", "inf", "200.5"] {
            refuses(&format!("--rain {rate}"), &["rain", "200"]);
        }
        refuses("--instrument high.toml --rain 1", &["high.toml", "18 GHz"]);
        refuses("--truth-gmf cmod5n", &["--truth-gmf", "C band"]);
        refuses("--instrument xband-wide --truth-gmf xmod2-dlr", &["--truth-gmf", "HH"]);
    }
}

#[test]
fn error_bars_that_leave_out_a_bias_get_a_warning() {
    let sandbox = Sandbox::new();
    let warns = |arguments: &str| sandbox.run(&format!("$P {arguments}")).1.contains("error bars");
    for command in ["simulate --wind random:9 --selection analysis", "fly --orbits 0.01"] {
        assert!(!warns(command));
        for cause in ["--method printed", "--rain 2", "--truth-gmf xmod2-dlr"] {
            assert!(warns(&format!("{command} {cause}")), "{command} {cause}");
        }
    }
    assert!(!warns("simulate --wind random:9 --method printed"));
}

mod slow {
    use super::*;

    #[test]
    fn more_power_never_costs_a_flight() {
        let globe = WindField::embedded("global").unwrap();
        for node in [-150.0, -30.0, 80.0] {
            let errors = [30.0, 130.0, 1000.0].map(|watts| {
                let mut flight = Flight::new(xband());
                flight.experiment.instrument.peak_power_w = watts;
                flight.node_longitude = Degrees(node);
                flight.run(&globe).unwrap().winds.errors
            });
            for [weaker, stronger] in errors.array_windows() {
                assert!(stronger.speed.rms_m_s <= weaker.speed.rms_m_s + 0.01, "{errors:?}");
                assert!(
                    stronger.direction.rms_deg.0 <= weaker.direction.rms_deg.0 + 0.2,
                    "{errors:?}"
                );
            }
        }
    }
}
