//! Choosing the wind among a file's variables.

use super::clues::{Part, Role, recognise};
use super::cut::is_ranked;
use super::frame::Frame;
use super::level::Level;
use super::source::Entry;
use super::units;
use super::variable::mentions;
use crate::error::{Error, Result, bail, invalid};
use crate::hint::Hint;

const PAIRS: [[Role; 2]; 2] = [[Role::East, Role::North], [Role::Speed, Role::Direction]];
/// Words for the wind that a level-2 product's processor chose, for the wind that guided its
/// choice, and for any model's wind.
const CHOSEN: &str = "selection selected sel chosen retrieved";
const GUIDE: &str = "background nudge nudging first_guess ancillary";
const MODEL: &str = "model nwp ecmwf ncep gfs forecast";

fn list<'f>(entries: impl Iterator<Item = Entry<'f>>) -> String {
    let mut names: Vec<&str> = entries.map(|entry| entry.variable.path.as_str()).collect();
    if names.len() > 40 {
        names.truncate(40);
        names.push("and more");
    }
    names.join(", ")
}

/// The wind among `entries`: the two that have these `names`, or else the best.
pub(super) fn pair<'f>(
    entries: &[Entry<'f>],
    names: Option<&[String; 2]>,
    warnings: &mut Vec<String>,
) -> Result<[Part<'f>; 2]> {
    names.map_or_else(|| best(entries), |names| named(entries, names, warnings))
}

/// The two variables that make the best wind, unless another pair is as good.
fn best<'f>(entries: &[Entry<'f>]) -> Result<[Part<'f>; 2]> {
    let found: Vec<Part> = entries
        .iter()
        .copied()
        .filter(|entry| !entry.variable.dimensions.is_empty() && !entry.variable.is_axis())
        .filter_map(|entry| Some(Part::new(entry, recognise(entry.variable)?)))
        .collect();
    let with = |role| found.iter().filter(move |part| part.role == role);
    let mut pairs: Vec<[&Part; 2]> = PAIRS
        .into_iter()
        .flat_map(|[a, b]| with(a).flat_map(move |a| with(b).map(move |b| [a, b])))
        .filter(|pair| pair.iter().all(|part| !matches!(part.level, Level::Stack(_))))
        .collect();

    keep_least(&mut pairs, |pair| pair.iter().any(|part| part.unit().is_none()));
    keep_least(&mut pairs, |pair| pair.map(|part| part.level.remoteness()).into_iter().max());
    keep_least(&mut pairs, |[a, b]| a.entry.variable.group() != b.entry.variable.group());
    if pairs.len() > 1 {
        keep_chosen_wind(&mut pairs, &found);
    }
    let is_true = |[a, b]: &[&Part; 2]| {
        [a.frame(), b.frame()] == [Some(Frame::Earth); 2]
            && (b.role != Role::Direction || b.convention().is_some())
    };
    if pairs.iter().any(is_true) {
        pairs.retain(|pair| pair.iter().all(|part| part.frame() != Some(Frame::Grid)));
    }
    keep_least(&mut pairs, |[a, b]| (a.tier.max(b.tier), a.role == Role::Speed));

    let names = list(found.iter().map(|part| part.entry));

    match pairs[..] {
        [[a, b]] if a.level.agrees_with(&b.level) => Ok([a.clone(), b.clone()]),
        [[a, b]] => bail!(
            "`{}` and `{}` are at different levels; choose a pair with {}",
            a.name(),
            b.name(),
            Hint::VariablePair
        ),
        [first, ref rest @ ..]
            if rest.iter().all(|p| p.map(Part::name) == first.map(Part::name)) =>
        {
            let repeated =
                usize::from(first[0].entry.shares_file_with(rest[rest.len() - 1][0].entry));
            Err(in_several_files(first[repeated].name()))
        }
        [_, ..] => {
            bail!(
                "there is more than one wind among {names}; choose a pair with {}",
                Hint::VariablePair
            )
        }
        [] if found.iter().any(|part| matches!(part.level, Level::Stack(_))) => bail!(
            "there is no surface wind: {names} are on pressure or model levels; use a file with the wind at 10 m"
        ),
        [] if !found.is_empty() => bail!(
            "found only part of a wind ({names}); add the other component's file, or use {}",
            Hint::VariablePair
        ),
        [] => bail!(
            "found no wind among {}; name its two variables with {}",
            list(entries.iter().copied()),
            Hint::VariablePair
        ),
    }
}

