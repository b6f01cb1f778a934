//! A sum of three gains: modularity, the map equation, and the likelihood of each node's words.

use nashnet::generate::Lfr;
use nashnet::metrics::ami;
use nashnet::{Explain, Gain, GraphFacts, MapEquation, Method, Modularity, NodeFacts, Options};
use nashnet::{Solver, Sparse, SparseObjective};
use nashnet_examples::Result;

/// Each community draws its words from frequencies of its own, which have a Dirichlet prior.
struct Topics<'a>(&'a [Vec<u32>]);

const VOCABULARY: f64 = 10_000.0;
/// The prior's count of each word.
const PRIOR: f64 = 0.05;

/// `ln(start · (start + 1) · …)` with `count` factors, by Stirling's series.
fn log_rising(start: f64, count: f64) -> f64 {
    let log_gamma = |x: f64| (x + 0.5) * (x + 1.0).ln() - x + 1.0 / (12.0 * (x + 1.0)) - x.ln();
    log_gamma(start + count) - log_gamma(start)
}

impl SparseObjective for Topics<'_> {
    fn entries(&self, node: &NodeFacts, entries: &mut Vec<(u32, f64)>) {
        entries.extend(self.0[node.node as usize].iter().map(|&word| (word, 1.0)));
    }

    fn term(&self, _: u32, count: f64) -> f64 {
        log_rising(PRIOR, count)
    }

    fn worth(&self, terms: f64, words: f64, _: f64, _: &GraphFacts) -> f64 {
        terms - log_rising(PRIOR * VOCABULARY, words)
    }
}

fn main() -> Result {
    // Most links leave their community. Of a node's six words, three are among its community's 40.
    let planted =
        Lfr::new(1000).mean_degree(14.0).community_sizes(40..=80).mixing(0.66).generate()?;
    let (graph, truth) = (planted.to_graph(), planted.truth());
    let word = |node: u32, place: u32| {
        let mixed = (6 * node + place).wrapping_mul(0x9e37_79b9) >> 8;
        if place < 3 { 40 * truth.memberships(node)[0] + mixed % 40 } else { mixed % 10_000 }
    };
    let words: Vec<Vec<u32>> =
        graph.nodes().map(|node| (0..6).map(|place| word(node, place)).collect()).collect();

    let links = Modularity::default().plus(MapEquation.times(0.1));
    let found = Method::new(links).multilevel().solve(&graph)?;
    println!("links alone: AMI {:.3}", ami(found.cover(), truth)?);

    let method = Method::new(links.plus(Sparse(Topics(&words)).times(0.5))).multilevel();
    let found = method.solve(&graph)?;
    println!("with words:  AMI {:.3}", ami(found.cover(), truth)?);
    for why in method.explain(&graph, found.cover(), &[0], &Options::new())? {
        for (name, term) in ["modularity", "the map equation", "words"].iter().zip(why.terms()) {
            println!("node 0 gains {:.2} from {name}", term.gain());
        }
    }
    Ok(())
}
