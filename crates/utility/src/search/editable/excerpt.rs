//! Some communities of a changing graph, as a level for the multilevel search.

use super::cells::EditableState;
use super::game::EditableGame;
use crate::GameError;
use crate::kernel::{Links, Tally};
use crate::search::summed::{SUMS, SumTables, SummedLevel, Units};

/// In place of a label's player: it has none yet, or each of its members is one.
const NONE: u32 = u32::MAX;
const INSIDE: u32 = NONE - 1;

/// The members of some communities as players, followed by one player for each other community that
/// they are linked to. A member's move pays there what it pays in the whole graph.
pub struct Excerpt<'a> {
    /// The players.
    pub level: SummedLevel<'a>,
    /// The nodes that are players, in ascending order.
    pub members: Vec<u32>,
    /// Each player's label.
    pub labels: Vec<u32>,
}

impl<'a> Excerpt<'a> {
    /// The excerpt of the communities with these labels. It reads every node's label.
    pub fn new(
        game: &EditableGame<'a>,
        state: &EditableState,
        of: &[u32],
    ) -> Result<Self, GameError> {
        let mut players = vec![NONE; state.label_count()];
        of.iter().for_each(|&label| players[label as usize] = INSIDE);
        let nodes = (0..).zip(&state.labels).filter(|entry| players[*entry.1 as usize] == INSIDE);
        let (members, mut labels): (Vec<u32>, Vec<u32>) = nodes.unzip();
        // A bit for each node, and the number of members before each word, give a member's rank.
        let mut words = vec![(0u64, 0); state.labels.len().div_ceil(64)];
        for (rank, &node) in members.iter().enumerate().rev() {
            let word = &mut words[node as usize / 64];
            *word = (word.0 | 1 << (node % 64), rank as u32);
        }
        let rank = |node: u32| {
            let (word, before) = words[node as usize / 64];
            before + (word & ((1 << (node % 64)) - 1)).count_ones()
        };

        let mut links = Links { offsets: vec![0], ..Links::default() };
        let (mut tally, mut outer) = (Tally::default(), Vec::new());
        for (player, &node) in (0..).zip(&members) {
            game.prefetch(state, &members[player as usize + 1..]);
            tally.reset(game.graph.neighbors(node).len());
            for (other, weight) in game.graph.links(node) {
                let affinity = state.round(game.affinity(node, other, weight)) / Units::FINER;
                match state.labels[other as usize] {
                    label if players[label as usize] == INSIDE => {
                        links.neighbors.push(rank(other));
                        links.affinities.push(affinity);
                    }
                    label => tally.add(label, affinity),
                }
            }
            tally.drain(|label, affinity| {
                if players[label as usize] == NONE {
                    players[label as usize] = labels.len() as u32;
                    labels.push(label);
                    outer.push(Vec::new());
                }
                links.neighbors.push(players[label as usize]);
                links.affinities.push(affinity);
                outer[players[label as usize] as usize - members.len()].push((player, affinity));
            });
            links.offsets.push(links.neighbors.len());
        }
        for row in outer {
            links.neighbors.extend(row.iter().map(|link| link.0));
            links.affinities.extend(row.iter().map(|link| link.1));
            links.offsets.push(links.neighbors.len());
        }

        let parts = members.iter().map(|&node| state.part(node));
        let outside = labels[members.len()..].iter().map(|&label| state.cell(label));
        let cells = parts.chain(outside).flat_map(|cell| &cell[..SUMS + game.worth.width()]);
        let tables = SumTables::of_links(links, cells.copied().collect(), state.units.clone())?;
        Ok(Self { level: SummedLevel::new(tables.into(), game.worth), members, labels })
    }
}
