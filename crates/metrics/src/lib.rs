//! Measures of how good communities are, and of how alike two sets of them are.
//!
//! Every measure takes a [`Partition`](nashnet_graph::Partition) or a
//! [`Cover`](nashnet_graph::Cover), whatever made it. None returns NaN: where a measure has no
//! value, it returns a [`MetricError`] that says why.
//!
//! | Kind | Measures | Nodes that count |
//! |---|---|---|
//! | Quality | [`modularity`], [`barber_modularity`], [`overlapping_modularity`], [`lazar_modularity`], [`coverage`], [`conductance`] | All of the graph's |
//! | Two partitions | [`nmi`], [`ami`], [`ari`], [`variation_of_information`] | Those that both sides cover |
//! | Two covers | [`onmi_lfk`], [`onmi_max`], [`omega`], [`f1`], [`overlap_precision`], [`overlap_recall`], [`community_count_error`] | Those that either side covers |
//!
//! On a signed graph the first three are signed modularities, and the other quality measures are
//! undefined. [`restrict`] first cuts a result down to the nodes of a partial truth. [`describe`]
//! says what each community is.
//!
//! ```
//! use nashnet_graph::{Cover, Graph, Partition};
//! use nashnet_metrics::{modularity, omega};
//!
//! let barbell = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)])?;
//! let found = Partition::new([0, 0, 0, 1, 1, 1]);
//! assert!((modularity(&barbell, &found)? - 5.0 / 14.0).abs() < 1e-12);
//!
//! let truth = Cover::new(6, [vec![0, 1, 2, 3], vec![3, 4, 5]])?;
//! assert!(omega(&found, &truth)? < 1.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chance;
mod cuts;
mod describe;
mod error;
mod grouping;
mod information;
mod matching;
mod modularity;
mod onmi;
mod overlaps;
mod pairs;

pub use cuts::{conductance, coverage, lazar_modularity, mean_conductance};
pub use describe::{Description, Trait, describe};
pub use error::MetricError;
pub use grouping::{Grouping, restrict};
pub use information::{ami, nmi, variation_of_information};
pub use matching::{best_matches, community_count_error, f1, overlap_precision, overlap_recall};
pub use modularity::{
    Modularity, NullModel, barber_modularity, modularity, overlapping_modularity,
};
pub use onmi::{onmi_lfk, onmi_max};
pub use pairs::{ari, omega};
