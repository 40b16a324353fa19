//! Hands out short pieces of work to the threads of the current rayon pool.
//!
//! A parallel iterator cuts its work into a few fixed parts. Here regions last a fraction of a
//! millisecond and a thread may join late, so each thread takes one item at a time instead.

use std::sync::{Barrier, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use rayon::prelude::*;
use rayon::{ThreadPool, Yield};

/// With less work than this, a region is over before another thread would wake.
pub const WORK_PER_THREAD: u64 = 20_000;

/// A thread that has found no work for this long takes naps.
const PATIENCE: Duration = Duration::from_millis(1);
const NAP: Duration = Duration::from_micros(200);

/// `work` on each of `items`, in their order. A thread is asked for every `grain` items, and keeps
/// one scratch value for all that it takes.
pub fn map<I, S, T>(items: I, grain: usize, work: impl Fn(&mut S, I::Item) -> T + Sync) -> Vec<T>
where
    I: ExactSizeIterator + Send,
    S: Default,
    T: Send,
{
    let takers = items.len() / grain.max(1);
    if takers < 2 || rayon::current_num_threads() < 2 {
        let mut scratch = S::default();
        return items.map(|item| work(&mut scratch, item)).collect();
    }
    let queue = Mutex::new(items.enumerate());
    let take = |_| {
        let mut scratch = S::default();
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        std::iter::from_fn(next).map(|(index, item)| (index, work(&mut scratch, item))).collect()
    };
    let takers = (0..takers.min(rayon::current_num_threads())).into_par_iter().with_max_len(1);
    let taken: Vec<Vec<_>> = takers.map(take).collect();
    let mut results: Vec<_> = taken.into_iter().flatten().collect();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Runs `work` in `pool`, whose other threads keep looking for work in the gaps between regions.
/// Left to rayon they would fall asleep, and waking them takes as long as a region.
pub fn with_threads_awake<T: Send>(pool: &ThreadPool, work: impl Fn() -> T + Sync) -> T {
    let (ready, done) = (Barrier::new(pool.current_num_threads()), OnceLock::new());
    let outcomes = pool.broadcast(|context| {
        // Otherwise a thread could begin to stand by from inside a job that `work` is waiting for.
        ready.wait();
        if context.index() == 0 {
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(&work));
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
    let outcome = outcomes.into_iter().flatten().next().expect("a pool has a first thread");
    outcome.unwrap_or_else(|cause| panic::resume_unwind(cause))
}
