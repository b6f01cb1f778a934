//! Layers and attributes, by node name, whatever is made of the graph.

use std::collections::BTreeMap;

use nashnet_graph::petgraph::stable_graph::StableUnGraph;
use nashnet_graph::{Attribute, Graph, GraphBuilder, GraphError, PetgraphBuilder, Values};
use proptest::prelude::*;

const NODES: u32 = 8;

/// Each layer's edges and each node's values, by name.
fn facts(graph: &Graph, shown: impl Fn(&str) -> bool) -> BTreeMap<[String; 3], String> {
    let mut facts = BTreeMap::new();
    for layer in graph.layers() {
        for (from, to, weight) in layer.graph().edges() {
            let mut ends = [from, to].map(|node| graph.name(node).into_owned());
            ends.sort();
            let [from, to] = ends;
            if shown(&from) && shown(&to) {
                let fact = format!("{weight} {:?}", layer.weight());
                facts.insert([layer.name().into(), from, to], fact);
            }
        }
    }
    for attribute in graph.attributes() {
        for node in graph.nodes().filter(|&node| shown(&graph.name(node))) {
            let value = match attribute.values() {
                Values::Dense(matrix) => format!("{:?}", matrix.row(node)),
                Values::Sparse(matrix) => format!("{:?}", matrix.row(node).collect::<Vec<_>>()),
                Values::Tags(tags) => format!("{:?}", tags.of(node).collect::<Vec<_>>()),
                _ => format!("{:?}", attribute.text(node)),
            };
            let flags = format!("{} {:?}", attribute.is_played(), attribute.weight());
            facts.insert([attribute.name().into(), graph.name(node).into(), flags], value);
        }
    }
    facts
}

fn rich(work: &[(u32, u32)], lunch: &[(u32, u32)]) -> Result<Graph, GraphError> {
    let n = NODES as usize;
    let layer = |edges: &[(u32, u32)]| Graph::from_edges(n, edges.iter().copied());
    let teams = (0..NODES).map(|node| (node > 0).then(|| format!("t{}", node % 3)));
    let words = work.iter().map(|&(node, word)| (node, format!("w{word}"), 1.0));
    let counts = lunch.iter().map(|&(node, column)| (node, column, 0.5));
    Graph::from_layers([("work", layer(work)?), ("lunch", layer(lunch)?)])?
        .with_attribute(Attribute::categories("team", teams))?
        .with_attribute(Attribute::numbers("age", (0..NODES).map(f64::from))?.played(true))?
        .with_attribute(Attribute::tags("words", n, words)?)?
        .with_attribute(Attribute::features("dense", 2, (0..16u8).map(f32::from).collect())?)?
        .with_attribute(Attribute::sparse_features("sparse", n, n, counts)?)?
        .with_fixed_weight("lunch", 0.5)?
        .with_fixed_weight("age", 2.0)
}

fn edges() -> impl Strategy<Value = Vec<(u32, u32)>> {
    prop::collection::vec((0..NODES, 0..NODES), 0..20)
}

proptest! {
    #[test]
    fn data_follows_the_nodes(
        work in edges(),
        lunch in edges(),
        order in Just((0..NODES).collect::<Vec<_>>()).prop_shuffle(),
        size in 0..=NODES as usize,
    ) {
        let graph = rich(&work, &lunch)?;
        let pooled = Graph::from_edges(NODES as usize, work.iter().chain(&lunch).copied())?;
        prop_assert!(graph.edges().eq(pooled.edges()));

        let all = facts(&graph, |_| true);
        prop_assert_eq!(&facts(&graph.renumbered(&order), |_| true), &all);
        let inside = |name: &str| order[..size].contains(&name.parse().unwrap());
        prop_assert_eq!(facts(&graph.subgraph(&order[..size])?, |_| true), facts(&graph, inside));

        let larger = graph.clone().with_nodes(["3", "new"])?;
        prop_assert_eq!(&facts(&larger, |name| name != "new"), &all);
        prop_assert_eq!(larger.attribute("age")?.text(NODES), None);
        prop_assert_eq!(larger.layers()[1].graph().node_count(), NODES as usize + 1);

        let odd = |edge: &&(u32, u32)| (edge.0 + edge.1) % 2 == 1;
        let fewer = graph.filter_edges(|a, b| odd(&&(a, b)))?;
        let expected = Graph::from_edges(NODES as usize, lunch.iter().filter(odd).copied())?;
        prop_assert!(fewer.layers()[1].graph().edges().eq(expected.edges()));
        prop_assert_eq!(fewer.attributes(), graph.attributes());
    }
}

