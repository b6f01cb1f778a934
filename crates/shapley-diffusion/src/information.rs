use nashnet_engine::require_nodes;
use nashnet_graph::Graph;
use nashnet_utility::GameError;

use crate::Diffusion;
use crate::diffusion::{average, bad_amount};
use crate::random::Random;

/// The information matrix: *I(i, j)* is what node *i* received from node *j*.
///
/// It is sparse, with one value for each direction of each link of its graph, and takes 20 bytes a
/// link. Methods that take a node panic if the graph has no such node.
///
/// ```
/// use nashnet_shapley_diffusion::{Genetic, Information};
///
/// let karate = nashnet_graph::classics::karate();
/// let information = Information::simulate(&karate, &Genetic::egadm(), 50, 1)?;
/// assert_eq!(information.entries().count(), 2 * 78);
///
/// // The members' Shapley values share out the coalition's value.
/// let shares = information.shapley_values(&[0, 1, 2, 3]);
/// assert!((shares.iter().sum::<f64>() - information.value(&[0, 1, 2, 3])).abs() < 1e-12);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Information {
    /// A link is in the row of its smaller node.
    offsets: Vec<usize>,
    others: Vec<u32>,
    /// What the smaller node received, and what the larger did.
    amounts: Vec<[f64; 2]>,
}

impl Information {
    /// Runs a model's trials in parallel, divides each by its greatest amount, and averages them.
    /// An amount is then multiplied by its link's weight, as if that counted meetings. The result
    /// does not depend on the number of threads.
    pub fn simulate(
        graph: &Graph,
        model: &dyn Diffusion,
        trials: usize,
        seed: u64,
    ) -> Result<Self, GameError> {
        Self::simulate_until(graph, model, trials, seed, &|| false)
    }

