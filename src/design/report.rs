//! A design as an engineer reads it: its values, and what to beware of.

use std::fmt;

use super::Design;
use crate::gmf::Gmf;
use crate::method::Correction;

/// A Kp that is this many times the one intended gets a warning.
const MISSED_KP: f64 = 1.5;

impl Design {
    /// Where the radar falls short of its requirements: it misses its Kp by over a half, its
    /// Doppler spread exceeds the echo's band, or the PRF that was asked for had to be raised.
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
    pub(crate) fn warnings_by_kind(&self) -> [Option<String>; 3] {
        [self.missed_kp(), self.wide_doppler(), self.raised_prf()]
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

    fn write_geometry(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.beamwidth_deg;
        let antenna = self.antenna_m;
        row(f, "Look angle (°)", &self.look_angle_deg.map(|angle| angle.0), BEAMS)?;
        row(f, "Incidence (°)", &self.incidence_deg.map(|angle| angle.0), BEAMS)?;
        row(f, "Slant range (km)", &self.slant_range_km, BEAMS)?;
        row(f, "Beamwidth (°)", &[width.azimuth.0, width.range.0], AXES)?;
        row(f, "Antenna (m)", &[antenna.azimuth, antenna.range], AXES)?;
        row(f, "Gain (dB)", &[self.gain_db.0], "")?;
        row(f, "Steered array (m)", &[self.steered_array_m], "side of a flat array facing nadir")
    }

    fn write_timing(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let with_pulse = format!(
            "eq. 12 ignores the pulse's length, which allows {:.0} Hz at most",
            self.timing.highest_prf()
        );
        row(f, "Rotation (rpm)", &[self.rotation_rpm], "")?;
        row(f, "PRF, lowest (Hz)", &[self.prf_hz.min], "eq. 11, for both beams together")?;
        row(f, "PRF, highest (Hz)", &[self.prf_hz.max], &with_pulse)?;
        row(f, "PRF, chosen (Hz)", &[self.prf_hz.chosen], "the lowest with both echoes clear")?;
        row(f, "Duty cycle (%)", &[100.0 * self.duty_cycle], "")?;
        row(f, "Bandwidth (MHz)", &[self.bandwidth_mhz], "of the chirp")?;
        row(f, "Echo's band (kHz)", &[self.dechirp_bandwidth_khz], "after dechirping, eq. 14")?;
        row(f, "Doppler shift (kHz)", &self.doppler_khz, "inner, outer; taken as compensated")?;
        row(f, "Doppler spread (%)", &[100.0 * self.doppler_spread], "of the echo's band")
    }

    fn write_budget(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let looks =
            if self.method.applies(Correction::SampleCount) { "one pulse" } else { "four pulses" };
        let reference = format!("at a σ⁰ of {}", self.asked.reference_sigma0_db);
        let (kp, origin) = match self.asked.peak_power_w {
            Some(_) => ("Kp of eq. 15", "given, so Kp is a result and the key kp is not used"),
            None => ("Kp asked", "eq. 17"),
        };
        let noise_floor = self.noise_equivalent_sigma0_db.map(|level| level.0);
        row(f, &format!("Samples in {looks}"), &[self.independent_samples], "independent, eq. 16")?;
        row(f, "SNR of eq. 17 (ratio)", &[self.snr], "twice what eq. 15 needs, as a margin")?;
        row(f, kp, &[self.kp], &reference)?;
        row(f, "Kp achieved", &self.achieved_kp, "inner, outer; by one simulated pulse")?;
        row(f, "Noise-equivalent σ⁰ (dB)", &noise_floor, BEAMS)?;
        row(f, "Peak power (W)", &[self.peak_power_w], origin)?;
        row(
            f,
            "  for four looks (W)",
            &[self.four_look_peak_power_w],
            "if Kp is meant for a cell of four pulses",
        )?;
        row(f, "Mean radiated power (W)", &[self.mean_power_w], "the draw from the bus is larger")
    }
}

const BEAMS: &str = "inner, outer";
const AXES: &str = "azimuth, range";

/// A value to at least four significant digits.
fn rounded(value: f64) -> String {
    let decimals = (3.0 - value.abs().log10().floor()).clamp(0.0, 15.0) as usize;
    format!("{value:.decimals$}")
}

fn row(f: &mut fmt::Formatter<'_>, name: &str, values: &[f64], note: &str) -> fmt::Result {
    let values: Vec<String> = values.iter().copied().map(rounded).collect();
    write!(f, "\n{}", format!("{name:26}{:16} {note}", values.join(", ")).trim_end())
}

/// The listing that `pencilbeam design` prints.
impl fmt::Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Radar {}, {} equations", self.instrument.name, self.method)?;
        self.write_geometry(f)?;
        writeln!(f)?;
        self.write_timing(f)?;
        writeln!(f)?;
        self.write_budget(f)
    }
}
