//! Reading measured looks.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::path::Path;

use super::land::LandFractions;
use super::positions::PositionColumns;
use super::sheet::{Row, Sheet};
use super::times::Times;
use crate::error::{Error, Result, bail, check_range, invalid};
use crate::formats::calendar::unix_label;
use crate::instrument::Variance;
use crate::retrieval::{Look, MAX_LOOKS, MeasuredCells};
use crate::units::{Decibels, Degrees};
use crate::wind::Position;

const LOOK_COLUMNS: [&str; 7] =
    ["cell", "sigma0", "sigma0_db", "incidence_deg", "azimuth_deg", "polarization", "kp"];

/// How many faulty looks are named one by one.
const FAULTS_NAMED: usize = 5;
/// Beyond this a whole number may not be exact.
const LARGEST_INDEX: f64 = 1e15;
/// What linear values of σ⁰ come to if they are taken as decibels: −0.1 dB to 1 dB.
const LINEAR_AS_DECIBELS: Range<f64> = 0.97..1.26;
/// What α comes to in SeaWinds' files, which store 1 + α.
const SEAWINDS_ALPHA: Range<f64> = 1.0..2.0;
const SEAWINDS_ADVICE: &str = "SeaWinds and QuikSCAT files store 1 + α, so subtract 1 from it";
/// A coefficient of the variance below this is in decibels, and not merely of the wrong sign.
const LEAST_LINEAR: f64 = -1.0;

/// Where the columns of a looks file are.
struct Columns {
    cell: usize,
    sigma0: usize,
    in_decibels: bool,
    incidence: usize,
    azimuth: usize,
    polarization: usize,
    kp: Option<usize>,
    variance: Option<VarianceColumns>,
    place: Option<PlaceColumns>,
    position: Option<PositionColumns>,
}

struct VarianceColumns {
    alpha: usize,
    beta: usize,
    gamma: usize,
}

struct PlaceColumns {
    row: usize,
    column: usize,
}

impl VarianceColumns {
    /// Finds all three coefficients' columns, which only a `kp` column can replace.
    fn find(sheet: &Sheet, warnings: &mut Vec<String>) -> Result<Option<Self>> {
        let has_kp = sheet.find("kp")?.is_some();
        match ["kp_alpha", "kp_beta", "kp_gamma"].map(|name| sheet.column(name)) {
            [Ok(alpha), Ok(beta), Ok(gamma)] => Ok(Some(Self { alpha, beta, gamma })),
            _ if has_kp => {
                warnings.extend(unused_coefficients_warning(sheet));
                Ok(None)
            }
            [Err(_), Err(_), Err(_)] => sheet.column("kp").map(|_| None),
            [Err(missing), ..] | [_, Err(missing), _] | [.., Err(missing)] => Err(missing),
        }
    }

    fn read(&self, row: &Row) -> Result<Option<Variance>> {
        let alpha = row.number(self.alpha)?;
        let beta = row.number(self.beta)?;
        let gamma = row.number(self.gamma)?;
        let (Some(alpha), Some(beta), Some(gamma)) = (alpha, beta, gamma) else { return Ok(None) };
        for (name, value) in [("kp_gamma", gamma), ("kp_beta", beta)] {
            if value < LEAST_LINEAR {
                bail!(
                    "{name} = {value} looks like decibels; give it as a ratio, 10^({name}/10). \
                     Check kp_alpha too: {SEAWINDS_ADVICE}"
                );
            }
        }
        if alpha.min(beta).min(gamma) < 0.0 || alpha + beta + gamma == 0.0 {
            bail!("kp_alpha, kp_beta and kp_gamma must not be negative, or all 0");
        }
        Ok(Some(Variance::new(alpha, beta, gamma)))
    }
}

