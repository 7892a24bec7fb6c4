use crate::netcdf::make;
use crate::support::*;

#[test]
fn simulate_has_defaults_and_every_json_key() {
    let (sandbox, keys) = (
        Sandbox::new(),
        "seed runs input/valid_cells input/mean_speed_m_s input/mean_u_m_s \
        input/mean_v_m_s retrieved_cells cells_outside_model_range speed/bias_m_s speed/rms_m_s direction/bias_deg \
        direction/rms_deg background/speed/rms_m_s background/direction/rms_deg",
    );
    let json = sandbox.json("$P simulate");
    assert_eq!(
        [&json["instrument"], &json["method"], &json["selection"]],
        ["xband", "corrected", "nudged"]
    );
    assert!(
        keys.split_whitespace().all(|key| json.pointer(&format!("/{key}")).unwrap().is_number())
    );
    assert_ne!(sandbox.json("$P simulate --seed 1")["speed"], json["speed"]);
    assert_says(
        sandbox.run("$P simulate --selection closest").0,
        &["uses the truth", "background alone"],
    );
    assert_says(sandbox.run("$P simulate").0, &["retrieved, nudged", "retrieved, analysis"]);
    assert!(json.get("analysis").is_none());
}

#[test]
fn a_design_feeds_a_simulation() {
    let sandbox = Sandbox::new();
    sandbox.run("$P design --out radar.toml");
    assert_eq!(sandbox.json("$P simulate --instrument radar.toml"), sandbox.json("$P simulate"));
    sandbox.write("ku.toml", example("requirements.toml"));
    assert_says(
        sandbox.run("$P design ku.toml --out radar.toml").0,
        &["taken from xband", "noise_figure_db"],
    );
    assert_eq!(
        sandbox.json(
            "$P simulate --instrument radar.toml --wind random:9 --runs 2 --out r.nc --plot r.png"
        )["runs"],
        2
    );
    assert_eq!(sandbox.files("."), ["ku.toml", "r.nc", "r.png", "radar.toml"]);
}

#[test]
fn a_model_that_does_not_cover_a_design_warns_and_then_refuses() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.toml", "outer_swath_km = 1700\nbandwidth_mhz = 1\ngmf = 'xmod2'");
    assert_says(
        sandbox.run("$P design wide.toml --out radar.toml").1,
        &["warning", "goes negative"],
    );
    sandbox.refuses("$P simulate --instrument radar.toml", &["radar.toml", "goes negative"]);
}

#[test]
fn without_a_bandwidth_step_4_chooses_one() {
    let sandbox = Sandbox::new();
    sandbox.write("r.toml", "kp = 0.15");
    let json = sandbox.json("$P design r.toml");
    let trials = json["bandwidth_search"].as_array().unwrap();
    let best = trials
        .iter()
        .min_by(|a, b| a["score"].as_f64().partial_cmp(&b["score"].as_f64()).unwrap())
        .unwrap();
    assert_eq!((trials.len(), &json["bandwidth_mhz"]), (6, &best["bandwidth_mhz"]));
}

#[test]
fn wrong_arguments_get_one_message_and_touch_nothing() {
    let sandbox = Sandbox::new();
    let input = sandbox.write("r.toml", "bandwidth_mhz = 1");
    sandbox.refuses("$P design r.toml --out ./r.toml", &["overwrite an input"]);
    sandbox.refuses("$P design missing.toml", &["missing.toml", "no such file"]);
    sandbox.refuses("$P simulate --instrument hy3", &["hy3", "quikscat"]);
    sandbox.refuses("$P simulate --wind random:fast", &["random:10"]);
    sandbox.refuses("$P simulate --time 3", &["--wind FILE.nc"]);
    sandbox.refuses("$P simulate --out nowhere/r.nc", &["nowhere", "folder"]);
    sandbox.refuses("$P simulate --out r.nc --plot r.jpg", &[".png"]);
    sandbox.refuses("$P reproduce table1 fig12", &["fig12", "fig11"]);
    assert_eq!(std::fs::read_to_string(input).unwrap(), "bandwidth_mhz = 1");
    assert_eq!(sandbox.files("."), ["r.toml"]);
}

