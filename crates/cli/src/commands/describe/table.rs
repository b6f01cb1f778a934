//! The rows of `describe` as text, CSV and JSON.

use std::io::{self, Write};

use nashnet::io::{csv_cell, quote_name};
use nashnet::metrics::{Description, Trait};
use nashnet::{Cover, Graph, Stability};
use serde_json::{Value, json};

use crate::facts::{Facts, number};

/// How many members and traits fit a line of text.
const SHOWN: usize = 3;

pub(super) struct Table<'a> {
    pub(super) graph: &'a Graph,
    pub(super) cover: &'a Cover,
    pub(super) rows: &'a [Description],
    pub(super) stability: Option<&'a Stability>,
}

#[derive(serde::Serialize)]
pub(super) struct Json {
    communities: Vec<Facts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resampling: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nodes: Option<Vec<Facts>>,
}

/// The fewest and the most communities in a run.
pub(super) fn community_counts(stability: &Stability) -> [usize; 2] {
    let counts = || stability.runs().iter().map(Cover::community_count);
    [counts().min(), counts().max()].map(Option::unwrap_or_default)
}

impl Table<'_> {
    fn stability(&self, community: usize) -> Option<f64> {
        self.stability.map(|all| all.communities()[community])
    }

    fn members(&self, row: &Description) -> Vec<String> {
        row.best_connected.iter().map(|&node| self.graph.name(node).into()).collect()
    }

    pub(super) fn json(&self) -> Json {
        let of_trait = |Trait { attribute, value, inside, overall, evidence, .. }: &Trait| {
            json!({
                "attribute": attribute, "value": value, "inside": inside, "overall": overall,
                "evidence": evidence,
            })
        };
        let community = |(community, row): (usize, &Description)| {
            let mut facts = Facts::default();
            facts.add("community", community);
            facts.add("description", row.label(self.graph));
            facts.add("size", row.size);
            facts.add("inner_weight", row.inner_weight);
            facts.add("density", row.density);
            facts.add("conductance", row.conductance);
            facts.add("stability", self.stability(community));
            facts.add("nearest", row.nearest.map(|nearest| nearest.0));
            facts.add("weight_to_nearest", row.nearest.map(|nearest| nearest.1));
            facts.add("best_connected", self.members(row));
            facts.add("traits", row.traits.iter().map(of_trait).collect::<Vec<_>>());
            facts
        };
        let resampling = |all: &Stability| {
            let [fewest, most] = community_counts(all);
            json!({
                "runs": all.runs().len(), "mean_stability": all.mean(), "verdict": all.verdict(),
                "fewest_communities": fewest, "most_communities": most,
            })
        };
        let node = |all: &Stability, node| {
            let mut facts = Facts::default();
            facts.add("node", self.graph.name(node));
            facts.add("stability", all.of_node(node));
            facts
        };
        Json {
            communities: self.rows.iter().enumerate().map(community).collect(),
            resampling: self.stability.map(resampling),
            nodes: self.stability.map(|all| self.graph.nodes().map(|v| node(all, v)).collect()),
        }
    }

    pub(super) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let numbers = "community,size,inner_weight,density,conductance,stability";
        writeln!(out, "{numbers},nearest,weight_to_nearest,best_connected,traits")?;
        for (community, row) in self.rows.iter().enumerate() {
            write!(out, "{community},{},{}", row.size, row.inner_weight)?;
            let nearest = [row.nearest.map(|near| near.0.into()), row.nearest.map(|near| near.1)];
            for value in
                [row.density, row.conductance, self.stability(community)].iter().chain(&nearest)
            {
                write!(out, ",{}", value.map(|value| value.to_string()).unwrap_or_default())?;
            }
            for list in [self.members(row), row.traits.iter().map(Trait::to_string).collect()] {
                let cell = if list.is_empty() {
                    "".into()
                } else {
                    csv_cell(&list.join(" | ")).into_owned()
                };
                write!(out, ",{cell}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// A row for each node and each of its communities.
    pub(super) fn write_nodes(&self, stability: &Stability, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "node,community,stability")?;
        for node in self.graph.nodes() {
            let (name, share) = (self.graph.name(node), stability.of_node(node).unwrap_or(0.0));
            for community in self.cover.memberships(node) {
                writeln!(out, "{},{community},{share}", csv_cell(&name))?;
            }
        }
        Ok(())
    }

    /// Numbers stand to the right in their columns and words to the left. An empty column is left out.
    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let share = |value: Option<f64>| value.map(|x| format!("{x:.3}")).unwrap_or_default();
        let cells = |(community, row): (usize, &Description)| {
            let members = self.members(row);
            let members: Vec<_> = members.iter().take(SHOWN).map(|name| quote_name(name)).collect();
            [
                community.to_string(),
                row.size.to_string(),
                number(row.inner_weight),
                share(row.density),
                share(row.conductance),
                share(self.stability(community)),
                row.nearest.map(|nearest| nearest.0.to_string()).unwrap_or_default(),
                members.join(", "),
                row.traits.iter().take(SHOWN).map(worded).collect::<Vec<_>>().join(", "),
            ]
        };
        const WORDS: usize = 7;
        let header = [
            "community",
            "size",
            "weight",
            "density",
            "conductance",
            "stability",
            "nearest",
            "best connected",
            "over-represented",
        ];
        let rows: Vec<_> = self.rows.iter().enumerate().map(cells).collect();
        let width = |column: usize| {
            let widest = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(1);
            // A format's width has 16 bits, and one long name should not push the others away.
            (widest > 0).then(|| (column, widest.max(header[column].len()).min(60)))
        };
        let columns: Vec<_> = (0..header.len()).filter_map(width).collect();
        for row in [&header.map(String::from)].into_iter().chain(&rows) {
            let padded = |&(column, width): &(usize, usize)| match column < WORDS {
                true => format!("{:>width$}", row[column]),
                false => format!("{:width$}", row[column]),
            };
            writeln!(
                out,
                "{}",
                columns.iter().map(padded).collect::<Vec<_>>().join("  ").trim_end()
            )?;
        }
        Ok(())
    }
}

/// A trait with its share or mean among the members, and among all nodes.
fn worded(found: &Trait) -> String {
    let [inside, overall] = [found.inside, found.overall].map(|value| match found.value {
        Some(_) => format!("{:.0}%", 100.0 * value),
        None if (0.1..1e9).contains(&value.abs()) => format!("{value:.2}"),
        None => number(value),
    });
    format!("{} ({inside} vs {overall})", quote_name(&found.to_string()))
}
