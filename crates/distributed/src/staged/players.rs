//! The nodes, or groups of them, as the players of a method's stages.

use std::rc::Rc;

use nashnet_engine::internal::{Players, Spread, Terms};
use nashnet_utility::Loss;
use nashnet_utility::forms::{DynObjective, SumTables, Units};
use nashnet_utility::kernel::{LabelSets, Links};

use super::context::Context;
use super::reduce::sum_by_label;
use crate::error::Result;
use crate::labels::Labels;
use crate::level::Level;
use crate::net::Mesh;
use crate::payoff::SummedPayoff;
use crate::play::{self, Game, Plan};
use crate::session::{Halt, Session};

/// One process's part of some players.
pub(super) struct Part {
    pub(super) level: Level,
    pub(super) units: Units,
    /// Whether the players are the nodes. If not, a method passes the labels of all.
    pub(super) are_nodes: bool,
}

pub(super) struct Shared<'c, 'a, 's> {
    pub(super) context: &'c Context<'a, 's>,
    pub(super) part: Rc<Part>,
}

impl<'s> Shared<'_, '_, 's> {
    /// Does some work on the game, from the labels that a method has passed.
    fn on_game<T>(
        &self,
        (objective, loss): (&dyn DynObjective, Option<&dyn Loss>),
        labels: &LabelSets,
        work: impl FnOnce(&mut Session<'s>, Game, Labels) -> Result<T, Halt>,
    ) -> Option<T> {
        self.context.attempt(|session| {
            let own = self.part.level.rows.slots.ranges.of(session.mesh.process());
            let own = || labels.cells()[own.start as usize..own.end as usize].into();
            let sets =
                if self.part.are_nodes { labels.clone() } else { LabelSets::single(own(), 0) };
            let labels = Labels::measure(session.mesh, sets)?;
            SummedPayoff::with(&self.part.units, objective, loss, |payoff| {
                work(session, Game { level: &self.part.level, payoff }, labels)
            })?
        })
    }

    /// The labels of the rows, as a method is to get them.
    fn give(&self, mesh: &mut Mesh, labels: &Labels) -> Result<Vec<u32>> {
        let own = labels.only().to_vec();
        Ok(if self.part.are_nodes { own } else { mesh.gather(&own)?.concat() })
    }

    fn play(
        &self,
        game: (&dyn DynObjective, Option<&dyn Loss>),
        plan: Plan,
        given: &LabelSets,
    ) -> LabelSets {
        let played = self.on_game(game, given, |session, game, start| {
            if self.part.are_nodes {
                return Ok(session.play(game, plan, &start)?.labels.sets);
            }
            let labels = session.play_aside(game, plan, &start)?;
            Ok(LabelSets::single(self.give(session.mesh, &labels)?, 0))
        });
        played.unwrap_or_else(|| given.clone())
    }
}

impl Spread for Shared<'_, '_, '_> {
    fn linked(&self) -> usize {
        let rows = &self.part.level.rows;
        let own = rows.slots.rows().filter(|&row| !rows.range(row).is_empty()).count();
        self.context.attempt(|session| Ok(session.mesh.sum(own as u64)?)).unwrap_or(0) as usize
    }

    fn search(&self, objective: &dyn DynObjective, labels: Vec<u32>, refine: bool) -> Vec<u32> {
        let plan = Plan::Cycle { warm: refine };
        self.play((objective, None), plan, &LabelSets::single(labels, 0)).cells().into()
    }

    fn components(&self) -> Vec<u32> {
        let level = &self.part.level;
        let found = self.context.attempt(|session| {
            let linked = level.with_links(session.mesh.process(), |_, _, affinity| affinity != 0);
            let together = |count| Labels::one_each(vec![0; count], 1);
            let slots = &linked.rows.slots;
            let pieces = play::split(session.mesh, &linked, &together(slots.ids().len()))?;
            Ok(self.give(session.mesh, &pieces.unwrap_or_else(|| together(slots.rows().len())))?)
        });
        let count = if self.part.are_nodes {
            level.rows.slots.rows().len()
        } else {
            level.node_count() as usize
        };
        found.unwrap_or_else(|| vec![0; count])
    }

