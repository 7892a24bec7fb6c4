//! Appendix D: other guesses at the inputs.

pub(crate) mod charts;
pub(crate) mod criteria;
pub(crate) mod deciding;
pub(crate) mod draws;
pub(crate) mod inferred;
pub(crate) mod overall;
pub(crate) mod trials;
pub(crate) mod verdicts;
