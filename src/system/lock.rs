//! Taking turns with other processes, which may be on other machines.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::{Duration, Instant};

use super::Unfinished;

/// Longer than the largest report takes.
const PATIENCE: Duration = Duration::from_secs(120);

/// Held until it is dropped.
#[expect(dead_code, reason = "dropping either ends the turn")]
pub enum Lock {
    /// The system's, which also ends with the process.
    System(File),
    /// A file that is there only meanwhile, for a file system without locks.
    Claim(Unfinished),
}

impl Lock {
    /// Creates `path` and waits for its lock.
    pub fn wait_for(path: &Path) -> io::Result<Self> {
        Self::wait(path, File::lock, PATIENCE)
    }

    fn wait(
        path: &Path,
        lock: fn(&File) -> io::Result<()>,
        patience: Duration,
    ) -> io::Result<Self> {
        // NFS locks only a file that is open for writing, and Windows none that is only appended to.
        let file = File::options().read(true).append(true).create(true).open(path)?;
        loop {
            match lock(&file) {
                Ok(()) => return Ok(Self::System(file)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(_) => return Self::claim(&path.with_extension("held"), patience),
            }
        }
    }

    /// Creating a new file is atomic on NFS too. Nothing tells whether a holder that stays for
    /// longer than `patience` is dead or only suspended, so the user must.
    fn claim(path: &Path, patience: Duration) -> io::Result<Self> {
        let (mut holder, mut since) = (None, Instant::now());
        while since.elapsed() < patience {
            match Unfinished::at(path, |at| File::create_new(at)) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                claimed => return claimed.map(|(_, claim)| Self::Claim(claim)),
            }
            let made = path.metadata().and_then(|file| file.modified()).ok();
            if made != holder {
                (holder, since) = (made, Instant::now());
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        let remedy = format!("if no other tbs is at work there, remove {}", path.display());
        Err(io::Error::new(ErrorKind::TimedOut, format!("another process has it; {remedy}")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_the_systems_locks_one_holder_keeps_out_the_next() {
        let folder = tempfile::tempdir().unwrap();
        let fails = |_: &File| Err(io::Error::other("no locks available"));
        let claim = || Lock::wait(&folder.path().join(".lock"), fails, Duration::from_millis(200));
        let first = claim().unwrap();
        let refusal = claim().err().unwrap().to_string();
        assert!(refusal.contains("remove") && refusal.ends_with(".lock.held"), "{refusal}");
        drop(first);
        assert!(claim().is_ok());
    }
}
