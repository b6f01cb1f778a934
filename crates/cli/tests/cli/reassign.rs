use crate::sandbox::{Sandbox, TRIANGLES, assert_near};

const DETECT: &str = "detect barbell.edges --game reassign";
const LOPSIDED: &str = "c d e f\na b\n";

#[test]
fn constraints_come_from_files_and_options() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(DETECT).ok().stdout, TRIANGLES);
    assert_eq!(sandbox.run(&format!("{DETECT} --max-size 2")).ok().stdout, "a\tb\nc\td\ne\tf\n");
    assert_eq!(sandbox.run(&format!("{DETECT} --min-size 4")).ok().stdout.lines().count(), 1);
    assert_eq!(sandbox.run(&format!("{DETECT} --communities 4")).ok().stdout.lines().count(), 4);

    sandbox.write("together.txt", "c d\nd e\n");
    sandbox.write("apart.txt", "a b c\n");
    let rules = "--must-link together.txt --cannot-link apart.txt";
    sandbox.run(&format!("{DETECT} {rules} -o found.txt")).ok();
    assert_eq!(sandbox.read("found.txt"), "c\td\te\tf\na\nb\n");
    sandbox.run(&format!("verify barbell.edges found.txt --game reassign {rules}")).ok();
    sandbox.run("verify barbell.edges found.txt --game reassign").exits(1);
    sandbox
        .run(&format!("verify barbell.edges triangles.txt --game reassign {rules}"))
        .refuses(r#""c" and "d" have a must-link"#);
}

#[test]
fn contradictions_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("together.txt", "a b\nb f\n");
    sandbox.write("apart.txt", "a f\n");
    sandbox.write("twice.txt", "a a\n");
    sandbox.write("unknown.txt", "a z\n");
    let refuses = |options: &str, text| sandbox.run(&format!("{DETECT} {options}")).refuses(text);
    refuses("--must-link together.txt --cannot-link apart.txt", r#""a" - "b" - "f""#);
    refuses("--communities 2 --max-size 2", "6 nodes cannot form 2 communities of maximum size 2");
    refuses("--cannot-link twice.txt", r#"only "a""#);
    refuses("--must-link unknown.txt", "z");
    refuses("--sender-receiver", "directed");
    refuses("--legitimacy -1", "threshold");
}

#[test]
fn the_trace_has_the_start_and_the_moves() {
    let sandbox = Sandbox::new();
    sandbox.write("start.txt", LOPSIDED);
    let found = sandbox.run(&format!("{DETECT} --start start.txt --trace trace.json")).ok();
    assert_eq!(found.stdout, TRIANGLES);
    let trace = sandbox.json("trace.json");
    assert_eq!(trace["start"], serde_json::json!([["a", "b"], ["c", "d", "e", "f"]]));
    let [step] = &trace["moves"].as_array().unwrap()[..] else { panic!("{trace}") };
    assert_eq!((&step["node"], &step["from"], &step["to"]), (&"c".into(), &1.into(), &0.into()));
    assert_near(&step["rm"], 23.0 / 98.0);

    sandbox.run(&format!("{DETECT} --trace barbell.edges")).refuses("cannot hold both");
    sandbox.run("verify barbell.edges start.txt --game reassign --trace t.json").refuses("detect");
}

#[test]
fn verify_lists_unstable_nodes_and_all_measures_by_the_files_lines() {
    let sandbox = Sandbox::new();
    sandbox.write("start.txt", LOPSIDED);
    sandbox
        .run("verify barbell.edges start.txt --game reassign --unstable u.tsv --rm rm.tsv")
        .exits(1);
    let unstable = sandbox.read("u.tsv");
    assert!(unstable.starts_with("node\tfrom\tto\trm\nc\t0\t1\t0.23469"), "{unstable}");
    assert_eq!(unstable.lines().count(), 2);
    let table = sandbox.read("rm.tsv");
    assert!(table.starts_with("node\tcommunity\t0\t1\na\t1\t-"), "{table}");
    assert!(table.contains("\nc\t0\t0\t0.23469"), "{table}");
}

#[test]
fn legitimacy_gives_overlap_and_strengths() {
    let sandbox = Sandbox::new();
    let found = sandbox.run(&format!("{DETECT} --legitimacy 0.3 --strengths strengths.json")).ok();
    assert_eq!(found.stdout, "a\tb\tc\td\nc\td\te\tf\n");
    let strengths = sandbox.json("strengths.json");
    assert_near(&strengths[2]["strength"], 2.0 / 3.0);
    assert_near(&strengths[3]["strength"], 1.0 / 3.0);
}

#[test]
fn the_paper_plays_senders_against_receivers() {
    let sandbox = Sandbox::new();
    sandbox.write("chain.edges", "a c\na d\nb c\nb d\nc e\nc f\nd e\nd f\n");
    sandbox.run("detect chain.edges --directed --game reassign --paper -o found.txt").ok();
    assert_eq!(sandbox.read("found.txt"), "a\tc\td\tb\nc\td\te\tf\n");
    sandbox.run("verify chain.edges found.txt --directed --game reassign --paper").ok();
}

#[test]
fn stock_gains_are_chosen_by_name() {
    let sandbox = Sandbox::new();
    for gain in ["map-equation", "surprise", "modularity --resolution 1.1"] {
        assert_eq!(sandbox.run(&format!("{DETECT} --gain {gain}")).ok().stdout, TRIANGLES);
        sandbox.run(&format!("verify barbell.edges triangles.txt -g reassign --gain {gain}")).ok();
    }
    sandbox
        .run(&format!("{DETECT} --gain surprise --resolution 2"))
        .refuses("no longer modularity");
    sandbox.run(&format!("{DETECT} --gain map-equation --directed")).refuses("an undirected graph");
    sandbox.run(&format!("{DETECT} --gain map-equation --rm rm.tsv")).refuses("a pairwise gain");
    sandbox.run(&format!("{DETECT} --gain infomap")).refuses("map-equation");
    sandbox.run("detect barbell.edges --gain surprise").refuses("reassign");
}
