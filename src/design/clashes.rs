//! What keeps a design from working, gathered so that the steps can go on regardless.

use super::Design;
use crate::error::{Error, Result};

/// The requirements that a design could not meet, in the order of the steps.
#[derive(Debug, Clone, Default)]
pub(crate) struct Clashes {
    /// Of the rotation and the PRF, which the flat experiment does not use.
    pub(super) of_scan: Vec<Error>,
    /// Of the power or the pulse, without which there is no echo to simulate.
    pub(super) of_echo: Option<Error>,
}

impl Clashes {
    /// The value of a `step` of the scan. If the step fails, that is noted and `instead` serves.
    pub(super) fn scan_or(&mut self, step: Result<f64>, instead: f64) -> f64 {
        step.map_err(|clash| self.of_scan.push(clash)).unwrap_or(instead)
    }

    /// The value of a `step` that the echo needs. If it is the first to fail, that is noted.
    pub(super) fn echo<T>(&mut self, step: Result<T>) -> Option<T> {
        step.map_err(|clash| _ = self.of_echo.get_or_insert(clash)).ok()
    }

    fn all(&self) -> impl Iterator<Item = &Error> {
        self.of_scan.iter().chain(&self.of_echo)
    }
}

impl Design {
    /// Why the radar would not work as it stands, one reason for each fault. Only a design from
    /// [`Design::despite_clashes`] has any.
    pub fn clashes(&self) -> Vec<String> {
        self.clashes.all().map(Error::to_string).collect()
    }

    /// This design, unless it has any clash.
    pub(super) fn if_sound(self) -> Result<Self> {
        let first = self.clashes.all().next().cloned();
        first.map_or(Ok(self), |clash| Err(clash.into_no_design()))
    }

    /// This design, unless a clash leaves it with no echo to simulate.
    #[cfg(feature = "full")]
    pub(crate) fn if_it_echoes(self) -> Result<Self> {
        let clash = self.clashes.of_echo.clone();
        clash.map_or(Ok(self), |clash| Err(clash.into_no_design()))
    }
}
