//! Pajek's networks, projects and partitions (Mrvar and Batagelj's reference manual), and
//! Infomap's variants.

use std::collections::HashMap;

use super::document::Document;
use super::entities::decode;
use crate::assemble::Direction;
use crate::data::multilayer::{Link, Links};
use crate::error::{Error, Result};
use crate::note::{Topic, counted};
use crate::number;
use crate::text::{Text, content, is_padding, trim};

/// Whether a line is `*Vertices n`, or a first line is `*Network` or opens one of Infomap's sections.
pub(super) fn is_opening((index, line): (usize, &str)) -> bool {
    heading(line).is_some_and(|(name, rest)| match &*name {
        "network" => index == 0,
        "vertices" => fields(rest).next().map_or(index == 0, number::is_digits),
        "bipartite" => index == 0 && number::is_digits(rest),
        "links" | "edges" | "arcs" | "states" => {
            index == 0 && rest.bytes().all(|b| b.is_ascii_digit())
        }
        name => index == 0 && rest.is_empty() && Links::named(name).is_some(),
    })
}

/// Whether the vertices are listed under their count with higher numbers, as Infomap allows.
fn has_sparse_numbers(head: &str) -> bool {
    let mut lines =
        content(head).skip_while(|line| heading(line).is_none_or(|h| h.0 != "vertices"));
    let count = lines.next().and_then(heading).and_then(|heading| heading.1.parse::<usize>().ok());
    let mut listed = lines.clone().take_while(|line| !line.starts_with('*'));
    let length = listed.clone().count();
    let is_beyond = |line: &str| {
        let mut fields = fields(line);
        fields.next().and_then(|number| number.parse().ok()) > count && fields.next().is_some()
    };
    let all_seen = lines.nth(length).is_some();
    count.is_some_and(|count| !all_seen || count == length) && listed.any(is_beyond)
}

/// The lowercase name of the section that a line opens, and the rest of the line.
fn heading(line: &str) -> Option<(String, &str)> {
    let line = line.strip_prefix('*')?.trim_start();
    let end = line.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(line.len());
    Some((line[..end].to_ascii_lowercase(), line[end..].trim_start()))
}

/// Words, or text between quotes.
fn fields(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start_matches(is_padding);
        let field;
        (field, line) = match line.strip_prefix('"') {
            // A quote inside a label is not followed by a blank.
            Some(inner) => {
                let closes = |&(at, _): &(usize, _)| {
                    inner[at + 1..].chars().next().is_none_or(char::is_whitespace)
                };
                let end = inner.match_indices('"').find(closes).map(|found| found.0);
                end.map_or((inner, ""), |end| (&inner[..end], &inner[end + 1..]))
            }
            None if line.is_empty() => return None,
            None => line
                .split_at(line.bytes().position(|b| b == b' ' || b == b'\t').unwrap_or(line.len())),
        };
        Some(field)
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// Above the first heading.
    Title,
    Vertices,
    Pairs(Direction),
    Lists(Direction),
    Matrix,
    Layers(Links),
    /// Infomap's state nodes, each with its vertex.
    States,
    Partition,
    /// Vectors, permutations, clusters and hierarchies.
    Other,
    LaterNetwork,
}

struct Parser<'a, 'b> {
    document: &'a mut Document<'b>,
    section: Section,
    /// The declared number of vertices, and the line that declares it.
    declared: Option<(usize, u64)>,
    /// The number of the first vertex. Some programs count from 0.
    base: usize,
    /// How many vertices the lines so far could have mentioned.
    mentions: usize,
    labels: HashMap<String, u32>,
    /// The values read in this section.
    cells: usize,
    /// The name of a partition, and its classes with a line end after each.
    partition: (String, String),
    partitions: usize,
    /// The bare numbers under `*Vertices`, which are all there is in a `.clu` file.
    bare: String,
    later_networks: usize,
    titles: usize,
    /// The links that join a node to itself in another layer.
    couplings: usize,
    /// Whether `*Vertices` has come. With no count after it, or without it, any name is a vertex.
    listed: bool,
    /// Whether the count after `*Vertices` is no bound on their numbers.
    sparse: bool,
    /// The vertex of each state node. If there are any, links join those.
    states: HashMap<String, u32>,
    /// The number of the first vertex on the second side, by Infomap's `*Bipartite`.
    second_side: Option<usize>,
}

