//! A gain on a shard, as the integers that one machine would make of it.

use std::rc::Rc;

use nashnet_engine::internal::Numbers;
use nashnet_utility::forms::{DynObjective, Units};
use nashnet_utility::kernel::{Grid, Scale};
use nashnet_utility::{GameError, NodeFacts, Pairwise};

use crate::error::{Error, Result};
use crate::hash::mix;
use crate::level::{Level, Store};
use crate::load::Shard;
use crate::net::Mesh;
use crate::rows::Weights;
use crate::wire::{Wire, fields};

/// The number by which a gain knows the node with each name.
pub(crate) type Numbering<'a> = dyn Fn(&str) -> u32 + 'a;

/// Asks gains about the nodes and links of a shard.
pub(crate) struct Tabulator<'a> {
    shard: &'a Shard,
    /// Each slot's number, unless it is its id.
    numbers: Option<Vec<u32>>,
}

/// A gain's answers about one process's rows.
struct Answers {
    affinities: Weights,
    /// `width` for each row.
    numbers: Vec<f64>,
    width: usize,
    /// A hash of them, and a sum of hashes that is zero over all processes if the two ends of each
    /// link were given the same affinity.
    fingerprint: u64,
    balance: u64,
}

impl<'a> Tabulator<'a> {
    pub(crate) fn new(
        mesh: &mut Mesh,
        shard: &'a Shard,
        numbering: Option<&Numbering>,
    ) -> Result<Self> {
        let spread = |number: &Numbering| shard.rows.spread(mesh, |r| number(&shard.names.name(r)));
        Ok(Self { shard, numbers: numbering.map(spread).transpose()? })
    }

    /// Also returns a hash of all that the gain said, which tells it from another.
    pub(crate) fn pairwise(
        &self,
        mesh: &mut Mesh,
        gain: &dyn Pairwise,
    ) -> Result<(Level, Scale, u64)> {
        let both = |facts: &NodeFacts| [gain.mass(facts), gain.in_mass(facts)];
        let answers = self.ask(gain, 2, |_, facts, out| out.copy_from_slice(&both(facts)))?;
        self.require(&answers, "mass", "a finite number, zero or more", 0.0)?;
        let (graph, affinities) = (&self.shard.graph, grid(mesh, answers.affinities.iter())?);
        let masses = grid(mesh, answers.numbers.iter().copied())?;
        let scale = Scale::new(gain, graph, affinities, masses)?;
        let penalty = if graph.total_weight == 0.0 { 0.0 } else { gain.penalty(graph) };
        let rates = digest(0, [penalty, gain.unit(graph)]);
        let fingerprint = self.agree(mesh, &answers, |facts| digest(rates, both(facts)))? ^ rates;
        let cells = answers.numbers.iter().map(|&mass| masses.round(mass)).collect();
        Ok((self.level(&answers.affinities, affinities, cells, 2), scale, fingerprint))
    }

    /// The same for a summed gain.
    pub(crate) fn summed(
        &self,
        mesh: &mut Mesh,
        gain: &dyn DynObjective,
    ) -> Result<(Level, Units, u64)> {
        gain.accepts(&self.shard.graph)?;
        let numbers = |_: &[f64], facts: &NodeFacts, out: &mut [f64]| gain.numbers(facts, out);
        let answers = self.ask(&*gain.links(), gain.width(), numbers)?;
        let (level, units) = self.round_sums(mesh, &answers)?;
        let pair = |row| gain.of(&units, level.cell(row), 1, level.cell(row), 0).to_bits();
        let own = level.rows.slots.rows().map(pair).map(mix).fold(0, u64::wrapping_add);
        let sample: Vec<i64> = level.cells.iter().copied().take(level.width).collect();
        let samples = mesh.gather(&sample)?.concat();
        let pairs = samples.chunks(level.width).map(|cell| gain.of(&units, cell, 1, cell, 0));
        let worths = digest(0, pairs);
        let fingerprint = self.agree(mesh, &answers, |facts| {
            let mut numbers = vec![0.0; gain.width()];
            gain.numbers(facts, &mut numbers);
            digest(worths, numbers)
        })?;
        Ok((level, units, fingerprint ^ mesh.sum(own)?))
    }

