use pencilbeam::experiment::{Goal, Scored, Trade};
use pencilbeam::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

#[test]
fn each_row_is_what_design_and_simulate_give() {
    let sandbox = Sandbox::new();
    let shared = "--wind low --seed 5 --runs 2 --selection intervals --method printed";
    let trade = sandbox.json(&format!(
        "$P trade --vary kp=0.01,0.2 --vary outer_swath_km=900,1000 {shared} --goal 9,90"
    ));
    let rows = trade["designs"].as_array().unwrap();
    let combinations = [(0.01, 900.0), (0.01, 1000.0), (0.2, 900.0), (0.2, 1000.0)];
    assert_eq!(rows.len(), combinations.len());
    for (row, (kp, swath)) in rows.iter().zip(combinations) {
        assert!(row["kp"] == kp && row["outer_swath_km"] == swath);
        sandbox.write("r.toml", format!("kp = {kp}\nouter_swath_km = {swath}\nbandwidth_mhz = 1"));
        let design = "$P design r.toml --method printed --out i.toml";
        if let Some(reason) = row.get("refused") {
            assert!(kp == 0.01 && row.get("pareto").is_none());
            sandbox.refuses(design, &[reason.as_str().unwrap()]);
            continue;
        }
        let design = sandbox.json(design);
        let run = sandbox.json(&format!("$P simulate --instrument i.toml {shared}"));
        let number = |value: &serde_json::Value| value.as_f64().unwrap();
        for (key, expected) in [
            ("peak_power_w", &design["peak_power_w"]),
            ("mean_power_w", &design["mean_power_w"]),
            ("antenna_m2", &design["mechanisms"]["rotating_pencil"]["antenna_m2"]),
            ("speed_rms_m_s", &run["speed"]["rms_m_s"]),
            ("direction_rms_deg", &run["direction"]["rms_deg"]),
            ("vector_rms_m_s", &run["vector_rms_m_s"]),
        ] {
            assert_near(number(&row[key]) / number(expected), 1.0, 1e-12);
        }
        assert_eq!(row["meets_goal"], true);
    }
    assert_eq!(trade["cheapest"], 2);
}

#[test]
fn a_trade_names_the_cheapest_and_writes_its_files() {
    let sandbox = Sandbox::new();
    let line = "$P trade --vary kp=0.05,0.12,0.2,0.3 --wind high";
    let table = sandbox.run(&format!("{line} --goal 1.5,20 --out t.csv --plot t.svg")).0;
    assert_says(table, &["out of reach", "meets 1.5 m/s and 20°", "with kp = 0.3."]);
    let read = |name| std::fs::read_to_string(sandbox.path(name)).unwrap();
    assert_eq!(
        read("t.csv").lines().next().unwrap(),
        "kp,peak_power_w,mean_power_w,antenna_m2,speed_rms_m_s,direction_rms_deg,vector_rms_m_s,\
         pareto,meets_goal,refused,chosen_prf_hz,speed_sd_m_s,direction_sd_deg,marginal"
    );
    assert_says(read("t.svg"), &["Pareto front", "cheapest to meet the goal", "Labels: Kp asked"]);
    assert_eq!(read("t.svg").lines().filter(|line| *line == "0.12").count(), 3);
    assert_says(sandbox.run(&format!("{line} --goal 0.1,1")).0, &["No design meets"]);
    assert_says(sandbox.run("$P trade --vary kp=0.01 --plot none.png").0, &["No design meets"]);
}

