//! Seeded: whatever comes in, the answer is a message or finite numbers.

use std::cell::Cell;

use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Inverter, Look, MeasuredCells};
use pencilbeam::wind::ReadOptions;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

use crate::support::*;

const SCRAPS: &[&str] =
    &["", ",", ";", "\"", "\n", "-", "e99", "nan", "0", "=", "[", "é", "\t", "#", "\0"];

fn edits() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    vec((any::<Index>(), 0..4usize, select(SCRAPS)), 1..4)
}

fn damaged(original: impl AsRef<[u8]>, edits: Vec<(Index, usize, &str)>) -> Vec<u8> {
    let mut bytes = original.as_ref().to_vec();
    for (at, removed, inserted) in edits {
        let at = at.index(bytes.len() - 4);
        bytes.splice(at..at + removed, inserted.bytes());
    }
    bytes
}

fn assert_sound(design: pencilbeam::Result<Design>) {
    match design {
        Ok(design) => {
            // JSON has no NaN or infinity, and writes them as null. Only a fan may be absent, or
            // unable to reach the Kp.
            let mut json = serde_json::to_value(&design).unwrap();
            for fan in ["rotating_fan", "fixed_fan"] {
                match &mut json["mechanisms"][fan] {
                    serde_json::Value::Object(fan) => drop(fan.remove("peak_power_w")),
                    absent => *absent = "absent".into(),
                }
            }
            assert!(!json.to_string().contains("null") && design.peak_power_w > 0.0, "{json}");
        }
        Err(error) => assert_eq!(error.to_string().lines().count(), 1, "{error}"),
    }
}

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases: 500, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Runs `is_read` on many damaged files. Some must be read and some refused, or it checks nothing.
fn some_are_read<S: Strategy>(damage: S, is_read: impl Fn(S::Value) -> bool) {
    let read = Cell::new(0);
    let count = |damage| {
        read.set(read.get() + u32::from(is_read(damage)));
        Ok(())
    };
    TestRunner::new(config()).run(&damage, count).unwrap();
    let share = f64::from(read.get()) / f64::from(config().cases);
    assert!((0.05..0.95).contains(&share), "a share of {share} was read");
}

#[test]
fn damaged_requirements_are_designed_or_refused() {
    some_are_read(edits(), |edits| {
        let sandbox = Sandbox::new();
        let file = sandbox.write("r.toml", damaged(example("requirements.toml"), edits));
        let design =
            Requirements::read(file).and_then(|asked| Design::new(&asked, Method::Corrected));
        assert_sound(design.clone());
        design.is_ok()
    });
}

#[test]
fn damaged_instruments_are_read_or_refused() {
    some_are_read(edits(), |edits| {
        let sandbox = Sandbox::new();
        let file = sandbox.write("i.toml", damaged(example("instrument.toml"), edits));
        let links = Instrument::read(file).and_then(|radar| radar.links(Method::Corrected));
        assert!(links.iter().flatten().all(|link| link.variance().kp(0.01).is_finite()));
        links.is_ok()
    });
}

#[test]
fn damaged_looks_are_inverted_or_refused() {
    some_are_read(edits(), |edits| {
        let sandbox = Sandbox::new();
        let file = sandbox.write("l.csv", damaged(example("looks.csv"), edits));
        let winds =
            MeasuredCells::read(file).and_then(|cells| cells.invert(&Gmf::named("nscat4ds")?));
        let Ok(winds) = winds else { return false };
        let found: Vec<_> = winds.ambiguities.iter().flat_map(|cell| cell.iter()).collect();
        assert!(found.iter().all(|found| (found.cost + found.wind.speed_m_s).is_finite()));
        !found.is_empty()
    });
}

#[test]
fn damaged_netcdf_is_read_or_refused() {
    some_are_read(vec((0..600usize, any::<u8>()), 1..4), |flips| {
        let sandbox = Sandbox::new();
        let mut bytes = std::fs::read(in_repository("examples/wind.nc")).unwrap();
        flips.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        let field = WindField::read(&[sandbox.write("w.nc", bytes)], &ReadOptions::default());
        let mut winds = field.iter().flat_map(|field| field.winds.iter().flatten());
        assert!(winds.all(|wind| (wind.speed_m_s + wind.from_direction.0).is_finite()));
        field.is_ok()
    });
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_requirements_give_a_design_or_a_message(changes in vec((0..10usize, -1.0..1.0f64, select(&[0.3, 2.0, 300.0][..])), 1..5)) {
        let mut r = Requirements::xband();
        for (field, exponent, reach) in changes {
            let fields = [
                &mut r.height_km, &mut r.frequency_ghz, &mut r.inner_swath_km, &mut r.outer_swath_km, &mut r.kp,
                &mut r.range_resolution_km, &mut r.azimuth_resolution_km, &mut r.pulse_width_ms,
                &mut r.reference_sigma0_db.0, r.bandwidth_mhz.as_mut().unwrap(),
            ];
            *fields[field] *= 10f64.powf(exponent * reach);
        }
        assert_sound(Design::new(&r, Method::Corrected));
        assert_sound(Design::new(&r, Method::Printed));
    }

    #[test]
    fn any_looks_give_ranked_winds_in_range(
        name in select(&["xmod2", "xmod2-dlr", "masuko", "cmod5n", "nscat4ds"][..]),
        looks in vec((-0.2..1.0f64, -6.0..1.0f64, 36.0..45.0f64, 0.0..360.0f64, 0.005..2.0f64), 2..7),
    ) {
        let look = |(size, exponent, incidence, azimuth, kp): (f64, f64, f64, f64, f64)| {
            Look::new(size * 10f64.powf(exponent), Degrees(incidence), Degrees(azimuth), Polarization::VV, kp)
        };
        let looks: Vec<Look> = looks.into_iter().map(look).collect();
        let found = Inverter::new(&Gmf::named(name).unwrap(), Method::Corrected).invert(&looks).unwrap();
        assert!((1..=4).contains(&found.len()) && found.is_sorted_by_key(|a| a.cost));
        assert!(found.iter().all(|a| (0.199..=50.0).contains(&a.wind.speed_m_s) && (0.0..360.0).contains(&a.wind.from_direction.0)));
        assert_near(found.iter().map(|a| a.probability).sum(), 1.0, 1e-9);
    }
}
