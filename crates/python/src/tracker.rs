//! The tracker, which knows nodes by their names.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use nashnet::Options;
use nashnet::dynamic::{self, Batch, Event, TreeTracker};
use nashnet_frontend::any_tracker::AnyTracker;
use nashnet_frontend::tracking::Tracking;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cover::Cover;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::keywords::Keywords;
use crate::worker::Worker;

/// An event's kind, the communities before and after, and their sizes before and after.
type Happening = (String, Vec<u64>, Vec<u64>, usize, usize);

/// The events, why play ended, the resolution, the number of moves and the ids that changed.
type Step = (Vec<Happening>, String, Option<f64>, u64, Vec<u64>);

/// A community's id, its parent's, its depth, whether it is chosen, and its members' names.
type Branch = (u64, Option<u64>, usize, bool, Vec<String>);

/// A kind of change, a node, and for an edge its other node and its weight.
type Change = (String, String, String, f64);

#[pyclass(frozen, module = "nashnet._native")]
pub(crate) struct Tracker {
    tracker: Arc<Mutex<AnyTracker>>,
    threads: Option<usize>,
}

fn report(step: &dynamic::Step) -> Step {
    let event = |event: &Event| {
        let (before, after) = (event.before().to_vec(), event.after().to_vec());
        (event.kind().to_string(), before, after, event.size_before(), event.size_after())
    };
    let events = step.events().iter().map(event).collect();
    (events, step.stop().to_string(), step.resolution(), step.moves(), step.changed().to_vec())
}

impl Tracker {
    fn of(tracker: AnyTracker, threads: Option<usize>) -> Self {
        Self { tracker: Arc::new(Mutex::new(tracker)), threads }
    }

    /// Runs work on the tracker, once any earlier work has ended.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        worker: &Worker,
        work: impl FnOnce(&mut AnyTracker) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let tracker = self.tracker.clone();
        worker.run(py, move || work(&mut tracker.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    fn read<T: Send>(&self, py: Python<'_>, look: impl FnOnce(&AnyTracker) -> T + Send) -> T {
        py.detach(|| look(&self.tracker.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[pymethods]
impl Tracker {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>, threads: Option<usize>) -> Result<Self> {
        let given = Keywords::new(keywords)?;
        let tracking = Tracking {
            game: given.take("game")?,
            leaf_size: given.take("leaf_size")?,
            known: false,
            paper: given.flag("paper")?,
            gain: given.take("gain")?,
            resolution: given.take("resolution")?,
            start: given.take("start")?,
            memory: given.take("memory")?,
            overlap: given.flag("overlap")?,
            growth_threshold: given.take("growth_threshold")?,
        };
        let options = given.set(Options::new(), "seed", Options::seed)?;
        let game = tracking.plan()?;
        let tracker = Worker::new(threads)?.finish(keywords.py(), || Ok(game.tracker(options)?));
        Ok(Self::of(tracker?, threads))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, threads: Option<usize>) -> Result<Self> {
        Worker::new(threads)?.run(py, move || Ok(Self::of(AnyTracker::load(&path)?, threads)))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], threads: Option<usize>) -> Result<Self> {
        let open = || Ok(Self::of(AnyTracker::from_bytes(bytes)?, threads));
        Worker::new(threads)?.finish(py, open)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        self.run(py, &Worker::new(self.threads)?, move |tracker| Ok(tracker.save(&path)?))
    }

    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        self.run(py, &Worker::new(self.threads)?, |tracker| Ok(tracker.to_bytes()))
    }

    /// It plays on a copy, so that an interrupted call changes nothing. The Python half lets only one
    /// call change the tracker at a time.
    fn observe(
        &self,
        py: Python<'_>,
        snapshot: &Graph,
        known: Option<Cover>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Step> {
        let worker = Worker::new(self.threads)?.reporting(progress);
        let (graph, options) = (snapshot.0.clone(), worker.watch(Options::new()));
        let (next, step) = self.run(py, &worker, move |tracker| {
            let mut next = tracker.clone();
            next.set_options(&options)?;
            let step = next.observe(&graph, known.as_ref().map(|known| &*known.cover))?;
            Ok((next, report(&step)))
        })?;
        py.detach(|| *self.tracker.lock().unwrap_or_else(PoisonError::into_inner) = next);
        Ok(step)
    }

    fn update(&self, py: Python<'_>, changes: Vec<Change>) -> Result<Step> {
        let mut batch = Batch::new();
        for (kind, node, other, weight) in changes {
            match kind.as_str() {
                "insert" => batch.insert(node, other, weight),
                "set_weight" => batch.set_weight(node, other, weight),
                "remove" => batch.remove(node, other),
                "add_nodes" => batch.add_node(node),
                "remove_nodes" => batch.remove_node(node),
                _ => return Err(Error::value(format!("{kind:?} is no kind of change"))),
            };
        }
        let worker = Worker::new(self.threads)?;
        let options = worker.watch(Options::new());
        self.run(py, &worker, move |tracker| {
            tracker.set_options(&options)?;
            Ok(report(&tracker.update(&batch)?))
        })
    }

    /// Each community's id and the names of its members.
    fn communities(&self, py: Python<'_>) -> Result<Vec<(u64, Vec<String>)>> {
        self.run(py, &Worker::new(self.threads)?, |tracker| {
            let all = tracker.communities()?;
            Ok(all
                .iter()
                .map(|(id, names)| (id, names.into_iter().map(Into::into).collect()))
                .collect())
        })
    }

    fn community_of(&self, py: Python<'_>, name: &str) -> Option<u64> {
        self.read(py, |tracker| tracker.community_of(name))
    }

    /// The communities of the tree, if it follows one.
    fn tree(&self, py: Python<'_>) -> Option<Vec<Branch>> {
        let all = self.read(py, |tracker| tracker.of_tree().map(TreeTracker::tree))?.into_iter();
        Some(all.map(|own| (own.id, own.parent, own.depth, own.chosen, own.nodes)).collect())
    }

    /// Each node's leaf, if it follows a tree.
    fn leaves_of(&self, py: Python<'_>, names: Vec<String>) -> Option<Vec<Option<u64>>> {
        let leaves = |tree: &TreeTracker| names.iter().map(|name| tree.leaf_of(name)).collect();
        self.read(py, |tracker| tracker.of_tree().map(leaves))
    }

    #[getter]
    fn leaf_size(&self, py: Python<'_>) -> Option<usize> {
        self.read(py, |tracker| tracker.of_tree()?.leaf_size())
    }

    #[getter]
    fn steps(&self, py: Python<'_>) -> u64 {
        self.read(py, AnyTracker::steps)
    }
}