/// A warning of columns that seem meant as the variance's coefficients, but do not make all three.
fn unused_coefficients_warning(sheet: &Sheet) -> Option<String> {
    let is_coefficient = |name: &&str| {
        let name = name.replace('_', "");
        let rest = name.strip_prefix("kp");
        rest.is_some_and(|rest| rest.starts_with(['a', 'b', 'g']) || rest == "c")
    };
    let unused: Vec<&str> =
        sheet.names().iter().map(String::as_str).filter(is_coefficient).collect();
    (!unused.is_empty()).then(|| {
        format!(
            "`kp` is read, and not `{}`; the variance's coefficients need one column each, named \
             `kp_alpha`, `kp_beta` and `kp_gamma`",
            unused.join("`, `")
        )
    })
}

impl PlaceColumns {
    /// Finds `row` and `column`, of which a file has both or neither.
    fn find(sheet: &Sheet) -> Result<Option<Self>> {
        if sheet.find("row")?.or(sheet.find("column")?).is_none() {
            return Ok(None);
        }
        Ok(Some(Self { row: sheet.column("row")?, column: sheet.column("column")? }))
    }

    fn read(&self, row: &Row) -> Result<[i64; 2]> {
        let whole_number = |column| match row.number(column)? {
            Some(number) if number.fract() == 0.0 && number.abs() < LARGEST_INDEX => {
                Ok(number as i64)
            }
            _ => bail!("row and column must be whole numbers"),
        };
        Ok([whole_number(self.row)?, whole_number(self.column)?])
    }
}

impl Columns {
    fn find(sheet: &Sheet, warnings: &mut Vec<String>) -> Result<Self> {
        let in_decibels = sheet.find("sigma0_db")?.is_some();
        if in_decibels && sheet.find("sigma0")?.is_some() {
            bail!("there are both `sigma0` and `sigma0_db` columns; keep one");
        }
        Ok(Self {
            variance: VarianceColumns::find(sheet, warnings)?,
            cell: sheet.column("cell")?,
            sigma0: sheet.column(if in_decibels { "sigma0_db" } else { "sigma0" })?,
            in_decibels,
            incidence: sheet.column("incidence_deg")?,
            azimuth: sheet.column("azimuth_deg")?,
            polarization: sheet.column("polarization")?,
            kp: sheet.find("kp")?,
            position: PositionColumns::find(sheet, warnings),
            place: PlaceColumns::find(sheet)?,
        })
    }

    /// The row's look, unless one of its values is missing.
    fn look(&self, row: &Row) -> Result<Option<Look>> {
        let incidence = row.number(self.incidence)?;
        let azimuth = row.number(self.azimuth)?;
        let is_zero = self.in_decibels && row.any_number(self.sigma0) == Some(f64::NEG_INFINITY);
        let level = if is_zero { Some(0.0) } else { row.number(self.sigma0)? };
        let variance = self.variance(row)?;
        let (Some(level), Some(incidence), Some(azimuth), Some(variance)) =
            (level, incidence, azimuth, variance)
        else {
            return Ok(None);
        };
        let sigma0 =
            if self.in_decibels && !is_zero { from_decibels(level)? } else { linear(level)? };
        check_angles(incidence, azimuth)?;
        let polarization = match row.text(self.polarization)? {
            "" => return Ok(None),
            name => name.parse()?,
        };
        Ok(Some(Look {
            unsteadiness: crate::retrieval::UNSTEADINESS,
            sigma0,
            incidence: Degrees(incidence),
            azimuth: Degrees(azimuth),
            polarization,
            variance,
        }))
    }

    /// From the three coefficients if the row has them all, or else from its Kp.
    fn variance(&self, row: &Row) -> Result<Option<Variance>> {
        if let Some(coefficients) = &self.variance
            && let Some(variance) = coefficients.read(row)?
        {
            return Ok(Some(variance));
        }
        let Some(column) = self.kp else { return Ok(None) };
        let Some(kp) = row.number(column)? else { return Ok(None) };
        check_range("kp", kp, 0.0001, 1000.0)?;
        Ok(Some(Variance::from_kp(kp)))
    }
}

fn from_decibels(level: f64) -> Result<f64> {
    check_range("sigma0_db", level, -98.0, 30.0)
        .map_err(|error| invalid!("{error}, or leave a missing value empty"))?;
    Ok(Decibels(level).ratio())
}

