use nashnet_utility::forms::EditableGraph;

use super::bytes::{Encoder, MAGIC};
use super::layout::{FORMAT_VERSION, STARTS};
use crate::history::History;
use crate::rules::{Payoff, Rules};
use crate::state::State;
use crate::tracker::Tracker;

pub(super) fn tracker(tracker: &Tracker) -> Vec<u8> {
    let mut out = Encoder::new(MAGIC, FORMAT_VERSION);
    rules(&mut out, &tracker.settings.rules);
    out.integer(tracker.seed);
    out.integer(tracker.steps);
    state(&mut out, &tracker.state);
    out.bytes(&tracker.attachment);
    out.finish()
}

fn rules(out: &mut Encoder, rules: &Rules) {
    out.integer(rules.paper);
    match rules.payoff {
        Payoff::Fitted => out.count(0),
        Payoff::Modularity(resolution) => {
            out.count(1);
            out.real(resolution);
        }
        Payoff::Similarity => out.count(2),
        Payoff::Custom => out.count(3),
    }
    out.integer(rules.custom_loss);
    out.real(rules.memory);
    out.count(STARTS.iter().take_while(|&&start| start != rules.start).count());
    out.integer(rules.overlap);
    out.real(rules.threshold);
}

fn state(out: &mut Encoder, state: &State) {
    let State { network, groups, last_solve: last, .. } = state;
    out.integer(state.resolution.is_some());
    state.resolution.into_iter().for_each(|resolution| out.real(resolution));
    [state.depth, state.typical, last.weight, last.changed].into_iter().for_each(|x| out.real(x));
    out.integer(last.size);

    out.integer(groups.next_id);
    out.count(groups.slots.len());
    for slot in &groups.slots {
        out.integer(slot.identity.id);
        out.integer(slot.identity.baseline);
        out.real(slot.churn);
    }
    out.count(network.node_count());
    for node in network.nodes() {
        out.bytes(network.name(node).as_bytes());
        out.integer(network.present[node as usize]);
        out.integer(groups.labels[node as usize]);
        out.real(state.depths[node as usize]);
    }
    out.integer(network.current().is_directed());
    edges(out, network.current());
    edges(out, &network.played);

    out.count(state.extras.len());
    for &(node, label) in &state.extras {
        out.integer(node);
        out.integer(label);
    }
    history(out, &state.history);
}

pub(crate) fn history(out: &mut Encoder, history: &History) {
    out.count(history.0.len());
    for (name, held) in &history.0 {
        out.bytes(name.as_bytes());
        out.count(held.len());
        for &(id, age) in held {
            out.integer(id);
            out.integer(age);
        }
    }
}

pub(crate) fn edges(out: &mut Encoder, graph: &EditableGraph) {
    let mut last = 0;
    out.count(graph.edges().count());
    for (from, to, weight) in graph.edges() {
        out.integer(from - std::mem::replace(&mut last, from));
        out.integer(to);
        out.real(weight);
    }
}