/// A level-2 product holds its chosen wind beside ranked ambiguities, a model's wind, or variants
/// of its own. In such a file, this keeps the pairs that come nearest to being the chosen wind.
fn keep_chosen_wind(pairs: &mut Vec<[&Part; 2]>, found: &[Part]) {
    let says = |part: &Part, words| mentions(&part.entry.variable.label(), words);
    let ranked: Vec<&str> =
        found.iter().filter(|part| is_ranked(part.entry)).map(Part::name).collect();
    let has_ranks = |part: &Part| ranked.contains(&part.name());
    let is_of_product = |part: &Part| has_ranks(part) || says(part, CHOSEN) || says(part, GUIDE);
    if !pairs.iter().flatten().any(|part| is_of_product(part)) {
        return;
    }
    let is_model = |part: &Part| {
        (says(part, MODEL) || says(part, GUIDE)) && !mentions(part.entry.variable.name(), CHOSEN)
    };
    keep_least(pairs, |pair| pair.iter().any(|part| is_model(part)));
    keep_least(pairs, |pair| pair.iter().any(|part| has_ranks(part)));
    keep_least(pairs, |pair| pair.iter().filter(|part| !says(part, CHOSEN)).count());
    // `wind_speed_uncorrected` is a variant of `wind_speed`.
    let stems: Vec<String> =
        pairs.iter().flatten().map(|part| format!("{}_", part.name())).collect();
    let is_variant = |part: &Part| stems.iter().any(|stem| part.name().starts_with(stem));
    keep_least(pairs, |pair| pair.iter().any(|part| is_variant(part)));
}

fn keep_least<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    let least = items.iter().map(&key).min();
    items.retain(|item| Some(key(item)) == least);
}

fn in_several_files(name: &str) -> Error {
    invalid!("several files hold `{name}`; give one file, or one for each component")
}

/// The variable with this path, or else the only one whose path ends so.
fn entry_named<'f>(entries: &[Entry<'f>], name: &str) -> Result<Entry<'f>> {
    let ending = format!("/{}", name.trim_start_matches('/'));
    let path = |entry: &Entry| format!("/{}", entry.variable.path);
    let mut found: Vec<Entry> =
        entries.iter().copied().filter(|e| path(e).ends_with(&ending)).collect();
    keep_least(&mut found, |entry| path(entry) != ending);
    match found[..] {
        [] => bail!(
            "no variable `{name}`; choose {} from {}",
            Hint::Variables,
            list(entries.iter().copied())
        ),
        [only] => Ok(only),
        [first, second, ..] if path(&first) == path(&second) => Err(in_several_files(name)),
        _ => bail!(
            "several groups hold `{name}`; choose {} from {}",
            Hint::Variables,
            list(found.into_iter())
        ),
    }
}

/// The variables that the user names, whatever the file says of them.
fn named<'f>(
    entries: &[Entry<'f>],
    names: &[String; 2],
    warnings: &mut Vec<String>,
) -> Result<[Part<'f>; 2]> {
    let mut pair = [entry_named(entries, &names[0])?, entry_named(entries, &names[1])?];
    if std::ptr::eq(pair[0].variable, pair[1].variable) {
        bail!(
            "{} names `{}` twice; give both components, or speed and direction",
            Hint::Variables,
            names[0]
        );
    }
    let known = pair.map(|entry| match units::degrees(&entry.variable.units()) {
        Some(_) => Some(Role::Direction),
        None => recognise(entry.variable).map(|(role, _)| role),
    });
    let second_is_speed = units::metres_per_second(&pair[1].variable.units()).is_some();
    let roles = match known {
        [_, Some(Role::Direction)] => PAIRS[1],
        [Some(Role::Speed), None] if !second_is_speed => PAIRS[1],
        [Some(Role::Direction), _] => [Role::Direction, Role::Speed],
        [Some(Role::North), Some(Role::East)] => [Role::North, Role::East],
        _ => PAIRS[0],
    };
    let is_doubtful = known.iter().zip(roles).any(|(known, role)| known.is_some_and(|k| k != role));
    let polar = roles.contains(&Role::Speed);
    if !PAIRS.contains(&roles) {
        pair.reverse();
    }
    if is_doubtful {
        warnings.push(format!(
            "`{}` and `{}` do not seem to make a wind, but are read as {}",
            pair[0].variable.path,
            pair[1].variable.path,
            if polar { "speed and direction" } else { "eastward and northward components" }
        ));
    }
    Ok([0, 1].map(|i| Part::new(pair[i], (PAIRS[usize::from(polar)][i], 0))))
}
