//! Where measured cells are, from the positions of their looks.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::optional::Optional;
use super::sheet::{Row, Sheet, parse_number, shown};
use crate::error::{Result, bail};
use crate::retrieval::{Look, MeasuredCells};
use crate::units::Degrees;
use crate::wind::Position;

const LATITUDE: Optional = Optional {
    names: "latitude lat latitudes lats",
    qualifiers: "deg degree degrees degn dd north n rad radians cell wvc centre center",
    signs: "latitude lat",
    proper: "latitude",
};
const LONGITUDE: Optional = Optional {
    names: "longitude lon long lng longitudes lons",
    qualifiers: "deg degree degrees dege dd east e rad radians cell wvc centre center",
    signs: "longitude lon",
    proper: "longitude",
};
/// Neighbouring cells that lie this far apart are not in radians: 100 km would read as 1.7.
const LEAST_SPACING_KM: f64 = 2.0;
/// A look may give its own footprint's position, but no further than this from the cell's other
/// looks: just over the diagonal of a 50 km cell.
const WIDEST_CELL_KM: f64 = 75.0;
/// Rounding alone may put a cell's centre in two places this far apart.
const ROUNDING_KM: f64 = 5.0;
/// Looks whose azimuths differ by this much are different pulses, with different footprints.
const ANOTHER_VIEW: Degrees = Degrees(20.0);

/// What tells latitude from longitude.
struct Axis {
    column: Optional,
    /// The letters of the positive hemisphere and of the negative one, in both cases.
    positive: [char; 2],
    negative: [char; 2],
    greatest_deg: f64,
}

const AXES: [Axis; 2] = [
    Axis { column: LATITUDE, positive: ['N', 'n'], negative: ['S', 's'], greatest_deg: 90.0 },
    Axis { column: LONGITUDE, positive: ['E', 'e'], negative: ['W', 'w'], greatest_deg: 720.0 },
];

impl Axis {
    /// An angle such as `40.5°`, `40.5S` or `S 40.5`. One with both a sign and a letter is unclear.
    fn lettered(&self, text: &str) -> Option<f64> {
        let number = |text: &str| parse_number(text.trim_matches([' ', '°']));
        let without = |letters| text.strip_suffix(letters).or(text.strip_prefix(letters));
        let size = |letters| number(without(letters)?).filter(|size| size.is_sign_positive());
        number(text).or(size(self.positive)).or(size(self.negative).map(|size| -size))
    }
}

/// A column of latitudes or longitudes.
#[derive(Clone, Copy)]
struct AngleColumn {
    column: usize,
    in_radians: bool,
}

pub(super) struct PositionColumns {
    /// Along each of [`AXES`].
    angles: [Option<AngleColumn>; 2],
    /// What is wrong with the first position that cannot be read.
    pub(super) fault: Option<String>,
}

impl PositionColumns {
    pub(super) fn find(sheet: &Sheet, warnings: &mut Vec<String>) -> Option<Self> {
        let angles = AXES.map(|axis| {
            let column = axis.column.find(sheet, warnings)?;
            Some(AngleColumn { column, in_radians: sheet.names()[column].contains("rad") })
        });
        angles.iter().any(Option::is_some).then_some(Self { angles, fault: None })
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.angles.iter().flatten().map(|angle| angle.column)
    }

    /// A look can be inverted without a position, so one that makes no sense is merely unknown.
    pub(super) fn read(&mut self, row: &Row) -> Position {
        let [latitude, longitude] = [0, 1].map(|axis| self.degrees(axis, row).unwrap_or(f64::NAN));
        Position::new(latitude, longitude)
    }

    fn degrees(&mut self, axis: usize, row: &Row) -> Option<f64> {
        let (angle, axis) = (self.angles[axis], &AXES[axis]);
        let name = axis.column.proper;
        let Some(AngleColumn { column, in_radians }) = angle else {
            self.fault.get_or_insert_with(|| format!("there is no column `{name}`; add it"));
            return None;
        };
        let text = row.text(column).unwrap_or_default();
        let value = parse_number(text).or_else(|| axis.lettered(text));
        let degrees = value.map(|value| if in_radians { value.to_degrees() } else { value });
        let degrees = degrees.filter(|degrees| degrees.abs() <= axis.greatest_deg);
        if degrees.is_none() && self.fault.is_none() {
            self.fault = Some(format!(
                "line {} has the {name} `{}`; write it as a number of degrees, such as -40.5, with \
                 latitude from −90 to 90",
                row.line(),
                shown(text)
            ));
        }
        degrees
    }
}

