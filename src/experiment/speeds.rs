//! The true wind speeds at which errors are counted.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::Errors;
use crate::error::{Error, Result, bail};

/// A wind below this is a calm, which has no direction to speak of. A scatterometer's customary
/// goal starts here.
pub const CALM_M_S: f64 = 3.0;

/// A range of true wind speeds, with both ends included. It parses from text such as `3,30`.
///
/// ```
/// use pencilbeam::experiment::SpeedRange;
/// use pencilbeam::prelude::*;
///
/// let mut experiment = Experiment::built_in("xband", Method::Corrected)?;
/// experiment.speeds = Some(SpeedRange::new(3.0, 30.0)?);
/// let report = experiment.run(&WindField::embedded("low")?)?.report();
/// assert!(report.errors.cells() < report.retrieved_cells);
/// # Ok::<(), pencilbeam::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SpeedRange {
    pub(super) low_m_s: f64,
    pub(super) high_m_s: f64,
}

impl SpeedRange {
    /// Every wind that is no calm.
    pub(crate) const WITHOUT_CALMS: Self = Self { low_m_s: CALM_M_S, high_m_s: f64::INFINITY };

    /// The speeds from `low_m_s` to `high_m_s`, which must be finite, in order and not negative.
    pub fn new(low_m_s: f64, high_m_s: f64) -> Result<Self> {
        if ![low_m_s, high_m_s].iter().all(|speed| (0.0..f64::INFINITY).contains(speed)) {
            bail!("a range of speeds needs two finite numbers that are not negative, as in 3,30");
        }
        if low_m_s > high_m_s {
            bail!("the range of speeds is reversed; give the lower speed first, as in 3,30");
        }
        Ok(Self { low_m_s, high_m_s })
    }

    /// Whether a speed is in the range. It is judged in single precision, as a result file holds
    /// it, so that rounding puts no wind of just 3 m/s outside a range from 3.
    pub fn contains(self, speed_m_s: f64) -> bool {
        (self.low_m_s as f32..=self.high_m_s as f32).contains(&(speed_m_s as f32))
    }

    /// Refuses this range if it left `errors` with no cell.
    pub(crate) fn check_counted(self, errors: &Errors) -> Result<()> {
        if errors.cells() == 0 {
            bail!("no retrieved cell has a true wind speed {self}; widen the range of speeds");
        }
        Ok(())
    }
}

impl fmt::Display for SpeedRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.high_m_s.is_infinite() {
            return write!(f, "from {} m/s up", self.low_m_s);
        }
        write!(f, "from {} to {} m/s", self.low_m_s, self.high_m_s)
    }
}

impl FromStr for SpeedRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let ends: Vec<_> = text.split(',').map(|end| end.trim().parse()).collect();
        let [Ok(low), Ok(high)] = ends[..] else {
            bail!("give the lowest and the highest speed in m/s, with a comma between, as in 3,30");
        };
        Self::new(low, high)
    }
}

/// As `[low, high]`.
impl Serialize for SpeedRange {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.low_m_s, self.high_m_s].serialize(serializer)
    }
}
