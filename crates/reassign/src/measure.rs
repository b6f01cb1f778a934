//! The reassignment measure, for any partition.

use std::collections::BTreeMap;

use nashnet_engine::{require_node_count, require_nodes};
use nashnet_graph::{Graph, Partition};
use nashnet_utility::kernel::{Mass, Tables, Tally};
use nashnet_utility::{GameError, Pairwise};

/// One node's move, made or only possible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// The node.
    pub node: u32,
    /// The community that it leaves.
    pub from: u32,
    /// The community that it joins. A number that no community has had means going alone.
    pub to: u32,
    /// The move's reassignment measure: the change in modularity.
    pub measure: f64,
}

/// A partition with the reassignment measure RM of every node to every community: the change in
/// modularity if that node moved there.
///
/// ```text
/// RM(w: C1 → C2) = (l(w, C2) − l(w, C1)) / m − (d(w)² + d(w) · (vol(C2) − vol(C1))) / 2m²
/// ```
///
/// With another gain it is the move's payoff over the number of edges. Communities keep the numbers
/// that the partition gave them, even once they are empty, and the next number,
/// [`community_count`](Self::community_count), stands for a new one. A measure takes time linear in
/// the node's degree.
///
/// ```
/// use nashnet_graph::{Graph, Partition};
/// use nashnet_reassign::Reassignments;
/// use nashnet_utility::Modularity;
///
/// let barbell = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)])?;
/// let lopsided = Partition::new([0, 0, 1, 1, 1, 1]);
/// let mut table = Reassignments::new(&barbell, &lopsided, &Modularity::default())?;
/// assert!(table.measure(4, 0)? < 0.0);
///
/// let best = table.unstable()[0];
/// assert_eq!((best.node, best.to), (2, 0));
/// table.reassign(best.node, best.to)?;
/// assert!(table.unstable().is_empty());
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reassignments<'g> {
    graph: &'g Graph,
    tables: Tables<'g>,
    labels: Vec<u32>,
    /// The last is that of the new community, and stays zero.
    volumes: Vec<Mass>,
    /// For each watched node, its payoff for each community and for the new one.
    watched: BTreeMap<u32, Vec<i128>>,
}

impl<'g> Reassignments<'g> {
    /// Takes a partition of the graph's nodes, and the gain: `Modularity::default()` for the
    /// formula above.
    pub fn new(
        graph: &'g Graph,
        partition: &Partition,
        gain: &dyn Pairwise,
    ) -> Result<Self, GameError> {
        require_node_count("communities", graph.node_count(), partition.node_count())?;
        let (tables, labels) = (Tables::new(graph, gain)?, partition.labels().to_vec());
        let volumes = vec![[0; 2]; partition.community_count() + 1];
        let mut all = Self { graph, tables, labels, volumes, watched: BTreeMap::new() };
        graph.nodes().for_each(|node| all.add_mass(node, 1));
        Ok(all)
    }

    /// Each node's community.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// The number of communities, empty ones included.
    pub fn community_count(&self) -> usize {
        self.volumes.len() - 1
    }

    /// RM of a node to a community, linked to it or not. It is zero for the node's own.
    pub fn measure(&self, node: u32, community: u32) -> Result<f64, GameError> {
        self.require(node, community)?;
        Ok(self.real(match self.watched.get(&node) {
            Some(row) => row[community as usize],
            None => self.payoffs(node, &mut Tally::default())(community),
        }))
    }

    /// The nodes that would gain by moving, each with its best move, by descending measure and
    /// then by node. There are none in an equilibrium.
    pub fn unstable(&self) -> Vec<Move> {
        let (mut tally, mut near) = (Tally::default(), Vec::new());
        let best = |node: u32| {
            // A community with no link to the node is never better than a new one.
            near.clear();
            near.extend(self.tables.neighbors(node).iter().map(|&v| self.labels[v as usize]));
            near.push(self.community_count() as u32);
            let payoff = self.payoffs(node, &mut tally);
            let (loss, to) = near.iter().map(|&to| (-payoff(to), to)).min()?;
            (loss < 0).then_some((loss, node, to))
        };
        let mut all: Vec<_> = self.graph.nodes().filter_map(best).collect();
        all.sort_unstable();
        let describe = |(loss, node, to): (i128, u32, u32)| Move {
            node,
            from: self.labels[node as usize],
            to,
            measure: self.real(-loss),
        };
        all.into_iter().map(describe).collect()
    }

