//! What a flight makes of a trade's choice, in words.

use crate::error::Result;
use crate::experiment::{Errors, Goal, Scored, Traded};
use crate::flight::{Flight, FlownDesign};
use crate::retrieval::Selection;

/// RMS errors in speed and direction. Dead calms have no direction.
pub(super) fn speed_and_direction(errors: &Errors) -> String {
    let angle = errors.direction.rms_deg;
    let direction = if angle.0.is_nan() { String::new() } else { format!(" and {angle:.1}") };
    format!("{:.2} m/s{direction}", errors.speed.rms_m_s)
}

/// Flies a design, and says whether it still meets the goal, and if not, why.
pub(super) fn in_flight(traded: &Traded, scored: &Scored) -> Result<String> {
    let flown = match traded.fly(scored) {
        Ok(flown) => flown,
        Err(error) => return Ok(format!("That design cannot be flown: {}.", error.reason())),
    };
    let result = format!(
        "Flown for one orbit over the global wind, on cells of {:.1} km, it errs by {}, against {} \
         in the table.",
        flown.flight.cell_km,
        speed_and_direction(&flown.errors),
        speed_and_direction(&scored.errors)
    );
    if flown.meets_goal {
        return Ok(format!("{result}\nIt meets the goal in flight too."));
    }
    Ok(format!("{result}\nIt misses the goal in flight{}", why(traded.goal, scored, &flown)?))
}

/// The cause of a miss, found by leaving out in turn what the flat experiment lacks.
fn why(goal: Goal, scored: &Scored, flown: &FlownDesign) -> Result<String> {
    let steady = FlownDesign::new(Flight { gustiness_m_s: 0.0, ..flown.flight.clone() }, goal)?;
    let misses_speed = flown.errors.speed.rms_m_s > goal.speed_m_s;
    let missed = |errors: &Errors| {
        if misses_speed { errors.speed.rms_m_s } else { errors.direction.rms_deg.0 }
    };
    let steps = [
        ("gusts, which the table leaves out", &flown.errors, &steady.errors),
        ("the outer swath, which the table leaves out", &steady.errors, &steady.inner_swath),
        ("winds that differ from the table's scenes", &steady.inner_swath, &scored.errors),
    ];
    let costs = steps.map(|(cause, with, without)| (cause, missed(with) - missed(without)));
    let (cause, _) = costs.into_iter().fold(costs[0], |a, b| if b.1 > a.1 { b } else { a });
    let mut text = format!(
        ", above all because of {cause}.\nWithout gusts it errs by {}, and then by {} in the inner \
         swath alone.",
        speed_and_direction(&steady.errors),
        speed_and_direction(&steady.inner_swath)
    );
    if flown.flight.experiment.selection != Selection::Analysis {
        let mut flight = flown.flight.clone();
        flight.experiment.selection = Selection::Analysis;
        let analysed = FlownDesign::new(flight, goal)?;
        text += &format!(
            "\nWith the analysis selection, the whole flight errs by {}, which {} the goal.",
            speed_and_direction(&analysed.errors),
            if analysed.meets_goal { "meets" } else { "also misses" }
        );
    }
    Ok(text)
}
