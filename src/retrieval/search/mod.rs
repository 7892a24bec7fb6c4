//! The vectorised search behind [`Inverter`](super::Inverter). It seeks the same minima as
//! [`brute_force`](super::brute_force()), which is the one to read first.
//!
//! `slice` puts the model in a form that is quick to evaluate, and `cost` sets it against the looks.
//! `lanes` finds the best speed in sixteen directions at once, `sweep` does so all around the
//! circle, and `minima` refines each dip in the result.

mod cost;
mod lanes;
mod minima;
mod slice;
mod sweep;

pub(super) use cost::{Cost, LookVariance};
pub(super) use lanes::{BestSpeeds, LoadedLook, Search};
pub(super) use minima::ambiguities;
pub(super) use slice::Slices;
pub(super) use sweep::{COARSE_TOLERANCE, DIRECTIONS, Ridge, sweep};
