//! `track --resume` never discards a row.

use crate::sandbox::{BARBELL, Sandbox};
use crate::track::{TABLES, assert_same, log};

/// Three snapshots with names that need quotes, and `whole`, the result of an unbroken run.
fn series() -> Sandbox {
    let sandbox = Sandbox::new();
    let odd = "source,target\n\"x, y\",z#1\nz#1,=sum\n=sum,\"say \"\"hi\"\"\"\nZoë,z#1\n";
    sandbox.write("first.csv", odd);
    sandbox.write("second.edges", BARBELL);
    sandbox.write("third.edges", "a b\nb c\na c\n");
    sandbox.run("track first.csv second.edges third.edges -o whole").ok();
    sandbox.run("track first.csv -o out --save old").ok();
    sandbox
}

fn edit_tables(sandbox: &Sandbox, edit: impl Fn(&str) -> String) {
    for name in TABLES.map(|name| format!("out/{name}")) {
        sandbox.write(&name, edit(&sandbox.read(&name)));
    }
}

#[track_caller]
fn assert_refused(sandbox: &Sandbox, arguments: &str, cause: &str) {
    let contents = || {
        let paths = sandbox.path("out").read_dir().unwrap().map(|file| file.unwrap().path());
        let files = paths.map(|path| (std::fs::read(&path).unwrap(), path));
        files.collect::<std::collections::BTreeSet<_>>()
    };
    let before = contents();
    sandbox.run(&format!("track {arguments} -o out")).refuses("without losing rows").says(cause);
    assert_eq!(contents(), before);
}

fn requoted(text: &str, style: csv::QuoteStyle) -> String {
    let mut out = csv::WriterBuilder::new().quote_style(style).from_writer(Vec::new());
    for row in csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).records() {
        out.write_record(&row.unwrap()).unwrap();
    }
    String::from_utf8(out.into_inner().unwrap()).unwrap()
}

#[test]
fn tables_that_a_spreadsheet_saved_are_continued() {
    let edits: [fn(&str) -> String; 6] = [
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "\r"),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")),
        |text| text.trim_end().into(),
        |text| requoted(text, csv::QuoteStyle::Always),
        |text| requoted(text, csv::QuoteStyle::Necessary),
    ];
    for edit in edits {
        let sandbox = series();
        edit_tables(&sandbox, edit);
        sandbox.run("track second.edges -o out --resume old").ok();
        edit_tables(&sandbox, edit);
        sandbox.run("track second.edges third.edges -o out --resume old").ok();
        assert_same(&sandbox, "whole", "out");
    }
}

#[test]
fn edited_tables_are_refused() {
    let refused = |edit: fn(&str) -> String, cause| {
        let sandbox = series();
        edit_tables(&sandbox, edit);
        assert_refused(&sandbox, "second.edges --resume old", cause);
    };
    refused(|text| text.replace(',', ";"), "its header is not time,node,community");
    refused(|text| text.replace('\n', ",remark\n"), "its header");
    refused(|text| text.replace("Zoë", "Zoe"), "rows for first");
    refused(|text| format!("{text}total,,\n"), "rows for total");
}

#[test]
fn an_older_tracker_must_repeat_the_later_rows() {
    let sandbox = series();
    sandbox.run("track second.edges -o out --resume old --save new").ok();
    assert_refused(&sandbox, "third.edges --resume old --save old", "rows for second");
    sandbox.write("second.txt", "p q\n");
    assert_refused(&sandbox, "second.txt --resume old", "that this run does not give");
    sandbox.run("track third.edges -o out --resume new").ok();
    assert_same(&sandbox, "whole", "out");
}

#[test]
fn only_the_last_window_may_change() {
    let sandbox = Sandbox::new();
    for (name, days) in [("early", 1..4), ("longer", 1..6), ("all", 1..9), ("late", 7..9)] {
        sandbox.write(&format!("{name}.csv"), log(days, &[9]));
    }
    sandbox.run("track all.csv --window 2d -o whole").ok();
    sandbox.run("track early.csv --window 2d -o out --save old").ok();
    sandbox.run("track longer.csv --window 2d -o out --resume old").ok();
    assert_refused(&sandbox, "early.csv --window 2d --resume old", "2024-01-05");
    assert_refused(&sandbox, "late.csv --window 2d --resume old", "2024-01-0");
    sandbox.run("track all.csv --window 2d -o out --resume old").ok();
    assert_same(&sandbox, "whole", "out");
}

