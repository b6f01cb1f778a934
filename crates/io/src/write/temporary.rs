//! Temporary files that a program can remove when it exits without unwinding, and that a later run
//! removes if this one was killed.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::target::{folder_of, sync_folder};

const PREFIX: &str = ".nashnet-";

/// How many letters and digits end a name.
const RANDOM: usize = 6;

/// How long a file must lie unchanged to be stale, where its lock does not tell.
const IDLE: Duration = Duration::from_secs(86_400);

/// Every temporary file that exists. It is locked while one is made, renamed or removed.
static EXISTING: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn existing() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    EXISTING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The name of a hidden file, which is removed on drop.
#[derive(Debug)]
pub struct Temporary(PathBuf);

impl Temporary {
    /// An empty file in the system's temporary folder, which only its owner can read.
    pub fn private() -> io::Result<Self> {
        remove_stale(&std::env::temp_dir());
        Ok(Self::register(PREFIX, |builder| builder.tempfile())?.1)
    }

    /// A file with the usual permissions, and not those of a temporary file. It is locked for as
    /// long as it is open.
    pub(super) fn in_folder(folder: &Path) -> io::Result<(File, Self)> {
        remove_stale(folder);
        loop {
            let (file, temporary) = Self::register(&own_prefix(), |builder| {
                builder.make_in(folder, |path| File::create_new(path))
            })?;
            // Another run may have removed it just before it was locked. Where there are no locks,
            // no run removes anything.
            if file.lock().is_err() || temporary.0.try_exists()? {
                return Ok((file, temporary));
            }
        }
    }

    fn register(
        prefix: &str,
        create: impl FnOnce(&tempfile::Builder) -> io::Result<tempfile::NamedTempFile>,
    ) -> io::Result<(File, Self)> {
        let mut existing = existing();
        let (file, path) =
            create(tempfile::Builder::new().prefix(prefix).rand_bytes(RANDOM))?.keep()?;
        existing.insert(path.clone());
        Ok((file, Self(path)))
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The new name is on the disk when this returns.
    pub(super) fn rename(&self, target: &Path) -> io::Result<()> {
        let mut existing = existing();
        fs::rename(&self.0, target)?;
        existing.remove(&self.0);
        drop(existing);
        sync_folder(folder_of(target))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut existing = existing();
        if existing.remove(&self.0) {
            _ = fs::remove_file(&self.0);
        }
    }
}

/// Names this machine, since a lock on a shared folder may not be seen from another.
fn own_prefix() -> String {
    let host =
        fs::read_to_string("/proc/sys/kernel/hostname").or_else(|_| std::env::var("COMPUTERNAME"));
    let mut hasher = DefaultHasher::new();
    host.ok().hash(&mut hasher);
    format!("{PREFIX}{:08x}-", hasher.finish() as u32)
}

/// Removes the files that killed runs left in a folder, which is searched once in each process.
fn remove_stale(folder: &Path) {
    static SEARCHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !SEARCHED.lock().unwrap_or_else(PoisonError::into_inner).insert(folder.into()) {
        return;
    }
    let own = own_prefix();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let Some(name) = name.to_str().filter(|name| is_temporary(name)) else { continue };
        let is_stale = |file: fs::Metadata| {
            let idle = file.modified().ok().and_then(|time| time.elapsed().ok());
            file.is_file() && (name.starts_with(&own) || idle > Some(IDLE))
        };
        if entry.metadata().is_ok_and(is_stale)
            && let Ok(file) = File::open(entry.path())
            && file.try_lock_shared().is_ok()
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

fn is_temporary(name: &str) -> bool {
    let Some(rest) = name.strip_prefix(PREFIX) else { return false };
    let (host, random) = rest.split_once('-').unwrap_or(("00000000", rest));
    (host.len(), random.len()) == (8, RANDOM)
        && host.bytes().all(|byte| byte.is_ascii_hexdigit())
        && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// Removes every temporary file and ends the process. No thread can make another meanwhile.
pub fn clean_up_and_exit(code: i32) -> ! {
    let existing = existing();
    existing.iter().for_each(|path| _ = fs::remove_file(path));
    std::process::exit(code)
}