    /// Keeps a node's measure to every community in a table, from which it is then read in constant
    /// time. Each move corrects the table by the paper's rule, without reading the node's links.
    pub fn watch(&mut self, node: u32) -> Result<(), GameError> {
        self.require(node, 0)?;
        let communities = 0..self.volumes.len() as u32;
        let row = communities.map(self.payoffs(node, &mut Tally::default())).collect();
        self.watched.insert(node, row);
        Ok(())
    }

    /// Moves a node, whether or not that pays.
    pub fn reassign(&mut self, node: u32, to: u32) -> Result<Move, GameError> {
        let measure = self.measure(node, to)?;
        if to as usize == self.community_count() {
            self.volumes.push([0; 2]);
            self.watched.values_mut().for_each(|row| row.push(row[to as usize]));
        }
        let from = self.labels[node as usize];
        self.correct(node, from, to);
        self.add_mass(node, -1);
        self.labels[node as usize] = to;
        self.add_mass(node, 1);
        Ok(Move { node, from, to, measure })
    }

    /// Section 4.2 of the paper. Let ΔR be what a node and the mover are worth to each other. The
    /// community that the mover leaves loses that for the node, and the one that it joins gains it.
    fn correct(&mut self, mover: u32, from: u32, to: u32) {
        let (row, scale, mut links) =
            (self.tables.row(mover), self.tables.scale(), Tally::default());
        links.reset(row.neighbors().len());
        row.for_each(|other, affinity| links.add(other, affinity));
        for (&node, payoffs) in &mut self.watched {
            if node != mover {
                let crowding = scale.crowding(self.tables.mass(node), row.mass());
                let worth = scale.reward(links.get(node)) - crowding;
                payoffs[from as usize] -= worth;
                payoffs[to as usize] += worth;
            }
            let own = payoffs[if node == mover { to } else { self.labels[node as usize] } as usize];
            if own != 0 {
                payoffs.iter_mut().for_each(|payoff| *payoff -= own);
            }
        }
    }

    /// A node's integer payoff for moving to each community.
    fn payoffs(&self, node: u32, tally: &mut Tally) -> impl Fn(u32) -> i128 {
        let (row, scale, own) =
            (self.tables.row(node), self.tables.scale(), self.labels[node as usize]);
        tally.reset(row.neighbors().len());
        row.for_each(|other, affinity| tally.add(self.labels[other as usize], affinity));
        let crowding = scale.crowding_within(row.mass(), self.volumes[own as usize]);
        let stay = scale.reward(tally.get(own)) - crowding;
        move |to| {
            let crowding = scale.crowding(row.mass(), self.volumes[to as usize]);
            if to == own { 0 } else { scale.reward(tally.get(to)) - crowding - stay }
        }
    }

    fn add_mass(&mut self, node: u32, sign: i64) {
        let (mass, label) = (self.tables.mass(node), self.labels[node as usize]);
        let volume = &mut self.volumes[label as usize];
        *volume = [volume[0] + sign * mass[0], volume[1] + sign * mass[1]];
    }

    fn real(&self, payoff: i128) -> f64 {
        self.tables.scale().real(payoff) / self.graph.edge_count().max(1) as f64
    }

    fn require(&self, node: u32, community: u32) -> Result<(), GameError> {
        if community as usize > self.community_count() {
            let expected = "the number of a community, or the next number for a new one";
            return Err(GameError::Parameter {
                name: "the community",
                value: community.into(),
                expected,
            });
        }
        require_nodes(self.graph, &[node])
    }
}