#[test]
fn a_tracker_from_the_library_spares_the_tables() {
    let sandbox = series();
    nashnet::dynamic::Dynamic::new().tracker().unwrap().save(sandbox.path("bare")).unwrap();
    assert_refused(&sandbox, "second.edges --resume bare", "rows for first");
}

#[test]
fn a_tracker_is_gzipped_by_its_name() {
    let sandbox = series();
    sandbox.run("track second.edges -o out --resume old --save state.gz").ok();
    assert!(sandbox.gunzip("state.gz").starts_with(b"NASHTRAK"));
    sandbox.run("track third.edges -o out --resume state.gz").ok();
    assert_same(&sandbox, "whole", "out");
}

#[test]
fn a_repeated_run_changes_nothing() {
    let sandbox = series();
    let run =
        |files: &str| sandbox.run(&format!("track {files} -o out --resume old --save old")).ok();
    run("second.edges");
    let saved = std::fs::read(sandbox.path("old")).unwrap();
    run("second.edges").says("has second already");
    assert_eq!(std::fs::read(sandbox.path("old")).unwrap(), saved);
    run("first.csv second.edges third.edges");
    assert_same(&sandbox, "whole", "out");

    sandbox.write("third.edges", "p q\n");
    run("third.edges").says("third: 2 nodes");
}

#[test]
fn a_repeated_run_adds_no_edge_to_a_window_twice() {
    let sandbox = Sandbox::new();
    for (name, days) in [("early", 1..4), ("day", 4..5), ("late", 5..8), ("all", 1..8)] {
        sandbox.write(&format!("{name}.csv"), log(days, &[9]));
    }
    sandbox.run("track all.csv --window 2d -o whole").ok();
    sandbox.run("track early.csv --window 2d -o out --save state").ok();
    for name in ["day", "late"] {
        let arguments = format!("track {name}.csv --window 2d -o out --resume state --save state");
        let states = [(); 2].map(|()| {
            sandbox.run(&arguments).ok();
            std::fs::read(sandbox.path("state")).unwrap()
        });
        assert!(states[0] == states[1], "{name}");
    }
    assert_same(&sandbox, "whole", "out");
}

/// The run is killed when it has written the snapshot's last file, or when the saved tracker's
/// temporary file appears. Wherever that falls, the file must open and the same command must finish the work.
#[test]
fn a_run_that_is_killed_while_it_saves_can_be_repeated() {
    let sandbox = Sandbox::new();
    let ring = sandbox.run("generate ring-of-cliques --cliques 150 --size 6").ok().stdout;
    sandbox.write("first.edges", &ring);
    sandbox.write("second.edges", format!("{ring}new\t3\n"));
    sandbox.run("track first.edges -o start --game auto --leaf-size 4 --save start.gz").ok();
    let restore = |folder: &str| {
        std::fs::create_dir(sandbox.path(folder)).unwrap();
        for name in TABLES.into_iter().chain(["first.txt", "first.json"]) {
            sandbox.write(&format!("{folder}/{name}"), sandbox.read(&format!("start/{name}")));
        }
        std::fs::create_dir(sandbox.path(&format!("{folder}-saved"))).unwrap();
        let state = format!("{folder}-saved/state.gz");
        std::fs::copy(sandbox.path("start.gz"), sandbox.path(&state)).unwrap();
        (format!("track second.edges -o {folder} --resume {state} --save {state}"), state)
    };
    let (arguments, whole) = restore("whole");
    sandbox.run(&arguments).ok();

    for (folder, waits_for_the_save) in [("early", false), ("late", true), ("again", true)] {
        let (arguments, state) = restore(folder);
        let mut child = sandbox.command(&arguments).spawn().unwrap();
        let is_saving = || sandbox.path(&format!("{folder}-saved")).read_dir().unwrap().count() > 1;
        while child.try_wait().unwrap().is_none() {
            let has_played = sandbox.path(&format!("{folder}/second.json")).exists();
            if has_played && (!waits_for_the_save || is_saving()) {
                child.kill().unwrap();
            }
        }
        sandbox.run(&arguments).ok();
        assert!(sandbox.gunzip(&state) == sandbox.gunzip(&whole), "{folder}");
        for name in TABLES.into_iter().chain(["second.txt", "second.json"]) {
            assert_eq!(
                sandbox.read(&format!("{folder}/{name}")),
                sandbox.read(&format!("whole/{name}"))
            );
        }
    }
}
