use std::fmt;
use std::sync::Arc;

use nashnet_utility::{Gain, GameError, Loss};

use crate::payoffs::Custom;
use crate::rules::{Payoff, Rules, Start};

/// How a [`Tracker`](crate::Tracker) finds communities.
///
/// By default it runs the multilevel search for modularity on a running mean of the snapshots. Your
/// own [`gain`](Self::gain) and [`loss`](Self::loss) get the same mean and the same search. With
/// [`paper`](Self::paper) or [`similarity`](Self::similarity), single nodes play on each snapshot
/// alone, and the past enters through the [`start`](Self::start).
///
/// ```
/// use nashnet_dynamic::{Dynamic, Start};
///
/// let forgetful = Dynamic::new().memory(0.0).resolution(1.0).tracker()?;
/// let d_gtp = Dynamic::paper().start(Start::Previous).tracker()?;
/// assert!(Dynamic::new().memory(1.5).tracker().is_err());
/// # Ok::<(), nashnet_dynamic::TrackError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Dynamic {
    pub(crate) rules: Rules,
    pub(crate) custom: Custom,
    pub(crate) names: Arc<[String]>,
}

impl Dynamic {
    /// A memory of 0.88, a resolution chosen from the graph, and one community for each node.
    pub fn new() -> Self {
        let rules = Rules {
            paper: false,
            payoff: Payoff::Fitted,
            custom_loss: false,
            memory: 0.88,
            start: None,
            overlap: false,
            threshold: 0.1,
        };
        Self::of(rules)
    }

    pub(crate) fn of(rules: Rules) -> Self {
        Self { rules, custom: Custom::default(), names: Arc::default() }
    }

    /// D-GT as published: the similarity gain and a start from all past labels. Play stops after 8
    /// passes, or one in which under 5% of the nodes move, and each node keeps its best label.
    pub fn paper() -> Self {
        Self::new().with(|rules| rules.paper = true).similarity()
    }

    /// Sets how much a snapshot counts against the next one, from 0 up to but not including 1. At 0
    /// every snapshot is solved on its own, and only the ids carry over.
    pub fn memory(self, memory: f64) -> Self {
        self.with(|rules| rules.memory = memory)
    }

    /// Plays for modularity at this resolution. 1 is plain modularity, and a higher one gives
    /// smaller communities.
    pub fn resolution(self, resolution: f64) -> Self {
        self.playing(Payoff::Modularity(resolution), None)
    }

    /// Plays for the [`Similarity`](crate::Similarity) gain. Outside the preset, direction is
    /// ignored.
    pub fn similarity(self) -> Self {
        self.playing(Payoff::Similarity, None)
    }

    /// Plays for your own gain, of any form. It sees the running mean of the snapshots, with their
    /// direction, or each snapshot alone if the [`memory`](Self::memory) is 0.
    ///
    /// A node keeps its number for the tracker's life, even while it is absent, when the gain sees it
    /// without its forgotten edges. Nodes are numbered as they first appear, after any that you list
    /// in [`nodes`](Self::nodes). A closure can also ask `others.graph()` for a node's name.
    pub fn gain(self, gain: impl Gain + Send + 'static) -> Self {
        self.playing(Payoff::Custom, Some(Arc::new(gain)))
    }

    /// Plays with your own loss, in place of the paper's 1/*m* a label. Nodes keep their numbers, as
    /// under your own [`gain`](Self::gain).
    pub fn loss(mut self, loss: impl Loss + Send + 'static) -> Self {
        self.custom.loss = Some(Arc::new(loss));
        self.with(|rules| rules.custom_loss = true)
    }

