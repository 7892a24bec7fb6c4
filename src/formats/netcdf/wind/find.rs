//! Finding the wind among a file's variables.

use netcdf::Variable;

use super::layer::{Vertical, vertical};
use super::variable::{Described, is_among, mentions};
use super::{Convention, Source};
use crate::error::{Result, bail, invalid};
use crate::formats::plain_name;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    East,
    North,
    Speed,
    Direction,
}

const PAIRS: [[Role; 2]; 2] = [[Role::East, Role::North], [Role::Speed, Role::Direction]];

/// For each role: CF standard names; usual names, less digits and underscores; and words of a long
/// name. "Direction from north" is a direction, so that role comes first.
const CLUES: [(Role, [&str; 3]); 4] = [
    (
        Role::Direction,
        [
            "wind_from_direction wind_to_direction",
            "wdir wd dd dir direction winddir winddirection windfromdirection windtodirection dwi",
            "direction",
        ],
    ),
    (
        Role::East,
        [
            "eastward_wind x_wind grid_eastward_wind",
            "u um ua uas uwnd uwind windu ugrd ugrdm ugrdmaboveground uwindm xwind xwindm",
            "u eastward zonal east",
        ],
    ),
    (
        Role::North,
        [
            "northward_wind y_wind grid_northward_wind",
            "v vm va vas vwnd vwind windv vgrd vgrdm vgrdmaboveground vwindm ywind ywindm",
            "v northward meridional north",
        ],
    ),
    (Role::Speed, ["wind_speed", "wspd ws ff si speed windspeed sfcwind wind", "speed"]),
];

/// Words that mark a variable as something other than the wind itself.
const NOT_WIND: &str = "stress gust gusts current currents water ice wave waves stokes error \
    uncertainty shear tendency flag deviation";

/// A variable that may be half of the wind.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) variable: Variable<'a>,
    pub(super) role: Role,
    /// What it was known by: 0 a standard name, 1 its name, 2 its long name.
    tier: usize,
    /// In metres, where the file says.
    pub(super) height: Option<f64>,
    /// On pressure or model levels.
    aloft: bool,
}

fn recognise(variable: &Variable) -> Option<(Role, usize)> {
    let (standard, name) = (variable.text("standard_name"), variable.name());
    let bare = plain_name(&name).replace(|c: char| c.is_ascii_digit() || c == '_', "");
    let described = format!("{} {standard} {name}", variable.description());
    let wind_like = !mentions(&described, NOT_WIND);
    let fits = |tier: usize, clues: &str| match tier {
        0 => is_among(&standard, clues),
        1 => wind_like && is_among(&bare, clues),
        _ => wind_like && mentions(&described, "wind winds") && mentions(&described, clues),
    };
    (0..3).find_map(|tier| {
        CLUES.iter().find(|(_, clues)| fits(tier, clues[tier])).map(|(role, _)| (*role, tier))
    })
}

/// The level in a name such as `u100` or `U850`, or the height in a description.
fn stated_level(variable: &Variable) -> Vertical {
    let description = plain_name(&variable.description());
    let words: Vec<&str> = description.split('_').collect();
    let in_words = (0..words.len()).find_map(|i| {
        let number = words[i].trim_end_matches(char::is_alphabetic);
        let unit = Some(&words[i][number.len()..])
            .filter(|unit| !unit.is_empty())
            .or(words.get(i + 1).copied())?;
        match (number.parse().ok()?, unit) {
            (height, "m" | "meter" | "meters" | "metre" | "metres") => {
                Some(Vertical::Height(height))
            }
            (_, "hpa" | "mb" | "mbar") => Some(Vertical::Aloft),
            _ => None,
        }
    });
    let digits: String = variable.name().chars().filter(char::is_ascii_digit).collect();
    in_words.unwrap_or(match digits.parse() {
        Ok(level @ 10.0..=200.0) => Vertical::Height(level),
        Ok(250.0..=1000.0) => Vertical::Aloft,
        _ => Vertical::Unknown,
    })
}

impl<'a> Candidate<'a> {
    fn new(source: &'a Source, variable: Variable<'a>, (role, tier): (Role, usize)) -> Self {
        let level = match vertical(&source.file, &variable) {
            Vertical::Unknown => stated_level(&variable),
            known => known,
        };
        let height = if let Vertical::Height(height) = level { Some(height) } else { None };
        Self { source, variable, role, tier, height, aloft: level == Vertical::Aloft }
    }

    pub(super) fn is_grid_relative(&self, regular_grid: bool) -> bool {
        let true_east = self.variable.text("standard_name") == "eastward_wind";
        self.role == Role::East
            && !regular_grid
            && !true_east
            && self.variable.dimensions().len() > 1
    }

