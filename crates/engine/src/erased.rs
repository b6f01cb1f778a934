//! A gain without its type, so that the search is compiled once and not for each form of gain.
//!
//! Only the rounds of play are compiled for each form, and those only in this crate.

use std::sync::{Mutex, PoisonError};

use nashnet_graph::Cover;
use nashnet_utility::forms::{Labelled, Level, SummedLevel};
use nashnet_utility::kernel::{Row, Tables, Tally};
use nashnet_utility::{Action, Explanation, Game, GameError, Loss};

use crate::deviation::audit;
use crate::settle::{Settled, Settling};
use crate::{Deviation, Engine, Turns};

/// A [`Level`] of any type that lives for `'g`.
pub type DynLevel<'g> = dyn AnyLevel<'g> + 'g;

/// The methods of a [`Level`], with its states behind pointers.
pub trait AnyLevel<'g>: Sync {
    /// The links between the players.
    fn tables(&self) -> &Tables<'_>;
    /// Whether the potential has a term in totals over all communities.
    fn has_totals(&self) -> bool;
    /// Whether the potential is zero when every node is alone.
    fn alone_pays_nothing(&self) -> bool;
    /// Whether the game of one label a player has an exact potential.
    fn always_ends(&self) -> bool;
    /// Fails if the gain has returned something that is not a number.
    fn status(&self) -> Result<(), GameError>;
    /// The level on which each group, numbered below `count`, is one player.
    fn contract(&self, groups: &[u32], count: usize) -> Box<DynLevel<'g>>;
    /// Plays from one label for each player, and returns the labels reached.
    fn play(&self, labels: Vec<u32>, turns: Turns, engine: &mut Engine) -> Vec<u32>;
    /// The game of one label a player. At least the labels below `count` exist.
    fn partition(&self, labels: Vec<u32>, count: usize) -> Box<dyn Position + '_>;
    /// The game of label sets. Any node that the start leaves out is alone.
    fn label_sets<'s>(
        &'s self,
        loss: &'s dyn Loss,
        start: Option<&Cover>,
    ) -> Result<Box<dyn Position + 's>, GameError>;
}

/// A [`Labelled`] game together with one of its states.
pub trait Position: Send + Sync {
    fn labels(&self, player: u32) -> &[u32];
    fn cover(&self) -> Cover;
    fn utility(&self, player: u32) -> f64;
    fn value(&self) -> f64;
    fn always_ends(&self) -> bool;
    fn status(&self) -> Result<(), GameError>;
    fn best_move(&self, player: u32) -> Option<(Action, f64)>;
    fn explanation(&self, player: u32) -> Explanation;
    fn apply(&mut self, player: u32, action: Action);
    /// In a partition, sums a row's links by label.
    fn tally(&self, row: Row, tally: &mut Tally);
    /// In a partition, the [payoff](Level::payoff) of a move to any label.
    fn payoff(&self, player: u32, to: Option<u32>, links: [i64; 2]) -> f64;
    /// Plays to a checked equilibrium.
    fn settle(&mut self, tables: &Tables, settling: Settling, engine: &mut Engine) -> Settled;
    /// The move that pays most. If that is a merge, it is made.
    fn audit(&mut self, pinned: &[bool], merges: bool) -> Option<Deviation>;
}

