use std::fs;

use pencilbeam::paper::{Paper, Study, Verdict};
use pencilbeam::prelude::*;

use crate::support::*;

const CLAIMS: [&str; 8] =
    ["design", "bandwidth", "accuracy", "swath", "resolution", "echoes", "median", "on_orbit"];

fn paper(text: &str) -> Paper {
    Paper::from_study(Study::from_toml(text, ".").unwrap()).unwrap()
}

#[test]
fn what_is_remembered_depends_on_the_model_and_not_on_its_name() {
    let sandbox = Sandbox::new();
    let coefficients = example("xmod2.csv");
    for (folder, text) in
        [("a", coefficients.clone()), ("b", coefficients.replace("3.152255", "2.9"))]
    {
        fs::create_dir(sandbox.path(folder)).unwrap();
        sandbox.write(&format!("{folder}/m.csv"), text);
    }
    let judge = |models: &str| {
        let study =
            Study::from_toml(&format!("seeds = 2\nverdict_models = [{models}]"), sandbox.path("."));
        Paper::from_study(study.unwrap())
            .unwrap()
            .judge("accuracy", Method::Corrected)
            .unwrap()
            .estimate
    };
    let [a, b] = ["'a/m.csv'", "'b/m.csv'"].map(judge);
    assert_ne!(a, b);
    assert_near(judge("'a/m.csv', 'b/m.csv'"), (a + b) / 2.0, 1e-12);
}

#[test]
fn an_empty_study_is_the_default_and_the_wide_design_follows_the_requirements() {
    assert_eq!(Study::from_toml("", ".").unwrap(), Study::default());
    let study = Study::from_toml(
        "[requirements]\nheight_km = 600\nouter_swath_km = 900\ngmf = 'xmod2'\n[wide]\nkp = 0.2",
        ".",
    )
    .unwrap();
    let wide = &study.wide;
    assert_eq!(
        (wide.height_km, wide.outer_swath_km, wide.kp, wide.gmf.as_str()),
        (600.0, 1700.0, 0.2, "masuko")
    );
    assert_eq!(
        (study.requirements.bandwidth_mhz, study.verdict_models),
        (Some(1.0), vec!["xmod2".to_owned()])
    );
    let with_hh = Study::from_toml("[requirements]\npolarizations = ['HH', 'VV']", ".").unwrap();
    assert_eq!(with_hh.verdict_models, ["masuko"]);
}

