use pencilbeam::instrument::Variance;
use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Inverter, Look, brute_force, cost};

use crate::support::*;

fn noise_free(gmf: &Gmf, beams: [(Polarization, f64); 2], wind: Wind) -> Vec<Look> {
    let geometry = [(0, 40.0), (0, 140.0), (1, 28.0), (1, 152.0)];
    let look = |(beam, azimuth): (usize, f64)| {
        let mut look =
            Look::new(0.0, Degrees(beams[beam].1), Degrees(azimuth), beams[beam].0, 0.01);
        look.sigma0 = look.expected(gmf, wind);
        look
    };
    geometry.map(look).to_vec()
}

fn angle(a: Wind, b: Wind) -> f64 {
    (a.from_direction - b.from_direction).wrapped().0.abs()
}

#[test]
fn noise_free_looks_give_back_their_wind() {
    use Polarization::{HH, VV};
    let models = [
        ("xmod2", [(VV, 38.08), (VV, 46.76)]),
        ("xmod2-dlr", [(VV, 30.3), (VV, 38.08)]),
        ("masuko", [(HH, 56.05), (VV, 62.95)]),
        ("cmod5n", [(VV, 41.3), (VV, 52.9)]),
        ("nscat4ds", [(HH, 46.0), (VV, 54.1)]),
    ];
    for (name, beams) in models {
        let gmf = Gmf::named(name).unwrap();
        for method in [Method::Corrected, Method::Printed] {
            let mut inverter = Inverter::new(&gmf, method);
            for (speed, step) in [4.0, 6.9, 7.1, 10.0, 15.0, 19.0]
                .into_iter()
                .flat_map(|speed| (0..28).map(move |step| (speed, step)))
            {
                let truth = Wind::new(speed, Degrees(359.9 + 13.0 * f64::from(step)));
                let found = inverter.invert(&noise_free(&gmf, beams, truth)).unwrap();
                let wind = found[found.nearest(truth.from_direction).unwrap()].wind;
                assert!(
                    (wind.speed_m_s - speed).abs() < 0.05 && angle(wind, truth) < 0.5,
                    "{name} {method}: {truth:?} gave {found:?}"
                );
            }
        }
    }
}

#[test]
fn the_fast_search_finds_the_brute_force_minimum() {
    // Costs that differ by less are a tie, whichever wind is named.
    const TIE: f64 = 0.02;
    let radars = INSTRUMENTS.map(|name| (name, None)).into_iter().chain([("xband", Some("xmod2"))]);
    for (name, gmf) in radars {
        for method in [Method::Printed, Method::Corrected] {
            let mut experiment = Experiment::built_in(name, method).unwrap();
            experiment.gmf = gmf.map_or(experiment.gmf, |gmf| Gmf::named(gmf).unwrap());
            // This scene crosses XMOD2's step at 7 m/s.
            let outcome = experiment.run(&WindField::random(7.0, 1, 0)).unwrap();
            for at in (0..40).map(|column| (column, column)) {
                let (looks, fast) = (outcome.looks(at), outcome.ambiguities[at]);
                let plain = brute_force(&looks, &experiment.gmf, method)[0];
                let exact = cost(&looks, &experiment.gmf, method, fast[0].wind);
                // A sum of squares is counted in the looks' mean variance, as a likelihood is.
                let variances = looks.iter().map(|look| look.variance.at(look.sigma0));
                let unit =
                    if method == Method::Printed { variances.sum::<f64>() / 4.0 } else { 1.0 };
                let excess = (exact - plain.cost) / unit;
                assert!(excess < TIE, "{name} {method} {at:?}: {fast:?} against {plain:?}");
                assert_near(fast[0].cost / unit, exact / unit, 0.1);
            }
        }
    }
}

#[test]
fn probabilities_follow_the_likelihood_under_either_ranking() {
    let gmf = Gmf::named("masuko").unwrap();
    let mut looks = noise_free(
        &gmf,
        [(Polarization::VV, 38.0), (Polarization::VV, 47.0)],
        Wind::new(9.0, Degrees(70.0)),
    );
    looks.iter_mut().for_each(|look| look.variance = Variance::from_kp(0.3));
    for method in [Method::Corrected, Method::Printed] {
        let found = Inverter::new(&gmf, method).invert(&looks).unwrap();
        assert!(found.len() > 1 && found.is_sorted_by_key(|ambiguity| ambiguity.cost));
        let weights: Vec<f64> = found
            .iter()
            .map(|a| (-cost(&looks, &gmf, Method::Corrected, a.wind) / 2.0).exp())
            .collect();
        for (ambiguity, weight) in found.iter().zip(&weights) {
            assert_near(ambiguity.probability, weight / weights.iter().sum::<f64>(), 1e-3);
        }
    }
}

#[test]
fn a_cell_takes_two_to_sixty_four_looks() {
    let gmf = Gmf::named("cmod5n").unwrap();
    let truth = Wind::new(9.0, Degrees(70.0));
    let looks =
        noise_free(&gmf, [(Polarization::VV, 40.0), (Polarization::VV, 50.0)], truth).repeat(17);
    let mut inverter = Inverter::new(&gmf, Method::Corrected);
    assert!(angle(inverter.invert(&looks[..64]).unwrap()[0].wind, truth) < 0.5);
    assert!(
        inverter.invert(&looks[..2]).unwrap().iter().any(|found| angle(found.wind, truth) < 0.5)
    );
    assert_refused(inverter.invert(&looks[..1]), &["2 to 64"]);
    assert_refused(inverter.invert(&looks[..65]), &["2 to 64"]);
}

