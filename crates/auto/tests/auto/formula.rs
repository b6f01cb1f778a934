//! Every payoff is a change in the potential as the manual gives it, recomputed from nothing.

use nashnet_auto::{Auto, FittedGain};
use nashnet_engine::{Explain, Options, Solver};
use nashnet_graph::{Cover, Graph, classics};
use nashnet_utility::{Action, Gain, Linear, Profile, check};
use proptest::prelude::*;

use crate::{detect, number};

type Labels = Vec<Vec<u32>>;

/// Affinities are rounded to 2⁻¹⁶.
const ROUNDING: f64 = 5e-3;

/// The game on an undirected graph in which every node has a link, at one power of the weights.
struct Formula {
    links: Vec<(usize, usize, f64)>,
    /// The most affinity that a pair can hold.
    largest: f64,
    resolution: f64,
}

impl Formula {
    fn new(graph: &Graph, power: f64, resolution: f64) -> Self {
        let edges: Vec<_> = graph.edges().collect();
        let count = |counts: &dyn Fn(f64) -> bool| edges.iter().filter(|e| counts(e.2)).count();
        let rank = |own: f64| (count(&|w| w < own) + count(&|w| w <= own)) as f64;
        let top = edges.iter().map(|edge| rank(edge.2)).fold(0.0, f64::max);
        let values: Vec<f64> = edges.iter().map(|edge| (rank(edge.2) / top).powf(power)).collect();
        let unit = if power == 0.0 { 1.0 } else { dispersion(graph, &values) };
        let links = edges.iter().zip(values).map(|(e, y)| (e.0 as usize, e.1 as usize, y / unit));
        Self { links: links.collect(), largest: 1.0 / unit, resolution }
    }

    /// The game whose power gives these labels the highest potential.
    fn fitted(graph: &Graph, labels: &Labels, resolution: f64) -> (Self, f64) {
        let last = (graph.edge_count() as f64 / graph.node_count() as f64).max(2.0);
        let powers = [0.0, 0.5, 1.0, 2.0, 4.0].into_iter().filter(|&power| power <= last);
        let value = |game: &Self| game.potential(labels, game.fit(labels));
        let games = powers.map(|power| (Self::new(graph, power, resolution), power));
        games.reduce(|a, b| if value(&b.0) > value(&a.0) + 1e-6 { b } else { a }).unwrap()
    }

    fn edges(&self) -> f64 {
        self.links.iter().map(|link| link.2).sum()
    }

    /// Each community's inner affinity, share of the volume and size, and the links' own terms.
    fn sums(&self, labels: &Labels) -> (Vec<[f64; 3]>, f64) {
        let mut sums = vec![[0.0; 3]; *labels.iter().flatten().max().unwrap() as usize + 1];
        labels.iter().flatten().for_each(|&label| sums[label as usize][2] += 1.0);
        let (m, mut terms) = (self.edges(), 0.0);
        for &(a, b, affinity) in &self.links {
            let (a, b) = (&labels[a], &labels[b]);
            for held in [a, b] {
                let share = affinity / (2.0 * m * held.len() as f64);
                held.iter().for_each(|&label| sums[label as usize][1] += share);
            }
            let both: Vec<_> = a.iter().filter(|label| b.contains(label)).collect();
            for &&label in &both {
                let part = affinity / both.len() as f64;
                sums[label as usize][0] += part;
                terms += part * (both.len() as f64 / (a.len() * b.len()) as f64).ln();
            }
        }
        sums.retain(|sums| sums[2] > 0.0);
        (sums, terms)
    }

    /// `inside`, `mixing` and `overlap`.
    fn exact_fit(&self, labels: &Labels) -> [f64; 3] {
        let (sums, m) = (self.sums(labels).0, self.edges());
        let total = |term: fn(&[f64; 3]) -> f64| sums.iter().map(term).sum::<f64>();
        let (inner, chance, held) = (total(|s| s[0]), total(|s| s[1] * s[1]), total(|s| s[2]));
        let mixing = (m - inner + 1.0) / (m * (1.0 - chance) + 1.0);
        [(inner + 1.0) / (m + 1.0), mixing, 1.0 - labels.len() as f64 / held]
    }

