//! An outcome's hierarchy as a tree.

use nashnet_graph::{Cover, Tree};

use super::nest::{NONE, majorities};
use crate::Outcome;

impl Outcome {
    /// The communities with their parents and children, from the [hierarchy](Self::hierarchy) and
    /// any further division for a [leaf size](crate::Options::leaf_size). A node that is in several
    /// communities sits under its strongest. The tree is built anew on each call.
    ///
    /// ```
    /// use nashnet_engine::{Method, Options, Solver};
    ///
    /// let karate = nashnet_graph::classics::karate();
    /// let method = Method::new(nashnet_utility::Modularity::default()).multilevel();
    /// let found = method.solve_with(&karate, &Options::new().leaf_size(4))?;
    /// let tree = found.tree();
    /// assert!(tree.chosen().map(|branch| branch.nodes()).eq(found.communities()));
    /// assert!(tree.leaves().all(|leaf| leaf.nodes().len() <= 4));
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    pub fn tree(&self) -> Tree {
        let (levels, chosen) = (self.hierarchy().levels(), self.chosen_level());
        let (finer, coarser) = levels.split_at(chosen);
        let mut labels = vec![self.strongest_labels()];
        let nodes = (0..).zip(&labels[0]).filter(|own| *own.1 != NONE).map(|own| own.0).collect();
        for level in coarser {
            let parents = majorities(&labels[0], |node| level.memberships(node), &[]);
            let parent = |&label: &u32| parents.get(label as usize).copied().unwrap_or(NONE);
            labels.insert(0, labels[0].iter().map(parent).collect());
        }
        labels.extend(finer.iter().rev().map(first_labels));
        let all: Vec<&[u32]> = labels.iter().chain(&*self.divisions).map(Vec::as_slice).collect();
        Tree::from_levels(nodes, &all, coarser.len())
    }

    /// The place of the communities among the levels, or of the first level that is no finer.
    pub(crate) fn chosen_level(&self) -> usize {
        let (levels, count) = (self.hierarchy().levels(), self.cover().community_count());
        let own = levels.iter().position(|level| level == self.cover());
        own.unwrap_or_else(|| levels.partition_point(|level| level.community_count() > count))
    }

    /// Each node's strongest community, or `u32::MAX` if it has none. A community whose members are
    /// all stronger elsewhere keeps one of them, if another can spare it.
    pub fn strongest_labels(&self) -> Vec<u32> {
        let (cover, mut labels) = (self.cover(), first_labels(self.cover()));
        for node in cover.overlapping_nodes() {
            let held = cover.memberships(node).iter().zip(self.strengths(node).unwrap_or_default());
            if let Some((&label, _)) = held.rev().max_by(|a, b| a.1.total_cmp(b.1)) {
                labels[node as usize] = label;
            }
        }
        let mut sizes = vec![0; cover.community_count()];
        labels.iter().filter(|&&label| label != NONE).for_each(|&label| sizes[label as usize] += 1);
        for (label, members) in (0..).zip(cover.communities()) {
            let is_spare = |&&node: &&u32| sizes[labels[node as usize] as usize] > 1;
            if sizes[label as usize] == 0
                && let Some(&node) = members.iter().find(is_spare)
            {
                sizes[std::mem::replace(&mut labels[node as usize], label) as usize] -= 1;
                sizes[label as usize] = 1;
            }
        }
        labels
    }
}

fn first_labels(cover: &Cover) -> Vec<u32> {
    let first = |node| cover.memberships(node).first().copied().unwrap_or(NONE);
    (0..cover.node_count() as u32).map(first).collect()
}