impl<'g, L: Level + 'g> AnyLevel<'g> for L {
    fn tables(&self) -> &Tables<'_> {
        Level::tables(self)
    }

    fn has_totals(&self) -> bool {
        Level::has_totals(self)
    }

    fn alone_pays_nothing(&self) -> bool {
        L::ALONE_PAYS_NOTHING
    }

    fn always_ends(&self) -> bool {
        self.game().always_ends()
    }

    fn status(&self) -> Result<(), GameError> {
        self.game().status()
    }

    fn contract(&self, groups: &[u32], count: usize) -> Box<DynLevel<'g>> {
        Box::new(Level::contract(self, groups, count))
    }

    fn play(&self, labels: Vec<u32>, turns: Turns, engine: &mut Engine) -> Vec<u32> {
        let mut state = self.state(labels);
        engine.play_with(&self.game(), &mut state, turns);
        L::into_labels(state)
    }

    fn partition(&self, labels: Vec<u32>, count: usize) -> Box<dyn Position + '_> {
        let count = labels.iter().fold(count, |count, &label| count.max(label as usize + 1));
        let price = |state: &L::State, player, to, links| self.payoff(state, player, to, links);
        let (game, state) = (self.game(), self.state_below(labels, count));
        Box::new(Typed { game, state, price, idle: Mutex::default() })
    }

    fn label_sets<'s>(
        &'s self,
        loss: &'s dyn Loss,
        start: Option<&Cover>,
    ) -> Result<Box<dyn Position + 's>, GameError> {
        let (game, state) = Level::label_sets(self, loss, start)?;
        let price = |_: &_, _, _, _| unreachable!("label sets are no partition");
        Ok(Box::new(Typed { game, state, price, idle: Mutex::default() }))
    }
}

// Another crate that made these pointers itself would compile the rounds again.
impl<'s, 'g> From<&'s Tables<'g>> for &'s DynLevel<'g> {
    #[inline(never)]
    fn from(level: &'s Tables<'g>) -> Self {
        level
    }
}

impl<'s, 'g> From<&'s SummedLevel<'g>> for &'s DynLevel<'g> {
    #[inline(never)]
    fn from(level: &'s SummedLevel<'g>) -> Self {
        level
    }
}

struct Typed<G: Game, P> {
    game: G,
    state: G::State,
    price: P,
    /// The scratch memory that no thread is using.
    idle: Mutex<Vec<G::Scratch>>,
}

impl<G: Game, P> Typed<G, P> {
    fn with_scratch<T>(&self, work: impl FnOnce(&mut G::Scratch) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = idle().pop().unwrap_or_default();
        let result = work(&mut scratch);
        idle().push(scratch);
        result
    }
}

impl<G, P> Position for Typed<G, P>
where
    G: Labelled,
    P: Fn(&G::State, u32, Option<u32>, [i64; 2]) -> f64 + Send + Sync,
{
    fn labels(&self, player: u32) -> &[u32] {
        self.game.labels(&self.state, player)
    }

    fn cover(&self) -> Cover {
        self.game.cover(&self.state)
    }

    fn utility(&self, player: u32) -> f64 {
        self.game.utility(&self.state, player)
    }

    fn value(&self) -> f64 {
        self.game.value(&self.state)
    }

    fn always_ends(&self) -> bool {
        self.game.always_ends()
    }

    fn status(&self) -> Result<(), GameError> {
        self.game.status()
    }

    fn best_move(&self, player: u32) -> Option<(Action, f64)> {
        let (step, payoff) =
            self.with_scratch(|own| self.game.best_move(&self.state, player, own))?;
        Some((G::action(&step), payoff))
    }

    fn explanation(&self, player: u32) -> Explanation {
        self.with_scratch(|own| self.game.explanation(&self.state, player, own))
    }

    fn apply(&mut self, player: u32, action: Action) {
        let step = self.game.step(&self.state, player, action);
        self.game.apply(&mut self.state, player, &step);
    }

    fn tally(&self, row: Row, tally: &mut Tally) {
        tally.reset(row.neighbors().len());
        row.for_each(|other, affinity| tally.add(self.labels(other)[0], affinity));
    }

    fn payoff(&self, player: u32, to: Option<u32>, links: [i64; 2]) -> f64 {
        (self.price)(&self.state, player, to, links)
    }

    fn settle(&mut self, tables: &Tables, settling: Settling, engine: &mut Engine) -> Settled {
        engine.settle(&self.game, tables, &mut self.state, settling)
    }

    fn audit(&mut self, pinned: &[bool], merges: bool) -> Option<Deviation> {
        audit(&self.game, &mut self.state, pinned, merges)
    }
}