pub(super) fn read(text: &mut Text<'_>, document: &mut Document<'_>) -> Result<()> {
    let size = text.head_size()?;
    let mut parser = Parser {
        sparse: has_sparse_numbers(text.ahead(size)?),
        document,
        section: Section::Title,
        declared: None,
        base: 1,
        mentions: 0,
        labels: HashMap::new(),
        cells: 0,
        partition: Default::default(),
        partitions: 0,
        bare: String::new(),
        later_networks: 0,
        titles: 0,
        couplings: 0,
        listed: false,
        states: HashMap::new(),
        second_side: None,
    };
    let mut last = 1;
    while let Some((number, line)) = text.next_line()? {
        let line = trim(line);
        if !line.is_empty() && !line.starts_with(['%', '#']) {
            last = number;
            parser.line(line, number).map_err(|error| error.at(number))?;
        }
    }
    parser.finish().map_err(|error| error.at(last))
}

impl Parser<'_, '_> {
    fn count(&self) -> usize {
        self.declared.map_or(0, |declared| declared.0)
    }

    fn line(&mut self, line: &str, number: u64) -> Result<()> {
        if let Some((name, rest)) = heading(line) {
            return self.open(&name, rest, number);
        }
        let mut fields = fields(line).peekable();
        if matches!(self.section, Section::Pairs(_) | Section::Lists(_)) {
            // In a network of several relations a line may start with its own, as in "2: 1 3".
            fields.next_if(|field| field.ends_with(':'));
        }
        match self.section {
            Section::Title => self.titles += 1,
            Section::Vertices => {
                self.vertex_line(fields.next().unwrap_or_default(), fields.next())?
            }
            Section::Pairs(kind) => {
                let (from, to) = (self.end(fields.next())?, self.end(fields.next())?);
                // Drawing parameters, such as "c Blue", and times in brackets may follow.
                let is_weight = |field: &&str| {
                    number::is_number(field)
                        || !field.starts_with(|c: char| c.is_alphabetic() || c == '[' || c == '#')
                };
                self.edge(from, to, fields.next().filter(is_weight), kind, number);
            }
            Section::Lists(kind) => {
                let from = self.vertex(fields.next())?;
                for field in fields {
                    let to = self.vertex(Some(field.strip_prefix('-').unwrap_or(field)))?;
                    self.edge(from, to, None, kind, number);
                }
            }
            Section::Layers(links) => match links.read(fields)? {
                Some(link) => self.link(&link, number)?,
                None => self.couplings += 1,
            },
            Section::States => {
                let (state, vertex) =
                    (fields.next().unwrap_or_default(), self.vertex(fields.next())?);
                self.states.insert(state.into(), vertex);
                self.mentions += 1;
            }
            Section::Matrix => fields.try_for_each(|field| self.cell(field, number))?,
            Section::Partition => {
                // One class too many shows that the partition is of another network.
                for class in fields.take((self.count() + 1).saturating_sub(self.cells)) {
                    self.partition.1.extend([class, "\n"]);
                    self.cells += 1;
                }
            }
            Section::Other | Section::LaterNetwork => {}
        }
        Ok(())
    }

