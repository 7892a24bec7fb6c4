//! The form for a reader who has the paper, and the check of its Table 3.

use std::f64::consts::PI;

use pencilbeam::paper::{Paper, Standing, Study};
use pencilbeam::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::claims::{QUICK, cell, paper, rows};
use crate::support::*;

const TABLE_2: [(&str, &str); 16] = [
    ("height_km", "545"),
    ("frequency_ghz", "9.65"),
    ("inner_swath_km", "1240"),
    ("outer_swath_km", "1560"),
    ("range_resolution_km", "24"),
    ("azimuth_resolution_km", "26"),
    ("kp", "0.1"),
    ("pulse_width_ms", "0.9"),
    ("noise_figure_db", "4"),
    ("system_loss_db", "3.5"),
    ("reference_sigma0_db", "-32"),
    ("ground_speed_km_s", "7.1"),
    ("scan_speed_km_s", "1480"),
    ("antenna_efficiency", "0.7"),
    ("polarizations", "['VV', 'VV']"),
    ("gmf", "'masuko'"),
];

/// The Table 3 that follows from [`TABLE_2`] and 2 MHz by eqs. 1 to 17 as printed, to three or four
/// digits. It uses nothing of the library, and has another radius of the Earth.
fn table_3() -> Vec<(&'static str, String)> {
    table_3_with(6378.0, 0)
}

/// That table for any radius of the Earth, with so many `more` digits.
fn table_3_with(earth: f64, more: usize) -> Vec<(&'static str, String)> {
    let (height, light) = (545.0, 3e8);
    let digits = |value: f64, decimals: usize| format!("{value:.0$}", decimals + more);
    let beam = |swath: f64| {
        let arc = swath / (2.0 * earth);
        let orbit: f64 = earth + height;
        let range = (earth * earth + orbit * orbit - 2.0 * earth * orbit * arc.cos()).sqrt();
        let look = (earth * arc.sin() / range).asin();
        (look, look + arc, range)
    };
    let (inner, outer) = (beam(1240.0), beam(1560.0));
    let (_, incidence, range_km) = outer;
    let (phi_r, phi_a) = (24.0 * incidence.cos() / range_km, 26.0 / range_km);
    let wavelength = light / 9.65e9;
    let gain = 0.7 * 4.0 * PI / (phi_r * phi_a);
    let (bandwidth, pulse) = (2e6, 0.9e-3);
    let bs = 2.0 * 24e3 * incidence.cos() / (light * pulse) * bandwidth;
    let kp = |snr: f64| (((1.0 + 1.0 / snr).powi(2) + snr.powi(-2)) / (4.0 * bs * pulse)).sqrt();
    let snr = 2.0 * (1..).map(|step| 1e-4 * f64::from(step)).find(|&snr| kp(snr) <= 0.1).unwrap();
    let linear = |db: f64| 10f64.powf(db / 10.0);
    let noise = 1.38e-23 * bandwidth * 290.0 * linear(4.0);
    let power = (4.0 * PI).powi(3) * (range_km * 1e3).powi(4) * linear(3.5) * noise * snr
        / ((gain * wavelength).powi(2) * linear(-32.0) * 24e3 * 26e3 * (bs * pulse).sqrt());
    let pair =
        |a: f64, b: f64, decimals| format!("[{}, {}]", digits(a, decimals), digits(b, decimals));
    let angles = |a: f64, b: f64| pair(a.to_degrees(), b.to_degrees(), 1);
    vec![
        ("look_angle_deg", angles(inner.0, outer.0)),
        ("incidence_deg", angles(inner.1, outer.1)),
        ("slant_range_km", pair(inner.2, outer.2, 0)),
        ("beamwidth_deg.azimuth", digits(phi_a.to_degrees(), 2)),
        // Rounding to one digit moves this one by more than 2%.
        ("beamwidth_deg.range", digits(phi_r.to_degrees(), 1)),
        ("antenna_m.azimuth", digits(wavelength / phi_a, 2)),
        ("antenna_m.range", digits(wavelength / phi_r, 2)),
        ("gain_db", digits(10.0 * gain.log10(), 1)),
        // Eqs. 10 and 11 need 17.75 rpm and 114 Hz.
        ("rotation_rpm", "19".into()),
        ("prf_hz", "150".into()),
        ("bandwidth_mhz", "2".into()),
        ("dechirp_bandwidth_khz", digits(bs / 1e3, 0)),
        ("snr", digits(snr, 2)),
        ("peak_power_w", digits(power, 1)),
    ]
}