    pub(crate) fn simulate_until(
        graph: &Graph,
        model: &dyn Diffusion,
        trials: usize,
        seed: u64,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Self, GameError> {
        model.check()?;
        if !(1..=100_000).contains(&trials) {
            let (name, value) = ("the number of trials", trials as f64);
            return Err(GameError::Parameter { name, value, expected: "1 to 100000" });
        }
        let mut random = Random::new(seed);
        let positive = || upper_links(graph).enumerate().filter(|(_, link)| link.1 > 0.0);
        let mut pairs: Vec<[u32; 2]> = positive().map(|(_, link)| link.0).collect();
        let order = random.bits();
        Random::new(order).shuffle(&mut pairs);
        let trials = if pairs.is_empty() { 0 } else { trials };
        let means = average(graph, &pairs, model, trials, &mut random, cancelled)?;
        drop(pairs);
        // The same shuffle again tells where each pair came from.
        let mut places: Vec<usize> = positive().map(|(place, _)| place).collect();
        Random::new(order).shuffle(&mut places);
        let mut information = Self::filled(graph, |_, weight| [weight; 2]);
        for (place, mean) in places.into_iter().zip(means) {
            let amounts = &mut information.amounts[place];
            *amounts = [amounts[0] * f64::from(mean[0]), amounts[1] * f64::from(mean[1])];
        }
        Ok(information)
    }

    /// Takes measured flows as (sender, receiver, amount). Each must run along a link of the graph,
    /// in either direction, and repeats add up.
    pub fn from_flows(
        graph: &Graph,
        flows: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Self, GameError> {
        let mut information = Self::filled(graph, |_, _| [0.0; 2]);
        for (sender, receiver, amount) in flows {
            require_nodes(graph, &[sender, receiver])?;
            let Some(place) = information.place(sender, receiver) else {
                let (sender, receiver) = (graph.name(sender), graph.name(receiver));
                let problem = format!("the flow from {sender:?} to {receiver:?} follows no link");
                return Err(GameError::Conflict(problem));
            };
            let sum = &mut information.amounts[place][usize::from(receiver > sender)];
            *sum += amount;
            if !(amount >= 0.0 && sum.is_finite()) {
                return Err(bad_amount(graph, receiver, if amount < 0.0 { amount } else { *sum }));
            }
        }
        Ok(information)
    }

    /// Takes the graph's own weights as the flows: an arc's in its direction, and an undirected
    /// edge's in both.
    pub fn from_weights(graph: &Graph) -> Self {
        let arc = |from, to| graph.weight(from, to).unwrap_or(0.0);
        Self::filled(
            graph,
            |[a, b], weight| {
                if graph.is_directed() { [arc(b, a), arc(a, b)] } else { [weight; 2] }
            },
        )
    }

    fn filled(graph: &Graph, amounts: impl Fn([u32; 2], f64) -> [f64; 2]) -> Self {
        let count = graph.csr().1.len() / 2;
        let mut offsets = vec![0; graph.node_count() + 1];
        let (mut others, mut all) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (pair, weight) in upper_links(graph) {
            offsets[pair[0] as usize + 1] += 1;
            others.push(pair[1]);
            all.push(amounts(pair, weight));
        }
        (1..offsets.len()).for_each(|node| offsets[node] += offsets[node - 1]);
        Self { offsets, others, amounts: all }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// *I(receiver, sender)*, which is zero unless the two are linked.
    pub fn received(&self, receiver: u32, sender: u32) -> f64 {
        let side = usize::from(receiver > sender);
        self.place(receiver, sender).map_or(0.0, |place| self.amounts[place][side])
    }

    /// Both directions of every link, as (sender, receiver, amount).
    pub fn entries(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        self.links().flat_map(|([a, b], amounts)| [(a, b, amounts[1]), (b, a, amounts[0])])
    }

    /// The paper's characteristic function: the information that passed within a coalition, over
    /// the number of links in the graph. A member named twice counts once.
    pub fn value(&self, members: &[u32]) -> f64 {
        self.shares(members).iter().map(|share| share.1).sum()
    }

    /// Each member's Shapley value under [`value`](Self::value), in their order. It is half of what
    /// the member exchanged with the others, so it takes time linear in their links.
    pub fn shapley_values(&self, members: &[u32]) -> Vec<f64> {
        let shares = self.shares(members);
        members
            .iter()
            .map(|&node| shares[shares.partition_point(|share| share.0 < node)].1)
            .collect()
    }

    /// The distinct members in ascending order, each with its Shapley value.
    fn shares(&self, members: &[u32]) -> Vec<(u32, f64)> {
        let mut shares: Vec<(u32, f64)> = members.iter().map(|&node| (node, 0.0)).collect();
        shares.sort_unstable_by_key(|share| share.0);
        shares.dedup();
        for own in 0..shares.len() {
            for ([_, other], amounts) in self.row(shares[own].0) {
                if let Ok(theirs) = shares.binary_search_by_key(&other, |share| share.0) {
                    let half = (amounts[0] + amounts[1]) / (2.0 * self.others.len() as f64);
                    shares[own].1 += half;
                    shares[theirs].1 += half;
                }
            }
        }
        shares
    }

    /// What passed between two nodes, both ways added.
    #[inline]
    pub(crate) fn exchanged(&self, a: u32, b: u32) -> f64 {
        self.place(a, b).map_or(0.0, |place| self.amounts[place][0] + self.amounts[place][1])
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = ([u32; 2], [f64; 2])> {
        (0..self.node_count() as u32).flat_map(|node| self.row(node))
    }

    /// Whether it has just the links of this graph.
    pub(crate) fn fits(&self, graph: &Graph) -> bool {
        self.node_count() == graph.node_count()
            && self.links().map(|link| link.0).eq(upper_links(graph).map(|link| link.0))
    }

    fn row(&self, node: u32) -> impl Iterator<Item = ([u32; 2], [f64; 2])> {
        let row = self.offsets[node as usize]..self.offsets[node as usize + 1];
        row.map(move |place| ([node, self.others[place]], self.amounts[place]))
    }

    #[inline]
    fn place(&self, a: u32, b: u32) -> Option<usize> {
        let (low, high) = (a.min(b) as usize, a.max(b));
        assert!((high as usize) < self.node_count(), "there is no node {high}");
        let row = &self.others[self.offsets[low]..self.offsets[low + 1]];
        row.binary_search(&high).ok().map(|place| self.offsets[low] + place)
    }
}

/// Each link once, smaller node first, with its weight.
fn upper_links(graph: &Graph) -> impl Iterator<Item = ([u32; 2], f64)> {
    graph.nodes().flat_map(|node| {
        graph
            .links(node)
            .filter(move |link| link.0 > node)
            .map(move |link| ([node, link.0], link.1))
    })
}
