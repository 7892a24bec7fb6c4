//! Refusing work that would not fit in memory.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::error::{Result, bail};
use crate::hint::Hint;

/// Where one version of Linux's control groups keeps its accounts of memory.
struct Hierarchy {
    controller: &'static str,
    folder: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The entries of `memory.stat` for cached files, which count as used but are given back.
    cached: [&'static str; 2],
}

const CGROUP_V1: Hierarchy = Hierarchy {
    controller: "memory",
    folder: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cached: ["total_active_file", "total_inactive_file"],
};
const CGROUP_V2: Hierarchy = Hierarchy {
    controller: "",
    folder: "/sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    cached: ["active_file", "inactive_file"],
};

/// Refuses `cells` if the system will not lend, or does not have, the memory for them.
pub(crate) fn check_room(cells: usize, bytes_each: usize) -> Result<()> {
    let advice = format_args!("choose a smaller {}", Hint::Region);
    check_bytes(cells.saturating_mul(bytes_each), format_args!("{cells} cells"), advice)
}

/// Refuses some `things` with `advice`, if there is no room for their `bytes`.
pub(crate) fn check_bytes(bytes: usize, things: impl Display, advice: impl Display) -> Result<()> {
    const TRIFLE: usize = 1 << 20;
    /// For the netCDF library's buffers, and the threads' own.
    const SPARE: usize = 32 << 20;
    let bytes = bytes.saturating_add(SPARE);
    let is_lent = || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    if bytes > SPARE + TRIFLE && (available(read).is_some_and(|free| free < bytes) || !is_lent()) {
        let gigabytes = bytes as f64 / 1e9;
        bail!("{things} need about {gigabytes:.2} GB of memory, which is not free; {advice}");
    }
    Ok(())
}

/// The free bytes. Linux lends more than it has, and then ends the process, so this asks it, and
/// any container.
fn available(read: impl Fn(&Path) -> Option<String>) -> Option<usize> {
    let info = read(Path::new("/proc/meminfo")).unwrap_or_default();
    let system = number_after("MemAvailable:", &info).map(|kilobytes| kilobytes * 1024);
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    let mut free = Vec::from_iter(system);
    for hierarchy in [CGROUP_V1, CGROUP_V2] {
        let folders = hierarchy.folders(&groups);
        free.extend(folders.iter().filter_map(|folder| hierarchy.free(folder, &read)));
    }
    free.into_iter().min()
}

fn number_after(label: &str, text: &str) -> Option<usize> {
    text.split_whitespace().skip_while(|word| *word != label).nth(1)?.parse().ok()
}

impl Hierarchy {
    /// The folders that may limit the memory of a process in these control groups, which are listed
    /// as `id:controllers:path`. Its own group binds it, and so does each one above. A container
    /// may see its group as the root, whatever the path.
    fn folders(&self, groups: &str) -> Vec<PathBuf> {
        let own = groups.lines().find_map(|line| {
            let (_, line) = line.split_once(':')?;
            let (controllers, path) = line.split_once(':')?;
            controllers.split(',').any(|name| name == self.controller).then_some(path)
        });
        let own = Path::new(own.unwrap_or("").trim_start_matches('/'));
        own.ancestors().map(|group| Path::new(self.folder).join(group)).collect()
    }

    /// A group's limit, if it has one, less what its processes already hold.
    fn free(&self, folder: &Path, read: impl Fn(&Path) -> Option<String>) -> Option<usize> {
        let number = |file: &str| read(&folder.join(file))?.trim().parse::<usize>().ok();
        let limit = number(self.limit)?;
        let statistics = read(&folder.join("memory.stat")).unwrap_or_default();
        let cached = self.cached.iter().filter_map(|label| number_after(label, &statistics));
        let held = number(self.usage).unwrap_or(0).saturating_sub(cached.sum());
        Some(limit.saturating_sub(held))
    }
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

        // What is in use counts against the limit, but for cached files.
        let usage = "/sys/fs/cgroup/memory/memory.usage_in_bytes";
        assert_eq!(with(v1, &[(root, "5000"), (usage, "4000")]), Some(1000));
        let busy = [
            ("/sys/fs/cgroup/memory.max", "1000"),
            ("/sys/fs/cgroup/memory.current", "900"),
            ("/sys/fs/cgroup/memory.stat", "anon 600\ninactive_file 200\nactive_file 100"),
        ];
        assert_eq!(with("", &busy), Some(400));
    }
}
