use crate::sandbox::{BARBELL, Sandbox};

pub(crate) const TABLES: [&str; 3] = ["memberships.csv", "communities.csv", "events.csv"];

/// Two triangles talk every day of a week, and d, e and f are joined by g halfway.
pub(crate) fn log(days: std::ops::Range<u32>, hours: &[u32]) -> String {
    let mut rows = String::from("from,to,date\n");
    for (day, hour) in days.flat_map(|day| hours.iter().map(move |hour| (day, hour))) {
        let late = if day > 4 { "dg eg fg" } else { "cd" };
        for pair in format!("ab ac bc de df ef {late}").split(' ') {
            rows += &format!("{},{},2024-01-{day:02}T{hour:02}:00:00\n", &pair[..1], &pair[1..]);
        }
    }
    rows
}

pub(crate) fn assert_same(sandbox: &Sandbox, ours: &str, theirs: &str) {
    let files =
        |folder| sandbox.path(folder).read_dir().unwrap().map(|file| file.unwrap().file_name());
    assert_eq!(files(ours).count(), files(theirs).count());
    for name in files(ours).map(|name| name.into_string().unwrap()) {
        assert_eq!(
            sandbox.read(&format!("{ours}/{name}")),
            sandbox.read(&format!("{theirs}/{name}"))
        );
    }
}

#[test]
fn snapshots_give_a_file_each_and_three_tables() {
    let sandbox = Sandbox::new();
    sandbox.write("later.csv", "source,target\na,b\nb,\"x, y\"\na,\"x, y\"\n");
    sandbox
        .run("track barbell.edges later.csv -o out")
        .ok()
        .says("later: 3 nodes, 3 edges, 1 community");
    assert_eq!(sandbox.read("out/barbell.txt"), "a\tb\tc\nd\te\tf\n");
    assert_eq!(sandbox.read("out/later.txt"), "a\tb\tx, y\n");
    let [memberships, communities, events] =
        TABLES.map(|name| sandbox.read(&format!("out/{name}")));
    assert!(memberships.starts_with("time,node,community\nbarbell,a,1\n"));
    assert!(memberships.ends_with("later,b,1\nlater,\"x, y\",1\n"));
    assert_eq!(communities, "time,community,size\nbarbell,1,3\nbarbell,2,3\nlater,1,3\n");
    assert!(events.ends_with("barbell,birth,,2,0,3\nlater,death,2,,3,0\n"), "{events}");
}

#[test]
fn every_game_option_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("known.txt", "a b c\nd e f stranger\n");
    sandbox.write("other.edges", "x y\n");
    for options in [
        "--memory 0 --gain modularity",
        "--resolution 1.5 --overlap --seed 4 --threads 2",
        "--gain similarity",
        "--paper --gain modularity --known known.txt --directed",
    ] {
        sandbox.run(&format!("track barbell.edges other.edges -o out {options}")).ok();
        assert_eq!(sandbox.read("out/barbell.txt"), "a\tb\tc\nd\te\tf\n", "{options}");
    }
}

#[test]
fn windows_are_fixed_sliding_or_cumulative() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", log(1..8, &[9]));
    let times = |options: &str| {
        let run = sandbox.run(&format!("track log.csv -o out {options}")).ok();
        let lines = run.stderr.lines().filter_map(|line| line.strip_prefix("2024-"));
        lines.map(|line| line.split(' ').take(2).collect::<String>()).collect::<Vec<_>>()
    };
    assert_eq!(times("--window 4d"), ["01-01:6", "01-05:7"]);
    assert_eq!(times("--window 4d --step 2d"), ["01-01:6", "01-03:7", "01-05:7"]);
    assert_eq!(times("--window 4d --cumulative"), ["01-05:6", "01-09:7"]);
    assert_eq!(times("--window 1w --origin 2023-12-28"), ["01-04:7"]);
    assert_eq!(times("--window 1mo"), ["01-01:7"]);

    sandbox.write("unix.txt", "a b 1700000000\nb c 1700003600\n");
    sandbox.run("track unix.txt --window 1h -o unix").ok();
    assert_eq!(sandbox.read("unix/2023-11-14T230000.txt"), "b\tc\n");
}

#[test]
fn resuming_snapshots_equals_an_unbroken_run() {
    let sandbox = Sandbox::new();
    sandbox.write("second.edges", format!("{BARBELL}d g\ne g\nf g\n"));
    sandbox.write("third.edges", "a b\nb c\na c\n");
    sandbox.run("track barbell.edges second.edges third.edges -o whole --seed 3").ok();
    sandbox.run("track barbell.edges -o parts --seed 3 --save state").ok();
    sandbox.run("track second.edges -o parts --seed 3 --resume state --save state").ok();
    // A repeated run replaces its own rows.
    for _ in 0..2 {
        sandbox.run("track third.edges -o parts --resume state").ok();
        assert_same(&sandbox, "whole", "parts");
    }
}

