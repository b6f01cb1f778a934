use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use nashnet_engine::stages::{Edit, Update};
use nashnet_engine::{Deviation, Engine, Explain, Options, Solver, Stop, require_node_count};
use nashnet_graph::{Cover, Graph};
use nashnet_utility::{Explanation, Gain, GameError, Loss};

use crate::batch::{Batch, Staged};
use crate::communities::Communities;
use crate::difference;
use crate::error::TrackError;
use crate::identity::Place;
use crate::payoffs::Payoffs;
use crate::rules::{Payoff, Start};
use crate::session::{Session, Step};
use crate::settings::Dynamic;
use crate::solve::{hold, solve};
use crate::state::{MAX_CHANGED, State};
use crate::successor::Successor;

/// Follows the communities of one network through time. [`Dynamic::tracker`] makes one.
///
/// Its memory is in proportion to the links that it remembers, however long the series. Under your
/// own gain or loss it also keeps every name that it has seen.
///
/// ```
/// use nashnet_dynamic::Dynamic;
/// use nashnet_graph::GraphBuilder;
///
/// let mut tracker = Dynamic::new().tracker()?;
/// for [a, b, c] in [["Ada", "Alan", "Grace"], ["Alan", "Grace", "Kurt"]] {
///     let mut triangle = GraphBuilder::new();
///     for (from, to) in [(a, b), (b, c), (c, a)] {
///         triangle.add_named_edge(from, to, 1.0)?;
///     }
///     tracker.observe(&triangle.build()?)?;
/// }
/// assert_eq!(tracker.community_of("Kurt"), Some(1));
/// assert_eq!(tracker.community_of("Ada"), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tracker {
    pub(crate) settings: Dynamic,
    pub(crate) options: Options,
    pub(crate) seed: u64,
    pub(crate) steps: u64,
    pub(crate) state: State,
    pub(crate) attachment: Vec<u8>,
    pub(crate) last: LastStep,
}

/// What lets a repeated snapshot change the communities. It is not saved.
#[derive(Clone, Debug, Default)]
pub(crate) struct LastStep {
    cut_short: bool,
    /// The groups that were last given as known, by their members' names.
    known: Option<BTreeSet<BTreeSet<String>>>,
}

impl Dynamic {
    /// Checks the settings and makes a tracker of an empty, undirected network.
    pub fn tracker(&self) -> Result<Tracker, TrackError> {
        self.tracker_with(&Options::new())
    }

    /// The same, with a seed, threads, an observer or limits. A limit holds for each of the few
    /// games that a step plays. A start or pins are refused, as they belong to one graph.
    pub fn tracker_with(&self, options: &Options) -> Result<Tracker, TrackError> {
        self.check()?;
        let (state, seed) = (State::new(&self.names)?, checked_flat(options)?);
        let (settings, options) = (self.clone(), options.clone());
        let (attachment, last) = (Vec::new(), LastStep::default());
        Ok(Tracker { settings, options, seed, steps: 0, state, attachment, last })
    }
}

impl Tracker {
    /// Takes the next snapshot. Nodes are matched to earlier ones by name.
    ///
    /// A snapshot that repeats the present nodes and edges changes no community, unless the last step
    /// was cut short or had other known groups. It is left out of the memory if the communities would
    /// be no equilibrium with it.
    pub fn observe(&mut self, snapshot: &Graph) -> Result<Step, TrackError> {
        self.advance(snapshot, None)
    }

    /// Takes the next snapshot, with groups that are known in advance. Their nodes start there, and
    /// are free to move.
    pub fn observe_with(&mut self, snapshot: &Graph, known: &Cover) -> Result<Step, TrackError> {
        require_node_count("known groups", snapshot.node_count(), known.node_count())?;
        self.advance(snapshot, Some(known))
    }

    fn advance(&mut self, snapshot: &Graph, known: Option<&Cover>) -> Result<Step, TrackError> {
        nashnet_engine::require_links_only(snapshot)?;
        let options = self.options.clone();
        let mut session = Session::new(&options)?;
        let names = |group: &[u32]| group.iter().map(|&node| snapshot.name(node).into()).collect();
        let groups = known.map(|known| known.communities().map(names).collect());
        let is_repeat = self.steps > 0
            && !self.last.cut_short
            && groups == self.last.known
            && difference::batch(&self.state.network, snapshot, 0).is_some();
        let settings = (&self.settings.rules, &self.settings.custom);
        let next = Successor::of_snapshot(&self.state, &mut session, settings, snapshot, known)?;
        if is_repeat {
            let held = hold(&self.state, next);
            if self.audit(&held)?.is_none() {
                session.ended(Stop::Equilibrium);
                self.replace(held, &[], true);
            } else {
                let is_stable = self.verify()?.is_none();
                session.ended(if is_stable { Stop::Equilibrium } else { Stop::Unchecked });
                self.state.network.observe_again(snapshot);
            }
        } else {
            let (state, dispersed) = solve(&self.state, &mut session, settings, next)?;
            self.replace(state, &dispersed, true);
        }
        self.last.known = groups;
        Ok(self.finish(session))
    }

