//! The graphs, generated or real, cached as the one kind of file that every peer reads alike: two
//! node numbers a line, counted from 0, and a weight if the graph has any, with no loops or repeats.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use nashnet::generate::Lfr;
use nashnet::io::{Reader, read_graph, write_atomically};
use nashnet::{Cover, Graph};

use crate::{Result, install};

/// Where a graph comes from.
#[derive(Debug, PartialEq)]
pub(crate) enum Source {
    Generated { name: String, lfr: Lfr },
    Cells { name: String, points: usize },
    Real { name: String, edges: PathBuf },
}

/// A graph's files in the cache.
pub(crate) struct Files {
    name: String,
    edges: PathBuf,
    truth: PathBuf,
}

/// A cached graph, loaded to score results with.
pub(crate) struct Prepared {
    pub(crate) name: String,
    pub(crate) file: PathBuf,
    pub(crate) graph: Graph,
    pub(crate) truth: Option<Cover>,
}

impl Source {
    /// The graphs with these names, or the default ones if there are no names.
    pub(crate) fn select(names: &[String], data: &[PathBuf]) -> Result<Vec<Self>> {
        let real =
            data.iter().map(|folder| real_graphs(folder)).collect::<Result<Vec<_>>>()?.concat();
        let usual = ["lfr-1m", "lfr-10m", "hubs-10m", "cells-100k"].map(String::from).into_iter();
        let usual: Vec<String> = usual.chain(real.iter().map(|(name, _)| name.clone())).collect();
        let source = |name: &String| {
            if let Some((name, edges)) = real.iter().find(|(known, _)| known == name).cloned() {
                return Ok(Self::Real { name, edges });
            }
            if let Some(points) = name.strip_prefix("cells-").and_then(count) {
                return Ok(Self::Cells { name: name.clone(), points });
            }
            let lfr = generator(name).ok_or_else(|| {
                format!("graph {name:?} is not in --data, nor a name like lfr-1m, hubs-100k or cells-100k")
            })?;
            Ok(Self::Generated { name: name.clone(), lfr })
        };
        if names.is_empty() { &usual } else { names }.iter().map(source).collect()
    }

    /// Writes the graph into the cache. A generated one is made only once.
    pub(crate) fn cache(&self, cache: &Path, python: &Path) -> Result<Files> {
        let (folder, name) = match self {
            Self::Generated { name, .. } | Self::Cells { name, .. } => {
                (cache.join("generated"), name)
            }
            Self::Real { name, .. } => (cache.join("real"), name),
        };
        fs::create_dir_all(&folder)?;
        let path = |kind| folder.join(format!("{name}.{kind}"));
        let files = Files { name: name.clone(), edges: path("edges"), truth: path("truth") };
        match self {
            Self::Generated { .. } | Self::Cells { .. } if files.edges.exists() => {}
            Self::Cells { points, .. } => {
                eprintln!("generating {name}");
                let mut script = Command::new(python);
                script.arg(install::source("peers/cells.py")).arg(points.to_string());
                install::run(script.args([&files.edges, &files.truth]))?;
            }
            Self::Generated { lfr, .. } => {
                eprintln!("generating {name}");
                let planted = lfr.generate().map_err(|error| format!("{name}: {error}"))?;
                let edges = planted.edges().map(|(from, to)| (from, to, None));
                files.write(planted.node_count(), edges, Some(planted.truth()))?;
            }
            Self::Real { edges, .. } => {
                let graph = read_graph(edges)?.into_value();
                let truths = ["truth", "truth.gz"]
                    .map(|kind| edges.with_file_name(format!("{name}.{kind}")));
                let truth = read_truth(&graph, &truths[usize::from(!truths[0].exists())])?;
                let is_weighted = graph.csr().2.is_some();
                let pairs = graph.nodes().flat_map(|from| {
                    let later = graph.links(from).filter(move |link| link.0 > from);
                    later.map(move |(to, weight)| (from, to, is_weighted.then_some(weight)))
                });
                files.write(graph.node_count(), pairs, truth.as_ref())?;
            }
        }
        Ok(files)
    }
}

