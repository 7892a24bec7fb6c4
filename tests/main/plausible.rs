//! The verdicts over plausible studies.

use pencilbeam::paper::{Paper, Study};
use pencilbeam::prelude::*;

use crate::support::*;

/// A study of few draws, with these ranges alone.
fn paper(draws: usize, ranges: &str) -> Paper {
    let text =
        format!("seeds = 2\ndraws = {draws}\nverdict_models = ['masuko']\n[ranges]\n{ranges}");
    Paper::from_study(Study::from_toml(&text, ".").unwrap()).unwrap()
}

fn row(paper: &Paper, exhibit: &str, id: &str, method: &str) -> Row {
    let all = csv_rows(&paper.make(exhibit).unwrap().files().unwrap()[0].1);
    all.into_iter().find(|row| row["id"] == id && row["method"] == method).unwrap()
}

// xband's footprint is 0.554 times the references' at 25 km, and grows as the root of the azimuth
// resolution. So it passes the threshold of 1.25 up to 127 km.
#[test]
fn ranges_on_either_side_of_a_threshold_make_a_claim_hold_or_fail() {
    for (range, overall, share) in [("[20, 120]", "holds", 1.0), ("[135, 200]", "fails", 0.0)] {
        let paper = paper(3, &format!("azimuth_resolution_km = {range}"));
        let row = row(&paper, "sensitivity", "resolution", "corrected");
        assert_eq!((row["overall"].as_str(), row["share"].parse()), (overall, Ok(share)));
    }
}

#[test]
fn threads_change_no_draw() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "draws = 3");
    let [one, many] = [1, 3].map(|threads| {
        sandbox.run(&format!("RAYON_NUM_THREADS={threads} $P reproduce --study s.toml plausible"));
        std::fs::read(sandbox.path("figures/extra_plausible.csv")).unwrap()
    });
    assert!(one == many && csv_rows(&one).len() >= 3);
}

#[test]
fn the_inferred_study_is_labelled_and_gives_the_power_of_its_draw() {
    let path = in_repository("figures/inferred.toml");
    assert!(std::fs::read_to_string(&path).unwrap().starts_with("# INFERRED"));
    let candidates =
        csv_rows(&std::fs::read(in_repository("figures/extra_candidates.csv")).unwrap());
    let chosen = candidates.iter().find(|draw| draw["note"] == "inferred").unwrap();
    let paper = Paper::from_study(Study::read(path).unwrap()).unwrap();
    let design = paper.design("xband", chosen["method"].parse().unwrap()).unwrap();
    assert_near(design.peak_power_w / chosen["peak_power_w"].parse::<f64>().unwrap(), 1.0, 0.005);
}

mod slow {
    use super::*;

    #[test]
    fn a_claim_depends_on_the_input_that_was_planted() {
        let paper = paper(
            20,
            "azimuth_resolution_km = [55, 200]\nnoise_figure_db = [3, 6]\nreference_sigma0_db = [-40, -20]",
        );
        let verdict = row(&paper, "verdicts", "resolution", "corrected");
        assert_eq!(verdict["overall"], "depends");
        assert_eq!(verdict["flips_with"], "azimuth_resolution_km");
        assert_says(&verdict["holds_when"], &["azimuth_resolution_km from"]);
        // Each twentieth of the range has one draw.
        assert_near(verdict["share"].parse().unwrap(), (127.0 - 55.0) / (200.0 - 55.0), 0.06);
        let edge = row(&paper, "sensitivity", "resolution", "corrected")["to"].parse().unwrap();
        assert_near(edge, 120.0, 7.5);
    }

    #[test]
    fn a_draw_is_skipped_only_under_a_method_that_has_no_design() {
        // Kp needs N Kp² > 1, which is a Kp of 0.091 corrected, and about half of that as printed.
        let paper = paper(4, "kp = [0.06, 0.08]");
        let draws = csv_rows(&paper.make("plausible").unwrap().files().unwrap()[0].1);
        assert!(draws.len() == 4 && draws.iter().all(|draw| draw["method"] == "printed"));
        for draw in draws {
            let mut asked = Requirements::xband();
            asked.kp = draw["kp"].parse().unwrap();
            let power = Design::new(&asked, Method::Printed).unwrap().peak_power_w;
            assert_near(draw["peak_power_w"].parse::<f64>().unwrap() / power, 1.0, 1e-3);
        }
        assert_eq!(row(&paper, "sensitivity", "design", "corrected")["overall"], "");
    }
}