/// The form with the made-up paper typed into Tables 2 and 3, and then some values `retyped`. One
/// that is retyped as nothing is left out.
fn filled_form(retyped: &[(&str, &str)]) -> String {
    let table_3 = table_3();
    let table_3 = table_3.iter().map(|(key, value)| (*key, value.as_str()));
    let values: Vec<_> = retyped.iter().copied().chain(TABLE_2).chain(table_3).collect();
    let form = example("authors.toml");
    let (first_tables, rest) = form.split_at(form.find("[published.table4]").unwrap());
    let fill = |line: &str| {
        let key = line.strip_prefix("# ").and_then(|line| Some(line.split_once(" = ")?.0));
        match values.iter().find(|(known, _)| Some(*known) == key) {
            Some((key, value)) if !value.is_empty() => format!("{key} = {value}\n"),
            _ => format!("{line}\n"),
        }
    };
    first_tables.lines().map(fill).collect::<String>() + rest
}

/// The rows of Table 3 that do not pass, each with its note.
fn flagged(paper: &Paper) -> Vec<(String, String)> {
    let is_flagged = |row: &Row| ["differs", "outside limits"].contains(&row["check"].as_str());
    let rows = rows(paper, "table3").into_iter().filter(is_flagged);
    rows.map(|row| (row["quantity"].clone(), row["note"].clone())).collect()
}

#[test]
fn the_untouched_form_is_the_default_study() {
    assert_eq!(Study::read(in_repository("examples/authors.toml")).unwrap(), Study::default());
}

#[test]
fn every_value_of_a_made_up_paper_agrees() {
    let paper = paper(&filled_form(&[]));
    assert_eq!(flagged(&paper), []);
    let design = rows(&paper, "table3");
    assert_eq!(design.iter().filter(|row| !row["check"].is_empty()).count(), 17);
    assert_eq!(cell(&design, "PRF, chosen (Hz)", "check"), "within limits");
    // The bandwidth is only copied, so it does not count.
    let line = paper.table3_in_words().unwrap().unwrap();
    assert_eq!(line, "16 of 16 values of Table 3 follow from Table 2.");

    let radar = paper.experiment("multimode", Method::Corrected).unwrap().instrument;
    let published_power: f64 = cell(&design, "Peak power (W)", "paper").parse().unwrap();
    assert_eq!((radar.bandwidth_mhz, radar.peak_power_w), (2.0, published_power));
    let saved = Study::from_toml(&paper.study().to_toml(".").unwrap(), ".").unwrap();
    assert_eq!(&saved, paper.study());
}

#[test]
fn three_planted_typos_differ_and_no_other_value_does() {
    let typos = [("antenna_m.range", "2.14"), ("dechirp_bandwidth_khz", "197"), ("snr", "1.86")];
    let sandbox = Sandbox::new();
    sandbox.write("form.toml", filled_form(&typos));
    let (printed, _) = sandbox.run("$P reproduce --study form.toml table3");
    let last_line = printed.lines().last().unwrap();
    assert_says(last_line, &["13 of 16 values", "these do not: antenna_m.range", "snr ("]);
    let names: Vec<String> =
        flagged(&paper(&filled_form(&typos))).into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["Antenna, range (m)", "Dechirped bandwidth (kHz)", "SNR with margin"]);
}

#[test]
fn free_choices_are_held_to_their_limits_and_other_units_are_named() {
    let correct = |key: &str| -> f64 {
        table_3().into_iter().find(|(known, _)| *known == key).unwrap().1.parse().unwrap()
    };
    let in_db = |key| format!("{:.2}", 10.0 * correct(key).log10());
    for (key, value, note) in [
        ("rotation_rpm", "16".to_owned(), "17.75 or more"),
        ("prf_hz", "100".into(), "allow 113.8"),
        ("prf_hz", "9000".into(), "allow 113.8"),
        ("prf_hz", "1000".into(), "an echo fits between the pulses up to"),
        ("snr", in_db("snr"), "in dB"),
        ("peak_power_w", in_db("peak_power_w"), "in dBW"),
        ("dechirp_bandwidth_khz", (1e3 * correct("dechirp_bandwidth_khz")).to_string(), "in Hz"),
    ] {
        let flagged = flagged(&paper(&filled_form(&[(key, &value)])));
        assert!(flagged.len() == 1 && flagged[0].1.contains(note), "{key}: {flagged:?}");
    }
    let in_metres = Study::from_toml(&filled_form(&[("outer_swath_km", "1560000")]), ".");
    assert_refused(in_metres, &["[published.table2]", "outer_swath_km", "in metres"]);
    let in_seconds = paper(&filled_form(&[("pulse_width_ms", "0.0015")]));
    assert_says(
        in_seconds.warnings().join("\n"),
        &["pulse_width_ms = 0.0015 looks to be in seconds"],
    );
}

