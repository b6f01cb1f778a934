use std::cmp::Reverse;
use std::ops::{Index, Range};
use std::sync::Arc;

use crate::{GraphError, Partition};

/// Communities over the nodes `0..node_count`. They may overlap, and may leave nodes out.
///
/// Both views are stored: a community's members and a node's communities, each in ascending order.
/// No community is empty. Indexing and iterating give communities.
///
/// With the feature `serde` it is stored as `{"communities": [[0, 1], [1, 3]], "uncovered": [2]}`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cover {
    /// Both are shared, since results and starts hold many copies.
    members: Arc<Lists>,
    memberships: Arc<Lists>,
}

impl Cover {
    /// Takes each community as a set of nodes. Their order is kept; empty ones are left out.
    ///
    /// ```
    /// let cover = nashnet_graph::Cover::new(5, [vec![0, 1, 2], vec![2, 3]])?;
    /// assert_eq!(cover.memberships(2), [0, 1]);
    /// assert!(cover.memberships(4).is_empty());
    /// # Ok::<(), nashnet_graph::GraphError>(())
    /// ```
    pub fn new<C: AsRef<[u32]>>(
        node_count: usize,
        communities: impl IntoIterator<Item = C>,
    ) -> Result<Self, GraphError> {
        if node_count > crate::error::MAX_NODES {
            return Err(GraphError::TooManyNodes);
        }
        let members = Lists::new(communities.into_iter().filter(|c| !c.as_ref().is_empty()));
        if let Some(&node) = members.items.iter().find(|&&node| node as usize >= node_count) {
            return Err(GraphError::NoSuchNode { node, node_count });
        }
        Ok(Self { memberships: members.transpose(node_count).into(), members: members.into() })
    }

    /// Takes each node's set of labels. The labels in use become communities `0..k`, in
    /// ascending order.
    pub fn from_memberships<L: AsRef<[u32]>>(nodes: impl IntoIterator<Item = L>) -> Self {
        let mut memberships = Lists::new(nodes);
        let count = rank(&mut memberships.items);
        Self { members: memberships.transpose(count).into(), memberships: memberships.into() }
    }

    /// Takes one label for each node, as [`from_memberships`](Self::from_memberships) does.
    pub fn from_labels(labels: &[u32]) -> Self {
        Self::from_memberships(labels.chunks(1))
    }

    /// The number of nodes, covered or not.
    pub fn node_count(&self) -> usize {
        self.memberships.len()
    }

    /// The number of communities.
    pub fn community_count(&self) -> usize {
        self.members.len()
    }

    /// Each community's members.
    pub fn communities(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.iter()
    }

    /// The same as [`communities`](Self::communities).
    pub fn iter(&self) -> CoverIter<'_> {
        CoverIter { lists: &self.members, left: 0..self.members.len() }
    }

    /// A community's members. Panics if there is no such community.
    #[inline]
    pub fn members(&self, community: u32) -> &[u32] {
        self.members.get(community as usize)
    }

    /// The communities that hold a node. Panics if there is no such node.
    #[inline]
    pub fn memberships(&self, node: u32) -> &[u32] {
        self.memberships.get(node as usize)
    }

    /// The nodes that are in several communities.
    pub fn overlapping_nodes(&self) -> impl Iterator<Item = u32> {
        (0..self.node_count() as u32).filter(|&node| self.memberships(node).len() > 1)
    }

    /// The same grouping as a partition, if every node is in exactly one community.
    pub fn to_partition(&self) -> Result<Partition, GraphError> {
        match (0..self.node_count() as u32).find(|&node| self.memberships(node).len() != 1) {
            Some(node) => {
                Err(GraphError::NotAPartition { node, memberships: self.memberships(node).len() })
            }
            None => Ok(Partition::new(&self.memberships.items)),
        }
    }

    /// Adds a community of its own, after the others, for each node that has none.
    #[must_use]
    pub fn completed(self) -> Self {
        let nodes = 0..self.node_count() as u32;
        let uncovered = Vec::from_iter(nodes.filter(|&node| self.memberships(node).is_empty()));
        if uncovered.is_empty() {
            return self;
        }
        let members = Lists::new(self.iter().chain(uncovered.chunks(1)));
        Self { memberships: members.transpose(self.node_count()).into(), members: members.into() }
    }

    /// Renumbers the communities from the largest to the smallest, and by their members among
    /// equals. Two sorted covers are equal exactly when they hold the same communities.
    #[must_use]
    pub fn sorted(mut self) -> Self {
        let order = self.sorted_order();
        if order.is_sorted() {
            return self;
        }
        let mut numbers = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| numbers[old as usize] = new);
        let Lists { offsets, items } = Arc::make_mut(&mut self.memberships);
        items.iter_mut().for_each(|community| *community = numbers[*community as usize]);
        for ends in offsets.windows(2).filter(|ends| ends[1] - ends[0] > 1) {
            items[ends[0]..ends[1]].sort_unstable();
        }
        Self { members: Lists::new(order.iter().map(|&old| self.members(old))).into(), ..self }
    }

    /// The communities in the order that [`sorted`](Self::sorted) gives them.
    pub fn sorted_order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.community_count() as u32).collect();
        order.sort_unstable_by_key(|&c| (Reverse(self.members(c).len()), self.members(c), c));
        order
    }
}

