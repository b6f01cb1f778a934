//! The saved tree tracker. Every value is checked against what the tracker relies on, whatever the
//! checksum says.

use std::collections::BTreeSet;
#[cfg(feature = "io")]
use std::path::Path;

use nashnet_engine::{Options, Solver};
use nashnet_graph::GraphBuilder;

use super::forest::{Forest, Slot};
use super::settings::Nested;
use super::step::State;
use super::tracker::TreeTracker;
use crate::error::SavedError;
use crate::identity::NO_ID;
use crate::network::Network;
use crate::saved::bytes::{Decoder, Encoder, TREE_MAGIC};
use crate::saved::read::{self, MAX_COUNTER};
use crate::saved::write;
use crate::state::LastSolve;
#[cfg(feature = "io")]
use crate::{TrackError, saved::file};

type Result<T, E = SavedError> = std::result::Result<T, E>;

/// The version of the format that [`TreeTracker::to_bytes`] writes. No later one can be read.
///
/// It starts with `NASHTREE`, and has the envelope, numbers and lists of
/// [`FORMAT_VERSION`](crate::FORMAT_VERSION). An optional position is 0 for none, or the position plus 1.
///
/// | Part | Fields |
/// |---|---|
/// | Settings | local flag; growth threshold; leaf size or 0; seed |
/// | Run | steps; total weight at the last whole solve; share changed since; nodes plus links at that solve; the penalty on a product of degrees |
/// | Communities | next id; list of (id or 0 if the position is unused, size that growth is measured from, optional position of the parent, chosen flag, volume, weight changed) |
/// | Nodes | list of (name, optional position of its leaf) |
/// | Graph | directed flag; list of (rise in the first node, second node, weight) |
/// | Dispersed communities | list of (name, list of (past id, age)) |
/// | Attachment | list of the caller's bytes |
pub const TREE_FORMAT_VERSION: u32 = 1;

impl TreeTracker {
    /// The tracker in the saved format, with its settings but not its game.
    pub fn to_bytes(&self) -> Vec<u8> {
        let State { network, forest, last_solve: last, penalty, history } = &self.state;
        let optional = |slot: Option<u32>| slot.map_or(0, |slot| slot + 1);
        let mut out = Encoder::new(TREE_MAGIC, TREE_FORMAT_VERSION);
        out.integer(self.settings.is_local);
        out.real(self.settings.threshold);
        out.count(self.leaf_size.unwrap_or(0));
        out.integer(self.seed);
        out.integer(self.steps);
        out.real(last.weight);
        out.real(last.changed);
        out.integer(last.size);
        out.real(*penalty);

        out.integer(forest.next_id);
        out.count(forest.slots.len());
        for slot in &forest.slots {
            out.integer(slot.identity.id);
            out.integer(slot.identity.baseline);
            out.integer(optional(slot.parent));
            out.integer(slot.chosen);
            out.real(slot.volume);
            out.real(slot.churn);
        }
        out.count(network.node_count());
        for node in network.nodes() {
            out.bytes(network.name(node).as_bytes());
            out.integer(optional(forest.leaves[node as usize]));
        }
        out.integer(network.played.is_directed());
        write::edges(&mut out, &network.played);
        write::history(&mut out, history);
        out.bytes(&self.attachment);
        out.finish()
    }

    /// Reads a saved tracker from any bytes, in time and memory that follow their length. A file
    /// cannot hold a game, so this takes the one that the tracker played.
    pub fn from_bytes(bytes: &[u8], game: impl Solver + Send + 'static) -> Result<Self> {
        let input = &mut Decoder::new(bytes, TREE_MAGIC, TREE_FORMAT_VERSION)?;
        let is_local = input.flag("whether the game is local")?;
        let threshold = input.real("the growth threshold")?;
        let leaf_size = usize::try_from(input.integer("the leaf size")?).unwrap_or(usize::MAX);
        let leaf_size = (leaf_size > 0).then_some(leaf_size);
        let seed = input.integer("a seed")?;
        let steps = input.below(MAX_COUNTER, "the number of steps")?;
        let last_solve = read::last_solve(input)?;
        let state = state(input, last_solve, leaf_size)?;
        let attachment = input.bytes("the attachment")?.to_vec();
        input.finish()?;
        let settings = Nested { is_local, threshold, ..Nested::new(game) };
        let options = leaf_size.into_iter().fold(Options::new().seed(seed), Options::leaf_size);
        Ok(Self { settings, options, seed, leaf_size, steps, state, attachment })
    }

