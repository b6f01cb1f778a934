use rand::Rng;
use rand_pcg::Pcg64Mcg;

use crate::Turns;

/// The players who choose against one frozen state.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) players: Vec<u32>,
    /// In a busy round, a bit for each run of players that the batch was taken from.
    runs: Vec<u64>,
    run_bits: u32,
}

impl Batch {
    /// Whether everyone will be woken after this round, so that a move need only be made known to the
    /// players of its own batch.
    #[inline]
    pub(crate) fn is_busy(&self) -> bool {
        !self.runs.is_empty()
    }

    /// In a busy round, false only if the player is not in the batch.
    #[inline]
    pub(crate) fn may_hold(&self, player: u32) -> bool {
        let run = player >> self.run_bits;
        self.runs[run as usize / 64] >> (run % 64) & 1 == 1
    }
}

/// Who is awake, and in what order they play.
pub(crate) struct Schedule<'a> {
    /// Twice the number of nudges that would wake each player, or 1 for one on the edge of moving.
    /// Zero is awake.
    thresholds: Vec<u8>,
    pinned: &'a [bool],
    shuffled: bool,
    unchecked: bool,
    /// How many players choose against one frozen state.
    batch: usize,
    /// This round's runs of `1 << run_bits` consecutive players, and how many are done.
    order: Vec<u32>,
    run_bits: u32,
    done: usize,
    /// While few players move, all who wake are listed, and the next round need not look for them.
    woken: Vec<u32>,
    listing: bool,
    /// Those who were on the edge of moving when they fell asleep.
    marginal: Vec<u32>,
    /// Hubs that are awake but wait, and the turns that others have had since hubs last played.
    held: Vec<u32>,
    waited: usize,
    /// Whether so many players move in this round that nearly all would be woken anyway.
    busy: bool,
}

impl<'a> Schedule<'a> {
    /// Wakes the given players, or everyone.
    pub(crate) fn new(players: usize, turns: Turns<'a>) -> Self {
        let Turns { pinned, awake, in_order, unchecked, .. } = turns;
        // With a small share of all players in a batch, few are neighbours and few choices go stale.
        let batch = if players < 2048 { 1 } else { (players / 128).min(8192) };
        let mut schedule = Self {
            thresholds: vec![if awake.is_some() { 2 } else { 0 }; players],
            pinned,
            unchecked,
            shuffled: in_order.is_none(),
            batch: in_order.unwrap_or(batch),
            order: Vec::new(),
            run_bits: 0,
            done: 0,
            woken: Vec::new(),
            marginal: Vec::new(),
            held: Vec::new(),
            waited: 0,
            busy: false,
            listing: awake.is_some(),
        };
        awake.into_iter().flatten().for_each(|&player| schedule.wake(player));
        schedule
    }

    /// Orders the next round. `quiet` says that it will probably have few moves.
    pub(crate) fn begin_round(
        &mut self,
        quiet: bool,
        is_hub: &dyn Fn(u32) -> bool,
        random: &mut Pcg64Mcg,
    ) {
        self.order.clear();
        if self.listing && self.woken.len() < self.thresholds.len() / 16 + 16 {
            self.run_bits = 0;
            std::mem::swap(&mut self.order, &mut self.woken);
            // A long chain of single moves must not pay for a hub's turn at every step.
            self.held.extend(self.order.extract_if(.., |player| is_hub(*player)));
            self.waited += self.order.len();
            if self.order.is_empty() && self.unchecked || self.waited > self.thresholds.len() / 16 {
                self.order.append(&mut self.held);
                self.waited = 0;
            }
        } else {
            self.held.clear();
            // Consecutive players' rows are read as one stream. Thousands of runs still mix well.
            self.run_bits = (self.thresholds.len() >> 12).clamp(1, self.batch.min(64)).ilog2();
            self.order.extend(0..self.thresholds.len().div_ceil(1 << self.run_bits) as u32);
        }
        if self.shuffled {
            shuffle(&mut self.order, random);
        } else {
            self.order.sort_unstable();
        }
        self.woken.clear();
        (self.done, self.listing) = (0, quiet);
    }

