//! The last resort when memory runs out: a message and status 2, where Rust would abort or the
//! kernel would kill. Solves keep to their budget and large inputs are refused, so it is seldom met.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use super::Exit;
use crate::system::{Cap, Guard, abandon_unfinished, exit_at_once, reserve_sparingly};

pub fn refuse_at_the_caps() {
    let mut most_resident = None;
    for cap in Cap::all() {
        match cap {
            Cap::Reserved(bytes) => reserve_sparingly(bytes),
            Cap::Resident(_) => most_resident = Some(cap.usable()),
        }
    }
    Guard { most_resident, refuse }.install();
}

/// Nothing here may need memory.
fn refuse() -> ! {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    if HAS_BEGUN.swap(true, Ordering::SeqCst) {
        thread::sleep(Duration::from_secs(1));
    } else {
        let advice = "allow more, or give a smaller input or fewer --threads";
        let _ = match Cap::all().min_by_key(|cap| cap.room()) {
            Some(cap) => writeln!(io::stderr(), "error: out of memory under {cap}; {advice}"),
            None => writeln!(io::stderr(), "error: out of memory; {advice}"),
        };
        abandon_unfinished();
    }
    exit_at_once(Exit::BadInput.status())
}
