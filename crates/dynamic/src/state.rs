//! Everything that a tracker carries from step to step.

use nashnet_engine::Engine;
use nashnet_engine::stages::Updater;
use nashnet_graph::{Graph, GraphError};
use nashnet_utility::forms::{EditableGame, LocalGain};
use nashnet_utility::kernel::Tally;

use crate::communities::Communities;
use crate::groups::Groups;
use crate::history::History;
use crate::network::Network;
use crate::payoffs::Payoffs;

/// The whole graph is solved again when batches have changed this share of its links or weight.
pub(crate) const MAX_CHANGED: f64 = 0.25;

/// With overlap, a further community must be worth this many typical links beyond chance.
const LABEL_PRICE: f64 = 2.0;

/// The played graph as it was last solved as a whole, and the share of it that batches have changed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LastSolve {
    pub(crate) weight: f64,
    /// The number of nodes and edges.
    pub(crate) size: u64,
    pub(crate) changed: f64,
}

impl LastSolve {
    pub(crate) fn of(played: &Graph) -> Self {
        let size = (played.node_count() + played.edge_count()) as u64;
        Self { weight: played.total_weight(), size, changed: 0.0 }
    }

    /// The share changed after a batch of this many nodes and edges and this weight, unless it
    /// is over `most`.
    pub(crate) fn changed_by(self, [count, weight]: [f64; 2], most: f64) -> Option<f64> {
        let changed = self.changed + (count / self.size as f64).max(weight / self.weight);
        (changed <= most).then_some(changed)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) network: Network,
    pub(crate) groups: Groups,
    /// The discounted number of snapshots in the remembered graph, and the same for each node.
    pub(crate) depth: f64,
    pub(crate) depths: Vec<f64>,
    /// The mean weight of a link in the last snapshot that had any.
    pub(crate) typical: f64,
    pub(crate) last_solve: LastSolve,
    /// The resolution of the built-in modularity, once it has been played outside the preset.
    pub(crate) resolution: Option<f64>,
    /// In a game of label sets, the labels besides the main ones, as `(node, label)`.
    pub(crate) extras: Vec<(u32, u32)>,
    pub(crate) history: History,
    /// It is derived from the rest, and never saved.
    pub(crate) updater: Option<Updater>,
}

impl State {
    /// The state before any step, with numbers kept for these absent nodes.
    pub(crate) fn new(names: &[String]) -> Result<Self, GraphError> {
        let (network, count) = (Network::of_absent(names)?, names.len());
        Ok(Self {
            groups: Groups::new(network.nodes().collect(), &network.present, count, 1),
            network,
            depth: if count == 0 { 0.0 } else { 1.0 },
            depths: vec![1.0; count],
            typical: 1.0,
            last_solve: LastSolve::default(),
            resolution: None,
            extras: Vec::new(),
            history: History::default(),
            updater: None,
        })
    }

    /// The played graph and its communities.
    pub(crate) fn played(&self) -> Result<Communities, GraphError> {
        let Self { network, groups, extras, .. } = self;
        let nodes: Vec<u32> = network.nodes().collect();
        Ok(Communities::new(network.played_graph()?, &nodes, groups, extras.clone()))
    }

    /// What plays batches locally, if this game allows that.
    pub(crate) fn new_updater(&self, payoffs: &Payoffs, engine: &mut Engine) -> Option<Updater> {
        let solver = Some(payoffs.solver()).filter(|solver| !solver.plan.overlap)?;
        let churn = self.groups.slots.iter().map(|slot| slot.churn).collect();
        let communities = (self.groups.labels.clone(), churn);
        Updater::new(&self.network.played, communities, (solver.gain, solver.loss), engine)
    }

    /// Each present node's best response to the partition under modularity: the other labels that
    /// would pay it more than their price.
    pub(crate) fn further_labels(&self, payoffs: &Payoffs) -> Vec<(u32, u32)> {
        let (Self { network, groups, .. }, solver) = (self, payoffs.solver());
        let Some(gain) = LocalGain::of(solver.gain, solver.loss, network.played.facts()) else {
            return Vec::new();
        };
        let game = EditableGame::new(&network.played, &gain);
        let state = game.state(groups.labels.clone(), groups.slots.len());
        let price = LABEL_PRICE * gain.penalty().map_or(1.0, |_| self.typical);
        let (mut tally, mut extras) = (Tally::default(), Vec::new());
        for node in network.present_nodes() {
            for (label, paid) in game.offers(&state, node, &mut tally) {
                let is_present = groups.slots[label as usize].sizes[1] > 0;
                extras.extend((paid > price && is_present).then_some((node, label)));
            }
        }
        extras
    }
}
