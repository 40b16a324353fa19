//! Long work runs on a thread of its own, while the calling thread attends to Python.
//!
//! Python raises KeyboardInterrupt only on its main thread. So the calling thread looks for signals,
//! shows progress, and runs the user's functions, which Ctrl-C then stops as it stops any others.
//! Any other calling thread raises its own KeyboardInterrupt, from a count of the presses.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{mem, panic, thread};

use pyo3::exceptions::{PyBaseException, PyKeyboardInterrupt};
use pyo3::prelude::*;
use tbs::{Interrupt, binding};

use crate::signals::{self, ENDING};

/// How often signals are looked for, and progress is shown.
const TICK: Duration = Duration::from_millis(100);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What some work returned, and the exception that cut it short, such as a KeyboardInterrupt.
pub type Attended<T> = (T, Option<Py<PyBaseException>>);

enum Message {
    Errand(Box<dyn FnOnce(Python) -> PyResult<()> + Send>),
    Done,
}

/// The way to the calling thread.
#[derive(Clone)]
pub struct Caller {
    errands: Sender<Message>,
    pub interrupt: Interrupt,
}

/// The calling thread's end.
pub struct Attendant {
    errands: Receiver<Message>,
    pub caller: Caller,
}

impl Caller {
    /// Has the calling thread run `errand`. Once any errand has raised an exception, this raises the
    /// interrupt and returns `None`. A process that is ending waits for no errand.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = sync_channel(1);
        let errand = move |py: Python| errand(py).map(|value| drop(reply.send(value)));
        let _ = self.errands.send(Message::Errand(Box::new(errand)));
        loop {
            match answer.recv_timeout(TICK) {
                Err(RecvTimeoutError::Timeout) if !ENDING.is_raised() => {}
                answer => return answer.inspect_err(|_| self.interrupt.raise()).ok(),
            }
        }
    }
}

impl Attendant {
    pub fn new() -> Self {
        Self::with(Interrupt::default())
    }

    /// For work that is run in [`signals::keeping_work`].
    pub fn until_the_process_ends() -> Self {
        Self::with(binding::child_of(&ENDING))
    }

    fn with(interrupt: Interrupt) -> Self {
        let (sender, errands) = channel();
        Self { errands, caller: Caller { errands: sender, interrupt } }
    }

    /// Runs `work` without the GIL. Meanwhile it runs errands, and calls `tick` now and then, which
    /// returns whether to stop. The first exception also raises the interrupt, and comes back beside
    /// what the work has by then.
    pub fn attend<T: Send>(
        self,
        py: Python,
        tick: impl Fn() -> PyResult<bool>,
        work: impl FnOnce() -> T + Send,
    ) -> PyResult<Attended<T>> {
        let Self { mut errands, caller } = self;
        let farewell = Farewell(caller.errands);
        let mut ctrl_c = CtrlC::listen(py)?;
        thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            let worker = builder.spawn_scoped(scope, move || {
                let _farewell = farewell;
                work()
            })?;
            let (mut exception, mut last_tick) = (None, Instant::now());
            loop {
                let errands = &mut errands;
                let message = py.detach(move || errands.recv_timeout(TICK));
                let served = match message {
                    Ok(Message::Done) => break,
                    _ if exception.is_some() => continue,
                    Ok(Message::Errand(errand)) => errand(py),
                    Err(_) => Ok(()),
                };
                let attended = served.and_then(|()| py.check_signals()).and_then(|()| {
                    if last_tick.elapsed() < TICK {
                        return Ok(());
                    }
                    last_tick = Instant::now();
                    ctrl_c.check(py)?;
                    tick().map(|must_stop| must_stop.then(|| caller.interrupt.raise())).map(drop)
                });
                exception = attended.inspect_err(|_| caller.interrupt.raise()).err();
            }
            let value = worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            // A second Ctrl-C during the wait must not cost the result.
            let exception = exception.or(py.check_signals().err());
            Ok((value, exception.map(|exception| exception.into_value(py))))
        })
    }

    /// For work that is worth nothing once it is cut short.
    pub fn finish<T: Send>(self, py: Python, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        match self.attend(py, || Ok(false), work)? {
            (value, None) => Ok(value),
            (_, Some(exception)) => Err(PyErr::from_value(exception.into_bound(py).into_any())),
        }
    }
}

/// Ctrl-C for a thread other than the main one.
struct CtrlC {
    presses: u64,
}

impl CtrlC {
    fn listen(py: Python) -> PyResult<Self> {
        let mut listener = Self { presses: signals::presses() };
        listener.check(py).map(|()| listener)
    }

    fn check(&mut self, py: Python) -> PyResult<()> {
        let before = mem::replace(&mut self.presses, signals::presses());
        if !py.import("tbs._notices")?.call_method0("misses_ctrl_c")?.is_truthy()? {
            return Ok(());
        }
        signals::count_presses();
        if self.presses == before { Ok(()) } else { Err(PyKeyboardInterrupt::new_err(())) }
    }
}

/// Ends the attendance, after a panic too.
struct Farewell(Sender<Message>);

impl Drop for Farewell {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Done);
    }
}

/// The last that the work has told of its progress.
pub struct Latest<T>(Mutex<Option<T>>);

impl<T> Default for Latest<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T: Clone> Latest<T> {
    pub fn set(&self, value: T) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
    }

    pub fn get(&self) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
