//! Requirements and instruments as TOML.

mod instrument;
mod requirements;
pub(crate) mod section;

pub(crate) use instrument::{HY2_TOML, QUIKSCAT_TOML};
pub(crate) use requirements::{MULTIMODE_TOML, XBAND_TOML, XBAND_WIDE_TOML};
