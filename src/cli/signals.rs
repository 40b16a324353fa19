//! Ctrl-C and SIGTERM. They end the process at once, until a command has work to keep.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::{Exit, Failure};
use crate::budget::Interrupt;

static NOTHING_TO_KEEP: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
static INTERRUPT: LazyLock<Interrupt> = LazyLock::new(Interrupt::default);

pub fn install() -> Result<(), Failure> {
    let status = Exit::Interrupted as i32;
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_shutdown(signal, status, NOTHING_TO_KEEP.clone())
            .and_then(|_| flag::register(signal, INTERRUPT.0.clone()))
            .map_err(|cause| Failure::input(format_args!("cannot handle signals: {cause}")))?;
    }
    Ok(())
}

/// From now on a signal only raises the returned flag: the caller must poll it, and end by itself.
pub fn defer() -> Interrupt {
    NOTHING_TO_KEEP.store(false, Ordering::SeqCst);
    flag()
}

/// The work is safe, so a signal again ends the process at once.
pub fn resume() {
    NOTHING_TO_KEEP.store(true, Ordering::SeqCst);
}

/// The flag that a deferred signal raises.
pub fn flag() -> Interrupt {
    INTERRUPT.clone()
}
