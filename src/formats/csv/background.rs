//! Reading a background wind for measured cells.

use std::f64::consts::TAU;
use std::path::Path;

use super::sheet::{Row, Sheet, restored};
use crate::error::{Result, bail, check_range};
use crate::retrieval::MeasuredCells;
use crate::units::Degrees;
use crate::wind::Wind;

/// What the columns of a wind are called.
struct Names {
    direction: &'static str,
    speed: &'static str,
}

const BACKGROUND: Names =
    Names { direction: "background_from_direction_deg", speed: "background_speed_m_s" };
const SELECTED: Names =
    Names { direction: "selected_from_direction_deg", speed: "selected_speed_m_s" };
const PLAIN: Names = Names { direction: "from_direction_deg", speed: "speed_m_s" };

const FASTEST_M_S: f64 = 150.0;
/// Fewer directions than this may all be small by chance.
const ENOUGH_FOR_RADIANS: usize = 10;

/// Where the columns of a background file are.
struct Columns {
    cell: usize,
    direction: usize,
    speed: Option<usize>,
    selected: Option<usize>,
    rank: Option<usize>,
}

impl Columns {
    fn find(sheet: &Sheet) -> Result<Self> {
        let is_there = |names: &Names| !matches!(sheet.find(names.direction), Ok(None));
        let names = [BACKGROUND, SELECTED].into_iter().find(is_there).unwrap_or(PLAIN);
        Ok(Self {
            cell: sheet.column("cell")?,
            direction: sheet.column(names.direction)?,
            speed: sheet.find(names.speed).unwrap_or(None),
            selected: sheet.find("selected")?,
            rank: sheet.find("rank")?,
        })
    }

    /// In a file of ambiguities, the selected one counts, or else the first.
    fn counts(&self, row: &Row) -> Result<bool> {
        Ok(match (self.selected, self.rank) {
            (Some(selected), _) => row.text(selected)?.eq_ignore_ascii_case("true"),
            (None, Some(rank)) => row.number(rank)? == Some(1.0),
            (None, None) => true,
        })
    }

    /// NaN if the row has no credible speed.
    fn speed_m_s(&self, row: &Row) -> f64 {
        let speed = self.speed.and_then(|column| row.number(column).ok()?);
        speed.filter(|speed| (0.0..=FASTEST_M_S).contains(speed)).unwrap_or(f64::NAN)
    }
}

impl MeasuredCells {
    /// Reads the winds that guide the selection: the columns `cell`,
    /// `background_from_direction_deg` and, for `analysis`, `background_speed_m_s`; or else the
    /// same without `background_`.
    pub fn read_background(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.background = self.parse_background(path).map_err(|error| error.in_file(path))?;
        let given = self.background.iter().flatten().count();
        let without = self.background.len() - given;
        if without > 0 {
            self.warn(format!("{without} cells have no background, and start from rank 1"));
        }
        let speedless =
            self.background.iter().flatten().filter(|wind| wind.speed_m_s.is_nan()).count();
        if (1..given).contains(&speedless) {
            self.warn(format!(
                "{speedless} cells have no background speed from 0 to {FASTEST_M_S} m/s"
            ));
        }
        Ok(())
    }

    fn parse_background(&self, path: &Path) -> Result<Vec<Option<Wind>>> {
        let sheet = Sheet::read(path, &["cell", BACKGROUND.direction, PLAIN.direction])?;
        let columns = Columns::find(&sheet)?;
        let mut background = vec![None; self.names.len()];
        let mut rows = sheet.rows();
        while let Some(row) = rows.next_data(|name| self.names.contains(name))? {
            row.read(|row| self.enter_background(row, &columns, &mut background))?;
        }
        if background.iter().all(Option::is_none) {
            let looks = self.path.display();
            bail!("it has no direction for any cell of {looks}; use the same cell names");
        }
        if looks_like_radians(&background) {
            bail!("every direction is within ±2π, which looks like radians; give degrees");
        }
        Ok(background)
    }

    /// Gives the row's wind to its cell, if the looks have that cell.
    fn enter_background(
        &self,
        row: &Row,
        columns: &Columns,
        background: &mut [Option<Wind>],
    ) -> Result<()> {
        let counts = columns.counts(row)?;
        let name = row.text(columns.cell)?;
        let cell =
            self.names.get_index_of(name).or_else(|| self.names.get_index_of(restored(name)));
        let Some(degrees) = row.number(columns.direction)? else { return Ok(()) };
        let Some(cell) = cell.filter(|_| counts) else { return Ok(()) };
        check_range("the direction", degrees, -360.0, 720.0)?;
        let wind = Wind { speed_m_s: columns.speed_m_s(row), from_direction: Degrees(degrees) };
        let earlier = background[cell].replace(wind);
        if earlier.is_some_and(|earlier| earlier.from_direction != wind.from_direction) {
            bail!("cell `{name}` has two directions; keep one");
        }
        Ok(())
    }
}

fn looks_like_radians(background: &[Option<Wind>]) -> bool {
    let directions = || background.iter().flatten().map(|wind| wind.from_direction.0);
    directions().count() >= ENOUGH_FOR_RADIANS
        && directions().all(|angle| angle.abs() <= TAU)
        && directions().any(|angle| angle.fract() != 0.0)
}
