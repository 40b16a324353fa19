//! The hardware that a result records, so that times can be reported with it.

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
            cpu: cpu_model(),
            memory_gib: (physical_memory() + (1 << 29)) >> 30,
            os: std::env::consts::OS.to_owned(),
            arch: std::env::consts::ARCH.to_owned(),
        });
        &CURRENT
    }
}

fn cpu_model() -> String {
    let mut system = System::new();
    system.refresh_cpu_list(CpuRefreshKind::nothing());
    let brand = system.cpus().first().map(|cpu| cpu.brand().trim());
    brand.filter(|brand| !brand.is_empty()).unwrap_or("unknown").to_owned()
}
