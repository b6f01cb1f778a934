//! A user's [`Objective`](nashnet_utility::Objective) as the value of a coalition.

use std::sync::OnceLock;

use nashnet_graph::Graph;
use nashnet_utility::GameError;
use nashnet_utility::forms::{DynObjective, SumTables, Units};

use crate::network::Network;
use crate::queue::ByRise;
use crate::totals::{Sums, Totals};
use crate::value::{Terms, Value};

/// Totals in the integers of the objective's affinities, and a cell of at most `N` integers that
/// has its sums. The cell's own inner affinity stays zero.
#[derive(Clone, Copy)]
pub(crate) struct Cell<const N: usize> {
    totals: Totals,
    cell: [i64; N],
}

impl<const N: usize> Default for Cell<N> {
    fn default() -> Self {
        Self { totals: Totals::default(), cell: [0; N] }
    }
}

impl<const N: usize> Sums for Cell<N> {
    const PLAIN: bool = false;

    fn totals(self) -> Totals {
        self.totals
    }

    fn with(totals: Totals, rest: impl FnOnce() -> Self) -> Self {
        Self { totals, ..rest() }
    }

    fn plus(self, other: Self) -> Self {
        let cell = std::array::from_fn(|place| self.cell[place] + other.cell[place]);
        Self { totals: self.totals.plus(other.totals), cell }
    }

    fn minus(self, other: Self) -> Self {
        let cell = std::array::from_fn(|place| self.cell[place] - other.cell[place]);
        Self { totals: self.totals.minus(other.totals), cell }
    }
}

/// An objective in play.
pub(crate) struct SummedValue<'a, const N: usize> {
    objective: Box<dyn DynObjective + 'a>,
    units: Units,
    /// The size and the worth of a coalition whose worth was not finite.
    fault: OnceLock<(u32, f64)>,
}

impl<'a, const N: usize> SummedValue<'a, N> {
    /// The most sums that fit: a cell begins with the inner affinity and the number of nodes.
    pub(crate) const WIDTH: usize = N - 2;

    pub(crate) fn new(
        graph: &'a Graph,
        objective: Box<dyn DynObjective + 'a>,
    ) -> Result<(Self, Network<'a, Cell<N>>), GameError> {
        let (links, units, cells) = SumTables::new(graph, &*objective)?.into_parts();
        let stride = cells.len() / graph.node_count().max(1);
        let node = |node: u32, strength| {
            let mut cell = [0; N];
            cell[..stride].copy_from_slice(&cells[node as usize * stride..][..stride]);
            Cell { totals: Totals { inner: 0.0, volume: strength, size: 1 }, cell }
        };
        let network = Network::of_nodes(links, 1.0, node);
        Ok((Self { objective, units, fault: OnceLock::new() }, network))
    }
}

impl<const N: usize> Value for SummedValue<'_, N> {
    type Sums = Cell<N>;
    type Queue = ByRise;

    fn of(&self, Cell { totals, cell }: Cell<N>, _: Terms) -> f64 {
        let inner = totals.inner as i64 * Units::FINER;
        let worth = self.objective.of(&self.units, &cell, 0, &cell, inner);
        if worth.is_finite() {
            return worth;
        }
        self.fault.get_or_init(|| (totals.size, worth));
        f64::NEG_INFINITY
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.objective.reported()
    }

    fn status(&self) -> Result<(), GameError> {
        self.fault.get().map_or(Ok(()), |(size, worth)| {
            Err(GameError::Conflict(format!(
                "the worth of a coalition of size {size} is {worth}; expected a finite number"
            )))
        })
    }
}
