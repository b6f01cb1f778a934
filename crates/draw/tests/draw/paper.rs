//! Legends, titles, colours by attribute, given positions, the heat map and the tree.

use nashnet_draw::internal::tree_of;
use nashnet_draw::{Adjacency, Dendrogram, DrawError, Network};
use nashnet_graph::{Attribute, Cover, Graph};

use crate::document::{Document, ring_of_cliques};

const MARKUP: &str = "</text><script>";

/// Three cliques of six, each with an office of its own.
fn offices() -> (Graph, Cover) {
    let (graph, cover) = ring_of_cliques(3, 6);
    let office = (0..18).map(|node| Some(["Oslo", "Lima", MARKUP][node % 3]));
    let age = Attribute::numbers("age", (0..18).map(|node| f64::from(node / 3))).unwrap();
    let graph = graph.with_attribute(Attribute::categories("office", office)).unwrap();
    (graph.with_attribute(age).unwrap(), cover)
}

fn parsed(svg: Result<String, DrawError>) -> Document {
    Document::parse(&svg.unwrap())
}

#[test]
fn a_legend_numbers_and_describes_each_community() {
    let (graph, cover) = offices();
    let network = Network::new(&graph, &cover);
    for picture in [network.clone().to_svg(), network.clone().max_nodes(0).to_svg()].map(parsed) {
        assert!(picture.texts().windows(2).any(|pair| pair == ["1", "office: Lima (6)"]));
        assert!(picture.says(&format!("office: {MARKUP} (6)")));
    }
    assert!(!parsed(network.clone().legend(false).to_svg()).says("office"));
    assert!(parsed(network.clone().descriptions(["a", "b", "mine"]).to_svg()).says("mine (6)"));
    assert!(matches!(network.descriptions(["a"]).to_svg(), Err(DrawError::Count { .. })));
}

#[test]
fn a_long_title_is_wrapped_and_loses_nothing() {
    let (graph, cover) = offices();
    for title in ["MANY WIDE WORDS ".repeat(20), "W".repeat(300)] {
        let picture = parsed(Network::new(&graph, &cover).title(&*title).to_svg());
        let width = picture.all("svg").next().unwrap().number("width");
        let lines: Vec<_> = picture.all("text").filter(|t| t.number("font-size") == 15.0).collect();
        assert!(width < 1000.0 && lines.iter().all(|line| line.text.len() as f64 * 9.0 < width));
        let joined: String = lines.iter().map(|line| &*line.text).collect();
        assert_eq!(joined.replace(' ', ""), title.replace(' ', ""));
    }
}

#[test]
fn colours_follow_an_attribute() {
    let (graph, cover) = offices();
    let by = |name| Network::new(&graph, &cover).color_by(name).to_svg();
    let fill =
        |picture: &Document, node| picture.under(&format!("{node}:"))[0].attributes["fill"].clone();
    let (ages, offices) = (parsed(by("age")), parsed(by("office")));
    assert!(fill(&ages, 0) == fill(&ages, 2) && fill(&ages, 0) != fill(&ages, 3));
    assert!(fill(&offices, 0) == fill(&offices, 3) && fill(&offices, 0) != fill(&offices, 2));
    assert!(offices.texts().contains(&MARKUP) && ages.texts().contains(&"3.75"));
    assert!(by("aeg").unwrap_err().to_string().contains("\"age\""));
}

#[test]
fn given_positions_keep_their_shape_with_y_upwards() {
    let (graph, cover) = offices();
    let at =
        |scale: f64| (0..18).map(move |v| [f64::from(v % 6), f64::from(v / 6)].map(|x| scale * x));
    let network = Network::new(&graph, &cover);
    for scale in [1e-9, 1.0, 1e300] {
        let circles = parsed(network.clone().positions(at(scale)).to_svg()).circles();
        let unit = circles[1][0] - circles[0][0];
        for (circle, [x, y]) in circles.iter().zip(at(1.0)) {
            assert!((circle[0] - circles[0][0] - unit * x).abs() < 0.5 && unit > 50.0);
            assert!((circles[0][1] - circle[1] - unit * y).abs() < 0.5);
        }
    }
    parsed(network.clone().positions(at(0.0)).to_svg());
    assert!(network.clone().positions(at(f64::NAN)).to_svg().is_err());
    assert!(network.positions([[0.0; 2]]).to_svg().is_err());
}

#[test]
fn the_heat_map_puts_communities_on_the_diagonal() {
    let graph = Graph::from_signed_edges(4, [(0, 2, 1.0), (1, 3, 1.0), (0, 1, -1.0)]).unwrap();
    let picture =
        parsed(Adjacency::new(&graph, &Cover::new(4, [[0, 2], [1, 3]]).unwrap()).to_svg());
    let cells = |color: &str| {
        let path = picture.all("path").find(|path| path.attributes["stroke"] == color);
        path.unwrap().attributes["d"].clone()
    };
    assert_eq!(cells("#0072b2"), "M1 0h1M0 1h1M3 2h1M2 3h1");
    assert_eq!(cells("#d55e00"), "M2 0h1M0 2h1");

    let (graph, cover) = ring_of_cliques(50, 20);
    assert!(parsed(Adjacency::new(&graph, &cover).to_svg()).says("A row or a column is 7 nodes"));
    assert!(Adjacency::new(&graph, &cover).max_nodes(0).to_svg().is_err());
}

#[test]
fn the_tree_lists_parts_under_their_parent_and_counts_what_it_leaves_out() {
    let (graph, cover) = offices();
    let pairs = Cover::from_memberships((0..18).map(|node| [node % 9]));
    let tree = tree_of(&graph, &[pairs, cover.clone()], &cover).unwrap();
    let rows = |most| {
        let picture = parsed(Dendrogram::new(&graph, &tree).max_communities(most).to_svg());
        picture.texts().into_iter().map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(rows(60).len(), 3 + 9 + 2);
    let few = rows(4);
    assert_eq!(few[0], "0: office: Oslo (6)");
    assert!(few[1].starts_with("3: ") && few[1].ends_with("(2)"));
    assert_eq!(few[2..4], ["2 more, with 4 nodes", "1: office: Lima (6 in 3 parts)"]);
    assert!(Dendrogram::new(&Graph::from_edges(3, []).unwrap(), &tree).to_svg().is_err());
}
