//! The whole of pencilbeam, for a notebook's cells.

extern crate pencilbeam as library;

pub use library::*;
