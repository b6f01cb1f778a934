//! Every value is checked against what the tracker relies on, whatever the checksum says.

use std::collections::BTreeSet;
use std::sync::Arc;

use nashnet_engine::Options;
use nashnet_graph::{Graph, GraphBuilder};

use super::bytes::{Decoder, MAGIC};
use super::layout::{FORMAT_VERSION, STARTS};
use crate::error::SavedError;
use crate::groups::Groups;
use crate::history::{HORIZON, History};
use crate::identity::{Identity, NO_ID};
use crate::network::Network;
use crate::rules::{Payoff, Rules};
use crate::settings::Dynamic;
use crate::state::{LastSolve, MAX_CHANGED, State};
use crate::tracker::{LastStep, Tracker};

type Result<T> = std::result::Result<T, SavedError>;

/// Counters stay below this, so that counting on cannot overflow.
pub(crate) const MAX_COUNTER: u64 = 1 << 62;

pub(super) fn tracker(bytes: &[u8]) -> Result<Tracker> {
    let mut input = Decoder::new(bytes, MAGIC, FORMAT_VERSION)?;
    let rules = rules(&mut input)?;
    let seed = input.integer("a seed")?;
    let steps = input.below(MAX_COUNTER, "the number of steps")?;
    let state = state(&mut input, &rules)?;
    let attachment = input.bytes("the attachment")?.to_vec();
    input.finish()?;
    let (settings, options) = (Dynamic::of(rules), Options::new().seed(seed));
    Ok(Tracker { settings, options, seed, steps, state, attachment, last: LastStep::default() })
}

fn rules(input: &mut Decoder<'_>) -> Result<Rules> {
    let rules = Rules {
        paper: input.flag("a preset")?,
        payoff: match input.below(4, "a gain")? {
            0 => Payoff::Fitted,
            1 => Payoff::Modularity(input.real("a resolution")?),
            2 => Payoff::Similarity,
            _ => Payoff::Custom,
        },
        custom_loss: input.flag("a loss")?,
        memory: input.real("the memory")?,
        start: STARTS[input.index(STARTS.len(), "a start")? as usize],
        overlap: input.flag("whether communities overlap")?,
        threshold: input.real("the growth threshold")?,
    };
    input.require(rules.check().is_ok(), "valid settings").map(|()| rules)
}

fn state(input: &mut Decoder<'_>, rules: &Rules) -> Result<State> {
    let played = input.flag("whether there is a resolution")?;
    let has_one = rules.remembers() && rules.payoff != Payoff::Custom;
    input.require(has_one || !played, "no resolution for a gain that has none")?;
    let resolution = played.then(|| input.real("a resolution")).transpose()?;
    let (depth, typical) = (input.real("the depth")?, input.real("a typical weight")?);
    let last_solve = last_solve(input)?;
    let (network, groups, depths) = nodes_and_edges(input, rules, depth)?;
    input.require(depth >= 1.0 || depths.is_empty() && !played, "a depth of 1 or more")?;
    let total = network.played.base().total_weight();
    // A batch moves the total by no more than it adds to the share changed, so this stays true.
    let share = last_solve.changed.min(MAX_CHANGED) + MAX_CHANGED;
    let near = (total - last_solve.weight).abs() <= share * last_solve.weight;
    input.require(near, "links that add up to about the total weight")?;

    let mut extras = Vec::new();
    for _ in 0..input.count("the number of further memberships")? {
        let node = input.index(network.node_count(), "a node")?;
        let label = input.index(groups.slots.len(), "a label")?;
        let visible = network.present[node as usize] && groups.slots[label as usize].sizes[1] > 0;
        input.require(visible && rules.label_sets(), "a further membership of a present node")?;
        extras.push((node, label));
    }
    let history = history(input, groups.next_id)?;
    let updater = None;
    Ok(State {
        network,
        groups,
        depth,
        depths,
        typical,
        last_solve,
        resolution,
        extras,
        history,
        updater,
    })
}

