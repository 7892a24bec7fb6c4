//! Where a variable is in the vertical, however that is marked.

use super::dates::is_time;
use super::place::Place;
use super::source::{Entry, entries};
use super::units;
use super::variable::{Dimension, Variable, is_among, mentions};

#[derive(Clone, PartialEq)]
pub(super) enum Level {
    Unknown,
    /// Metres above the surface; of several heights, the nearest to 10 m.
    Height(f64),
    /// One pressure or model level, in words.
    Single(String),
    /// One level that has only a small number, or none, and may stand for the surface.
    Numbered(String),
    /// Several pressure or model levels, and the lowest in words.
    Stack(String),
}

const HEIGHTS: &str = "height heights heightaboveground altitude alt z zlev agl";
const LEVELS: &str = "level levels lev levs ilev mlev nlev nz plev lv layer bottom_top hybrid sigma \
    eta_level pressure pres isobaric isobaricinhpa isobaricinpa theta depth s_rho atmosphere";

impl Level {
    /// How far from 10 m: a class, and centimetres within it.
    pub(super) fn remoteness(&self) -> (u8, u64) {
        match *self {
            Self::Height(height) if (height - 10.0).abs() > 0.5 => {
                (1, (100.0 * (height - 10.0).abs()) as u64)
            }
            Self::Unknown | Self::Height(_) => (0, 0),
            Self::Single(_) | Self::Numbered(_) => (2, 0),
            Self::Stack(_) => (3, 0),
        }
    }

    /// Whether the two may be the same, though each component has a coordinate of its own.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Single(a), Self::Single(b)) => a.rsplit('=').next() == b.rsplit('=').next(),
            (Self::Height(_) | Self::Single(_), Self::Height(_) | Self::Single(_)) => {
                self.warning() == other.warning()
            }
            _ => true,
        }
    }

    pub(super) fn warning(&self) -> Option<String> {
        let place = match self {
            Self::Height(height) if self.remoteness().0 > 0 => format!("{} m", *height as f32),
            Self::Single(level) | Self::Numbered(level) | Self::Stack(level) => level.clone(),
            _ => return None,
        };
        Some(format!("the wind is at {place}, and is used as if it were at 10 m"))
    }

    /// The level of a variable. `by_name` is the number in a name such as `u100` or `U850`.
    pub(super) fn of(entry: Entry, by_name: Option<f64>) -> Self {
        let variable = entry.variable;
        let stated = in_words(&variable.description()).or_else(|| {
            by_name.map(|number| match number {
                ..=200.0 => Self::Height(number),
                _ => Self::Single(format!("{number} hPa")),
            })
        });
        let stated = stated.or_else(|| in_words(&variable.name().to_lowercase()));
        let along = variable.dimensions.iter().filter_map(|d| Some(along(entry, d)?.0));
        let scalars = entry.near(|other| other.dimensions.is_empty());
        let listed = scalars.iter().filter(|scalar| entry.has_coordinate(scalar));
        // Averaging a dimension away leaves a scalar that no variable lists.
        let mut strays = scalars.iter().filter(|scalar| {
            is_among(&scalar.name().to_lowercase(), "height level lev plev pressure_level")
                && !entries(std::slice::from_ref(entry.source)).any(|e| e.has_coordinate(scalar))
        });
        let scalar = |scalar: &&Variable| Some(coordinate(scalar.name(), Some(scalar), 1)?.0);
        let marked = along.chain(listed.filter_map(scalar)).max_by_key(Self::remoteness);
        let vague = |level: &Self| matches!(level, Self::Numbered(_)) && stated.is_some();
        let marked = marked.or_else(|| in_attributes(variable)).filter(|level| !vague(level));
        // A level that follows the terrain has a height or a pressure for each cell.
        let by_cell = || {
            let is_vertical =
                |v: &Variable| is_among(&v.text("standard_name"), "height air_pressure");
            entry.near(|v| is_vertical(v) && entry.names("coordinates", v)).iter().find_map(scalar)
        };
        marked
            .or(stated)
            .or_else(by_cell)
            .or_else(|| strays.find_map(scalar))
            .unwrap_or(Self::Unknown)
    }
}

/// The level and the index to take along a dimension, if that is vertical.
pub(super) fn along(entry: Entry, dimension: &Dimension) -> Option<(Level, usize)> {
    // The heights of a row of stations, or of one buoy in time, make no vertical dimension.
    let place = Place::find(entry).ok().flatten();
    if place.is_some_and(|place| place.spans(dimension)) || is_time(entry, dimension) {
        return None;
    }
    let auxiliary = entry.near(|other| {
        other.dimensions == std::slice::from_ref(dimension) && entry.has_coordinate(other)
    });
    let levels =
        auxiliary.iter().filter_map(|other| coordinate(other.name(), Some(other), dimension.len));
    levels
        .min_by_key(|(level, _)| !matches!(level, Level::Height(_)))
        .or_else(|| coordinate(&dimension.name, None, dimension.len))
}