    fn open(&mut self, name: &str, rest: &str, number: u64) -> Result<()> {
        let aside =
            matches!(self.section, Section::Partition | Section::Other | Section::LaterNetwork);
        if name == "vertices" && aside {
            return Ok(());
        }
        self.close()?;
        self.section = match name {
            "network" | "vertices" if self.listed || self.document.edge_count() > 0 => {
                self.later_networks += 1;
                Section::LaterNetwork
            }
            "network" => Section::Title,
            "vertices" => self.declare(rest, number)?,
            "partition" => {
                rest.clone_into(&mut self.partition.0);
                Section::Partition
            }
            "vector" | "permutation" | "cluster" | "hierarchy" | "description" => Section::Other,
            _ if self.later_networks > 0 => Section::LaterNetwork,
            "arcs" => Section::Pairs(Direction::Arc),
            "edges" => Section::Pairs(Direction::Edge),
            "arcslist" => Section::Lists(Direction::Arc),
            "edgeslist" => Section::Lists(Direction::Edge),
            "matrix" => Section::Matrix,
            "links" => Section::Pairs(Direction::Unstated),
            "states" => Section::States,
            "bipartite" => {
                self.second_side = Some(number::count(
                    fields(rest).next(),
                    "the first vertex of the second side",
                )?);
                Section::Pairs(Direction::Unstated)
            }
            _ if let Some(links) = Links::named(name) => Section::Layers(links),
            _ => {
                let expected = "*Vertices, *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix";
                return Err(Error::expected(expected, &format!("*{name}")));
            }
        };
        if self.section == Section::Matrix && self.declared.is_none() {
            return Err(Error::expected("*Vertices with their number first", &format!("*{name}")));
        }
        Ok(())
    }

    fn declare(&mut self, rest: &str, line: u64) -> Result<Section> {
        let mut fields = fields(rest).take_while(|field| !field.starts_with('%'));
        self.listed = true;
        let Some(count) = fields.next().filter(|_| !self.sparse) else {
            return Ok(Section::Vertices);
        };
        let count = number::node_count(Some(count))?;
        if let Some(field) = fields.next() {
            let first = number::count(Some(field), "the number of vertices in the first mode")?;
            if first > count {
                return Err(Error::expected(format!("at most {count} in the first mode"), field));
            }
            self.document.first_side = Some(first).filter(|&first| 0 < first && first < count);
        }
        self.declared = Some((count, line));
        Ok(Section::Vertices)
    }

    fn close(&mut self) -> Result<()> {
        let (cells, (rows, columns)) = (std::mem::take(&mut self.cells), self.shape());
        if self.section == Section::Matrix && (cells as u64) < rows as u64 * columns as u64 {
            let expected = format!("a matrix of {rows} by {columns}");
            return Err(Error::mismatch(expected, counted(cells, "value")));
        }
        let (name, classes) = std::mem::take(&mut self.partition);
        if classes.lines().count() == self.count() && !classes.is_empty() {
            self.partitions += 1;
            for (node, class) in (0..).zip(classes.lines()) {
                if self.partitions == 1 && name != "partition" {
                    self.document.columns.set(Some(node), "partition", class);
                }
                self.document.columns.set(Some(node), &name, class);
            }
        }
        Ok(())
    }

