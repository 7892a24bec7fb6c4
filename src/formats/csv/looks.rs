//! Reading measured looks.

use std::cell::Cell;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::path::Path;

use super::sheet::{Row, Sheet};
use crate::error::{Result, bail, check_range, invalid};
use crate::instrument::Variance;
use crate::retrieval::{Look, MAX_LOOKS, MeasuredCells};
use crate::units::{Decibels, Degrees};
use crate::wind::Position;

const LOOK_COLUMNS: [&str; 7] =
    ["cell", "sigma0", "sigma0_db", "incidence_deg", "azimuth_deg", "polarization", "kp"];
const VARIANCE_COLUMNS: [&str; 3] = ["kp_alpha", "kp_beta", "kp_gamma"];

/// How many faulty looks are named one by one.
const FAULTS_NAMED: usize = 5;

/// Where the columns of a looks file are.
struct Columns {
    cell: usize,
    sigma0: usize,
    in_decibels: bool,
    incidence: usize,
    azimuth: usize,
    polarization: usize,
    kp: Option<usize>,
    variance: Option<[usize; 3]>,
    place: Option<[usize; 2]>,
    position: Option<(usize, usize)>,
}

impl Columns {
    fn find(sheet: &Sheet) -> Result<Self> {
        let decibels = sheet.find("sigma0_db")?;
        if decibels.is_some() && sheet.find("sigma0")?.is_some() {
            bail!("there are both `sigma0` and `sigma0_db` columns; keep one");
        }
        let placed = sheet.find("row")?.or(sheet.find("column")?).is_some();
        let variance = match (VARIANCE_COLUMNS.map(|name| sheet.column(name)), sheet.find("kp")?) {
            ([Ok(alpha), Ok(beta), Ok(gamma)], _) => Some([alpha, beta, gamma]),
            (_, Some(_)) => None,
            ([Err(_), Err(_), Err(_)], None) => sheet.column("kp").map(|_| None)?,
            ([Err(missing), ..] | [_, Err(missing), _] | [.., Err(missing)], None) => {
                return Err(missing);
            }
        };
        Ok(Self {
            cell: sheet.column("cell")?,
            sigma0: decibels.map_or_else(|| sheet.column("sigma0"), Ok)?,
            in_decibels: decibels.is_some(),
            incidence: sheet.column("incidence_deg")?,
            azimuth: sheet.column("azimuth_deg")?,
            polarization: sheet.column("polarization")?,
            kp: sheet.find("kp")?,
            variance,
            position: sheet.column("latitude").ok().zip(sheet.column("longitude").ok()),
            place: if placed {
                Some([sheet.column("row")?, sheet.column("column")?])
            } else {
                None
            },
        })
    }

    /// The row's look, unless one of its values is missing.
    fn look(&self, row: &Row) -> Result<Option<Look>> {
        let angles = (row.number(self.incidence)?, row.number(self.azimuth)?);
        let is_zero = self.in_decibels && row.is_minus_infinity(self.sigma0);
        let level = if is_zero { Some(0.0) } else { row.number(self.sigma0)? };
        let (Some(mut sigma0), (Some(incidence), Some(azimuth)), Some(variance)) =
            (level, angles, self.variance(row)?)
        else {
            return Ok(None);
        };
        if self.in_decibels && !is_zero {
            check_range("sigma0_db", sigma0, -98.0, 30.0)
                .map_err(|error| invalid!("{error}, or leave a missing value empty"))?;
            sigma0 = Decibels(sigma0).ratio();
        } else if !(-1.0..=100.0).contains(&sigma0) {
            bail!(
                "sigma0 = {sigma0} is not a linear σ⁰; if the values are in dB, name the column \
                 `sigma0_db`, and leave a missing value empty"
            );
        }
        if incidence > 0.0 && incidence <= FRAC_PI_2 {
            bail!("incidence_deg = {incidence} looks like radians; give angles in degrees");
        }
        check_range("incidence_deg", incidence, 2.0, 89.0)?;
        check_range("azimuth_deg", azimuth, -360.0, 720.0)?;
        let polarization = match row.text(self.polarization)? {
            "" => return Ok(None),
            name => name.parse()?,
        };
        let (incidence, azimuth) = (Degrees(incidence), Degrees(azimuth));
        Ok(Some(Look { sigma0, incidence, azimuth, polarization, variance }))
    }

    /// From the three coefficients if the row has them all, or else from its Kp.
    fn variance(&self, row: &Row) -> Result<Option<Variance>> {
        if let Some([alpha, beta, gamma]) = self.variance
            && let (Some(alpha), Some(beta), Some(gamma)) =
                (row.number(alpha)?, row.number(beta)?, row.number(gamma)?)
        {
            if alpha.min(beta).min(gamma) < 0.0 || alpha + beta + gamma == 0.0 {
                bail!("kp_alpha, kp_beta and kp_gamma must not be negative, or all 0");
            }
            return Ok(Some(Variance::new(alpha, beta, gamma)));
        }
        let Some(kp) = self.kp.map_or(Ok(None), |kp| row.number(kp))? else { return Ok(None) };
        check_range("kp", kp, 0.0001, 1000.0).map(|()| Some(Variance::from_kp(kp)))
    }
}

fn whole_number(row: &Row, column: usize) -> Result<i64> {
    match row.number(column)? {
        Some(number) if number.fract() == 0.0 && number.abs() < 1e15 => Ok(number as i64),
        _ => bail!("row and column must be whole numbers"),
    }
}

