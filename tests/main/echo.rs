use pencilbeam::design::instrument;
use pencilbeam::echo::{Draws, Echo};
use pencilbeam::instrument::Link;
use pencilbeam::prelude::*;
use pencilbeam::sea::Surface;

use crate::support::*;

fn links(name: &str, method: Method) -> [Link; 2] {
    instrument(name, method).unwrap().links(method).unwrap()
}

#[test]
fn the_fast_path_equals_the_direct_sum_on_a_flat_sea() {
    // The carrier's phase reaches 1e7 radians, which limits the direct sum.
    const ROUNDING: f64 = 1e-6;
    for link in
        [("xband", Method::Corrected), ("xband", Method::Printed), ("quikscat", Method::Corrected)]
            .into_iter()
            .flat_map(|(name, method)| links(name, method))
    {
        let mut echo = Echo::new(&link);
        let direct = echo.direct_signal(0.02, None, &mut Draws::new(5));
        let fast = echo.signal(0.02, &mut Draws::new(5));
        let size = (0.02 * link.power_per_sigma0_w()).sqrt();
        assert!(direct.len() == fast.len() && fast.len() > 50);
        assert!(direct.iter().zip(fast).all(|(a, b)| (a - b).norm() < ROUNDING * size));
    }
}

#[test]
fn waves_leave_the_statistics_unchanged() {
    const PULSES: usize = 3000;
    let [link, _] = links("xband", Method::Corrected);
    let (sea, mut echo, mut draws) =
        (Surface::new(15.0, Degrees(0.0), 4000.0, 1).unwrap(), Echo::new(&link), Draws::new(2));
    assert_ne!(
        echo.direct_signal(0.01, Some(&sea), &mut Draws::new(1)),
        echo.direct_signal(0.01, None, &mut Draws::new(1))
    );
    let rough = ndarray::Array1::from_shape_simple_fn(PULSES, || {
        echo.measure_direct(0.01, Some(&sea), &mut draws) / 0.01
    });
    let (mean, kp) = echo.statistics(0.01, 10 * PULSES, &mut draws);
    assert_near(rough.mean().unwrap(), mean / 0.01, 0.01);
    assert_near(rough.std(0.0) / kp, 1.0, 0.05);
}

#[test]
fn corrected_is_unbiased_and_scatters_as_predicted() {
    for link in INSTRUMENTS.into_iter().flat_map(|name| links(name, Method::Corrected)) {
        for snr in [-10.0, 0.0, 10.0, 20.0] {
            let sigma0 = Decibels(snr).ratio() * link.noise_sigma0();
            let predicted = link.variance().kp(sigma0);
            // Enough pulses for 1% to be four standard errors.
            let pulses = ((400.0 * predicted).powi(2) as usize).max(5000);
            let (mean, kp) = Echo::new(&link).statistics(sigma0, pulses, &mut Draws::new(3));
            assert_near(mean / sigma0, 1.0, 0.01);
            assert_near(kp / predicted, 1.0, 0.05);
        }
    }
}

#[test]
fn the_prediction_is_equation_15_with_the_beams_shape() {
    // mean(w)²/mean(w²) for w = exp(−8 ln 2 x²) over ±1/2, from the error function.
    const EVENNESS: f64 = 0.8866;
    let [_, link] = links("xband", Method::Corrected);
    let samples = link.independent_samples();
    assert_near(samples, 162.0e3 * (0.75e-3 - 0.1215e-3), 1.0);
    let expected = (1.0 / (samples * EVENNESS) + (2.0 / 2.0 + 2.0 / 4.0) / samples).sqrt();
    assert_near(link.variance().kp(2.0 * link.noise_sigma0()), expected, 1e-4);
}

#[test]
fn the_beams_shape_costs_the_safety_margin() {
    let design = Design::new(&Requirements::xband(), Method::Corrected).unwrap();
    let [_, link] = design.instrument.links(Method::Corrected).unwrap();
    // 0.6805², the two-way Gaussian's mean over both half-power widths.
    assert_near(Decibels::from_ratio(1e-3 / link.noise_sigma0() / design.snr).0, -3.34, 0.02);
    assert_near(design.achieved_kp[1], 0.17, 0.005);
}

#[test]
fn printed_reads_high_by_its_noise_floor() {
    let [_, link] = links("xband", Method::Printed);
    let floor = 1.380649e-23 * 290.0 * 1e6 / link.power_per_sigma0_w();
    let (mean, kp) = Echo::new(&link).statistics(0.002, 10_000, &mut Draws::new(4));
    assert_near(mean - 0.002, floor, 0.01 * floor);
    assert_near(kp / link.variance().kp(0.002), 1.0, 0.05);
}

#[test]
fn drawn_powers_have_the_echoes_mean_and_variance() {
    // Enough for 2% to be over three standard errors of the variances' ratio.
    const PULSES: usize = 120_000;
    for (method, bandwidth) in [
        (Method::Printed, 0.125),
        (Method::Printed, 1.0),
        (Method::Corrected, 0.125),
        (Method::Corrected, 1.0),
    ] {
        let mut radar = instrument("xband", method).unwrap();
        radar.bandwidth_mhz = bandwidth;
        let [_, link] = radar.links(method).unwrap();
        let (mut echo, mut draws) = (Echo::new(&link), Draws::new(6));
        for sigma0 in [0.5, 30.0].map(|snr| snr * link.noise_sigma0()) {
            let (mean, kp) = echo.statistics(sigma0, PULSES, &mut draws);
            let drawn = ndarray::Array1::from_shape_simple_fn(10 * PULSES, || {
                echo.draw(sigma0, &mut draws)
            });
            assert_near(drawn.mean().unwrap() / mean, 1.0, 0.02);
            assert_near(drawn.var(0.0) / (kp * sigma0).powi(2), 1.0, 0.02);
        }
    }
}