#[test]
fn a_faulty_trade_is_refused_and_its_file_stays() {
    let sandbox = Sandbox::new();
    let earlier = sandbox.write("t.csv", "earlier");
    let hundred = vec!["1"; 100].join(",");
    for (arguments, words) in [
        ("hieght_km=500".into(), &["`height_km`"][..]),
        ("gmf=1".into(), &["gmf"]),
        ("kp=0.1 --vary kp=0.2".into(), &["kp", "twice"]),
        ("kp=".into(), &["kp", "no values"]),
        ("kp".into(), &["kp=0.1,0.2"]),
        ("kp=0.1,big".into(), &["`big`", "no number"]),
        ("kp=0.1,nan".into(), &["kp", "plain numbers"]),
        (format!("kp={hundred} --vary height_km={hundred} --vary prf_hz=1,2"), &["10000"]),
        ("kp=0.2 --goal 2".into(), &["2,20"]),
    ] {
        sandbox.refuses(&format!("$P trade --out t.csv --vary {arguments}"), words);
    }
    assert_eq!(std::fs::read_to_string(earlier).unwrap(), "earlier");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    // Whole numbers make ties, and designs that are the same.
    #[test]
    fn the_front_is_the_designs_that_no_other_beats(
        kps in vec(1..6, 1..4),
        cells in vec(4..7, 1..3),
        swaths in vec(9..11, 1..3),
        losses in vec(2..4, 2),
    ) {
        let mut trade = Trade::new(Requirements::xband());
        trade.scenes = vec![Scene::from(WindField::new(ndarray::Array2::from_elem((6, 6), Some(Wind::new(7.0, Degrees(40.0))))))];
        for (key, unit, values) in [
            ("kp", 0.06, kps),
            ("azimuth_resolution_km", 5.0, cells),
            ("outer_swath_km", 100.0, swaths),
            ("system_loss_db", 1.0, losses),
        ] {
            trade.vary(key, values.into_iter().map(|value| unit * f64::from(value))).unwrap();
        }
        let traded = trade.run().unwrap();
        let costs = |(index, scored): (usize, &Scored)| {
            let (design, values) = (&scored.design, &traded.candidates[index].values);
            let area = design.antenna_m.azimuth * design.antenna_m.range;
            [design.mean_power_w, area, values[1], -values[2], scored.errors.vector_rms_m_s]
        };
        for (index, scored) in traded.designs() {
            let own = costs((index, scored));
            let beats = |other: [f64; 5]| (0..5).all(|i| other[i] <= own[i]) && (0..5).any(|i| other[i] < own[i]);
            prop_assert_eq!(scored.pareto, !traded.designs().map(costs).any(beats));
        }
        prop_assert_eq!(traded.frame().unwrap().height(), trade.combinations());
    }
}

#[test]
fn a_varied_power_has_one_column() {
    let sandbox = Sandbox::new();
    sandbox.run("$P trade --vary peak_power_w=50,200 --wind random:9 --out t.csv");
    let text = std::fs::read_to_string(sandbox.path("t.csv")).unwrap();
    assert!(text.starts_with("peak_power_w,mean_power_w,"), "{text}");
    let rows = csv_rows(text.as_bytes());
    let mean_power = |row: usize| rows[row]["mean_power_w"].parse::<f64>().unwrap();
    assert_near(mean_power(1) / mean_power(0), 4.0, 1e-9);
}

#[test]
#[cfg(target_os = "linux")]
fn pulses_that_do_not_fit_in_memory_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("r.toml", "bandwidth_mhz = 8000");
    sandbox.run("$P design r.toml --out i.toml");
    for arguments in [
        "trade --vary bandwidth_mhz=8000",
        "simulate --instrument i.toml",
        "fly --instrument i.toml",
    ] {
        let line = format!("ulimit -v 500000; RAYON_NUM_THREADS=2 $P {arguments}");
        sandbox.refuses(&line, &["memory", "bandwidth_mhz"]);
    }
}

#[test]
fn a_trade_shows_its_selection_background_and_prf_and_warns_once() {
    let sandbox = Sandbox::new();
    let line = "$P trade --vary prf_hz=100,200,201 --wind random:9 --selection intervals";
    let (text, warnings) = sandbox.run(line);
    let run = sandbox.json("$P simulate --wind random:9 --runs 5");
    let vector = format!("{:.2} m/s", run["background"]["vector_rms_m_s"].as_f64().unwrap());
    assert_says(text, &["intervals selection", "277.7", &vector]);
    assert_says(&warnings, &["prf_hz cannot affect", "prf_hz = 200", "1 more"]);
    assert_eq!(warnings.matches("is blocked").count(), 1);
    let json = sandbox.json(line);
    for error in ["/speed/rms_m_s", "/direction/rms_deg", "/vector_rms_m_s"] {
        let of =
            |json: &serde_json::Value| json["background"].pointer(error).unwrap().as_f64().unwrap();
        assert_near(of(&json), of(&run), 1e-9);
    }
    assert_near(json["designs"][1]["chosen_prf_hz"].as_f64().unwrap(), 277.7, 0.05);
}

#[test]
fn a_trade_passes_on_the_warnings_of_design_and_simulate() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "r.toml",
        "bandwidth_mhz = 0.1\nkp = 0.3\nazimuth_resolution_km = 100\npulse_width_ms = 0.2",
    );
    let shared = "--method printed --wind global --selection analysis";
    let mut expected = sandbox.run("$P design r.toml --method printed --out i.toml").1;
    expected += &sandbox.run(&format!("$P simulate --instrument i.toml {shared}")).1;
    assert_says(&expected, &["Kp", "Doppler", "squeezed", "outside the range", "error bars"]);
    let warnings =
        sandbox.run(&format!("$P trade r.toml --vary system_loss_db=3,4 --runs 1 {shared}")).1;
    for line in expected.lines() {
        assert_eq!(warnings.matches(line).count(), 1, "{line} in {warnings}");
    }
    let fixed = sandbox.run("$P trade multimode --vary kp=0.1 --wind random:9").1;
    assert_says(fixed, &["kp cannot affect", "extrapolated to 63.0"]);
}

