use std::sync::Arc;
use std::time::Instant;

use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Game, GameError};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::batch::{Rounds, Watch};
use crate::schedule::{Schedule, shuffle};
use crate::{Options, Outcome, Progress, Start, Stop, Turns, start};

/// The rounds given to a game that is not sure to end. Games that do end take a few dozen.
const GIVE_UP: u64 = 1000;

/// A play stalls in a round that has nearly as many moves as the one before, if those are at least 64
/// and few beside the players. It must then gain this many times as much to go on.
const STALLED: f64 = 256.0;

/// Takes the engine, the state and whether it is a proved equilibrium, and names players to wake.
pub(crate) type Interlude<'a, G> =
    dyn FnMut(&mut Engine, &mut <G as Game>::State, bool) -> Vec<u32> + 'a;

/// Says of each player whether it must take part in the sweep that is about to begin, unless all must.
type TakeDirty<'a, G> = dyn FnMut(&<G as Game>::State) -> Option<Vec<bool>> + 'a;

/// What a play does besides the players' moves.
pub(crate) struct Hooks<'a, G: Game> {
    /// Runs whenever the players come to rest, and is told if a sweep has proved that they are. It
    /// may change the state, and then names at least one player to wake.
    pub(crate) interlude: Option<&'a mut Interlude<'a, G>>,
    pub(crate) watch: Option<&'a mut Watch<'a, G>>,
    pub(crate) take_dirty: Option<&'a mut TakeDirty<'a, G>>,
}

impl<G: Game> Hooks<'_, G> {
    pub(crate) fn none() -> Self {
        Self { interlude: None, watch: None, take_dirty: None }
    }
}

/// One run: its threads, its random numbers, its limits and its counts. A method with several
/// stages plays them all on one engine, so that limits and counts cover the whole.
#[derive(Debug)]
pub struct Engine {
    pub(crate) options: Options,
    pool: Option<Arc<ThreadPool>>,
    random: Pcg64Mcg,
    began: Instant,
    pub(crate) progress: Progress,
}

impl Engine {
    /// Checks the options, starts the threads and starts the clock.
    pub fn new(options: &Options) -> Result<Self, GameError> {
        options.check()?;
        let pool =
            options.threads.map(|threads| ThreadPoolBuilder::new().num_threads(threads).build());
        Ok(Self {
            options: options.clone(),
            pool: pool.transpose().map_err(|e| GameError::Threads(e.to_string()))?.map(Arc::new),
            random: Pcg64Mcg::seed_from_u64(options.seed),
            began: Instant::now(),
            progress: Progress::default(),
        })
    }

    /// A fresh engine on the same threads and clock. The first has the same random numbers.
    pub(crate) fn restart(&self, restart: usize) -> Self {
        // An odd multiplier, so that no two restarts of a seed, or of nearby seeds, meet.
        let offset = (restart as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self {
            options: self.options.clone(),
            pool: self.pool.clone(),
            random: Pcg64Mcg::seed_from_u64(self.options.seed.wrapping_add(offset)),
            began: self.began,
            progress: Progress { restart, ..Progress::default() },
        }
    }

    /// A copy to look ahead with. It may be dropped, or take this engine's place.
    #[must_use]
    pub fn fork(&self) -> Self {
        let (options, pool) = (self.options.clone(), self.pool.clone());
        Self { options, pool, random: self.random.clone(), ..*self }
    }

    /// Runs `work` on the engine's threads, so that any use of rayon in it obeys the options.
    pub fn install<T: Send>(&mut self, work: impl FnOnce(&mut Self) -> T + Send) -> T {
        let (mut work, mut result) = (Some(work), None);
        self.on_threads(&mut |engine| result = work.take().map(|work| work(engine)));
        result.expect("the work is done once")
    }

    /// Not generic, so that rayon's part is compiled once.
    fn on_threads(&mut self, work: &mut (dyn FnMut(&mut Self) + Send)) {
        match self.pool.clone() {
            Some(pool) => pool.install(|| work(self)),
            None => rayon::scope(|_| work(self)),
        }
    }

    /// The options' start and pins, checked against a graph.
    pub fn start(&self, graph: &Graph) -> Result<Start, GameError> {
        Start::new(&self.options, graph.node_count())
    }

    /// The seed that was given. It is the same in every restart and in a later check, so it suits
    /// payoffs that are sampled.
    pub fn seed(&self) -> u64 {
        self.options.seed
    }

    /// The next of this run's random numbers, to seed a stage of your own.
    pub fn random(&mut self) -> u64 {
        self.random.next_u64()
    }

    /// Puts items in a random order, with this run's random numbers.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        shuffle(items, &mut self.random);
    }

    /// The counts so far.
    pub fn progress(&self) -> Progress {
        Progress { elapsed: self.began.elapsed(), ..self.progress }
    }

    /// Records a rise in the potential that was made outside a play, as by splitting a community.
    pub fn credit(&mut self, payoff: f64) {
        self.progress.gained += payoff;
    }

    /// Why no more rounds will be played, if that is so. Long work between plays should ask.
    pub fn interrupted(&self) -> Option<Stop> {
        let spent = self.options.max_rounds.is_some_and(|limit| self.progress.rounds >= limit);
        called_off(&self.options, self.began).or(spent.then_some(Stop::RoundLimit))
    }

    /// Whether the run is cancelled or out of time, so that only what a valid result needs is done.
    pub(crate) fn is_called_off(&self) -> bool {
        called_off(&self.options, self.began).is_some()
    }

