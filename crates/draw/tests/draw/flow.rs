use nashnet_draw::Flow;

use crate::document::Document;

fn tooltips(flow: &Flow) -> Vec<String> {
    Document::parse(&flow.to_svg()).all("title").map(|title| title.text.clone()).collect()
}

#[test]
fn a_split_and_a_merge_are_ribbons_and_bars_are_as_tall_as_their_sizes() {
    let flow = Flow::new()
        .snapshot("t1", (0..9).map(|node| (node, "a")))
        .snapshot("t2", (0..9).map(|node| (node, if node < 6 { "a" } else { "b" })))
        .snapshot("t3", (1..9).map(|node| (node, "b")));
    assert_eq!(tooltips(&flow)[..2], ["3 nodes from a to b", "5 nodes from a to b"]);
    let picture = Document::parse(&flow.to_svg());
    let height = |tooltip| picture.under(tooltip)[0].number("height");
    assert_eq!(height("a at t2: 6 nodes"), 2.0 * height("b at t2: 3 nodes"));
    assert!(picture.under("a at t3").is_empty());
}

#[test]
fn a_node_that_stays_in_two_communities_does_not_move() {
    let both = [("x", 1), ("x", 2), ("x", 2)];
    let tips = tooltips(&Flow::new().snapshot("t1", both).snapshot("t2", both));
    assert!(tips.len() == 4 && tips.iter().all(|tip| tip.ends_with(": 1 node")), "{tips:?}");
}

#[test]
fn only_the_largest_are_shown_and_the_caption_says_so() {
    let flow = Flow::new().snapshot("t", [(1, "small"), (2, "big"), (3, "big")]).max_communities(1);
    assert_eq!(tooltips(&flow), ["big at t: 2 nodes"]);
    assert!(Document::parse(&flow.to_svg()).says("largest 1 of 2 communities"));
}

#[test]
fn dates_are_readable_and_a_gap_in_time_is_shown() {
    let drawn = |names: &[&str]| {
        let flow = names.iter().fold(Flow::new(), |flow, name| flow.snapshot(*name, [("x", "a")]));
        Document::parse(&flow.to_svg())
    };
    let hours = ["2009-10-01T22:00:00", "2009-10-01T23:00:00", "2009-10-02", "2009-10-02T08:00:00"];
    let picture = drawn(&hours);
    assert!(["23:00", "00:00", "1 Oct 2009", "gap in time"].iter().all(|text| picture.says(text)));
    let x = hours.map(|hour| picture.under(&format!("a at {hour}: 1 node"))[0].number("x"));
    assert_eq!([x[2] - x[1], x[3] - x[2]], [x[1] - x[0], 2.0 * (x[1] - x[0])]);

    let months = drawn(&["2023-12-01", "2024-01-01", "2024-02-01", "2024-03-01"]);
    assert!(months.says("Feb") && !months.says("gap in time"));
    assert!(!drawn(&["2024-02-28", "2024-02-29", "2024-03-01"]).says("gap in time"));
    assert!(drawn(&["10", "20", "50"]).says("gap in time"));
    assert!(!drawn(&["10", "20", "later"]).says("gap in time"));
}
