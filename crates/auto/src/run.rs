//! A whole graph: its components, each on its own, and then what ties them together.

use std::sync::Mutex;

use nashnet_engine::stages::{Part, Parts};
use nashnet_engine::{Constraints, Deviation, Engine, Outcome, Start, Stop, require_nodes};
use nashnet_graph::internal::{components, restricted};
use nashnet_graph::{Cover, Graph, Hierarchy};
use nashnet_utility::{Explanation, GameError};

use crate::component::{self, settle_cut};
use crate::model::weights::Ranks;
use crate::report::{Findings, no_such_level, outcome, verdict, with_strengths};
use crate::scale::cuts::Levels;
use crate::scale::is_another_scale;
use crate::scale::statistics::evidence;
use crate::search::equilibrium::Rules;
use crate::search::local::Local;
use crate::search::network::Network;

pub(crate) fn play(rules: Rules, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
    let start = engine.start(graph)?;
    rules.require(graph, start.cover())?;
    let (own, none) = (without_zeros(graph), Constraints::new());
    let graph = own.as_ref().unwrap_or(graph);
    let resolution = if rules.constraints.count().is_some() { 1.0 } else { rules.resolution };
    let (mut found, findings) =
        each_component(Rules { constraints: &none, resolution, ..rules }, graph, &start, engine)?;
    if !rules.constraints.is_empty() {
        found = constrained(rules, graph, &start, (&found, findings), engine)?;
    }
    if let Some(level) = rules.level {
        found = at_level(rules, graph, level, found, engine)?;
    }
    let (cover, is_early) = (found.cover(), found.stop().is_early());
    let is_whole =
        || graph.edges().all(|(a, b, w)| w < 0.0 || cover.memberships(a) == cover.memberships(b));
    Ok(match findings.structure {
        Some(false) if !is_early => {
            let note = verdict(is_whole());
            found.with_note(note)
        }
        None => found.with_note("the search was cut short, so it is not known whether there is structure"),
        _ if findings.continuum => found.with_note(
            "most of the graph is a continuum: the links between its communities are much like those inside",
        ),
        _ => found,
    })
}

/// The graph without its links of weight zero, if it has any.
fn without_zeros(graph: &Graph) -> Option<Graph> {
    let has_zeros = graph.csr().2.is_some_and(|weights| weights.contains(&0.0));
    has_zeros.then(|| restricted(graph, &Vec::from_iter(graph.nodes()), Some))
}

/// The components over the positive links, if there are several and nothing ties them.
fn separate(rules: Rules, graph: &Graph, start: &Start) -> Option<Parts> {
    let (labels, count) = components(graph);
    let sets = || Cover::from_labels(&labels);
    (count > 1 && !rules.is_tied(start)).then(|| Parts::new(sets()))
}

fn subgraph(graph: &Graph, part: Part) -> Graph {
    restricted(graph, part.nodes(), |node| part.place(node))
}

/// The outcome has the parameters of the largest component, and the verdict of all.
fn each_component(
    rules: Rules,
    graph: &Graph,
    start: &Start,
    engine: &mut Engine,
) -> Result<(Outcome, Findings), GameError> {
    let Some(parts) = separate(rules, graph, start) else {
        return component::play(rules, graph, engine);
    };
    let (largest, all) = (parts.sets().members(0)[0], Mutex::new(Vec::new()));
    let joined = parts.play(engine, |part, engine| {
        // A tree, or four nodes, are one community in which no node gains by leaving.
        let (nodes, ends) = (part.nodes(), part.nodes().iter().map(|&v| graph.neighbors(v).len()));
        let is_plain = nodes.len() == 1 || (rules.resolution <= 1.0 && !graph.is_signed());
        if is_plain
            && nodes[0] != largest
            && (nodes.len() <= 4 || ends.sum::<usize>() < 2 * nodes.len())
        {
            return Ok(None);
        }
        let (outcome, findings) = component::play(rules, &subgraph(graph, part), engine)?;
        all.lock().expect("no thread panics").push((nodes[0], findings));
        Ok(Some(outcome))
    })?;
    let mut all = all.into_inner().expect("no thread panics");
    all.sort_by_key(|own| (own.0 != largest, own.0));
    let has = |verdict| all.iter().any(|own| own.1.structure == verdict);
    let mut findings =
        Findings { evidence: all.iter().map(|own| own.1.evidence).sum(), ..all[0].1 };
    findings.structure = if has(Some(true)) {
        Some(true)
    } else if has(None) {
        None
    } else {
        let (ranks, labels) = (Ranks::new(rules.source(graph)), components(graph).0);
        let network = Network::new(rules.source(graph), &ranks, Some(ranks.powers()[0]));
        let totals = network.totals(&labels);
        findings.evidence = evidence(&network, &ranks, &labels, totals);
        Some(totals.count > 1.0 && findings.evidence > 1e-9)
    };
    // The components are a level of their own, unless one of them is most of the graph.
    let (mut levels, sets) = (joined.hierarchy().levels().to_vec(), parts.sets());
    let is_new =
        is_another_scale(levels[levels.len() - 1].community_count(), sets.community_count());
    levels
        .extend((is_new && 2 * sets.members(0).len() <= graph.node_count()).then(|| sets.clone()));
    let joined =
        joined.with_levels(Hierarchy::new(levels)?).with_changed("structure", findings.structure());
    Ok((joined.with_changed("evidence", findings.evidence), findings))
}