impl MeasuredCells {
    /// Reads a CSV file with one look a row; `docs/formats.md` lists its columns.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref()).map_err(|error| error.in_file(path.as_ref()))
    }

    fn parse(path: &Path) -> Result<Self> {
        let sheet = Sheet::read(path, &LOOK_COLUMNS)?;
        let columns = Columns::find(&sheet)?;
        let mut cells = Self { path: path.into(), ..Self::default() };
        let (mut owners, mut skipped, mut first_line) = (Vec::new(), Vec::new(), None);
        let (is_fatal, mut faults, mut named) = (Cell::new(false), 0, Vec::new());
        let visit = |row: &Row| {
            first_line.get_or_insert_with(|| row.line());
            let cell = cells.enter(row, &columns)?;
            if sheet.guessed_encoding() && !cells.names[cell].is_ascii() {
                is_fatal.set(true);
                bail!("the cell's name is in a legacy code page; save the file as UTF-8");
            }
            match columns.look(row)? {
                Some(_) if cells.ends[cell] == MAX_LOOKS => {
                    is_fatal.set(true);
                    let name = &cells.names[cell];
                    bail!(
                        "cell `{name}` has more than {MAX_LOOKS} looks, the limit; average or split them"
                    )
                }
                Some(look) => {
                    cells.ends[cell] += 1;
                    cells.looks.push(look);
                    owners.push(cell);
                }
                None => skipped.push(row.line()),
            }
            Ok(())
        };
        sheet.for_each_row_or(visit, |fault| {
            if is_fatal.get() {
                return Err(fault);
            }
            faults += 1;
            named.extend((faults <= FAULTS_NAMED).then_some(fault));
            Ok(())
        })?;
        // When most looks are wrong the file is, as with decibels under `sigma0`.
        if faults > cells.looks.len() {
            return Err(named.swap_remove(0));
        }
        if cells.looks.is_empty() {
            bail!("there are no complete looks under the header; add one a row");
        }
        named.iter().for_each(|fault| cells.warn(format!("skipped the look on {fault}")));
        if faults > FAULTS_NAMED {
            cells.warn(format!("skipped {} more faulty looks", faults - FAULTS_NAMED));
        }
        check_units(&cells.looks, columns.in_decibels)
            .map_err(|error| invalid!("from line {}: {error}", first_line.unwrap_or(0)))?;
        if !owners.is_sorted() {
            let mut order: Vec<usize> = (0..owners.len()).collect();
            order.sort_by_key(|&i| owners[i]);
            cells.looks = order.into_iter().map(|i| cells.looks[i]).collect();
        }
        // Until now these were counts.
        (1..cells.ends.len()).for_each(|i| cells.ends[i] += cells.ends[i - 1]);
        if let Some(first) = skipped.first() {
            cells.warn(format!(
                "{} looks lack a value and were skipped, the first on line {first}",
                skipped.len()
            ));
        }
        Ok(cells)
    }

    /// The index of the row's cell, which is added if it is new.
    fn enter(&mut self, row: &Row, columns: &Columns) -> Result<usize> {
        let name = row.text(columns.cell)?;
        if name.is_empty() {
            bail!("the cell has no name; fill the `cell` column on every row");
        }
        let place = match columns.place {
            Some([down, across]) => Some([whole_number(row, down)?, whole_number(row, across)?]),
            None => None,
        };
        let repeated = self.names.last().is_some_and(|last| last == name);
        let cell =
            if repeated { self.names.len() - 1 } else { self.names.insert_full(name.into()).0 };
        self.ends.resize(self.names.len(), 0);
        if let Some((north, east)) = columns.position.filter(|_| self.positions.len() == cell) {
            // Only a map needs these, so one that makes no sense is merely unknown.
            let within = |column, limit: f64| {
                let degrees = row.number(column).ok().flatten();
                degrees.filter(|degrees| degrees.abs() <= limit).unwrap_or(f64::NAN)
            };
            self.positions.push(Position::new(within(north, 90.0), within(east, 720.0)));
        }
        if let Some(place) = place {
            self.places.resize(self.names.len(), place);
            if self.places[cell] != place {
                bail!(
                    "cell `{name}` had another row and column above; give each place its own cell"
                );
            }
        }
        Ok(cell)
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.warnings.push(format!("{}: {warning}", self.path.display()));
    }
}

/// Catches wrong units that no single value gives away.
fn check_units(looks: &[Look], in_decibels: bool) -> Result<()> {
    // In a light wind an honest Kp can pass 1, but not for most looks.
    if 2 * looks.iter().filter(|look| look.variance.fading >= 1.0).count() > looks.len() {
        bail!(
            "most kp values are 1 or more, which looks like percent; write 10% as 0.1, and kp_alpha as the square of that"
        );
    }
    if looks.len() > 1 && looks.iter().all(|look| look.azimuth.0.abs() <= TAU + 0.01) {
        bail!("every azimuth_deg is within ±2π, which looks like radians; give angles in degrees");
    }
    if in_decibels && looks.iter().all(|look| (0.97..1.26).contains(&look.sigma0)) {
        bail!(
            "every sigma0_db is between −0.1 and 1, which looks linear; name the column `sigma0`"
        );
    }
    Ok(())
}
