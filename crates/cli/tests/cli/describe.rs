use serde_json::json;

use crate::data::PEOPLE;
use crate::sandbox::{Sandbox, assert_near};

#[test]
fn gives_a_row_for_each_community_in_three_forms() {
    let sandbox = Sandbox::new();
    sandbox.write("people.csv", PEOPLE);
    sandbox.write("found.txt", "d e f\na b c\n");
    let run = |flags| {
        sandbox.run(&format!("describe barbell.edges found.txt --nodes people.csv {flags}"))
    };
    run("").ok().prints("d, e, f         office: =Lima (100% vs 50%)");
    let row = &run("--json").json()["communities"][1];
    assert_near(&row["conductance"], 1.0 / 7.0);
    assert_eq!(
        json!([row["size"], row["density"], row["nearest"], row["stability"], row["description"]]),
        json!([3, 1.0, 0, null, "office: Oslo"])
    );
    run("-o rows.csv").ok();
    assert!(
        sandbox.read("rows.csv").contains("\n1,3,3,1,0.14285714285714285,,0,1,a | b | c,office")
    );
    run("-o people.csv").refuses("overwrite");
    run("--game reassign").refuses("--resample");
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.csv", "source,target\n=cmd,\u{1b}[31m\n");
    sandbox.write("odd.txt", "=cmd\n");
    sandbox.run("describe odd.csv odd.txt -o rows.csv").ok();
    assert!(sandbox.read("rows.csv").contains(",'=cmd,"));
    sandbox.run("detect odd.csv -g reassign -o both.txt").ok();
    assert!(!sandbox.run("describe odd.csv both.txt").ok().stdout.contains('\u{1b}'));
}

#[test]
fn resampling_finds_cliques_stable() {
    let sandbox = Sandbox::new();
    sandbox.run("generate ring --cliques 4 --size 9 -o ring.edges").ok();
    let flags = "--resample 5 --json --consensus agreed.txt --node-stability nodes.csv";
    let run = sandbox.run(&format!("describe ring.edges ring.truth {flags}"));
    let json = run.says("found 4 communities in 5 runs").says("are stable").json();
    assert_eq!(
        json!([json["communities"][3]["stability"], json["nodes"][35]["stability"]]),
        json!([1.0, 1.0])
    );
    assert_eq!(
        sandbox.run("score ring.edges agreed.txt --truth ring.truth --json").json()["f1"],
        1.0
    );
    assert_eq!(sandbox.read("nodes.csv").lines().count(), 37);
}
