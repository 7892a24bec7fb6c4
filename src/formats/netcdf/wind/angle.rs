//! The angle of a grid's x axis at each cell, in degrees anticlockwise from east.

use std::ops::Range;

use glam::{DVec2, DVec3};
use ndarray::{Array2, Zip};

use super::curvilinear::positions;
use super::cut::Cut;
use super::place::Place;
use super::source::Entry;
use super::units;
use super::values::Limits;
use super::variable::{Dimension, Variable, is_among, mentions};
use crate::error::Result;
use crate::wind::Position;

/// The first words of the usual names of a grid's dimensions.
const X_NAMES: &str = "x xc xi xgrid rlon lon longitude west i ni nx";
const Y_NAMES: &str = "y yc eta ygrid rlat lat latitude south j nj ny";
/// An axis runs clearly east if its eastward part is this on average, as within 60°.
const CLEARLY_EAST: f64 = 0.5;

/// The variables in which a model gives its grid's angle.
pub(super) enum Stored<'f> {
    /// WRF's SINALPHA and COSALPHA.
    SineAndCosine([&'f Variable<'f>; 2]),
    /// CF's angle of rotation, or ROMS's `angle`.
    Angle(&'f Variable<'f>),
}

/// Radars have angles too, so ROMS's is known by its description, or else by its dimensions.
fn is_grid_angle(variable: &Variable) -> bool {
    let description = variable.description();
    let is_clockwise =
        mentions(&description, "clockwise") && !mentions(&description, "anti counter");
    let is_from_east = mentions(&description, "east") && !mentions(&description, "north azimuth");
    let is_on_roms_grid = variable.dimensions.iter().any(|d| d.name == "xi_rho");
    let is_roms =
        variable.name().eq_ignore_ascii_case("angle") && (is_from_east || is_on_roms_grid);
    variable.text("standard_name") == "angle_of_rotation_from_east_to_x" || is_roms && !is_clockwise
}

