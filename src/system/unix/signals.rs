//! The signals that would end the process.

use std::ffi::c_int;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use libc::{SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
use libc::{SIGVTALRM, SIGXCPU, SIGXFSZ};

/// The signals to take as a request to stop. Beside Ctrl-C and SIGTERM, one that is ignored, as
/// under `nohup`, or that has a handler, such as a profiler's, is left as it is.
pub fn stop_signals() -> Vec<c_int> {
    let is_ours = |&signal: &c_int| {
        matches!(signal, SIGINT | SIGTERM) || action_of(signal).sa_sigaction == libc::SIG_DFL
    };
    fatal_signals().filter(is_ours).collect()
}

/// Those that end a process by default, can be caught, and do not come from a fault in it.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    let signals =
        [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM, SIGVTALRM, SIGPROF];
    #[cfg(target_os = "linux")]
    let signals = signals
        .into_iter()
        .chain([libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT])
        .chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    IntoIterator::into_iter(signals)
}

fn action_of(signal: c_int) -> libc::sigaction {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only writes to it.
    unsafe {
        let mut action = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action
    }
}

/// A process that ignores SIGCHLD never learns how a child ended. While any of these lives, the
/// signal has its default action instead.
pub struct KeptStatuses(());

/// How many there are, and whether the signal was ignored before.
static KEEPERS: Mutex<(usize, bool)> = Mutex::new((0, false));

impl KeptStatuses {
    pub fn new() -> Self {
        let (count, was_ignored) = &mut *KEEPERS.lock().unwrap_or_else(PoisonError::into_inner);
        *count += 1;
        if action_of(SIGCHLD).sa_sigaction == libc::SIG_IGN {
            *was_ignored = true;
            // SAFETY: the default action runs no code of ours.
            unsafe { libc::signal(SIGCHLD, libc::SIG_DFL) };
        }
        Self(())
    }
}

impl Drop for KeptStatuses {
    fn drop(&mut self) {
        let (count, was_ignored) = &mut *KEEPERS.lock().unwrap_or_else(PoisonError::into_inner);
        *count -= 1;
        if *count == 0 && std::mem::take(was_ignored) {
            // SAFETY: neither call runs code of ours or writes to memory.
            unsafe {
                libc::signal(SIGCHLD, libc::SIG_IGN);
                // The host expects no zombies of its own children that ended meanwhile.
                while libc::waitpid(-1, std::ptr::null_mut(), libc::WNOHANG) > 0 {}
            }
        }
    }
}

/// For a process of our own. A write beyond `ulimit -f` then fails like any other, where it would
/// kill the process, and the system keeps each child's status even if our parent ignored SIGCHLD.
pub fn set_up_signals() -> io::Result<()> {
    std::mem::forget(KeptStatuses::new());
    // A handler, because a user's program would inherit an ignored signal.
    signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false))).map(drop)
}

/// Ends the process by `signal` if that is SIGINT or SIGTERM. Some of the others would dump core.
pub fn raise_again(signal: c_int) {
    if matches!(signal, SIGINT | SIGTERM) {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}

/// Makes this thread's writes to `pipe` fail once its reader has gone, where they would kill a
/// process in which SIGPIPE has its default action. It lasts until the thread ends.
pub fn shield_from_broken_pipes(pipe: &impl AsRawFd) {
    // These systems send the signal to the whole process, but let a descriptor waive it.
    if cfg!(target_vendor = "apple") {
        const F_SETNOSIGPIPE: c_int = 73;
        // SAFETY: the descriptor is open, and the call only sets a flag of it.
        unsafe { libc::fcntl(pipe.as_raw_fd(), F_SETNOSIGPIPE, 1) };
    }
    // SAFETY: zeros are a valid `sigset_t`, and the calls change only it and this thread's mask.
    unsafe {
        let mut signals = std::mem::zeroed::<libc::sigset_t>();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, libc::SIGPIPE);
        libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
    }
}

/// Whether a program was ended by a signal that may be on its way to us too.
pub fn ended_on_request(status: ExitStatus) -> bool {
    // The shell reports a child's death by a signal as 128 plus its number.
    let ended_by = status.signal().or(status.code().map(|code| code - 128));
    fatal_signals().any(|signal| Some(signal) == ended_by)
}
