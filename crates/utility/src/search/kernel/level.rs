//! A pairwise gain as a level of the shared search.

use nashnet_graph::Cover;

use super::{CoverGame, CoverState, Kernel, PartitionGame, PartitionState, Step, Tables};
use crate::search::level::{Labelled, Level};
use crate::{Action, Explanation, GameError, Groups, Loss, Potential};

impl Level for Tables<'_> {
    type State = PartitionState;
    type Sets<'s>
        = CoverGame<'s>
    where
        Self: 's;

    const ALONE_PAYS_NOTHING: bool = true;

    fn tables(&self) -> &Tables<'_> {
        self
    }

    fn game(&self) -> impl Labelled<State = PartitionState> {
        PartitionGame::new(self)
    }

    fn label_sets<'s>(
        &'s self,
        loss: &'s dyn Loss,
        start: Option<&Cover>,
    ) -> Result<(CoverGame<'s>, CoverState), GameError> {
        let game = CoverGame::new(self, loss)?.may_go_alone();
        let state = game.state(start);
        Ok((game, state))
    }

    fn contract(&self, groups: &[u32], count: usize) -> Self {
        Tables::contract(self, groups, count)
    }

    fn state_below(&self, labels: Vec<u32>, count: usize) -> PartitionState {
        PartitionGame::new(self).state_below(labels, count)
    }

    #[inline]
    fn labels(state: &PartitionState) -> &[u32] {
        state.labels()
    }

    fn into_labels(state: PartitionState) -> Vec<u32> {
        state.into_labels()
    }

    #[inline]
    fn payoff(&self, state: &PartitionState, player: u32, to: Option<u32>, links: [i64; 2]) -> f64 {
        let action = Action::toward(state.labels()[player as usize], to);
        let step = Step::new(action, links[1] - links[0]);
        self.scale.real(self.scale.payoff(step, self.mass(player), |label| state.volume(label)))
    }
}

macro_rules! labelled {
    ($game:ident, $state:ident) => {
        impl Labelled for $game<'_> {
            fn is_local(&self) -> bool {
                true
            }

            fn action(step: &Step) -> Action {
                step.action()
            }

            fn explanation(&self, state: &$state, node: u32, kernel: &mut Kernel) -> Explanation {
                self.explain(state, node, kernel)
            }

            fn value(&self, state: &$state) -> f64 {
                self.potential(state)
            }
        }
    };
}

labelled!(PartitionGame, PartitionState);
labelled!(CoverGame, CoverState);

impl Groups for PartitionGame<'_> {
    fn labels<'s>(&self, state: &'s PartitionState, node: u32) -> &'s [u32] {
        std::slice::from_ref(&state.labels()[node as usize])
    }

    fn neighbors<'s>(&'s self, _: &PartitionState, node: u32) -> &'s [u32] {
        self.tables.neighbors(node)
    }

    fn step(&self, _: &PartitionState, _: u32, action: Action) -> Step {
        Step::new(action, 0)
    }
}

impl Groups for CoverGame<'_> {
    fn labels<'s>(&self, state: &'s CoverState, node: u32) -> &'s [u32] {
        state.labels(node)
    }

    fn neighbors<'s>(&'s self, _: &CoverState, node: u32) -> &'s [u32] {
        self.tables.neighbors(node)
    }

    fn step(&self, _: &CoverState, _: u32, action: Action) -> Step {
        Step::new(action, 0)
    }
}
