//! The game whose players are each node's roles as a sender and as a receiver.

use nashnet_engine::stages::{Plan, Played, Search};
use nashnet_engine::{Deviation, Engine, Start, Stop, Turns, best_deviation, require_nodes};
use nashnet_graph::{Cover, Graph};
use nashnet_utility::kernel::{Kernel, PartitionGame, PartitionState, Tables};
use nashnet_utility::{Explanation, GameError, Linear, Pairwise, Potential};
use rayon::prelude::*;

use crate::SenderReceiver;
use crate::sender_receiver::ByNode;

/// How often a folded cover is read back and played on. It is seldom needed more than once.
const MAX_UNFOLDINGS: usize = 20;

pub(crate) struct Roles<'a> {
    graph: &'a Graph,
    form: &'a SenderReceiver,
    tables: Tables<'a>,
}

impl<'a> Roles<'a> {
    pub(crate) fn new(
        graph: &'a Graph,
        form: &'a SenderReceiver,
        gain: &dyn Pairwise,
    ) -> Result<Self, GameError> {
        Ok(Self { graph, form, tables: Tables::new(form.graph(), &ByNode(gain, form))? })
    }

    /// The roles' state in a cover of the nodes.
    fn state(&self, cover: &Cover) -> Result<PartitionState, GameError> {
        Ok(PartitionGame::new(&self.tables).state(self.form.unfold(
            self.graph,
            &self.tables,
            cover,
        )?))
    }

    /// Returns communities of roles. Folding forgets which of a node's communities it sends in. So
    /// that the result can be checked from the folded cover alone, roles play on until that cover
    /// reads back as an equilibrium.
    pub(crate) fn play(&self, plan: &Plan, engine: &mut Engine) -> Result<Played, GameError> {
        let (given, game) = (engine.start(self.graph)?, PartitionGame::new(&self.tables));
        let cover = given.cover().map(|cover| self.state(cover)).transpose()?;
        let cover = cover.map(|state| state.to_cover());
        let start = &Start::for_players(cover, given.pinned().repeat(2), given.is_warm());
        let search = Search { graph: self.form.graph(), plan, loss: &Linear::default(), start };
        let mut played = search.play(&self.tables, engine)?;
        for _ in 0..MAX_UNFOLDINGS {
            let folded = self.form.fold(&played.cover)?;
            let mut state = self.state(&folded.sorted())?;
            if played.settled.stop.is_early()
                || best_deviation(&game, &state, start.pinned()).is_none()
            {
                return Ok(played);
            }
            played.settled.stop =
                engine.play_with(&game, &mut state, Turns::new().pinned(start.pinned()));
            (played.cover, played.value) = (state.to_cover(), game.potential(&state));
        }
        if !played.settled.stop.is_early() {
            played.settled.stop = Stop::Unchecked;
        }
        Ok(played)
    }

    pub(crate) fn audit(
        &self,
        cover: &Cover,
        start: &Start,
    ) -> Result<Option<Deviation>, GameError> {
        let game = PartitionGame::new(&self.tables);
        let best = best_deviation(&game, &self.state(cover)?, &start.pinned().repeat(2));
        Ok(best.map(|(role, step, payoff)| Deviation::Node {
            node: self.form.node(role),
            action: step.action(),
            payoff,
        }))
    }

    pub(crate) fn explain(
        &self,
        cover: &Cover,
        nodes: &[u32],
    ) -> Result<Vec<Explanation>, GameError> {
        require_nodes(self.graph, nodes)?;
        let (game, state) = (PartitionGame::new(&self.tables), self.state(cover)?);
        let explain = |kernel: &mut Kernel, &node: &u32| {
            let (mut gain, mut moves) = (0.0, Vec::new());
            for role in self.form.roles(node) {
                let part = game.explain(&state, role, kernel);
                gain += part.gain();
                moves.extend_from_slice(part.alternatives());
            }
            Explanation::new(node, gain, 0.0, moves)
        };
        Ok(nodes.par_iter().map_init(Kernel::default, explain).collect())
    }
}
