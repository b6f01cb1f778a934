//! The stages of a whole method, in their order, for any form of gain.

use nashnet_graph::{Cover, Graph};
use nashnet_utility::forms::{Labelled, Level};
use nashnet_utility::kernel::Tables;
use nashnet_utility::{Explanation, Game, GameError, Loss};
use rayon::prelude::*;

use crate::constraints::{Problem, Restricted};
use crate::deviation::best_deviation_listing;
use crate::groups::paying_merge;
use crate::multilevel::{Grouping, Levels, Multilevel, perturb};
use crate::settle::{Settled, Settling};
use crate::{Constraints, Deviation, Engine, Outcome, Start};
use crate::{require_cover, require_nodes, require_partition};

/// Whether whole communities may merge in the last stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Merges {
    /// They may not.
    #[default]
    Never,
    /// They may, but a check looks only at single moves.
    Played,
    /// They may, and a merge that pays is a deviation.
    Checked,
}

/// Which stages a method has.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The multilevel search that play begins with, if any.
    pub grouping: Option<Grouping>,
    /// Whether that search is left out when a start is given.
    pub polish_only: bool,
    /// Whether nodes hold sets of labels.
    pub overlap: bool,
    /// Whether communities in several pieces are split.
    pub connected: bool,
    /// Merges. Under constraints they are left to a multilevel search.
    pub merges: Merges,
    /// What the communities must satisfy.
    pub constraints: Constraints,
}

/// A plan on one graph. Its methods take the gain as a [`Level`] of single nodes.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// The graph.
    pub graph: &'a Graph,
    /// The stages.
    pub plan: &'a Plan,
    /// The loss for label sets.
    pub loss: &'a dyn Loss,
    /// The start and the pins.
    pub start: &'a Start,
}

/// Where a search ended.
#[derive(Clone, Debug)]
pub struct Played {
    /// The communities, in the order of their labels.
    pub cover: Cover,
    /// The last stage's report.
    pub settled: Settled,
    /// The potential if it is `exact`, and otherwise the sum of all utilities.
    pub value: f64,
    /// Whether the game has an exact potential.
    pub exact: bool,
    /// The groups of the multilevel search, if there was one.
    pub levels: Option<Levels>,
}

impl Played {
    /// The outcome, with its potential, hierarchy, trace and notes.
    pub fn outcome(self, engine: &Engine) -> Outcome {
        let Settled { stop, in_pieces, trace } = self.settled;
        let mut outcome = engine.outcome(self.cover, stop).with_trace(trace);
        outcome = if self.exact {
            outcome.with_potential(self.value)
        } else {
            outcome.with_rank(self.value)
        };
        if in_pieces {
            let note = "some communities are not connected: the constraints or the gain keep their \
                        pieces together";
            outcome = outcome.with_note(note);
        }
        let Some(levels) = self.levels.map(std::sync::Arc::new) else { return outcome };
        let counted = levels.clone();
        outcome
            .with_hierarchy_of(move |cover| levels.within(cover))
            .with_level_counts(move |cover| counted.counts(cover))
    }
}

/// Something to do with the game of the last stage, in some state.
trait Stage {
    type Output;

    fn run<G: Labelled>(
        self,
        game: &G,
        state: G::State,
        tables: &Tables,
    ) -> Result<Self::Output, GameError>;
}

