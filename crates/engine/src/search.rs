//! The stages of a whole method, in their order, for any form of gain.

use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Explanation, GameError, Loss};

use crate::constraints::Problem;
use crate::erased::{DynLevel, Position};
use crate::multilevel::{Grouping, Levels, Multilevel, perturb};
use crate::parallel::par_map;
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

/// A plan on one graph. Its methods take the gain as a level of single nodes.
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
    /// Where a play of nodes ended. The potential is found unless its `value` is known.
    pub(crate) fn at(
        position: &dyn Position,
        settled: Settled,
        value: Option<f64>,
    ) -> Result<Self, GameError> {
        let (value, exact) = (value.unwrap_or_else(|| position.value()), position.always_ends());
        position.status()?;
        Ok(Self { cover: position.cover(), settled, value, exact, levels: None })
    }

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
        match self.levels {
            Some(levels) => outcome.with_groups(levels),
            None => outcome,
        }
    }
}

impl Search<'_> {
    fn is_constrained(&self) -> bool {
        !self.plan.constraints.is_empty()
    }

    /// Each node's label in the start. With overlap it is the first of them.
    fn first_labels(&self) -> Result<Vec<u32>, GameError> {
        let Self { graph, plan, start, .. } = self;
        if plan.overlap { Ok(start.first_labels(graph)) } else { start.labels(graph) }
    }

    /// The game that these communities are a state of, without constraints.
    fn position<'s>(
        &'s self,
        level: &'s DynLevel,
        cover: &Cover,
    ) -> Result<Box<dyn Position + 's>, GameError> {
        if self.plan.overlap {
            require_cover(self.graph, cover)?;
            return level.label_sets(self.loss, Some(cover));
        }
        Ok(level.partition(require_partition(self.graph, cover)?, 0))
    }

    /// Finds communities.
    pub fn play<'s, 'g: 's>(
        &self,
        level: impl Into<&'s DynLevel<'g>>,
        engine: &mut Engine,
    ) -> Result<Played, GameError> {
        match self.is_constrained() {
            true => self.play_constrained(level.into(), engine),
            false => self.play_freely(level.into(), engine),
        }
    }

    fn play_freely(&self, level: &DynLevel, engine: &mut Engine) -> Result<Played, GameError> {
        let Self { plan, start, loss, .. } = *self;
        let (pinned, warm, mut levels, mut labels) = (start.pinned(), start.is_warm(), None, None);
        // If the potential begins at zero, the payoffs add up to it, which saves a pass.
        let from_zero = level.alone_pays_nothing()
            && start.cover().is_none()
            && (!plan.overlap || loss.by_count(1) == Some(0.0));
        let before = engine.progress().gained;
        if let Some(grouping) = plan.grouping.filter(|_| !(warm && plan.polish_only)) {
            let mut search = Multilevel::new(engine, grouping, pinned).refine_all(warm);
            let found = search.improve(level, self.first_labels()?);
            levels = Some(search.into_levels());
            let perturbed = grouping == Grouping::Refined && !warm;
            labels = Some(if perturbed { perturb(level, found, pinned, engine)? } else { found });
        }
        level.status()?;

        let mut position = if plan.overlap {
            let found = labels.map(|labels| start.with_pins(&labels));
            level.label_sets(loss, found.as_ref().or(start.cover()))?
        } else {
            level.partition(labels.map_or_else(|| self.first_labels(), Ok)?, 0)
        };
        let merges = plan.merges != Merges::Never;
        let settling = Settling { pinned, connected: plan.connected, merges };
        let settled = position.settle(level.tables(), settling, engine);
        let value = from_zero.then(|| engine.progress().gained - before);
        Ok(Played { levels, ..Played::at(&*position, settled, value)? })
    }

    /// With overlap, play goes on from a partition, unless the start meets the constraints.
    fn play_constrained(&self, level: &DynLevel, engine: &mut Engine) -> Result<Played, GameError> {
        let Self { plan, start, .. } = *self;
        if engine.is_traced() {
            let conflict = "a trace follows single nodes, so there is none under constraints";
            return Err(GameError::Conflict(conflict.into()));
        }
        let problem = Problem::new(*self, level, false)?;
        let given = start.cover().filter(|_| plan.overlap && start.is_warm());
        let cover = match given.filter(|cover| problem.is_met_by(cover)) {
            Some(cover) => cover.clone(),
            None => {
                let given = start.is_warm().then(|| self.first_labels()).transpose()?;
                let (labels, settled) = problem.solve(given.as_deref(), engine)?;
                if !plan.overlap {
                    return Played::at(&*level.partition(labels, 0), settled, None);
                }
                start.with_pins(&labels)
            }
        };
        level.status()?;
        Problem::new(*self, level, true)?.play_from(&cover, engine)
    }

    /// The move that pays most in these communities, among the nodes that are not pinned.
    pub fn audit<'s, 'g: 's>(
        &self,
        level: impl Into<&'s DynLevel<'g>>,
        cover: &Cover,
    ) -> Result<Option<Deviation>, GameError> {
        if self.is_constrained() {
            return Problem::new(*self, level.into(), self.plan.overlap)?.audit(cover);
        }
        let mut position = self.position(level.into(), cover)?;
        let best = position.audit(self.start.pinned(), self.plan.merges == Merges::Checked);
        position.status().map(|()| best)
    }

    /// Explains each of `nodes`, in their order.
    pub fn explain<'s, 'g: 's>(
        &self,
        level: impl Into<&'s DynLevel<'g>>,
        cover: &Cover,
        nodes: &[u32],
    ) -> Result<Vec<Explanation>, GameError> {
        require_nodes(self.graph, nodes)?;
        if self.is_constrained() {
            return Problem::new(*self, level.into(), self.plan.overlap)?.explain(cover, nodes);
        }
        explain(&*self.position(level.into(), cover)?, nodes)
    }
}

fn explain(position: &dyn Position, nodes: &[u32]) -> Result<Vec<Explanation>, GameError> {
    let all = par_map(nodes.len(), |place| position.explanation(nodes[place]));
    position.status().map(|()| all)
}
