//! Scores on the graphs in `NASHNET_DATA`. Each floor is just under the game's own score.

use std::path::{Path, PathBuf};

use nashnet_auto::Auto;
use nashnet_graph::{Cover, Graph};
use nashnet_io::Reader;
use nashnet_metrics::{f1, onmi_lfk, restrict};

use crate::detect;

fn data() -> PathBuf {
    std::env::var_os("NASHNET_DATA").expect("NASHNET_DATA is set").into()
}

/// The edge lists in a folder whose names, up to the extension, pass the test, each made simple,
/// undirected and unweighted.
fn graphs(folder: &str, keep: impl Fn(&str) -> bool) -> Vec<(Graph, Cover)> {
    let load = |path: &Path| {
        let (name, _) =
            path.file_name()?.to_str()?.split_once(".edges").filter(|parts| keep(parts.0))?;
        let read = Reader::new().graph_file(path).unwrap().into_value();
        let truth = Reader::new().truth_file(&read, path.with_file_name(format!("{name}.truth")));
        let simple = Graph::from_edges(read.node_count(), read.edges().map(|(a, b, _)| (a, b)));
        Some((simple.unwrap(), truth.unwrap().into_value()))
    };
    data()
        .join(folder)
        .read_dir()
        .unwrap()
        .filter_map(|entry| load(&entry.unwrap().path()))
        .collect()
}

fn mean_onmi(graphs: &[(Graph, Cover)]) -> f64 {
    let score = |(graph, truth): &_| {
        onmi_lfk(detect(Auto::new(), graph, 1).cover(), truth as &Cover).unwrap()
    };
    graphs.iter().map(score).sum::<f64>() / graphs.len() as f64
}

fn mean_f1(graphs: &[(Graph, Cover)], seed: u64) -> f64 {
    let score = |(graph, truth): &(Graph, Cover)| {
        f1(&restrict(detect(Auto::new(), graph, seed).cover(), truth).unwrap(), truth).unwrap()
    };
    graphs.iter().map(score).sum::<f64>() / graphs.len() as f64
}

#[test]
#[ignore = "reads NASHNET_DATA"]
fn planted_overlapping_communities_are_recovered() {
    for (folder, count, least) in [("lfr-grid", 38, 0.985), ("lfr", 10, 0.9)] {
        let graphs = graphs(folder, |_| true);
        let mean = mean_onmi(&graphs);
        assert!(graphs.len() == count && mean >= least, "{folder}: {mean} over {}", graphs.len());
    }
}

#[test]
#[ignore = "reads NASHNET_DATA"]
fn recorded_groups_are_matched() {
    let eleven = "karate dolphins polbooks football cora polblogs email-Eu-core com-amazon-top5000 \
                  facebook blogcatalog com-dblp";
    for (folder, names, count, least) in
        [("static", eleven, 11, 0.61), ("static/facebook-ego", "", 10, 0.55)]
    {
        let graphs =
            graphs(folder, |name| names.is_empty() || names.split(' ').any(|kept| kept == name));
        let mean = mean_f1(&graphs, 1);
        assert!(graphs.len() == count && mean >= least, "{folder}: {mean} over {}", graphs.len());
    }
}

/// With weights and directions. On a graph without structure, one community scores 1.
#[test]
#[ignore = "reads NASHNET_DATA"]
fn each_family_of_the_wide_suite_keeps_its_score() {
    let index = std::fs::read_to_string(data().join("wide/index.tsv")).unwrap();
    let score = |row: Vec<&str>| {
        let path = |kind| data().join(format!("wide/{}/{}.{kind}.gz", row[0], row[1]));
        let reader = Reader::new().directed(row[5] == "1");
        let graph = reader.graph_file(path("edges")).unwrap().into_value();
        let truth = reader.truth_file(&graph, path("truth")).unwrap().into_value();
        // A family has few graphs, so one seed's luck on one of them would show.
        let graphs = [(graph, truth)];
        (1..=3).map(|seed| mean_f1(&graphs, seed)).sum::<f64>() / 3.0
    };
    for (family, least) in [
        ("bio", 0.6),
        ("contact", 0.88),
        ("knn", 0.63),
        ("null", 1.0),
        ("overlap", 0.4),
        ("planted", 0.89),
        ("sparse", 0.24),
    ] {
        let rows = index.lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let scores: Vec<f64> = rows.filter(|row| row[0] == family).map(score).collect();
        assert!(scores.iter().sum::<f64>() / scores.len() as f64 >= least, "{family}: {scores:?}");
    }
}

#[test]
#[ignore = "reads NASHNET_DATA"]
fn the_real_suite_keeps_its_score() {
    let index = std::fs::read_to_string(data().join("real/index.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = index.lines().map(|line| line.split('\t').collect()).collect();
    let column = |name| rows[0].iter().position(|own| *own == name).unwrap();
    let load = |row: &Vec<&str>| {
        let path = data().join(format!("real/{}.edges.gz", row[column("stem")]));
        let reader = Reader::new().directed(row[column("directed")] == "1");
        let graph = reader.graph_file(&path).unwrap().into_value();
        let truth = path.with_file_name(format!("{}.truth.gz", row[column("name")]));
        let truth = reader.truth_file(&graph, truth).unwrap().into_value();
        (graph, truth)
    };
    let graphs: Vec<_> = rows[1..].iter().map(load).collect();
    let mean = mean_f1(&graphs, 1);
    assert!(graphs.len() == 44 && mean >= 0.585, "{mean}");
}
