//! One round of play, a batch of players at a time: all threads choose, then one makes the moves.

use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::time::{Duration, Instant};

use nashnet_utility::Game;

use crate::Progress;
use crate::schedule::{Batch, Schedule};
use crate::team::{Team, write_soon};

/// Handing work to another thread takes about this long, so a quicker batch stays on one.
const WORTH_SHARING: Duration = Duration::from_micros(20);

/// Moves are prefetched this many ahead.
const AHEAD: usize = 8;

/// Is shown each move that has just been made, with its payoff.
pub(crate) type Watch<'a, G> = dyn FnMut(&<G as Game>::State, u32, &<G as Game>::Move, f64) + 'a;

struct Proposal<M> {
    player: u32,
    step: M,
    payoff: f64,
    threshold: u8,
    /// Whether the move is known to affect no other player of the batch.
    apart: bool,
}

/// One thread's share of a batch at a time: its players' wake thresholds, and their moves.
struct Part<M> {
    thresholds: Vec<u8>,
    proposals: Vec<Proposal<M>>,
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
        let part = |_| Own(Mutex::new(Part { thresholds: Vec::new(), proposals: Vec::new() }));
        Self {
            batch: Batch::default(),
            parts: (0..if threads > 1 { 16 * threads } else { 1 }).map(part).collect(),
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
        let fill = |frozen: &Frozen<G::State>, part: usize, scratch: &mut G::Scratch| {
            let players = frozen.batch.players.chunks(frozen.size).nth(part).unwrap_or_default();
            parts[part].get().fill(game, frozen, players, scratch);
        };
        let frozen = RwLock::new(Frozen { state, batch, size: 1 });
        let choose = |thread: usize, next: &dyn Fn() -> Option<usize>| {
            // The batch is over if its moves are being made.
            let Ok(frozen) = frozen.try_read() else { return };
            let scratch = &mut *scratches[thread].get();
            std::iter::from_fn(next).for_each(|part| fill(&frozen, part, scratch));
        };
        Team::with(scratches.len(), &choose, &mut |team| {
            let mut own = write_soon(&frozen);
            loop {
                schedule.next_batch(own.batch);
                let count = own.batch.players.len();
                if count == 0 {
                    return true;
                }
                let may_share = scratches.len() > 1 && count > 1;
                let (began, mut used) = (may_share.then(Instant::now), 1);
                if may_share && *pace * count as u32 >= WORTH_SHARING {
                    own.size = count.div_ceil(parts.len());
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
        for part in parts {
            let answers = &mut part.get().thresholds;
            answers
                .drain(..)
                .zip(&mut players)
                .for_each(|(threshold, &p)| schedule.sleep(p, threshold));
        }
        for part in parts {
            let mut part = part.get();
            let mut proposals = part.proposals.drain(..);
            while let Some(Proposal { player, step, payoff, threshold, apart }) = proposals.next() {
                if let Some(soon) = proposals.as_slice().get(AHEAD) {
                    game.anticipate(state, soon.player, &soon.step);
                }
                let (best, threshold) = if progress.moves == before {
                    (Some((step, payoff)), threshold)
                } else if schedule.is_awake(player) {
                    game.respond(state, player, &[], scratch)
                } else if let Some(best) = game.recheck(state, player, step, scratch) {
                    (Some(best), threshold)
                } else {
                    game.respond(state, player, &[], scratch)
                };
                schedule.sleep(player, threshold);
                let Some((step, payoff)) = best else { continue };
                game.apply(state, player, &step);
                if !apart {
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
        progress.turns += batch.players.len() as u64;
        schedule.end_batch(batch, (progress.moves - before) as usize, G::AFFECTS_NEIGHBORS);
    }
}

impl<M> Part<M> {
    fn fill<G: Game<Move = M>>(
        &mut self,
        game: &G,
        Frozen { state, batch, .. }: &Frozen<G::State>,
        players: &[u32],
        scratch: &mut G::Scratch,
    ) {
        for (place, &player) in players.iter().enumerate() {
            let (best, threshold) = game.respond(state, player, &players[place + 1..], scratch);
            // A mover sleeps lightly until its move is made, so that any nudge shows.
            self.thresholds.push(if best.is_some() { 1 } else { threshold });
            let Some((step, payoff)) = best else { continue };
            let mut apart = batch.is_busy();
            if apart {
                game.affected(state, player, &step, |other| apart &= !batch.may_hold(other));
            }
            self.proposals.push(Proposal { player, step, payoff, threshold, apart });
        }
    }
}