#[test]
fn a_faulty_study_gets_one_message_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    for (text, words) in [
        ("seads = 3", &["line 1", "`seeds`"][..]),
        ("seeds = 1", &["seeds", "from 2"]),
        ("seed = -1", &["line 1", "whole number"]),
        ("height_km = 600", &["line 1", "[requirements]"]),
        ("format_version = 2", &["upgrade"]),
        ("[requirements]\nhieght_km = 600", &["[requirements]", "line 2", "`height_km`"]),
        ("guesses = ['kq']", &["line 1", "guesses", "`kq`", "kp"]),
        ("[published.table2]\nkp = 'low'", &["[published.table2]", "line 2", "`kp`", "number"]),
        ("[published.table2]\nkp = 15", &["[published.table2]", "kp", "a percentage"]),
        ("[published.table2]\npeak_power_w = 5", &["line 2", "move it to [published.table3]"]),
        ("[published.table3]\nsnr = -1.5", &["[published.table3]", "snr", "decibels"]),
        ("[published.table3]\nbandwidth_mhz = 1e6", &["[published.table3]", "in Hz"]),
        ("[published.table4]\nprf = 181", &["[published.table4]", "line 2", "`prf_hz`"]),
        ("[published.table5]\nheight_km = 803000", &["[published.table5]", "in metres"]),
        ("[requirements]\ngmf = 'gone.csv'", &["[requirements]", "gone.csv", "no such file"]),
        ("[wide]\ngmf = 'xmod2'", &["[wide]", "HH"]),
        ("verdict_models = ['cmod5n']", &["verdict_models", "C band"]),
        ("draws = 0", &["draws", "from"]),
        ("draws = 10001", &["draws", "10000"]),
        ("[ranges]\nkp = [0.2, 0.1]", &["[ranges]", "line 2", "kp", "reversed"]),
        ("[ranges]\nkp = [0.2, 0.2]", &["[ranges]", "kp", "empty"]),
        ("[ranges]\nkp = []", &["[ranges]", "kp", "two numbers"]),
        ("[ranges]\nkp = [0.1, inf]", &["[ranges]", "kp", "finite"]),
        ("[ranges]\nkp = [nan, 0.2]", &["[ranges]", "kp", "finite"]),
        ("[ranges]\ngmf = [1, 2]", &["[ranges]", "gmf", "not a number"]),
        ("[ranges]\nhieght_km = [500, 600]", &["[ranges]", "`height_km`"]),
        ("[ranges]\nkp = [0.001, 0.002]", &["[ranges]", "kp", "no draw"]),
        ("[ranges]\nkp = [0.1, 5]", &["[ranges] kp", "out of range"]),
        ("[ranges]\nouter_swath_km = [800, 2500]", &["[ranges]", "outer_swath_km", "narrow"]),
        ("random_runs = 1", &["random_runs", "from 2"]),
        ("flight_orbits = nan", &["flight_orbits", "out of range"]),
        ("[radar]\npeak_power_w = -1", &["[radar]", "peak_power_w"]),
        ("[radar]\nground_speed_km_s = inf", &["[radar]", "ground_speed_km_s"]),
        ("[published.table9]\nlow = [1, 2]", &["[published]", "line 1", "table9"]),
        (
            "[published.table6]\n'random:7' = [1, 2]",
            &["[published.table6]", "`random:7`", "random:5"],
        ),
        ("[published.table7]\nlow = [0, 2]", &["[published.table7]", "line 2", "low", "positive"]),
        ("[published.table8]\nhigh = [1, nan]", &["[published.table8]", "high", "positive"]),
        ("[published.table3]\nrotation = 17", &["[published.table3]", "`rotation_rpm`"]),
        ("[published.table3]\npeak_power_w = -5", &["[published.table3]", "peak_power_w"]),
        ("[published.table3]\nantenna_m = 2", &["[published.table3]", "antenna_m.azimuth"]),
        ("[scenes.low]\ncorner = [25, 10]", &["[scenes.low]", "corner", "move it to sea"]),
        ("[references]\nhy2 = 'gone.toml'", &["[references]", "gone.toml"]),
        ("[scenes.mediun]\nfile = 'a.nc'", &["[scenes]", "`medium`"]),
        ("[scenes.low]\nfile = 'gone.nc'", &["[scenes.low]", "gone.nc"]),
        ("[scenes.low]\nfile = 'a.nc'\nbox = [1, 2]", &["[scenes.low]", "line 3", "S,N,W,E"]),
    ] {
        sandbox.write("s.toml", text);
        sandbox.refuses("$P reproduce --study s.toml", &[words, &["s.toml"]].concat());
        assert_eq!(sandbox.files("."), ["s.toml"]);
    }
}

#[test]
fn a_users_own_study_is_never_overwritten() {
    let sandbox = Sandbox::new();
    let own = sandbox.write("study.toml", "seed = 5 # mine");
    sandbox.run("$P reproduce --study study.toml --out . table1");
    sandbox.refuses("$P reproduce --out .", &["study.toml", "another folder"]);
    assert_eq!(fs::read_to_string(own).unwrap(), "seed = 5 # mine");
}

#[test]
fn a_second_study_in_one_folder_names_the_stale_files() {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", "seed = 1");
    sandbox.write("b.toml", "seed = 2");
    let warning = |line: &str| sandbox.run(&format!("$P reproduce {line}")).1;
    assert!(!warning("--study a.toml table2 table3").contains("warning"));
    assert!(!warning("--study a.toml table2").contains("warning"));
    sandbox.write("figures/inferred.toml", "# INFERRED");
    let second = warning("--study b.toml table2");
    assert_says(&second, &["stale", "table3_design.csv", "inferred.toml"]);
    assert!(!second.contains("table2"), "{second}");
    assert_says(warning("table4"), &["study.toml", "another study", "table4"]);
}

#[test]
fn a_run_that_stops_early_leaves_its_stale_files_on_record() {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", "seed = 1");
    sandbox.write("b.toml", "seed = 2");
    sandbox.run("$P reproduce --study a.toml table2 table3");
    // A folder in a file's place stops the run after the study is saved.
    fs::create_dir(sandbox.path("figures/table4_hy2.csv")).unwrap();
    sandbox.run("! $P reproduce --study b.toml table4 table3 && rmdir figures/table4_hy2.csv");
    let warning = |name: &str| sandbox.run(&format!("$P reproduce --study b.toml {name}")).1;
    assert_says(warning("table2"), &["stale", "table3_design.csv"]);
    assert!(!warning("table3").contains("warning"));
    assert!(!sandbox.path("figures/stale.txt").exists());
}

mod slow {
    use super::*;