#[test]
#[cfg(target_os = "linux")]
fn limits_are_refused_within_a_gigabyte() {
    let sandbox = Sandbox::new();
    let refuses = |arguments: &str, word| {
        sandbox.refuses(&format!("ulimit -v 1000000; $P {arguments}"), &[word])
    };
    let axis: Vec<f64> = (0..20_000).map(|i| f64::from(i) / 250.0).collect();
    make(&sandbox, "huge.nc", |file| {
        file.axis("lat", "", &axis).axis("lon", "", &axis).wind(&["lat", "lon"], &[])
    });
    refuses("simulate --wind huge.nc", "30 million");
    refuses("simulate --runs 10001", "10000");
    sandbox.write("long.toml", "# comment\n".repeat(100_001));
    refuses("design long.toml", "1 MB");
    sandbox.write(
        "wide.toml",
        example("instrument.toml").replace("bandwidth_mhz = 1.5", "bandwidth_mhz = 9000"),
    );
    refuses("simulate --instrument wide.toml", "2^20");
    sandbox.write("many.csv", example("looks.csv") + &"A1,0,0,0.01,46,40,HH,0.1\n".repeat(61));
    refuses("invert many.csv --gmf nscat4ds", "64 looks");
}

#[test]
fn reproduce_makes_only_what_is_named() {
    let sandbox = Sandbox::new();
    sandbox.run("$P reproduce fig5 table3");
    assert_eq!(
        sandbox.files("figures"),
        ["fig05_sigma0_speed.svg", "table3_design.csv", "table3_design.md"]
    );
}

#[test]
fn a_name_stays_text_in_a_figure() {
    let sandbox = Sandbox::new();
    sandbox.write("radar.toml", example("instrument.toml").replace("c-700", "<b>&"));
    make(&sandbox, "w.nc", |file| {
        file.axis("lat", "", &[0.0]).axis("lon", "", &[0.0]).wind(&["lat", "lon"], &[7.0])
    });
    sandbox.run("$P simulate --instrument radar.toml --wind w.nc --plot map.svg");
    assert_says(std::fs::read_to_string(sandbox.path("map.svg")).unwrap(), &["&lt;b&gt;&amp;"]);
}

#[test]
#[cfg(target_os = "linux")]
fn work_that_does_not_fit_in_memory_is_refused() {
    let sandbox = Sandbox::new();
    let axis: Vec<f64> = (0..5000).map(|i| f64::from(i) / 100.0).collect();
    make(&sandbox, "huge.nc", |file| {
        file.axis("lat", "", &axis).axis("lon", "", &axis).wind(&["lat", "lon"], &[])
    });
    sandbox
        .refuses("ulimit -v 1000000; $P simulate --wind huge.nc", &["huge.nc", "memory", "--box"]);
}

#[test]
fn invert_draws_its_winds_if_they_have_places() {
    let sandbox = Sandbox::new();
    let far_apart = example("looks.csv").replace("A1,0,0", "A1,4000000000,0");
    sandbox.write("l.csv", far_apart);
    let limit = if cfg!(target_os = "linux") { "ulimit -v 1000000;" } else { "" };
    sandbox.run(&format!("{limit} $P invert l.csv --gmf nscat4ds --plot map.svg"));
    assert_says(
        std::fs::read_to_string(sandbox.path("map.svg")).unwrap(),
        &["poor fit: 0 of", "Column"],
    );
    sandbox.write("l.csv", example("looks.csv").replace("row,column", "a,b"));
    sandbox.refuses(
        "$P invert l.csv --gmf nscat4ds --plot new.png --out w.csv",
        &["l.csv", "latitude"],
    );
    assert_eq!(sandbox.files("."), ["l.csv", "map.svg"]);
}

