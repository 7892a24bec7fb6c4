//! The exhibits beyond the paper. Nothing about the paper itself depends on them.

pub(crate) mod flight;
pub(crate) mod mission;
pub(crate) mod plausible;
pub(crate) mod retrieval;