    #[test]
    fn a_study_makes_every_exhibit_and_its_saved_copy_gives_the_same_bytes() {
        let sandbox = Sandbox::new();
        for name in ["xmod2.csv", "wind.nc"] {
            fs::copy(in_repository("examples").join(name), sandbox.path(name)).unwrap();
        }
        sandbox.write("ku.toml", Instrument::hy2().to_toml().unwrap().replace("971", "900"));
        let study = example("study.toml")
            .replace("seeds = 10", "seeds = 2")
            .replace("random_runs = 50", "random_runs = 2")
            .replace("flight_orbits = 1 ", "flight_orbits = 0.1")
            .replace("map_hours = 24", "map_hours = 0.5")
            .replace("draws = 100", "draws = 4")
            .replace("hy2 = \"hy2\"", "hy2 = \"ku.toml\"");
        sandbox.write(
            "mine.toml",
            study + "time = 2023-06-01\nbox = [-90, 90, 0, 360]\nland = 'builtin'\n",
        );
        assert_says(
            sandbox.run("$P reproduce --study mine.toml").1,
            &["1/", "verdicts", "[requirements]"],
        );
        let read = |name: &str| fs::read(sandbox.path(name)).unwrap();
        let text = |name: &str| String::from_utf8(read(&format!("figures/{name}"))).unwrap();
        assert_says(
            text("table2_requirements.csv"),
            &["height_km,560,the study,560,the study", "gmf,xmod2.csv"],
        );
        assert_says(text("table4_hy2.csv"), &["height_km,900,the study"]);
        assert_says(
            text("README.md"),
            &["medium is from wind.nc", "over 2 seeds", "Masuko's model and xmod2.csv"],
        );
        assert_says(text("study.toml"), &["gmf = \"../xmod2.csv\""]);
        assert_eq!(text("extra_verdicts.csv").lines().count(), 1 + 2 * CLAIMS.len());

        sandbox.run("cd /; $P reproduce --study \"$OLDPWD/figures/study.toml\" --out \"$OLDPWD/again\" fig5 fig8 table2 table4 headline");
        assert_eq!(sandbox.files("again").len(), 9);
        for name in sandbox.files("again") {
            assert!(read(&format!("again/{name}")) == read(&format!("figures/{name}")), "{name}");
        }
    }

    #[test]
    fn no_seed_turns_a_verdict_from_holds_to_fails() {
        let papers = [1, 2, 3].map(|seed| paper(&format!("seed = {seed}\nseeds = 5")));
        let mut decided = 0;
        for (id, method) in
            CLAIMS.into_iter().flat_map(|id| [(id, Method::Printed), (id, Method::Corrected)])
        {
            let judged = papers.each_ref().map(|paper| paper.judge(id, method).unwrap());
            let any = |verdict| judged.iter().any(|judged| judged.verdict == verdict);
            assert!(!(any(Verdict::Holds) && any(Verdict::Fails)), "{id} {method}: {judged:?}");
            assert_eq!(judged[0].estimate == judged[1].estimate, id == "resolution");
            decided += usize::from(!any(Verdict::Undecided));
        }
        assert!(decided >= 10, "{decided}");
    }

    #[test]
    fn each_verdict_can_hold_and_can_fail() {
        use Method::{Corrected, Printed};
        // For each claim, requirements and a method under which it holds, and then fails.
        let cases = [
            [("", Corrected), ("pulse_width_ms = 0.3", Corrected)],
            [("bandwidth_mhz = 16", Corrected), ("", Corrected)],
            [("", Corrected), ("kp = 0.3", Printed)],
            [("", Corrected), ("", Printed)],
            [("", Corrected), ("azimuth_resolution_km = 140", Corrected)],
            // A radar too weak to see the sea is as blind in either simulator.
            [("", Printed), ("reference_sigma0_db = 20", Corrected)],
            [("", Corrected), ("gmf = 'xmod2'", Corrected)],
            // Noisier receivers raise the errors of speed, and without light wind those of direction fall.
            [
                ("[references]\nnoise_figure_db = 18\n[scenes.low]\nfile = 'medium'", Corrected),
                ("", Corrected),
            ],
        ];
        for (id, pair) in CLAIMS.into_iter().zip(cases) {
            for ((keys, method), expected) in pair.into_iter().zip([Verdict::Holds, Verdict::Fails])
            {
                let model = if keys.contains("gmf") { "" } else { "gmf = 'masuko'" };
                let judged = paper(&format!("seeds = 5\n[requirements]\n{model}\n{keys}"))
                    .judge(id, method)
                    .unwrap();
                assert_eq!(judged.verdict, expected, "{id} with `{keys}`: {judged:?}");
            }
        }
    }
}
