//! A play on one level, a round at a time, with all that a checkpoint must hold between two rounds.

use nashnet_engine::internal::LOSING_SPLITS;
use nashnet_engine::internal::cycle;

use super::backend::{Distributed, MOST_ROUNDS, is_active, is_small};
use super::pieces::split;
use super::round::Round;
use super::state::{Game, State};
use crate::error::Result;
use crate::hash::mix;
use crate::labels::Labels;
use crate::net::Mesh;
use crate::wire::{Wire, fields, one_of};

/// Groups move at most this many times.
const MOST_CYCLES: u32 = 10;

/// They move again if one node in this many moved after them, or while all cycles together cover
/// at most the next number of links.
const UNSETTLED: u64 = 200;
const EFFORT: u64 = 1 << 19;

/// With a summed gain, the potential is checked after every so many rounds. Unless it is higher
/// than ever, the next rounds are exclusive, which makes it rise. So play always ends.
const CHECK_EVERY: u32 = 8;

/// What a play does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Plan {
    /// Nodes move while many want to.
    Nodes,
    /// That, and then one multilevel cycle. From a `warm` start any community may split.
    Cycle { warm: bool },
    /// Nodes move to a checked equilibrium.
    Settle { connected: bool },
    /// Cycles while they pay, and then a checked equilibrium with connected communities.
    Full,
}

/// What the next round is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Stage {
    /// Nodes move while many want to.
    #[default]
    Nodes,
    Groups,
    /// All nodes play. If none moves and no community is in pieces, the play is over.
    Sweep,
    /// Nodes move until all are asleep.
    Settle,
    Over,
}

// These two orders are those of a checkpoint.
one_of!(Stage: Stage::Nodes, Stage::Groups, Stage::Sweep, Stage::Settle, Stage::Over);
fields!(Progress: stage, rounds, recent_rounds, cycles, splits, recent_moves, expected, highest, exclusive);

/// How far a play has come. It is the same on every process.
#[derive(Clone, Copy, Default)]
struct Progress {
    stage: Stage,
    /// The rounds so far, and those since groups last moved.
    rounds: u32,
    recent_rounds: u32,
    cycles: u32,
    splits: u32,
    /// The moves of nodes since groups last moved, and the proposals of the last round.
    recent_moves: u64,
    expected: u64,
    /// The highest potential at any check, and whether the last one fell short of it.
    highest: f64,
    exclusive: bool,
}

pub(crate) struct Play<'a> {
    game: Game<'a>,
    plan: Plan,
    seed: u64,
    state: State,
    progress: Progress,
    /// Whether it is known that every community is connected.
    is_connected: bool,
}

impl<'a> Play<'a> {
    /// Takes the labels of the rows.
    pub(crate) fn new(
        mesh: &mut Mesh,
        game: Game<'a>,
        (plan, seed): (Plan, u64),
        start: &Labels,
    ) -> Result<Self> {
        let progress = Progress {
            stage: if let Plan::Settle { .. } = plan { Stage::Sweep } else { Stage::Nodes },
            // Far fewer move if they start in communities.
            expected: start.limit.into(),
            highest: f64::NEG_INFINITY,
            ..Progress::default()
        };
        Ok(Self {
            game,
            plan,
            seed,
            state: State::new(mesh, game, start)?,
            progress,
            is_connected: false,
        })
    }

    pub(crate) fn is_over(&self) -> bool {
        self.progress.stage == Stage::Over
    }

    /// The labels of the rows.
    pub(crate) fn labels(&self) -> Labels {
        self.state.own(self.game.level)
    }

    pub(crate) fn potential(&self, mesh: &mut Mesh) -> Result<f64> {
        self.state.potential(mesh, self.game)
    }

    /// Plays a round, and returns the number of moves in it.
    pub(crate) fn advance(&mut self, mesh: &mut Mesh) -> Result<u64> {
        self.progress.rounds += 1;
        let Progress { stage, rounds, expected, exclusive, .. } = self.progress;
        let salt = mix(self.seed ^ u64::from(rounds));
        if stage == Stage::Groups {
            return self.move_groups(mesh, salt);
        } else if stage == Stage::Sweep {
            self.state.wake_all(self.game.level);
        }
        let counts = Round { salt, expected, exclusive }.play(mesh, self.game, &mut self.state)?;
        self.is_connected &= counts.moves == 0;
        let progress = &mut self.progress;
        progress.expected = counts.proposals;
        progress.recent_rounds += 1;
        progress.recent_moves += counts.moves;
        self.progress.stage = match stage {
            Stage::Nodes => self.after_nodes(),
            _ if counts.proposals > 0 => Stage::Settle,
            // The first split comes before any sweep, which it would otherwise void.
            Stage::Settle if self.progress.splits > 0 => Stage::Sweep,
            Stage::Settle => self.split(mesh).map(|_| Stage::Sweep)?,
            _ if self.split(mesh)? => Stage::Sweep,
            _ => Stage::Over,
        };
        if self.game.payoff.is_summed() && stage != Stage::Nodes && rounds % CHECK_EVERY == 0 {
            let (potential, progress) = (self.potential(mesh)?, &mut self.progress);
            progress.exclusive = potential <= progress.highest;
            progress.highest = progress.highest.max(potential);
        }
        Ok(counts.moves)
    }

