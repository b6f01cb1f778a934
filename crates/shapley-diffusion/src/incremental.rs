//! The paper's update for new nodes (its section 4f).

use std::sync::Arc;

use nashnet_engine::stages::{Edit, Update, Updater};
use nashnet_engine::{Deviation, Engine, Options, Solver, Stop};
use nashnet_graph::{Cover, Graph, GraphBuilder, GraphError};
use nashnet_utility::forms::EditableGraph;
use nashnet_utility::{GameError, Linear, Modularity};

use crate::information::Information;
use crate::solver::{ShapleyDiffusion, Source};

/// A solved graph that new nodes can join. [`ShapleyDiffusion::incremental`] makes one.
///
/// Information spreads only along the new links, and the rest of the matrix stays as it is. With one
/// label a node and no constraints, only the nodes that this can affect then play. Otherwise all
/// play on from their present labels, and a loss of yours sees the [`exchanges`](Self::exchanges).
///
/// ```
/// use nashnet_engine::Options;
/// use nashnet_shapley_diffusion::ShapleyDiffusion;
///
/// let karate = nashnet_graph::classics::karate();
/// let mut club = ShapleyDiffusion::paper().incremental(&karate, &Options::new())?;
/// club.add_nodes(1, [(34, 5, 1.0), (34, 6, 1.0)])?;
/// assert_eq!(club.cover().memberships(34), club.cover().memberships(5));
/// assert_eq!(club.verify()?, None);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Incremental {
    game: ShapleyDiffusion,
    options: Options,
    directed: bool,
    /// The gain is modularity on this graph, whose weights are what passed along each link.
    exchanges: EditableGraph,
    /// What a link of weight 1 carried on average in the first graph.
    rate: Option<f64>,
    /// The communities when all nodes last played.
    cover: Cover,
    /// Each node's label since then, with what updates it, if updates are local.
    local: Option<(Vec<u32>, Updater)>,
    stop: Stop,
}

impl ShapleyDiffusion {
    /// Solves a graph as [`solve_with`](Solver::solve_with) does, and keeps what is needed to add
    /// nodes to it. Pins are refused, as they belong to one graph.
    pub fn incremental(&self, graph: &Graph, options: &Options) -> Result<Incremental, GameError> {
        let mut engine = Engine::new(options)?;
        if engine.start(graph)?.pins().is_some() {
            return Err(GameError::Conflict("a graph that grows takes no pins".into()));
        }
        let information = engine.install(|engine| self.matrix(graph, engine.seed()))?;
        let links = information.links().map(|([a, b], amounts)| (a, b, amounts[0] + amounts[1]));
        let exchanges = Graph::from_weighted_edges(graph.node_count(), links)?;
        let rate = rate(graph, &information);
        let found = self.clone().information(information).solve_with(graph, options)?;
        let mut solved = Incremental {
            game: self.clone().trials(self.trial_count(graph)),
            options: options.clone(),
            directed: graph.is_directed(),
            exchanges: EditableGraph::new(Arc::new(exchanges)),
            rate,
            cover: found.cover().clone(),
            local: None,
            stop: found.stop(),
        };
        solved.local = solved.new_updater(&mut engine);
        Ok(solved)
    }
}

/// What a link carried for each unit of weight, unless that is nothing.
fn rate(graph: &Graph, information: &Information) -> Option<f64> {
    let loops: f64 = graph.nodes().map(|node| graph.self_loop(node).abs()).sum();
    let carried: f64 = information.entries().map(|entry| entry.2).sum();
    (carried > 0.0).then(|| carried / (graph.total_weight() - loops))
}

