//! Tables 2 to 5.

use indexmap::IndexSet;
use serde::Serialize;

use super::Paper;
use super::study::shown;
use super::trials::METHODS;
use crate::design::{Design, Requirements};
use crate::error::{Result, invalid};
use crate::formats::toml::{HY2_TOML, QUIKSCAT_TOML, XBAND_TOML, XBAND_WIDE_TOML};
use crate::instrument::Instrument;
use crate::plot::{Cell, Table, fixed};

/// The key and value on each line of TOML, and the rest of the line after ` # `.
fn settings(text: &str) -> Vec<[String; 3]> {
    let mut section = String::new();
    let row = |line: &str| {
        if let Some(name) = line.strip_prefix('[') {
            section = name.replace(']', ".");
        }
        let (setting, source) = line.split_once(" # ").unwrap_or((line, ""));
        let (key, value) = setting.split_once(" = ")?;
        let value = value.trim().replace(['"', '[', ']'], "").replace(", ", " / ");
        let value = value.parse::<f64>().map_or(value, |number| number.to_string());
        Some([format!("{section}{key}"), value, source.into()])
    };
    text.lines().filter_map(row).collect()
}

/// Each key of `input` with its value and source: that of the first preset that has the same
/// value, or else the study.
fn sourced(input: &impl Serialize, presets: &[&str]) -> Result<Vec<[String; 3]>> {
    let known: Vec<_> = presets.iter().flat_map(|preset| settings(preset)).collect();
    let text = toml::to_string(input).map_err(|error| invalid!("{error}"))?;
    let rows = settings(&text).into_iter().filter(|row| row[0] != "name").map(|[key, value, _]| {
        let preset = known.iter().find(|row| row[0] == key && row[1] == value);
        let source = preset.map_or("the study", |row| &row[2]).into();
        [key, value, source]
    });
    Ok(rows.collect())
}

pub(super) fn requirements(paper: &Paper) -> Result<Table> {
    let plain = |asked: &Requirements| Requirements {
        name: String::new(),
        gmf: shown(&asked.gmf),
        ..asked.clone()
    };
    let xband = sourced(&plain(&paper.study.requirements), &[XBAND_TOML])?;
    let wide = sourced(&plain(&paper.study.wide), &[XBAND_WIDE_TOML, XBAND_TOML])?;
    let keys: IndexSet<&String> = xband.iter().chain(&wide).map(|row| &row[0]).collect();
    let rows = keys.into_iter().map(|key| {
        let given = [&xband, &wide]
            .map(|rows| rows.iter().find(|row| row[0] == *key).cloned().unwrap_or_default());
        [std::slice::from_ref(key), &given[0][1..], &given[1][1..]].concat()
    });
    Table::new(&["key", "xband", "xband source", "xband-wide", "xband-wide source"], rows)
}

fn reference(radar: &Instrument, preset: &str) -> Result<Table> {
    let mut rows = sourced(&Instrument { name: String::new(), ..radar.clone() }, &[preset])?;
    for ((side, [azimuth, range]), geometry) in
        ["inner", "outer"].into_iter().zip(radar.footprints_km()).zip(radar.geometry())
    {
        let derived = [
            ("swath_km", geometry.swath_km),
            ("azimuth_footprint_km", azimuth),
            ("range_footprint_km", range),
        ];
        rows.extend(derived.map(|(key, value)| {
            [format!("{side}.{key}"), fixed(value, 0), "derived from the above".into()]
        }));
    }
    Table::new(&["key", "value", "source"], rows.into_iter().map(Vec::from))
}

pub(super) fn hy2(paper: &Paper) -> Result<Table> {
    reference(&paper.references[0], HY2_TOML)
}

pub(super) fn quikscat(paper: &Paper) -> Result<Table> {
    reference(&paper.references[1], QUIKSCAT_TOML)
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
fn side_by_side(designs: &[Design]) -> (Vec<String>, Vec<Vec<Cell>>) {
    let titles =
        designs.iter().map(|design| format!("{} {}", design.instrument.name, design.method));
    let columns: Vec<_> = designs.iter().map(quantities).collect();
    let rows = columns.first().into_iter().flatten().enumerate().map(|(i, (name, _))| {
        [name.into()]
            .into_iter()
            .chain(columns.iter().map(|column| Cell::significant(column[i].1, 4)))
            .collect()
    });
    (["quantity".into()].into_iter().chain(titles).collect(), rows.collect())
}

/// Designs side by side, as in Table 3. They must differ in name or method.
pub fn design_table(designs: &[Design]) -> Result<Table> {
    let (header, rows) = side_by_side(designs);
    Table::of(&header, rows)
}

pub(super) fn designs(paper: &Paper) -> Result<Table> {
    let designs = ["xband", "xband-wide"]
        .into_iter()
        .flat_map(|name| METHODS.map(|method| paper.design(name, method)));
    let (mut header, mut rows) = side_by_side(&designs.collect::<Result<Vec<_>>>()?);
    header.insert(1, "paper".into());
    for row in &mut rows {
        let is_given = matches!(&row[0], Cell::Text(name) if name == BANDWIDTH);
        row.insert(1, if is_given { Cell::Number(1.0, 0) } else { Cell::MISSING });
    }
    Table::of(&header, rows)
}
