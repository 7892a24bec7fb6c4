use pencilbeam::experiment::BandwidthSearch;
use pencilbeam::prelude::*;

use crate::support::*;

const TABLE_TOLERANCE: f64 = 1e-3;

fn design(text: &str) -> pencilbeam::Result<Design> {
    Design::new(&Requirements::from_toml(&format!("bandwidth_mhz = 1\n{text}"))?, Method::Corrected)
}

#[test]
fn designs_match_a_separate_calculation() {
    // From a separate implementation of eqs. 1 to 17.
    let shared_keys = "look_angle_deg/0 look_angle_deg/1 incidence_deg/0 incidence_deg/1 slant_range_km/0 \
        slant_range_km/1 antenna_m/azimuth antenna_m/range rotation_rpm gain_db prf_hz/min prf_hz/max";
    let xband = [
        34.711, 42.265, 38.084, 46.761, 658.16, 742.67, 0.928, 1.354, 16.839, 40.22, 70.46, 8230.0,
    ];
    let wide = [
        49.980, 55.309, 56.051, 62.954, 879.75, 1030.70, 1.287, 2.831, 16.839, 44.85, 119.6, 6732.0,
    ];
    let cases = [
        ("xband --method printed", xband, [152.3, 457.0, 1.168, 24.70]),
        ("xband", xband, [162.0, 121.5, 3.592, 131.5]),
        ("xband-wide --method printed", wide, [101.1, 303.4, 1.564, 17.89]),
        ("xband-wide", wide, [198.1, 148.5, 2.890, 56.99]),
    ];
    for (arguments, geometry, power) in cases {
        let json = Sandbox::new().json(&format!("$P design {arguments}"));
        let keys = shared_keys.split_whitespace().chain([
            "dechirp_bandwidth_khz",
            "independent_samples",
            "snr",
            "peak_power_w",
        ]);
        for (key, expected) in keys.zip(geometry.into_iter().chain(power)) {
            assert_near(
                json.pointer(&format!("/{key}")).unwrap().as_f64().unwrap(),
                expected,
                TABLE_TOLERANCE * expected,
            );
        }
    }
}

#[test]
fn what_the_paper_leaves_out_matches_a_separate_calculation() {
    let [xband, wide] =
        ["xband", "xband-wide"].map(|name| Sandbox::new().json(&format!("$P design {name}")));
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    assert_near(number(&xband["doppler_khz"][1]), 327.0, 0.5);
    // 2 v / λ = 486.7 kHz, times 25 km over 742.67 km, against 162.0 kHz.
    assert_near(number(&xband["doppler_spread"]), 0.1011, 2e-4);
    assert_near(number(&xband["steered_array_m"]), 1.83, 0.005);
    assert_near(number(&wide["steered_array_m"]), 4.97, 0.005);
    assert_near(number(&xband["mean_power_w"]), 131.5 * 0.75e-3 * 70.46, 0.01);
    assert_near(number(&xband["four_look_peak_power_w"]), 41.0, 0.5);
}

#[test]
fn half_the_snr_solves_equation_15() {
    let design = design("").unwrap();
    let noise = 2.0 / design.snr;
    assert_near(
        (((1.0 + noise).powi(2) + noise * noise) / design.independent_samples).sqrt(),
        0.15,
        1e-12,
    );
}

#[test]
fn the_chosen_prf_is_the_lowest_that_is_clear() {
    for resolution in [25.0, 10.0, 9.0, 8.0, 7.0] {
        let Design { prf_hz, timing, .. } =
            design(&format!("azimuth_resolution_km = {resolution}")).unwrap();
        let is_clear = |prf: f64| {
            let mut starts = (0..100).flat_map(|pulse| {
                [0.0, timing.nadir_delay_s].map(|delay| f64::from(pulse) / prf + delay)
            });
            starts.all(|start| {
                timing
                    .echoes_s()
                    .iter()
                    .all(|echo| start >= echo.end || start + timing.pulse_width_s <= echo.start)
            })
        };
        let scanned = (0..)
            .map(|step| prf_hz.min + 0.05 * f64::from(step))
            .find(|&prf| is_clear(prf))
            .unwrap();
        assert!(is_clear(prf_hz.chosen));
        assert_near(prf_hz.chosen, scanned, 0.05);
    }
    let moved = design("azimuth_resolution_km = 9").unwrap().prf_hz;
    assert!(moved.chosen > moved.min + 1.0);
}

