//! Model functions from files. A KNMI table is one Fortran record.

use std::path::Path;

use ndarray::Array3;

use super::csv::xmod2;
use super::{plain_name, read_bytes};
use crate::error::{Result, bail, invalid};
use crate::gmf::knmi_table::{self, SHAPE};
use crate::gmf::{Band, Gmf, Polarization};

const RECORD_BYTES: usize = 4 * SHAPE[0] * SHAPE[1] * SHAPE[2];

impl Gmf {
    /// A built-in model by name, XMOD2 with the coefficients of a `.csv` file, or KNMI's binary
    /// tables, one for each polarization.
    pub fn load(sources: &[impl AsRef<Path>]) -> Result<Self> {
        let paths: Vec<&Path> = sources.iter().map(AsRef::as_ref).collect();
        match paths[..] {
            [] => bail!("no gmf given; name a model or its files"),
            [one] => match Self::named(&one.to_string_lossy()) {
                Err(_) if one.extension().is_some_and(|end| end.eq_ignore_ascii_case("csv")) => {
                    xmod2::read(one, file_name(one)).map_err(|error| error.in_file(one))
                }
                Err(_) if one.exists() => read_tables(&paths),
                Err(unknown) => bail!("{unknown}, or a file that exists"),
                model => model,
            },
            _ => read_tables(&paths),
        }
    }
}

/// The tables say nothing about themselves, so band and polarization come from KNMI's file names.
fn read_tables(paths: &[&Path]) -> Result<Gmf> {
    let mut tables: Vec<(Polarization, Array3<f32>)> = Vec::new();
    let band_of =
        |path| if file_name(path).to_lowercase().contains("cmod") { Band::C } else { Band::Ku };
    for &path in paths {
        let mut add = || {
            let table = read_table(path)?;
            let polarization = polarization_of(path)?;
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
    let name = paths.iter().map(|path| file_name(path)).collect::<Vec<_>>().join(" + ");
    Ok(knmi_table::model(name, band_of(paths[0]), tables))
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

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}