#[test]
fn layers_are_matched_by_name_and_share_a_direction() -> Result<(), GraphError> {
    let (mut friends, mut follows) = (GraphBuilder::new(), GraphBuilder::new().directed(true));
    friends.add_named_edge("a", "b", 1.0)?;
    follows.add_named_edge("c", "b", 2.0)?;
    let follows = follows.build()?.with_attribute(Attribute::numbers("age", [3.0, 2.0])?)?;
    let graph = Graph::from_layers([("friends", friends.build()?), ("follows", follows)])?;
    assert!(graph.edges().eq([(0, 1, 1.0), (1, 0, 1.0), (2, 1, 2.0)]));
    let ages: Vec<_> = graph.nodes().map(|node| graph.attributes()[0].text(node)).collect();
    assert_eq!(ages, [None, Some("2".into()), Some("3".into())]);
    assert!(graph.has_more_than_links() && !graph.into_links().has_more_than_links());
    Ok(())
}

#[test]
fn bad_data_is_refused_by_name() -> Result<(), GraphError> {
    let graph = rich(&[(0, 1)], &[])?;
    let message = |result: Result<Graph, GraphError>| result.unwrap_err().to_string();
    assert_eq!(
        message(graph.clone().with_fixed_weight("team", 1.0)),
        r#"there is no layer or played attribute "team"; there are "work", "lunch", "age""#
    );
    assert!(message(graph.clone().with_fixed_weight("age", f64::NAN)).contains("is NaN"));
    assert!(message(graph.clone().with_played(["tema"])).contains(r#"there are "team""#));
    let short = Attribute::numbers("x", [1.0])?;
    assert!(message(graph.clone().with_attribute(short)).contains("1 rows; expected 8"));
    let clash = Attribute::numbers("work", [1.0; 8])?;
    assert!(message(graph.clone().with_attribute(clash)).contains("name of another"));
    assert!(message(Graph::from_layers([("a", graph.clone()), ("b", graph)])).contains("work"));
    assert!(Attribute::numbers("x", [f64::INFINITY]).is_err());
    assert!(Attribute::tags("x", 1, [(0, "a", -1.0)]).is_err());
    assert!(Attribute::tags("x", 1, [(1, "a", 1.0)]).is_err());
    assert!(Attribute::features("x", 2, vec![0.0; 3]).is_err());
    assert!(Attribute::sparse_features("x", 1, 2, [(0, 2, 1.0)]).is_err());
    Ok(())
}

#[test]
fn ids_and_drawing_instructions_are_not_played() -> Result<(), GraphError> {
    let numbers = |name, values: [u8; 5]| Attribute::numbers(name, values.map(f64::from));
    let mut graph = Graph::from_edges(5, [])?;
    for attribute in [
        Attribute::categories("email", ["a", "b", "c", "d", "e"].map(Some)),
        Attribute::categories("office", ["a", "b", "c", "d", "a"].map(Some)),
        numbers("row", [3, 1, 2, 5, 4])?,
        numbers("userId", [70, 12, 33, 5, 48])?,
        numbers("paid", [70, 12, 33, 5, 48])?,
        numbers("viz.x", [1, 1, 2, 5, 4])?,
    ] {
        graph = graph.with_attribute(attribute)?;
    }
    assert!(
        graph
            .clone()
            .with_all_played()
            .played_attributes()
            .map(|a| a.name())
            .eq(["office", "paid"])
    );
    assert!(matches!(graph.with_played(["email"]), Err(GraphError::Identifier { .. })));
    Ok(())
}

#[test]
fn petgraph_weights_give_layers_and_attributes() -> Result<(), GraphError> {
    let mut people = StableUnGraph::<(&str, f64), &str>::default();
    let [gone, a, b] =
        [("x", 0.0), ("go chess go", 30.0), ("go", 40.0)].map(|n| people.add_node(n));
    people.extend_with_edges([(a, b, "work"), (a, b, "lunch"), (gone, a, "work")]);
    people.remove_node(gone);
    let graph = PetgraphBuilder::new(&people)
        .category("first", |person| person.0.split(' ').next().map(String::from))
        .number("age", |person| Some(person.1))
        .tags("games", |person| person.0.split(' ').map(String::from).collect())
        .build_layers(|&kind| (kind.into(), 1.0))?;
    assert!(graph.layers().iter().map(|layer| layer.name()).eq(["lunch", "work"]));
    assert_eq!(graph.weight(0, 1), Some(2.0));
    let first: Vec<_> = graph.played_attributes().filter_map(|column| column.text(0)).collect();
    assert_eq!(first, ["go", "30", "chess|go"]);
    Ok(())
}