    /// Whether a direction is "to" or "from", if the file says one and not the other.
    pub(super) fn convention(&self) -> Option<Convention> {
        let variable = &self.variable;
        let prose =
            format!("{} {} {}", variable.name(), variable.description(), variable.text("comment"));
        [variable.text("standard_name"), prose].into_iter().find_map(|text| {
            // "Clockwise from north" and "relative to north" say nothing of the convention.
            let mut text = plain_name(&text).replace("true_north", "north");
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

pub(super) fn variables<'a>(
    sources: &'a [Source],
) -> impl Iterator<Item = (&'a Source<'a>, Variable<'a>)> {
    sources
        .iter()
        .flat_map(|source| source.file.variables().map(move |variable| (source, variable)))
}

fn list<'a>(variables: impl Iterator<Item = Variable<'a>>) -> String {
    let mut names: Vec<String> = variables.map(|variable| variable.name()).collect();
    if names.len() > 40 {
        names.truncate(40);
        names.push("and more".into());
    }
    names.join(", ")
}

/// The two variables that make up the wind: those `named`, or the only pair at the surface.
pub(super) fn wind<'a>(
    sources: &'a [Source],
    named: Option<&[String; 2]>,
) -> Result<[Candidate<'a>; 2]> {
    let found: Vec<Candidate> = match named {
        Some(names) => by_name(sources, names)?,
        None => variables(sources)
            .filter(|(_, variable)| !variable.dimensions().is_empty())
            .filter_map(|(source, variable)| {
                recognise(&variable).map(|clue| Candidate::new(source, variable, clue))
            })
            .collect(),
    };
    let names = list(found.iter().map(|candidate| candidate.variable.clone()));
    let usable = |candidate: &Candidate, other_heights: bool| {
        !candidate.aloft
            && (other_heights || candidate.height.is_none_or(|height| (height - 10.0).abs() <= 0.5))
    };
    for (other_heights, tier) in
        [false, true].into_iter().flat_map(|other| (0..3).map(move |tier| (other, tier)))
    {
        for roles in PAIRS {
            let [first, second] = roles.map(|role| {
                let fits =
                    |c: &&Candidate| c.role == role && c.tier <= tier && usable(c, other_heights);
                found.iter().filter(fits).collect::<Vec<_>>()
            });
            match (&first[..], &second[..]) {
                ([], _) | (_, []) => {}
                (&[first], &[second])
                    if first.height.zip(second.height).is_none_or(|(a, b)| a == b) =>
                {
                    return Ok([first.clone(), second.clone()]);
                }
                _ if sources.len() > 1
                    && first.len() > 1
                    && first.iter().all(|c| c.variable.name() == first[0].variable.name()) =>
                {
                    bail!(
                        "several files hold `{}`; give one file, or one for each component",
                        first[0].variable.name()
                    )
                }
                _ => bail!(
                    "there is more than one wind among {names}; choose a pair with --variables U,V"
                ),
            }
        }
    }
    if found.iter().any(|candidate| candidate.aloft) {
        bail!(
            "there is no surface wind: {names} are on pressure or model levels; use a file with the wind at 10 m"
        );
    }
    if !found.is_empty() {
        bail!(
            "found only part of a wind ({names}); add the other component's file, or use --variables U,V"
        );
    }
    bail!(
        "found no wind among {}; name its two variables with --variables U,V",
        list(variables(sources).map(|(_, v)| v))
    )
}

fn by_name<'a>(sources: &'a [Source], names: &[String; 2]) -> Result<Vec<Candidate<'a>>> {
    if names[0] == names[1] {
        bail!(
            "--variables names `{}` twice; give both components, or speed and direction",
            names[0]
        );
    }
    let [first, second] = names.each_ref().map(|name| {
        variables(sources).find(|(_, variable)| variable.name() == *name).ok_or_else(|| {
            invalid!(
                "no variable `{name}`; choose --variables from {}",
                list(variables(sources).map(|(_, v)| v))
            )
        })
    });
    let parts = [first?, second?];
    let known = parts.each_ref().map(|(_, variable)| {
        let angular = ["deg", "rad"].iter().any(|unit| variable.text("units").starts_with(unit));
        if angular { Some(Role::Direction) } else { recognise(variable).map(|(role, _)| role) }
    });
    let roles = match known {
        [_, Some(Role::Direction)] | [Some(Role::Speed), None] => [Role::Speed, Role::Direction],
        [Some(Role::Direction), _] => [Role::Direction, Role::Speed],
        [Some(Role::North), Some(Role::East)] => [Role::North, Role::East],
        _ => [Role::East, Role::North],
    };
    if known.iter().zip(roles).any(|(known, role)| known.is_some_and(|known| known != role)) {
        bail!(
            "`{}` and `{}` do not make a wind; give --variables U,V or SPEED,DIRECTION",
            names[0],
            names[1]
        );
    }
    Ok(parts
        .into_iter()
        .zip(roles)
        .map(|((source, variable), role)| Candidate::new(source, variable, (role, 0)))
        .collect())
}
