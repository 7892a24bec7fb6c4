//! Reading a background wind for measured cells.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::path::Path;

use super::sheet::{Row, Sheet, restored};
use crate::error::{Error, Result, bail, check_range, invalid};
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
const DIRECTIONS: RangeInclusive<f64> = -360.0..=720.0;
/// A speed and a direction that are the same number, from this up, are a fill value.
const LEAST_FILL: f64 = 99.0;
/// With more different fill values than this, the directions are in some other unit.
const MOST_FILL_VALUES: usize = 3;
/// Fewer directions than this may all be small by chance.
const ENOUGH_FOR_RADIANS: usize = 10;

/// Where the columns of a background file are.
struct Columns {
    cell: usize,
    direction: usize,
    /// A file need not give speeds, so only a selection that needs them reports their lack.
    speed: Result<usize>,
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
            speed: sheet.column(names.speed),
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

    fn speed_m_s(&self, row: &Row) -> Result<Option<f64>> {
        let Ok(column) = self.speed else { return Ok(None) };
        let Some(speed) = row.number(column)? else { return Ok(None) };
        check_range("the speed", speed, 0.0, FASTEST_M_S).map(|()| Some(speed))
    }

    /// Whether the row's direction is a fill value. One such as −99 shows only by the speed.
    fn is_fill(&self, row: &Row, degrees: f64) -> bool {
        let speed = self.speed.as_ref().ok().and_then(|&column| row.any_number(column));
        let is_fill_too =
            |speed: f64| speed.max(degrees) < 0.0 || speed == degrees && speed >= LEAST_FILL;
        !DIRECTIONS.contains(&degrees) || speed.is_some_and(is_fill_too)
    }
}

/// A background file, as far as it has been read.
struct Reading<'a> {
    cells: &'a MeasuredCells,
    columns: Columns,
    winds: Vec<Option<Wind>>,
    /// The different fill values, and the line of the first.
    fill_values: Vec<f64>,
    first_fill_line: usize,
    first_speed_fault: Option<Error>,
}

impl<'a> Reading<'a> {
    fn of_file(path: &Path, cells: &'a MeasuredCells) -> Result<Self> {
        let sheet = Sheet::read(path, &["cell", BACKGROUND.direction, PLAIN.direction])?;
        let mut reading = Self {
            cells,
            columns: Columns::find(&sheet)?,
            winds: vec![None; cells.names.len()],
            fill_values: Vec::new(),
            first_fill_line: 0,
            first_speed_fault: None,
        };
        let mut rows = sheet.rows();
        while let Some(row) = rows.next_data(|name| cells.names.contains(name))? {
            row.read(|row| reading.add(row))?;
        }
        if reading.winds.iter().all(Option::is_none) {
            let cause = reading
                .fill_warning()
                .unwrap_or("use the same cell names, and give each a direction".into());
            bail!("it has no direction for any cell of {}; {cause}", cells.path.display());
        }
        if looks_like_radians(&reading.winds) {
            bail!("every direction is within ±2π, which looks like radians; give degrees");
        }
        Ok(reading)
    }

    /// Gives the row's wind to its cell, if the looks have that cell.
    fn add(&mut self, row: &Row) -> Result<()> {
        let Self { cells, columns, .. } = &*self;
        let counts = columns.counts(row)?;
        let name = row.text(columns.cell)?;
        let cell =
            cells.names.get_index_of(name).or_else(|| cells.names.get_index_of(restored(name)));
        let degrees = match row.any_number(columns.direction) {
            Some(degrees) if degrees.is_infinite() => Some(degrees),
            _ => row.number(columns.direction)?,
        };
        let (Some(cell), Some(degrees), true) = (cell, degrees, counts) else { return Ok(()) };
        if columns.is_fill(row, degrees) {
            return self.add_fill(row, degrees);
        }
        let speed = row.read(|row| columns.speed_m_s(row)).unwrap_or_else(|fault| {
            self.first_speed_fault.get_or_insert(fault);
            None
        });
        let wind = Wind { speed_m_s: speed.unwrap_or(f64::NAN), from_direction: Degrees(degrees) };
        let earlier = self.winds[cell].replace(wind);
        if earlier.is_some_and(|earlier| earlier.from_direction != wind.from_direction) {
            bail!("cell `{name}` has two directions; keep one");
        }
        Ok(())
    }

    fn add_fill(&mut self, row: &Row, value: f64) -> Result<()> {
        if self.fill_values.is_empty() {
            self.first_fill_line = row.line();
        }
        if !self.fill_values.contains(&value) {
            self.fill_values.push(value);
        }
        if self.fill_values.len() > MOST_FILL_VALUES {
            bail!(
                "the direction = {value:?} is out of range, like several above it; give degrees, \
                 and leave a missing direction empty"
            );
        }
        Ok(())
    }

    fn fill_warning(&self) -> Option<String> {
        Some(format!(
            "directions such as {:?} on line {} are taken as fill values, and skipped",
            self.fill_values.first()?,
            self.first_fill_line
        ))
    }

    fn speed_warning(&self) -> Option<String> {
        let given = || self.winds.iter().flatten();
        let without = given().filter(|wind| wind.speed_m_s.is_nan()).count();
        let warning = format!("{without} cells have no background speed");
        match &self.first_speed_fault {
            Some(fault) => Some(format!("{warning}; see {fault}")),
            None => (1..given().count()).contains(&without).then_some(warning),
        }
    }

    /// Why no cell has a speed, if none has.
    fn lack_of_speeds(&self) -> Option<Error> {
        if self.winds.iter().flatten().any(|wind| wind.speed_m_s.is_finite()) {
            return None;
        }
        let cause = match (&self.columns.speed, &self.first_speed_fault) {
            (_, Some(fault)) => fault.to_string(),
            (Ok(_), None) => "its speeds are all missing; fill them in".into(),
            (Err(fault), None) => fault.to_string(),
        };
        Some(invalid!("analysis needs speeds, as in `{}`: {cause}", BACKGROUND.speed))
    }
}

impl MeasuredCells {
    pub(crate) fn read_csv_background(&mut self, path: &Path) -> Result<()> {
        let reading = Reading::of_file(path, self).map_err(|error| error.in_file(path))?;
        let warnings = [reading.fill_warning(), reading.speed_warning()];
        let lack_of_speeds = reading.lack_of_speeds().map(|error| error.in_file(path));
        let winds = reading.winds;
        for warning in warnings.into_iter().flatten() {
            self.warnings.push(format!("{}: {warning}", path.display()));
        }
        self.set_background(path, winds, lack_of_speeds);
        Ok(())
    }
}

fn looks_like_radians(background: &[Option<Wind>]) -> bool {
    let directions = || background.iter().flatten().map(|wind| wind.from_direction.0);
    directions().count() >= ENOUGH_FOR_RADIANS
        && directions().all(|angle| angle.abs() <= TAU)
        && directions().any(|angle| angle.fract() != 0.0)
}
