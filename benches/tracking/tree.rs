//! Times the tracker of the default game's tree.

use nashnet::metrics::modularity;
use nashnet::{Auto, Cover, Graph, Nested, Options, Solver};

use crate::Result;
use crate::batches::Changes;
use crate::clock::timed;

pub(crate) fn run(graph: &Graph, count: usize, leaf_size: Option<usize>) -> Result {
    let options = leaf_size.into_iter().fold(Options::new(), Options::leaf_size);
    let mut tracker = Nested::local(Auto::new()).tracker_with(&options)?;
    let (step, seconds) = timed(|| tracker.observe(graph));
    println!("first snapshot: {seconds:.2} s, {} communities", step?.changed().len());

    let (mut changes, mut total, mut longest, mut changed) = (Changes::default(), 0.0, 0.0_f64, 0);
    let (size, count) = ((graph.edge_count() / 10_000).max(1), count.max(1));
    for _ in 0..count {
        let batch = changes.batch(graph, size);
        let (step, seconds) = timed(|| tracker.update(&batch));
        (total, longest) = (total + seconds, longest.max(seconds));
        changed += step?.changed().len();
    }
    let mean = total / count as f64;
    let (mean_ms, longest_ms, changed) = (1e3 * mean, 1e3 * longest, changed / count);
    println!("a batch of {size}: mean {mean_ms:.2} ms, longest {longest_ms:.2}; {changed} changed");

    let found = tracker.communities()?;
    let (fresh, seconds) =
        timed(|| Auto::new().solve_with(found.graph(), &options).map(|o| o.tree()));
    println!("solving afresh: {seconds:.2} s, which is {:.0} times the mean", seconds / mean);
    let fresh = Cover::new(found.graph().node_count(), fresh?.chosen().map(|own| own.nodes()))?;
    let [ours, theirs] = [found.cover(), &fresh].map(|cover| modularity(found.graph(), cover));
    println!("modularity: {:.5} after the batches, {:.5} afresh", ours?, theirs?);
    Ok(())
}
