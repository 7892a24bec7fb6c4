//! Requirements, instruments and studies as TOML.

mod instrument;
mod requirements;
#[cfg(feature = "full")]
mod saved_study;
mod section;
#[cfg(feature = "full")]
mod study;

pub(crate) use instrument::{HY2_TOML, QUIKSCAT_TOML};
pub(crate) use requirements::{XBAND_TOML, XBAND_WIDE_TOML};
