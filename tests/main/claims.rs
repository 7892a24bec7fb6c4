//! The paper's own radar, its published values, and its four claims.

use pencilbeam::paper::{Paper, Standing, Study};
use pencilbeam::prelude::*;

use crate::support::*;

/// Few runs, and short flights.
pub const QUICK: &str =
    "seeds = 2\nrandom_runs = 2\ndraws = 3\nflight_orbits = 0.05\nmap_hours = 0.2\n";

pub fn paper(text: &str) -> Paper {
    Paper::from_study(Study::from_toml(&format!("{QUICK}{text}"), ".").unwrap()).unwrap()
}

pub fn rows(paper: &Paper, exhibit: &str) -> Vec<Row> {
    csv_rows(&paper.make(exhibit).unwrap().files().unwrap()[0].1)
}

pub fn cell(rows: &[Row], label: &str, column: &str) -> String {
    rows.iter().find(|row| row.values().any(|cell| cell == label)).unwrap()[column].clone()
}

#[test]
fn the_papers_radar_is_multimode_unless_the_study_gives_one() {
    let power_and_swath = |paper: Paper| {
        let radar = paper.experiment("multimode", Method::Printed).unwrap().instrument;
        (radar.peak_power_w.round(), radar.geometry()[1].swath_km.round())
    };
    assert_eq!(power_and_swath(paper("")), (100.0, 1700.0));
    assert_eq!(power_and_swath(paper("[requirements]\nkp = 0.15")), (100.0, 1700.0));
    let both = "[requirements]\nkp = 0.2\n[radar]\npeak_power_w = 120";
    assert_eq!(power_and_swath(paper(both)), (120.0, 1700.0));

    let mut study = Study::default();
    study.requirements.kp = 0.2;
    let own = Design::new(&study.requirements, Method::Printed).unwrap().peak_power_w;
    assert_eq!(power_and_swath(Paper::from_study(study).unwrap()), (own.round(), 1000.0));
}

#[test]
fn a_wide_design_that_does_not_exist_leaves_only_its_own_cells_blank() {
    let paper =
        paper("[requirements]\npulse_width_ms = 1.5\ninner_swath_km = 1100\nouter_swath_km = 1200");
    assert_says(paper.warnings().join("\n"), &["[wide]", "blank", "the longest that works"]);
    let design = rows(&paper, "table3");
    assert_eq!(cell(&design, "Peak power (W)", "xband-wide printed"), "");
    assert_ne!(cell(&design, "Peak power (W)", "multimode printed"), "");
}

mod slow {
    use super::*;

    #[test]
    fn a_method_with_no_design_leaves_blanks_and_every_exhibit_is_made() {
        let sandbox = Sandbox::new();
        sandbox.write("s.toml", format!("{QUICK}[requirements]\nkp = 0.08"));
        let (printed, warnings) = sandbox.run("$P reproduce --study s.toml");
        assert_says(warnings, &["no design under corrected", "use kp above"]);
        assert_says(printed, &["Corrected:  untested"]);
        let errors =
            csv_rows(&std::fs::read(sandbox.path("figures/table6_xband_errors.csv")).unwrap());
        let is_blank = |column: &str| errors.iter().all(|row| row[column].is_empty());
        assert!(is_blank("corrected nudged") && !is_blank("printed nudged"));
        for name in Paper::names().into_iter().filter(|&name| name != "inferred") {
            for file in Paper::files_of(name).unwrap() {
                assert!(sandbox.path("figures").join(&file).exists(), "{file}");
            }
        }
    }

    /// A study with nothing left to guess.
    fn settled(text: &str) -> String {
        let scenes = ["low", "medium", "high"].map(|name| format!("scenes.{name}.keep = true\n"));
        format!("guesses = []\n{}{text}", scenes.concat())
    }

    #[test]
    fn each_verdict_changes_with_the_study() {
        use Method::{Corrected, Printed};
        use Standing::{Depends, Fails, Holds, NotReproduced, Partly};
        let power = |watts: u32| format!("[radar]\npeak_power_w = {watts}");
        let target =
            |level: f64| format!("[published.table2]\nkp = 0.15\nreference_sigma0_db = {level}");
        let cases = [
            ("design", String::new(), Corrected, Depends),
            ("design", target(-30.0), Corrected, Partly),
            // The steps then ask for twice the power, which is about the real radars'.
            ("design", target(-33.1), Printed, Holds),
            ("bandwidth", settled(&power(200)), Printed, Holds),
            ("bandwidth", power(200), Printed, Depends),
            ("bandwidth", power(10), Printed, Fails),
            ("accuracy", "[radar]\npolarizations = ['HH', 'VV']".into(), Corrected, Holds),
            ("accuracy", String::new(), Corrected, Depends),
            ("accuracy", settled(""), Corrected, Partly),
            ("accuracy", power(1), Corrected, Fails),
            ("errors", power(5), Printed, NotReproduced),
        ];
        for (id, study, method, expected) in cases {
            let found = paper(&study).finding(id, method).unwrap();
            assert_eq!(found.standing, expected, "{id} with `{study}`: {found}");
        }

        let sandbox = Sandbox::new();
        let mut faster = Instrument::hy2();
        faster.rotation_rpm = 30.0;
        let file = sandbox.write("hy2.toml", faster.to_toml().unwrap());
        let found = paper(&format!("[references]\nhy2 = {file:?}")).finding("design", Printed);
        assert_eq!(found.unwrap().standing, Fails);
    }

