//! Serde support. What is read is checked, so that no method of the outcome can panic on it.

use std::borrow::Cow;

use nashnet_graph::{Cover, Hierarchy};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Outcome, Stop, Value};
use crate::{Progress, Trace, TracedMove};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Outcome")]
struct Stored<'a> {
    cover: Cow<'a, Cover>,
    stop: Stop,
    seed: u64,
    rounds: u64,
    moves: u64,
    turns: u64,
    potential: Option<f64>,
    rank: Option<f64>,
    parameters: Cow<'a, [(String, Value)]>,
    notes: Cow<'a, [String]>,
    hierarchy: Cow<'a, Hierarchy>,
    /// Labels that divide the leaves of the tree further.
    divisions: Cow<'a, [Vec<u32>]>,
    /// Node by node, in the order of each one's communities.
    strengths: Option<Cow<'a, [f64]>>,
    trace: Option<(Cow<'a, Cover>, Cow<'a, [TracedMove]>)>,
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { stop, seed, rounds, moves, turns, potential, rank, .. } = *self;
        let stored = Stored {
            cover: Cow::Borrowed(self.cover()),
            stop,
            seed,
            rounds,
            moves,
            turns,
            potential,
            rank,
            parameters: Cow::Borrowed(&self.parameters),
            notes: Cow::Borrowed(&self.notes),
            hierarchy: Cow::Borrowed(self.hierarchy()),
            divisions: Cow::Borrowed(&self.divisions),
            strengths: self.strengths.as_ref().map(|all| Cow::Borrowed(&all.1[..])),
            trace: self.trace().map(|trace| (Cow::Borrowed(trace.start()), trace.moves().into())),
        };
        stored.serialize(serializer)
    }
}

impl Stored<'_> {
    fn fault(&self) -> Option<&'static str> {
        let is_other_size = |other: &Cover| other.node_count() != self.cover.node_count();
        let memberships: usize = self.cover.communities().map(<[u32]>::len).sum();
        let is_broken = |(start, moves): &(Cow<Cover>, Cow<[TracedMove]>)| {
            let mut count = start.community_count() as u32;
            let is_valid = |step: &TracedMove| {
                let exists = step.from.is_none_or(|from| from < count);
                count += u32::from(step.to == Some(count));
                exists
                    && step.to.is_none_or(|to| to < count)
                    && (step.node as usize) < start.node_count()
            };
            is_other_size(start) || !moves.iter().all(is_valid)
        };
        if !self.cover.communities().eq(self.cover.as_ref().clone().sorted().communities()) {
            Some("the communities are not in order, largest first")
        } else if self.hierarchy.levels().iter().any(is_other_size) {
            Some("the hierarchy is for another number of nodes")
        } else if self.divisions.iter().any(|labels| labels.len() != self.cover.node_count()) {
            Some("the divisions are for another number of nodes")
        } else if self.strengths.as_ref().is_some_and(|all| all.len() != memberships) {
            Some("there is not one strength for each membership")
        } else if self.trace.as_ref().is_some_and(is_broken) {
            Some("the trace names a node or a community that does not exist")
        } else {
            None
        }
    }
}

impl<'de> Deserialize<'de> for Outcome {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        if let Some(fault) = stored.fault() {
            return Err(D::Error::custom(fault));
        }
        let Stored { stop, seed, rounds, moves, turns, potential, rank, .. } = stored;
        let progress = Progress { rounds, moves, turns, ..Progress::default() };
        let hierarchy = stored.hierarchy.into_owned();
        let trace =
            stored.trace.map(|own| Trace { start: own.0.into_owned(), moves: own.1.into() });
        let outcome = Self {
            potential,
            rank,
            trace,
            parameters: stored.parameters.into(),
            notes: stored.notes.into(),
            divisions: stored.divisions.into(),
            ..Self::new(stored.cover.into_owned(), stop, seed, &progress)
                .with_hierarchy(|| hierarchy)
        };
        let Some(mut strengths) = stored.strengths.as_deref() else { return Ok(outcome) };
        Ok(outcome.with_strengths(|_, _, own| {
            own.copy_from_slice(strengths.split_off(..own.len()).unwrap_or_default());
        }))
    }
}
