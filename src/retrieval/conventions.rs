//! Warnings about directions: a background in another convention, or none at all.
//!
//! A forecast is wrong in places, around a storm that it has misplaced. A convention is wrong
//! everywhere, and in a way that one rule undoes.

use super::{Ambiguities, LIGHT_WIND_M_S, UNLIKELY};
use crate::gmf::{Band, Gmf};
use crate::hint::Hint;
use crate::units::Degrees;
use crate::wind::Wind;

/// Fewer cells prove nothing.
const LEAST_CELLS: usize = 10;
/// A cell disagrees with its background if the ambiguities this near to it are unlikely. Rank 1
/// alone will not do: for ASCAT it is often the opposite wind.
const NEAR: Degrees = Degrees(45.0);
/// With this share of cells disagreeing, other conventions are tried.
const SHARE_TO_INVESTIGATE: f64 = 1.0 / 4.0;
/// A convention is a likely cause if it leaves no more than this part of that share.
const UNEXPLAINED_PART: f64 = 1.0 / 3.0;
/// This share is too much for a forecast's error, whether or not a convention explains it.
const SHARE_TO_WARN: f64 = 2.0 / 3.0;
/// Speeds disagree beyond this ratio. A speed in knots is 1.94 times too large.
const SPEED_RATIO: f64 = 1.6;

/// A mistake that takes the background's direction φ to `sense` φ + `turn` among the winds.
struct Mistake {
    sense: f64,
    turn: f64,
    cause: &'static str,
}

const MISTAKES: [Mistake; 7] = [
    Mistake {
        sense: 1.0,
        turn: 180.0,
        cause: "the background gives where the wind blows to, or azimuth_deg points from the cell to the radar",
    },
    Mistake { sense: -1.0, turn: 0.0, cause: "azimuth_deg or the background runs anticlockwise" },
    Mistake {
        sense: -1.0,
        turn: 90.0,
        cause: "azimuth_deg or the background runs anticlockwise from east",
    },
    Mistake {
        sense: -1.0,
        turn: 270.0,
        cause: "the background is atan2(v, u), which is where the wind blows to, anticlockwise from east",
    },
    Mistake {
        sense: -1.0,
        turn: 180.0,
        cause: "azimuth_deg or the background runs anticlockwise from south",
    },
    Mistake {
        sense: 1.0,
        turn: 90.0,
        cause: "azimuth_deg is measured from west, or the background from east",
    },
    Mistake {
        sense: 1.0,
        turn: 270.0,
        cause: "azimuth_deg is measured from east, or the background from west",
    },
];

const RIGHT_CONVENTION: &str = "azimuth_deg must point from the radar to the cell, and the \
    background must be where the wind comes from, both clockwise from north (not from the \
    satellite's track) and in degrees (not radians)";

/// A cell whose looks fit a wind, and that has a background.
#[derive(Clone, Copy)]
struct Comparison<'a> {
    ambiguities: &'a Ambiguities,
    background: Wind,
}

impl Comparison<'_> {
    fn speed_m_s(&self) -> f64 {
        self.ambiguities[0].wind.speed_m_s
    }

    fn rules_out(&self, direction: Degrees) -> bool {
        self.ambiguities.probability_near(direction, NEAR) < UNLIKELY
    }
}

/// Warnings of a background whose directions, or speeds, disagree with much of the file.
pub(super) fn background_warnings(
    found: &[Ambiguities],
    background: &[Option<Wind>],
) -> Vec<String> {
    let mut cells = Vec::new();
    for (ambiguities, &background) in found.iter().zip(background) {
        if ambiguities.is_weighted() {
            cells.extend(background.map(|background| Comparison { ambiguities, background }));
        }
    }
    cells.retain(|cell| cell.speed_m_s() >= LIGHT_WIND_M_S);
    direction_warning(&cells).into_iter().chain(speed_warning(&cells)).collect()
}

fn direction_warning(cells: &[Comparison]) -> Option<String> {
    // A background need not give a speed.
    let is_light = |cell: &&Comparison| cell.background.speed_m_s < LIGHT_WIND_M_S;
    let compared = || cells.iter().filter(|cell| !is_light(cell));
    let disagreeing = |sense: f64, turn: f64| {
        let expected = |cell: &Comparison| Degrees(sense * cell.background.from_direction.0 + turn);
        compared().filter(|cell| cell.rules_out(expected(cell))).count()
    };
    let total = compared().count();
    let count = disagreeing(1.0, 0.0);
    let share = count as f64 / total as f64;
    if total < LEAST_CELLS || share < SHARE_TO_INVESTIGATE {
        return None;
    }
    let mut likely: Vec<(usize, &str)> = MISTAKES
        .iter()
        .map(|mistake| (disagreeing(mistake.sense, mistake.turn), mistake.cause))
        .collect();
    likely.retain(|&(left, _)| left as f64 <= UNEXPLAINED_PART * count as f64);
    likely.sort_by_key(|&(left, _)| left);
    let causes: Vec<&str> = likely.iter().map(|&(_, cause)| cause).collect();
    if causes.is_empty() && share < SHARE_TO_WARN {
        return None;
    }
    let mut warning = format!(
        "the winds are at odds with the background in {count} of {total} cells, so check the \
         conventions: {RIGHT_CONVENTION}"
    );
    if !causes.is_empty() {
        warning += &format!(". Perhaps {}", causes.join("; or "));
    }
    Some(warning)
}

fn speed_warning(cells: &[Comparison]) -> Option<String> {
    let ratios = cells.iter().map(|cell| cell.background.speed_m_s / cell.speed_m_s());
    let ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_finite()).collect();
    let total = ratios.len();
    let faster = ratios.iter().filter(|&&ratio| ratio > SPEED_RATIO).count();
    (total >= LEAST_CELLS && faster as f64 >= SHARE_TO_WARN * total as f64).then(|| {
        format!(
            "the background is over {SPEED_RATIO} times as fast as the winds in {faster} of \
             {total} cells; check that it is in m/s, not knots or km/h, and that the gmf suits \
             this radar"
        )
    })
}

/// A warning that a selection with no background may have reversed the winds. The filter makes
/// neighbours agree, and cannot tell if they all agree on the opposite wind.
pub(super) fn reversal_warning(found: &[Ambiguities], gmf: &Gmf) -> Option<String> {
    let weighted = || found.iter().filter(|cell| cell.is_weighted());
    let is_reversible = |cell: &&Ambiguities| {
        cell.probability_near(cell[0].wind.from_direction + Degrees(180.0), NEAR) >= UNLIKELY
    };
    let most_are_reversible = 2 * weighted().filter(is_reversible).count() > weighted().count();
    (most_are_reversible || gmf.band() == Band::C).then(|| {
        format!(
            "upwind and downwind look alike to this radar, so without a background whole areas \
             may be reversed; add {}, or a wind in NetCDF",
            Hint::Background
        )
    })
}