    /// Plays from `state` to an equilibrium or a limit. The options' pins apply, with node numbers
    /// as player numbers. However it ends, the state is one that the players' moves led to.
    pub fn play<G: Game>(&mut self, game: &G, state: &mut G::State) -> Result<Stop, GameError> {
        let pinned = start::pinned(&self.options, game.players(state))?;
        Ok(self.play_with(game, state, Turns::new().pinned(&pinned)))
    }

    /// Plays with `turns` in place of the options' pins.
    pub fn play_with<G: Game>(&mut self, game: &G, state: &mut G::State, turns: Turns) -> Stop {
        self.install(|engine| engine.rounds(game, state, turns, Hooks::none()))
    }

    /// Whether each of the first players is pinned, by the options or in `also`.
    pub(crate) fn pinned_with(&self, also: &[bool]) -> Vec<bool> {
        let pins = self.options.pins.as_deref();
        let count = pins.map_or(0, Cover::node_count);
        let by_options = |player: usize| {
            pins.is_some_and(|pins| player < count && !pins.memberships(player as u32).is_empty())
        };
        (0..count.max(also.len())).map(|p| by_options(p) || also.get(p) == Some(&true)).collect()
    }

    /// Whether the options ask for a trace.
    pub fn is_traced(&self) -> bool {
        self.options.trace
    }

    pub(crate) fn rounds<G: Game>(
        &mut self,
        game: &G,
        state: &mut G::State,
        turns: Turns,
        Hooks { mut interlude, mut watch, mut take_dirty }: Hooks<G>,
    ) -> Stop {
        let mut interlude = |engine: &mut Self, state: &mut G::State, proved| {
            interlude.as_mut().map_or_else(Vec::new, |run| run(engine, state, proved))
        };
        let players = game.players(state);
        let free = (players - turns.pinned.iter().take(players).filter(|&&p| p).count()) as u64;
        let endless = !game.always_ends() && self.options.max_rounds.is_none();
        let mut schedule = Schedule::new(players, turns);
        let mut memory = Rounds::<G>::new();
        let mut quiet = turns.awake.is_some();
        // Whether nobody has moved since the players nearest to moving were last woken.
        let mut calm = false;
        let mut moves_then = self.progress.moves;
        for round in 1.. {
            let mut is_sweep = false;
            if !schedule.anyone_awake() {
                if turns.unchecked
                    || calm
                    || !schedule.wake_marginal(self.progress.moves - moves_then)
                {
                    let woken = interlude(self, state, false);
                    woken.iter().for_each(|&player| schedule.wake(player));
                    calm = woken.is_empty();
                    if calm && turns.unchecked {
                        break;
                    } else if calm {
                        match take_dirty.as_mut().and_then(|take_dirty| take_dirty(state)) {
                            Some(players) => schedule.wake_marked(&players),
                            None => schedule.wake_all(),
                        }
                        is_sweep = true;
                    }
                } else {
                    (calm, moves_then) = (true, self.progress.moves);
                }
            }
            if let Some(stop) = self.interrupted() {
                return stop;
            }
            if endless && round > GIVE_UP {
                return Stop::NoEquilibrium;
            }
            let before = self.progress;
            schedule.begin_round(quiet, &|player| game.is_hub(player), &mut self.random);
            let go_on = || called_off(&self.options, self.began).is_none();
            let counts = (&mut schedule, &mut self.progress);
            if !memory.play(game, state, counts, watch.as_deref_mut(), &go_on) {
                self.progress.rounds += 1;
                return called_off(&self.options, self.began).unwrap_or(Stop::Cancelled);
            }
            schedule.end_round();
            let moves = self.progress.moves - before.moves;
            let rounds = before.rounds + 1;
            self.progress = Progress { rounds, round_moves: moves, players, ..self.progress };
            if let Some(observer) = &self.options.observer {
                observer(&self.progress());
            }
            let proved = moves == 0 && (is_sweep || self.progress.turns - before.turns == free);
            if proved || turns.until.is_some_and(|(most, fewest)| round >= most || moves < fewest) {
                let woken = interlude(self, state, proved);
                if woken.is_empty() {
                    return if proved { Stop::Equilibrium } else { Stop::Unchecked };
                }
                woken.iter().for_each(|&player| schedule.wake(player));
                calm = false;
                continue;
            }
            // Where moves beget as many again, as on a lattice, whole groups get there sooner.
            let is_few = (64..players as u64 / 16).contains(&moves);
            let stalls = round > 1 && is_few && 3 * moves > 2 * before.round_moves;
            let least = turns.least_share * if stalls { STALLED } else { 1.0 };
            if self.progress.gained - before.gained < least * self.progress.gained {
                break;
            }
            calm &= moves == 0;
            quiet = moves <= players as u64 / 512 || (quiet && turns.awake.is_some());
        }
        Stop::Unchecked
    }

    /// An outcome with this run's seed and counts. The communities are sorted, largest first.
    pub fn outcome(&self, communities: Cover, stop: Stop) -> Outcome {
        Outcome::new(communities, stop, self.options.seed, &self.progress)
    }
}

fn called_off(options: &Options, began: Instant) -> Option<Stop> {
    if options.cancel.as_ref().is_some_and(|cancel| cancel.is_cancelled()) {
        return Some(Stop::Cancelled);
    }
    options.time_limit.is_some_and(|limit| began.elapsed() >= limit).then_some(Stop::TimeLimit)
}
