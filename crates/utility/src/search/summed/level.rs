//! Any gain that is not pairwise, as a level of the shared search.

use std::sync::{Arc, OnceLock};

use nashnet_graph::{Cover, Graph};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::addends::{Addend, DynObjective};
use super::game::SummedGame;
use super::state::{SummedState, inner_affinities};
use super::switches::Switch;
use super::tables::{SumTables, TermTables};
use super::term::Term;
use super::turn::{Change, with_turn};
use super::units::{INNER, NODES};
use super::view::Player;
use crate::kernel::{Tables, Tally};
use crate::labels::LabelSets;
use crate::objective::Overlap;
use crate::profile::Memberships;
use crate::search::called::Called;
use crate::search::level::{Labelled, Level};
use crate::search::payoff::Payoff;
use crate::{Gain, GameError, Loss};

/// A gain's summed terms with their tables, and the part of it that is called for each move.
#[derive(Clone)]
pub struct SummedLevel<'a> {
    pub(super) tables: Arc<SumTables<'a>>,
    pub(super) terms: Vec<Term<'a>>,
    pub(super) called: Option<(&'a Graph, Called<'a>)>,
    /// Shared with the levels above, so that a failure on any is seen on the first.
    pub(super) failure: Arc<OnceLock<GameError>>,
}

/// Makes levels on which the whole gain is called for each move.
pub struct GeneralLevel;

impl GeneralLevel {
    /// The level of single nodes.
    #[allow(clippy::new_ret_no_self)]
    pub fn new<'a>(
        graph: &'a Graph,
        gain: &'a dyn Gain,
        loss: &'a dyn Loss,
    ) -> Result<SummedLevel<'a>, GameError> {
        SummedLevel::calling(graph, Called::new(gain, loss), &[])
    }
}

impl<'a> SummedLevel<'a> {
    /// The objective must give the affinities, numbers, entries and keys' terms that the tables were
    /// made from. Of a sum it may leave out the last terms.
    pub fn new(tables: Arc<SumTables<'a>>, objective: &'a dyn DynObjective) -> Self {
        Self::of(tables, &objective.addends(), None, Arc::default())
    }

    /// The level of single nodes for a gain and a loss that are called, plus some summed terms.
    pub(crate) fn calling(
        graph: &'a Graph,
        called: Called<'a>,
        addends: &[Addend<'a>],
    ) -> Result<Self, GameError> {
        let (tables, failure) =
            (SumTables::of_addends(graph, addends, true)?, called.failure.clone());
        Ok(Self::of(tables.into(), addends, Some((graph, called)), failure))
    }

    fn of(
        tables: Arc<SumTables<'a>>,
        addends: &[Addend<'a>],
        called: Option<(&'a Graph, Called<'a>)>,
        failure: Arc<OnceLock<GameError>>,
    ) -> Self {
        assert!(addends.len() <= tables.terms.len(), "tables for every term");
        // Every term must offer the same moves.
        let Overlap { least_neighbors, single_switches, .. } =
            addends.first().map(Addend::overlap).unwrap_or_default();
        let term = |(&addend, own): (&Addend<'a>, &Arc<TermTables<'a>>)| Term {
            addend,
            tables: own.clone(),
            overlap: Overlap { least_neighbors, single_switches, ..addend.overlap() },
            totals: addend.objective.totals_width(),
            shares_links: Arc::ptr_eq(&own.links, &tables.links) && own.entries.is_none(),
            failure: failure.clone(),
        };
        Self {
            terms: addends.iter().zip(&tables.terms).map(term).collect(),
            tables,
            called,
            failure,
        }
    }

    /// The term that is the whole gain, unless that is sparse.
    #[inline(always)]
    pub(super) fn only_term(&self) -> Option<&Term<'a>> {
        self.terms
            .first()
            .filter(|one| self.terms.len() == 1 && one.shares_links && self.called.is_none())
    }

    /// The part of the gain that is called, with the nodes as it sees them.
    #[inline(always)]
    pub(super) fn calls<'s>(
        &'s self,
        state: &'s SummedState,
    ) -> Option<(&'s Called<'a>, (&'s Graph, &'s Memberships))> {
        let (graph, called) = self.called.as_ref()?;
        Some((called, (graph, state.nodes.as_deref()?)))
    }

    /// Whether others hold a player's one label.
    pub(super) fn has_company(&self, state: &SummedState, player: u32) -> bool {
        let own = state.labels.cells()[player as usize];
        match self.calls(state) {
            Some((called, (_, nodes))) => {
                nodes.members[own as usize].len() > called.members(&player).len()
            }
            None => self.terms.first().is_some_and(|term| {
                state.terms[0].cells().cell(own)[NODES] > term.tables.cell(player)[NODES]
            }),
        }
    }

