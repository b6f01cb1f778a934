//! The tracker's options by name. Not covered by the compatibility promise.

use nashnet::dynamic::{Dynamic, Nested, Start, TrackError};
use nashnet::{Auto, Options};

use crate::any_tracker::AnyTracker;
use crate::refusal::{Refusal, choose};

/// The options of a tracker. One that is `None` or `false` was not given.
#[derive(Clone, Debug, Default)]
pub struct Tracking {
    /// `dynamic` or `auto`.
    pub game: Option<String>,
    /// The most nodes in a leaf of the tree.
    pub leaf_size: Option<usize>,
    /// Whether the caller will give known groups.
    pub known: bool,
    /// D-GT as published.
    pub paper: bool,
    /// `modularity` or `similarity`.
    pub gain: Option<String>,
    /// The resolution of modularity.
    pub resolution: Option<f64>,
    /// What each snapshot starts from: `all`, `previous` or `alone`.
    pub start: Option<String>,
    /// How much a snapshot counts against the next.
    pub memory: Option<f64>,
    /// Whether a node may be in several communities.
    pub overlap: bool,
    /// The change in size that counts as growth or shrinking.
    pub growth_threshold: Option<f64>,
}

/// Options that go together.
pub enum Plan {
    /// The game `dynamic`.
    Flat(Dynamic),
    /// The game `auto`, and its leaf size.
    Tree(Nested, Option<usize>),
}

impl Plan {
    /// A tracker of an empty network.
    pub fn tracker(self, options: Options) -> Result<AnyTracker, TrackError> {
        Ok(match self {
            Self::Flat(game) => AnyTracker::Flat(game.tracker_with(&options)?.into()),
            Self::Tree(game, leaf_size) => {
                let options = leaf_size.into_iter().fold(options, Options::leaf_size);
                AnyTracker::Tree(game.tracker_with(&options)?.into())
            }
        })
    }
}

impl Tracking {
    /// The tracker that the options describe.
    pub fn plan(&self) -> Result<Plan, Refusal> {
        if !self.follows_a_tree(false)? {
            return Ok(Plan::Flat(self.applied_to(Dynamic::new())?));
        }
        let game = Nested::local(Auto::new());
        Ok(Plan::Tree(
            self.growth_threshold.into_iter().fold(game, Nested::growth_threshold),
            self.leaf_size,
        ))
    }

    /// Whether the options that were given only repeat what a saved tracker holds.
    pub fn agrees_with(&self, saved: &AnyTracker) -> Result<bool, Refusal> {
        Ok(match (saved, self.follows_a_tree(saved.of_tree().is_some())?) {
            (AnyTracker::Flat(saved), false) => {
                self.applied_to(saved.settings().clone())? == *saved.settings()
            }
            (AnyTracker::Tree(saved), true) => {
                self.leaf_size.is_none_or(|size| Some(size) == saved.leaf_size())
                    && self.growth_threshold.is_none_or(|share| share == saved.growth_threshold())
            }
            _ => false,
        })
    }

    /// Whether the game is `auto`. It refuses the options of the other game.
    fn follows_a_tree(&self, by_default: bool) -> Result<bool, Refusal> {
        let is_auto = |game| choose("game", game, &[("dynamic", false), ("auto", true)]);
        let is_auto = self.game.as_deref().map_or(Ok(by_default), is_auto)?;
        let of_dynamic = [
            ("paper", self.paper),
            ("gain", self.gain.is_some()),
            ("resolution", self.resolution.is_some()),
            ("start", self.start.is_some()),
            ("memory", self.memory.is_some()),
            ("overlap", self.overlap),
            ("known", self.known),
        ];
        let (game, other, foreign) = match is_auto {
            true => ("auto", "dynamic", &of_dynamic[..]),
            false => ("dynamic", "auto", &[("leaf_size", self.leaf_size.is_some())][..]),
        };
        match foreign.iter().find(|option| option.1) {
            Some(&(option, _)) => Err(Refusal::NotTaken { game, option, others: vec![other] }),
            None => Ok(is_auto),
        }
    }

    /// These options on top of other settings, such as those of a saved tracker.
    fn applied_to(&self, base: Dynamic) -> Result<Dynamic, Refusal> {
        let is_similarity =
            |gain| choose("gain", gain, &[("modularity", false), ("similarity", true)]);
        let game = if self.paper { Dynamic::paper() } else { base };
        let game = match (self.gain.as_deref().map(is_similarity).transpose()?, self.resolution) {
            (None, None) => game,
            (Some(true), None) => game.similarity(),
            (Some(true), Some(_)) => {
                let reason = "the similarity gain has none";
                return Err(Refusal::Conflict { options: ["resolution", "gain"], reason });
            }
            (_, resolution) => game.resolution(resolution.unwrap_or(1.0)),
        };
        let starts =
            [("all", Start::AllPast), ("previous", Start::Previous), ("alone", Start::Alone)];
        let start =
            self.start.as_deref().map(|start| choose("start", start, &starts)).transpose()?;
        let game = start.into_iter().fold(game, Dynamic::start);
        let game = self.memory.into_iter().fold(game, Dynamic::memory);
        let game = self.growth_threshold.into_iter().fold(game, Dynamic::growth_threshold);
        Ok(if self.overlap { game.overlap(true) } else { game })
    }
}
