//! A directed graph as the paper plays it: senders against receivers.

use nashnet_engine::{require_cover, require_node_count};
use nashnet_graph::{Cover, Graph, GraphBuilder, Side};
use nashnet_utility::kernel::{PartitionGame, PartitionState, Step, Tables};
use nashnet_utility::{Action, Game, GameError, GraphFacts, NodeFacts, Pairwise};

/// A directed graph of `n` nodes as a bipartite one of `2n`: node `v` sends as `v` and receives as
/// `n + v`, and each arc joins its sender to its receiver. A community then holds nodes that point
/// at the same nodes, with the nodes that they point at.
///
/// [`Reassign::sender_receiver`](crate::Reassign::sender_receiver) plays this form and folds the
/// result. Play it yourself to see which of a node's communities is which.
///
/// ```
/// use nashnet_graph::GraphBuilder;
/// use nashnet_reassign::{Reassign, SenderReceiver, Solver};
///
/// let mut path = GraphBuilder::with_nodes(3)?.directed(true);
/// path.add_edge(0, 1, 1.0)?;
/// path.add_edge(1, 2, 1.0)?;
/// let form = SenderReceiver::new(&path.build()?)?;
/// let found = Reassign::new().solve(form.graph())?;
/// assert_ne!(found.cover().memberships(1), found.cover().memberships(3 + 1));
/// assert!(form.fold(found.cover())?.communities().eq([[0, 1], [1, 2]]));
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SenderReceiver {
    graph: Graph,
    nodes: u32,
}

impl SenderReceiver {
    /// Splits every node in two. An undirected edge counts as an arc each way.
    pub fn new(graph: &Graph) -> Result<Self, GameError> {
        let mut builder =
            GraphBuilder::with_nodes(2 * graph.node_count())?.signed(graph.is_signed());
        let nodes = graph.node_count() as u32;
        for node in graph.nodes() {
            builder.set_side(node, Side::Left)?;
            builder.set_side(nodes + node, Side::Right)?;
            let own = graph.weight(node, node).map(|weight| (node, weight));
            for (to, weight) in graph.arcs(node).chain(own) {
                builder.add_edge(node, nodes + to, weight)?;
            }
        }
        Ok(Self { graph: builder.build()?, nodes })
    }

    /// The bipartite graph, with the senders on the left.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Communities of the bipartite graph as communities of the directed one: a node is wherever it
    /// is as a sender or as a receiver. A role in which it has no arc does not count.
    pub fn fold(&self, cover: &Cover) -> Result<Cover, GameError> {
        require_node_count("communities", self.graph.node_count(), cover.node_count())?;
        Ok(Cover::new(self.nodes as usize, cover.communities().map(|roles| self.nodes(roles)))?)
    }