#[test]
fn rotation_and_prf_may_be_raised_but_not_lowered() {
    let (plain, fast) = (design("").unwrap(), design("rotation_rpm = 33.678").unwrap());
    assert_near(fast.prf_hz.min / plain.prf_hz.min, 2.0, 1e-3);
    let busy = design("prf_hz = 141").unwrap();
    assert_eq!((busy.instrument.prf_hz, busy.rotation_rpm), (141.0, plain.rotation_rpm));
    // At 200 Hz the next pulse leaves while the outer echo arrives.
    assert!(design("prf_hz = 200").unwrap().prf_hz.chosen > 201.0);
    assert_refused(design("rotation_rpm = 10"), &["rotation_rpm", "at least 16.8"]);
    assert_refused(design("prf_hz = 60"), &["prf_hz", "at least 70.4"]);
    assert_refused(design("prf_hz = 5000"), &["lower prf_hz"]);
}

#[test]
fn impossible_requirements_name_the_key_and_what_would_work() {
    assert_refused(design("outer_swath_km = 6000"), &["outer_swath_km", "horizon", "less than 50"]);
    assert_refused(
        design("inner_swath_km = 1000"),
        &["inner_swath_km", "less than outer_swath_km"],
    );
    assert_refused(design("kp = 0.05"), &["kp above 0.0908", "bandwidth_mhz above 3.29"]);
    assert!(design("kp = 0.0908").is_ok());
    assert_refused(
        design("pulse_width_ms = 1.5"),
        &["pulse_width_ms", "nadir", "longest that works is 0.815"],
    );
    assert!(design("pulse_width_ms = 0.815").is_ok() && design("pulse_width_ms = 0.817").is_err());
    assert_refused(design("pulse_width_ms = 0.1"), &["pulse_width_ms", "more than 0.122"]);
    assert_refused(
        design("azimuth_resolution_km = 0.1"),
        &["no clear PRF", "azimuth_resolution_km"],
    );
    assert_refused(design("inner_swath_km = 100"), &["no clear PRF", "inner_swath_km"]);
    let keys = "height_km frequency_ghz inner_swath_km outer_swath_km range_resolution_km \
        azimuth_resolution_km kp pulse_width_ms antenna_efficiency bandwidth_mhz";
    for (key, value) in
        keys.split_whitespace().flat_map(|key| ["0", "-1", "nan", "inf"].map(|value| (key, value)))
    {
        assert_refused(Requirements::from_toml(&format!("{key} = {value}")), &[key, "use "]);
    }
}

#[test]
fn requirements_read_the_same_however_they_were_saved() {
    let (sandbox, clean) = (Sandbox::new(), example("requirements.toml"));
    let expected = Requirements::from_toml(&clean).unwrap();
    assert_eq!((expected.height_km, expected.noise_figure_db), (600.0, Decibels(5.0)));
    assert!(
        expected.defaulted_keys().contains(&"noise_figure_db")
            && !expected.defaulted_keys().contains(&"kp")
    );
    let saved: [Vec<u8>; 5] = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"# 46\xb0\n", clean.as_bytes()].concat(),
        clean.replace("= 600", "= 600.0").replace("kp =", "KP =").into(),
        clean.replace("\"HH\"", "'hh'").replace("= 1050", "=\u{a0}1050").into(),
    ];
    for bytes in saved {
        assert_eq!(Requirements::read(sandbox.write("r.toml", bytes)).unwrap(), expected);
    }
}

#[test]
fn mistakes_in_toml_give_the_line() {
    assert_refused(design("\nheigth_km = 500"), &["line 3", "did you mean `height_km`"]);
    assert_refused(design("kp = 0,15"), &["line 2", "decimal point"]);
    assert_refused(design("kp = true"), &["line 2", "number"]);
    assert_refused(design("gmf = \"xmod\""), &["xmod2-dlr"]);
}

#[test]
fn instruments_survive_their_file_and_know_its_version() {
    let instrument = design("").unwrap().instrument;
    let text = instrument.to_toml().unwrap();
    assert_eq!(Instrument::from_toml(&text).unwrap(), instrument);
    assert_refused(
        Instrument::from_toml(&text.replace("format_version = 1", "format_version = 2")),
        &["upgrade"],
    );
    assert_refused(Instrument::from_toml(&example("requirements.toml")), &["`Design::new`"]);
    assert_eq!(
        Instrument::from_toml(&example("instrument.toml")).unwrap().outer.incidence_deg,
        Degrees(50.0)
    );
}

