//! Finds the pieces of communities that are not connected.

use nashnet_graph::internal::UnionFind;
use nashnet_utility::kernel::{Tables, prefetch};

use crate::sorted::{Community, Sorted};

/// This many links of each member nearly always connect a community (Sutton, Ben-Nun and Barak
/// 2018). The rest are read only for members that they leave outside the largest piece.
const SAMPLED: usize = 4;

/// The connected pieces of each `suspect` community, with its label, but for the one that keeps the
/// label: that of all its pinned players, or else the first of the largest.
pub fn broken_off<'l>(
    tables: &Tables,
    labels: impl Fn(u32) -> &'l [u32],
    suspect: impl Fn(u32) -> bool,
    pinned: &[bool],
) -> Vec<(u32, Vec<u32>)> {
    pieces_of(tables, &Sorted::new(0..tables.node_count() as u32, labels, suspect), pinned)
}

/// Not generic, so that it is compiled once.
fn pieces_of(tables: &Tables, sorted: &Sorted, pinned: &[bool]) -> Vec<(u32, Vec<u32>)> {
    sorted.flat_map(|community, (): &mut ()| {
        let (label, is_split) = (community.label, community.members.len() > 1);
        let pieces = if is_split { pieces(tables, &community, pinned) } else { Vec::new() };
        pieces.into_iter().map(move |piece| (label, piece))
    })
}

/// Gives a new label to each piece that has broken off a community of a partition.
pub fn split_into_pieces(tables: &Tables, labels: &mut [u32], pinned: &[bool]) {
    let own = |player: u32| std::slice::from_ref(&labels[player as usize]);
    let pieces = broken_off(tables, own, |_| true, pinned);
    let unused = labels.iter().max().map_or(0, |&last| last + 1);
    for (label, (_, piece)) in (unused..).zip(pieces) {
        piece.iter().for_each(|&player| labels[player as usize] = label);
    }
}

fn pieces(tables: &Tables, community: &Community, pinned: &[bool]) -> Vec<Vec<u32>> {
    let members = || (0..).zip(community.members.iter().copied());
    let (mut sets, mut count) = (UnionFind::new(community.members.len()), community.members.len());
    let mut link = |sets: &mut UnionFind, place: u32, others: &[u32]| {
        for other in others.iter().filter_map(|&other| community.find(other)) {
            count -= usize::from(sets.union(place, other));
        }
    };
    let sample = |player| {
        let all = tables.neighbors(player);
        all.split_at(all.len().min(SAMPLED))
    };
    let is_pinned = |player: u32| pinned.get(player as usize) == Some(&true);
    let mut last_pin = None;
    for (place, player) in members() {
        let upcoming = &community.onward[place as usize + 1..];
        tables.prefetch_rows(upcoming);
        if let Some(&soon) = upcoming.get(3) {
            sample(soon).0.iter().for_each(|&other| prefetch(community.places, other as usize));
        }
        link(&mut sets, place, sample(player).0);
        if is_pinned(player) {
            link(&mut sets, place, last_pin.replace(player).as_slice());
        }
    }
    // The root of a majority, if there is one, by Boyer and Moore's vote. Any root is correct.
    let (mut largest, mut lead) = (0, 0);
    for (place, _) in members() {
        let root = sets.find(place);
        largest = if lead == 0 { root } else { largest };
        lead += if root == largest { 1 } else { -1i64 };
    }
    for (place, player) in members() {
        if sets.find(place) != sets.find(largest) {
            link(&mut sets, place, sample(player).1);
        }
    }
    if count == 1 {
        return Vec::new();
    }
    let mut pieces = vec![Vec::new(); count];
    for (piece, &player) in sets.into_labels().0.into_iter().zip(community.members) {
        pieces[piece as usize].push(player);
    }
    let claim = |&piece: &usize| (pieces[piece].iter().any(|&p| is_pinned(p)), pieces[piece].len());
    let kept = (0..count).rev().max_by_key(claim).unwrap_or(0);
    pieces.remove(kept);
    pieces
}
