//! What a path that is to be written leads to.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

pub(super) enum Target {
    /// A regular file, which need not exist. Its last component is no link.
    File(PathBuf),
    /// A descriptor that is already open, such as `/dev/fd/1`, where `/dev/stdout` leads.
    Descriptor(PathBuf),
    /// A device, a pipe or a folder.
    Special,
}

impl Target {
    /// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..40 {
            if let Ok(folder) = folder_of(&path).canonicalize()
                && (folder == Path::new("/dev/fd")
                    || folder.starts_with("/proc") && folder.ends_with("fd"))
            {
                return Ok(Self::Descriptor(folder.join(path.file_name().unwrap_or_default())));
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder_of(&path).join(target),
                Err(_) if path.metadata().is_ok_and(|file| !file.is_file()) => {
                    return Ok(Self::Special);
                }
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

/// Whether the path is added to and never replaced: a device, a pipe or an open descriptor.
pub fn is_stream(path: &Path) -> bool {
    !path.is_dir() && matches!(Target::of(path), Ok(Target::Descriptor(_) | Target::Special))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Puts a folder's list of names on the disk, where the system allows that.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        result => result,
    }
}

/// Makes a folder and those above it, so that they outlast a power cut.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    let is_new = |path: &&Path| *path != Path::new("") && !path.exists();
    let new: Vec<_> = folder.ancestors().take_while(is_new).collect();
    fs::create_dir_all(folder)?;
    new.into_iter().try_for_each(|made| sync_folder(folder_of(made)))
}

/// Opens a [`Target::Descriptor`] to write after what it holds.
pub(super) fn open_descriptor(path: &Path) -> io::Result<File> {
    // A duplicate shares its position with all else that is written to the stream.
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        let is =
            |number| Path::new("/dev/fd").canonicalize().is_ok_and(|fd| fd.join(number) == path);
        if is("1") {
            return Ok(io::stdout().as_fd().try_clone_to_owned()?.into());
        } else if is("2") {
            return Ok(io::stderr().as_fd().try_clone_to_owned()?.into());
        }
    }
    if path.symlink_metadata()?.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is open only for reading"));
    }
    File::options().append(true).open(path)
}