    /// The same with an objective's affinities, but other numbers than its own.
    pub(crate) fn given(
        &self,
        mesh: &mut Mesh,
        gain: &dyn DynObjective,
        numbers: &Numbers,
    ) -> Result<(Level, Units)> {
        let numbers =
            |links: &[f64], facts: &NodeFacts, out: &mut [f64]| numbers(facts, links, out);
        self.round_sums(mesh, &self.ask(&*gain.links(), gain.width(), numbers)?)
    }

    /// A level of the right shape for a gain, which nobody will play.
    pub(crate) fn blank(&self, gain: &dyn DynObjective) -> (Level, Units) {
        let units = Units { graph: self.shard.graph, inner: 1.0, sums: vec![1.0; gain.width()] };
        let width = Units::cell(units.sums.iter().map(|_| 0)).count();
        let (rows, affinities) = (Rc::clone(&self.shard.rows), Store::Ones(0));
        (Level { rows, affinities, cells: Vec::new(), width, links: 0 }, units)
    }

    fn round_sums(&self, mesh: &mut Mesh, answers: &Answers) -> Result<(Level, Units)> {
        self.require(answers, "summed number", "a finite number", f64::MIN)?;
        let (Answers { numbers, width, .. }, inner) =
            (answers, grid(mesh, answers.affinities.iter())?);
        let column = |place| grid(mesh, numbers.iter().skip(place).step_by(*width).copied());
        let grids = (0..*width).map(column).collect::<Result<Vec<_>>>()?;
        let cell = |row: usize| {
            let own = numbers[row * width..].iter().zip(&grids);
            Units::cell(own.map(|(&number, grid)| grid.round(number)))
        };
        let cells = self.shard.rows.slots.rows().flat_map(cell).collect();
        let sums = grids.iter().map(Grid::unit).collect();
        let units = Units { graph: self.shard.graph, inner: inner.unit(), sums };
        let width = Units::cell(grids.iter().map(|_| 0)).count();
        Ok((self.level(&answers.affinities, inner, cells, width), units))
    }

    fn numbers(&self) -> &[u32] {
        self.numbers.as_deref().unwrap_or(self.shard.rows.slots.ids())
    }

    fn facts(&self, row: usize) -> NodeFacts {
        let (shard, mut facts) = (self.shard, NodeFacts::default());
        facts.node = self.numbers()[shard.rows.slots.slot_of_row(row) as usize];
        (facts.degree, facts.self_loop) = (shard.degree(row), shard.self_loop(row));
        (facts.flow, facts.side) = (shard.flows(row).map(Into::into), shard.names.side(row));
        facts
    }

    /// `numbers` is given a row's affinities and facts.
    fn ask(
        &self,
        links: &dyn Pairwise,
        width: usize,
        numbers: impl Fn(&[f64], &NodeFacts, &mut [f64]),
    ) -> Result<Answers> {
        let (shard, slots, known_as) = (self.shard, &self.shard.rows.slots, self.numbers());
        let (affinities, all) = (Weights::default(), vec![0.0; width * slots.rows().len()]);
        let mut answers = Answers { affinities, numbers: all, width, fingerprint: 0, balance: 0 };
        let (mut others, mut values) = (Vec::new(), Vec::new());
        for row in slots.rows() {
            let (facts, own_slot) = (self.facts(row), slots.slot_of_row(row));
            others.clear();
            others.extend(shard.rows.neighbors(row).iter().map(|&slot| known_as[slot as usize]));
            values.clear();
            values.extend(others.iter().zip(shard.links(row)).map(|(&other, (_, weight))| {
                links.affinity(facts.node.min(other), facts.node.max(other), weight)
            }));
            let out = &mut answers.numbers[row * width..][..width];
            numbers(&values, &facts, out);
            let mut hash = digest(0, out.iter().copied());
            for (&slot, &affinity) in shard.rows.neighbors(row).iter().zip(&values) {
                if !affinity.is_finite() {
                    return Err(self.refusal(
                        row,
                        "affinity on a link",
                        affinity,
                        "a finite number",
                    ));
                }
                let link = mix(affinity.to_bits());
                let signed = if slot > own_slot { link } else { link.wrapping_neg() };
                answers.balance = answers.balance.wrapping_add(signed);
                hash = hash.rotate_left(7).wrapping_add(link);
                answers.affinities.push(affinity);
            }
            let hash = mix(hash ^ u64::from(slots.id_of_row(row)));
            answers.fingerprint = answers.fingerprint.wrapping_add(hash);
        }
        Ok(answers)
    }

