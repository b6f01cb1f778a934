use crate::search::summed::DynObjective;
use crate::{Objective, Pairwise, Shaped, Summed};

/// A gain that several processes can play, each with a part of the graph: a [`Pairwise`] one, bare
/// or [`Shaped`], or a [`Summed`] one. A closure may read any node, and so is not one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be played across processes",
    note = "write the gain as `Pairwise`, or as an `Objective` in `Summed`"
)]
pub trait Shardable {
    /// The gain without its type.
    #[doc(hidden)]
    fn shape(&self) -> Shape<'_>;
}

/// The form of a [`Shardable`] gain.
#[derive(Clone, Copy)]
pub enum Shape<'a> {
    /// For the integer kernel.
    Pairwise(&'a dyn Pairwise),
    /// A function of each community's sums.
    Summed(&'a dyn DynObjective),
}

impl<P: Pairwise> Shardable for P {
    fn shape(&self) -> Shape<'_> {
        Shape::Pairwise(self)
    }
}

impl<P: Pairwise> Shardable for Shaped<P> {
    fn shape(&self) -> Shape<'_> {
        Shape::Pairwise(&self.0)
    }
}

impl<O: Objective> Shardable for Summed<O> {
    fn shape(&self) -> Shape<'_> {
        Shape::Summed(&self.0)
    }
}
