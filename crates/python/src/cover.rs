//! Communities: to and from arrays, and scored.

use std::path::PathBuf;
use std::sync::Arc;

use nashnet_frontend::scores::{Score, scores};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Error, Result};
use crate::graph::{Graph, reader, with_notes};
use crate::worker::Worker;

type Lists<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<u32>>);

/// Communities of one graph.
#[pyclass(frozen, from_py_object, module = "nashnet._native")]
#[derive(Clone)]
pub(crate) struct Cover {
    pub(crate) graph: Arc<nashnet::Graph>,
    pub(crate) cover: Arc<nashnet::Cover>,
}

/// Where each list begins, and all their items.
fn flatten<'a, 'py>(py: Python<'py>, lists: impl Iterator<Item = &'a [u32]>) -> Lists<'py> {
    let (mut offsets, mut items) = (vec![0], Vec::new());
    for list in lists {
        items.extend_from_slice(list);
        offsets.push(items.len() as i64);
    }
    (offsets.into_pyarray(py), items.into_pyarray(py))
}

impl Cover {
    pub(crate) fn of(graph: &Arc<nashnet::Graph>, cover: nashnet::Cover) -> Self {
        Self { graph: graph.clone(), cover: cover.into() }
    }
}

#[pymethods]
impl Cover {
    #[new]
    fn new(graph: &Graph, sizes: Vec<usize>, members: PyReadonlyArray1<'_, u32>) -> Result<Self> {
        let mut members = members.as_slice()?;
        let lists: Option<Vec<_>> = sizes.iter().map(|&size| members.split_off(..size)).collect();
        let lists = lists.ok_or_else(|| Error::value("the sizes exceed the members"))?;
        Ok(Self::of(&graph.0, nashnet::Cover::new(graph.0.node_count(), lists)?))
    }

    /// The communities, and the reader's notes. A truth may name nodes that the graph lacks.
    #[staticmethod]
    fn read(
        graph: &Graph,
        path: PathBuf,
        truth: bool,
        options: &Bound<'_, PyDict>,
    ) -> Result<(Self, Vec<String>)> {
        let (graph, reader) = (graph.0.clone(), reader(options)?);
        Worker::new(None)?.run(options.py(), move || {
            let (cover, notes) = with_notes(match truth {
                true => reader.truth_file(&graph, path),
                false => reader.communities_file(&graph, path),
            }?);
            Ok((Self::of(&graph, cover), notes))
        })
    }

    fn __len__(&self) -> usize {
        self.cover.community_count()
    }

    fn members<'py>(&self, py: Python<'py>) -> Lists<'py> {
        flatten(py, self.cover.communities())
    }

    fn memberships<'py>(&self, py: Python<'py>) -> Lists<'py> {
        flatten(py, self.graph.nodes().map(|node| self.cover.memberships(node)))
    }

    /// Each node's community in which it has the most link weight, or -1 if it has none.
    fn best_linked<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        let Self { graph, cover } = self;
        let label = |node| match cover.memberships(node) {
            &[only] => only.into(),
            several => {
                let weight = |community: &u32| -> f64 {
                    let inside = |link: &(u32, f64)| cover.memberships(link.0).contains(community);
                    graph.links(node).filter(inside).map(|link| link.1).sum()
                };
                let weighed = several.iter().rev().map(|community| (weight(community), *community));
                weighed.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(-1, |best| best.1.into())
            }
        };
        py.detach(|| graph.nodes().map(label).collect::<Vec<i64>>()).into_pyarray(py)
    }

    /// The measures by name, and how many covered nodes the truth leaves out.
    fn score<'py>(
        &self,
        py: Python<'py>,
        truth: Option<Self>,
        restrict: bool,
        resolution: f64,
        threads: Option<usize>,
    ) -> Result<(Bound<'py, PyDict>, usize)> {
        let Self { graph, cover } = self.clone();
        let scores = Worker::new(threads)?.run(py, move || {
            let truth = truth.as_ref().map(|truth| &*truth.cover);
            Ok(scores(&graph, &cover, truth, restrict, resolution)?)
        })?;
        let all = PyDict::new(py);
        for (name, score) in scores.measures {
            let value = match score {
                Score::Count(count) => count.into_py_any(py),
                Score::Number(number) => number.into_py_any(py),
            };
            all.set_item(name, value?)?;
        }
        Ok((all, scores.left_out))
    }
}
