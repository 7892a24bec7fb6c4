//! The fast chain, held to `examples/plain_chain.rs` with the same random draws.

use std::sync::LazyLock;

use ndarray::Array2;
use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Look, brute_force};

use self::example::{direction_error, median_filter, observe, rms_error, scene, speed_error};
use crate::support::*;

#[expect(dead_code, reason = "the example's main is not called")]
#[path = "../../examples/plain_chain.rs"]
mod example;

/// The paper's radar over the example's scene, by both chains.
struct Pair {
    fast: Outcome,
    plain_looks: Array2<Vec<Look>>,
}

static PAIRS: LazyLock<[Pair; 2]> = LazyLock::new(|| {
    let truth = scene().unwrap();
    [Method::Printed, Method::Corrected].map(|method| {
        let mut experiment = Experiment::built_in("multimode", method).unwrap();
        experiment.selection = Selection::Median;
        Pair {
            fast: experiment.run(&WindField::new(truth.mapv(Some))).unwrap(),
            plain_looks: observe(&experiment, &truth).unwrap(),
        }
    })
});

#[test]
fn echoes_measure_what_the_plain_chain_does() {
    // The plain eq. 28 takes the whole footprint to lie at the range of its centre.
    const ONE_RANGE: f64 = 1e-3;
    for Pair { fast, plain_looks } in &*PAIRS {
        for (at, looks) in plain_looks.indexed_iter() {
            assert_eq!(looks.len(), 4);
            for (mut plain, fast) in looks.iter().copied().zip(fast.looks(at)) {
                assert_near(plain.sigma0 / fast.sigma0, 1.0, ONE_RANGE);
                plain.sigma0 = fast.sigma0;
                assert_eq!(plain, fast);
            }
        }
    }
}

#[test]
fn the_same_ambiguities_give_the_plain_filters_winds_and_errors() {
    let truth = scene().unwrap();
    for Pair { fast, .. } in &*PAIRS {
        let plain = median_filter(&fast.ambiguities);
        assert_ne!(plain, fast.ambiguities.map(|cell| cell[0].wind));
        assert_eq!(plain.mapv(Some), fast.retrieved);
        let errors = fast.report().errors;
        assert_near(errors.speed.rms_m_s, rms_error(&truth, &plain, speed_error), 1e-12);
        assert_near(errors.direction.rms_deg.0, rms_error(&truth, &plain, direction_error), 1e-12);
    }
}

#[test]
fn the_fast_chain_ends_with_the_plain_chains_winds() {
    let truth = scene().unwrap();
    for Pair { fast, plain_looks } in &*PAIRS {
        let Experiment { gmf, method, .. } = fast.experiment();
        let plain = median_filter(&plain_looks.map(|looks| brute_force(looks, gmf, *method)));
        let is_same = |(plain, fast): &(&Wind, &Option<Wind>)| {
            speed_error(fast.unwrap(), **plain).abs() <= 0.1
                && direction_error(fast.unwrap(), **plain).abs() <= 1.0
        };
        // Brute force also finds dips that are too shallow for the fast search.
        let same = plain.iter().zip(&fast.retrieved).filter(is_same).count();
        assert!(same as f64 >= 0.98 * plain.len() as f64, "{method}: {same} of {}", plain.len());
        let errors = fast.report().errors;
        let speed = rms_error(&truth, &plain, speed_error);
        let direction = rms_error(&truth, &plain, direction_error);
        assert_near(errors.speed.rms_m_s / speed, 1.0, 0.01);
        assert_near(errors.direction.rms_deg.0 / direction, 1.0, 0.01);
    }
}
