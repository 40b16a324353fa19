//! Wall time, without the time for which the process was suspended.
//!
//! No system tells a process that it was stopped, frozen or put to sleep. So a thread notes the
//! time ten times a second, and a long silence in which no CPU time was used is a suspension.
//! The thread ends at its first beat without a stopwatch.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use crate::system::process_cpu_time;

const HEARTBEAT: Duration = Duration::from_millis(100);
/// A busy machine can delay a beat, but hardly by this much.
const LONGEST_SILENCE: Duration = Duration::from_millis(500);

static CLOCK: LazyLock<Clock> = LazyLock::new(|| Clock {
    origin: Instant::now(),
    last_beat: 0.into(),
    suspended: 0.into(),
    stopwatches: 0.into(),
    is_beating: false.into(),
    heart: Mutex::default(),
});

/// Measures the time for which the process could work.
#[derive(Debug)]
pub struct Stopwatch(Reading);

impl Stopwatch {
    pub fn start() -> Self {
        CLOCK.stopwatches.fetch_add(1, SeqCst);
        if !CLOCK.is_beating.load(SeqCst) {
            CLOCK.beat(&mut CLOCK.heart());
        }
        Self(CLOCK.read())
    }

    pub fn elapsed(&self) -> Duration {
        CLOCK.read().running.saturating_sub(self.0.running)
    }

    pub fn was_suspended(&self) -> bool {
        CLOCK.read().suspended > self.0.suspended
    }
}

impl Drop for Stopwatch {
    fn drop(&mut self) {
        CLOCK.stopwatches.fetch_sub(1, SeqCst);
    }
}

#[derive(Clone, Copy, Debug)]
struct Reading {
    running: Duration,
    suspended: Duration,
}

/// Its times are nanoseconds.
struct Clock {
    origin: Instant,
    last_beat: AtomicU64,
    suspended: AtomicU64,
    stopwatches: AtomicU64,
    /// Spares a new stopwatch the lock.
    is_beating: AtomicBool,
    heart: Mutex<Heart>,
}

#[derive(Default)]
struct Heart {
    /// The process in which the thread runs, if it does. A fork leaves it behind.
    process: Option<u32>,
    cpu_at_last_beat: Duration,
}

impl Clock {
    fn read(&self) -> Reading {
        loop {
            let suspended = load(&self.suspended);
            let now = self.origin.elapsed();
            // After a suspension any thread may wake first, and must not find its time used up.
            if now.saturating_sub(load(&self.last_beat)) > LONGEST_SILENCE {
                self.beat(&mut self.heart());
            } else if suspended == load(&self.suspended) {
                return Reading { running: now.saturating_sub(suspended), suspended };
            }
        }
    }

    fn heart(&self) -> MutexGuard<'_, Heart> {
        self.heart.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn beat_while_needed(&self) {
        loop {
            thread::sleep(HEARTBEAT);
            let mut heart = self.heart();
            // In this order, a new stopwatch is either counted here or finds the flag down.
            self.is_beating.store(false, SeqCst);
            if self.stopwatches.load(SeqCst) == 0 {
                heart.process = None;
                return;
            }
            self.beat(&mut heart);
        }
    }

    /// Starts the thread if there is none.
    fn beat(&self, heart: &mut Heart) {
        let (now, cpu) = (self.origin.elapsed(), process_cpu_time());
        let silence = now.saturating_sub(load(&self.last_beat));
        if heart.process != Some(process::id()) {
            let builder = thread::Builder::new().stack_size(64 << 10);
            heart.process = builder.spawn(|| CLOCK.beat_while_needed()).ok().map(|_| process::id());
        } else if silence > LONGEST_SILENCE {
            let worked = cpu.saturating_sub(heart.cpu_at_last_beat).max(HEARTBEAT);
            self.suspended.fetch_add(silence.saturating_sub(worked).as_nanos() as u64, SeqCst);
        }
        heart.cpu_at_last_beat = cpu;
        self.last_beat.store(now.as_nanos() as u64, SeqCst);
        self.is_beating.store(heart.process.is_some(), SeqCst);
    }
}

fn load(nanoseconds: &AtomicU64) -> Duration {
    Duration::from_nanos(nanoseconds.load(SeqCst))
}
