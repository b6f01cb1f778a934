//! A graph as the lists and arrays that a pickled result holds.

use nashnet::{GraphBuilder, Side};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::worker::Worker;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Parts<'py> {
    names: Vec<String>,
    /// Whether each node is on the second side. It is empty if the graph has no sides.
    right: Vec<bool>,
    sources: PyReadonlyArray1<'py, u32>,
    targets: PyReadonlyArray1<'py, u32>,
    weights: PyReadonlyArray1<'py, f64>,
    directed: bool,
}

#[pyfunction]
pub(crate) fn graph_parts<'py>(py: Python<'py>, graph: &Graph) -> PyResult<Bound<'py, PyDict>> {
    let (graph, parts) = (&graph.0, PyDict::new(py));
    let (sources, targets, weights): (Vec<u32>, Vec<u32>, Vec<f64>) = graph.edges().collect();
    let sides = graph.nodes().filter_map(|node| graph.side(node));
    parts.set_item("names", Vec::from_iter(graph.nodes().map(|node| graph.name(node))))?;
    parts.set_item("right", Vec::from_iter(sides.map(|side| side == Side::Right)))?;
    parts.set_item("sources", sources.into_pyarray(py))?;
    parts.set_item("targets", targets.into_pyarray(py))?;
    parts.set_item("weights", weights.into_pyarray(py))?;
    parts.set_item("directed", graph.is_directed())?;
    Ok(parts)
}

#[pyfunction]
pub(crate) fn graph_from_parts(
    py: Python<'_>,
    parts: Parts<'_>,
    threads: Option<usize>,
) -> Result<Graph> {
    let Parts { names, right, sources, targets, weights, directed } = &parts;
    let (sources, targets, weights) =
        (sources.as_slice()?, targets.as_slice()?, weights.as_slice()?);
    if sources.len() != targets.len() || sources.len() != weights.len() {
        return Err(Error::value("the stored graph is damaged: its arrays differ in length"));
    }
    Worker::new(threads)?.finish(py, || {
        let mut builder = GraphBuilder::new().directed(*directed).signed(true);
        for name in names {
            builder.add_node(name)?;
        }
        for (node, &right) in (0..).zip(right) {
            builder.set_side(node, if right { Side::Right } else { Side::Left })?;
        }
        for ((&from, &to), &weight) in sources.iter().zip(targets).zip(weights) {
            builder.add_edge(from, to, weight)?;
        }
        Ok(Graph(builder.build()?.into()))
    })
}
