use std::io::{self, Read};
use std::path::Path;

use nashnet_io::output::{OutputFile, read_back};

use super::bytes::{MAGIC, is_tracker};
use crate::{SavedError, TrackError, Tracker};

impl Tracker {
    /// Writes the tracker to a file, which is replaced only once it is whole. A tracker that is
    /// [loaded](Self::load) from it gives the same communities, ids and events as this one would.
    ///
    /// ```
    /// use nashnet_dynamic::{Dynamic, Tracker};
    ///
    /// let mut tracker = Dynamic::new().tracker()?;
    /// tracker.observe(&nashnet_graph::classics::karate())?;
    /// let folder = tempfile::tempdir()?;
    /// tracker.save(folder.path().join("club.tracker"))?;
    /// let resumed = Tracker::load(folder.path().join("club.tracker"))?;
    /// assert_eq!(resumed.community_of("34"), tracker.community_of("34"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), TrackError> {
        save(path.as_ref(), &self.to_bytes())
    }

    /// Reads a saved tracker, plain or gzipped.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, TrackError> {
        load(path.as_ref(), Self::from_bytes)
    }
}

pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<(), TrackError> {
    Ok(OutputFile::create(path)?.fill(|out| out.write_all(bytes))?)
}

pub(crate) fn load<T>(
    path: &Path,
    decode: impl FnOnce(&[u8]) -> Result<T, SavedError>,
) -> Result<T, TrackError> {
    let bytes = read(path).map_err(|error| nashnet_io::Error::from(error).in_file(path))?;
    decode(&bytes).map_err(|problem| TrackError::Saved { path: path.into(), problem })
}

/// A file's bytes, or only the first few if it is plainly something else.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (read_back(path)?, Vec::new());
    Read::by_ref(&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if is_tracker(&bytes) {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
