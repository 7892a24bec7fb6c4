//! The exhibits of notebook 2: the design of a radar (Section II).

mod check;
pub(crate) mod diagrams;
pub(crate) mod mechanisms;
pub(crate) mod missions;
pub(crate) mod parameters;
pub(crate) mod timing;
