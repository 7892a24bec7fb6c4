//! Inverting measured cells, and writing their winds.

use std::io::Write;
use std::path::Path;

use ndarray::Array2;
use rayon::prelude::*;

use super::{MeasuredCells, defused};
use crate::error::{Error, Result, bail};
use crate::formats;
use crate::gmf::Gmf;
use crate::method::Method;
use crate::retrieval::{Ambiguities, Inverter, filter, first_choice};
use crate::units::Degrees;
use crate::wind::MAX_CELLS;

/// In the filter, a unit of cost counts as this much mean angle to the neighbours. At a real front
/// the plain filter prefers winds that agree with the neighbours and cannot explain the looks.
const PER_COST: Degrees = Degrees(2.0);
/// How many failed cells are named one by one.
const FAILURES_NAMED: usize = 10;

/// The winds of [`MeasuredCells`], in the same order.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct InvertedCells {
    /// Each cell's name.
    pub names: Vec<String>,
    /// Each cell's ambiguities; none where it could not be inverted.
    pub ambiguities: Vec<Ambiguities>,
    /// The index of each cell's choice, if there was a grid or a background to choose by.
    pub selected: Option<Vec<Option<u8>>>,
    /// Skipped looks, failed cells and use of the model outside its range.
    pub warnings: Vec<String>,
}

impl MeasuredCells {
    /// Inverts every cell by the likelihood. It fails only if no cell can be inverted.
    pub fn invert(self, gmf: &Gmf) -> Result<InvertedCells> {
        let inverter = Inverter::new(gmf, Method::Corrected);
        let ambiguities: Vec<Ambiguities> = (0..self.names.len())
            .into_par_iter()
            .map_with(inverter.clone(), |inverter, cell| {
                inverter.invert(self.looks_of(cell)).unwrap_or_default()
            })
            .collect();

        let failed: Vec<usize> =
            (0..ambiguities.len()).filter(|&cell| ambiguities[cell].is_empty()).collect();
        let mut reasons = failed.iter().take(FAILURES_NAMED).filter_map(|&cell| {
            let reason = inverter.clone().invert(self.looks_of(cell)).err()?;
            Some(format!("cell `{}` was not inverted: {reason}", self.names[cell]))
        });
        if failed.len() == ambiguities.len() {
            let first = reasons.next().unwrap_or_default();
            return Err(Error::file(&self.path, format!("no cell gave a wind; {first}")));
        }
        let mut warnings: Vec<String> = self.warnings.iter().cloned().chain(reasons).collect();
        if failed.len() > FAILURES_NAMED {
            warnings
                .push(format!("{} more cells were not inverted", failed.len() - FAILURES_NAMED));
        }
        let outside = self.iter().zip(&ambiguities).filter(|((_, looks), found)| {
            found.first().is_some_and(|best| {
                !gmf.valid_speeds().contains(&best.wind.speed_m_s)
                    || looks.iter().any(|look| !gmf.valid_incidences().contains(&look.incidence))
            })
        });
        if let count @ 1.. = outside.count() {
            warnings.push(format!("{} ({count} cells)", gmf.outside_range_warning()));
        }
        let selected = self.select(&ambiguities).map_err(|error| error.in_file(&self.path))?;
        Ok(InvertedCells {
            names: self.names.into_iter().collect(),
            ambiguities,
            selected,
            warnings,
        })
    }