    fn polish(
        &self,
        objective: &dyn DynObjective,
        loss: Option<&dyn Loss>,
        labels: &LabelSets,
    ) -> LabelSets {
        self.play((objective, loss), Plan::Nodes, labels)
    }

    fn settle(
        &self,
        objective: &dyn DynObjective,
        loss: Option<&dyn Loss>,
        labels: &LabelSets,
    ) -> (LabelSets, f64, bool) {
        let played = self.on_game((objective, loss), labels, |session, game, start| {
            session.play(game, Plan::Settle { connected: true }, &start)
        });
        played.map_or_else(
            || (labels.clone(), 0.0, false),
            |end| (end.labels.sets, end.potential, end.in_pieces),
        )
    }

    fn potential(&self, objective: &dyn DynObjective, loss: &dyn Loss, labels: &LabelSets) -> f64 {
        let value = self.on_game((objective, Some(loss)), labels, |session, game, labels| {
            Ok(play::State::new(session.mesh, game, &labels)?.potential(session.mesh, game)?)
        });
        value.unwrap_or(0.0)
    }

    fn communities(
        &self,
        objective: &dyn DynObjective,
        labels: &LabelSets,
    ) -> Vec<(f64, Vec<f64>)> {
        let cells = self.on_game((objective, None), labels, |session, game, labels| {
            Ok(play::State::new(session.mesh, game, &labels)?.all_cells(session.mesh)?)
        });
        let real = |cell: &[i64]| {
            let (inner, sums) = self.part.units.real(cell);
            (inner, sums.to_vec())
        };
        let nothing = vec![0; self.part.level.width];
        cells.as_ref().unwrap_or(&nothing).chunks(self.part.level.width).map(real).collect()
    }

    fn contract(
        &self,
        objective: &dyn DynObjective,
        labels: &mut Vec<u32>,
    ) -> (Players<'static>, usize) {
        let (given, units) = (LabelSets::single(labels.clone(), 0), self.part.units.clone());
        let done = self.on_game((objective, None), &given, |session, game, own| {
            let (mesh, rows) = (&mut *session.mesh, &self.part.level.rows);
            let known = Labels::one_each(rows.spread(mesh, |row| own.only()[row])?, own.limit);
            let pieces = play::split(mesh, game.level, &known)?.unwrap_or(own);
            let groups = play::renumber(mesh, &pieces)?;
            let (level, alone) = play::contract(mesh, game, &groups, &groups)?;
            let players = if play::is_small(&level) {
                let (whole, _) = play::gather(mesh, &level, &alone)?;
                Players::Whole(SumTables::of_links(whole.links, whole.cells, units)?.into())
            } else {
                Players::Spread(Rc::new(Part { level, units, are_nodes: false }))
            };
            Ok((self.give(mesh, &groups)?, (players, groups.limit as usize)))
        });
        let contracted;
        (*labels, contracted) = done.unwrap_or_else(|| {
            let one = Links { offsets: vec![0, 0], ..Links::default() };
            let cell = Units::cell(self.part.units.sums.iter().map(|_| 0)).collect();
            let tables = SumTables::of_links(one, cell, self.part.units.clone());
            let tables = tables.expect("one player with no links has a scale");
            (vec![0; labels.len()], (Players::Whole(tables.into()), 1))
        });
        contracted
    }

    fn sum_terms(&self, labels: &[u32], count: usize, width: usize, terms: &Terms) -> Vec<f64> {
        let sums = self.context.attempt(|session| {
            let own = self.part.level.rows.slots.ranges.of(session.mesh.process());
            let own = own.start as usize..own.end as usize;
            let labels = if self.part.are_nodes { labels } else { &labels[own] };
            let known = self.part.level.rows.spread(session.mesh, |row| labels[row])?;
            let mut all = vec![0.0; labels.len() * width];
            for (row, out) in all.chunks_mut(width).enumerate() {
                terms(self.part.level.row(row), &known, labels[row], out);
            }
            Ok(sum_by_label(
                session.mesh,
                (labels, count),
                (&all, width),
                self.part.level.node_count(),
            )?)
        });
        sums.unwrap_or_else(|| vec![0.0; count * width])
    }
}
