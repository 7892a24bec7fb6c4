use pencilbeam::prelude::*;

use crate::support::*;

/// Values from a separate implementation of each formula, and for `nscat4ds` from KNMI's tables.
#[test]
fn models_match_outside_values() {
    use Polarization::{HH, VV};
    const FORMULA_DB: f64 = 1e-4;
    const FIT_DB: f64 = 0.1;
    let cases = [
        ("xmod2", VV, 30.0, 4.0, 0.0, 3.989183e-2, FORMULA_DB),
        ("xmod2", VV, 42.0, 7.0, 120.0, 1.750650e-2, FORMULA_DB),
        ("xmod2-dlr", VV, 42.0, 10.0, 45.0, 5.099651e-2, FORMULA_DB),
        ("masuko", VV, 35.0, 16.0, 180.0, 9.646016e-2, FORMULA_DB),
        ("masuko", HH, 55.0, 7.0, 120.0, 7.127429e-4, FORMULA_DB),
        ("cmod5n", VV, 35.0, 4.0, 0.0, 1.797443e-2, FORMULA_DB),
        ("cmod5n", VV, 45.0, 10.0, 45.0, 2.170774e-2, FORMULA_DB),
        ("nscat4ds", VV, 54.0, 10.0, 45.0, 2.104838e-2, FIT_DB),
        ("nscat4ds", HH, 46.0, 16.0, 180.0, 4.065075e-2, FIT_DB),
    ];
    for (name, polarization, incidence, speed, direction, expected, tolerance) in cases {
        let sigma0 = Gmf::named(name).unwrap().sigma0(
            polarization,
            Degrees(incidence),
            speed,
            Degrees(direction),
        );
        assert_near(Decibels::from_ratio(sigma0 / expected).0, 0.0, tolerance);
    }
}

#[test]
fn a_csv_replaces_the_xmod2_coefficients() {
    let (sandbox, text) = (Sandbox::new(), example("xmod2.csv"));
    let load = |text: String| Gmf::load(&[sandbox.write("c.csv", text)]);
    let at = |gmf: Gmf| {
        [4.0, 12.0].map(|speed| gmf.sigma0(Polarization::VV, Degrees(40.0), speed, Degrees(30.0)))
    };
    let built_in = at(Gmf::named("xmod2").unwrap());
    assert_eq!(at(load(text.clone()).unwrap()), built_in);
    assert_near(
        at(load(text.replace("3.152255", "4.152255")).unwrap())[1] / built_in[1],
        10.0,
        1e-9,
    );
    assert_refused(
        load(text.replace("18,0.000283,-0.000211\n", "")),
        &["c.csv", "coefficient 18 is missing"],
    );
}

#[test]
fn knmi_tables_are_read_in_either_byte_order() {
    let sandbox = Sandbox::new();
    // Linear in each index, so interpolation is exact.
    let values = ndarray::indices((51, 73, 250))
        .into_iter()
        .map(|(k, j, i)| (1 + i + 300 * j + 30_000 * k) as f32);
    let marker = 4 * 250 * 73 * 51;
    let words: Vec<u32> =
        [marker].into_iter().chain(values.map(f32::to_bits)).chain([marker]).collect();
    let little: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let big: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
    let gmf =
        Gmf::load(&[sandbox.write("t_vv.dat", &little), sandbox.write("t_hh.dat", big)]).unwrap();
    for polarization in [Polarization::VV, Polarization::HH] {
        let expected = 1.0 + 49.5 + 300.0 * 4.4 + 30_000.0 * 24.25;
        assert_near(gmf.sigma0(polarization, Degrees(40.25), 10.1, Degrees(-11.0)), expected, 1e-6);
    }
    assert_refused(
        Gmf::load(&[sandbox.write("cut_vv.dat", &little[..1000])]),
        &["cut_vv.dat", "not a whole KNMI table"],
    );
    assert_refused(Gmf::load(&[sandbox.write("table.dat", little)]), &["_vv"]);
}

#[test]
fn a_model_that_cannot_serve_the_radar_is_refused() {
    let run = |instrument, gmf| {
        let mut experiment = Experiment::built_in(instrument, Method::Corrected).unwrap();
        experiment.gmf = Gmf::named(gmf).unwrap();
        experiment.repeat(&Scene::Random(8.0), 1)
    };
    assert_refused(run("xband", "cmod5n"), &["C band", "9.6"]);
    assert_refused(run("xband-wide", "xmod2"), &["no HH"]);
    let extrapolated = run("xband-wide", "masuko").unwrap();
    assert_eq!(extrapolated.cells_outside_model_range, 1600);
    assert_says(&extrapolated.warnings[0], &["extrapolated to 63.0°"]);
}