impl Search<'_> {
    fn is_constrained(&self) -> bool {
        !self.plan.constraints.is_empty()
    }

    fn problem<'s, L: Level + 's>(&'s self, level: &L) -> Result<Problem<'s>, GameError> {
        let multilevel = self.plan.grouping.is_some() || self.plan.merges != Merges::Never;
        Problem::new(self.graph, level, &self.plan.constraints, self.start.pins(), multilevel)
    }

    /// Each node's label in the start. With overlap it is the first of them.
    fn first_labels(&self) -> Result<Vec<u32>, GameError> {
        let Self { graph, plan, start, .. } = self;
        if plan.overlap { Ok(start.first_labels(graph)) } else { start.labels(graph) }
    }

    /// Runs a stage on the game of label sets.
    fn on_sets<L: Level, S: Stage>(
        &self,
        level: &L,
        cover: Option<&Cover>,
        stage: S,
    ) -> Result<S::Output, GameError> {
        let (game, state) = level.label_sets(self.loss, cover)?;
        match cover.filter(|_| self.is_constrained()) {
            Some(cover) => {
                let (game, state) =
                    Restricted::new(self.graph, &self.plan.constraints, cover, (game, state))?;
                stage.run(&game, state, level.tables())
            }
            None => stage.run(&game, state, level.tables()),
        }
    }

    /// Runs a stage on the game that these communities are a state of, if nodes are its players.
    fn on_cover<L: Level, S: Stage>(
        &self,
        level: &L,
        cover: &Cover,
        stage: S,
    ) -> Result<S::Output, GameError> {
        if self.plan.overlap {
            require_cover(self.graph, cover)?;
            return self.on_sets(level, Some(cover), stage);
        }
        stage.run(&level.game(), level.state(require_partition(self.graph, cover)?), level.tables())
    }

    /// Finds communities.
    pub fn play<L: Level>(&self, level: &L, engine: &mut Engine) -> Result<Played, GameError> {
        let Self { plan, start, .. } = *self;
        let (pinned, warm, mut levels) = (start.pinned(), start.is_warm(), None);
        let from_zero = L::ALONE_PAYS_NOTHING
            && start.cover().is_none()
            && (!plan.overlap || self.loss.by_count(1) == Some(0.0));
        let mut zero = from_zero.then(|| engine.progress().gained);
        let mut merges = plan.merges != Merges::Never;
        let labels = if self.is_constrained() {
            if engine.is_traced() {
                let conflict = "a trace follows single nodes, so there is none under constraints";
                return Err(GameError::Conflict(conflict.into()));
            }
            (zero, merges) = (None, false);
            let problem = self.problem(level)?;
            if plan.overlap && warm && start.cover().is_some_and(|cover| problem.is_met_by(cover)) {
                None
            } else {
                let given = warm.then(|| self.first_labels()).transpose()?;
                let (labels, settled) = problem.solve(given.as_deref(), plan.connected, engine)?;
                if !plan.overlap {
                    let (game, cover) = (level.game(), start.with_pins(&labels));
                    let (value, exact) = (game.value(&level.state(labels)), game.always_ends());
                    return game.status().map(|()| Played { cover, settled, value, exact, levels });
                }
                Some(labels)
            }
        } else if let Some(grouping) = plan.grouping.filter(|_| !(warm && plan.polish_only)) {
            let mut search = Multilevel::new(engine, grouping, pinned).refine_all(warm);
            let labels = search.improve(level, self.first_labels()?);
            levels = Some(search.into_levels());
            let perturbed = grouping == Grouping::Refined && !warm;
            Some(if perturbed { perturb(level, labels, pinned, engine)? } else { labels })
        } else {
            None
        };
        level.game().status()?;

        let settling = Settling { pinned, connected: plan.connected, merges };
        let finish = Finish { engine, settling, zero };
        let played = if plan.overlap {
            let found = labels.map(|labels| start.with_pins(&labels));
            self.on_sets(level, found.as_ref().or(start.cover()), finish)
        } else {
            let labels = labels.map_or_else(|| self.first_labels(), Ok)?;
            finish.run(&level.game(), level.state(labels), level.tables())
        };
        Ok(Played { levels, ..played? })
    }

    /// The move that pays most in these communities, among the nodes that are not pinned.
    pub fn audit<L: Level>(
        &self,
        level: &L,
        cover: &Cover,
    ) -> Result<Option<Deviation>, GameError> {
        if self.is_constrained() && !self.plan.overlap {
            return self.problem(level)?.audit(cover);
        }
        let merges = self.plan.merges == Merges::Checked && !self.is_constrained();
        self.on_cover(level, cover, Audit { pinned: self.start.pinned(), merges })
    }

    /// Explains each of `nodes`, in their order.
    pub fn explain<L: Level>(
        &self,
        level: &L,
        cover: &Cover,
        nodes: &[u32],
    ) -> Result<Vec<Explanation>, GameError> {
        require_nodes(self.graph, nodes)?;
        if self.is_constrained() && !self.plan.overlap {
            return self.problem(level)?.explain(cover, nodes);
        }
        self.on_cover(level, cover, Explain(nodes))
    }
}

struct Finish<'a> {
    engine: &'a mut Engine,
    settling: Settling<'a>,
    /// The engine's sum of payoffs when the potential was zero, if it was. That saves a pass.
    zero: Option<f64>,
}

impl Stage for Finish<'_> {
    type Output = Played;

    fn run<G: Labelled>(
        self,
        game: &G,
        mut state: G::State,
        tables: &Tables,
    ) -> Result<Played, GameError> {
        let settled = self.engine.settle(game, tables, &mut state, self.settling);
        let value = self
            .zero
            .map_or_else(|| game.value(&state), |zero| self.engine.progress().gained - zero);
        game.status()?;
        Ok(Played {
            cover: game.cover(&state),
            settled,
            value,
            exact: game.always_ends(),
            levels: None,
        })
    }
}

/// Moves are listed unless a node has more labels than this.
const LISTED: usize = 256;

struct Audit<'a> {
    pinned: &'a [bool],
    merges: bool,
}

impl Stage for Audit<'_> {
    type Output = Option<Deviation>;

    fn run<G: Labelled>(
        self,
        game: &G,
        mut state: G::State,
        _: &Tables,
    ) -> Result<Self::Output, GameError> {
        // Each neighbour of a hub with thousands of labels would list them all.
        let lists =
            (0..game.players(&state) as u32).all(|p| game.labels(&state, p).len() <= LISTED);
        let single = best_deviation_listing(game, &state, self.pinned, lists)
            .map(|(node, step, payoff)| Deviation::Node { node, action: G::action(&step), payoff });
        let merge = self.merges.then(|| paying_merge(game, &mut state, self.pinned)).flatten();
        let best = single
            .into_iter()
            .chain(merge)
            .reduce(|a, b| if b.payoff() > a.payoff() { b } else { a });
        game.status().map(|()| best)
    }
}

struct Explain<'a>(&'a [u32]);

impl Stage for Explain<'_> {
    type Output = Vec<Explanation>;

    fn run<G: Labelled>(
        self,
        game: &G,
        state: G::State,
        _: &Tables,
    ) -> Result<Self::Output, GameError> {
        let explain =
            |scratch: &mut G::Scratch, &node: &u32| game.explanation(&state, node, scratch);
        let all = self.0.par_iter().map_init(G::Scratch::default, explain).collect();
        game.status().map(|()| all)
    }
}
