//! What a variable's name and attributes say about its part in a wind.

use super::Convention;
use super::frame::{self, Frame};
use super::level::Level;
use super::source::Entry;
use super::units;
use super::variable::{Variable, is_among, mentions};
use crate::formats::plain_name;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    East,
    North,
    Speed,
    Direction,
}

/// For each role: CF standard names; usual names, less digits and underscores; and words of a long
/// name. "Direction from north" is a direction, so that role comes first.
const CLUES: [(Role, [&str; 3]); 4] = [
    (
        Role::Direction,
        [
            "wind_from_direction wind_to_direction",
            "wdir wd dd dir direction winddir winddirection windfromdirection windtodirection dwi",
            "direction dir",
        ],
    ),
    (
        Role::East,
        [
            "eastward_wind x_wind grid_eastward_wind",
            "u um ua uam uas uwnd uwind windu ugrd ugrdm ugrdmaboveground uwindm xwind xwindm \
             airu airucmp uair",
            "u eastward zonal east x_wind x_component",
        ],
    ),
    (
        Role::North,
        [
            "northward_wind y_wind grid_northward_wind",
            "v vm va vam vas vwnd vwind windv vgrd vgrdm vgrdmaboveground vwindm ywind ywindm \
             airv airvcmp vair",
            "v northward meridional north y_wind y_component",
        ],
    ),
    (Role::Speed, ["wind_speed", "wspd ws ff si speed windspeed sfcwind wind", "speed"]),
];

/// Words that mark a variable as something other than the wind itself.
const NOT_WIND: &str = "stress gust gusts current currents water ice wave waves stokes error \
    uncertainty shear tendency flag deviation stddev variance bias divergence curl momentum";

/// A variable that may be half of the wind.
#[derive(Clone)]
pub(super) struct Part<'f> {
    pub(super) entry: Entry<'f>,
    pub(super) role: Role,
    /// What it was known by: 0 a standard name, 1 its name, 2 its long name or part of its name.
    pub(super) tier: usize,
    pub(super) level: Level,
}

/// The name if it is one of `usual`, or else a word of it that is, as in `U10_present`.
fn usual_name(variable: &Variable, usual: &str) -> Option<String> {
    let name = plain_name(variable.name());
    let is_usual =
        |name: &str| is_among(&name.replace(|c: char| c.is_ascii_digit() || c == '_', ""), usual);
    let is_telling = |word: &str| word.len() > 2 && !is_among(word, "wind speed dir direction");
    let word = name.split('_').find(|word| is_telling(word) && is_usual(word));
    if is_usual(&name) { Some(name) } else { word.map(String::from) }
}

/// The variable's role and tier.
pub(super) fn recognise(variable: &Variable) -> Option<(Role, usize)> {
    let (standard, label, units) =
        (variable.text("standard_name"), variable.label(), variable.units());
    let (is_speed, is_angle) =
        (units::metres_per_second(&units).is_some(), units::degrees(&units).is_some());
    let wind_like = !mentions(&plain_name(&label).replace("stress_equivalent", ""), NOT_WIND);
    let is_air_velocity = mentions(&label, "air") && mentions(&label, "velocity");
    let is_wind = mentions(&label, "wind winds")
        || is_air_velocity
        || is_speed && mentions(&label, "10_m 10m");
    let fits = |tier: usize, role: Role, clues: [&str; 3]| {
        let name = || usual_name(variable, clues[1]);
        match tier {
            0 => is_among(standard.trim_start_matches("surface_"), clues[0]),
            _ if !wind_like || if role == Role::Direction { is_speed } else { is_angle } => false,
            1 => name() == Some(plain_name(variable.name())),
            _ => {
                is_wind && mentions(&label, clues[2]) || (is_speed || is_angle) && name().is_some()
            }
        }
    };
    (0..3).find_map(|tier| {
        CLUES.into_iter().find(|&(role, clues)| fits(tier, role, clues)).map(|c| (c.0, tier))
    })
}

impl<'f> Part<'f> {
    pub(super) fn new(entry: Entry<'f>, (role, tier): (Role, usize)) -> Self {
        // The number in `u100` is a level, but that in `var165` is not.
        let name = CLUES.iter().find_map(|(_, clues)| usual_name(entry.variable, clues[1]));
        let name = name.unwrap_or_default();
        let number = name.replace(|c: char| !c.is_ascii_digit(), "").parse().ok();
        let lowest = if name.ends_with('m') { 2.0 } else { 10.0 };
        // In any name, `80m` is a height.
        let words = plain_name(entry.variable.name());
        let height = words.split('_').find_map(|word| {
            word.trim_start_matches(char::is_alphabetic).strip_suffix('m')?.parse().ok()
        });
        let level = Level::of(
            entry,
            number
                .filter(|number| (lowest..=1000.0).contains(number))
                .or(height.filter(|&m| m <= 200.0)),
        );
        Self { entry, role, tier, level }
    }

    pub(super) fn name(&self) -> &'f str {
        &self.entry.variable.path
    }

    /// The size of its unit in m/s, or in degrees.
    pub(super) fn unit(&self) -> Option<f64> {
        let units = self.entry.variable.units();
        match self.role {
            _ if units.is_empty() => Some(1.0),
            Role::Direction => units::degrees(&units),
            _ => units::metres_per_second(&units),
        }
    }

    /// Whether it is relative to true north or to the grid, if it says. A speed needs no turning.
    pub(super) fn frame(&self) -> Option<Frame> {
        match self.role {
            Role::East | Role::North => frame::of_component(self.entry),
            Role::Direction => frame::of_direction(self.entry),
            Role::Speed => Some(Frame::Earth),
        }
    }

    /// A warning if a component's words run against its axis. The sign is left as it is, since
    /// "westward" is also written by mistake for "westerly".
    pub(super) fn sign_warning(&self) -> Option<String> {
        let (along, against) = match self.role {
            Role::East => ("eastward", "westward"),
            Role::North => ("northward", "southward"),
            Role::Speed | Role::Direction => return None,
        };
        let (name, label) = (self.name(), self.entry.variable.label());
        (mentions(&label, against) && !mentions(&label, along)).then(|| {
            format!("`{name}` is read as {along}; if it is {against}, as it says, reverse its sign")
        })
    }

    /// Whether a direction is "to" or "from", if the file says one and not the other.
    pub(super) fn convention(&self) -> Option<Convention> {
        let variable = self.entry.variable;
        let prose =
            format!("{} {} {}", variable.name(), variable.description(), variable.text("comment"));
        [variable.text("standard_name"), prose].into_iter().find_map(|text| {
            // "Clockwise from north" and "relative to north" say nothing of the convention.
            let mut text =
                plain_name(&text).replace("true_north", "north").replace("grid_north", "north");
            for aside in ["from_north", "from_the_north", "to_north", "relative_to", "respect_to"] {
                text = text.replace(aside, "");
            }
            let from = "from_direction direction_from from_which blowing_from blows_from \
                coming_from comes_from meteorological";
            let to = "to_direction direction_to to_which blowing_to blows_to toward towards \
                oceanographic";
            match (mentions(&text, from), mentions(&text, to)) {
                (true, false) => Some(Convention::From),
                (false, true) => Some(Convention::To),
                _ => None,
            }
        })
    }
}
