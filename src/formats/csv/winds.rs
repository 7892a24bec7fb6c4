//! Writing winds, one ambiguity a row.

use std::io::Write;
use std::path::Path;

use super::defused;
use crate::error::Result;
use crate::formats;
use crate::retrieval::InvertedCells;
use crate::wind::Wind;

const AMBIGUITY_COLUMNS: &str = "cell,rank,speed_m_s,from_direction_deg,cost,probability";
const SELECTION_COLUMNS: &str = ",selected,quality,selected_speed_m_s,selected_from_direction_deg,\
                                 selected_speed_sd_m_s,selected_from_direction_sd_deg";

/// A number for each cell, which is NaN where it is unknown.
struct Column {
    name: &'static str,
    values: Vec<f64>,
}

impl InvertedCells {
    /// The winds as CSV, one ambiguity a row.
    pub fn to_csv(&self) -> Vec<u8> {
        let more = if self.selected.is_some() { SELECTION_COLUMNS } else { ",quality" };
        let mut out = format!("{AMBIGUITY_COLUMNS}{more}").into_bytes();
        let location = self.location_columns();
        for column in &location {
            let _ = write!(out, ",{}", column.name);
        }
        out.push(b'\n');
        let mut ending = Vec::new();
        for (cell, (name, found)) in self.names.iter().zip(&self.ambiguities).enumerate() {
            ending.clear();
            for column in &location {
                push_exact(&mut ending, column.values[cell]);
            }
            ending.push(b'\n');
            let mut name = defused(name);
            if name.contains([',', ';', '\t', '"', '\n']) {
                name = format!("\"{}\"", name.replace('"', "\"\"")).into();
            }
            for (rank, ambiguity) in (0..).zip(found.iter()) {
                out.extend(name.as_bytes());
                out.extend([b',', b'1' + rank]);
                push_wind(&mut out, ambiguity.wind);
                push_field::<3>(&mut out, ambiguity.cost);
                push_field::<6>(&mut out, ambiguity.probability);
                self.push_selection(&mut out, cell, rank);
                out.extend(&ending);
            }
        }
        out
    }

    /// Whichever of the row, column, latitude and longitude the looks had.
    fn location_columns(&self) -> Vec<Column> {
        let of_place = |axis: usize| self.places.iter().map(|at| at[axis] as f64).collect();
        let latitudes = self.positions.iter().map(|at| at.latitude.0).collect();
        let longitudes = self.positions.iter().map(|at| at.longitude.0).collect();
        let mut columns = vec![
            Column { name: "row", values: of_place(0) },
            Column { name: "column", values: of_place(1) },
            Column { name: "latitude", values: latitudes },
            Column { name: "longitude", values: longitudes },
        ];
        columns.retain(|column| column.values.iter().any(|value| value.is_finite()));
        columns
    }

    /// The fields after an ambiguity's own.
    fn push_selection(&self, out: &mut Vec<u8>, cell: usize, rank: u8) {
        let quality: &str = self.ambiguities[cell].quality().into();
        let quality = b",".iter().chain(quality.as_bytes());
        let Some(selected) = &self.selected else { return out.extend(quality) };
        let Some(wind) = self.winds[cell].filter(|_| selected[cell] == Some(rank)) else {
            return out.extend(b",false".iter().chain(quality).chain(b",,,,"));
        };
        out.extend(b",true".iter().chain(quality));
        push_wind(out, wind);
        match self.uncertainties.get(cell).copied().flatten() {
            Some(spread) => {
                push_field::<3>(out, spread.speed_sd_m_s);
                push_field::<2>(out, spread.direction_sd.0);
            }
            None => out.extend(b",,"),
        }
    }

    /// Writes [`InvertedCells::to_csv`] to a file.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        formats::write(path.as_ref(), &self.to_csv())
    }
}

/// Appends a comma and all the digits of `value`, or none if it is unknown.
fn push_exact(out: &mut Vec<u8>, value: f64) {
    out.push(b',');
    if value.is_finite() {
        let _ = write!(out, "{value}");
    }
}

fn push_wind(out: &mut Vec<u8>, wind: Wind) {
    let direction = wind.from_direction.0;
    push_field::<3>(out, wind.speed_m_s);
    push_field::<2>(out, if direction >= 359.995 { 0.0 } else { direction });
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
    // From the right, stepping over the decimal point.
    let mut digits = [b'.'; 20];
    let point = digits.len() - 1 - DECIMALS;
    let mut start = digits.len();
    while units > 0 || start >= point {
        start -= 1;
        if start != point {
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
