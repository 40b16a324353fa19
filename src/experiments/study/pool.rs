//! The worker pool, which does tasks side by side.
//!
//! The workers are threads of the caller's rayon pool, and each solve works in that same pool. So a
//! thread that has no task, or none left, takes a share of the solves that are still running.

use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::error::{StudyError, refused};
use super::event::{Event, Listener};
use crate::system::Interrupt;

/// A study syncs its runs this often, so a power cut loses at most those that ended within it.
const TICK: Duration = Duration::from_secs(1);

pub struct WorkerPool<'a> {
    /// How many tasks run at once; at most the rayon pool's threads.
    pub workers: usize,
    pub interrupt: &'a Interrupt,
    pub tell: Listener<'a>,
}

impl WorkerPool<'_> {
    /// Performs the tasks in order, and tells of its progress. The rest is as for [`Self::repeat`].
    pub fn run<T: Sync>(
        &self,
        tasks: &[T],
        perform: impl Fn(&T) -> Result<(), StudyError> + Sync,
        tick: impl Fn() -> Result<(), StudyError> + Sync,
    ) -> Result<(), StudyError> {
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let show = |done| (self.tell)(Event::Progress { done, total: tasks.len() });
        let step = || {
            let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) else {
                return Ok(false);
            };
            perform(task)?;
            show(done.fetch_add(1, Ordering::Relaxed) + 1);
            Ok(true)
        };
        show(0);
        self.repeat(step, || tick().inspect(|()| show(done.load(Ordering::Relaxed))))
    }

    /// Each worker calls `step` until that returns false, or until an interrupt. `tick` is called
    /// each second and at the end. An error from either raises the interrupt, so that the other
    /// tasks keep what they have.
    pub fn repeat(
        &self,
        step: impl Fn() -> Result<bool, StudyError> + Sync,
        tick: impl Fn() -> Result<(), StudyError> + Sync,
    ) -> Result<(), StudyError> {
        let tick = &tick;
        let work = || {
            while !self.interrupt.is_raised() && step()? {}
            Ok(())
        };
        let halt = |_: &StudyError| self.interrupt.raise();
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
                if thread.index() < self.workers { work().inspect_err(halt) } else { Ok(()) }
            });
            drop(working);
            let timed = timer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            [timed].into_iter().chain(outcomes).collect::<Result<(), _>>()
        });
        tick().and(outcome)
    }
}

pub fn thread_pool(threads: usize) -> Result<ThreadPool, StudyError> {
    ThreadPoolBuilder::new().num_threads(threads).build().map_err(no_thread)
}

pub fn no_thread(cause: impl std::fmt::Display) -> StudyError {
    refused(format!("cannot start a thread: {cause}. Allow more memory, or use fewer --threads"))
}
