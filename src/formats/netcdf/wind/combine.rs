//! Making winds of two layers, and accounting for every cell that is lost.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use ndarray::{Array2, Zip};

use super::clues::{Part, Role};
use super::layer::Layer;
use super::values::{Loss, RANGES, Value};
use super::{Convention, ReadOptions};
use crate::error::{Result, bail};
use crate::hint::Hint;
use crate::memory::check_room;
use crate::units::Degrees;
use crate::wind::Wind;

/// Anything faster is a fill value that the file does not declare.
const FASTEST_CREDIBLE: f64 = 150.0;

/// What turns the variable's unit into m/s, or into degrees.
pub(super) fn unit(part: &Part, warnings: &mut Vec<String>) -> Result<f64> {
    let (name, units) = (part.name(), part.entry.variable.units());
    let is_direction = part.role == Role::Direction;
    if units.is_empty() && !is_direction {
        warnings.push("the wind has no units, and is taken to be in m/s".into());
    }
    match part.unit() {
        Some(size) => Ok(size),
        None if is_direction => {
            bail!("`{name}` has units `{units}`; a direction needs degrees or radians")
        }
        None => bail!("`{name}` has units `{units}`; a wind needs a speed, such as m/s or knots"),
    }
}

/// What to add to the file's direction to get the one that the wind comes from.
fn turn(direction: &Part, given: Option<Convention>) -> Result<Degrees> {
    match given.or_else(|| direction.convention()) {
        Some(Convention::From) => Ok(Degrees(0.0)),
        Some(Convention::To) => Ok(Degrees(180.0)),
        None => bail!(
            "`{}` does not say whether the wind blows to or from it; add {}",
            direction.name(),
            Hint::Direction
        ),
    }
}

/// Looks for directions in radians that are marked as degrees, and the reverse.
fn check_angles(part: &Part, degrees: &Array2<Value>, warnings: &mut Vec<String>) -> Result<()> {
    let count = |wanted: fn(f64) -> bool| degrees.iter().flatten().filter(|d| wanted(**d)).count();
    let name = part.name();
    if part.unit() == Some(1.0) {
        if count(|d| d.abs() > TAU + 0.01 && d.abs() <= 720.0) == 0
            && count(|d| d.fract() != 0.0) > 0
        {
            warnings.push(format!(
                "`{name}` is read as degrees but never passes 2π; if it is in radians, correct its units"
            ));
        }
    } else if 2 * count(|d| (721.0..=360f64.to_degrees()).contains(&d.abs())) > count(|_| true) {
        bail!("`{name}` is marked as radians but seems to hold degrees; correct its units");
    }
    Ok(())
}

/// The wind of a cell, or why there is none and which of the pair is to blame. One that is not
/// wanted is only checked.
fn wind(cells: [Value; 2], turn: Option<Degrees>, is_wanted: bool) -> Result<Wind, (Loss, usize)> {
    let value = |i: usize, low: f64, high: f64| match cells[i] {
        Ok(value) if (low..=high).contains(&value) => Ok(value),
        other => Err((other.err().unwrap_or(Loss::Impossible), i)),
    };
    let component = |i| value(i, -FASTEST_CREDIBLE, FASTEST_CREDIBLE);
    let Some(turn) = turn else {
        let (u, v) = (component(0)?, component(1)?);
        if u * u + v * v > FASTEST_CREDIBLE.powi(2) {
            return Err((Loss::Impossible, 0));
        }
        return Ok(if is_wanted { Wind::from_components(u, v) } else { Wind::default() });
    };
    match (value(0, 0.0, FASTEST_CREDIBLE)?, value(1, -720.0, 720.0)) {
        // A calm has no direction to give.
        (0.0, Err(_)) => Ok(Wind::default()),
        (speed, direction) => Ok(Wind::new(speed, Degrees(direction?) + turn)),
    }
}

fn cause(loss: Loss, part: &Part) -> String {
    let name = part.name();
    match loss {
        Loss::OutsideBox => "outside the box".into(),
        Loss::Fill => format!("where `{name}` has its _FillValue"),
        Loss::MissingValue => format!("where `{name}` has its missing_value"),
        Loss::NotFinite => format!("where `{name}` is NaN or infinite"),
        Loss::Impossible => format!("where `{name}` gives an impossible wind"),
        Loss::Invalid(index) => {
            let attribute = RANGES[usize::from(index)];
            let limits = part.entry.variable.numbers(attribute).unwrap_or_default();
            format!("where `{name}` is beyond its {attribute} of {limits:?}")
        }
    }
}

/// The winds of two layers that are in m/s and degrees. If only some cells are `wanted`, the others
/// may be left calm, since the arctangents are the slowest part of reading a global field.
pub(super) fn winds(
    pair: &[Part; 2],
    [first, second]: [&Layer; 2],
    wanted: Option<&Array2<bool>>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Array2<Option<Wind>>> {
    let turn =
        (pair[1].role == Role::Direction).then(|| turn(&pair[1], options.direction)).transpose()?;
    if turn.is_some() {
        check_angles(&pair[1], &second.cells, warnings)?;
    }
    check_room(first.cells.len(), 32)?;
    let mut losses = BTreeMap::<_, usize>::new();
    let winds = Zip::indexed(&first.cells).and(&second.cells).map_collect(|at, &a, &b| {
        let is_wanted = wanted.is_none_or(|wanted| wanted[at]);
        wind([a, b], turn, is_wanted).map_err(|loss| *losses.entry(loss).or_default() += 1).ok()
    });
    let cells = winds.len() - losses.remove(&(Loss::OutsideBox, 0)).unwrap_or(0);
    let lost: usize = losses.values().sum();
    let causes =
        losses.iter().map(|(&(loss, i), count)| format!("{count} {}", cause(loss, &pair[i])));
    let causes = causes.collect::<Vec<_>>().join(", ");
    if lost == cells {
        let fix = match losses.keys().map(|key| key.0).max() {
            Some(Loss::Invalid(_)) => "correct or remove that attribute",
            Some(Loss::Impossible) => "check the units, scale_factor and add_offset",
            _ if options.region.is_none() => &format!("choose another {}", Hint::Time),
            _ => &format!("choose another {} or {}", Hint::Time, Hint::Region),
        };
        bail!("`{}` and `{}` hold no wind here: {causes}; {fix}", pair[0].name(), pair[1].name());
    }
    if lost > 0 {
        warnings.push(format!("{lost} of {cells} cells have no wind: {causes}"));
    }
    Ok(winds)
}
