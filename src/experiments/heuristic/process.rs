//! Running a shell command that may crash, hang, flood its output or leave children behind.

use std::io::{self, Read, Write};
use std::process::ExitStatus;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use super::outcome::GRACE;
use crate::system::{Pipes, Program, Stop, StopReason, Stopwatch, shield_from_broken_pipes};

const STDERR_TAIL: usize = 2000;
/// Small, because each run has four threads, and stacks count under `ulimit -v`.
const STACK_BYTES: usize = 128 << 10;
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// How long to wait for the pipes to close. A process that left the group can hold them for ever.
const DRAIN_TIME: Duration = Duration::from_millis(500);

/// Why a command ended.
#[derive(Debug, PartialEq, Eq)]
pub enum End {
    Exited(ExitStatus),
    Stopped(StopReason),
    /// It printed more than it may.
    Flooded,
}

/// What a command left.
pub struct Finished {
    pub end: End,
    pub stdout: Vec<u8>,
    /// The end of its standard error.
    pub stderr: String,
    pub elapsed: Duration,
    pub cpu_time: Option<Duration>,
}

/// Runs `command` with `input` on its standard input. At the time limit it is asked to stop, and
/// has [`GRACE`] to print what it has. None of its processes outlives the call.
pub fn run(
    command: &str,
    variables: &[(&str, String)],
    input: Vec<u8>,
    output_limit: usize,
    stop: &Stop,
) -> io::Result<Finished> {
    let began = Stopwatch::start();
    let (mut program, Pipes { mut stdin, stdout, stderr }) = Program::start(command, variables)?;

    let (wake, woken) = mpsc::channel();
    let stdout = Capture::start(stdout, Keep::Head(output_limit, wake.clone()))?;
    let stderr = Capture::start(stderr, Keep::Tail(STDERR_TAIL))?;
    // A program need not read its input, so a failed write means nothing.
    detach(move || {
        shield_from_broken_pipes(&stdin);
        let _ = stdin.write_all(&input);
    })?;
    let await_exit = program.exit_waiter()?;
    detach(move || {
        await_exit();
        let _ = wake.send(());
    })?;

    let waited = wait(&woken, stop);
    if waited == Err(StopReason::Time) {
        program.ask_to_stop();
        // The shell may end at once, while the program that it started is still printing.
        stdout.await_end(GRACE);
    }
    let elapsed = began.elapsed();
    let (status, cpu_time) = program.end()?;
    let (stdout, stderr) = (stdout.take(), stderr.take());
    let end = match waited {
        _ if stdout.len() > output_limit => End::Flooded,
        Err(reason) => End::Stopped(reason),
        Ok(()) => End::Exited(status),
    };
    // The cut may have gone through a key, whose rest nothing would recognise.
    let is_cut = stderr.len() == STDERR_TAIL;
    let cut = stderr.iter().take_while(|byte| is_cut && !byte.is_ascii_whitespace()).count();
    let stderr = String::from_utf8_lossy(&stderr[cut..]).into_owned();
    Ok(Finished { end, stdout, stderr, elapsed, cpu_time })
}

fn wait(woken: &Receiver<()>, stop: &Stop) -> Result<(), StopReason> {
    while woken.recv_timeout(POLL_INTERVAL).is_err() {
        stop.poll()?;
    }
    Ok(())
}

fn detach(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
}

/// Which bytes of a stream to keep.
enum Keep {
    /// The first ones. With any more, reading ends and the sender is told.
    Head(usize, Sender<()>),
    Tail(usize),
}

/// What a thread has read from a pipe so far.
struct Capture {
    kept: Arc<Mutex<Vec<u8>>>,
    /// Nothing is sent; the thread drops the sender when it has read all.
    ended: Receiver<()>,
}

impl Capture {
    fn start(pipe: impl Read + Send + 'static, keep: Keep) -> io::Result<Self> {
        let (kept, (reading, ended)) = (Arc::default(), mpsc::channel());
        let filled = Arc::clone(&kept);
        detach(move || {
            fill(&filled, pipe, &keep);
            drop(reading);
        })?;
        Ok(Self { kept, ended })
    }

    fn await_end(&self, patience: Duration) {
        let _ = self.ended.recv_timeout(patience);
    }

    fn take(self) -> Vec<u8> {
        self.await_end(DRAIN_TIME);
        std::mem::take(&mut self.kept.lock().expect("no holder panics"))
    }
}

fn fill(kept: &Mutex<Vec<u8>>, mut pipe: impl Read, keep: &Keep) {
    let mut chunk = [0; 1 << 14];
    loop {
        let count = match pipe.read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Ok(0) | Err(_) => return,
            Ok(count) => count,
        };
        let mut kept = kept.lock().expect("no holder panics");
        kept.extend_from_slice(&chunk[..count]);
        let length = kept.len();
        match keep {
            Keep::Head(limit, wake) if length > *limit => {
                let _ = wake.send(());
                return;
            }
            Keep::Head(..) => {}
            Keep::Tail(limit) => drop(kept.drain(..length.saturating_sub(*limit))),
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn finish(command: &str, input: usize) -> Finished {
        run(command, &[], vec![b'x'; input], 1 << 20, &Stop::default()).unwrap()
    }

    #[test]
    fn input_larger_than_a_pipe_may_be_echoed_or_ignored() {
        assert_eq!(finish("cat", 500_000).stdout.len(), 500_000);
        assert_eq!(finish("echo deaf", 500_000).stdout, b"deaf\n");
    }

    #[test]
    fn endless_output_is_cut_off() {
        assert_eq!(finish("yes", 0).end, End::Flooded);
    }

    #[test]
    fn only_the_last_whole_words_of_standard_error_are_kept() {
        let finished = finish("cat >&2; printf ' %01990d last' 0 >&2; exit 3", 100_000);
        assert!(matches!(finished.end, End::Exited(status) if status.code() == Some(3)));
        assert_eq!(finished.stderr, format!(" {} last", "0".repeat(1990)));
    }

    #[test]
    fn a_child_left_behind_does_not_hold_up_the_answer() {
        let finished = finish("sleep 1000 & echo done", 0);
        assert!(matches!(finished.end, End::Exited(status) if status.success()));
        assert_eq!(finished.stdout, b"done\n");
    }
}
