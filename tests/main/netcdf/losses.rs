//! What removes cells, and what must not.

use super::*;

fn polar(speeds: [f32; 6], units: &str, directions: [f32; 6]) -> pencilbeam::Result<WindField> {
    read_with(
        |options| options.direction = Some(Convention::From),
        |file| {
            file.grid().add("wspd", &GRID, &[], &speeds);
            file.add("wdir", &GRID, &[("units", units.into())], &directions)
        },
    )
}

#[test]
fn each_cause_of_a_lost_cell_is_named_with_its_count() {
    let field = read(|file| {
        file.grid().wind(&GRID, &[1.0, 7.0, 60.0, 70.0, -999.0, f32::NAN]);
        file.set("u10", "missing_value", 7f32).set("u10", "valid_max", 50f32)
    });
    let causes = [
        "5 of 6 cells",
        "1 where `u10` has its missing_value",
        "1 where `u10` is NaN",
        "2 where `u10` is beyond its valid_max of [50.0]",
        "1 where `u10` gives an impossible wind",
    ];
    assert_says(warnings(&field), &causes);
    let stale =
        read(|file| file.grid().wind(&GRID, &U).set("v10", "valid_range", vec![100i16, 900]));
    assert_refused(stale, &["6 where `v10` is beyond its valid_range", "remove that attribute"]);
}

#[test]
fn a_calm_needs_no_direction() {
    let field =
        polar([0.0, 0.0, 3.0, 4.0, 5.0, 6.0], "deg", [f32::NAN, 999.0, f32::NAN, 9.0, 9.0, 9.0]);
    assert_says(warnings(&field), &["1 of 6 cells", "`wdir`"]);
    let speeds = field.unwrap().winds.mapv(|wind| wind.map(|wind| wind.speed_m_s));
    assert_eq!(speeds.row(0).to_vec(), [Some(0.0), Some(0.0), None]);
}

#[test]
fn directions_in_the_wrong_unit_are_noticed() {
    let west = 270f32.to_radians();
    assert_eq!(eastward(polar(U, "rad", [west; 6])), U);
    assert_says(warnings(&polar(U, "degrees", [west; 6])), &["`wdir`", "radians"]);
    assert!(!warnings(&polar(U, "degrees", [270.5; 6])).contains("radians"));
    assert_refused(
        polar(U, "radians", [270.0, 200.0, 90.0, 45.0, 5.0, 1.0]),
        &["`wdir`", "degrees"],
    );
}