    fn vertex_line(&mut self, first: &str, label: Option<&str>) -> Result<()> {
        self.mentions += 1;
        let Some(label) = label else {
            if self.declared.is_none() {
                return self.vertex(Some(first)).map(drop);
            }
            number::count(Some(first.trim_start_matches('-')), "the number of a vertex")?;
            if self.mentions <= self.count() {
                self.bare.extend([first, "\n"]);
            }
            return Ok(());
        };
        if first == "0" && self.mentions == 1 {
            self.base = 0;
        }
        let (node, label) = (self.vertex(Some(first))?, decode(trim(label)));
        if self.document.columns.set(Some(node), "label", &label) {
            self.labels.entry(label.into_owned()).or_insert(node);
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self, field: Option<&str>) -> Result<u32> {
        let field = field.unwrap_or_default();
        if !self.states.is_empty() {
            return self
                .states
                .get(field)
                .copied()
                .ok_or_else(|| Error::expected("a state node", field));
        }
        match field.parse::<usize>().map(|number| number.wrapping_sub(self.base)) {
            Ok(node) if node < self.count() => Ok(node as u32),
            _ => self.vertex(Some(field).filter(|field| !field.is_empty())),
        }
    }

    /// A vertex by its number, or else by its label.
    fn vertex(&mut self, field: Option<&str>) -> Result<u32> {
        let field = field.ok_or_else(|| Error::expected("a vertex", ""))?;
        if self.declared.is_none() {
            let labeled = || self.labels.get(field).copied().filter(|_| !number::is_digits(field));
            let known = self.document.ids.node(field).or_else(labeled);
            return known.map_or_else(|| self.document.node(field), Ok);
        }
        let node = match field.parse::<usize>() {
            Ok(number) => {
                number.checked_sub(self.base).filter(|&n| n < self.count()).map(|n| n as u32)
            }
            Err(_) => self.labels.get(field).copied(),
        };
        node.ok_or_else(|| {
            let last = (self.count() + self.base).saturating_sub(1);
            Error::expected(format!("a vertex from {} to {last}", self.base), field)
        })
    }

    fn edge(&mut self, from: u32, to: u32, weight: Option<&str>, kind: Direction, line: u64) {
        if let Some(weight) = weight {
            self.document.edge_attribute(Some(self.document.edge_count()), "weight", weight, line);
        }
        self.document.edge(from, to, kind);
        self.mentions += 2;
    }

    fn link(&mut self, link: &Link<'_>, line: u64) -> Result<()> {
        let (from, to) = (self.vertex(Some(link.ends[0]))?, self.vertex(Some(link.ends[1]))?);
        self.document.edge_layer(link.layer);
        self.edge(from, to, link.weight, Direction::Unstated, line);
        Ok(())
    }

    /// A two-mode matrix has a row for each vertex of one mode and a column for each of the other.
    fn shape(&self) -> (usize, usize) {
        let count = self.count();
        self.document.first_side.map_or((count, count), |first| (first, count - first))
    }

    fn cell(&mut self, field: &str, line: u64) -> Result<()> {
        let (rows, columns) = self.shape();
        if columns == 0 || self.cells / columns >= rows {
            return Err(Error::mismatch(format!("a matrix of {rows} by {columns}"), "more values"));
        }
        let (from, to) = (self.cells / columns, self.count() - columns + self.cells % columns);
        self.cells += 1;
        if number::parse(field, false).ok_or_else(|| Error::expected("a number", field))? != 0.0 {
            let kind =
                if self.document.first_side.is_some() { Direction::Edge } else { Direction::Arc };
            self.edge(from as u32, to as u32, Some(field), kind, line);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        self.close()?;
        if self.couplings > 0 {
            let links = counted(self.couplings, "link");
            let message = format!("left out {links} between layers: a node is one player in all");
            self.document.notes.add(Topic::Skipped, message);
        }
        match self.declared {
            Some((count, line)) => self.number_vertices(count, line)?,
            None if self.listed || self.document.edge_count() > 0 => {}
            None => return Err(Error::mismatch("*Vertices", "none")),
        }
        self.document.second_side = self.second_side;
        if !self.states.is_empty() {
            let states = counted(self.states.len(), "state node");
            self.document.notes.add(Topic::Names, format!("merged {states} into their vertices"));
        }
        if self.titles > 0 {
            let lines = counted(self.titles, "line");
            self.document.notes.add(Topic::Skipped, format!("skipped {lines} above *Vertices"));
        }
        if self.later_networks > 0 {
            let message = format!("read the first of {} networks", self.later_networks + 1);
            self.document.notes.add(Topic::Skipped, message);
        }
        Ok(())
    }

    fn number_vertices(&mut self, count: usize, line: u64) -> Result<()> {
        let unlisted = count.saturating_sub(self.mentions);
        self.document.options.limits.check_unlisted(unlisted).map_err(|error| error.at(line))?;
        for number in self.base..self.base + count {
            self.document.ids.add_numbered_node(number as u64)?;
        }
        if self.bare.lines().count() == count && self.mentions == count && self.partitions == 0 {
            self.document.positional = true;
            for (node, class) in (0..).zip(self.bare.lines()) {
                self.document.columns.set(Some(node), "partition", class);
            }
        }
        Ok(())
    }
}
