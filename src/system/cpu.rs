//! The CPU time of one piece of work, while threads are shared among several.
//!
//! Each thread works for one account at a time. When it changes accounts, it books to the old one
//! what its own CPU clock has gained.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crate::system::thread_cpu_time;

thread_local! {
    /// This thread's account, and its CPU time when it took it up.
    static CURRENT: RefCell<(CpuAccount, Duration)> = RefCell::default();
}

/// Runs `work`, and gives the CPU time of this thread and of those that [`CpuAccount::charge`] to
/// it. Another timed piece of work that the thread does meanwhile is not counted.
pub fn cpu_timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let nanoseconds = Arc::<AtomicU64>::default();
    let result = CpuAccount(Some(nanoseconds.clone())).charge(work);
    (result, Duration::from_nanos(nanoseconds.load(Ordering::Relaxed)))
}

/// Where CPU time is added up, in nanoseconds. Outside `cpu_timed` that is nowhere.
#[derive(Clone, Debug, Default)]
pub struct CpuAccount(Option<Arc<AtomicU64>>);

impl CpuAccount {
    /// The account that this thread works for, to be handed to its helpers.
    pub fn current() -> Self {
        CURRENT.with_borrow(|(account, _)| account.clone())
    }

    /// Runs `work` on this thread, at this account's expense.
    pub fn charge<T>(&self, work: impl FnOnce() -> T) -> T {
        let address = |account: &Self| account.0.as_ref().map(Arc::as_ptr);
        let is_current = CURRENT.with_borrow(|(account, _)| address(account) == address(self));
        let _resume = (!is_current).then(|| Resume(switch_to(self.clone())));
        work()
    }
}

/// Returns the thread to its earlier account, after a panic too.
struct Resume(CpuAccount);

impl Drop for Resume {
    fn drop(&mut self) {
        switch_to(std::mem::take(&mut self.0));
    }
}

fn switch_to(account: CpuAccount) -> CpuAccount {
    let now = thread_cpu_time();
    let (earlier, since) = CURRENT.replace((account, now));
    if let Some(total) = &earlier.0 {
        total.fetch_add(now.saturating_sub(since).as_nanos() as u64, Ordering::Relaxed);
    }
    earlier
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    const UNIT: Duration = Duration::from_millis(30);

    /// By the CPU clock, so the machine's load does not matter.
    fn burn(units: u32) {
        let began = thread_cpu_time();
        while thread_cpu_time() - began < units * UNIT {}
    }

    #[test]
    fn helpers_count_and_neighbours_and_waiting_do_not() {
        let (nested, own) = cpu_timed(|| {
            let account = CpuAccount::current();
            thread::scope(|scope| {
                scope.spawn(|| account.charge(|| burn(1)));
                scope.spawn(|| burn(4));
            });
            burn(1);
            thread::sleep(4 * UNIT);
            cpu_timed(|| burn(4)).1
        });
        assert!((2 * UNIT..5 * UNIT).contains(&own), "{own:?}");
        assert!(nested >= 4 * UNIT, "{nested:?}");
    }
}
