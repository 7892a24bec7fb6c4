//! The exhibits of notebook 4: the errors of the retrieved winds (Section IV).

pub(crate) mod bandwidth;
pub(crate) mod errors;
pub(crate) mod off_track;
pub(crate) mod replication;
pub(crate) mod wind_maps;
