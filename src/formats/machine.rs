//! The hardware that a result records, so that times can be reported with it.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, System};

use crate::system::resources::physical_memory;

/// A kind of computer. It has no host name, so the like nodes of a cluster are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Machine {
    /// The processor's model.
    pub cpu: String,
    /// The physical memory, to the nearest GiB.
    pub memory_gib: u64,
    pub os: String,
    pub arch: String,
}

impl Machine {
    /// The machine that this process runs on.
    pub fn current() -> &'static Self {
        static CURRENT: LazyLock<Machine> = LazyLock::new(|| Machine {
            cpu: first_linux_cpu().unwrap_or_else(any_cpu),
            memory_gib: (physical_memory() + (1 << 29)) >> 30,
            os: std::env::consts::OS.to_owned(),
            arch: std::env::consts::ARCH.to_owned(),
        });
        &CURRENT
    }
}

/// Listing every core, as [`any_cpu`] does, takes longer than a small solve.
fn first_linux_cpu() -> Option<String> {
    let lines = BufReader::with_capacity(512, File::open("/proc/cpuinfo").ok()?).lines();
    let line = lines.map_while(Result::ok).take(10).find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

fn any_cpu() -> String {
    let mut system = System::new();
    system.refresh_cpu_list(CpuRefreshKind::nothing());
    let brand = system.cpus().first().map(|cpu| cpu.brand().trim());
    brand.filter(|brand| !brand.is_empty()).unwrap_or("unknown").to_owned()
}