/// The mean of the known positions of a cell's looks. Longitude keeps the first one's turn.
fn centre(positions: &[Position]) -> Position {
    let known = || positions.iter().filter(|position| position.is_known());
    let Some(&first) = known().next() else {
        return positions.first().copied().unwrap_or(Position::new(f64::NAN, f64::NAN));
    };
    let count = known().count() as f64;
    let north: f64 = known().map(|at| (at.latitude - first.latitude).0).sum();
    let east: f64 = known().map(|at| (at.longitude - first.longitude).wrapped().0).sum();
    Position::new(first.latitude.0 + north / count, first.longitude.0 + east / count)
}

/// How far apart a cell's looks lie, in km, if they cannot belong to one cell.
fn distance_between_places(looks: &[Look], positions: &[Position]) -> Option<f64> {
    let known = || looks.iter().zip(positions).filter(|(_, position)| position.is_known());
    let (_, &first) = known().next()?;
    let elsewhere = known().filter(|&(_, &position)| position != first);
    let distance = elsewhere.map(|(_, at)| at.distance_km(first)).reduce(f64::max)?;
    // A position that two views share is the centre of a cell, and not of a footprint.
    let is_centre = |(look, position): (&Look, &Position)| {
        let turn = |other: &Look| (other.azimuth - look.azimuth).wrapped().0.abs();
        known().any(|(other, at)| at == position && turn(other) >= ANOTHER_VIEW.0)
    };
    let limit = if known().all(is_centre) { ROUNDING_KM } else { WIDEST_CELL_KM };
    (distance > limit).then_some(distance)
}

impl MeasuredCells {
    /// Gives each cell a position, from those of its looks. A name that is used at several places
    /// loses its looks, and if most names are, the file is refused.
    pub(super) fn locate(&mut self, of_looks: &[Position]) -> Result<()> {
        let mut repeated = Vec::new();
        let mut first_fault = None;
        let mut unknown = 0;
        for cell in 0..self.names.len() {
            let positions = &of_looks[self.span_of(cell)];
            let centre = centre(positions);
            unknown += usize::from(!centre.is_known() && !positions.is_empty());
            self.positions.push(centre);
            if let Some(distance) = distance_between_places(self.looks_of(cell), positions) {
                repeated.push(cell);
                first_fault.get_or_insert_with(|| format!(
                    "cell `{}` has looks at places {distance:.0} km apart; correct their latitude \
                     and longitude, or give each place its own name",
                    self.names[cell]
                ));
            }
        }
        if let Some(fault) = first_fault {
            if 2 * repeated.len() > self.names.len() {
                bail!("{fault}");
            }
            self.drop_looks_of(&repeated);
            self.warn(format!(
                "skipped {} cells that lie at several places: {fault}",
                repeated.len()
            ));
        }
        if let (1.., Some(fault)) = (unknown, &self.position_fault) {
            self.warn(format!(
                "{unknown} cells have no position, so they are not checked for land: {fault}"
            ));
        }
        if self.may_be_in_radians() {
            self.warn(
                "every latitude is within ±π/2 and every longitude within ±2π, which looks like \
                 radians; they are read as degrees, in the Gulf of Guinea, so give degrees, or \
                 name the columns `latitude_rad` and `longitude_rad`"
                    .into(),
            );
        }
        Ok(())
    }

    /// Whether the positions are small enough, and their spacing does not show them to be degrees.
    fn may_be_in_radians(&self) -> bool {
        let is_small =
            |at: &Position| at.latitude.0.abs() <= FRAC_PI_2 && at.longitude.0.abs() <= TAU;
        if !self.has_positions() || !self.positions.iter().filter(|at| at.is_known()).all(is_small)
        {
            return false;
        }
        let spacing_km = |(places, positions): (&[[i64; 2]], &[Position])| {
            let steps = (places[0][0] - places[1][0]).abs() + (places[0][1] - places[1][1]).abs();
            (steps == 1).then(|| positions[0].distance_km(positions[1]))
        };
        let neighbours = self.places.windows(2).zip(self.positions.windows(2));
        let least_km = neighbours.filter_map(spacing_km).reduce(f64::min);
        least_km.is_none_or(|km| km < LEAST_SPACING_KM)
    }

    /// Takes the looks from `cells`, which are in rising order.
    fn drop_looks_of(&mut self, cells: &[usize]) {
        let mut kept = Vec::new();
        let mut ends = Vec::new();
        for cell in 0..self.names.len() {
            if cells.binary_search(&cell).is_err() {
                kept.extend(self.looks_of(cell));
            }
            ends.push(kept.len());
        }
        self.looks = kept;
        self.ends = ends;
    }
}
