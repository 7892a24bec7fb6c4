//! Looks, winds, trades and coefficients as CSV.

mod background;
mod flight;
mod land;
mod looks;
mod optional;
mod positions;
mod sheet;
mod times;
mod trade;
mod winds;
pub(super) mod xmod2;

pub use flight::LooksFile;
pub(crate) use sheet::defused;
