use std::fmt;
use std::sync::{Arc, LazyLock};

use nashnet_graph::{Cover, Hierarchy};

#[cfg(feature = "serde")]
mod serialize;

use crate::{Progress, Trace, multilevel};

/// Why a play ended. Only [`Equilibrium`](Self::Equilibrium) says that no player can gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stop {
    /// A sweep over all players who may move found no move.
    Equilibrium,
    /// The game's own rule ended it, without that sweep.
    Unchecked,
    /// The game is not sure to end, and players were still moving when the engine gave up.
    NoEquilibrium,
    /// The limit on rounds was reached.
    RoundLimit,
    /// The limit on time was reached.
    TimeLimit,
    /// It was cancelled.
    Cancelled,
}

impl Stop {
    /// Whether play was cut short, so that a method with several stages should wind up.
    pub fn is_early(self) -> bool {
        !matches!(self, Self::Equilibrium | Self::Unchecked)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Equilibrium => "equilibrium",
            Self::Unchecked => "unchecked",
            Self::NoEquilibrium => "no equilibrium found",
            Self::RoundLimit => "round limit",
            Self::TimeLimit => "time limit",
            Self::Cancelled => "cancelled",
        })
    }
}

/// The value of a parameter, given or fitted.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Value {
    /// A real number.
    Number(f64),
    /// A whole number.
    Count(usize),
    /// Yes or no.
    Flag(bool),
    /// A choice by name.
    Text(String),
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::Flag(flag) => flag.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

type Maker = Box<dyn FnOnce() -> Hierarchy + Send>;

/// A hierarchy that is made on demand, and perhaps the groups that it is made of.
#[derive(Clone, Debug)]
pub(crate) struct Levels(Arc<LazyLock<Hierarchy, Maker>>, Option<Arc<multilevel::Levels>>);

impl Levels {
    pub(crate) fn get(&self) -> &Hierarchy {
        &self.0
    }

    fn new(make: impl FnOnce() -> Hierarchy + Send + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(make))), None)
    }
}

impl PartialEq for Levels {
    fn eq(&self, other: &Self) -> bool {
        **self.0 == **other.0
    }
}

/// The communities that a play found, and how it came to them. With the feature `serde` it can be
/// saved, and is validated when read.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub(crate) cover: Arc<Cover>,
    pub(crate) stop: Stop,
    seed: u64,
    rounds: u64,
    moves: u64,
    turns: u64,
    potential: Option<f64>,
    /// What ranks restarts, if not the potential.
    rank: Option<f64>,
    pub(crate) trace: Option<Trace>,
    parameters: Vec<(String, Value)>,
    notes: Vec<String>,
    pub(crate) hierarchy: Levels,
    /// Labels that divide the leaves of the tree further, coarsest first.
    pub(crate) divisions: Arc<[Vec<u32>]>,
    /// Where each node's strengths begin, and the strengths.
    pub(crate) strengths: Option<(Vec<usize>, Vec<f64>)>,
}

impl Outcome {
    pub(crate) fn new(cover: Cover, stop: Stop, seed: u64, progress: &Progress) -> Self {
        Self {
            cover: cover.sorted().into(),
            stop,
            seed,
            rounds: progress.rounds,
            moves: progress.moves,
            turns: progress.turns,
            potential: None,
            rank: None,
            trace: None,
            parameters: Vec::new(),
            notes: Vec::new(),
            hierarchy: Levels::new(Hierarchy::default),
            divisions: Arc::default(),
            strengths: None,
        }
    }

    /// Each community's nodes in ascending order, the largest community first.
    pub fn communities(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.cover.communities()
    }

    /// The same communities, to look up by node, score, write or draw.
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// Keeps only the communities.
    pub fn into_cover(self) -> Cover {
        drop(self.hierarchy);
        Arc::unwrap_or_clone(self.cover)
    }

    /// Why the play ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The seed that was given.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The rounds played. With restarts, this and the other counts are those of the run kept.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// The moves made.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// The turns taken, with or without a move.
    pub fn turns(&self) -> u64 {
        self.turns
    }

    /// The game's potential at the end, if it has one. Higher is better.
    pub fn potential(&self) -> Option<f64> {
        self.potential
    }