#[test]
fn the_gain_sets_the_efficiency_and_without_either_the_power_says_what_it_was() {
    let from_gain = paper(&filled_form(&[("antenna_efficiency", "")]));
    assert_near(from_gain.study().papers_radar().antenna_efficiency, 0.7, 0.01);
    assert_eq!(flagged(&from_gain), []);

    let neither = paper(&filled_form(&[("antenna_efficiency", ""), ("gain_db", "")]));
    let note = "an antenna efficiency of 0.70 would explain it";
    assert_eq!(flagged(&neither), [("Peak power (W)".into(), note.into())]);
    assert_says(neither.table3_in_words().unwrap().unwrap(), &["our guess at antenna_efficiency"]);
}

#[test]
fn a_gains_rounding_is_carried_into_the_power_and_its_typo_is_not_laid_on_the_units() {
    let with_gain =
        |gain: &str| paper(&filled_form(&[("antenna_efficiency", ""), ("gain_db", gain)]));
    let exact: f64 =
        table_3().into_iter().find(|(key, _)| *key == "gain_db").unwrap().1.parse().unwrap();
    // The power goes as the gain's square, so this rounding moves it by over 2%.
    assert!((exact - exact.round()).abs() >= 0.15, "{exact}");
    let rounded = exact.round().to_string();
    let line = with_gain(&rounded).table3_in_words().unwrap().unwrap();
    assert_eq!(line, "16 of 16 values of Table 3 follow from Table 2.");

    let note = cell(&rows(&with_gain(&rounded), "table3"), "Peak power (W)", "note");
    assert_says(note, &["rounding of the gain"]);

    let typo = format!("{:.1}", exact - 2.0);
    let [(row, note)] = &flagged(&with_gain(&typo))[..] else { panic!() };
    assert_eq!(row, "Peak power (W)");
    assert!(note.starts_with(&format!("a gain of {exact} dB would explain it")), "{note}");
}

#[test]
fn a_slip_within_two_per_cent_agrees_but_is_noted_and_another_earth_is_not() {
    for earth in [6357.0, 6371.0, 6400.0] {
        let table = table_3_with(earth, 2);
        let typed: Vec<(&str, &str)> = table.iter().map(|(key, value)| (*key, &**value)).collect();
        let line = paper(&filled_form(&typed)).table3_in_words().unwrap().unwrap();
        assert_eq!(line, "16 of 16 values of Table 3 follow from Table 2.", "{earth}");
    }
    let design = paper(&filled_form(&[])).design("multimode", Method::Printed).unwrap();
    let ([near, far], [inner, outer]) = (design.slant_range_km, design.incidence_deg);
    for (key, value, row) in [
        ("slant_range_km", format!("[{near:.1}, {:.1}]", far - 9.0), "Slant range, outer (km)"),
        (
            "incidence_deg",
            format!("[{:.1}, {:.1}]", inner.0, outer.0 + 1.0),
            "Incidence, outer (°)",
        ),
    ] {
        let paper = paper(&filled_form(&[(key, &value)]));
        let table = rows(&paper, "table3");
        assert_eq!(cell(&table, row, "check"), "agrees");
        assert_says(cell(&table, row, "note"), &["rounding", "do not explain"]);
        let line = paper.table3_in_words().unwrap().unwrap();
        assert_says(line, &[&format!("Rounding does not explain {key}.outer (")]);
    }
}

#[test]
fn a_prf_may_be_a_range() {
    let limits = paper(&filled_form(&[("prf_hz", "[114, 7240]")]));
    let table = rows(&limits, "table3");
    for row in ["PRF, lowest (Hz)", "PRF, highest (Hz)"] {
        assert_eq!(cell(&table, row, "check"), "agrees");
    }
    let verdict = |range: &str| {
        let paper = paper(&format!("[published.table4]\nprf_hz = {range}"));
        assert_eq!(
            &Study::from_toml(&paper.study().to_toml(".").unwrap(), ".").unwrap(),
            paper.study()
        );
        let simulated = paper.experiment("hy2", Method::Printed).unwrap().instrument.prf_hz;
        (simulated, paper.finding("design", Method::Printed).unwrap().standing)
    };
    // The steps give 144 Hz.
    assert_eq!(verdict("[100, 200]"), (150.0, Standing::Depends));
    assert_eq!(verdict("[150, 170]"), (160.0, Standing::Fails));
    assert_refused(Study::from_toml("published.table4.prf_hz = [200, 100]", "."), &["lowest"]);
}

