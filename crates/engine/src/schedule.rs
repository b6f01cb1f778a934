use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::Turns;

/// With fewer players than this, each sees all earlier moves.
const BATCHED: usize = 2048;

/// A batch is halved if one in this many of its turns must be taken again, and doubled if fewer than
/// one in so many must.
const REPEATS: [usize; 2] = [4, 32];

/// The players who choose against one frozen state.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) players: Vec<u32>,
    /// In a busy round, a bit for each run of players that the batch was taken from.
    runs: Vec<u64>,
    run_bits: u32,
    is_busy: bool,
    /// Whether a player whose choice goes stale plays again later in the round, and not at once.
    pub(crate) defers: bool,
}

impl Batch {
    /// The run of at most 64 consecutive players that a player belongs to.
    #[inline]
    pub(crate) fn run(&self, player: u32) -> u32 {
        player >> self.run_bits
    }

    /// Whether a player must hear of a move. All are woken after a busy round, so then only those of
    /// the batch must.
    #[inline]
    pub(crate) fn concerns(&self, player: u32) -> bool {
        let run = self.run(player);
        !self.is_busy || self.runs[run as usize / 64] >> (run % 64) & 1 == 1
    }

    /// One of several slices of about `size` players. None divides a run.
    pub(crate) fn part(&self, part: usize, size: usize) -> &[u32] {
        let start = |part: usize| {
            let (before, rest) = self.players.split_at(self.players.len().min(part * size));
            let last = before.last().map(|&player| self.run(player));
            before.len() + rest.iter().take_while(|&&next| Some(self.run(next)) == last).count()
        };
        &self.players[start(part)..start(part + 1)]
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
    /// How many players choose against one frozen state, now and at most.
    batch: usize,
    largest_batch: usize,
    /// This round's runs of `1 << run_bits` consecutive players, and how many are done.
    order: Vec<u32>,
    run_bits: u32,
    done: usize,
    /// The players whose choices went stale. They play again, in a new order, when the runs are done.
    deferred: Vec<u32>,
    mixer: Pcg64Mcg,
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
        let batch = if players < BATCHED { 1 } else { (players / 128).min(8192) };
        let mut schedule = Self {
            thresholds: vec![if awake.is_some() { 2 } else { 0 }; players],
            pinned,
            unchecked,
            shuffled: in_order.is_none(),
            batch: in_order.unwrap_or(batch),
            largest_batch: if batch > 1 { (players / 16).min(32_768) } else { 1 },
            order: Vec::new(),
            run_bits: 0,
            done: 0,
            deferred: Vec::new(),
            mixer: Pcg64Mcg::seed_from_u64(0),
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
            let longest = if self.shuffled { 64 } else { self.batch.min(64) };
            self.run_bits = (self.thresholds.len() >> 12).clamp(1, longest).ilog2();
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
    pub(crate) fn next_batch(&mut self, batch: &mut Batch) {
        if batch.is_busy {
            batch.players.iter().for_each(|&p| batch.runs[(p >> batch.run_bits) as usize / 64] = 0);
        } else if self.busy {
            batch.runs.resize(self.thresholds.len().div_ceil(64), 0);
        }
        batch.players.clear();
        while batch.players.is_empty() && (self.done < self.order.len() || self.retry()) {
            while batch.players.len() < self.batch && self.done < self.order.len() {
                let run = self.order[self.done];
                self.done += 1;
                if self.take(run, &mut batch.players) && self.busy {
                    batch.runs[run as usize / 64] |= 1 << (run % 64);
                }
            }
        }
        (batch.run_bits, batch.is_busy) = (self.run_bits, self.busy);
        batch.defers = self.shuffled;
    }

    /// Adds those of a run who are awake, and says whether there were any.
    #[inline]
    fn take(&mut self, run: u32, players: &mut Vec<u32>) -> bool {
        let (first, before) = ((run as usize) << self.run_bits, players.len());
        let end = self.thresholds.len().min(first + (1 << self.run_bits));
        let mut awake = zeros(&self.thresholds[first..end]);
        while awake != 0 {
            let player = first + awake.trailing_zeros() as usize;
            awake &= awake - 1;
            if self.pinned.get(player) == Some(&true) {
                self.thresholds[player] = u8::MAX;
            } else {
                self.thresholds[player] = 2;
                players.push(player as u32);
            }
        }
        players.len() > before
    }

    /// Goes on with the deferred players, if there are any. Shuffling parts those of one run, who are
    /// often neighbours.
    fn retry(&mut self) -> bool {
        self.order.clear();
        std::mem::swap(&mut self.order, &mut self.deferred);
        shuffle(&mut self.order, &mut self.mixer);
        (self.done, self.run_bits) = (0, 0);
        !self.order.is_empty()
    }

    /// Gives a player of the last batch another turn in this round.
    #[inline]
    pub(crate) fn defer(&mut self, player: u32) {
        self.thresholds[player as usize] = 0;
        self.deferred.push(player);
    }

    /// Takes how many of a batch may want to move, and how many chose in vain. `may_skip` says that who
    /// is affected by a move is known before it is made.
    pub(crate) fn end_batch(&mut self, batch: &Batch, [eager, stale]: [usize; 2], may_skip: bool) {
        let count = batch.players.len();
        // The first batch is a random sample: most of its runs were awake, and half of it would move.
        let is_dense = self.done << self.run_bits <= 2 * count && self.run_bits > 0;
        self.busy |= may_skip && is_dense && !self.listing && 2 * eager > count;
        if self.shuffled && stale * REPEATS[0] > count {
            self.batch = count / 2;
        } else if self.shuffled && stale * REPEATS[1] < count && count >= self.batch {
            self.batch = self.largest_batch.min(2 * self.batch);
        }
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
    /// `moves` have been made since they were last woken.
    pub(crate) fn wake_marginal(&mut self, moves: u64) -> bool {
        self.marginal.retain(|&player| self.thresholds[player as usize] == 1);
        // With so many, a sweep costs little more and finds the others too. A few moves tip few.
        let count = self.marginal.len();
        if count > self.thresholds.len() / 4 || count as u64 / 1024 > moves {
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

/// A bit for each of at most 64 bytes that is zero. It reads eight at a time.
#[inline]
fn zeros(bytes: &[u8]) -> u64 {
    const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
    let (words, rest) = bytes.as_chunks();
    let last = rest.iter().rev().fold(0, |bits, &byte| bits << 1 | u64::from(byte == 0));
    words.iter().rev().map(|&word| u64::from_le_bytes(word)).fold(last, |bits, word| {
        // The top bit of each byte that is zero. The product gathers those in the highest byte.
        let tops = !(((word & LOW) + LOW) | word | LOW);
        bits << 8 | (tops >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// Written out, because rand may change its own shuffle between releases.
pub(crate) fn shuffle<T>(items: &mut [T], random: &mut Pcg64Mcg) {
    for last in (1..items.len()).rev() {
        let other = (u128::from(random.next_u64()) * (last as u128 + 1)) >> 64;
        items.swap(last, other as usize);
    }
}

#[cfg(test)]
#[test]
fn zeros_are_found() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    for len in (0..=64).cycle().take(1000) {
        let byte = |_| [0, 1, 127, 128, 255][random.next_u32() as usize % 5];
        let bytes: Vec<u8> = (0..len).map(byte).collect();
        let plain = (0..).zip(&bytes).map(|(place, &byte)| u64::from(byte == 0) << place);
        assert_eq!(zeros(&bytes), plain.sum::<u64>(), "{bytes:?}");
    }
}
