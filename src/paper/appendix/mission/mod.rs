//! Appendix B: sizing a mission.

pub(crate) mod revisit;
pub(crate) mod trade;
mod trade_flight;
pub(crate) mod trade_view;