    /// Numbers the nodes for your own gain or loss: the first name is node 0, and so on, in whatever
    /// order snapshots and batches bring them. So a gain can index your table of attributes. A name
    /// that is not listed gets the next free number.
    ///
    /// ```
    /// use nashnet_dynamic::{Batch, Dynamic};
    /// use nashnet_utility::{GraphFacts, NodeFacts, Pairwise, Shaped};
    ///
    /// /// A link is worth 1 inside a department, and −1 across.
    /// struct Departments(Vec<&'static str>);
    ///
    /// impl Pairwise for Departments {
    ///     fn affinity(&self, a: u32, b: u32, _: f64) -> f64 {
    ///         if self.0[a as usize] == self.0[b as usize] { 1.0 } else { -1.0 }
    ///     }
    ///     fn mass(&self, _: &NodeFacts) -> f64 {
    ///         0.0
    ///     }
    ///     fn penalty(&self, _: &GraphFacts) -> f64 {
    ///         0.0
    ///     }
    /// }
    ///
    /// let staff = [("Ada", "maths"), ("Grace", "navy"), ("Kurt", "maths")];
    /// let gain = Shaped(Departments(staff.map(|person| person.1).into()));
    /// let mut tracker = Dynamic::new().gain(gain).nodes(staff.map(|person| person.0)).tracker()?;
    /// tracker.update(Batch::new().insert("Kurt", "Grace", 1.0).insert("Kurt", "Ada", 1.0))?;
    /// assert_eq!(tracker.community_of("Kurt"), tracker.community_of("Ada"));
    /// assert_ne!(tracker.community_of("Kurt"), tracker.community_of("Grace"));
    /// # Ok::<(), nashnet_dynamic::TrackError>(())
    /// ```
    pub fn nodes(self, names: impl IntoIterator<Item: ToString>) -> Self {
        Self { names: names.into_iter().map(|name| name.to_string()).collect(), ..self }
    }

    /// Sets the labels that each snapshot starts from. The default is [`Start::Previous`], or
    /// [`Start::AllPast`] in the preset, and [`Start::Alone`] with no memory.
    pub fn start(self, start: Start) -> Self {
        self.with(|rules| rules.start = Some(start))
    }

    /// Lets the [communities](crate::Tracker::communities) overlap. Ids and events follow each node's main community.
    pub fn overlap(self, overlap: bool) -> Self {
        self.with(|rules| rules.overlap = overlap)
    }

    /// Sets the share by which a community's size must change to be reported as growth or
    /// shrinking. The default is 0.1.
    pub fn growth_threshold(self, threshold: f64) -> Self {
        self.with(|rules| rules.threshold = threshold)
    }

    pub(crate) fn check(&self) -> Result<(), GameError> {
        check_names(&self.names, self.rules.is_custom())?;
        self.rules.check()
    }

    fn playing(mut self, payoff: Payoff, gain: Option<Arc<dyn Gain + Send>>) -> Self {
        self.custom.gain = gain;
        self.with(|rules| rules.payoff = payoff)
    }

    fn with(mut self, change: impl FnOnce(&mut Rules)) -> Self {
        change(&mut self.rules);
        self
    }
}

/// Checks a list that numbers the nodes, which is of use only to the user's own functions.
pub(crate) fn check_names(names: &[String], is_of_use: bool) -> Result<(), GameError> {
    let mut seen = hashbrown::HashSet::new();
    if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
        return Err(GameError::Conflict(format!("the node {name:?} is listed twice")));
    } else if !(names.is_empty() || is_of_use) {
        let problem = "a list of nodes numbers them for your own gain or loss, and there is none";
        return Err(GameError::Conflict(problem.into()));
    }
    Ok(())
}

impl Default for Dynamic {
    fn default() -> Self {
        Self::new()
    }
}

/// Your own gains, losses and lists of nodes are taken to be equal.
impl PartialEq for Dynamic {
    fn eq(&self, other: &Self) -> bool {
        let resolved = |rules: &Rules| Rules { start: Some(rules.start()), ..*rules };
        resolved(&self.rules) == resolved(&other.rules)
    }
}

impl fmt::Debug for Dynamic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Dynamic").field(&self.rules).finish()
    }
}