#[test]
fn a_value_far_from_the_one_that_it_replaces_gets_one_warning() {
    for (line, words) in [
        ("table4.height_km = 693", &["[published.table4]", "height_km = 693", "971 km"][..]),
        // No PRF is clear for this mission, which is only a consequence.
        ("table4 = { height_km = 693, pulse_width_ms = 1.5 }", &["height_km = 693"]),
        ("table5.bandwidth_mhz = 375", &["bandwidth_mhz = 375", "in kHz", "0.375 MHz"]),
        ("table4.outer.azimuth_beamwidth_deg = 0.029", &["outer.azimuth", "in radians", "1.67°"]),
        ("table2.height_km = 700", &["[published.table2]", "height_km = 700", "530 km"]),
        ("table6.'random:5' = [27.5, 1]", &["[published.table6]", "random:5", "[27.5, 1]"]),
        ("table8.high = [1, 400]", &["[published.table8]", "high", "[1, 400]", "21°"]),
    ] {
        let warnings = paper(&format!("published.{line}")).warnings();
        assert_eq!(warnings.len(), 1, "{warnings:?}");
        assert_says(&warnings[0], words);
    }
    // No echo can be made with this one, and the usual advice would be about the bandwidth.
    let study = Study::from_toml("published.table5.inner.range_beamwidth_deg = 0.028", ".");
    let refusal = Paper::from_study(study.unwrap()).err().unwrap().to_string();
    assert_says(&refusal, &["inner.range_beamwidth_deg", "in radians", "1.6°"]);
    assert!(!refusal.contains("bandwidth_mhz"), "{refusal}");

    let plausible = "[published.table4]\nheight_km = 963\nrotation_rpm = 16\npeak_power_w = 120\n\
                     bandwidth_mhz = 4\n[published.table8]\nlow = [2.1, 31.0]";
    assert_eq!(paper(plausible).warnings(), [""; 0]);
}

#[test]
fn a_typed_value_changes_only_itself_and_is_labelled_as_the_papers() {
    let typed =
        paper("[published.table2]\nreference_sigma0_db = -30\n[published.table4]\nprf_hz = 181");
    assert_eq!(typed.study().papers_radar(), Requirements::multimode());
    for (table, key, source) in
        [("table2", "reference_sigma0_db", "multimode source"), ("table4", "prf_hz", "source")]
    {
        let [before, after] = [&paper(""), &typed].map(|paper| rows(paper, table));
        assert_eq!(before.iter().zip(&after).filter(|(old, new)| old != new).count(), 1);
        assert!(cell(&after, key, source).starts_with("paper"));
        assert!(!typed.make(table).unwrap().caption().contains("unavailable"));
    }
    assert_says(typed.make("table5").unwrap().caption(), &["unavailable"]);
}

#[test]
fn every_line_of_the_form_and_every_number_of_a_design_can_be_given() {
    let uncommented = |line: &str| match line.strip_prefix("# ") {
        Some(setting) if setting.split(' ').nth(1) == Some("=") => format!("{setting}\n"),
        _ => format!("{line}\n"),
    };
    let form: String = example("authors.toml").lines().map(uncommented).collect();
    let study = Study::from_toml(&form, ".").unwrap();
    assert_eq!(study.scenes[0].files[0].file_name().unwrap(), "era_interim.nc");
    let whole = paper(&form[..form.find("[scenes.low]").unwrap()]);
    assert_eq!(flagged(&whole), []);
    assert_eq!(rows(&whole, "replication").len(), 3 * 6 * 2);
    assert_eq!(
        &Study::from_toml(&whole.study().to_toml(".").unwrap(), ".").unwrap(),
        whole.study()
    );

    let mut design = Sandbox::new().json("$P design multimode --method printed");
    design.as_object_mut().unwrap().retain(|_, value| {
        !value.is_string()
            && value
                .as_array()
                .is_none_or(|pair| pair.first().is_some_and(|first| first.is_number()))
    });
    let published = toml::to_string(&serde_json::json!({"published": {"table3": design}})).unwrap();
    let own = paper(&published);
    assert_eq!(flagged(&own), []);
    assert_eq!(cell(&rows(&own, "table3"), "mechanisms.fixed_fan.gap_km", "check"), "agrees");
}

