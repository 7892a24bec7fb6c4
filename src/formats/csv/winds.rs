//! Writing winds, one ambiguity a row.

use std::io::Write;
use std::path::Path;

use super::defused;
use crate::error::Result;
use crate::formats;
use crate::retrieval::InvertedCells;
use crate::wind::Wind;

impl InvertedCells {
    /// The winds as CSV, one ambiguity a row.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut out = b"cell,rank,speed_m_s,from_direction_deg,cost,probability".to_vec();
        out.extend(match self.selected {
            Some(_) => &b",selected,quality,selected_speed_m_s,selected_from_direction_deg\n"[..],
            None => b",quality\n",
        });
        for (cell, (name, found)) in self.names.iter().zip(&self.ambiguities).enumerate() {
            let mut name = defused(name);
            if name.contains([',', ';', '\t', '"', '\n']) {
                name = format!("\"{}\"", name.replace('"', "\"\"")).into();
            }
            let quality = if found.is_poor_fit() { &b",poor_fit"[..] } else { b",ok" };
            let choice =
                self.selected.as_ref().map(|selected| selected[cell].zip(self.winds[cell]));
            for (rank, ambiguity) in found.iter().enumerate() {
                out.extend(name.as_bytes());
                out.extend([b',', b'1' + rank as u8]);
                push_wind(&mut out, ambiguity.wind);
                push_field::<3>(&mut out, ambiguity.cost);
                push_field::<6>(&mut out, ambiguity.probability);
                match choice {
                    Some(Some((chosen, wind))) if usize::from(chosen) == rank => {
                        out.extend(b",true".iter().chain(quality));
                        push_wind(&mut out, wind);
                    }
                    Some(_) => out.extend(b",false".iter().chain(quality).chain(b",,")),
                    None => out.extend(quality),
                }
                out.push(b'\n');
            }
        }
        out
    }

    /// Writes [`InvertedCells::to_csv`] to a file.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        formats::write(path.as_ref(), &self.to_csv())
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