fn nodes_and_edges(
    input: &mut Decoder<'_>,
    rules: &Rules,
    depth: f64,
) -> Result<(Network, Groups, Vec<f64>)> {
    let next_id = input.below(MAX_COUNTER, "the next id")?;
    input.require(next_id > NO_ID, "a next id of 1 or more")?;
    let (mut slots, mut ids) = (Vec::new(), BTreeSet::new());
    for _ in 0..input.count("the number of labels")? {
        let identity = identity(input, next_id, &mut ids)?;
        slots.push((identity, input.real("a community's changed weight")?));
    }

    let mut names = GraphBuilder::new().signed(true);
    let (mut present, mut labels, mut depths) = (Vec::new(), Vec::new(), Vec::new());
    for node in 0..input.count("the number of nodes")? {
        new_name(input, &mut names)?;
        present.push(input.flag("whether a node is present")?);
        labels.push(input.index(slots.len(), "a label")?);
        let named = slots[labels[node] as usize].0.id != NO_ID;
        input.require(named || !present[node], "a label that has an id")?;
        depths.push(input.real("a node's depth")?);
        input.require(depths[node] >= 1.0, "a depth of 1 or more")?;
    }
    let mut groups = Groups::new(labels, &present, slots.len(), next_id);
    groups
        .slots
        .iter_mut()
        .zip(slots)
        .for_each(|(slot, saved)| (slot.identity, slot.churn) = saved);

    let directed = input.flag("whether edges are directed")?;
    let current = edges(input, names.clone().directed(directed))?;
    let mut played = edges(input, names.directed(directed && rules.keeps_direction()))?;
    // With no past the gain sees just the snapshot, whose arcs a file may list again as links.
    if depth == 1.0 && played.is_directed() == directed {
        played = Arc::clone(&current);
    }
    let sound = current.edges().all(|(from, to, _)| {
        present[from as usize] && present[to as usize] && played.weight(from, to).is_some()
    });
    input.require(sound, "present edges that are among the links, between present nodes")?;
    let network = Network::new(current, played, present);
    Ok((network, groups, depths))
}

pub(crate) fn last_solve(input: &mut Decoder<'_>) -> Result<LastSolve> {
    Ok(LastSolve {
        weight: input.real("the total weight")?,
        changed: input.real("the share changed")?,
        size: input.integer("the size of the graph")?,
    })
}

/// `ids` holds those that have been read.
pub(crate) fn identity(
    input: &mut Decoder<'_>,
    next_id: u64,
    ids: &mut BTreeSet<u64>,
) -> Result<Identity> {
    let id = input.below(next_id, "an id that has been given out")?;
    input.require(id == NO_ID || ids.insert(id), "an id that no other community has")?;
    Ok(Identity { id, baseline: input.index(usize::MAX, "a community's size")? })
}

/// Adds the next node.
pub(crate) fn new_name(input: &mut Decoder<'_>, names: &mut GraphBuilder) -> Result<()> {
    let next = names.node_count();
    let number = names.add_node(name(input)?);
    input.require(number.is_ok_and(|number| number as usize == next), "a new name")
}

fn name<'a>(input: &mut Decoder<'a>) -> Result<&'a str> {
    std::str::from_utf8(input.bytes("a name")?).map_err(|_| input.damaged("a name in UTF-8"))
}

pub(crate) fn edges(input: &mut Decoder<'_>, mut builder: GraphBuilder) -> Result<Arc<Graph>> {
    let (nodes, mut from) = (builder.node_count(), 0);
    for _ in 0..input.count("the number of edges")? {
        from += input.index(nodes - from as usize, "an edge's first node")?;
        let to = input.index(nodes, "an edge's second node")?;
        builder
            .add_edge(from, to, input.signed("a weight")?)
            .map_err(|_| input.damaged("an edge"))?;
    }
    builder.build().map(Arc::new).map_err(|_| input.damaged("weights with a usable total"))
}

pub(crate) fn history(input: &mut Decoder<'_>, next_id: u64) -> Result<History> {
    let mut history = History::default();
    for _ in 0..input.count("the number of nodes with a history")? {
        let held = history.0.entry(name(input)?.into()).or_default();
        for _ in 0..input.count("the number of a node's past communities")? {
            let id = input.below(next_id, "an id that has been given out")?;
            held.push((id, input.index(HORIZON as usize, "the age of a membership")?));
        }
    }
    Ok(history)
}
