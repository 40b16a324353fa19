//! What a solve shows on standard error while it runs.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use crate::cli::output::note;
use crate::cli::progress::Meter;
use crate::model::Instance;
use crate::solver::{Options, Progress, Solution, Standing, solve_followed};

const TICK: Duration = Duration::from_millis(200);
/// The log repeats a long step's line after so many ticks, which is within a second.
const SILENT_TICKS: u32 = 4;
const INDENT: usize = 13;

/// One line that is redrawn, and only if the solve is long.
pub fn with_progress(instance: &Instance, options: &Options) -> Solution {
    let meter = Meter::new(None);
    let on_tick = |now: Progress| {
        meter.update(0, || {
            let (name, cost) = (instance.name(), instance.cost_unit().decimal(now.cost));
            format!("{name}: cost {cost}, gap {}, {} nodes", gap(&now), now.nodes)
        });
    };
    followed(instance, options, &|_| {}, &on_tick)
}

/// A row for each step with its reason below, and one for each second within a step.
pub fn with_log(instance: &Instance, options: &Options) -> Solution {
    note(instance.name());
    row(["seconds", "phase", "lower bound", "cost", "gap", "nodes"].map(str::to_owned));
    let silent_ticks = AtomicU32::new(0);
    let log = |phase: String, now: Progress| {
        let cost = |count| instance.cost_unit().decimal(count).to_string();
        let (seconds, nodes) = (format!("{:.3}", now.elapsed.as_secs_f64()), now.nodes.to_string());
        silent_ticks.store(0, Relaxed);
        row([seconds, phase, cost(now.lower_bound), cost(now.cost), gap(&now), nodes]);
    };
    let on_tick = |now| {
        if silent_ticks.fetch_add(1, Relaxed) + 1 >= SILENT_TICKS {
            log("...".to_owned(), now);
        }
    };
    let on_step = |now: Progress| {
        log(now.phase.to_string(), now);
        let reason = now.choice.map(|choice| choice.to_string());
        for line in reason.iter().flat_map(|reason| reason.lines()) {
            note(format_args!("{:INDENT$}{line}", ""));
        }
    };
    followed(instance, options, &on_step, &on_tick)
}

/// A thread calls `on_tick`, so that progress goes on within a long step.
fn followed(
    instance: &Instance,
    options: &Options,
    on_step: &(dyn Fn(Progress) + Sync),
    on_tick: &(dyn Fn(Progress) + Sync),
) -> Solution {
    let standing = &Standing::start();
    let tell =
        |listener: &dyn Fn(Progress)| standing.now().into_iter().for_each(|now| listener(now.0));
    thread::scope(|scope| {
        let (_solving, solved) = channel::<()>();
        // A solve that the system grants no thread goes on without its ticks.
        let _ = thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, move || {
            while solved.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                tell(on_tick);
            }
        });
        solve_followed(instance, options, standing, &|| tell(on_step))
    })
}

fn row([seconds, phase, bound, cost, gap, nodes]: [String; 6]) {
    note(format_args!("{seconds:>9}  {phase:<13} {bound:>16} {cost:>16} {gap:>8} {nodes:>12}"));
}

/// Rounded up, so that an open gap never shows as none.
fn gap(&Progress { cost, lower_bound, .. }: &Progress) -> String {
    let share = cost.saturating_sub(lower_bound) as f64 / cost.max(1) as f64;
    format!("{:.3}%", (share * 1e5).ceil() / 1e3)
}
