//! The three ways to scan of the paper's Table 1, in closed form. Each has the design's orbit,
//! swath, cell, pulses and peak power, and uses the corrected eqs. (14), (16) and (17).

use std::f64::consts::SQRT_2;

use serde::Serialize;

use super::steps::{Steps, kp_squared, snr_for};
use super::{Axes, Requirements};
use crate::instrument::{BeamGeometry, Instrument};
use crate::method::Method;
use crate::units::{Decibels, Degrees};

/// A fan starts here, since nearer to nadir σ⁰ says little of the wind.
const NEAREST_INCIDENCE: Degrees = Degrees(30.0);
/// Unless the design reaches beyond this, there is no fan to compare.
const LEAST_FAR_INCIDENCE: Degrees = Degrees(35.0);

/// What one way of scanning needs and gives.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mechanism {
    /// The area of all its antennas together.
    pub antenna_m2: f64,
    /// The rotation, which is 0 for fixed beams.
    pub rotation_rpm: f64,
    /// The SNR of one pulse on one cell of the reference σ⁰, at the swath's edge.
    pub snr_db: Decibels,
    /// A cell's independent samples in one pass.
    pub samples: f64,
    /// The width that it sees.
    pub swath_km: f64,
    /// The width under the track that it does not see.
    pub gap_km: f64,
    /// The power at which eq. (15) gives a cell the pencil beam's Kp, if any power does.
    pub peak_power_w: Option<f64>,
}

/// The design, beside the fan beams that could take its place. There are none unless its outer
/// incidence is above 35°.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mechanisms {
    /// The design's own pencil beams.
    pub rotating_pencil: Mechanism,
    /// One beam, from 30° incidence to the swath's edge.
    pub rotating_fan: Option<Mechanism>,
    /// Six that take turns: on each side one abeam, and two at 45° to it. Those must not reach
    /// past the horizon.
    pub fixed_fan: Option<Mechanism>,
}

/// One antenna's beam.
#[derive(Clone, Copy)]
struct Beam {
    width: Axes<Degrees>,
    cells_lit: f64,
}

/// What the three have in common.
struct Comparison<'a> {
    steps: Steps<'a>,
    radar: &'a Instrument,
}

impl Comparison<'_> {
    fn pencil(&self) -> Beam {
        Beam { width: self.steps.beamwidths(), cells_lit: 1.0 }
    }

    /// The fan between two distances from nadir.
    fn fan(&self, near_km: f64, far_km: f64) -> Beam {
        let near = BeamGeometry::from_swath(self.radar.height_km, 2.0 * near_km);
        let far = BeamGeometry::from_swath(self.radar.height_km, 2.0 * far_km);
        let azimuth = self.steps.azimuth_resolution / (far.slant_range_km * 1e3);
        Beam {
            width: Axes {
                azimuth: Degrees::from_radians(azimuth),
                range: far.look_angle - near.look_angle,
            },
            cells_lit: (far_km - near_km) * 1e3 / self.steps.range_resolution,
        }
    }

    /// Eq. (17), solved for the SNR.
    fn snr(&self, beam: Beam) -> f64 {
        self.radar.peak_power_w / self.steps.peak_power(1.0, self.steps.gain(beam.width))
    }

    /// The samples made in a second, over the cells passed in a second.
    fn samples(&self, cells_lit: f64, swath_km: f64) -> f64 {
        let made = self.steps.independent_samples() * self.radar.prf_hz * cells_lit;
        let cell_area = self.steps.range_resolution * self.steps.azimuth_resolution;
        let passed = swath_km * 1e3 * self.steps.ground_speed() / cell_area;
        made / passed
    }

    /// Kp² of the pencil beam's cell, eq. (15).
    fn pencil_kp_squared(&self) -> f64 {
        kp_squared(self.samples(1.0, self.steps.asked.outer_swath_km), self.snr(self.pencil()))
    }

    /// A mechanism whose `beams` take turns. The first looks abeam.
    fn mechanism(&self, beams: &[Beam], rotation_rpm: f64, gap_km: f64) -> Mechanism {
        let area = |beam: &Beam| {
            let antenna = self.steps.antenna(beam.width);
            antenna.azimuth * antenna.range
        };
        let swath_km = self.steps.asked.outer_swath_km - gap_km;
        let cells_lit = beams.iter().map(|beam| beam.cells_lit).sum::<f64>() / beams.len() as f64;
        let samples = self.samples(cells_lit, swath_km);
        let snr = self.snr(beams[0]);
        let needed_snr = snr_for(samples * self.pencil_kp_squared());
        Mechanism {
            antenna_m2: beams.iter().map(area).sum(),
            rotation_rpm,
            snr_db: Decibels::from_ratio(snr),
            samples,
            swath_km,
            gap_km,
            peak_power_w: needed_snr.map(|needed| self.radar.peak_power_w * needed / snr),
        }
    }
}

impl Mechanisms {
    pub(super) fn of(asked: &Requirements, radar: &Instrument) -> Self {
        let steps = Steps::new(asked, Method::Corrected, radar.bandwidth_mhz);
        let has_fans = steps.outer.incidence > LEAST_FAR_INCIDENCE;
        let near_km =
            BeamGeometry::from_incidence(asked.height_km, NEAREST_INCIDENCE).swath_km / 2.0;
        let far_km = asked.outer_swath_km / 2.0;
        let horizon_km = BeamGeometry::horizon_swath_km(asked.height_km) / 2.0;
        // A fan turns once while the track advances by its own length.
        let fan_rpm = steps.rpm_to_cover((far_km - near_km) * 1e3);

        let comparison = Comparison { steps, radar };
        let abeam = comparison.fan(near_km, far_km);
        let slanting = comparison.fan(SQRT_2 * near_km, SQRT_2 * far_km);
        let six = [abeam, slanting, slanting].repeat(2);
        let pencil = comparison.mechanism(&[comparison.pencil()], radar.rotation_rpm, 0.0);
        Self {
            rotating_pencil: Mechanism { peak_power_w: Some(radar.peak_power_w), ..pencil },
            rotating_fan: has_fans.then(|| comparison.mechanism(&[abeam], fan_rpm, 0.0)),
            fixed_fan: (has_fans && SQRT_2 * far_km < horizon_km)
                .then(|| comparison.mechanism(&six, 0.0, 2.0 * near_km)),
        }
    }
}
