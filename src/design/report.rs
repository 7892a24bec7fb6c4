//! A design as an engineer reads it.

use std::fmt;

use super::Design;
use crate::method::Correction;

impl Design {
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
        let margin_us = (10.0 * self.timing_margin_us).round() / 10.0;
        let scan_loss = self.scan_loss_db.map(|loss| loss.0);
        row(f, "Rotation (rpm)", &[self.rotation_rpm], "")?;
        row(f, "Scan loss (dB)", &scan_loss, "inner, outer; taken as steered back")?;
        row(f, "PRF, lowest (Hz)", &[self.prf_hz.min], "eq. 11, for both beams together")?;
        row(f, "PRF, highest (Hz)", &[self.prf_hz.max], &with_pulse)?;
        row(f, "PRF, chosen (Hz)", &[self.prf_hz.chosen], "the lowest with both echoes clear")?;
        row(f, "Timing margin (µs)", &[margin_us], "from an echo to a pulse or a nadir return")?;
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
    if value == 0.0 {
        return "0".into();
    }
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
