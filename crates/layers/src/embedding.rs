//! Features as points in a few dimensions.

use nashnet_engine::Engine;
use nashnet_graph::Graph;
use rayon::prelude::*;

use crate::features::Features;
use crate::mix;

/// Wider features are reduced to this many principal components, by so many subspace iterations.
pub(crate) const DIMENSIONS: usize = 32;
const ITERATIONS: usize = 4;

/// Noise is averaged out by some steps of personalised PageRank. In each, this share of a node's
/// point is the mean of its neighbours', and the rest is its own features.
const SMOOTHING: f32 = 0.6;
const STEPS: usize = 2;

/// From this many dimensions on, only a point's direction counts.
const DIRECTIONAL: usize = 4;

/// The variance of the noise on each coordinate, in units of a link's squared length in one dimension.
/// It falls with the root of the number of dimensions, since many bring noise of their own.
const BLUR: f64 = 0.3;

/// That length is the median of about this many links.
const SAMPLE: usize = 1 << 14;

pub(crate) type Point = [f32; DIMENSIONS];

/// Each node's point. That of a node whose features are missing means nothing.
pub(crate) fn embed(features: &Features, graph: &Graph, engine: &Engine) -> Vec<Point> {
    let mean = features.mean(|_| 1.0);
    let entry = |column: usize, at: usize| match features.width <= DIMENSIONS {
        true => f32::from(column == at),
        false => (mix(column as u64, at as u64) >> 40) as f32 / (1 << 23) as f32 - 1.0,
    };
    let mut basis: Vec<Point> =
        (0..features.width).map(|column| std::array::from_fn(|at| entry(column, at))).collect();
    let mut points = project(features, &mean, &basis);
    for _ in
        (0..ITERATIONS).filter(|_| features.width > DIMENSIONS && engine.interrupted().is_none())
    {
        basis.fill([0.0; DIMENSIONS]);
        for (node, point) in (0..).zip(&points) {
            features
                .row(node)
                .iter()
                .for_each(|&(at, own)| add(&mut basis[at as usize], own, point));
        }
        orthonormalize(&mut basis);
        points = project(features, &mean, &basis);
    }
    let mut smoothed = smooth(&points, &points, graph);
    for _ in 1..STEPS {
        smoothed = smooth(&points, &smoothed, graph);
    }
    if features.width >= DIRECTIONAL {
        smoothed.par_iter_mut().for_each(|point| {
            let length = point.iter().map(|own| own * own).sum::<f32>().sqrt();
            *point = point.map(|own| own / length.max(f32::MIN_POSITIVE));
        });
    }
    blur(&mut smoothed, features, graph);
    smoothed
}

/// Adds noise to all coordinates, so that the points have no detail finer than linked nodes agree on.
///
/// In few dimensions, nearest neighbours form tight little groups whatever the values mean. With the
/// noise they are drawn from a kernel about as wide as a link is long in one dimension.
fn blur(points: &mut [Point], features: &Features, graph: &Graph) {
    let has_point = |node| !features.row(node).is_empty();
    let nodes = graph.nodes().step_by(graph.edge_count() / SAMPLE + 1).filter(|&v| has_point(v));
    let (mut spreads, mut lengths) = ([0.0; DIMENSIONS], Vec::new());
    for node in nodes {
        for (other, _) in graph.links(node).filter(|link| link.1 > 0.0 && has_point(link.0)) {
            let [one, other] = [node, other].map(|end| &points[end as usize]);
            let squares: Point =
                std::array::from_fn(|at| (one[at] - other[at]) * (one[at] - other[at]));
            spreads.iter_mut().zip(squares).for_each(|(sum, own)| *sum += f64::from(own));
            lengths.push(squares.iter().sum::<f32>());
        }
    }
    // The effective number of dimensions is the participation ratio of their spreads.
    let (sum, squares) =
        (spreads.iter().sum::<f64>(), spreads.iter().map(|own| own * own).sum::<f64>());
    if squares == 0.0 {
        return;
    }
    let middle = lengths.len() / 2;
    let median = f64::from(*lengths.select_nth_unstable_by(middle, f32::total_cmp).1);
    let dimensions = sum * sum / squares;
    let size = (BLUR * median / (dimensions * dimensions.sqrt())).sqrt() as f32;
    points.par_iter_mut().enumerate().for_each(|(node, point)| {
        let signs = mix(node as u64, DIMENSIONS as u64);
        for (at, own) in point.iter_mut().enumerate() {
            *own += if signs >> at & 1 == 1 { size } else { -size };
        }
    });
}

/// One step of smoothing. A node without links keeps its own point.
fn smooth(own: &[Point], last: &[Point], graph: &Graph) -> Vec<Point> {
    let point = |node: u32| {
        let near = || graph.links(node).filter(|link| link.1 > 0.0);
        let (count, mut point) = (near().count(), own[node as usize]);
        if count > 0 {
            point = point.map(|own| own * (1.0 - SMOOTHING));
            near()
                .for_each(|link| add(&mut point, SMOOTHING / count as f32, &last[link.0 as usize]));
        }
        point
    };
    graph.nodes().into_par_iter().map(point).collect()
}

/// The centred rows in a basis.
fn project(features: &Features, mean: &[f64], basis: &[Point]) -> Vec<Point> {
    let mut origin = [0.0; DIMENSIONS];
    mean.iter().zip(basis).for_each(|(&own, axis)| add(&mut origin, -own as f32, axis));
    let point = |node: u32| {
        let row = features.row(node);
        let mut point = if row.is_empty() { [0.0; DIMENSIONS] } else { origin };
        row.iter().for_each(|&(at, own)| add(&mut point, own, &basis[at as usize]));
        point
    };
    (0..features.node_count() as u32).into_par_iter().map(point).collect()
}

fn add(sum: &mut Point, factor: f32, point: &Point) {
    sum.iter_mut().zip(point).for_each(|(sum, own)| *sum += factor * own);
}

/// Gram–Schmidt on the columns. One that depends on those before it becomes zero.
fn orthonormalize(rows: &mut [Point]) {
    let dot = |rows: &[Point], a: usize, b: usize| {
        rows.iter().map(|row| f64::from(row[a]) * f64::from(row[b])).sum::<f64>()
    };
    for column in 0..DIMENSIONS {
        let before = dot(rows, column, column);
        for earlier in 0..column {
            let along = dot(rows, column, earlier) as f32;
            rows.iter_mut().for_each(|row| row[column] -= along * row[earlier]);
        }
        let left = dot(rows, column, column);
        let scale = if left > 1e-10 * before { (1.0 / left.sqrt()) as f32 } else { 0.0 };
        rows.iter_mut().for_each(|row| row[column] *= scale);
    }
}
