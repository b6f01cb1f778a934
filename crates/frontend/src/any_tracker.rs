//! A tracker of either kind. Not covered by the compatibility promise.

use std::path::Path;

use nashnet::dynamic::{Batch, Communities, SavedError, Step, TrackError, Tracker, TreeTracker};
use nashnet::{Auto, Cover, GameError, Graph, Options};

/// What `track` and Python's `Tracker` play. Each method is that of the tracker inside.
#[derive(Clone)]
pub enum AnyTracker {
    /// The game `dynamic`.
    Flat(Box<Tracker>),
    /// The tree of the game `auto`.
    Tree(Box<TreeTracker>),
}

/// Calls the method of this name on the tracker inside.
macro_rules! either {
    ($any:ident.$method:ident($($argument:expr)?)) => {
        match $any {
            AnyTracker::Flat(tracker) => tracker.$method($($argument)?),
            AnyTracker::Tree(tracker) => tracker.$method($($argument)?),
        }
    };
}

impl AnyTracker {
    /// Takes the next snapshot, and perhaps groups that are known in advance.
    pub fn observe(&mut self, snapshot: &Graph, known: Option<&Cover>) -> Result<Step, TrackError> {
        match (self, known) {
            (Self::Flat(tracker), Some(known)) => tracker.observe_with(snapshot, known),
            (tracker, None) => either!(tracker.observe(snapshot)),
            (Self::Tree(_), Some(_)) => Err(conflict("the game auto takes no known groups")),
        }
    }

    /// Changes the present snapshot.
    pub fn update(&mut self, batch: &Batch) -> Result<Step, TrackError> {
        either!(self.update(batch))
    }

    /// The tracker of the tree, if it is one.
    pub fn of_tree(&self) -> Option<&TreeTracker> {
        match self {
            Self::Flat(_) => None,
            Self::Tree(tracker) => Some(tracker),
        }
    }

    /// The present snapshot and its communities.
    pub fn communities(&self) -> Result<Communities, TrackError> {
        either!(self.communities())
    }

    /// The id of a present node's community.
    pub fn community_of(&self, name: &str) -> Option<u64> {
        either!(self.community_of(name))
    }

    /// The number of snapshots and batches taken.
    pub fn steps(&self) -> u64 {
        either!(self.steps())
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        either!(self.seed())
    }

    /// Replaces the threads, the observer and the limits.
    pub fn set_options(&mut self, options: &Options) -> Result<(), TrackError> {
        either!(self.set_options(options))
    }

    /// Keeps bytes, to be saved with the tracker.
    pub fn attach(&mut self, bytes: Vec<u8>) {
        either!(self.attach(bytes));
    }

    /// The bytes last attached.
    pub fn attachment(&self) -> &[u8] {
        either!(self.attachment())
    }

    /// The tracker in its saved format.
    pub fn to_bytes(&self) -> Vec<u8> {
        either!(self.to_bytes())
    }

    /// Writes the tracker to a file.
    pub fn save(&self, path: &Path) -> Result<(), TrackError> {
        either!(self.save(path))
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SavedError> {
        match Tracker::from_bytes(bytes) {
            Err(SavedError::OtherKind) => {
                Ok(Self::Tree(TreeTracker::from_bytes(bytes, Auto::new())?.into()))
            }
            flat => Ok(Self::Flat(flat?.into())),
        }
    }

    /// Reads a saved tracker of either kind.
    pub fn load(path: &Path) -> Result<Self, TrackError> {
        let tracker = match Tracker::load(path) {
            Err(TrackError::Saved { problem: SavedError::OtherKind, .. }) => {
                TreeTracker::load(path, Auto::new())?
            }
            flat => return Ok(Self::Flat(flat?.into())),
        };
        match tracker.is_local() {
            true => Ok(Self::Tree(tracker.into())),
            false => Err(conflict("this tracker was saved with a game that only its program has")),
        }
    }
}

fn conflict(problem: &str) -> TrackError {
    GameError::Conflict(problem.into()).into()
}
