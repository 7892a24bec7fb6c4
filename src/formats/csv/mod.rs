//! Looks, winds and coefficients as CSV.

mod background;
mod looks;
mod sheet;
mod winds;
pub(super) mod xmod2;

pub(crate) use sheet::defused;