    /// Changes the present snapshot, and returns to equilibrium. No time passes for the memory, and
    /// a changed link loses its past.
    ///
    /// Under a pairwise or summed gain only the nodes that the batch can affect play. A community is
    /// searched again once a tenth of it has changed, and the graph once a quarter has, so the time
    /// taken follows the size of the batches. Any other gain may depend on anything, and replays the
    /// whole graph from the present labels, as a game of label sets does.
    ///
    /// A summed gain may be any function, so distant nodes are woken by a heuristic. On a graph of
    /// over 65,536 edges a small batch then ends [`Unchecked`](nashnet_engine::Stop::Unchecked). An
    /// empty batch lets every node play, and checks the equilibrium.
    pub fn update(&mut self, batch: &Batch) -> Result<Step, TrackError> {
        let options = self.options.clone();
        let mut session = Session::new(&options)?;
        let staged = batch.stage(&self.state.network)?;
        if self.update_locally(&mut session, &self.payoffs()?, &staged).is_none() {
            let mut changed = self.state.network.clone();
            staged.apply_unplayed(&mut changed);
            for Edit { ends: [from, to], weight } in staged.edits(&changed, &changed.played) {
                changed.played.set(from, to, weight);
            }
            let next = Successor::of_batch(&self.state, &self.settings.rules, &changed)?;
            let settings = (&self.settings.rules, &self.settings.custom);
            let (state, dispersed) = solve(&self.state, &mut session, settings, next)?;
            self.replace(state, &dispersed, false);
        }
        Ok(self.finish(session))
    }

    /// Changes nothing if the graph must be solved as a whole.
    fn update_locally(
        &mut self,
        session: &mut Session<'_>,
        payoffs: &Payoffs,
        staged: &Staged<'_>,
    ) -> Option<()> {
        let (state, solver) = (&mut self.state, payoffs.solver());
        let edits = staged.edits(&state.network, &state.network.played);
        let changed =
            state.last_solve.changed_by(staged.size(&state.network, &edits), MAX_CHANGED)?;
        let crowded = state.groups.slots.len() > 2 * state.groups.labels.len();
        (!crowded).then_some(())?;

        let engine = &mut session.engine;
        let updater = state.updater.take().or_else(|| state.new_updater(payoffs, engine))?;
        let (gain, loss, node_count) = (solver.gain, solver.loss, staged.node_count());
        let update = Update { gain, loss, node_count, edits: &edits, multilevel: true };
        let (updater, done) = updater.update(&mut state.network.played, update, engine)?;
        session.ended(done.stop);

        let State { network, groups, .. } = state;
        let place =
            |node: u32| Some((*groups.labels.get(node as usize)?, network.present[node as usize]));
        let nodes = staged.presence().keys().copied().chain(done.moves.iter().map(|step| step.0));
        let origins: BTreeMap<u32, Place> = nodes.map(|node| (node, place(node))).collect();
        staged.apply_unplayed(network);
        groups.follow(updater.state(), origins.keys().copied(), &done.churn);
        session.step.events =
            groups.account(&network.present, &origins, self.settings.rules.threshold);
        state.depths.resize(node_count, state.depth);
        (state.last_solve.changed, state.updater) = (changed, Some(updater));
        Some(())
    }

    fn payoffs(&self) -> Result<Payoffs, GameError> {
        Payoffs::new(&self.settings.rules, &self.settings.custom, self.state.resolution)
    }

    fn replace(&mut self, mut state: State, dispersed: &[u32], time_passes: bool) {
        state.history = std::mem::take(&mut self.state.history);
        if time_passes {
            state.groups.slots.iter_mut().for_each(|slot| slot.identity.baseline = slot.sizes[1]);
            state.history.age();
        }
        if self.settings.rules.start() == Start::AllPast {
            for node in state.network.present_nodes() {
                state.history.record(&state.network.name(node), state.groups.id(node));
            }
        } else if self.settings.rules.recalls() && time_passes {
            let State { network, groups, .. } = &self.state;
            for node in network.present_nodes() {
                if dispersed.binary_search(&groups.labels[node as usize]).is_ok() {
                    state.history.record_dispersed(&network.name(node), groups.id(node));
                }
            }
        }
        self.state = state;
    }

    fn finish(&mut self, session: Session<'_>) -> Step {
        self.steps += 1;
        self.last.cut_short =
            matches!(session.step.stop, Stop::RoundLimit | Stop::TimeLimit | Stop::Cancelled);
        Step { resolution: self.state.resolution, ..session.finish() }
    }

    /// The id of a node's main community, unless the node is absent. It takes constant time.
    pub fn community_of(&self, name: &str) -> Option<u64> {
        let State { network, groups, .. } = &self.state;
        network.present_node(name).map(|node| groups.id(node))
    }