    /// The nodes of the roles that count, in ascending order.
    pub(crate) fn nodes(&self, roles: &[u32]) -> Vec<u32> {
        let counted = roles.iter().filter(|&&role| self.counts(role));
        let mut nodes: Vec<u32> = counted.map(|&role| self.node(role)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    pub(crate) fn node(&self, role: u32) -> u32 {
        role % self.nodes
    }

    /// A node's roles that count.
    pub(crate) fn roles(&self, node: u32) -> impl Iterator<Item = u32> {
        [node, self.nodes + node].into_iter().filter(|&role| self.counts(role))
    }

    /// An isolated node counts as a sender only, or it could be alone in two communities.
    fn counts(&self, role: u32) -> bool {
        if self.is_isolated(self.node(role)) {
            return role < self.nodes;
        }
        !self.graph.neighbors(role).is_empty()
    }

    /// Whether a node has no arc but a self-loop.
    fn is_isolated(&self, node: u32) -> bool {
        let mut others =
            [node, self.nodes + node].into_iter().flat_map(|r| self.graph.neighbors(r));
        others.all(|&other| self.node(other) == node)
    }

    /// Each role's label. A folded cover does not say in which of its two communities a node sends,
    /// so each node takes the way round that pays it better, given the others'.
    pub(crate) fn unfold(
        &self,
        graph: &Graph,
        tables: &Tables,
        cover: &Cover,
    ) -> Result<Vec<u32>, GameError> {
        require_cover(graph, cover)?;
        let spare = cover.community_count() as u32;
        let mut labels: Vec<u32> = (spare..spare + 2 * self.nodes).collect();
        for node in graph.nodes() {
            let (held, roles) = (cover.memberships(node), self.roles(node));
            if held.len() > self.roles(node).count() {
                let (node, memberships) = (graph.name(node).into(), held.len());
                let expected = "one if it sends and one if it receives";
                return Err(GameError::Memberships { node, memberships, expected });
            }
            roles.zip(held.iter().cycle()).for_each(|(role, &held)| labels[role as usize] = held);
            if self.is_isolated(node) {
                labels[(self.nodes + node) as usize] = labels[node as usize];
            }
        }
        let in_two: Vec<u32> = cover.overlapping_nodes().collect();
        for (sender, receiver) in in_two.iter().map(|&node| (node, self.nodes + node)) {
            let near = |role: u32, label: u32| {
                let holds =
                    |link: &(u32, f64)| cover.memberships(self.node(link.0)).contains(&label);
                self.graph.links(role).filter(holds).map(|link| link.1).sum::<f64>()
            };
            let [a, b] = [sender, receiver].map(|role| labels[role as usize]);
            if near(sender, b) + near(receiver, a) > near(sender, a) + near(receiver, b) {
                labels.swap(sender as usize, receiver as usize);
            }
        }
        let game = PartitionGame::new(tables);
        let (mut state, components) = (game.state(labels), components(graph, cover));
        let mut improves = |nodes: &&[u32]| {
            let pays = nodes.iter().map(|&v| self.swap(tables, &mut state, v)).sum::<i128>() > 0;
            if !pays {
                nodes.iter().for_each(|&node| _ = self.swap(tables, &mut state, node));
            }
            pays
        };
        let sets = || in_two.chunks(1).chain(components.iter().map(Vec::as_slice));
        while sets().filter(&mut improves).count() > 0 {}
        Ok(state.into_labels())
    }

    /// Swaps the labels of a node's two roles, and returns the change in the potential.
    fn swap(&self, tables: &Tables, state: &mut PartitionState, node: u32) -> i128 {
        let roles = [node, self.nodes + node];
        let ([a, b], mut payoff) = (roles.map(|role| state.labels()[role as usize]), 0);
        for (role, from, to) in [(roles[0], a, b), (roles[1], b, a)] {
            let mut links = 0;
            tables.row(role).for_each(|other, affinity| {
                let label = state.labels()[other as usize];
                links += affinity * (i64::from(label == to) - i64::from(label == from));
            });
            let step = Step::new(Action::Switch { from, to }, links);
            payoff += tables.scale().payoff(step, tables.mass(role), |label| state.volume(label));
            PartitionGame::new(tables).apply(state, role, &step);
        }
        payoff
    }
}

/// Connected sets of nodes that are in the same two communities. Nodes that point at each other
/// can swap their roles only together.
fn components(graph: &Graph, cover: &Cover) -> Vec<Vec<u32>> {
    let (mut seen, mut components) = (vec![false; graph.node_count()], Vec::new());
    for first in cover.overlapping_nodes() {
        let (mut component, mut stack) = (Vec::new(), vec![first]);
        while let Some(node) = stack.pop() {
            let alike = cover.memberships(node) == cover.memberships(first);
            if alike && !std::mem::replace(&mut seen[node as usize], true) {
                component.push(node);
                stack.extend(graph.neighbors(node));
            }
        }
        components.extend((component.len() > 1).then_some(component));
    }
    components
}

/// A gain that is asked about roles, and answers for their nodes.
pub(crate) struct ByNode<'a>(pub(crate) &'a dyn Pairwise, pub(crate) &'a SenderReceiver);

impl ByNode<'_> {
    fn facts(&self, role: &NodeFacts) -> NodeFacts {
        let mut facts = *role;
        facts.node = self.1.node(role.node);
        facts
    }
}

impl Pairwise for ByNode<'_> {
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        let (a, b) = (self.1.node(first), self.1.node(second));
        self.0.affinity(a.min(b), a.max(b), weight)
    }

    fn mass(&self, role: &NodeFacts) -> f64 {
        self.0.mass(&self.facts(role))
    }

    fn in_mass(&self, role: &NodeFacts) -> f64 {
        self.0.in_mass(&self.facts(role))
    }

    fn penalty(&self, graph: &GraphFacts) -> f64 {
        self.0.penalty(graph)
    }

    fn unit(&self, graph: &GraphFacts) -> f64 {
        self.0.unit(graph)
    }

    fn takes_signs(&self) -> bool {
        self.0.takes_signs()
    }
}