impl Incremental {
    /// Adds `count` nodes, which take the next numbers, with their weighted edges, and returns to
    /// equilibrium. Every edge needs a new end. After an error nothing has changed.
    ///
    /// If the game simulates nothing, the weights are taken as the flows. A model's trials are
    /// normalised on the new links alone, so its amounts are scaled to the first graph's mean.
    pub fn add_nodes(
        &mut self,
        count: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Stop, GameError> {
        let node_count = self.node_count().saturating_add(count);
        if node_count > i32::MAX as usize {
            return Err(GraphError::TooManyNodes.into());
        }
        let mut engine = Engine::new(&self.options)?;
        let edges = Vec::from_iter(edges);
        let edits = engine.install(|engine| self.spread(node_count, &edges, engine.seed()))?;

        let (gain, loss) = (&Modularity::new(self.game.resolution)?, &Linear::default());
        let update = Update { gain, loss, node_count, edits: &edits, multilevel: false };
        if let Some((mut labels, updater)) = self.local.take() {
            if let Some((updater, done)) = updater.update(&mut self.exchanges, update, &mut engine)
            {
                let now = updater.state().labels();
                labels.extend(&now[labels.len()..]);
                done.moves.iter().for_each(|&(node, _)| labels[node as usize] = now[node as usize]);
                (self.local, self.stop) = (Some((labels, updater)), done.stop);
                return Ok(self.stop);
            }
            self.cover = Cover::from_labels(&labels).sorted();
        }
        let new = edits.iter().map(|edit| (edit.ends[0], edit.ends[1], edit.weight.unwrap_or(0.0)));
        let graph = Graph::from_weighted_edges(node_count, self.exchanges.edges().chain(new))?;
        let start = Cover::new(node_count, self.cover.communities().map(<[u32]>::to_vec))?;
        let found =
            self.game.playing(*gain).solve_with(&graph, &self.options.clone().start(start))?;
        self.exchanges = EditableGraph::new(Arc::new(graph));
        (self.cover, self.stop) = (found.cover().clone(), found.stop());
        self.local = self.new_updater(&mut engine);
        Ok(self.stop)
    }

    /// What passes along each new link, both ways added.
    fn spread(
        &self,
        node_count: usize,
        edges: &[(u32, u32, f64)],
        seed: u64,
    ) -> Result<Vec<Edit>, GameError> {
        let (mut builder, mut nodes) = (GraphBuilder::new().directed(self.directed), Vec::new());
        for &(from, to, weight) in edges {
            let node = from.max(to);
            if node as usize >= node_count {
                return Err(GraphError::NoSuchNode { node, node_count }.into());
            } else if (node as usize) < self.node_count() {
                return Err(GameError::Conflict(format!("the edge {from} - {to} has no new end")));
            }
            let mut ends = [from, to];
            for end in &mut ends {
                let place = builder.add_numbered_node(u64::from(*end))?;
                nodes.extend((place as usize == nodes.len()).then_some(*end));
                *end = place;
            }
            builder.add_edge(ends[0], ends[1], weight)?;
        }
        let graph = builder.build()?;
        let (information, scale) = if let Source::Model(_) = self.game.source {
            let information = self.game.matrix(&graph, seed.wrapping_add(node_count as u64))?;
            let rates = self.rate.zip(rate(&graph, &information));
            (information, rates.map_or(1.0, |(old, new)| old / new))
        } else {
            (Information::from_weights(&graph), 1.0)
        };
        let edit = |(ends, amounts): ([u32; 2], [f64; 2])| Edit {
            ends: ends.map(|end| nodes[end as usize]),
            weight: Some(scale * (amounts[0] + amounts[1])),
        };
        Ok(information.links().map(edit).collect())
    }

    fn new_updater(&self, engine: &mut Engine) -> Option<(Vec<u32>, Updater)> {
        let is_local = self.game.partition && self.game.constraints.is_empty();
        let labels = is_local.then(|| self.cover.to_partition().ok())??.labels().to_vec();
        let gain = Modularity::new(self.game.resolution).ok()?;
        let communities = (labels.clone(), vec![0.0; self.cover.community_count()]);
        let payoffs = (&gain as _, &Linear::default() as _);
        Some((labels, Updater::new(&self.exchanges, communities, payoffs, engine)?))
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.exchanges.facts().node_count
    }

    /// Why the last play ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The communities, largest first. It takes time linear in the nodes.
    pub fn cover(&self) -> Cover {
        match &self.local {
            Some((labels, _)) => Cover::from_labels(labels).sorted(),
            None => self.cover.clone(),
        }
    }

    /// The graph in which each link weighs what passed along it, both ways added.
    pub fn exchanges(&self) -> Result<Graph, GameError> {
        Ok(Graph::from_weighted_edges(self.node_count(), self.exchanges.edges())?)
    }

    /// The move that pays most in the [`cover`](Self::cover), or nothing if it is an equilibrium.
    pub fn verify(&self) -> Result<Option<Deviation>, GameError> {
        let game = self.game.playing(Modularity::new(self.game.resolution)?);
        game.verify(&self.exchanges()?, &self.cover())
    }
}
