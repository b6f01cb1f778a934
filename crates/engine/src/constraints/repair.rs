//! Completes an assignment with the free players, so that every size is within its limits.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use nashnet_utility::kernel::Tally;

use super::backtrack::{Assignment, UNPLACED};
use super::game::{Restricted, State, rank};

/// A valid partition that keeps the places of the search, and as many `hints` as it can.
pub(super) fn complete(game: Restricted, mut placed: Assignment, hints: &[u32]) -> Vec<u32> {
    let hinted = game.state(hints.to_vec()).communities;
    let mut largest: Vec<u32> = (0..hinted.len() as u32).collect();
    largest.sort_by_key(|&label| Reverse(hinted[label as usize].size));
    largest.into_iter().for_each(|label| placed.try_open(label));

    // Players with no community wait under the last label.
    let waiting = placed.open.len().max(game.limits.fewest()) as u32;
    let mut numbers = vec![waiting; 2 * hints.len()];
    (0..).zip(&placed.open).for_each(|(number, &label)| numbers[label as usize] = number);
    let label = |(&own, &hint)| numbers[if own == UNPLACED { hint } else { own } as usize];
    let labels = placed.labels.iter().zip(hints).map(label).collect();
    let count = waiting as usize + 1;
    let state = game.state_of(game.gain.partition(labels, count), count);

    let pay = game.players.all().map(|player| -game.price(&state, player, None)).collect();
    let mut repair = Repair { game, state, waiting, pay };
    repair.evict();
    repair.fill();
    repair.settle();
    game.partition(&repair.state)
}

struct Repair<'a, 'g> {
    game: Restricted<'a, 'g>,
    state: State<'a>,
    waiting: u32,
    /// What each player was paid at the outset, over being alone.
    pay: Vec<f64>,
}

impl Repair<'_, '_> {
    fn size(&self, label: u32) -> usize {
        self.state.communities[label as usize].size
    }

    fn label(&self, player: u32) -> u32 {
        self.state.label(player)
    }

    /// The free players: first those who wait, then from the least paid up.
    fn least_attached(&self) -> Vec<u32> {
        let players = self.game.players;
        let mut free: Vec<u32> = players.all().filter(|&p| players.is_free(p)).collect();
        free.sort_by_key(|&p| (self.label(p) != self.waiting, rank(self.pay[p as usize])));
        free
    }

    /// Cuts down the communities that are too large.
    fn evict(&mut self) {
        for player in self.least_attached() {
            if self.size(self.label(player)) > self.game.limits.max_size {
                self.game.put(&mut self.state, player, self.waiting);
            }
        }
    }

    fn is_spare(&self, player: u32) -> bool {
        let label = self.label(player);
        self.game.players.is_free(player)
            && (label == self.waiting || self.size(label) > self.game.limits.min_size)
    }

    /// Grows the communities that are too small, by the neighbours that gain most from it. A player
    /// that cannot be spared now never can later, so one pass finds all the unlinked needed.
    fn fill(&mut self) {
        let tables = self.game.gain.tables();
        let mut unlinked = self.least_attached().into_iter();
        let mut members = vec![Vec::new(); self.waiting as usize + 1];
        self.game.players.all().for_each(|p| members[self.label(p) as usize].push(p));
        for (label, mut fresh) in (0..self.waiting).zip(members) {
            let mut best = BinaryHeap::new();
            fresh.retain(|&member| self.label(member) == label);
            while self.size(label) < self.game.limits.min_size {
                for member in fresh.drain(..) {
                    // A hub would be priced again for each of its neighbours.
                    let is_wanted = |&&p: &&u32| self.is_spare(p) && !tables.is_hub(p);
                    for &other in tables.neighbors(member).iter().filter(is_wanted) {
                        // One who waits has nothing to lose.
                        let waits = self.label(other) == self.waiting;
                        let kept =
                            if waits { self.game.price(&self.state, other, None) } else { 0.0 };
                        let payoff = self.game.price(&self.state, other, Some(label)) - kept;
                        best.push((rank(payoff), other));
                    }
                }
                let neighbors = std::iter::from_fn(|| best.pop()).map(|(_, player)| player);
                let next = neighbors.chain(&mut unlinked).find(|&player| self.is_spare(player));
                let player = next.expect("the search left enough free players");
                self.game.put(&mut self.state, player, label);
                fresh.push(player);
            }
        }
    }

    /// Puts each waiting player with its neighbours, and failing that wherever there is room.
    fn settle(&mut self) {
        let (game, waiting) = (self.game, self.waiting);
        let unplaced: Vec<u32> = game.players.all().filter(|&p| self.label(p) == waiting).collect();
        let mut queue: VecDeque<_> = unplaced.iter().copied().collect();
        let (mut rest, mut with_room, mut tally) = (unplaced.into_iter(), 0, Tally::default());
        let mut queued = vec![true; self.pay.len()];
        loop {
            let forced = queue.is_empty();
            let Some(player) = queue.pop_front().or_else(|| rest.next()) else { return };
            queued[player as usize] = false;
            if self.label(player) != waiting {
                continue;
            }
            let label = match game.best_join(&self.state, player, &mut tally, std::iter::empty()) {
                Some((label, _)) => label,
                None if forced => {
                    while self.size(with_room) >= game.limits.max_size {
                        with_room += 1;
                    }
                    with_room
                }
                None => continue,
            };
            game.put(&mut self.state, player, label);
            let neighbors = game.gain.tables().neighbors(player).iter().copied();
            queue.extend(neighbors.filter(|&p| !std::mem::replace(&mut queued[p as usize], true)));
        }
    }
}
