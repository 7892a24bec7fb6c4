//! Appendix A: the radar in orbit.

pub(crate) mod budget;
pub(crate) mod flight_map;
pub(crate) mod flights;
pub(crate) mod flown;
pub(crate) mod uncertainty;