#[test]
fn a_clash_is_a_finding_and_no_refusal() {
    for place in ["published.table2", "radar", "requirements"] {
        let blocked = paper(&format!("[{place}]\npulse_width_ms = 1.5"));
        assert_says(blocked.make("table3").unwrap().caption(), &["no clear PRF"]);
        assert_says(blocked.preface(), &["as if its echoes were clear"]);
        assert!(blocked.experiment("multimode", Method::Printed).is_ok());

        let short = paper(&format!("[{place}]\npulse_width_ms = 0.1"));
        assert_ne!(cell(&rows(&short, "table3"), "Peak power (W)", "multimode printed"), "");
        let finding = short.finding("accuracy", Method::Printed).unwrap();
        assert_says(finding, &["untested", "The paper's radar", "shorter than the footprint"]);
    }
    let unreachable = paper("[published.table2]\nkp = 0.12\nreference_sigma0_db = -30");
    let finding = unreachable.finding("design", Method::Corrected).unwrap();
    assert_says(finding, &["partly", "Kp of 0.12", "out of reach for QuikSCAT"]);
}

#[test]
fn any_plausible_table_2_gives_tables_2_and_3() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for set in 0..200 {
        let mut between = |low: f64, high: f64| rng.random_range(low..high);
        let outer_swath = between(600.0, 2000.0);
        let table = format!(
            "draws = 3\n[{}]\nouter_swath_km = {outer_swath}\ninner_swath_km = {}\n\
             pulse_width_ms = {}\nkp = {}\nreference_sigma0_db = {}\nheight_km = {}",
            ["published.table2", "radar", "requirements"][set % 3],
            outer_swath * between(0.6, 0.9),
            between(0.05, 3.0),
            between(0.03, 0.3),
            between(-40.0, -20.0),
            between(500.0, 600.0),
        );
        let paper = Study::from_toml(&table, ".").and_then(Paper::from_study).expect(&table);
        let typed = cell(&rows(&paper, "table2"), "outer_swath_km", "multimode");
        assert_near(typed.parse().unwrap(), outer_swath, 1e-9);
        assert_ne!(cell(&rows(&paper, "table3"), "Antenna, range (m)", "multimode printed"), "");
    }
}

#[test]
fn inputs_that_would_not_do_what_was_meant_are_warned_of() {
    let mut study = Study::default();
    study.requirements.noise_figure_db = Decibels(4.0);
    assert_says(Paper::from_study(study.clone()).unwrap().preface(), &["is the narrow variant"]);
    study.requirements.peak_power_w = Some(80.0);
    assert_says(Paper::from_study(study).unwrap().preface(), &["take kp out of the ranges"]);
    let fixed = paper("[requirements]\npeak_power_w = 80");
    assert!(fixed.study().ranges.iter().all(|(key, _)| key.name() != "kp"));
    assert_eq!(paper("").preface(), "The paper's radar is the built-in multimode.\n");
}

mod slow {
    use super::*;

    #[test]
    fn with_every_input_given_only_what_no_input_can_settle_is_varied() {
        let scenes =
            ["low", "medium", "high"].map(|name| format!("[scenes.{name}]\nfile = '{name}'\n"));
        let form = filled_form(&[]);
        let form = form[..form.find("[scenes.low]").unwrap()].to_owned() + &scenes.concat();
        let given = paper(&form);
        let saved = Study::from_toml(&given.study().to_toml(".").unwrap(), ".").unwrap();
        assert_eq!(&saved, given.study());
        let tried = rows(&given, "guesses");
        let tried: Vec<&str> = tried.iter().map(|row| row["guess"].as_str()).collect();
        let flat = ["ours", "off_track", "no_background", "short_reference_pulse"];
        assert_eq!(tried, [&flat[..], &flat, &["in_orbit"]].concat());
        assert_ne!(given.finding("design", Method::Printed).unwrap().standing, Standing::Depends);
        assert_says(given.findings_in_words().unwrap(), &["2 MHz is the best bandwidth"]);
    }

    #[test]
    fn every_exhibit_is_made_of_a_radar_that_clashes() {
        let sandbox = Sandbox::new();
        for (pulse_ms, has_echoes) in [(1.5, true), (0.1, false)] {
            sandbox.write("s.toml", format!("{QUICK}[requirements]\npulse_width_ms = {pulse_ms}"));
            let (printed, _) = sandbox.run("$P reproduce --study s.toml");
            let on_bandwidth = printed.split_once("best bandwidth\n").unwrap().1;
            assert_eq!(
                !on_bandwidth.starts_with("  As printed: untested"),
                has_echoes,
                "{printed}"
            );
            assert_says(printed, &["would not work as it stands"]);
        }
    }
}