#[test]
fn resuming_in_the_middle_of_a_window_equals_an_unbroken_run() {
    let sandbox = Sandbox::new();
    sandbox.write("all.csv", log(1..9, &[9, 15]));
    sandbox.write("early.csv", log(1..6, &[9, 15]));
    sandbox.write("late.csv", log(6..9, &[9, 15]));
    for (index, windows) in ["2d", "3d --step 1d", "2d --cumulative"].into_iter().enumerate() {
        sandbox.run(&format!("track all.csv --window {windows} -o whole{index}")).ok();
        for rest in ["late", "all"] {
            let options = format!("--window {windows} -o {rest}{index}");
            sandbox.run(&format!("track early.csv {options} --save state")).ok();
            sandbox.run(&format!("track {rest}.csv {options} --resume state")).ok();
            assert_same(&sandbox, &format!("whole{index}"), &format!("{rest}{index}"));
        }
    }
    sandbox
        .run("track late.csv --window 1d -o out --resume state")
        .refuses("--window 172800 --cumulative");
}

/// The file was saved in format version 1 from `log(1..6, &[9])`, with `--window 2d --directed
/// --paper --gain modularity --overlap`. It must never be regenerated.
#[test]
fn a_run_saved_in_version_1_still_resumes() {
    let sandbox = Sandbox::new();
    sandbox.write("state", include_bytes!("windows-version-1.tracker"));
    sandbox.write("late.csv", "from,to,date\nx,y,2024-01-06\n");
    let run = sandbox.run("track late.csv --window 2d --directed -o out --resume state").ok();
    run.says("2024-01-05: 9 nodes, 10 edges, 3 communities");
    assert!(
        sandbox.read("out/communities.csv").ends_with("05,1,3\n2024-01-05,2,4\n2024-01-05,3,2\n")
    );
}

#[test]
fn a_bad_saved_file_is_named_with_its_fault() {
    let sandbox = Sandbox::new();
    sandbox.run("track barbell.edges -o out --save state").ok();
    let mut bytes = std::fs::read(sandbox.path("state")).unwrap();
    let resume =
        |options: &str| sandbox.run(&format!("track barbell.edges -o out --resume {options}"));
    resume("state --memory 0").refuses("saved with other game options");
    resume("barbell.edges").refuses("barbell.edges: this is not a saved tracker");
    sandbox.write("short", &bytes[..bytes.len() / 2]);
    resume("short").refuses("short: the saved tracker is truncated");
    bytes[8] = 9;
    sandbox.write("newer", bytes);
    resume("newer").refuses("in format version 9");
}

#[test]
fn mistakes_are_refused_before_anything_is_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("barbell.txt", BARBELL);
    sandbox.run("track barbell.edges barbell.txt -o out").refuses("would both write barbell.txt");
    sandbox.run("track barbell.txt -o .").refuses("would overwrite barbell.txt");
    assert_eq!(sandbox.read("barbell.txt"), BARBELL);
    sandbox.run("track barbell.edges -o out --memory 1").refuses("the memory is 1");
    sandbox.run("track barbell.edges -o out --window 1m").refuses("30min");
    sandbox.run("track barbell.edges missing.edges -o out --save state").refuses("missing.edges");
    assert!(!sandbox.path("state").exists());
}

#[test]
fn the_default_games_tree_is_followed_with_its_leaves_and_its_changes() {
    let sandbox = Sandbox::new();
    let ring = sandbox.run("generate ring-of-cliques --cliques 6 --size 7").ok().stdout;
    sandbox.write("first.edges", &ring);
    sandbox.write("second.edges", format!("{ring}new\t3\n"));
    let game = "--game auto --leaf-size 5";
    sandbox
        .run(&format!("track first.edges second.edges -o whole {game}"))
        .ok()
        .says("changed in the tree");
    sandbox.run(&format!("track first.edges -o out {game} --save state")).ok();
    sandbox.run("track second.edges -o out --resume state").ok();
    assert_same(&sandbox, "whole", "out");

    let memberships = sandbox.read("out/memberships.csv");
    assert!(memberships.starts_with("time,node,community,leaf\n"));
    let row = memberships.lines().find_map(|row| row.strip_prefix("second,new,")).unwrap();
    let ids: Vec<u64> = row.split(',').map(|id| id.parse().unwrap()).collect();
    let tree = sandbox.json("out/second.json");
    assert_eq!(tree["changed"], serde_json::json!(ids));
    let leaf =
        tree["communities"].as_array().unwrap().iter().find(|own| own["id"] == ids[1]).unwrap();
    assert!(leaf["parent"] == ids[0] && leaf["nodes"].as_array().unwrap().contains(&"new".into()));

    for options in ["--leaf-size 6", "--game dynamic"] {
        let run = sandbox.run(&format!("track second.edges -o out --resume state {options}"));
        run.refuses("saved with other game options");
    }
    sandbox.run("track first.edges -o out --leaf-size 5").refuses("is for --game auto");
    sandbox.run("track first.edges -o out --game auto --memory 0").refuses("not take --memory");
    sandbox.run("track first.edges -o out --game auto --leaf-size 0").refuses("leaf size is 0");
}
