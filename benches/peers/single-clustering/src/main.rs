//! `single-clustering-peer GRAPH COMMUNITIES REPORT SEED`, with the files that `peers.py` describes.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::time::Instant;

use single_clustering::community_search::leiden::{LeidenConfig, leiden};
use single_clustering::network::CSRNetwork;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [graph, communities, report, seed] = &arguments[..] else {
        return Err("expected GRAPH COMMUNITIES REPORT SEED".into());
    };
    let config = LeidenConfig { seed: Some(seed.parse()?), ..LeidenConfig::default() };

    let start = Instant::now();
    let network = read(graph)?;
    let read = start.elapsed().as_secs_f64();
    let clustering = leiden(&network, &config)?;
    let solve = start.elapsed().as_secs_f64() - read;

    let mut lines = vec![Vec::new(); clustering.n_clusters()];
    for (node, &label) in clustering.labels().iter().enumerate() {
        lines[label].push(node.to_string());
    }
    fs::write(communities, lines.iter().map(|line| line.join("\t") + "\n").collect::<String>())?;
    Ok(fs::write(report, format!(r#"{{"seconds": {{"read": {read}, "solve": {solve}}}}}"#))?)
}

fn read(path: &str) -> Result<CSRNetwork, Box<dyn Error>> {
    let (mut edges, mut nodes) = (Vec::new(), 0);
    for line in BufReader::new(File::open(path)?).lines() {
        let line = line?;
        let mut fields = line.split(' ');
        let mut node = || fields.next().unwrap_or_default().parse::<usize>();
        let (from, to) = (node()?, node()?);
        nodes = nodes.max(from.max(to) + 1);
        edges.push((from, to, fields.next().map_or(Ok(1.0_f32), str::parse)?));
    }
    Ok(CSRNetwork::from_edges(nodes, &edges)?)
}
