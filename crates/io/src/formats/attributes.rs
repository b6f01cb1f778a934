//! The node attributes of a file. Unless all are asked for, only those that can matter are kept.

use std::collections::{HashMap, HashSet};

use crate::data::kept::Kept;
use crate::error::{Error, Result, shown};
use crate::reader::Reader;
use crate::vocabulary::{COMMUNITY_NAMES, key, rank};

/// The attributes that name nodes, likeliest first.
pub(super) const NAMES: [&str; 2] = ["name", "label"];

/// Our writers put a name that XML cannot hold here, as a JSON string.
pub(super) const ESCAPED: &str = "escaped_name";

/// How many names of attributes are remembered for messages.
pub(super) const REMEMBERED: usize = 1000;

/// NetworkX and igraph keep a node's side in these.
const SIDES: &str = "bipartite type";

/// What a document is read for, which decides the attributes that are kept.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Graph,
    Communities,
}

/// One attribute of the nodes. A node may have no value, or several communities.
#[derive(Default)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) values: Vec<(u32, Box<str>)>,
    pub(crate) default: Option<String>,
    /// Whether a node's later values count too.
    several: bool,
    filled: HashSet<u32>,
    later: HashSet<(u32, Box<str>)>,
}

impl Column {
    /// Returns whether the value is kept.
    fn add(&mut self, node: u32, value: &str) -> bool {
        let new = match self.several {
            true => self.filled.insert(node) || self.later.insert((node, value.into())),
            false => !value.trim().is_empty() && self.filled.insert(node),
        };
        self.values.extend(new.then(|| (node, value.into())));
        new
    }
}

pub(crate) struct Columns {
    purpose: Purpose,
    /// The keys of the attributes that the reader was told to name nodes by, and to group them by.
    chosen: [Option<String>; 2],
    kept: Vec<Column>,
    /// The attributes seen, each with its place in `kept`.
    places: HashMap<String, Option<usize>>,
    /// Every value, if the graph is to have its attributes.
    pub(super) attached: Kept,
}

impl Columns {
    pub(super) fn new(options: &Reader, purpose: Purpose) -> Self {
        let chosen =
            [&options.node_names, &options.community_column].map(|name| name.as_deref().map(key));
        let attached = Kept::new(options.wanted.node_attributes && purpose == Purpose::Graph, None);
        Self { purpose, chosen, kept: Vec::new(), places: HashMap::new(), attached }
    }

    /// The attribute with this name, or else with one that differs in case or punctuation.
    pub(crate) fn find(&self, name: &str) -> Option<&Column> {
        let exact = self.kept.iter().find(|column| column.name == name);
        let plain = key(name);
        exact.or_else(|| self.kept.iter().find(|column| key(&column.name) == plain))
    }

    pub(crate) fn chosen(&self, name: &str) -> Result<&Column> {
        self.find(name).ok_or_else(|| no_attribute("node", name, self.places.keys()))
    }

    pub(crate) fn listed(&self) -> String {
        listed(self.places.keys())
    }

    /// Declares an attribute, and returns its place if it is kept.
    pub(super) fn declare(&mut self, name: &str) -> Option<usize> {
        if let Some(&place) = self.places.get(name) {
            return place;
        }
        let plain = key(name);
        let [naming, grouping] =
            self.chosen.each_ref().map(|chosen| chosen.as_ref() == Some(&plain));
        let (several, sides) = match self.purpose {
            Purpose::Graph => (false, rank(SIDES, &plain).is_some()),
            Purpose::Communities => (grouping || rank(COMMUNITY_NAMES, &plain).is_some(), false),
        };
        let matters =
            several || sides || naming || NAMES.contains(&&*plain) || plain == key(ESCAPED);
        let place = (matters && self.kept.len() < REMEMBERED).then_some(self.kept.len());
        self.kept.extend(place.map(|_| Column { name: name.into(), several, ..Column::default() }));
        if place.is_some() || self.places.len() < REMEMBERED {
            self.places.insert(name.into(), place);
        }
        place
    }

    /// Takes an attribute of one node, or its default for all. Returns whether it is kept.
    pub(super) fn set(&mut self, node: Option<u32>, name: &str, value: &str) -> bool {
        self.attached.set(node, name, value);
        let Some(place) = self.declare(name) else { return false };
        let column = &mut self.kept[place];
        if node.is_none() {
            column.default = Some(value.into());
        }
        node.is_none_or(|node| column.add(node, value))
    }
}

/// The attributes of a node whose id is still to come.
#[derive(Default)]
pub(super) struct Early {
    /// Each value with the place of its column.
    values: Vec<(usize, Box<str>)>,
    later: HashSet<(usize, Box<str>)>,
    attached: Vec<(usize, Box<str>)>,
}

impl Early {
    pub(super) fn offer(&mut self, columns: &mut Columns, name: &str, value: &str) {
        self.attached.extend(columns.attached.place(name).map(|place| (place, value.into())));
        let Some(place) = columns.declare(name) else { return };
        let new = match columns.kept[place].several {
            true => self.later.insert((place, value.into())),
            false => self.values.iter().all(|earlier| earlier.0 != place),
        };
        self.values.extend(new.then(|| (place, value.into())));
    }

    /// The first value of an attribute.
    pub(super) fn get(&self, columns: &Columns, name: &str) -> Option<&str> {
        let place = (*columns.places.get(name)?)?;
        self.values.iter().find(|value| value.0 == place).map(|value| &*value.1)
    }

    pub(super) fn give(self, columns: &mut Columns, node: u32) {
        for (place, value) in self.attached {
            columns.attached.push(place, node, &value);
        }
        for (place, value) in self.values {
            columns.kept[place].add(node, &value);
        }
    }
}

/// The error for an attribute that was asked for and is not there.
pub(super) fn no_attribute<'a>(
    owner: &str,
    chosen: &str,
    known: impl Iterator<Item = &'a String>,
) -> Error {
    Error::option(format!("no {owner} has the attribute {chosen:?}; {}", listed(known)))
}

/// The attributes that a file has, for a message.
fn listed<'a>(known: impl Iterator<Item = &'a String>) -> String {
    let mut known: Vec<_> = known.collect();
    known.sort_unstable();
    let names: Vec<_> = known.iter().take(20).map(|name| shown(name)).collect();
    if names.is_empty() {
        "there are none".into()
    } else {
        format!("there are {}", names.join(", "))
    }
}
