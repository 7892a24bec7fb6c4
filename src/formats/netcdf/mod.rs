//! Winds from NetCDF, and results to it.

mod background;
mod create;
mod exit;
mod inverted;
mod outcome;
mod quiet;
mod result;
mod text;
mod wind;
mod writer;

pub use result::SwathFile;
pub use wind::{Convention, ReadOptions, Region, TimeStep};

use crate::error::{Error, invalid};

fn in_netcdf(error: netcdf::Error) -> Error {
    invalid!("the netCDF library failed: {error}")
}
