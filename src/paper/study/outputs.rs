//! The rows of Table 3, which a study may give the paper's own values for.

use crate::design::Design;

/// A row of Table 3.
#[derive(Clone, Copy)]
pub(crate) struct Output {
    /// Where a design's JSON has it.
    pub(crate) key: &'static str,
    pub(crate) name: &'static str,
    /// The paper's symbol. It is empty for what the paper does not report.
    pub(crate) symbol: &'static str,
    pub(crate) value: fn(&Design) -> f64,
}

macro_rules! outputs {
    ($design:ident: $($key:literal, $name:literal, $symbol:literal, $value:expr;)*) => {
        [$(Output { key: $key, name: $name, symbol: $symbol, value: |$design| $value }),*]
    };
}

pub(crate) const OUTPUTS: [Output; 30] = outputs! { design:
    "look_angle_deg.inner", "Look angle, inner (°)", "αn", design.look_angle_deg[0].0;
    "look_angle_deg.outer", "Look angle, outer (°)", "αf", design.look_angle_deg[1].0;
    "incidence_deg.inner", "Incidence, inner (°)", "θn", design.incidence_deg[0].0;
    "incidence_deg.outer", "Incidence, outer (°)", "θf", design.incidence_deg[1].0;
    "slant_range_km.inner", "Slant range, inner (km)", "Rn", design.slant_range_km[0];
    "slant_range_km.outer", "Slant range, outer (km)", "Rf", design.slant_range_km[1];
    "beamwidth_deg.azimuth", "Beamwidth, azimuth (°)", "φa", design.beamwidth_deg.azimuth.0;
    "beamwidth_deg.range", "Beamwidth, range (°)", "φr", design.beamwidth_deg.range.0;
    "antenna_m.azimuth", "Antenna, azimuth (m)", "la", design.antenna_m.azimuth;
    "antenna_m.range", "Antenna, range (m)", "lr", design.antenna_m.range;
    "gain_db", "Gain (dB)", "G", design.gain_db.0;
    "rotation_rpm", "Rotation (rpm)", "Ω", design.rotation_rpm;
    "prf_hz.min", "PRF, lowest (Hz)", "", design.prf_hz.min;
    "prf_hz.max", "PRF, highest (Hz)", "", design.prf_hz.max;
    "prf_hz.chosen", "PRF, chosen (Hz)", "PRF", design.prf_hz.chosen;
    "bandwidth_mhz", "Bandwidth (MHz)", "B", design.bandwidth_mhz;
    "dechirp_bandwidth_khz", "Dechirped bandwidth (kHz)", "Bs", design.dechirp_bandwidth_khz;
    "independent_samples", "Independent samples", "N", design.independent_samples;
    "snr", "SNR with margin", "SNR", design.snr;
    "peak_power_w", "Peak power (W)", "Pt", design.peak_power_w;
    "four_look_peak_power_w", "Peak power, Kp of four looks (W)", "", design.four_look_peak_power_w;
    "mean_power_w", "Mean power (W)", "", design.mean_power_w;
    "duty_cycle", "Duty cycle", "", design.duty_cycle;
    "kp", "Kp of eq. 15", "Kp", design.kp;
    "achieved_kp.inner", "Achieved Kp, inner", "", design.achieved_kp[0];
    "achieved_kp.outer", "Achieved Kp, outer", "", design.achieved_kp[1];
    "doppler_khz.inner", "Doppler, inner (kHz)", "", design.doppler_khz[0];
    "doppler_khz.outer", "Doppler, outer (kHz)", "", design.doppler_khz[1];
    "doppler_spread", "Doppler spread (% of Bs)", "", 100.0 * design.doppler_spread;
    "steered_array_m", "Steered array (m)", "", design.steered_array_m;
};
