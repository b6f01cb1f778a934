//! How a snapshot differs from the present one.

use nashnet_graph::Graph;

use crate::batch::Batch;
use crate::network::Network;

/// The batch that turns the present snapshot into this one, if `limit` changes are enough.
pub(crate) fn batch(network: &Network, snapshot: &Graph, limit: usize) -> Option<Batch> {
    let (current, mut batch) = (network.current(), Batch::new());
    if current.is_directed() != snapshot.is_directed() {
        return None;
    }
    batch.signed(true);
    let within_limit = |batch: &mut Batch| (batch.len() <= limit).then_some(());

    let (mut then, mut now) = (Vec::new(), vec![None; network.node_count()]);
    for node in snapshot.nodes() {
        let name = snapshot.name(node);
        let old = network.present_node(&name);
        match old {
            Some(old) => now[old as usize] = Some(node),
            None => within_limit(batch.add_node(name))?,
        }
        then.push(old);
    }
    for old in network.present_nodes().filter(|&old| now[old as usize].is_none()) {
        within_limit(batch.remove_node(network.name(old)))?;
    }
    for (from, to, weight) in snapshot.edges() {
        let ends = then[from as usize].zip(then[to as usize]);
        if ends.and_then(|(from, to)| current.weight(from, to)) != Some(weight) {
            within_limit(batch.set_weight(snapshot.name(from), snapshot.name(to), weight))?;
        }
    }
    for (from, to, _) in current.edges() {
        let ends = now[from as usize].zip(now[to as usize]);
        if ends.is_some_and(|(from, to)| snapshot.weight(from, to).is_none()) {
            within_limit(batch.remove(network.name(from), network.name(to)))?;
        }
    }
    Some(batch)
}
