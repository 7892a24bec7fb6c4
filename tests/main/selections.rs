use pencilbeam::experiment::Errors;
use pencilbeam::prelude::*;
use pencilbeam::wind::window_mean;

use crate::support::*;

const SEEDS: usize = 10;

pub fn assert_analysis_beats_its_rivals(scenes: [WindField; 3]) {
    for name in INSTRUMENTS {
        let experiment = Experiment::built_in(name, Method::Corrected).unwrap();
        let inspect = |run: &Outcome| {
            [&run.selected(Selection::Analysis), &run.background, &window_mean(&run.retrieved)]
                .map(|winds| run.errors_of(winds))
        };
        for field in &scenes {
            let runs =
                experiment.each_run(&Scene::Rough(field.clone().into()), SEEDS, inspect).unwrap();
            let [analysis, background, mean] =
                [0, 1, 2].map(|i| Errors::pooled(runs.iter().map(|run| run[i])));
            let vectors = [analysis, background, mean].map(|errors| errors.vector_rms_m_s);
            println!("{name}: {vectors:.2?}");
            assert!(
                vectors[0] <= 0.55 * vectors[1] && vectors[0] < vectors[2],
                "{name}: {vectors:?}"
            );
            assert!(analysis.direction.rms_deg < background.direction.rms_deg, "{name}");
        }
    }
}

#[test]
fn analysis_beats_nudged_where_the_background_misplaces_a_feature() {
    for (name, feature) in INSTRUMENTS
        .into_iter()
        .flat_map(|name| [WindField::front, WindField::cyclone].map(|f| (name, f)))
    {
        let mut experiment = Experiment::built_in(name, Method::Corrected).unwrap();
        let runs = [1, 2, 3].map(|seed| {
            experiment.seed = seed;
            let mut outcome = experiment.run(&feature(0.0)).unwrap();
            outcome.background = feature(5.0).background(seed, 0);
            [Selection::Analysis, Selection::Nudged]
                .map(|selection| outcome.errors_of(&outcome.selected(selection)))
        });
        let [analysis, nudged] =
            [0, 1].map(|i| Errors::pooled(runs.map(|run| run[i])).vector_rms_m_s);
        assert!(analysis < nudged, "{name}: {analysis} against {nudged}");
    }
}

#[test]
fn analysis_never_loses_to_its_background_however_weak_the_radar() {
    for name in ["multimode", "quikscat"] {
        let mut experiment = Experiment::built_in(name, Method::Corrected).unwrap();
        experiment.selection = Selection::Analysis;
        for power_w in [0.01, 0.1, 1.0, 10.0, 1000.0] {
            experiment.instrument.peak_power_w = power_w;
            for scene in ["low", "medium", "high"] {
                let report = experiment.repeat(&scene.parse().unwrap(), 3).unwrap();
                let ratio = report.errors.vector_rms_m_s / report.background.vector_rms_m_s;
                assert!(ratio <= 1.05, "{name} at {power_w} W on {scene}: {ratio}");
            }
        }
    }
}

mod slow {
    use super::*;

    #[test]
    fn analysis_beats_the_background_and_a_plain_mean_on_rough_scenes() {
        assert_analysis_beats_its_rivals(
            ["low", "medium", "high"].map(|name| WindField::embedded(name).unwrap()),
        );
    }
}
