//! Remembering results, and refusing work that would not fit.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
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

/// Where one version of Linux's control groups keeps its limits on memory.
struct Hierarchy {
    controller: &'static str,
    folder: &'static str,
    limit: &'static str,
}

const CGROUP_V1: Hierarchy = Hierarchy {
    controller: "memory",
    folder: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
};
const CGROUP_V2: Hierarchy =
    Hierarchy { controller: "", folder: "/sys/fs/cgroup", limit: "memory.max" };

/// Refuses `cells` if the system will not lend, or does not have, the memory for them.
pub(crate) fn check_room(cells: usize, bytes_each: usize) -> Result<()> {
    const TRIFLE: usize = 1 << 20;
    /// For the netCDF library's buffers, and the threads' own.
    const SPARE: usize = 32 << 20;
    let bytes = cells.saturating_mul(bytes_each).saturating_add(SPARE);
    let is_lent = || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    if bytes > SPARE + TRIFLE && (available(read).is_some_and(|free| free < bytes) || !is_lent()) {
        let gigabytes = bytes as f64 / 1e9;
        bail!(
            "{cells} cells need about {gigabytes:.2} GB of memory, which is not free; choose a smaller {}",
            Hint::Region
        );
    }
    Ok(())
}

/// Linux lends more than it has, and then ends the process. So ask it, and any container.
fn available(read: impl Fn(&Path) -> Option<String>) -> Option<usize> {
    let info = read(Path::new("/proc/meminfo")).unwrap_or_default();
    let kilobytes = info.split_whitespace().skip_while(|word| *word != "MemAvailable:").nth(1);
    let system = kilobytes.and_then(|number| number.parse::<usize>().ok()?.checked_mul(1024));
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    let limits =
        limit_files(&groups).into_iter().filter_map(|file| read(&file)?.trim().parse().ok());
    limits.chain(system).min()
}

/// The files that may limit the memory of a process in these control groups, which are listed as
/// `id:controllers:path`. Its own group binds it, and so does each one above. A container may see
/// its group as the root, whatever the path.
fn limit_files(groups: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for Hierarchy { controller, folder, limit } in [CGROUP_V1, CGROUP_V2] {
        let own = groups.lines().find_map(|line| {
            let (_, line) = line.split_once(':')?;
            let (controllers, path) = line.split_once(':')?;
            controllers.split(',').any(|name| name == controller).then_some(path)
        });
        let own = Path::new(own.unwrap_or("").trim_start_matches('/'));
        files.extend(own.ancestors().map(|group| Path::new(folder).join(group).join(limit)));
    }
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_of_either_kind_of_control_group_counts() {
        let with = |groups: &str, limits: &[(&str, &str)]| {
            available(|path| {
                let system =
                    [("/proc/meminfo", "MemAvailable: 8 kB"), ("/proc/self/cgroup", groups)];
                let file = system.iter().chain(limits).find(|(name, _)| path == Path::new(name));
                file.map(|(_, text)| format!("{text}\n"))
            })
        };
        let v1 = "5:cpu,cpuacct:/other\n4:memory:/slurm/job7/step0\n0::/";
        let root = "/sys/fs/cgroup/memory/memory.limit_in_bytes";
        let job = "/sys/fs/cgroup/memory/slurm/job7/memory.limit_in_bytes";
        let unlimited = "9223372036854771712";
        assert_eq!(with(v1, &[(root, "5000")]), Some(5000));
        assert_eq!(with(v1, &[(root, unlimited), (job, "3000")]), Some(3000));
        assert_eq!(with(v1, &[(root, unlimited)]), Some(8192));
        let v2 =
            [("/sys/fs/cgroup/a/b/memory.max", "max"), ("/sys/fs/cgroup/a/memory.max", "2000")];
        assert_eq!(with("0::/a/b", &v2), Some(2000));
        assert_eq!(with("", &[("/sys/fs/cgroup/memory.max", "1000")]), Some(1000));
        assert_eq!(available(|_| None), None);
    }
}
