//! The tests that decide whether there is structure, and whether the model fits it.

use libm::{log, sqrt};

use crate::model::weights::Ranks;
use crate::model::{Sums, Totals};
use crate::search::network::{Candidate, Network};
use crate::search::source::Source;

/// The share of the weights' evidence that counts. Weights are often computed from shared data, as
/// correlations are, and are then not independent.
const TRUST: f64 = 0.5;

/// The nats that a partition saves in describing the graph, against a random graph with the same
/// degrees and shuffled weights. Links and weights are independent there, so their evidence adds.
pub(crate) fn evidence(network: &Network, ranks: &Ranks, labels: &[u32], totals: Totals) -> f64 {
    if ranks.is_uniform() || ranks.is_linear {
        return totals.evidence(&network.model);
    }
    let bare = Network::new(network.graph, ranks, None);
    let links = bare.totals(labels).likelihood(&bare.model).max(0.0);
    links + TRUST * weight_evidence(network, ranks, labels) - totals.description()
}

/// The log-likelihood ratio for links above some weight being inside communities more often than
/// the rest, at the best such weight, less the nats to name it.
fn weight_evidence(network: &Network, ranks: &Ranks, labels: &[u32]) -> f64 {
    let class = |weight, is_inside| 2 * ranks.place(weight) + usize::from(is_inside);
    let counts = network.graph.count_links(labels, 2 * ranks.places(), class);
    let mut counts: Vec<[f64; 2]> =
        counts.as_chunks().0.iter().map(|pair| pair.map(|n| n as f64)).collect();
    counts.retain(|count| *count != [0.0; 2]);
    let term = |count: f64| if count > 0.0 { count * log(count) } else { 0.0 };
    let entropy = |[outer, inner]: [f64; 2]| term(outer + inner) - term(outer) - term(inner);
    let all = counts.iter().fold([0.0; 2], |sum, count| [sum[0] + count[0], sum[1] + count[1]]);
    let (mut light, mut best) = ([0.0; 2], 0.0_f64);
    for count in &counts {
        light = [light[0] + count[0], light[1] + count[1]];
        let heavy = [all[0] - light[0], all[1] - light[1]];
        if heavy[1] * light[0] > light[1] * heavy[0] {
            best = best.max(entropy(all) - entropy(light) - entropy(heavy));
        }
    }
    (best - log(counts.len() as f64)).max(0.0)
}

/// How unevenly the links that leave a community are spread over its members.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dispersion {
    /// Pearson's statistic over its expectation, which is 1 if each link leaves independently.
    pub ratio: f64,
    /// Whether that is within three standard errors of 1, or below.
    pub fits: bool,
}

impl Dispersion {
    pub(crate) fn new(network: &Network, scale: &Candidate) -> Self {
        let communities = network.sum_terms(scale, |row, labels, label| {
            let (mut degree, mut leaving, mut squares) = (0, 0, 0.0);
            row.for_each(|other, affinity| {
                let affinity = affinity.max(0);
                degree += affinity;
                leaving += affinity * i64::from(labels[other as usize] != label);
                squares += affinity as f64 * affinity as f64;
            });
            let (degree, leaving) = (degree as f64, leaving as f64);
            match degree > 0.0 {
                true => [1.0, degree, leaving, leaving * leaving / degree, squares / degree],
                false => [0.0; 5],
            }
        });
        let (mut observed, mut expected) = (0.0, 0.0);
        for [size, degree, leaving, squares, unit] in communities.into_iter().filter(|c| c[0] > 1.0)
        {
            let share = leaving / degree;
            observed += squares - share * leaving;
            expected += share * (1.0 - share) * unit * (1.0 - 1.0 / size);
        }
        let ratio = if expected > 0.0 { observed / expected } else { 1.0 };
        Self { ratio, fits: ratio <= 1.0 + 3.0 * sqrt(2.0 / network.model.nodes) }
    }
}

