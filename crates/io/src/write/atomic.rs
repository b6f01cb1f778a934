use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::target::{Target, folder_of, open_descriptor};
use super::temporary::Temporary;
use crate::error::{Error, Result};

/// A buffered file that takes the place of `path` only when it is [committed](Self::commit).
///
/// Until then the bytes go to a temporary file in the same folder, which is removed on drop, so a
/// failure never damages an existing file. A replaced file keeps its permissions, and a symbolic
/// link keeps pointing to it. A device or a pipe is written directly, and an open descriptor, such
/// as `/dev/stdout` or `/dev/fd/3`, is appended to even if it leads to a file.
#[derive(Debug)]
pub struct AtomicFile {
    out: BufWriter<File>,
    /// The temporary file and its final name.
    pending: Option<(Temporary, PathBuf)>,
    path: PathBuf,
}

impl AtomicFile {
    /// Starts the file. Calling this before long work finds a bad path early.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::open(path).map_err(|error| Error::from(error).in_file(path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let (file, pending) = match Target::of(path)? {
            Target::Descriptor(descriptor) => (open_descriptor(&descriptor)?, None),
            Target::Special => (File::options().write(true).open(path)?, None),
            Target::File(target) => {
                let (file, temporary) = temporary_beside(&target)?;
                (file, Some((temporary, target)))
            }
        };
        Ok(Self { out: BufWriter::with_capacity(1 << 16, file), pending, path: path.into() })
    }

    /// Flushes the bytes to the disk and puts the file in place, so that it outlasts a power cut.
    pub fn commit(mut self) -> Result<()> {
        let mut finish = || {
            self.out.flush()?;
            let Some((temporary, target)) = self.pending.take() else { return Ok(()) };
            self.out.get_ref().sync_all()?;
            temporary.rename(&target)
        };
        finish().map_err(|error| Error::from(error).in_file(&self.path))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Writes a whole file through an [`AtomicFile`]: if `write` fails, `path` stays as it was.
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("report.txt");
/// nashnet_io::write_atomically(&path, |out| writeln!(out, "whole"))?;
/// let failure = nashnet_io::write_atomically(&path, |_| Err(std::io::Error::other("no room")));
/// assert!(failure.is_err());
/// assert_eq!(std::fs::read_to_string(&path)?, "whole\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut AtomicFile) -> io::Result<()>,
) -> Result<()> {
    let mut file = AtomicFile::create(&path)?;
    write(&mut file).map_err(|error| Error::from(error).in_file(path.as_ref()))?;
    file.commit()
}

fn temporary_beside(target: &Path) -> io::Result<(File, Temporary)> {
    let permissions = target.metadata().ok().map(|file| file.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let (file, temporary) = Temporary::in_folder(folder_of(target))?;
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    Ok((file, temporary))
}