    /// What restarts are ranked by.
    pub(crate) fn merit(&self) -> Option<f64> {
        self.rank.or(self.potential)
    }

    /// The single moves that ended the search, if the [options](crate::Options::trace) asked.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }

    /// The game's parameters, given or fitted.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.parameters.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// What the game has to tell its user, such as that the graph has no structure.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Finer and coarser groupings. It has no levels if the game makes none.
    pub fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy.get()
    }

    /// The number of communities on each level, without building the levels where that is possible.
    pub fn level_counts(&self) -> Vec<usize> {
        let built = || self.hierarchy().levels().iter().map(Cover::community_count).collect();
        self.hierarchy.1.as_ref().map_or_else(built, |groups| groups.counts(&self.cover))
    }

    /// How strongly a node belongs to each of its [communities](Cover::memberships), in their
    /// order, if the game measures that. Panics if there is no such node.
    pub fn strengths(&self, node: u32) -> Option<&[f64]> {
        let (starts, values) = self.strengths.as_ref()?;
        Some(&values[starts[node as usize]..starts[node as usize + 1]])
    }
}

/// For authors of games, who get an outcome from [`Engine::outcome`](crate::Engine::outcome).
impl Outcome {
    /// Sets the potential.
    #[must_use]
    pub fn with_potential(self, potential: f64) -> Self {
        Self { potential: Some(potential), ..self }
    }

    /// Sets the number that ranks restarts in place of the potential. Higher is better.
    #[must_use]
    pub fn with_rank(self, rank: f64) -> Self {
        Self { rank: Some(rank), ..self }
    }

    /// Sets the trace.
    #[must_use]
    pub fn with_trace(self, trace: Option<Trace>) -> Self {
        Self { trace, ..self }
    }

    /// Sets the hierarchy that the groups of a multilevel search give.
    pub(crate) fn with_groups(self, groups: multilevel::Levels) -> Self {
        let (cover, groups) = (self.cover.clone(), Arc::new(groups));
        let kept = groups.clone();
        let mut outcome = self.with_hierarchy(move || groups.within(&cover));
        outcome.hierarchy.1 = Some(kept);
        outcome
    }

    /// Takes the sorted communities of the level at this index, and drops what was measured
    /// on the present ones.
    #[must_use]
    pub fn at_level(self, level: usize, cover: Cover, stop: Stop) -> Self {
        let (cover, hierarchy) = (cover.into(), Levels(self.hierarchy.0, None));
        Self {
            cover,
            hierarchy,
            stop,
            potential: None,
            rank: None,
            trace: None,
            strengths: None,
            ..self
        }
        .with_changed("level", level)
    }

    /// Changes a parameter, if the outcome has it.
    #[must_use]
    pub fn with_changed(mut self, name: &str, value: impl Into<Value>) -> Self {
        if let Some(parameter) = self.parameters.iter_mut().find(|own| own.0 == name) {
            parameter.1 = value.into();
        }
        self
    }

    /// Adds parameters.
    #[must_use]
    pub fn with_parameters<'n, V: Into<Value>>(
        mut self,
        parameters: impl IntoIterator<Item = (&'n str, V)>,
    ) -> Self {
        self.parameters.extend(parameters.into_iter().map(|(n, v)| (n.into(), v.into())));
        self
    }

    /// Adds a note.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Sets the hierarchy. `make` is called when it is first asked for, which is often never.
    #[must_use]
    pub fn with_hierarchy(self, make: impl FnOnce() -> Hierarchy + Send + 'static) -> Self {
        Self { hierarchy: Levels::new(make), ..self }
    }

    /// Sets the strengths. `fill` gets the outcome's cover, a node, and one place for each of that
    /// node's communities.
    #[must_use]
    pub fn with_strengths(self, mut fill: impl FnMut(&Cover, u32, &mut [f64])) -> Self {
        let (mut starts, mut values) = (vec![0], Vec::new());
        for node in 0..self.cover.node_count() as u32 {
            let start = values.len();
            values.resize(start + self.cover.memberships(node).len(), 0.0);
            fill(&self.cover, node, &mut values[start..]);
            starts.push(values.len());
        }
        Self { strengths: Some((starts, values)), ..self }
    }
}
