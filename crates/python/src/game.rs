//! A game by its name, on one graph.

use std::sync::Arc;
use std::time::{Duration, Instant};

use nashnet::{
    Action, Confidence, Deviation, Explanation, Options, Solver, engine::require_nodes,
    least_settled,
};
use nashnet_frontend::games::{self, Entry, Settings};
use nashnet_frontend::moves::kind;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cover::Cover;
use crate::error::{Error, Result};
use crate::gain::Given;
use crate::graph::Graph;
use crate::keywords::Keywords;
use crate::outcome::Outcome;
use crate::worker::Worker;

/// The node if one moves, the kind of move, the communities left and joined, and the payoff.
type Move = (Option<u32>, &'static str, Option<u32>, Option<u32>, f64);

/// A node, its gain, its loss, its margin, its confidence and its best other moves.
type Account =
    (u32, f64, f64, Option<f64>, Option<f64>, Vec<Move>, Vec<(String, f64, Option<f64>)>);

fn to_move(node: u32, action: Action, payoff: f64) -> Move {
    (Some(node), kind(action), action.leaves(), action.joins(), payoff)
}

#[pyclass(frozen, module = "nashnet._native")]
pub(crate) struct Game {
    graph: Arc<nashnet::Graph>,
    entry: &'static Entry,
    settings: Settings,
    options: Options,
    threads: Option<usize>,
}

fn settings(given: &Keywords) -> PyResult<Settings> {
    Ok(Settings {
        paper: given.flag("paper")?,
        resolution: given.take("resolution")?,
        barber: given.flag("barber")?,
        potts: given.take("potts")?,
        gain: given.take("gain")?.map(Given::into_choice).transpose()?,
        label_price: given.take("label_price")?,
        partition: given.flag("partition")?,
        level: given.take("level")?,
        leaf_size: given.take("leaf_size")?,
        within: given.take::<Cover>("within")?.map(|own| Arc::unwrap_or_clone(own.cover)),
        communities: given.take("communities")?,
        min_size: given.take("min_size")?,
        max_size: given.take("max_size")?,
        must_link: given.take("must_link")?,
        cannot_link: given.take("cannot_link")?,
        regroup: given.flag("regroup")?,
        sender_receiver: given.flag("sender_receiver")?,
        legitimacy: given.take("legitimacy")?,
        alpha: given.take("alpha")?,
        upper_alpha: given.take("upper_alpha")?,
        beta: given.take("beta")?,
        condition_3: given.flag("condition_3")?,
        diffusion: given.take("diffusion")?,
        trials: given.take("trials")?,
        mutation: given.take("mutation")?,
        trace: given.flag("trace")?,
        ..Settings::default()
    })
}

fn options(given: &Keywords) -> Result<Options> {
    let mut options = given.set(Options::new(), "seed", Options::seed)?;
    options = given.set(options, "restarts", Options::restarts)?;
    options = given.set(options, "max_rounds", Options::max_rounds)?;
    if let Some(seconds) = given.take::<f64>("time_limit")? {
        let problem = |_| format!("`time_limit` is {seconds}; expected seconds, zero or more");
        let limit = Duration::try_from_secs_f64(seconds).map_err(problem).map_err(Error::value)?;
        options = options.time_limit(limit);
    }
    Ok(options)
}

impl Game {
    /// Runs work on the game, so that Ctrl-C can interrupt it.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Option<Py<PyAny>>,
        work: impl FnOnce(&games::Game, &nashnet::Graph, Options) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let worker = Worker::new(self.threads)?.reporting(progress);
        let (graph, options) = (self.graph.clone(), worker.watch(self.options.clone()));
        let (entry, settings) = (self.entry, self.settings.clone());
        worker.run(py, move || work(&games::Game::new(entry, settings, &graph)?, &graph, options))
    }
}

