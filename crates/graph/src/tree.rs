use std::fmt;
use std::ops::Range;

use crate::Cover;

/// Strictly nested communities: each one's children divide its nodes exactly, and there are two or
/// more of them or none. The [chosen](Branch::is_chosen) ones are a cut, which holds each of the
/// tree's nodes once.
///
/// Communities are numbered from 0 by depth, and among siblings from the largest.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Entry {
    parent: Option<u32>,
    depth: u32,
    chosen: bool,
    nodes: Vec<u32>,
    children: Range<u32>,
}

impl Tree {
    /// The tree in which some nodes, in ascending order, are divided by their labels on each level
    /// in turn, coarsest first. The communities of one of those levels are chosen.
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    pub fn from_levels(nodes: Vec<u32>, levels: &[&[u32]], chosen: usize) -> Self {
        let (mut tree, mut found_on) = (Self::default(), Vec::new());
        let Some(top) = levels.first() else { return tree };
        tree.add(None, divided(&nodes, top));
        found_on.resize(tree.entries.len(), 0);
        let mut id = 0;
        while id < tree.entries.len() {
            let (first, nodes) = (found_on[id], &tree.entries[id].nodes);
            let divides = |labels: &[u32]| {
                nodes.iter().any(|&node| labels[node as usize] != labels[nodes[0] as usize])
            };
            let next = (first + 1..levels.len()).find(|&level| divides(levels[level]));
            let children = next.map_or_else(Vec::new, |level| divided(nodes, levels[level]));
            let (end, start) = (next.unwrap_or(levels.len()), tree.entries.len() as u32);
            tree.add(Some(id as u32), children);
            found_on.resize(tree.entries.len(), end);
            tree.entries[id].children = start..tree.entries.len() as u32;
            tree.entries[id].chosen = (first..end).contains(&chosen);
            id += 1;
        }
        tree
    }

    fn add(&mut self, parent: Option<u32>, communities: Vec<Vec<u32>>) {
        let depth = parent.map_or(0, |parent| self.entries[parent as usize].depth + 1);
        let entry = |nodes| Entry { parent, depth, chosen: false, nodes, children: 0..0 };
        self.entries.extend(communities.into_iter().map(entry));
    }

    /// All communities, in the order of their numbers. A parent comes before its children.
    pub fn communities(&self) -> impl ExactSizeIterator<Item = Branch<'_>> + Clone {
        (0..self.entries.len() as u32).map(|id| Branch { tree: self, id })
    }

    /// The community with this number, if there is one.
    pub fn get(&self, id: u32) -> Option<Branch<'_>> {
        ((id as usize) < self.entries.len()).then_some(Branch { tree: self, id })
    }

    /// The communities that have no parent.
    pub fn roots(&self) -> impl Iterator<Item = Branch<'_>> + Clone {
        self.communities().take_while(|branch| branch.depth() == 0)
    }

    /// The communities that have no children.
    pub fn leaves(&self) -> impl Iterator<Item = Branch<'_>> + Clone {
        self.communities().filter(|branch| branch.children().len() == 0)
    }

    /// The communities that the game returned.
    pub fn chosen(&self) -> impl Iterator<Item = Branch<'_>> + Clone {
        self.communities().filter(|branch| branch.is_chosen())
    }
}

/// Groups some nodes, which are in ascending order, in the order of their labels. The labels are
/// in the order of these nodes.
pub fn grouped(nodes: &[u32], labels: &[u32]) -> Vec<Vec<u32>> {
    let members = |places: &[u32]| places.iter().map(|&place| nodes[place as usize]).collect();
    Cover::from_labels(labels).communities().map(members).collect()
}

/// Groups nodes by a level's labels: the largest group first, and by their members among equals.
fn divided(nodes: &[u32], level: &[u32]) -> Vec<Vec<u32>> {
    let mut groups = grouped(nodes, &Vec::from_iter(nodes.iter().map(|&v| level[v as usize])));
    groups.sort_unstable_by_key(|group| (std::cmp::Reverse(group.len()), group[0]));
    groups
}

/// One community of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Branch<'t> {
    tree: &'t Tree,
    id: u32,
}

impl<'t> Branch<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.id as usize]
    }

    /// Its number in the tree.
    pub fn id(self) -> u32 {
        self.id
    }

    /// The community that it is a part of, unless it is a root.
    pub fn parent(self) -> Option<Self> {
        self.entry().parent.map(|id| Self { id, ..self })
    }

    /// Its parts, the largest first.
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> + Clone {
        self.entry().children.clone().map(move |id| Self { id, ..self })
    }

    /// The number of communities above it.
    pub fn depth(self) -> usize {
        self.entry().depth as usize
    }

    /// Whether it is one of the communities that the game returned.
    pub fn is_chosen(self) -> bool {
        self.entry().chosen
    }

    /// Its nodes, in ascending order.
    pub fn nodes(self) -> &'t [u32] {
        &self.entry().nodes
    }
}

impl fmt::Debug for Branch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Branch").field(&self.id).field(self.entry()).finish()
    }
}
