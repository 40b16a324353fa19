//! Hands out short pieces of work to the threads of the current rayon pool.
//!
//! A parallel iterator cuts its work into a few fixed parts. Here regions last a fraction of a
//! millisecond and a thread may join late, so each thread takes one item at a time instead.

use std::sync::{Barrier, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

use crate::system::CpuAccount;

/// With less work than this, a parallel region is over before another thread would wake.
pub const WORK_PER_THREAD: u64 = 8_000;
/// A thread that has found no work for this long takes naps.
const PATIENCE: Duration = Duration::from_millis(1);
const NAP: Duration = Duration::from_micros(200);

/// The threads of the pool that this one is in, or 1 outside any.
pub fn threads() -> usize {
    if rayon::current_thread_index().is_some() { rayon::current_num_threads() } else { 1 }
}

/// `work` on each of `items`, in their order. A thread is asked for every `grain` items, and keeps
/// one scratch value for all that it takes.
pub fn map<I, S, T>(items: I, grain: usize, work: impl Fn(&mut S, I::Item) -> T + Sync) -> Vec<T>
where
    I: ExactSizeIterator + Send,
    S: Default,
    T: Send,
{
    let takers = items.len() / grain.max(1);
    if takers < 2 || threads() == 1 {
        let mut scratch = S::default();
        return items.map(|item| work(&mut scratch, item)).collect();
    }
    let queue = Mutex::new(items.enumerate());
    let account = CpuAccount::current();
    let take = |_| {
        let mut scratch = S::default();
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let done = std::iter::from_fn(next).map(|(index, item)| (index, work(&mut scratch, item)));
        account.charge(|| done.collect())
    };
    let takers = (0..takers.min(rayon::current_num_threads())).into_par_iter().with_max_len(1);
    let taken: Vec<Vec<_>> = takers.map(take).collect();
    let mut results: Vec<_> = taken.into_iter().flatten().collect();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Does both, side by side if there is a thread to spare.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads() == 1 {
        return (first(), second());
    }
    let account = CpuAccount::current();
    rayon::join(first, || account.charge(second))
}

/// Runs `work` in a new pool of this many `threads`, or else in the caller's.
pub fn in_pool<T: Send>(threads: Option<usize>, work: impl FnOnce() -> T + Send) -> T {
    let build = |threads: usize| ThreadPoolBuilder::new().num_threads(threads).build().ok();
    let account = CpuAccount::current();
    let work = move || account.charge(work);
    match threads.map(build) {
        Some(Some(pool)) => with_threads_awake(&pool, work),
        // The system refuses more threads, and this one alone gives the same answer.
        Some(None) => work(),
        None => rayon::scope(|_| work()),
    }
}

/// The other threads keep looking for work in the gaps between regions. Left to rayon they would
/// fall asleep, and waking them takes as long as a region.
fn with_threads_awake<T: Send>(pool: &ThreadPool, work: impl FnOnce() -> T + Send) -> T {
    let work = Mutex::new(Some(work));
    let (ready, done) = (Barrier::new(pool.current_num_threads()), OnceLock::new());
    let outcomes = pool.broadcast(|_| {
        // Otherwise a thread could begin to stand by from inside a job that `work` is waiting for.
        ready.wait();
        let taken = work.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(work) = taken {
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
            done.get_or_init(|| ());
            return Some(outcome);
        }
        let mut last_work = Instant::now();
        while done.get().is_none() {
            match rayon::yield_now() {
                Some(Yield::Executed) => last_work = Instant::now(),
                _ if last_work.elapsed() < PATIENCE => thread::yield_now(),
                _ => thread::sleep(NAP),
            }
        }
        None
    });
    let outcome = outcomes.into_iter().flatten().next().expect("one thread takes the work");
    outcome.unwrap_or_else(|cause| panic::resume_unwind(cause))
}