/// Whether the links between communities fall as chance would have them, so that no coarser level
/// has more than about a nat of evidence for each community. The test is Pearson's, on the counts of
/// links between all pairs, and is made only where each link counts as one.
pub(crate) fn is_flat(network: &Network, scale: &Candidate) -> bool {
    if network.model.power > 0.0 || network.graph.is_signed() {
        return false;
    }
    let leaving: Vec<f64> = scale.communities.iter().map(|c| c.volume - 2.0 * c.inner).collect();
    let per_pair: Vec<f64> = leaving.iter().map(|ends| 1.0 / (ends - 1.0).max(1.0)).collect();
    let repeats = network.community_terms(scale, |row, labels, own| {
        let mut sum = 0.0;
        row.for_each(|other, links| {
            sum += links as f64 * (links - 1) as f64 * per_pair[labels[other as usize] as usize];
        });
        [sum * per_pair[own as usize]]
    });
    let ends: f64 = leaving.iter().sum();
    let own = leaving.iter().map(|count| (count / ends).powi(2)).sum::<f64>();
    // Its standard error is the number of communities.
    let excess = 0.5 * ends * (repeats.as_flattened().iter().sum::<f64>() - 1.0 / (1.0 - own));
    excess.abs() <= 3.0 * scale.linked as f64
}

/// What a coarser partition says about the links between the communities of a finer one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nesting {
    /// The share of those links that is inside its communities, less the share expected by chance.
    pub share: f64,
    /// Their log-likelihood ratio, less the description length of the finer communities' labels,
    /// or zero if that is more.
    pub evidence: f64,
}

/// Only the share `trust` of the likelihood counts.
pub(crate) fn nesting(
    network: &Network,
    fine: &Candidate,
    coarse: &Candidate,
    trust: f64,
) -> Nesting {
    let (model, parents) = (&network.model, parents(network.graph, fine, coarse));
    let inside = |all: &[Sums]| all.iter().map(|&sums| model.support(sums)).sum::<f64>();
    let (mut groups, mut ends, mut own) = (vec![[0.0; 2]; coarse.communities.len()], 0.0, 0.0);
    for (&sums, &parent) in fine.communities.iter().zip(&parents) {
        let leaving = (sums.volume - 2.0 * model.support(sums)).max(0.0);
        let [count, volume] = &mut groups[parent as usize];
        (*count, *volume) = (*count + f64::from(u8::from(leaving > 0.0)), *volume + leaving);
        (ends, own) = (ends + leaving, own + leaving * leaving);
    }
    groups.retain(|group| group[0] > 0.0);
    let total = |term: &dyn Fn(&[f64; 2]) -> f64| groups.iter().map(term).sum::<f64>();
    let chance = (total(&|group| group[1] * group[1]) - own) / (ends * ends - own);
    let gained = inside(&network.grouped(fine, parents)) - inside(&fine.communities);
    let observed = (2.0 * gained / ends).min(1.0 - f64::EPSILON);
    if !(chance > 0.0 && observed > chance) {
        return Nesting::default();
    }
    let divergence = observed * log(observed / chance)
        + (1.0 - observed) * log((1.0 - observed) / (1.0 - chance));
    let count = total(&|group| group[0]);
    let description = total(&|group| group[0] * log(count / group[0]));
    let evidence = (trust * 0.5 * ends * divergence - description).max(0.0);
    Nesting { share: observed - chance, evidence }
}

/// For each finer community, the coarser one that holds most of it if one does, by Boyer and
/// Moore's vote.
fn parents(graph: Source, fine: &Candidate, coarse: &Candidate) -> Vec<u32> {
    if let Source::Shards(shards) = graph {
        return shards.parents(&fine.labels, fine.communities.len(), &coarse.labels);
    }
    let mut votes = vec![(0, 0); fine.communities.len()];
    for (&child, &parent) in fine.labels.iter().zip(&*coarse.labels) {
        let (leader, lead) = &mut votes[child as usize];
        *leader = if *lead == 0 { parent } else { *leader };
        *lead += if *leader == parent { 1 } else { -1 };
    }
    votes.into_iter().map(|vote| vote.0).collect()
}