#[pymethods]
impl Game {
    #[new]
    fn new(graph: &Graph, keywords: &Bound<'_, PyDict>, threads: Option<usize>) -> Result<Self> {
        let given = Keywords::new(keywords)?;
        let name = given.take::<String>("game")?;
        let entry = name.map_or(Ok(&games::GAMES[0]), |name| Entry::named(&name))?;
        let pins = given.take::<Cover>("pin")?.map(|pins| Arc::unwrap_or_clone(pins.cover));
        let settings = Settings { pin: pins.is_some(), ..settings(&given)? };
        let options = pins.into_iter().fold(options(&given)?, Options::pins);
        given.finish()?;
        entry.check(&settings)?;
        Ok(Self { graph: graph.0.clone(), entry, settings, options, threads })
    }

    #[getter]
    fn name(&self) -> &'static str {
        self.entry.name
    }

    fn solve(
        &self,
        py: Python<'_>,
        start: Option<Cover>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Outcome> {
        let shared = self.graph.clone();
        self.run(py, progress, move |game, graph, options| {
            let start = start.map(|start| Arc::unwrap_or_clone(start.cover));
            let (options, began) =
                (start.into_iter().fold(options, Options::start), Instant::now());
            let outcome = game.solve_with(graph, &options)?;
            Ok(Outcome::new(shared, outcome, began.elapsed()))
        })
    }

    fn verify(&self, py: Python<'_>, given: Cover) -> Result<Option<Move>> {
        self.run(py, None, move |game, graph, options| {
            Ok(game.verify_with(graph, &given.cover, &options)?.map(|best| match best {
                Deviation::Node { node, action, payoff } => to_move(node, action, payoff),
                Deviation::Merge { first, second, payoff } => {
                    (None, "merge", Some(first), Some(second), payoff)
                }
                other => (None, "other", None, None, other.payoff()),
            }))
        })
    }

    fn unstable(&self, py: Python<'_>, given: Cover) -> Result<Vec<Move>> {
        self.run(py, None, move |game, graph, options| {
            let all = game.unstable(graph, &given.cover, &options)?.into_iter();
            Ok(all.map(|(node, action, payoff)| to_move(node, action, payoff)).collect())
        })
    }

    /// Explains `nodes`, or without them the `least_settled` nodes.
    fn explain(
        &self,
        given: Cover,
        nodes: Option<Vec<u32>>,
        keywords: &Bound<'_, PyDict>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Vec<Account>> {
        let (py, keywords) = (keywords.py(), Keywords::new(keywords)?);
        let count = keywords.take("least_settled")?.unwrap_or(usize::MAX);
        let (moves, seeds) = (keywords.take("moves")?, keywords.take("seeds")?);
        self.run(py, progress, move |game, graph, options| {
            let (explainer, cover) = (game.explainer()?, &*given.cover);
            let all = match nodes {
                Some(nodes) => {
                    require_nodes(graph, &nodes)?;
                    explainer.explain(graph, cover, &nodes, &options)?
                }
                None => least_settled(explainer, graph, cover, count, &options)?,
            };
            let across = |seeds| Confidence::across_seeds(game, graph, cover, seeds, &options);
            let confidence = seeds.map(across).transpose()?;
            let account = |why: &Explanation| {
                let (node, others) = (why.node(), why.alternatives().iter());
                let others = others.take(moves.unwrap_or(usize::MAX));
                let others = others.map(|&(action, payoff)| to_move(node, action, payoff));
                let confidence = confidence.as_ref().and_then(|all| all.of(node));
                let best = why.alternatives().first().map(|best| best.0);
                let term = |term: &Explanation| {
                    let margin = best.and_then(|action| term.payoff(action)).map(|paid| 0.0 - paid);
                    Some((term.name()?.to_owned(), term.gain(), margin))
                };
                (
                    node,
                    why.gain(),
                    why.loss(),
                    why.margin(),
                    confidence,
                    others.collect(),
                    why.terms().iter().filter_map(term).collect(),
                )
            };
            Ok(all.iter().map(account).collect())
        })
    }
}
