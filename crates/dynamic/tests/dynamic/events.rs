use std::collections::{BTreeMap, BTreeSet};

use nashnet_dynamic::{Dynamic, EventKind, Start, Tracker};
use nashnet_generate::{Event, Evolving};

use crate::{cliques, graph, listing, told, tracking};

#[test]
fn each_kind_is_reported_once_and_ids_last() {
    for settings in [Dynamic::new(), Dynamic::new().memory(0.0)] {
        let mut tracker = settings.tracker().unwrap();
        let mut step = |ranges| told(&tracker.observe(&cliques(ranges)).unwrap());
        assert_eq!(step(&[(0, 12), (12, 22), (30, 38)]), ["birth 1", "birth 2", "birth 3"]);
        assert_eq!(step(&[(0, 12), (12, 22), (30, 38)]), [""; 0]);
        assert_eq!(step(&[(0, 22), (30, 38)]), ["merge 1, 2 -> 1"]);
        assert_eq!(step(&[(0, 22), (30, 41)]), ["growth 3 (8 -> 11 nodes)"]);
        assert_eq!(step(&[(0, 9), (9, 22), (30, 41)]), ["split 1 -> 1, 4"]);
        assert_eq!(step(&[(0, 9), (9, 22), (34, 41)]), ["shrinking 3 (11 -> 7 nodes)"]);
        assert_eq!(step(&[(0, 9), (9, 22), (50, 55)]), ["birth 5", "death 3"]);
        assert_eq!(tracker.community_of("21"), Some(1));
    }
}

#[test]
fn a_remembered_community_returns_under_its_id() {
    let (both, one) = (cliques(&[(0, 6), (6, 11)]), cliques(&[(0, 6)]));
    for (memory, news) in [(0.85, "return 2"), (0.0, "birth 3")] {
        let mut tracker = tracking(&Dynamic::new().memory(memory), &both);
        assert_eq!(told(&tracker.observe(&one).unwrap()), ["death 2"]);
        assert_eq!(told(&tracker.observe(&one).unwrap()), [""; 0]);
        assert_eq!(told(&tracker.observe(&both).unwrap()), [news]);
    }
}

#[test]
fn groups_that_disperse_and_form_again_keep_their_ids() {
    let classes = cliques(&[(10, 20), (20, 30), (30, 40), (40, 50)]);
    let tables = (0..10).flat_map(|seat| {
        let pairs = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)];
        pairs.map(|(a, b)| format!("{a}{seat}-{b}{seat}:9 "))
    });
    let lunch = graph(&tables.collect::<String>());
    for settings in [Dynamic::new(), Dynamic::new().similarity().start(Start::Alone)] {
        let mut tracker = tracking(&settings, &classes);
        let morning = listing(&tracker);
        tracker.observe(&lunch).unwrap();
        assert_eq!(listing(&tracker).len(), 10, "{settings:?}");
        let mut tracker = Tracker::from_bytes(&tracker.to_bytes()).unwrap();
        let step = tracker.observe(&classes).unwrap();
        assert_eq!(listing(&tracker), morning, "{settings:?}");
        assert!(step.events().iter().all(|event| event.kind() != EventKind::Birth));
    }
}

#[test]
fn a_small_change_in_size_is_no_event() {
    let grown = cliques(&[(0, 21), (30, 40)]);
    let events = |settings| {
        told(&tracking(&settings, &cliques(&[(0, 20), (30, 40)])).observe(&grown).unwrap())
    };
    assert_eq!(events(Dynamic::new()), [""; 0]);
    assert_eq!(events(Dynamic::new().growth_threshold(0.0)), ["growth 1 (20 -> 21 nodes)"]);
}

#[test]
fn planted_events_and_ids_are_recovered() {
    let series = Evolving::new(400, 10).snapshots(4).churn(0.03).generate().unwrap();
    let mut tracker = Dynamic::new().tracker().unwrap();
    let mut before = BTreeMap::new();
    for (time, snapshot) in series.iter().enumerate() {
        let step = tracker.observe(&snapshot.planted().to_graph()).unwrap();
        let first_member = |members: &[u32]| tracker.community_of(&members[0].to_string()).unwrap();
        let ours = snapshot.planted().truth().communities().map(first_member);
        let now: BTreeMap<u32, u64> = snapshot.ids().iter().copied().zip(ours).collect();
        assert_eq!(listing(&tracker).len(), now.len());

        let ids = |side: &BTreeMap<u32, u64>, planted: &[u32]| -> Vec<u64> {
            planted.iter().map(|id| side[id]).collect::<BTreeSet<_>>().into_iter().collect()
        };
        let translate = |event: &Event| match *event {
            Event::Birth { community } => (EventKind::Birth, vec![], ids(&now, &[community])),
            Event::Death { community } => (EventKind::Death, ids(&before, &[community]), vec![]),
            Event::Merge { from, into } => {
                (EventKind::Merge, ids(&before, &from), ids(&now, &[into]))
            }
            Event::Split { from, into } => {
                (EventKind::Split, ids(&before, &[from]), ids(&now, &into))
            }
            _ => unreachable!("the generator plants four kinds"),
        };
        let planted: BTreeSet<_> = snapshot.events().iter().map(translate).collect();
        let found =
            step.events().iter().map(|e| (e.kind(), e.before().to_vec(), e.after().to_vec()));
        let found =
            found.filter(|event| !matches!(event.0, EventKind::Growth | EventKind::Shrinking));
        if time > 0 {
            assert_eq!(found.collect::<BTreeSet<_>>(), planted);
            let renamed =
                now.iter().filter(|(id, ours)| before.get(id).is_some_and(|old| old != *ours));
            assert!(
                renamed.count() <= 2,
                "only a merge or a split of equals may pick the other id"
            );
        }
        before = now;
    }
}
