use crate::{GameError, Others};

/// What a node pays for its communities, in the same unit as its [`Gain`](crate::Gain).
///
/// Any closure `|node: u32, labels: &[u32], others: &Others| -> f64` is a loss. One that depends
/// only on the number of labels is better written as [`ByCount`], which keeps the tuned kernel.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a loss",
    label = "not a loss",
    note = "if it is a function of the number of labels, wrap it in `ByCount`",
    note = "a closure needs its types written out: `|node: u32, labels: &[u32], others: &Others|`"
)]
pub trait Loss: Sync {
    /// The node's loss if it held these labels. Infinity forbids the set. NaN and negative infinity
    /// end the play with an error.
    fn loss(&self, node: u32, labels: &[u32], others: &Others) -> f64;

    /// The loss for this many labels, if it depends on nothing else. Answer for every count or
    /// for none.
    fn by_count(&self, labels: usize) -> Option<f64> {
        let _ = labels;
        None
    }

    /// Declares the loss locally linear, as [`Gain::linear_factor`](crate::Gain::linear_factor)
    /// does. It is 1 for a loss that no other node's move can change.
    fn linear_factor(&self) -> Option<f64> {
        self.by_count(1).map(|_| 1.0)
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn(u32, &[u32], &Others) -> f64 + Sync> Loss for F {
    fn loss(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        self(node, labels, others)
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl Loss for $pointer {
            fn loss(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
                (**self).loss(node, labels, others)
            }

            fn by_count(&self, labels: usize) -> Option<f64> {
                (**self).by_count(labels)
            }

            fn linear_factor(&self) -> Option<f64> {
                (**self).linear_factor()
            }
        }
    )*};
}

forward!(
    &(dyn Loss + '_),
    Box<dyn Loss + '_>,
    Box<dyn Loss + Send + '_>,
    Box<dyn Loss + Send + Sync + '_>
);

/// The same price for each label after the first. The default is two edges, which is the 1/*m* of
/// Chen and others (2010) in this crate's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linear {
    price: f64,
}

impl Linear {
    /// Takes the price of a label, zero or more. A higher one gives less overlap.
    pub fn new(price: f64) -> Result<Self, GameError> {
        Ok(Self { price: GameError::non_negative("the price of a label", price)? })
    }

    fn of(self, labels: usize) -> f64 {
        self.price * labels.saturating_sub(1) as f64
    }
}

impl Default for Linear {
    fn default() -> Self {
        Self { price: 2.0 }
    }
}

impl Loss for Linear {
    fn loss(&self, _: u32, labels: &[u32], _: &Others) -> f64 {
        self.of(labels.len())
    }

    fn by_count(&self, labels: usize) -> Option<f64> {
        Some(self.of(labels))
    }
}

/// Any function of the number of labels, as a loss.
///
/// ```
/// use nashnet_utility::{ByCount, Loss};
///
/// let at_most_two = ByCount(|labels| if labels > 2 { f64::INFINITY } else { labels as f64 - 1.0 });
/// assert_eq!(at_most_two.by_count(2), Some(1.0));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ByCount<F: Fn(usize) -> f64>(pub F);

impl<F: Fn(usize) -> f64 + Sync> Loss for ByCount<F> {
    fn loss(&self, _: u32, labels: &[u32], _: &Others) -> f64 {
        self.0(labels.len())
    }

    fn by_count(&self, labels: usize) -> Option<f64> {
        Some(self.0(labels))
    }
}

/// No loss at all.
pub(crate) static FREE: Linear = Linear { price: 0.0 };

/// A loss that depends only on the number of labels, checked and tabulated.
#[derive(Clone)]
pub(crate) struct CountLoss<'a> {
    loss: &'a dyn Loss,
    table: Vec<f64>,
}

impl<'a> CountLoss<'a> {
    /// Losses are tabulated, and checked, up to this many labels.
    pub(crate) const TABULATED: usize = 64;

    pub(crate) fn new(loss: &'a dyn Loss) -> Result<Self, GameError> {
        let tabulate = |count| match loss.by_count(count) {
            Some(value) if value > f64::NEG_INFINITY => Ok(value),
            Some(value) => Err(GameError::Conflict(format!(
                "the loss for {count} labels is {value}; expected a number or infinity"
            ))),
            None => Err(GameError::Conflict(
                "this game needs a loss that depends only on the number of labels".into(),
            )),
        };
        Ok(Self { loss, table: (1..=Self::TABULATED).map(tabulate).collect::<Result<_, _>>()? })
    }

    /// The loss for one label or more. Past the table, one that is no number forbids the count.
    #[inline]
    pub(crate) fn of(&self, count: usize) -> f64 {
        self.table.get(count - 1).copied().unwrap_or_else(|| {
            let loss = self.loss.by_count(count);
            loss.filter(|&loss| loss > f64::NEG_INFINITY).unwrap_or(f64::INFINITY)
        })
    }
}