#[test]
fn a_design_gives_its_scan_loss_and_warns_of_a_high_one() {
    let sandbox = Sandbox::new();
    let json = sandbox.json("$P design multimode");
    let number = |path: &str| json.pointer(path).unwrap().as_f64().unwrap();
    for beam in 0..2 {
        let round_trip_s = 2.0 * number(&format!("/slant_range_km/{beam}")) / 299_792.458;
        let sine = number(&format!("/look_angle_deg/{beam}")).to_radians().sin();
        let turn_deg = 6.0 * number("/rotation_rpm") * round_trip_s * sine;
        // The gains on sending and on receiving, for a target midway between the two pointings.
        let gain = 0.5f64.powf((turn_deg / number("/beamwidth_deg/azimuth")).powi(2));
        assert_near(number(&format!("/scan_loss_db/{beam}")), -10.0 * (gain * gain).log10(), 1e-9);
    }
    let (text, warnings) = sandbox.run("$P design multimode");
    assert_says(text, &["Scan loss", "Timing margin"]);
    assert!(!warnings.contains("scan loss"), "{warnings}");
    sandbox.write("r.toml", "bandwidth_mhz = 1\nrotation_rpm = 80\npulse_width_ms = 0.3");
    assert_says(sandbox.run("$P design r.toml").1, &["scan loss is"]);
}

#[test]
fn the_timing_margin_is_the_least_gap_in_a_train_of_pulses() {
    use pencilbeam::prelude::*;

    for prf_hz in [None, Some(100.0), Some(140.0), Some(200.0), Some(290.0)] {
        let mut asked = Requirements::xband();
        asked.prf_hz = prf_hz;
        let Design { timing, prf_hz, timing_margin_us, .. } =
            Design::new(&asked, Method::Corrected).unwrap();
        let mut least_s = f64::INFINITY;
        for sent in (-5..5).map(|pulse| f64::from(pulse) / prf_hz.chosen) {
            for start in [sent, sent + timing.nadir_delay_s] {
                let end = start + timing.pulse_width_s;
                for echo in timing.echoes_s() {
                    least_s = least_s.min((echo.start - end).max(start - echo.end));
                }
            }
        }
        assert!(timing_margin_us >= 0.0);
        assert_near(timing_margin_us, 1e6 * least_s, 1e-6);
    }
}

#[test]
fn an_instrument_whose_echoes_are_blocked_gets_a_warning() {
    let sandbox = Sandbox::new();
    // This PRF has to be raised, to the very edge of the clear ones.
    sandbox.write("r.toml", "bandwidth_mhz = 1\nprf_hz = 200");
    sandbox.run("$P design r.toml --out clear.toml");
    sandbox.run("sed 's/^prf_hz.*/prf_hz = 200/' clear.toml > blocked.toml");
    for command in ["simulate", "fly --orbits 0.01 --node-longitude -150"] {
        let warnings = |radar: &str| sandbox.run(&format!("$P {command} --instrument {radar}")).1;
        assert_says(warnings("blocked.toml"), &["prf_hz = 200", "blocked", "277.7"]);
        for radar in ["clear.toml", "multimode", "hy2", "quikscat"] {
            assert!(!warnings(radar).contains("blocked"), "{radar}");
        }
    }
}

#[test]
fn a_given_speed_that_leaves_gaps_gets_a_warning() {
    let sandbox = Sandbox::new();
    let warnings = |keys: &str| {
        sandbox.write("r.toml", format!("bandwidth_mhz = 1\n{keys}"));
        sandbox.run("$P design r.toml").1
    };
    assert_says(warnings("ground_speed_km_s = 6"), &["ground_speed_km_s", "29.2 km apart"]);
    assert_says(warnings("scan_speed_km_s = 7"), &["scan_speed_km_s", "gaps"]);
    for keys in [
        "ground_speed_km_s = 7\nscan_speed_km_s = 880",
        "ground_speed_km_s = 6\nrotation_rpm = 17",
        "scan_speed_km_s = 7\nprf_hz = 71",
    ] {
        assert_eq!(warnings(keys), "", "{keys}");
    }
}
