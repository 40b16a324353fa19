//! Showing on standard error what a study, a report or an audit tells.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::output::note;
use super::progress::Meter;
use crate::experiments::study::{Event, abridged};

#[derive(Default)]
pub struct Console {
    /// With its total.
    meter: Mutex<Option<(Meter, usize)>>,
    /// What follows the count of runs.
    running: Mutex<String>,
}

impl Console {
    pub fn show(&self, event: Event) {
        match event {
            Event::Note(text) => self.note(text),
            Event::Warning(text) => self.note(format_args!("warning: {text}")),
            Event::Error(text) => self.note(format_args!("error: {text}")),
            Event::Planned(workload) => self.note(format_args!("to do: {workload}")),
            Event::Progress { done, total } => {
                let mut shown = locked(&self.meter);
                shown.take_if(|(_, earlier)| *earlier != total);
                let (meter, _) =
                    shown.get_or_insert_with(|| (Meter::new(Some(total as u64)), total));
                meter.update(done as u64, || format!("runs done{}", locked(&self.running)));
            }
            Event::Running(tasks) => {
                *locked(&self.running) = tasks.iter().map(|task| format!("; {task}")).collect();
            }
        }
    }

    /// Takes the progress off the terminal.
    pub fn clear(&self) {
        locked(&self.meter).take();
    }

    fn note(&self, message: impl Display) {
        match &*locked(&self.meter) {
            Some((meter, _)) => meter.note(message),
            None => note(message),
        }
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Prints the first of `faults`, and counts the rest.
pub fn note_each(label: &str, faults: &[String]) {
    abridged(faults).for_each(|fault| note(format_args!("{label}: {fault}")));
}
