//! The signals that Python does not pass on: Ctrl-C to its other threads, and SIGTERM.

#![allow(unsafe_code)]

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use tbs::Interrupt;

pub use system::{count_presses, keeping_work};

static PRESSES: AtomicU64 = AtomicU64::new(0);

/// Raised when the process is to end, which it does once the work in [`keeping_work`] has returned.
pub static ENDING: LazyLock<Interrupt> = LazyLock::new(Interrupt::default);

/// How often Ctrl-C was pressed while it was counted.
pub fn presses() -> u64 {
    PRESSES.load(SeqCst)
}

#[cfg(unix)]
mod system {
    use std::ffi::{c_int, c_void};
    use std::sync::atomic::{AtomicI32, AtomicU32, AtomicUsize};
    use std::sync::{Mutex, OnceLock, PoisonError};
    use std::{mem, process, ptr, thread};

    use libc::{SA_RESTART, SA_SIGINFO, SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGTERM};
    use libc::{sighandler_t, siginfo_t};

    use super::*;

    type Handler = extern "C" fn(c_int);
    type InformedHandler = extern "C" fn(c_int, *mut siginfo_t, *mut c_void);

    /// The handler of Ctrl-C that ours stands before, and its flags.
    static NEXT: OnceLock<(sighandler_t, c_int)> = OnceLock::new();

    /// Puts a counter before Python's handler, which still runs as it did. `signal.signal` removes
    /// the counter, so a listener calls this again now and then.
    pub fn count_presses() {
        extern "C" fn count(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
            PRESSES.fetch_add(1, SeqCst);
            let Some(&(next, flags)) = NEXT.get() else { return };
            // SAFETY: the system held `next` as a handler of the type that `flags` says.
            unsafe {
                if flags & SA_SIGINFO == 0 {
                    mem::transmute::<sighandler_t, Handler>(next)(signal);
                } else {
                    mem::transmute::<sighandler_t, InformedHandler>(next)(signal, info, context);
                }
            }
        }
        let action = action_of(SIGINT);
        let (handler, flags) = (action.sa_sigaction, action.sa_flags);
        // Any later handler may itself call ours.
        if ![SIG_DFL, SIG_IGN].contains(&handler)
            && NEXT.get_or_init(|| (handler, flags)).0 == handler
        {
            install(SIGINT, count as InformedHandler as sighandler_t, flags | SA_SIGINFO);
        }
    }

    const ENDINGS: [c_int; 2] = [SIGTERM, SIGHUP];
    static ENDED_BY: AtomicI32 = AtomicI32::new(0);
    /// The process that has work to keep. A fork of it has none.
    static KEEPER: AtomicU32 = AtomicU32::new(0);
    static WORKS: AtomicUsize = AtomicUsize::new(0);
    static CHANGING: Mutex<()> = Mutex::new(());

    /// A signal that would end the process during `work` raises [`ENDING`], and ends it afterwards.
    /// This needs no thread of Python's, so a user's function cannot hold it up.
    pub fn keeping_work<T>(work: impl FnOnce() -> T) -> T {
        LazyLock::force(&ENDING);
        let turn = CHANGING.lock().unwrap_or_else(PoisonError::into_inner);
        if KEEPER.swap(process::id(), SeqCst) != process::id() {
            WORKS.store(0, SeqCst);
        }
        WORKS.fetch_add(1, SeqCst);
        exchange(SIG_DFL, defer as Handler as sighandler_t);
        drop(turn);
        let _kept = Kept;
        work()
    }

    struct Kept;

    impl Drop for Kept {
        fn drop(&mut self) {
            let turn = CHANGING.lock().unwrap_or_else(PoisonError::into_inner);
            if WORKS.fetch_sub(1, SeqCst) == 1 {
                exchange(defer as Handler as sighandler_t, SIG_DFL);
                if ENDING.is_raised() {
                    end_by(ENDED_BY.load(SeqCst));
                }
            }
            drop(turn);
            // Another study is still keeping its work, and will end the process.
            while ENDING.is_raised() {
                thread::park();
            }
        }
    }

    extern "C" fn defer(signal: c_int) {
        if KEEPER.load(SeqCst) != process::id() {
            end_by(signal);
        }
        ENDED_BY.store(signal, SeqCst);
        ENDING.raise();
    }

    fn end_by(signal: c_int) -> ! {
        install(signal, SIG_DFL, 0);
        // SAFETY: a handler may make these calls, and zeros are a valid set of signals.
        unsafe {
            libc::pthread_sigmask(libc::SIG_SETMASK, &mem::zeroed(), ptr::null_mut());
            libc::raise(signal);
            // The first process of a container outlives that.
            libc::_exit(128 + signal)
        }
    }

    /// A signal with a handler of the user's is left as it is.
    fn exchange(old: sighandler_t, new: sighandler_t) {
        for signal in ENDINGS.into_iter().filter(|&signal| action_of(signal).sa_sigaction == old) {
            install(signal, new, SA_RESTART);
        }
    }

    fn action_of(signal: c_int) -> libc::sigaction {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only writes to it.
        unsafe {
            let mut action = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action);
            action
        }
    }

    fn install(signal: c_int, handler: sighandler_t, flags: c_int) {
        let mut action = action_of(signal);
        (action.sa_sigaction, action.sa_flags) = (handler, flags);
        // SAFETY: the handlers in this file use only atomics and calls that a handler may make.
        unsafe { libc::sigaction(signal, &action, ptr::null_mut()) };
    }
}

#[cfg(windows)]
mod system {
    use std::sync::Once;

    use super::*;

    const CTRL_C_EVENT: u32 = 0;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn SetConsoleCtrlHandler(handler: extern "system" fn(u32) -> i32, add: i32) -> i32;
    }

    /// Puts a counter before Python's handler, to which returning 0 passes the event on.
    pub fn count_presses() {
        extern "system" fn count(event: u32) -> i32 {
            PRESSES.fetch_add((event == CTRL_C_EVENT).into(), SeqCst);
            0
        }
        static ADDED: Once = Once::new();
        // SAFETY: the handler has the type that the call asks for, and lives as long as the process.
        ADDED.call_once(|| _ = unsafe { SetConsoleCtrlHandler(count, 1) });
    }

    /// Windows ends a process without a signal.
    pub fn keeping_work<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
