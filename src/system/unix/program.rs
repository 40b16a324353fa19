//! A shell command and all that it starts, held in a process group.

use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use super::signals::KeptStatuses;
use crate::system::Pipes;

const SHELL: &str = "/bin/sh";
/// Waits for a pipe from us to close and then kills its group, so the program ends even if we are
/// killed outright.
const LEADER: &str = "trap '' TERM; read -r _; kill -s KILL 0";

/// A running command. None of its processes outlives this.
pub struct Program {
    leader: Child,
    shell: Child,
    /// Once the shell is reaped, its id may pass to another process.
    ending: Option<(ExitStatus, Option<Duration>)>,
    _statuses: KeptStatuses,
}

impl Program {
    pub fn start(command: &str, variables: &[(&str, String)]) -> io::Result<(Self, Pipes)> {
        let _statuses = KeptStatuses::new();
        let mut leader = Command::new(SHELL);
        leader.args(["-c", LEADER]).process_group(0);
        leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let mut leader = leader.spawn()?;

        let mut shell = Command::new(SHELL);
        shell.arg("-c").arg(command).envs(variables.iter().cloned());
        shell.process_group(Pid::from_child(&leader).as_raw_nonzero().get());
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut shell = shell.spawn().inspect_err(|_| drop(leader.wait()))?;
        let pipes = Pipes::take(&mut shell);
        Ok((Self { leader, shell, ending: None, _statuses }, pipes))
    }

    /// A call for another thread, which returns once the command itself has ended.
    pub fn exit_waiter(&self) -> io::Result<impl FnOnce() + Send + use<>> {
        let shell = Pid::from_child(&self.shell);
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        Ok(move || {
            let _ = rustix::io::retry_on_intr(|| waitid(WaitId::Pid(shell), options));
        })
    }

    /// Sends SIGTERM to all its processes.
    pub fn ask_to_stop(&self) {
        self.signal(Signal::TERM);
    }

    /// Kills whatever still runs, and returns how the command ended and its CPU time.
    pub fn end(&mut self) -> io::Result<(ExitStatus, Option<Duration>)> {
        if let Some(ending) = self.ending {
            return Ok(ending);
        }
        self.signal(Signal::KILL);
        let _ = self.shell.kill();
        let (status, cpu_time) = reap(&self.shell)?;
        // A shell that a signal ended has not collected the time of what it started.
        Ok(*self.ending.insert((status, status.code().map(|_| cpu_time))))
    }

    fn signal(&self, signal: Signal) {
        // Some programs, such as `timeout`, move to a group that they lead.
        for first in [&self.leader, &self.shell] {
            let _ = kill_process_group(Pid::from_child(first), signal);
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.end();
        let _ = self.leader.wait();
    }
}

/// Waits for `child`. The CPU time is its own and that of the processes that it waited for.
fn reap(child: &Child) -> io::Result<(ExitStatus, Duration)> {
    let mut status = 0;
    // SAFETY: zeros are a valid `rusage`.
    let mut usage = unsafe { std::mem::zeroed::<libc::rusage>() };
    // SAFETY: the call writes only to `status` and `usage`.
    while unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let time = |own: libc::timeval| Duration::new(own.tv_sec as u64, own.tv_usec as u32 * 1000);
    Ok((ExitStatus::from_raw(status), time(usage.ru_utime) + time(usage.ru_stime)))
}

/// The words of a command, as the shell will split it.
pub fn command_words(command: &str) -> Vec<String> {
    shlex::split(command).unwrap_or_default()
}
