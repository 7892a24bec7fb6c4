//! What several sections use: the study's radars and runs, and ways to show results.

pub(crate) mod flow_chart;
pub(crate) mod layout;
pub(crate) mod maps;
pub(crate) mod quantity;
pub(crate) mod radars;
pub(crate) mod spread;
pub(crate) mod trials;
pub(crate) mod view;
