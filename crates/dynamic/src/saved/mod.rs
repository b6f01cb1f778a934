//! The saved tracker. [`FORMAT_VERSION`] gives the layout; a change to it needs a new version,
//! and every earlier version must still be read.

pub(crate) mod bytes;
#[cfg(feature = "io")]
pub(crate) mod file;
mod layout;
pub(crate) mod read;
pub(crate) mod write;

pub use self::layout::FORMAT_VERSION;
use crate::error::SavedError;
use crate::tracker::Tracker;

impl Tracker {
    /// The tracker in the saved format, with its settings and its seed.
    pub fn to_bytes(&self) -> Vec<u8> {
        write::tracker(self)
    }

    /// Reads a saved tracker from any bytes, in time and memory that follow their length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SavedError> {
        read::tracker(bytes)
    }
}