    /// The same, each at the better of its neighbours with six significant bits.
    fn fit(&self, labels: &Labels) -> [f64; 3] {
        rounded(self.exact_fit(labels), |fit| self.potential(labels, fit))
    }

    fn potential(&self, labels: &Labels, fit: [f64; 3]) -> f64 {
        self.likelihood(labels, fit) + priors(labels, fit)
    }

    fn likelihood(&self, labels: &Labels, [inside, mixing, _]: [f64; 3]) -> f64 {
        let (m, (sums, mut total)) = (self.edges(), self.sums(labels));
        for [inner, share, size] in sums {
            let chance = m * share * share;
            total += inner * (inside / (mixing * share * self.resolution)).ln() + mixing * chance;
            let (excess, room) =
                (inner - chance, self.largest * size * (size - 1.0) / 2.0 - chance);
            if excess > 0.0 {
                total += excess + (room - excess) * (1.0 - excess / room).max(1e-300).ln();
            }
        }
        total + m * (mixing.ln() - mixing - inside + 1.0)
    }
}

fn rounded(exact: [f64; 3], potential: impl Fn([f64; 3]) -> f64) -> [f64; 3] {
    let mut fit = exact;
    for place in (0..3).filter(|&place| exact[place] > 0.0) {
        let step = fit[place].log2().floor().exp2() / 32.0;
        let mut both = [fit; 2];
        both[0][place] = (fit[place] / step).floor() * step;
        both[1][place] = both[0][place] + step;
        fit = both[usize::from(potential(both[1]) > potential(both[0]))];
    }
    fit
}

/// The terms of the potential that no link is in.
fn priors(labels: &Labels, [inside, mixing, overlap]: [f64; 3]) -> f64 {
    let (n, mut held, mut total) = (labels.len() as f64, labels.concat(), 0.0);
    held.sort_unstable();
    for size in held.chunk_by(|a, b| a == b).map(|members| members.len() as f64) {
        total += size * (size / n).ln() / 2.0 - if size == 1.0 { 10.0 } else { 0.0 };
    }
    let further = labels.iter().flat_map(|held| 2..=held.len());
    total += further.map(|count| (count as f64).ln() / 2.0 + overlap.ln() - 1.5).sum::<f64>();
    total + n * (1.0 - overlap).ln() + inside.ln() - inside + mixing.ln() - mixing + 2.0
}

/// The game on unweighted layers with fixed weights, in each of which every node has a link.
struct Layered([Formula; 2]);

impl Layered {
    fn new(graph: &Graph) -> Self {
        let layers = graph.layers();
        let link = |(a, b, _)| {
            let weights =
                layers.iter().map(|l| l.weight().unwrap() * l.graph().weight(a, b).unwrap_or(0.0));
            weights.sum::<f64>()
        };
        let links: Vec<f64> = graph.edges().map(link).collect();
        let top = links.iter().copied().fold(0.0, f64::max);
        let unit = top * dispersion(graph, &Vec::from_iter(links.iter().map(|link| link / top)));
        Self([0, 1].map(|at| {
            let (layer, affinity) = (layers[at].graph(), layers[at].weight().unwrap() / unit);
            let links = layer.edges().map(|edge| (edge.0 as usize, edge.1 as usize, affinity));
            Formula { links: links.collect(), largest: affinity, resolution: 1.0 }
        }))
    }

    fn potential(&self, labels: &Labels, fit: [f64; 3]) -> f64 {
        self.0.iter().map(|layer| layer.likelihood(labels, fit)).sum::<f64>() + priors(labels, fit)
    }

    fn fit(&self, labels: &Labels) -> [f64; 3] {
        let (mut m, mut inner, mut chance) = (0.0, 0.0, 0.0);
        for layer in &self.0 {
            m += layer.edges();
            for [own, share, _] in layer.sums(labels).0 {
                (inner, chance) = (inner + own, chance + layer.edges() * share * share);
            }
        }
        let (mixing, overlap) =
            ((m - inner + 1.0) / (m - chance + 1.0), self.0[0].exact_fit(labels)[2]);
        rounded([(inner + 1.0) / (m + 1.0), mixing, overlap], |fit| self.potential(labels, fit))
    }
}

