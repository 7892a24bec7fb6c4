//! The exhibits of notebook 3: the simulation (Section III).

pub(crate) mod flow;
pub(crate) mod model;
pub(crate) mod stages;
