//! Solves a network as a whole, and gives its communities their ids.

use nashnet_utility::GameError;

use crate::error::TrackError;
use crate::groups::Groups;
use crate::history::History;
use crate::memory::mean_weight;
use crate::payoffs::{Custom, Payoffs};
use crate::rules::{Payoff, Rules};
use crate::session::Session;
use crate::state::{LastSolve, State};
use crate::successor::Successor;
use crate::{formation, resolution};

/// The state that follows `earlier`, and the labels there that have dispersed. Its history is left
/// empty.
pub(crate) fn solve(
    earlier: &State,
    session: &mut Session<'_>,
    (rules, custom): (&Rules, &Custom),
    next: Successor,
) -> Result<(State, Vec<u32>), TrackError> {
    let (start, network) = (next.start(), next.network);
    let played = network.played.base();
    if rules.payoff == Payoff::Similarity && network.current().base().is_signed() {
        let problem = "the similarity gain is not defined on a signed graph";
        return Err(GameError::Conflict(problem.into()).into());
    }
    let (resolution, found) = match rules.payoff {
        Payoff::Fitted if !rules.paper => {
            // A user's loss has no say in the resolution.
            let plain = Rules { custom_loss: false, overlap: false, ..*rules };
            let start = start.as_ref().filter(|start| start.overlapping_nodes().next().is_none());
            let (resolution, found) = resolution::fit(played, next.resolution, |at, warm| {
                let payoffs = Payoffs::new(&plain, &Custom::default(), Some(at))?;
                session.partition(&payoffs, played, start.filter(|_| warm))
            })?;
            (Some(resolution), Some(found).filter(|_| !rules.custom_loss))
        }
        Payoff::Modularity(resolution) if !rules.paper => (Some(resolution), None),
        _ => (None, None),
    };
    let payoffs = Payoffs::new(rules, custom, resolution)?;
    let (partition, extras) = match found {
        Some(found) => (found, Vec::new()),
        None if rules.label_sets() => {
            formation::play(session, rules, &payoffs, played, start.as_ref())?
        }
        None => (session.partition(&payoffs, played, start.as_ref())?, Vec::new()),
    };

    let (labels, count) = (partition.labels().to_vec(), partition.community_count());
    let mut groups = Groups::new(labels, &network.present, count, earlier.groups.next_id);
    // A node that is kept only for its number passes no id on.
    let then = network.nodes().zip(next.then).map(|(v, then)| then.filter(|_| network.knows(v)));
    let before = (&earlier.groups, &earlier.network.present[..]);
    let label_of = |name: &str| network.present_node(name).map(|v| groups.labels[v as usize]);
    let size = |label: u32| groups.slots[label as usize].sizes[1];
    let lookalikes =
        if rules.recalls() { earlier.history.lookalikes(label_of, size) } else { Vec::new() };
    let (then, threshold) = (Vec::from_iter(then), rules.threshold);
    let (events, dispersed) =
        groups.inherit(&network.present, &then, before, lookalikes, threshold);
    session.step.events = events;
    let mut state = State {
        typical: mean_weight(network.current().base()).unwrap_or(earlier.typical),
        last_solve: LastSolve::of(played),
        network,
        groups,
        depth: next.depth,
        depths: next.depths,
        resolution,
        extras,
        history: History::default(),
        updater: None,
    };
    state.updater = state.new_updater(&payoffs, &mut session.engine);
    Ok((state, dispersed))
}

/// The state that follows `earlier` if nobody moves. `next` must have no new node.
pub(crate) fn hold(earlier: &State, next: Successor) -> State {
    let (network, before) = (next.network, &earlier.groups);
    let labels = next.then.iter().flatten().map(|&old| before.labels[old as usize]).collect();
    let mut groups = Groups::new(labels, &network.present, before.slots.len(), before.next_id);
    groups.slots.iter_mut().zip(&before.slots).for_each(|(new, old)| new.identity = old.identity);
    let now = |&(old, label): &(u32, u32)| Some((network.node(&earlier.network.name(old))?, label));
    State {
        typical: earlier.typical,
        last_solve: LastSolve::of(network.played.base()),
        extras: earlier.extras.iter().filter_map(now).collect(),
        network,
        groups,
        depth: next.depth,
        depths: next.depths,
        resolution: earlier.resolution,
        history: History::default(),
        updater: None,
    }
}
