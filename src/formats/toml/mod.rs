//! Requirements, instruments and studies as TOML.

mod instrument;
#[cfg(feature = "full")]
mod published;
mod requirements;
#[cfg(feature = "full")]
mod saved_study;
mod section;
#[cfg(feature = "full")]
mod study;

pub(crate) use instrument::{HY2_TOML, QUIKSCAT_TOML};
pub(crate) use requirements::{MULTIMODE_TOML, XBAND_TOML, XBAND_WIDE_TOML};