/// Plays the whole graph under the constraints, from the cut that is nearest to them.
fn constrained(
    rules: Rules,
    graph: &Graph,
    start: &Start,
    (free, findings): (&Outcome, Findings),
    engine: &mut Engine,
) -> Result<Outcome, GameError> {
    let (ranks, (network, _)) = (Ranks::new(rules.source(graph)), rules.game(graph, free.cover())?);
    let tree = Levels::new(&network, free);
    let count = rules.constraints.count();
    let is_kept = |given: &&Cover| {
        let is_near =
            count.is_some() || !is_another_scale(given.community_count(), free.communities().len());
        // Communities that break a constraint are refused.
        start.is_warm()
            && is_near
            && matches!(audit_whole(rules, graph, given, start), Ok((None, _)))
    };
    let end = if start.cover().filter(is_kept).is_some() {
        rules.settle(network, &ranks, Local::new(start.clone()), engine)?
    } else {
        let (mut labels, mut network) = (free.strongest_labels(), network);
        if let Some(count) = count {
            // Without the constraint, pieces that break off are merged, and all stay connected.
            let (cut, none) = (tree.with_count(count, engine)?, Constraints::new());
            let partition = Rules { partition: true, constraints: &none, ..rules };
            let end = settle_cut(partition, (network, &ranks), start, &cut, free, engine)?;
            labels = graph.nodes().map(|node| end.position.cover().memberships(node)[0]).collect();
            network = end.network;
        }
        settle_cut(rules, (network, &ranks), start, &labels, free, engine)?
    };
    Ok(outcome(rules, &end, (findings, &tree.finest_first()), engine))
}

/// A level just as the tree has it. It is called an equilibrium only if a check finds it one.
fn at_level(
    rules: Rules,
    graph: &Graph,
    level: usize,
    found: Outcome,
    engine: &mut Engine,
) -> Result<Outcome, GameError> {
    let levels = found.hierarchy().levels();
    let cover = match levels.get(level.wrapping_sub(1)) {
        Some(cover) if cover == found.cover() => return Ok(found),
        Some(cover) => cover.clone(),
        None if found.stop().is_early() => return Ok(found),
        None => return Err(no_such_level(level, levels.len())),
    };
    let stop = match found.stop() {
        stop if stop.is_early() => stop,
        _ if matches!(audit(rules, graph, &cover, engine), Ok(None)) => Stop::Equilibrium,
        _ => Stop::Unchecked,
    };
    Ok(with_strengths(graph, found.at_level(level - 1, cover, stop)))
}

/// The best move that remains.
pub(crate) fn audit(
    rules: Rules,
    graph: &Graph,
    cover: &Cover,
    engine: &Engine,
) -> Result<Option<Deviation>, GameError> {
    let own = without_zeros(graph);
    Ok(check(rules, own.as_ref().unwrap_or(graph), cover, engine)?.0)
}

/// The same, with the components if it was found with a fit for each. One fit for the whole graph
/// stands in where communities, constraints or pins tie them together, or if it leaves no move.
fn check(
    rules: Rules,
    graph: &Graph,
    cover: &Cover,
    engine: &Engine,
) -> Result<(Option<Deviation>, Option<Parts>), GameError> {
    let start = engine.start(graph)?;
    rules.require(graph, Some(cover))?;
    let parts = separate(rules, graph, &start)
        .filter(|all| rules.constraints.is_empty() && all.hold(cover));
    let Some(parts) = parts else { return Ok((audit_whole(rules, graph, cover, &start)?.0, None)) };
    let found = parts.audit(cover, engine, |part, cover, engine| {
        let graph = subgraph(graph, part);
        Ok(audit_whole(rules, &graph, cover, &engine.start(&graph)?)?.0)
    })?;
    let holds_whole = found.is_some() && audit_whole(rules, graph, cover, &start)?.0.is_none();
    Ok(if holds_whole { (None, None) } else { (found, Some(parts)) })
}

/// The best move under one fit, with the rules that it was found by. A resolution is left out of
/// those if no move then remains.
fn audit_whole<'r>(
    rules: Rules<'r>,
    graph: &Graph,
    cover: &Cover,
    start: &Start,
) -> Result<(Option<Deviation>, Rules<'r>), GameError> {
    let (found, plain) =
        (component::audit(rules, graph, cover, start)?, Rules { resolution: 1.0, ..rules });
    let holds_plain = found.is_some()
        && rules.resolution > 1.0
        && component::audit(plain, graph, cover, start)?.is_none();
    Ok(if holds_plain { (None, plain) } else { (found, rules) })
}

/// Explains nodes in the game that [`audit`] checks.
pub(crate) fn explain(
    rules: Rules,
    graph: &Graph,
    cover: &Cover,
    nodes: &[u32],
    engine: &Engine,
) -> Result<Vec<Explanation>, GameError> {
    let (own, start) = (without_zeros(graph), engine.start(graph)?);
    let graph = own.as_ref().unwrap_or(graph);
    let whole = |graph: &Graph, cover: &Cover, nodes: &[u32]| {
        let rules = if rules.resolution > 1.0 {
            audit_whole(rules, graph, cover, &start)?.1
        } else {
            rules
        };
        let (network, fit) = rules.game(graph, cover)?;
        network.explain_terms(|network| {
            rules.with(network, fit, &start, |search, level| search.explain(level, cover, nodes))
        })
    };
    require_nodes(graph, nodes)?;
    let is_one = separate(rules, graph, &start).is_none();
    match if is_one { None } else { check(rules, graph, cover, engine)?.1 } {
        Some(parts) => parts.explain(cover, nodes, |part, cover, nodes| {
            whole(&subgraph(graph, part), cover, nodes)
        }),
        None => whole(graph, cover, nodes),
    }
}
