//! Tables 1 to 5, and the timing diagram.

use super::Paper;
use super::trials::METHODS;
use crate::design::{Design, Requirements};
use crate::error::Result;
use crate::formats::toml::{HY2_TOML, QUIKSCAT_TOML, XBAND_TOML, XBAND_WIDE_TOML};
use crate::instrument::Instrument;
use crate::method::Method;
use crate::plot::{Axis, Chart, Figure, Style, Table, fixed, significant};

pub(super) fn mechanisms(_: &Paper) -> Result<Table> {
    let rows = [
        ["Antenna", "several", "one, the larger", "one, the smaller"],
        ["Rotation", "none", "fast", "slow"],
        ["Signal-to-noise ratio", "low", "high", "low"],
        ["Independent samples", "many", "few", "many"],
        ["Swath", "narrow", "wide", "wide"],
        ["Coverage under the track", "a gap", "unbroken", "unbroken"],
        ["Processing", "hard", "simple", "hard"],
    ];
    let header = ["property", "fixed fan beams", "rotating pencil beams", "rotating fan beam"];
    Table::new(&header, rows.map(|row| row.map(String::from).to_vec()))
}

/// The key, value and source on each line of a preset that has the form `key = value # source`.
fn sourced(preset: &str) -> Vec<Vec<String>> {
    let mut section = String::new();
    let row = |line: &str| {
        if let Some(name) = line.strip_prefix('[') {
            section = name.replace(']', ".");
        }
        let (setting, source) = line.split_once(" # ")?;
        let (key, value) = setting.split_once(" = ")?;
        let value = value.trim().replace(['"', '[', ']'], "").replace(", ", " / ");
        Some(vec![format!("{section}{key}"), value, source.into()])
    };
    preset.lines().filter_map(row).collect()
}

pub(super) fn requirements(_: &Paper) -> Result<Table> {
    let changes = sourced(XBAND_WIDE_TOML);
    let rows = sourced(XBAND_TOML).into_iter().map(|row| {
        let wide = changes.iter().find(|change| change[0] == row[0]).unwrap_or(&row);
        [&row[..], &wide[1..]].concat()
    });
    Table::new(&["key", "xband", "xband source", "xband-wide", "xband-wide source"], rows)
}

fn reference(preset: &str) -> Result<Table> {
    let (radar, mut rows) = (Instrument::from_toml(preset)?, sourced(preset));
    for ((side, beam), geometry) in
        ["inner", "outer"].into_iter().zip(radar.beams()).zip(radar.geometry())
    {
        let range = geometry.slant_range_km;
        let derived = [
            ("swath_km", geometry.swath_km),
            ("azimuth_footprint_km", range * beam.azimuth_beamwidth_deg.radians()),
            (
                "range_footprint_km",
                range * beam.range_beamwidth_deg.radians() / geometry.incidence.cos(),
            ),
        ];
        rows.extend(derived.map(|(key, value)| {
            vec![format!("{side}.{key}"), fixed(value, 0), "derived from the above".into()]
        }));
    }
    Table::new(&["key", "value", "source"], rows)
}

pub(super) fn hy2(_: &Paper) -> Result<Table> {
    reference(HY2_TOML)
}

pub(super) fn quikscat(_: &Paper) -> Result<Table> {
    reference(QUIKSCAT_TOML)
}

const BANDWIDTH: &str = "Bandwidth (MHz)";

