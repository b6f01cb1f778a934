use std::sync::Arc;

use nashnet_graph::Graph;
use rayon::prelude::*;

use super::addends::{Addend, DynObjective};
use super::entries::{Entries, total};
use super::erased::Erased;
use super::units::{INNER, SUMS, Units};
use crate::kernel::{Grid, Links, Tables, prefetch};
use crate::{GameError, GraphFacts, NodeFacts, Potts};

/// An objective's affinities and numbers on one graph, in integers. They serve any objective that
/// gives the same ones, so a model can be fitted again without reading the graph.
#[derive(Clone, Debug)]
pub struct SumTables<'g> {
    /// The links that guide the search. Terms whose affinities are the same integers share them.
    pub(super) links: Arc<Tables<'g>>,
    pub(super) terms: Vec<Arc<TermTables<'g>>>,
}

#[derive(Clone, Debug)]
pub(super) struct TermTables<'g> {
    pub(super) links: Arc<Tables<'g>>,
    pub(super) units: Units,
    cells: Vec<i64>,
    /// Where each player's cell is, if players with equal numbers share one.
    places: Vec<u32>,
    /// If the objective is sparse, its entries and their terms.
    pub(super) entries: Option<Entries>,
}

impl<'g> SumTables<'g> {
    /// Asks the objective about every node and link, and refuses a value that is not finite.
    pub fn new(graph: &'g Graph, objective: &dyn DynObjective) -> Result<Self, GameError> {
        let addends = objective.addends();
        Self::of_addends(graph, &addends, addends.is_empty())
    }

    /// The first term's links guide the search, or else the graph's `weights`.
    pub(super) fn of_addends(
        graph: &'g Graph,
        addends: &[Addend],
        weights: bool,
    ) -> Result<Self, GameError> {
        let guide = weights.then(|| Tables::guide(graph, &Potts::new(0.0)?).map(Arc::new));
        let (mut guide, mut terms) = (guide.transpose()?, Vec::new());
        for addend in addends {
            let term = TermTables::new(graph, addend, guide.as_ref())?;
            guide.get_or_insert_with(|| term.links.clone());
            terms.push(term.into());
        }
        Ok(Self { links: guide.expect("a term or the weights"), terms })
    }

    /// The tables of players that were gathered from elsewhere, each with its cell.
    pub fn of_links(links: Links, cells: Vec<i64>, units: Units) -> Result<Self, GameError> {
        let inner = cells.iter().step_by(SUMS + units.sums.len()).map(|sum| sum / Units::FINER);
        let links = Arc::new(Tables::guide_of(links, inner, &units.graph)?);
        Ok(Self { terms: vec![TermTables::of_cells(links.clone(), cells, units).into()], links })
    }

    /// What the first term's integers stand for.
    pub fn units(&self) -> &Units {
        &self.terms[0].units
    }

    /// Its affinities, what its integers stand for, and the players' cells one after another.
    pub fn into_parts(self) -> (Tables<'g>, Units, Vec<i64>) {
        let (units, cells) = (self.units().clone(), self.terms[0].all_cells());
        drop(self.terms);
        (Arc::unwrap_or_clone(self.links), units, cells)
    }

    /// Each group of players, numbered below `count`, as one player. A sparse term that is not finite
    /// counts as zero here, and is reported by the first state that is made on the result.
    #[must_use]
    pub fn contract_for(
        &self,
        sum: &dyn DynObjective,
        groups: &[u32],
        count: usize,
    ) -> SumTables<'static> {
        self.contract_addends(&sum.addends(), groups, count)
    }

    pub(super) fn contract_addends(
        &self,
        addends: &[Addend],
        groups: &[u32],
        count: usize,
    ) -> SumTables<'static> {
        let (links, inside) = contract_links(&self.links, groups, count);
        let contract = |(place, term): (usize, &Arc<TermTables>)| {
            let is_shared = Arc::ptr_eq(&term.links, &self.links);
            let own = (!is_shared).then(|| contract_links(&term.links, groups, count));
            let (links, inside) = own.as_ref().map_or((&links, &inside), |own| (&own.0, &own.1));
            let (mut cells, stride) = (vec![0; count * term.stride()], term.stride());
            for (player, &group) in (0..).zip(groups) {
                add(&mut cells[group as usize * stride..], 1, term.cell(player));
            }
            cells
                .chunks_mut(stride)
                .zip(inside)
                .for_each(|(cell, &links)| Units::enclose(cell, links));
            let entries = term.entries.as_ref().map(|entries| {
                let sparse = addends[place].sparse.expect("the objective of these tables");
                entries.contract(groups, count, &entries.rates.terms(sparse, drop))
            });
            TermTables::of_cells(links.clone(), cells, term.units.clone()).with(entries).into()
        };
        SumTables { terms: self.terms.iter().enumerate().map(contract).collect(), links }
    }
}

