/// What a node does to its set of labels. A label is a community's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Takes one more label.
    Join(u32),
    /// Gives up one of several labels.
    Leave(u32),
    /// Trades one label for another.
    Switch {
        /// The label given up.
        from: u32,
        /// The label taken.
        to: u32,
    },
    /// Trades this label for a new one that nobody else has.
    Alone(u32),
}

impl Action {
    /// A switch to a label, or with none going alone.
    #[inline]
    pub fn toward(from: u32, to: Option<u32>) -> Self {
        to.map_or(Self::Alone(from), |to| Self::Switch { from, to })
    }

    /// The label that the node gives up, if any.
    #[inline]
    pub fn leaves(self) -> Option<u32> {
        match self {
            Self::Leave(from) | Self::Switch { from, .. } | Self::Alone(from) => Some(from),
            Self::Join(_) => None,
        }
    }

    /// The existing label that the node takes, if any.
    #[inline]
    pub fn joins(self) -> Option<u32> {
        match self {
            Self::Join(to) | Self::Switch { to, .. } => Some(to),
            Self::Leave(_) | Self::Alone(_) => None,
        }
    }

    /// How many labels a node has afterwards, if it held this many.
    #[inline]
    pub(crate) fn count_after(self, held: usize) -> usize {
        match self {
            Self::Join(_) => held + 1,
            Self::Leave(_) => held - 1,
            Self::Switch { .. } | Self::Alone(_) => held,
        }
    }
}

/// Why a node is where it is: what it is paid there, and what each other move would pay.
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    node: u32,
    gain: f64,
    loss: f64,
    alternatives: Vec<(Action, f64)>,
    terms: Vec<Explanation>,
    name: Option<String>,
}

impl Explanation {
    /// Takes the node's moves with their payoffs, in any order.
    pub fn new(node: u32, gain: f64, loss: f64, mut alternatives: Vec<(Action, f64)>) -> Self {
        alternatives.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { node, gain, loss, alternatives, terms: Vec::new(), name: None }
    }

    /// Sets the [name](Self::name).
    #[must_use]
    pub fn named<'n>(self, name: impl Into<Option<&'n str>>) -> Self {
        Self { name: name.into().map(String::from), ..self }
    }

    /// The name of one of the [terms](Self::terms), if it has one, as those of layers and attributes do.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Sets the [terms](Self::terms).
    #[must_use]
    pub fn with_terms(self, terms: Vec<Self>) -> Self {
        Self { terms, ..self }
    }

    /// If the gain is a [sum](crate::Gain::plus), what each term pays with its factor, in the order
    /// written. Their gains add up to this gain, and their payoffs to each move's payoff before the
    /// loss.
    pub fn terms(&self) -> &[Self] {
        &self.terms
    }

    /// What one of the [alternatives](Self::alternatives) would pay.
    pub fn payoff(&self, action: Action) -> Option<f64> {
        self.alternatives.iter().find(|offer| offer.0 == action).map(|offer| offer.1)
    }

    /// The node.
    pub fn node(&self) -> u32 {
        self.node
    }

    /// What its communities give it.
    pub fn gain(&self) -> f64 {
        self.gain
    }

    /// What they cost it.
    pub fn loss(&self) -> f64 {
        self.loss
    }

    /// Its moves with their payoffs, best first. In an equilibrium none is positive.
    pub fn alternatives(&self) -> &[(Action, f64)] {
        &self.alternatives
    }

    /// What its best other move would cost it: negative if that move pays, and absent if the node
    /// has no move at all.
    pub fn margin(&self) -> Option<f64> {
        self.alternatives.first().map(|best| 0.0 - best.1)
    }
}