    /// Filters on the grid if there is one, and otherwise takes the nearest to the background.
    fn select(&self, ambiguities: &[Ambiguities]) -> Result<Option<Vec<Option<u8>>>> {
        let guess = |cell: usize| self.background.get(cell).copied().flatten();
        if self.places.is_empty() {
            let nearest =
                (0..ambiguities.len()).map(|cell| first_choice(&ambiguities[cell], guess(cell)));
            return Ok((!self.background.is_empty()).then(|| nearest.collect()));
        }
        let [rows, columns] =
            [0, 1].map(|axis| close_gaps(self.places.iter().map(|place| place[axis])));
        let extent = |indices: &[usize]| indices.iter().max().map_or(0, |last| last + 1);
        let shape = (extent(&rows), extent(&columns));
        if shape.0.saturating_mul(shape.1) > MAX_CELLS {
            bail!("rows and columns span over {MAX_CELLS} cells, the limit; split the file");
        }
        let mut owners: Array2<Option<u32>> = Array2::from_elem(shape, None);
        for (cell, at) in rows.iter().copied().zip(columns.iter().copied()).enumerate() {
            if let Some(other) = owners[at].replace(cell as u32) {
                let (a, b) = (&self.names[other as usize], &self.names[cell]);
                bail!("cells `{a}` and `{b}` have the same row and column; give each its own");
            }
        }
        let cell = |at| owners[at].map_or(&[][..], |cell| &ambiguities[cell as usize]);
        let choices = filter(shape, cell, |at| guess(owners[at]? as usize), PER_COST);
        Ok(Some(rows.into_iter().zip(columns).map(|at| choices[at]).collect()))
    }
}

/// Renumbers positions from 0, shortening every gap that the filter's window cannot bridge.
fn close_gaps(positions: impl Iterator<Item = i64> + Clone) -> Vec<usize> {
    let mut distinct: Vec<i64> = positions.clone().collect();
    distinct.sort_unstable();
    distinct.dedup();
    let mut renumbered = vec![0; distinct.len()];
    for i in 1..distinct.len() {
        renumbered[i] = renumbered[i - 1] + (distinct[i] - distinct[i - 1]).min(4) as usize;
    }
    positions
        .map(|position| renumbered[distinct.partition_point(|&other| other < position)])
        .collect()
}

impl InvertedCells {
    /// The winds as CSV, one ambiguity a row.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut out = b"cell,rank,speed_m_s,from_direction_deg,cost,probability".to_vec();
        out.extend(if self.selected.is_some() { &b",selected\n"[..] } else { b"\n" });
        for (cell, (name, found)) in self.names.iter().zip(&self.ambiguities).enumerate() {
            let mut name = defused(name);
            if name.contains([',', ';', '\t', '"', '\n']) {
                name = format!("\"{}\"", name.replace('"', "\"\"")).into();
            }
            for (rank, ambiguity) in found.iter().enumerate() {
                out.extend(name.as_bytes());
                out.extend([b',', b'1' + rank as u8]);
                let direction = ambiguity.wind.from_direction.0;
                push_field::<3>(&mut out, ambiguity.wind.speed_m_s);
                push_field::<2>(&mut out, if direction >= 359.995 { 0.0 } else { direction });
                push_field::<3>(&mut out, ambiguity.cost);
                push_field::<6>(&mut out, ambiguity.probability);
                out.extend(match &self.selected {
                    Some(selected) if selected[cell] == Some(rank as u8) => &b",true\n"[..],
                    Some(_) => b",false\n",
                    None => b"\n",
                });
            }
        }
        out
    }

    /// Writes [`InvertedCells::to_csv`] to a file.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        formats::write(path.as_ref(), &self.to_csv())
    }
}

/// Appends a comma and `value` to `DECIMALS` places. The standard formatter would take longer than
/// the inversion.
fn push_field<const DECIMALS: usize>(out: &mut Vec<u8>, value: f64) {
    out.push(b',');
    if value.abs() >= 1e9 {
        let _ = write!(out, "{value:.DECIMALS$}");
        return;
    }
    let mut units = (value.abs() * 10f64.powi(DECIMALS as i32) + 0.5) as u64;
    if value < 0.0 && units > 0 {
        out.push(b'-');
    }
    let (mut digits, mut start) = ([b'.'; 20], 20);
    while units > 0 || 20 - start < DECIMALS + 2 {
        start -= 1;
        if 19 - start != DECIMALS {
            digits[start] = b'0' + (units % 10) as u8;
            units /= 10;
        }
    }
    out.extend(&digits[start..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_formatter_would() {
        for value in [0.0, 0.0004, 0.9996, 7.25, -61.23456, 123_456.789, 4e12] {
            let mut out = Vec::new();
            push_field::<3>(&mut out, value);
            assert_eq!(String::from_utf8(out).unwrap(), format!(",{value:.3}"));
        }
    }
}