#[test]
fn a_goal_that_only_calms_miss_is_met_without_them() {
    let sandbox = Sandbox::new();
    let line = "$P trade --vary kp=0.2 --wind low --goal 2,25";
    let text = sandbox.run(line).0;
    let (all, windy) = text.split_once("below 3 m/s").unwrap();
    assert_says(all, &["No design meets"]);
    let ranged = sandbox.run(&format!("{line} --speeds 3,99")).0;
    let row = ranged.lines().find(|line| line.contains("yes")).unwrap();
    assert_says(windy, &[row, "from 3 m/s up", "with kp = 0.2."]);
}

#[test]
fn dead_calms_have_no_direction_error_and_do_not_fail_the_goal() {
    let calm = ndarray::Array2::from_elem((6, 6), Some(Wind::new(0.0, Degrees(0.0))));
    let mut trade = Trade::new(Requirements::xband());
    trade.scenes = vec![WindField::new(calm).into()];
    let traded = trade.run().unwrap();
    assert_eq!(traded.cheapest(), Some(0));
    assert_says(traded.warnings.join("\n"), &["only the speed is judged"]);
    let sandbox = Sandbox::new();
    traded.write(sandbox.path("t.csv")).unwrap();
    let rows = csv_rows(&std::fs::read(sandbox.path("t.csv")).unwrap());
    assert_eq!(rows[0]["direction_rms_deg"], "");
    assert!(!pencilbeam::paper::trade_report(&traded).unwrap().contains("NaN"));
}

#[test]
fn a_design_is_marginal_only_where_its_runs_cannot_decide() {
    // Student's t for four degrees of freedom, at 99%, from a printed table.
    const T: f64 = 4.604;
    let experiment = Experiment::built_in("xband", Method::Corrected).unwrap();
    let scene = Scene::Random(6.0);
    let runs = experiment.each_run(&scene, 5, |outcome| outcome.report().errors).unwrap();
    let speeds: ndarray::Array1<f64> = runs.iter().map(|run| run.speed.rms_m_s).collect();
    let angles: ndarray::Array1<f64> = runs.iter().map(|run| run.direction.rms_deg.0).collect();
    // A goal that lies so many half-widths of the prediction interval above the pooled error.
    let above = |errors: &ndarray::Array1<f64>, widths: f64| {
        let pooled = errors.pow2().mean().unwrap().sqrt();
        pooled + widths * (T * errors.std(1.0)).max(2.576 * 0.05 * pooled) * 0.4f64.sqrt()
    };
    let mut trade = Trade::new(Requirements::xband());
    trade.scenes = vec![scene];
    for (in_speed, in_direction, meets_goal, marginal) in [
        (1.05, 1.05, true, false),
        (1.05, 0.95, true, true),
        (0.95, 1.05, true, true),
        (1.05, -0.95, false, true),
        (1.05, -1.05, false, false),
        (-1.05, 0.5, false, false),
    ] {
        let direction = Degrees(above(&angles, in_direction));
        trade.goal = Goal { speed_m_s: above(&speeds, in_speed), direction };
        let traded = trade.run().unwrap();
        let (_, scored) = traded.designs().next().unwrap();
        assert_eq!((scored.meets_goal, scored.marginal), (meets_goal, marginal), "{}", trade.goal);
        assert_near(scored.speed_sd_m_s(), speeds.std(1.0), 1e-9);
        assert_near(scored.direction_sd().0, angles.std(1.0), 1e-9);
    }
}

#[test]
fn a_marginal_choice_is_marked_and_a_clear_one_is_offered() {
    let sandbox = Sandbox::new();
    let line = "$P trade --vary peak_power_w=3,100 --wind low --speeds 3,30";
    let weak = sandbox.json(line)["designs"][0]["direction_rms_deg"].as_f64().unwrap();
    let line = format!("{line} --goal 5,{}", weak + 0.01);
    let json = sandbox.json(&line);
    assert!(json["cheapest"] == 0 && json["cheapest_clear"] == 1, "{json}");
    let lightest = &json["cheapest_by_speed"][0];
    let worst =
        format!("{:.1}° in winds of 3 to 5 m/s", lightest["direction_rms_deg"].as_f64().unwrap());
    let text = sandbox.run(&format!("{line} --plot t.svg")).0;
    assert_says(text, &["±", "That design is marginal", "with peak_power_w = 100.", &worst]);
    let plot = std::fs::read_to_string(sandbox.path("t.svg")).unwrap();
    assert_says(plot, &["but marginal", "cheapest to meet it clearly"]);
}