fn linear(sigma0: f64) -> Result<f64> {
    if !(-1.0..=100.0).contains(&sigma0) {
        bail!(
            "sigma0 = {sigma0} is not a linear σ⁰; if the values are in dB, name the column \
             `sigma0_db`, and leave a missing value empty"
        );
    }
    Ok(sigma0)
}

fn check_angles(incidence: f64, azimuth: f64) -> Result<()> {
    if incidence > 0.0 && incidence <= FRAC_PI_2 {
        bail!("incidence_deg = {incidence} looks like radians; give angles in degrees");
    }
    check_range("incidence_deg", incidence, 2.0, 89.0)?;
    check_range("azimuth_deg", azimuth, -360.0, 720.0)
}

/// A looks file, as far as it has been read.
struct Reading {
    columns: Columns,
    guessed_encoding: bool,
    /// The cells, whose looks are still in the file's order.
    cells: MeasuredCells,
    /// Each look's cell.
    owners: Vec<usize>,
    /// Each look's position, if the file has them.
    positions: Vec<Position>,
    times: Option<Times>,
    land_fractions: Option<LandFractions>,
    /// What is doubtful in the header and the optional columns.
    warnings: Vec<String>,
    /// Each cell's number of looks.
    counts: Vec<usize>,
    first_line: Option<usize>,
    /// The lines that lack a value.
    gaps: Vec<usize>,
    fault_count: usize,
    first_faults: Vec<Error>,
    /// Whether a fault has cost the file, and not just its row.
    is_spoilt: bool,
}

impl Reading {
    fn new(sheet: &Sheet, path: &Path) -> Result<Self> {
        let mut warnings = Vec::new();
        Ok(Self {
            columns: Columns::find(sheet, &mut warnings)?,
            times: Times::find(sheet, &mut warnings),
            land_fractions: LandFractions::find(sheet, &mut warnings),
            warnings,
            guessed_encoding: sheet.guessed_encoding(),
            cells: MeasuredCells { path: path.into(), ..MeasuredCells::default() },
            owners: Vec::new(),
            positions: Vec::new(),
            counts: Vec::new(),
            first_line: None,
            gaps: Vec::new(),
            fault_count: 0,
            first_faults: Vec::new(),
            is_spoilt: false,
        })
    }

    /// Takes the row's look, or notes its fault.
    fn add(&mut self, row: &Row) -> Result<()> {
        let Err(fault) = row.read(|row| self.add_look(row)) else { return Ok(()) };
        if self.is_spoilt {
            return Err(fault);
        }
        self.fault_count += 1;
        if self.first_faults.len() < FAULTS_NAMED {
            self.first_faults.push(fault);
        }
        Ok(())
    }

    fn add_look(&mut self, row: &Row) -> Result<()> {
        self.first_line.get_or_insert_with(|| row.line());
        let cell = self.cell_of(row)?;
        if self.guessed_encoding && !self.cells.names[cell].is_ascii() {
            self.is_spoilt = true;
            bail!("the cell's name is in a legacy code page; save the file as UTF-8");
        }
        let Some(look) = self.columns.look(row)? else {
            self.gaps.push(row.line());
            return Ok(());
        };
        if self.counts[cell] == MAX_LOOKS {
            self.is_spoilt = true;
            let name = &self.cells.names[cell];
            bail!(
                "cell `{name}` has more than {MAX_LOOKS} looks, the limit; average them, or if they \
                 lie at several places, give each place its own name"
            );
        }
        self.counts[cell] += 1;
        self.owners.push(cell);
        self.positions.extend(self.columns.position.as_mut().map(|columns| columns.read(row)));
        if let Some(times) = &mut self.times {
            times.add(cell, row);
        }
        if let Some(land_fractions) = &mut self.land_fractions {
            land_fractions.add(cell, row);
        }
        self.cells.looks.push(look);
        Ok(())
    }

