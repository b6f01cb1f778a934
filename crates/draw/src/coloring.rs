//! Greedy graph colouring of the communities, from the largest down.

use std::collections::{HashMap, VecDeque};

use nashnet_graph::{Cover, Graph};

use crate::assignment::Assignment;
use crate::geometry::{Point, distance, mean};
use crate::palette::{COLOR_COUNT, Color, GRAY};
use crate::select::largest;

/// Two communities are adjacent if two of their nodes are drawn closer than this.
const ADJACENT: f64 = 4.0;
/// A colour is strongly linked to a community if it has this share of its links to any colour.
const STRONG: f64 = 0.1;
/// So many recent uses of a colour are kept for the last tie-break, which keeps the cost linear.
const RECENT: usize = 64;

/// A colour for each community, given where each node is drawn. One of a single node is grey.
///
/// A community avoids, in this order, the colours of those that are adjacent to it in the picture,
/// that come just before it in a list by size, that overlap it and that are linked to it. Among the
/// colours that remain it takes the one whose nearest use is farthest away.
pub(crate) fn colors(
    graph: &Graph,
    cover: &Cover,
    assignment: &Assignment,
    at: &[Point],
) -> Vec<Color> {
    let mut colors = vec![GRAY; cover.community_count()];
    let (mut grid, mut previous) = (Grid::default(), None);
    let mut recent: [VecDeque<Point>; COLOR_COUNT] = Default::default();
    // A bit for each colour that a node has so far.
    let mut masks = vec![0_u16; graph.node_count()];
    for community in largest(cover, usize::MAX) {
        let members = cover.members(community);
        if members.len() == 1 {
            break;
        }
        let drawn = || assignment.members[community as usize].iter().map(|&v| at[v as usize]);
        let gaps = grid.gaps(drawn());
        let overlapping = members.iter().fold(0, |mask, &node| mask | masks[node as usize]);
        let links = links_by_color(graph, members, &masks);
        let strong = STRONG * links.iter().sum::<f64>();
        let center = mean(members.iter().map(|&node| at[node as usize]));
        let conflict = |color: usize| {
            let distances = recent[color].iter().map(|&used| distance(used, center));
            (
                -gaps[color],
                previous == Some(color),
                overlapping >> color & 1,
                links[color] > 0.0,
                links[color] > strong,
                -distances.fold(f64::INFINITY, f64::min),
            )
        };
        let conflicts: [_; COLOR_COUNT] = std::array::from_fn(conflict);
        let best = (1..COLOR_COUNT).fold(0, |a, b| if conflicts[b] < conflicts[a] { b } else { a });

        colors[community as usize] = Color::nth(best);
        previous = Some(best);
        drawn().for_each(|point| grid.insert(point, best));
        members.iter().for_each(|&node| masks[node as usize] |= 1 << best);
        recent[best].push_front(center);
        recent[best].truncate(RECENT);
    }
    colors
}

/// The absolute weight from these nodes to the nodes of each colour.
fn links_by_color(graph: &Graph, members: &[u32], masks: &[u16]) -> [f64; COLOR_COUNT] {
    let mut weights = [0.0; COLOR_COUNT];
    for (other, weight) in members.iter().flat_map(|&node| graph.links(node)) {
        let mut mask = masks[other as usize];
        while mask != 0 {
            weights[mask.trailing_zeros() as usize] += weight.abs();
            mask &= mask - 1;
        }
    }
    weights
}

/// The nodes coloured so far, in square cells of side [`ADJACENT`].
#[derive(Default)]
struct Grid(HashMap<[i32; 2], Vec<(Point, usize)>>);

impl Grid {
    fn cell(point: Point) -> [i32; 2] {
        point.map(|value| (value / ADJACENT).floor() as i32)
    }

    fn insert(&mut self, point: Point, color: usize) {
        // A layout has no more nodes than this in a cell, but a user's positions may all coincide.
        let cell = self.0.entry(Self::cell(point)).or_default();
        cell.extend((cell.len() < 64).then_some((point, color)));
    }

    /// The distance from the points to the nearest node of each colour, or at most [`ADJACENT`].
    fn gaps(&self, points: impl Iterator<Item = Point>) -> [f64; COLOR_COUNT] {
        let mut gaps = [ADJACENT; COLOR_COUNT];
        let mut points: Vec<_> = points.map(|point| (Self::cell(point), point)).collect();
        points.sort_unstable_by_key(|entry| entry.0);
        for run in points.chunk_by(|a, b| a.0 == b.0) {
            let [x, y] = run[0].0;
            let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [x + dx, y + dy]));
            for &(other, color) in around.filter_map(|cell| self.0.get(&cell)).flatten() {
                let distances = run.iter().map(|&(_, point)| distance(point, other));
                gaps[color] = distances.fold(gaps[color], f64::min);
            }
        }
        gaps
    }
}