/// That of the links' values among all pairs of nodes.
fn dispersion(graph: &Graph, values: &[f64]) -> f64 {
    let (n, sum) = (graph.node_count() as f64, values.iter().sum::<f64>());
    let (mean, typical) =
        (2.0 * sum / (n * (n - 1.0)), values.iter().map(|y| y * y).sum::<f64>() / sum);
    ((typical - mean) / (1.0 - mean)).max(typical / 4.0)
}

fn labels_of(cover: &Cover) -> Labels {
    (0..cover.node_count() as u32).map(|node| cover.memberships(node).to_vec()).collect()
}

fn after(mut labels: Labels, node: u32, action: Action) -> Labels {
    let unused = labels.iter().flatten().max().unwrap() + 1;
    let held = &mut labels[node as usize];
    held.retain(|&label| Some(label) != action.leaves());
    held.extend(action.joins().or(held.is_empty().then_some(unused)));
    labels
}

/// A weighted graph on ten nodes, in which each has a link, and a partition or a cover.
fn graph_and_cover() -> impl Strategy<Value = (Graph, Cover)> {
    let edges = prop::collection::vec((0..10u32, 0..10u32, 1..4u8), 5..40);
    let labels = (2..5usize)
        .prop_flat_map(|most| prop::collection::vec(prop::collection::vec(0..5u32, 1..most), 10));
    (edges, labels).prop_map(|(edges, labels)| {
        let all = edges.into_iter().chain((0..5).map(|node| (node, node + 5, 1)));
        let all = all.filter(|edge| edge.0 != edge.1).map(|(a, b, weight)| (a, b, weight.into()));
        (Graph::from_weighted_edges(10, all).unwrap(), Cover::from_memberships(labels))
    })
}

