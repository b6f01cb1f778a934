//! Going on from where a run stopped.

use std::fs;

use super::{run, run_each, with_lfr};
use crate::sandbox::Sandbox;

#[cfg(unix)]
#[test]
fn a_run_resumes_to_the_same_result_after_a_process_is_killed() {
    let sandbox = with_lfr(1200);
    for game in ["reassign", "cfg-noncoop", "auto"] {
        let whole = run(&sandbox, 1, &format!("lfr.edges --game {game}")).stdout;
        let arguments = format!("lfr.edges --game {game} --checkpoint saved --checkpoint-every 0");
        let mut processes = super::start_endless(&sandbox, &arguments);
        processes[0].wait_for("saved round 2").unwrap();
        drop(processes.remove(1));
        for process in processes {
            process.finish().refuses("lost process 1");
        }
        super::failures::assert_no_output(&sandbox);

        run(&sandbox, 3, &format!("{arguments} -o found.txt")).says("resumed after round");
        assert_eq!(sandbox.read("found.txt"), whole);
        // A process that is killed while it saves cannot remove its temporary file.
        let left = sandbox.path("saved").read_dir().unwrap().count();
        assert_eq!(left, sandbox.hidden_files("saved"));
        fs::remove_file(sandbox.path("found.txt")).unwrap();
    }
}

#[test]
fn every_round_is_a_place_to_resume_from() {
    let sandbox = with_lfr(150);
    for game in ["reassign", "cfg-noncoop"] {
        let arguments = format!("lfr.edges --game {game} --report report.json");
        let whole = (run(&sandbox, 1, &arguments).stdout, sandbox.json("report.json"));
        let mut last = String::new();
        for round in 1..=whole.1["rounds"].as_u64().unwrap() {
            let run =
                run(&sandbox, 2, &format!("{arguments} --checkpoint saved --max-rounds {round}"));
            assert_eq!(
                run.stderr.contains(&format!("resumed after round {}\n", round - 1)),
                round > 1
            );
            last = run.stdout;
        }
        assert_eq!((last, &sandbox.json("report.json")["moves"]), (whole.0, &whole.1["moves"]));
    }
}

#[test]
fn a_checkpoint_that_one_process_lacks_is_passed_over() {
    let sandbox = with_lfr(150);
    let whole = run(&sandbox, 1, "lfr.edges").stdout;
    run(&sandbox, 2, "lfr.edges --checkpoint saved --checkpoint-every 0 --max-rounds 3");
    fs::remove_file(sandbox.path("saved/process-1-a.checkpoint")).unwrap();
    let resumed = run(&sandbox, 2, "lfr.edges --checkpoint saved").says("resumed after round 2\n");
    assert_eq!(resumed.stdout, whole);
}

#[test]
fn a_checkpoint_that_is_damaged_or_of_another_run_is_refused() {
    let sandbox = Sandbox::new();
    run(&sandbox, 2, "barbell.edges --checkpoint saved --max-rounds 1");
    let refused = |arguments: &str, text| {
        let arguments = format!("{arguments} --checkpoint saved");
        run_each(&sandbox, &[&arguments[..]; 2]).into_iter().for_each(|run| _ = run.refuses(text));
    };
    sandbox.write("other.edges", sandbox.read("barbell.edges").replace("c d", "c e"));
    refused("other.edges", "differs in its graph");
    refused("barbell.edges --seed 1", "differs in its seed");

    let file = "saved/process-1-a.checkpoint";
    let sound = fs::read(sandbox.path(file)).unwrap();
    for (place, text) in [(0, "damaged"), (19, "version 0"), (sound.len() - 33, "damaged")] {
        let mut bytes = sound.clone();
        bytes[place] ^= 3;
        sandbox.write(file, bytes);
        refused("barbell.edges", text);
    }
    sandbox.write(file, &sound[..sound.len() / 2]);
    refused("barbell.edges", "damaged");
}

/// The file was written by the first release, and must never be made again.
#[test]
fn version_1_is_still_read() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("saved")).unwrap();
    sandbox.write("saved/process-0-a.checkpoint", include_bytes!("barbell-version-1.checkpoint"));
    let resumed = run(&sandbox, 1, "barbell.edges --checkpoint saved -o found.txt");
    resumed.says("resumed after round 1\n");
    sandbox.run("verify barbell.edges found.txt --game reassign").ok();
}

/// The same holds for this file.
#[test]
fn version_2_is_still_read() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("saved")).unwrap();
    sandbox.write("saved/process-0-a.checkpoint", include_bytes!("barbell-version-2.checkpoint"));
    let resumed = run(&sandbox, 1, "barbell.edges --checkpoint saved -o found.txt");
    resumed.says("resumed after round 1\n");
    sandbox.run("verify barbell.edges found.txt --game reassign").ok();
}

/// The default game plays many times, and a checkpoint holds the results of those that are over.
#[test]
fn the_default_game_resumes_from_any_of_its_stages() {
    let sandbox = with_lfr(150);
    let arguments = "lfr.edges --game auto --report report.json";
    let whole = (run(&sandbox, 1, arguments).stdout, sandbox.json("report.json"));
    let rounds = whole.1["rounds"].as_u64().unwrap();
    for limit in [1, rounds / 3, rounds - 3, rounds - 1] {
        let limited = format!("{arguments} --checkpoint saved --max-rounds {limit}");
        let stopped = run(&sandbox, 2, &limited).says("stopped by the round limit");
        assert!(stopped.stdout.starts_with("# round limit\n"));
    }
    let resumed = run(&sandbox, 2, &format!("{arguments} --checkpoint saved"));
    assert_eq!(resumed.says(&format!("resumed after round {}\n", rounds - 1)).stdout, whole.0);
    for key in ["moves", "potential", "parameters"] {
        assert_eq!(sandbox.json("report.json")[key], whole.1[key]);
    }
}