fn quantities(design: &Design) -> [(&'static str, f64); 28] {
    [
        ("Look angle, inner (°)", design.look_angle_deg[0].0),
        ("Look angle, outer (°)", design.look_angle_deg[1].0),
        ("Incidence, inner (°)", design.incidence_deg[0].0),
        ("Incidence, outer (°)", design.incidence_deg[1].0),
        ("Slant range, inner (km)", design.slant_range_km[0]),
        ("Slant range, outer (km)", design.slant_range_km[1]),
        ("Beamwidth, azimuth (°)", design.beamwidth_deg.azimuth.0),
        ("Beamwidth, range (°)", design.beamwidth_deg.range.0),
        ("Antenna, azimuth (m)", design.antenna_m.azimuth),
        ("Antenna, range (m)", design.antenna_m.range),
        ("Gain (dB)", design.gain_db.0),
        ("Rotation (rpm)", design.rotation_rpm),
        ("PRF, lowest (Hz)", design.prf_hz.min),
        ("PRF, highest (Hz)", design.prf_hz.max),
        ("PRF, chosen (Hz)", design.prf_hz.chosen),
        (BANDWIDTH, design.bandwidth_mhz),
        ("Dechirped bandwidth (kHz)", design.dechirp_bandwidth_khz),
        ("Independent samples", design.independent_samples),
        ("SNR with margin", design.snr),
        ("Peak power (W)", design.peak_power_w),
        ("Peak power, Kp of four looks (W)", design.four_look_peak_power_w),
        ("Mean power (W)", design.mean_power_w),
        ("Achieved Kp, inner", design.achieved_kp[0]),
        ("Achieved Kp, outer", design.achieved_kp[1]),
        ("Doppler, inner (kHz)", design.doppler_khz[0]),
        ("Doppler, outer (kHz)", design.doppler_khz[1]),
        ("Doppler spread (% of Bs)", 100.0 * design.doppler_spread),
        ("Steered array (m)", design.steered_array_m),
    ]
}

/// The header and rows of a table with a column for each design.
fn side_by_side(designs: &[Design]) -> (Vec<String>, Vec<Vec<String>>) {
    let titles =
        designs.iter().map(|design| format!("{} {}", design.instrument.name, design.method));
    let columns: Vec<_> = designs.iter().map(quantities).collect();
    let rows = columns.first().into_iter().flatten().enumerate().map(|(i, (name, _))| {
        [name.to_string()]
            .into_iter()
            .chain(columns.iter().map(|column| significant(column[i].1, 4)))
            .collect()
    });
    (["quantity".into()].into_iter().chain(titles).collect(), rows.collect())
}

/// Designs side by side, as in Table 3. They must differ in name or method.
pub fn design_table(designs: &[Design]) -> Result<Table> {
    let (header, rows) = side_by_side(designs);
    Table::new(&header, rows)
}

pub(super) fn designs(_: &Paper) -> Result<Table> {
    let presets = [Requirements::xband(), Requirements::xband_wide()];
    let designs = presets.iter().flat_map(|asked| METHODS.map(|method| Design::new(asked, method)));
    let (mut header, mut rows) = side_by_side(&designs.collect::<Result<Vec<_>>>()?);
    header.insert(1, "paper".into());
    rows.iter_mut()
        .for_each(|row| row.insert(1, if row[0] == BANDWIDTH { "1" } else { "" }.into()));
    Table::new(&header, rows)
}

pub(super) fn prf_timing(_: &Paper) -> Result<Figure> {
    const HIGHEST_PRF: f64 = 600.0;
    let design = Design::new(&Requirements::xband(), Method::Corrected)?;
    let (pulse, nadir) = (design.timing.pulse_width_s * 1e3, design.timing.nadir_delay_s * 1e3);
    let echoes = design.timing.echoes_s().map(|echo| (echo.start * 1e3, echo.end * 1e3));
    let (chosen, clutter) =
        (design.prf_hz.chosen, [("transmission", 0.0, 6), ("nadir return", nadir, 4)]);
    let beams = [("inner echo", 0), ("outer echo", 2)];

    let rows = Axis::new("Pulse number").range(0.3, 2.7).ticks(&[1.0, 2.0]);
    let mut train = Chart::new(
        format!("Two pulses at {chosen:.1} Hz"),
        Axis::new("Time (ms)").range(-0.5, 21.0),
        rows,
    );
    for (number, ((name, colour), (start, end))) in beams.into_iter().zip(echoes).enumerate() {
        let (sent, row) = (number as f64 * 1e3 / chosen, number as f64 + 1.0);
        let bar = |from: f64, to: f64| {
            [(from, -0.3), (to, -0.3), (to, 0.3), (from, 0.3)].map(|(x, y)| (sent + x, row + y))
        };
        clutter.iter().for_each(|&(name, delay, colour)| {
            train.add(name, Style::Area, colour, bar(delay, delay + pulse))
        });
        train.add(name, Style::Area, colour, bar(start, end));
    }

    let delays = Axis::new("Time after the pulse (ms)").range(2.5, 7.0);
    let mut zones =
        Chart::new("What each PRF would do", Axis::new("PRF (Hz)").range(0.0, HIGHEST_PRF), delays);
    for (later, (name, delay, colour)) in
        (0..5).flat_map(|later| clutter.map(|event| (f64::from(later), event)))
    {
        let edge = |after: f64| {
            (0..=200)
                .map(move |i| f64::from(i) * HIGHEST_PRF / 200.0)
                .map(move |prf| (prf, later * 1e3 / prf.max(1.0) + delay + after))
        };
        zones.add(name, Style::Area, colour, edge(0.0).chain(edge(pulse).rev()));
    }
    for ((name, colour), (start, end)) in beams.into_iter().zip(echoes) {
        zones.add(
            name,
            Style::Area,
            colour,
            [(0.0, start), (HIGHEST_PRF, start), (HIGHEST_PRF, end), (0.0, end)],
        );
    }
    zones.add("chosen PRF", Style::Dashed, 1, [(chosen, 2.5), (chosen, 7.0)]);
    Ok(Figure::new(2, [train, zones]))
}
