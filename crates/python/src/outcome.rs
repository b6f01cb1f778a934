//! What a play found.

use std::sync::Arc;
use std::time::Duration;

use nashnet::{Action, Branch, Value};
use nashnet_frontend::moves::kind;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cover::Cover;
use crate::error::Result;
use crate::worker::Worker;

/// A node, the kind of move, the communities that it leaves and joins, and its payoff.
type Traced = (u32, &'static str, Option<u32>, Option<u32>, f64);

/// Each community's parent, its depth and whether it is chosen.
type Shape = Vec<(Option<u32>, usize, bool)>;

#[pyclass(frozen, module = "nashnet._native")]
pub(crate) struct Outcome {
    graph: Arc<nashnet::Graph>,
    outcome: Arc<nashnet::Outcome>,
    time: Duration,
}

impl Outcome {
    pub(crate) fn new(
        graph: Arc<nashnet::Graph>,
        outcome: nashnet::Outcome,
        time: Duration,
    ) -> Self {
        Self { graph, outcome: outcome.into(), time }
    }
}

#[pymethods]
impl Outcome {
    fn cover(&self) -> Cover {
        Cover::of(&self.graph, self.outcome.cover().clone())
    }

    #[getter]
    fn stop(&self) -> String {
        self.outcome.stop().to_string()
    }

    #[getter]
    fn seed(&self) -> u64 {
        self.outcome.seed()
    }

    #[getter]
    fn rounds(&self) -> u64 {
        self.outcome.rounds()
    }

    #[getter]
    fn moves(&self) -> u64 {
        self.outcome.moves()
    }

    #[getter]
    fn potential(&self) -> Option<f64> {
        self.outcome.potential()
    }

    #[getter]
    fn seconds(&self) -> f64 {
        self.time.as_secs_f64()
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.outcome.notes().to_vec()
    }

    #[getter]
    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(py);
        for (name, value) in self.outcome.parameters() {
            match *value {
                Value::Number(number) => all.set_item(name, number),
                Value::Count(count) => all.set_item(name, count),
                Value::Flag(flag) => all.set_item(name, flag),
                _ => all.set_item(name, value.to_string()),
            }?;
        }
        Ok(all)
    }

    /// One for each of the cover's memberships, in their order.
    fn strengths<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        let mut all = Vec::new();
        for node in self.graph.nodes() {
            all.extend_from_slice(self.outcome.strengths(node)?);
        }
        Some(all.into_pyarray(py))
    }

    /// The hierarchy, which is built now. It is empty in a game without one.
    fn levels(&self, py: Python<'_>, threads: Option<usize>) -> Result<Vec<Cover>> {
        let (graph, outcome) = (self.graph.clone(), self.outcome.clone());
        Worker::new(threads)?.run(py, move || {
            let levels = outcome.hierarchy().levels().iter();
            Ok(levels.map(|level| Cover::of(&graph, level.clone().sorted())).collect())
        })
    }

    /// The tree's communities, and its shape.
    fn tree(&self, py: Python<'_>, threads: Option<usize>) -> Result<(Cover, Shape)> {
        let (graph, outcome) = (self.graph.clone(), self.outcome.clone());
        Worker::new(threads)?.run(py, move || {
            let tree = outcome.tree();
            let all =
                nashnet::Cover::new(graph.node_count(), tree.communities().map(Branch::nodes))?;
            let place =
                |own: Branch<'_>| (own.parent().map(Branch::id), own.depth(), own.is_chosen());
            Ok((Cover::of(&graph, all), tree.communities().map(place).collect()))
        })
    }

    fn trace(&self) -> Option<(Cover, Vec<Traced>)> {
        let trace = self.outcome.trace()?;
        let mut count = trace.start().community_count() as u32;
        let moves = trace.moves().iter().map(|step| {
            let action = match (step.from, step.to) {
                (Some(from), Some(to)) if to < count => Action::Switch { from, to },
                (Some(from), Some(_)) => Action::Alone(from),
                (Some(from), None) => Action::Leave(from),
                (None, to) => Action::Join(to.unwrap_or_default()),
            };
            count += u32::from(step.to == Some(count));
            (step.node, kind(action), step.from, step.to, step.payoff)
        });
        Some((Cover::of(&self.graph, trace.start().clone()), moves.collect()))
    }
}