/// Reads a coordinate as a vertical one, with the index that is nearest the surface.
fn coordinate(name: &str, variable: Option<&Variable>, len: usize) -> Option<(Level, usize)> {
    let text = |attribute| variable.map(|v| v.text(attribute)).unwrap_or_default();
    let (units, positive, standard) = (text("units"), text("positive"), text("standard_name"));
    let label = format!("{} {standard}", name.replace(char::is_numeric, ""));
    let is_pressure = units::pascals(&units).is_some();
    let is_marked = is_pressure || text("axis") == "z" || is_among(&positive, "up down");
    let is_height = mentions(&label, HEIGHTS) && !mentions(&label, "hybrid");
    let is_level = mentions(&label, LEVELS) || mentions(&text("long_name"), "level levels");
    if !(is_marked || is_height || is_level) || standard.starts_with("surface_") {
        return None;
    }
    let values = variable.and_then(|v| v.all_values().ok()).unwrap_or_default();
    let nearest = |to: f64| {
        let known = values.iter().copied().enumerate().filter(|(_, value)| !value.is_nan());
        known.min_by(|a, b| (a.1 - to).abs().total_cmp(&(b.1 - to).abs()))
    };
    let metres = units::metres(&units).or((units.is_empty() && is_height).then_some(1.0));
    if let Some(metres) = metres.map(|size| if positive == "down" { -size } else { size })
        && let Some((index, height)) = nearest(10.0 / metres)
    {
        return Some((Level::Height(height * metres + 0.0), index));
    }
    let downward = is_pressure || positive == "down" || mentions(&label, "sigma hybrid plev");
    let lowest = nearest(if downward { 1e7 } else { -1e7 });
    let units = if is_pressure { format!(" {}", units.replace("pa", "Pa")) } else { String::new() };
    let words = match lowest {
        Some((_, value)) => format!("level `{name}` = {}{units}", value as f32),
        None => format!("the first level of `{name}`"),
    };
    let (index, value) = lowest.unwrap_or_default();
    let level = match len {
        2.. => Level::Stack(words),
        _ if downward || !standard.is_empty() || value > 10.0 => Level::Single(words),
        _ => Level::Numbered(words),
    };
    Some((level, index))
}

/// The level in text such as `100 metre wind`, `u at 850 hPa` or `sigma level 0.995`.
fn in_words(text: &str) -> Option<Level> {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
    let characters: Vec<char> = text.chars().collect();
    let kind = |c: &char| (is_numeric(*c), c.is_alphabetic() || *c == '/');
    let words = characters.chunk_by(|a, b| kind(a) == kind(b));
    let words: Vec<String> =
        words.filter(|word| kind(&word[0]) != (false, false)).map(String::from_iter).collect();
    let word = |i: usize| words.get(i).map_or("", String::as_str);
    let numbered = (0..words.len()).find_map(|i| {
        let number: f64 =
            Some(word(i)).filter(|word| word.starts_with(is_numeric))?.parse().ok()?;
        let (before, unit) = (word(i.wrapping_sub(1)), word(i + 1));
        match units::metres(unit) {
            // `3 m s-1` is a speed, and `25 km` alone is a resolution.
            Some(_) if word(i + 2) == "s" => None,
            Some(size) if size == 1.0 || before == "at" || word(i + 2) == "above" => {
                Some(Level::Height(number * size))
            }
            _ if units::pascals(unit).is_some() => {
                Some(Level::Single(format!("{number} {}", unit.replace("pa", "Pa"))))
            }
            _ if before == "sigma" || unit == "sigma" || before == "level" && i > 1 => {
                let is_processing = number.fract() == 0.0 && number <= 4.0;
                (!is_processing).then(|| Level::Single(format!("level {number}")))
            }
            _ => None,
        }
    });
    numbered.or_else(|| {
        let aloft = ["model_level", "sigma_level", "hybrid_level", "pressure_level", "tropopause"];
        let kind = aloft.into_iter().find(|kind| mentions(text, kind))?;
        Some(Level::Single(format!("a {}", kind.replace('_', " "))))
    })
}

/// The level in an attribute such as `level`, `height` or `GRIB_typeOfLevel`.
fn in_attributes(variable: &Variable) -> Option<Level> {
    let levels = variable.attributes.names().filter_map(|name| {
        let is_height = mentions(name, "height altitude");
        if !is_height && !mentions(name, "level lev plev pressure typeoflevel")
            || mentions(name, "processing compression deflate quality confidence")
        {
            return None;
        }
        let text = variable.text(name);
        let words = |value: &str| format!("level {value} (attribute `{name}`)");
        match variable.number(name) {
            Ok(Some(_)) if mentions(name, "type indicator code") => None,
            Ok(Some(height)) if is_height => Some(Level::Height(height)),
            Ok(Some(0.0 | 10.0) | None) => None,
            Ok(Some(level @ 1.0..10.0)) => Some(Level::Numbered(words(&level.to_string()))),
            Ok(Some(level)) => Some(Level::Single(words(&(level as f32).to_string()))),
            Err(_) => in_words(&format!("at {text}")).or_else(|| {
                let aloft = "isobaric isobaricinhpa pressure hybrid sigma theta tropopause model \
                    boundary max_wind maxwind";
                mentions(&text, aloft).then(|| Level::Single(words(&text)))
            }),
        }
    });
    levels.max_by_key(Level::remoteness)
}
