//! The paper's whole simulation, step by step and with no regard for speed. A test holds the
//! library's fast chain to it.
//!
//! ```sh
//! cargo run --release --example plain_chain
//! ```

use std::f64::consts::PI;

use pencilbeam::echo::{Complex64, Draws, Echo};
use pencilbeam::instrument::{Beam, BeamGeometry, Link};
use pencilbeam::ndarray::{Array2, indices, s};
use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Ambiguities, Look, brute_force};
use pencilbeam::units::{SPEED_OF_LIGHT, THERMAL_NOISE_DENSITY};

fn main() -> pencilbeam::Result<()> {
    let truth = scene()?;
    for method in [Method::Printed, Method::Corrected] {
        let experiment = Experiment::built_in("multimode", method)?;
        let looks = observe(&experiment, &truth)?;
        // Eq. (29), at every speed and direction. Each local minimum is an ambiguity.
        let ambiguities = looks.map(|looks| brute_force(looks, &experiment.gmf, method));
        let retrieved = median_filter(&ambiguities);
        let speed = rms_error(&truth, &retrieved, speed_error);
        let direction = rms_error(&truth, &retrieved, direction_error);
        println!("{method}: RMS errors of {speed:.2} m/s and {direction:.1}°");
    }
    Ok(())
}

/// The true winds: 10 × 10 cells of a real scene.
pub fn scene() -> pencilbeam::Result<Array2<Wind>> {
    let winds = WindField::embedded("medium")?.winds;
    Ok(winds.slice(s![..10, ..10]).map(|wind| wind.expect("the scene has no gaps")))
}

/// Each cell is seen fore and aft by both beams. The columns are spread over the inner swath.
pub fn observe(setup: &Experiment, truth: &Array2<Wind>) -> pencilbeam::Result<Array2<Vec<Look>>> {
    let radar = &setup.instrument;
    let links = radar.links(setup.method)?;
    let [inner, _] = radar.geometry();
    let columns = truth.ncols();
    Ok(Array2::from_shape_fn(truth.dim(), |(row, column)| {
        let cross_track_km = inner.swath_km * ((column as f64 + 0.5) / columns as f64 - 0.5);
        let mut draws = Draws::for_cell(setup.seed, 0, row * columns + column);
        let mut looks = Vec::new();
        for (index, beam) in radar.beams().into_iter().enumerate() {
            let link = &links[index];
            for azimuth in radar.azimuths(cross_track_km)[index] {
                let mut look = Look::new(0.0, beam.incidence_deg, azimuth, beam.polarization, 0.0);
                // Eq. (21): the σ⁰ that is truly there.
                let sigma0 = look.expected(&setup.gmf, truth[(row, column)]);
                let power = received_power(setup, link, sigma0, &mut draws);
                look.sigma0 = measured_sigma0(radar, beam, power);
                look.variance = link.variance();
                looks.push(look);
            }
        }
        looks
    }))
}

/// The power of one pulse's noisy echo, W.
fn received_power(setup: &Experiment, link: &Link, sigma0: f64, draws: &mut Draws) -> f64 {
    // Eqs. (23) to (25): a delayed chirp from each range bin, summed and dechirped.
    let echo = Echo::new(link).direct_signal(sigma0, None, draws);
    // Eq. (26). Corrected, it has the noise figure, and only the band that the echo fills.
    let noise_power = if setup.method.applies(Correction::ReceiverNoise) {
        THERMAL_NOISE_DENSITY * setup.instrument.noise_figure_db.ratio() * link.sample_rate_hz()
    } else {
        THERMAL_NOISE_DENSITY * setup.instrument.bandwidth_mhz * 1e6
    };
    // Eq. (27): the mean power of the valid samples, with noise added to each.
    let mut power_with_noise = |signal: &[Complex64]| {
        let mut noise = vec![Complex64::ZERO; signal.len()];
        draws.fill(&mut noise);
        let samples = signal.iter().zip(noise).map(|(s, n)| s + n * noise_power.sqrt());
        samples.map(|sample| sample.norm_sqr()).sum::<f64>() / signal.len() as f64
    };
    let mut power = power_with_noise(&echo);
    if setup.method.applies(Correction::NoiseSubtraction) {
        let silence = vec![Complex64::ZERO; echo.len()];
        power -= power_with_noise(&silence);
    }
    power
}

/// Eq. (28): the radar equation, solved for σ⁰.
fn measured_sigma0(radar: &Instrument, beam: Beam, power: f64) -> f64 {
    /// The mean of a Gaussian beam's two-way gain across its width, as a share of the peak.
    const BEAM_SHAPE: f64 = 0.6805;
    let range =
        BeamGeometry::from_incidence(radar.height_km, beam.incidence_deg).slant_range_km * 1e3;
    let wavelength = SPEED_OF_LIGHT / (radar.frequency_ghz * 1e9);
    let solid_angle = beam.azimuth_beamwidth_deg.radians() * beam.range_beamwidth_deg.radians();
    let gain = radar.antenna_efficiency * 4.0 * PI / solid_angle;
    let area = BEAM_SHAPE.powi(2) * solid_angle * range.powi(2) / beam.incidence_deg.cos();
    power * (4.0 * PI).powi(3) * range.powi(4) * radar.system_loss_db.ratio()
        / (radar.peak_power_w * wavelength.powi(2) * area * gain.powi(2))
}

/// The circular median filter. From rank 1, each cell in turn takes the ambiguity with the least
/// summed angle to the rest of its 7 × 7 window, until nothing changes.
pub fn median_filter(ambiguities: &Array2<Ambiguities>) -> Array2<Wind> {
    let mut winds = ambiguities.map(|cell| cell[0].wind);
    // The order can matter, and the paper gives none. This is the library's.
    let mut cells: Vec<(usize, usize)> = indices(winds.dim()).into_iter().collect();
    cells.sort_by_key(|(row, column)| (row % 4, column % 4));
    loop {
        let before = winds.clone();
        for &at in &cells {
            let is_neighbour = |other: &&(usize, usize)| {
                **other != at && other.0.abs_diff(at.0) <= 3 && other.1.abs_diff(at.1) <= 3
            };
            let neighbours: Vec<Wind> =
                cells.iter().filter(is_neighbour).map(|&n| winds[n]).collect();
            let summed_angle = |wind: Wind| -> f64 {
                neighbours.iter().map(|&other| direction_error(wind, other).abs()).sum()
            };
            for ambiguity in ambiguities[at].iter() {
                if summed_angle(ambiguity.wind) < summed_angle(winds[at]) {
                    winds[at] = ambiguity.wind;
                }
            }
        }
        if winds == before {
            return winds;
        }
    }
}

/// The root mean square of an `error` over the cells.
pub fn rms_error(truth: &Array2<Wind>, found: &Array2<Wind>, error: fn(Wind, Wind) -> f64) -> f64 {
    let squares = found.iter().zip(truth).map(|(&found, &truth)| error(found, truth).powi(2));
    (squares.sum::<f64>() / truth.len() as f64).sqrt()
}

/// How much faster `wind` is than `truth`, m/s.
pub fn speed_error(wind: Wind, truth: Wind) -> f64 {
    wind.speed_m_s - truth.speed_m_s
}

/// How far `wind` is turned from `truth`, within ±180°.
pub fn direction_error(wind: Wind, truth: Wind) -> f64 {
    (wind.from_direction - truth.from_direction).wrapped().0
}
