//! KNMI's binary tables: one Fortran record of 250 speeds × 73 directions × 51 incidences.

use std::path::Path;
use std::sync::Arc;

use ndarray::Array3;

use super::{Band, Gmf, Polarization, file_name};
use crate::error::{Result, bail, invalid};
use crate::files::{plain_name, read_bytes};
use crate::units::Degrees;

/// Incidences from 16° by 1°, directions from 0° by 2.5°, speeds from 0.2 m/s by 0.2 m/s.
const SHAPE: [usize; 3] = [51, 73, 250];
const RECORD_BYTES: usize = 4 * SHAPE[0] * SHAPE[1] * SHAPE[2];

/// The tables say nothing about themselves, so band and polarization come from KNMI's file names.
pub(super) fn read(paths: &[&Path]) -> Result<Gmf> {
    let mut tables: Vec<(Polarization, Array3<f32>)> = Vec::new();
    let band_of =
        |path| if file_name(path).to_lowercase().contains("cmod") { Band::C } else { Band::Ku };
    for &path in paths {
        let mut add = || {
            let (table, polarization) = (read_table(path)?, polarization_of(path)?);
            if tables.iter().any(|(have, _)| *have == polarization)
                || band_of(path) != band_of(paths[0])
            {
                bail!("give one table for each polarization, all of one model");
            }
            tables.push((polarization, table));
            Ok(())
        };
        add().map_err(|error| error.in_file(path))?;
    }
    Ok(Gmf {
        name: paths.iter().map(|path| file_name(path)).collect::<Vec<_>>().join(" + "),
        band: band_of(paths[0]),
        polarizations: tables.iter().map(|(polarization, _)| *polarization).collect(),
        speeds: 0.2..=50.0,
        incidences: 16.0..=66.0,
        kinks: &[],
        step: None,
        formula: Arc::new(move |polarization, incidence, speed, direction| {
            let table = tables.iter().find(|(have, _)| *have == polarization);
            table.map_or(f64::NAN, |(_, table)| interpolate(table, incidence, speed, direction))
        }),
    })
}

fn polarization_of(path: &Path) -> Result<Polarization> {
    let name = plain_name(&file_name(path));
    let has = |word| name.split('_').any(|part| part == word);
    match (has("vv"), has("hh")) {
        (true, false) => Ok(Polarization::VV),
        (false, true) => Ok(Polarization::HH),
        _ => bail!("the name must tell the polarization; put `_vv` or `_hh` in it, as KNMI does"),
    }
}

fn read_table(path: &Path) -> Result<Array3<f32>> {
    let bytes = read_bytes(path, RECORD_BYTES as u64 + 9)?;
    let marker = RECORD_BYTES as u32;
    let not_a_table = || {
        let size = RECORD_BYTES + 8;
        invalid!("not a whole KNMI table ({size} bytes); XMOD2 coefficients go in a .csv file")
    };
    let decode = match bytes.first_chunk() {
        _ if bytes.len() != RECORD_BYTES + 8 => return Err(not_a_table()),
        Some(&start) if start == marker.to_le_bytes() => f32::from_le_bytes,
        Some(&start) if start == marker.to_be_bytes() => f32::from_be_bytes,
        _ => return Err(not_a_table()),
    };
    let values = bytes[4..4 + RECORD_BYTES].as_chunks().0.iter().map(|&word| decode(word));
    Array3::from_shape_vec(SHAPE, values.collect()).map_err(|_| not_a_table())
}

/// Trilinear in linear σ⁰. Speeds are held at the table's ends; other incidences have no value.
fn interpolate(table: &Array3<f32>, incidence: f64, speed: f64, direction: f64) -> f64 {
    if !(16.0..=66.0).contains(&incidence) {
        return f64::NAN;
    }
    let folded = Degrees::from_radians(direction).wrapped().0.abs();
    let position = [incidence - 16.0, folded / 2.5, (speed / 0.2 - 1.0).clamp(0.0, 249.0)];
    let low = [0, 1, 2].map(|axis| (position[axis] as usize).min(SHAPE[axis] - 2));
    let corner = |bits: usize| {
        let index = [0, 1, 2].map(|axis| low[axis] + (bits >> axis & 1));
        let weights = [0, 1, 2].map(|axis| 1.0 - (position[axis] - index[axis] as f64).abs());
        f64::from(table[index]) * weights.iter().product::<f64>()
    };
    (0..8).map(corner).sum()
}
