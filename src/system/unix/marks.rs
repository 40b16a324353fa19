//! A few bytes that the file system keeps beside a file: an extended attribute.

pub use system::{read_mark, write_mark};

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
mod system {
    use std::io;
    use std::path::Path;

    use rustix::fs::{XattrFlags, getxattr, setxattr};

    const NAME: &str = "user.tbs.checksum";

    pub fn write_mark(path: &Path, mark: &[u8]) -> io::Result<()> {
        Ok(setxattr(path, NAME, mark, XattrFlags::empty())?)
    }

    pub fn read_mark(path: &Path) -> io::Result<Vec<u8>> {
        let mut mark = [0; 64];
        let length = getxattr(path, NAME, &mut mark[..])?;
        Ok(mark[..length].to_vec())
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
mod system {
    use std::io;
    use std::path::Path;

    pub fn write_mark(_: &Path, _: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn read_mark(_: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