#[test]
fn inversion_snapshot() {
    let mut text = String::new();
    for (name, method) in INSTRUMENTS
        .into_iter()
        .flat_map(|name| [Method::Printed, Method::Corrected].map(|method| (name, method)))
    {
        let field =
            WindField::new(ndarray::Array2::from_elem((1, 3), Some(Wind::new(9.0, Degrees(65.0)))));
        let outcome = Experiment::built_in(name, method).unwrap().run(&field).unwrap();
        text += &format!("{name}, {method}: 9 m/s from 65°, west of the track\n");
        for found in outcome.ambiguities[(0, 0)].iter() {
            text += &format!(
                "  {:5.2} m/s {:5.1}  p = {:.2}\n",
                found.wind.speed_m_s, found.wind.from_direction, found.probability
            );
        }
    }
    snapshot("inversion", &text);
}

/// No echo is simulated here. If `inversion` changes and this does not, the change is in the echo.
#[test]
fn fixed_looks_snapshot() {
    use Polarization::{HH, VV};
    let cells = [
        ("nscat4ds", [(HH, 46.0), (VV, 54.1)], [0.0066, 0.0035, 0.0121, 0.0058]),
        ("nscat4ds", [(HH, 46.0), (VV, 54.1)], [0.00021, -0.00004, 0.00052, 0.00017]),
        ("masuko", [(VV, 56.0), (VV, 63.0)], [0.0102, 0.0047, 0.0061, 0.0042]),
        ("xmod2", [(VV, 38.1), (VV, 46.8)], [0.0251, 0.0119, 0.0117, 0.0071]),
        ("cmod5n", [(VV, 41.3), (VV, 52.9)], [0.1130, 0.0570, 0.0610, 0.0350]),
    ];
    let mut text = String::new();
    for (name, beams, measured) in cells {
        let gmf = Gmf::named(name).unwrap();
        let mut looks = noise_free(&gmf, beams, Wind::default());
        for (look, sigma0) in looks.iter_mut().zip(measured) {
            look.sigma0 = sigma0;
            look.variance = Variance::new(0.01, 1e-5, 1e-8);
        }
        for method in [Method::Printed, Method::Corrected] {
            text += &format!("{name}, {method}: {measured:?}\n");
            for found in Inverter::new(&gmf, method).invert(&looks).unwrap().iter() {
                let Wind { speed_m_s, from_direction } = found.wind;
                text += &format!(
                    "  {speed_m_s:5.2} m/s {from_direction:5.1}  cost {:.3e}  p = {:.3}\n",
                    found.cost, found.probability
                );
            }
        }
    }
    snapshot("inversion_of_fixed_looks", &text);
}

#[test]
fn model_error_widens_the_variance_as_written() {
    let gmf = Gmf::named("cmod5n").unwrap();
    let plain_cost = |looks: &[Look], wind: Wind| -> f64 {
        let term = |look: &Look| {
            let model = look.expected(&gmf, wind);
            let variance =
                model.powi(2) * (1e-4 + 0.05f64.powi(2) + (0.3 / wind.speed_m_s).powi(2));
            (look.sigma0 - model).powi(2) / variance + variance.ln()
        };
        looks.iter().map(term).sum()
    };
    let mut inverter = Inverter::new(&gmf, Method::Corrected).with_model_error(0.05).unwrap();
    for speed in [1.5, 4.0, 12.0] {
        let beams = [(Polarization::VV, 40.0), (Polarization::VV, 50.0)];
        let mut looks = noise_free(&gmf, beams, Wind::new(speed, Degrees(70.0)));
        looks[1].sigma0 *= 1.1;
        let best = inverter.invert(&looks).unwrap()[0];
        assert_near(best.cost, plain_cost(&looks, best.wind), 0.05);
        for (faster, veered) in [(1.01, 0.0), (0.99, 0.0), (1.0, 2.0), (1.0, -2.0)] {
            let nearby =
                Wind::new(best.wind.speed_m_s * faster, best.wind.from_direction + Degrees(veered));
            assert!(plain_cost(&looks, nearby) > plain_cost(&looks, best.wind), "{speed} m/s");
        }
    }
}

#[test]
fn looks_below_zero_are_calm_or_a_poor_fit_and_never_windy() {
    for (name, error) in
        ["cmod5n", "nscat4ds", "masuko"].into_iter().flat_map(|name| [(name, 0.0), (name, 0.03)])
    {
        let gmf = Gmf::named(name).unwrap();
        let mut inverter = Inverter::new(&gmf, Method::Corrected).with_model_error(error).unwrap();
        for (sigma0, kp) in [0.0, -1e-6, -1e-4, -1e-3, -1e-2]
            .into_iter()
            .flat_map(|z| [0.02, 0.1, 0.5].map(|kp| (z, kp)))
        {
            let looks = [35.0, 80.0, 125.0].map(|azimuth| {
                Look::new(sigma0, Degrees(45.0), Degrees(azimuth), Polarization::VV, kp)
            });
            let found = inverter.invert(&looks).unwrap();
            assert!(
                found[0].wind.speed_m_s < 1.0 || found.is_poor_fit(),
                "{name} {sigma0} {kp}: {found:?}"
            );
        }
    }
}

#[test]
fn sound_cells_are_seldom_poor_fits_and_printed_is_not_judged() {
    for name in INSTRUMENTS {
        let poor = |method| {
            let count =
                |run: &Outcome| run.ambiguities.iter().filter(|cell| cell.is_poor_fit()).count();
            let experiment = Experiment::built_in(name, method).unwrap();
            ["low", "medium", "high"]
                .map(|scene| experiment.each_run(&scene.parse().unwrap(), 1, count).unwrap()[0])
        };
        assert!(poor(Method::Corrected).iter().all(|&count| count <= 3600 / 100), "{name}");
        assert_eq!(poor(Method::Printed), [0; 3]);
    }
}
