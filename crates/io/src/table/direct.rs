//! The fast path for a table in memory: columns of numbers become edges with no text in between.
//!
//! It takes only tables of which [`Records`] would read every row as a plain edge.

use nashnet_graph::{GraphBuilder, Side};

use super::columns::{Columns, Names};
use super::nodes::Nodes;
use super::records::Records;
use super::typed::{Column, Table};
use crate::error::Result;

/// How many rows have their nodes looked up together.
const BATCH: usize = 1 << 12;

#[derive(Clone, Copy)]
pub(super) struct Direct<'a> {
    ends: [&'a [i64]; 2],
    weights: Option<Column<'a>>,
}

impl<'a> Direct<'a> {
    pub(super) fn of(table: &Table<'a>, records: &Records<'_>) -> Option<Self> {
        let Columns { ends, weight, names, direction, decimal_comma, ref header, .. } =
            records.columns;
        let end = |column: usize| match *table.columns.get(column)? {
            Column::Integers(all) if all.iter().fold(0, |bits, n| bits | n) >= 0 => Some(all),
            _ => None,
        };
        let lowest = if records.options.signed { f64::MIN } else { 0.0 };
        let weights = weight.and_then(|column| table.columns.get(column).copied());
        let valid = match weights {
            None => true,
            Some(Column::Integers(all)) => all.iter().all(|&weight| weight as f64 >= lowest),
            Some(Column::Floats(all)) => all.iter().all(|w| (lowest..=f64::MAX).contains(w)),
            Some(_) => false,
        };
        let plain = names == Names::Columns
            && direction.is_none()
            && !decimal_comma
            && header.body == 2
            && header.names.as_ref().is_some_and(|names| names.len() == table.columns.len());
        if !(valid && plain) {
            return None;
        }
        Some(Self { ends: [end(ends[0])?, end(ends[1])?], weights })
    }

    /// Adds every row but the first.
    pub(super) fn read(
        self,
        sided: bool,
        nodes: &mut Nodes,
        builder: &mut GraphBuilder,
    ) -> Result<()> {
        let [sources, targets] = self.ends;
        // Of each side, the numbers seen so far and their nodes.
        let mut sides = [Side::Left, Side::Right].map(|side| (side, GraphBuilder::new(), vec![]));
        for start in (1..sources.len()).step_by(BATCH) {
            let rows = start..sources.len().min(start + BATCH);
            let pairs: Vec<_> =
                rows.clone().map(|row| [sources[row] as u64, targets[row] as u64]).collect();
            let mut ends = Vec::new();
            if sided {
                for (row, pair) in rows.clone().zip(pairs) {
                    for (number, (side, seen, known)) in pair.into_iter().zip(&mut sides) {
                        let place = seen.add_numbered_node(number)? as usize;
                        if place == known.len() {
                            let node = nodes.node(&number.to_string(), *side, builder);
                            known.push(node.map_err(|error| error.at(row as u64 + 2))?);
                        }
                        ends.push(known[place]);
                    }
                }
            } else {
                ends = builder.add_numbered_nodes(pairs.as_flattened())?;
            }
            for (row, &[from, to]) in rows.zip(ends.as_chunks().0) {
                builder.add_edge(from, to, self.weight(row))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn weight(self, row: usize) -> f64 {
        match self.weights {
            Some(Column::Integers(all)) => all[row] as f64,
            // Adding zero turns -0 into 0.
            Some(Column::Floats(all)) => all[row] + 0.0,
            _ => 1.0,
        }
    }
}
