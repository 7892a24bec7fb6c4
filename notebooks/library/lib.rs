//! The whole of pencilbeam, for a notebook's cells.

extern crate pencilbeam as library;

pub use library::*;

/// Runs as a kernel loads this library, and again after Stop, so that a cell can draw text with
/// plotters as its examples do.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(all(unix, not(target_vendor = "apple")), unsafe(link_section = ".init_array"))]
static ON_LOAD: extern "C" fn() = register_default_font;

extern "C" fn register_default_font() {
    plot::register_font("sans-serif");
}
