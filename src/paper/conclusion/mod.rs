//! The exhibits of notebook 5: what holds.

pub(crate) mod claims;
pub(crate) mod counterexamples;
pub(crate) mod errata;
pub(crate) mod finding;
pub(crate) mod guess_exhibits;
pub(crate) mod guesses;
pub(crate) mod power;
mod published_errors;
pub(crate) mod realistic;
pub(crate) mod summary;
mod under_guesses;
