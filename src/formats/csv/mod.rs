//! Looks, winds and coefficients as CSV.

mod looks;
mod sheet;
mod winds;
pub(super) mod xmod2;

pub use looks::MeasuredCells;
pub(crate) use sheet::defused;
pub use winds::InvertedCells;