#[test]
fn the_bandwidth_search_skips_the_infeasible_and_warns_at_an_end() {
    let search = |candidates| {
        BandwidthSearch::run(
            &Requirements::xband(),
            &Gmf::named("masuko").unwrap(),
            Method::Corrected,
            candidates,
        )
    };
    let found = search(&[0.125, 0.5, 2.0]).unwrap();
    assert_eq!((found.trials().len(), found.best().design.bandwidth_mhz), (2, 2.0));
    assert_says(found.warning().unwrap(), &["2 MHz", "end"]);
    assert_refused(search(&[0.125]), &["kp"]);
}

#[test]
fn only_legal_requirements_that_no_radar_meets_are_no_design() {
    for text in ["kp = 0.05", "pulse_width_ms = 1.5", "pulse_width_ms = 0.1", "prf_hz = 60"] {
        let error = design(text).unwrap_err();
        assert!(error.is_no_design() && matches!(error, pencilbeam::Error::Invalid(_)), "{text}");
        assert!(error.in_file("r.toml".as_ref()).is_no_design(), "{text}");
    }
    for text in ["kp = 5", "inner_swath_km = 1000", "kpp = 0.1", "gmf = \"none\""] {
        assert!(!design(text).unwrap_err().is_no_design(), "{text}");
    }
}

#[test]
fn a_designs_own_power_gives_back_its_kp() {
    for method in [Method::Printed, Method::Corrected] {
        for kp in [0.1, 0.15, 0.4] {
            let mut asked = Requirements::xband_wide();
            asked.kp = kp;
            let forwards = Design::new(&asked, method).unwrap();
            asked.peak_power_w = Some(forwards.peak_power_w);
            // No power reaches this Kp, and with a power given it is not used.
            asked.kp = 0.001;
            let backwards = Design::new(&asked, method).unwrap();
            assert_near(backwards.kp, kp, 1e-12);
            assert_near(backwards.snr, forwards.snr, 1e-9);
            assert_near(backwards.four_look_peak_power_w, forwards.four_look_peak_power_w, 1e-6);
            assert_eq!(backwards.instrument, forwards.instrument);
        }
    }
}

#[test]
fn at_a_given_power_the_best_bandwidth_gives_equation_15_an_snr_of_root_two() {
    for power in [30.0, 100.0, 300.0] {
        let at_step = |step: i32| {
            let mut asked = Requirements::xband();
            asked.peak_power_w = Some(power);
            asked.bandwidth_mhz = Some(0.1 * 1.01_f64.powi(step));
            Design::new(&asked, Method::Corrected).unwrap()
        };
        let best = (0..400).map(at_step).min_by(|a, b| a.kp.total_cmp(&b.kp)).unwrap();
        // Eq. 15 sees half of the design's SNR, and the steps are 1% apart.
        assert_near(best.snr / 2.0, std::f64::consts::SQRT_2, 0.01);
    }
}

#[test]
fn given_speeds_replace_the_orbits_in_equations_10_and_11() {
    let given = design("ground_speed_km_s = 7.5\nscan_speed_km_s = 1000").unwrap();
    assert_near(given.rotation_rpm, 60.0 * 7.5 / 25.0, 1e-12);
    assert_near(given.prf_hz.min, 2.0 * 1000.0 / 25.0, 1e-12);
    let faster = design("ground_speed_km_s = 7.5").unwrap();
    assert_near(faster.prf_hz.min, 70.46 * 18.0 / 16.839, 0.01);
}

#[test]
fn a_power_or_speed_that_is_not_a_positive_number_is_refused() {
    let sandbox = Sandbox::new();
    for key in ["peak_power_w", "ground_speed_km_s", "scan_speed_km_s"] {
        for value in ["0", "-1", "nan", "inf"] {
            sandbox.write("r.toml", format!("{key} = {value}"));
            sandbox.refuses("$P design r.toml", &["r.toml", key, "use a value from"]);
        }
    }
}

#[test]
fn the_duty_cycle_and_noise_floor_follow_from_the_design() {
    let json = Sandbox::new().json("$P design");
    let number = |pointer| json.pointer(pointer).unwrap().as_f64().unwrap();
    assert_eq!(number("/kp"), 0.15);
    assert_near(number("/duty_cycle"), 0.75e-3 * 70.46, 1e-5);
    // Eq. 17 puts it an SNR of 3.592 below −30 dB, and the beam's shape costs 3.3 dB.
    assert_near(number("/noise_equivalent_sigma0_db/1"), -30.0 - 5.55 + 3.3, 0.1);
}

