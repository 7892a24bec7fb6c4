//! Appendix B: sizing a mission.

pub(crate) mod revisit;
pub(crate) mod trade;
pub(crate) mod trade_view;
