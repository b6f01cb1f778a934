use std::sync::Arc;

use nashnet_graph::{Cover, Graph, GraphError};
use nashnet_utility::GameError;

use crate::Options;

/// The start and the pins of a run, checked against its graph and put together.
#[derive(Clone, Debug)]
pub struct Start {
    cover: Option<Cover>,
    pins: Option<Arc<Cover>>,
    pinned: Vec<bool>,
    warm: bool,
}

impl Start {
    pub(crate) fn new(options: &Options, node_count: usize) -> Result<Self, GameError> {
        let start = options.start.as_deref();
        if let Some(start) = start {
            require_node_count("start's communities", node_count, start.node_count())?;
        }
        let pinned = pinned(options, node_count)?;
        let cover = match (start, options.pins.as_deref()) {
            (Some(start), Some(pins)) => Some(merge(start, pins)),
            (start, pins) => start.or(pins).cloned(),
        };
        let (cover, pins) = (cover.map(Cover::completed), options.pins.clone());
        Ok(Self { cover, pins, pinned, warm: start.is_some() })
    }

    /// A warm start from these communities, which must keep the pins as this start does.
    #[must_use]
    pub fn resumed(&self, cover: Cover) -> Self {
        let (pins, pinned) = (self.pins.clone(), self.pinned.clone());
        Self { cover: Some(cover.completed()), pins, pinned, warm: true }
    }

    /// The same pins without the start.
    #[must_use]
    pub fn cold(&self) -> Self {
        let (pins, pinned) = (self.pins.clone(), self.pinned.clone());
        Self { cover: self.pins().cloned().map(Cover::completed), pins, pinned, warm: false }
    }

    /// Communities that hold every node, with the pinned nodes moved so that they keep the pins.
    pub fn repinned(&self, cover: Cover) -> Cover {
        self.pins().map(|pins| merge(&cover, pins)).unwrap_or(cover)
    }

    /// A start for other players than the graph's nodes. `cover` holds all of them.
    pub fn for_players(cover: Option<Cover>, pinned: Vec<bool>, warm: bool) -> Self {
        Self { cover, pins: None, pinned, warm }
    }

    /// The communities to start from, which hold every node, unless each node starts alone.
    pub fn cover(&self) -> Option<&Cover> {
        self.cover.as_ref()
    }

    /// Each node's label to start from, in a game that allows a node only one.
    pub fn labels(&self, graph: &Graph) -> Result<Vec<u32>, GameError> {
        self.cover().map_or(Ok(graph.nodes().collect()), |cover| require_partition(graph, cover))
    }

    /// The first of each node's labels to start from.
    pub fn first_labels(&self, graph: &Graph) -> Vec<u32> {
        let first = |node| self.cover().map_or(node, |cover| cover.memberships(node)[0]);
        graph.nodes().map(first).collect()
    }

    /// A partition that was found from the [first labels](Self::first_labels), with the pinned
    /// nodes' other labels given back to them.
    pub fn with_pins(&self, labels: &[u32]) -> Cover {
        let pinned = |node: u32| self.pinned().get(node as usize) == Some(&true);
        let Some(start) = self.cover().filter(|_| self.pins().is_some()) else {
            return Cover::from_labels(labels);
        };
        let nodes = 0..labels.len() as u32;
        let unused = labels.iter().max().map_or(0, |&last| last + 1);
        let mut numbers: Vec<u32> = (unused..).take(start.community_count()).collect();
        for node in nodes.clone().filter(|&node| pinned(node)) {
            numbers[start.memberships(node)[0] as usize] = labels[node as usize];
        }
        Cover::from_memberships(nodes.map(|node| match pinned(node) {
            true => start.memberships(node).iter().map(|&old| numbers[old as usize]).collect(),
            false => vec![labels[node as usize]],
        }))
    }

    /// Whether the user gave a start, and not only pins.
    pub fn is_warm(&self) -> bool {
        self.warm
    }

    /// The pins as they were given.
    pub fn pins(&self) -> Option<&Cover> {
        self.pins.as_deref()
    }

    /// Whether each node is pinned. It is empty if there are no pins.
    pub fn pinned(&self) -> &[bool] {
        &self.pinned
    }
}

pub(crate) fn pinned(options: &Options, node_count: usize) -> Result<Vec<bool>, GameError> {
    let Some(pins) = &options.pins else { return Ok(Vec::new()) };
    require_node_count("pins", node_count, pins.node_count())?;
    Ok((0..node_count as u32).map(|node| !pins.memberships(node).is_empty()).collect())
}

/// Each pinned community takes over the start's community that holds most of it, unless an earlier
/// one has.
fn merge(start: &Cover, pins: &Cover) -> Cover {
    let mut taken = vec![false; start.community_count()];
    let mut labels = Vec::new();
    for (fresh, members) in (start.community_count() as u32..).zip(pins.communities()) {
        let held = members.iter().flat_map(|&node| start.memberships(node));
        let mut held: Vec<u32> = held.copied().filter(|&label| !taken[label as usize]).collect();
        held.sort_unstable();
        let most = held.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0]);
        most.inspect(|&label| taken[label as usize] = true);
        labels.push(most.unwrap_or(fresh));
    }
    Cover::from_memberships((0..start.node_count() as u32).map(
        |node| match pins.memberships(node) {
            [] => start.memberships(node).to_vec(),
            pins => pins.iter().map(|&pin| labels[pin as usize]).collect(),
        },
    ))
}

/// Refuses communities, or `what` else, that were made for another number of nodes.
pub fn require_node_count(
    what: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), GameError> {
    if found == expected { Ok(()) } else { Err(GameError::NodeCount { what, expected, found }) }
}

fn require(
    graph: &Graph,
    cover: &Cover,
    most: usize,
    expected: &'static str,
) -> Result<(), GameError> {
    require_node_count("communities", graph.node_count(), cover.node_count())?;
    match graph.nodes().find(|&node| !(1..=most).contains(&cover.memberships(node).len())) {
        Some(node) => {
            let (node, memberships) = (graph.name(node).into(), cover.memberships(node).len());
            Err(GameError::Memberships { node, memberships, expected })
        }
        None => Ok(()),
    }
}

/// Refuses communities that leave out a node of the graph.
pub fn require_cover(graph: &Graph, cover: &Cover) -> Result<(), GameError> {
    require(graph, cover, usize::MAX, "at least one")
}

/// Each node's community. Refuses communities that overlap or leave out a node of the graph.
pub fn require_partition(graph: &Graph, cover: &Cover) -> Result<Vec<u32>, GameError> {
    require(graph, cover, 1, "exactly one")?;
    Ok(graph.nodes().map(|node| cover.memberships(node)[0]).collect())
}

/// Refuses a node that the graph does not have.
pub fn require_nodes(graph: &Graph, nodes: &[u32]) -> Result<(), GameError> {
    let node_count = graph.node_count();
    match nodes.iter().find(|&&node| node as usize >= node_count) {
        Some(&node) => Err(GraphError::NoSuchNode { node, node_count }.into()),
        None => Ok(()),
    }
}
