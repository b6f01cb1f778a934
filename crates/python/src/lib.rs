//! The compiled half of the Python package. It takes nodes by their numbers, and the Python half
//! turns the caller's graphs and nodes into those. `python/nashnet/_native.pyi` has its types.

mod cover;
mod data;
mod describe;
mod error;
mod gain;
mod game;
mod graph;
mod hierarchy;
mod keywords;
mod log;
mod outcome;
mod stored;
mod table;
mod tracker;
mod worker;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(hierarchy::clusters, module)?)?;
    module.add_function(wrap_pyfunction!(log::flow, module)?)?;
    module.add_function(wrap_pyfunction!(stored::graph_parts, module)?)?;
    module.add_function(wrap_pyfunction!(stored::graph_from_parts, module)?)?;
    data::register(module)?;
    describe::register(module)?;
    module.add_class::<cover::Cover>()?;
    module.add_class::<gain::Gain>()?;
    module.add_class::<game::Game>()?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<log::Log>()?;
    module.add_class::<outcome::Outcome>()?;
    module.add_class::<tracker::Tracker>()
}