    /// The index of the row's cell, which is added if it is new.
    fn cell_of(&mut self, row: &Row) -> Result<usize> {
        let Self { columns, cells, counts, .. } = self;
        let name = row.text(columns.cell)?;
        if name.is_empty() {
            bail!("the cell has no name; fill the `cell` column on every row");
        }
        let place = columns.place.as_ref().map(|place| place.read(row)).transpose()?;
        // A cell's looks mostly stand together, which saves a search.
        let cell = match cells.names.last() {
            Some(last) if last == name => cells.names.len() - 1,
            _ => cells.names.insert_full(name.into()).0,
        };
        let is_new = cell == counts.len();
        if is_new {
            counts.push(0);
            cells.places.extend(place);
        }
        if place.is_some_and(|place| place != cells.places[cell]) {
            bail!("cell `{name}` had another row and column above; give each place its own cell");
        }
        Ok(cell)
    }

    /// The names of the columns that are not read.
    fn ignored<'s>(&self, sheet: &'s Sheet) -> Vec<&'s str> {
        let Columns { cell, sigma0, incidence, azimuth, polarization, kp, .. } = self.columns;
        let mut read = vec![cell, sigma0, incidence, azimuth, polarization];
        read.extend(kp);
        read.extend(self.columns.variance.iter().flat_map(|kp| [kp.alpha, kp.beta, kp.gamma]));
        read.extend(self.columns.place.iter().flat_map(|place| [place.row, place.column]));
        read.extend(self.columns.position.iter().flat_map(PositionColumns::columns));
        read.extend(self.times.iter().flat_map(Times::columns));
        read.extend(self.land_fractions.iter().map(|land| land.column));
        let names = sheet.names().iter().enumerate();
        let unread = names.filter(|(column, name)| !read.contains(column) && !name.is_empty());
        unread.map(|(_, name)| name.as_str()).collect()
    }

    /// Refuses what is wrong with the file as a whole.
    fn check(&self) -> Result<()> {
        let looks = &self.cells.looks;
        // When most looks are wrong the file is, as with decibels under `sigma0`.
        if self.fault_count > looks.len() {
            return Err(self.first_faults[0].clone());
        }
        if looks.is_empty() {
            bail!("there are no complete looks under the header; add one a row");
        }
        let first_line = self.first_line.unwrap_or(0);
        if 2 * self.seawinds_looks() > looks.len() {
            bail!(
                "from line {first_line}: most kp_alpha values are from 1 to 2; {SEAWINDS_ADVICE}"
            );
        }
        check_units(looks, self.columns.in_decibels)
            .map_err(|error| invalid!("from line {first_line}: {error}"))
    }

    /// How many looks seem to have SeaWinds' `kp_alpha`.
    fn seawinds_looks(&self) -> usize {
        if self.columns.variance.is_none() {
            return 0;
        }
        let alphas = self.cells.looks.iter().map(|look| look.variance.fading);
        alphas.filter(|alpha| SEAWINDS_ALPHA.contains(alpha)).count()
    }

    fn warn_of_doubtful_looks(&mut self) {
        if let count @ 1.. = self.seawinds_looks() {
            self.cells.warn(format!(
                "{count} looks have a kp_alpha from 1 to 2, and count for little; {SEAWINDS_ADVICE}"
            ));
        }
        for fault in &self.first_faults {
            self.cells.warn(format!("skipped the look on {fault}"));
        }
        if self.fault_count > FAULTS_NAMED {
            let more = self.fault_count - FAULTS_NAMED;
            self.cells.warn(format!("skipped {more} more faulty looks"));
        }
        if let Some(first) = self.gaps.first() {
            let count = self.gaps.len();
            self.cells.warn(format!(
                "{count} looks lack a value and were skipped, the first on line {first}"
            ));
        }
    }

    /// The cells, with each one's looks together, and its position, time and land.
    fn finish(self) -> Result<MeasuredCells> {
        let Self { mut cells, owners, mut positions, counts, mut warnings, .. } = self;
        if let Some(times) = self.times {
            cells.time_fault = times.fault();
            cells.times = times.finish(counts.len(), &mut warnings);
        }
        if let Some(land_fractions) = self.land_fractions {
            cells.land_fractions = land_fractions.finish(counts.len(), &mut warnings);
        }
        warnings.into_iter().for_each(|warning| cells.warn(warning));
        if !owners.is_sorted() {
            let mut order: Vec<usize> = (0..owners.len()).collect();
            order.sort_by_key(|&look| owners[look]);
            cells.looks = order.iter().map(|&look| cells.looks[look]).collect();
            positions = order.iter().filter_map(|&look| positions.get(look).copied()).collect();
        }
        cells.ends = counts;
        for cell in 1..cells.ends.len() {
            cells.ends[cell] += cells.ends[cell - 1];
        }
        if let Some(position) = self.columns.position {
            cells.position_fault = position.fault;
            cells.locate(&positions)?;
        }
        Ok(cells)
    }
}

