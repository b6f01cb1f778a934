use std::collections::VecDeque;
use std::sync::Arc;

use nashnet_engine::stages::Edit;
use nashnet_engine::{Engine, Options, Stop, require_links_only};
use nashnet_graph::Graph;
use nashnet_utility::GameError;

use super::forest::Forest;
use super::settings::Nested;
use super::step::{State, Turn};
use crate::arrival::Arrival;
use crate::batch::Batch;
use crate::communities::Communities;
use crate::difference;
use crate::error::TrackError;
use crate::groups::Groups;
use crate::history::History;
use crate::network::Network;
use crate::session::{Session, Step};
use crate::state::LastSolve;
use crate::tracker::checked_seed;

/// The whole graph is solved again when this share of its links or weight has changed. Until then the
/// modularity of the leaves falls slowly behind that of a fresh tree's.
const MAX_DRIFT: f64 = 0.15;

/// Keeps a game's tree of communities up to date, under ids that last. [`Nested::tracker`] makes one.
///
/// A snapshot or a batch changes the tree only around the nodes that it concerns, until 15% of
/// the graph has changed. The game then plays the whole again, and ids pass to the communities that
/// are most alike. Earlier snapshots have no other say.
///
/// ```
/// use nashnet_dynamic::{Batch, Nested};
/// use nashnet_engine::Options;
/// use nashnet_reassign::Reassign;
///
/// let mut tracker = Nested::local(Reassign::new()).tracker_with(&Options::new().leaf_size(8))?;
/// tracker.observe(&nashnet_graph::classics::karate())?;
/// let step = tracker.update(Batch::new().insert("Ada", "17", 1.0))?;
/// assert_eq!(tracker.community_of("Ada"), tracker.community_of("17"));
/// assert!(step.changed().contains(&tracker.leaf_of("Ada").unwrap()));
/// # Ok::<(), nashnet_dynamic::TrackError>(())
/// ```
#[derive(Clone, Debug)]
pub struct TreeTracker {
    pub(super) settings: Nested,
    pub(super) options: Options,
    pub(super) seed: u64,
    pub(super) leaf_size: Option<usize>,
    pub(super) steps: u64,
    pub(super) state: State,
    pub(super) attachment: Vec<u8>,
}

/// One community of a [`TreeTracker`]'s tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrackedCommunity {
    /// Its id for life.
    pub id: u64,
    /// The id of the community that it is a part of, unless it is a root.
    pub parent: Option<u64>,
    /// The number of communities above it.
    pub depth: usize,
    /// Whether it is one of the tracker's [communities](TreeTracker::communities).
    pub chosen: bool,
    /// The names of its nodes, which its children divide exactly.
    pub nodes: Vec<String>,
}

impl Nested {
    /// Checks the settings and makes a tracker of an empty, undirected network.
    pub fn tracker(&self) -> Result<TreeTracker, TrackError> {
        self.tracker_with(&Options::new())
    }

    /// The same, with a leaf size, a seed, threads, an observer or limits. A start or pins are refused.
    pub fn tracker_with(&self, options: &Options) -> Result<TreeTracker, TrackError> {
        self.check()?;
        let network = Network::of_absent(&self.names)?;
        let mut forest = Forest { next_id: 1, ..Forest::default() };
        forest.resize(network.node_count());
        let (last_solve, history) = (LastSolve::default(), History::default());
        Ok(TreeTracker {
            settings: self.clone(),
            options: options.clone(),
            seed: checked_seed(options)?,
            leaf_size: Engine::new(options)?.leaf_size(),
            steps: 0,
            state: State { network, forest, last_solve, penalty: 0.0, history },
            attachment: Vec::new(),
        })
    }
}

impl TreeTracker {
    /// Takes the next snapshot, as a batch of its differences from the last one if they are few.
    /// Nodes are matched to earlier ones by name.
    pub fn observe(&mut self, snapshot: &Graph) -> Result<Step, TrackError> {
        require_links_only(snapshot)?;
        let limit = (MAX_DRIFT * self.state.last_solve.size as f64) as usize;
        if let Some(batch) = difference::batch(&self.state.network, snapshot, limit)
            && let Some(step) = self.repair(&batch)?
        {
            self.state.network.observe_again(snapshot);
            return Ok(step);
        }
        let snapshot = Arc::new(snapshot.clone());
        let Arrival { graph, numbers, present, then, .. } =
            Arrival::new(&self.state.network, &snapshot, !self.settings.is_local)?;
        let mut network = Network::new(graph.clone(), graph, present);
        network.observed = Some((snapshot, numbers));
        self.step(|turn| turn.renew(network, &then))
    }

    /// Changes the present snapshot. An invalid batch changes nothing. A step that is not a solve of
    /// the whole graph ends [`Unchecked`](Stop::Unchecked).
    ///
    /// If a [local](Nested::local) game fails on a subgraph, the batch has taken effect all the same.
    pub fn update(&mut self, batch: &Batch) -> Result<Step, TrackError> {
        if let Some(step) = self.repair(batch)? {
            return Ok(step);
        }
        let (old, mut changed) = (&self.state.network, self.state.network.clone());
        let staged = batch.stage(old)?;
        staged.apply_unplayed(&mut changed);
        for Edit { ends: [from, to], weight } in staged.edits(old, &old.played) {
            changed.played.set(from, to, weight);
        }
        let is_kept = |&node: &u32| !self.settings.is_local || changed.present[node as usize];
        let kept: Vec<u32> = changed.nodes().filter(is_kept).collect();
        let then: Vec<_> = kept.iter().map(|v| old.nodes().contains(v).then_some(*v)).collect();
        let network = changed.compacted(&kept)?;
        self.step(|turn| turn.renew(network, &then))
    }

