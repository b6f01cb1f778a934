//! The gains that come with the library.

mod map_equation;
mod modularity;
mod potts;
mod surprise;

pub use map_equation::MapEquation;
pub use modularity::Modularity;
pub use potts::Potts;
pub use surprise::Surprise;

use crate::search::summed::DynObjective;
use crate::{Gain, GraphFacts, Others, Summed};

/// A stock objective needs no [`Summed`] around it.
macro_rules! summed {
    ($($objective:ty),*) => {$(
        impl Gain for $objective {
            fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
                Summed(self).gain(node, labels, others)
            }

            fn summed(&self, _: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
                Some(Box::new(self))
            }
        }
    )*};
}

summed!(MapEquation, Surprise);
