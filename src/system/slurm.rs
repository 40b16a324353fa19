//! What Slurm has given this task, as its environment tells.

const MIB: u64 = 1 << 20;

/// `None` where Slurm sets no limit, or is not there.
#[derive(Debug, PartialEq, Eq)]
pub struct Allocation {
    pub cpus: Option<u64>,
    /// In bytes.
    pub memory: Option<u64>,
}

impl Allocation {
    pub fn current() -> Self {
        Self::of(&|name| std::env::var(name).ok())
    }

    fn of(variable: &dyn Fn(&str) -> Option<String>) -> Self {
        // Slurm writes 0 for "no limit".
        let number = |name| variable(name)?.trim().parse::<u64>().ok().filter(|&number| number > 0);
        let tasks = tasks_on_this_node(variable).unwrap_or(1).max(1);
        let on_node = number("SLURM_CPUS_ON_NODE");
        let cpus = number("SLURM_CPUS_PER_TASK").or(on_node.map(|cpus| (cpus / tasks).max(1)));
        let by_node = number("SLURM_MEM_PER_NODE").map(|size| size.saturating_mul(MIB) / tasks);
        let by_cpu = || number("SLURM_MEM_PER_CPU")?.checked_mul(cpus.unwrap_or(1) * MIB);
        Self { cpus, memory: by_node.or_else(by_cpu) }
    }
}

/// How many tasks `srun` has started here. A batch script or a shell in the allocation is alone,
/// however many tasks the job could hold.
fn tasks_on_this_node(variable: &dyn Fn(&str) -> Option<String>) -> Option<u64> {
    /// Slurm numbers its own steps, such as the interactive one, from here.
    const FIRST_SPECIAL_STEP: u32 = 0xffff_fff0;
    let step = variable("SLURM_STEP_ID").or_else(|| variable("SLURM_STEPID"))?;
    step.parse::<u32>().ok().filter(|&step| step < FIRST_SPECIAL_STEP)?;
    let list =
        variable("SLURM_STEP_TASKS_PER_NODE").or_else(|| variable("SLURM_TASKS_PER_NODE"))?;
    let mut node: u64 = variable("SLURM_NODEID").and_then(|id| id.parse().ok()).unwrap_or(0);
    // `2(x3),1` is two tasks on each of three nodes, and one on the fourth.
    for entry in list.split(',') {
        let (tasks, nodes) = entry.trim_end_matches(')').split_once("(x").unwrap_or((entry, "1"));
        match node.checked_sub(nodes.parse().ok()?) {
            Some(further) => node = further,
            None => return tasks.parse().ok(),
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cores and the MiB, given variables without their `SLURM_`.
    fn share(variables: &str) -> (Option<u64>, Option<u64>) {
        let Allocation { cpus, memory } = Allocation::of(&|name| {
            let mut pairs = variables.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|pair| name == format!("SLURM_{}", pair.0)).map(|pair| pair.1.to_owned())
        });
        (cpus, memory.map(|bytes| bytes / MIB))
    }

    #[test]
    fn slurm_states_memory_by_node_or_by_cpu() {
        assert_eq!(share("MEM_PER_NODE=500"), (None, Some(500)));
        assert_eq!(share("MEM_PER_CPU=100 CPUS_PER_TASK=4"), (Some(4), Some(400)));
        assert_eq!(share("MEM_PER_NODE=0 CPUS_PER_TASK=4"), (Some(4), None));
    }

    #[test]
    fn the_tasks_of_a_step_share_their_node() {
        let node = "CPUS_ON_NODE=8 MEM_PER_NODE=800 TASKS_PER_NODE=4(x2),2";
        assert_eq!(share(&format!("{node} STEP_ID=0 NODEID=1")), (Some(2), Some(200)));
        assert_eq!(share(&format!("{node} STEP_ID=0 NODEID=2")), (Some(4), Some(400)));
        let by_cpu = "CPUS_ON_NODE=8 MEM_PER_CPU=100 STEP_ID=3 STEP_TASKS_PER_NODE=2";
        assert_eq!(share(by_cpu), (Some(4), Some(400)));
    }

    #[test]
    fn a_batch_script_or_an_interactive_shell_has_the_node_to_itself() {
        let node = "CPUS_ON_NODE=8 MEM_PER_NODE=800 TASKS_PER_NODE=8";
        assert_eq!(share(node), (Some(8), Some(800)));
        assert_eq!(share(&format!("{node} STEP_ID=4294967290")), (Some(8), Some(800)));
    }
}