impl Index<usize> for Cover {
    type Output = [u32];

    fn index(&self, community: usize) -> &[u32] {
        self.members.get(community)
    }
}

/// An iterator over the members of each community of a [`Cover`].
#[derive(Clone, Debug)]
pub struct CoverIter<'a> {
    lists: &'a Lists,
    left: Range<usize>,
}

impl<'a> Iterator for CoverIter<'a> {
    type Item = &'a [u32];

    #[inline]
    fn next(&mut self) -> Option<&'a [u32]> {
        self.left.next().map(|index| self.lists.get(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl DoubleEndedIterator for CoverIter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.left.next_back().map(|index| self.lists.get(index))
    }
}

impl ExactSizeIterator for CoverIter<'_> {}

impl Partition {
    /// The same communities, under the same numbers, as a cover.
    pub fn to_cover(&self) -> Cover {
        Cover::from_labels(self.labels())
    }
}

/// Sets of numbers, stored end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Lists {
    /// Empty if each set has one number, as a partition's memberships do.
    offsets: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    fn new<L: AsRef<[u32]>>(lists: impl IntoIterator<Item = L>) -> Self {
        let (mut offsets, mut items) = (Vec::new(), Vec::new());
        for list in lists {
            let (list, before) = (list.as_ref(), items.len());
            if list.is_sorted_by(|a, b| a < b) {
                items.extend_from_slice(list);
            } else {
                let mut set = list.to_vec();
                set.sort_unstable();
                set.dedup();
                items.append(&mut set);
            }
            if offsets.is_empty() && items.len() != before + 1 {
                offsets.extend(0..=before);
            }
            if !offsets.is_empty() {
                offsets.push(items.len());
            }
        }
        Self { offsets, items }
    }

    fn len(&self) -> usize {
        self.offsets.len().checked_sub(1).unwrap_or(self.items.len())
    }

    #[inline]
    fn get(&self, index: usize) -> &[u32] {
        match self.offsets.is_empty() {
            true => std::slice::from_ref(&self.items[index]),
            false => &self.items[self.offsets[index]..self.offsets[index + 1]],
        }
    }

    /// For each item below `count`, the lists that hold it.
    fn transpose(&self, count: usize) -> Self {
        // Shifted by one, so that the cursors end as the offsets.
        let mut offsets = vec![0; count + 2];
        for &item in &self.items {
            offsets[item as usize + 2] += 1;
        }
        for index in 2..count + 2 {
            offsets[index] += offsets[index - 1];
        }
        let mut items = vec![0; self.items.len()];
        for index in 0..self.len() {
            for &item in self.get(index) {
                let cursor = &mut offsets[item as usize + 1];
                items[*cursor] = index as u32;
                *cursor += 1;
            }
        }
        offsets.pop();
        let is_single = offsets.iter().copied().eq(0..=count);
        Self { offsets: if is_single { Vec::new() } else { offsets }, items }
    }
}

/// Replaces each label by its rank among the distinct labels, and returns their number.
fn rank(labels: &mut [u32]) -> usize {
    let bound = labels.iter().max().map_or(0, |&max| max as usize + 1);
    if bound > 4 * labels.len() {
        let mut distinct = labels.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        labels.iter_mut().for_each(|label| *label = distinct.partition_point(|d| d < label) as u32);
        return distinct.len();
    }
    let mut ranks = vec![0; bound];
    labels.iter().for_each(|&label| ranks[label as usize] = 1);
    let mut count = 0;
    for rank in &mut ranks {
        count += std::mem::replace(rank, count);
    }
    labels.iter_mut().for_each(|label| *label = ranks[*label as usize]);
    count as usize
}
