//! Layers and attributes, to and from arrays. Each function returns a new graph.

use std::path::PathBuf;

use nashnet::{Attribute, EdgeTable, GraphError, SparseMatrix, Values};
use numpy::{
    IntoPyArray, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Error, Result};
use crate::graph::{Graph, reader, with_notes};
use crate::worker::Worker;

type Array<'py, T> = PyReadonlyArray1<'py, T>;

/// An attribute's values, as `_columns.py` makes them.
#[derive(FromPyObject)]
enum Given<'py> {
    Numbers(Array<'py, f64>),
    Dense(PyReadonlyArray2<'py, f32>),
    /// A negative code is a missing value.
    Categories(Array<'py, i64>, Vec<String>),
    /// Rows, columns and values, then the columns' names or their number.
    Tags(Array<'py, u32>, Array<'py, u32>, Array<'py, f32>, Vec<String>),
    Sparse(Array<'py, u32>, Array<'py, u32>, Array<'py, f32>, usize),
}

fn entries<'a>(
    rows: &'a Array<'_, u32>,
    columns: &'a Array<'_, u32>,
    values: &'a Array<'_, f32>,
) -> Result<impl Iterator<Item = (u32, u32, f32)> + 'a> {
    let places = rows.as_slice()?.iter().zip(columns.as_slice()?);
    Ok(places.zip(values.as_slice()?).map(|((&row, &column), &value)| (row, column, value)))
}

fn attributes(given: &[(String, Given<'_>)], count: usize) -> Result<Vec<Attribute>> {
    let attribute = |(name, values): &(String, Given<'_>)| {
        Ok(match values {
            Given::Numbers(all) => Attribute::numbers(name, all.as_slice()?.iter().copied())?,
            Given::Dense(all) => Attribute::features(name, all.shape()[1], all.as_slice()?.into())?,
            Given::Categories(codes, names) => {
                let name_of = |&code| names.get(usize::try_from(code).ok()?);
                Attribute::categories(name, codes.as_slice()?.iter().map(name_of))
            }
            Given::Tags(rows, tags, counts, names) => {
                let named = |(row, tag, count)| Some((row, names.get(tag as usize)?, count));
                Attribute::tags(name, count, entries(rows, tags, counts)?.filter_map(named))?
            }
            Given::Sparse(rows, columns, values, width) => {
                Attribute::sparse_features(name, count, *width, entries(rows, columns, values)?)?
            }
        })
    };
    given.iter().map(attribute).collect()
}

/// The inverse of [`Given`].
fn taken_apart(py: Python<'_>, attribute: &Attribute) -> PyResult<(String, Py<PyAny>)> {
    let rows = || 0..attribute.node_count() as u32;
    let sparse = |matrix: &SparseMatrix| {
        let all = rows().flat_map(|row| matrix.row(row).map(move |(at, value)| (row, at, value)));
        let (rows, columns, values): (Vec<_>, Vec<_>, Vec<_>) = all.collect();
        (rows.into_pyarray(py), columns.into_pyarray(py), values.into_pyarray(py))
    };
    let values = match attribute.values() {
        Values::Numbers(all) => all.clone().into_pyarray(py).into_py_any(py),
        Values::Categories(all) => {
            let codes: Vec<i64> = rows().map(|row| all.code(row).map_or(-1, i64::from)).collect();
            (codes.into_pyarray(py), all.names()).into_py_any(py)
        }
        Values::Dense(all) => {
            let flat: Vec<f32> = rows().flat_map(|row| all.row(row)).copied().collect();
            flat.into_pyarray(py).reshape([all.row_count(), all.width()])?.into_py_any(py)
        }
        Values::Tags(all) => {
            let (rows, tags, counts) = sparse(all.counts());
            (rows, tags, counts, all.names()).into_py_any(py)
        }
        Values::Sparse(all) => {
            let (rows, columns, values) = sparse(all);
            (rows, columns, values, all.width()).into_py_any(py)
        }
        _ => Err(Error::value(format!("{:?} cannot be stored", attribute.name())).into()),
    };
    Ok((attribute.name().into(), values?))
}

/// Changes a copy of a graph.
fn changed(
    py: Python<'_>,
    graph: &Graph,
    threads: Option<usize>,
    change: impl FnOnce(nashnet::Graph) -> std::result::Result<nashnet::Graph, GraphError> + Send,
) -> Result<Graph> {
    Worker::new(threads)?.finish(py, || Ok(Graph(change(nashnet::Graph::clone(&graph.0))?.into())))
}

/// With `replace`, an attribute takes the place of one with its name, and otherwise yields to it.
#[pyfunction]
fn with_attributes(
    py: Python<'_>,
    graph: &Graph,
    given: Vec<(String, Given<'_>)>,
    replace: bool,
) -> Result<Graph> {
    let mut all = attributes(&given, graph.0.node_count())?;
    all.retain(|new| replace || graph.0.attribute(new.name()).is_err());
    changed(py, graph, Some(1), |own| all.into_iter().try_fold(own, nashnet::Graph::with_attribute))
}

/// Plays the named attributes, and with `all` every one that is no id.
#[pyfunction]
fn with_play(
    py: Python<'_>,
    graph: &Graph,
    all: bool,
    names: Vec<String>,
    weights: Vec<(String, f64)>,
) -> Result<Graph> {
    changed(py, graph, Some(1), |own| {
        let own = if all { own.with_all_played() } else { own }.with_played(names)?;
        weights.iter().try_fold(own, |own, (name, weight)| own.with_fixed_weight(name, *weight))
    })
}

#[pyfunction]
fn with_nodes(
    py: Python<'_>,
    graph: &Graph,
    names: Vec<String>,
    threads: Option<usize>,
) -> Result<Graph> {
    changed(py, graph, threads, |own| own.with_nodes(names))
}

#[pyfunction]
fn from_layers(
    py: Python<'_>,
    layers: Vec<(String, PyRef<'_, Graph>)>,
    threads: Option<usize>,
) -> Result<Graph> {
    let layers: Vec<_> = layers.into_iter().map(|(name, graph)| (name, graph.0.clone())).collect();
    Worker::new(threads)?.run(py, move || {
        let layers = layers.iter().map(|(name, graph)| (name, nashnet::Graph::clone(graph)));
        Ok(Graph(nashnet::Graph::from_layers(layers)?.into()))
    })
}

/// Adds a file of tags under a name, or without a name a node table. Returns the reader's notes too.
#[pyfunction]
fn with_file(
    graph: &Graph,
    path: PathBuf,
    name: Option<String>,
    options: &Bound<'_, PyDict>,
    threads: Option<usize>,
) -> Result<(Graph, Vec<String>)> {
    let (graph, reader) = (graph.0.clone(), reader(options)?);
    Worker::new(threads)?.run(options.py(), move || {
        let graph = nashnet::Graph::clone(&graph);
        let (graph, notes) = with_notes(match name {
            Some(name) => reader.tags_file(graph, &name, path),
            None => reader.nodes_file(graph, path),
        }?);
        Ok((Graph(graph.into()), notes))
    })
}

#[pyfunction]
fn with_edge_table(
    py: Python<'_>,
    graph: &Graph,
    edges: Vec<(u32, u32, f64)>,
    given: Vec<(String, Given<'_>)>,
) -> Result<Graph> {
    let all = attributes(&given, edges.len())?;
    changed(py, graph, Some(1), |own| own.with_edge_table(EdgeTable::new(edges, all)?))
}

type Columns = Vec<(String, Py<PyAny>)>;
type Rows = Vec<(u32, u32, f64)>;

/// The rows and the columns of the table of edges, if there is one.
#[pyfunction]
fn edge_table(py: Python<'_>, graph: &Graph) -> PyResult<Option<(Rows, Columns)>> {
    let Some(table) = graph.0.edge_table() else { return Ok(None) };
    let columns = table.attributes().iter().map(|attribute| taken_apart(py, attribute));
    Ok(Some((table.edges().into(), columns.collect::<PyResult<_>>()?)))
}

#[pyfunction]
fn node_table(py: Python<'_>, graph: &Graph) -> PyResult<Columns> {
    graph.0.attributes().iter().map(|attribute| taken_apart(py, attribute)).collect()
}

/// Each attribute's name, whether it is played, and its fixed weight.
#[pyfunction]
fn attribute_roles(graph: &Graph) -> Vec<(String, bool, Option<f64>)> {
    graph.0.attributes().iter().map(|a| (a.name().into(), a.is_played(), a.weight())).collect()
}

/// Each layer's name, its edges, and its fixed weight.
#[pyfunction]
fn layers(graph: &Graph) -> Vec<(String, Graph, Option<f64>)> {
    let all = graph.0.layers().iter();
    all.map(|own| (own.name().into(), Graph(own.graph().clone().into()), own.weight())).collect()
}

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(attribute_roles, module)?)?;
    module.add_function(wrap_pyfunction!(edge_table, module)?)?;
    module.add_function(wrap_pyfunction!(from_layers, module)?)?;
    module.add_function(wrap_pyfunction!(layers, module)?)?;
    module.add_function(wrap_pyfunction!(node_table, module)?)?;
    module.add_function(wrap_pyfunction!(with_attributes, module)?)?;
    module.add_function(wrap_pyfunction!(with_edge_table, module)?)?;
    module.add_function(wrap_pyfunction!(with_file, module)?)?;
    module.add_function(wrap_pyfunction!(with_nodes, module)?)?;
    module.add_function(wrap_pyfunction!(with_play, module)?)
}
