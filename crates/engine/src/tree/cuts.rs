//! Cuts through a tree that differ by one community at a time.
//!
//! A community's children are joined in pairs by average linkage. The *height* of such a pair is the
//! weight of the links between its halves over what chance would put there, which is the resolution
//! above which modularity keeps them apart. Pairs are parted from the lowest up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;
use nashnet_graph::internal::grouped;
use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;

use super::divide::Subgraph;
use super::nest::NONE;
use crate::Engine;

/// A partition that is made finer, one division at a time.
pub struct Cuts<'a> {
    graph: &'a Graph,
    levels: &'a [&'a [u32]],
    engine: Option<&'a Engine>,
    items: Vec<Item>,
    /// The communities of the present cut: those that cannot be divided, and the others by the bits
    /// of their heights.
    undivided: Vec<usize>,
    divisible: BinaryHeap<Reverse<(u64, usize)>>,
    /// Scratch memory: each node's part of the community at hand.
    part_of: Vec<u32>,
}

enum Item {
    Nodes(Vec<u32>),
    Pair([usize; 2], f64),
}

impl<'a> Cuts<'a> {
    /// Begins at the labels `from`, and follows finer `levels`, coarsest first. With an engine it
    /// goes on below them, into connected parts of two nodes or more. The graph is undirected, and
    /// its weights are positive.
    pub fn new(
        graph: &'a Graph,
        from: &[u32],
        levels: &'a [&'a [u32]],
        engine: Option<&'a Engine>,
    ) -> Result<Self, GameError> {
        let start = Cover::from_labels(from);
        let items = start.communities().map(|nodes| Item::Nodes(nodes.into())).collect();
        let (undivided, divisible, part_of) =
            (Vec::new(), BinaryHeap::new(), vec![NONE; from.len()]);
        let mut cuts = Self { graph, levels, engine, items, undivided, divisible, part_of };
        (0..start.community_count()).try_for_each(|item| cuts.enter(item))?;
        Ok(cuts)
    }

    /// The height of the next division, if any is left.
    pub fn next_height(&self) -> Option<f64> {
        self.divisible.peek().map(|next| f64::from_bits(next.0.0))
    }

    /// The greatest height of the divisions that are in view.
    pub fn greatest_height(&self) -> f64 {
        let height = |item: &Item| if let Item::Pair(_, height) = item { *height } else { 0.0 };
        self.items.iter().map(height).fold(0.0, f64::max)
    }

    /// Divides until there are this many communities, or until the next division is higher than
    /// this, and returns each node's label.
    pub fn until(&mut self, count: usize, height: f64) -> Result<Vec<u32>, GameError> {
        while self.undivided.len() + self.divisible.len() < count
            && self.next_height().is_some_and(|next| next <= height)
            && let Some(Reverse((_, item))) = self.divisible.pop()
            && let Item::Pair(halves, _) = self.items[item]
        {
            halves.into_iter().try_for_each(|half| self.enter(half))?;
        }
        let mut labels = vec![0; self.graph.node_count()];
        let cut = self.undivided.iter().copied().chain(self.divisible.iter().map(|next| next.0.1));
        for (label, top) in (0..).zip(cut) {
            let mut stack = vec![top];
            while let Some(item) = stack.pop() {
                match &self.items[item] {
                    Item::Nodes(nodes) => nodes.iter().for_each(|&v| labels[v as usize] = label),
                    Item::Pair(halves, _) => stack.extend(halves),
                }
            }
        }
        Ok(labels)
    }

    /// Makes an item a community of the cut.
    fn enter(&mut self, mut item: usize) -> Result<(), GameError> {
        if let Item::Nodes(nodes) = &self.items[item] {
            let (parts, factor) = self.children(nodes)?;
            if parts.len() > 1 {
                self.items[item] = Item::Nodes(Vec::new());
                item = self.join(parts, factor);
            }
        }
        match self.items[item] {
            Item::Nodes(_) => self.undivided.push(item),
            Item::Pair(_, height) => self.divisible.push(Reverse((height.to_bits(), item))),
        }
        Ok(())
    }

    /// A community's parts, and a factor for their heights. One that modularity cannot divide, such
    /// as a clique, is halved, at a height that grows with its size.
    fn children(&self, nodes: &[u32]) -> Result<(Vec<Vec<u32>>, f64), GameError> {
        for level in self.levels {
            let labels: Vec<u32> = nodes.iter().map(|&node| level[node as usize]).collect();
            if labels.iter().any(|&label| label != labels[0]) {
                return Ok((grouped(nodes, &labels), 1.0));
            }
        }
        let goes_on = |engine: &&Engine| nodes.len() >= 4 && engine.interrupted().is_none();
        let Some(engine) = self.engine.filter(goes_on) else { return Ok((Vec::new(), 1.0)) };
        let subgraph = Subgraph::new(self.graph, nodes);
        let parts = subgraph.by_modularity(engine)?;
        if parts.len() > 1 && parts.iter().all(|part| part.len() > 1) {
            return Ok((parts, 1.0));
        }
        let halves = subgraph.in_equal_parts(2);
        let is_sound = halves.iter().all(|half| Subgraph::new(self.graph, half).is_connected());
        Ok((if is_sound { halves } else { Vec::new() }, nodes.len() as f64))
    }

    /// Joins parts into one item, by the nearest-neighbour chain.
    fn join(&mut self, parts: Vec<Vec<u32>>, factor: f64) -> usize {
        let (mut links, mut volumes) = self.contracted(&parts);
        let mut items: Vec<usize> = (self.items.len()..).take(parts.len()).collect();
        self.items.extend(parts.into_iter().map(Item::Nodes));
        let (scale, mut chain) = (factor * 2.0 * self.graph.total_weight(), Vec::new());
        let mut is_left = vec![true; items.len()];
        for first in 0..items.len() {
            chain.extend(is_left[first].then_some(first));
            while let Some(&own) = chain.last() {
                let before = chain.len().checked_sub(2).map(|place| chain[place]);
                let height = |(&other, weight): (&usize, &f64)| {
                    (scale * (weight / (volumes[own] * volumes[other])), other)
                };
                // A tie goes to the part before this one, so that the chain never circles.
                let key = |other| (Some(other) == before, Reverse(other));
                let order =
                    |a: &(f64, _), b: &(f64, _)| a.0.total_cmp(&b.0).then(key(a.1).cmp(&key(b.1)));
                match links[own].iter().map(height).max_by(order) {
                    None => _ = chain.pop(),
                    Some((_, other)) if Some(other) != before => chain.push(other),
                    Some((height, other)) => {
                        // The earlier of the two stays in the chain, and stands for both.
                        chain.pop();
                        merge_links(&mut links, own, other);
                        (volumes[other], is_left[own]) = (volumes[other] + volumes[own], false);
                        self.items.push(Item::Pair([items[other], items[own]], height));
                        items[other] = self.items.len() - 1;
                        chain.truncate(chain.len().saturating_sub(1).max(1));
                    }
                }
            }
        }
        let unlinked = items.into_iter().zip(is_left).filter(|own| own.1).map(|own| own.0);
        let pair = |one, other| {
            self.items.push(Item::Pair([one, other], 0.0));
            self.items.len() - 1
        };
        unlinked.reduce(pair).expect("there are parts")
    }

    /// The weights between parts, and their volumes.
    fn contracted(&mut self, parts: &[Vec<u32>]) -> (Vec<HashMap<usize, f64>>, Vec<f64>) {
        for (own, part) in (0..).zip(parts) {
            part.iter().for_each(|&node| self.part_of[node as usize] = own);
        }
        let mut links = vec![HashMap::new(); parts.len()];
        for (own, part) in parts.iter().enumerate() {
            for (other, weight) in part.iter().flat_map(|&node| self.graph.links(node)) {
                let theirs = self.part_of[other as usize] as usize;
                if theirs < own {
                    *links[own].entry(theirs).or_default() += weight;
                    *links[theirs].entry(own).or_default() += weight;
                }
            }
        }
        parts.iter().flatten().for_each(|&node| self.part_of[node as usize] = NONE);
        let volume = |part: &Vec<u32>| part.iter().map(|&node| self.graph.degree(node)).sum();
        (links, parts.iter().map(volume).collect())
    }
}

fn merge_links(links: &mut [HashMap<usize, f64>], from: usize, into: usize) {
    for (other, weight) in std::mem::take(&mut links[from]) {
        links[other].remove(&from);
        if other != into {
            *links[into].entry(other).or_default() += weight;
            *links[other].entry(into).or_default() += weight;
        }
    }
}
