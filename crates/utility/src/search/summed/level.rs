//! An objective as a level of the shared search.

use nashnet_graph::Cover;

use super::label_sets::SummedSets;
use super::one_label::OneLabel;
use super::state::{SummedLevel, SummedState};
use super::switches::Switch;
use crate::kernel::Tables;
use crate::labels::LabelSets;
use crate::search::level::{Labelled, Level};
use crate::{Action, Game, GameError, Groups, Loss};

impl Level for SummedLevel<'_> {
    type State = SummedState;
    type Sets<'s>
        = SummedSets<'s>
    where
        Self: 's;

    fn tables(&self) -> &Tables<'_> {
        &self.tables.links
    }

    fn has_totals(&self) -> bool {
        !self.is_local()
    }

    fn game(&self) -> impl Labelled<State = SummedState> {
        OneLabel(self)
    }

    fn label_sets<'s>(
        &'s self,
        loss: &'s dyn Loss,
        start: Option<&Cover>,
    ) -> Result<(SummedSets<'s>, SummedState), GameError> {
        let labels = LabelSets::new(self.tables.links.node_count(), start);
        Ok((SummedSets::new(self, loss)?, self.state_of(labels)))
    }

    fn contract(&self, groups: &[u32], count: usize) -> Self {
        let tables = self.tables.contract_for(self.objective, groups, count);
        Self::reporting_to(&self.failure, tables.into(), self.objective)
    }

    fn state_below(&self, labels: Vec<u32>, count: usize) -> SummedState {
        self.state_of(LabelSets::single(labels, count))
    }

    #[inline]
    fn labels(state: &SummedState) -> &[u32] {
        state.labels.cells()
    }

    fn into_labels(state: SummedState) -> Vec<u32> {
        state.labels.into_cells()
    }

    #[inline]
    fn payoff(&self, state: &SummedState, player: u32, to: Option<u32>, links: [i64; 2]) -> f64 {
        let from = state.labels.cells()[player as usize];
        self.switch_payoff(state, player, Switch { from, to, links })
    }

    fn put(&self, state: &mut SummedState, player: u32, to: u32) {
        let (game, from) = (OneLabel(self), state.labels.cells()[player as usize]);
        game.apply(state, player, &game.step(state, player, Action::Switch { from, to }));
    }
}
