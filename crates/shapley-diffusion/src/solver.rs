use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use nashnet_engine::{
    Constraints, Deviation, Engine, Explain, Method, Options, Outcome, Solver, Stop,
};
use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Explanation, Gain, GameError, Linear, Loss, Shaped};

use crate::share::Share;
use crate::{Diffusion, Genetic, Information};

/// Unless told otherwise, trials go on until about this many meetings have been held.
const MEETINGS: usize = 1 << 27;

#[derive(Clone)]
pub(crate) enum Source {
    Model(Arc<dyn Diffusion>),
    Measured(Arc<Information>),
    Weights,
}

/// The Shapley diffusion game: information spreads, and each node then joins the communities in
/// which its Shapley value is highest.
///
/// The game has an exact potential, so play ends in an equilibrium. Payoffs count in what a mean
/// link carries. They depend on the seed, which [`verify_with`](Solver::verify_with) therefore
/// needs too.
///
/// ```
/// use nashnet_shapley_diffusion::{ShapleyDiffusion, Solver};
///
/// let karate = nashnet_graph::classics::karate();
/// let game = ShapleyDiffusion::new().partition(true).trials(100);
/// let found = game.solve(&karate)?;
/// assert_eq!(game.verify(&karate, found.cover())?, None);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct ShapleyDiffusion {
    pub(crate) source: Source,
    trials: Option<usize>,
    pub(crate) resolution: f64,
    loss: Arc<dyn Loss + Send>,
    pub(crate) partition: bool,
    pub(crate) constraints: Constraints,
}

impl ShapleyDiffusion {
    /// The default: EGADM, less the information expected by chance, and label sets at a price of
    /// two mean links for each label after the first.
    pub fn new() -> Self {
        Self::paper().resolution(1.0).partition(false)
    }

    /// The published rule, with one label for each node: EGADM and the plain Shapley value. A dense
    /// graph can collapse into one community.
    pub fn paper() -> Self {
        let source = Source::Model(Arc::new(Genetic::egadm()));
        let loss = Arc::new(Linear::default());
        Self {
            source,
            trials: None,
            resolution: 0.0,
            loss,
            partition: true,
            constraints: Constraints::new(),
        }
    }

    /// Spreads information by another model.
    pub fn diffusion(self, model: impl Diffusion + 'static) -> Self {
        Self { source: Source::Model(Arc::new(model)), ..self }
    }

    /// Plays on this matrix, which must be of the graph that is solved, and simulates nothing.
    pub fn information(self, information: Information) -> Self {
        Self { source: Source::Measured(Arc::new(information)), ..self }
    }

    /// Takes the graph's [weights](Information::from_weights) as the flows, and simulates nothing.
    pub fn without_diffusion(self) -> Self {
        Self { source: Source::Weights, ..self }
    }

    /// The number of trials, from 1 to 100,000. The default is 128, and falls to 16 between a
    /// million edges and eight million.
    pub fn trials(self, trials: usize) -> Self {
        Self { trials: Some(trials), ..self }
    }

    /// How much of the information expected by chance is subtracted: zero or more, and 0 in the
    /// paper. A higher one gives smaller communities.
    pub fn resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// Lets each node hold a set of labels, and pay this loss for it.
    pub fn loss(self, loss: impl Loss + Send + 'static) -> Self {
        Self { loss: Arc::new(loss), partition: false, ..self }
    }

    /// Whether each node holds exactly one label, and pays no loss.
    pub fn partition(self, partition: bool) -> Self {
        Self { partition, ..self }
    }

    /// Allows only the moves that keep these constraints.
    pub fn constraints(self, constraints: Constraints) -> Self {
        Self { constraints, ..self }
    }

    /// The information matrix that a play with this seed uses.
    pub fn matrix(&self, graph: &Graph, seed: u64) -> Result<Information, GameError> {
        self.obtain_information(graph, seed, &|| false).map(Cow::into_owned)
    }

    pub(crate) fn trial_count(&self, graph: &Graph) -> usize {
        self.trials.unwrap_or((MEETINGS / graph.edge_count().max(1)).clamp(16, 128))
    }

    fn obtain_information(
        &self,
        graph: &Graph,
        seed: u64,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Cow<'_, Information>, GameError> {
        GameError::non_negative("the resolution", self.resolution)?;
        match &self.source {
            Source::Model(model) => {
                let trials = self.trial_count(graph);
                Information::simulate_until(graph, &**model, trials, seed, cancelled)
                    .map(Cow::Owned)
            }
            Source::Measured(information) if information.fits(graph) => {
                Ok(Cow::Borrowed(information))
            }
            Source::Measured(_) => Err(GameError::Conflict(
                "the information matrix is of a graph with other nodes or links".into(),
            )),
            Source::Weights => Ok(Cow::Owned(Information::from_weights(graph))),
        }
    }

    /// The game that the nodes play once the information is known.
    fn game<'a>(&'a self, information: &'a Information) -> Box<dyn Explain + 'a> {
        self.playing(Shaped(Share::new(information, self.resolution)))
    }

    pub(crate) fn playing<'a>(&'a self, gain: impl Gain + 'a) -> Box<dyn Explain + 'a> {
        let method = Method::new(gain).constraints(self.constraints.clone());
        if self.partition {
            Box::new(method)
        } else {
            Box::new(method.loss(&*self.loss as &dyn Loss))
        }
    }
}

impl Default for ShapleyDiffusion {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for ShapleyDiffusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShapleyDiffusion")
            .field("trials", &self.trials)
            .field("resolution", &self.resolution)
            .field("partition", &self.partition)
            .finish_non_exhaustive()
    }
}

impl Solver for ShapleyDiffusion {
    fn lists_moves(&self) -> bool {
        true
    }

    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        let cancelled = || matches!(engine.interrupted(), Some(Stop::Cancelled | Stop::TimeLimit));
        let information = self.obtain_information(graph, engine.seed(), &cancelled)?;
        let outcome = self.game(&information).play(graph, engine)?;
        let outcome = outcome
            .with_parameters([("resolution", self.resolution)])
            .with_parameters([("partition", self.partition)]);
        Ok(match &self.source {
            Source::Model(model) => outcome
                .with_parameters([("trials", self.trial_count(graph))])
                .with_parameters(model.parameters()),
            Source::Measured(_) | Source::Weights => outcome.with_parameters([("trials", 0_usize)]),
        })
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        let information = self.obtain_information(graph, engine.seed(), &|| false)?;
        self.game(&information).audit(graph, cover, engine)
    }
}

impl Explain for ShapleyDiffusion {
    fn explain(
        &self,
        graph: &Graph,
        cover: &Cover,
        nodes: &[u32],
        options: &Options,
    ) -> Result<Vec<Explanation>, GameError> {
        self.check_data(graph)?;
        Engine::new(options)?.install(|engine| {
            let information = self.obtain_information(graph, engine.seed(), &|| false)?;
            self.game(&information).explain(graph, cover, nodes, options)
        })
    }
}
