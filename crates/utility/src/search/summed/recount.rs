//! Counts the communities' sums afresh from the labels.

use nashnet_graph::Cover;
use rayon::prelude::*;

use super::community::Totals;
use super::entries::{self, Keys};
use super::state::{Cell, SummedLevel, SummedState, TermState, common, share};
use super::tables::add;
use super::units::{INNER, NODES, Units};
use crate::labels::LabelSets;

impl SummedLevel<'_> {
    /// The state in which the players hold these labels. One that the cover leaves out is alone.
    pub fn state_of_cover(&self, cover: &Cover) -> SummedState {
        self.state_of(LabelSets::new(self.tables.links.node_count(), Some(cover)))
    }

    pub(super) fn state_of(&self, labels: LabelSets) -> SummedState {
        let mut state = SummedState { first: self.sums_of(&labels), labels, later: Vec::new() };
        self.revalue(&mut state);
        state
    }

    /// This term's sums, without their worths.
    pub(super) fn sums_of(&self, labels: &LabelSets) -> TermState {
        let (stride, links) = (self.tables.stride() + 1, &self.tables.links);
        let players = 0..links.node_count() as u32;
        let mut cells = vec![0; labels.label_count() as usize * stride];
        let mut shared = Vec::new();
        for player in players {
            match *labels.get(player) {
                [label] => add(&mut cells[label as usize * stride..], 1, self.tables.cell(player)),
                _ => shared.push(player),
            }
        }
        let (totals, mut keys) = (Totals::new(), Vec::new());
        if let Some((entries, terms)) = self.sparse() {
            keys.resize_with(labels.label_count() as usize, Keys::default);
            for player in 0..links.node_count() as u32 {
                labels
                    .get(player)
                    .iter()
                    .for_each(|&l| entries.count(player, &mut keys[l as usize]));
            }
            for player in shared {
                let part = self.part(self.tables.cell(player), labels.get(player).len());
                labels
                    .get(player)
                    .iter()
                    .for_each(|&l| add(&mut cells[l as usize * stride..], 1, &part));
            }
            for (cell, keys) in cells.chunks_mut(stride).zip(&mut keys) {
                cell[INNER] = Units::FINER * entries::price(keys, &terms);
            }
            return TermState { cells, stride, totals, global: 0.0, keys };
        }
        // A link between two players with one label counts at its higher end. A player that has no
        // such fellow has none of those.
        let (single, cell) = (labels.cells(), |label: u32| &cells[label as usize * stride..]);
        let inside = |(player, &label): (usize, &u32)| {
            let player = player as u32;
            if labels.get(player).len() > 1 || cell(label)[NODES] == self.tables.cell(player)[NODES]
            {
                return 0;
            }
            links.prefetch_in_order(player, single);
            links
                .row(player)
                .affinity_to(|other| (other < player) & (single[other as usize] == label))
        };
        let inside: Vec<i64> =
            single.par_iter().enumerate().with_min_len(4096).map(inside).collect();
        for (&label, inside) in single.iter().zip(inside).filter(|own| own.1 != 0) {
            cells[label as usize * stride + INNER] += Units::FINER * inside;
        }
        // Any other link counts at its end with several labels, or at the higher of two such.
        let brought = |&player: &u32| {
            let own = labels.get(player);
            let mut inner = Cell::from_elem(0, own.len());
            links.row(player).for_each(|other, affinity| {
                let theirs = labels.get(other);
                if theirs.len() == 1 || other < player {
                    let each = share(affinity, common(own, theirs).count());
                    common(own, theirs).for_each(|place| inner[place] += each);
                }
            });
            inner
        };
        for players in shared.chunks(1 << 16) {
            let all: Vec<Cell> = players.par_iter().with_min_len(256).map(brought).collect();
            for (&player, inner) in players.iter().zip(all) {
                let own = labels.get(player);
                let mut part = self.part(self.tables.cell(player), own.len());
                for (&label, inner) in own.iter().zip(inner) {
                    part[INNER] = inner;
                    add(&mut cells[label as usize * stride..], 1, &part);
                }
            }
        }
        TermState { cells, stride, totals, global: 0.0, keys }
    }
}
