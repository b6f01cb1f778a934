//! Features as points in a few dimensions.

use nashnet_engine::Engine;
use nashnet_graph::Graph;
use rayon::prelude::*;

use crate::features::Features;
use crate::mix;

/// Wider features are reduced to this many principal components, by so many subspace iterations.
pub(crate) const DIMENSIONS: usize = 32;
const ITERATIONS: usize = 4;

/// The share of a node's point that is the mean of its neighbours', which averages out noise.
const SMOOTHING: f32 = 0.6;

/// From this many dimensions on, only a point's direction counts.
const DIRECTIONAL: usize = 4;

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
    let smoothed = |node: u32| {
        let near = || graph.links(node).filter(|link| link.1 > 0.0);
        let (mut point, count) = (points[node as usize], near().count() as f32);
        let share = SMOOTHING / (1.0 - SMOOTHING) / count;
        near().for_each(|link| add(&mut point, share, &points[link.0 as usize]));
        let length = match features.width >= DIRECTIONAL {
            true => point.iter().map(|own| own * own).sum::<f32>().sqrt().max(f32::MIN_POSITIVE),
            false => 1.0 / if count > 0.0 { 1.0 - SMOOTHING } else { 1.0 },
        };
        point.map(|own| own / length)
    };
    graph.nodes().into_par_iter().map(smoothed).collect()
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
