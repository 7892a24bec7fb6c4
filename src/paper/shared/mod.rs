//! What several sections use: the study's radars and runs, and ways to show results.

mod layout;
mod maps;
mod measures;
mod quantity;
mod radars;
mod runs;
mod scenes;
mod spread;
mod view;

pub use self::maps::{outcome_figure, runs_figure, swath_figure};
pub(crate) use self::{
    layout::*, maps::*, measures::*, quantity::*, radars::*, runs::*, scenes::*, spread::*,
};
pub(crate) use super::names::*;
