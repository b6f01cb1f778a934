//! The measures against known values, other libraries and their own definitions.

mod cases;
mod definitions;
mod describe;
mod peers;
mod signed;

use nashnet_graph::Cover;
use nashnet_metrics::MetricError;

fn cover(node_count: usize, communities: &[&[u32]]) -> Cover {
    Cover::new(node_count, communities).unwrap()
}

#[track_caller]
fn assert_close(found: Result<f64, MetricError>, expected: f64) {
    let found = found.unwrap();
    assert!((found - expected).abs() < 1e-9, "found {found}, expected {expected}");
}
