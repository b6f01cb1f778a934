//! A graph from arrays or from a file.

use std::path::PathBuf;
use std::sync::Arc;

use nashnet::internal::{Matrix, canonical_order};
use nashnet::io::{CommunityFormat, Format, Limits, Loaded, Reader};
use nashnet::{GraphBuilder, GraphError, Side};
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Error, Result, keyword};
use crate::keywords::Keywords;
use crate::table::Columns;
use crate::worker::Worker;

type Array<'py, T> = PyReadonlyArray1<'py, T>;

#[pyclass(frozen, module = "nashnet._native")]
pub(crate) struct Graph(pub(crate) Arc<nashnet::Graph>);

/// A matrix's row offsets and columns, in either width that SciPy uses.
#[derive(FromPyObject)]
enum Indices<'py> {
    Narrow(Array<'py, i32>, Array<'py, i32>),
    Wide(Array<'py, i64>, Array<'py, i64>),
}

fn slice<'a, T: Element>(array: &'a Option<Array<'_, T>>) -> Result<Option<&'a [T]>> {
    Ok(array.as_ref().map(|array| array.as_slice()).transpose()?)
}

/// A builder with these nodes.
fn named(names: Vec<String>) -> Result<GraphBuilder> {
    let mut builder = GraphBuilder::new();
    for (node, name) in (0..).zip(names) {
        if builder.add_node(&name)? != node {
            return Err(GraphError::DuplicateName { name }.into());
        }
    }
    Ok(builder)
}

#[pymethods]
impl Graph {
    /// `right` says of each node whether it is on the second side of a bipartite graph.
    #[staticmethod]
    fn from_edges(
        names: Vec<String>,
        ends: [Array<'_, u32>; 2],
        weights: Option<Array<'_, f64>>,
        right: Option<Vec<bool>>,
        directed: bool,
        signed: bool,
        threads: Option<usize>,
    ) -> Result<Self> {
        let py = ends[0].py();
        let (sources, targets) = (ends[0].as_slice()?.to_vec(), ends[1].as_slice()?.to_vec());
        let weights = slice(&weights)?.map(<[f64]>::to_vec);
        Worker::new(threads)?.run(py, move || {
            let mut builder = named(names)?.directed(directed).signed(signed);
            for (node, right) in (0..).zip(right.into_iter().flatten()) {
                builder.set_side(node, if right { Side::Right } else { Side::Left })?;
            }
            for (edge, (from, to)) in sources.into_iter().zip(targets).enumerate() {
                builder.add_edge(from, to, weights.as_ref().map_or(1.0, |all| all[edge]))?;
            }
            Ok(Self(builder.build()?.into()))
        })
    }

    /// The graph, and whether the matrix is symmetric.
    #[staticmethod]
    fn from_matrix(
        py: Python<'_>,
        names: Option<Vec<String>>,
        indices: Indices<'_>,
        weights: Option<Array<'_, f64>>,
        directed: Option<bool>,
        signed: bool,
        threads: Option<usize>,
    ) -> Result<(Self, bool)> {
        let (worker, weights, names) = (Worker::new(threads)?, slice(&weights)?, names.as_deref());
        let (graph, symmetric) = match &indices {
            Indices::Narrow(offsets, columns) => {
                let (offsets, columns) = (offsets.as_slice()?, columns.as_slice()?);
                let matrix = Matrix { offsets, columns, weights, names, directed, signed };
                worker.finish(py, || Ok(matrix.to_graph()?))
            }
            Indices::Wide(offsets, columns) => {
                let (offsets, columns) = (offsets.as_slice()?, columns.as_slice()?);
                let matrix = Matrix { offsets, columns, weights, names, directed, signed };
                worker.finish(py, || Ok(matrix.to_graph()?))
            }
        }?;
        Ok((Self(graph.into()), symmetric))
    }

    /// The graph, and the reader's notes.
    #[staticmethod]
    fn read(
        path: PathBuf,
        options: &Bound<'_, PyDict>,
        threads: Option<usize>,
    ) -> Result<(Self, Vec<String>)> {
        let reader = reader(options)?;
        Worker::new(threads)?.run(options.py(), move || {
            let (graph, notes) = with_notes(reader.graph_file(path)?);
            Ok((Self(graph.into()), notes))
        })
    }

    /// The graph, the reader's notes, whether the table is a matrix, and its columns of nodes.
    #[staticmethod]
    fn from_table(
        table: Columns<'_>,
        options: &Bound<'_, PyDict>,
        threads: Option<usize>,
    ) -> Result<(Self, Vec<String>, bool, Vec<String>)> {
        let (reader, table) = (reader(options)?, table.table()?);
        Worker::new(threads)?.finish(options.py(), || {
            let loaded = reader.table(&table).map_err(|error| error.in_file("the table"))?;
            let layout = loaded.layout();
            let matrix = layout.is_some_and(|layout| layout.format() == Format::Matrix);
            let ends = layout.into_iter().flat_map(|layout| [layout.source(), layout.target()]);
            let ends = ends.flatten().map(String::from).collect();
            let (graph, notes) = with_notes(loaded);
            Ok((Self(graph.into()), notes, matrix, ends))
        })
    }

    /// The nodes in the order of their names, unless that is their order.
    fn name_order<'py>(
        &self,
        py: Python<'py>,
        threads: Option<usize>,
    ) -> Result<Option<Bound<'py, PyArray1<u32>>>> {
        let graph = self.0.clone();
        let order = Worker::new(threads)?.run(py, move || Ok(canonical_order(&graph)))?;
        Ok(order.map(|order| order.into_pyarray(py)))
    }

    /// The graph in which node `order[i]` is node `i`.
    fn renumbered(&self, order: Array<'_, u32>, threads: Option<usize>) -> Result<Self> {
        let (py, graph, order) = (order.py(), self.0.clone(), order.as_slice()?.to_vec());
        Worker::new(threads)?.run(py, move || Ok(Self(graph.renumbered(&order).into())))
    }

    /// The same nodes and edges under other names.
    fn renamed(&self, py: Python<'_>, names: Vec<String>, threads: Option<usize>) -> Result<Self> {
        let graph = self.0.clone();
        Worker::new(threads)?.run(py, move || {
            if graph.nodes().zip(&names).all(|(node, name)| graph.name(node) == **name) {
                return Ok(Self(graph));
            }
            let mut builder = named(names)?.directed(graph.is_directed()).signed(true);
            for node in graph.nodes() {
                graph.side(node).map_or(Ok(()), |side| builder.set_side(node, side))?;
            }
            graph.edges().try_for_each(|(from, to, weight)| builder.add_edge(from, to, weight))?;
            Ok(Self(builder.build()?.into()))
        })
    }

    /// The names, if all are whole numbers.
    fn numbers<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        let numbers = self.0.nodes().map(|node| self.0.name(node).parse().ok());
        Some(numbers.collect::<Option<Vec<_>>>()?.into_pyarray(py))
    }

    #[getter]
    fn bipartite(&self) -> bool {
        self.0.is_bipartite()
    }

    #[getter]
    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    #[getter]
    fn edge_count(&self) -> usize {
        self.0.edge_count()
    }

    #[getter]
    fn directed(&self) -> bool {
        self.0.is_directed()
    }

    fn names(&self) -> Vec<String> {
        self.0.nodes().map(|node| self.0.name(node).into()).collect()
    }
}

