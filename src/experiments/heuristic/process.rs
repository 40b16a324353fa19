//! Running a shell command that may crash, hang, flood its output or leave children behind.

use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::budget::{Stop, StopReason};

const SHELL: &str = "/bin/sh";
const STDERR_TAIL: usize = 2000;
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
}

/// Runs `command` with `input` on its standard input. No process of its group outlives the call.
pub fn run(
    command: &str,
    variables: &[(&str, String)],
    input: Vec<u8>,
    output_limit: usize,
    stop: &Stop,
) -> io::Result<Finished> {
    let mut group = Group::new()?;
    let mut shell = Command::new(SHELL);
    shell.arg("-c").arg(command).envs(variables.iter().cloned());
    let began = Instant::now();
    let child = group.start(&mut shell)?;

    let (wake, woken) = mpsc::channel();
    let (open, all_closed) = mpsc::channel();
    let stdout =
        Capture::start(child.stdout.take(), Keep::Head(output_limit, wake.clone()), &open)?;
    let stderr = Capture::start(child.stderr.take(), Keep::Tail(STDERR_TAIL), &open)?;
    drop(open);
    let stdin = child.stdin.take();
    // A program need not read its input, so a failed write means nothing.
    detach(move || drop(stdin.map(|mut pipe| pipe.write_all(&input))))?;
    announce_exit(Pid::from_child(child), wake)?;

    let waited = wait(&woken, stop);
    let elapsed = began.elapsed();
    let status = group.end()?;
    let _ = all_closed.recv_timeout(DRAIN_TIME);
    let stdout = stdout.take();
    let end = match waited {
        _ if stdout.len() > output_limit => End::Flooded,
        Err(reason) => End::Stopped(reason),
        Ok(()) => End::Exited(status),
    };
    let stderr = String::from_utf8_lossy(&stderr.take()).into_owned();
    Ok(Finished { end, stdout, stderr, elapsed })
}

fn wait(woken: &Receiver<()>, stop: &Stop) -> Result<(), StopReason> {
    while woken.recv_timeout(POLL_INTERVAL).is_err() {
        stop.poll()?;
    }
    Ok(())
}

fn detach(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().spawn(work).map(drop)
}

/// Leaves the child unreaped, so that its id cannot pass to another process before we signal it.
fn announce_exit(child: Pid, wake: Sender<()>) -> io::Result<()> {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
    detach(move || {
        let _ = rustix::io::retry_on_intr(|| waitid(WaitId::Pid(child), options));
        let _ = wake.send(());
    })
}

/// A process group of our own. Its leader only waits for a pipe from us to close and then kills
/// the group, so the program ends even if we are killed outright.
struct Group {
    leader: Child,
    program: Option<Child>,
}

impl Group {
    fn new() -> io::Result<Self> {
        let mut leader = Command::new(SHELL);
        leader.args(["-c", "read -r _; kill -s KILL 0"]).process_group(0);
        leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { leader: leader.spawn()?, program: None })
    }

    fn start(&mut self, command: &mut Command) -> io::Result<&mut Child> {
        command.process_group(Pid::from_child(&self.leader).as_raw_nonzero().get());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Ok(self.program.insert(command.spawn()?))
    }

    /// Kills whatever still runs, and returns how the program ended.
    fn end(&mut self) -> io::Result<ExitStatus> {
        let _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        let mut program = self.program.take().ok_or(io::ErrorKind::NotFound)?;
        // Some programs, such as `timeout`, move to a group that they lead.
        let _ = kill_process_group(Pid::from_child(&program), Signal::KILL);
        let _ = program.kill();
        program.wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = self.end();
        let _ = self.leader.wait();
    }
}

/// Which bytes of a stream to keep.
enum Keep {
    /// The first ones. With any more, reading ends and the sender is told.
    Head(usize, Sender<()>),
    Tail(usize),
}

/// What a thread has read from a pipe so far.
struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    /// The thread holds a clone of `open` until the pipe closes.
    fn start(
        pipe: Option<impl Read + Send + 'static>,
        keep: Keep,
        open: &Sender<()>,
    ) -> io::Result<Self> {
        let pipe = pipe.ok_or(io::ErrorKind::BrokenPipe)?;
        let kept = Arc::default();
        let (filled, open) = (Self(Arc::clone(&kept)), open.clone());
        detach(move || {
            filled.fill(pipe, &keep);
            drop(open);
        })?;
        Ok(Self(kept))
    }

    fn fill(&self, mut pipe: impl Read, keep: &Keep) {
        let mut chunk = [0; 1 << 14];
        loop {
            let count = match pipe.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok(0) | Err(_) => return,
                Ok(count) => count,
            };
            let mut kept = self.0.lock().expect("no holder panics");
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

    fn take(self) -> Vec<u8> {
        std::mem::take(&mut self.0.lock().expect("no holder panics"))
    }
}

#[cfg(test)]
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
    fn only_the_end_of_standard_error_is_kept() {
        let finished = finish("cat >&2; echo last >&2; exit 3", 100_000);
        assert!(matches!(finished.end, End::Exited(status) if status.code() == Some(3)));
        assert_eq!(finished.stderr.len(), STDERR_TAIL);
        assert!(finished.stderr.ends_with("xlast\n"));
    }

    #[test]
    fn a_child_left_behind_does_not_hold_up_the_answer() {
        let finished = finish("sleep 1000 & echo done", 0);
        assert!(matches!(finished.end, End::Exited(status) if status.success()));
        assert_eq!(finished.stdout, b"done\n");
    }
}
