//! Makes levels that were found before the last moves nest with the communities that play ended in.

use std::collections::VecDeque;

use nashnet_graph::internal::UnionFind;
use nashnet_graph::{Cover, Graph, Hierarchy};
use nashnet_utility::kernel::Tally;
use smallvec::SmallVec;

use crate::Outcome;
use crate::sorted::Sorted;

/// No label.
pub(super) const NONE: u32 = u32::MAX;

/// The hierarchy around an outcome's communities. `levels` has each node's label on the others,
/// finest first. They are changed as little as it takes for each community to be connected and to
/// lie inside one of the next level. Nodes that are `pinned` together stay so.
pub fn nested(graph: &Graph, outcome: &Outcome, levels: &[&[u32]], pinned: &[bool]) -> Hierarchy {
    let count = outcome.cover().community_count();
    let used = |labels: &[u32]| sizes(labels).iter().filter(|&&size| size > 0).count();
    let strongest = outcome.strongest_labels();
    let below = || {
        let (mut all, mut parents) = (VecDeque::from([outcome.cover().clone()]), strongest.clone());
        for level in levels.iter().rev().filter(|level| used(level) > count) {
            parents = finer(graph, &parents, level, pinned);
            let cover = Cover::from_labels(&parents);
            if cover.community_count() > all[0].community_count() {
                all.push_front(cover.sorted());
            }
        }
        all
    };
    let above = || {
        let (mut all, mut merged) = (Vec::<Cover>::new(), Vec::from_iter(0..count as u32));
        for level in levels.iter().filter(|level| used(level) < count) {
            let groups: Vec<u32> = strongest.iter().map(|&label| merged[label as usize]).collect();
            let above = coarser(graph, &groups, level, pinned);
            merged.iter_mut().for_each(|own| *own = above.get(*own as usize).map_or(0, |g| *g));
            let held = |node| -> SmallVec<[u32; 4]> {
                outcome.cover().memberships(node).iter().map(|&own| merged[own as usize]).collect()
            };
            let cover = Cover::from_memberships(graph.nodes().map(held));
            if cover.community_count() < all.last().map_or(count, Cover::community_count) {
                all.push(cover.sorted());
            }
        }
        all
    };
    let (below, above) = rayon::join(below, above);
    Hierarchy::new(below.into_iter().chain(above).collect()).expect("every level has all the nodes")
}

fn sizes(labels: &[u32]) -> Vec<u32> {
    let mut sizes = vec![0; labels.iter().max().map_or(0, |&last| last as usize + 1)];
    labels.iter().for_each(|&label| sizes[label as usize] += 1);
    sizes
}

fn is_pinned(pinned: &[bool], node: u32) -> bool {
    pinned.get(node as usize) == Some(&true)
}

/// For each group, the label that most of its members hold. A pinned member decides.
pub(super) fn majorities<'l>(
    groups: &[u32],
    labels: impl Fn(u32) -> &'l [u32] + Sync,
    pinned: &[bool],
) -> Vec<u32> {
    let group = |node: u32| match &groups[node as usize] {
        &NONE => &[],
        own => std::slice::from_ref(own),
    };
    let sorted = Sorted::new(0..groups.len() as u32, group, |_| true);
    let mut winners = vec![NONE; sorted.labels.last().map_or(0, |&last| last as usize + 1)];
    let elected = sorted.flat_map(|group, votes: &mut Tally| {
        votes.reset(group.members.iter().map(|&node| labels(node).len()).sum());
        for &node in group.members {
            let vote = if is_pinned(pinned, node) { 1 << 32 } else { 1 };
            labels(node).iter().for_each(|&label| votes.add(label, vote));
        }
        votes.sums().max_by_key(|&(label, count)| (count, label)).map(|most| (group.label, most.0))
    });
    elected.into_iter().for_each(|(group, label)| winners[group as usize] = label);
    winners
}

/// For each group, the set of linked groups that have the same majority on a level.
fn coarser(graph: &Graph, groups: &[u32], level: &[u32], pinned: &[bool]) -> Vec<u32> {
    let parents = majorities(groups, |node| std::slice::from_ref(&level[node as usize]), pinned);
    let mut sets = UnionFind::new(parents.len());
    for (node, &own) in graph.nodes().zip(groups) {
        let lower = graph.links(node).take_while(|link| link.0 < node);
        for (other, _) in lower.filter(|link| link.1 > 0.0) {
            let theirs = groups[other as usize];
            if own != theirs && parents[own as usize] == parents[theirs as usize] {
                sets.union(own, theirs);
            }
        }
    }
    sets.into_labels().0
}

/// Cuts a level along its parents. Each community keeps its largest connected piece, and its other
/// nodes follow their heaviest link inside their parent.
fn finer(graph: &Graph, parents: &[u32], level: &[u32], pinned: &[bool]) -> Vec<u32> {
    let inner = |node: u32| {
        let parent = parents[node as usize];
        graph.links(node).filter(move |link| link.1 > 0.0 && parents[link.0 as usize] == parent)
    };
    let (mut sets, mut first_pins) = (UnionFind::new(level.len()), hashbrown::HashMap::new());
    for (node, &label) in graph.nodes().zip(level) {
        let lower = graph.links(node).take_while(|link| link.0 < node);
        let key = |node: u32| (level[node as usize], parents[node as usize]);
        let alike = lower.filter(|link| link.1 > 0.0 && key(link.0) == key(node));
        alike.for_each(|link| _ = sets.union(node, link.0));
        if is_pinned(pinned, node) {
            sets.union(node, *first_pins.entry((label, parents[node as usize])).or_insert(node));
        }
    }
    let pieces = sets.into_labels().0;
    let largest = majorities(level, |node| std::slice::from_ref(&pieces[node as usize]), pinned);
    let mut is_placed: Vec<bool> = (graph.nodes().zip(level).zip(&pieces))
        .map(|((node, &label), &piece)| largest[label as usize] == piece || is_pinned(pinned, node))
        .collect();

    let mut labels = pieces;
    let mut waiting: VecDeque<u32> = graph.nodes().filter(|&v| !is_placed[v as usize]).collect();
    while let Some(node) = waiting.pop_front() {
        if !is_placed[node as usize]
            && let placed = inner(node).filter(|link| is_placed[link.0 as usize])
            && let Some((other, _)) = placed.max_by(|a, b| a.1.total_cmp(&b.1))
        {
            (labels[node as usize], is_placed[node as usize]) = (labels[other as usize], true);
            waiting.extend(inner(node).map(|link| link.0).filter(|&v| !is_placed[v as usize]));
        }
    }
    labels
}
