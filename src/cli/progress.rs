//! Progress on standard error: a live line on a terminal, and a few plain lines elsewhere.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::{note, printable};

const REDRAW: Duration = Duration::from_millis(100);
/// The wait between plain lines doubles from this, so that a night's work logs a dozen.
const FIRST_PLAIN_LINE: Duration = Duration::from_secs(5);

/// Shows nothing for short work, and leaves nothing on the terminal when it is dropped.
pub struct Meter {
    bar: Option<ProgressBar>,
    total: Option<u64>,
    began: Instant,
    /// When the next update is shown, counted from `began`.
    due: Mutex<Duration>,
}

impl Meter {
    /// A bar up to `total`, or a spinner.
    pub fn new(total: Option<u64>) -> Self {
        let is_live = io::stderr().is_terminal() && std::env::var_os("TERM") != Some("dumb".into());
        let bar = is_live.then(|| live_line(total));
        let due = Mutex::new(if is_live { REDRAW } else { FIRST_PLAIN_LINE });
        Self { bar, total, began: Instant::now(), due }
    }

    /// Cheap to call often and from any thread: `message` is only made when it is shown.
    pub fn update(&self, done: u64, message: impl FnOnce() -> String) {
        let elapsed = self.began.elapsed();
        let mut due = self.due.lock().unwrap_or_else(PoisonError::into_inner);
        if elapsed < *due {
            return;
        }
        if let Some(bar) = &self.bar {
            *due = elapsed + REDRAW;
            bar.set_position(done);
            bar.set_message(printable(&message()).into_owned());
        } else {
            *due = 2 * elapsed;
            let count = self.total.map(|total| format!("{done}/{total} ")).unwrap_or_default();
            note(format_args!("[{} s] {count}{}", elapsed.as_secs(), message()));
        }
    }

    /// Prints a line on standard error without tearing the live line.
    pub fn note(&self, message: impl Display) {
        match &self.bar {
            Some(bar) => bar.suspend(|| note(message)),
            None => note(message),
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

fn live_line(total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{elapsed:>4} {bar:10} {pos}/{len} {wide_msg}"),
        None => (ProgressBar::new_spinner(), "{spinner} {elapsed:>4} {wide_msg}"),
    };
    bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
    bar.enable_steady_tick(REDRAW);
    bar
}
