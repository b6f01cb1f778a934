use crate::search::summed::DynObjective;
use crate::{Action, GraphFacts, Others, Pairwise, Plus, Times};

/// What a node gets from its communities.
///
/// Any closure `|node: u32, labels: &[u32], others: &Others| -> f64` is a gain. It is called once
/// for each move open to a node. A [`Pairwise`] gain or an [`Objective`](crate::Objective) is
/// several times faster and always has an equilibrium. A `&dyn Gain` and a `Box<dyn Gain>` are
/// gains too, and keep the form of the one inside.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a gain",
    label = "not a gain",
    note = "if it is an `Objective`, wrap it in `Summed`",
    note = "if it is `Pairwise`, wrap it in `Shaped`; if a `SparseObjective`, in `Sparse`",
    note = "a closure needs its types written out: `|node: u32, labels: &[u32], others: &Others|`"
)]
pub trait Gain: Sync {
    /// The node's gain if it held these labels, which are in ascending order and never none.
    /// Negative infinity forbids the set. NaN and positive infinity end the play with an error.
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64;

    /// Appends the node's gain after each action. Override it to share work between them.
    fn gains(&self, node: u32, actions: &[Action], others: &Others, gains: &mut Vec<f64>) {
        let after = |&action| others.after(action, |labels| self.gain(node, labels, others));
        gains.extend(actions.iter().map(after));
    }

    /// Declares the gain *locally linear*: whenever a node moves, its own gain changes by this
    /// factor times the change in the sum of all gains. It is ½ for a gain that two nodes earn from
    /// each other equally. With a locally linear loss the game has an exact potential, and is
    /// played with no cap on rounds, so test the claim with [`check::utility`](crate::check::utility).
    fn linear_factor(&self) -> Option<f64> {
        self.pairwise().map(|_| 0.5)
    }

    /// The gain's [`Pairwise`] shape, if it has one. [`Shaped`](crate::Shaped) supplies this.
    fn pairwise(&self) -> Option<&dyn Pairwise> {
        None
    }

    /// The sum of this gain and another, in the fastest form that both allow.
    ///
    /// ```
    /// use nashnet_utility::{Gain, MapEquation, Modularity, Potts};
    ///
    /// let mix = Modularity::default().times(0.5).plus(Potts::new(0.1)?).plus(MapEquation);
    /// # Ok::<(), nashnet_utility::GameError>(())
    /// ```
    fn plus<H: Gain>(self, other: H) -> Plus<Self, H>
    where
        Self: Sized,
    {
        Plus(self, other)
    }

    /// This gain multiplied by a finite number of any sign. Another is refused when play begins.
    fn times(self, factor: f64) -> Times<Self>
    where
        Self: Sized,
    {
        Times::new(self, factor)
    }

    /// The gains that this one adds up, each with its factor, unless it is a single term. A gain
    /// that wraps another forwards this and [`summed`](Self::summed) to keep that one's form.
    fn addends(&self) -> Option<Vec<(f64, &dyn Gain)>> {
        None
    }

    /// The gain's summed form on a graph, if it has one. It is preferred to a pairwise one.
    /// [`Summed`](crate::Summed) supplies this.
    fn summed(&self, graph: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
        let _ = graph;
        None
    }

    /// Whether it reads a graph's layers, so that a game need not refuse them.
    fn takes_layers(&self) -> bool {
        self.addends().is_some_and(|all| all.iter().any(|addend| addend.1.takes_layers()))
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn(u32, &[u32], &Others) -> f64 + Sync> Gain for F {
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        self(node, labels, others)
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl Gain for $pointer {
            fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
                (**self).gain(node, labels, others)
            }

            fn gains(&self, node: u32, actions: &[Action], others: &Others, gains: &mut Vec<f64>) {
                (**self).gains(node, actions, others, gains);
            }

            fn linear_factor(&self) -> Option<f64> {
                (**self).linear_factor()
            }

            fn pairwise(&self) -> Option<&dyn Pairwise> {
                (**self).pairwise()
            }

            fn addends(&self) -> Option<Vec<(f64, &dyn Gain)>> {
                (**self).addends()
            }

            fn summed(&self, graph: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
                (**self).summed(graph)
            }

            fn takes_layers(&self) -> bool {
                (**self).takes_layers()
            }
        }
    )*};
}

forward!(
    &(dyn Gain + '_),
    Box<dyn Gain + '_>,
    Box<dyn Gain + Send + '_>,
    Box<dyn Gain + Send + Sync + '_>
);