pub(crate) fn with_notes<T>(loaded: Loaded<T>) -> (T, Vec<String>) {
    let (value, notes) = loaded.into_parts();
    (value, notes.iter().map(|note| note.worded(keyword)).collect())
}

/// Each option has the name of its setter.
pub(crate) fn reader(options: &Bound<'_, PyDict>) -> Result<Reader> {
    let given = Keywords::new(options)?;
    macro_rules! set {
        ($builder:ident: $($name:ident: $kind:ty),*) => {{
            let builder = $builder::new();
            $(let builder = given.set::<_, $kind>(builder, stringify!($name), $builder::$name)?;)*
            builder
        }};
    }
    let limits = set!(Limits:
        max_line: usize, max_depth: usize, max_unlisted_nodes: usize, max_decompressed: u64
    );
    let mut reader = set!(Reader:
        directed: bool, bipartite: bool, separate_sides: bool, unweighted: bool, signed: bool,
        one_mode: bool, literal_names: bool, comments: bool, header: bool, delimiter: char,
        decimal_comma: bool, day_first: bool, source_column: String, target_column: String,
        weight_column: String, time_column: String, node_names: String, community_column: String,
        encoding: String, sheet: String, layer_column: String, node_column: String,
        node_attributes: bool, edge_attributes: bool, add_nodes: bool
    );
    if let Some(name) = given.take::<String>("format")? {
        reader = reader.format(name.parse::<Format>().map_err(Error::value)?);
    }
    if let Some(name) = given.take::<String>("community_format")? {
        reader = reader.community_format(name.parse::<CommunityFormat>().map_err(Error::value)?);
    }
    given.finish()?;
    Ok(reader.limits(limits))
}
