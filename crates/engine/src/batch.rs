//! One round of play, a batch of players at a time.
//!
//! All threads choose moves against the same state, and list whom each would affect. The moves are
//! then made in order, which reads no link. A move is made only if no earlier one affected its player
//! and it still pays at the communities' new sums. Otherwise the player joins a later batch. So the
//! moves are a sequence of strict improvements, and none depends on the number of threads.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::time::{Duration, Instant};

use nashnet_utility::Game;

use crate::Progress;
use crate::schedule::{Batch, Schedule};
use crate::team::{Team, write_soon};

/// The least work that is worth handing to another thread.
const PART: Duration = Duration::from_micros(12);

/// Moves are prefetched this many ahead.
const AHEAD: usize = 8;

/// Is shown each move that has just been made, with its payoff.
pub(crate) type Watch<'a, G> = dyn FnMut(&<G as Game>::State, u32, &<G as Game>::Move, f64) + 'a;

struct Proposal<M> {
    player: u32,
    step: M,
    payoff: f64,
    threshold: u8,
    /// Where the players whom it affects are listed in its part.
    affected: Range<usize>,
}

/// One thread's share of a batch at a time.
struct Part<M> {
    /// Each player's wake threshold.
    thresholds: Vec<u8>,
    proposals: Vec<Proposal<M>>,
    affected: Vec<u32>,
    /// The players who did not choose, since a neighbour just before them wants to move.
    skipped: Vec<u32>,
}

impl<M> Default for Part<M> {
    fn default() -> Self {
        Self { thresholds: vec![], proposals: vec![], affected: vec![], skipped: vec![] }
    }
}

/// Keeps two threads' memory out of one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Own<T>(Mutex<T>);

impl<T> Own<T> {
    /// A panic on another thread is passed on when the round ends.
    fn get(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What the threads read while they choose.
struct Frozen<'a, S> {
    state: &'a mut S,
    batch: &'a mut Batch,
    /// The number of players in a part.
    size: usize,
}

/// The memory of a play.
pub(crate) struct Rounds<G: Game> {
    batch: Batch,
    parts: Vec<Own<Part<G::Move>>>,
    scratches: Vec<Own<G::Scratch>>,
    /// The work per player in the last batch. It decides who does the work, never the result.
    pace: Duration,
}

impl<G: Game> Rounds<G> {
    pub(crate) fn new() -> Self {
        let threads = rayon::current_num_threads();
        let parts = if threads > 1 { 16 * threads } else { 1 };
        Self {
            batch: Batch::default(),
            parts: (0..parts).map(|_| Own::default()).collect(),
            scratches: (0..threads).map(|_| Own::default()).collect(),
            pace: Duration::ZERO,
        }
    }