impl MeasuredCells {
    /// Reads a CSV file with one look a row; `docs/formats.md` lists its columns.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref()).map_err(|error| error.in_file(path.as_ref()))
    }

    fn parse(path: &Path) -> Result<Self> {
        let sheet = Sheet::read(path, &LOOK_COLUMNS)?;
        let mut reading = Reading::new(&sheet, path)?;
        let mut rows = sheet.rows();
        while let Some(row) = rows.next_data(|name| reading.cells.names.contains(name))? {
            reading.add(&row)?;
        }
        match commented_out_warning(&rows.commented_out) {
            Some(warning) if reading.cells.names.is_empty() => bail!("{warning}"),
            Some(warning) => reading.cells.warn(warning),
            None => {}
        }
        reading.check()?;
        reading.warn_of_doubtful_looks();
        let ignored = reading.ignored(&sheet);
        let mut cells = reading.finish()?;
        cells.looks_note = note(&cells, &ignored);
        Ok(cells)
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.warnings.push(format!("{}: {warning}", self.path.display()));
    }
}

/// The times that were read and the columns that were not, if there are any of either.
fn note(cells: &MeasuredCells, ignored: &[&str]) -> Option<String> {
    let times = || cells.times.iter().flatten().copied();
    let measured = times().min().zip(times().max()).map(|(first, last)| {
        let until = if last > first { format!(" to {}", unix_label(last)) } else { String::new() };
        format!("the cells' time is {}{until} UTC", unix_label(first))
    });
    let ignored =
        (!ignored.is_empty()).then(|| format!("ignored columns: `{}`", ignored.join("`, `")));
    let parts: Vec<String> = measured.into_iter().chain(ignored).collect();
    (!parts.is_empty()).then(|| format!("{}: {}", cells.path.display(), parts.join("; ")))
}

/// Nothing tells a look that is commented out from one whose cell is named `# 12`.
fn commented_out_warning(lines: &[usize]) -> Option<String> {
    Some(format!(
        "{} looks start with `# ` and were skipped as comments, the first on line {}; if that is \
         part of a cell's name, put the name in quotes",
        lines.len(),
        lines.first()?
    ))
}

/// Catches wrong units that no single value gives away.
fn check_units(looks: &[Look], in_decibels: bool) -> Result<()> {
    // In a light wind an honest Kp can pass 1, but not for most looks.
    let very_noisy = looks.iter().filter(|look| look.variance.fading >= 1.0).count();
    if 2 * very_noisy > looks.len() {
        bail!(
            "most kp values are 1 or more, which looks like percent; write 10% as 0.1, and \
             kp_alpha as the square of that"
        );
    }
    if looks.len() > 1 && looks.iter().all(|look| look.azimuth.0.abs() <= TAU + 0.01) {
        bail!("every azimuth_deg is within ±2π, which looks like radians; give angles in degrees");
    }
    if in_decibels && looks.iter().all(|look| LINEAR_AS_DECIBELS.contains(&look.sigma0)) {
        bail!(
            "every sigma0_db is between −0.1 and 1, which looks linear; name the column `sigma0`"
        );
    }
    Ok(())
}