    /// The present snapshot and its communities. After a batch this builds the graph anew, in time
    /// linear in its edges.
    pub fn communities(&self) -> Result<Communities, TrackError> {
        let (state, rules) = (&self.state, &self.settings.rules);
        let further = match rules.overlap && !rules.label_sets() {
            true => state.further_labels(&self.payoffs()?),
            false => state.extras.clone(),
        };
        let (graph, nodes) = state.network.snapshot()?;
        Ok(Communities::new(graph, &nodes, &state.groups, further))
    }

    /// The graph that the game is played on, and its communities. It is the remembered graph, so it
    /// may have absent nodes, and a community of those alone may have the id 0. Under your own gain or
    /// loss its nodes have the numbers that those see.
    pub fn played(&self) -> Result<Communities, TrackError> {
        Ok(self.state.played()?)
    }

    /// The move that pays most in the present communities, or nothing if they are an equilibrium.
    /// Nodes and communities are numbered as in [`played`](Self::played).
    pub fn verify(&self) -> Result<Option<Deviation>, TrackError> {
        self.audit(&self.state)
    }

    fn audit(&self, state: &State) -> Result<Option<Deviation>, TrackError> {
        let (played, payoffs) = (state.played()?, self.payoffs()?);
        Ok(payoffs.solver().verify_with(played.graph(), played.cover(), &self.options)?)
    }

    /// Why each of these nodes is where it is: what it is paid, and what each move would pay. Nodes
    /// and communities are numbered as in [`played`](Self::played). A call takes time linear in the
    /// edges, so ask about many nodes at once.
    ///
    /// ```
    /// let mut tracker = nashnet_dynamic::Dynamic::new().tracker()?;
    /// tracker.observe(&nashnet_graph::classics::karate())?;
    /// assert_eq!(tracker.verify()?, None);
    /// assert!(tracker.explain(["1"])?[0].margin() > Some(0.0));
    /// # Ok::<(), nashnet_dynamic::TrackError>(())
    /// ```
    pub fn explain(
        &self,
        names: impl IntoIterator<Item: ToString>,
    ) -> Result<Vec<Explanation>, TrackError> {
        let number = |name: String| self.number_of(&name).ok_or(TrackError::UnknownNode { name });
        let nodes = names.into_iter().map(|name| number(name.to_string()));
        let nodes: Vec<u32> = nodes.collect::<Result<_, _>>()?;
        let (played, payoffs) = (self.played()?, self.payoffs()?);
        Ok(payoffs.solver().explain(played.graph(), played.cover(), &nodes, &self.options)?)
    }

    /// A node's number in the [`played`](Self::played) graph. Under your own gain or loss it never
    /// changes.
    pub fn number_of(&self, name: &str) -> Option<u32> {
        self.state.network.node(name)
    }

    /// The number of snapshots and batches taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The settings.
    pub fn settings(&self) -> &Dynamic {
        &self.settings
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Replaces the threads, the observer and the limits, which are not saved. The seed stays.
    pub fn set_options(&mut self, options: &Options) -> Result<(), TrackError> {
        checked_flat(options)?;
        self.options = options.clone().seed(self.seed);
        Ok(())
    }

    /// Gives a loaded tracker back your own gain, which a file cannot hold.
    pub fn restore_gain(&mut self, gain: impl Gain + Send + 'static) -> Result<(), TrackError> {
        require_custom(self.settings.rules.payoff == Payoff::Custom, "gain")?;
        self.settings.custom.gain = Some(Arc::new(gain));
        self.state.updater = None;
        Ok(())
    }

    /// Gives a loaded tracker back your own loss.
    pub fn restore_loss(&mut self, loss: impl Loss + Send + 'static) -> Result<(), TrackError> {
        require_custom(self.settings.rules.custom_loss, "loss")?;
        self.settings.custom.loss = Some(Arc::new(loss));
        self.state.updater = None;
        Ok(())
    }

    /// Keeps bytes of yours, such as a position in a stream, to be saved with the tracker.
    pub fn attach(&mut self, bytes: Vec<u8>) {
        self.attachment = bytes;
    }

    /// The bytes last [attached](Self::attach).
    pub fn attachment(&self) -> &[u8] {
        &self.attachment
    }
}

fn require_custom(custom: bool, what: &str) -> Result<(), GameError> {
    let problem =
        || GameError::Conflict(format!("this tracker does not play with a {what} of yours"));
    custom.then_some(()).ok_or_else(problem)
}

/// The seed, unless the options ask for a tree.
fn checked_flat(options: &Options) -> Result<u64, TrackError> {
    if Engine::new(options)?.leaf_size().is_some() {
        let problem = "a leaf size needs a tracker of a tree, which `Nested` makes";
        return Err(GameError::Conflict(problem.into()).into());
    }
    checked_seed(options)
}

pub(crate) fn checked_seed(options: &Options) -> Result<u64, TrackError> {
    let engine = Engine::new(options)?;
    // Any start or pins with a node in them fail to fit the empty graph.
    if engine.start(&Graph::from_edges(0, [])?).is_err() {
        let problem = "a tracker takes no start or pins; pass known groups to observe_with";
        return Err(GameError::Conflict(problem.into()).into());
    }
    Ok(engine.seed())
}