    /// Writes the tracker to a file, which is replaced only once it is whole.
    #[cfg(feature = "io")]
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), TrackError> {
        file::save(path.as_ref(), &self.to_bytes())
    }

    /// Reads a saved tracker, plain or gzipped. With the game that it played, it goes on to give the
    /// same tree, ids and events as the one that was saved.
    #[cfg(feature = "io")]
    pub fn load(
        path: impl AsRef<Path>,
        game: impl Solver + Send + 'static,
    ) -> Result<Self, TrackError> {
        file::load(path.as_ref(), |bytes| Self::from_bytes(bytes, game))
    }
}

fn state(input: &mut Decoder<'_>, last_solve: LastSolve, most: Option<usize>) -> Result<State> {
    let penalty = input.real("the penalty")?;
    let mut forest = slots(input)?;
    let mut names = GraphBuilder::new().signed(true);
    for node in 0..input.count("the number of nodes")? as u32 {
        read::new_name(input, &mut names)?;
        let leaf = input.index(forest.slots.len() + 1, "a leaf")?.checked_sub(1);
        leaf.iter().for_each(|&leaf| _ = forest.slot_mut(leaf).members.insert(node));
        forest.leaves.push(leaf);
    }
    input
        .require(forest.count_if_sound(most), "a tree with one chosen community above each node")?;

    let directed = input.flag("whether edges are directed")?;
    let graph = read::edges(input, names.directed(directed))?;
    let present: Vec<bool> = forest.leaves.iter().map(Option::is_some).collect();
    let sound = graph.edges().all(|(from, to, _)| present[from as usize] && present[to as usize]);
    input.require(sound, "edges between present nodes")?;
    let network = Network::new(graph.clone(), graph, present);
    forest.degrees = network.nodes().map(|node| network.played.node_facts(node).degree).collect();
    let history = read::history(input, forest.next_id)?;
    Ok(State { network, forest, last_solve, penalty, history })
}

/// The communities, without their nodes.
fn slots(input: &mut Decoder<'_>) -> Result<Forest> {
    let next_id = input.below(MAX_COUNTER, "the next id")?;
    input.require(next_id > NO_ID, "a next id of 1 or more")?;
    let (count, mut ids) = (input.count("the number of communities")?, BTreeSet::new());
    let mut forest = Forest { next_id, slots: vec![Slot::default(); count], ..Forest::default() };
    for slot in 0..count as u32 {
        let identity = read::identity(input, next_id, &mut ids)?;
        let parent = input.index(count + 1, "a parent")?.checked_sub(1);
        let own = forest.slot_mut(slot);
        (own.identity, own.parent, own.chosen) = (identity, parent, input.flag("a chosen flag")?);
        (own.volume, own.churn) = (input.signed("a volume")?, input.real("a changed weight")?);
        if identity.id == NO_ID {
            forest.free.insert(slot);
        }
        parent.iter().for_each(|&parent| _ = forest.slot_mut(parent).children.insert(slot));
    }
    Ok(forest)
}

impl Forest {
    /// Fills in the sizes, and tells whether the slots in use are a tree with a cut.
    fn count_if_sound(&mut self, most: Option<usize>) -> bool {
        // Each slot from the top down, with the number of chosen ones at and above it.
        let mut order: Vec<(u32, usize)> = self.roots().into_iter().map(|slot| (slot, 0)).collect();
        let mut next = 0;
        while let Some(&(slot, above)) = order.get(next) {
            let own = self.slot(slot);
            let chosen = above + usize::from(own.chosen);
            let is_sound = match (own.children.len(), own.members.len()) {
                (0, size @ 1..) => chosen == 1 && most.is_none_or(|most| size <= most),
                (children, size) => children > 1 && size == 0,
            };
            if !is_sound || own.identity.id == NO_ID {
                return false;
            }
            order.extend(own.children.iter().map(|&child| (child, chosen)));
            next += 1;
        }
        for &(slot, _) in order.iter().rev() {
            let own = self.slot_mut(slot);
            own.size += own.members.len() as u32;
            if let (Some(parent), size) = (own.parent, own.size) {
                self.slot_mut(parent).size += size;
            }
        }
        let is_unused = |own: &Slot| own.members.is_empty() && own.parent.is_none();
        order.len() + self.free.len() == self.slots.len()
            && self.free.iter().all(|&slot| is_unused(self.slot(slot)))
    }
}