impl Files {
    /// Isolated nodes are left out, since some peers would count them and others not. The edges go
    /// last, because their file marks the graph as cached.
    fn write(
        &self,
        node_count: usize,
        mut edges: impl Iterator<Item = (u32, u32, Option<f64>)> + Clone,
        truth: Option<&Cover>,
    ) -> Result<()> {
        let mut numbers = vec![None; node_count];
        edges
            .clone()
            .flat_map(|edge| [edge.0, edge.1])
            .for_each(|node| numbers[node as usize] = Some(0));
        numbers.iter_mut().flatten().zip(0_u32..).for_each(|(number, next)| *number = next);
        let line = |nodes: &[u32]| {
            let kept = nodes.iter().filter_map(|&node| numbers[node as usize]);
            kept.map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
        };
        match truth {
            Some(truth) => write_atomically(&self.truth, |out| {
                truth.communities().try_for_each(|members| writeln!(out, "{}", line(members)))
            })?,
            None if self.truth.exists() => fs::remove_file(&self.truth)?,
            None => {}
        }
        let number = |node: u32| numbers[node as usize].unwrap_or_default();
        Ok(write_atomically(&self.edges, |out| {
            edges.try_for_each(|(from, to, weight)| match weight {
                Some(weight) => writeln!(out, "{} {} {weight}", number(from), number(to)),
                None => writeln!(out, "{} {}", number(from), number(to)),
            })
        })?)
    }

    pub(crate) fn load(self) -> Result<Prepared> {
        let graph = read_graph(&self.edges)?.into_value();
        let truth = read_truth(&graph, &self.truth)?;
        Ok(Prepared { name: self.name, file: self.edges, graph, truth })
    }
}

fn read_truth(graph: &Graph, path: &Path) -> Result<Option<Cover>> {
    let read = path.exists().then(|| Reader::new().truth_file(graph, path)).transpose()?;
    Ok(read.map(|loaded| loaded.into_value()))
}

fn real_graphs(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let mut graphs = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let entry = entry?;
        let file = entry.file_name().to_string_lossy().into_owned();
        if let Some(name) = file.trim_end_matches(".gz").strip_suffix(".edges") {
            graphs.push((name.to_owned(), entry.path()));
        }
    }
    if graphs.is_empty() {
        return Err(format!("{} has no .edges or .edges.gz file", folder.display()).into());
    }
    graphs.sort();
    graphs.dedup_by(|a, b| a.0 == b.0);
    Ok(graphs)
}

/// A number such as 100k or 10m.
fn count(size: &str) -> Option<usize> {
    let (digits, unit) = match size.strip_suffix('m') {
        Some(digits) => (digits, 1_000_000),
        None => (size.strip_suffix('k')?, 1000),
    };
    digits.parse::<usize>().ok()?.checked_mul(unit)
}

/// Both kinds have a tenth as many nodes as edges. In `hubs`, ten nodes hold a fifth of the edges.
fn generator(name: &str) -> Option<Lfr> {
    let (kind, size) = name.split_once('-')?;
    let nodes = count(size)? / 10;
    let lfr = Lfr::new(nodes).max_degree(200).community_sizes(20..=1000).mixing(0.3).seed(1);
    match kind {
        "lfr" => Some(lfr.mean_degree(20.0)),
        "hubs" => Some(lfr.mean_degree(16.0).hubs(10, nodes / 5)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_the_number_of_edges() {
        for name in ["lfr-50k", "hubs-50k"] {
            let edges = generator(name).unwrap().generate().unwrap().edge_count();
            assert!(edges.abs_diff(50_000) < 1000, "{name} has {edges}");
        }
        assert!(Source::select(&["lfr-many".into()], &[]).is_err());
    }

    #[test]
    fn a_real_graph_keeps_weights_and_loses_names_loops_and_isolated_nodes() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("tiny.edges"), "x x 1\na b 2\nb c 3\n").unwrap();
        fs::write(folder.path().join("tiny.truth"), "a b x\nc\n").unwrap();
        let sources = Source::select(&["tiny".into()], &[folder.path().into()]).unwrap();
        let files = sources[0].cache(folder.path(), Path::new("python3")).unwrap();
        assert_eq!(fs::read_to_string(&files.edges).unwrap(), "0 1 2\n1 2 3\n");
        assert_eq!(fs::read_to_string(&files.truth).unwrap(), "0 1\n2\n");
    }
}