impl<'g> TermTables<'g> {
    fn new(
        graph: &'g Graph,
        addend: &Addend,
        guide: Option<&Arc<Tables<'g>>>,
    ) -> Result<Self, GameError> {
        let objective = addend.objective;
        addend.accepts(&GraphFacts::of(graph))?;
        let entries = addend.sparse.map(|sparse| Entries::new(graph, sparse)).transpose()?;
        let own = Tables::guide(graph, &*objective.links())?;
        let inner =
            entries.as_ref().map_or(own.scale().affinity_unit, |entries| entries.rates.term);
        let same = guide.filter(|guide| entries.is_some() || guide.has_links_of(&own));
        let links = same.cloned().unwrap_or_else(|| own.into());
        let (width, (places, values)) = (objective.width(), numbers(graph, objective)?);
        let of = |cell: u32, sum: usize| values[cell as usize * width + sum];
        let column = |sum| Grid::new(places.iter().map(move |&cell| of(cell, sum)));
        let grids: Vec<Grid> = (0..width).into_par_iter().map(column).collect();
        let count = places.iter().max().map_or(0, |&last| last + 1);
        let mut cells = Vec::with_capacity(count as usize * (SUMS + width));
        for cell in 0..count {
            cells.extend(Units::cell((0..width).map(|sum| grids[sum].round(of(cell, sum)))));
        }
        let sums = grids.iter().map(|grid| grid.unit).collect();
        let units = Units { graph: GraphFacts::of(graph), inner, sums };
        Ok(Self { links, units, cells, places, entries: None }.with(entries))
    }

    /// Takes entries, and puts the sum of each player's terms in its cell.
    fn with(mut self, entries: Option<Entries>) -> Self {
        let Some(entries) = entries else { return self };
        let (mut cells, stride) = (self.all_cells(), self.stride());
        for (player, cell) in (0..).zip(cells.chunks_mut(stride)) {
            cell[INNER] = Units::FINER * total(entries.of(player).map(|entry| entry.1));
        }
        (self.cells, self.places, self.entries) = (cells, Vec::new(), Some(entries));
        self
    }

    /// The tables in which each player has a cell of its own.
    fn of_cells(links: Arc<Tables<'g>>, cells: Vec<i64>, units: Units) -> Self {
        Self { links, units, cells, places: Vec::new(), entries: None }
    }

    fn all_cells(&self) -> Vec<i64> {
        (0..self.links.node_count() as u32).flat_map(|player| self.cell(player)).copied().collect()
    }

    /// The length of a player's cell.
    #[inline(always)]
    pub(super) fn stride(&self) -> usize {
        SUMS + self.units.sums.len()
    }

    /// Starts to load a player's cell, or where it is.
    #[inline(always)]
    pub(super) fn prefetch(&self, player: u32) {
        match self.places.is_empty() {
            true => prefetch(&self.cells, player as usize * self.stride()),
            false => prefetch(&self.places, player as usize),
        }
    }

    #[inline(always)]
    pub(super) fn cell(&self, player: u32) -> &[i64] {
        let place = self.places.get(player as usize).copied().unwrap_or(player);
        &self.cells[place as usize * self.stride()..][..self.stride()]
    }
}

/// The links between the groups, and the affinity of those inside each.
fn contract_links(fine: &Tables, groups: &[u32], count: usize) -> (Arc<Tables<'static>>, Vec<i64>) {
    let links = fine.contract(groups, count);
    let strengths = |links: &Tables| -> Vec<i64> {
        let players = (0..links.node_count() as u32).into_par_iter().with_min_len(4096);
        players.map(|player| links.row(player).affinity_to(|_| true)).collect()
    };
    // Links that no longer leave a group are inside it, once from each end.
    let mut inside: Vec<i64> = strengths(&links).into_iter().map(|outer| -outer).collect();
    for (&group, strength) in groups.iter().zip(strengths(fine)) {
        inside[group as usize] += strength;
    }
    inside.iter_mut().for_each(|twice| *twice /= 2);
    (links.into(), inside)
}

/// Each node's place in a list of rows of numbers, and those rows. Numbers such as degrees repeat, so
/// a node takes an earlier row if a small cache remembers an equal one.
fn numbers(graph: &Graph, objective: &dyn Erased) -> Result<(Vec<u32>, Vec<f64>), GameError> {
    const AT_ONCE: usize = 1 << 16;
    let (count, width) = (graph.node_count(), objective.width());
    if width == 0 {
        return Ok((vec![0; count], Vec::new()));
    }
    let (mut places, mut rows, mut fresh) = (Vec::with_capacity(count), Vec::new(), Vec::new());
    let mut cache = [0u32; 4096];
    for first in (0..count).step_by(AT_ONCE) {
        fresh.resize(AT_ONCE.min(count - first) * width, 0.0);
        fresh.par_chunks_mut(width).with_min_len(4096).enumerate().for_each(|(node, out)| {
            objective.numbers(&NodeFacts::of(graph, (first + node) as u32), out);
        });
        if let Some(at) = fresh.iter().position(|value| !value.is_finite()) {
            let (node, value) = (graph.name((first + at / width) as u32).into(), fresh[at]);
            let (what, expected) = ("summed number", "a finite number");
            return Err(GameError::Value { what, node, value, expected });
        }
        for row in fresh.chunks(width) {
            let mix = |hash: u64, number: &f64| {
                (hash.rotate_left(26) ^ number.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            };
            let place = &mut cache[(row.iter().fold(0, mix) >> 52) as usize];
            if rows.get(*place as usize * width..(*place as usize + 1) * width) != Some(row) {
                *place = (rows.len() / width) as u32;
                rows.extend_from_slice(row);
            }
            places.push(*place);
        }
    }
    Ok((places, rows))
}

/// Adds `sign · part` to the front of `cell`.
#[inline(always)]
pub(crate) fn add(cell: &mut [i64], sign: i64, part: &[i64]) {
    cell.iter_mut().zip(part).for_each(|(sum, part)| *sum += sign * part);
}
