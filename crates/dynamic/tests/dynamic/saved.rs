use nashnet_dynamic::{Batch, Dynamic, FORMAT_VERSION, SavedError, Tracker};
use nashnet_engine::Options;
use nashnet_graph::classics;
use nashnet_utility::{Linear, Modularity};
use proptest::prelude::*;

use crate::batches::{Model, changes, loose_graph};
use crate::{cliques, config, listing, told, tracking};

/// Written by the release that introduced version 1. It must never be regenerated.
const VERSION_1: &[u8] = include_bytes!("version-1.tracker");

#[test]
fn version_1_still_opens() {
    let mut tracker = Tracker::from_bytes(VERSION_1).unwrap();
    assert_eq!((tracker.steps(), tracker.seed(), tracker.attachment()), (3, 7, &b"sample"[..]));
    assert_eq!(*tracker.settings(), Dynamic::new().memory(0.75));
    let expected = [(1, "0 1 2 3 4 Zoë".into()), (3, "20 21 22".into())];
    assert_eq!(listing(&tracker), expected.into());
    let graph = tracker.communities().unwrap().graph().clone();
    assert_eq!((graph.edge_count(), graph.total_weight()), (14, 13.5));

    let step = tracker.observe(&cliques(&[(0, 5), (10, 14), (20, 23)])).unwrap();
    assert_eq!(told(&step), ["shrinking 1 (6 -> 5 nodes)", "return 2"]);
}

#[test]
fn a_file_is_saved_and_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("club.tracker");
    let tracker = tracking(&Dynamic::new(), &classics::karate());
    tracker.save(&path).unwrap();
    assert_eq!(listing(&Tracker::load(&path).unwrap()), listing(&tracker));
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);

    std::fs::write(&path, &tracker.to_bytes()[..100]).unwrap();
    let message = Tracker::load(&path).unwrap_err().to_string();
    assert!(message.contains("club.tracker: the saved tracker is truncated"), "{message}");
    assert!(tracker.save(folder.path().join("missing").join("club.tracker")).is_err());
}

#[test]
fn truncated_newer_and_foreign_files_are_told_apart() {
    let problem = |bytes: &[u8]| Tracker::from_bytes(bytes).unwrap_err();
    for length in 0..VERSION_1.len() {
        assert!(matches!(problem(&VERSION_1[..length]), SavedError::Truncated { .. }), "{length}");
    }
    let mut newer = VERSION_1.to_vec();
    newer[8..12].copy_from_slice(&(FORMAT_VERSION + 1).to_le_bytes());
    assert_eq!(problem(&newer), SavedError::Newer { version: 2, supported: 1 });
    assert_eq!(problem(b"a b\nb c\n"), SavedError::NotATracker);
    assert!(matches!(problem(&[VERSION_1, b"\n"].concat()), SavedError::Damaged { .. }));
    for position in 20..VERSION_1.len() {
        let mut flipped = VERSION_1.to_vec();
        flipped[position] ^= 4;
        assert!(matches!(problem(&flipped), SavedError::Damaged { .. }), "{position}");
    }
}

/// A saved tracker with each byte of its body changed in turn, under a checksum that is right.
pub(crate) fn with_wrong_bodies(saved: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let end = saved.len() - 8;
    let changes = (20..end).flat_map(|position| [0, 1, 0x7f, 0xff].map(|byte| (position, byte)));
    changes.map(move |(position, byte)| {
        let mut bytes = saved[..end].to_vec();
        bytes[position] = byte;
        let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        bytes.extend(bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix).to_le_bytes());
        bytes
    })
}

#[test]
fn a_wrong_body_under_a_right_checksum_never_panics() {
    let mut refused = 0;
    for bytes in with_wrong_bodies(VERSION_1) {
        match Tracker::from_bytes(&bytes) {
            Ok(mut tracker) => {
                _ = tracker.update(Batch::new().insert(0, 20, 0.25));
                _ = tracker.observe(&cliques(&[(0, 4)]));
                assert!(Tracker::from_bytes(&tracker.to_bytes()).is_ok(), "{bytes:?}");
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > VERSION_1.len() - 8);
}

#[test]
fn a_users_functions_are_restored_by_hand() {
    let settings = Dynamic::new().gain(Modularity::default()).loss(Linear::default());
    let (karate, tracker) = (classics::karate(), tracking(&settings, &classics::karate()));
    let mut resumed = Tracker::from_bytes(&tracker.to_bytes()).unwrap();
    assert!(resumed.observe(&karate).unwrap_err().to_string().contains("restore_gain"));
    resumed.restore_gain(Modularity::default()).unwrap();
    assert!(resumed.observe(&karate).unwrap_err().to_string().contains("restore_loss"));
    resumed.restore_loss(Linear::default()).unwrap();
    assert_eq!(resumed.observe(&karate).unwrap().events(), []);
    assert!(Dynamic::new().tracker().unwrap().restore_gain(Modularity::default()).is_err());
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn resuming_at_every_step_equals_an_unbroken_run(
        seed: u64,
        kind in 0..6_usize,
        directed: bool,
        batches in changes(),
    ) {
        let (new, paper) = (Dynamic::new, Dynamic::paper);
        let kinds = [new(), new(), new().overlap(true), new().memory(0.0), paper().overlap(true), new().similarity()];
        let mut unbroken = kinds[kind].tracker_with(&Options::new().seed(seed)).unwrap();
        let (mut saved, mut model) = (unbroken.to_bytes(), Model::of(&loose_graph(0, directed)));
        for (time, changes) in (0..).zip(&batches).take(if kind < 4 { 25 } else { 8 }) {
            let mut resumed = Tracker::from_bytes(&saved).unwrap();
            let [ours, theirs] = if time % 6 == 0 {
                let snapshot = loose_graph(seed.wrapping_add(time / 12), directed);
                model = Model::of(&snapshot);
                [&mut unbroken, &mut resumed].map(|tracker| tracker.observe(&snapshot).unwrap())
            } else {
                let batch = model.batch(changes);
                [&mut unbroken, &mut resumed].map(|tracker| tracker.update(&batch).unwrap())
            };
            prop_assert_eq!(ours.events(), theirs.events());
            prop_assert_eq!(listing(&unbroken), listing(&resumed));
            saved = resumed.to_bytes();
            prop_assert!(unbroken.to_bytes() == saved);
        }
    }
}
