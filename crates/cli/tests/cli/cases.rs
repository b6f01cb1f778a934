//! Small files in the shapes that other programs write. `cases/expected.tsv` has a command for each,
//! and either the facts that it must give or the words with which it must refuse the file.

use std::fs;
use std::path::Path;

use crate::sandbox::{Sandbox, assert_near};

#[test]
fn every_file_is_read_as_it_was_meant() {
    let sandbox = Sandbox::new();
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/cases")).unwrap()
    {
        let file = file.unwrap();
        sandbox.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    let cases = sandbox.read("expected.tsv");
    assert_eq!(cases.lines().skip(1).count(), 46);
    for case in cases.lines().skip(1) {
        println!("{case}");
        let [file, command, right] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let command = command.replace("FILE", file);
        if !right.contains('=') {
            sandbox.run(&command).refuses(right);
        } else if let Some(windows) = right.strip_prefix("windows=") {
            let run = sandbox.run(&format!("{command} -o tracked")).ok();
            assert_eq!(run.stderr.matches(" nodes, ").count().to_string(), windows);
        } else {
            let facts = sandbox.run(&format!("{command} --json")).json();
            for (key, value) in right.split(' ').map(|fact| fact.split_once('=').unwrap()) {
                let found =
                    facts[key].as_bool().map_or(facts[key].clone(), |yes| u8::from(yes).into());
                assert_near(&found, value.parse().unwrap());
            }
        }
    }
}

#[test]
fn the_community_column_is_looked_for_in_the_file_that_has_it() {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", "id,group,value\na,1,x\nb,2,x\nc,1,x\nd,2,y\ne,1,y\nf,2,y\n");
    for found in ["found.csv", "found.txt"] {
        sandbox.run(&format!("detect barbell.edges -g reassign -o {found}")).ok();
        let score = |first, second, column| {
            sandbox.run(&format!(
                "score barbell.edges {first} --truth {second} --community-column {column} --json"
            ))
        };
        assert_near(&score(found, "nodes.csv", "value").json()["nmi"], 1.0);
        assert_near(&score("nodes.csv", found, "value").json()["nmi"], 1.0);
        score(found, "nodes.csv", "club").refuses("no column \"club\"");
    }
}

#[test]
fn a_formula_stays_text_in_the_tables_of_moves() {
    let sandbox = Sandbox::new();
    sandbox.write("g.edges", "=cmd() b\nb c\nc =cmd()\n");
    sandbox.run("detect g.edges -g reassign --rm rm.tsv").ok();
    assert!(sandbox.read("rm.tsv").contains("\n'=cmd()\t"));
}
