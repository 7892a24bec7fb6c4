//! Whether a cell's winds can be trusted.

use std::sync::OnceLock;

use strum_macros::{Display, IntoStaticStr};

use super::{Ambiguities, MAX_LOOKS};

/// Whether a cell's winds can be trusted. A cell that is not `Ok` keeps its winds, and has no say
/// in its neighbours' selection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Quality {
    /// A wind explains the looks, and nothing shows land or ice.
    Ok,
    /// No wind explains the looks; see [`Ambiguities::is_poor_fit`].
    PoorFit,
    /// The cell is mostly land.
    Land,
    /// There is land in a footprint, which makes the wind read too strong.
    Coast,
    /// The background's file has sea ice on the cell.
    Ice,
}

impl Ambiguities {
    /// The cell's quality. Land, a coast or ice is named whether or not a wind fits.
    pub fn quality(&self) -> Quality {
        self.mark.unwrap_or(if self.poor_fit { Quality::PoorFit } else { Quality::Ok })
    }
}

/// The share of sound cells that are called poor fits.
const FALSE_ALARMS: f64 = 0.001;

/// The Σ (z − m)²/var above which a cell is a poor fit. Speed and direction take up two degrees
/// of freedom.
pub(super) fn misfit_limit(looks: usize) -> f64 {
    static LIMITS: [OnceLock<f64>; MAX_LOOKS] = [const { OnceLock::new() }; MAX_LOOKS];
    let freedom = looks.saturating_sub(2).max(1);
    // χ² with ν degrees of freedom is twice a gamma variable of shape ν/2.
    *LIMITS[freedom]
        .get_or_init(|| 2.0 * puruspe::invgammp(1.0 - FALSE_ALARMS, freedom as f64 / 2.0))
}

/// One warning that counts the poor fits among `cells`, if there are any.
pub(super) fn poor_fit_warning(poor: usize, cells: usize) -> Option<String> {
    let causes = if 2 * poor > cells {
        "when most do, check the units of sigma0 and kp, that azimuth_deg points from the radar to \
         the cell, clockwise from north, and that the gmf is for this radar's band"
    } else {
        "ice, land, rain or a ship can cause that"
    };
    (poor > 0)
        .then(|| format!("{poor} of {cells} cells fit no wind, and are marked poor_fit; {causes}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_the_tabulated_points_of_chi_squared() {
        // The upper 0.1% points for 1, 1, 2, 5 and 60 degrees of freedom.
        for (looks, point) in [(2, 10.828), (3, 10.828), (4, 13.816), (7, 20.515), (62, 99.607)] {
            assert!((misfit_limit(looks) - point).abs() < 1e-3, "{looks}");
        }
    }
}
