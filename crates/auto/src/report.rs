//! Turns the end of a play into an outcome: the parameters, the verdict and the strengths.

use nashnet_engine::stages::nested;
use nashnet_engine::{Engine, Outcome, Value};
use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;
use nashnet_utility::kernel::{LabelSets, prefetch};
use rayon::prelude::*;

use crate::scale::Choice;
use crate::search::base::Base;
use crate::search::equilibrium::{Equilibrium, Fit, Rules};
use crate::search::local::Local;

/// Strengths are found in runs of this many nodes.
const RUN: u32 = 4096;

/// What the search found besides the communities.
#[derive(Clone, Copy, Default)]
pub(crate) struct Findings {
    /// Whether there are communities beyond chance, if the search went far enough to tell.
    pub structure: Option<bool>,
    pub evidence: f64,
    pub dispersion: f64,
    pub fragmentation: f64,
    /// Whether the whole graph is one continuum.
    pub continuum: bool,
    /// What restarts are ranked by.
    pub rank: f64,
}

impl Findings {
    pub(crate) fn structure(&self) -> Value {
        self.structure.map_or("unknown".into(), Value::Flag)
    }

    pub(crate) fn new(base: &Base, choice: &Choice) -> Self {
        let potential = base.fitted.totals.potential(&base.network.model);
        Self {
            structure: (base.structure || choice.is_complete).then_some(base.structure),
            evidence: base.evidence,
            dispersion: choice.dispersion.ratio,
            fragmentation: choice.fragmentation,
            continuum: choice.continuum,
            rank: if base.structure { potential } else { 0.0 },
        }
    }
}

/// `levels` are the other levels' labels, finest first, which are made to nest with the communities.
pub(crate) fn outcome(
    rules: Rules,
    end: &Equilibrium<Local>,
    (findings, levels): (Findings, &[&[u32]]),
    engine: &Engine,
) -> Outcome {
    let Equilibrium { network, fit, position, stop, value } = end;
    let mut played = position.played.clone().expect("an equilibrium has been played");
    (played.settled.stop, played.value) = (*stop, *value);
    let graph = network.graph.whole().expect("an outcome is of a whole graph");
    let outcome = with_strengths(graph, played.outcome(engine))
        .with_rank(if rules.constraints.is_empty() { findings.rank } else { *value })
        .with_parameters(parameters(rules, *fit, network.model.power, findings, (&[], 0)))
        .with_parameters(rules.constraints.parameters());
    let hierarchy = nested(graph, &outcome, levels, position.pinned());
    outcome.with_levels(hierarchy)
}

pub(crate) fn with_strengths(graph: &Graph, outcome: Outcome) -> Outcome {
    let mut strengths = strengths(graph, outcome.cover()).into_iter().flatten();
    outcome.with_strengths(|_, _, places| {
        places.iter_mut().zip(&mut strengths).for_each(|(place, strength)| *place = strength);
    })
}

pub(crate) fn no_such_level(level: usize, count: usize) -> GameError {
    GameError::Conflict(format!("there is no level {level}: the levels are 1 to {count}"))
}

/// What was given, fitted and found, with the levels' counts and the place of the communities' own.
pub(crate) fn parameters(
    rules: Rules,
    fit: Fit,
    power: f64,
    findings: Findings,
    (counts, level): (&[usize], usize),
) -> Vec<(&'static str, Value)> {
    let counts: Vec<String> = counts.iter().map(usize::to_string).collect();
    vec![
        ("structure", findings.structure()),
        ("evidence", findings.evidence.into()),
        ("inside", fit.exact[0].into()),
        ("mixing", fit.exact[1].into()),
        ("overlap", fit.exact[2].into()),
        ("weight_power", power.into()),
        ("dispersion", findings.dispersion.into()),
        ("fragmentation", findings.fragmentation.into()),
        ("continuum", findings.continuum.into()),
        ("resolution", rules.resolution.into()),
        ("partition", rules.partition.into()),
        ("level", level.into()),
        ("scales", counts.join(" ").as_str().into()),
    ]
}

/// The note for a graph without structure. Communities are whole if no link leaves any.
pub(crate) fn verdict(is_whole: bool) -> &'static str {
    match is_whole {
        true => {
            "no community structure: no grouping found is better than chance, so each connected component is one community"
        }
        false => {
            "no community structure at this scale: these communities are no better than chance"
        }
    }
}

/// For each node and each of its communities, the share of its positive link weight that is inside.
/// A link inside several is divided among them. A node that is alone belongs wholly.
fn strengths(graph: &Graph, cover: &Cover) -> Vec<Vec<f64>> {
    let (nodes, sets) =
        (graph.node_count() as u32, LabelSets::new(graph.node_count(), Some(cover)));
    let is_plain = graph.csr().2.is_none() && cover.overlapping_nodes().next().is_none();
    let run = |run: u32| {
        let mut strengths = Vec::new();
        for node in run * RUN..nodes.min((run * RUN).saturating_add(RUN)) {
            let (labels, start) = (cover.memberships(node), strengths.len());
            strengths.resize(start + labels.len(), 0.0);
            let soon = graph.neighbors((nodes - 1).min(node + 3));
            soon.iter().for_each(|&other| prefetch(sets.cells(), other as usize));
            let total = if is_plain {
                let (all, own) =
                    (graph.neighbors(node), |&&v: &&u32| sets.cells()[v as usize] == labels[0]);
                strengths[start] = all.iter().filter(own).count() as f64;
                all.len() as f64
            } else {
                add_shares(&mut strengths[start..], labels, graph.links(node), &sets)
            };
            for (strength, &label) in strengths[start..].iter_mut().zip(labels) {
                let is_alone = total == 0.0 || cover.members(label).len() == 1;
                *strength = if is_alone { 1.0 } else { (*strength / total).min(1.0) };
            }
        }
        strengths
    };
    (0..nodes.div_ceil(RUN)).into_par_iter().map(run).collect()
}

/// Divides each positive link among the labels that its ends share, and returns the weight of all.
fn add_shares(
    shares: &mut [f64],
    labels: &[u32],
    links: impl Iterator<Item = (u32, f64)>,
    sets: &LabelSets,
) -> f64 {
    let (mut single, mut total) = (0.0, 0.0);
    for (other, weight) in links.filter(|link| link.1 > 0.0) {
        total += weight;
        let theirs = sets.get(other);
        if let (&[own], &[theirs]) = (labels, theirs) {
            single += weight * f64::from(own == theirs);
            continue;
        }
        let shared = || labels.iter().enumerate().filter(|held| theirs.contains(held.1));
        let count = shared().count() as f64;
        shared().for_each(|(place, _)| shares[place] += weight / count);
    }
    shares[0] += single;
    total
}
