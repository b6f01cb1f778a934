//! The communities of a file as they are collected, and the nodes that its names stand for.

use std::collections::HashMap;

use nashnet_graph::{Cover, Graph};
use unicode_normalization::UnicodeNormalization;

use crate::cell::{counts_up, is_na, whole_number};
use crate::error::{Error, ErrorKind, Result, shown};
use crate::format::CommunityFormat;
use crate::note::{Loaded, Notes, Topic, counted};
use crate::number;
use crate::reader::Reader;
use crate::setting::Setting;
use crate::text::{self, trim};

pub(super) const LINES: &[Setting] = &[Setting::CommunityFormat(CommunityFormat::Lines)];

/// What to do with a name that the graph lacks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strangers {
    Refuse,
    Skip,
}

/// A line that would be a comment in an edge list is one here, unless it starts with a node.
pub(crate) fn is_comment(graph: &Graph, line: &str) -> bool {
    let line = trim(line);
    text::is_comment(line) && !starts_with_node(graph, line)
}

fn starts_with_node(graph: &Graph, line: &str) -> bool {
    let first = |separators: &[char]| line.split(separators).next().unwrap_or_default();
    let word = first(&['\t', '\n', ' ', ',', ';']);
    graph.node(first(&['\t', '\n'])).is_some() || (word.len() > 1 && graph.node(word).is_some())
}

/// The node with this name, however Unicode stores its accents, or a float a whole number.
pub(crate) fn find(graph: &Graph, name: &str) -> Option<u32> {
    graph.node(name).or_else(|| graph.node(&whole_number(name)?)).or_else(|| {
        let name = Some(name).filter(|name| !name.is_ascii())?;
        let composed = graph.node(&name.nfc().collect::<String>());
        composed.or_else(|| graph.node(&name.nfd().collect::<String>()))
    })
}

/// The communities read so far.
pub(super) struct Groups<'a> {
    pub(super) graph: &'a Graph,
    strangers: Strangers,
    literal: bool,
    pub(super) members: Vec<Vec<u32>>,
    /// The index in `members` of each label.
    labels: HashMap<String, usize>,
    skipped: usize,
    first_skipped: Option<Error>,
    /// How many labels were missing, and how the first was written.
    missing: (usize, String),
    pub(super) notes: Notes,
}

impl<'a> Groups<'a> {
    pub(super) fn new(graph: &'a Graph, strangers: Strangers, options: &Reader) -> Self {
        let (members, labels, skipped, first_skipped, missing, notes) = Default::default();
        let literal = options.literal_names;
        Self { graph, strangers, literal, members, labels, skipped, first_skipped, missing, notes }
    }

    /// The node with a name, or `None` if the name may be skipped.
    pub(super) fn node(&mut self, name: &str, line: Option<u64>) -> Result<Option<u32>> {
        let node = find(self.graph, name);
        if node.is_none() {
            let error = || {
                let error = Error::from(ErrorKind::UnknownNode { name: name.into() });
                line.into_iter().fold(error, Error::at)
            };
            if self.strangers == Strangers::Refuse {
                return Err(error());
            }
            self.skipped += 1;
            self.first_skipped.get_or_insert_with(error);
        }
        Ok(node)
    }

    /// Puts a node in the community with a label, or in none if the label says that it is missing.
    pub(super) fn label(&mut self, node: u32, label: &str) {
        if self.literal || !(is_na(label) || label == "None") {
            return self.literal_label(node, label);
        }
        if self.missing.0 == 0 {
            self.missing.1 = shown(label);
        }
        self.missing.0 += 1;
    }

    /// Takes one label for each node. They follow the nodes' numbers if those count up from 0 or 1,
    /// as in the programs that write such vectors, and otherwise the order of the graph's file.
    pub(super) fn vector<'l>(
        &mut self,
        labels: impl Iterator<Item = &'l str> + Clone,
    ) -> Result<()> {
        let (graph, count) = (self.graph, labels.clone().count());
        if count != graph.node_count() {
            let expected = format!(
                "a membership vector with one label for each of {}",
                counted(graph.node_count(), "node")
            );
            return Err(
                Error::mismatch(expected, count).advise(LINES, "reads each line as a community")
            );
        }
        let mut nodes: Vec<_> = graph.nodes().map(|node| (graph.name(node), node)).collect();
        nodes.sort_by_cached_key(|node| node.0.parse::<u64>().ok());
        let numbered = counts_up(nodes.iter().map(|node| &*node.0));
        if !numbered {
            nodes.sort_unstable_by_key(|node| node.1);
        }
        for ((_, node), label) in nodes.iter().zip(labels).filter(|pair| !pair.1.is_empty()) {
            self.label(*node, label);
        }
        let order = if numbered {
            "of their numbers"
        } else {
            "in which the graph's file first names them"
        };
        let message =
            format!("read a membership vector: one label for each node, in the order {order}");
        self.notes.add(Topic::Format, message).advise(LINES, "reads each line as a community");
        Ok(())
    }

    pub(super) fn literal_label(&mut self, node: u32, label: &str) {
        let label = &*number::narrowed(label);
        let label = &*whole_number(label).filter(|_| !self.literal).unwrap_or(label.into());
        let index = self.labels.get(label).copied().unwrap_or_else(|| {
            self.labels.insert(label.into(), self.members.len());
            self.members.push(Vec::new());
            self.members.len() - 1
        });
        self.members[index].push(node);
    }

    pub(super) fn finish(mut self, mut notes: Notes) -> Result<Loaded<Cover>> {
        // Labels that are all numbers give the order, so that a written cover reads back the same.
        let numbered =
            self.labels.iter().map(|(label, &index)| Some((label.parse::<i64>().ok()?, index)));
        if let Some(mut order) = numbered.collect::<Option<Vec<_>>>().filter(|o| !o.is_empty()) {
            order.sort_unstable();
            self.members = order.iter().map(|o| std::mem::take(&mut self.members[o.1])).collect();
        }
        let cover = Cover::new(self.graph.node_count(), self.members)?;
        notes.append(self.notes);
        if let (count @ 1.., label) = self.missing {
            let message = format!("read {label} as no community for {}", counted(count, "node"));
            notes.add(Topic::Skipped, message).advise(&[Setting::LiteralNames], "makes it one");
        }
        match self.first_skipped {
            Some(error) if cover.community_count() == 0 => return Err(error),
            Some(error) => {
                let mut message =
                    format!("left out {} that the graph lacks", counted(self.skipped, "name"));
                if let ErrorKind::UnknownNode { name } = error.kind() {
                    message += &format!(", the first being {}", shown(name));
                }
                notes.add(Topic::Skipped, message);
            }
            None if cover.community_count() == 0 => {
                notes.add(Topic::Skipped, "the file has no communities");
            }
            None => {}
        }
        Ok(Loaded::new(cover, notes, None))
    }
}
