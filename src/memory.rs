//! Remembering results, and refusing work that would not fit.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use crate::error::{Result, bail};
use crate::hint::Hint;

/// Results, by a description of everything that they depend on.
pub(crate) struct Memory<T>(Mutex<HashMap<String, T>>);

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Memory<T> {
    /// The lock is not held while computing, since rayon may start another task on this thread.
    pub(crate) fn recall(&self, key: String, compute: impl FnOnce() -> Result<T>) -> Result<T> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().get(&key) {
            return Ok(known.clone());
        }
        let computed = compute()?;
        lock().insert(key, computed.clone());
        Ok(computed)
    }
}

/// Refuses `cells` if the system will not lend, or does not have, the memory for them.
pub(crate) fn check_room(cells: usize, bytes_each: usize) -> Result<()> {
    const TRIFLE: usize = 1 << 20;
    /// For the netCDF library's buffers, and the threads' own.
    const SPARE: usize = 32 << 20;
    let bytes = cells.saturating_mul(bytes_each).saturating_add(SPARE);
    let is_lent = || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    if bytes > SPARE + TRIFLE && (available().is_some_and(|free| free < bytes) || !is_lent()) {
        let gigabytes = bytes as f64 / 1e9;
        bail!(
            "{cells} cells need about {gigabytes:.2} GB of memory, which is not free; choose a smaller {}",
            Hint::Region
        );
    }
    Ok(())
}

/// Linux lends more than it has, and then ends the process. So ask it, and any container.
fn available() -> Option<usize> {
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    let info = read("/proc/meminfo");
    let kilobytes = info.split_whitespace().skip_while(|word| *word != "MemAvailable:").nth(1);
    let system = kilobytes.and_then(|number| number.parse::<usize>().ok()?.checked_mul(1024));
    system.into_iter().chain(read("/sys/fs/cgroup/memory.max").trim().parse()).min()
}
