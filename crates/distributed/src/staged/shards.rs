//! The graph as a method of several stages sees it.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use nashnet_engine::internal::{Finished, Numbers, Players, Shards, Spread, Staged};
use nashnet_engine::{Cancel, Engine, Options};
use nashnet_graph::Graph;
use nashnet_utility::GraphFacts;
use nashnet_utility::forms::DynObjective;

use super::context::Context;
use super::players::{Part, Shared};
use super::reduce::{add_tables, most_common, select};
use crate::load::Shard;
use crate::payoff::Tabulator;
use crate::session::{Halt, Session};

/// Runs a method on this process's shard.
pub(crate) fn play(
    session: &mut Session,
    shard: &Shard,
    method: &dyn Staged,
) -> Result<Finished, Halt> {
    let (rows, cancel) = (shard.rows.slots.rows(), Cancel::new());
    let linked = rows.clone().filter(|&row| shard.links(row).any(|link| link.1 != 0.0)).count();
    let first = |has: &dyn Fn(usize) -> bool| rows.clone().take(1).any(has).into();
    let [linked, directed, bipartite] = session.mesh.sums([
        linked as u64,
        first(&|row| shard.flows(row).is_some()),
        first(&|row| shard.names.side(row).is_some()),
    ])?;
    let own = shard.rows.slots.ranges.of(session.mesh.process());
    let mut engine =
        Engine::new(&Options::new().seed(session.seed).threads(1).cancel(cancel.clone()))?;
    let tabulator = Tabulator::new(session.mesh, shard, None)?;
    let context = Context { session: RefCell::new(session), halt: RefCell::default(), cancel };
    let (linked, directed, bipartite) = (linked as usize, directed > 0, bipartite > 0);
    let graph = Sharded { context, shard, tabulator, own, linked, directed, bipartite };
    let finished = method.play_shards(&graph, &mut engine);
    graph.context.halt.into_inner().map_or_else(|| Ok(finished?), Err)
}

struct Sharded<'a, 's> {
    context: Context<'a, 's>,
    shard: &'a Shard,
    tabulator: Tabulator<'a>,
    own: Range<u32>,
    linked: usize,
    directed: bool,
    bipartite: bool,
}

impl Sharded<'_, '_> {
    /// The row, the slot and the weight of each link to a lower id whose weight is not zero.
    fn links(&self) -> impl Iterator<Item = (usize, u32, f64)> {
        let slots = &self.shard.rows.slots;
        slots.rows().flat_map(move |row| {
            let lower =
                self.shard.links(row).take_while(move |link| link.0 < slots.slot_of_row(row));
            lower.filter(|link| link.1 != 0.0).map(move |(slot, weight)| (row, slot, weight))
        })
    }
}

impl Shards for Sharded<'_, '_> {
    fn facts(&self) -> GraphFacts {
        self.shard.graph
    }

    fn is_directed(&self) -> bool {
        self.directed
    }

    fn is_bipartite(&self) -> bool {
        self.bipartite
    }

    fn own_nodes(&self) -> Range<u32> {
        self.own.clone()
    }

    fn linked_nodes(&self) -> usize {
        self.linked
    }

    fn count_links(
        &self,
        labels: Option<&[u32]>,
        classes: usize,
        class: &dyn Fn(f64, bool) -> usize,
    ) -> Vec<u64> {
        let counts = self.context.attempt(|session| {
            let spread = |own: &[u32]| self.shard.rows.spread(session.mesh, |row| own[row]);
            let (known, mut counts) = (labels.map(spread).transpose()?, vec![0; classes]);
            self.links().for_each(|(row, slot, weight)| {
                let both = labels.zip(known.as_ref());
                let is_inside = both.is_some_and(|(own, known)| own[row] == known[slot as usize]);
                counts[class(weight, is_inside)] += 1;
            });
            Ok(add_tables(session.mesh, &counts)?.into_iter().map(|count| count as u64).collect())
        });
        counts.unwrap_or_else(|| vec![0; classes])
    }

    /// The bits of positive numbers are in the order of their values.
    fn select_weights(&self, places: &[usize]) -> Vec<f64> {
        let weights = self.context.attempt(|session| {
            let common = self.links().next().and(self.shard.weights.common());
            let all =
                session.mesh.gather(&(self.links().next().is_none(), common.unwrap_or(0.0)))?;
            let mut commons = all.into_iter().filter(|one| !one.0).map(|one| one.1);
            if let Some(first) = commons.next().filter(|&w| w > 0.0 && commons.all(|v| v == w)) {
                return Ok(vec![first; places.len()]);
            }
            let mut sorted: Vec<u64> = self.links().map(|link| link.2.to_bits()).collect();
            sorted.sort_unstable();
            Ok(select(session.mesh, &sorted, places)?.into_iter().map(f64::from_bits).collect())
        });
        weights.unwrap_or_else(|| vec![1.0; places.len()])
    }

    fn gather(&self, most_ends: usize) -> Option<Graph> {
        if self.shard.links > most_ends as u64 {
            return None;
        }
        self.context.attempt(|session| {
            let (rows, slots) = (&self.shard.rows, &self.shard.rows.slots);
            let of_row = |row| {
                let ends = rows
                    .neighbors(row)
                    .iter()
                    .map(move |&slot| (slots.id_of_row(row), slots.ids()[slot as usize]));
                ends.filter(|(own, other)| other < own)
            };
            let own: Vec<(u32, u32)> = slots.rows().flat_map(of_row).collect();
            let all = session.mesh.gather(&own)?.into_iter().flatten();
            Ok(Graph::from_edges(self.shard.graph.node_count, all)?)
        })
    }

    fn nodes(&self, objective: &dyn DynObjective, numbers: &Numbers) -> Players<'static> {
        let context = &self.context;
        let tabulated =
            context.attempt(|s| Ok(self.tabulator.given(s.mesh, objective, numbers)?));
        let (level, units) = tabulated.unwrap_or_else(|| self.tabulator.blank(objective));
        Players::Spread(Rc::new(Part { level, units, are_nodes: true }))
    }

    fn open(&self, players: &Rc<dyn Any>) -> Box<dyn Spread + '_> {
        let part = Rc::clone(players).downcast().expect("these shards made the players");
        Box::new(Shared { context: &self.context, part })
    }

    fn parents(&self, fine: &[u32], count: usize, coarse: &[u32]) -> Vec<u32> {
        let parents = self.context.attempt(|s| Ok(most_common(s.mesh, (fine, count), coarse)?));
        parents.unwrap_or_else(|| vec![0; count])
    }

    fn any(&self, own: bool) -> bool {
        self.context.attempt(|session| Ok(session.mesh.sum(own.into())? > 0)).unwrap_or(false)
    }
}
