//! `invert` on swaths like ASCAT's: three looks a cell at C band, with rows, columns and positions.

use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Inverter, Look};

use crate::support::*;

/// The fore, mid and aft looks at a wind, without noise, in a column from 0 to 20.
fn looks(gmf: &Gmf, column: usize, wind: Wind) -> [Look; 3] {
    let mid = 25.0 + 1.4 * column as f64;
    let side = 34.0 + 1.5 * column as f64;
    [(side, 45.0), (mid, 90.0), (side, 135.0)].map(|(incidence, azimuth)| {
        let mut look = Look::new(0.0, Degrees(incidence), Degrees(azimuth), Polarization::VV, 0.03);
        look.sigma0 = look.expected(gmf, wind);
        look
    })
}

#[test]
fn a_hurricane_is_found_where_the_lowest_incidence_has_saturated() {
    let gmf = Gmf::named("cmod5n").unwrap();
    let mut inverter = Inverter::new(&gmf, Method::Corrected);
    for column in [0, 2, 4, 8, 20] {
        for speed in [20.0, 28.0, 35.0, 42.0, 47.0] {
            for direction in (5..360).step_by(30) {
                let truth = Wind::new(speed, Degrees(f64::from(direction)));
                let found = inverter.invert(&looks(&gmf, column, truth)).unwrap();
                let nearest = found[found.nearest(truth.from_direction).unwrap()].wind;
                assert!(!found.is_poor_fit(), "column {column}, {truth:?}: {found:?}");
                assert_near(nearest.speed_m_s, speed, 0.04 * speed);
            }
        }
    }
}
