//! The game on one connected component, or on a graph that pins tie together.

use nashnet_engine::{Deviation, Engine, Outcome, Start, Stop};
use nashnet_graph::internal::restricted;
use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;

use crate::model::weights::Ranks;
use crate::report::{Findings, outcome};
use crate::scale::cuts::{Levels, merge_smallest};
use crate::scale::{Choice, is_another_scale};
use crate::search::base::Finder;
use crate::search::equilibrium::{Communities, Equilibrium, Rules};
use crate::search::local::Local;
use crate::search::network::Network;

/// Where the model fits, a start gives way to communities whose potential is higher by this share.
const CLEARLY_BETTER: f64 = 0.02;

/// A cut's count is restored at most this many times, when play breaks pieces off its communities.
const MOST_REPAIRS: usize = 16;

/// Plays the default cut, and then that of the resolution. The rules have no constraints.
pub(crate) fn play(
    rules: Rules,
    graph: &Graph,
    engine: &mut Engine,
) -> Result<(Outcome, Findings), GameError> {
    let (start, ranks) = (engine.start(graph)?, Ranks::new(rules.source(graph)));
    let (default, mut ahead) = (Rules { resolution: 1.0, ..rules }, engine.fork());
    // An equilibrium is compared with what a search without it finds, so that a result comes back.
    let given = start.cover().filter(|_| start.is_warm() && rules.resolution == 1.0);
    let mut kept = None;
    if let Some(given) = given
        && audit(rules, graph, given, &start)?.is_none()
    {
        let found = search(rules, graph, &ranks, &start.cold(), &mut engine.fork())?;
        kept = found.agrees_with(rules, graph, given)?.then_some(found);
    }
    let is_kept = kept.is_some();
    let found = kept.map_or_else(|| search(rules, graph, &ranks, &start, &mut ahead), Ok)?;
    let levels: Vec<&[u32]> = found.levels.iter().map(Vec::as_slice).collect();
    let others = [&levels[..found.chosen], &levels[found.chosen + 1..]].concat();

    let is_default = rules.resolution == 1.0;
    let end = if let Some(given) = given.filter(|_| is_kept) {
        default.settle(rules.game(graph, given)?.0, &ranks, Local::new(start.clone()), engine)?
    } else {
        *engine = ahead;
        let position = Local::of_labels(&start, levels[found.chosen]);
        default.finish(found.network.clone(), &ranks, position, found.overlap_margin, engine)?
    };
    let played = outcome(rules, &end, (found.findings, &others), engine);
    if is_default || end.stop.is_early() {
        return Ok((played, found.findings));
    }

    let (tree, network) = (Levels::new(&end.network, &played), &end.network);
    let own = end.position.totals(network).resolution(&network.model).max(1.0);
    let cut = tree.at_resolution(rules.resolution, own, engine)?;
    let mut end = settle_cut(rules, (network.clone(), &ranks), &start, &cut, &played, engine)?;
    let count = cut.iter().max().map_or(0, |&last| last as usize + 1);
    let in_pieces = end.position.played.as_ref().is_some_and(|last| last.settled.in_pieces);
    if rules.resolution > 1.0 && (in_pieces || end.position.cover().community_count() != count) {
        // In a small graph, a high resolution can make links inside a loss.
        end = settle_cut(default, (network.clone(), &ranks), &start, &cut, &played, engine)?;
    }
    let has_eroded = end.position.cover().community_count() < count && !end.stop.is_early();
    if has_eroded && start.pins().is_none() {
        // No equilibrium nearby is as fine as the cut, so it is given as it is.
        end.position.replace_unchecked(&cut);
        (end.stop, end.fit) = (Stop::Unchecked, Rules::fit(&end.network, &end.position));
        end.value = rules.potential(&end.network, &end.position)?;
    }
    Ok((outcome(rules, &end, (found.findings, &tree.finest_first()), engine), found.findings))
}

/// The best move that remains, under one fit for all of this graph.
pub(crate) fn audit(
    rules: Rules,
    graph: &Graph,
    cover: &Cover,
    start: &Start,
) -> Result<Option<Deviation>, GameError> {
    let (network, fit) = rules.game(graph, cover)?;
    rules.with(&network, fit, start, |search, level| search.audit(level, cover))
}

/// Plays a cut to an equilibrium with as many communities. They may overlap if it is near the
/// default cut, and that one's do.
pub(crate) fn settle_cut<'g>(
    rules: Rules,
    (network, ranks): (Network<'g>, &Ranks),
    start: &Start,
    labels: &[u32],
    default: &Outcome,
    engine: &mut Engine,
) -> Result<Equilibrium<'g, Local>, GameError> {
    let graph = network.graph.whole().expect("a cut is of a whole graph");
    let cut = start.repinned(Cover::from_labels(labels));
    let count = cut.community_count();
    let overlaps =
        default.cover().overlap(&network) && !is_another_scale(count, default.communities().len());
    let mut end = rules.finish(
        network,
        ranks,
        Local::new(start.resumed(cut)),
        overlaps.then_some(0.0),
        engine,
    )?;
    // Constraints may call for more communities than the cut has.
    for _ in 0..if rules.constraints.is_empty() { MOST_REPAIRS } else { 0 } {
        if end.position.cover().community_count() <= count || end.stop.is_early() {
            break;
        }
        let merged = merge_smallest(graph, end.position.cover(), count, start.pinned());
        end = rules.settle(end.network, ranks, Local::new(start.resumed(merged)), engine)?;
    }
    Ok(end)
}