proptest! {
    #![proptest_config(crate::config(48))]

    #[test]
    fn each_move_pays_its_change_in_the_potential((graph, cover) in graph_and_cover(), finer: bool) {
        let (resolution, labels) = (if finer { 3.0 } else { 1.0 }, labels_of(&cover));
        let (game, formula) = (Auto::new().resolution(resolution), Formula::fitted(&graph, &labels, resolution).0);
        let (nodes, fit, mut best) = (Vec::from_iter(graph.nodes()), formula.fit(&labels), 0.0_f64);
        for why in game.explain(&graph, &cover, &nodes, &Options::new()).unwrap() {
            for &(action, payoff) in why.alternatives() {
                let moved = after(labels.clone(), why.node(), action);
                let rise = formula.potential(&moved, fit) - formula.potential(&labels, fit);
                prop_assert!((payoff - rise).abs() < ROUNDING, "{action:?}: {payoff}, {rise}");
                best = best.max(payoff);
            }
        }
        let checked = game.verify(&graph, &cover).unwrap();
        prop_assert!((checked.map_or(0.0, |found| found.payoff()) - best).abs() < 1e-9);
    }

    /// No switch to a neighbour's label pays, by the formula alone.
    #[test]
    fn outcomes_are_equilibria_with_the_stated_fit((graph, _) in graph_and_cover(), seed: u64) {
        // Each component has a fit of its own, so a path joins them.
        let path = (0..4).map(|node| (node, node + 1, 1.0));
        let graph = Graph::from_weighted_edges(10, graph.edges().chain(path)).unwrap();
        let found = detect(Auto::new().resolution(2.0), &graph, seed);
        let labels = labels_of(found.cover());
        // Where the resolution would break the cut up, it is played without.
        let fitted = [2.0, 1.0].map(|resolution| Formula::fitted(&graph, &labels, resolution));
        let error = |own: &Formula| (own.potential(&labels, own.fit(&labels)) - found.potential().unwrap()).abs();
        let (formula, power) = fitted.into_iter().min_by(|a, b| error(&a.0).total_cmp(&error(&b.0))).unwrap();
        let (fit, now) = (formula.fit(&labels), found.potential().unwrap());
        prop_assert_eq!(number(&found, "weight_power"), power);
        prop_assert!((formula.potential(&labels, fit) - now).abs() < ROUNDING);
        for (name, value) in ["inside", "mixing", "overlap"].into_iter().zip(formula.exact_fit(&labels)) {
            prop_assert!((number(&found, name) - value).abs() < ROUNDING, "{name}");
        }
        for node in graph.nodes() {
            let &[from] = &labels[node as usize][..] else { continue };
            for &to in graph.neighbors(node).iter().flat_map(|&other| &labels[other as usize]) {
                let moved = after(labels.clone(), node, Action::Switch { from, to });
                prop_assert!(formula.potential(&moved, fit) < now + ROUNDING);
            }
        }
    }

    #[test]
    fn each_layer_pays_its_own_likelihood((one, cover) in graph_and_cover(), (other, _) in graph_and_cover()) {
        // The path connects the graph, and makes the sum's weights differ.
        let ends = |graph: &Graph| Vec::from_iter(graph.edges().map(|edge| (edge.0, edge.1)));
        let mut joined = [ends(&other), Vec::from_iter((0..9).map(|node| (node, node + 1)))].concat();
        joined.sort_unstable();
        joined.dedup();
        let layers = [("a", ends(&one)), ("b", joined)].map(|own| (own.0, Graph::from_edges(10, own.1).unwrap()));
        let graph = Graph::from_layers(layers).unwrap();
        let graph = graph.with_fixed_weight("a", 1.0).unwrap().with_fixed_weight("b", 0.4).unwrap();
        let (formula, labels, nodes) = (Layered::new(&graph), labels_of(&cover), Vec::from_iter(graph.nodes()));
        let (fit, mut best) = (formula.fit(&labels), 0.0_f64);
        for why in Auto::new().explain(&graph, &cover, &nodes, &Options::new()).unwrap() {
            prop_assert!(why.terms().iter().map(|term| term.name()).eq(["label prices", "a", "b"].map(Some)));
            prop_assert!((why.terms().iter().map(|term| term.gain()).sum::<f64>() - why.gain()).abs() < 1e-6);
            for &(action, payoff) in why.alternatives() {
                let moved = after(labels.clone(), why.node(), action);
                let rise = formula.potential(&moved, fit) - formula.potential(&labels, fit);
                prop_assert!((payoff - rise).abs() < ROUNDING, "{action:?}: {payoff}, {rise}");
                for (term, layer) in why.terms()[1..].iter().zip(&formula.0) {
                    let rise = layer.likelihood(&moved, fit) - layer.likelihood(&labels, fit);
                    prop_assert!((term.payoff(action).unwrap() - rise).abs() < ROUNDING);
                }
                best = best.max(payoff);
            }
        }
        let checked = Auto::new().verify(&graph, &cover).unwrap();
        prop_assert!((checked.map_or(0.0, |found| found.payoff()) - best).abs() < 1e-9);

        let found = detect(Auto::new(), &graph, 1);
        let labels = labels_of(found.cover());
        let potential = formula.potential(&labels, formula.fit(&labels));
        prop_assert!((potential - found.potential().unwrap()).abs() < ROUNDING);
    }

    #[test]
    fn the_public_gain_pays_the_same((graph, cover) in graph_and_cover()) {
        let (gain, nodes) = (FittedGain::new(&graph, &cover).unwrap(), Vec::from_iter(graph.nodes()));
        let profile = Profile::new(&graph, Some(&cover)).unwrap();
        for why in Auto::new().explain(&graph, &cover, &nodes, &Options::new()).unwrap() {
            let (node, others) = (why.node(), profile.others(why.node()));
            let now = gain.gain(node, profile.labels(node), &others);
            prop_assert!((now - (why.gain() - why.loss())).abs() < 1e-6);
            for &(action, payoff) in why.alternatives() {
                let then = others.after(action, |labels| gain.gain(node, labels, &others));
                prop_assert!((then - now - payoff).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn the_public_gain_keeps_the_contract_of_a_gain() {
    let graph = classics::karate();
    let gain = FittedGain::new(&graph, detect(Auto::new(), &graph, 0).cover()).unwrap();
    check::utility(&graph, &gain, &Linear::new(0.0).unwrap()).unwrap();
}