#[test]
fn runs_that_agree_by_chance_do_not_clear_a_design_that_misses() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "r.toml",
        "frequency_ghz = 13.4\nheight_km = 500\ninner_swath_km = 900\nouter_swath_km = 1200\n\
         range_resolution_km = 12.5\nazimuth_resolution_km = 12.5\npulse_width_ms = 0.5\n\
         gmf = 'nscat4ds'\npolarizations = ['HH', 'VV']",
    );
    let design = |more: &str| {
        let line = format!("$P trade r.toml --vary peak_power_w=12 --speeds 3,30 {more}");
        sandbox.json(&line)["designs"][0].clone()
    };
    assert_eq!(design("--runs 30 --seed 99")["meets_goal"], false);
    let lucky = design("--seed 1");
    assert!(lucky["meets_goal"] == true && lucky["marginal"] == true, "{lucky}");
}

#[test]
fn one_run_decides_nothing() {
    let sandbox = Sandbox::new();
    let line = "$P trade --vary kp=0.15 --wind high --runs 1";
    let design = &sandbox.json(line)["designs"][0];
    assert!(design["marginal"] == true && design["direction_sd_deg"].is_null(), "{design}");
    let (text, warnings) = sandbox.run(line);
    assert_says(text + &warnings, &["No design clearly", "one run gives no spread"]);
}

#[test]
fn a_trade_says_when_no_radar_is_needed() {
    let sandbox = Sandbox::new();
    let line = "$P trade --vary kp=0.15 --wind high --runs 2";
    assert_says(sandbox.run(line).0, &["meets the goal with no radar"]);
    let strict = sandbox.run(&format!("{line} --goal 1,20 --selection analysis")).0;
    assert!(
        !strict.contains("no radar") && strict.contains("meets the goal in flight"),
        "{strict}"
    );
}

#[test]
fn a_trade_flies_its_choice_as_fly_does_and_says_why_it_misses() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "r.toml",
        "frequency_ghz = 13.4\nheight_km = 600\ninner_swath_km = 1050\nouter_swath_km = 1400\n\
         range_resolution_km = 30\nazimuth_resolution_km = 30\npulse_width_ms = 1\n\
         gmf = 'nscat4ds'\npolarizations = ['HH', 'VV']\nbandwidth_mhz = 2\npeak_power_w = 80",
    );
    sandbox.run("$P design r.toml --out i.toml");
    let shared = "--speeds 3,25 --seed 7 --selection nudged";
    let fly = |more: &str| {
        sandbox.json(&format!("$P fly --instrument i.toml --cell-km 30 {shared} {more}"))
    };
    let angle = |flight: &serde_json::Value| flight["direction"]["rms_deg"].as_f64().unwrap();
    let gusty = fly("");
    let line = format!("$P trade r.toml --vary peak_power_w=80 {shared}");
    let flown = &sandbox.json(&line)["cheapest_flown"];
    assert_near(flown["direction_rms_deg"].as_f64().unwrap(), angle(&gusty), 1e-9);
    assert_eq!(flown["speed_rms_m_s"], gusty["speed"]["rms_m_s"]);
    assert_eq!(flown["meets_goal"], false);

    let [with, without] = [gusty, fly("--gustiness 0")].map(|run| format!("{:.1}°", angle(&run)));
    let words = ["misses the goal in flight", "because of gusts", &with, &without, "which meets"];
    assert_says(sandbox.run(&line).0, &words);
}

#[test]
fn a_choice_that_cannot_be_flown_keeps_its_trade() {
    let sandbox = Sandbox::new();
    // No orbit so high is sun-synchronous.
    sandbox.write("r.toml", "height_km = 7000\ninner_swath_km = 6000\nouter_swath_km = 7500");
    let line = "$P trade r.toml --vary kp=0.2 --wind high --runs 2 --goal 9,90";
    assert_says(sandbox.run(line).0, &["The least mean power", "cannot be flown", "synchronous"]);
    let (json, warnings) = sandbox.run(&format!("{line} --json"));
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(json["cheapest"] == 0 && json.get("cheapest_flown").unwrap().is_null(), "{json}");
    assert_says(warnings, &["cannot be flown"]);
}
