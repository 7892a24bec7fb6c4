//! Reading a background wind for measured cells.

use std::f64::consts::TAU;
use std::path::Path;

use super::sheet::{Sheet, restored};
use crate::error::{Result, bail, check_range};
use crate::retrieval::MeasuredCells;
use crate::units::Degrees;
use crate::wind::Wind;

/// The columns of direction and speed, in order of preference.
const COLUMNS: [[&str; 2]; 3] = [
    ["background_from_direction_deg", "background_speed_m_s"],
    ["selected_from_direction_deg", "selected_speed_m_s"],
    ["from_direction_deg", "speed_m_s"],
];

impl MeasuredCells {
    /// Reads the winds that guide the selection: the columns `cell`,
    /// `background_from_direction_deg` and, for `analysis`, `background_speed_m_s`; or else the
    /// same without `background_`.
    pub fn read_background(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.background = self.parse_background(path).map_err(|error| error.in_file(path))?;
        let without = self.background.iter().filter(|wind| wind.is_none()).count();
        if without > 0 {
            self.warn(format!("{without} cells have no background, and start from rank 1"));
        }
        let speedless =
            self.background.iter().flatten().filter(|wind| wind.speed_m_s.is_nan()).count();
        if (1..self.background.len() - without).contains(&speedless) {
            self.warn(format!("{speedless} cells have no background speed from 0 to 150 m/s"));
        }
        Ok(())
    }

    fn parse_background(&self, path: &Path) -> Result<Vec<Option<Wind>>> {
        let sheet = Sheet::read(path, &["cell", COLUMNS[0][0], COLUMNS[2][0]])?;
        let cell = sheet.column("cell")?;
        let is_there = |names: &&[&str; 2]| !matches!(sheet.find(names[0]), Ok(None));
        let names = COLUMNS.iter().find(is_there).unwrap_or(&COLUMNS[2]);
        let (direction, speed) = (sheet.column(names[0])?, sheet.find(names[1]).unwrap_or(None));
        // In a file of ambiguities, the selected one counts, or else the first.
        let (selected, rank) = (sheet.find("selected")?, sheet.find("rank")?);
        let mut background: Vec<Option<Wind>> = vec![None; self.names.len()];
        sheet.for_each_row(|row| {
            let counts = match (selected, rank) {
                (Some(selected), _) => row.text(selected)?.eq_ignore_ascii_case("true"),
                (None, Some(rank)) => row.number(rank)? == Some(1.0),
                (None, None) => true,
            };
            let name = row.text(cell)?;
            let index =
                self.names.get_index_of(name).or_else(|| self.names.get_index_of(restored(name)));
            if let (true, Some(index), Some(degrees)) = (counts, index, row.number(direction)?) {
                check_range("the direction", degrees, -360.0, 720.0)?;
                let speed = speed.and_then(|speed| row.number(speed).ok()?);
                let speed_m_s =
                    speed.filter(|speed| (0.0..=150.0).contains(speed)).unwrap_or(f64::NAN);
                let wind = Wind { speed_m_s, from_direction: Degrees(degrees) };
                if background[index]
                    .replace(wind)
                    .is_some_and(|old| old.from_direction.0 != degrees)
                {
                    bail!("cell `{name}` has two directions; keep one");
                }
            }
            Ok(())
        })?;
        let given = || background.iter().flatten().map(|wind| wind.from_direction);
        if given().next().is_none() {
            bail!(
                "it has no direction for any cell of {}; use the same cell names",
                self.path.display()
            );
        }
        if given().count() >= 10
            && given().all(|angle| angle.0.abs() <= TAU)
            && given().any(|angle| angle.0.fract() != 0.0)
        {
            bail!("every direction is within ±2π, which looks like radians; give degrees");
        }
        Ok(background)
    }
}
