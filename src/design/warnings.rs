//! What to beware of in a design.

use super::steps::Steps;
use super::{Design, Requirements};
use crate::gmf::Gmf;
use crate::method::Correction;
use crate::units::Decibels;

/// A Kp that is this many times the one intended gets a warning.
const MISSED_KP: f64 = 1.5;
/// A scan loss above this uses up the whole margin of the SNR.
const HIGH_SCAN_LOSS: Decibels = Decibels(3.0);
/// Footprints may lie this many times their size apart, so that a rounded speed gets no warning.
const WIDEST_SPACING: f64 = 1.01;

impl Design {
    /// Where the radar falls short of its requirements: it misses its Kp by over a half, its
    /// Doppler spread exceeds the echo's band, the PRF that was asked for had to be raised, its scan
    /// loss is over 3 dB, or a speed that was given leaves gaps between its footprints.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_by_kind().into_iter().flatten().collect()
    }

    /// Why `gmf` cannot simulate this design, or must be extrapolated to.
    pub fn model_warnings(&self, gmf: &Gmf) -> Vec<String> {
        match self.instrument.check_model(gmf) {
            Ok(extrapolated) => extrapolated,
            Err(refusal) => vec![format!("this design cannot be simulated: {refusal}")],
        }
    }

    /// The warnings, with each kind always in the same place.
    pub(crate) fn warnings_by_kind(&self) -> [Option<String>; 6] {
        [
            self.missed_kp(),
            self.wide_doppler(),
            self.raised_prf(),
            self.high_scan_loss(),
            self.gaps_along_track(),
            self.gaps_along_scan(),
        ]
    }

    fn missed_kp(&self) -> Option<String> {
        let [inner, outer] = self.achieved_kp;
        let achieved = inner.max(outer);
        let mut cause = "; the steps leave out the beam's shape, and the samples that a short \
                         pulse_width_ms loses at its ends"
            .to_owned();
        if !self.method.applies(Correction::SampleCount) {
            cause += ", and as printed they count the samples of four pulses";
        }
        let intended = match self.asked.peak_power_w {
            Some(_) => format!("eq. 15 gives {:.3}", self.kp),
            None => format!("kp = {} was asked", self.kp),
        };
        (achieved > MISSED_KP * self.kp)
            .then(|| format!("one pulse achieves a Kp of {achieved:.3}, where {intended}{cause}"))
    }

    fn wide_doppler(&self) -> Option<String> {
        (self.doppler_spread > 1.0).then(|| {
            format!(
                "the Doppler spread across a footprint is {:.1} times the echo's band, which the \
                 simulation ignores; use a larger bandwidth_mhz or a smaller azimuth_resolution_km",
                self.doppler_spread
            )
        })
    }

    fn raised_prf(&self) -> Option<String> {
        let chosen = self.prf_hz.chosen;
        let asked = self.asked.prf_hz.filter(|&asked| asked < chosen)?;
        Some(format!("an echo is blocked at prf_hz = {asked}, so the PRF is {chosen:.1} Hz"))
    }

    fn high_scan_loss(&self) -> Option<String> {
        let [_, outer] = self.scan_loss_db;
        (outer > HIGH_SCAN_LOSS).then(|| {
            format!(
                "the scan loss is {outer:.1} in the outer beam, which turns while its echo is on \
                 the way; the power and the simulation leave that out, so steer the receiving \
                 beam back, or use a larger azimuth_resolution_km or a slower rotation"
            )
        })
    }

    fn gaps_along_track(&self) -> Option<String> {
        let given_km_s = self.asked.ground_speed_km_s?;
        let true_km_s =
            Steps::new(&self.asked, self.method, self.bandwidth_mhz).ground_speed() / 1e3;
        let spacing_km = true_km_s * 60.0 / self.rotation_rpm;
        let size_km = self.asked.range_resolution_km;
        (spacing_km > WIDEST_SPACING * size_km).then(|| {
            format!(
                "ground_speed_km_s = {given_km_s} leaves gaps along the track: the orbit gives \
                 {true_km_s:.2} km/s, so footprints of {size_km} km lie {spacing_km:.1} km apart; \
                 leave the key out, or raise rotation_rpm"
            )
        })
    }

    fn gaps_along_scan(&self) -> Option<String> {
        let given_km_s = self.asked.scan_speed_km_s?;
        let size_km = self.asked.azimuth_resolution_km;
        let by_rotation = Requirements { scan_speed_km_s: None, ..self.asked.clone() };
        let needed_hz =
            Steps::new(&by_rotation, self.method, self.bandwidth_mhz).lowest_prf(self.rotation_rpm);
        let spacing_km = size_km * needed_hz / self.prf_hz.chosen;
        // The two beams take turns.
        let true_km_s = spacing_km * self.prf_hz.chosen / 2.0;
        (spacing_km > WIDEST_SPACING * size_km).then(|| {
            format!(
                "scan_speed_km_s = {given_km_s} leaves gaps along the scan: the rotation gives \
                 {true_km_s:.0} km/s, so footprints of {size_km} km lie {spacing_km:.1} km apart; \
                 leave the key out, or raise prf_hz"
            )
        })
    }
}
