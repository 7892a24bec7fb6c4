//! Leaving the process safely after a failed write.
//!
//! HDF5 closes its open files as the process exits, and crashes on one that it cannot flush, as
//! after a failed NetCDF write. So with the feature `full`, linking this crate replaces HDF5's exit
//! handler. The replacement does the same clean-up, but skips it if such a file is left. HDF5 allows
//! the change only before its first use, and a program may use it before this crate does. So the
//! handler is replaced before `main`, and not on this crate's first use of NetCDF.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};

use netcdf::FileMut;

static HAS_STRANDED_FILE: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    fn H5dont_atexit() -> c_int;
    fn H5close() -> c_int;
    fn atexit(handler: extern "C" fn()) -> c_int;
}

#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(all(unix, not(target_vendor = "apple")), unsafe(link_section = ".init_array"))]
#[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
static BEFORE_MAIN: extern "C" fn() = replace_handler;

extern "C" fn replace_handler() {
    // SAFETY: the first call only sets a flag, and fails if HDF5's own handler is already in place.
    // The second stores a function that lasts as long as this code does.
    unsafe {
        if H5dont_atexit() >= 0 {
            atexit(close_if_sound);
        }
    }
}

extern "C" fn close_if_sound() {
    if !HAS_STRANDED_FILE.load(Ordering::Relaxed) {
        // SAFETY: this is what HDF5's own handler does, and it does nothing if HDF5 was never used.
        unsafe { H5close() };
    }
}

/// Leaves a file open for good. HDF5 cannot close one that it cannot flush: it frees the file but
/// keeps the handle, and crashes on its next use.
pub(super) fn strand(file: FileMut) {
    HAS_STRANDED_FILE.store(true, Ordering::Relaxed);
    std::mem::forget(file);
}
