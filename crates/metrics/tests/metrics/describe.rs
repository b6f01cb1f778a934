//! Descriptions against their definitions, pair by pair.

use nashnet_graph::{Attribute, Cover, Graph, GraphBuilder, Partition};
use nashnet_metrics::{conductance, describe};
use proptest::collection::vec;
use proptest::prelude::*;

const NODES: u32 = 9;

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn links_are_counted_as_defined(
        edges in vec((0..NODES, 0..NODES, -1..4_i32), 0..30),
        communities in vec(vec(0..NODES, 1..7), 1..4),
        directed: bool,
    ) {
        let mut builder = GraphBuilder::with_nodes(NODES as usize)?.directed(directed).signed(true);
        edges.iter().try_for_each(|&(a, b, weight)| builder.add_edge(a, b, weight.into()))?;
        let (graph, cover) = (builder.build()?, Cover::new(NODES as usize, communities)?);
        let between = |from: &[u32], to: &[u32]| -> f64 {
            let joins = |a, b| a != b && from.contains(&a) && to.contains(&b);
            graph.edges().map(|(a, b, w)| w * f64::from(u8::from(joins(a, b)) + u8::from(joins(b, a)))).sum()
        };
        let rows = describe(&graph, &cover)?;
        let expected = conductance(&graph, &cover).unwrap_or(vec![None; rows.len()]);
        prop_assert!(rows.iter().map(|row| row.conductance).eq(expected));
        for (row, members) in rows.iter().zip(&cover) {
            let inner = || graph.edges().filter(|e| members.contains(&e.0) && members.contains(&e.1));
            prop_assert_eq!(row.inner_weight, inner().map(|edge| edge.2).sum::<f64>());
            let pairs = members.len() * (members.len() - 1) / if directed { 1 } else { 2 };
            let present = inner().filter(|edge| edge.0 != edge.1).count();
            prop_assert_eq!(row.density, (pairs > 0).then(|| present as f64 / pairs as f64));

            let mut ranked = members.to_vec();
            ranked.sort_by_key(|&node| -between(&[node], members) as i64);
            prop_assert_eq!(&row.best_connected[..], &ranked[..members.len().min(5)]);
            let own = |other: &[u32]| other.iter().copied().filter(|v| !members.contains(v)).collect::<Vec<_>>();
            let most = cover.iter().map(|other| between(members, &own(other))).fold(0.0, f64::max);
            prop_assert_eq!(row.nearest.map_or(0.0, |nearest| nearest.1), most);
        }
    }
}

#[test]
fn traits_are_what_sets_members_apart() -> Result<(), Box<dyn std::error::Error>> {
    let nodes = || 0..40_u32;
    let team = nodes().map(|v| (v != 39).then_some(if v < 15 || v == 20 { "red" } else { "blue" }));
    let words = nodes().flat_map(|v| [(v, "the", 9.0), (v, if v < 8 { "cat" } else { "a" }, 1.0)]);
    let graph = Graph::from_edges(40, [])?
        .with_attribute(Attribute::categories("team", team))?
        .with_attribute(Attribute::categories("coin", nodes().map(|v| Some((v % 2).to_string()))))?
        .with_attribute(Attribute::numbers("age", nodes().map(|v| f64::from(v / 20 * 3 + v % 5)))?)?
        .with_attribute(Attribute::numbers("row", nodes().map(f64::from))?)?
        .with_attribute(Attribute::tags("words", 40, words)?)?;
    let rows = describe(&graph, &Partition::new(nodes().map(|node| node / 20)))?;
    let named: Vec<_> = rows[0].traits.iter().map(ToString::to_string).collect();
    assert_eq!(named, ["low age", "team: red", "cat"]);
    let red = &rows[0].traits[1];
    assert_eq!((red.inside, red.overall), (0.75, 16.0 / 39.0));
    // Half the G statistic of [[15, 5], [1, 18]], as scipy.stats.chi2_contingency gives it.
    assert!((red.evidence - 11.236766).abs() < 1e-6, "{}", red.evidence);
    assert_eq!(rows[1].label(&graph), "high age, team: blue");
    Ok(())
}
