//! The workers, which task each takes next, and when a hard one gives way to the others.
//!
//! The workers are threads of the caller's rayon pool, and each solve works in that same pool. So a
//! thread that has no task, or none left, takes a share of the solves that are still running.
//!
//! A solve without a time limit may never end. Once every worker is held by one, the youngest is
//! stopped and goes to the back of the queue. It later begins afresh, with more patience, so the
//! time that is published is that of one undisturbed solve.
//!
//! The instances may all be slow, and none hard. So patience also grows with the solves that ended,
//! and every second turn has twice as much, every fourth four times, and so on, as in Luby's restarts.

use std::collections::VecDeque;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Barrier, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::error::{StudyError, refused};
use super::event::{Event, Running};
use super::plan::{Task, Work};
use crate::system::Interrupt;

/// A study syncs its runs this often, so a power cut loses at most those that ended within it.
const TICK: Duration = Duration::from_secs(1);
const FIRST_PATIENCE: Duration = Duration::from_secs(3);
/// So all the turns that a solve gives up take little longer than the solve itself.
const PATIENCE_GROWTH: u32 = 10;
/// A solve is not hard while it takes no more than this many times the longest that ended.
const USUAL_SPREAD: u32 = 2;

/// Each of `workers` threads calls `step` until that returns false, or until an interrupt. `tick` is
/// called each second and at the end. An error from either raises the interrupt, so that the other
/// tasks keep what they have.
pub fn on_workers(
    workers: usize,
    interrupt: &Interrupt,
    step: impl Fn() -> Result<bool, StudyError> + Sync,
    tick: impl Fn() -> Result<(), StudyError> + Sync,
) -> Result<(), StudyError> {
    let tick = &tick;
    let work = || {
        while !interrupt.is_raised() && step()? {}
        Ok(())
    };
    let halt = |_: &StudyError| interrupt.raise();
    let outcome = thread::scope(|scope| {
        let (working, ended) = mpsc::channel::<()>();
        let timer = thread::Builder::new().spawn_scoped(scope, move || {
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                tick().inspect_err(halt)?;
            }
            Ok(())
        });
        let timer = timer.map_err(no_thread)?;
        // Otherwise a thread could begin its own loop in the middle of helping another's solve.
        let all_began = Barrier::new(rayon::current_num_threads());
        let outcomes = rayon::broadcast(|thread| {
            all_began.wait();
            if thread.index() < workers { work().inspect_err(halt) } else { Ok(()) }
        });
        drop(working);
        let timed = timer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        [timed].into_iter().chain(outcomes).collect::<Result<(), _>>()
    });
    tick().and(outcome)
}

pub fn thread_pool(threads: usize) -> Result<ThreadPool, StudyError> {
    ThreadPoolBuilder::new().num_threads(threads).build().map_err(no_thread)
}

pub fn no_thread(cause: impl std::fmt::Display) -> StudyError {
    refused(format!("cannot start a thread: {cause}. Allow more memory, or use fewer --threads"))
}

pub struct Queue<'a> {
    state: Mutex<State<'a>>,
    workers: usize,
    total: usize,
    interrupt: Interrupt,
    has_time_limit: bool,
}

#[derive(Default)]
struct State<'a> {
    /// Each with how long it may hold the others up.
    waiting: VecDeque<(Task<'a>, Duration)>,
    running: Vec<Arc<Turn<'a>>>,
    longest_solve: Duration,
    turns_given_up: u32,
    done: usize,
}

/// One worker's time with one task.
pub struct Turn<'a> {
    /// Raised with the study's, or alone when the task is to give way.
    pub interrupt: Interrupt,
    name: &'a str,
    began: Instant,
    /// `None` for a task that has a time limit.
    patience: Option<Duration>,
    gap: Mutex<Option<f64>>,
}

impl Turn<'_> {
    pub fn show_gap(&self, gap: Option<f64>) {
        *self.gap.lock().expect("no holder panics") = gap;
    }
}

