//! Keeping HDF5's diagnostics off standard error.
//!
//! netCDF probes a file by making calls that may fail, and HDF5 prints a trace of each failure.
//! netCDF turns that off as it starts, but a thread-safe HDF5 has one such switch for each thread.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::null;

/// HDF5's `H5E_DEFAULT`: the error stack of the calling thread.
const OWN_STACK: i64 = 0;

unsafe extern "C" {
    fn H5is_library_threadsafe(answer: *mut c_uint) -> c_int;
    fn H5Eset_auto2(stack: i64, printer: *const c_void, data: *const c_void) -> c_int;
}

/// Stops HDF5 from printing on the calling thread. Its errors are still returned.
pub(super) fn silence_this_thread() {
    let mut is_thread_safe = 0;
    // SAFETY: the first call writes one flag, which is at most as wide as an unsigned int. The
    // second takes null for no printer, and is made only if HDF5 has a lock of its own.
    unsafe {
        H5is_library_threadsafe(&mut is_thread_safe);
        if is_thread_safe != 0 {
            H5Eset_auto2(OWN_STACK, null(), null());
        }
    }
}
