//! The triangle of satellite, footprint and the Earth's centre, eqs. (1) to (5).

use crate::units::{Degrees, EARTH_RADIUS, SPEED_OF_LIGHT};

const RADIUS_KM: f64 = EARTH_RADIUS / 1e3;

/// Where a beam meets a spherical Earth.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BeamGeometry {
    /// The beam's angle α from nadir.
    pub look_angle: Degrees,
    /// The beam's angle θ from the vertical at the footprint.
    pub incidence: Degrees,
    /// The distance R from the radar to the footprint.
    pub slant_range_km: f64,
    /// W, the diameter of the circle that the beam sweeps.
    pub swath_km: f64,
}

impl BeamGeometry {
    /// The beam that arrives at `incidence`, by eq. (1).
    pub fn from_incidence(height_km: f64, incidence: Degrees) -> Self {
        let sine = incidence.sin() * RADIUS_KM / (RADIUS_KM + height_km);
        Self::from_angles(Degrees::from_radians(sine.asin()), incidence)
    }

    /// The beam that sweeps `swath_km`: eqs. (1) and (2) solved for the look angle.
    pub fn from_swath(height_km: f64, swath_km: f64) -> Self {
        let arc = Degrees::from_radians(swath_km / (2.0 * RADIUS_KM));
        let drop = RADIUS_KM + height_km - RADIUS_KM * arc.cos();
        let look_angle = Degrees::from_radians((RADIUS_KM * arc.sin()).atan2(drop));
        Self::from_angles(look_angle, look_angle + arc)
    }

    fn from_angles(look_angle: Degrees, incidence: Degrees) -> Self {
        let arc = incidence - look_angle;
        Self {
            look_angle,
            incidence,
            slant_range_km: arc.sin() / look_angle.sin() * RADIUS_KM,
            swath_km: 2.0 * RADIUS_KM * arc.radians(),
        }
    }

    /// The swath from horizon to horizon.
    pub(crate) fn horizon_swath_km(height_km: f64) -> f64 {
        Self::from_incidence(height_km, Degrees(90.0)).swath_km
    }

    /// The round trip to the footprint's centre, s.
    pub(crate) fn delay(&self) -> f64 {
        2e3 * self.slant_range_km / SPEED_OF_LIGHT
    }

    /// How much later the footprint's far edge answers than its near edge, s.
    pub(crate) fn delay_spread(&self, range_beamwidth: Degrees) -> f64 {
        self.delay() * range_beamwidth.radians() * self.incidence.tan()
    }

    /// Look azimuths, fore then aft, to a cell east of the northbound track.
    pub(super) fn azimuths(&self, cross_track_km: f64) -> [Degrees; 2] {
        let sine = (cross_track_km / RADIUS_KM).tan() / (self.swath_km / (2.0 * RADIUS_KM)).tan();
        let fore = Degrees::from_radians(sine.asin());
        [fore.bearing(), Degrees(180.0) - fore]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::Instrument;

    #[test]
    fn quikscat_sweeps_its_published_swaths() {
        // BYU's comparison of sensors: 1400 and 1800 km.
        let [inner, outer] = Instrument::quikscat().geometry();
        assert!((inner.swath_km - 1400.0).abs() < 2.0 && (outer.swath_km - 1800.0).abs() < 2.0);
    }

    #[test]
    fn quikscat_has_its_published_footprint() {
        // About 25 × 35 km; with the two widths swapped it would be 22 × 44.
        let [_, [azimuth, range]] = Instrument::quikscat().footprints_km();
        assert!((azimuth - 25.0).abs() < 2.0 && (range - 35.0).abs() < 2.0, "{azimuth} × {range}");
    }

    #[test]
    fn both_references_are_within_a_fifth_of_their_published_footprints() {
        // BYU's comparison of sensors: two-way, in km, for the inner and then the outer beam.
        for (radar, published) in [
            (Instrument::hy2(), [26.0, 33.0, 26.0, 37.0]),
            (Instrument::quikscat(), [24.0, 31.0, 26.0, 36.0]),
        ] {
            for (ours, theirs) in radar.footprints_km().as_flattened().iter().zip(published) {
                assert!((ours / theirs - 1.0).abs() < 0.2, "{}: {ours}, not {theirs}", radar.name);
            }
        }
    }

    #[test]
    fn slant_range_obeys_the_law_of_cosines() {
        let beam = BeamGeometry::from_swath(530.0, 1000.0);
        let (a, b, arc) = (RADIUS_KM, RADIUS_KM + 530.0, 500.0 / RADIUS_KM);
        assert!(
            (beam.slant_range_km - (a * a + b * b - 2.0 * a * b * arc.cos()).sqrt()).abs() < 1e-6
        );
    }

    #[test]
    fn looks_are_opposite_on_the_track_and_meet_at_the_edge() {
        let beam = BeamGeometry::from_swath(530.0, 1000.0);
        assert_eq!(beam.azimuths(0.0), [Degrees(0.0), Degrees(180.0)]);
        assert!(beam.azimuths(-499.999).iter().all(|azimuth| (azimuth.0 - 270.0).abs() < 0.2));
    }
}
