use std::fmt;

use nashnet_engine::internal::Staged;
use nashnet_utility::forms::Shape;
use nashnet_utility::{Linear, Loss, Modularity, Shardable};

use crate::error::{Error, Result};
use crate::net::Terms;
use crate::payoff::Numbering;

/// The game that a cluster plays. Every process must be given the same.
///
/// ```
/// use nashnet_distributed::Rules;
/// use nashnet_utility::{Linear, Potts};
///
/// let dense_groups = Rules::reassign().gain(Potts::new(0.2)?);
/// let more_overlap = Rules::cfg_noncoop().loss(Linear::new(1.0)?);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
pub struct Rules<'a> {
    overlapping: bool,
    /// A method that brings its own payoffs, and whether a gain was set all the same.
    pub(crate) method: Option<Box<dyn Staged + 'a>>,
    has_gain: bool,
    pub(crate) gain: Box<dyn Shardable + 'a>,
    pub(crate) loss: Option<Box<dyn Loss + 'a>>,
    pub(crate) numbering: Option<Box<Numbering<'a>>>,
}

impl<'a> Rules<'a> {
    /// Each node holds one label, and groups of nodes move too. The communities are connected. The
    /// gain is modularity unless you set another.
    pub fn reassign() -> Self {
        let gain = Box::new(Modularity::default());
        Self {
            overlapping: false,
            method: None,
            has_gain: false,
            gain,
            loss: None,
            numbering: None,
        }
    }

    /// The community formation game: each node starts alone, and joins, leaves and switches labels.
    /// The gain is modularity and the loss [`Linear`] unless you set others.
    pub fn cfg_noncoop() -> Self {
        Self { overlapping: true, ..Self::reassign() }.loss(Linear::default())
    }

    /// A game that fits its own payoffs: the default game, `Auto::new()`. Every process then also
    /// holds a few numbers for each community.
    pub fn game(game: impl Staged + 'a) -> Self {
        Self { method: Some(Box::new(game)), ..Self::reassign() }
    }

    /// Any [`Pairwise`](nashnet_utility::Pairwise) gain, bare or in `Shaped`, or any
    /// [`Objective`](nashnet_utility::Objective) in `Summed`. If it looks nodes up by number, also
    /// call [`numbered_by`](Self::numbered_by).
    ///
    /// A closure may read any node, which no process could show it, and so does not compile:
    ///
    /// ```compile_fail,E0277
    /// use nashnet_utility::Others;
    ///
    /// let lonely = |_: u32, labels: &[u32], others: &Others| -(others.size(labels[0]) as f64);
    /// nashnet_distributed::Rules::reassign().gain(lonely);
    /// ```
    #[must_use]
    pub fn gain(self, gain: impl Shardable + 'a) -> Self {
        Self { gain: Box::new(gain), has_gain: true, ..self }
    }

    /// The loss of [`cfg_noncoop`](Self::cfg_noncoop). It may depend only on the number of labels.
    #[must_use]
    pub fn loss(self, loss: impl Loss + 'a) -> Self {
        Self { loss: Some(Box::new(loss)), ..self }
    }

    /// The number by which the gain knows the node with each name. Without this call the numbers
    /// are below the node count in an arbitrary order, which is not the order of the file.
    #[must_use]
    pub fn numbered_by(self, numbering: impl Fn(&str) -> u32 + 'a) -> Self {
        Self { numbering: Some(Box::new(numbering)), ..self }
    }

    /// The game's name on the command line.
    pub fn name(&self) -> &'static str {
        let own = if self.overlapping { "cfg-noncoop" } else { "reassign" };
        self.method.as_ref().map_or(own, |method| method.name())
    }

    /// The gain's parameters, and what a second label costs if a node may hold one.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        if let Some(method) = &self.method {
            return method.settings().unwrap_or_default();
        }
        let price = self.overlapping.then(|| ("label_price", self.loss_for(2) - self.loss_for(1)));
        let own = match self.gain.shape() {
            Shape::Pairwise(gain) => gain.parameters(),
            Shape::Summed(gain) => gain.reported(),
        };
        own.into_iter().chain(price).collect()
    }

    /// The loss for a number of labels. One that is no number forbids them, as on one machine.
    fn loss_for(&self, labels: usize) -> f64 {
        let loss = self.loss.as_ref().and_then(|loss| loss.by_count(labels));
        loss.filter(|&loss| loss > f64::NEG_INFINITY).unwrap_or(f64::INFINITY)
    }

    pub(crate) fn terms(&self) -> Result<Terms> {
        if let Some(method) = &self.method {
            method.settings()?;
            if self.has_gain || self.loss.is_some() || self.numbering.is_some() {
                let name = method.name();
                return Err(Error::Setting(format!("{name} takes no gain, loss or numbering")));
            }
        }
        if matches!(self.gain.shape(), Shape::Summed(gain) if !gain.is_plain()) {
            let problem = "a cluster cannot play a gain that has totals over all communities";
            return Err(Error::Setting(problem.into()));
        }
        let mut terms = vec![("game".into(), self.name().into())];
        let parameters = self.parameters().into_iter();
        terms.extend(parameters.map(|(name, value)| (name.into(), value.to_string())));
        let Some(loss) = &self.loss else { return Ok(terms) };
        if !self.overlapping {
            return Err(Error::Setting("reassign has no loss, as a node holds one label".into()));
        }
        for count in 1..=64 {
            let value = loss.by_count(count).filter(|&value| value > f64::NEG_INFINITY);
            let problem = "a cluster needs a loss that is a number or infinity, and depends only on \
                the number of labels";
            let value = value.ok_or_else(|| Error::Setting(problem.into()))?;
            terms.push((format!("loss for {count} labels"), value.to_string()));
        }
        Ok(terms)
    }
}

impl fmt::Debug for Rules<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rules = f.debug_struct("Rules");
        rules.field("game", &self.name()).field("parameters", &self.parameters());
        rules.finish_non_exhaustive()
    }
}
