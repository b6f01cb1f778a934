//! Tells groups from a continuum, such as the neighbour graph of one cloud of points.
//!
//! A continuum has communities beyond chance wherever it is cut. But the ends of the links that are
//! cut share nearly as many neighbours as those of the others, which is not so between real groups.
//! This is a heuristic.

use nashnet_graph::{Cover, Graph};
use rayon::prelude::*;

/// A continuum of up to this many nodes stays whole.
const SMALL: usize = 1000;

/// Degrees vary little in a neighbour graph. Their mean square is at most this multiple of their
/// squared mean in a continuum, and in one that stays whole.
const UNEVENNESS: [f64; 2] = [2.0, 1.5];

/// The least that a cut link's share of common neighbours is of an inner link's, as it stands and
/// beyond chance.
const LIKENESS: [f64; 2] = [0.62, 0.4];

/// The nodes whose links are read in each part, and the most links that one of those may have.
const SAMPLE: usize = 256;
const HUB: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Texture {
    Grouped,
    Continuum,
    SmallContinuum,
}

/// The texture of each part, judged by how the communities in `labels` cut it.
pub(super) fn textures(graph: &Graph, parts: &[u32], labels: &[u32]) -> Vec<Texture> {
    let parts = Cover::from_labels(parts);
    let all = (0..parts.community_count() as u32).into_par_iter();
    all.map(|part| texture(graph, parts.members(part), labels)).collect()
}

fn texture(graph: &Graph, nodes: &[u32], labels: &[u32]) -> Texture {
    let degree = |node: u32| graph.neighbors(node).len() as f64;
    let [ends, squares] =
        [1, 2].map(|power| nodes.iter().map(|&v| degree(v).powi(power)).sum::<f64>());
    let unevenness = squares * nodes.len() as f64 / (ends * ends);
    let is_cut = nodes.iter().any(|&node| labels[node as usize] != labels[nodes[0] as usize]);
    if unevenness > UNEVENNESS[0] || !is_cut {
        return Texture::Grouped;
    }
    // For inner and for cut links: their number, their shares of common neighbours, and chance's.
    let mut sums = [[0.0; 3]; 2];
    for &node in nodes.iter().step_by(nodes.len().div_ceil(SAMPLE)) {
        let own = graph.neighbors(node);
        for &other in own.iter().filter(|_| own.len() <= HUB) {
            let common = own.iter().filter(|v| graph.neighbors(other).binary_search(v).is_ok());
            let pairs = ((degree(node) - 1.0) * (degree(other) - 1.0)).max(1.0);
            let sum = &mut sums[usize::from(labels[node as usize] != labels[other as usize])];
            sum[0] += 1.0;
            sum[1] += common.count() as f64 / pairs.sqrt();
            sum[2] += pairs.sqrt() * (squares - ends) / (ends * ends);
        }
    }
    let [inner, cut] = sums.map(|[count, share, chance]| [share / count, (share - chance) / count]);
    if !(0..2).all(|at| inner[at] > 0.1 * inner[0] && cut[at] >= LIKENESS[at] * inner[at]) {
        Texture::Grouped
    } else if nodes.len() <= SMALL && unevenness <= UNEVENNESS[1] {
        Texture::SmallContinuum
    } else {
        Texture::Continuum
    }
}
