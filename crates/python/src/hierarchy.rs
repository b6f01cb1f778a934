//! GraphRAG's hierarchical clustering: the tree of reassign, from its communities down to a size.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use nashnet::{
    Branch, Cover, Gain, GraphBuilder, GraphFacts, Modularity, Options, Potts, Reassign, Solver,
    Tree,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::error::{Error, Result};
use crate::keywords::Keywords;
use crate::worker::Worker;

/// A cluster's id, its parent's, its level, whether it is final, and its nodes.
type Cluster = (u64, Option<u64>, usize, bool, Vec<u32>);

/// The nodes' names, and the clusters by level.
#[pyfunction]
pub(crate) fn clusters(
    edges: &Bound<'_, PyAny>,
    start: Vec<(String, u32)>,
    keywords: &Bound<'_, PyDict>,
) -> Result<(Vec<String>, Vec<Cluster>)> {
    let (builder, given) = (read(edges)?, Keywords::new(keywords)?);
    let resolution = given.take("resolution")?.unwrap_or(1.0);
    let most = given.take("max_cluster_size")?.unwrap_or(usize::MAX);
    let (use_modularity, worker) = (given.flag("use_modularity")?, Worker::new(None)?);
    let mut options = worker.watch(given.set(Options::new(), "seed", Options::seed)?);
    worker.run(edges.py(), move || {
        let graph = builder.build()?;
        let mut groups = BTreeMap::<u32, Vec<u32>>::new();
        for (name, id) in start {
            graph.node(&name).into_iter().for_each(|node| groups.entry(id).or_default().push(node));
        }
        let start = Cover::new(graph.node_count(), groups.values())?;
        if !groups.is_empty() {
            options = options.start(start.clone());
        }
        let gain: Box<dyn Gain> = match use_modularity {
            true => Box::new(Modularity::new(resolution)?),
            // The gain counts its density in mean edge weights.
            false => Box::new(Potts::new(resolution / GraphFacts::of(&graph).mean_weight())?),
        };
        let game = Reassign::new().regroup(true).gain(gain);
        let tree = game.solve_with(&graph, &options.leaf_size(most))?.tree();
        let ids: Vec<u64> = groups.into_keys().map(u64::from).collect();
        let names = graph.nodes().map(|node| graph.name(node).into()).collect();
        Ok((names, listed(&tree, &start, &ids, most)))
    })
}

fn read(edges: &Bound<'_, PyAny>) -> Result<GraphBuilder> {
    let mut builder = GraphBuilder::new();
    for edge in edges.try_iter()? {
        let edge = edge?;
        let Ok((from, to, weight)) = edge.extract::<(PyBackedStr, PyBackedStr, f64)>() else {
            let problem =
                format!("`edges` holds {edge}; expected a tuple of text, text and a weight");
            return Err(PyTypeError::new_err(problem).into());
        };
        if !(weight.is_finite() && weight >= 0.0) {
            return Err(Error::value(format!(
                "`edges` holds {edge}; expected a finite weight, zero or more"
            )));
        }
        builder.add_named_edge(&from, &to, weight)?;
    }
    Ok(builder)
}

/// The chosen communities, and the children of each that is too large. `ids` are those of `start`,
/// ascending, and each passes to the chosen community that has the most of its nodes.
fn listed(tree: &Tree, start: &Cover, ids: &[u64], most: usize) -> Vec<Cluster> {
    let mut top: Vec<Branch<'_>> = tree.chosen().collect();
    top.sort_by_key(|branch| Reverse(branch.nodes().len()));
    let mut shared = BTreeMap::new();
    for (place, branch) in top.iter().enumerate() {
        for &old in branch.nodes().iter().flat_map(|&node| start.memberships(node)) {
            *shared.entry((place, ids[old as usize])).or_insert(0) += 1;
        }
    }
    let mut shared: Vec<((usize, u64), u32)> = shared.into_iter().collect();
    shared.sort_by_key(|pair| Reverse(pair.1));
    let (mut kept, mut passed) = (vec![None; top.len()], BTreeSet::new());
    for ((place, id), _) in shared {
        if kept[place].is_none() && passed.insert(id) {
            kept[place] = Some(id);
        }
    }

    let (mut next_id, mut clusters) = (ids.last().map_or(0, |last| last + 1), Vec::new());
    let mut queue: VecDeque<_> = top.into_iter().zip(kept).map(|own| (own, None, 0)).collect();
    while let Some(((branch, id), parent, level)) = queue.pop_front() {
        let (is_final, own) = (branch.nodes().len() <= most, id.unwrap_or(next_id));
        next_id += u64::from(id.is_none());
        if !is_final {
            queue.extend(branch.children().map(|child| ((child, None), Some(own), level + 1)));
        }
        clusters.push((own, parent, level, is_final, branch.nodes().into()));
    }
    clusters
}
