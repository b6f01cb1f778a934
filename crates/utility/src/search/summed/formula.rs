//! A summed gain as it is defined, member by member. It is slow, and the checker's reference.

use std::collections::BTreeMap;

use smallvec::smallvec;

use super::addends::{Addend, DynObjective};
use super::community::Community;
use super::units::Units;
use crate::{GraphFacts, NodeFacts, Others, pairwise};

/// What a node with these labels adds to the potential, over being alone.
pub(crate) fn by_formula(
    sum: &dyn DynObjective,
    node: u32,
    labels: &[u32],
    others: &Others,
) -> f64 {
    sum.addends().iter().fold(0.0, |gain, addend| gain + of_term(addend, node, labels, others))
}

fn of_term(addend: &Addend, node: u32, labels: &[u32], others: &Others) -> f64 {
    let (graph, objective, overlap) = (others.graph(), addend.objective, addend.overlap());
    let links = objective.links();
    let facts = &GraphFacts::of(graph);
    let held = |member| if member == node { labels } else { others.labels(member) };
    let shared = |a, b| held(a).iter().filter(|label| held(b).contains(label)).count();
    let affinity = |a, b, weight| pairwise::affinity(&*links, a, b, weight);

    // The other holders of a label, and perhaps the node. With no label it is alone.
    let community = |label: Option<u32>, with_node: bool| {
        let (mut inner, mut nodes, mut keys) = (0.0, 0, BTreeMap::new());
        let mut sums = smallvec![0.0; objective.width()];
        let (mut own, mut entries) = (vec![0.0; objective.width()], Vec::new());
        let members = label.into_iter().flat_map(|label| others.members(label));
        for member in members.chain(with_node.then_some(node)) {
            let count = if label.is_some() { held(member).len() } else { 1 };
            let member_facts = NodeFacts::of(graph, member);
            nodes += 1 + Units::elsewhere(facts, if overlap.bounds_copies() { count } else { 1 });
            objective.numbers(&member_facts, &mut own);
            for (place, own) in own.iter().enumerate() {
                sums[place] += own / if overlap.divides(place) { count as f64 } else { 1.0 };
            }
            if let Some(sparse) = addend.sparse {
                sparse.entries(&member_facts, &mut entries);
            } else if let Some(label) = label {
                let counts = |other| other != node && (member == node || other < member);
                for (other, weight) in graph.links(member) {
                    if counts(other) && held(other).contains(&label) {
                        inner += affinity(member, other, weight) / shared(member, other) as f64;
                    }
                }
            }
        }
        if let Some(sparse) = addend.sparse {
            entries.into_iter().for_each(|(key, entry)| *keys.entry(key).or_insert(0.0) += entry);
            inner =
                keys.into_iter().filter(|sum| sum.1 != 0.0).map(|s| sparse.term(s.0, s.1)).sum();
        }
        (nodes > 0).then(|| Community { inner, sums, share: Units::own_share(facts, nodes) })
    };

    let count = |totals: &mut [f64], community: &Community| {
        totals.iter_mut().zip(community.totals(addend, facts)).for_each(|(sum, own)| *sum += own);
    };
    let mut rest = addend.no_totals();
    if !rest.is_empty() {
        let others = (0..others.label_count()).filter(|label| !labels.contains(label));
        others.filter_map(|l| community(Some(l), false)).for_each(|one| count(&mut rest, &one));
    }
    let potential = |with_node: bool| {
        let (mut totals, mut worths) = (rest.clone(), 0.0);
        let own = labels.iter().filter_map(|&label| community(Some(label), with_node));
        for community in own.chain(community(None, !with_node)) {
            worths += community.worth(addend, facts);
            count(&mut totals, &community);
        }
        worths + addend.global(facts, &totals)
    };
    let mut gain = potential(true) - potential(false);
    for (other, weight) in graph.links(node).filter(|link| others.shares(link.0, labels)) {
        let [both, mine, theirs] = [shared(node, other), labels.len(), held(other).len()]
            .map(|count| overlap.dilution(count));
        gain += affinity(node, other, weight) * (both - mine - theirs);
    }
    gain
}
