//! Writing to what is already open, and Ctrl-C.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::Child;
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, SystemTime};

use crate::sandbox::{BARBELL, Run, Sandbox, TRIANGLES, signal};

fn shell(sandbox: &Sandbox, script: &str) -> Run {
    let mut command = Command::new("sh");
    command.args(["-c", script]).env("nashnet", env!("CARGO_BIN_EXE_nashnet"));
    command.current_dir(sandbox.path("")).output().unwrap().into()
}

#[test]
fn an_open_descriptor_is_appended_to() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink("/dev/stdout", sandbox.path("link")).unwrap();
    for output in ["/dev/stdout >>", "/dev/fd/1 >>", "link >>", "/dev/stderr 2>>", "/dev/fd/7 7>>"]
    {
        sandbox.write("log", "before\n");
        shell(&sandbox, &format!("\"$nashnet\" -q detect barbell.edges -o {output} log")).ok();
        assert_eq!(sandbox.read("log"), format!("before\n{TRIANGLES}"), "{output}");
    }
}

#[test]
fn outputs_follow_each_other_on_standard_output() {
    let sandbox = Sandbox::new();
    let detect = "\"$nashnet\" detect barbell.edges --report /dev/stdout";
    shell(&sandbox, &format!("{{ echo before; {detect}; echo after; }} > log")).ok();
    let log = sandbox.read("log");
    assert!(log.starts_with(&format!("before\n{TRIANGLES}{{")), "{log}");
    assert!(log.ends_with("}\nafter\n"), "{log}");

    shell(&sandbox, "\"$nashnet\" generate ring -o /dev/fd/1 > log").ok().says("was not written");
}

#[cfg(target_os = "linux")]
#[test]
fn a_descriptor_for_reading_is_not_written() {
    let sandbox = Sandbox::new();
    let run = shell(&sandbox, "\"$nashnet\" detect barbell.edges -o /dev/fd/7 7< triangles.txt");
    run.refuses("only for reading");
    assert_eq!(sandbox.read("triangles.txt"), TRIANGLES);
}

#[test]
fn a_closed_pipe_is_no_error_under_any_name() {
    let sandbox = Sandbox::new();
    for arguments in [
        "detect barbell.edges -o /dev/stdout",
        "draw barbell.edges -o /dev/stdout",
        "generate ring -o /dev/stdout",
        "track barbell.edges -o out --save /dev/stdout",
    ] {
        let closed = std::io::pipe().unwrap().1;
        Run::from(sandbox.command(arguments).stdout(closed).output().unwrap()).ok();
    }
}

#[test]
fn an_interrupt_writes_the_state_reached() {
    let sandbox = Sandbox::new();
    // The note on the repeat tells that the graph has been read.
    sandbox.write("g.edges", format!("{BARBELL}a b\n"));
    let arguments = "detect g.edges -g cfg-noncoop --restarts 4000000000 -o found.txt --report -";
    let interrupted = (0..16).find_map(|doublings| {
        let mut child = sandbox.command(arguments).spawn().unwrap();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        sleep(Duration::from_millis(10 << doublings));
        signal(&child, "INT");
        // Before play starts there is no state to write, so the next attempt waits longer.
        let run = Run::from(child.wait_with_output().unwrap()).exits(130);
        sandbox.path("found.txt").exists().then_some(run)
    });
    interrupted.unwrap().prints("\"stop\": \"cancelled\"").says("cancelled");
    assert!(sandbox.read("found.txt").starts_with("# cancelled\n"));
    assert_eq!(sandbox.run("score g.edges found.txt --json").json()["uncovered_nodes"], 0);
}

#[test]
fn a_second_interrupt_leaves_no_temporary_file() {
    for (name, code) in [("INT", 130), ("TERM", 143)] {
        let sandbox = Sandbox::new();
        let (mut child, _held) = in_the_middle_of_writing(&sandbox);
        while child.try_wait().unwrap().is_none() {
            signal(&child, name);
            sleep(Duration::from_millis(100));
        }
        Run::from(child.wait_with_output().unwrap()).exits(code);
        assert_eq!(sandbox.hidden_files("out"), 0);
    }
}

#[test]
fn a_later_run_removes_what_a_killed_one_left_and_nothing_else() {
    let sandbox = Sandbox::new();
    let (mut child, _held) = in_the_middle_of_writing(&sandbox);
    let in_use = sandbox.hidden_files("out");
    sandbox.run("detect barbell.edges -o out/found.txt").ok();
    assert_eq!(sandbox.hidden_files("out"), in_use);

    child.kill().unwrap();
    child.wait().unwrap();
    let two_days_ago = SystemTime::now() - Duration::from_secs(2 * 86_400);
    for name in ["out/.nashnet-Old123", "out/.nashnet-notes.txt"] {
        File::create(sandbox.path(name)).unwrap().set_modified(two_days_ago).unwrap();
    }
    // Another machine may be writing this one.
    sandbox.write("out/.nashnet-New123", "");
    sandbox.run("detect barbell.edges -o out/found.txt").ok();
    assert_eq!(sandbox.hidden_files("out"), 2);
    assert!(
        sandbox.path("out/.nashnet-notes.txt").exists()
            && sandbox.path("out/.nashnet-New123").exists()
    );
}

/// A run that waits for input with temporary files in `out`, and the pipe that it waits on.
fn in_the_middle_of_writing(sandbox: &Sandbox) -> (Child, File) {
    sandbox.fifo("endless.edges");
    let arguments = "track barbell.edges endless.edges -o out --save out/state";
    let child = sandbox.command(arguments).spawn().unwrap();
    // This returns once the program reads the pipe, in the middle of its tables.
    let held = File::options().write(true).open(sandbox.path("endless.edges")).unwrap();
    assert_ne!(sandbox.hidden_files("out"), 0);
    (child, held)
}
