//! How soon several satellites see the sea, when their radars share time between modes
//! (Section IV-D). This needs no pulses.

use std::f64::consts::PI;
use std::sync::LazyLock;

use glam::DVec3;
use rayon::prelude::*;

use super::orbit::{DAY, Orbit};
use crate::error::{Result, check_range};
use crate::instrument::Instrument;
use crate::units::{Degrees, EARTH_RADIUS};
use crate::wind::Position;

const MOST_SATELLITES: f64 = 100.0;
const LONGEST_HOURS: f64 = 240.0;
/// Points on the globe. Each stands for the same area, about 225 km square.
const POINTS: usize = 10_000;
/// A first guess at a pass misses its distance from the track by less than this, rad.
const SLACK: f64 = 0.1;
const REFINEMENTS: usize = 3;

/// Those points of a Fibonacci spiral that the built-in mask puts at sea.
static SEA: LazyLock<Vec<DVec3>> = LazyLock::new(|| {
    let golden_angle = PI * (3.0 - 5f64.sqrt());
    let point = |index: usize| {
        let z = 1.0 - (2 * index + 1) as f64 / POINTS as f64;
        let (sine, cosine) = (golden_angle * index as f64).sin_cos();
        let radius = (1.0 - z * z).sqrt();
        DVec3::new(radius * cosine, radius * sine, z)
    };
    (0..POINTS).map(point).filter(|&point| !Position::of_vector(point).is_on_land()).collect()
});

/// One of several in the same orbit.
struct Satellite {
    orbit: Orbit,
    /// It has this long passed its node when the count starts, s.
    lead: f64,
}

impl Satellite {
    /// The one that is a `share` of an orbit ahead of the first.
    fn ahead(first: &Orbit, share: f64) -> Self {
        let lead = share * first.period_s();
        // At its node, the Earth had not yet turned as far.
        let mut orbit = *first;
        orbit.node_longitude_deg = first.node_longitude_deg + Degrees(360.0 * lead / DAY);
        Self { orbit, lead }
    }

    /// A time nearer to that at which `point` is abeam, and its arc from the track now.
    fn approach(&self, point: DVec3, seconds: f64) -> (f64, f64) {
        let frame = self.orbit.frame(seconds + self.lead);
        let arc_ahead = point.dot(frame.ahead).atan2(point.dot(frame.up));
        (seconds + arc_ahead / self.orbit.mean_motion(), point.dot(frame.right).asin().abs())
    }

    /// Adds the hours, up to `end`, at which it passes within an arc of `reach` from `point`.
    fn add_passes(&self, point: DVec3, reach: f64, end: f64, hours: &mut Vec<f32>) {
        let period = self.orbit.period_s();
        let (mut seconds, _) = self.approach(point, 0.0);
        while seconds < 3600.0 * end + period / 2.0 {
            let mut distance;
            (seconds, distance) = self.approach(point, seconds);
            if distance < reach + SLACK {
                for _ in 0..REFINEMENTS {
                    (seconds, distance) = self.approach(point, seconds);
                }
                if distance <= reach && (0.0..=3600.0 * end).contains(&seconds) {
                    hours.push((seconds / 3600.0) as f32);
                }
            }
            seconds += period;
        }
    }
}

/// When each point of the sea lies within the outer swath of any of several satellites, which are
/// evenly spaced round one sun-synchronous orbit.
///
/// ```
/// use pencilbeam::flight::Revisit;
/// use pencilbeam::prelude::*;
///
/// // QuikSCAT is quoted as seeing 90 to 93% of the ocean in a day.
/// let revisit = Revisit::new(&Instrument::quikscat(), 1, 24.0)?;
/// assert!(revisit.sea_covered(24.0, 1.0)? > 0.9);
/// # Ok::<(), pencilbeam::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Revisit {
    hours: f64,
    /// The hour of each pass over each point.
    passes: Vec<Vec<f32>>,
}

impl Revisit {
    /// Counts the passes of 1 to 100 satellites, for up to 240 hours.
    pub fn new(instrument: &Instrument, satellites: usize, hours: f64) -> Result<Self> {
        check_range("the number of satellites", satellites as f64, 1.0, MOST_SATELLITES)?;
        check_range("the number of hours", hours, 0.0, LONGEST_HOURS)?;
        instrument.validate()?;
        let orbit = Orbit::sun_synchronous(instrument.height_km, Degrees(0.0))?;
        let satellite = |index: usize| Satellite::ahead(&orbit, index as f64 / satellites as f64);
        let fleet: Vec<Satellite> = (0..satellites).map(satellite).collect();
        let reach = instrument.geometry()[1].swath_km * 1e3 / 2.0 / EARTH_RADIUS;
        let passes_over = |&point: &DVec3| {
            let mut passes = Vec::new();
            for satellite in &fleet {
                satellite.add_passes(point, reach, hours, &mut passes);
            }
            passes
        };
        Ok(Self { hours, passes: SEA.par_iter().map(passes_over).collect() })
    }

    /// The share of the sea, by area, that has been seen after `hours`, if each pass finds the
    /// radar in its wind mode with probability `wind_share`: the mean of 1 − (1 − d)^passes.
    pub fn sea_covered(&self, hours: f64, wind_share: f64) -> Result<f64> {
        check_range("the number of hours", hours, 0.0, self.hours)?;
        check_range("the wind mode's share of the time", wind_share, 0.0, 1.0)?;
        let chance = |passes: &Vec<f32>| {
            let so_far = passes.iter().filter(|&&hour| f64::from(hour) <= hours).count();
            1.0 - (1.0 - wind_share).powi(so_far as i32)
        };
        Ok(self.passes.iter().map(chance).sum::<f64>() / self.passes.len() as f64)
    }
}