impl<'f> Stored<'f> {
    /// Searches the wind's own file first, and then any that holds its grid.
    pub(super) fn find(entries: &[Entry<'f>], wind: Entry<'f>) -> Option<Self> {
        let fits = |other: &&Variable| {
            other
                .dimensions
                .iter()
                .all(|dimension| dimension.len == 1 || wind.variable.spans(dimension))
        };
        let anywhere = entries.iter().map(|entry| entry.variable).filter(fits);
        let candidates: Vec<_> = wind.within().into_iter().chain(anywhere).collect();
        let named = |name| candidates.iter().copied().find(|v| v.name().eq_ignore_ascii_case(name));
        match (named("SINALPHA"), named("COSALPHA")) {
            (Some(sine), Some(cosine)) => Some(Self::SineAndCosine([sine, cosine])),
            _ => candidates.iter().copied().find(|v| is_grid_angle(v)).map(Self::Angle),
        }
    }

    /// The angles of a block. They are NaN where they are missing, or have no unit.
    pub(super) fn read(&self, cut: &Cut, part: &[Range<usize>; 2]) -> Result<Array2<f64>> {
        let values = |variable| -> Result<Array2<f64>> {
            let cells = cut.read(variable, part, Limits::Kept)?;
            let mut values = Array2::zeros((part[0].len(), part[1].len()));
            values.zip_mut_with(&cells, |value, cell| *value = cell.unwrap_or(f64::NAN));
            Ok(values)
        };
        Ok(match *self {
            Self::SineAndCosine([sine, cosine]) => Zip::from(&values(sine)?)
                .and(&values(cosine)?)
                .map_collect(|&sine, &cosine| angle_of(DVec2::new(cosine, sine))),
            Self::Angle(angle) => {
                values(angle)? * units::degrees(&angle.units()).unwrap_or(f64::NAN)
            }
        })
    }
}

/// The angle of a vector whose parts are east and north, or NaN if it has no length.
fn angle_of(heading: DVec2) -> f64 {
    if heading == DVec2::ZERO { f64::NAN } else { heading.to_angle().to_degrees() }
}

/// Which way a step in space leads from a place, as a unit vector of east and north, or else zero.
fn heading(from: Position, step: DVec3) -> DVec2 {
    let east = DVec3::new(-from.longitude.sin(), from.longitude.cos(), 0.0);
    let north = from.vector().cross(east);
    DVec2::new(step.dot(east), step.dot(north)).normalize_or_zero()
}

/// Which way the row number rises at each cell, and which way the column number does.
fn index_headings(places: &Array2<Position>) -> [Array2<DVec2>; 2] {
    let points = places.mapv(Position::vector);
    [(1, 0), (0, 1)].map(|(down, across)| {
        Array2::from_shape_fn(points.dim(), |(row, column)| {
            let here = points[(row, column)];
            let point = |at| points.get(at).copied().filter(|p: &DVec3| p.is_finite());
            let ahead = point((row + down, column + across));
            let behind = point((row.wrapping_sub(down), column.wrapping_sub(across)));
            heading(places[(row, column)], ahead.unwrap_or(here) - behind.unwrap_or(here))
        })
    })
}

/// Whether a dimension is the grid's x or its y, if the file says.
fn is_x(entry: Entry, dimension: &Dimension) -> Option<bool> {
    let axis = entry.axis(dimension);
    let marks = axis.map(|axis| format!("{} {}", axis.text("axis"), axis.text("standard_name")));
    let marks = marks.unwrap_or_default();
    let name = dimension.name.to_lowercase();
    let word = name.split('_').next()?.trim_end_matches(char::is_numeric);
    if mentions(&marks, "x longitude y latitude") {
        return Some(mentions(&marks, "x longitude"));
    }
    (is_among(word, X_NAMES) || is_among(word, Y_NAMES)).then(|| is_among(word, X_NAMES))
}

/// +1 if a dimension's coordinate rises, and −1 if it falls. A mere count that rises says nothing.
fn sense(entry: Entry, dimension: &Dimension) -> Option<f64> {
    let axis = entry.axis(dimension)?;
    let values = axis.all_values().ok()?;
    let rising = values.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falling = values.windows(2).filter(|pair| pair[0] > pair[1]).count();
    if falling > rising {
        return Some(-1.0);
    }
    (rising > falling && !["", "1"].contains(&axis.units().as_str())).then_some(1.0)
}

/// How the grid's x axis lies in the file.
#[derive(Clone, Copy, PartialEq)]
struct XAxis {
    /// 0 if the row number changes along it, and 1 if the column number does.
    dimension: usize,
    /// +1 if that number rises along it, or else −1.
    sense: f64,
}

impl XAxis {
    /// For a grid that is stored as its mirror image, with no coordinates to say how. Mostly its
    /// rows run from the north; failing that, the axis that runs east is the best guess.
    fn guess(
        named: Option<usize>,
        headings: &[Array2<DVec2>; 2],
        warnings: &mut Vec<String>,
    ) -> Self {
        let eastward = |axis: Self| {
            let headings = &headings[axis.dimension];
            let known = headings.iter().filter(|heading| **heading != DVec2::ZERO).count();
            axis.sense * headings.iter().map(|heading| heading.x).sum::<f64>() / known as f64
        };
        let usual = Self { dimension: named.unwrap_or(1), sense: 1.0 };
        let mut best = usual;
        for dimension in named.map_or(0..=1, |dimension| dimension..=dimension) {
            for axis in [1.0, -1.0].map(|sense| Self { dimension, sense }) {
                if eastward(axis) > eastward(best).max(CLEARLY_EAST) {
                    best = axis;
                }
            }
        }
        if best != usual || eastward(best) < CLEARLY_EAST {
            warnings.push(
                "the wind is relative to the grid, and which way its x axis runs had to be \
                 guessed; add the grid's x and y coordinates to the file"
                    .into(),
            );
        }
        best
    }
}

/// How a grid lies on the Earth.
pub(super) struct Orientation {
    /// NaN where the positions do not show it.
    pub(super) angles: Array2<f64>,
    /// Whether y points to the right of x, and not to its left as on a map.
    pub(super) is_mirrored: bool,
}

/// The orientation of a block, from its positions. A list of places, or a single line, shows none.
pub(super) fn from_positions(
    entry: Entry,
    cut: &Cut,
    part: &[Range<usize>; 2],
    warnings: &mut Vec<String>,
) -> Result<Option<Orientation>> {
    let Some(place) = Place::find(entry)? else { return Ok(None) };
    let [latitudes, longitudes] = positions(&place, cut, part, warnings)?;
    let places = Zip::from(&latitudes).and(&longitudes).map_collect(|&a, &b| Position::new(a, b));
    if let Some(pole) = &place.pole {
        // The y axis leads to the grid's pole.
        let pole = pole.position().vector();
        let angles = places.mapv(|at| angle_of(-heading(at, pole).perp()));
        return Ok(Some(Orientation { angles, is_mirrored: false }));
    }
    Ok(match &cut.plane {
        [Some(rows), Some(columns)] if rows.len > 1 && columns.len > 1 => {
            Some(from_neighbours(entry, [rows, columns], &places, warnings))
        }
        _ => None,
    })
}

fn from_neighbours(
    entry: Entry,
    plane: [&Dimension; 2],
    places: &Array2<Position>,
    warnings: &mut Vec<String>,
) -> Orientation {
    let headings = index_headings(places);
    let named = match plane.map(|dimension| is_x(entry, dimension)) {
        [_, Some(true)] | [Some(false), _] => Some(1),
        [_, Some(false)] | [Some(true), _] => Some(0),
        [None, None] => None,
    };
    // +1 if the other index rises to the left of this one, or else −1.
    let handedness = |dimension: usize| {
        let pairs = headings[dimension].iter().zip(&headings[1 - dimension]);
        pairs.map(|(this, other)| this.perp_dot(*other)).sum::<f64>().signum()
    };
    let dimension = named.unwrap_or(1);
    let x_sense = sense(entry, plane[dimension]);
    let y_sense = sense(entry, plane[1 - dimension]);
    let hand = handedness(dimension);
    let is_mirrored = x_sense.zip(y_sense).is_some_and(|(x, y)| x * y * hand < 0.0);
    let x = match x_sense.or(y_sense.map(|y| y * hand)) {
        Some(sense) if named.is_some() || !is_mirrored => XAxis { dimension, sense },
        None if hand > 0.0 => XAxis { dimension, sense: 1.0 },
        _ => XAxis::guess(named, &headings, warnings),
    };
    // Both axes count, since not every projection keeps them square.
    let hand = handedness(x.dimension);
    let angles = Zip::from(&headings[x.dimension])
        .and(&headings[1 - x.dimension])
        .map_collect(|&along, &across| angle_of(x.sense * (along - hand * across.perp())));
    Orientation { angles, is_mirrored: is_mirrored && named.is_some() }
}
