//! What a study tells its caller on the way.

use std::fmt;
use std::time::Duration;

/// The most faults of one kind that are told one by one.
const FAULTS_TOLD: usize = 20;

/// The caller's ear. It is called from any thread, and should return soon.
pub type Listener<'a> = &'a (dyn Fn(Event) + Sync);

/// Something that has happened. Texts may hold the user's own, with any characters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// Worth knowing, and no fault.
    Note(String),
    /// Something failed or was converted, and the tables say so.
    Warning(String),
    /// An input that cannot be read, or a result that the checker refutes. The rest goes on.
    Error(String),
    /// The work is about to begin.
    Planned(Workload),
    /// Comes as each task ends, and about once a second.
    Progress {
        /// The tasks that have ended.
        done: usize,
        /// All the tasks.
        total: usize,
    },
    /// Comes about once a second, with the tasks that run, the oldest first.
    Running(Vec<Running>),
}

/// A task that has begun and not ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Running {
    /// Its instance's name.
    pub name: String,
    /// The time since it began.
    pub elapsed: Duration,
    /// (cost − lower bound)/cost, while it solves.
    pub gap: Option<f64>,
}

impl fmt::Display for Running {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {} s", self.name, self.elapsed.as_secs())?;
        // Rounded up, so that an open gap never shows as none.
        self.gap.map_or(Ok(()), |gap| write!(f, ", gap {:.3}%", (gap * 1e5).ceil() / 1e3))
    }
}

/// How many tasks of each kind a study lacks.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Workload {
    /// Attempts of the solver.
    pub solves: usize,
    /// One for each instance, heuristic and seed.
    pub heuristic_runs: usize,
    /// One for each instance and lower bound.
    pub lower_bounds: usize,
    /// Kept results that are to be certified.
    pub certificates: usize,
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} solves, {} heuristic runs", self.solves, self.heuristic_runs)?;
        let others = [(self.lower_bounds, "lower bounds"), (self.certificates, "certificates")];
        let mut others = others.into_iter().filter(|&(count, _)| count > 0);
        others.try_for_each(|(count, kind)| write!(f, ", {count} {kind}"))
    }
}

/// The first of `faults`, and a line that counts the rest.
pub fn abridged(faults: &[String]) -> impl Iterator<Item = String> {
    let rest = faults.len().saturating_sub(FAULTS_TOLD);
    faults.iter().take(FAULTS_TOLD).cloned().chain((rest > 0).then(|| format!("and {rest} more")))
}