    /// Takes a batch of players who are awake, or none at the end of the round. They fall asleep,
    /// lightly: one nudge wakes them.
    pub(crate) fn next_batch(&mut self, Batch { players: batch, runs, run_bits }: &mut Batch) {
        batch.clear();
        runs.clear();
        runs.resize(if self.busy { self.order.len().div_ceil(64) } else { 0 }, 0);
        *run_bits = self.run_bits;
        while batch.len() < self.batch && self.done < self.order.len() {
            if let Some(word) = runs.get_mut(self.order[self.done] as usize / 64) {
                *word |= 1 << (self.order[self.done] % 64);
            }
            let first = (self.order[self.done] as usize) << self.run_bits;
            let end = self.thresholds.len().min(first + (1 << self.run_bits));
            let (run, mut len) = (&mut self.thresholds[first..end], batch.len());
            self.done += 1;
            if run.iter().min() != Some(&0) {
                continue;
            }
            if self.pinned.is_empty() && run.iter().max() == Some(&0) {
                batch.extend(first as u32..end as u32);
                run.fill(2);
                continue;
            }
            batch.resize(len + run.len(), 0);
            for (player, threshold) in (first..).zip(run) {
                let pinned = self.pinned.get(player) == Some(&true);
                batch[len] = player as u32;
                len += usize::from((*threshold == 0) & !pinned);
                *threshold =
                    if pinned { u8::MAX } else { if *threshold == 0 { 2 } else { *threshold } };
            }
            batch.truncate(len);
        }
    }

    /// Takes the number of moves that a batch made. `may_skip` says that who is affected by a move is
    /// known before it is made.
    pub(crate) fn end_batch(&mut self, batch: &Batch, moves: usize, may_skip: bool) {
        // The first batch is a random sample: most of its runs were awake, and half of it moved.
        let is_dense = self.done << self.run_bits <= 2 * batch.players.len() && self.run_bits > 0;
        self.busy |= may_skip && is_dense && !self.listing && 2 * moves > batch.players.len();
    }

    pub(crate) fn end_round(&mut self) {
        if std::mem::take(&mut self.busy) {
            self.wake_all();
        }
    }

    #[inline]
    pub(crate) fn is_awake(&self, player: u32) -> bool {
        self.thresholds[player as usize] == 0
    }

    #[inline]
    pub(crate) fn sleep(&mut self, player: u32, threshold: u8) {
        self.thresholds[player as usize] = threshold.saturating_mul(2).max(1);
        if threshold == 0 {
            self.marginal.push(player);
        }
    }

    pub(crate) fn wake(&mut self, player: u32) {
        if std::mem::take(&mut self.thresholds[player as usize]) != 0 && self.listing {
            self.woken.push(player);
        }
    }

    /// A function that brings a player one step nearer to waking.
    #[inline]
    pub(crate) fn nudge(&mut self) -> impl FnMut(u32) {
        let (all, woken, listing) = (&mut self.thresholds[..], &mut self.woken, self.listing);
        move |player| {
            let threshold = &mut all[player as usize];
            if listing && matches!(*threshold, 1 | 2) {
                woken.push(player);
            }
            *threshold = threshold.saturating_sub(2);
        }
    }

    pub(crate) fn anyone_awake(&self) -> bool {
        // Where a sweep is to come, hubs wait for that.
        let hubs_are_due = self.unchecked && !self.held.is_empty();
        if self.listing {
            !self.woken.is_empty() || hubs_are_due
        } else {
            self.thresholds.contains(&0)
        }
    }

    /// When all sleep, wakes the players on the edge of moving, and says whether there were any.
    pub(crate) fn wake_marginal(&mut self) -> bool {
        self.marginal.retain(|&player| self.thresholds[player as usize] == 1);
        // With so many, a sweep costs little more and finds the others too.
        if self.marginal.len() > self.thresholds.len() / 4 {
            return false;
        }
        self.listing = true;
        for player in std::mem::take(&mut self.marginal) {
            self.wake(player);
        }
        self.anyone_awake()
    }

    /// Wakes the players who are marked. The next round gives each a turn, hubs too.
    pub(crate) fn wake_marked(&mut self, marked: &[bool]) {
        for (threshold, &is_marked) in self.thresholds.iter_mut().zip(marked) {
            *threshold = if is_marked { 0 } else { *threshold };
        }
        self.listing = false;
    }

    pub(crate) fn wake_all(&mut self) {
        self.thresholds.fill(0);
        self.marginal.clear();
        self.listing = false;
    }
}

/// Written out, because rand may change its own shuffle between releases.
pub(crate) fn shuffle<T>(items: &mut [T], random: &mut Pcg64Mcg) {
    for last in (1..items.len()).rev() {
        let other = (u128::from(random.next_u64()) * (last as u128 + 1)) >> 64;
        items.swap(last, other as usize);
    }
}