    #[test]
    fn the_errors_hold_against_a_paper_that_printed_ours() {
        let ours = paper("");
        let published = |factor: f64| {
            let mut text = String::new();
            for table in ["table6", "table7"] {
                text += &format!("[published.{table}]\n");
                let rows = rows(&ours, table);
                for (speed, direction) in rows[..6].iter().zip(&rows[6..]) {
                    let [speed_m_s, degrees] =
                        [speed, direction].map(|row| row["printed nudged"].parse::<f64>().unwrap());
                    let scale = if speed["scene"] == "low" { factor } else { 1.0 };
                    text += &format!("'{}' = [{}, {degrees}]\n", speed["scene"], scale * speed_m_s);
                }
            }
            paper(&text).finding("errors", Method::Printed).unwrap().standing
        };
        assert_eq!([1.4, 1.6].map(published), [Standing::Holds, Standing::Partly]);
    }

    #[test]
    fn a_verdict_is_marginal_at_its_threshold_and_not_far_from_it() {
        let at = |watts: f64| {
            let radar = format!("[radar]\npolarizations = ['HH', 'VV']\npeak_power_w = {watts}");
            let study = Study::from_toml(&format!("seeds = 4\n{}", settled(&radar)), ".").unwrap();
            Paper::from_study(study).unwrap().finding("accuracy", Method::Corrected).unwrap()
        };
        // The ratio of the speed errors falls through 1.25 at about this power.
        let near = at(24.0);
        assert!(near.is_marginal && near.evidence.contains("(marginal) times"), "{near}");
        for far in [at(1.0), at(200.0)] {
            assert!(!far.is_marginal && !far.evidence.contains("marginal"), "{far}");
        }
    }

    #[test]
    fn the_claim_on_bandwidth_tests_the_papers_bandwidth() {
        let finding = |text: &str| {
            let paper = paper(&settled(text));
            (paper.finding("bandwidth", Method::Corrected).unwrap(), paper.warnings())
        };
        let (usual, _) = finding("");
        let (wider, warnings) = finding("[radar]\nbandwidth_mhz = 8");
        assert_eq!(wider, usual);
        assert_says(warnings.concat(), &["tested at the paper's 1 MHz"]);
        let (published, _) = finding("[published.table3]\nbandwidth_mhz = 8");
        assert_says(&published, &["8 MHz scores"]);
        assert_eq!([usual.standing, published.standing], [Standing::Fails, Standing::Holds]);
    }

    #[test]
    fn a_row_off_the_track_has_the_errors_of_those_cells() {
        let paper = paper("");
        let radar = paper.experiment("multimode", Method::Printed).unwrap();
        let plainly = |outcome: &pencilbeam::experiment::Outcome| {
            let mut squares = Vec::new();
            for (at, wind) in outcome.retrieved.indexed_iter() {
                if outcome.cross_track_km[at.1].abs() >= 200.0 {
                    let truth = outcome.truth.winds[at].unwrap();
                    squares.push((wind.unwrap().speed_m_s - truth.speed_m_s).powi(2));
                }
            }
            (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
        };
        let runs = radar.each_run(&paper.scene("high").unwrap(), 2, plainly).unwrap();
        let shown = cell(&rows(&paper, "off_track"), "high", "printed away");
        assert_near(shown.parse().unwrap(), (runs[0] + runs[1]) / 2.0, 0.006);
    }

    #[test]
    fn a_dead_calm_is_no_failure_and_no_nan() {
        let sandbox = Sandbox::new();
        let mut file = ::netcdf::create(sandbox.path("calm.nc")).unwrap();
        for dimension in ["y", "x"] {
            file.add_dimension(dimension, 8).unwrap();
        }
        for name in ["u10", "v10"] {
            let mut variable = file.add_variable::<f32>(name, &["y", "x"]).unwrap();
            variable.put_attribute("units", "m/s").unwrap();
            variable.put_values(&[0.0f32; 64], ..).unwrap();
        }
        drop(file);
        sandbox.unlock("calm.nc");
        sandbox.write("s.toml", format!("{QUICK}[scenes.low]\nfile = 'calm.nc'"));
        sandbox.run("$P reproduce --study s.toml verdicts plausible claims power bandwidth");
        let read =
            |name: &str| std::fs::read_to_string(sandbox.path("figures").join(name)).unwrap();
        for name in sandbox.files("figures").iter().filter(|name| name.ends_with(".csv")) {
            assert!(!read(name).contains("NaN") && !read(name).contains("inf"), "{}", read(name));
        }
        let verdicts = csv_rows(read("extra_verdicts.csv").as_bytes());
        assert_eq!(cell(&verdicts, "accuracy", "overall"), "");
        assert_eq!(cell(&verdicts, "resolution", "overall"), "holds");
    }
}