    /// Refuses a number that is not finite, or is below `least`.
    fn require(
        &self,
        Answers { numbers, width, .. }: &Answers,
        what: &'static str,
        expected: &'static str,
        least: f64,
    ) -> Result<()> {
        match numbers.iter().position(|number| !(least..f64::INFINITY).contains(number)) {
            Some(place) => Err(self.refusal(place / width, what, numbers[place], expected)),
            None => Ok(()),
        }
    }

    fn refusal(&self, row: usize, what: &'static str, value: f64, expected: &'static str) -> Error {
        GameError::Value { what, node: self.shard.names.name(row).into(), value, expected }.into()
    }

    /// Checks that the processes' gains agree on each link, and in `hash` on one node from each
    /// process. Returns the fingerprint of all answers.
    fn agree(
        &self,
        mesh: &mut Mesh,
        answers: &Answers,
        hash: impl Fn(&NodeFacts) -> u64,
    ) -> Result<u64> {
        let first = self.shard.rows.slots.rows().take(1);
        let samples = mesh.gather(&first.map(|row| self.facts(row)).collect::<Vec<_>>())?;
        let samples = samples.into_iter().flatten();
        let own = samples.fold(0, |all, facts| mix(all ^ hash(&facts)));
        let all = mesh.gather(&(own, answers.balance, answers.fingerprint))?;
        let balance = all.iter().map(|one| one.1).fold(0, u64::wrapping_add);
        if balance != 0 || all.iter().any(|one| one.0 != own) {
            return Err(Error::Setting("the processes were not all given the same gain".into()));
        }
        Ok(all.iter().map(|one| one.2).fold(0, u64::wrapping_add))
    }

    fn level(&self, values: &Weights, grid: Grid, cells: Vec<i64>, width: usize) -> Level {
        let mut affinities = Store::Ones(0);
        match values.common().map(|value| grid.round(value)) {
            Some(1) => affinities = Store::Ones(self.shard.rows.targets.len()),
            _ => values.iter().for_each(|value| affinities.push(grid.round(value))),
        }
        let (rows, links) = (Rc::clone(&self.shard.rows), self.shard.links);
        Level { rows, affinities, cells, width, links }
    }
}

fn digest(start: u64, values: impl IntoIterator<Item = f64>) -> u64 {
    values.into_iter().fold(start, |hash, value| mix(hash ^ value.to_bits()))
}

fn grid(mesh: &mut Mesh, values: impl Iterator<Item = f64> + Clone) -> Result<Grid> {
    let mut failure = None;
    let grid = Grid::shared(values, |own| {
        let all = if failure.is_none() { mesh.gather(&<(_, _, _)>::from(own)) } else { Ok(vec![]) };
        all.map_err(|error| failure = Some(error)).into_iter().flatten().map(Into::into).collect()
    });
    failure.map_or(Ok(grid), Err)
}

fields!(NodeFacts: node, degree, self_loop, flow, side);

impl Wire for Option<[f64; 2]> {
    fn put(&self, out: &mut Vec<u8>) {
        (self.is_some(), <(_, _)>::from(self.unwrap_or_default())).put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        <(bool, (f64, f64))>::take(input).map(|(is_some, pair)| is_some.then(|| pair.into()))
    }
}