impl<'a> Queue<'a> {
    pub fn new(
        tasks: Vec<Task<'a>>,
        workers: usize,
        interrupt: &Interrupt,
        has_time_limit: bool,
    ) -> Self {
        let total = tasks.len();
        let waiting = tasks.into_iter().map(|task| (task, FIRST_PATIENCE)).collect();
        let state = State { waiting, ..State::default() };
        Self { state: state.into(), workers, total, interrupt: interrupt.clone(), has_time_limit }
    }

    /// Has `perform` do the next task, and queues what that says is left of it. Returns whether
    /// there was a task.
    pub fn take_turn<E>(
        &self,
        perform: impl FnOnce(Task<'a>, &Turn) -> Result<Option<Work<'a>>, E>,
    ) -> Result<bool, E> {
        let mut state = self.state();
        let Some((task, patience)) = state.waiting.pop_front() else { return Ok(false) };
        let (entry, is_trial) = (task.entry, matches!(task.work, Work::Trial(..)));
        let turn = Arc::new(Turn {
            interrupt: self.interrupt.child(),
            name: &entry.name,
            began: Instant::now(),
            patience: (!is_trial && !self.has_time_limit).then_some(patience),
            gap: Mutex::default(),
        });
        state.running.push(turn.clone());
        drop(state);

        let left = perform(task, &turn)?;
        let (mut state, elapsed) = (self.state(), turn.began.elapsed());
        state.running.retain(|other| !Arc::ptr_eq(other, &turn));
        match left {
            Some(work) => {
                state.turns_given_up += 1;
                state.waiting.push_back((Task { entry, work }, PATIENCE_GROWTH * elapsed));
            }
            None if is_trial => state.done += 1,
            None => {
                state.done += 1;
                state.longest_solve = state.longest_solve.max(elapsed);
            }
        }
        Ok(true)
    }

    /// Asks one task to give way, if others wait and no worker will come to them.
    pub fn unblock(&self) {
        let state = self.state();
        let usual = shared_patience(state.turns_given_up, state.longest_solve);
        let is_hard = |turn: &Arc<Turn>| {
            turn.patience.is_some_and(|patience| turn.began.elapsed() > patience.max(usual))
        };
        if let Some(youngest) = state.running.last()
            && !state.waiting.is_empty()
            && state.running.iter().filter(|turn| is_hard(turn)).count() == self.workers
        {
            youngest.interrupt.raise();
        }
    }

    pub fn progress(&self) -> Event {
        Event::Progress { done: self.state().done, total: self.total }
    }

    pub fn running(&self) -> Event {
        let describe = |turn: &Arc<Turn>| Running {
            name: turn.name.to_owned(),
            elapsed: turn.began.elapsed(),
            gap: *turn.gap.lock().expect("no holder panics"),
        };
        Event::Running(self.state().running.iter().map(describe).collect())
    }

    pub fn into_waiting(self) -> impl Iterator<Item = Task<'a>> {
        let state = self.state.into_inner().expect("no holder panics");
        state.waiting.into_iter().map(|(task, _)| task)
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().expect("no holder panics")
    }
}

/// How long any solve may hold the others up.
fn shared_patience(turns_given_up: u32, longest_solve: Duration) -> Duration {
    let luby = FIRST_PATIENCE * (1 << (turns_given_up + 1).trailing_zeros());
    luby.max(USUAL_SPREAD * longest_solve)
}

#[test]
fn a_study_of_slow_instances_soon_stops_giving_turns_up() {
    let solve = Duration::from_secs(60);
    let turns = (0..).map(|turn| shared_patience(turn, Duration::ZERO));
    let lost: Duration = turns.take_while(|&patience| patience < solve).sum();
    assert!(lost <= 4 * solve);
    assert!((0..1000).all(|turn| shared_patience(turn, solve) > solve));
}
