//! Measurements of nashnet's parts, made inside this process through the public interface.

use std::hint::black_box;
use std::sync::mpsc;
use std::time::Instant;

use nashnet::{
    Auto, CfgNoncoop, Gain, Graph, GraphFacts, Modularity, NodeFacts, Objective, Options,
};
use nashnet::{Others, Pairwise, Reassign, Shaped, Solver, Summed, metrics};
use serde::Serialize;

use crate::median::median;
use crate::{Result, serial};

/// Median seconds.
#[derive(Serialize)]
pub(crate) struct Probes {
    bare_pass: f64,
    first_level: f64,
    /// The turns that the first level took, over the number of nodes.
    first_level_sweeps: f64,
    /// For `auto` and for `reassign`, the share of the work that only one thread does.
    serial_shares: [f64; 2],
    gains: Vec<Gains>,
}

/// `reassign` or `cfg-noncoop` with modularity in one of the forms that a user can write.
#[derive(Serialize)]
struct Gains {
    game: &'static str,
    form: &'static str,
    /// Its seconds and its modularity, each over that of the stock gain.
    time: f64,
    modularity: f64,
}

struct UsersModularity;

impl Pairwise for UsersModularity {
    fn mass(&self, node: &NodeFacts) -> f64 {
        node.degree
    }

    fn penalty(&self, graph: &GraphFacts) -> f64 {
        1.0 / (2.0 * graph.total_weight)
    }
}

impl Objective for UsersModularity {
    type Sums = [f64; 1];

    fn node(&self, node: &NodeFacts) -> [f64; 1] {
        [node.degree]
    }

    fn worth(&self, inner: f64, [volume]: [f64; 1], graph: &GraphFacts) -> f64 {
        inner - volume * volume / (4.0 * graph.total_weight)
    }
}

fn closure(node: u32, labels: &[u32], others: &Others) -> f64 {
    let (graph, volumes) = (others.graph(), labels.iter().map(|&label| others.volume(label)));
    let chance = graph.degree(node) * volumes.sum::<f64>() / (2.0 * graph.total_weight());
    others.weight_to_any(labels) - chance
}

pub(crate) fn measure(graph: &Graph, threads: usize, repeats: usize) -> Result<Probes> {
    let labels: Vec<u32> = graph.nodes().collect();
    let samples = sample(repeats, |seed| {
        let bare = timed(|| black_box(bare_pass(graph, black_box(&labels)))).0;
        let (seconds, sweeps) = first_level(graph, seed)?;
        Ok([bare, seconds, sweeps])
    });
    let [bare_pass, first_level, first_level_sweeps] = samples?;

    let serial_shares = sample(repeats, |seed| {
        Ok([
            serial::share(&Auto::new(), graph, seed)?,
            serial::share(&Reassign::new(), graph, seed)?,
        ])
    })?;

    let (stock, pairwise) = (Modularity::default(), Shaped(UsersModularity));
    let forms: [(_, &dyn Gain); 3] =
        [("pairwise", &pairwise), ("summed", &Summed(UsersModularity)), ("closure", &closure)];
    let cases = forms.map(|form| ("reassign", form)).into_iter().chain([("cfg-noncoop", forms[0])]);
    let compare = |(game, (form, gain))| {
        let [time, modularity] = sample(repeats, |seed| {
            let options = Options::new().seed(seed).threads(threads);
            let solve = |gain: &dyn Gain| -> Result<[f64; 2]> {
                let (seconds, outcome) = timed(|| match game {
                    "reassign" => Reassign::new().gain(gain).solve_with(graph, &options),
                    _ => CfgNoncoop::new().gain(gain).solve_with(graph, &options),
                });
                Ok([seconds, metrics::overlapping_modularity(graph, outcome?.cover())?])
            };
            let (stock, users) = (solve(&stock)?, solve(gain)?);
            Ok([users[0] / stock[0], users[1] / stock[1]])
        })?;
        Ok(Gains { game, form, time, modularity })
    };
    let gains = cases.map(compare).collect::<Result<_>>()?;
    Ok(Probes { bare_pass, first_level, first_level_sweeps, serial_shares, gains })
}

/// The median of each figure over the seeds from 1 to `repeats`.
fn sample<const N: usize>(
    repeats: usize,
    take: impl FnMut(u64) -> Result<[f64; N]>,
) -> Result<[f64; N]> {
    let all: Vec<_> = (1..=repeats as u64).map(take).collect::<Result<_>>()?;
    let figure = |index| median(all.iter().map(|one| one[index]).collect()).unwrap_or(f64::NAN);
    Ok(std::array::from_fn(figure))
}

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let (start, result) = (Instant::now(), work());
    (start.elapsed().as_secs_f64(), result)
}

/// The least that any sweep over the nodes must do: read every neighbor's label.
fn bare_pass(graph: &Graph, labels: &[u32]) -> u32 {
    let read = |node| graph.neighbors(node).iter().fold(0, |all, &to| all ^ labels[to as usize]);
    graph.nodes().map(read).fold(0, u32::wrapping_add)
}

/// The seconds and the sweeps that one thread takes until groups play in place of nodes.
fn first_level(graph: &Graph, seed: u64) -> Result<(f64, f64)> {
    let (nodes, (sender, rounds)) = (graph.node_count(), mpsc::channel());
    let options = Options::new().seed(seed).threads(1).observer(move |&now| _ = sender.send(now));
    Reassign::new().solve_with(graph, &options)?;
    let last = rounds.try_iter().take_while(|round| round.players == nodes).last();
    let last = last.ok_or("reassign reported no round on its first level")?;
    Ok((last.elapsed.as_secs_f64(), last.turns as f64 / nodes as f64))
}

impl Probes {
    pub(crate) fn ratios(&self) -> Vec<[String; 3]> {
        let Self { bare_pass, first_level, first_level_sweeps: sweeps, .. } = self;
        let level = [
            "time of the first level over a bare pass".into(),
            format!("{:.1}x", first_level / bare_pass),
            format!("{first_level:.3} s for {sweeps:.1} turns a node; {bare_pass:.4} s"),
        ];
        let gains = self.gains.iter().map(|Gains { game, form, time, modularity }| {
            [
                format!("time of a user's {form} gain over the stock one, {game}"),
                format!("{time:.2}x"),
                format!("{:.1}% of its modularity", 100.0 * modularity),
            ]
        });
        let serial =
            ["auto", "reassign"].into_iter().zip(self.serial_shares).map(|(game, share)| {
                [
                    format!("serial share of {game}"),
                    format!("{:.0}%", 100.0 * share),
                    format!("allows an estimated {:.1}x on 16 cores", serial::speedup(share, 16.0)),
                ]
            });
        [level].into_iter().chain(serial).chain(gains).collect()
    }
}