    /// Plays the round that the schedule has begun. Returns early, with `false`, if `go_on` says so
    /// after a batch.
    pub(crate) fn play(
        &mut self,
        game: &G,
        state: &mut G::State,
        (schedule, progress): (&mut Schedule, &mut Progress),
        mut watch: Option<&mut Watch<G>>,
        go_on: &dyn Fn() -> bool,
    ) -> bool {
        let Self { batch, parts, scratches, pace } = self;
        let threads = scratches.len();
        let fill = |frozen: &Frozen<G::State>, part: usize, scratch: &mut G::Scratch| {
            parts[part].get().fill(game, frozen, frozen.batch.part(part, frozen.size), scratch);
        };
        let frozen = RwLock::new(Frozen { state, batch, size: 1 });
        let choose = |thread: usize, next: &dyn Fn() -> Option<usize>| {
            // The batch is over if its moves are being made.
            let Ok(frozen) = frozen.try_read() else { return };
            let scratch = &mut *scratches[thread].get();
            std::iter::from_fn(next).for_each(|part| fill(&frozen, part, scratch));
        };
        Team::with(threads, &choose, &mut |team| {
            let mut own = write_soon(&frozen);
            loop {
                schedule.next_batch(own.batch);
                let count = own.batch.players.len();
                if count == 0 {
                    return true;
                }
                let may_share = threads > 1 && count > 1;
                let (began, mut used) = (may_share.then(Instant::now), 1);
                let shares = (pace.as_nanos() * count as u128 / PART.as_nanos()) as usize;
                if may_share && shares > 1 {
                    own.size = count.div_ceil(shares.next_multiple_of(threads).min(parts.len()));
                    used = count.div_ceil(own.size);
                    team.offer(used);
                    drop(own);
                    team.work();
                    own = write_soon(&frozen);
                } else {
                    own.size = count;
                    fill(&own, 0, &mut scratches[0].get());
                }
                *pace = began.map_or(*pace, |began| began.elapsed() / count as u32);
                let Frozen { state, batch, .. } = &mut *own;
                let scratch = &mut *scratches[0].get();
                let mut commit = Commit { game, state: &mut **state, schedule, progress, scratch };
                commit.run(batch, &parts[..used], watch.as_deref_mut());
                if !go_on() {
                    return false;
                }
            }
        })
    }
}

struct Commit<'a, 's, G: Game> {
    game: &'a G,
    state: &'a mut G::State,
    schedule: &'a mut Schedule<'s>,
    progress: &'a mut Progress,
    scratch: &'a mut G::Scratch,
}

impl<G: Game> Commit<'_, '_, G> {
    /// Makes the moves in order, each only if it still pays.
    fn run(
        &mut self,
        batch: &Batch,
        parts: &[Own<Part<G::Move>>],
        mut watch: Option<&mut Watch<G>>,
    ) {
        let Self { game, state, schedule, progress, scratch } = self;
        let (mut players, before) = (batch.players.iter(), progress.moves);
        let (mut proposed, mut skipped, mut stale) = (0, 0, 0);
        for part in parts {
            let part = &mut *part.get();
            for (threshold, &player) in part.thresholds.drain(..).zip(&mut players) {
                schedule.sleep(player, threshold);
            }
            (proposed, skipped) = (proposed + part.proposals.len(), skipped + part.skipped.len());
            part.skipped.drain(..).for_each(|player| schedule.defer(player));
        }
        for part in parts {
            let Part { proposals, affected: listed, .. } = &mut *part.get();
            let mut proposals = proposals.drain(..);
            while let Some(proposal) = proposals.next() {
                if let Some(soon) = proposals.as_slice().get(AHEAD) {
                    game.anticipate(state, soon.player, &soon.step);
                }
                let Proposal { player, step, payoff, mut threshold, affected } = proposal;
                let mut best = if progress.moves == before {
                    Some((step, payoff))
                } else if schedule.is_awake(player) {
                    None
                } else {
                    game.recheck(state, player, step, scratch)
                };
                // A hub is next to an earlier mover in nearly any batch, so it chooses again at once.
                if best.is_none() && batch.defers && !game.is_hub(player) {
                    schedule.defer(player);
                    stale += 1;
                    continue;
                } else if best.is_none() {
                    (best, threshold) = game.respond(state, player, &[], scratch);
                }
                schedule.sleep(player, threshold);
                let Some((step, payoff)) = best else { continue };
                game.apply(state, player, &step);
                if G::AFFECTS_NEIGHBORS {
                    listed[affected].iter().copied().for_each(schedule.nudge());
                } else {
                    game.affected(state, player, &step, schedule.nudge());
                }
                let mut made = |state: &G::State, step: &G::Move, payoff| {
                    if let Some(watch) = &mut watch {
                        watch(state, player, step, payoff);
                    }
                    progress.moves += 1;
                    progress.gained += payoff;
                };
                made(state, &step, payoff);
                game.follow_up(state, player, made);
            }
        }
        progress.turns += (batch.players.len() - skipped - stale) as u64;
        schedule.end_batch(batch, [proposed + skipped, stale], G::AFFECTS_NEIGHBORS);
    }
}

impl<M> Part<M> {
    #[inline(never)]
    fn fill<G: Game<Move = M>>(
        &mut self,
        game: &G,
        Frozen { state, batch, .. }: &Frozen<G::State>,
        players: &[u32],
        scratch: &mut G::Scratch,
    ) {
        self.affected.clear();
        // The run of the last mover, with a bit for each of its players whom a move affects.
        let (mut run, mut touched) = (0, 0u64);
        for (place, &player) in players.iter().enumerate() {
            if batch.run(player) == run && touched >> (player % 64) & 1 == 1 && batch.defers {
                self.thresholds.push(1);
                self.skipped.push(player);
                continue;
            }
            let (best, threshold) = game.respond(state, player, &players[place + 1..], scratch);
            // A mover sleeps lightly until its move is made, so that any nudge shows.
            self.thresholds.push(if best.is_some() { 1 } else { threshold });
            let Some((step, payoff)) = best else { continue };
            let first = self.affected.len();
            if G::AFFECTS_NEIGHBORS {
                (run, touched) =
                    (batch.run(player), if batch.run(player) == run { touched } else { 0 });
                game.affected(state, player, &step, |other| {
                    if batch.concerns(other) {
                        self.affected.push(other);
                        touched |= u64::from(batch.run(other) == run) << (other % 64);
                    }
                });
            }
            let affected = first..self.affected.len();
            self.proposals.push(Proposal { player, step, payoff, threshold, affected });
        }
    }
}
