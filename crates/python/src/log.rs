//! Timestamped edges, cut into windows as the command line cuts them.

use std::ops::Range;
use std::path::PathBuf;

use nashnet::dynamic::Span;
use nashnet::io::Events;
use nashnet_frontend::windows::{Cutting, count_outside, is_dated, parse_time};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Error, Result};
use crate::graph::{Graph, reader, with_notes};
use crate::keywords::Keywords;
use crate::table::Columns;
use crate::worker::Worker;

#[derive(FromPyObject)]
enum Source<'py> {
    File(PathBuf),
    Table(Columns<'py>),
}

#[pyclass(frozen, module = "nashnet._native")]
pub(crate) struct Log {
    events: Events,
    windows: Vec<Range<f64>>,
    /// The time that names each window, and whether that is seconds since 1970.
    #[pyo3(get)]
    times: Vec<f64>,
    #[pyo3(get)]
    dated: bool,
    /// The columns of nodes.
    #[pyo3(get)]
    ends: Vec<String>,
    #[pyo3(get)]
    notes: Vec<String>,
}

/// All but `cumulative` are text, as on the command line.
fn cutting(given: &Keywords) -> Result<Cutting> {
    let named = |name, error: &dyn std::fmt::Display| Error::value(format!("`{name}`: {error}"));
    let span = |name| -> Result<Option<Span>> {
        let text = given.take::<String>(name)?;
        text.map(|text| text.parse().map_err(|error| named(name, &error))).transpose()
    };
    let origin = given.take::<String>("origin")?.map(|text| parse_time(&text));
    Ok(Cutting {
        width: span("window")?.ok_or_else(|| Error::value("there is no `window`"))?,
        step: span("step")?,
        cumulative: given.flag("cumulative")?,
        origin: origin.transpose().map_err(|error| named("origin", &error))?,
    })
}

#[pymethods]
impl Log {
    #[new]
    fn new(
        source: Source<'_>,
        options: &Bound<'_, PyDict>,
        windows: &Bound<'_, PyDict>,
        threads: Option<usize>,
    ) -> Result<Self> {
        let (py, worker) = (options.py(), Worker::new(threads)?);
        let (reader, mut cutting) = (reader(options)?, cutting(&Keywords::new(windows)?)?);
        let loaded = match source {
            Source::File(path) => worker.run(py, move || Ok(reader.events_file(path)?))?,
            Source::Table(columns) => {
                let table = columns.table()?;
                let read =
                    || reader.events_table(&table).map_err(|e| e.in_file("the table").into());
                worker.finish(py, read)?
            }
        };
        let ends =
            loaded.layout().into_iter().flat_map(|layout| [layout.source(), layout.target()]);
        let ends = ends.flatten().map(String::from).collect();
        let (mut events, mut notes) = with_notes(loaded);
        notes.extend(cutting.read_dates(&mut events, None));
        let times: Vec<f64> = events.as_slice().iter().map(|event| event.time).collect();
        let windows = cutting.windows().cut(&times)?;
        match count_outside(&times, &windows) {
            _ if windows.is_empty() => return Err(Error::value("no edge falls in a window")),
            0 => {}
            count => notes.push(format!("{count} of {} edges are in no window", times.len())),
        }
        let times = windows.iter().map(|window| cutting.named_time(window)).collect();
        Ok(Self { dated: is_dated(&events), events, windows, times, ends, notes })
    }

    /// Every node, without edges.
    fn nodes(&self) -> Graph {
        Graph(self.events.nodes().clone().into())
    }

    fn graph(&self, py: Python<'_>, window: usize) -> Result<Graph> {
        let window = self.windows.get(window).ok_or_else(|| Error::value("no such window"))?;
        let events = self.events.between(window.start, window.end);
        Ok(Graph(py.detach(|| self.events.graph(events))?.into()))
    }
}

/// The flow picture of snapshots, each with its name and its pairs of node and community.
#[pyfunction]
pub(crate) fn flow(
    py: Python<'_>,
    snapshots: Vec<(String, Vec<(usize, u64)>)>,
    title: String,
) -> String {
    let add = |flow: nashnet::draw::Flow, (name, pairs)| flow.snapshot(name, pairs);
    py.detach(|| snapshots.into_iter().fold(nashnet::draw::Flow::new().title(title), add).to_svg())
}