    /// Changes nothing if the graph must be solved as a whole.
    fn repair(&mut self, batch: &Batch) -> Result<Option<Step>, TrackError> {
        let network = &self.state.network;
        let staged = batch.stage(network)?;
        let edits = staged.edits(network, &network.played);
        let size = staged.size(network, &edits);
        let Some(changed) = self.state.last_solve.changed_by(size, MAX_DRIFT) else {
            return Ok(None);
        };
        let before = (!self.settings.is_local).then(|| self.state.clone());
        self.state.last_solve.changed = changed;
        let step = self.step(|turn| turn.repair(&staged, &edits));
        if let Some(before) = before.filter(|_| step.is_err()) {
            self.state = before;
        }
        step.map(Some)
    }

    fn step(
        &mut self,
        work: impl FnOnce(&mut Turn<'_>) -> Result<(), TrackError>,
    ) -> Result<Step, TrackError> {
        let Self { state, settings, options, leaf_size, .. } = self;
        let session = Session::new(options)?;
        let mut turn = Turn { state, settings, leaf_size: *leaf_size, options, session };
        work(&mut turn)?;
        let step = turn.session.finish();
        if matches!(step.stop, Stop::RoundLimit | Stop::TimeLimit | Stop::Cancelled) {
            // The next step then solves the whole graph.
            self.state.last_solve.changed = 1.0;
        }
        self.steps += 1;
        Ok(step)
    }

    fn id_of(&self, name: &str, find: impl Fn(&Forest, u32) -> Option<u32>) -> Option<u64> {
        let State { network, forest, .. } = &self.state;
        Some(forest.slot(find(forest, network.node(name)?)?).identity.id)
    }

    /// The id of a node's chosen community, unless the node is absent.
    pub fn community_of(&self, name: &str) -> Option<u64> {
        self.id_of(name, Forest::chosen_of)
    }

    /// The id of a node's leaf, unless the node is absent.
    pub fn leaf_of(&self, name: &str) -> Option<u64> {
        self.id_of(name, |forest, node| forest.leaves[node as usize])
    }

    /// The present snapshot and its chosen communities. After a batch this builds the graph anew, in
    /// time linear in its edges.
    pub fn communities(&self) -> Result<Communities, TrackError> {
        let State { network, forest, .. } = &self.state;
        let labels = network.nodes().map(|node| forest.chosen_of(node).unwrap_or(0)).collect();
        let count = forest.slots.len().max(1);
        let mut groups = Groups::new(labels, &network.present, count, forest.next_id);
        groups
            .slots
            .iter_mut()
            .zip(&forest.slots)
            .for_each(|(to, from)| to.identity = from.identity);
        let (graph, nodes) = network.snapshot()?;
        Ok(Communities::new(graph, &nodes, &groups, Vec::new()))
    }

    /// Every community of the tree, by depth, and among siblings by id.
    pub fn tree(&self) -> Vec<TrackedCommunity> {
        let State { network, forest, .. } = &self.state;
        let id = |slot: u32| forest.slot(slot).identity.id;
        let by_id = |mut slots: Vec<u32>, depth: usize| {
            slots.sort_by_key(|&slot| id(slot));
            slots.into_iter().map(move |slot| (slot, depth))
        };
        let (mut queue, mut tree) = (VecDeque::from_iter(by_id(forest.roots(), 0)), Vec::new());
        while let Some((slot, depth)) = queue.pop_front() {
            let own = forest.slot(slot);
            let nodes = forest.nodes(slot).into_iter().map(|v| network.name(v).into()).collect();
            let (parent, chosen) = (own.parent.map(id), own.chosen);
            tree.push(TrackedCommunity { id: id(slot), parent, depth, chosen, nodes });
            queue.extend(by_id(own.children.iter().copied().collect(), depth + 1));
        }
        tree
    }

    /// The number of snapshots and batches taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The most nodes in a leaf, if there is a limit.
    pub fn leaf_size(&self) -> Option<usize> {
        self.leaf_size
    }

    /// Whether it was made with [`Nested::local`].
    pub fn is_local(&self) -> bool {
        self.settings.is_local
    }

    /// The share by which a size must change to be growth or shrinking.
    pub fn growth_threshold(&self) -> f64 {
        self.settings.threshold
    }

    /// Replaces the threads, the observer and the limits, which are not saved. The seed and the leaf
    /// size stay.
    pub fn set_options(&mut self, options: &Options) -> Result<(), TrackError> {
        checked_seed(options)?;
        if Engine::new(options)?.leaf_size().is_some_and(|size| Some(size) != self.leaf_size) {
            return Err(GameError::Conflict("a tracker's leaf size cannot change".into()).into());
        }
        self.options = options.clone().seed(self.seed);
        if let Some(size) = self.leaf_size {
            self.options = self.options.clone().leaf_size(size);
        }
        Ok(())
    }

    /// Keeps bytes of yours, such as a position in a stream, to be saved with the tracker.
    pub fn attach(&mut self, bytes: Vec<u8>) {
        self.attachment = bytes;
    }

    /// The bytes last [attached](Self::attach).
    pub fn attachment(&self) -> &[u8] {
        &self.attachment
    }
}
