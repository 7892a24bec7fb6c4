//! The exhibits of notebook 5: what holds.

pub(crate) mod claims;
pub(crate) mod errata;
pub(crate) mod power;
