//! The plays of one run, with its counts, its round limit and its checkpoints.
//!
//! A run is deterministic. So a checkpoint holds just the result of each play that is over and the
//! state of the one under way, and a run that resumes takes those in place of playing.

use std::collections::VecDeque;

use crate::checkpoint::Checkpoints;
use crate::error::{Error, Result};
use crate::hash::mix;
use crate::labels::Labels;
use crate::net::{Mesh, Terms};
use crate::play::{Game, Plan, Play, from_version_1, saved_partition};
use crate::summary::Event;
use crate::wire::{Wire, put_bytes, take_bytes};

/// Why a play did not come to its end.
pub(crate) enum Halt {
    /// The round limit, with where play had come to.
    Limit(Played),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// The end of a play.
pub(crate) struct Played {
    /// For each row.
    pub(crate) labels: Labels,
    /// The potential, if the play was to an equilibrium.
    pub(crate) potential: f64,
    /// Whether a community had to be left in pieces.
    pub(crate) in_pieces: bool,
}

pub(crate) struct Session<'a> {
    pub(crate) mesh: &'a mut Mesh,
    pub(crate) seed: u64,
    pub(crate) max_rounds: Option<u64>,
    pub(crate) checkpoints: Option<Checkpoints>,
    pub(crate) observer: &'a dyn Fn(&Event<'_>),
    pub(crate) history: History,
}

/// What a run has done so far.
#[derive(Default)]
pub(crate) struct History {
    pub(crate) rounds: u64,
    pub(crate) moves: u64,
    plays: u64,
    /// The plays that are over, if there are checkpoints.
    journal: Vec<u8>,
    /// From a checkpoint: the plays that were over, and last the one that was under way.
    saved: VecDeque<Vec<u8>>,
    /// Whether those are of other stages than a run has now, as `auto`'s are before version 3.
    is_outdated: bool,
}

impl Session<'_> {
    /// Looks for a checkpoint of the run with these terms.
    pub(crate) fn resume(&mut self, terms: Terms) -> Result<()> {
        let Some(checkpoints) = &mut self.checkpoints else { return Ok(()) };
        let Some(state) = checkpoints.resume(self.mesh, terms)? else { return Ok(()) };
        let (history, mut bytes) = (&mut self.history, &state.bytes[..]);
        if state.version == 1 {
            let (play, moves) = from_version_1(bytes, state.round).ok_or(checkpoints.damaged())?;
            (history.saved, history.moves) = ([play].into(), self.mesh.sum(moves)?);
        } else {
            history.moves = u64::take(&mut bytes).ok_or(checkpoints.damaged())?;
            history.saved = std::iter::from_fn(|| take_bytes(&mut bytes).map(Vec::from)).collect();
        }
        (history.rounds, history.is_outdated) = (state.round, state.version < 3);
        (self.observer)(&Event::Resumed { round: state.round });
        Ok(())
    }

    /// Plays on the input graph. Its rounds are counted, and a checkpoint may follow any.
    pub(crate) fn play(&mut self, game: Game, plan: Plan, start: &Labels) -> Result<Played, Halt> {
        let plan = (plan, self.next_seed());
        let played = match self.history.saved.pop_front() {
            // The first stage begins again, from the communities that had been reached.
            Some(first) if self.history.is_outdated && matches!(plan.0, Plan::Cycle { .. }) => {
                let last = std::mem::take(&mut self.history.saved).pop_back().unwrap_or(first);
                let reached = saved_partition(&last, start.len()).ok_or_else(|| self.damaged())?;
                let warm = Plan::Cycle { warm: true };
                let play = Play::new(self.mesh, game, (warm, plan.1), &reached)?;
                self.finish(play, warm)?
            }
            None => {
                Play::new(self.mesh, game, plan, start).map(|play| self.finish(play, plan.0))??
            }
            Some(bytes) if self.history.saved.is_empty() => {
                let play = Play::restore(self.mesh, game, plan, &bytes)?;
                self.finish(play.ok_or_else(|| self.damaged())?, plan.0)?
            }
            Some(bytes) => {
                let (mut bytes, rows) = (&bytes[..], start.len());
                let (potential, in_pieces, limit) =
                    Wire::take(&mut bytes).ok_or_else(|| self.damaged())?;
                let labels = Labels::take_sets(&mut bytes, rows, limit)
                    .filter(|labels| game.payoff.overlaps() || !labels.sets.has_overlapped());
                Played { labels: labels.ok_or_else(|| self.damaged())?, potential, in_pieces }
            }
        };
        if self.checkpoints.is_some() {
            let mut bytes = (played.potential, played.in_pieces, played.labels.limit).to_bytes();
            played.labels.put_sets(&mut bytes);
            put_bytes(&bytes, &mut self.history.journal);
        }
        Ok(played)
    }

    /// Plays on a contracted level. That is no round, and a run that resumes does it again.
    pub(crate) fn play_aside(&mut self, game: Game, plan: Plan, start: &Labels) -> Result<Labels> {
        let seed = self.next_seed();
        let mut play = Play::new(self.mesh, game, (plan, seed), start)?;
        while !play.is_over() {
            play.advance(self.mesh)?;
        }
        Ok(play.labels())
    }

    fn next_seed(&mut self) -> u64 {
        self.history.plays += 1;
        mix(mix(self.seed) ^ self.history.plays)
    }

    fn finish(&mut self, mut play: Play, plan: Plan) -> Result<Played, Halt> {
        let Self { mesh, max_rounds, checkpoints, observer, history, .. } = self;
        while !play.is_over() {
            if max_rounds.is_some_and(|limit| history.rounds >= limit) {
                play.split(mesh)?;
                return Err(Halt::Limit(Played {
                    labels: play.labels(),
                    potential: play.potential(mesh)?,
                    in_pieces: false,
                }));
            }
            let (round, moves) = (history.rounds + 1, play.advance(mesh)?);
            (history.rounds, history.moves) = (round, history.moves + moves);
            observer(&Event::Round { round, moves });
            if let Some(checkpoints) = checkpoints
                && (*max_rounds == Some(round) || checkpoints.due(mesh)?)
            {
                checkpoints.save(mesh, round, || {
                    let (mut bytes, mut state) = (history.moves.to_bytes(), Vec::new());
                    bytes.extend_from_slice(&history.journal);
                    play.save(&mut state);
                    put_bytes(&state, &mut bytes);
                    bytes
                })?;
                observer(&Event::Saved { round });
            }
        }
        let is_checked = matches!(plan, Plan::Settle { .. } | Plan::Full);
        let potential = if is_checked { play.potential(mesh)? } else { 0.0 };
        Ok(Played { labels: play.labels(), potential, in_pieces: play.is_in_pieces(mesh)? })
    }

    fn damaged(&self) -> Error {
        self.checkpoints.as_ref().expect("saved plays come from a checkpoint").damaged()
    }
}
