//! The caps of `ulimit` and of cgroups, and how near the process is to them.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use crate::system::Memory;

/// What a user knows the cap on reserved memory as.
pub const RESERVED_CAP_NAME: &str = "ulimit";

pub fn memory_caps() -> Memory {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    Memory {
        reserved: limits.into_iter().flatten().min(),
        resident: cgroup_memory(&groups, Path::new("/sys/fs/cgroup")),
    }
}

/// Known only where there is `/proc`.
pub fn memory_in_use() -> Memory {
    let mut text = [0; 128];
    let length = File::open("/proc/self/statm").and_then(|mut file| file.read(&mut text));
    let text = str::from_utf8(&text[..length.unwrap_or(0)]).unwrap_or_default();
    // SAFETY: the call only returns a number.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as u64;
    let mut sizes = text.split(' ').map(|pages| Some(pages.parse::<u64>().ok()? * page));
    Memory { reserved: sizes.next().flatten(), resident: sizes.next().flatten() }
}

/// The tightest limit on this process's cgroup or any above it, in version 1 or 2.
fn cgroup_memory(membership: &str, root: &Path) -> Option<u64> {
    let tightest = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = if controllers.is_empty() {
            (root.to_owned(), "memory.max")
        } else if controllers.split(',').any(|name| name == "memory") {
            (root.join("memory"), "memory.limit_in_bytes")
        } else {
            return None;
        };
        let limit = |group: &Path| -> Option<u64> {
            fs::read_to_string(mount.join(group).join(file)).ok()?.trim().parse().ok()
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    membership.lines().filter_map(tightest).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_cgroup_above_the_process_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("job/memory.max", "1000\n"),
            ("job/step/memory.max", "max\n"),
            ("other/memory.max", "1\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job/memory.limit_in_bytes", "700\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(cgroup_memory("0::/job/step\n", root.path()), Some(1000));
        assert_eq!(cgroup_memory("5:cpu:/other\n4:memory:/job/step\n", root.path()), Some(700));
        assert_eq!(cgroup_memory("0::/\n", root.path()), None);
    }
}
