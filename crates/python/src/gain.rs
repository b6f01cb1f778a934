//! A pairwise gain from arrays.

use std::sync::Arc;

use nashnet::{GraphFacts, NodeFacts, Pairwise, Shaped};
use nashnet_frontend::games::GainChoice;
use pyo3::prelude::*;

use crate::graph::Graph;

/// The masses are one for each node of the graph that it is played on.
#[pyclass(frozen, from_py_object, module = "nashnet._native")]
#[derive(Clone)]
pub(crate) struct Gain {
    /// A graph whose links weigh the affinities. A link that it lacks has none.
    affinities: Arc<nashnet::Graph>,
    masses: Arc<[f64]>,
    penalty: f64,
}

#[pymethods]
impl Gain {
    #[new]
    fn new(affinities: &Graph, masses: numpy::PyReadonlyArray1<'_, f64>, penalty: f64) -> Self {
        let masses = masses.as_array().iter().copied().collect();
        Self { affinities: affinities.0.clone(), masses, penalty }
    }

    /// What it was made from.
    fn parts<'py>(&self, py: Python<'py>) -> (Graph, Bound<'py, numpy::PyArray1<f64>>, f64) {
        let masses = numpy::PyArray1::from_slice(py, &self.masses);
        (Graph(self.affinities.clone()), masses, self.penalty)
    }
}

/// The `gain` keyword: a stock gain's name, or a gain from arrays.
#[derive(FromPyObject)]
pub(crate) enum Given {
    Name(String),
    Arrays(Gain),
}

impl Given {
    pub(crate) fn into_choice(self) -> crate::error::Result<GainChoice> {
        Ok(match self {
            Self::Name(name) => GainChoice::named(&name)?,
            Self::Arrays(gain) => GainChoice::Own(Arc::new(move || Box::new(Shaped(gain.clone())))),
        })
    }
}

impl Pairwise for Gain {
    fn affinity(&self, first: u32, second: u32, _: f64) -> f64 {
        let (offsets, _, weights) = self.affinities.csr();
        let place = self.affinities.neighbors(first).binary_search(&second);
        place.map_or(0.0, |place| weights.map_or(1.0, |all| all[offsets[first as usize] + place]))
    }

    fn mass(&self, node: &NodeFacts) -> f64 {
        self.masses[node.node as usize]
    }

    fn penalty(&self, _: &GraphFacts) -> f64 {
        self.penalty
    }

    fn unit(&self, _: &GraphFacts) -> f64 {
        1.0
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("penalty", self.penalty)]
    }

    fn listed_affinities(&self, graph: &nashnet::Graph) -> Option<Vec<f64>> {
        let ((offsets, neighbors, weights), played) = (self.affinities.csr(), graph.csr());
        weights.filter(|_| offsets == played.0 && neighbors == played.1).map(<[f64]>::to_vec)
    }
}
