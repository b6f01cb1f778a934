//! The last stage of every search: single moves to a checked equilibrium.

use std::cell::RefCell;

use nashnet_utility::Action;
use nashnet_utility::forms::Labelled;
use nashnet_utility::kernel::Tables;

use crate::connect::broken_off;
use crate::dirty_set::DirtySet;
use crate::engine::Hooks;
use crate::groups::Merger;
use crate::trace::Recorder;
use crate::{Engine, Stop, Trace, Turns};

/// A split never loses with a pairwise gain. With another it may, and play may then undo it, so
/// communities are split at a loss only this many times.
pub const LOSING_SPLITS: usize = 16;

/// What the last stage does besides single moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settling<'a> {
    /// The players who never move. It may be empty.
    pub pinned: &'a [bool],
    /// Whether a community in several pieces is split, and play goes on.
    pub connected: bool,
    /// Whether whole communities may merge.
    pub merges: bool,
}

/// How the last stage ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Settled {
    /// Why.
    pub stop: Stop,
    /// Whether a community that should be connected had to be left in pieces.
    pub in_pieces: bool,
    /// The moves, if the options ask for them.
    pub trace: Option<Trace>,
}

/// What has changed since the communities were last found connected, and since the last sweep.
struct Changes {
    /// The labels that have lost a member, unless all are suspect.
    shrunk: Option<Vec<bool>>,
    dirty: DirtySet,
    recorder: Option<Recorder>,
}

impl Changes {
    /// Takes the state after the move. A player that goes alone has one label, which is new.
    fn note<G: Labelled>(
        &mut self,
        game: &G,
        state: &G::State,
        player: u32,
        action: Action,
        payoff: f64,
    ) {
        self.dirty.note(player, action.leaves());
        if let (Some(shrunk), Some(label)) = (&mut self.shrunk, action.leaves()) {
            shrunk.resize(shrunk.len().max(label as usize + 1), false);
            shrunk[label as usize] = true;
        }
        if let Some(recorder) = &mut self.recorder {
            let opens = matches!(action, Action::Alone(_));
            let to = if opens { Some(game.labels(state, player)[0]) } else { action.joins() };
            recorder.push(player, [action.leaves(), to], opens, payoff);
        }
    }
}

impl Engine {
    /// Plays to a checked equilibrium. `tables` hold the links between the game's players.
    pub(crate) fn settle<G: Labelled>(
        &mut self,
        game: &G,
        tables: &Tables,
        state: &mut G::State,
        settling: Settling,
    ) -> Settled {
        self.install(|engine| settle(engine, game, tables, state, settling))
    }
}

fn settle<G: Labelled>(
    engine: &mut Engine,
    game: &G,
    tables: &Tables,
    state: &mut G::State,
    Settling { pinned, connected, merges }: Settling,
) -> Settled {
    let traced = engine.is_traced();
    let record = |state: &G::State| {
        traced.then(|| Recorder::new(game.cover(state), |node| game.labels(state, node)))
    };
    let dirty = DirtySet::new(game.players(state));
    let changes = RefCell::new(Changes { shrunk: None, dirty, recorder: record(state) });
    let (mut merger, mut losing, mut in_pieces) = (Merger::default(), 0, false);
    let interlude = &mut |engine: &mut Engine, state: &mut G::State, proved| {
        let mut changes = changes.borrow_mut();
        let mut woken = Vec::new();
        if merges {
            woken = merger.round(engine, game, state, pinned, proved);
        }
        if !woken.is_empty() {
            (changes.shrunk, changes.recorder) = (None, record(state));
            changes.dirty.all();
            return woken;
        } else if !connected || game.status().is_err() {
            return woken;
        }
        let shrunk = changes.shrunk.replace(Vec::new()).filter(|_| !in_pieces);
        let suspect = |l: u32| shrunk.as_ref().is_none_or(|all| all.get(l as usize) == Some(&true));
        let pieces = match shrunk.as_deref() {
            Some([]) => Vec::new(),
            _ => broken_off(tables, |player| game.labels(state, player), suspect, pinned),
        };
        let (may_lose, mut lost) = (losing < LOSING_SPLITS, false);
        in_pieces = false;
        for (label, piece) in pieces {
            if !(may_lose && game.may_split(state, label, &piece)) {
                in_pieces = true;
                continue;
            }
            let payoff = split(game, state, label, &piece, changes.recorder.as_mut());
            piece.iter().for_each(|&player| changes.dirty.note(player, Some(label)));
            engine.credit(if payoff.is_finite() { payoff } else { 0.0 });
            lost |= payoff < 0.0 || !game.always_ends();
            woken.extend(piece.iter().flat_map(|&player| tables.neighbors(player)).chain(&piece));
        }
        losing += usize::from(lost);
        woken
    };
    let mut note = |state: &G::State, player, step: &G::Move, payoff| {
        changes.borrow_mut().note(game, state, player, G::action(step), payoff);
    };
    let mut take_dirty = |state: &G::State| changes.borrow_mut().dirty.take(game, state, tables);
    let hooks = Hooks {
        interlude: Some(interlude),
        watch: (traced || connected || game.is_local()).then_some(&mut note as _),
        take_dirty: game.is_local().then_some(&mut take_dirty as _),
    };
    let stop = engine.rounds(game, state, Turns::new().pinned(pinned), hooks);
    Settled { stop, in_pieces, trace: changes.into_inner().recorder.map(|done| done.trace) }
}

/// Moves a piece of a community to a new label, and returns the sum of the payoffs. A piece that is
/// one player with other labels just gives this one up.
fn split<G: Labelled>(
    game: &G,
    state: &mut G::State,
    from: u32,
    piece: &[u32],
    mut recorder: Option<&mut Recorder>,
) -> f64 {
    let (mut total, mut to) = (0.0, None);
    for &player in piece {
        let (held, before) = (game.labels(state, player).to_vec(), game.utility(state, player));
        let leaves = piece.len() == 1 && held.len() > 1;
        let action = if leaves { Action::Leave(from) } else { Action::toward(from, to) };
        game.apply(state, player, &game.step(state, player, action));
        let (opens, payoff) = (to.is_none(), game.utility(state, player) - before);
        to = game.labels(state, player).iter().copied().find(|label| !held.contains(label));
        if let Some(recorder) = &mut recorder {
            recorder.push(player, [Some(from), to], opens, payoff);
        }
        total += payoff;
    }
    total
}