    fn after_nodes(&self) -> Stage {
        let Progress { recent_rounds, cycles, recent_moves, expected, .. } = self.progress;
        let level = self.game.level;
        // With no contraction to come, it pays to go on for longer.
        let eagerness = if self.plan == Plan::Nodes { 10 } else { 1 };
        let is_cheap = u64::from(cycles + 1) * level.links <= EFFORT;
        let pays = is_cheap || UNSETTLED * recent_moves > level.node_count().into();
        match self.plan {
            _ if is_active(level, eagerness * expected) && recent_rounds < MOST_ROUNDS => {
                Stage::Nodes
            }
            Plan::Nodes => Stage::Over,
            _ if cycles == 0 || (pays && cycles < MOST_CYCLES) => Stage::Groups,
            _ => Stage::Settle,
        }
    }

    fn move_groups(&mut self, mesh: &mut Mesh, salt: u64) -> Result<u64> {
        let (Game { level, payoff }, labels) = (self.game, self.labels());
        // Whole communities contract far more, and on a large graph that is enough the first time.
        let is_warm = self.progress.cycles > 0 || self.plan == Plan::Cycle { warm: true };
        let mut backend =
            Distributed { mesh, payoff, refines: is_warm || is_small(level), salt, moves: 0 };
        self.state.clear();
        let (labels, moves) = (cycle(&mut backend, level, labels, 0)?, backend.moves);
        self.state = State::new(mesh, self.game, &labels)?;
        self.progress = Progress {
            stage: if self.plan == Plan::Full { Stage::Nodes } else { Stage::Over },
            cycles: self.progress.cycles + 1,
            recent_rounds: 0,
            recent_moves: 0,
            ..self.progress
        };
        Ok(moves)
    }

    fn has_spent_splits(&self) -> bool {
        self.game.payoff.is_summed() && self.progress.splits as usize >= LOSING_SPLITS
    }

    /// Whether a community had to be left in pieces.
    pub(crate) fn is_in_pieces(&self, mesh: &mut Mesh) -> Result<bool> {
        Ok(self.has_spent_splits() && split(mesh, self.game.level, &self.state.labels)?.is_some())
    }

    /// Makes each connected piece a community if the plan has that, and says whether any was split.
    pub(crate) fn split(&mut self, mesh: &mut Mesh) -> Result<bool> {
        if self.is_connected
            || self.has_spent_splits()
            || self.plan == (Plan::Settle { connected: false })
        {
            return Ok(false);
        }
        let pieces = split(mesh, self.game.level, &self.state.labels)?;
        self.is_connected = true;
        self.progress.splits += u32::from(pieces.is_some() || self.progress.splits == 0);
        if let Some(labels) = &pieces {
            self.state.clear();
            self.state = State::new(mesh, self.game, labels)?;
            (self.progress.highest, self.progress.exclusive) = (f64::NEG_INFINITY, false);
        }
        Ok(pieces.is_some())
    }

    /// Appends the progress, the limit of the labels, the rows that are awake and each row's labels.
    pub(crate) fn save(&self, out: &mut Vec<u8>) {
        (self.progress, self.state.labels.limit).put(out);
        self.state.awake.put(out);
        self.labels().put_sets(out);
    }

    /// The play that [`save`](Self::save) wrote, or nothing if that does not fit this game.
    pub(crate) fn restore(
        mesh: &mut Mesh,
        game: Game<'a>,
        plan: (Plan, u64),
        bytes: &[u8],
    ) -> Result<Option<Self>> {
        let rows = game.level.rows.slots.rows();
        let fits = |(_, awake, labels): &(Progress, Vec<u32>, Labels)| {
            awake.iter().all(|&row| rows.contains(&(row as usize)))
                && (game.payoff.overlaps() || labels.iter().all(|set| set.len() == 1))
        };
        let Some((progress, awake, labels)) = read(bytes, rows.len()).filter(fits) else {
            return Ok(None);
        };
        let mut play = Self::new(mesh, game, plan, &labels)?;
        (play.progress, play.state.awake) = (progress, awake);
        Ok(Some(play))
    }
}

/// What [`Play::save`] wrote for this many rows.
fn read(mut bytes: &[u8], rows: usize) -> Option<(Progress, Vec<u32>, Labels)> {
    let (progress, limit, awake) = Wire::take(&mut bytes)?;
    Some((progress, awake, Labels::take_sets(&mut bytes, rows, limit)?))
}

/// Each row's first label in a saved play.
pub(crate) fn saved_partition(bytes: &[u8], rows: usize) -> Option<Labels> {
    let (.., labels) = read(bytes, rows)?;
    Some(Labels::one_each(labels.iter().map(|set| set[0]).collect(), labels.limit))
}

/// Turns the state of a version 1 checkpoint into what [`Play::save`] writes, and this process's
/// count of moves. It had a stage, a count of cycles and two sums of gains in place of the progress.
pub(crate) fn from_version_1(mut bytes: &[u8], rounds: u64) -> Option<(Vec<u8>, u64)> {
    let ((stage, cycles, limit), (moves, ..)) =
        <((Stage, u32, u32), (u64, i128, i128))>::take(&mut bytes)?;
    // Its nodes could not go alone from a set of labels, so its last sweep proves nothing.
    let stage = if stage == Stage::Over { Stage::Sweep } else { stage };
    let (rounds, expected, highest) = (rounds as u32, limit.into(), f64::NEG_INFINITY);
    let progress = Progress { stage, rounds, cycles, expected, highest, ..Progress::default() };
    let mut out = (progress, limit).to_bytes();
    out.extend_from_slice(bytes);
    Some((out, moves))
}