#[test]
fn the_papers_radar_is_the_wide_design_with_two_vv_beams_and_100_watts() {
    let mut expected = Requirements::xband_wide();
    expected.name = "multimode".into();
    expected.polarizations = [Polarization::VV; 2];
    expected.peak_power_w = Some(100.0);
    assert_eq!(Requirements::multimode(), expected);
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("$P design multimode --method printed")["peak_power_w"], 100.0);
    let flown = sandbox.json("$P fly --instrument multimode --orbits 0.01");
    assert!(flown["instrument"] == "multimode" && flown["columns"] == 68);
    let traded = sandbox.json("$P trade multimode --vary bandwidth_mhz=0.25 --wind random:9");
    assert_eq!(traded["designs"][0]["peak_power_w"], 100.0);
}

#[test]
fn a_key_that_is_like_no_other_gets_the_list_of_keys() {
    for key in ["beams", "altitude_km", "x"] {
        let in_a_file = design(&format!("{key} = 2")).unwrap_err().to_string();
        let varied = key.parse::<pencilbeam::design::NumericKey>().unwrap_err().to_string();
        for message in [in_a_file, varied] {
            assert!(!message.contains("did you mean"), "{message}");
            assert_says(message, &[key, "height_km, frequency_ghz"]);
        }
    }
    assert_refused(design("peak_power = 2"), &["did you mean `peak_power_w`"]);
}

#[test]
fn a_chirp_wider_than_its_carrier_is_refused() {
    let mut asked = Requirements::xband();
    asked.frequency_ghz = 0.4;
    asked.bandwidth_mhz = Some(500.0);
    let words = ["bandwidth_mhz = 500", "carrier", "at most 400"];
    assert_refused(Design::new(&asked, Method::Corrected), &words);
    let mut radar = Instrument::quikscat();
    radar.frequency_ghz = 0.4;
    radar.bandwidth_mhz = 500.0;
    assert_refused(radar.links(Method::Corrected), &words);
}

#[test]
fn an_absurd_result_is_blamed_on_the_keys_that_lead_to_it() {
    let error = design("reference_sigma0_db = -80\nnoise_figure_db = 35\nsystem_loss_db = 33");
    let message = error.unwrap_err().to_string();
    assert!(!message.contains("peak_power_w"), "{message}");
    assert_says(message, &["1.3e13 W", "raise reference_sigma0_db"]);
    let low = "height_km = 100\ninner_swath_km = 100\nouter_swath_km = 200";
    let wide = design(&format!("{low}\nazimuth_resolution_km = 400"));
    assert_refused(wide, &["161° wide", "lower azimuth_resolution_km"]);
}

#[test]
fn a_design_warns_where_it_falls_short_and_not_otherwise() {
    let warnings = |text| design(text).unwrap().warnings().join("\n");
    assert_eq!(warnings(""), "");
    assert_eq!(warnings("peak_power_w = 100\nkp = 0.01"), "");
    assert_says(warnings("prf_hz = 200"), &["prf_hz = 200", "277.7 Hz"]);
    assert_says(warnings("pulse_width_ms = 0.15\npeak_power_w = 100"), &["Kp", "eq. 15 gives"]);
    let sandbox = Sandbox::new();
    sandbox.write("short.toml", "pulse_width_ms = 0.125\nbandwidth_mhz = 20");
    assert_says(sandbox.run("$P design short.toml --json").1, &["Kp of 0.9", "kp = 0.15"]);
    let long = "range_resolution_km = 5\nazimuth_resolution_km = 100\nkp = 0.3";
    assert_says(warnings(long), &["Doppler spread", "2.0 times"]);
}

#[test]
fn the_listing_labels_its_values_and_the_plot_shows_the_timing() {
    let sandbox = Sandbox::new();
    let listing = sandbox.run("$P design --plot timing.svg").0;
    let line = |name| listing.lines().find(|line| line.starts_with(name)).unwrap();
    assert_says(line("Kp asked"), &["0.1500"]);
    assert_says(line("Kp achieved"), &["0.1727, 0.1738"]);
    assert_says(line("Duty cycle"), &["5.28"]);
    assert_says(line("Mean radiated power"), &["bus"]);
    // Two pulse lengths and the footprint's depth: 1 / (1.5 + 0.1215 ms).
    assert_says(line("PRF, highest"), &["8230", "617 Hz"]);
    let plot = std::fs::read_to_string(sandbox.path("timing.svg")).unwrap();
    assert_says(plot, &["70.5 Hz", "nadir return"]);
    sandbox.refuses("$P design --plot timing.jpg --out i.toml", &[".png"]);
    assert_eq!(sandbox.files("."), ["timing.svg"]);
}