    /// What a move pays. If a part of the gain is called, the player must hold one label and keep one.
    #[inline(always)]
    pub(super) fn price(&self, state: &SummedState, player: u32, change: &Change) -> f64 {
        let (action, inner) = (change.action, &change.inner[..]);
        let mut payoff = Payoff::default().plus(change.terms, 0.0);
        let (mover, new) = ((player, state.labels.get(player)), state.labels.label_count());
        for (term, view) in self.terms.iter().zip(state.views()) {
            let (own, mut trial) =
                (term.inner(view, player, action, inner), term.trial(view.1, payoff));
            let change = (action, own.as_deref().unwrap_or(inner));
            term.shifts(mover, change, new, |shift| trial.shift(shift));
            payoff = trial.payoff();
        }
        let Some((called, nodes)) = self.calls(state) else { return payoff.get() };
        let mut moves = [(action, payoff)];
        with_turn(|turn| called.price_switches(nodes, player, &mut moves, &mut turn.calls));
        moves[0].1.get()
    }

    /// The tables.
    pub fn sum_tables(&self) -> &Arc<SumTables<'a>> {
        &self.tables
    }

    /// Each community's label, and the first term's inner affinity and sums.
    pub fn communities<'s>(
        &'s self,
        state: &'s SummedState,
    ) -> impl Iterator<Item = (u32, f64, SmallVec<[f64; 8]>)> + Clone {
        let cells = state.terms[0].cells();
        let labels = (0..state.labels.label_count()).filter(move |&l| cells.cell(l)[NODES] > 0);
        labels.map(move |label| {
            let (inner, sums) = self.tables.units().real(cells.cell(label));
            (label, inner, sums)
        })
    }

    /// The nodes of a partition that have enough neighbours in another community to join it too.
    pub fn on_borders(&self, state: &SummedState) -> Vec<u32> {
        const RUN: u32 = 4096;
        let (links, labels) = (&self.tables.links, state.labels.cells());
        let nodes = labels.len() as u32;
        let run = |(tally, met): &mut (Tally, Vec<(u32, i64)>), run: u32| {
            let is_on_border = |&node: &u32| {
                links.prefetch_in_order(node, labels);
                let (neighbors, own, mut len) = (links.neighbors(node), labels[node as usize], 0);
                met.resize(met.len().max(neighbors.len()), (0, 1));
                for &other in neighbors {
                    met[len].0 = labels[other as usize];
                    len += usize::from(labels[other as usize] != own);
                }
                tally.reset(len);
                tally.add_all(&met[..len]);
                tally.sums().any(|sum| sum.1 >= self.terms[0].overlap.least_neighbors.into())
            };
            (run * RUN..nodes.min((run * RUN).saturating_add(RUN))).filter(is_on_border).collect()
        };
        let runs = (0..nodes.div_ceil(RUN)).into_par_iter().map_init(Default::default, run);
        runs.collect::<Vec<Vec<u32>>>().concat()
    }

    /// The first term's worth of `cell + sign · part` with `links` more inner affinity, within the
    /// bound on copies, or zero after recording that it is not finite.
    #[inline(always)]
    pub fn worth(&self, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64 {
        self.terms[0].worth(cell, sign, part, links)
    }

    /// Fails if any worth was not finite, or any gain or loss no number.
    pub fn status(&self) -> Result<(), GameError> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    /// What a player adds to the first term's cell of each label that it holds, with its links to the
    /// neighbours that `labels` gives a label in common.
    #[inline]
    pub fn parts<'l>(
        &self,
        Player { row, cell, held }: Player,
        labels: impl Fn(u32) -> &'l [u32],
        mut visit: impl FnMut(u32, &[i64]),
    ) {
        let mut part = self.terms[0].part(cell, held.len());
        for (&label, inner) in held.iter().zip(inner_affinities(row, held, labels)) {
            part[INNER] = cell[INNER] + inner;
            visit(label, &part);
        }
    }
}

impl Level for SummedLevel<'_> {
    type State = SummedState;
    type Sets<'s>
        = SummedGame<'s>
    where
        Self: 's;

    fn tables(&self) -> &Tables<'_> {
        &self.tables.links
    }

    fn has_totals(&self) -> bool {
        self.terms.iter().any(|term| term.totals > 0)
    }

    fn game(&self) -> impl Labelled<State = SummedState> {
        SummedGame::one_label(self)
    }

    fn label_sets<'s>(
        &'s self,
        loss: &'s dyn Loss,
        start: Option<&Cover>,
    ) -> Result<(SummedGame<'s>, SummedState), GameError> {
        let labels = LabelSets::new(self.tables.links.node_count(), start);
        Ok((SummedGame::new(self, loss)?, self.state_of(labels)))
    }

    fn contract(&self, groups: &[u32], count: usize) -> Self {
        let addends: Vec<_> = self.terms.iter().map(|term| term.addend).collect();
        let tables = self.tables.contract_addends(&addends, groups, count);
        let called = self.called.as_ref().map(|(graph, called)| (*graph, called.contract(groups)));
        Self::of(tables.into(), &addends, called, self.failure.clone())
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

    fn payoff(&self, state: &SummedState, player: u32, to: Option<u32>, links: [i64; 2]) -> f64 {
        let from = state.labels.cells()[player as usize];
        self.price(state, player, &Switch { from, to, links }.into())
    }
}
