//! Scores on the real series in `NASHNET_DATA`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use nashnet_dynamic::{Dynamic, Span, Windows};
use nashnet_graph::{Graph, GraphBuilder};
use nashnet_io::Reader;
use nashnet_metrics::{ami, modularity};

/// The file's graph as simple, undirected and unweighted.
fn simple(text: &str) -> Graph {
    let pair = |line: &str| line.split(' ').take(2).map(String::from).collect::<BTreeSet<_>>();
    let (mut builder, mut seen) = (GraphBuilder::new(), BTreeSet::new());
    for pair in text.lines().map(pair).filter(|pair| seen.insert(pair.clone())) {
        builder.add_named_edge(pair.first().unwrap(), pair.last().unwrap(), 1.0).unwrap();
    }
    builder.build().unwrap()
}

/// The mean modularity, and the mean AMI or zero.
fn scores(settings: &Dynamic, series: &str) -> [f64; 2] {
    let data = PathBuf::from(std::env::var_os("NASHNET_DATA").expect("NASHNET_DATA is not set"));
    let path = |time: u32| data.join(format!("temporal/{series}/t{time:02}.edges"));
    let files: Vec<PathBuf> = (1..).map(path).take_while(|path| path.exists()).collect();
    let (mut tracker, mut sums) = (settings.tracker().unwrap(), [0.0; 2]);
    for file in &files {
        let graph = simple(&std::fs::read_to_string(file).unwrap());
        tracker.observe(&graph).unwrap();
        let (found, truth) = (tracker.communities().unwrap(), file.with_extension("truth"));
        sums[0] += modularity(&graph, found.cover()).unwrap();
        if truth.exists() {
            sums[1] += ami(found.cover(), Reader::new().truth_file(&graph, truth).unwrap().value())
                .unwrap();
        }
    }
    sums.map(|sum| sum / files.len() as f64)
}

#[test]
#[ignore = "needs NASHNET_DATA"]
fn the_default_finds_the_alliances_and_keeps_modularity() {
    let scores = |series| scores(&Dynamic::new(), series);
    assert!(scores("travian-messages")[1] >= 0.92);
    assert!(scores("travian-trades")[1] >= 0.35);
    assert!(scores("as-733-daily")[0] >= 0.9 * 0.641);
    assert!(scores("as-733-monthly")[0] >= 0.9 * 0.633);
    assert!(scores("oregon1")[0] >= 0.9 * 0.636);
}

#[test]
#[ignore = "needs NASHNET_DATA"]
fn school_classes_keep_their_ids_over_two_days() {
    let data = PathBuf::from(std::env::var_os("NASHNET_DATA").expect("NASHNET_DATA is not set"));
    let events = Reader::new().events_file(data.join("temporal/primary-school.events.gz"));
    let events = events.unwrap().into_value();
    let truth = std::fs::read_to_string(data.join("temporal/primary-school.truth")).unwrap();
    let times: Vec<f64> = events.as_slice().iter().map(|event| event.time).collect();
    let (mut tracker, mut held) = (Dynamic::new().tracker().unwrap(), vec![BTreeSet::new(); 10]);
    for hour in Windows::fixed(Span::Fixed(3600.0)).cut(&times).unwrap() {
        tracker.observe(&events.graph(events.between(hour.start, hour.end)).unwrap()).unwrap();
        // The ids of the communities that are a class, by a Jaccard index above 0.8.
        for (id, members) in tracker.communities().unwrap().iter() {
            for (class, ids) in truth.lines().zip(&mut held) {
                let class: Vec<&str> = class.split(' ').collect();
                let shared = members.iter().filter(|name| class.contains(&&***name)).count();
                ids.extend((9 * shared > 4 * (class.len() + members.len())).then_some(id));
            }
        }
    }
    assert!(held.iter().filter(|ids| ids.len() == 1).count() >= 9, "{held:?}");
}

#[test]
#[ignore = "needs NASHNET_DATA"]
fn without_memory_modularity_is_within_a_hundredth_of_leidens() {
    let leiden = [
        ("travian-messages", 0.847),
        ("travian-trades", 0.533),
        ("enron-monthly", 0.583),
        ("as-733-daily", 0.641),
        ("oregon1", 0.636),
    ];
    for (series, theirs) in leiden {
        let [ours, _] = scores(&Dynamic::new().memory(0.0).resolution(1.0), series);
        assert!(ours >= 0.99 * theirs, "{series}: {ours}");
    }
}