/// The levels that the search offers, as each node's labels, finest first.
struct Found<'g> {
    network: Network<'g>,
    levels: Vec<Vec<u32>>,
    chosen: usize,
    fits: bool,
    overlap_margin: Option<f64>,
    findings: Findings,
}

fn search<'g>(
    rules: Rules<'g>,
    graph: &'g Graph,
    ranks: &Ranks,
    start: &Start,
    engine: &mut Engine,
) -> Result<Found<'g>, GameError> {
    let (labels, pinned, warm) = (start.first_labels(graph), start.pinned(), start.is_warm());
    let Some(Core { nodes, anchors }) = Core::of(graph).filter(|_| !rules.is_tied(start)) else {
        let finder = Finder { graph: rules.source(graph), ranks, labels: &labels, warm, pinned };
        return Found::by(finder, engine);
    };
    let place = |node| Some(anchors[node as usize]).filter(|&at| nodes[at as usize] == node);
    let core = restricted(graph, &nodes, place);
    let labels = nashnet_graph::Partition::new(nodes.iter().map(|&node| labels[node as usize]));
    let (own, labels) = (&Ranks::new(rules.source(&core)), labels.labels());
    let found =
        Found::by(Finder { graph: rules.source(&core), ranks: own, labels, warm, pinned }, engine)?;
    let Found { network, levels, chosen, fits, overlap_margin, findings } = found;
    let extend = |level: &Vec<u32>| anchors.iter().map(|&at| level[at as usize]).collect();
    let power = ranks
        .powers()
        .into_iter()
        .rfind(|&power| power <= network.model.power)
        .or(Some(ranks.powers()[0]));
    let (network, levels) =
        (Network::new(rules.source(graph), ranks, power), levels.iter().map(extend).collect());
    Ok(Found { network, levels, chosen, fits, overlap_margin, findings })
}

impl<'g> Found<'g> {
    fn by(finder: Finder<'_, 'g>, engine: &mut Engine) -> Result<Self, GameError> {
        let base = finder.find(engine)?;
        let choice = Choice::new(&base, finder.pinned, engine);
        let (findings, fits) = (Findings::new(&base, &choice), choice.dispersion.fits);
        let Choice { levels, chosen, overlap_margin, .. } = choice;
        let levels = levels.iter().map(|level| level.labels.to_vec()).collect();
        Ok(Self { network: base.network, levels, chosen, fits, overlap_margin, findings })
    }

    /// Whether some communities are at about the scale that was found, and not clearly worse.
    fn agrees_with(&self, rules: Rules, graph: &Graph, given: &Cover) -> Result<bool, GameError> {
        let totals = self.network.clone().by_layer().totals(&self.levels[self.chosen]);
        let found = totals.potential(&self.network.model);
        let theirs = rules.potential(&rules.game(graph, given)?.0, given)?;
        let is_worse = self.fits && found - theirs > CLEARLY_BETTER * found.abs();
        Ok(!is_worse && !is_another_scale(given.community_count(), totals.count as usize))
    }
}

/// What is left of a connected graph without the trees that hang from it, which say nothing about its
/// communities and can outweigh them. Of a tree, one node is left.
struct Core {
    nodes: Vec<u32>,
    /// For each node, the place in `nodes` of the one that it is or hangs from.
    anchors: Vec<u32>,
}

impl Core {
    /// There is none unless over a quarter of the nodes would go.
    fn of(graph: &Graph) -> Option<Self> {
        let mut degrees: Vec<usize> = graph.nodes().map(|v| graph.neighbors(v).len()).collect();
        let mut leaves: Vec<u32> = graph.nodes().filter(|&v| degrees[v as usize] == 1).collect();
        let mut removed = Vec::new();
        while let Some(leaf) = leaves.pop() {
            if let Some(&parent) = graph.neighbors(leaf).iter().find(|&&v| degrees[v as usize] > 0)
            {
                (degrees[leaf as usize], degrees[parent as usize]) =
                    (0, degrees[parent as usize] - 1);
                leaves.extend((degrees[parent as usize] == 1).then_some(parent));
                removed.push((leaf, parent));
            }
        }
        if removed.len() <= graph.node_count() / 4 {
            return None;
        }
        let mut anchors = vec![0; graph.node_count()];
        removed.iter().for_each(|&(leaf, _)| anchors[leaf as usize] = u32::MAX);
        let nodes: Vec<u32> = graph.nodes().filter(|&v| anchors[v as usize] == 0).collect();
        (0..).zip(&nodes).for_each(|(place, &node)| anchors[node as usize] = place);
        removed
            .iter()
            .rev()
            .for_each(|&(leaf, parent)| anchors[leaf as usize] = anchors[parent as usize]);
        Some(Self { nodes, anchors })
    }
}
