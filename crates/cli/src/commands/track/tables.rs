//! The three tables that run through a whole series.

use std::collections::HashSet;
use std::fmt::Write;
use std::path::Path;

use nashnet::dynamic::{Communities, Event};
use nashnet::io::csv_cell;

use super::table::{Mark, Table, unquoted};
use crate::Result;

pub(super) const NAMES: [&str; 3] = ["memberships.csv", "communities.csv", "events.csv"];

const HEADERS: [&str; 3] = [
    "time,node,community",
    "time,community,size",
    "time,event,before,after,size_before,size_after",
];

pub(super) struct Tables {
    tables: [Table; 3],
    /// Whether the times are windows, of which the last in the old tables may have been incomplete.
    windowed: bool,
    /// Whether memberships have the column `leaf`.
    has_leaves: bool,
}

impl Tables {
    /// Starts the tables for a run that writes `labels`. With the `saved` marks of a resumed run,
    /// it continues them.
    pub(super) fn open(
        folder: &Path,
        saved: Option<[Mark; 3]>,
        labels: &[String],
        windowed: bool,
        has_leaves: bool,
    ) -> Result<Self> {
        let times: HashSet<_> = labels.iter().map(|label| unquoted(&time_cell(label))).collect();
        let open = |index: usize| -> Result<Table> {
            let more = if index == 0 && has_leaves { ",leaf" } else { "" };
            let (path, header) = (folder.join(NAMES[index]), &format!("{}{more}", HEADERS[index]));
            let Some(marks) = saved else { return Table::create(&path, header) };
            let table = Table::resume(&path, header, marks[index])?;
            table.expect(|time| times.contains(time)).map(|()| table)
        };
        Ok(Self { tables: [open(0)?, open(1)?, open(2)?], windowed, has_leaves })
    }

    pub(super) fn add(
        &mut self,
        label: &str,
        found: &Communities,
        leaf_of: impl Fn(&str) -> Option<u64>,
        events: &[Event],
    ) -> Result<()> {
        let (time, mut texts) = (time_cell(label), [const { String::new() }; 3]);
        let [memberships, communities, changes] = &mut texts;
        for (id, members) in found.iter() {
            writeln!(communities, "{time},{id},{}", members.len())?;
            for name in members {
                write!(memberships, "{time},{},{id}", csv_cell(&name))?;
                match leaf_of(&name).filter(|_| self.has_leaves) {
                    Some(leaf) => writeln!(memberships, ",{leaf}")?,
                    None => writeln!(memberships)?,
                }
            }
        }
        let list = |ids: &[u64]| ids.iter().map(u64::to_string).collect::<Vec<_>>().join(" ");
        for event in events {
            let (before, after) = (list(event.before()), list(event.after()));
            let (kind, was, is) = (event.kind(), event.size_before(), event.size_after());
            writeln!(changes, "{time},{kind},{before},{after},{was},{is}")?;
        }

        // More edges in a window may change its communities, but take no node out of it.
        let time = unquoted(&time);
        for ((table, text), kept) in self.tables.iter_mut().zip(&texts).zip([2, 0, 0]) {
            let was_incomplete = self.windowed && table.ends_at(&time);
            table.add(&time, text, if was_incomplete { kept } else { usize::MAX })?;
        }
        Ok(())
    }

    pub(super) fn marks(&self) -> [Mark; 3] {
        self.tables.each_ref().map(Table::mark)
    }

    /// Leaves the old tables in place if the run stopped before it had written all their rows again.
    pub(super) fn commit(self) -> Result<()> {
        if self.tables.iter().any(Table::has_pending_rows) {
            return Ok(());
        }
        self.tables.into_iter().try_for_each(Table::commit)
    }
}

fn time_cell(label: &str) -> String {
    if label.parse::<f64>().is_ok() { label.into() } else { csv_cell(label).into() }
}
