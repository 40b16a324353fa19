//! Ctrl-C, SIGTERM and their like. They end the process at once, until a command has work to keep.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::flag;

use super::{Exit, Failure};
use crate::system::{
    Interrupt, abandon_unfinished, exit_at_once, raise_again, set_up_signals, stop_signals,
};

const POLL_INTERVAL: Duration = Duration::from_millis(20);

static INTERRUPT: LazyLock<Interrupt> = LazyLock::new(Interrupt::default);
/// The number of the latest signal.
static LATEST: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// Whether a signal has come that no command has answered.
static IS_PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static HAS_WORK_TO_KEEP: AtomicBool = AtomicBool::new(false);

pub fn install() -> Result<(), Failure> {
    // A handler may not remove files, so a thread waits for it.
    let waiter = thread::Builder::new().stack_size(64 << 10).spawn(|| {
        // In this order, a signal that `resume` has answered is never taken for a new one.
        while HAS_WORK_TO_KEEP.load(SeqCst) || !IS_PENDING.load(SeqCst) {
            thread::sleep(POLL_INTERVAL);
        }
        abandon_unfinished();
        pass_on();
        exit_at_once(Exit::Interrupted.status())
    });
    for signal in stop_signals() {
        // A debugger or an emulator may keep a signal for itself.
        let _ = flag::register_usize(signal, LATEST.clone(), signal as usize)
            .and_then(|_| flag::register(signal, IS_PENDING.clone()))
            .and_then(|_| flag::register(signal, INTERRUPT.0.clone()));
    }
    let installed = waiter.and_then(|_| set_up_signals());
    installed.map_err(|cause| Failure::input(format_args!("cannot handle signals: {cause}")))
}

/// From now on a signal only raises the returned flag: the caller must poll it, and end by itself.
pub fn defer() -> Interrupt {
    HAS_WORK_TO_KEEP.store(true, SeqCst);
    flag()
}

/// The work is safe, so a further signal again ends the process at once.
pub fn resume() {
    IS_PENDING.store(false, SeqCst);
    HAS_WORK_TO_KEEP.store(false, SeqCst);
}

/// The flag that a deferred signal raises.
pub fn flag() -> Interrupt {
    INTERRUPT.clone()
}

/// After Ctrl-C or SIGTERM, ends the process by that signal. Only then does a shell end its script.
pub fn pass_on() {
    raise_again(LATEST.load(SeqCst) as c_int);
}
