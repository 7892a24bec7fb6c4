//! Looks, winds, trades and coefficients as CSV.

mod background;
mod flight;
mod looks;
mod positions;
mod sheet;
mod trade;
mod winds;
pub(super) mod xmod2;

pub use flight::LooksFile;
pub(crate) use sheet::defused;
